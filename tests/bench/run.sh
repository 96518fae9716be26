#!/usr/bin/env bash
# Builds wgmode, installs femwell into a virtual environment, and runs compare.py with the arguments given.
set -euo pipefail
cd "$(dirname "$0")/../.."
build=${WGMODE_BUILD:-build}

cmake/build.sh -DCMAKE_BUILD_TYPE=Release
cmake/install-packages.sh gmsh python3-venv
peers=$build/bench-venv
[[ -x $peers/bin/pip ]] || /usr/bin/python3 -m venv "$peers"
"$peers/bin/pip" install --quiet numpy==2.4.6 scipy==1.17.1 scikit-fem==12.0.2 matplotlib meshio
# femwell's other requirements are CAD tools, which its mode solver does not import.
"$peers/bin/pip" install --quiet --no-deps femwell==0.1.12

exec "$peers/bin/python" tests/bench/compare.py "$build/wgmode" "$@"
