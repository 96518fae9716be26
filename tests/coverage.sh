#!/usr/bin/env bash
# Runs the tests with line counts, lists the lines of src that none ran, and fails if under 90 % did run.
# Arguments go to CMake. WGMODE_BUILD names another build folder.
set -euo pipefail
cd "$(dirname "$0")/.."
export WGMODE_BUILD=${WGMODE_BUILD:-build-coverage}

cmake/install-packages.sh gcovr
[[ ! -d $WGMODE_BUILD ]] || find "$WGMODE_BUILD" -name '*.gcda' -delete
status=0
tests/run.sh -DWGMODE_COVERAGE=ON -DCMAKE_BUILD_TYPE=RelWithDebInfo "$@" || status=$?
gcovr --root . --filter src/ -j "$(nproc)" --print-summary --fail-under-line 90 "$WGMODE_BUILD/CMakeFiles"
exit "$status"
