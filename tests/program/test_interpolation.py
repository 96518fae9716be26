"""Long sweeps of the wavelength, most of whose points are interpolated, against full solves."""

import fcntl
import json
import random
import signal
import subprocess
from itertools import pairwise

import h5py
import numpy as np
import pytest

SILICON = ["-m", "core=Si", "-m", "clad=SiO2"]


@pytest.fixture
def box(data):
    """A metal guide that is half filled, on a tiny mesh. The filling comes last."""
    return lambda fill: [data / "halffilled.msh", "--walls", "pec", "-m", "air=1", "-m", f"fill={fill}", "--tol", 1e-5]


def values(point, key):
    return np.array([mode[key] for mode in point["modes"]], dtype=float)


def names(point):
    return [(mode["label"], mode["kind"], mode["converged"]) for mode in point["modes"]]


def solved_count(points):
    return sum(not point["interpolated"] for point in points)


def assert_agree(point, full, rough=1):
    """`rough` widens the bounds where the full solve, on its own grid, is itself that rough."""
    assert (names(point), point["error"]) == (names(full), full["error"])
    for key in "neff", "neff_imag":
        bound = values(point, f"{key}_error") + values(full, f"{key}_error")
        assert np.all(abs(values(point, key) - values(full, key)) <= bound + 1e-15)
    for key, atol, rtol in [
        ("group_index", 1e-4, 0),
        ("te_fraction", 1e-3, 0),
        ("area_um2", 0, 1e-3),
        ("loss_db_per_cm", 1e-6, 2e-3),
        ("dispersion_ps_per_nm_km", 0.05, 1e-3),
    ]:
        np.testing.assert_allclose(values(point, key), values(full, key), atol=rough * atol, rtol=rough * rtol)
    for mode, other in zip(point["modes"], full["modes"], strict=True):
        assert mode["power_fraction"] == pytest.approx(other["power_fraction"], abs=rough * 1e-3)
        assert mode["derivatives"] == pytest.approx(other["derivatives"], rel=rough * 1e-3)


def check_at_random(solve, guide, points, count=2, rough=1):
    for point in random.Random(1).sample([point for point in points if point["interpolated"]], count):
        assert_agree(point, solve(*guide, "-w", point["wavelength_um"]).point, rough)


def check_all(solve, guide, axis, **options):
    """Gives the interpolated sweep's points."""
    fast, full = (solve(*guide, "--sweep", axis, *more, **options).json for more in ([], ["--no-interpolation"]))
    assert solved_count(full["points"]) == len(full["points"]) > solved_count(fast["points"])
    for point, other in zip(fast["points"], full["points"], strict=True):
        assert_agree(point, other, rough=3)
        assert list(values(point, "track")) == list(values(other, "track"))
    return fast["points"]


def test_a_thousand_wavelengths_on_the_strip_take_few_solves(solve, data):
    guide = [data / "strip.msh", *SILICON, "-n", 2, "--tol", 1e-5]
    run = solve(*guide, "--sweep", "wavelength=1.3:1.7:1000")
    points = run.json["points"]
    assert solved_count(points) <= 16
    assert f"{1000 - solved_count(points)} of the 1000 points are interpolated" in run.stderr
    assert max(values(point, "neff_error").max() for point in points) <= 1e-5
    check_at_random(solve, guide, points, rough=3)


def test_the_errors_bound_the_true_ones_through_a_branch_point(solve, data):
    """TE10 of a filled metal guide of width 1 turns evanescent at 3 um."""
    guide = [data / "halffilled.msh", "--walls", "pec", "-m", "fill=1.5", "-m", "air=1.5", "-n", 1, "--tol", 1e-6]
    points = solve(*guide, "--sweep", "wavelength=2:3.5:300").json["points"]
    assert solved_count(points) < 100
    for point in points:
        [mode], exact = point["modes"], np.sqrt(2.25 - point["wavelength_um"] ** 2 / 4 + 0j)
        assert mode["kind"] == ("guided" if exact.real else "evanescent")
        assert abs(complex(mode["neff"], mode["neff_imag"]) - exact) <= mode["neff_error"] <= 1e-6


def test_a_crossing_keeps_order_and_tracks(solve, box):
    points = check_all(solve, [*box("n:2.1,2,2"), "-n", 2], "wavelength=0.84:0.94:48")
    changes = [(a, b) for a, b in pairwise(points) if list(values(a, "track")) != list(values(b, "track"))]
    assert changes
    assert not any(point["interpolated"] for pair in changes for point in pair)


def test_an_anticrossing_is_followed_round_its_bend(solve, box):
    points = check_all(solve, [*box("eps:4.41,0.02,0,0.02,4,0,0,0,4"), "-n", 2], "wavelength=0.8:1:48")
    assert all(list(values(point, "track")) == [0, 1] for point in points)
    assert values(points[0], "te_fraction")[0] > 0.6 > 0.4 > values(points[-1], "te_fraction")[0]


def test_a_mode_leaves_the_list_at_its_cut_off(solve, data):
    guide = [data / "strip.msh", *SILICON, "--tol", 1e-3]
    points = solve(*guide, "--sweep", "wavelength=1.36:1.42:100").json["points"]
    [pair] = [(a, b) for a, b in pairwise(points) if len(a["modes"]) != len(b["modes"])]
    assert solved_count(pair) == 2
    assert solved_count(points) < 30
    check_at_random(solve, guide, points, rough=100)


def test_a_fibres_pair_keeps_its_polarisations(solve, data):
    guide = [data / "fibre.msh", "-m", "core=1.4504", "-m", "clad=1.4447", "-n", 2, "--tol", 1e-6]
    points = solve(*guide, "--sweep", "wavelength=1.6:1.4:200").json["points"]
    assert solved_count(points) <= 12
    assert all(list(values(point, "te_fraction").round(2)) == [1, 0] for point in points)
    check_at_random(solve, guide, points, rough=3)


def test_a_leaky_guide_keeps_its_loss(solve, data):
    materials = ["-m", "core=3.5", "-m", "substrate=3.5", "-m", "oxide=1.45", "-m", "air=1"]
    guide = [data / "leaky.msh", *materials, "--walls", "open", "-g", 2.6, "-n", 1, "--tol", 1e-3]
    points = solve(*guide, "--sweep", "wavelength=1.5:1.6:200").json["points"]
    assert solved_count(points) <= 12
    assert values(points[-1], "neff_imag") > 2 * values(points[0], "neff_imag") > 0
    check_at_random(solve, guide, points, count=1, rough=100)


@pytest.mark.parametrize(
    "fill",
    [
        "n:2+0.2*abs(wavelength-1.523)",
        "n:2+1e-3*exp(-((wavelength-1.56)/0.001)^2)",
        "n:2+sqrt(1.585-wavelength)",
    ],
    ids=["kink", "narrow line", "end of range"],
)
def test_a_rough_material_is_not_smoothed(solve, box, fill):
    check_all(solve, [*box(fill), "-n", 1], "wavelength=1.5:1.6:51", status=None)


@pytest.mark.parametrize("fill", ["n:2+0.1/wavelength^2", "eps:4,0.3i,0,-0.3i,4,0,0,0,4", "n:2+0.1*x*wavelength"])
def test_an_interpolated_point_has_its_fields(wgmode, box, tmp_path, fill):
    guide = [*box(fill), "-n", 2, "--dispersion", "--derivative", "air.n", "--json"]
    points = wgmode(*guide, "--sweep", "wavelength=1.5:1.7:41", "-o", "many.hdf").json["points"]
    number = next(number for number in range(12, 41) if points[number]["interpolated"])
    assert_agree(points[number], wgmode(*guide, "-w", points[number]["wavelength_um"], "-o", "one.hdf").point)
    wgmode("export", "many.hdf", "--point", number, "--grid=10x10", "-o", "many.h5")
    wgmode("export", "one.hdf", "--grid=10x10", "-o", "one.h5")
    with h5py.File(tmp_path / "many.h5") as many, h5py.File(tmp_path / "one.h5") as one:
        for field in "EH":
            found, exact = (np.array([file[field + axis][0] for axis in "xyz"]) for file in (many, one))
            turn = np.angle(np.vdot(found, exact))  # The peak that sets the phase moves a little with the grid.
            assert abs(turn) < 0.2
            np.testing.assert_allclose(found * np.exp(1j * turn), exact, atol=5e-3 * abs(exact).max())
    pairs = json.loads(wgmode("overlap", "many.hdf", "one.hdf", "--point", f"{number},0", "--json").stdout)["pairs"]
    assert [pair["overlap"] for pair in pairs] == pytest.approx([1, 0, 0, 1], abs=2e-2)


def test_grids_jobs_and_shards(wgmode, box):
    sweep = [*box(2), "-n", 2, "--sweep", "fill.n=2,2.1", "--sweep", "wavelength=1.5:1.6:70", "--json"]
    whole = wgmode(*sweep, "-j", 1, "--no-output").json["points"]
    assert solved_count(whole) <= 16
    assert wgmode(*sweep, "-j", 2, "--no-output").json["points"] == whole
    for shard in 1, 2, 3:
        wgmode(*sweep, "--shard", f"{shard}/3", "-o", f"{shard}.hdf")
    merged = wgmode("merge", "3.hdf", "1.hdf", "2.hdf", "-o", "all.hdf", "--json").json["points"]
    for point, other in zip(merged, whole, strict=True):
        assert_agree(point, other)
        assert list(values(point, "track")) == [0, 1]
    assert solved_count(merged[100:]) < 10


def test_a_series_has_a_frame_for_each_interpolated_point(wgmode, box, tmp_path):
    run = wgmode(*box(2), "-n", 1, "--sweep", "wavelength=1.5:1.55:32", "--series", "-o", "all.hdf", "--json")
    assert solved_count(run.json["points"]) < 10
    peaks = []
    for point in range(32):
        with h5py.File(tmp_path / "all.series" / f"point_{point}.hdf") as frame:
            peaks.append(frame["VTKHDF/PointData/track0_E_abs"][:].max())
    assert abs(np.diff(peaks, 2)).max() < 1e-4 * peaks[0]


def test_resuming_keeps_the_finished_spans(wgmode, program, box, tmp_path):
    sweep = [*box(2), "-n", 1, "--sweep", "fill.n=2,2.1", "--sweep", "wavelength=1.5:1.6:1000", "-j", 1, "--json"]
    whole = wgmode(*sweep, "--no-output").json["points"]
    command = [program, *map(str, sweep), "-o", "out.hdf", "-v"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as first:
        fcntl.fcntl(first.stderr, fcntl.F_SETPIPE_SZ, 4096)  # So it cannot finish unread.
        assert any("point 1003 of" in line for line in first.stderr)
        first.terminate()
        first.communicate()
    assert first.returncode == -signal.SIGTERM
    again = wgmode(*sweep, "-o", "out.hdf", "--resume")
    assert int(again.stderr.split("resuming: ")[1].split()[0]) >= 1000
    assert again.json["points"][:1000] == whole[:1000]
    for point, other in zip(again.json["points"][::50], whole[::50], strict=True):
        assert_agree(point, other)
    complete = wgmode(*sweep, "-o", "out.hdf", "--resume")
    assert "resuming: 2000 of 2000" in complete.stderr
    assert complete.json == again.json


@pytest.mark.parametrize("more", [["--sweep", "wavelength=1.5:1.6:31"], ["--sweep", "wavelength=1.5:1.5:32"]])
def test_few_or_unordered_wavelengths_are_all_solved(solve, box, more):
    points = solve(*box(2), "-n", 1, *more).json["points"]
    assert solved_count(points) == len(points)
