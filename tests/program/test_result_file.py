"""The HDF5 file, as h5py and ParaView see it."""

import json
import re
import resource
import shutil
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy.constants import c, mu_0

STRIP = ["-m", "core=3.476", "-m", "clad=1.444", "-n", "2"]
POINT_DATA = {"E_re": 3, "E_im": 3, "H_re": 3, "H_im": 3, "E_abs": 1, "Sz": 1}
WIDTH, HEIGHT = 2.0, 0.9


@pytest.fixture
def save(wgmode, tmp_path):
    """Runs the program, and returns the run and its file."""

    def run(*arguments):
        done = wgmode(*arguments, "--json", "-o", "saved.hdf")
        return done, h5py.File(tmp_path / "saved.hdf", driver="core")

    return run


@pytest.fixture
def hollow_guide(rectangle_mesh):
    mesh = rectangle_mesh(np.linspace(-WIDTH / 2, WIDTH / 2, 25), np.linspace(-HEIGHT / 2, HEIGHT / 2, 9))
    return [mesh, "-m", "fill=1", "--walls", "pec", "-n", "1"]


def te10(x):
    """The exact E and H of the hollow guide's first mode, at 1 W."""
    k0, kx = 2 * np.pi / 1.55, np.pi / WIDTH
    beta, impedance = np.sqrt(k0**2 - kx**2), mu_0 * c
    peak = np.sqrt(4 * impedance * k0 / (beta * WIDTH * HEIGHT * 1e-12))
    E = peak * np.stack([0 * x, np.cos(kx * x), 0 * x], axis=-1)
    H = peak / (k0 * impedance) * np.stack([-beta * np.cos(kx * x), 0 * x, 1j * kx * np.sin(kx * x)], axis=-1)
    return E, H


def field(file, mode, name):
    data = file["VTKHDF/PointData"]
    return data[f"mode{mode}_{name}_re"][:].astype(float) + 1j * data[f"mode{mode}_{name}_im"][:].astype(float)


def cells(file):
    return file["VTKHDF/Connectivity"][:].reshape(-1, 6)


def power(file, mode):
    """Re int (E x H*)_z / 2 for each cell, in W, exactly for the quadratic fields that the file holds."""
    corner_corner, side_side = 7 * np.eye(3) - 1, 16 * np.eye(3) + 16
    corner_side = -4 * np.roll(np.eye(3), 1, axis=1)
    mass = np.block([[corner_corner, corner_side], [corner_side.T, side_side]]) / 180
    corners = file["VTKHDF/Points"][:][cells(file)[:, :3]] * 1e-6
    areas = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])[:, 2] / 2
    E, H = field(file, mode, "E")[cells(file)], field(file, mode, "H")[cells(file)].conj()
    return areas * np.sum(E[..., 0] @ mass * H[..., 1] - E[..., 1] @ mass * H[..., 0], axis=1).real / 2


def test_the_tables_repeat_the_json(save, data):
    run, file = save(data / "strip.msh", "-m", "core=3.476+0.001i", "-m", "clad=1.444", "-n", "2")
    assert file.attrs["format_version"] == 1
    assert file.attrs["wgmode_version"].decode() == run.json["version"]
    assert "core=3.476+0.001i" in file.attrs["command"].decode()
    assert list(file["warnings"].asstr()) == run.json["warnings"]
    assert list(file["parameters"]) == []
    for key in "wavelength_um", "triangles", "unknowns":
        assert list(file["points"][key]) == [run.point[key]]
    np.testing.assert_array_equal(file["modes/neff"], [run.neff])
    for key in run.modes[0].keys() - {"neff", "power_fraction", "derivatives", "derivatives_imag"}:
        table, expected = file["modes"][key], [[np.nan if mode[key] is None else mode[key] for mode in run.modes]]
        np.testing.assert_array_equal(table.asstr()[:] if table.dtype.kind == "S" else table, expected, key)
    for region in "core", "clad":
        expected = [[mode["power_fraction"][region] for mode in run.modes]]
        np.testing.assert_array_equal(file["modes/power_fraction"][region], expected)


def test_every_dataset_has_units_and_its_shape(save, data):
    run, file = save(data / "strip.msh", *STRIP)
    units = {}
    file.visititems(lambda path, item: units.update({path: item.attrs["units"]} if hasattr(item, "shape") else {}))
    expected = {"Points": "um", "PointData/mode1_E_im": "V/m", "PointData/mode1_H_re": "A/m"}
    assert {name: units[f"VTKHDF/{name}"].decode() for name in expected} == expected
    assert units["VTKHDF/PointData/mode0_Sz"] == b"W/m^2"

    grid = file["VTKHDF"]
    (points,), (count,) = grid["NumberOfPoints"], grid["NumberOfCells"]
    assert count == run.point["triangles"]
    assert grid["Points"].shape == (points, 3)
    assert set(grid["Types"]) == {69}
    np.testing.assert_array_equal(grid["Offsets"], 6 * np.arange(count + 1))
    np.testing.assert_array_equal(np.unique(grid["Connectivity"]), np.arange(points))
    assert {name: item.shape for name, item in grid["PointData"].items()} == {
        f"mode{mode}_{name}": (points, 3) if width == 3 else (points,)
        for mode in range(2)
        for name, width in POINT_DATA.items()
    }


def test_the_file_records_settings_and_materials(save, data):
    _, file = save(data / "strip.msh", *STRIP, "--field", "H", "--element", "koshiba", "-g", "2.4", "-w", "1.31")
    settings = {name: value[()] for name, value in file["solutions/0/settings"].items()}
    assert len(settings.pop("derivatives")) == 0
    given = {"field": b"H", "element": b"koshiba", "neff_guess": 2.4, "wavelength_um": 1.31, "modes": 2}
    assert settings == given | {"order": 2, "tol": 0, "bend_radius_um": 0, "no_curves": 0, "walls": b""}
    regions, cell_data = file["solutions/0/regions"], file["VTKHDF/CellData"]
    assert list(regions["name"].asstr()) == ["core", "clad"]
    for tag, eps, index in zip(regions["tag"], regions["eps"], [3.476, 1.444], strict=True):
        np.testing.assert_allclose(eps, index**2 * np.eye(3), rtol=1e-14)
        (found,) = set(cell_data["index"][cell_data["region"][:] == tag])
        assert found == pytest.approx(index, rel=1e-14)


@pytest.mark.parametrize("flags", [[], ["--field", "H"], ["--element", "koshiba"], ["--mu", "core=1.1+0.2i"]], ids=str)
def test_each_mode_carries_one_watt(save, data, flags):
    run, file = save(data / "strip.msh", *STRIP, *flags)
    in_core = file["VTKHDF/CellData/index"][:] > 2
    for mode in range(2):
        assert power(file, mode).sum() == pytest.approx(1, abs=2e-4)
        assert power(file, mode)[in_core].sum() == pytest.approx(run.modes[mode]["power_fraction"]["core"], abs=2e-4)
        E, H = field(file, mode, "E"), field(file, mode, "H")
        for name, values in ("E_abs", np.linalg.norm(E, axis=1)), ("Sz", np.cross(E, H.conj())[:, 2].real / 2):
            np.testing.assert_allclose(file[f"VTKHDF/PointData/mode{mode}_{name}"], values, rtol=1e-6)


@pytest.mark.parametrize("solved_for", "EH")
def test_the_fields_of_a_hollow_guide_are_the_exact_ones(save, hollow_guide, solved_for):
    _, file = save(*hollow_guide, "--field", solved_for)
    for name, exact in zip("EH", te10(file["VTKHDF/Points"][:, 0]), strict=True):
        np.testing.assert_allclose(field(file, 0, name), exact, atol=3e-3 * abs(exact).max())
    assert len(file["VTKHDF/Points"]) < 0.6 * cells(file).size, "a smooth field shares most of its points"


def test_the_jump_at_an_interface_stays_sharp(save, rectangle_mesh):
    """In a tall, narrow metal guide, E crosses the interface at x = 0, where eps Ex is continuous."""
    mesh = rectangle_mesh(np.linspace(-0.1, 0.1, 9), np.linspace(-1, 1, 41), lambda x, y: "1.5" if x < 0 else "1")
    _, file = save(mesh, "--walls", "pec", "-n", "1")
    in_glass = file["VTKHDF/CellData/index"][:] > 1.2
    glass, air = np.unique(cells(file)[in_glass]), np.unique(cells(file)[~in_glass])
    assert not set(glass) & set(air)
    distance = np.linalg.norm(file["VTKHDF/Points"], axis=1)
    inside, outside = (field(file, 0, "E")[side[distance[side].argmin()], 0] for side in (glass, air))
    assert outside / inside == pytest.approx(1.5**2, rel=5e-3)


@pytest.mark.parametrize(("name", "element"), [("E", []), ("H", []), ("E", ["--element", "koshiba"])], ids=str)
def test_the_manuals_python_evaluates_the_coefficients(wgmode, source, data, tmp_path, monkeypatch, name, element):
    run = wgmode(data / "strip.msh", *STRIP, "--json", "--field", name, *element)
    monkeypatch.chdir(tmp_path)
    manual = {}
    for code in re.findall(r"```python\n(.*?)```", (source / "docs" / "file-format.md").read_text(), re.DOTALL):
        exec(code, manual)
    assert list(manual["neff"]) == list(run.neff)

    nodes = [*np.eye(3), *(np.eye(3) + np.roll(np.eye(3), 1, axis=1)) / 2]
    with h5py.File("strip.modes.hdf") as file:
        sampled = np.stack([field(file, mode, name) for mode in range(2)], axis=1) * (mu_0 * c if name == "H" else 1)
        for cell, points in list(enumerate(cells(file)))[::3]:
            exact = [manual["solved_field"](file["solutions/0"], cell, node) for node in nodes]
            # A shared node may be off by a thousandth of the typical field, which is below the peak.
            np.testing.assert_allclose(sampled[points], exact, rtol=0, atol=1e-3 * abs(sampled).max())


def test_region_names_cannot_become_paths(save, rectangle_mesh):
    names = ["a/b", ".", "50% é"]
    mesh = rectangle_mesh(range(4), np.linspace(0, 1, 4), region=lambda x, y: names[int(x)])
    run, file = save(mesh, "-m", "default=1", "--walls", "pec", "-n", "1")
    shares = {name: table[0, 0] for name, table in file["modes/power_fraction"].items()}
    expected = [run.modes[0]["power_fraction"][name] for name in names]
    assert shares == dict(zip(["a%2Fb", "%2E", "50%25 é"], expected, strict=True))


def test_regions_that_share_a_name_are_all_saved(save, rectangle_mesh):
    names = ["a", "b", "a#1"]
    mesh = rectangle_mesh(np.linspace(0, 3, 7), np.linspace(0, 1, 4), region=lambda x, y: names[int(x)])
    mesh.write_text(mesh.read_text().replace('"b"', '"a"'))
    run, file = save(mesh, "-m", "default=1", "--walls", "pec", "-n", "1")
    shares = {name: table[0, 0] for name, table in file["modes/power_fraction"].items()}
    assert shares == run.modes[0]["power_fraction"]
    assert set(shares) == {"a#1", "a#2", "a#1#3"}
    assert sum(shares.values()) == pytest.approx(1)


def test_runs_at_once_in_one_folder_leave_the_same_bytes_as_one(wgmode, data, tmp_path):
    wgmode(data / "strip.msh", *STRIP)
    alone = (tmp_path / "strip.modes.hdf").read_bytes()
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda _: wgmode(data / "strip.msh", *STRIP), range(3)))
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"strip.modes.hdf": alone}


def limit_file_size():
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000))


def test_a_failed_run_leaves_the_earlier_file(wgmode, data, tmp_path):
    wgmode(data / "strip.msh", *STRIP)
    earlier = {path: path.read_bytes() for path in tmp_path.iterdir()}
    wgmode(data / "strip.msh", "-m", "core=3", status=1)
    run = wgmode(data / "strip.msh", *STRIP, "-w", "1.31", status=1, preexec_fn=limit_file_size)
    assert "cannot write strip.modes.hdf: File too large" in run.stderr
    assert all(line.startswith("wgmode: ") for line in run.stderr.splitlines())
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == earlier


def test_a_file_that_is_open_in_a_reader_can_be_replaced(wgmode, data, tmp_path):
    wgmode(data / "strip.msh", *STRIP)
    with h5py.File(tmp_path / "strip.modes.hdf") as earlier:
        wgmode(data / "strip.msh", *STRIP, "-w", "1.31")
        assert earlier["points/wavelength_um"][0] == 1.55
    with h5py.File(tmp_path / "strip.modes.hdf") as later:
        assert later["points/wavelength_um"][0] == 1.31


@pytest.mark.skipif(not (shutil.which("pvpython") and shutil.which("xvfb-run")), reason="no pvpython or xvfb-run")
def test_paraview_opens_interpolates_and_draws_the_file(save, hollow_guide, tmp_path):
    run, _ = save(*hollow_guide)
    random = np.random.default_rng(1)
    points = [(cell, random.dirichlet([1, 1, 1])[:2].tolist()) for cell in range(0, run.point["triangles"], 7)]
    (tmp_path / "points.json").write_text(json.dumps(points))
    probe = [Path(__file__).with_name("paraview_probe.py"), "saved.hdf", "points.json", "report.json", "picture.png"]
    subprocess.run(["xvfb-run", "-a", "-s", "-noreset", "pvpython", *probe], cwd=tmp_path, timeout=120, check=True)

    report = json.loads((tmp_path / "report.json").read_text())
    assert report["cells"] == run.point["triangles"]
    assert report["point_data"] == {f"mode0_{name}": width for name, width in POINT_DATA.items()}
    assert report["cell_data"] == {"region": 1, "index": 1}
    assert report["area"] == pytest.approx(WIDTH * HEIGHT, rel=1e-12)
    assert report["Sz_integral"] * 1e-12 == pytest.approx(1, abs=3e-3)
    positions, values = np.array(report["samples"]).transpose(1, 0, 2)
    exact, _ = te10(positions[:, 0])
    np.testing.assert_allclose(values, exact, atol=2e-3 * exact.max())
    assert report["colours"] > 100, "the picture shows the field's shades"
