"""The command line, its errors, and the table, JSON and CSV."""

import csv
import io
import os
import re
import shlex
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest

MODE_KEYS = {
    *("index", "track", "label", "kind", "converged", "neff", "neff_imag", "neff_error", "neff_imag_error"),
    *("window_error", "residual", "loss_db_per_cm", "group_index", "te_fraction", "area_um2", "power_fraction"),
    *("loss_db_per_90_degrees", "pml_fraction"),
    *("dispersion_ps_per_nm_km", "beta2_ps2_per_km", "derivatives", "derivatives_imag"),
}


@pytest.fixture
def strip(data):
    return data / "strip_named.msh"


def assert_refused(run, folder, words):
    assert run.stdout == ""
    assert re.fullmatch(r"wgmode: error: .*\n", run.stderr)
    assert words in run.stderr
    assert not list(folder.glob("*.hdf*"))


def test_version(wgmode, solve, strip):
    assert wgmode("--version").stdout == f"wgmode {solve(strip).json['version']}\n"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--neff-gess 2", "unknown option --neff-gess"),
        ("-x", "unknown option -x"),
        ("-qx", "unknown option -x in -qx"),
        ("--wa=2", "--wavelength or --walls"),
        ("-w", "--wavelength needs a value"),
        ("--json=yes", "--json takes no value"),
        ("-w 1550 nm", "'nm' would be a second input"),
        ("-w 1,55", "decimal comma"),
        ("-g 2,5", "decimal comma"),
        ("-m core=3,476", "decimal comma"),
        ("--mu core=1,5", "decimal comma"),
        ("--frequency 193", "THz"),
        ("--unit inch", "nm, um, mm, cm, m"),
        ("-n 0", "whole number"),
        ("--order 0", "from 1 to 10"),
        ("-m 1.5", "equals sign"),
        ("-m core=", "equals sign"),
        ("-m core=3 -m core=2", "both 3 and 2"),
        ("--pec left --pmc left", "both pec and pmc"),
        ("--field B", "neither E nor H"),
        ("--walls metal", "none of pec, pmc and open"),
        ("--element nedelec", "koshiba"),
        ("--json --csv", "not both"),
        ("-w 1 --frequency 5GHz", "not both"),
        ("-o a.hdf --no-output", "not both"),
        ("-o a.csv", "use --csv > a.csv"),
        ("-o a.PNG", "use --plot a.PNG"),
        ("-o --json", "not a file's name"),
    ],
)
def test_a_wrong_command_line_is_status_2(wgmode, strip, tmp_path, arguments, words):
    assert_refused(wgmode(strip, *arguments.split(), status=2), tmp_path, words)


def test_a_solve_needs_no_subcommand(wgmode, strip, tmp_path):
    assert_refused(wgmode("solve", strip, status=2), tmp_path, f"start with wgmode {strip}")


def test_a_result_in_place_of_a_mesh_points_to_show(wgmode, strip):
    wgmode(strip, "-n1", "-o", "r.hdf")
    assert "wgmode show" in wgmode("r.hdf", status=1).stderr


def test_the_header_gives_the_index_of_a_named_material(wgmode, strip):
    def header(*arguments):
        return wgmode(strip, "-n1", "--no-output", *arguments).stdout

    table = header("-m", "core=Si", "-m", "clad=water")
    assert "Si, so n = 3.47568" in table
    assert re.search(r"water, so n = 1.3181\d*\+9.21\d*e-05i", table)
    assert "uniaxial:2,3, so n = 3,2,2" in header("-m", "core=uniaxial:2,3", "--axis", "core=1,0,0")
    assert "Si, so eps = 12.08" in header("-m", "core=Si", "--mu", "core=1.1")


def test_no_mesh_is_status_2(wgmode, tmp_path):
    assert_refused(wgmode(status=2), tmp_path, "--help")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("missing.msh", "missing.msh"),
        ("strip.msh -m core=3.476", "-m clad="),
        ("strip_named.msh -m cor=3", "'core' (1), 'clad' (2)"),
        ("strip_named.msh -m core=uniaxial:2.2,2.1", "--axis core="),
        ("strip_named.msh -w 1.55e-6", "wavelength"),
        ("strip_named.msh --unit nm", "--unit"),
        ("strip_named.msh --pec wall", "no curve 'wall'"),
        ("strip_named.msh -o no/folder/a.hdf", "no/folder"),
        ("septum.msh -m default=1 --pmc septum", "inside the mesh"),
        ("fibre.msh -m default=1 --pmc left", "no straight left side"),
    ],
)
def test_an_unusable_input_is_status_1(wgmode, data, tmp_path, arguments, words):
    mesh, *options = arguments.split()
    assert_refused(wgmode(data / mesh, *options, status=1), tmp_path, words)


def test_too_few_modes_is_status_3_with_what_was_found(wgmode, rectangle_mesh, tmp_path):
    arguments = rectangle_mesh([0, 1, 2], [0, 1]), "-m", "fill=1.5", "-n", 100
    run = wgmode(*arguments, "--json", status=3)
    assert 0 < len(run.modes) < 100
    assert run.point["error"] in run.stderr
    assert (tmp_path / "rectangle.modes.hdf").is_file()
    assert "Incomplete" in wgmode(*arguments, status=3).stdout


@pytest.mark.parametrize(
    "arguments",
    [
        ["-m", "CORE=n:3.476", "-m", "default=1.444+0j", "--field", "e", "--element", "Complete"],
        ["--material=1=3.476,3.476,3.476", "-m2=1.444", "--mu", "default=1", "--unit", "\u00b5m"],
        ["-m", "core = 3.476", "-m", "clad=1.444", "-w", "1550 NM", "--pec", "left"],
    ],
)
def test_spellings_of_one_problem_give_the_same_modes(solve, data, strip, arguments):
    assert list(solve(data / "strip.msh", "-n2", *arguments).neff) == list(solve(strip, "-n2").neff)


def test_frequency_and_unit_scale_the_problem(solve, strip):
    run = solve(strip, "-n2", "--unit", "mm", "--frequency", f"{299.792458 / 1.55} GHz")
    assert run.point["wavelength_um"] == pytest.approx(1550, rel=1e-14)
    assert run.neff == pytest.approx(solve(strip, "-n2").neff, abs=1e-10)


def test_a_side_is_a_plane_of_symmetry(solve, rectangle_mesh):
    """With a magnetic wall on its left, a metal box 1 wide is half of one that is 2 wide."""
    mesh = rectangle_mesh(np.linspace(0, 1, 9), np.linspace(0, 0.25, 3))
    run = solve(mesh, "-m", "fill=1", "-w", 1, "--walls", "pec", "--pmc", "left", "-n", 1)
    assert run.neff[0] == pytest.approx(np.sqrt(1 - (1 / 4) ** 2), abs=1e-6)


def test_options_may_follow_the_mesh_in_any_environment(wgmode, strip, tmp_path):
    shutil.copy(strip, tmp_path / "-a.msh")
    environment = {"POSIXLY_CORRECT": "1", "LC_ALL": "de_DE.UTF-8"}
    assert wgmode("./-a.msh", "--csv", env=environment).stdout == wgmode("--csv", "--", "-a.msh").stdout


def test_the_file_is_named_after_the_mesh_and_records_the_command(wgmode, strip, tmp_path):
    mesh = tmp_path / "meshes" / "it's v1.2.msh"
    mesh.parent.mkdir()
    shutil.copy(strip, mesh)
    assert "wgmode: saved it's v1.2.modes.hdf\n" in wgmode(mesh, "-w", "1550 nm").stderr
    with h5py.File(tmp_path / "it's v1.2.modes.hdf") as file:
        command = os.fsdecode(file.attrs["command"])
    assert shlex.split(command)[1:] == [str(mesh), "-w", "1550 nm"]


def test_output_options(wgmode, strip, tmp_path):
    wgmode(strip, "--no-output")
    wgmode(strip, "-o", "mine.hdf")
    assert [path.name for path in tmp_path.iterdir()] == ["mine.hdf"]


def test_the_input_is_never_replaced(wgmode, strip, tmp_path):
    shutil.copy(strip, tmp_path / "a.msh")
    assert_refused(wgmode("a.msh", "-o", "./a.msh", status=2), tmp_path, "replace the input")
    assert (tmp_path / "a.msh").read_bytes() == strip.read_bytes()


def test_a_full_standard_output_is_status_1(wgmode, strip):
    with Path("/dev/full").open("w") as full:
        assert "standard output" in wgmode(strip, "--no-output", stdout=full, status=1).stderr


def test_quiet_drops_notes_and_verbose_adds_timings(wgmode, strip):
    arguments = strip, "-n1", "-m", "core=3.476-0.01i"
    assert re.search(r"^wgmode: note: .* gain", wgmode(*arguments).stderr, re.MULTILINE)
    assert wgmode(*arguments, "-q").stderr == ""
    parts = "assembly", "factorisation", "eigensolver", "estimate", "solve"
    times = "^wgmode: time: " + ", ".join(rf"{part} [\d.]+ s" for part in parts) + "$"
    assert re.search(times, wgmode(*arguments, "-v").stderr, re.MULTILINE)


def test_a_warning_reaches_both_streams_even_when_quiet(solve, strip):
    run = solve(strip, "-q", "-n1", "-w", 1550, status=None)
    assert any("1550nm" in warning for warning in run.json["warnings"])
    assert all(f"wgmode: warning: {warning}\n" in run.stderr for warning in run.json["warnings"])


def test_json_has_every_key(solve, strip):
    run = solve(strip, "-n2")
    assert set(run.json) == {"version", "input", "warnings", "points"}
    assert run.json["input"] == str(strip)
    point = {key: value for key, value in run.point.items() if key != "modes"}
    assert point == {
        "parameters": {},
        "wavelength_um": 1.55,
        "triangles": 156,
        "unknowns": 749,
        "interpolated": False,
        "error": None,
    }
    for index, mode in enumerate(run.modes):
        assert set(mode) == MODE_KEYS
        assert (mode["index"], mode["track"]) == (index, index)
        assert mode["converged"] is True
        assert mode["dispersion_ps_per_nm_km"] is None
        assert list(mode["power_fraction"]) == ["core", "clad"]


def test_csv_holds_what_json_does_with_awkward_names(wgmode, solve, rectangle_mesh):
    names = "c\u0153ur, Si", "back\\slash"
    mesh = rectangle_mesh([0, 0.5, 1, 1.5, 2], [0, 0.5, 1], region=lambda x, y: names[int(x > 1)], name='a"b.msh')
    arguments = mesh, "-m", f"{names[0]}=2+0.01i", "-m", "default=1.5", "-n2"
    run = solve(*arguments)
    assert run.json["input"] == str(mesh)
    rows = list(csv.DictReader(io.StringIO(wgmode(*arguments, "--csv").stdout), strict=True))
    assert len(rows) == 2
    for row, mode in zip(rows, run.modes, strict=True):
        values = run.point | mode | {f"power_fraction.{name}": mode["power_fraction"][name] for name in names}
        texts = {key: "" if value is None else str(value) for key, value in values.items()}
        texts |= {"converged": "true", "interpolated": "false"}
        assert row == {key: texts[key] for key, value in values.items() if not isinstance(value, dict | list)}


def test_the_header_states_the_wavelength_and_the_materials(wgmode, strip):
    assert "\nwavelength 1.55 um (193.414 THz), the default" in wgmode(strip).stdout
    table = wgmode(strip, "-w", "1550nm", "-m", "core=eps:12,11,12", "--mu", "clad=1.1").stdout
    assert "default" not in table
    assert re.search(r"^  core +eps = 12,11,12\n  clad +n = 1.444 +mu = 1.1$", table, re.MULTILINE)


def test_the_table_rounds_what_json_holds(wgmode, solve, strip):
    arguments = strip, "-n2", "-m", "core=3.476+0.001i"
    rows = re.findall(r"^ +\d+  .*", wgmode(*arguments).stdout, re.MULTILINE)
    for row, mode in zip(rows, solve(*arguments).modes, strict=True):
        cells = row.split()
        assert cells[:3] == [str(mode["index"]), mode["label"], mode["kind"]]
        assert cells[3] == f"{mode['neff']:.{len(cells[3]) - 2}f}"
        assert float(cells[-6]) in [float(f"{mode['loss_db_per_cm']:.{digits}g}") for digits in (2, 3, 4)]
        assert cells[-2:] == [f"{100 * share:.1f}" for share in mode["power_fraction"].values()]


def test_the_table_shows_the_brightest_of_many_regions(wgmode, rectangle_mesh):
    mesh = rectangle_mesh(np.arange(9) / 4, [0, 0.25], region=lambda x, y: f"r{int(4 * x)}")
    table = wgmode(mesh, "-m", "default=1.5", "--walls", "pec", "-n1").stdout
    assert re.search(r"^mode .* area +r2 +r3 +r4 +r5$", table, re.MULTILINE)
    assert "all 8 regions" in table


@pytest.mark.parametrize(
    ("flags", "lines"),
    [
        ("", ""),
        ("--field H --order 3", "solved for H at order 3\n"),
        ("--element koshiba --walls pmc", "walls: pmc\nsolved for E with the koshiba element\n"),
        ("--tol 1e-3 --order 1", "solved for E from order 1 with a tolerance of 0.001\n"),
        ("--pmc left --walls pec --mirror left", "walls: pmc left, pec elsewhere, mirror left\n"),
    ],
)
def test_the_header_states_what_is_not_the_default(wgmode, strip, flags, lines):
    table = wgmode(strip, "-n1", "-w", 1.55, "-o", "saved.hdf", *flags.split()).stdout
    assert f"THz)\n{lines}  core" in table
    assert ("Replace --element koshiba by --tol" in table) == ("koshiba" in flags)
    assert wgmode("show", "saved.hdf").stdout == table


def test_a_name_that_gmsh_dropped_is_explained(wgmode, rectangle_mesh):
    mesh = rectangle_mesh([0, 1], [0, 1])
    assert "Physical Surface" not in wgmode(mesh, "-m", "core=2", status=1).stderr
    mesh.write_text(re.sub(r"^(\d+ 2 2) 1 ", r"\1 0 ", mesh.read_text(), flags=re.MULTILINE))
    assert "No triangle is in a Physical Surface" in wgmode(mesh, "-m", "fill=2", status=1).stderr
