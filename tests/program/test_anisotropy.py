"""Tensors with xz and yz entries, which take the quadratic eigenproblem."""

import h5py
import numpy as np
import pytest
from numpy.testing import assert_allclose
from test_physics import WAVELENGTH, both_fields, box_squares, column, lines, tensor

MIRROR_Z = np.diag([1, 1, -1])


@pytest.fixture
def ridge(rectangle_mesh):
    def region(x, y):
        return "core" if abs(x) < 0.5 and abs(y) < 0.3 else "clad"

    mesh = rectangle_mesh(lines(-1.5, -0.5, 0.5, 1.5, cells=2), lines(-1, -0.3, 0.3, 1.2, cells=2), region)
    return mesh, "-m", "clad=1.444", "--walls", "pec", "-n", 2, "--order", 3


def sheared(eps):
    """The flags for an isotropic filling in the coordinates x, y and z + 0.3 x + 0.2 y, which keep every neff."""
    jacobian = np.array([[1, 0, 0], [0, 1, 0], [0.3, 0.2, 1]])
    metric = jacobian @ jacobian.T
    return "-m", tensor("fill=eps:", eps * metric), "--mu", tensor("fill=", metric)


def lossy_non_reciprocal(seed):
    random = np.random.default_rng(seed)
    a, b = (random.normal(size=(3, 3)) + 1j * random.normal(size=(3, 3)) for _ in range(2))
    return 5 * np.eye(3) + 0.1 * (a + a.conj().T) + 0.005j * b @ b.conj().T


@both_fields
@pytest.mark.parametrize("eps", [4, 4 + 0.1j])
def test_shear_keeps_degenerate_modes_and_the_estimate_holds(solve, rectangle_mesh, field, eps):
    mesh = rectangle_mesh(lines(0, 1.5, cells=4), lines(0, 1.5, cells=4))
    exact = np.sqrt(box_squares(eps, 4, 1.5, 1.5))
    arguments = mesh, *sheared(eps), "--walls", "pec", "-n", 4, "--field", field
    coarse = solve(*arguments)
    ratios = np.array(column(coarse, "neff_error")) / abs(coarse.neff - exact)
    assert all(ratios > 1) and all(ratios < 30)
    fine = solve(*arguments, "--tol", 1e-8)
    assert_allclose(fine.neff, exact, atol=1e-8, rtol=0)
    assert_allclose(column(fine, "group_index"), (eps / exact).real, atol=1e-6)


@both_fields
@pytest.mark.parametrize("yz", [0.5j, -0.5j, 0.3 + 0.4j])
def test_edge_mode_between_plates(solve, rectangle_mesh, field, yz):
    """Ez = 0 and Ey = exp(c y) solve the equations with neff^2 = eps_yy, whatever eps_yz and eps_zy are."""
    eps = np.array([[2, 0, 0], [0, 4 + 0.4j, yz], [0, -yz, 3 + 0.4j]])
    mesh = rectangle_mesh([0, 0.2], lines(0, 0.5, cells=3))
    walls = "--walls", "pec", "--pmc", "left", "--pmc", "right"
    run = solve(mesh, "-m", tensor("fill=eps:", eps), *walls, "-n", 1, "--field", field, "--tol", 1e-9)
    assert_allclose(run.neff, np.sqrt(eps[1, 1]), atol=1e-9, rtol=0)
    assert_allclose(column(run, "group_index"), np.sqrt(eps[1, 1]).real, atol=1e-7)


@both_fields
@pytest.mark.parametrize("seed", [1, 2])
def test_lossy_non_reciprocal_medium(solve, ridge, field, seed):
    eps, mu = lossy_non_reciprocal(seed), lossy_non_reciprocal(seed + 10) / 5

    def modes(eps, mu, *more):
        return solve(*ridge, "-m", tensor("core=eps:", eps), "--mu", tensor("core=", mu), "--field", field, *more)

    run = modes(eps, mu)
    # The transposed medium carries the same modes backwards.
    assert_allclose(modes(MIRROR_Z @ eps.T @ MIRROR_Z, MIRROR_Z @ mu.T @ MIRROR_Z).neff, run.neff, atol=1e-10, rtol=0)
    assert abs(modes(eps.T, mu.T).neff - run.neff).min() > 1e-7
    # The group index needs the left vector.
    shorter, longer = (modes(eps, mu, "-w", WAVELENGTH * (1 + step)).neff for step in (-1e-4, 1e-4))
    assert_allclose(column(run, "group_index"), (run.neff - (longer - shorter) / 2e-4).real, atol=1e-6, rtol=0)


def test_both_fields_agree_within_their_estimates(solve, ridge):
    runs = [solve(*ridge, "-m", tensor("core=eps:", lossy_non_reciprocal(3)), "--field", f) for f in "EH"]
    assert all(abs(runs[0].neff - runs[1].neff) < sum(np.array(column(run, "neff_error")) for run in runs))


def test_turning_a_crystal_in_the_plane_of_the_chip(solve, ridge):
    def turned(degrees):
        axis = f"core={np.cos(np.radians(degrees))},0,{np.sin(np.radians(degrees))}"
        return solve(*ridge, "-m", "core=uniaxial:2.211,2.138", "--axis", axis).neff.real

    across, along = (solve(*ridge, "-m", f"core=n:{n}").neff.real for n in ("2.138,2.211,2.211", "2.211,2.211,2.138"))
    assert_allclose([turned(0), turned(90), turned(1e-5)], [across, along, across], atol=1e-11, rtol=0)
    assert across[0] + 1e-3 < turned(30)[0] < along[0] - 1e-3
    assert_allclose(turned(30), turned(-30), atol=1e-11, rtol=0)


def test_the_tensor_is_echoed_and_saved(wgmode, ridge, tmp_path):
    run = wgmode(*ridge, "--axis", "default=3,0,4", "-m", "core=uniaxial:2,3", "-o", "crystal.hdf")
    assert "uniaxial:2,3, so eps = 5.8,0,2.4,0,4,0,2.4,0,7.2" in run.stdout
    with h5py.File(tmp_path / "crystal.hdf") as file:
        regions = file["solutions/0/regions"]
        core = list(regions["name"]).index(b"core")
        assert_allclose(regions["eps"][core], [[5.8, 0, 2.4], [0, 4, 0], [2.4, 0, 7.2]])


@pytest.mark.parametrize(
    ("flags", "status", "says"),
    [
        ("-m core=uniaxial:2,3", 1, "--axis core=X,Y,Z"),
        ("-m core=2 --axis core=1,0,0", 1, "no uniaxial material"),
        ("-m core=2 --axis default=1,0,0", 1, "no uniaxial material"),
        ("-m core=uniaxial:2,3 --axis core=0,0,0", 2, "not all zero"),
        ("-m core=uniaxial:2,3 --axis core=1,0", 2, "X,Y,Z"),
        ("-m core=uniaxial:2,3 --axis cor=1,0,0", 1, "no region"),
    ],
)
def test_faulty_axes(solve, ridge, flags, status, says):
    assert says in solve(*ridge, *flags.split(), status=status).stderr


def test_a_named_crystal_echoes_the_tensor_of_its_cut(wgmode, ridge):
    """Lithium niobate has the indices 2.211 and 2.138. An axis along y is a z-cut, and one in the xz plane an x-cut."""
    for axis in (0, 1, 0), (1, 0, 0), (0.8, 0, 0.6):
        flags = "-m", "core=LiNbO3", "--axis", "core=" + ",".join(map(str, axis))
        line = next(line for line in wgmode(*ridge, *flags, "--no-output").stdout.splitlines() if "LiNbO3" in line)
        entries = np.array(line.split(" = ")[1].split(","), float)
        echoed = np.diag(entries**2) if "so n =" in line else entries.reshape(3, 3)
        assert_allclose(echoed, 2.211**2 * np.eye(3) + (2.138**2 - 2.211**2) * np.outer(axis, axis), atol=3e-3)
