"""Meshes as Gmsh and other programs really write them: the result of a clean one, or a message that names the cause."""

import re
import struct
import subprocess

import numpy as np
import pytest

SHAPES = """SetFactory("OpenCASCADE");
Rectangle(1) = {-1, -1, 0, 2, 2};
Rectangle(2) = {-0.25, -0.11, 0, 0.5, 0.22};
"""
STRIP = f"""{SHAPES}BooleanFragments{{ Surface{{:}}; Delete; }}{{}}
MeshSize{{ PointsOf{{ Surface{{3}}; }} }} = 0.7;
MeshSize{{ PointsOf{{ Surface{{2}}; }} }} = 0.15;
"""
GROUPS = 'Physical Surface("core") = {2}; Physical Surface("clad") = {3};\n'
MATERIALS = "-m", "core=3.48", "-m", "clad=1.444", "-n", 1
PERIODIC = """left() = Curve In BoundingBox{-2, -2, -1, -0.9, 2, 1};
right() = Curve In BoundingBox{0.9, -2, -1, 2, 2, 1};
Periodic Curve{right(0)} = {left(0)} Translate{2, 0, 0};
"""
V2, V4 = "Mesh.MshFileVersion = 2.2;", "Mesh.MshFileVersion = 4.1;"
# For each way of saving: what comes before meshing, and what after.
WAYS = {
    "binary": ("", "Mesh.Binary = 1;"),
    "parametric": ("", "Mesh.SaveParametric = 1;"),
    "partitioned": ("", "Mesh.PartitionCreateGhostCells = 1; PartitionMesh 3;"),
    "periodic": (PERIODIC, "Mesh.Binary = 1;"),
    "two_groups": ('Physical Surface("all") = {2, 3};', ""),
    "reversed": ("ReverseMesh Surface{2};", ""),
    "reversed_order_2": ("ReverseMesh Surface{3};", "SetOrder 2;"),
    "unused_node": ('Point(99) = {0.1, 0, 0}; Physical Point("centre") = {99};', ""),
    "late_numbers": ("Mesh.FirstNodeTag = 1000; Mesh.FirstElementTag = 5000;", ""),
    "raised": ("Translate{0, 0, 7}{ Surface{:}; } MeshSize{:} = 0.7; MeshSize{ PointsOf{ Surface{2}; } } = 0.15;", ""),
    "all_elements": ("", "Mesh.SaveAll = 1;"),
    "quadrangles": ("Recombine Surface{:};", ""),
    "clean": ("", ""),
}
FAULTS = {
    "overlapping": f'{SHAPES}Physical Surface("core") = {{2}}; Physical Surface("clad") = {{1}};',
    "abutting": f"{SHAPES}Translate{{1.25, 0, 0}}{{ Surface{{2}}; }}",
    "xz": f"{STRIP}Rotate{{{{1, 0, 0}}, {{0, 0, 0}}, Pi/2}}{{ Surface{{:}}; }}",
    "yz": f"{STRIP}Rotate{{{{0, 1, 0}}, {{0, 0, 0}}, Pi/2}}{{ Surface{{:}}; }}",
    "volume": 'SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; MeshSize{:} = 1;',
    "no_groups": STRIP,
    "no_core": f'{STRIP}Physical Surface("clad") = {{3}};',
    "conductor": f'{STRIP}Physical Surface("clad") = {{3}}; Physical Curve("wire") = Boundary{{ Surface{{2}}; }};',
    "ungrouped_core": f'{STRIP}Physical Surface("clad") = {{3}}; Mesh.SaveAll = 1;',
}


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """The folder of NAME.2.msh and NAME.4.msh, all from one run of Gmsh."""
    folder = tmp_path_factory.mktemp("saved")
    jobs = {name: (STRIP + GROUPS + before, after) for name, (before, after) in WAYS.items()}
    jobs |= {name: (text, "Mesh 3;" * (name == "volume")) for name, text in FAULTS.items()}
    script = "".join(
        "NewModel; Mesh.Binary = 0; Mesh.SaveParametric = 0; Mesh.SaveAll = 0; Mesh.FirstNodeTag = 1;\n"
        f'Mesh.FirstElementTag = 1;\n{before}\nMesh 2; {after}\n{V2} Save "{name}.2.msh"; {V4} Save "{name}.4.msh";\n'
        for name, (before, after) in jobs.items()
    )
    (folder / "all.geo").write_text(script + 'Mesh.MshFileVersion = 4.0; Save "old.4.msh";\n')
    subprocess.run(["gmsh", "all.geo", "-parse_and_exit"], cwd=folder, check=True, capture_output=True)
    return folder


@pytest.fixture
def clean(solve, saved):
    return solve(saved / "clean.4.msh", *MATERIALS).neff


@pytest.mark.parametrize("way", WAYS)
def test_a_way_of_saving_changes_nothing(solve, saved, clean, way):
    for version in (4,) if way == "all_elements" else (2, 4):  # MSH 2.2 then has no groups
        run = solve(saved / f"{way}.{version}.msh", *MATERIALS)
        remeshed = way in ("quadrangles", "periodic", "raised")
        assert run.neff == pytest.approx(clean, abs=2 * run.modes[0]["neff_error"] if remeshed else 1e-10)
        assert run.stderr == ""


def section(text, name):
    return re.search(rb"\$%b\n.*?\$End%b\n" % (name, name), text, re.DOTALL)[0]


def with_view(text):
    values = struct.pack("=id", 1, 0.5)
    return text + b'$NodeData\n1\n"$Nodes"\n1\n0\n3\n0\n1\n1\n' + values + b"\n$EndNodeData\n"


EDITS = {
    "Windows": ("clean.4", lambda text: b"\xef\xbb\xbf" + text.replace(b"\n", b"\r\n")),
    "carriage returns": ("clean.2", lambda text: text.replace(b"\n", b"\r")),
    "no final newline": ("clean.4", lambda text: text.rstrip()),
    "unknown section": ("clean.4", lambda text: text.replace(b"$Nodes", b"$Notes\n1 x\n$EndNotes\n$Nodes")),
    "binary view": ("binary.4", with_view),
    "entities last": ("clean.4", lambda text: text.replace(part := section(text, b"Entities"), b"") + part),
    "names last": ("clean.2", lambda text: text.replace(part := section(text, b"PhysicalNames"), b"") + part),
    "names of 2.0": ("clean.2", lambda text: re.sub(rb'\n2 (\d ")', rb"\n\1", text.replace(b"2.2 0 8", b"2 0 8"))),
}


@pytest.mark.parametrize("name", EDITS)
def test_a_form_of_the_file_changes_nothing(solve, saved, clean, tmp_path, name):
    original, edit = EDITS[name]
    (tmp_path / "edited.msh").write_bytes(edit((saved / f"{original}.msh").read_bytes()))
    assert solve("edited.msh", *MATERIALS).neff == pytest.approx(clean, abs=1e-10)


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_name_with_spaces_and_accents(solve, saved, clean, tmp_path, encoding):
    text = (saved / "clean.4.msh").read_text().replace("core", "cœur dopé")
    (tmp_path / "named.msh").write_text(text, encoding=encoding)
    assert solve("named.msh", "-m", "cœur dopé=3.48", *MATERIALS[2:]).neff == pytest.approx(clean, abs=1e-10)


@pytest.mark.parametrize(
    ("name", "flags", "pattern"),
    [
        ("overlapping.2", "", r"\(core\).*\(clad\) overlap at \(.*BooleanFragments"),
        ("abutting.4", "", r"hanging node at \(1, .*BooleanFragments"),
        ("xz.4", "", r"xz plane.*Rotate \{\{1, 0, 0\}"),
        ("yz.2", "", r"yz plane.*Rotate \{\{0, 1, 0\}"),
        ("volume.2", "", r"line \d+: this is a 3D volume mesh"),
        ("volume.4", "", r"line \d+: this is a 3D volume mesh"),
        ("old.4", "", "MSH 4.0 .*-format msh41"),
        ("no_groups.4", "", "default=INDEX .*Physical Surface"),
        ("ungrouped_core.4", "-m clad=1.444", "no material for surface 2"),
        ("two_groups.2", "-m core=3.48 -m all=1.444", "'core' and 'all' share triangles"),
        ("two_groups.4", "-m core=3.48 -m all=1.444", "'core' and 'all' share triangles"),
    ],
)
def test_a_fault_is_named(wgmode, saved, name, flags, pattern):
    assert re.search(pattern, wgmode(saved / f"{name}.msh", *flags.split(), status=1).stderr)


def test_a_mesh_without_groups_takes_materials_by_surface(solve, saved, clean):
    run = solve(saved / "no_groups.2.msh", "-m", "2=3.48", "-m", "default=1.444", "-n", 1)
    assert run.neff == pytest.approx(clean, abs=1e-10)


def test_a_forgotten_surface_is_pointed_out(solve, saved):
    assert "surface 2 is drawn but not saved" in solve(saved / "no_core.4.msh", *MATERIALS[2:]).stderr
    assert re.search(r"a hole at \(-?0.25, -?0.11\)", solve(saved / "no_core.2.msh", *MATERIALS[2:]).stderr)
    assert "hole" not in solve(saved / "conductor.2.msh", *MATERIALS[2:]).stderr


@pytest.mark.parametrize(
    ("edit", "pattern"),
    [
        (lambda text: text[: len(text) // 2], r"line \d+: .*truncated"),
        (lambda text: re.sub(rb"\$Nodes\n\d+", b"$Nodes\n190000000", text), "too soon for the 190000000 nodes"),
        (lambda text: text.replace(b"core", b"c" * 4097), "name of group 1 exceeds the limit of 4096 bytes"),
        (lambda text: text.decode().encode("utf-16"), "UTF-16"),
        (lambda text: b'(1 "meshio 5")\n(2 3)\n', "ANSYS.*gmsh22"),
    ],
)
def test_an_unusable_file_is_named(wgmode, saved, tmp_path, edit, pattern):
    (tmp_path / "edited.msh").write_bytes(edit((saved / "clean.2.msh").read_bytes()))
    assert re.search(pattern, wgmode("edited.msh", *MATERIALS, status=1).stderr)


@pytest.mark.parametrize("name", ["script.msh", "script.geo.msh", "script"])
def test_only_a_geo_file_is_run(wgmode, saved, tmp_path, name):
    command = 'Printf("ran") > "ran";\n'
    (tmp_path / name).write_text(command + STRIP + GROUPS)
    assert "not a Gmsh mesh" in wgmode(name, *MATERIALS, status=1).stderr
    (tmp_path / name).write_bytes((saved / "clean.4.msh").read_bytes())
    (tmp_path / f"{name}.opt").write_text(command)  # which Gmsh would run
    wgmode(name, *MATERIALS)
    assert not (tmp_path / "ran").exists()


def test_each_cell_may_be_a_region(solve, rectangle_mesh):
    lines = np.linspace(0, 1, 41)
    options = "-m", "default=1.5", "-n", 1, "--order", 1
    whole = solve(rectangle_mesh(lines, lines / 2), *options)
    cells = solve(rectangle_mesh(lines, lines / 2, lambda x, y: f"cell {x} {y}"), *options)
    assert len(cells.modes[0]["power_fraction"]) == 1600
    assert cells.neff == pytest.approx(whole.neff, abs=1e-10)


# ---- Scale ----


@pytest.mark.parametrize(
    ("flags", "status", "words"),
    [
        ("--unit 1e-6um", 1, "--unit m"),
        ("-w 1.55e-6", 1, "1.55e-6m"),
        ("--unit 1000um", 0, "--unit nm"),
        ("--unit 500um", 0, "--unit nm"),  # a window of 1000 nm, which is under 1000 wavelengths
        ("-w 1550", 0, "write 1.55 or 1550nm"),
        ("--unit 60um -w 1550", 0, "write 1.55 or 1550nm"),  # as wide as a fibre
    ],
)
def test_a_slip_of_scale_is_caught(solve, saved, flags, status, words):
    assert words in solve(saved / "clean.4.msh", *MATERIALS, *flags.split(), status=status).stderr


def test_microwave_guides_are_no_slips(solve, rectangle_mesh):
    options = "-m", "fill=1", "--unit", "mm", "--walls", "pec", "-n", 1
    xs, ys = np.linspace(0, 22.86, 6), np.linspace(0, 10.16, 6)
    pipe = solve(rectangle_mesh(xs, ys), *options, "-w", "30mm", "--order", 4)
    assert pipe.neff == pytest.approx(np.sqrt(1 - (15 / 22.86) ** 2), abs=1e-8)
    assert "a bare wavelength is in um" in solve("rectangle.msh", *options, "-w", 30).stderr
    # A ridge lets a pipe guide at a third of a wavelength, and a second conductor at any size.
    ridged = rectangle_mesh(xs, [0, 0.5, 1, 5, 10], lambda x, y: None if 9 < x < 14 and y > 0.5 else "fill")
    ridge = solve(ridged, *options, "-w", "70mm")
    assert ridge.neff.real > 0.5
    coaxial = rectangle_mesh(xs, ys, lambda x, y: None if 9 < x < 14 and 4 < y < 6 else "fill")
    line = solve(coaxial, *options, "-w", "30m")
    assert line.neff == pytest.approx(1, abs=1e-6)
    assert not any("--unit" in run.stderr for run in (pipe, ridge, line))


def test_a_mesh_far_too_coarse_gets_a_warning(solve, rectangle_mesh):
    mesh = rectangle_mesh([-2, -0.25, 0.25, 2], [-2, -0.11, 0.11, 2], lambda x, y: "clad" if x or y else "core")
    assert "far too coarse" in solve(mesh, *MATERIALS).stderr


def test_a_fibre_in_blue_light_is_no_slip(solve, data):
    run = solve(data / "fibre.msh", "-m", "core=1.4704", "-m", "clad=1.47", "-w", 0.4, "-n", 1, "--order", 1)
    assert "--unit" not in run.stderr


# ---- Scripts ----


def test_the_last_line_of_a_script_needs_no_end(solve, clean, tmp_path):
    folder = tmp_path / """it's "here" """
    folder.mkdir()
    (folder / "shapes.geo").write_text(STRIP.rstrip())
    (folder / "strip.geo").write_text('Include "shapes.geo";\n' + GROUPS.rstrip())
    assert solve(f"{folder.name}/strip.geo", *MATERIALS).neff == pytest.approx(clean, abs=1e-10)
    (folder / "line.geo").write_text((STRIP + GROUPS).replace("\n", " "))
    assert solve(folder / "line.geo", *MATERIALS).neff == pytest.approx(clean, abs=1e-10)


@pytest.mark.parametrize(
    ("content", "pattern"),
    [
        (STRIP.encode("utf-16"), "UTF-16.*save it as UTF-8"),
        (f"// A strip\n{STRIP}".replace("\n", "\r").encode(), "carriage return"),
        (f"\nx = height;\n{STRIP}// end".encode(), "strip.geo', line 2: Unknown variable"),
        (f"{STRIP}x = 1; y = height;".encode(), "last line: Unknown variable 'height'"),
        (f"{STRIP}If (0)\nx = 1;\nEndIf".encode(), "end the last line with a newline"),
    ],
    ids=["UTF-16", "carriage returns", "early fault", "fault in the last line", "skip to the very end"],
)
def test_an_unusable_script_is_named(wgmode, tmp_path, content, pattern):
    (tmp_path / "strip.geo").write_bytes(content)
    said = wgmode("strip.geo", status=1).stderr
    assert re.search(pattern, said)
    assert "/proc/" not in said


def test_a_sweep_compares_the_files_that_a_script_includes(wgmode, tmp_path):
    (tmp_path / "strip.geo").write_text(f'{STRIP}Include "outer.geo";\n')
    (tmp_path / "outer.geo").write_text('Include "groups.geo";\n')
    (tmp_path / "groups.geo").write_text(GROUPS)
    sweep = "strip.geo", *MATERIALS, "--sweep", "wavelength=1.5,1.6", "-j", 1
    wgmode(*sweep, "--shard", "1/2")
    assert "1 of 1" in wgmode(*sweep, "--shard", "1/2", "--resume").stderr
    (tmp_path / "groups.geo").write_text(GROUPS + "Mesh.ScalingFactor = 2;\n")
    assert "not from this sweep" in wgmode(*sweep, "--shard", "1/2", "--resume", status=1).stderr
    wgmode(*sweep, "--shard", "2/2")
    assert "sweep" in wgmode("merge", "strip.1of2.modes.hdf", "strip.2of2.modes.hdf", "-o", "all.hdf", status=1).stderr
