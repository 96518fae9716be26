"""A full disk, a signal, a read-only folder or a closed pipe leaves each file old or new, and nothing else."""

import ctypes
import itertools
import os
import resource
import shutil
import signal
import subprocess

import pytest

SOLVE = ["guide.msh", "-mfill=2", "-mair=1", "--walls=pec", "-n1", "--order=1"]
COMMANDS = {
    "solve": [*SOLVE, "-o", "out.hdf"],
    "sweep": [*SOLVE, "--sweep=wavelength=1.5,1.6", "-j1", "-o", "out.hdf"],
    "merge": ["merge", "in.hdf", "-o", "out.hdf"],
    "series": ["show", "in.hdf", "--series"],
    "plot": ["plot", "in.hdf", "-o", "out.svg"],
    "export": ["export", "in.hdf", "--point=0", "--grid=9x9", "-o", "out.h5"],
    "csv": ["export", "in.hdf", "--point=0", "--grid=9x9", "-o", "out.csv"],
}
EARLIER = ["out.hdf", "out.svg", "out.h5", "out.csv", "in.series/point_0.hdf", "in.series/point_7.hdf"]
PR_CAPBSET_DROP, CAP_DAC_OVERRIDE = 24, 1


def contents(folder):
    return {str(path.relative_to(folder)): path.is_dir() or path.read_bytes() for path in folder.rglob("*")}


@pytest.fixture(scope="module")
def failing_disk(source, tmp_path_factory):
    library = tmp_path_factory.mktemp("preload") / "failing_disk.so"
    subprocess.run(["cc", "-shared", "-fPIC", source / "tests/program/failing_disk.c", "-o", library], check=True)
    return {"LD_PRELOAD": str(library), "ASAN_OPTIONS": "exitcode=99:verify_asan_link_order=0"}


@pytest.fixture
def reset(data, tmp_path):
    """reset() fills the folder with the inputs and with earlier outputs, and returns its contents."""

    def fill():
        for path in tmp_path.iterdir():
            shutil.rmtree(path) if path.is_dir() else path.unlink()
        (tmp_path / "in.series").mkdir()
        shutil.copy(data / "halffilled.msh", tmp_path / "guide.msh")
        shutil.copy(data / "format1_sweep.hdf", tmp_path / "in.hdf")
        for name in EARLIER:
            shutil.copy(data / "format1_run.hdf", tmp_path / name)
        return contents(tmp_path)

    return fill


def without_kept_points(found):
    """A sweep keeps its finished points for --resume."""
    assert not any(name.endswith(".tmp") for name in found)
    return {name: content for name, content in found.items() if ".parts" not in name}


FAULTS = [(name, 0, False) for name in COMMANDS]
FAULTS += [(name, signal.SIGTERM, False) for name in ("solve", "merge", "series")]
FAULTS += [("solve", 0, True), ("solve", signal.SIGTERM, True), ("export", signal.SIGTERM, True)]
FAULTS += [("export", signal.SIGKILL, False), ("sweep", signal.SIGKILL, False)]


@pytest.mark.parametrize(("name", "stop", "nfs"), FAULTS)
def test_a_fault_at_each_write(wgmode, failing_disk, reset, tmp_path, name, stop, nfs):
    """Past the first few calls it takes ever larger steps, unless WGMODE_EVERY_FAULT is set."""
    before = reset()
    usual = wgmode(*COMMANDS[name], status=None).status
    after = contents(tmp_path)
    assert after != before
    every = "WGMODE_EVERY_FAULT" in os.environ
    for call in itertools.count(1) if every else (k + int(1.6**k) // 8 for k in itertools.count(1)):
        reset()
        fault = {"FAULT_AT": str(call), "FAULT_SIGNAL": str(int(stop)), "FAULT_NFS": str(int(nfs))}
        run = wgmode(*COMMANDS[name], env=failing_disk | fault, status=None)
        found = contents(tmp_path)
        if "FAULT" not in run.stderr:
            assert (run.status, found) == (usual, after)
            assert call > 2
            break
        if not stop:
            assert run.status == 1
            assert "No space left on device; free some space" in run.stderr
            assert without_kept_points(found) == before
        elif name == "sweep":
            assert run.status in (0, 3, -stop)  # A worker may be the one that is killed.
            assert run.status != -stop or without_kept_points(found) == before
            resumed = wgmode(*COMMANDS[name], "--csv", *["--resume"] * (found["out.hdf"] != before["out.hdf"]))
            assert len(resumed.stdout.splitlines()) == 3
            assert contents(tmp_path).keys() == after.keys()
        else:
            assert run.status == -stop
            assert found in (before, after)


@pytest.mark.parametrize("name", ["merge", "csv"])
def test_a_limit_on_file_size(wgmode, reset, tmp_path, name):
    before = reset()
    run = wgmode(*COMMANDS[name], status=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000)))
    assert "File too large" in run.stderr
    assert contents(tmp_path) == before


def obey_permissions():
    """Root gives up its right to write anywhere."""
    if os.geteuid() == 0:
        ctypes.CDLL(None).prctl(PR_CAPBSET_DROP, CAP_DAC_OVERRIDE, 0, 0, 0)


def test_a_read_only_folder(wgmode, reset, tmp_path):
    before = reset()
    folders = tmp_path, tmp_path / "in.series"
    for folder in folders:
        folder.chmod(0o555)
    try:
        probe = subprocess.run(["mkdir", tmp_path / "probe"], preexec_fn=obey_permissions, check=False)
        if probe.returncode == 0:
            pytest.skip("this user can write anywhere")
        for command in COMMANDS.values():
            assert "Permission denied" in wgmode(*command, status=1, preexec_fn=obey_permissions).stderr
        assert contents(tmp_path) == before
    finally:
        for folder in folders:
            folder.chmod(0o755)


@pytest.mark.parametrize("name", ["solve", "sweep", "merge", "series"])
def test_a_closed_pipe_costs_no_file(wgmode, reset, tmp_path, name):
    reset()
    wgmode(*COMMANDS[name], status=None)
    after = contents(tmp_path)
    reset()
    reader, writer = os.pipe()
    os.close(reader)
    wgmode(*COMMANDS[name], stdout=writer, status=-signal.SIGPIPE)
    os.close(writer)
    assert contents(tmp_path) == after
