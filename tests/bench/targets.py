"""The silicon strip against femwell, over many wavelengths, and on ever larger meshes."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from math import log, sqrt
from random import Random
from typing import Any

from features import seconds_for
from problems import PROBLEMS
from runs import DATA
from timing import Bench, Figure, Measure

STRIP = PROBLEMS["strip"]
# strip.geo has so many triangles at this lc.
FINE_LC, FINE_TRIANGLES = 0.0125, 23_114
MEMORY_CAP_MB = 20_000


def strip_to_tolerance(bench: Bench) -> list[Figure]:
    """The strip from 156 triangles with --tol, and femwell on 6,202 graded ones"""
    ours = [bench.wgmode(DATA / "strip.msh", *STRIP.arguments, f"--tol={tol}") for tol in ("1e-6", "1e-8")]
    with bench.peer("femwell") as ask:
        femwell: Measure = partial(ask, "strip", {"file": str(DATA / "strip_graded.msh")})
        six, eight, theirs = bench.medians([*ours, femwell], patience=18)
    return [
        Figure("femwell, error", STRIP.error(theirs.neffs)),
        Figure("femwell (s)", theirs.seconds),
        Figure("femwell, peak memory (MB)", theirs.megabytes),
        Figure("--tol 1e-6, error", STRIP.error(six.neffs), at_most=1e-6),
        Figure("--tol 1e-6 (s)", six.seconds),
        Figure("--tol 1e-6, times faster", theirs.seconds / six.seconds, at_least=25),
        Figure("--tol 1e-6, peak memory (MB)", six.megabytes, at_most=100),
        Figure("--tol 1e-8, error", STRIP.error(eight.neffs), at_most=1e-8),
        Figure("--tol 1e-8 (s)", eight.seconds),
        Figure("--tol 1e-8, time over that of 1e-6", eight.seconds / six.seconds, at_most=6),
    ]


def fine_strip(bench: Bench) -> list[Figure]:
    """The strip at order 2, on the same mesh as femwell"""
    mesh = bench.mesh(DATA / "strip.geo", FINE_LC)
    with bench.peer("femwell") as ask:
        measures: list[Measure] = [
            bench.wgmode(mesh, *STRIP.arguments, "-v"),
            partial(ask, "strip", {"file": str(mesh)}),
        ]
        ours, theirs = bench.medians(measures, patience=8)
    difference = max(abs(one - other) for one, other in zip(ours.neffs, theirs.neffs, strict=True))
    return [
        Figure("triangles", ours.points[0]["triangles"]),
        # Both use the same space of functions, so only the eigensolvers' tolerances separate them.
        Figure("largest difference in neff", difference, at_most=1e-8),
        Figure("femwell (s)", theirs.seconds),
        Figure("wgmode (s)", ours.seconds),
        Figure("times faster", theirs.seconds / ours.seconds, at_least=10),
        Figure("femwell, peak memory (MB)", theirs.megabytes),
        Figure("wgmode, peak memory (MB)", ours.megabytes, at_most=400),
        Figure("wgmode, assembly's share of the run", seconds_for("assembly", ours) / ours.seconds, at_most=0.1),
    ]


def quantities(mode: dict[str, Any]) -> list[float]:
    return [mode["group_index"], mode["te_fraction"], mode["area_um2"], *mode["power_fraction"].values()]


def spectrum(bench: Bench, name: str, materials: Sequence[str]) -> list[Figure]:
    guide = partial(bench.wgmode, DATA / "strip.msh", *materials, "--modes=2", f"--neff-guess={STRIP.guess}")
    single, sweep = bench.medians([guide("--tol=1e-6"), guide("--tol=1e-6", "--sweep=wavelength=1.3:1.7:1000")], 6)
    points = sweep.points
    modes = [mode for point in points for mode in point["modes"]]
    given = [key for key, value in single.points[0]["modes"][0].items() if value is not None]
    whole = sum(all(mode[key] is not None for key in given) for mode in modes)
    honesty, difference = 0.0, 0.0
    for point in Random(name).sample(points, 6):
        full = guide("--tol=1e-8", f"--wavelength={point['wavelength_um']}")().points[0]
        for swept, solved in zip(point["modes"], full["modes"], strict=True):
            honesty = max(honesty, abs(swept["neff"] - solved["neff"]) / (swept["neff_error"] + solved["neff_error"]))
            pairs = zip(quantities(swept), quantities(solved), strict=True)
            difference = max(difference, *(abs(one - other) / max(other, 1) for one, other in pairs))
    return [
        Figure(f"{name}: the sweep (s)", sweep.seconds),
        Figure(f"{name}: its cost in single runs", sweep.seconds / single.seconds, at_most=25),
        Figure(f"{name}: modes with all their quantities", whole, at_least=2000),
        Figure(f"{name}: largest estimate", max(mode["neff_error"] for mode in modes), at_most=1e-6),
        Figure(f"{name}: 6 random points, error over estimate", honesty, at_most=1),
        Figure(f"{name}: their error in other quantities", difference, at_most=1e-3),
    ]


def wavelength_sweep(bench: Bench) -> list[Figure]:
    """1,000 wavelengths of the strip at --tol 1e-6, checked against full solves at 1e-8"""
    constant = spectrum(bench, "constant", ["--material=core=3.476", "--material=clad=1.444"])
    return constant + spectrum(bench, "dispersive", ["--material=core=Si", "--material=clad=SiO2"])


def scale(bench: Bench, sizes: Sequence[int] = (10_000, 100_000)) -> list[Figure]:
    """The strip at order 2 on ever more triangles, with 20 GB of address space"""
    cap = ["prlimit", f"--as={MEMORY_CAP_MB * 10**6}"]
    meshes = [bench.mesh(DATA / "strip.geo", FINE_LC * sqrt(FINE_TRIANGLES / size) / 1.02) for size in sizes]
    runs = bench.medians([bench.wgmode(mesh, *STRIP.arguments, prefix=cap) for mesh in meshes], patience=5)
    counted = [(run.points[0]["triangles"], run) for run in runs]
    figures = []
    for count, run in counted:
        figures.append(Figure(f"{count:,} triangles (s)", run.seconds))
        figures.append(Figure(f"{count:,} triangles, peak memory (MB)", run.megabytes, at_most=MEMORY_CAP_MB))
    for (few, small), (many, large) in pairwise(counted):
        exponent = log(large.seconds / small.seconds) / log(many / few)
        growth = large.megabytes / small.megabytes / (many * log(many) / (few * log(few)))
        figures.append(Figure(f"to {many:,}, exponent of the time", exponent, at_most=1.5))
        figures.append(Figure(f"to {many:,}, growth of memory over n log n", growth, at_most=1))
    return figures
