"""What the accuracy study and the validation page share: running wgmode, and writing a table into the manual."""

import json
import re
import subprocess
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
DATA = SOURCE / "tests" / "data"


@dataclass(frozen=True)
class Mode:
    neff: complex
    error: float
    imag_error: float


def solve(program: Path, mesh: Path, arguments: Sequence[str], statuses: Sequence[int] = (0,)) -> list[Mode]:
    command = [str(program), str(mesh), *arguments, "--json", "--no-output"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    if done.returncode not in statuses:
        sys.exit(f"{' '.join(command)} ended with status {done.returncode}:\n{done.stderr}")
    return [
        Mode(complex(mode["neff"], mode["neff_imag"]), mode["neff_error"], mode["neff_imag_error"])
        for mode in json.loads(done.stdout)["points"][0]["modes"]
    ]


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(cells)} |" for cells in [header, *rows]]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]])


def write_into(page: Path, text: str) -> None:
    """Replaces the part of a page between its two `generated` comments."""
    parts = re.split(r"(<!-- generated.*?-->)", page.read_text(encoding="utf-8"))
    if len(parts) != 5:
        sys.exit(f"{page} needs two comments that start with 'generated'")
    parts[2] = f"\n\n{text}\n\n"
    page.write_text("".join(parts), encoding="utf-8")
