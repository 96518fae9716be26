"""Times wgmode beside its peers and holds the figures against their targets. The status is 1 if one is missed."""

import argparse
import json
import os
import platform
import re
import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import report
from features import all_modes, estimate_cost, open_walls, width_sweep
from problems import PROBLEMS
from race import PEERS, Entry, is_installed, leads, race, references
from runs import SOURCE, write_into
from targets import fine_strip, scale, strip_to_tolerance, wavelength_sweep
from timing import Bench, Figure, RunError

USUAL = [strip_to_tolerance, fine_strip, wavelength_sweep, scale, estimate_cost, open_walls, all_modes, width_sweep]
COMPARISONS: dict[str, Callable[[Bench], list[Figure]]] = {part.__name__: part for part in [*USUAL, references]}


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("program", type=Path, help="the built wgmode; the results go into the folder bench beside it")
    add("--only", action="append", choices=["race", *COMPARISONS], help="run this part; default: all but references")
    add("--problem", action="append", choices=PROBLEMS, help="race on this problem; default: all")
    add("--peer", action="append", choices=PEERS[1:], help="race this peer beside NGSolve; default: all")
    add("--million", action="store_true", help="let scale go on to a million triangles")
    add("--repeats", type=int, default=3, help="of a short run; the median counts (default: 3)")
    add("--clock", choices=["wall", "cpu"], default="wall", help="cpu is steadier on a busy machine (default: wall)")
    add("--keep", action="store_true", help="keep the last results of the parts that are not run")
    add("--write", action="store_true", help="put the tables and the plot into docs/")
    options = parser.parse_args()
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")
    if options.million and options.only and "scale" not in options.only:
        parser.error("--million needs the part scale")
    return options


def machine(clock: str) -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text(encoding="utf-8"))
    gigabytes = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 1e9
    return (
        f"Measured in {clock} time on {model[1] if model else platform.machine()} with {os.cpu_count()} cores and "
        f"{gigabytes:.0f} GB, under {platform.freedesktop_os_release()['PRETTY_NAME']}."
    )


def run_part(name: str, bench: Bench, options: argparse.Namespace, results: dict[str, Any]) -> list[Figure]:
    """Runs one part, and enters it in the results."""
    if name == "race":
        peers = [PEERS[0], *(options.peer or PEERS[1:])]
        for peer in peers:
            if not is_installed(peer):
                print(f"  {peer} is not installed, and is left out")
        entries = {}
        for problem, runs in race(bench, options.problem or list(PROBLEMS), list(filter(is_installed, peers))):
            entries[problem], results["race"][problem] = runs, list(map(asdict, runs))
        return leads(entries)
    is_huge = name == "scale" and options.million
    figures = scale(bench, [10_000, 100_000, 1_000_000]) if is_huge else COMPARISONS[name](bench)
    results["figures"][name] = list(map(asdict, figures))
    return figures


def write_reports(results: dict[str, Any], folder: Path, into_docs: bool) -> None:
    raced, measured = results["race"], results["figures"]
    entries = {name: [Entry(**entry) for entry in raced[name]] for name in PROBLEMS if name in raced}
    parts = {
        str(part.__doc__): [Figure(**figure) for figure in measured[name]]
        for name, part in COMPARISONS.items()
        if name in measured
    }
    text = report.markdown(results["machine"], entries, parts)
    (folder / "results.md").write_text(text + "\n", encoding="utf-8")
    if entries:
        report.plot(entries, folder / "performance.png")
        print(report.goal_table(entries))
    if into_docs:
        write_into(SOURCE / "docs" / "performance.md", text)
    if into_docs and entries:
        shutil.copy(folder / "performance.png", SOURCE / "docs")


def main() -> int:
    options = parse_options()
    program = options.program.resolve()
    saved = program.parent / "bench" / "results.json"
    saved.parent.mkdir(exist_ok=True)
    results: dict[str, Any] = {"machine": machine(options.clock), "race": {}, "figures": {}}
    if options.keep and saved.exists():
        results = json.loads(saved.read_text(encoding="utf-8"))
        if results["machine"] != machine(options.clock):
            sys.exit(f"--keep would mix clocks or machines. {saved} says: {results['machine']}")

    all_met = True
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", TIDY3D_BASE_DIR=folder)
        bench = Bench(program, Path(folder), options.repeats, options.clock)
        for name in options.only or ["race", *(part.__name__ for part in USUAL)]:
            print(f"{name}: {'Times faster than NGSolve' if name == 'race' else COMPARISONS[name].__doc__}", flush=True)
            start = time.perf_counter()
            try:
                figures = run_part(name, bench, options, results)
            except RunError as error:
                print(error, file=sys.stderr)
                all_met = False
                continue
            finally:
                saved.write_text(json.dumps(results, indent=1) + "\n", encoding="utf-8")
            print(*figures, f"  This part took {time.perf_counter() - start:.0f} s.", sep="\n", flush=True)
            all_met &= all(figure.met for figure in figures)
    write_reports(results, saved.parent, options.write)
    print(f"The results are in {saved.parent}")
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())
