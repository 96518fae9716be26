"""No mode is missed, and none is invented."""

import subprocess

import numpy as np
import pytest
from exact import K0, guided_count, lines
from numpy.testing import assert_allclose
from scipy.special import jn_zeros, jnp_zeros

both_fields = pytest.mark.parametrize("field", ["E", "H"])


def kinds(run):
    return [mode["kind"] for mode in run.modes]


@both_fields
@pytest.mark.parametrize("walls", [[], ["--walls", "open"]])
def test_a_few_mode_fibre_has_six_modes_with_te01_above_tm01(solve, data, field, walls):
    fibre = [data / "fewmode.msh", "-m", "core=1.47", "-m", "clad=1.45", "-w", 1, *walls]
    run = solve(*fibre, "-n", "all", "--field", field, "--order", 3)
    exact = [1.463137160857] * 2 + [1.453824297255, 1.453767592441] + [1.453738680720] * 2
    assert_allclose(run.neff, exact, atol=5e-6, rtol=0)
    assert kinds(run) == ["guided"] * 6


@pytest.mark.parametrize(("field", "v"), [("E", 4.5), ("H", 8.1), ("E", 10.6)])
def test_all_modes_of_a_step_index_fibre(solve, data, field, v):
    wavelength = 2 * np.pi * 2 * np.sqrt(1.47**2 - 1.45**2) / v
    fibre = [data / "fewmode.msh", "-m", "core=1.47", "-m", "clad=1.45", "-w", wavelength]
    run = solve(*fibre, "-n", "all", "--field", field, "--order", 3)
    assert kinds(run) == ["guided"] * guided_count(1.47, 1.45, v)


@both_fields
def test_all_of_two_hundred_modes_of_a_metal_box(solve, rectangle_mesh, field):
    width, height = 10.3, 7.4
    orders = [(m, n) for m in range(15) for n in range(15) for _ in range((m + n > 0) + (m * n > 0))]
    squares = np.sort([1 - (np.pi / K0) ** 2 * ((m / width) ** 2 + (n / height) ** 2) for m, n in orders])[::-1]
    mesh = rectangle_mesh(lines(0, width, cells=6), lines(0, height, cells=4))
    run = solve(mesh, "-m", "fill=1", "--walls", "pec", "-n", "all", "--order", 7, "--field", field)
    assert len(run.modes) >= 195
    assert_allclose(run.neff**2, squares[squares > 0], atol=2e-3)


@both_fields
def test_a_round_pipe_down_through_cutoff(solve, data, field):
    """The mesh's radius of 62.5 is made 1 um."""
    pipe = [data / "fibre.msh", "--unit", "16nm", "-m", "default=1", "--walls", "pec"]
    run = solve(*pipe, "-n", 14, "--order", 4, "--field", field)
    zeros = [z for m in range(7) for z in [*jn_zeros(m, 3), *jnp_zeros(m, 3)] for _ in range(1 + (m > 0))]
    squares = 1 - (np.sort(zeros)[:14] / K0) ** 2
    assert_allclose(run.neff**2, squares, atol=1e-4)
    assert kinds(run) == ["guided" if square > 0 else "evanescent" for square in squares]


def test_complex_modes_come_in_pairs_and_are_named(solve, rectangle_mesh):
    """A dense rod in a metal box has modes with complex neff^2 though nothing absorbs."""
    stops = lines(-0.5, -0.25, 0.25, 0.5, cells=2)
    mesh = rectangle_mesh(stops, 0.9 * stops, lambda x, y: "eps:30" if max(abs(x), abs(y) / 0.9) < 0.25 else "eps:1")
    by_e, by_h = (solve(mesh, "--walls", "pec", "-w", 4.2, "-n", 10, "--order", 4, "--field", f) for f in "EH")
    assert_allclose(by_e.neff, by_h.neff, atol=0.05)
    for run in by_e, by_h:
        pairs = [k for k, neff in enumerate(run.neff) if abs((neff**2).imag) > 1e-6]
        assert len(pairs) >= 2
        assert run.neff[pairs[0]] == pytest.approx(-run.neff[pairs[1]].conjugate())
        assert all(kinds(run)[k] == "evanescent" and run.neff[k].imag > 0 for k in pairs)


def test_a_guess_gives_a_subset_of_the_whole_list(solve, data):
    fibre = [data / "fewmode.msh", "-m", "core=1.47", "-m", "clad=1.45", "-w", 0.5]
    whole = solve(*fibre, "-n", "all").neff
    assert_allclose(solve(*fibre, "-n", 12).neff, whole[:12], atol=1e-10, rtol=0)
    nearest = np.sort(np.argsort(abs(whole**2 - 1.46**2))[:5])
    assert_allclose(solve(*fibre, "-n", 5, "-g", 1.46).neff, whole[nearest], atol=1e-10, rtol=0)


def test_unrelated_meshes_give_the_same_list(solve, data, rectangle_mesh):
    def region(x, y):
        return "core=3.476" if abs(x) < 0.25 and abs(y) < 0.11 else "clad=1.444"

    runs = [solve(data / "strip_named.msh")]
    for cells in 2, 3:
        xs, ys = (lines(-2, -0.8, -edge, edge, 0.8, 2, cells=cells) for edge in (0.25, 0.11))
        runs.append(solve(rectangle_mesh(xs, ys, region)))
    for run in runs:
        assert [mode["label"] for mode in run.modes] == ["TE0", "TM0", "TE1"]
        for mode, first in zip(run.modes, runs[0].modes, strict=True):
            assert abs(mode["neff"] - first["neff"]) <= mode["neff_error"] + first["neff_error"]


@both_fields
def test_a_huge_permittivity_does_not_draw_the_shift(solve, data, field):
    """A coaxial line. The surface impedance 1 / sqrt(eps) of its wire, 570 skin depths in radius, adds inductance."""
    metal, inner, outer = -1e4 + 1e6j, 0.2, 0.4
    shape = [data / "fibre.geo", f"--set=a={inner}", f"--set=b={outer}", "--set=lc=0.15", "--walls", "pec"]
    run = solve(*shape, "-mcore=eps:-1e4+1e6i", "-mclad=1.5", "-n", 1, "--field", field, "--tol", 1e-5)
    exact = 1.5 * np.sqrt(1 + 1j / (K0 * np.sqrt(metal) * inner * np.log(outer / inner)))
    assert run.neff[0] == pytest.approx(exact, abs=2e-5)


def test_a_dense_lossy_spectrum_starts_at_its_top(solve, rectangle_mesh):
    mesh = rectangle_mesh(lines(0, 200, cells=16), [0, 0.3])
    run = solve(mesh, "-m", "fill=1.5+0.03i", "--walls", "pec", "-n", 1)
    assert run.neff[0] == pytest.approx(np.sqrt((1.5 + 0.03j) ** 2 - (1.55 / 400) ** 2), abs=1e-8)


def test_pml_modes_do_not_crowd_out_those_of_a_holey_fibre(solve, data):
    """The first six of White et al., J. Opt. Soc. Am. B 19, 2322 (2002)."""
    holey = [data / "sixhole.msh", "-m", "holes=1", "-m", "glass=1.45", "-w", 1.45, "--walls", "open"]
    run = solve(*holey, "-n", 6)
    assert_allclose(run.neff.real, [1.4454] * 2 + [1.4385] * 4, atol=3e-4)


def test_a_grid_too_coarse_for_the_count_gives_a_warning(solve, data):
    fibre = [data / "fewmode.msh", "-m", "core=1.47", "-m", "clad=1.45", "-n", "all"]
    coarse = solve(*fibre, "-w", 0.3)
    assert len(coarse.modes) < guided_count(1.47, 1.45, 10.12)
    assert "near cut-off may be missing" in coarse.stderr
    assert solve(*fibre, "-w", 1).json["warnings"] == []


def test_over_a_hundred_modes_of_a_fibre(solve, data, tmp_path):
    sizes = ["-setnumber", "a", "2", "-setnumber", "b", "3", "-setnumber", "lc", "1.2"]
    subprocess.run(["gmsh", "-2", data / "fibre.geo", *sizes, "-o", tmp_path / "rod.msh"], check=True)
    run = solve("rod.msh", "-m", "core=1.47", "-m", "clad=1.45", "-w", 0.21, "-n", "all", "--order", 7)
    assert kinds(run) == ["guided"] * guided_count(1.47, 1.45, 14.46)
