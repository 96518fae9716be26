"""Solves the problems of validation.toml. The status is 1 if an error exceeds its estimate."""

import argparse
import math
import shlex
import sys
import tomllib
from pathlib import Path

from runs import DATA, SOURCE, markdown_table, solve, write_into

HEADER = ["Problem", "Mode", "Source", "Reference", "wgmode", "Estimate", "True error"]


def rounded(value: complex, uncertainty: float) -> str:
    decimals = math.ceil(-math.log10(uncertainty) - 1e-9)
    # A small loss is known to more decimals than the real part.
    imaginary = f"{value.imag:.3e}" if value.imag < min(1e-6, 1e4 * uncertainty) else f"{value.imag:.{decimals}f}"
    return f"{value.real:.{decimals}f}" + (f" + {imaginary}i" if value.imag else "")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the built wgmode")
    parser.add_argument("--write", action="store_true", help="put the tables into docs/validation.md")
    options = parser.parse_args()
    table = tomllib.loads(Path(__file__).with_name("validation.toml").read_text(encoding="utf-8"))

    results, commands, honest = [], [], True
    for number, problem in enumerate(table["problems"], 1):
        mesh, *arguments = shlex.split(problem["run"])
        modes, known = solve(options.program.resolve(), DATA / mesh, arguments), problem["known"]
        commands.append([str(number), f"`{problem['run']}`"])
        for index, (mode, reference) in enumerate(zip(modes, map(complex, problem["neff"]), strict=True)):
            error = abs(mode.neff - reference)
            within = error <= mode.error + known
            honest &= within
            verdict = (f"{error:.1e}" if error > known else f"≤ {known:.0e}") + ("" if within else " **over**")
            values = [rounded(reference, known), rounded(mode.neff, mode.error / 10), f"{mode.error:.1e}", verdict]
            results.append(
                [f"{number}. {problem['name']}" if index == 0 else "", str(index), problem["source"], *values]
            )

    sections = [
        markdown_table(HEADER, results),
        "## Sources",
        markdown_table(["Source", "Is"], table["sources"].items()),
    ]
    text = "\n\n".join([*sections, "## Commands", markdown_table(["Problem", "Arguments, in `tests/data`"], commands)])
    print(text)
    if options.write:
        write_into(SOURCE / "docs" / "validation.md", text)
    return 0 if honest else 1


if __name__ == "__main__":
    sys.exit(main())
