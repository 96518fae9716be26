"""Bends against the exact modes of a bent slab, and against their own symmetries."""

import re

import h5py
import numpy as np
import pytest
from exact import K0, bent_slab_neff, lines
from numpy.testing import assert_allclose
from scipy.special import k1

both_fields = pytest.mark.parametrize("field", ["E", "H"])
Z0 = 376.730313668


@pytest.fixture
def strip(data):
    return data / "strip_named.msh"


@pytest.fixture
def slab(rectangle_mesh):
    """Seen edge on, with its outer face at x = shift. A side of -1 mirrors it."""

    def write(shift=0, side=1):
        def region(x, y):
            return ["inner=1.6", "film=1.7", "outer=1.55"][np.searchsorted([-2, 0], side * (x - shift))]

        return rectangle_mesh(np.sort(side * lines(-7, -4, -2, 0, 2, cells=2)) + shift, [0, 0.3], region)

    return write


@both_fields
@pytest.mark.parametrize(("radius", "tm"), [(12, False), (20, True), (50, False)])
def test_bent_slab_with_a_pml_on_the_outer_side_alone(solve, slab, field, radius, tm):
    walls = ["--open", "right"]
    plates = [word for side in ("top", "bottom") for word in ("--pmc" if tm else "--pec", side)]
    run = solve(slab(), "--bend-radius", radius, *walls, *plates, "--field", field, "-n", 1, "--tol", 1e-7)
    mode, exact = run.modes[0], bent_slab_neff([1.6, 1.7, 1.55], 2, radius, run.neff[0], tm)
    assert mode["power_fraction"]["film"] > 0.5
    assert abs(run.neff[0] - exact) < 1e-7
    assert mode["neff_imag"] == pytest.approx(exact.imag, rel=1e-3)
    quarter = np.exp(-2 * K0 * exact.imag * np.pi * radius / 2)
    assert mode["loss_db_per_90_degrees"] == pytest.approx(-10 * np.log10(quarter), rel=1e-3)


def test_the_radius_is_measured_from_x_0_and_has_a_sign(solve, slab):
    def angular(radius, **placing):
        walls = ["--walls", "open", "--pec", "top", "--pec", "bottom"]
        return solve(slab(**placing), "--bend-radius", radius, *walls, "-n", 1, "--tol", 1e-8).neff * abs(radius)

    assert_allclose([angular(19, shift=1), angular(-20, side=-1)], [angular(20)] * 2, atol=4e-7, rtol=0)


@both_fields
def test_fields_solve_maxwell_in_cylindrical_coordinates(wgmode, slab, tmp_path, field):
    walls = ["--open", "right", "--pec", "top", "--pec", "bottom"]
    wgmode(slab(), "--bend-radius", 12, *walls, "--field", field, "-n", 1, "--order", 8, "-o", "bend.hdf")
    with h5py.File(tmp_path / "bend.hdf") as file:
        neff, x, point = file["modes/neff"][0, 0], file["VTKHDF/Points"][:, 0], file["VTKHDF/PointData"]
        e, h = (point[f"mode0_{name}_re"][:] + 1j * point[f"mode0_{name}_im"][:] for name in "EH")
    assert_allclose(Z0 * h[:, 0], -neff * e[:, 1] / (1 + x / 12), atol=1e-4 * abs(e).max())
    film = (x > -1.99) & (x < -0.01)
    slope = np.polynomial.Chebyshev.fit(x[film], e[film, 1], 10).deriv()(x[film])
    assert_allclose(1j * K0 * Z0 * h[film, 2], slope, atol=1e-3 * abs(slope).max())
    order = np.argsort(x)
    power = np.trapz(-0.5 * (e[:, 1] * h[:, 0].conj()).real[order], x[order]) * 0.3e-12
    assert power == pytest.approx(1, rel=5e-3)


def test_closed_walls_warn_that_no_loss_can_appear(solve, strip):
    run = solve(strip, "--bend-radius", 3, "-n", 2)
    assert any("radiation loss cannot appear" in warning for warning in run.json["warnings"])
    assert all(mode["power_fraction"]["core"] > 0.3 and mode["neff_imag"] == 0 for mode in run.modes)


@pytest.mark.parametrize(("field", "radius"), [("E", 3), ("H", -3)])
def test_both_modes_sit_in_the_core_without_a_guess(solve, strip, field, radius):
    run = solve(strip, "--bend-radius", radius, "--walls", "open", "--field", field, "-n", 2)
    assert [(mode["label"], mode["kind"]) for mode in run.modes] == [("TE0", "leaky"), ("TM0", "leaky")]
    assert all(mode["power_fraction"]["core"] > 0.3 for mode in run.modes)
    assert run.json["warnings"] == []


def test_a_search_for_20_modes_ends_and_counts_what_it_dropped(solve, strip):
    run = solve(strip, "--bend-radius", 3, "--walls", "open", "-n", 20, "-v", status=3)
    assert [mode["label"] for mode in run.modes[:2]] == ["TE0", "TM0"]
    assert all(0 < mode["pml_fraction"] < 0.25 for mode in run.modes)
    dropped = re.search(r"dropped (\d+) modes", run.stderr)[1]
    assert f"found {len(run.modes)} of 20 modes: the search ended after {dropped} modes" in run.point["error"]


@pytest.mark.parametrize("radius", [1.5, 2, -2])
def test_an_axis_in_the_mesh_is_refused(solve, strip, radius):
    assert "larger radius" in solve(strip, "--bend-radius", radius, status=1).stderr


@pytest.mark.parametrize("walls", [[], ["--walls", "open"]])
def test_extreme_radii(solve, strip, walls):
    tight = solve(strip, "--bend-radius", 2.001, *walls, "-n", 1).modes[0]
    assert tight["label"] == "TE0" and tight["power_fraction"]["core"] > 0.7
    gentle, straight = solve(strip, "--bend-radius", 1e9, *walls, "-n", 2), solve(strip, *walls, "-n", 2)
    assert_allclose(gentle.neff, straight.neff, atol=1e-8)
    assert all(mode["neff_imag"] <= mode["neff_imag_error"] for mode in gentle.modes)


def test_a_bent_fibre_needs_no_guess(solve, data):
    """Marcuse's asymptotic formula takes the field of the straight fibre. So it gives
    only the size of the loss. Under weak guidance both polarisations lose alike."""
    fibre = [data / "fibre.msh", "-m", "core=1.4504", "-m", "clad=1.4447"]
    run = solve(*fibre, "--bend-radius", "8mm", "--walls", "open", "-n", 2, "--tol", 1e-6)
    beta, a = K0 * 1.447308042, 4.1
    kappa, gamma = np.sqrt((K0 * 1.4504) ** 2 - beta**2), np.sqrt(beta**2 - (K0 * 1.4447) ** 2)
    decay = np.sqrt(np.pi / 8000) * kappa**2 * np.exp(-2 * gamma**3 * 8000 / (3 * beta**2))
    decay /= 2 * gamma**1.5 * a**2 * (kappa**2 + gamma**2) * k1(gamma * a) ** 2
    assert 0.5 < run.neff[0].imag / (decay / (2 * K0)) < 2
    assert run.neff[1].imag == pytest.approx(run.neff[0].imag, rel=0.01)


def test_a_crystal_that_turns_with_the_guide_gets_a_note(solve, strip):
    bent = [strip, "--bend-radius", 5, "-n", 1, "-m", "core=uniaxial:3.4,3.3"]
    assert "local" in solve(*bent, "--axis", "core=1,0,0").stderr
    assert "local" not in solve(*bent, "--axis", "core=0,1,0").stderr


def test_modes_far_apart_are_refined_together(solve, strip):
    bent = [strip, "--bend-radius", 3, "--walls", "open", "--tol", 1e-4]
    both, second = solve(*bent, "-n", 2), solve(*bent, "-n", 1, "-g", 1.8, "--field", "H")
    assert both.modes[0]["label"] == "TE0"
    assert both.neff[1].real == pytest.approx(second.neff[0].real, abs=2e-4)
    assert both.neff[1].imag == pytest.approx(second.neff[0].imag, rel=2e-3)
