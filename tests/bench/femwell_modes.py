"""Solves a mesh with femwell at order 2, and prints as JSON each neff and the time spent in compute_modes."""

import argparse
import json
import time

import meshio
from femwell.maxwell.waveguide import compute_modes
from skfem import Basis, ElementTriP0
from skfem.io.meshio import from_meshio


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mesh")
    parser.add_argument("--wavelength", type=float, required=True)
    parser.add_argument("--modes", type=int, required=True)
    parser.add_argument("--neff-guess", type=float, required=True)
    parser.add_argument("--material", action="append", required=True, metavar="REGION=INDEX")
    options = parser.parse_args()

    # femwell keeps this basis's quadrature. The default one is too coarse for order 2, and would change neff.
    basis = Basis(from_meshio(meshio.read(options.mesh, "gmsh")), ElementTriP0(), intorder=4)
    permittivity = basis.zeros()
    for material in options.material:
        region, index = material.split("=")
        permittivity[basis.get_dofs(elements=region)] = float(index) ** 2

    start = time.perf_counter()
    modes = compute_modes(
        basis,
        permittivity,
        options.wavelength,
        num_modes=options.modes,
        order=2,
        metallic_boundaries=True,
        n_guess=options.neff_guess,
    )
    seconds = time.perf_counter() - start
    print(json.dumps({"seconds": seconds, "neff": sorted((mode.n_eff.real for mode in modes), reverse=True)}))


if __name__ == "__main__":
    main()
