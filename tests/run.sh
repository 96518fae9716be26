#!/usr/bin/env bash
# Installs what the tests need, builds them and runs them all.
# Arguments go to CMake. WGMODE_BUILD names another build folder.
set -euo pipefail
cd "$(dirname "$0")/.."
build=${WGMODE_BUILD:-build}

cmake/install-packages.sh libopenblas-serial-dev libcmocka-dev libgmsh-dev gmsh \
    python3-pytest python3-pytest-xdist python3-numpy python3-scipy python3-h5py python3-pil \
    paraview python3-paraview xvfb xauth libgl1-mesa-dri parallel jq locales \
    git dpkg-dev file groff-base
cmake/build.sh -DWGMODE_TESTS=ON "$@"

ctest --test-dir "$build" --parallel "$(nproc)" --output-on-failure --no-tests=error --exclude-regex '^program$'
# pytest runs outside CTest here, because CTest hides which tests were skipped.
WGMODE_PROGRAM=$build/wgmode /usr/bin/python3 -m pytest --numprocesses "$(nproc)" -q -rfEs tests/program
