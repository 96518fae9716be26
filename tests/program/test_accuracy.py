"""Orders, the error estimate and --tol, against exact and published values. Lengths are in um."""

import os
import pty
import re

import h5py
import numpy as np
import pytest
from scipy.constants import c, epsilon_0
from scipy.optimize import newton

K0 = 2 * np.pi / 1.55
STRIP = [2.4453790813, 1.7702595147]
# The lowest Dirichlet eigenvalue of the Laplacian on three unit squares in an L, a standard benchmark.
L_SHAPE = 9.6397238440219
both_fields = pytest.mark.parametrize("field", ["E", "H"])


def errors(run):
    return np.array([mode["neff_error"] for mode in run.modes])


def assert_honest(run, exact, tolerance, known=1e-15):
    assert np.all(abs(run.neff - exact) <= errors(run) + known), (run.neff - exact, errors(run))
    assert np.all(errors(run) <= tolerance)


@pytest.fixture
def strip(data):
    return data / "strip.msh", "-m", "core=3.476", "-m", "clad=1.444", "-n", 2


@pytest.fixture
def half_filled(rectangle_mesh):
    def arguments(cells):
        xs, ys = np.linspace(0, 2, 2 * cells + 1), np.linspace(0, 0.5, cells // 2 + 1)
        mesh = rectangle_mesh(xs, ys, lambda x, y: "n:1.5" if x < 1 else "n:1")
        return mesh, "--walls", "pec", "-n", 1

    return arguments


@pytest.fixture(scope="module")
def half_filled_neff():
    def resonance(neff):
        inner, outer = np.sqrt(2.25 - neff**2), np.sqrt(neff**2 - 1)
        return inner / np.tan(K0 * inner) + outer / np.tanh(K0 * outer)

    return newton(resonance, 1.38, tol=1e-15)


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_the_error_falls_as_h_to_twice_the_order(solve, half_filled, half_filled_neff, order):
    coarse, fine = (abs(solve(*half_filled(cells), "--order", order).neff[0] - half_filled_neff) for cells in (4, 8))
    assert np.log2(coarse / fine) == pytest.approx(2 * order, abs=0.5)


@both_fields
def test_each_order_gains_and_knows_its_error(solve, half_filled, half_filled_neff, field):
    bound = 0.2
    for order in range(1, 11):
        run = solve(*half_filled(2), "--order", order, "--field", field)
        assert_honest(run, half_filled_neff, max(bound, 1e-13))
        bound = errors(run)[0] / 3
    assert errors(run)[0] < 1e-13


@both_fields
def test_twelve_digits_without_corners(solve, half_filled, half_filled_neff, field):
    assert_honest(solve(*half_filled(2), "--tol", 1e-12, "--field", field), half_filled_neff, 1e-12)


@both_fields
def test_a_dielectric_corner_to_nine_digits(solve, data, field):
    """Hadley, J. Lightwave Technol. 20, 1219 (2002)."""
    guide = "-m", "square=eps:1", "-m", "rest=eps:2.25", "-w", 1.5, "--walls", "pec", "--pmc", "south", "--pmc", "east"
    run = solve(data / "corner.msh", *guide, "-n", 1, "--tol", 1e-9, "--field", field)
    assert_honest(run, 1.387926425, 1e-9, known=2e-9)


def test_tiny_triangles_give_no_false_mode(wgmode, data, tmp_path):
    guide = "-m", "square=eps:2.25", "-m", "rest=eps:1", "-w", 1.5, "--walls", "pec", "--pmc", "south", "--pmc", "north"
    run = wgmode(data / "corner.msh", *guide, "-n", 1, "--tol", 1e-11, "--json", "-o", "deep.hdf")
    assert_honest(run, 1.27627404, 1e-11, known=1e-8)
    with h5py.File(tmp_path / "deep.hdf") as file:
        assert np.ptp(file["solutions/0/cell_corners"][:], axis=1).max(axis=1).min() < 1e-4


@both_fields
def test_a_mesh_graded_to_femtometres_gives_no_false_mode(solve, rectangle_mesh, field):
    steps = 0.5 * 0.1 ** np.arange(8)
    lines = np.concatenate([-steps, [0], steps[::-1]])
    mesh = rectangle_mesh(lines, lines, lambda x, y: "eps:2.25" if max(x, y) < 0 else "eps:1")
    walls = "--walls", "pec", "--pmc", "bottom", "--pmc", "top"
    assert_honest(solve(mesh, *walls, "-w", 1.5, "-n", 1, "--order", 3, "--field", field), 1.27627404, 1e-3)


@both_fields
@pytest.mark.parametrize("tolerance", [1e-4, 1e-9])
def test_a_reentrant_metal_corner(solve, rectangle_mesh, field, tolerance):
    mesh = rectangle_mesh([-1, 0, 1], [-1, 0, 1], lambda x, y: "n:1.5" if min(x, y) < 0 else None)
    exact = np.sqrt(2.25 - L_SHAPE / K0**2)
    run = solve(mesh, "--walls", "pec", "-g", 1.3, "-n", 3, "--tol", tolerance, "--field", field)
    # The TM mode lies among two TE modes, whose eigenvalue is pi^2.
    assert_honest(run, [exact, *2 * [np.sqrt(2.25 - np.pi**2 / K0**2)]], tolerance, known=1e-13)


@pytest.mark.parametrize("tolerance", [1e-4, 1e-9])
def test_the_free_end_of_a_sheet_by_e_and_by_h(solve, rectangle_mesh, tolerance):
    mesh = rectangle_mesh([-1, 0, 1], [0, 0.45, 0.9], curve=lambda x, y: "fin" if x == 0 and y < 0.45 else None)
    guide = mesh, "--walls", "pec", "--pec", "fin", "-m", "fill=1.5", "-n", 1, "--tol", tolerance
    by_e, by_h = (solve(*guide, "--field", field) for field in "EH")
    assert_honest(by_e, by_h.neff, tolerance, known=errors(by_h))


@both_fields
@pytest.mark.parametrize(
    ("metal", "wavelength", "gap"),
    [(-115 + 11j, 1.55, 0.1), (1 + 5.8e7j / (2 * np.pi * 1e10 * epsilon_0), c / 1e4, 500)],
    ids=["gold", "copper at 10 GHz"],
)
def test_the_skin_of_a_metal_plate(solve, rectangle_mesh, field, metal, wavelength, gap):
    """Half of a parallel-plate guide. The mesh has one layer of triangles in the metal, many skin depths thick."""
    k0 = 2 * np.pi / wavelength

    def resonance(neff):
        inner, outer = np.sqrt(neff**2 - 2.25), np.sqrt(neff**2 - metal)
        return inner * np.tanh(k0 * inner * gap) / 2.25 + outer / metal

    exact = newton(resonance, 1.6 + 0.01j, x1=1.55, tol=1e-14)
    mesh = rectangle_mesh([0, gap], [-6 * gap, 0, gap], lambda x, y: "metal" if y < 0 else "n:1.5")
    guide = "-m", f"metal=eps:{metal.real}{metal.imag:+}i", "-w", wavelength, "--walls", "pmc", "--pec", "top"
    plain = solve(mesh, *guide, "-n", 1, "--field", field)
    assert_honest(plain, exact, 3 * abs(plain.neff - exact))
    assert abs(plain.neff[0].imag - exact.imag) <= plain.modes[0]["neff_imag_error"]
    run = solve(mesh, *guide, "-n", 1, "--tol", 1e-8, "--field", field)
    assert_honest(run, exact, 1e-8, known=1e-13)
    assert abs(run.neff[0].imag - exact.imag) <= run.modes[0]["neff_imag_error"] <= 1e-3 * exact.imag


@both_fields
def test_a_mesh_far_too_coarse(solve, rectangle_mesh, field):
    """The field decays by e^35 across one triangle."""
    mesh = rectangle_mesh([0, 0.11, 3.5], [0, 0.3], lambda x, y: "n:3.476" if x < 0.11 else "n:1.444")

    def resonance(neff):
        inner, outer = np.sqrt(3.476**2 - neff**2), np.sqrt(neff**2 - 1.444**2)
        return inner * np.tan(K0 * inner * 0.11) - outer

    run = solve(mesh, "--walls", "pec", "--pmc", "left", "-n", 1, "--tol", 1e-10, "--field", field)
    assert_honest(run, newton(resonance, 2.85, tol=1e-15), 1e-10)


def test_modes_keep_their_identity(solve, strip):
    run = solve(*strip, "--order", 1, "--tol", 1e-5)
    assert_honest(run, STRIP, 1e-5)
    assert [(mode["label"], mode["converged"]) for mode in run.modes] == [("TE0", True), ("TM0", True)]
    assert_honest(solve(*strip, "-n", 1, "-g", 1.8, "--order", 1, "--tol", 1e-5), STRIP[1], 1e-5)


def test_too_few_unknowns_leave_the_best_result(solve, strip):
    run = solve(*strip, "--tol", 1e-10, "--max-unknowns", 2500, status=3)
    assert "--max-unknowns" in run.stderr and "--max-unknowns" in run.point["error"]
    assert run.point["unknowns"] <= 2500
    assert not any(mode["converged"] for mode in run.modes)
    assert_honest(run, STRIP, errors(solve(*strip)) / 3)


def test_rounding_leaves_the_best_result(solve, half_filled, half_filled_neff):
    run = solve(*half_filled(2), "--tol", 1e-16, status=3)
    assert "rounding" in run.stderr
    assert_honest(run, half_filled_neff, 1e-13)


def test_a_critical_metal_corner_is_named(solve, rectangle_mesh):
    lines = [0, 0.05, 0.1, 0.3]
    mesh = rectangle_mesh(lines, lines, lambda x, y: "eps:-2" if max(x, y) < 0.1 else "eps:1")
    run = solve(mesh, "--walls", "pmc", "-g", 2, "-n", 1, "--tol", 1e-6, "--max-unknowns", 20000, status=3)
    assert "corner at (0.1, 0.1)" in run.stderr
    assert not run.modes[0]["converged"] and errors(run)[0] > 1e-6


def test_progress_shows_on_a_terminal_alone(solve, half_filled):
    arguments = *half_filled(2), "--tol", 1e-9
    assert "step" not in solve(*arguments).stderr
    screen, terminal = pty.openpty()
    solve(*arguments, stderr=terminal)
    os.write(terminal, b"$")
    shown = b""
    while not shown.endswith(b"$"):
        shown += os.read(screen, 4096)
    os.close(terminal)
    os.close(screen)
    lines = re.findall(rb"wgmode: step (\d+): [^\r\n]* unknowns[^\r\n]*\r\x1b\[K", shown)
    assert lines[:2] == [b"0", b"1"] and len(lines) == shown.count(b"step"), "each line is wiped"


@pytest.mark.parametrize("flags", [["--order", 8], ["--tol", 1e-12]], ids=str)
def test_saved_fields_of_high_order_are_the_exact_ones(wgmode, half_filled, half_filled_neff, tmp_path, flags):
    wgmode(*half_filled(2), *flags, "-o", "saved.hdf")
    with h5py.File(tmp_path / "saved.hdf") as file:
        x, saved = file["VTKHDF/Points"][:, 0], file["VTKHDF/PointData/mode0_E_re"][:, 1]
        orders = file["solutions/0/cell_order"][:]
        np.testing.assert_array_equal(np.diff(file["VTKHDF/Offsets"]), (orders + 1) * (orders + 2) // 2)
    inner, outer = K0 * np.sqrt(2.25 - half_filled_neff**2), K0 * np.sqrt(half_filled_neff**2 - 1)
    exact = np.where(x < 1, np.sin(inner * x), np.sin(inner) * np.sinh(outer * (2 - x)) / np.sinh(outer))
    np.testing.assert_allclose(saved / saved.max(), exact / exact.max(), atol=2e-5)


@pytest.mark.parametrize("order", [1, 4])
def test_saved_cells_follow_a_round_core(wgmode, data, tmp_path, order):
    wgmode(data / "fibre.msh", "-m", "core=1.4504", "-m", "clad=1.4447", "-n", 1, "--order", order, "-o", "saved.hdf")
    with h5py.File(tmp_path / "saved.hdf") as file:
        grid = file["VTKHDF"]
        radii = np.split(np.linalg.norm(grid["Points"][:], axis=1)[grid["Connectivity"][:]], grid["Offsets"][1:-1])
    on_rim = [np.isclose(cell, 4.1, rtol=1e-6) for cell in radii]
    assert {int(nodes.sum()) for nodes in on_rim if nodes[:3].sum() == 2} == {max(order, 2) + 1}


def test_false_modes_of_long_thin_cells_do_not_lead_the_refinement_astray(solve, rectangle_mesh):
    def region(x, y):
        return "core" if -0.11 < y < (0.11 if abs(x) < 0.3 else 0) else "clad"

    arguments = "-m", "core=3.476", "-m", "clad=1.444", "-n1"
    ys = [-1.2, -0.5, -0.11, -0.055, 0, 0.055, 0.11, 0.5, 1.2]
    rough = rectangle_mesh([-4, -2, -0.8, -0.3, 0, 0.3, 0.8, 2, 4], ys, region)
    assert "no true mode at all: add --tol" in solve(rough, *arguments).stderr
    stopped = solve(rough, *arguments, "--tol", "1e-4", "--max-unknowns", 700, status=3)
    assert "no true mode at all: refine the mesh" in stopped.stderr
    electric, magnetic = (solve(rough, *arguments, "--tol", "1e-4", "--field", field) for field in "EH")
    assert electric.modes[0]["label"] == "TE0"
    assert abs(electric.neff[0] - magnetic.neff[0]) < 2e-4


def test_a_note_tells_where_the_area_has_no_limit(solve, rectangle_mesh):
    def strip(x, y):
        return "strip" if y == 0 and abs(x) < 0.2 else None

    mesh = rectangle_mesh(np.arange(-4, 5) / 8, np.arange(-2, 3) / 8, curve=strip)
    line = mesh, "-m", "fill=eps:2", "--walls", "pec", "-n1"
    coarse, fine = (solve(*line, "--pec", "strip", "--order", order) for order in (2, 6))
    assert fine.modes[0]["area_um2"] < 0.9 * coarse.modes[0]["area_um2"]
    assert "0.25, 0) um makes the area" in coarse.stderr
    assert "area" not in solve(*line).stderr
