"""Times reading and checking awkward meshes: python3 mesh_reading.py PROGRAM [TRIANGLES...].

The program is asked for a region that the mesh lacks, so it stops once the mesh is read and checked.
"""

import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Mesh = tuple[NDArray[np.float64], NDArray[np.int64], NDArray[np.int64]]  # nodes, triangles, their surfaces


def grid(xs: NDArray[np.float64], ys: NDArray[np.float64]) -> Mesh:
    nodes = np.stack(np.meshgrid(xs, ys, indexing="ij"), axis=-1).reshape(-1, 2)
    a = np.arange(len(nodes)).reshape(len(xs), len(ys))[:-1, :-1].ravel()
    b = a + len(ys)
    triangles = np.stack([a, b, b + 1, a, b + 1, a + 1], axis=1).reshape(-1, 3)
    return nodes, triangles, np.ones(len(triangles), dtype=np.int64)


def steps(cells: float) -> NDArray[np.float64]:
    return np.linspace(0, 1, round(cells) + 1)


def turned(mesh: Mesh) -> Mesh:
    return mesh[0] @ np.array([[0.8, 0.6], [-0.6, 0.8]]), mesh[1], mesh[2]


def even(count: int) -> Mesh:
    return grid(steps((count / 2) ** 0.5), steps((count / 2) ** 0.5))


def graded(count: int) -> Mesh:
    lines = 1e-7 ** steps((count / 2) ** 0.5)
    return grid(lines, lines)


def ribbon(count: int) -> Mesh:
    return turned(grid(steps(count / 2), steps(1) * 2 / count))


def needles(count: int) -> Mesh:
    return turned(grid(steps(count / 2), steps(1)))


def fan(count: int) -> Mesh:
    k = np.arange(count)
    rim = np.stack([np.cos(2 * np.pi * k / count), np.sin(2 * np.pi * k / count)], axis=1)
    return np.vstack([rim, [[0, 0]]]), np.stack([k, (k + 1) % count, 0 * k + count], axis=1), 0 * k + 1


def holes(count: int) -> Mesh:
    side = round((count / 1.5) ** 0.5)
    nodes, triangles, surfaces = grid(steps(side), steps(side))
    cell = np.arange(len(triangles)) // 2
    kept = (cell // side % 2 == 0) | (cell % side % 2 == 0)
    return nodes, triangles[kept], surfaces[kept]


def slanted_comb(count: int) -> Mesh:
    nodes, triangles, surfaces = grid(steps(count / 3), np.array([0, 0.1, 1]))
    kept = np.arange(len(triangles)) // 2 % 4 != 3
    return turned((nodes, triangles[kept], surfaces[kept]))


def many_surfaces(count: int) -> Mesh:
    nodes, triangles, _ = even(count)
    return nodes, triangles, np.arange(len(triangles)) // 10 + 1


def wavy(count: int) -> Mesh:
    nodes, triangles, surfaces = grid(steps(count / 2) * count / 2, steps(1))
    nodes[:, 1] += 5 * np.sin(nodes[:, 0] / 20)
    return nodes, triangles, surfaces


SHAPES: list[Callable[[int], Mesh]] = [even, graded, ribbon, needles, fan, holes, slanted_comb, many_surfaces, wavy]


def save(path: Path, mesh: Mesh) -> None:
    """Binary MSH 2.2, with all surfaces in one physical group."""
    nodes, triangles, surfaces = mesh
    rows = np.zeros(len(nodes), dtype=[("tag", "i4"), ("at", "f8", 3)])
    rows["tag"], rows["at"][:, :2] = np.arange(1, len(nodes) + 1), nodes
    count = len(triangles)
    elements = np.column_stack([np.arange(1, count + 1), np.ones(count), surfaces, triangles + 1])
    with path.open("wb") as file:
        file.write(b"$MeshFormat\n2.2 1 8\n%b\n$EndMeshFormat\n" % np.int32(1).tobytes())
        file.write(b"$Nodes\n%d\n%b\n$EndNodes\n" % (len(nodes), rows.tobytes()))
        file.write(b"$Elements\n%d\n%b" % (count, np.array([2, count, 2], dtype="i4").tobytes()))
        file.write(elements.astype("i4").tobytes() + b"\n$EndElements\n")


def seconds(program: str, path: Path) -> float:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    try:
        command = [program, str(path), "-m", "absent=1", "--no-output"]
        run = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
    except subprocess.TimeoutExpired:
        return np.inf
    if "no region 'absent'" not in run.stderr:
        sys.exit(run.stderr)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def main() -> None:
    counts = [int(word) for word in sys.argv[2:]] or [10**5, 10**6]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "mesh.msh"
        for shape in SHAPES:
            times = []
            for count in counts:
                save(path, shape(count))
                times.append(f"{seconds(sys.argv[1], path):.2f}")
            print(f"| {shape.__name__} | {' | '.join(times)} |", flush=True)


if __name__ == "__main__":
    main()
