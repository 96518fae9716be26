"""Result files that are old, new, damaged or changed by their owner."""

import csv
import io
import random
import re
import shutil
import zlib

import h5py
import numpy as np
import pytest

COEFFICIENTS = "solutions/0/coefficients"


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.mark.parametrize(("name", "point"), [("format1_run", 0), ("format1_sweep", 2)])
def test_every_subcommand_opens_format_1(wgmode, data, tmp_path, name, point):
    path = shutil.copy(data / f"{name}.hdf", tmp_path)
    printed = rows((data / f"{name}.csv").read_text(encoding="utf-8"))
    shown = wgmode("show", path, "--csv", status=None)
    assert [{key: row[key] for key in printed[0]} for row in rows(shown.stdout)] == printed
    wgmode("plot", path, "--point", point, "-o", "fields.svg")
    assert (tmp_path / "fields.svg").stat().st_size > 1000
    assert rows(wgmode("overlap", path, path, "--point", point, "--csv").stdout)
    with h5py.File(path) as file:
        grid = file[f"solutions/{point}/VTKHDF" if point else "VTKHDF"]
        peak = grid["PointData/mode0_E_abs"][:].max()
    wgmode("export", path, "--point", point, "--grid=40x40", "-o", "grid.h5")
    with h5py.File(tmp_path / "grid.h5") as file:
        exported = np.sqrt(sum(abs(file[key][0]) ** 2 for key in ("Ex", "Ey", "Ez")))
    assert np.nanmax(exported) == pytest.approx(peak, rel=0.1)
    if point:
        assert wgmode("merge", path, "-o", "all.hdf", "--csv", "--series", status=3).stdout == shown.stdout
        assert sorted(frame.name for frame in (tmp_path / "all.series").iterdir()) == ["point_0.hdf", "point_2.hdf"]
        wgmode("plot", path, "-o", "curve.svg")


def test_an_interpolated_point_of_format_1_has_its_fields(wgmode, data, source, tmp_path):
    path, printed = data / "format1_span.hdf", rows((data / "format1_span.csv").read_text(encoding="utf-8"))
    for command in ["show", path], ["merge", path, "-o", "all.hdf"]:
        assert [{key: row[key] for key in printed[0]} for row in rows(wgmode(*command, "--csv").stdout)] == printed
    assert printed[10]["interpolated"] == "true"
    guide = [data / "halffilled.msh", "-mfill=n:2+0.1/wavelength^2", "-mair=1", "--walls=pec", "-n1"]
    wgmode(*guide, "-w", printed[10]["wavelength"], "-o", "one.hdf")
    [pair] = rows(wgmode("overlap", "all.hdf", "one.hdf", "--point=10,0", "--csv").stdout)
    assert float(pair["field_overlap"]) == pytest.approx(1, abs=1e-8)
    manual = {}
    for code in re.findall(r"```python\n(.*?)```", (source / "docs" / "file-format.md").read_text(), re.DOTALL)[1:]:
        exec(code, manual)
    with h5py.File(path) as file, h5py.File(tmp_path / "one.hdf") as one:
        found, exact = manual["interpolated_coefficients"](file, 10), one["solutions/0/coefficients"][:]
    assert abs(np.vdot(found, exact)) == pytest.approx(np.linalg.norm(exact) ** 2, rel=1e-6)


@pytest.mark.parametrize(("name", "value"), [("spans/0/anchors", 99), ("spans/0/phases", np.nan), ("points/span", 7)])
def test_a_span_that_does_not_fit_is_refused(wgmode, data, tmp_path, name, value):
    with h5py.File(shutil.copy(data / "format1_span.hdf", tmp_path / "a.hdf"), "r+") as file:
        file[name][...] = value
    assert "a.hdf is damaged" in wgmode("export", "a.hdf", "--point=10", "--grid=3x3", status=1).stderr


@pytest.fixture
def sweep(wgmode, data, tmp_path):
    """A sweep whose coefficients are too large to lie in their header."""
    wgmode(
        data / "halffilled.msh",
        "-mfill=2",
        "-mair=1",
        "--walls=pec",
        "-n2",
        "--sweep=wavelength=1.5,1.6",
        "-o",
        "a.hdf",
    )
    return tmp_path / "a.hdf"


def flip(path, offset, bit=0):
    content = bytearray(path.read_bytes())
    content[offset] ^= 1 << bit
    path.write_bytes(content)


def test_every_dataset_is_under_a_checksum(wgmode, data, tmp_path):
    """With so many points that the tables outgrow their headers."""
    mesh = data / "halffilled.msh"
    wgmode(
        mesh, "-mfill=2", "-mair=1", "--walls=pec", "--order=1", "-n12", "--sweep=wavelength=1:1.1:44", "-o", "a.hdf"
    )
    sealed = []

    def check(name, item):
        if isinstance(item, h5py.Dataset) and item.size:
            assert not item.dtype.hasobject
            if item.id.get_create_plist().get_layout() != h5py.h5d.COMPACT:
                assert item.attrs["crc32"] == zlib.crc32(item[()].tobytes())
                sealed.append(name)

    with h5py.File(tmp_path / "a.hdf") as file:
        file.visititems(check)
        offset = file["modes/neff"].id.get_offset()
    assert {"modes/neff", "modes/label", COEFFICIENTS} <= set(sealed)
    flip(tmp_path / "a.hdf", offset + 4)
    assert "a.hdf is damaged" in wgmode("show", "a.hdf", status=1).stderr


def test_a_flipped_bit_in_a_field_is_refused(wgmode, sweep, tmp_path):
    with h5py.File(sweep) as file:
        offset = file[COEFFICIENTS].id.get_offset()
    flip(sweep, offset + 100)
    for command in ["export", "--grid=3x3"], ["plot", "-o", "a.svg"], ["overlap", "gaussian:1"]:
        assert "a.hdf is damaged" in wgmode(command[0], sweep, *command[1:], "--point=0", status=1).stderr
    assert "a.hdf is damaged" in wgmode("merge", sweep, "-o", "all.hdf", status=1).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["a.hdf"]


def test_a_flipped_bit_anywhere_is_refused_or_harmless(wgmode, sweep, tmp_path):
    whole, draw = sweep.read_bytes(), random.Random(1)
    merge = "merge", "a.hdf", "-o", "all.hdf", "--json"
    expected = wgmode(*merge).stdout, (tmp_path / "all.hdf").read_bytes()
    refused = 0
    for _ in range(25):
        sweep.write_bytes(whole)
        flip(sweep, draw.randrange(len(whole)), draw.randrange(8))
        run = wgmode(*merge, status=None, env={"LSAN_OPTIONS": "detect_leaks=0"})  # HDF5 1.10 leaks a bad header
        if run.status:
            refused += 1
            assert (run.status, run.stderr.count("\n")) == (1, 1), run.stderr
            assert "a.hdf" in run.stderr
            assert "damaged" in run.stderr
        else:
            assert run.stdout == expected[0]
        assert (tmp_path / "all.hdf").read_bytes() == expected[1]
    assert refused > 15


def test_a_newer_format_is_named(wgmode, sweep):
    with h5py.File(sweep, "r+") as file:
        file.attrs["format_version"] = 2
    assert "a.hdf has format version 2" in wgmode("show", sweep, status=1).stderr


def test_the_owner_may_add_to_a_file(wgmode, sweep):
    commands = ["show", sweep], ["export", sweep, "--grid=3x3", "--point=0"], ["merge", sweep, "-o", "all.hdf"]
    before = [wgmode(*command).stdout for command in commands]
    with h5py.File(sweep, "r+") as file:
        file.attrs["remark"] = "measured on Tuesday"
        file["measured/loss"] = [1.0, 2.0]
        file["solutions/0/remark"] = "text of variable length"
        file["modes/mine"] = ["one", "two", "three"]
        file["points/good"] = [True, False]
        field = file.pop(COEFFICIENTS)
        file.create_dataset(COEFFICIENTS, data=field, compression="gzip", shuffle=True).attrs.update(field.attrs)
    assert [wgmode(*command).stdout for command in commands] == before


@pytest.mark.parametrize("kind", ["link", "storage", "virtual", "filter"])
def test_data_elsewhere_or_behind_a_plugin_are_refused(wgmode, sweep, tmp_path, kind):
    other = str(shutil.copy(sweep, tmp_path / "other.hdf"))
    with h5py.File(sweep, "r+") as file:
        field = file.pop(COEFFICIENTS)[()]
        if kind == "link":
            file[COEFFICIENTS] = h5py.ExternalLink(other, COEFFICIENTS)
        elif kind == "storage":
            file.create_dataset(COEFFICIENTS, data=field, external=[(tmp_path / "raw", 0, field.nbytes)])
        elif kind == "virtual":
            layout = h5py.VirtualLayout(field.shape, field.dtype)
            layout[:] = h5py.VirtualSource(other, COEFFICIENTS, field.shape)
            file.create_virtual_dataset(COEFFICIENTS, layout)
        else:
            file.create_dataset(COEFFICIENTS, data=field, compression="lzf")
    assert f"damaged: /{COEFFICIENTS}" in wgmode("export", sweep, "--grid=3x3", "--point=0", status=1).stderr
