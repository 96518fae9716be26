"""Holds wgmode's error estimates against the true errors of seeded problems. The status is 1 if a target is missed."""

import argparse
import hashlib
import json
import os
import statistics
import subprocess
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from random import Random

from guides import FAMILIES, Guide
from runs import SOURCE, Mode, markdown_table, solve, write_into

MESH_SCALES = {"coarse": 1.0, "fine": 0.55}
ORDERS = range(1, 7)
REFERENCE_TOLERANCE = 1e-8
# Of a root of the dispersion relation.
EXACT = 1e-14
# An error counts as known where it, or its estimate, is this many times the reference's own.
MARGIN = 10


@dataclass(frozen=True)
class Sample:
    """One mode of one run."""

    problem: str
    groups: tuple[str, ...]
    mode: Mode
    reference: Mode

    @property
    def ratio(self) -> float | None:
        return ratio_of(self.mode.error, abs(self.mode.neff - self.reference.neff), self.reference.error)

    @property
    def imag_ratio(self) -> float | None:
        error = abs(self.mode.neff.imag - self.reference.neff.imag)
        return ratio_of(self.mode.imag_error, error, self.reference.imag_error)


def ratio_of(estimate: float, error: float, uncertainty: float) -> float | None:
    return estimate / error if error > 0 and max(estimate, error) > MARGIN * uncertainty else None


def cached(folder: Path, key: str, suffix: str) -> Path:
    return folder / (hashlib.sha256(key.encode()).hexdigest()[:16] + suffix)


def mesh_of(guide: Guide, scale: float, folder: Path) -> Path:
    text = f"{guide.geometry}Mesh.MeshSizeFactor = {scale};\n"
    mesh = cached(folder, text, ".msh")
    if not mesh.exists():
        mesh.with_suffix(".geo").write_text(text, encoding="utf-8")
        # Not the PATH's first gmsh: another version gives another mesh.
        subprocess.run(["/usr/bin/gmsh", "-2", "-v", "1", mesh.with_suffix(".geo")], check=True)
    return mesh


def references(program: Path, guide: Guide, folder: Path) -> list[Mode]:
    """A run that falls short of the tolerance still serves, with its larger error."""
    mesh, arguments = mesh_of(guide, 1.0, folder), [*guide.arguments, f"--tol={REFERENCE_TOLERANCE}"]
    if guide.exact:
        return [Mode(guide.exact(mode.neff), EXACT, EXACT) for mode in solve(program, mesh, guide.arguments)]
    path = cached(folder, f"{mesh.name} {arguments}", ".json")
    if not path.exists():
        modes = solve(program, mesh, [*arguments, "--max-unknowns=60000"], statuses=(0, 3))
        path.write_text(json.dumps([[m.neff.real, m.neff.imag, m.error, m.imag_error] for m in modes]))
    return [Mode(complex(real, imag), *errors) for real, imag, *errors in json.loads(path.read_text())]


def sample_guide(program: Path, family: str, seed: int, folder: Path) -> Iterator[Sample]:
    """Each order once, with the mesh and the field taking turns, so that four seeds cover every combination."""
    guide = FAMILIES[family](Random(f"{family} {seed}"))
    truth = references(program, guide, folder)
    for order in ORDERS:
        density, field = list(MESH_SCALES)[(seed + order) % 2], "EH"[(seed + order) // 2 % 2]
        mesh = mesh_of(guide, MESH_SCALES[density], folder)
        arguments = [*guide.arguments, f"--order={order}", f"--field={field}"]
        groups = family, f"order {order}", f"{density} mesh", f"field {field}"
        for mode, reference in zip(solve(program, mesh, arguments), truth, strict=True):
            yield Sample(f"{mesh} {' '.join(arguments)}", groups, mode, reference)


def known(ratios: Sequence[float | None]) -> list[float]:
    return [ratio for ratio in ratios if ratio is not None]


def covered(ratios: Sequence[float]) -> float:
    return sum(ratio >= 1 for ratio in ratios) / len(ratios)


def summary(ratios: Sequence[float]) -> list[str]:
    if not ratios:
        return ["0", "", "", ""]
    return [
        str(len(ratios)),
        f"{100 * covered(ratios):.1f} %",
        f"{min(ratios):.2f}",
        f"{statistics.median(ratios):.1f}",
    ]


def meets_targets(ratios: Sequence[float]) -> bool:
    return covered(ratios) >= 0.95 and min(ratios) >= 1 / 3 and statistics.median(ratios) <= 5


def report(samples: Sequence[Sample]) -> str:
    def row(name: str, part: Sequence[Sample]) -> list[str]:
        return [name, *summary(known([s.ratio for s in part])), *summary(known([s.imag_ratio for s in part]))]

    groups = [*FAMILIES, *(group for k in (1, 2, 3) for group in sorted({s.groups[k] for s in samples}))]
    rows = [row(group, [s for s in samples if group in s.groups]) for group in groups]
    header = ["", "neff: modes", "covered", "least", "median", "Im neff: modes", "covered", "least", "median"]
    problems = len({s.problem for s in samples if s.ratio is not None})
    left_out = sum(s.ratio is None for s in samples)
    counts = f"{problems} problems count. {left_out} of {len(samples)} modes are too close to their reference to judge."
    return f"{markdown_table(header, [row('**all**', samples), *rows])}\n\n{counts}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the built wgmode; meshes and references are kept beside it")
    parser.add_argument("--seeds", type=int, default=7, help="guides of each family (default: 7)")
    parser.add_argument("--first-seed", type=int, default=0, help="for a fresh set of guides (default: 0)")
    parser.add_argument("--worst", type=int, default=0, metavar="N", help="list the N lowest estimates of each part")
    parser.add_argument("--write", action="store_true", help="put the table into docs/accuracy.md")
    options = parser.parse_args()
    if options.seeds < 1:
        parser.error("--seeds must be at least 1")
    program = options.program.resolve()
    folder = program.parent / "study"
    folder.mkdir(exist_ok=True)

    seeds = range(options.first_seed, options.first_seed + options.seeds)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        parts = pool.map(lambda key: list(sample_guide(program, key[0], key[1], folder)), product(FAMILIES, seeds))
        samples = [sample for part in parts for sample in part]
    print(report(samples))
    if options.write:
        write_into(SOURCE / "docs" / "accuracy.md", report(samples))
    met = True
    for part, ratios in ("neff", [s.ratio for s in samples]), ("Im neff", [s.imag_ratio for s in samples]):
        ranked = sorted((ratio, k) for k, ratio in enumerate(ratios) if ratio is not None)
        for ratio, k in ranked[: options.worst]:
            print(f"{part} {ratio:.2f}: {samples[k].groups[0]}, {samples[k].mode.neff:.6f}, {samples[k].problem}")
        met &= meets_targets(known(ratios))
    print("Targets:", "met" if met else "MISSED")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
