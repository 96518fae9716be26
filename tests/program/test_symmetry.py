"""--mirror against the whole mesh, and --periodic against exact slab modes and shifted cells of a lattice."""

import h5py
import numpy as np
import pytest
from scipy.optimize import brentq

K0 = 2 * np.pi / 1.55
SILICON = ("-m", "core=3.476", "-m", "clad=1.444")
# An even number of steps each, so that the diagonals of the whole mesh are those of its mirrored parts.
HALF_X, HALF_Y = np.array([0, 0.2, 0.4, 0.7, 1.2]), np.array([0, 0.11, 0.3, 0.6, 1])


def both_ways(half):
    return np.concatenate([-half[:0:-1], half])


def strip(x, y):
    return "core" if abs(x) < 0.4 and abs(y) < 0.11 else "clad"


def move_nodes(path, move):
    """Rewrites a mesh of rectangle_mesh with each node at move(x, y)."""
    lines = path.read_text().splitlines()
    for row in range(lines.index("$Nodes") + 2, lines.index("$EndNodes")):
        number, x, y, _ = lines[row].split()
        x, y = move(float(x), float(y))
        lines[row] = f"{number} {x:.17g} {y:.17g} 0"
    path.write_text("\n".join(lines) + "\n")
    return path


def picture(path, mode):
    """By cell and node of a picture of order 2: the positions, the point numbers, and E beside Z0 H."""
    with h5py.File(path) as file:
        cells = file["VTKHDF/Connectivity"][:].reshape(-1, 6)
        data = file["VTKHDF/PointData"]
        E, H = (data[f"mode{mode}_{name}_re"][:] + 1j * data[f"mode{mode}_{name}_im"][:] for name in "EH")
        return file["VTKHDF/Points"][:, :2][cells], cells, np.hstack([E, 376.73 * H])[cells]


def signed_areas(points):
    a, b = points[:, 1] - points[:, 0], points[:, 2] - points[:, 0]
    return (a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]) / 2


def fields_in_order(path, mode):
    points, _, fields = picture(path, mode)
    assert (signed_areas(points) > 0).all()
    keys = np.round(np.hstack([points.reshape(-1, 2), points.mean(axis=1).repeat(6, axis=0)]), 7)
    order = np.lexsort(keys.T)
    return keys[order], fields.reshape(-1, 6)[order]


def assert_parts_match_whole(wgmode, tmp_path, whole_mesh, part_mesh, walls, *common):
    whole = wgmode(whole_mesh, *common, "-n", 8, "--json", "-o", "whole.hdf")
    part = wgmode(part_mesh, *common, *walls, "-n", 1, "--json", "-o", "part.hdf")
    index = np.argmin(abs(whole.neff - part.neff[0]))
    for key in "neff", "area_um2", "te_fraction", "group_index", "power_fraction":
        assert part.modes[0][key] == pytest.approx(whole.modes[index][key], rel=1e-7), key
    assert part.modes[0]["label"] == whole.modes[index]["label"]
    places, expected = fields_in_order(tmp_path / "whole.hdf", index)
    found_places, found = fields_in_order(tmp_path / "part.hdf", 0)
    assert found_places == pytest.approx(places, abs=1e-6)
    # An odd mode has two strongest points, of opposite sign.
    assert min(abs(found - expected).max(), abs(found + expected).max()) < 5e-3 * abs(expected).max()
    return part


@pytest.mark.parametrize("field", "EH")
@pytest.mark.parametrize(
    ("left", "bottom", "label"),
    [("pec", None, "TE0"), ("pmc", None, "TE1"), (None, "pec", "TM0"), ("pec", "pmc", "TE0"), ("pec", "pec", "TM1")],
)
def test_mirrored_part_is_the_whole_guide(wgmode, rectangle_mesh, tmp_path, left, bottom, label, field):
    whole = rectangle_mesh(both_ways(HALF_X), both_ways(HALF_Y), strip, name="whole.msh")
    part = rectangle_mesh(HALF_X if left else both_ways(HALF_X), HALF_Y if bottom else both_ways(HALF_Y), strip)
    for mesh in whole, part:
        move_nodes(mesh, lambda x, y: (x + 3, y - 2))
    walls = [f"--{left}=left", "--mirror=left"] * bool(left) + [f"--{bottom}=bottom", "--mirror=bottom"] * bool(bottom)
    run = assert_parts_match_whole(wgmode, tmp_path, whole, part, walls, *SILICON, "--field", field)
    assert run.modes[0]["label"] == label


def test_labels_count_all_images_within_open_walls(wgmode, rectangle_mesh):
    part = rectangle_mesh([0, 0.5, 1, 1.5], [0, 0.11, 0.6], lambda x, y: "core" if x < 1 and y < 0.11 else "clad")
    walls = "--pmc=left", "--mirror=left", "--pmc=bottom", "--mirror=bottom", "--walls=open"
    run = wgmode(part, *SILICON, *walls, "-n", 2, "--json")
    assert [mode["label"] for mode in run.modes] == ["TE1", "TE3"]


def test_slanted_mirrors_in_one_curve(wgmode, rectangle_mesh, tmp_path):
    whole = rectangle_mesh(both_ways(HALF_X), both_ways(HALF_Y), strip, name="whole.msh")
    part = rectangle_mesh(HALF_X, HALF_Y, strip, lambda x, y: "planes" if x * y == 0 else None)
    for mesh in whole, part:
        move_nodes(mesh, lambda x, y: (0.96 * x - 0.28 * y + 1, 0.28 * x + 0.96 * y))
    assert_parts_match_whole(wgmode, tmp_path, whole, part, ["--pmc=planes", "--mirror=planes"], *SILICON)


def wedge(rectangle_mesh, degrees):
    mesh = rectangle_mesh(HALF_X, HALF_Y, strip, lambda x, y: "a" if y == 0 else "b" if x == 0 else None)
    angle = np.radians(degrees)
    return move_nodes(mesh, lambda x, y: (x + y * np.cos(angle), y * np.sin(angle)))


def test_sector_fills_the_circle_with_one_watt(wgmode, rectangle_mesh, tmp_path):
    walls = "--pmc=a", "--pmc=b", "--mirror=a", "--mirror=b"
    run = wgmode(wedge(rectangle_mesh, 60), *SILICON, *walls, "-n", 1, "--json", "-o", "sector.hdf")
    assert run.modes[0]["te_fraction"] == pytest.approx(0.5)
    points, _, fields = picture(tmp_path / "sector.hdf", 0)
    assert signed_areas(points).sum() == pytest.approx(6 * 1.2 * np.sin(np.pi / 3))
    assert points.mean(axis=(0, 1)) == pytest.approx([0, 0], abs=1e-12)
    flux = (fields[..., 0] * fields[..., 4].conj() - fields[..., 1] * fields[..., 3].conj()).real / 2 / 376.73
    assert signed_areas(points) @ flux[:, 3:].mean(axis=1) * 1e-12 == pytest.approx(1, rel=0.05)
    with h5py.File(tmp_path / "sector.hdf") as file:
        assert np.linalg.det(file["solutions/0/image_matrix"][:]) == pytest.approx([1, -1] * 3)


def test_tilted_crystal_gets_a_note(solve, rectangle_mesh):
    arguments = rectangle_mesh(HALF_X, HALF_Y, strip), "-m", "clad=1.444", "--pec=left", "--mirror=left", "-n", 1
    assert "'core' is not symmetric" in solve(*arguments, "-m", "core=eps:12,1,0,1,10,0,0,0,9").stderr
    assert "not symmetric" not in solve(*arguments, "-m", "core=eps:12,10,9").stderr


@pytest.mark.parametrize(
    ("degrees", "arguments", "message"),
    [
        (90, "--mirror=left", "Add --pec left"),
        (90, "--mirror=middle", "no curve 'middle'"),
        (90, "--walls=pec --mirror=left --mirror=right", "parallel"),
        (90, "--walls=pec --mirror=left --mirror=right --mirror=top", "third plane"),
        (70, "--walls=pec --mirror=a --mirror=b", "meet at 70 degrees"),
        (60, "--pec=a --pmc=b --mirror=a --mirror=b", "both PEC or both PMC"),
        (90, "--periodic=x --pec=right", "wall 'right' lies on a side that --periodic x joins"),
        (90, "--periodic=y --pmc=a", "wall 'a' lies on a side that --periodic y joins"),
        (90, "--periodic=x --walls=pec --mirror=left", "drop one of the two"),
        (60, "--periodic=x", "no straight left and right sides"),
        (60, "--periodic=y", "has none opposite"),
    ],
)
def test_refusals(solve, rectangle_mesh, degrees, arguments, message):
    assert message in solve(wedge(rectangle_mesh, degrees), *SILICON, *arguments.split(), status=1).stderr


@pytest.mark.parametrize(
    ("curve", "message"),
    [
        (lambda x, y: x == 0.2 and y > 0.6, "reaches across"),
        (lambda x, y: x == 0.4, "inside the mesh"),
        (lambda x, y: x == 0 and y < 0.3, "another kind of wall"),
    ],
)
def test_walls_that_are_no_mirrors(solve, rectangle_mesh, curve, message):
    def notched(x, y):
        return None if x < 0.2 and y > 0.6 else strip(x, y)

    mesh = rectangle_mesh(HALF_X, HALF_Y, notched, lambda x, y: "c" if curve(x, y) else None)
    assert message in solve(mesh, *SILICON, "--pec=c", "--mirror=c", status=1).stderr


SLAB_LINES = both_ways(np.array([0, 0.2, 0.4, 0.8, 1.6, 3, 6]))


def slab_modes():
    """The four guided modes of 0.4 um of silicon in silica, from kappa d = m pi + 2 atan(w gamma / kappa)."""

    def defect(neff, order, weight):
        kappa, gamma = np.sqrt(3.476**2 - neff**2), np.sqrt(neff**2 - 1.444**2)
        return K0 * kappa * 0.4 - order * np.pi - 2 * np.arctan2(weight * gamma, kappa)

    weights = 1, (3.476 / 1.444) ** 2
    return sorted((brentq(defect, 1.444, 3.476, (m, w), xtol=1e-15) for m in (0, 1) for w in weights), reverse=True)


@pytest.mark.parametrize("field", "EH")
@pytest.mark.parametrize(("axis", "lines"), [("x", [0, 0.1]), ("y", [0, 0.05, 0.1]), ("x", [0, 0.001])])
def test_periodic_slice_has_the_slab_modes(solve, rectangle_mesh, axis, lines, field):
    if axis == "x":
        mesh = rectangle_mesh(lines, SLAB_LINES, lambda x, y: "core" if abs(y) < 0.2 else "clad")
    else:
        mesh = rectangle_mesh(SLAB_LINES, lines, lambda x, y: "core" if abs(x) < 0.2 else "clad")
    run = solve(mesh, *SILICON, "--periodic", axis, "--field", field, "--tol", 1e-10)
    assert run.neff == pytest.approx(slab_modes(), abs=1e-10, rel=0)
    assert {mode["kind"] for mode in run.modes} == {"guided"}
    assert run.json["warnings"] == []


@pytest.mark.parametrize("offset", [0.3, 1e-3, 1e-5, 1e-9])
def test_sides_whose_nodes_do_not_match(solve, rectangle_mesh, offset):
    mesh = rectangle_mesh([0, 0.1], SLAB_LINES, lambda x, y: "core" if abs(y) < 0.2 else "clad")
    move_nodes(mesh, lambda x, y: (x, y if x == 0 or abs(y) in (0.2, 6) else y + offset * (abs(y) + 0.1)))
    run = solve(mesh, *SILICON, "--periodic=x", "--tol", 1e-9)
    assert run.neff == pytest.approx(slab_modes(), abs=1e-9, rel=0)


def test_mirrored_periodic_slice_is_cut_open_in_the_picture(wgmode, rectangle_mesh, tmp_path):
    mesh = rectangle_mesh([0, 0.1], SLAB_LINES[6:], lambda x, y: "core" if y < 0.2 else "clad")
    run = wgmode(mesh, *SILICON, "--periodic=x", "--pmc=bottom", "--mirror=bottom", "-n", 1, "--json", "-o", "a.hdf")
    assert run.neff == pytest.approx(slab_modes()[:1], abs=2e-3)
    points, cells, _ = picture(tmp_path / "a.hdf", 0)
    assert signed_areas(points).min() > 0
    assert signed_areas(points).sum() == pytest.approx(0.1 * 12)
    assert len(cells) == 24


@pytest.mark.parametrize("field", "EH")
def test_two_triangles_hold_plane_waves(solve, rectangle_mesh, field):
    mesh = rectangle_mesh([0, 1], [0, 0.7])
    run = solve(mesh, "-m", "fill=2", "--periodic=x", "--periodic=y", "-n", 6, "--field", field, "--tol", 1e-9)
    assert run.neff == pytest.approx([2] * 2 + [np.sqrt(4 - 1.55**2)] * 4, abs=1e-9, rel=0)


def test_any_cell_of_a_lattice_gives_the_same_modes(solve, rectangle_mesh):
    def rods(x, y):
        return "core" if x % 1 < 0.5 and y % 0.8 < 0.3 else "clad"

    cells = [
        ([-0.25, 0, 0.5, 0.75], [-0.25, 0, 0.3, 0.55]),
        ([0, 0.5, 1], [0, 0.3, 0.8]),  # the rod's corner is the cell's
        ([0.2, 0.5, 1, 1.2], [0.1, 0.3, 0.8, 0.9]),  # the rod is in four pieces
    ]
    options = *SILICON, "--periodic=x", "--periodic=y", "-n", 2, "--tol", 1e-6
    first, *others = (solve(rectangle_mesh(xs, ys, rods), *options) for xs, ys in cells)
    for run in others:
        assert run.neff == pytest.approx(first.neff, abs=2e-6, rel=0)
        assert run.modes[0]["area_um2"] == pytest.approx(first.modes[0]["area_um2"], rel=1e-2)
