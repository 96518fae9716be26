"""Units, the area, and overlaps taken from the saved fields."""

import h5py
import numpy as np
import pytest

STRIP = ("-mcore=3.476", "-mclad=1.444")
CORNER_SIDE = -4 * np.roll(np.eye(3), 1, axis=1)
# Of the six quadratic Lagrange functions, per area.
MASS = np.block([[7 * np.eye(3) - 1, CORNER_SIDE], [CORNER_SIDE.T, 16 * np.eye(3) + 16]]) / 180


def overlaps(path, count, conjugate=False):
    """int (E_i x H_j)_z / 2 in W, for straight triangles of order 2."""
    with h5py.File(path) as file:
        cells = file["VTKHDF/Connectivity"][:].reshape(-1, 6)
        corners = file["VTKHDF/Points"][:][cells[:, :3]] * 1e-6
        data = file["VTKHDF/PointData"]
        E, H = (
            np.array(
                [(data[f"mode{k}_{name}_re"][:] + 1j * data[f"mode{k}_{name}_im"][:])[cells] for k in range(count)]
            )
            for name in "EH"
        )
    areas = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])[:, 2] / 2
    turned = np.cross(H.conj() if conjugate else H, [0, 0, 1])
    return np.einsum("icak,jcbk,ab,c->ij", E.astype(complex), turned, MASS, areas, optimize=True) / 2


def strip_in(rectangle_mesh, scale, half_width=0.25):
    def axis(half):
        return scale * np.array([-2, -1, -0.5, -half, 0, half, 0.5, 1, 2])

    def region(x, y):
        return "core" if abs(x) < scale * half_width and abs(y) < scale * 0.11 else "clad"

    return rectangle_mesh(axis(half_width), axis(0.11), region)


def test_the_unit_of_the_mesh_changes_nothing(wgmode, rectangle_mesh, tmp_path):
    found = []
    for unit, scale in ("um", 1), ("nm", 1e3), ("m", 1e-6):
        run = wgmode(strip_in(rectangle_mesh, scale), *STRIP, "--unit", unit, "-n1", "--json", "-o", "saved.hdf")
        found.append([run.modes[0][key] for key in ("neff", "area_um2", "group_index")])
        assert overlaps(tmp_path / "saved.hdf", 1, conjugate=True)[0, 0] == pytest.approx(1, abs=1e-6)
    np.testing.assert_allclose(found[1:], [found[0]] * 2, rtol=1e-9)


def test_a_weak_guide_warns_of_its_window(solve, data):
    run = solve(data / "strip.geo", *STRIP, "--set=w=0.2", "-n1", "--tol=1e-4")
    assert "larger" in run.stderr
    assert run.modes[0]["window_error"] > run.modes[0]["neff_error"]


@pytest.mark.parametrize("case", ["absorbing core", "filled box"])
def test_a_lossy_mode_expands_into_itself_alone(wgmode, rectangle_mesh, tmp_path, case):
    """That takes the product without conjugation. The conjugated one is off by a phase of degrees."""
    if case == "filled box":
        guide = (rectangle_mesh(np.linspace(0, 3, 9), np.linspace(0, 1.3, 5)), "-mfill=eps:2.25+0.675i", "--walls=pec")
    else:
        guide = (strip_in(rectangle_mesh, 1, 0.45), "-mcore=3.476+0.3i", "-mclad=1.444")
    wgmode(*guide, "-n3", "-o", "saved.hdf")
    products = overlaps(tmp_path / "saved.hdf", 3)
    np.testing.assert_allclose(products / np.diag(products), np.eye(3), atol=1e-6)
    conjugated = np.diag(overlaps(tmp_path / "saved.hdf", 3, conjugate=True))
    np.testing.assert_allclose(conjugated.real, 1, atol=1e-6)
    assert abs(np.angle(conjugated[0], deg=True)) > 1


@pytest.mark.parametrize("core", ["2", "2+0.01i"])
@pytest.mark.parametrize("skew", [0, 0.07])
def test_the_pair_of_a_square_core_is_orthogonal(wgmode, rectangle_mesh, tmp_path, core, skew):
    lines = np.array([-2, -1.2, -0.7, -0.4, 0, 0.4, 0.7, 1.2, 2])
    mesh = rectangle_mesh(
        lines + skew * (lines == 0), lines, lambda x, y: "core" if max(abs(x), abs(y)) < 0.4 else "clad"
    )
    run = wgmode(mesh, f"-mcore={core}", "-mclad=1.444", "-n2", "--json", "-o", "saved.hdf")
    products = overlaps(tmp_path / "saved.hdf", 2)
    # Nodes that the file's triangles share cost up to 1e-6, which cancels only on the symmetric mesh.
    assert max(abs(products[0, 1]), abs(products[1, 0])) < (1e-6 if skew else 1e-8)
    assert [mode["te_fraction"] for mode in run.modes] == pytest.approx([1, 0], abs=0.01)
