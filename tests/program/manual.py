"""Runs the code blocks of a page of the manual as its reader would. docs/development.md has the rules."""

import os
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
NOT_RUN = re.compile(r"# Not run by the tests: \w.*")
SAVED_AS = re.compile(r"\bas\s+`([\w.]+)`:\s*$")
# These two have been run by the time that the tests do.
STARTERS = re.compile(r"^(cmake/build|tests/run)\.sh\b", re.MULTILINE)
INSTALLERS = re.compile(r"\b(sudo|apt|apt-get|dpkg|pip|git clone|curl|wget)\b")
ERROR_BAR = re.compile(r"\d\.\de-\d\d")
NUMBER = re.compile(r"(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)")


@dataclass
class Block:
    line: int
    language: str
    code: str
    file: str | None = None  # the name that the reader is to save it under
    shown: str | None = None  # what it is said to print

    @property
    def runs(self):
        return self.language in ("sh", "python") and not self.file and not NOT_RUN.match(self.code)


def blocks(text):
    """A `text` block is not listed, but becomes the `shown` of the one before."""
    found = []
    for match in FENCE.finditer(text):
        before, (language, code) = text[: match.start()], match.groups()
        line = before.count("\n") + 1
        assert language, f"line {line}: name the block's language, such as sh, python or text"
        if saved := SAVED_AS.search(before[-200:]):
            found.append(Block(line, language, code, file=saved[1]))
        elif language == "text":
            assert found and found[-1].runs and not found[-1].shown, f"line {line}: no command prints this"
            found[-1].shown = code
        else:
            assert language in ("sh", "python", "c", "cmake", "csv", "json"), f"line {line}: neither run nor saved"
            found.append(Block(line, language, code))
    return found


def same_number(shown, printed):
    """To one unit of the last decimal shown. An error bar moves with rounding, and has a factor of 2."""
    a, b = float(shown), float(printed)
    if ERROR_BAR.fullmatch(shown):
        return a / 2 <= b <= 2 * a or max(a, b) < 1e-12
    mantissa, _, exponent = shown.partition("e")
    decimals = len(mantissa.partition(".")[2])
    return abs(a - b) <= (1.01 * 10.0 ** (int(exponent or 0) - decimals) if decimals else 0)


def same_line(shown, printed):
    ours, theirs = (NUMBER.split(" ".join(line.split())) for line in (shown, printed))
    return ours[::2] == theirs[::2] and all(map(same_number, ours[1::2], theirs[1::2]))


def same_lines(shown, printed):
    """Whether the two lists agree, where a shown `...` stands for any number of lines."""
    if not shown:
        return not printed
    if shown[0] == "...":
        return any(same_lines(shown[1:], printed[skip:]) for skip in range(len(printed) + 1))
    return bool(printed) and same_line(shown[0], printed[0]) and same_lines(shown[1:], printed[1:])


class Reader:
    """Someone in a new folder, with wgmode on the path. The checkout's `meshes`, `examples` and `build` are at hand."""

    def __init__(self, folder, source, program):
        self.folder = folder
        for name, target in {"meshes": source / "meshes", "examples": source / "examples"}.items():
            (folder / name).symlink_to(target)
        (folder / "build").symlink_to(program.parent)
        path = [program.parent, Path(sys.executable).parent, os.environ["PATH"]]
        self.environment = os.environ | {"PATH": os.pathsep.join(map(str, path)), "HOME": str(folder)}

    def run(self, *command):
        options = {"cwd": self.folder, "env": self.environment, "stdin": subprocess.DEVNULL, "timeout": 300}
        done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False, **options)
        assert done.returncode == 0, f"status {done.returncode} from\n{command[-1]}\n{done.stderr}"
        return done.stdout

    def follow(self, block):
        """Saves or runs a block, checks what it is said to print, and returns what it did print."""
        if block.file:
            (self.folder / block.file).write_text(block.code, encoding="utf-8")
        if not block.runs:
            return ""
        if block.language == "python":
            printed = self.run(sys.executable, "-c", block.code)
        else:
            assert not INSTALLERS.search(block.code), f"line {block.line}: mark a block that installs as not run"
            printed = self.run("bash", "-euo", "pipefail", "-c", STARTERS.sub("true", block.code))
        if block.shown:
            agree = same_lines(block.shown.splitlines(), printed.splitlines())
            assert agree, f"line {block.line} shows\n{block.shown}\nbut prints\n{printed}"
        return printed
