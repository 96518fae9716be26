"""Computes, without wgmode, the values that tests/program/test_designs.py holds three examples against.

It needs scikit-fem, which tests/bench/run.sh installs. The argument is the number of cells on each stretch of the grid.
"""

import sys
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.linalg import LinearOperator, eigs, splu
from skfem import Basis, BilinearForm, ElementTriN2, ElementTriP2, MeshTri

Lines = NDArray[np.float64]
K0 = 2 * np.pi / 1.55
SILICON, SILICA = 12.0803618626, 2.08520422004  # permittivities
HALF_HEIGHT = 0.11
CELLS = int(sys.argv[1]) if len(sys.argv) > 1 else 10


def lines(*stops: float) -> Lines:
    """Grid lines that crowd towards each stop, where the corners are."""
    steps = np.linspace(0, 1, CELLS + 1)[:-1]
    crowded = steps**2 / (steps**2 + (1 - steps) ** 2)
    return np.concatenate([*(a + (b - a) * crowded for a, b in pairwise(stops)), stops[-1:]])


def solve(xs: Lines, ys: Lines, core: tuple[float, float], guess: float, pec: bool, radius: float = 0) -> complex:
    """The neff of the upper half of a strip that spans `core` in x. Walls are PMC, but with `pec` the left one.

    A bend and its PML, beyond 1.5 um, are a change of coordinates with the scale factors sx, sy and sz.
    """
    basis = Basis(MeshTri.init_tensor(xs, ys), ElementTriN2() * ElementTriP2())
    x, y = basis.global_coordinates().value
    eps = K0**2 * np.where((core[0] < x) & (x < core[1]) & (y < HALF_HEIGHT), SILICON, SILICA)
    dx, dy = (np.maximum(t - 1.5, 0) * (radius > 0) for t in (x, y))
    sx, sy, sz = 1 + 3j * dx**2, 1 + 3j * dy**2, 1 + (x + 1j * dx**3) / radius if radius else 1
    lx, ly, lz = sy * sz / sx, sx * sz / sy, sx * sy / sz

    def constant(e: Any, _: Any, v: Any, *rest: Any) -> Any:
        return e.curl * v.curl / lz - eps * (lx * e[0] * v[0] + ly * e[1] * v[1])

    def of_beta_squared(e: Any, f: Any, v: Any, g: Any, _: Any) -> Any:
        across = [(e[k] + f.grad[k]) * (v[k] + g.grad[k]) for k in (0, 1)]
        return across[0] / ly + across[1] / lx - eps * lz * f * g

    free = basis.complement_dofs(basis.get_dofs(lambda p: pec & (p[0] == xs[0])))
    a, b = (BilinearForm(form, dtype=complex).assemble(basis)[free][:, free] for form in (constant, of_beta_squared))
    shift = (K0 * guess) ** 2
    factors = splu((a + shift * b).tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=1e-4)
    inverse = LinearOperator(a.shape, lambda u: factors.solve(b @ u), dtype=complex)
    (value,) = eigs(inverse, k=1, tol=1e-11, return_eigenvectors=False)
    return complex(np.sqrt(shift - 1 / value) / K0)


def main() -> None:
    ys = lines(0, HALF_HEIGHT, 1.5, 3.5)
    for w in 0.437, 0.439:
        far = [lines(0, half, 2, 20) for half in (w / 2, HALF_HEIGHT)]
        print("TE1 above the cladding, width", w, solve(far[0], far[1], (0, w / 2), 1.4455, False).real - SILICA**0.5)
    even, odd = (solve(lines(0, 0.1, 0.6, 2.6), ys, (0.1, 0.6), 2.45, pec).real for pec in (True, False))
    print("Coupling length, gap 0.2", 1.55 / 2 / (even - odd))
    bent = solve(lines(-1.2, -0.25, 0.25, 1.5, 3.5), ys, (-0.25, 0.25), 2.46, False, radius=1.5)
    print("neff, radius 1.5", bent, "dB per 90 degrees", 20 / np.log(10) * K0 * bent.imag * np.pi * 1.5 / 2)


if __name__ == "__main__":
    main()
