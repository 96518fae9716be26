"""Fixtures for the tests of the built program, which WGMODE_PROGRAM names (default: build/wgmode)."""

import json
import os
import subprocess
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product
from pathlib import Path

import numpy as np
import pytest

SOURCE = Path(__file__).resolve().parents[2]
# A sanitizer's own status is 1, which would pass for a refused input.
SANITIZER_OPTIONS = {"ASAN_OPTIONS": "exitcode=99", "UBSAN_OPTIONS": "exitcode=99:print_stacktrace=1"}
# For every process that draws, also those that the manual and the examples start.
os.environ["LSAN_OPTIONS"] = f"suppressions='{SOURCE / 'tests' / 'leaks.supp'}':print_suppressions=0"


@dataclass
class Run:
    """A finished run. The properties need --json and describe its first point."""

    status: int
    stdout: str
    stderr: str

    @cached_property
    def json(self):
        return json.loads(self.stdout)

    @property
    def point(self):
        return self.json["points"][0]

    @property
    def modes(self):
        return self.point["modes"]

    @property
    def neff(self):
        return np.array([complex(mode["neff"], mode["neff_imag"]) for mode in self.modes])


@pytest.fixture(scope="session")
def source():
    """The top of the checkout."""
    return SOURCE


@pytest.fixture(scope="session")
def data():
    return SOURCE / "tests" / "data"


@pytest.fixture(scope="session")
def shared():
    """The optional folder of reference files beside the checkout."""
    folder = SOURCE.parent / "shared"
    if not (folder / "cases.toml").is_file():
        pytest.skip("no reference files in ../shared")
    return folder


@pytest.fixture(scope="session")
def program():
    path = Path(os.environ.get("WGMODE_PROGRAM", SOURCE / "build" / "wgmode")).resolve()
    assert path.is_file(), f"{path} is not built: build it, or set WGMODE_PROGRAM"
    return path


@pytest.fixture(scope="session")
def sanitized(program):
    """Whether the program runs under ASan, which rules out a cap on its address space."""
    return b"__asan_init" in program.read_bytes()


@pytest.fixture(scope="session")
def installed(program, tmp_path_factory):
    """The tree that `cmake --install` gives, moved to another place."""
    folder = tmp_path_factory.mktemp("install")
    subprocess.run(["cmake", "--install", program.parent, "--prefix", folder / "first"], check=True)
    return (folder / "first").rename(folder / "moved")


@pytest.fixture
def wgmode(program, tmp_path):
    """wgmode(*arguments, status=0) runs the program in tmp_path and asserts its exit status, unless that is None.

    `env` adds to the environment. Other keywords go to subprocess.run.
    """

    def run(*arguments, status=0, env=None, **options):
        defaults = {"cwd": tmp_path, "timeout": 120, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        done = subprocess.run(
            [program, *map(str, arguments)],
            env=os.environ | SANITIZER_OPTIONS | {"TERM": "xterm"} | (env or {}),
            encoding="utf-8",
            check=False,
            **defaults | options,
        )
        assert status in (None, done.returncode), f"status {done.returncode}, not {status}:\n{done.stderr}"
        return Run(done.returncode, done.stdout, done.stderr)

    return run


@pytest.fixture
def solve(wgmode):
    """Like wgmode, with --json and no output file."""
    return lambda *arguments, **options: wgmode(*arguments, "--json", "--no-output", **options)


def grid_elements(xs, ys, region, curve):
    """Yields (dimension, group name, node numbers) for a grid whose nodes are numbered from 1, with y fastest."""
    numbers = np.arange(1, len(xs) * len(ys) + 1).reshape(len(xs), len(ys))
    for i, j in product(range(len(xs)), range(len(ys))):
        for k, m in (i + 1, j), (i, j + 1):
            if k < len(xs) and m < len(ys) and (name := curve((xs[i] + xs[k]) / 2, (ys[j] + ys[m]) / 2)):
                yield 1, name, (numbers[i, j], numbers[k, m])
    for (i, x), (j, y) in product(enumerate(pairwise(xs)), enumerate(pairwise(ys))):
        if name := region(sum(x) / 2, sum(y) / 2):
            a, b, c, d = numbers[i, j], numbers[i + 1, j], numbers[i + 1, j + 1], numbers[i, j + 1]
            for corners in [(a, b, c), (a, c, d)] if (i + j) % 2 else [(a, b, d), (b, c, d)]:
                yield 2, name, corners


@pytest.fixture
def rectangle_mesh(tmp_path):
    """rectangle_mesh(xs, ys) writes MSH 2.2 with those grid lines into tmp_path and returns its path.

    Each cell is cut in two, along alternating diagonals. region(x, y) names the physical surface of the cell with that
    centre, or leaves a hole with None. curve(x, y) names the physical curve of the grid edge with that centre, if any.
    """

    def write(xs, ys, region=lambda x, y: "fill", curve=lambda x, y: None, name="rectangle.msh"):
        tags, elements = {}, []
        for number, (dimension, group, corners) in enumerate(grid_elements(xs, ys, region, curve), 1):
            tag = tags.setdefault((dimension, group), len(tags) + 1)
            # Gmsh's element types for lines and triangles are 1 and 2, like their dimensions.
            elements.append(f"{number} {dimension} 2 {tag} {tag} {' '.join(map(str, corners))}")
        sections = {
            "PhysicalNames": [f'{dimension} {tag} "{group}"' for (dimension, group), tag in tags.items()],
            "Nodes": [f"{number} {x:.17g} {y:.17g} 0" for number, (x, y) in enumerate(product(xs, ys), 1)],
            "Elements": elements,
        }
        lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat"]
        for title, rows in sections.items():
            lines += [f"${title}", str(len(rows)), *rows, f"$End{title}"]
        path = tmp_path / name
        path.write_text("\n".join(lines) + "\n", encoding="utf-8")
        return path

    return write
