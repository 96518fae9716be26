"""NGSolve as a peer: hp elements, static condensation, a symmetric factorisation and a short Krylov iteration.

With E = (w - grad u, i beta u) and s the square of the guessed beta, the modes solve K x = (s - beta^2) B x, where
    K = |curl w|^2 + s |w|^2 - k^2 eps_t |w - grad u|^2 - s k^2 eps_z u^2,    B = |w|^2 - k^2 eps_z u^2.
Both are symmetric, and real without a PML. B does not couple w and u, which makes it cheap.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import hypot, pi
from typing import Any

import ngsolve as ng
import numpy as np
import scipy.sparse.linalg
from netgen_meshes import mesh_of
from peer import Answer, timed
from problems import Box, Disc, Problem


@dataclass(frozen=True)
class Setting:
    order: int
    size: float
    grading: float
    # Of RefineHP, and the ratio of one to the next.
    layers: int = 0
    factor: float = 0.2
    # The order falls by this much from one layer to the next, and by `far` from the centre to the window's edge.
    slope: float = 0
    far: int = 0
    # Of the PML, whose coordinate is multiplied by stretch * (1 + i).
    depth: float = 0
    stretch: float = 1
    # "krylov" ends when no neff moves by more, and "arpack" at this residual.
    tolerance: float = 1e-8
    condense: bool = True
    inverse: str = "sparsecholesky"
    eigensolver: str = "krylov"
    # Of ARPACK.
    vectors: int = 12

    @property
    def is_uniform(self) -> bool:
        return not self.slope and not self.far


def refined_mesh(problem: Problem, setting: Setting) -> Any:
    mesh = mesh_of(problem, setting.size, setting.grading, setting.depth)
    if setting.layers:
        mesh.RefineHP(setting.layers, setting.factor)
    window = problem.window
    if isinstance(window, Disc):
        mesh.Curve(setting.order + 1)
    reach = window.top if isinstance(window, Box) else window.radius
    for element in mesh.Elements():
        distance = min(hypot(*mesh[vertex].point) for vertex in element.vertices)
        level = mesh.GetHPElementLevel(element) if setting.layers else 0
        drop = setting.slope * max(level - 1, 0) + setting.far * min(distance / reach, 1)
        mesh.SetElementOrder(ng.ElementId(element), max(round(setting.order - drop), 1))
    return mesh


def spaces(mesh: Any, problem: Problem, setting: Setting) -> Any:
    """Nedelec's first kind is the smaller space, but only his second takes an order for each element."""
    common = {"complex": problem.is_open, "dirichlet": "wall"}
    if setting.is_uniform:
        return ng.HCurl(mesh, order=setting.order, type1=True, **common) * ng.H1(mesh, order=setting.order, **common)
    return ng.HCurl(mesh, relorder=0, **common) * ng.H1(mesh, relorder=1, **common)


def metric(zone: str, problem: Problem, setting: Setting) -> tuple[Any, Any]:
    """det J and det J / (J^T J), for the Jacobian J of the PML's complex coordinates. The latter may be a diagonal."""
    stretch = setting.stretch * (1 + 1j)
    if zone == "r":
        assert isinstance(problem.window, Disc)
        point = ng.CF((ng.x, ng.y))
        along = stretch + (1 - stretch) * problem.window.radius / ng.Norm(point)
        radial = ng.OuterProduct(point, point) / (point * point)
        return stretch * along, (along / stretch - stretch / along) * radial + stretch / along * ng.Id(2)
    x, y = (stretch if axis in zone else 1 for axis in "xy")
    return x * y, (y / x, x / y)


def scaled(tensor: Any, x: float, y: float, vector: Any) -> Any:
    """diag(x, y) tensor vector. A radial PML is isotropic."""
    if not isinstance(tensor, tuple):
        return x * tensor * vector
    x, y = x * tensor[0], y * tensor[1]
    return x * vector if x == y else ng.CF((x, 0, 0, y), dims=(2, 2)) * vector


def forms(space: Any, problem: Problem, setting: Setting) -> tuple[Any, list[Any]]:
    """K and the two blocks of B. Each material has its integrator, so that those of the window stay real."""
    k2 = (2 * pi / problem.wavelength) ** 2
    shift = k2 * problem.guess**2
    (w, u), (v, q) = space.TnT()
    symmetric = {"symmetric": True, "symmetric_storage": setting.inverse == "sparsecholesky"}
    k = ng.BilinearForm(space, condense=setting.condense, **symmetric)
    edge_b, node_b = (ng.BilinearForm(part, **symmetric) for part in space.components)
    (edge, edge_test), (node, node_test) = (part.TnT() for part in space.components)
    for material in sorted(set(space.mesh.GetMaterials())):
        number, zone = material.split(":")
        x, y, z = (k2 * eps for eps in problem.regions[int(number)].permittivity)
        det, tensor = metric(zone, problem, setting)
        dx = ng.dx(definedon=space.mesh.Materials(material))
        terms = 1 / det * ng.curl(w) * ng.curl(v) - shift * z * det * u * q
        terms += scaled(tensor, shift - x, shift - y, w) * v + scaled(tensor, x, y, ng.grad(u)) * v
        terms += scaled(tensor, x, y, w - ng.grad(u)) * ng.grad(q)
        k += terms * dx
        edge_b += scaled(tensor, 1, 1, edge) * edge_test * dx
        node_b += -z * det * node * node_test * dx
    return k.Assemble(), [edge_b.Assemble(), node_b.Assemble()]


Operator = Callable[[Any], Any]


def operators(space: Any, k: Any, b: Any, setting: Setting) -> tuple[Operator, Operator]:
    """The inverse of K, and B, on NumPy's vectors."""
    inverse = k.mat.Inverse(space.FreeDofs(coupling=setting.condense), inverse=setting.inverse)
    source, result = (ng.GridFunction(space).vec.CreateVector() for _ in range(2))

    def invert(vector: Any) -> Any:
        source.FV().NumPy()[:] = vector
        if setting.condense:
            source.data += k.harmonic_extension_trans * source
        result.data = inverse * source
        if setting.condense:
            result.data += k.harmonic_extension * result
            result.data += k.inner_solve * source
        return result.FV().NumPy().copy()

    def multiply(vector: Any) -> Any:
        source.FV().NumPy()[:] = vector
        for number, block in enumerate(b):
            part = space.Range(number)
            result[part].data = block.mat * source[part]
        return result.FV().NumPy().copy()

    return invert, multiply


def nearest(inverse_gaps: Any, problem: Problem) -> Any:
    """The wanted neffs, from values of 1 / (s - beta^2)."""
    largest = inverse_gaps[np.argsort(-abs(inverse_gaps))[: len(problem.neff)]]
    return np.sort(np.sqrt(problem.guess**2 - (problem.wavelength / (2 * pi)) ** 2 / largest.astype(complex)))


def krylov(invert: Operator, multiply: Operator, start: Any, problem: Problem, tolerance: float) -> Any:
    """Band Lanczos in the form x^T B y, whose Ritz values have the square of their vectors' error. No restarts."""
    width, limit = len(start), 80
    basis, images = np.empty((2, limit + width, start.shape[1]), start.dtype)
    projected = np.zeros((limit + width, limit), start.dtype)
    signs, neffs = np.ones(limit + width), np.zeros(len(problem.neff))
    for new in range(limit + width):
        old = new - width
        vector = invert(images[old] if old >= 0 else start[new])
        for _ in range(2):
            parts = signs[:new] * (images[:new] @ vector)
            vector -= parts @ basis[:new]
            if old >= 0:
                projected[:new, old] += parts
        if old + 1 >= 3 * width and (old + 1) % width == 0:
            before, neffs = neffs, nearest(np.linalg.eigvals(projected[: old + 1, : old + 1]), problem)
            if max(abs(neffs - before)) < tolerance:
                break
        image = multiply(vector)
        square = vector @ image
        signs[new] = 1 if problem.is_open else np.sign(square)
        norm = np.sqrt(signs[new] * square)
        basis[new], images[new] = vector / norm, image / norm
        if old >= 0:
            projected[new, old] = norm
    return neffs


def solve(problem: Problem, **options: Any) -> Answer:
    setting = Setting(**options)
    ng.SetNumThreads(1)
    ng.SetHeapSize(100_000_000)
    mesh = refined_mesh(problem, setting)

    def modes() -> list[complex]:
        space = spaces(mesh, problem, setting)
        k, b = forms(space, problem, setting)
        invert, multiply = operators(space, k, b, setting)
        # One vector would find only one mode of a degenerate pair.
        width = len(problem.neff) - len(set(problem.neff)) + 1
        start = np.random.default_rng(0).normal(size=(width, space.ndof)).astype(complex if problem.is_open else float)
        if setting.eigensolver == "krylov":
            return list(krylov(invert, multiply, start, problem, setting.tolerance))
        operator = scipy.sparse.linalg.LinearOperator(
            (space.ndof,) * 2, lambda x: invert(multiply(x)), dtype=start.dtype
        )
        count = len(problem.neff)
        values = scipy.sparse.linalg.eigs(operator, count, v0=start[0], ncv=setting.vectors, tol=setting.tolerance)[0]
        return list(nearest(values, problem))

    return timed(modes)
