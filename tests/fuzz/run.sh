#!/usr/bin/env bash
# Builds the fuzz targets with Clang, ASan and UBSan, and runs each in turn.
# Usage: tests/fuzz/run.sh [SECONDS [TARGET]...]    The default is 600 seconds for each; 0 only builds.
set -euo pipefail
cd "$(dirname "$0")/../.."
build=${WGMODE_BUILD:-build-fuzz}
seconds=${1:-600}
targets=("${@:2}")
if [[ ! $seconds =~ ^(0|[1-9][0-9]*)$ ]]; then
    echo "Usage: $0 [SECONDS [TARGET]...]" >&2
    exit 2
fi
((${#targets[@]})) || mapfile -t targets < <(ls tests/fuzz/corpus)

cmake/install-packages.sh clang libclang-rt-dev llvm
cmake -S . -B "$build" -G Ninja -DCMAKE_C_COMPILER=clang -DCMAKE_BUILD_TYPE=Fuzz -DWGMODE_SANITIZE=ON -DWGMODE_FUZZ=ON \
    -DCMAKE_C_FLAGS="-O1 -fsanitize=fuzzer-no-link"
cmake --build "$build" --target "${targets[@]/#/fuzz_}"
((seconds)) || exit 0

# A target that crashes cannot remove its own folder.
TMPDIR=$(mktemp -d)
export TMPDIR
trap 'rm -rf "$TMPDIR"' EXIT
# An absolute path, since a target fails inside its own folder.
findings=$(realpath "$build")/findings
mkdir -p "$findings"
# Leaks are still sought when a target ends. A search after each input would take most of the time.
status=0
for target in "${targets[@]}"; do
    mkdir -p "$build/corpus/$target"
    find tests/fuzz/dictionaries \( -name common.dict -o -name "$target.dict" \) -exec cat {} + >"$TMPDIR/words"
    nice -n 19 "$build/tests/fuzz/fuzz_$target" -max_total_time="$seconds" -timeout=60 -rss_limit_mb=1024 \
        -detect_leaks=0 -dict="$TMPDIR/words" -artifact_prefix="$findings/$target-" -print_final_stats=1 \
        "$build/corpus/$target" "tests/fuzz/corpus/$target" || status=1
done
exit $status
