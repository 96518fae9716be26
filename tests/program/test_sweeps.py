"""Sweeps: their values and output, workers, stopping and resuming, shards, and the example scripts."""

import csv
import io
import json
import os
import pty
import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
import pytest

MATERIALS = ["-m", "core=3.476", "-m", "clad=1.444"]


@pytest.fixture
def strip(data):
    return [data / "strip.msh", *MATERIALS, "-n", 2]


@pytest.fixture
def widths(data):
    """TE1 crosses TM0 between the second and the third."""
    return [data / "strip.geo", *MATERIALS, "-n", 3, "--sweep", "w=0.5:0.8:4"]


def column(points, key):
    return [[mode[key] for mode in point["modes"]] for point in points]


def names(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.mark.parametrize(
    ("axis", "value", "single"),
    [
        ("wavelength=1310nm:1.55:3", 1.43, ["-w", "1.43"]),
        ("bend-radius=8,-5um,4", -5, ["--bend-radius", "-5"]),
        ("core.n=3:3.4:3", 3.2, ["-m", "core=3.2"]),
        ("w=0.4:0.6:3", 0.5, ["--set", "w=0.5"]),
    ],
)
def test_a_point_is_what_a_single_run_gives(solve, data, axis, value, single):
    guide = [data / "strip.geo", "-m", "default=3.476", "-m", "clad=1.444", "-n", 2]
    point = solve(*guide, "--sweep", axis, "-j", 1).json["points"][1]
    alone = solve(*guide, *single).point
    assert point["parameters"] == {axis.split("=")[0]: value}
    for key in "neff", "group_index", "area_um2":
        np.testing.assert_allclose(column([point], key), column([alone], key), rtol=1e-9)


def test_jobs_change_nothing_beyond_the_tolerance(solve, widths):
    one, two, again = (solve(*widths, "--tol", 1e-4, "-j", jobs).json["points"] for jobs in (1, 2, 2))
    assert two == again
    assert column(one, "track") == column(two, "track") == [[0, 1, 2]] * 2 + [[0, 2, 1]] * 2
    np.testing.assert_allclose(column(one, "neff"), column(two, "neff"), rtol=0, atol=2e-4)
    np.testing.assert_allclose(column(one, "neff")[3], [2.6889037, 2.1682192, 1.9064660], rtol=0, atol=1e-4)


def test_the_file_and_all_formats_agree(wgmode, strip, tmp_path):
    grid = ["--sweep", "core.n=3.4,3.5", "--sweep", "wavelength=1.5:1.6:3", "--derivative", "core.n"]
    run = wgmode(*strip, *grid, "--json")
    points = run.json["points"]
    assert names(tmp_path) == ["strip.modes.hdf"]
    assert wgmode("show", "strip.modes.hdf", "--json").stdout == run.stdout
    rows = list(csv.DictReader(io.StringIO(wgmode("show", "strip.modes.hdf", "--csv").stdout)))
    assert list(rows[0])[:2] == ["core.n", "wavelength"]
    assert [float(row["neff"]) for row in rows] == np.ravel(column(points, "neff")).tolist()
    table = wgmode("show", "strip.modes.hdf").stdout
    assert "core  n = as swept" in table
    assert [line.split()[:4] for line in table.splitlines() if "TM0" in line][-1] == ["3.5", "1.6", "1", "1"]
    wgmode(strip[0], "-m", "core=3.5", "-m", "clad=1.444", "-n", 2, "-o", "one.hdf")
    with h5py.File(tmp_path / "strip.modes.hdf") as file, h5py.File(tmp_path / "one.hdf") as one:
        assert file["parameters/core.n"][:].tolist() == [3.4] * 3 + [3.5] * 3
        assert file["parameters/wavelength"][:].tolist() == [1.5, 1.55, 1.6] * 2
        assert file["modes/neff"][:].real.tolist() == column(points, "neff")
        assert file["modes/derivatives/core.n"][5, 1] == points[5]["modes"][1]["derivatives"]["core.n"]
        assert file["VTKHDF"].attrs["point"] == 0
        assert set(file["solutions/4"]) >= set(one["solutions/0"])
        fields, expected = file["solutions/4/coefficients"][:], one["solutions/0/coefficients"][:]
        np.testing.assert_allclose(fields, expected, atol=1e-6 * abs(expected).max())
        file.visititems(lambda name, item: pytest.fail(name) if lacks_units(item) else None)


def lacks_units(item):
    return isinstance(item, h5py.Dataset) and "units" not in item.attrs


@pytest.mark.parametrize("form", [[], ["--json"], ["--csv"]])
def test_show_repeats_a_single_run(wgmode, strip, form):
    run = wgmode(*strip, "-w", 1.3, "--mu", "clad=1.01", "--derivative", "wavelength", "--dispersion", *form)
    assert wgmode("show", "strip.modes.hdf", *form).stdout == run.stdout


def test_show_refuses_what_is_not_a_result(wgmode, strip, tmp_path):
    wgmode(*strip)
    whole = (tmp_path / "strip.modes.hdf").read_bytes()
    (tmp_path / "cut.hdf").write_bytes(whole[: len(whole) // 2])
    with h5py.File(tmp_path / "strip.modes.hdf", "r+") as file:
        del file["modes/neff"]
    for path, words in ("cut.hdf", "cut short"), (strip[0], "not a result"), ("strip.modes.hdf", "damaged"):
        assert words in wgmode("show", path, status=1).stderr
    assert "No such file" in wgmode("show", "absent.hdf", status=1).stderr
    wgmode("show", status=2)


def test_a_point_that_fails_is_marked_and_the_rest_go_on(wgmode, widths, tmp_path):
    run = wgmode(*widths[:-1], "w=0,0.6,0,0.7", "--json", status=3)
    points = run.json["points"]
    assert [bool(point["error"]) for point in points] == [True, False, True, False]
    assert column(points, "track") == [[], [0, 1, 2], [], [0, 2, 1]]
    assert "2 of 4 points are incomplete, first at w=0: " in run.stderr
    assert "Incomplete at w=0: " in wgmode("show", "strip.modes.hdf", status=3).stdout
    with h5py.File(tmp_path / "strip.modes.hdf") as file:
        assert np.isnan(file["modes/neff"][0]).all()
        assert file["modes/track"][2].tolist() == [-1] * 3
        assert file["VTKHDF"].attrs["point"] == 1


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ("--sweep w", 2, "w=0.3:1:71"),
        ("--sweep w=0.3:1", 2, "count"),
        ("--sweep w=0.3:1:0.1", 2, "no step"),
        ("--sweep w=0.3:1:1", 2, "count"),
        ("--sweep w=0.3,,1", 2, "not a value"),
        ("--sweep w=300nm,400nm", 2, "without a unit"),
        ("--sweep wavelength=0:1:3", 2, "--sweep"),
        ("--sweep w=1,2 --sweep w=3,4", 2, "twice"),
        ("--sweep w=1:2:9999 --sweep h=1:2:9999", 2, "at most"),
        ("--sweep w=1,2 --shard 0/2", 2, "from 1"),
        ("--sweep w=1,2 --shard 1/3", 2, "2 points"),
        ("--sweep w=1,2 -j 0", 2, "--jobs"),
        ("--sweep w=1,2 --resume --no-output", 2, "not both"),
        ("--shard 1/2", 2, "--sweep"),
        ("--resume", 2, "--sweep"),
        ("--sweep width=0.3:1:5000", 1, "lc"),
        ("--sweep cor.n=2:3:5000", 1, "core"),
        ("--sweep w=1,2 -o absent/a.hdf", 1, "folder"),
    ],
)
def test_a_wrong_sweep_is_refused_and_leaves_nothing(wgmode, widths, tmp_path, arguments, status, words):
    run = wgmode(*widths[:-2], *arguments.split(), status=status)
    assert words in run.stderr
    assert (run.stdout, names(tmp_path)) == ("", [])


@pytest.fixture
def long_sweep(strip):
    return [*strip, "--sweep", "wavelength=1.3:1.6:40", "--json"]


@pytest.fixture
def under_way(program, long_sweep, tmp_path):
    """The long sweep, once it has kept two points."""
    # A background job inherits an ignored SIGINT, which the program respects.
    command = ["env", "--default-signal=INT", program, *map(str, long_sweep), "-j", "1"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        while len(list(tmp_path.glob("*.parts/*.solved"))) < 2:
            assert process.poll() is None
            time.sleep(0.002)
        yield process
        process.kill()


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_sweep_resumes(wgmode, long_sweep, under_way, tmp_path, stop):
    under_way.send_signal(stop)
    _, said = under_way.communicate()
    assert under_way.returncode == -stop
    assert ("--resume" in said) == (stop == signal.SIGINT)
    kept = len(list(tmp_path.glob("*.parts/*.solved")))
    assert "not from this sweep" in wgmode(*long_sweep, "--order", 3, "--resume", status=1).stderr
    resumed = wgmode(*long_sweep, "--resume", "-v")
    assert resumed.stderr.count(": solved") == 40 - kept
    assert names(tmp_path) == ["strip.modes.hdf"]
    again = wgmode(*long_sweep, "--resume")
    assert "40 of 40" in again.stderr
    assert again.stdout == resumed.stdout
    assert column(resumed.json["points"], "track") == [[0, 1]] * 40
    assert (np.diff(column(resumed.json["points"], "neff"), axis=0) < 0).all()


def test_a_worker_that_dies_costs_one_point_until_resumed(wgmode, long_sweep, under_way):
    (worker,) = Path(f"/proc/{under_way.pid}/task/{under_way.pid}/children").read_text().split()
    os.kill(int(worker), signal.SIGKILL)
    printed, _ = under_way.communicate()
    errors = [point["error"] for point in json.loads(printed)["points"] if point["error"]]
    # None if it had just saved its point.
    assert len(errors) <= 1
    assert all("worker ended" in error for error in errors)
    assert under_way.returncode == 3 * len(errors)
    assert wgmode(*long_sweep, "--resume", "-v").stderr.count(": solved") == len(errors)


def test_runs_with_one_output_do_not_damage_each_other(wgmode, strip, long_sweep, under_way, tmp_path):
    assert len(wgmode(*strip, "--sweep", "wavelength=1,2", "--json").json["points"]) == 2
    second = wgmode(*long_sweep, "-j", 1)
    assert under_way.communicate()[0] == second.stdout == wgmode("show", "strip.modes.hdf", "--json").stdout
    assert names(tmp_path) == ["strip.modes.hdf"]


def test_a_disk_that_fills_keeps_the_points(wgmode, strip, tmp_path):
    def limit(size):
        return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

    sweep = [*strip, "--sweep", "wavelength=1.3:1.6:8"]
    assert "cannot write" in wgmode(*sweep, preexec_fn=limit(10_000), status=1).stderr
    assert names(tmp_path) == []
    assert "8 of 8 points are kept" in wgmode(*sweep, preexec_fn=limit(600_000), status=1).stderr
    assert [name.split(".")[-1] for name in names(tmp_path)] == ["parts"]
    assert "8 of 8 points are solved" in wgmode(*sweep, "--resume").stderr


def test_the_bar_shows_on_a_terminal_only(wgmode, strip, tmp_path):
    sweep = [*strip, "--sweep", "wavelength=1.3:1.6:3", "--no-output"]
    assert wgmode(*sweep, env={"TMPDIR": str(tmp_path)}).stderr == ""
    assert names(tmp_path) == []
    screen, terminal = pty.openpty()
    wgmode(*sweep, stderr=terminal)
    shown = os.read(screen, 1 << 16).decode()
    os.close(screen)
    os.close(terminal)
    assert "] 3/3, 0:00:00 left" in shown
    assert shown.endswith("\r\033[K")


def test_memory_does_not_grow_with_the_points(program, sanitized, rectangle_mesh, tmp_path):
    if sanitized:
        pytest.skip("ASan holds on to freed memory")
    mesh = rectangle_mesh([0, 1, 2], [0, 0.5, 1])

    def peak(count):
        command = [program, mesh, "-m", "fill=2", "--walls", "pec", "--sweep", f"wavelength=1:2:{count}"]
        with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
        assert status == 0
        return usage.ru_maxrss

    # In kB. The 300 further points come to 25 MB on disk.
    assert peak(400) - peak(100) < 3000


def test_merge_tracks_across_the_seams(wgmode, widths, tmp_path):
    whole = wgmode(*widths, "--json", "--no-output")
    for k in 1, 2, 3:
        wgmode(*widths, "--shard", f"{k}/3")
    one, two, three = shards = [f"strip.{k}of3.modes.hdf" for k in (1, 2, 3)]
    assert names(tmp_path) == shards
    assert wgmode("merge", three, one, two, "-o", "all.hdf", "--json").json == whole.json
    with h5py.File(tmp_path / "all.hdf") as file:
        assert file["modes/track"][:].tolist() == [[0, 1, 2]] * 2 + [[0, 2, 1]] * 2
        assert list(file["solutions"]) == ["0", "1", "2", "3"]

    wgmode(*widths, "--shard", "2/3", "--order", 1, "-o", "other.hdf")
    wgmode(*widths, "--shard", "2/2", "-o", "half.hdf")
    wgmode(*widths[:-2], "-o", "single.hdf")
    for files, words in [
        ([two], "shards 1/3, 3/3 are missing"),
        ([one, "other.hdf", three], "other.hdf is from another sweep"),
        ([one, "half.hdf"], "half.hdf is shard 2/2"),
        ([one, two, two, three], "both shard 2/3"),
        ([one, "single.hdf"], "single.hdf is a single solve"),
    ]:
        assert words in wgmode("merge", *files, "-o", "bad.hdf", status=1).stderr
    assert "would replace" in wgmode("merge", *shards, "-o", one, status=2).stderr
    assert "--series" in wgmode("show", "all.hdf", "--series", status=1).stderr
    assert not (tmp_path / "bad.hdf").exists()


def test_a_changed_input_is_another_sweep(wgmode, widths, tmp_path):
    geometry = Path(shutil.copy(widths[0], tmp_path))
    wgmode(*widths, "--shard", "1/2", "-o", "a.hdf")
    wgmode(geometry, *widths[1:], "--shard", "2/2", "-o", "b.hdf")
    wgmode("merge", "a.hdf", "b.hdf", "-o", "all.hdf")
    geometry.write_text(geometry.read_text().replace("0.22", "0.25"))
    wgmode(geometry, *widths[1:], "--shard", "2/2", "-o", "b.hdf")
    assert "another sweep" in wgmode("merge", "a.hdf", "b.hdf", "-o", "all.hdf", status=1).stderr


@pytest.mark.skipif(not shutil.which("pvpython"), reason="no pvpython")
def test_paraview_plays_the_series_with_one_mode_in_each_array(wgmode, widths, tmp_path):
    wgmode(*widths, "--series")
    frames = sorted((tmp_path / "strip.modes.series").iterdir())
    assert [frame.name for frame in frames] == [f"point_{k}.hdf" for k in range(4)]
    script = """if True:
        import json, sys
        from paraview import simple
        reader = simple.OpenDataFile(sys.argv[1:])
        found = []
        for time in reader.TimestepValues:
            reader.UpdatePipeline(time)
            field = reader.PointData["track1_E_re"]
            found.append([max(map(abs, field.GetRange(axis))) for axis in range(2)])
        print(json.dumps(found))"""
    (tmp_path / "play.py").write_text(script)
    done = subprocess.run(["pvpython", "play.py", *frames], cwd=tmp_path, stdout=subprocess.PIPE, check=True)
    peaks = np.array(json.loads(done.stdout.splitlines()[-1]))
    assert len(set(peaks[:, 1])) == 4
    assert (peaks[:, 1] > peaks[:, 0]).all(), "TM0 throughout"


@pytest.mark.parametrize("script", ["loop.sh", "parallel.sh"])
def test_the_example_scripts_give_the_whole_sweep(wgmode, program, source, widths, tmp_path, script):
    if script == "parallel.sh" and not shutil.which("parallel"):
        pytest.skip("no GNU parallel")

    def run(*more):
        return subprocess.run(
            [source / "examples" / "sweeps" / script, "3", "my widths.hdf", *map(str, widths), *more],
            cwd=tmp_path,
            env=os.environ | {"PATH": f"{program.parent}:{os.environ['PATH']}"},
            stdout=subprocess.PIPE,
            text=True,
            check=False,
        )

    done, changed = run(), run("--order=1")
    assert (done.returncode, done.stdout) == (0, wgmode(*widths, "--csv", "--no-output").stdout)
    assert changed.returncode != 0
    assert changed.stdout == "", "the shards of the earlier sweep must not pass for this one"
