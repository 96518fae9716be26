"""wgmode example."""

import csv
import resource
import shlex
import subprocess

import pytest


def test_each_template_is_written_as_it_is_in_the_source(wgmode, program, source, tmp_path):
    """test_geo.py solves each of them with the command in its second line."""
    examples = wgmode("example", "--json").json["examples"]
    assert examples == list(csv.DictReader(wgmode("example", "--csv").stdout.splitlines()))
    assert {example["name"] for example in examples} == {path.stem for path in source.glob("meshes/*.geo")} - {"smf28"}
    table = wgmode("example").stdout
    assert max(map(len, table.splitlines())) <= 80
    assert not list(tmp_path.iterdir())
    for example in examples:
        assert f"{example['name']} " in table
        printed = shlex.split(wgmode("example", example["name"]).stdout)
        text = (tmp_path / example["file"]).read_text()
        assert text == (source / "meshes" / example["file"]).read_text()
        assert printed == [str(program), *text.splitlines()[1].split()[2:]]
        assert example["command"].split() == ["wgmode", *printed[1:]]


def test_the_printed_command_solves_the_strip(wgmode, tmp_path):
    command = wgmode("example", "strip").stdout
    assert shlex.split(command)[1:] == ["strip.geo"]
    done = subprocess.run(command, shell=True, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "TE0    guided  2.4" in done.stdout


def test_a_changed_file_is_kept(wgmode, tmp_path):
    first = wgmode("example", "rib")
    assert wgmode("example", "RIB.geo").stdout == first.stdout
    file = tmp_path / "rib.geo"
    template = file.read_text()
    for text in template + "// mine\n", template[:-1], template.replace("0.5", "0.6"), "":
        file.write_text(text)
        run = wgmode("example", "rib", status=1)
        assert ("it is kept" in run.stderr, run.stdout, file.read_text()) == (True, "", text)


@pytest.mark.parametrize("make", [lambda path: path.mkdir(), lambda path: path.symlink_to("elsewhere")])
def test_nothing_else_of_that_name_is_written_through(wgmode, tmp_path, make):
    make(tmp_path / "rib.geo")
    wgmode("example", "rib", status=1)
    assert [path.name for path in tmp_path.iterdir()] == ["rib.geo"]


def test_a_failed_write_leaves_no_part(wgmode, tmp_path):
    run = wgmode("example", "rib", status=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)))
    assert "cannot write rib.geo" in run.stderr
    assert not list(tmp_path.iterdir())
