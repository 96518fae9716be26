"""The examples, and the C program in the library's manual."""

import re
import subprocess

import h5py
import pytest

# The strip's two highest modes, computed with corner refinement to 1e-9.
STRIP_NEFF = [2.4453790813, 1.7702595147]


def test_the_c_example_solves_and_saves_the_strip(program, tmp_path):
    example = [program.parent / "examples" / "strip", "strip.hdf"]
    done = subprocess.run(example, cwd=tmp_path, capture_output=True, text=True, check=True)
    printed = re.findall(r"^(\w+)  neff (\S+)", done.stdout, re.MULTILINE)
    assert [label for label, _ in printed] == ["TE0", "TM0"]
    assert [float(neff) for _, neff in printed] == pytest.approx(STRIP_NEFF, abs=5e-4)
    assert done.stderr == ""
    with h5py.File(tmp_path / "strip.hdf") as file:
        assert file["modes/neff"][0] == pytest.approx(STRIP_NEFF, abs=5e-4)


def test_the_fibre_of_the_readme_needs_no_flags(wgmode, source, tmp_path):
    run = wgmode(source / "meshes" / "smf28.msh", "--neff-guess", "1.45", "--json")
    # The root of the step-index fibre's characteristic equation.
    assert run.neff[:2] == pytest.approx([1.447308042373] * 2, abs=3e-7)
    assert (tmp_path / "smf28.modes.hdf").is_file()


def test_the_manuals_program_builds_against_an_installed_library(installed, source, sanitized, tmp_path):
    (code,) = re.findall(r"```c\n(#include.*?)```", (source / "docs" / "library.md").read_text(), re.DOTALL)
    (tmp_path / "first.c").write_text(code)
    (library,) = installed.rglob("libwgmode.so")
    flags = ["-std=c11", "-pedantic", "-Wall", "-Werror", *(["-fsanitize=address,undefined"] if sanitized else [])]
    paths = [f"-I{installed}/include", f"-L{library.parent}", f"-Wl,-rpath,{library.parent}"]
    subprocess.run(["gcc", "first.c", *flags, *paths, "-lwgmode", "-o", "first"], cwd=tmp_path, check=True)
    done = subprocess.run(["./first", source / "tests/data/strip.msh"], cwd=tmp_path, capture_output=True, check=True)
    assert [float(line.split()[1]) for line in done.stdout.splitlines()] == pytest.approx(STRIP_NEFF, abs=2e-2)
