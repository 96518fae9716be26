"""Expressions and index maps, against the TE modes of a sech^2 slab."""

import h5py
import numpy as np
import pytest
from numpy.testing import assert_allclose
from test_physics import K0, WAVELENGTH, both_fields, column, lines

PROFILE = "fill=eps:2.25+2*sech(y)^2"


def sech_modes(count, base=2.25, rise=2, k0=K0):
    """For eps = base + rise sech(y)^2: neff^2 = base + ((s - m) / k0)^2, with s (s + 1) = k0^2 rise."""
    s = np.sqrt(0.25 + k0**2 * rise) - 0.5
    return np.sqrt(base + ((s - np.arange(count)) / k0) ** 2)


@pytest.fixture
def slab(rectangle_mesh):
    """Metal walls so close together leave the TE modes alone."""
    return rectangle_mesh([0, 0.25], lines(-5, 5, cells=32)), "--walls", "pec"


@pytest.fixture
def square(rectangle_mesh):
    return rectangle_mesh(lines(-1, 1, cells=3), lines(-1, 1, cells=3)), "--walls", "pec", "-n", 1


def map_rows(index, xs, ys):
    return [[f"{value:.15g}" for value in (x, y, index(x, y).real, index(x, y).imag)] for x in xs for y in ys]


def as_text(rows, header="x,y,n,k", separator=",", end="\n"):
    return end.join([header, *map(separator.join, rows)]) + end


@both_fields
@pytest.mark.parametrize(("spec", "rise"), [(PROFILE, 2), ("fill=eps:2.25+(2+0.1i)/cosh(y)**2", 2 + 0.1j)])
def test_sech_profile(solve, slab, field, spec, rise):
    exact = sech_modes(2, rise=rise)
    arguments = *slab, "-m", spec, "-n", 2, "--field", field
    coarse = solve(*arguments)
    assert all(abs(coarse.neff - exact) < column(coarse, "neff_error"))
    assert_allclose(solve(*arguments, "--tol", 1e-9).neff, exact, atol=1e-9, rtol=0)


def test_graded_crystal_with_a_tilted_axis(solve, slab):
    """Ex is the ordinary wave of a crystal whose axis lies in the yz plane."""
    crystal = "-m", "fill=uniaxial:sqrt(2.25+2*sech(y)^2),1.4", "--axis", "fill=0,1,1"
    assert_allclose(solve(*slab, *crystal, "-n", 1, "--tol", 1e-8).neff, sech_modes(1), atol=1e-8, rtol=0)


@both_fields
def test_group_index_includes_the_material(solve, slab, field):
    def exact(wavelength):
        return sech_modes(1, 2.4 - 0.1 * wavelength, 3 / wavelength, 2 * np.pi / wavelength)

    spec = "fill=eps:2.4-0.1*wavelength+3/wavelength*sech(y)^2"
    run = solve(*slab, "-m", spec, "-n", 1, "--field", field, "--tol", 1e-10)
    slope = (exact(WAVELENGTH + 1e-5) - exact(WAVELENGTH - 1e-5)) / 2e-5
    assert_allclose(column(run, "group_index"), exact(WAVELENGTH) - WAVELENGTH * slope, atol=1e-8, rtol=0)


def test_group_index_of_dispersive_eps_and_mu(solve, square):
    run = solve(*square, "-m", "fill=eps:6/wavelength", "--mu", "fill=wavelength^2/2", "--tol", 1e-10)
    neff = np.sqrt(3 * WAVELENGTH - WAVELENGTH**2 / 16)
    assert_allclose(run.neff, neff, atol=1e-10, rtol=0)
    assert_allclose(column(run, "group_index"), neff - WAVELENGTH * (3 - WAVELENGTH / 8) / (2 * neff), atol=1e-8)


def test_a_graded_slab_at_the_window_sets_the_floor_of_guided_modes(solve, rectangle_mesh):
    """The mode lies below the slab's peak index, and above its slab mode."""
    mesh = rectangle_mesh(lines(-8, 8, cells=8), lines(-3, 3, cells=10))
    run = solve(mesh, "-m", PROFILE + "*(1+0.03*exp(-x^2/4))", "-n", 6, "--order", 3)
    assert sech_modes(1)[0] < run.neff[0].real < np.sqrt(4.25)
    assert [kind == "guided" for kind in column(run, "kind")] == list(run.neff.real > sech_modes(1)[0])


def test_map_converges_with_the_fourth_power_of_its_step(solve, slab, tmp_path):
    errors = []
    for count in 51, 101:
        rows = map_rows(lambda x, y: np.sqrt(2.25 + (2 + 0.1j) / np.cosh(y) ** 2), [0, 0.25], np.linspace(-5, 5, count))
        (tmp_path / "n.csv").write_text(as_text(rows))
        run = solve(*slab, "-m", "fill=map:n.csv", "-n", 1, "--tol", 1e-7)
        errors.append(abs(run.neff - sech_modes(1, rise=2 + 0.1j))[0])
    assert errors[1] < 1e-6 and errors[0] > 12 * errors[1]


def cubic(x, y):
    return 2 + 0.1 * x + 0.05 * y + 0.01 * x * y + 0.004 * x**3 * y**2 + 0.001j * (2 + x)


ROWS = map_rows(cubic, [-1, -0.5, 0.25, 0.5, 1], [-1, -0.25, 0, 0.75, 1])
DIALECTS = {
    "clean": as_text(ROWS).encode(),
    "no header": as_text(ROWS[::-1], "").encode(),
    "mark and CRLF": as_text(ROWS, "X, Y, N, K", ", ", "\r\n").encode("utf-8-sig"),
    "CR": as_text(ROWS, end="\r").encode(),
    "UTF-16": as_text(ROWS, "x (µm)\ty (µm)\tn\tk", "\t").encode("utf-16"),
    "UTF-16 BE": as_text(ROWS).encode("utf-16-be"),
    "German": as_text(ROWS, "Maß;;;\n;;;\nx [µm];y [µm];n;k", ";", ";\n;;\n").replace(".", ",").encode("cp1252"),
    "quoted": as_text([[f'"{c}"' for c in row] for row in ROWS], '"x","y","n","k"').replace(".", ",").encode(),
    "savetxt": as_text(ROWS, "# x y n k", "  ").encode(),
    "reordered": as_text([[k, n, y + "e3", x + "e3"] for x, y, n, k in ROWS], "k,n,y_nm,x/nm").encode(),
}


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_cubic_map_is_exact_however_it_is_saved(solve, square, tmp_path, dialect):
    (tmp_path / "n.csv").write_bytes(DIALECTS[dialect])
    formula = solve(*square, "-m", "fill=n:2+0.1*x+0.05*y+0.01*x*y+0.004*x^3*y^2+0.001i*(2+x)")
    assert_allclose(solve(*square, "-m", "fill=map:n.csv").neff, formula.neff, atol=1e-12, rtol=0)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (as_text(ROWS[5:]), "does not cover its region (it spans x = -0.5 to 1"),
        (as_text(ROWS[:-1]), "no row for x = 1, y = 1"),
        (as_text([*ROWS, ["1", "1", "3", "0"]]), "line 27 gives a second"),
        (as_text([*ROWS, ["1", "1", "#N/A", "0"]]), "line 27: n is '#N/A'"),
        (as_text(ROWS).replace(".", ","), "decimal commas"),
        (as_text(ROWS, "y,x,eps,k"), "does not name their columns"),
        (as_text(ROWS, "x,y,n,kappa"), "'kappa'"),
        (as_text(ROWS, "x (mil),y,n,k"), "unit of x"),
        (as_text(ROWS[::6]), "not a grid"),
        ("", "holds no map"),
        ("PK\3\4\0\0", "save it as CSV"),
    ],
)
def test_faulty_maps(solve, square, tmp_path, text, says):
    (tmp_path / "n.csv").write_text(text)
    assert says in solve(*square, "-m", "fill=map:n.csv", status=1).stderr


@pytest.mark.parametrize(
    ("spec", "status", "says"),
    [
        ("n:1.5+z", 2, "character 7 of 'n:1.5+<HERE>z'"),
        ("n:1.5+2i+*x", 2, "'n:1.5+2i+<HERE>*x'"),
        ("n:1.5+2x", 2, "2<HERE>x': an operator is missing"),
        ("n:1.5+exp(x", 2, "closing parenthesis"),
        ("n:1.5+", 2, "1.5+<HERE>': the expression ends"),
        ("n:x=2", 2, "x<HERE>=2"),
        ("n:1,444+0,02*x", 2, "decimal comma"),
        ("n:" + "(" * 51 + "2" + ")" * 51, 2, "nested"),
        ("eps:(2+0.1i*x)^2", 1, "A + B*i"),
        ("n:2+sqrt(x)", 1, "not a number"),
        ("n:0.5+x", 1, "negative index"),
        ("eps:x-0.123", 1, "changes sign"),
        ("eps:2+1/((x-0.123)^2+(y-0.456)^2)", 1, "without bound"),
        ("eps:(x-0.123)^2", 1, "zero"),
        ("n:sqrt(1-wavelength)", 1, "at a wavelength of 1.55"),
        ("map:missing.csv", 1, "cannot read"),
        ("n:r<0.5 ? 2 : 1.5", 0, "may jump"),
        ("n:2+0.001i*x", 0, "has gain"),
    ],
)
def test_faulty_expressions(solve, square, spec, status, says):
    assert says in solve(*square, "-m", "fill=" + spec, status=status).stderr


def test_the_file_holds_the_map_and_a_step_does_not_ring(wgmode, square, tmp_path):
    xs = np.linspace(-1, 1, 11)
    (tmp_path / "n.csv").write_text(as_text(map_rows(lambda x, y: 2 + (x > 0.1), xs, [-1, 1])))
    wgmode(*square, "-m", "default=map:n.csv", "--mu", "fill=1+x^2", "-o", "map.hdf")
    with h5py.File(tmp_path / "map.hdf") as file:
        saved = file["solutions/0"]
        assert saved["patch_spec"][:].tolist() == [[b"map:n.csv", b"1+x^2"]]
        assert np.isnan(saved["patch_eps"][:]).all()
        assert saved["patch_map"][:].tolist() == [0] and saved["map_shape"][:].tolist() == [[11, 2]]
        assert_allclose(saved["map_lines"], [*xs, -1, 1], atol=1e-15)
        assert_allclose(saved["map_nodes"], [[2 + (x > 0.1), 0, 0, 0] for x in xs for _ in range(2)])
