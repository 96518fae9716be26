"""Turns the benchmark's results into Markdown and a plot."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import Any

from problems import PROBLEMS
from race import GOALS, OURS, PEERS, TUNED, Entry, quickest
from runs import markdown_table
from timing import Figure

Race = Mapping[str, Sequence[Entry]]
# Okabe and Ito's colours, and a marker each.
STYLES = {
    "wgmode": ("#0072b2", "o"),
    TUNED: ("#56b4e9", "P"),
    "NGSolve": ("#d55e00", "s"),
    "femwell": ("#009e73", "^"),
    "Tidy3D": ("#cc79a7", "D"),
    "MPB": ("#666666", "v"),
}


def front(entries: Sequence[Entry], solver: str) -> list[Entry]:
    """A solver's runs that are more accurate than all its quicker ones, by time."""
    own = [entry for entry in entries if entry.solver == solver]
    return sorted((entry for entry in own if quickest(own, solver, entry.error) is entry), key=lambda e: e.seconds)


def goal_table(race: Race) -> str:
    def seconds(entry: Entry | None) -> str:
        return f"{entry.seconds:.3f} s" if entry else "not reached"

    rows = []
    for (name, entries), (label, goal) in product(race.items(), GOALS.items()):
        theirs = quickest(entries, "NGSolve", goal)
        rows.append([PROBLEMS[name].title, label, seconds(theirs)])
        for ours in (quickest(entries, entrant, goal) for entrant in OURS):
            rows[-1] += [seconds(ours), f"{theirs.seconds / ours.seconds:.2f}" if ours and theirs else ""]
    return markdown_table(["Problem", "Error", "NGSolve", *(c for entrant in OURS for c in (entrant, "Ratio"))], rows)


def others_table(race: Race) -> str:
    def best(entries: Sequence[Entry], peer: str) -> str:
        runs = front(entries, peer)
        return f"{runs[-1].error:.0e} in {runs[-1].seconds:.1f} s" if runs else "not run"

    rows = [[PROBLEMS[name].title, *(best(entries, peer) for peer in PEERS[1:])] for name, entries in race.items()]
    return markdown_table(["Least error of", *PEERS[1:]], rows)


def leads_over(entrant: str, peer: str, entries: Sequence[Entry]) -> str:
    """The peer's runs that are quicker than every run of the entrant that is as accurate."""
    won = []
    for entry in front(entries, peer):
        ours = quickest(entries, entrant, entry.error)
        if not ours:
            won.append(f"{entry.error:.0e} (not reached)")
        elif ours.seconds > entry.seconds:
            won.append(f"{entry.error:.0e} ({ours.seconds / entry.seconds:.1f})")
    return ", ".join(won)


def wins(race: Race) -> Iterator[list[str]]:
    for (name, entries), peer in product(race.items(), PEERS):
        won = [leads_over(entrant, peer, entries) for entrant in OURS]
        if any(won):
            yield [PROBLEMS[name].title, peer, *(errors or "never" for errors in won)]


def markdown(machine: str, race: Race, parts: Mapping[str, Sequence[Figure]]) -> str:
    sections = [machine]
    if race:
        won = list(wins(race))
        header = ["Problem", "Peer", *(f"Beats {entrant} at an error of (times quicker)" for entrant in OURS)]
        sections += ["### Time to a given error", goal_table(race), others_table(race)]
        sections.append(markdown_table(header, won) if won else "No peer is quicker than wgmode at any error.")
    for title, figures in parts.items():
        sections += [f"### {title}", markdown_table(["Figure", "Value", "Target"], [f.cells for f in figures])]
    return "\n\n".join(sections)


def draw_panel(axes: Any, entries: Sequence[Entry]) -> None:
    for solver, (colour, marker) in STYLES.items():
        runs = front(entries, solver)
        times, errors = [run.seconds for run in runs], [run.error for run in runs]
        axes.loglog(times, errors, color=colour, marker=marker, markersize=4, linewidth=1.4, label=solver)
    for goal in GOALS.values():
        axes.axhline(goal, color="#999999", linewidth=0.8, linestyle="--", zorder=0)
    axes.grid(color="#eeeeee")
    axes.set_axisbelow(True)
    axes.set_xlabel("Time (s)")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.tick_params(labelbottom=True)


def plot(race: Race, path: Path) -> None:
    # Imported last: a child's peak memory starts from that of this process.
    from matplotlib.figure import Figure as Canvas

    canvas = Canvas(figsize=(10, 6.4), layout="constrained")
    grid = canvas.subplots(2, 3, sharex=True, sharey=True)
    for axes, (name, entries) in zip(grid.flat, race.items(), strict=False):
        draw_panel(axes, entries)
        axes.set_title(PROBLEMS[name].title)
    for axes in grid.flat[len(race) :]:
        axes.set_axis_off()
    for axes in grid[:, 0]:
        axes.set_ylabel("True error of neff")
    note = "wgmode: the whole process\nPeers: the solve alone\nTuned and NGSolve: knowing the answer\nOne core each"
    grid[1, 2].legend(*grid[0, 0].get_legend_handles_labels(), loc="center", frameon=False, title=note)
    canvas.savefig(path, dpi=110)
