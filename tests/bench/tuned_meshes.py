"""Writes the meshes of wgmode's tuned entry, with the mesher and the controls that NGSolve has.

Its argument is a list, in JSON, of a problem, a setting and a file for each mesh.
"""

import json
import sys
from math import hypot
from pathlib import Path
from typing import Any

from netgen_meshes import mesh_of
from ngsolve import BND
from problems import PROBLEMS, Disc, Problem

Point = tuple[float, float]
# Gmsh's types of element, by their number of nodes.
TYPES = {3: 2, 4: 3, 6: 9}


def midpoint(one: Point, other: Point, circles: list[Disc]) -> Point:
    """That of the arc, if both ends lie on one of the circles."""
    x, y = (one[0] + other[0]) / 2, (one[1] + other[1]) / 2
    for circle in circles:
        if all(abs(hypot(end[0] - circle.x, end[1] - circle.y) - circle.radius) < 1e-6 for end in (one, other)):
            scale = circle.radius / hypot(x - circle.x, y - circle.y)
            return circle.x + scale * (x - circle.x), circle.y + scale * (y - circle.y)
    return x, y


def add_midpoints(mesh: Any, circles: list[Disc], points: list[Point], cells: list[list[int]]) -> None:
    """Makes the triangles second-order, from which wgmode recovers the exact arcs."""
    borders = {frozenset(vertex.nr for vertex in segment.vertices) for segment in mesh.Elements(BND)}
    middles: dict[frozenset[int], int] = {}
    for cell in cells:
        for one, other in zip(cell[:3], [*cell[1:], cell[0]], strict=True):
            side = frozenset((one, other))
            if side not in middles:
                middles[side] = len(points)
                points.append(midpoint(points[one], points[other], circles if side in borders else []))
            cell.append(middles[side])


def msh_text(problem: Problem, layers: int = 0, factor: float = 0.2, **sizes: float) -> str:
    """MSH 2.2, whose surfaces are named as `Problem.layered_arguments` expects."""
    mesh = mesh_of(problem, **sizes)
    if layers:
        mesh.RefineHP(layers, factor)
    points = [vertex.point for vertex in mesh.vertices]
    cells = [[vertex.nr for vertex in element.vertices] for element in mesh.Elements()]
    if isinstance(problem.window, Disc):
        circles = [region.shape for region in problem.regions if isinstance(region.shape, Disc)]
        add_midpoints(mesh, [*circles, Disc(0, 0, problem.window.radius + sizes.get("depth", 0))], points, cells)
    materials = (element.mat.split(":") for element in mesh.Elements())
    names = [problem.regions[int(number)].name + ("_pml" if zone else "") for number, zone in materials]
    tags = {name: tag for tag, name in enumerate(sorted(set(names)), 1)}
    sections = {
        "PhysicalNames": [f'2 {tag} "{name}"' for name, tag in tags.items()],
        "Nodes": [f"{number} {x!r} {y!r} 0" for number, (x, y) in enumerate(points, 1)],
        "Elements": [
            f"{number} {TYPES[len(cell)]} 2 {tags[name]} {tags[name]} {' '.join(str(node + 1) for node in cell)}"
            for number, (name, cell) in enumerate(zip(names, cells, strict=True), 1)
        ],
    }
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat"]
    for title, rows in sections.items():
        lines += [f"${title}", str(len(rows)), *rows, f"$End{title}"]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    for name, setting, file in json.loads(sys.argv[1]):
        Path(file).write_text(msh_text(PROBLEMS[name], **setting), encoding="utf-8")
