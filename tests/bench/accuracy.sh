#!/usr/bin/env bash
# Builds wgmode, and makes the tables of docs/validation.md or docs/accuracy.md again.
set -euo pipefail
cd "$(dirname "$0")/../.."
build=${WGMODE_BUILD:-build}
if [[ ${1:-} != validate && ${1:-} != study ]]; then
    echo "usage: $0 validate|study [OPTION...]" >&2
    exit 2
fi

cmake/build.sh -DCMAKE_BUILD_TYPE=Release
cmake/install-packages.sh gmsh python3-scipy
exec /usr/bin/python3 "tests/bench/$1.py" "$build/wgmode" "${@:2}"
