"""Times wgmode beside femwell and holds the figures against their targets. The status is 1 if one is missed."""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

HERE = Path(__file__).resolve().parent
DATA = HERE.parent / "data"
# Both solvers take these same arguments.
STRIP = ["--material=core=3.476", "--material=clad=1.444", "--wavelength=1.55", "--modes=2", "--neff-guess=2.5"]
# Converged to 1e-9; see docs/validation.md.
STRIP_NEFF = [2.4453790813, 1.7702595147]


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    stdout: str
    stderr: str


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    at_least: float | None = None
    at_most: float | None = None

    @property
    def met(self) -> bool:
        above = self.at_least is None or self.value >= self.at_least
        return above and (self.at_most is None or self.value <= self.at_most)

    def __str__(self) -> str:
        bounds = {"at least": self.at_least, "at most": self.at_most}
        target = " and ".join(f"{words} {bound:g}" for words, bound in bounds.items() if bound is not None)
        verdict = f"{target}: {'met' if self.met else 'MISSED'}" if target else ""
        return f"  {self.name:<42}{self.value:>10.5g}   {verdict}".rstrip()


@dataclass(frozen=True)
class Bench:
    program: Path
    folder: Path
    repeats: int
    lc: float
    widths: int

    def run(self, *command: str | Path) -> Run:
        """The wall time and the peak resident memory of one whole process."""
        stdout, stderr = self.folder / "stdout", self.folder / "stderr"
        with stdout.open("w") as out, stderr.open("w") as err:
            start = time.perf_counter()
            process = subprocess.Popen(command, cwd=self.folder, stdout=out, stderr=err)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            sys.exit(f"{' '.join(map(str, command))} failed:\n{stderr.read_text()}")
        return Run(seconds, usage.ru_maxrss * 1024 / 1e6, stdout.read_text(), stderr.read_text())

    def median(self, measure: Callable[[], Run]) -> Run:
        """The run of median time, with the highest memory of all."""
        runs = sorted((measure() for _ in range(self.repeats)), key=lambda run: run.seconds)
        return replace(runs[len(runs) // 2], megabytes=max(run.megabytes for run in runs))

    def mesh(self, geometry: Path, lc: float) -> Path:
        path = self.folder / f"{geometry.stem}.msh"
        # Not the PATH's first gmsh: another version gives another mesh.
        self.run("/usr/bin/gmsh", "-2", geometry, "-setnumber", "lc", str(lc), "-o", path)
        return path

    def wgmode(self, mesh: Path, arguments: Sequence[str]) -> Run:
        """The whole process, which reads the mesh and writes its HDF5 file."""
        return self.median(lambda: self.run(self.program, mesh, *arguments, "--json", "-v"))

    def femwell(self, mesh: Path, arguments: Sequence[str]) -> Run:
        """Its time is that of compute_modes alone, without Python's start or reading the mesh."""

        def measure() -> Run:
            run = self.run(sys.executable, HERE / "femwell_modes.py", mesh, *arguments)
            return replace(run, seconds=json.loads(run.stdout)["seconds"])

        return self.median(measure)


def seconds_for(part: str, run: Run) -> float:
    found = re.search(rf"time:.*\b{part} ([0-9.]+) s", run.stderr)
    if not found:
        sys.exit(f"wgmode -v gave no time for {part}:\n{run.stderr}")
    return float(found[1])


def fine_strip(bench: Bench) -> list[Figure]:
    """Two modes of a silicon strip at order 2, on the same mesh"""
    mesh = bench.mesh(DATA / "strip.geo", bench.lc)
    ours, theirs = bench.wgmode(mesh, STRIP), bench.femwell(mesh, STRIP)
    point = json.loads(ours.stdout)["points"][0]
    pairs = zip(point["modes"], json.loads(theirs.stdout)["neff"], strict=True)
    return [
        Figure("triangles", point["triangles"]),
        # Both use the same space of functions, so only the eigensolvers' tolerances separate them.
        Figure("largest difference in neff", max(abs(mode["neff"] - neff) for mode, neff in pairs), at_most=1e-8),
        Figure("femwell, compute_modes alone (s)", theirs.seconds),
        Figure("wgmode, whole process (s)", ours.seconds),
        Figure("times faster", theirs.seconds / ours.seconds, at_least=6),
        Figure("femwell, peak memory (MB)", theirs.megabytes),
        Figure("wgmode, peak memory (MB)", ours.megabytes, at_most=500),
        Figure("wgmode, assembly's share of the run", seconds_for("assembly", ours) / ours.seconds, at_most=0.1),
    ]


def strip_error(neffs: Sequence[float]) -> float:
    return max(abs(neff - converged) for neff, converged in zip(neffs, STRIP_NEFF, strict=True))


def strip_to_tolerance(bench: Bench) -> list[Figure]:
    """The strip from a coarse mesh with --tol, and femwell on a mesh graded at the corners"""
    six, eight = (bench.wgmode(DATA / "strip.msh", [*STRIP, f"--tol={tolerance}"]) for tolerance in ("1e-6", "1e-8"))
    theirs = bench.femwell(DATA / "strip_graded.msh", STRIP)

    def error(run: Run) -> float:
        return strip_error([mode["neff"] for mode in json.loads(run.stdout)["points"][0]["modes"]])

    return [
        Figure("femwell, error", strip_error(json.loads(theirs.stdout)["neff"])),
        Figure("femwell, compute_modes alone (s)", theirs.seconds),
        Figure("femwell, peak memory (MB)", theirs.megabytes),
        Figure("--tol 1e-6, error", error(six), at_most=1e-6),
        Figure("--tol 1e-6, whole process (s)", six.seconds),
        Figure("--tol 1e-6, times faster", theirs.seconds / six.seconds, at_least=10),
        Figure("--tol 1e-6, peak memory (MB)", six.megabytes, at_most=100),
        Figure("--tol 1e-8, error", error(eight), at_most=1e-8),
        Figure("--tol 1e-8, whole process (s)", eight.seconds),
        Figure("--tol 1e-8, time over that of 1e-6", eight.seconds / six.seconds, at_most=6),
    ]


def estimate_cost(bench: Bench) -> list[Figure]:
    """The error estimate's time over that of the rest of a plain solve"""
    figures = []
    for mesh, order in ("strip_graded.msh", 1), ("strip_graded.msh", 2), ("strip.msh", 4), ("strip.msh", 8):
        run = bench.wgmode(DATA / mesh, [*STRIP, f"--order={order}"])
        estimate, whole = seconds_for("estimate", run), seconds_for("solve", run)
        figures.append(Figure(f"{mesh}, order {order}", estimate / (whole - estimate), at_most=0.3))
    return figures


def open_walls(bench: Bench) -> list[Figure]:
    """Two leaky guides beside the closed strip, all with --tol 1e-6"""
    strip = bench.wgmode(DATA / "strip.msh", [*STRIP, "--tol=1e-6"])
    figures = [Figure("strip (s)", strip.seconds)]
    for name, mesh, arguments in (
        ("leaky wire", "leaky.msh", "-m core=3.5 -m substrate=3.5 -m oxide=1.45 -m air=1 -g 2.4 -n 1"),
        ("six holes", "sixhole.msh", "-m holes=1 -m glass=1.45 -w 1.45 -g 1.445 -n 2"),
    ):
        run = bench.wgmode(DATA / mesh, [*arguments.split(), "--walls=open", "--tol=1e-6"])
        figures += [
            Figure(f"{name}, time over the strip's", run.seconds / strip.seconds, at_most=10),
            Figure(f"{name}, peak memory (MB)", run.megabytes, at_most=500),
        ]
    return figures


def all_modes(bench: Bench) -> list[Figure]:
    """--modes all on one mesh of a step-index fibre, as the wavelength falls"""
    fibre = ["-m", "core=1.47", "-m", "clad=1.45", "--modes=all", "--order=4"]
    figures, costs = [], []
    for wavelength in 0.3, 0.21, 0.15:
        run = bench.wgmode(DATA / "fewmode.msh", [*fibre, f"--wavelength={wavelength}"])
        count = len(json.loads(run.stdout)["points"][0]["modes"])
        costs.append(run.seconds / count)
        figures.append(Figure(f"{count} modes, time per mode (s)", costs[-1]))
    return [*figures, Figure("time per mode, last over first", costs[-1] / costs[0], at_most=1.5)]


def width_sweep(bench: Bench) -> list[Figure]:
    """Widths of the strip at --tol 1e-6, as a sweep and as separate runs"""
    guide = [*STRIP, "--tol=1e-6"]
    one, two = (
        bench.wgmode(DATA / "strip.geo", [*guide, f"--sweep=w=0.4:0.6:{bench.widths}", f"--jobs={jobs}"])
        for jobs in (1, 2)
    )
    seconds, difference = 0.0, 0.0
    for point in json.loads(one.stdout)["points"]:
        alone = bench.run(bench.program, DATA / "strip.geo", *guide, f"--set=w={point['parameters']['w']}", "--json")
        seconds += alone.seconds
        pairs = zip(point["modes"], json.loads(alone.stdout)["points"][0]["modes"], strict=True)
        difference = max(difference, *(abs(swept["neff"] - single["neff"]) for swept, single in pairs))
    return [
        Figure("widths", bench.widths),
        Figure("largest difference in neff", difference, at_most=2e-6),
        Figure("separate runs (s)", seconds),
        Figure("sweep on one core (s)", one.seconds),
        Figure("its time over that of separate runs", one.seconds / seconds, at_most=0.5),
        Figure("sweep on two cores (s)", two.seconds),
        Figure("times faster than on one", one.seconds / two.seconds, at_least=1.7),
    ]


COMPARISONS = {
    comparison.__name__: comparison
    for comparison in [fine_strip, strip_to_tolerance, estimate_cost, open_walls, all_modes, width_sweep]
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the built wgmode")
    parser.add_argument("--only", action="append", choices=COMPARISONS, help="run this comparison; default: all")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each solver; the median counts (default: 3)")
    parser.add_argument("--lc", type=float, default=0.0125, help="fine_strip's mesh size; the targets are for 0.0125")
    parser.add_argument("--widths", type=int, default=50, help="width_sweep's points; the targets are for 50")
    options = parser.parse_args()
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")

    # wgmode solves on one core. On a busy machine a second BLAS thread would also slow femwell several times over.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    all_met = True
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(options.program.resolve(), Path(folder), options.repeats, options.lc, options.widths)
        for name in options.only or COMPARISONS:
            print(f"{name}: {COMPARISONS[name].__doc__}", flush=True)
            for figure in COMPARISONS[name](bench):
                print(figure)
                all_met &= figure.met
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())
