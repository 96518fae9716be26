#!/usr/bin/env bash
# Builds wgmode, installs its peers, those from PyPI into the build folder, and runs compare.py with the arguments given.
set -euo pipefail
cd "$(dirname "$0")/../.."
build=${WGMODE_BUILD:-build}

cmake/build.sh -DCMAKE_BUILD_TYPE=Release
cmake/install-packages.sh gmsh python3-venv
peers=$build/bench-venv
[[ -x $peers/bin/pip ]] || /usr/bin/python3 -m venv "$peers"
"$peers/bin/pip" install --quiet numpy==2.4.6 scipy==1.17.1 scikit-fem==12.0.2 ngsolve==6.2.2608 matplotlib meshio
# femwell's other requirements are CAD tools, which its mode solver does not import.
"$peers/bin/pip" install --quiet --no-deps femwell==0.1.12
"$peers/bin/pip" install --quiet tidy3d==2.12.1 || echo "Going on without Tidy3D" >&2
cmake/install-packages.sh mpb || echo "Going on without MPB" >&2

exec "$peers/bin/python" tests/bench/compare.py "$build/wgmode" "$@"
