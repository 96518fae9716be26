#!/usr/bin/env bash
# Installs what the build needs, then builds build/wgmode and libwgmode.
# Arguments go to CMake. WGMODE_BUILD names another build folder.
set -euo pipefail
cd "$(dirname "$0")/.."
build=${WGMODE_BUILD:-build}

# The serial OpenBLAS: at these sizes BLAS threads gain nothing, and they slow runs that share the cores.
cmake/install-packages.sh gcc gfortran libc6-dev cmake ninja-build pkgconf \
    libopenblas-serial-dev liblapacke-dev libsuitesparse-dev libarpack2-dev libhdf5-dev zlib1g-dev libmuparser-dev \
    libgmsh-dev libyaml-dev libcairo2-dev fonts-dejavu-core

# The variable, unlike -G, leaves alone a folder that was configured for Make.
CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja} cmake -S . -B "$build" --log-level=WARNING "$@" >&2
cmake --build "$build" --parallel "$(nproc)" >&2
