""".geo files: parameters, true curves, Gmsh's errors, and the templates."""

import os
import re
import shlex
import subprocess

import numpy as np
import pytest
from scipy.special import jnp_zeros

BOX = """SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, w, 0.5};
Physical Surface("1.5") = {1};
Mesh.MeshSizeMax = 0.3;
"""
PRECISE = "-n", 1, "--order", 6, "--walls", "pec"


def box_neff(width):
    return np.sqrt(2.25 - (1.55 / 2 / width) ** 2)


@pytest.fixture
def geo(tmp_path):
    def write(text, name="shape.geo"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.mark.parametrize(
    "declaration",
    [
        "DefineConstant[ w = 1 ];",
        'DefineConstant[ s = "w = 3;", u = Max(1, 2), w = {1, Min 0, Name "Shape/Width"} ]; // w = 2;',
        "/* w = 2;\n */ If (!Exists(w))\n w = 1;\nEndIf",
        'w = DefineNumber[1, Name "Shape/Width"];',
        'Include "common.geo";',
        "DefineConstant[ w = 1 ];\nw = 2*w;\nw /= 2;",
        "DefineConstant[ w = 1 ];\r\nIf (w > 5) w = 5; EndIf\r",
    ],
)
def test_set_reaches_each_form_of_parameter(solve, geo, declaration):
    geo("DefineConstant[ w = 1 ];\n", "it's a folder/common.geo")
    path = geo(f"{declaration}\n{BOX}", "it's a folder/shape.geo")
    assert solve(path, "--set", "w=1.25", *PRECISE).neff == pytest.approx(box_neff(1.25), abs=1e-10)


def test_defaults_and_the_unit(solve, geo):
    path = geo(f"DefineConstant[ w = 1 ];\nMesh.ScalingFactor = 0.5;\nMesh.ElementOrder = 2;\n{BOX}")
    assert solve(path, "--unit", "4um", *PRECISE).neff == pytest.approx(box_neff(2), abs=1e-10)


@pytest.mark.parametrize(
    ("head", "setting", "words"),
    [
        ("DefineConstant[ w = 1, lc = 2 ]; far = 3;", "width=1", "no parameter 'width'; its parameters are w, lc\n"),
        ("w = 1;", "W=1", "DefineConstant[ NAME = VALUE ]; in place of a plain assignment, as it has for w"),
        ("// A box\n\nw = 1;", "w=2", "shape.geo, line 3 assigns w plainly"),
        ("DefineConstant[ w = 1 ];\nw = 1;", "w=2", "line 2 assigns w plainly"),
        ("DefineConstant[ w = 1 ];\nIf (w > 5)\n w = 5;\nEndIf", "w=6", "line 3 changes w from 6 to 5"),
        ("DefineConstant[ w = 1 ];", "w=0", "with w=0: "),
        ("DefineConstant[ w = 1 ];\nPoint(9) = {1, 2;", "w=1", "shape.geo', line 2"),
        ("DefineConstant[ w = 1 ];\n\nx = height;", "w=1", "line 3: Unknown variable 'height'"),
        ('DefineConstant[ w = 1 ];\nInclude "missing.geo";', "w=1", "missing.geo"),
        ("DefineConstant[ w = 1 ];\nGeneral.Verbosity = 0;\nx = height;", "w=1", "height"),
        ("DefineConstant[ w = 1 ];\nExit;", "w=1", "remove any Exit"),
        ("DefineConstant[ w = 1 ];\nAbort;", "w=1", "draws no surface"),
    ],
)
def test_an_unusable_file_or_name_is_status_1(wgmode, geo, head, setting, words):
    run = wgmode(geo(f"{head}\n{BOX}"), "--set", setting, status=1)
    assert words in run.stderr
    assert run.stdout == ""


def test_files_that_have_no_parameters(wgmode, data, tmp_path):
    (tmp_path / "folder.geo").mkdir()
    os.mkfifo(tmp_path / "pipe.geo")
    for name in "missing.geo", "folder.geo", "pipe.geo":
        assert f"cannot read the geometry {name}" in wgmode(name, status=1).stderr
    assert ".geo file" in wgmode(data / "strip_named.msh", "--set", "w=1", status=1).stderr


@pytest.mark.parametrize(
    "setting", ['w=1; Printf("x") > "ran"', 'Printf("x") > "ran"; w=1', "w=2*Pi", "w=nan", "w", "=1"]
)
def test_a_setting_is_never_code(wgmode, geo, tmp_path, setting):
    wgmode(geo(f"DefineConstant[ w = 1 ];\n{BOX}"), "--set", setting, status=2)
    assert not (tmp_path / "ran").exists()


def test_a_script_cannot_spoil_the_output_and_its_warnings_arrive(solve, geo):
    run = solve(geo(f'w = 1;\nGeneral.Terminal = 1;\nPrintf("hello");\n{BOX}Disk(2) = {{5, 0, 0, 1}};\n'), *PRECISE)
    assert run.neff == pytest.approx(box_neff(1), abs=1e-10)
    assert "surface 2 is in no Physical Surface" in run.json["warnings"][0]


def test_gmsh_is_loaded_only_for_a_geo_file(solve, data):
    assert "libgmsh" not in solve(data / "strip_named.msh", env={"LD_DEBUG": "files"}).stderr
    assert "libgmsh" in solve(data / "corner.geo", "-m", "default=1", env={"LD_DEBUG": "files"}).stderr


def test_the_mesh_is_that_of_gmsh(solve, data, tmp_path):
    subprocess.run(["gmsh", "-2", "-v", "0", data / "corner.geo", "-o", tmp_path / "corner.msh"], check=True)
    options = "-m", "square=2", "-m", "rest=1", "--pmc", "south", "-n", 2
    assert solve(data / "corner.geo", *options).neff == pytest.approx(solve("corner.msh", *options).neff, abs=1e-11)


def test_a_merged_mesh_keeps_its_curves(solve, geo, data):
    options = "-m", "core=1.4504", "-m", "clad=1.4447", "-n", 1
    merged = solve(geo(f'Merge "{data / "fibre_order2.msh"}";\n'), *options)
    assert merged.neff == pytest.approx(solve(data / "fibre_order2.msh", *options).neff, abs=1e-11)


CORNERS = """Point(5) = {0, 0, 0, 2};
For k In {1:4}
  Point(k) = {Cos(k*Pi/2), Sin(k*Pi/2), 0, 2};
EndFor
"""
PIPES = {
    "disk": 'SetFactory("OpenCASCADE");\nDisk(1) = {3, -2, 0, 1};\nMesh.MeshSizeMax = 0.8;\n',
    "reversed disk": 'SetFactory("OpenCASCADE");\nDisk(1) = {0, 0, 0, 1};\nReverseMesh Curve{1};\n'
    "Mesh.MeshSizeMax = 0.8;\n",
    "arcs": CORNERS + "For k In {1:4}\n Circle(k) = {k, 5, k%4 + 1};\nEndFor\n"
    "Curve Loop(1) = {1:4};\nPlane Surface(1) = {1};\n",
    "rational spline": 'SetFactory("OpenCASCADE");\nDisk(1) = {0, 0, 0, 2, 1};\n'
    "Dilate {{0, 0, 0}, {0.5, 1, 1}} { Surface{1}; }\nMesh.MeshSizeMax = 0.4;\n",
}


@pytest.mark.parametrize("name", PIPES)
def test_a_round_pipe_is_round_however_it_is_drawn(solve, geo, name):
    run = solve(geo(PIPES[name]), "-m", "default=1", "-n", 1, "--walls", "pec", "--order", 8)
    exact = np.sqrt(1 - (jnp_zeros(1, 1)[0] * 1.55 / 2 / np.pi) ** 2)
    assert run.neff == pytest.approx(exact, abs=1e-6 if "spline" in name else 1e-10)


def test_a_spline_does_not_depend_on_its_mesh(solve, geo):
    path = geo(
        CORNERS + "DefineConstant[ n = 9 ];\nBezier(1) = {1, 2, 3};\nLine(2) = {3, 4};\nLine(3) = {4, 1};\n"
        "Transfinite Curve{1:3} = n;\nCurve Loop(1) = {1:3};\nPlane Surface(1) = {1};\n"
    )
    options = path, "-m", "default=1", "-n", 1, "--walls", "pec"
    coarse, fine = (solve(*options, "--set", f"n={n}", "--tol", 1e-9).neff for n in (3, 6))
    assert coarse == pytest.approx(fine, abs=2e-9)
    assert abs(solve(*options, "--set", "n=3", "--no-curves").neff - fine) > 1e-3


def test_a_kink_inside_a_curve_is_reported(solve, geo):
    path = geo(
        'SetFactory("OpenCASCADE");\n' + CORNERS + "Nurbs(1) = {1, 2, 3} Knots {0, 0, 0.4, 1, 1} Order 1;\n"
        "Line(2) = {3, 4};\nLine(3) = {4, 1};\nCurve Loop(1) = {1:3};\nPlane Surface(1) = {1};\n"
        "Transfinite Curve{1} = 4;\n"
    )
    assert "curve 1 is followed to about" in solve(path, "-m", "default=1", "--walls", "pec").json["warnings"][0]


# Computed with --tol 1e-5, and the anti-resonant fibre with --order 4.
TEMPLATES = {
    "strip": 2.445045,
    "rib": 2.589217,
    "slot": 1.733616,
    "coupler": 2.456447,
    "lithium_niobate": 1.88995,
    "fibre": 1.446231,
    "holey_fibre": 1.434561,
    "antiresonant_fibre": 0.999334,
    "plasmonic_slot": 1.731615,
}


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_template_runs_by_the_command_in_its_head(solve, source, name):
    folder = source / "meshes"
    command = shlex.split((folder / f"{name}.geo").read_text(encoding="utf-8").splitlines()[1])
    assert command[:3] == ["//", "wgmode", f"{name}.geo"]
    run = solve(*command[2:], "--order", 2, cwd=folder)
    mode = run.modes[0]
    assert abs(mode["neff"] - TEMPLATES[name]) < mode["neff_error"] + 1e-5 < 0.05
    assert mode["kind"] == ("leaky" if "open" in command else "guided")
    assert run.json["warnings"] == []


@pytest.mark.parametrize(
    ("name", "setting", "words"),
    [
        ("rib", "slab=0.3", "slab"),
        ("holey_fibre", "d=4", "pitch"),
        ("antiresonant_fibre", "tubes=8", "touch"),
        ("strip", "w=500", "not nm"),
        ("slot", "gap=100", "not nm"),
    ],
)
def test_a_template_refuses_an_impossible_shape(wgmode, source, name, setting, words):
    assert words in wgmode(source / "meshes" / f"{name}.geo", "--set", setting, status=1).stderr.split(": ", 3)[3]


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_template_names_a_parameter_that_is_not_positive(wgmode, source, name):
    """Every parameter has a guard. Since each run starts Gmsh, only the first is tried."""
    path = source / "meshes" / f"{name}.geo"
    head, body = path.read_text(encoding="utf-8").split("];", 1)
    parameters = re.findall(r"^  (\w+) = ", head, re.MULTILINE)
    assert set(parameters) <= set(re.findall(r"(\w+) <=? ", body))
    assert f"{parameters[0]} must be positive" in wgmode(path, "--set", f"{parameters[0]}=-1", status=1).stderr
