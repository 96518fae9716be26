#!/usr/bin/env bash
# Installs what it needs, then builds build/wgmode_VERSION_ARCH.deb.
# Arguments go to CMake. WGMODE_BUILD names another build folder.
set -euo pipefail
cd "$(dirname "$0")/.."

cmake/install-packages.sh dpkg-dev file
cmake/build.sh "$@"
cpack --config "${WGMODE_BUILD:-build}/CPackConfig.cmake"
