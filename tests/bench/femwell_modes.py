"""femwell as a peer, at order 2. It has neither a PML nor crystals."""

from typing import Any

import meshio
import numpy as np
from femwell.maxwell.waveguide import compute_modes
from peer import Answer, timed
from problems import Problem
from skfem import Basis, ElementTriP0, MeshTri
from skfem.io.meshio import from_meshio


def graded_mesh(problem: Problem, **sizes: float) -> Any:
    # Imported here, so that Netgen is no part of the memory of a run on a given mesh.
    from netgen_meshes import mesh_of

    mesh = mesh_of(problem, **sizes)
    points = np.array([vertex.point for vertex in mesh.vertices])
    triangles = np.array([[vertex.nr for vertex in element.vertices] for element in mesh.Elements()])
    names = np.array([problem.regions[int(element.mat.split(":")[0])].name for element in mesh.Elements()])
    regions = {name: np.flatnonzero(names == name) for name in set(names)}
    return MeshTri(points.T.copy(), triangles.T.copy()).with_subdomains(regions)


def solve(problem: Problem, file: str | None = None, **sizes: float) -> Answer:
    mesh = from_meshio(meshio.read(file, "gmsh")) if file else graded_mesh(problem, **sizes)
    # femwell keeps this basis's quadrature. The default one is too coarse for order 2, and would change neff.
    basis = Basis(mesh, ElementTriP0(), intorder=4)
    permittivity = basis.zeros()
    for region in problem.regions:
        permittivity[basis.get_dofs(elements=region.name)] = region.index**2
    options = {"num_modes": len(problem.neff), "order": 2, "metallic_boundaries": True, "n_guess": problem.guess}
    return timed(lambda: [mode.n_eff for mode in compute_modes(basis, permittivity, problem.wavelength, **options)])
