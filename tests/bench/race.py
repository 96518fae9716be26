"""Time to a given true error: every solver climbs its ladder of settings on each problem."""

import json
import shutil
import sys
import tomllib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from itertools import product
from typing import Any

from problems import PROBLEMS
from runs import DATA
from timing import HERE, Bench, Figure, Measure

LADDERS = tomllib.loads((HERE / "ladders.toml").read_text(encoding="utf-8"))
TUNED = "wgmode, tuned"
OURS = ["wgmode", TUNED]
PEERS = ["NGSolve", "femwell", "Tidy3D", "MPB"]
TOLERANCES = [f"{10 ** (-half_decades / 2):.1e}" for half_decades in range(6, 18)]
GOALS = {"1e-6": 1e-6, "1e-8": 1e-8}


@dataclass(frozen=True)
class Entry:
    solver: str
    setting: dict[str, Any]
    seconds: float
    error: float


def is_installed(peer: str) -> bool:
    return bool(shutil.which("mpb") if peer == "MPB" else find_spec(peer.lower()))


def quickest(entries: Iterable[Entry], solver: str, error: float) -> Entry | None:
    accurate = (entry for entry in entries if entry.solver == solver and entry.error <= error)
    return min(accurate, key=lambda entry: entry.seconds, default=None)


def tuned_rungs(bench: Bench, name: str) -> Iterator[tuple[dict[str, Any], Measure]]:
    """wgmode on meshes that are made beforehand. A setting has `order` or `tol`, and the rest is for the mesher."""
    problem, ladder, flags = PROBLEMS[name], LADDERS[TUNED][name], ("order", "tol")
    meshes = [bench.folder / f"{name}_tuned_{rank}.msh" for rank in range(len(ladder))]
    controls = [{key: value for key, value in setting.items() if key not in flags} for setting in ladder]
    jobs = [(name, control, str(mesh)) for control, mesh in zip(controls, meshes, strict=True)]
    bench.run(sys.executable, HERE / "tuned_meshes.py", json.dumps(jobs))
    for setting, mesh in zip(ladder, meshes, strict=True):
        guide = problem.layered_arguments if "depth" in setting else problem.arguments
        yield setting, bench.wgmode(mesh, *guide, *(f"--{flag}={setting[flag]}" for flag in flags if flag in setting))


def race(bench: Bench, names: Sequence[str], peers: Sequence[str]) -> Iterator[tuple[str, list[Entry]]]:
    with ExitStack() as stack:
        servers = {peer: stack.enter_context(bench.peer(peer)) for peer in peers}
        for name in names:
            problem = PROBLEMS[name]
            rungs = [
                (rank, "wgmode", {"tol": tol}, bench.wgmode(DATA / problem.mesh, *problem.arguments, f"--tol={tol}"))
                for rank, tol in enumerate(TOLERANCES)
            ]
            rungs += [(rank, TUNED, *rung) for rank, rung in enumerate(tuned_rungs(bench, name))]
            for peer, ask in servers.items():
                ladder = enumerate(LADDERS[peer].get(name, []))
                rungs += [(rank, peer, setting, partial(ask, name, setting)) for rank, setting in ladder]
            # The solvers take turns, so that a slow spell of the machine falls on all.
            _, solvers, settings, measures = zip(*sorted(rungs, key=lambda rung: rung[0]), strict=True)
            runs = zip(solvers, settings, bench.medians(measures, patience=1.5), strict=True)
            yield name, [Entry(who, how, run.seconds, problem.error(run.neffs)) for who, how, run in runs]


def leads(results: Mapping[str, Sequence[Entry]]) -> list[Figure]:
    """A goal that either solver does not reach gives no ratio, and counts as missed."""
    figures = []
    for name, entries in results.items():
        for (label, goal), entrant in product(GOALS.items(), OURS):
            ours, theirs = (quickest(entries, solver, goal) for solver in (entrant, "NGSolve"))
            ratio = theirs.seconds / ours.seconds if ours and theirs else 0
            figures.append(Figure(f"{PROBLEMS[name].title} to {label}: {entrant}", ratio, at_least=3))
    return figures


def references(bench: Bench) -> list[Figure]:
    """The distance of each reference from both solvers at their finest"""
    figures = []
    with bench.peer("NGSolve") as ask:
        for name, problem in PROBLEMS.items():
            ours = bench.wgmode(DATA / problem.mesh, *problem.arguments, "--tol=1e-10")()
            for solver, run in ("wgmode", ours), ("NGSolve", ask(name, LADDERS["references"][name])):
                figures.append(Figure(f"{problem.title}, {solver}", problem.error(run.neffs), at_most=2e-10))
    return figures
