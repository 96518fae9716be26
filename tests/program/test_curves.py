"""Curved triangles and recovered arcs. The geometry is measured from the arrays in the result file."""

import re
import subprocess
from dataclasses import dataclass

import h5py
import numpy as np
import pytest
from numpy.polynomial import legendre, polynomial
from scipy.special import ellipe, jnp_zeros

PI = np.pi
OCC = 'SetFactory("OpenCASCADE");'
FRAGMENTS = "BooleanFragments{ Surface{:}; Delete; }{}"
FIBRE = ["-m", "core=1.4504", "-m", "clad=1.4447", "-n", 1]
FIBRE_NEFF = 1.447308042373348  # the root of the step fibre's characteristic equation


@dataclass
class Shape:
    """The triangles of a run: corners[root, k, axis], and bulges[root, k, power, axis]."""

    corners: np.ndarray
    bulges: np.ndarray
    patches: np.ndarray
    notes: str
    warnings: str

    def sides(self, t):
        """Position and dx/dt, as [root, k, axis, point]."""
        start, end = self.corners[..., None], np.roll(self.corners, -1, axis=1)[..., None]
        powers = np.moveaxis(self.bulges, 2, 0)
        g, slope = polynomial.polyval(t, powers), polynomial.polyval(t, polynomial.polyder(powers))
        position = (start * (1 - t) + end * (1 + t)) / 2 + g * (1 - t * t) / 4
        return position, (end - start) / 2 - g * t / 2 + slope * (1 - t * t) / 4

    @property
    def areas(self):
        """Of the patches, rising."""
        t, weights = legendre.leggauss(24)
        x, dx = self.sides(t)
        x = x - self.corners[:, :1, :, None]
        each = ((x[:, :, 0] * dx[:, :, 1] - x[:, :, 1] * dx[:, :, 0]) @ weights).sum(axis=1) / 2
        return np.sort(np.bincount(self.patches, each))

    @property
    def perimeter(self):
        """The length of the outline. Asserts that neighbours agree on the sides that they share."""
        t, weights = legendre.leggauss(24)
        x, dx = self.sides(t)
        unmatched = {}
        for root, k in np.ndindex(len(x), 3):
            start, end = tuple(self.corners[root, k]), tuple(self.corners[root, (k + 1) % 3])
            if other := unmatched.pop((end, start), None):
                np.testing.assert_allclose(x[root, k], x[other][:, ::-1], rtol=1e-13, atol=1e-13)
            else:
                unmatched[start, end] = root, k
        return sum(np.hypot(*dx[side]) @ weights for side in unmatched.values())

    @property
    def quality(self):
        """The least ratio of the smallest Jacobian determinant in a triangle to the mean one."""
        lattice = np.array([(16 - i - j, i, j) for i in range(17) for j in range(17 - i)]).T / 16
        columns = []
        for step in np.array([[-1], [1], [0]]), np.array([[-1], [0], [1]]):
            L = lattice + 1e-30j * step  # a complex step gives the derivative
            x = np.einsum("rki,kp->rip", self.corners, L)
            for a, b in (0, 1), (1, 2), (2, 0):
                x += L[a] * L[b] * polynomial.polyval(L[b] - L[a], np.moveaxis(self.bulges[:, a], 1, 0))
            columns.append(x.imag * 1e30)
        determinants = columns[0][:, 0] * columns[1][:, 1] - columns[0][:, 1] * columns[1][:, 0]
        return (determinants.min(axis=1) / abs(determinants.mean(axis=1))).min()


@pytest.fixture
def mesh(tmp_path):
    """mesh(script, *options for gmsh) returns the path of its mesh."""

    def make(script, *options):
        (tmp_path / "drawn.geo").write_text(script + "\n", encoding="utf-8")
        command = ["gmsh", "-2", "-v", "1", "drawn.geo", *map(str, options)]
        subprocess.run(command, cwd=tmp_path, check=True)
        return tmp_path / "drawn.msh"

    return make


@pytest.fixture
def shape(wgmode, tmp_path):
    def measure(path, *options):
        wgmode(path, "-m", "default=1", "--walls", "pec", "-w", 1, "-n", 1, "--order", 1, "-o", "shape.hdf", *options)
        with h5py.File(tmp_path / "shape.hdf") as file:
            saved = file["solutions/0"]
            corners = saved["root_corners"][:]
            bulges = np.zeros((3 * len(corners), *saved["curved_bulge"].shape[1:]))
            bulges[saved["curved_side"][:]] = saved["curved_bulge"][:]
            # Only the geometry is measured: a few triangles of order 1 may be too coarse for the mode.
            remarks = [file[name].asstr()[:] for name in ("notes", "warnings")]
            said = ["\n".join(text for text in texts if "too coarse for mode" not in text) for texts in remarks]
            found = Shape(corners, bulges.reshape(len(corners), 3, -1, 2), saved["root_patch"][:], *said)
        assert found.quality > 0
        return found

    return measure


def sized(script, size):
    return f"{script} Mesh.MeshSizeMin = {size}; Mesh.MeshSizeMax = {size};"


def loop(points, curves, segments=None):
    """One surface of the built-in kernel. Points and curves count from 1, and each curve has that many segments."""
    script = "".join(f"Point({k}) = {{{x:.17g}, {y:.17g}, 0}};" for k, (x, y) in enumerate(points, 1))
    script += "".join(f"{kind}({k}) = {{{', '.join(map(str, on))}}};" for k, (kind, *on) in enumerate(curves, 1))
    script += f"Curve Loop(1) = {{1:{len(curves)}}}; Plane Surface(1) = {{1}}; Physical Surface(1) = {{1}};"
    return script + (f"Transfinite Curve{{:}} = {segments + 1};" if segments else "")


def ring(count):
    return [(np.cos(2 * PI * k / count), np.sin(2 * PI * k / count)) for k in range(count)]


def circle_of_arcs(count, segments):
    return loop(
        [*ring(count), (0, 0)], [("Circle", k + 1, count + 1, (k + 1) % count + 1) for k in range(count)], segments
    )


def polygon(count, segments):
    return loop(ring(count), [("Line", k + 1, (k + 1) % count + 1) for k in range(count)], segments)


def polygon_area(count):
    return count / 2 * np.sin(2 * PI / count)


DISK = OCC + "Disk(1) = {0, 0, 0, 1};"
ELLIPSE = OCC + "Disk(1) = {3, -2, 0, 1, 0.5}; Rotate{{0, 0, 1}, {3, -2, 0}, 0.4}{ Surface{1}; }"
ELLIPSE_PERIMETER = 4 * ellipe(0.75)
D_SHAPE = DISK + "Rectangle(2) = {0.5, -2, 0, 2, 4}; BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }"
QUARTERED = DISK + (
    "Point(11) = {-1, 0, 0}; Point(12) = {1, 0, 0}; Point(13) = {0, -1, 0}; Point(14) = {0, 1, 0};"
    "Line(11) = {11, 12}; Line(12) = {13, 14}; BooleanFragments{ Surface{1}; Delete; }{ Curve{11, 12}; Delete; }"
)
ROUNDED = OCC + "Rectangle(1) = {0, 0, 0, 2, 1, 0.25};"
SPLINE = loop([(1, 0), (0.2, 0.7), (-1, 0.3), (-0.4, -0.8)], [("Spline", 1, 2, 3, 4, 1)], 24)
SURFACES_ONLY = "Physical Surface(1) = Surface{:};"

# The script, the areas of its surfaces and the length of its outline.
EXACT = {
    "disk": (sized(DISK, 0.4), [PI], 2 * PI),
    "coarsest disk": (sized(DISK, 5), [PI], 2 * PI),
    "ellipse": (sized(ELLIPSE, 0.25), [PI / 2], ELLIPSE_PERIMETER),
    "coarse ellipse": (sized(ELLIPSE, 0.6), [PI / 2], ELLIPSE_PERIMETER),
    "nearly round": (sized(OCC + "Disk(1) = {0, 0, 0, 1, 0.999999};", 0.4), [PI * 0.999999], 2 * PI * 0.9999995),
    "four short arcs": (circle_of_arcs(4, 2), [PI], 2 * PI),
    "D": (sized(D_SHAPE, 0.3), [2 * PI / 3 + 0.75**0.5 / 2], 4 * PI / 3 + 3**0.5),
    "quartered": (QUARTERED + "Transfinite Curve{:} = 3;", [PI / 4] * 4, 2 * PI),
    "fillets": (ROUNDED + "Transfinite Curve{:} = 3;", [2 - (4 - PI) / 16], 4 + PI / 2),
    "quadrangles": (sized(DISK, 0.4) + "Recombine Surface{1};", [PI], 2 * PI),
    "far away": (sized(OCC + "Disk(1) = {300, 100, 0, 1};", 0.4), [PI], 2 * PI),
}


@pytest.mark.parametrize("name", EXACT)
def test_arcs_are_recovered_exactly(mesh, shape, name):
    script, areas, perimeter = EXACT[name]
    found = shape(mesh(script))
    assert found.areas == pytest.approx(areas, rel=1e-12)
    assert found.perimeter == pytest.approx(perimeter, rel=1e-12)
    assert "recovered" in found.notes
    assert found.warnings == ""
    assert found.quality > 0.2


@pytest.mark.parametrize(
    ("script", "order", "name"),
    [
        (sized(DISK, 0.3), 1, "disk"),
        (sized(ELLIPSE, 0.05), 1, "ellipse"),
        (sized(D_SHAPE, 0.3), 1, "D"),
        (QUARTERED + "Transfinite Curve{:} = 4;", 1, "quartered"),
        (ROUNDED + "Transfinite Curve{:} = 14;", 1, "fillets"),
        (circle_of_arcs(4, 1), 2, "disk"),
        (sized(ELLIPSE, 0.6), 3, "ellipse"),
    ],
    ids=range(7),
)
def test_arcs_are_recovered_where_the_file_names_no_curves(mesh, shape, script, order, name):
    script += "" if "Physical" in script else SURFACES_ONLY
    found = shape(mesh(script, "-format", "msh22", "-order", order))
    assert found.areas == pytest.approx(EXACT[name][1], rel=1e-12)
    assert found.warnings == ""


@pytest.mark.parametrize("style", [".5g", ".6g", ".9g", ".4f", ".6f", "single"])
@pytest.mark.parametrize("name", ["disk", "ellipse"])
def test_rounded_coordinates_are_recognised(mesh, shape, name, style):
    path = mesh(EXACT[name][0] + SURFACES_ONLY, "-format", "msh22")
    head, nodes = path.read_text().split("$Nodes")

    def rounded(match):
        return f"{np.float32(match[0]):.17g}" if style == "single" else format(float(match[0]), style)

    path.write_text(head + "$Nodes" + re.sub(r"-?\d+\.\d+(e-\d+)?", rounded, nodes))
    found = shape(path)
    assert found.areas == pytest.approx(EXACT[name][1], rel=1e-4)  # the polygon is 2e-2 off
    assert found.warnings == ""
    assert style == ".9g" or "miss the arcs" in found.notes


@pytest.mark.parametrize(
    ("count", "segments", "options"),
    [
        (16, 1, []),
        (16, 3, []),
        (16, 1, ["-order", 2]),
        (16, 1, ["-format", "msh22", "-save_all"]),
        (16, 2, ["-format", "msh22"]),
        (8, 1, ["-format", "msh22"]),
    ],
)
def test_a_polygon_stays_a_polygon(mesh, shape, count, segments, options):
    found = shape(mesh(polygon(count, segments), *options))
    assert found.areas == pytest.approx([polygon_area(count)], rel=1e-13)
    assert not found.bulges.any()
    assert found.warnings == ""


def test_no_curves_keeps_the_polygon_and_says_so(mesh, shape):
    found = shape(mesh(circle_of_arcs(4, 5)), "--no-curves")
    assert found.areas == pytest.approx([polygon_area(20)], rel=1e-13)
    assert "stays a polygon" in found.notes
    assert "recovered" not in found.notes


@pytest.mark.parametrize(
    ("options", "words"),
    [([], "stays a polygon"), (["-format", "msh22"], "stays a polygon"), (["-order", 2], "order 2")],
)
def test_a_curve_that_stays_approximate_gets_a_warning(mesh, shape, options, words):
    found = shape(mesh(SPLINE, *options))
    assert words in found.warnings
    assert "recovered" not in found.notes


@pytest.mark.parametrize("kind", ["", "Recombine Surface{1};", "Reverse Surface{1}; Mesh.SecondOrderIncomplete = 1;"])
def test_the_sides_of_a_high_order_mesh_are_used(mesh, shape, kind):
    script = circle_of_arcs(4, 2) + kind
    errors = [abs(shape(mesh(script, "-order", order), "--no-curves").areas[0] - PI) for order in (2, 4, 9)]
    # Archimedes: a parabolic segment is two thirds of its base times its height.
    assert PI - errors[0] == pytest.approx(
        polygon_area(8) + 8 * 4 / 3 * np.sin(PI / 8) * (1 - np.cos(PI / 8)), rel=1e-9
    )
    assert errors[1] < 1e-5
    assert errors[2] < 1e-10


def test_straight_sides_of_high_order_change_nothing(mesh, solve):
    arguments = ["-m", "default=1", "--walls", "pec", "-n", 1]
    first, third = (solve(mesh(polygon(5, 3), "-order", order), *arguments) for order in (1, 3))
    assert first.neff == pytest.approx(third.neff, abs=1e-14)
    assert third.stderr == first.stderr


def coated(thickness, layers, turn):
    """A core of radius 1 under thin coats, in a pipe of radius 2. Each circle is turned against the last."""
    script = OCC + f"Disk({layers + 2}) = {{0, 0, 0, 2}};"
    for k in range(layers + 1):
        script += f"Disk({k + 1}) = {{0, 0, 0, {1 + k * thickness}}};"
        script += f"Rotate{{{{0, 0, 1}}, {{0, 0, 0}}, {k * turn}}}{{ Surface{{{k + 1}}}; }}"
    return script + FRAGMENTS + "Transfinite Curve{:} = 17;"


@pytest.mark.parametrize(
    ("thickness", "layers", "turn"), [(0.02, 1, 0), (0.002, 1, 0), (0.002, 3, 0), (0.021, 2, PI / 16)]
)
def test_thin_coats_keep_their_arcs(mesh, shape, thickness, layers, turn):
    found = shape(mesh(coated(thickness, layers, turn)))
    radii = np.array([0, *(1 + thickness * np.arange(layers + 1)), 2])
    assert found.areas == pytest.approx(np.sort(np.diff(PI * radii**2)), abs=1e-13)
    assert found.perimeter == pytest.approx(4 * PI, rel=1e-13)
    assert found.warnings == ""
    assert found.quality > 0.2


@pytest.mark.parametrize(
    "script",
    [coated(0.002, 1, 0), coated(0.0002, 1, 0), circle_of_arcs(4, 2) + "Transfinite Surface{1};"],
    ids=["thin coat", "a hundredth of the sagitta", "flat corners"],
)
def test_mended_triangles_give_the_mode_of_a_round_pipe(mesh, solve, script):
    radius = 2 if "Disk" in script else 1
    run = solve(mesh(script), "-m", "default=1", "--walls", "pec", "-w", 2, "-n", 1, "--order", 6)
    assert run.neff == pytest.approx([np.sqrt(1 - (jnp_zeros(1, 1)[0] / (PI * radius)) ** 2)], abs=1e-8)


def test_a_single_segment_in_an_arc_is_in_doubt(mesh, shape):
    script = circle_of_arcs(8, 2) + "Transfinite Curve{3} = 2;"
    found = shape(mesh(script))
    assert "single segment" in found.warnings
    assert found.areas == pytest.approx([(7 * PI + polygon_area(8)) / 8], rel=1e-12)
    found = shape(mesh(script, "-order", 2))
    assert found.warnings == ""
    assert found.areas == pytest.approx([PI], rel=1e-12)


def test_a_cusp_is_opened_with_a_warning(mesh, shape):
    script = OCC + "Disk(1) = {0, 0, 0, 1}; Rectangle(2) = {-2, -2, 0, 3, 4}; Rectangle(3) = {1, -2, 0, 1, 4};"
    found = shape(mesh(sized(script + FRAGMENTS, 0.4)))
    assert "flattened" in found.warnings
    assert found.areas[0] == pytest.approx(PI, rel=1e-3)
    assert found.areas.sum() == pytest.approx(16, rel=1e-13)


@pytest.mark.parametrize("seed", range(6))
def test_random_inclusions_have_their_areas(mesh, shape, seed):
    random = np.random.default_rng(seed)
    script, areas = OCC + "Rectangle(9) = {-1, -1, 0, 6, 2};", []
    for k in range(3):
        a = random.uniform(0.5, 0.97)
        b = a * min(1, random.uniform(0.3, 1.5))
        script += f"Disk({k + 1}) = {{{2 * k}, 0, 0, {a:.17g}, {b:.17g}}};"
        script += f"Rotate{{{{0, 0, 1}}, {{{2 * k}, 0, 0}}, {random.uniform(0, 6)}}}{{ Surface{{{k + 1}}}; }}"
        areas.append(PI * a * b)
    found = shape(mesh(sized(script + FRAGMENTS, random.uniform(0.25, 0.6))))
    assert found.areas == pytest.approx(sorted([*areas, 12 - sum(areas)]), rel=1e-12)
    assert found.warnings == ""


def test_a_fibre_gains_digits_with_the_order_of_its_mesh(mesh, solve, data):
    script = (data / "fibre.geo").read_text()
    runs = [solve(mesh(script, "-order", order), *FIBRE, "--order", 4, "--no-curves") for order in (1, 2, 3)]
    errors = [abs(run.neff[0] - FIBRE_NEFF) for run in runs]
    assert 5e-5 < errors[0] < 1e-4
    assert errors[1] < errors[0] / 300
    assert errors[2] < errors[1] / 2


def test_a_first_order_fibre_is_exact_once_recovered(solve, data):
    assert solve(data / "fibre.msh", *FIBRE, "--order", 6).neff == pytest.approx([FIBRE_NEFF], abs=1e-12)


def test_the_manuals_python_evaluates_curved_cells(wgmode, source, data, tmp_path):
    wgmode(data / "fibre.msh", *FIBRE, "--order", 2)
    manual = {}
    blocks = re.findall(r"```python\n(.*?)```", (source / "docs" / "file-format.md").read_text(), re.DOTALL)
    exec(next(code for code in blocks if "def position" in code), manual)
    with h5py.File(tmp_path / "fibre.modes.hdf") as file:
        saved, grid = file["solutions/0"], file["VTKHDF"]
        E = grid["PointData/mode0_E_re"][:] + 1j * grid["PointData/mode0_E_im"][:]
        assert len(saved["curved_side"]) == 26 + 2 * 13
        for cell in saved["curved_side"][:] // 3:
            corners = grid["Connectivity"][grid["Offsets"][cell] :][:3]
            for L, node in zip(np.eye(3), corners, strict=True):
                assert manual["position"](saved, cell, L) == pytest.approx(grid["Points"][node, :2], abs=1e-5)
                assert manual["solved_field"](saved, cell, L)[0] == pytest.approx(E[node], abs=1e-3 * abs(E).max())
