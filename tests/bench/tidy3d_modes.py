"""Tidy3D's local mode solver as a peer.

On its own it has no subpixel averaging, so it is given averaged permittivities, on a graded grid that follows every
straight interface. A round window becomes the square about it.
"""

from itertools import pairwise
from typing import Any

import numpy as np
from peer import Answer, timed
from problems import Box, Disc, Problem
from tidy3d import C_0, ModeSpec
from tidy3d.components.mode.solver import compute_modes

PML_CELLS = 12
SAMPLES = (np.arange(6) + 0.5) / 6


def extent(shape: Box | Disc, axis: int) -> tuple[float, float]:
    if isinstance(shape, Box):
        return ((shape.left, shape.right), (shape.bottom, shape.top))[axis]
    centre = (shape.x, shape.y)[axis]
    return centre - shape.radius, centre + shape.radius


def grid_lines(problem: Problem, axis: int, step: float) -> Any:
    """Cells of `step` across the core or the holes, which grow with the distance from them."""
    inner = [end for r in problem.regions if r.name in ("core", "holes") for end in extent(r.shape, axis)]
    low, high = min(inner), max(inner)
    fixed = [r.shape for r in problem.regions if isinstance(r.shape, Box) or r.shape == problem.window]
    lines = [np.array(extent(problem.window, axis)[:1])]
    for start, end in pairwise(sorted({low, high, *(end for shape in fixed for end in extent(shape, axis))})):
        points = np.linspace(start, end, 1000)
        distance = np.maximum(np.maximum(low - points, points - high), 0)
        cells = np.cumsum((points[1] - points[0]) / (step * (1 + 3 * distance / (high - low))))
        lines.append(np.interp(np.linspace(cells[0], cells[-1], int(np.ceil(cells[-1])) + 1), cells, points)[1:])
    grid = np.concatenate(lines)
    beyond = np.arange(1, PML_CELLS * problem.is_open + 1)
    return np.concatenate(
        [grid[0] - (grid[1] - grid[0]) * beyond[::-1], grid, grid[-1] + (grid[-1] - grid[-2]) * beyond]
    )


def averaged(problem: Problem, grid: list[Any], component: int) -> Any:
    """Over the Yee cell of one component of E: harmonic along that component, and arithmetic across it."""
    samples = []
    for axis, lines in enumerate(grid):
        edges = lines if axis == component else np.concatenate([lines[:1], (lines[1:] + lines[:-1]) / 2])
        points = edges[:-1, None] + np.diff(edges)[:, None] * SAMPLES
        samples.append(np.clip(points, *extent(problem.window, axis)))
    x, y = samples[0][:, None, :, None], samples[1][None, :, None, :]
    eps = np.full(np.broadcast_shapes(x.shape, y.shape), problem.regions[0].permittivity[component], float)
    for region in problem.regions[1:]:
        shape = region.shape
        if isinstance(shape, Disc):
            inside = np.hypot(x - shape.x, y - shape.y) <= shape.radius
        else:
            inside = (shape.left <= x) & (x <= shape.right) & (shape.bottom <= y) & (y <= shape.top)
        eps[inside] = region.permittivity[component]
    return eps.mean(axis=(2, 3)) if component == 2 else (1 / (1 / eps).mean(axis=2 + component)).mean(axis=2)


def solve(problem: Problem, step: float) -> Answer:
    grid = [grid_lines(problem, axis, step) for axis in (0, 1)]
    diagonal = [averaged(problem, grid, component).astype(complex) for component in range(3)]
    tensor = [diagonal[row] * (row == column) for row in range(3) for column in range(3)]
    layers = (PML_CELLS * problem.is_open,) * 2
    spec = ModeSpec(num_modes=len(problem.neff), target_neff=problem.guess, num_pml=layers, precision="double")
    return timed(lambda: compute_modes(tensor, grid, C_0 / problem.wavelength, spec, precision="double")[1])
