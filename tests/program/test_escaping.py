"""Users' names stay text, in every format and in messages."""

import csv
import io
import json
import os
import unicodedata
from urllib.parse import unquote
from xml.etree import ElementTree

import h5py
import pytest

STEERING = "\x1b[2J\x07\x7f\x9b\u202e\u2066\u200f\u2028"
NAME = f"+1+1;@a,<script>&\\/%é{STEERING}z"
FILE = f"=f{STEERING}\n" + os.fsdecode(b"\xff\xc3") + '"'


def is_inert(text):
    return not any(c != "\n" and unicodedata.category(c) in ("Cc", "Cf", "Zl") for c in text)


def check(run, form):
    """The fixture has already refused output that is not UTF-8."""
    assert is_inert(run.stdout) and is_inert(run.stderr)
    assert all(line.startswith("wgmode: ") for line in run.stderr.splitlines())
    if form == "--json":
        json.loads(run.stdout)
    if form == "--csv":
        rows = list(csv.reader(io.StringIO(run.stdout)))
        assert len({len(row) for row in rows}) == 1
        for part in (part for row in rows for cell in row for part in cell.split(";")):
            assert part[:1] not in ("=", "+", "@")


@pytest.fixture
def guide(rectangle_mesh, tmp_path):
    mesh = rectangle_mesh([-1, 0, 1], [-1, 0, 0.7], lambda x, y: NAME if x < 0 else ".", lambda x, y: y == -1 and NAME)
    mesh = mesh.rename(tmp_path / f"{FILE}.msh")
    record = {"COMMENTS": f"={NAME}", "REFERENCES": NAME, "DATA": [{"type": "tabulated n", "data": "1 1.5\n1.2 1.6"}]}
    (tmp_path / f"{FILE}.yml").write_text(json.dumps(record))
    return mesh.name, "-m", f"default={FILE}.yml", "--pmc", NAME, "--order", "1", "-n", "1"


@pytest.mark.parametrize("form", ["-v", "--json", "--csv"])
@pytest.mark.parametrize("sweep", [False, True])
def test_every_report(wgmode, guide, form, sweep):
    more = ["--sweep", "wavelength=1.1,1.5", "-j", "1"] if sweep else ["--derivative", f"{NAME}.n"]
    check(wgmode(*guide, *more, "-o", f"{FILE}.hdf", form), form)
    form = form.replace("-v", "-q")
    check(wgmode("show", f"{FILE}.hdf", form), form)
    check(wgmode("overlap", f"{FILE}.hdf", f"{FILE}.hdf", "--point", "0", form), form)
    check(wgmode("export", f"{FILE}.hdf", "--grid", "2x2", "--point", "0"), "--csv")
    check(wgmode("materials", f"{FILE}.yml", form), form)


def test_a_swept_name_is_no_formula(wgmode, rectangle_mesh):
    mesh = rectangle_mesh([-1, 0, 1], [-1, 0, 0.7], lambda x, y: "@SUM(1)")
    run = wgmode(mesh, "--sweep", "@SUM(1).n=1.5,1.6", "-j", "1", "--csv", "--no-output")
    assert run.stdout.startswith("'@SUM(1).n,")


def test_json_and_hdf5_give_the_names_back(wgmode, guide, tmp_path):
    run = wgmode(*guide, "--derivative", f"{NAME}.n", "-o", "a.hdf", "--json")
    assert set(run.modes[0]["power_fraction"]) == {NAME, "."}
    assert wgmode("show", "a.hdf", "--json").modes == run.modes
    with h5py.File(tmp_path / "a.hdf") as file:
        paths = []
        file.visit(paths.append)
        assert is_inert("".join(paths))
        assert {unquote(key) for key in file["modes/power_fraction"]} == {NAME, "."}


def test_a_picture_holds_no_markup_from_a_name(wgmode, guide, tmp_path):
    wgmode(*guide, "--sweep", "wavelength=1.1,1.2", "-j", "1", "-o", "a.hdf")
    for words in ["--quantity", f"power_fraction.{NAME}"], ["--point", "0", "--mesh", "--dpi", "36"]:
        check(wgmode("plot", "a.hdf", *words, "-o", "a.svg"), "")
        assert not any("script" in element.tag for element in ElementTree.parse(tmp_path / "a.svg").iter())


@pytest.mark.parametrize(
    "words", ["", "-m", "--pec", "--set", "--sweep", "--derivative", "-w", "-c", "--plot", "--field", "--{}"]
)
def test_messages(wgmode, guide, words):
    run = wgmode(*guide, *words.format(FILE).split(" ")[: bool(words)], FILE, "--no-output", status=None)
    assert run.status in (1, 2)
    check(run, "")


@pytest.mark.parametrize("command", ["show", "merge", "materials", "example", "overlap", "plot", "export"])
def test_messages_of_the_subcommands(wgmode, command):
    more = {"overlap": ["b"], "merge": ["-o", "a.hdf"], "plot": ["-o", "a.png"], "export": ["--grid", "2x2"]}
    run = wgmode(command, FILE, *more.get(command, []), status=None)
    assert "=f?[2J" in run.stderr
    check(run, "")
