"""Runs and times wgmode and its peers, and holds a figure against its target."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from uuid import uuid4

HERE = Path(__file__).resolve().parent


class RunError(Exception):
    pass


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    stdout: str
    stderr: str = ""

    @property
    def points(self) -> Any:
        return json.loads(self.stdout)["points"]

    @property
    def neffs(self) -> list[complex]:
        result = json.loads(self.stdout)
        if "points" not in result:
            return sorted((complex(*parts) for parts in result["neff"]), key=lambda neff: -neff.real)
        return [complex(mode["neff"], mode["neff_imag"]) for mode in result["points"][0]["modes"]]


Measure = Callable[[], Run]
Peer = Callable[[str, dict[str, Any]], Run]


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

    @property
    def cells(self) -> list[str]:
        bounds = {"at least": self.at_least, "at most": self.at_most}
        target = " and ".join(f"{words} {bound:g}" for words, bound in bounds.items() if bound is not None)
        value = f"{self.value:,.0f}" if self.value >= 100 else f"{self.value:.3g}"
        return [self.name, value, f"{target}: {'met' if self.met else 'MISSED'}" if target else ""]

    def __str__(self) -> str:
        return "  {:<56}{:>10}   {}".format(*self.cells).rstrip()


@dataclass(frozen=True)
class Bench:
    program: Path
    folder: Path
    repeats: int
    # "wall" or "cpu".
    clock: str

    def run(self, *command: str | Path) -> Run:
        """The time and the peak resident memory of one whole process."""
        stdout, stderr = self.folder / "stdout", self.folder / "stderr"
        with stdout.open("w") as out, stderr.open("w") as err:
            start = time.perf_counter()
            process = subprocess.Popen(command, cwd=self.folder, stdout=out, stderr=err)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start if self.clock == "wall" else usage.ru_utime + usage.ru_stime
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise RunError(f"{' '.join(map(str, command))} ended with {process.returncode}:\n{stderr.read_text()}")
        return Run(seconds, usage.ru_maxrss * 1024 / 1e6, stdout.read_text(), stderr.read_text())

    def medians(self, measures: Sequence[Measure], patience: float = 3) -> list[Run]:
        """The median run of each measure. They take turns, each until it has used `patience` seconds."""
        runs: list[list[Run]] = [[] for _ in measures]
        for _ in range(self.repeats):
            for measure, done in zip(measures, runs, strict=True):
                if sum(run.seconds for run in done) < patience:
                    done.append(measure())
        middles = (sorted(done, key=lambda run: run.seconds)[(len(done) - 1) // 2] for done in runs)
        peaks = (max(run.megabytes for run in done) for done in runs)
        return [replace(run, megabytes=peak) for run, peak in zip(middles, peaks, strict=True)]

    def mesh(self, geometry: Path, lc: float) -> Path:
        path = self.folder / f"{geometry.stem}_{lc:.3g}.msh"
        # Not the PATH's first gmsh: another version gives another mesh.
        self.run("/usr/bin/gmsh", "-2", geometry, "-setnumber", "lc", str(lc), "-o", path)
        return path

    def wgmode(self, mesh: Path, *arguments: str, jobs: int = 1, prefix: Sequence[str] = ()) -> Measure:
        """The whole process, which reads the mesh and writes an HDF5 file of a new name, so that none is replaced."""

        def measure() -> Run:
            options = f"--jobs={jobs}", "--json", f"--output={uuid4().hex}.hdf"
            run = self.run(*prefix, self.program, mesh, *arguments, *options)
            for output in self.folder.glob("*.hdf"):
                output.unlink()
            return run

        return measure

    @contextmanager
    def peer(self, name: str) -> Iterator[Peer]:
        """A process of peer.py. Its time is that of the solve alone, and its memory the peak so far."""
        log = self.folder / f"{name}.log"
        with log.open("w") as err:
            command = [sys.executable, str(HERE / "peer.py"), name]
            process = subprocess.Popen(
                command, cwd=self.folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=err, text=True
            )

        def ask(problem: str, setting: dict[str, Any]) -> Run:
            assert process.stdin and process.stdout
            with suppress(BrokenPipeError):
                print(json.dumps([problem, setting]), file=process.stdin, flush=True)
            line = process.stdout.readline()
            if not line:
                raise RunError(f"{name} failed on {problem} with {setting}:\n{log.read_text()[-2000:]}")
            answer = json.loads(line)
            return Run(answer[self.clock], answer["megabytes"], line)

        try:
            yield ask
        finally:
            process.kill()
            process.wait()
