"""wgmode export: against exact fields, by the power that it carries, and on damaged files."""

import io
import resource
import shutil
import subprocess

import h5py
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import brentq
from scipy.special import j0, j1, jnp_zeros

Z0 = 376.730313412
K0 = 2 * np.pi / 1.55
COMPONENTS = "Ex", "Ey", "Ez", "Hx", "Hy", "Hz"


@pytest.fixture
def export(wgmode, tmp_path):
    def run(*arguments):
        wgmode("export", *arguments, "-o", "fields.h5")
        with h5py.File(tmp_path / "fields.h5") as file:
            return {name: item[()] for name, item in file.items()}

    return run


@pytest.fixture(scope="module")
def rich(program, data, tmp_path_factory):
    """A small result that has every optional dataset."""
    folder = tmp_path_factory.mktemp("rich")
    (folder / "n.csv").write_text("0,0,2\n0,1,2.1\n1,0,2\n1,1,2.5\n")
    materials = "-mfill=map:n.csv", "-mair=uniaxial:1.2+0.1*x,1.1", "--axis=air=1,0,1"
    walls = "--pmc=left", "--mirror=left", "--walls=pec"
    subprocess.run([program, data / "halffilled.msh", *materials, *walls, "-n2", "-orich.hdf"], cwd=folder, check=True)
    (folder / "n.csv").unlink()
    return folder / "rich.hdf"


def assert_fields(found, exact, tolerance):
    """Up to one phase: the amplitude is that of 1 W."""
    got = np.array([found[name][0] * (Z0 if name[0] == "H" else 1) for name in COMPONENTS])
    wanted = np.array([exact.get(name, 0) * (Z0 if name[0] == "H" else 1) + 0 * got[0] for name in COMPONENTS])
    phase = np.vdot(wanted, got)
    assert_allclose(got, wanted * phase / abs(phase), atol=tolerance * abs(wanted).max(), rtol=0)


def power(found):
    flux = 0.5 * (found["Ex"] * found["Hy"].conj() - found["Ey"] * found["Hx"].conj()).real
    return flux.sum(axis=(1, 2)) * np.diff(found["x"])[0] * np.diff(found["y"])[0] * 1e-12


@pytest.mark.parametrize("part", ["whole", "field H", "quarter"])
def test_a_metal_box_has_its_exact_fields(wgmode, export, rectangle_mesh, part):
    a, b, n = 1, 0.4, 1.5
    low = 0 if part == "quarter" else -1
    mesh = rectangle_mesh(np.linspace(low, 1, 4) * a / 2, np.linspace(low, 1, 3) * b / 2)
    extra = {"field H": ["--field=H"], "quarter": ["--pmc=left", "--mirror=left", "--mirror=bottom"]}.get(part, [])
    wgmode(mesh, f"-mfill={n}", "--walls=pec", "--order=8", "-n1", *extra, "-o", "box.hdf")
    neff = np.sqrt(n**2 - (np.pi / a / K0) ** 2)
    peak = np.sqrt(4 * Z0 / (neff * a * b * 1e-12))
    grid, line = export("box.hdf", "--grid=23x7"), export("box.hdf", "--line=0.47,-0.2:-0.31,130nm", "--samples=37")
    assert_allclose(grid["x"], np.linspace(-a / 2, a / 2, 23), atol=1e-15)
    assert_allclose(line["y"], np.linspace(-0.2, 0.13, 37), atol=1e-15)
    assert_allclose(line["distance"], np.hypot(line["x"] - 0.47, line["y"] + 0.2), atol=1e-15)
    assert_allclose([grid["neff"][0], grid["wavelength_um"]], [neff, 1.55], rtol=1e-10)
    for found, x in (grid, grid["x"][:, None]), (line, line["x"]):
        Ey, slope = peak * np.cos(np.pi * x / a), -peak * np.pi / a * np.sin(np.pi * x / a)
        assert_fields(found, {"Ey": Ey, "Hx": -neff * Ey / Z0, "Hz": slope / (1j * K0 * Z0)}, 1e-7)
        assert_allclose(found["index"], n)


def test_a_slab_repeats_beyond_periodic_sides_and_ends_at_open_walls(wgmode, export, rectangle_mesh):
    half, period = 0.25, 0.2
    mesh = rectangle_mesh([0, period], np.arange(-4, 5) * half, lambda x, y: "film" if abs(y) < half else "clad")
    wgmode(mesh, "-mfilm=2", "-mclad=1", "--periodic=x", "--walls=open", "--order=8", "-n1", "-o", "slab.hdf")
    reach = K0 * np.sqrt(3)
    inner = brentq(lambda k: k * np.tan(k * half) - np.sqrt(reach**2 - k**2), 0, np.pi / 2 / half - 1e-9)
    decay, neff = np.sqrt(reach**2 - inner**2), np.sqrt(4 - (inner / K0) ** 2)
    found = export("slab.hdf", "--line=-3.3,-1.25:7.1,1.25", "--samples=51")
    y = found["y"]
    tail = np.cos(inner * half) * np.exp(-decay * (abs(y) - half))
    peak = np.sqrt(2 * Z0 / (neff * period * (half + 1 / decay) * 1e-12)) * (abs(y) <= 1)
    Ex = peak * np.where(abs(y) < half, np.cos(inner * y), tail)
    slope = peak * np.where(abs(y) < half, -inner * np.sin(inner * y), -decay * np.sign(y) * tail)
    assert_fields(found, {"Ex": Ex, "Hy": neff * Ex / Z0, "Hz": -slope / (1j * K0 * Z0)}, 1e-4)
    assert_array_equal(np.isnan(found["index"]), abs(y) > 1)
    assert_array_equal(found["region"] == -1, abs(y) > 1)
    assert_array_equal(found["index"].real == 2, (y >= -half) & (y < half))


def test_a_round_pipe_has_its_exact_fields_up_to_the_curved_wall(wgmode, export, data):
    radius, cutoff = 62.5, jnp_zeros(0, 1)[0] / 62.5
    neff = np.sqrt(1 - (cutoff * 50 / 2 / np.pi) ** 2)
    # TE01 shares its neff with TM11, which no longer holds once the guide is uniaxial.
    wgmode(
        data / "fibre.msh", "-mdefault=eps:1,1,3", "--walls=pec", "-w50", "--order=5", "-n1", "-g", neff, "-opipe.hdf"
    )
    found = export("pipe.hdf", "--grid=90x91")
    assert_allclose([found[axis][[0, -1]] for axis in "xy"], [[-radius, radius]] * 2, rtol=1e-9)
    x, y = np.meshgrid(found["x"], found["y"], indexing="ij")
    r = np.hypot(x, y)
    assert_array_equal(found["region"] < 0, r > radius)
    peak = np.sqrt(2 * Z0 / (neff * np.pi * (radius * j0(cutoff * radius)) ** 2 * 1e-12)) * (r <= radius)
    Ex, Ey = -peak * j1(cutoff * r) * y / r, peak * j1(cutoff * r) * x / r
    Hz = peak * cutoff * j0(cutoff * r) / (2j * np.pi / 50 * Z0)
    assert_fields(found, {"Ex": Ex, "Ey": Ey, "Hx": -neff * Ey / Z0, "Hy": neff * Ex / Z0, "Hz": Hz}, 2e-3)


def test_each_mode_carries_one_watt(export, rich):
    """The midpoint rule, with the interfaces between the points, is of second order."""
    errors = []
    for n in 20, 40:
        window = f"{0.25 / n - 1}:{1 - 0.25 / n},{0.25 / n}:{0.5 - 0.25 / n}"
        errors.append(abs(power(export(rich, f"--grid={4 * n}x{n}", f"--window={window}")) - 1).max())
    assert errors[1] < 1e-4
    assert errors[1] < errors[0]


def test_csv_holds_what_hdf5_holds(wgmode, export, rich, tmp_path):
    arguments = rich, "--grid=5x3", "--window=-0.9:1.2,0.1:0.4", "--mode=1,0"
    found, printed = export(*arguments), wgmode("export", *arguments)
    assert "3 of the points lie outside" in printed.stderr
    wgmode("export", *arguments, "-o", "fields.CSV")
    assert (tmp_path / "fields.CSV").read_text() == printed.stdout
    rows = np.genfromtxt(io.StringIO(printed.stdout), delimiter=",", names=True).reshape(2, 5, 3)
    assert_array_equal(rows["mode"][:, 0, 0], found["mode"])
    assert_array_equal(rows["neff"][:, 0, 0], found["neff"].real)
    assert found["neff"][0].real < found["neff"][1].real
    assert_allclose(rows["x_um"][1, :, 2], found["x"], rtol=1e-14)
    assert_allclose(rows["y_um"][1, 2], found["y"], rtol=1e-14)
    assert_array_equal(rows["region"][1], found["region"])
    assert_allclose(rows["index"][1], found["index"].real, rtol=1e-9)
    for name in COMPONENTS:
        unit = "V_per_m" if name[0] == "E" else "A_per_m"
        assert_allclose(rows[f"{name}_re_{unit}"] + 1j * rows[f"{name}_im_{unit}"], found[name], rtol=1e-9)
    with h5py.File(tmp_path / "fields.h5") as file:
        units = {name: item.attrs["units"].decode() for name, item in file.items()}
    assert (units["x"], units["Ez"], units["Hx"]) == ("um", "V/m", "A/m")


def test_a_point_of_a_sweep_or_a_shard_equals_a_single_run(wgmode, export, data):
    common = data / "halffilled.msh", "-mfill=2", "--walls=pec", "-n1"
    wgmode(*common, "-w1.5", "-o", "one.hdf")
    wgmode(*common, "--sweep=wavelength=1.3,1.4,1.5,1.6", "-o", "all.hdf")
    wgmode(*common, "--sweep=wavelength=1.3,1.4,1.5,1.6", "--shard=2/2", "-o", "late.hdf")
    one = export("one.hdf", "--grid=4x3")
    for name in "all.hdf", "late.hdf":
        found = export(name, "--grid=4x3", "--point=2")
        assert found["wavelength_um"] == 1.5
        assert_fields(found, {name: one[name][0] for name in COMPONENTS}, 1e-8)
    assert "2 to 3, with --point" in wgmode("export", "late.hdf", "--grid=4x3", status=2).stderr
    assert "its points are 2 to 3" in wgmode("export", "late.hdf", "--grid=4x3", "--point=0", status=2).stderr


@pytest.mark.parametrize(
    ("arguments", "status", "says"),
    [
        ("", 2, "add --grid"),
        ("--grid=20", 2, "such as 201x101"),
        ("--grid=0x5", 2, "such as 201x101"),
        ("--grid=999999999x999999999", 2, "take fewer points"),
        ("--grid=5x5 --samples=9", 2, "--samples counts"),
        ("--grid=5x5 --line=0,0:1,0", 2, "--grid"),
        ("--grid=5x5 --mode=2", 2, "the modes are 0 to 1"),
        ("--grid=5x5 --point=1", 2, "only point 0"),
        ("--grid=5x5 --window=100:500,100:200", 1, "spans x = -1 to 1 and y = 0 to 0.5"),
        ("--line=0:1,0:1", 2, "X0,Y0:X1,Y1"),
        ("--line=0,0:0,0", 2, "ends where it starts"),
        ("--line=0,0:1,0 --samples=1", 2, "a line needs two"),
        ("--line=0,0:1,0 --window=0:1,0:1", 2, "--window is for --grid"),
        ("--grid=5x5 -o fields.npy", 2, "must end in .h5"),
        ("--grid=5x5 -o none/fields.h5", 1, "create its folder"),
    ],
)
def test_bad_input_is_refused(wgmode, rich, tmp_path, arguments, status, says):
    run = wgmode("export", rich, *arguments.split(), status=status)
    assert says in run.stderr
    assert not run.stdout
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["fields.h5", "fields.csv"])
def test_a_failed_write_keeps_the_earlier_file(wgmode, rich, tmp_path, name):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (50000, 50000))

    (tmp_path / name).write_text("earlier")
    assert "cannot write" in wgmode("export", rich, "--grid=30x30", "-o", name, status=1, preexec_fn=limit_files).stderr
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "earlier")]


def first_is(value):
    def change(array):
        array = np.array(array)
        array.flat[0] = value
        return array

    return change


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("coefficients", lambda array: array[:-1]),
        ("coefficients", first_is(np.nan)),
        ("left_coefficients", None),
        ("cell_order", first_is(11)),
        ("cell_root", first_is(-1)),
        ("cell_corners", first_is(2)),
        ("cell_across", first_is(10**9)),
        ("root_corners", lambda array: array[:, ::-1]),
        ("root_patch", first_is(2)),
        ("added_roots", first_is(-1)),
        ("patch_region", first_is(2)),
        ("patch_axis", lambda array: 2 * array),
        ("patch_map", first_is(1)),
        ("map_shape", first_is(1)),
        ("map_lines", first_is(5)),
        ("image_matrix", first_is(2)),
        ("image_sign", lambda array: np.ones(26)),
        ("period", first_is(-1)),
        ("settings/wavelength_um", first_is(0)),
    ],
)
def test_a_damaged_dataset_is_named(wgmode, rich, tmp_path, name, change):
    with h5py.File(shutil.copy(rich, tmp_path / "bad.hdf"), "r+") as file:
        array = file["solutions/0"].pop(name)[()]
        if change:
            file["solutions/0"][name] = change(array)
    assert f"bad.hdf is damaged: /solutions/0/{name} " in wgmode("export", "bad.hdf", "--grid=3x3", status=1).stderr


def test_a_result_cannot_make_the_loader_read_a_file_or_fill_the_memory(wgmode, rich, tmp_path):
    (tmp_path / "n.csv").write_text("0,0,2\n0,1,2.1\n1,0,2\n1,1,2.5\n")
    with h5py.File(shutil.copy(rich, tmp_path / "map.hdf"), "r+") as file:
        del file["solutions/0/patch_map"]
    assert "is not an expression" in wgmode("export", "map.hdf", "--grid=3x3", status=1).stderr
    with h5py.File(shutil.copy(rich, tmp_path / "huge.hdf"), "r+") as file:
        del file["solutions/0/root_patch"]
        file["solutions/0"].create_dataset("root_patch", (2**40,), "i4", chunks=(1024,))
    assert "root_patch" in wgmode("export", "huge.hdf", "--grid=3x3", status=1).stderr


def test_a_failed_point_gives_its_reason(wgmode, data):
    material = "-mfill=n:sqrt(2*(1.7-wavelength))+1"
    wgmode(data / "halffilled.msh", material, "-n1", "--sweep=wavelength=1.5,1.8", "-o", "part.hdf", status=3)
    said = wgmode("export", "part.hdf", "--grid=3x3", "--point=1", status=1).stderr
    assert "since it failed" in said
    assert "is not a number" in said
