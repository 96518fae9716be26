"""Help, suggestions, the man page, completion and plain terminals."""

import os
import pty
import re
import subprocess

import pytest


def options_in(help_text):
    return set(re.findall(r"^  (?:-\w,|   ) (--[a-z-]+)", help_text, re.MULTILINE))


@pytest.fixture
def helps(wgmode):
    """The full help of each subcommand, and of a solve under the empty name."""
    names = re.findall(r"^  wgmode (\w+)", wgmode("--help").stdout, re.MULTILINE)
    assert {"example", "show", "merge", "materials"} <= set(names)
    return {"": wgmode("--help-all").stdout} | {name: wgmode(name, "--help").stdout for name in names}


def test_each_help_fits_a_screen(wgmode, helps):
    first = wgmode("-h")
    assert first.stderr == ""
    assert "--help-all" in first.stdout
    assert {"--material", "--tol"} < options_in(first.stdout) < options_in(helps[""])
    assert max(map(len, helps[""].splitlines())) <= 80
    for text in (helps | {"": first.stdout}).values():
        assert len(text.splitlines()) <= 24, text
        assert max(map(len, text.splitlines())) <= 80, text


def test_the_manual_has_the_options_of_a_solve(wgmode, source):
    manual = (source / "docs" / "usage.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (`-.*?) \| ", manual, re.MULTILINE)
    assert options_in(wgmode("--help-all").stdout) == set(re.findall(r"--[a-z-]+", " ".join(rows)))


@pytest.mark.parametrize(
    ("arguments", "status", "meant"),
    [
        ("strip_named.msh --wavelenght=1.3", 2, "--wavelength"),
        ("strip_named.msh --tolerance 1e-6", 2, "--tol"),
        ("strip_named.msh --neff_guess 2", 2, "--neff-guess"),
        ("strip_named.msh --walls opne", 2, "open"),
        ("strip_named.msh --colour", 2, None),
        ("show a.hdf --jsno", 2, "--json"),
        ("exmaple strip", 2, "example"),
        ("material", 2, "materials"),
        ("help", 2, "--help"),
        ("example fiber", 2, "fibre"),
        ("example banana", 2, None),
        ("strip_named.msh -m croe=3", 1, "core"),
        ("strip_named.msh -m cladding=3", 1, "clad"),
        ("strip_named.msh -m defualt=3", 1, "default"),
        ("strip_named.msh -m substrate=3", 1, None),
        ("strip_named.msh --derivative cor.n", 1, "core"),
        ("strip_named.msh --pmc botom", 1, "bottom"),
        ("septum.msh -m default=1 --pec spetum", 1, "septum"),
        ("strip_named.msh -m clad=Si02", 2, "SiO2"),
        ("strip_named.msh -m clad=1.4.4", 2, None),
        ("strip_named.msh -m core=SiN", 2, "Si3N4"),
        ("strip_named.msh --sweep lambda=1,2", 1, "wavelength"),
        ("materials silcon", 2, "silicon"),
        ("strip_named.msh --sweep wavelenght=1,2", 1, "wavelength"),
        ("strip_named.msh --derivative bend_radius", 1, "bend-radius"),
        ("../../meshes/strip.geo --set margni=1", 1, "margin"),
        ("../../meshes/strip.geo --set W=1", 1, "w"),
        ("../../meshes/strip.geo --set q=1", 1, None),
    ],
)
def test_a_mistyped_word_gets_a_suggestion_if_one_is_near(wgmode, data, arguments, status, meant):
    words = [data / word if word.endswith((".msh", ".geo")) else word for word in arguments.split()]
    run = wgmode(*words, status=status)
    assert re.findall(r"did you mean '(.*?)'", run.stderr) == ([meant] if meant else [])


def test_other_slips_are_explained(wgmode, data, tmp_path):
    assert "two dashes: --order" in wgmode(data / "strip_named.msh", "-order", 3, status=2).stderr
    assert "start with wgmode show" in wgmode("--json", "show", "a.hdf", status=2).stderr
    (tmp_path / "run.yml").write_text("materail: {core: 3}\n")
    assert "did you mean 'material'" in wgmode("-c", "run.yml", status=2).stderr


def test_a_mesh_may_be_named_nearly_as_a_subcommand(solve, data, tmp_path):
    (tmp_path / "shown").symlink_to(data / "strip_named.msh")
    assert solve("shown", "-n", 1).modes


def test_the_man_page_renders_cleanly_and_has_every_option(program, helps):
    command = ["groff", "-man", "-ww", "-Tutf8", "-P-cbou", program.parent / "wgmode.1"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    assert done.stderr == ""
    assert max(map(len, done.stdout.splitlines())) <= 80
    for name, text in helps.items():
        section = done.stdout.split(f"\n   {name}\n" if name else "\nOPTIONS\n")[1]
        assert options_in(text) <= set(re.findall(r"--[a-z-]+", section.split("\nENVIRONMENT\n")[0]))


@pytest.fixture
def complete(program, tmp_path):
    """What the line completes to. It is split as bash does, where an equals sign is a word."""

    def run(line):
        words = [program, *re.findall(r"=|[^= ]+|(?<= )$", " " + line)]
        script = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _wgmode "$1" "${!#}"; '
        command = ["bash", "-uc", script + 'printf "%s\\n" "${COMPREPLY[@]}"', program.parent / "wgmode.bash", *words]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
        assert done.stderr == ""
        return set(done.stdout.splitlines()) - {""}

    return run


def test_completion_offers_each_commands_own_options(complete, helps):
    assert complete("") == set(helps) - {""}
    for name, text in helps.items():
        assert complete(f"{name} --") == options_in(text)


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("a.geo --wa", {"--walls", "--wavelength"}),
        ("a.geo --walls p", {"pec", "pmc"}),
        ("a.geo --walls=", {"pec", "pmc", "open"}),
        ("a.geo --walls=o", {"open"}),
        ("a.geo --sweep w", {"wavelength="}),
        ("a.geo -w ", set()),
        ("a.geo -m core=SiO", {"SiO2"}),
        ("a.geo --material=core=a", {"air", "a.yml", "away"}),
        ("a.geo --set w=", set()),
        ("a", {"a.geo", "a b.MSH", "away"}),
        ("away/", {"away/c.msh"}),
        ("--json a", {"a.geo", "a b.MSH", "away"}),
        ("-m core=Si a.", {"a.geo"}),
        ("-c a", {"a.yml", "away"}),
        ("show a", {"a.modes.hdf", "away"}),
        ("example s", {"slot", "strip"}),
        ("materials wa", {"water"}),
    ],
)
def test_completion_offers_choices_and_files(complete, tmp_path, line, offered):
    (tmp_path / "away").mkdir()
    for name in "a.geo", "a b.MSH", "a.yml", "a.modes.hdf", "a.txt", "away/c.msh":
        (tmp_path / name).touch()
    assert complete(line) == offered


@pytest.mark.parametrize("job", [["--tol", "1e-2"], ["--sweep", "wavelength=1.5,1.6"]])
@pytest.mark.parametrize(("env", "codes"), [({"TERM": "dumb"}, set()), ({"NO_COLOR": "1"}, {b"K"})])
def test_a_dumb_terminal_gets_plain_lines_and_none_gets_colour(wgmode, data, job, env, codes):
    screen, terminal = pty.openpty()
    wgmode(data / "strip_named.msh", "-n", 1, *job, env=env, stdout=terminal, stderr=terminal)
    os.write(terminal, b"$")
    shown = b""
    while not shown.endswith(b"$"):
        shown += os.read(screen, 4096)
    os.close(terminal)
    os.close(screen)
    assert set(re.findall(rb"\x1b\[?(.)", shown)) == codes
    assert codes or b"\r" not in shown.replace(b"\r\n", b"")
