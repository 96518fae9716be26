"""What wgmode's features cost, each relative to a plainer run."""

import re
from functools import partial

from problems import PROBLEMS
from runs import DATA
from timing import Bench, Figure, Run, RunError

STRIP = PROBLEMS["strip"].arguments


def seconds_for(part: str, run: Run) -> float:
    found = re.search(rf"time:.*\b{part} ([0-9.]+) s", run.stderr)
    if not found:
        raise RunError(f"wgmode -v gave no time for {part}:\n{run.stderr}")
    return float(found[1])


def estimate_cost(bench: Bench) -> list[Figure]:
    """The error estimate's time over that of the rest of a plain solve"""
    cases = ("strip_graded.msh", 1), ("strip_graded.msh", 2), ("strip.msh", 4), ("strip.msh", 8)
    runs = bench.medians([bench.wgmode(DATA / mesh, *STRIP, f"--order={order}", "-v") for mesh, order in cases], 1)
    figures = []
    for (mesh, order), run in zip(cases, runs, strict=True):
        estimate, whole = seconds_for("estimate", run), seconds_for("solve", run)
        figures.append(Figure(f"{mesh}, order {order}", estimate / (whole - estimate), at_most=0.3))
    return figures


def open_walls(bench: Bench) -> list[Figure]:
    """Two leaky guides beside the closed strip, all with --tol 1e-6"""
    problems = [PROBLEMS[name] for name in ("strip", "leaky", "sixhole")]
    strip, *runs = bench.medians([bench.wgmode(DATA / p.mesh, *p.arguments, "--tol=1e-6") for p in problems], 1)
    figures = []
    for problem, run in zip(problems[1:], runs, strict=True):
        figures.append(Figure(f"{problem.title}, time over the strip's", run.seconds / strip.seconds, at_most=10))
        figures.append(Figure(f"{problem.title}, peak memory (MB)", run.megabytes, at_most=500))
    return figures


def all_modes(bench: Bench) -> list[Figure]:
    """--modes all on one mesh of a step-index fibre, at two wavelengths"""
    fibre = ["-m", "core=1.47", "-m", "clad=1.45", "--modes=all", "--order=4"]
    figures = []
    for wavelength in 0.3, 0.15:
        run = bench.wgmode(DATA / "fewmode.msh", *fibre, f"--wavelength={wavelength}")()
        figures.append(Figure(f"{len(run.neffs)} modes, time per mode (s)", run.seconds / len(run.neffs)))
    return [*figures, Figure("time per mode, last over first", figures[1].value / figures[0].value, at_most=1.5)]


def width_sweep(bench: Bench) -> list[Figure]:
    """50 widths of the strip at --tol 1e-6 as a sweep, and every fifth as a separate run"""
    guide = partial(bench.wgmode, DATA / "strip.geo", *STRIP, "--tol=1e-6")
    one, two = bench.medians([guide("--sweep=w=0.4:0.6:50", jobs=jobs) for jobs in (1, 2)])
    seconds, difference = 0.0, 0.0
    for point in one.points[2::5]:
        alone = guide(f"--set=w={point['parameters']['w']}")()
        seconds += 5 * alone.seconds
        pairs = zip(point["modes"], alone.neffs, strict=True)
        difference = max(difference, *(abs(swept["neff"] - neff) for swept, neff in pairs))
    figures = [
        Figure("largest difference in neff", difference, at_most=2e-6),
        Figure("sweep on one core (s)", one.seconds),
        Figure("its time over that of 50 separate runs", one.seconds / seconds, at_most=0.5),
    ]
    if bench.clock == "wall":
        figures.append(Figure("times faster on two cores", one.seconds / two.seconds, at_least=1.7))
    return figures
