"""Meshes a problem with Netgen, for the finite element peers."""

from itertools import product
from math import hypot
from typing import Any

from netgen import occ
from ngsolve import Mesh
from problems import Box, Disc, Problem


def face_of(shape: Box | Disc) -> Any:
    if isinstance(shape, Disc):
        return occ.WorkPlane().Circle(shape.x, shape.y, shape.radius).Face()
    corner = occ.WorkPlane().MoveTo(shape.left, shape.bottom)
    return corner.Rectangle(shape.right - shape.left, shape.top - shape.bottom).Face()


def widened(shape: Box | Disc, window: Box | Disc, depth: float) -> Box | Disc:
    """Moves outwards the sides that lie on the window's."""
    if isinstance(shape, Disc):
        return Disc(shape.x, shape.y, shape.radius + depth * (shape == window))
    assert isinstance(window, Box)
    return Box(
        shape.left - depth * (shape.left == window.left),
        shape.bottom - depth * (shape.bottom == window.bottom),
        shape.right + depth * (shape.right == window.right),
        shape.top + depth * (shape.top == window.top),
    )


def zones(window: Box | Disc, depth: float) -> dict[str, Any]:
    """The window and the parts of a PML round it, each named by the coordinates that are stretched in it."""
    if not depth:
        return {"": face_of(window)}
    if isinstance(window, Disc):
        return {"": face_of(window), "r": face_of(widened(window, window, depth)) - face_of(window)}
    columns = ("x", window.left - depth, window.left), ("", window.left, window.right)
    rows = ("y", window.bottom - depth, window.bottom), ("", window.bottom, window.top)
    parts: dict[str, Any] = {}
    for (x, left, right), (y, bottom, top) in product(
        [*columns, ("x", window.right, window.right + depth)], [*rows, ("y", window.top, window.top + depth)]
    ):
        face = face_of(Box(left, bottom, right, top))
        parts[x + y] = parts[x + y] + face if x + y in parts else face
    return parts


def is_on_outline(point: Any, shape: Box | Disc) -> bool:
    if isinstance(shape, Disc):
        return bool(abs(hypot(point.x - shape.x, point.y - shape.y) - shape.radius) < 1e-6)
    return bool(min(point.x - shape.left, shape.right - point.x, point.y - shape.bottom, shape.top - point.y) < 1e-6)


def mesh_of(problem: Problem, size: float, grading: float, depth: float = 0, corner_size: float | None = None) -> Any:
    """`size` holds on the outline of the core or the holes. A material is named `PLACE IN problem.regions:ZONE`."""
    faces, covered = [], None
    for number, region in reversed(list(enumerate(problem.regions))):
        face = face_of(widened(region.shape, problem.window, depth))
        for zone, area in zones(problem.window, depth).items():
            for part in ((face - covered if covered else face) * area).faces:
                part.name = f"{number}:{zone}"
                faces.append(part)
                if region.name in ("core", "holes"):
                    part.edges.maxh = size
                if region.name == "core" and isinstance(region.shape, Box):
                    part.vertices.hpref = 1
                    part.vertices.maxh = corner_size or size
        covered = covered + face if covered else face
    whole, outline = occ.Glue(faces), widened(problem.window, problem.window, depth)
    for edge in whole.edges:
        if is_on_outline(edge.Value(sum(edge.parameter_interval) / 2), outline):
            edge.name = "wall"
    geometry = occ.OCCGeometry(whole, dim=2)
    return Mesh(geometry.GenerateMesh(grading=grading, curvaturesafety=0.5, segmentsperedge=0.3, closeedgefac=None))
