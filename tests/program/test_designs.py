"""Runs each script as docs/examples.md shows it, and checks its answer by a route that does not use that script."""

import re
import shutil

import h5py
import numpy as np
import pytest
from exact import rod_neff
from manual import Reader, blocks
from scipy.constants import c, mu_0
from scipy.optimize import brentq


@pytest.fixture
def reader(source, program, tmp_path):
    return Reader(tmp_path, source, program)


@pytest.fixture
def example(source, reader):
    """example(script) follows its block on the page, and returns what that prints."""

    def run(script):
        (block,) = [block for block in blocks((source / "docs/examples.md").read_text()) if script in block.code]
        assert block.shown
        return reader.follow(block)

    return run


def number(pattern, text):
    return float(re.search(pattern, text)[1])


def test_every_script_is_on_the_page_and_tested_here(source):
    scripts = sorted(path.name for path in source.glob("examples/*.py"))
    page = blocks((source / "docs/examples.md").read_text())
    assert sorted(re.search(r"examples/(\S+)", block.code)[1] for block in page) == scripts
    this_file = (source / "tests/program/test_designs.py").read_text()
    assert sorted(re.findall(r'example\("(\w+\.py)"\)', this_file)) == scripts


# The values in the next three tests are from `tests/bench/example_references.py 24`.
def test_single_mode_width(example):
    # TE1 is 1.92e-4 above the cladding at 437 nm, and 8.62e-4 at 439 nm.
    assert number(r"(\d+) nm", example("single_mode_width.py")) == pytest.approx(436.4, abs=1)


def test_coupling_length(example):
    assert number(r"0\.20 +(\S+)", example("coupling_length.py")) == pytest.approx(37.825, abs=0.015)


def test_bend_loss(example):
    neff, loss = re.search(r"1\.50 +TE0 +(\S+) +(\S+)", example("bend_loss.py")).groups()
    assert float(neff) == pytest.approx(2.46128, abs=1e-4)
    assert float(loss) == pytest.approx(3.773e-3, rel=3e-3)


def test_zero_dispersion(example):
    def neff(wavelength):
        terms = [(0.6961663, 0.0684043), (0.4079426, 0.1162414), (0.8974794, 9.896161)]  # Malitson
        silica = 1 + sum(b * wavelength**2 / (wavelength**2 - pole**2) for b, pole in terms)
        # rod_neff works at 1.55 um, so the radius is scaled instead.
        return rod_neff(1.0036**2 * silica, silica, 4.1 * 1.55 / wavelength, 1, 1.002 * silica**0.5).real

    def dispersion(wavelength, step=0.002):
        curvature = (neff(wavelength - step) - 2 * neff(wavelength) + neff(wavelength + step)) / step**2
        return -wavelength * curvature / c * 1e12

    zero = brentq(dispersion, 1.27, 1.33, xtol=1e-6)
    printed = example("zero_dispersion.py")
    assert number(r"zero at (\S+)", printed) == pytest.approx(1000 * zero, abs=0.1)
    slope = (dispersion(zero + 0.005) - dispersion(zero - 0.005)) / 10
    assert number(r"slope of (\S+)", printed) == pytest.approx(slope, abs=2e-4)


def test_fibre_to_chip(example, wgmode, tmp_path):
    losses = re.search(r"0\.20 +(\S+) +(\S+)", example("fibre_to_chip.py")).groups()
    # The middles of 20 nm squares, none of which straddles a side of the core.
    grid = ["--grid", "400x401", "--window", "-3.99:3.99,-4:4"]
    wgmode("export", "tips.modes.hdf", "--point", "1", *grid, "-o", "grid.h5")
    with h5py.File(tmp_path / "grid.h5") as file:
        te = list(file["label"].asstr()).index("TE0")
        x, y = np.meshgrid(file["x"], file["y"], indexing="ij")
        Ex, Ey, Hx, Hy = (file[name][te].real for name in ("Ex", "Ey", "Hx", "Hy"))
    flux = np.sum(Ex * Hy - Ey * Hx)
    index = mu_0 * c * flux / np.sum(Ex**2 + Ey**2)
    for shift, loss in zip([0, 0.5], losses, strict=True):
        beam = np.exp(-((x - shift) ** 2 + y**2) / 1.25**2)
        overlap = np.sum(beam * Hy) * np.sum(beam * Ex) / (flux * np.sum(beam**2))
        assert float(loss) == pytest.approx(-10 * np.log10(overlap * 4 * index / (1 + index) ** 2), abs=0.02)


def test_read_results(example, reader, wgmode, rectangle_mesh):
    example("read_results.py")
    # TE10 of a hollow metal guide has Sz = (2 / area) cos^2(pi x / width) for 1 W.
    mesh = rectangle_mesh(np.linspace(-1, 1, 5), [-0.25, 0.25], lambda x, y: "middle" if abs(x) < 0.5 else "sides")
    wgmode(mesh, "-m", "default=1", "--walls", "pec", "-n", "1", "--order", "5", "-o", "hollow.hdf")
    printed = reader.run("examples/read_results.py", "hollow.hdf")
    assert number(r"neff (\S+)", printed) == pytest.approx(np.sqrt(1 - (1.55 / 4) ** 2), abs=1e-5)
    assert number(r"(\S+) % .* middle", printed) == pytest.approx(100 * (1 / 2 + 1 / np.pi), abs=0.05)
    assert number(r"peaks at (\S+)", printed) == pytest.approx(2, abs=0.005)


@pytest.mark.skipif(not (shutil.which("pvpython") and shutil.which("xvfb-run")), reason="no pvpython or xvfb-run")
def test_paraview_picture(example, tmp_path):
    assert number(r"carries (\S+) W", example("paraview_picture.py")) == pytest.approx(1, abs=0.005)
    picture = (tmp_path / "strip.png").read_bytes()
    assert picture.startswith(b"\x89PNG")
    assert len(picture) > 30_000  # An empty view of this size compresses to a few kB.


def test_a_bend_finds_its_mode_on_the_grid_of_the_last_radius(solve, source):
    """The PML refined for 1 um has modes of its own at 1.5 um, with little loss and above the true one."""
    guide = [source / "meshes/strip.geo", "--set", "margin=0.5", "--set", "lc=0.2", "--walls", "open"]
    run = solve(*guide, "-n", "1", "--tol", "1e-4", "--sweep", "bend-radius=1,1.5", "-j", "1")
    first, second = run.json["points"]
    assert second["triangles"] >= first["triangles"]
    (mode,) = second["modes"]
    assert mode["loss_db_per_90_degrees"] == pytest.approx(3.773e-3, rel=3e-3)
