"""The group index, --dispersion and --derivative, against closed forms and against differences of separate runs."""

import csv
import io

import h5py
import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import jnp_zeros, jv, jvp, kv, kvp

LIGHT = 299792458.0
STRIP = ("-m", "core=3.476", "-m", "clad=1.444")
SILICA = (
    "sqrt(1+0.6961663*wavelength^2/(wavelength^2-0.0684043^2)+0.4079426*wavelength^2/(wavelength^2-0.1162414^2)"
    "+0.8974794*wavelength^2/(wavelength^2-9.896161^2))"
)
BOX = """DefineConstant[ a = 1, b = 1, shear = 0, lc = 0.45 ];
Point(1) = {0, 0, 0, lc}; Point(2) = {a, 0, 0, lc};
Point(3) = {a + shear*b, b, 0, 0.7*lc}; Point(4) = {shear*b, b, 0, lc};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1}; Physical Surface("fill") = {1};
"""
# A film between two claddings, a slice of height h. Its outer face is at x = 0.
LAYERS = """SetFactory("OpenCASCADE");
DefineConstant[ t = 1, gap = 0.5, left = 2, right = 0.5, frame = 0, h = 0.4 ];
Rectangle(1) = {-t-left, 0, 0, left, h};
Rectangle(2) = {-t, 0, 0, t, h};
Rectangle(3) = {0, 0, 0, gap, h};
Rectangle(4) = {gap, 0, 0, right, h};
If (frame) Rectangle(5) = {gap+right, 0, 0, 2, h}; EndIf
BooleanFragments{ Surface{:}; Delete; }{}
Physical Surface("clad") = {1, 3}; Physical Surface("film") = {2}; Physical Surface("substrate") = {4};
If (frame) Physical Surface("frame") = {5}; EndIf
MeshSize{ PointsOf{ Surface{:}; } } = 0.4;
MeshSize{ PointsOf{ Surface{2}; } } = 0.3;
"""


@pytest.fixture
def geo(tmp_path):
    def write(text):
        (tmp_path / "shape.geo").write_text(text)
        return tmp_path / "shape.geo"

    return write


def derivative(run, name):
    return np.array([complex(mode["derivatives"][name], mode["derivatives_imag"][name]) for mode in run.modes])


def column(run, key):
    return np.array([mode[key] for mode in run.modes], dtype=float)


def differences(function, at, step):
    """The value and its first two derivatives, to fourth order in the step."""
    a, b, c, d, e = (function(at + k * step) for k in range(-2, 3))
    return c, (8 * (d - b) - (e - a)) / (12 * step), (16 * (b + d) - (a + e) - 30 * c) / (12 * step**2)


def assert_dispersion(run, neff_at, step=2e-3, slope_within=1e-7, within=0.01):
    wavelength = run.point["wavelength_um"]
    neff, slope, curvature = differences(neff_at, wavelength, step)
    dispersion = -1e12 * wavelength / LIGHT * curvature.real
    np.testing.assert_allclose(column(run, "group_index"), (neff - wavelength * slope).real, atol=slope_within, rtol=0)
    np.testing.assert_allclose(column(run, "dispersion_ps_per_nm_km"), dispersion, atol=within, rtol=1e-6)
    beta2 = -column(run, "dispersion_ps_per_nm_km") * 1e9 * wavelength**2 / (2 * np.pi * LIGHT)
    np.testing.assert_allclose(column(run, "beta2_ps2_per_km"), beta2, rtol=1e-12)
    return slope


@pytest.mark.parametrize("field", "EH")
@pytest.mark.parametrize("index", [1.5, 1.5 + 0.22j])
def test_a_filled_box_has_its_closed_forms(solve, geo, field, index):
    names = ("a", "b", "fill.n", "wavelength", "lc")
    asked = [word for name in names for word in ("--derivative", name)]
    spec = f"fill={index.real}+{index.imag}i"
    run = solve(geo(BOX), "--set=b=0.4", "-m", spec, "--walls=pec", "--order=7", "-n2", "--field", field, *asked)
    cutoffs = (1.55 / 2 * np.array([1, 2])) ** 2
    neff = np.sqrt(index**2 - cutoffs + 0j)
    np.testing.assert_allclose(run.neff, neff, atol=1e-8)
    for name, exact in zip(names, (cutoffs / neff, 0, index / neff, -cutoffs / 1.55 / neff, 0), strict=True):
        np.testing.assert_allclose(derivative(run, name), exact, atol=1e-6, err_msg=name)


def test_a_degenerate_pair_splits_into_its_branches(solve, geo):
    """A shear couples TE10 to TE01 and shifts neither, so only the matrix form finds kc^2 = pi^2 -+ 8 shear."""
    run = solve(geo(BOX), "-mfill=1.5", "--walls=pec", "--order=6", "-n2", "--derivative=a", "--derivative=shear")
    neff, k0 = np.sqrt(1.5**2 - (1.55 / 2) ** 2), 2 * np.pi / 1.55
    assert column(run, "te_fraction") == pytest.approx([1, 0], abs=1e-6)
    assert derivative(run, "a") == pytest.approx([0, (1.55 / 2) ** 2 / neff], abs=1e-7)
    assert sorted(derivative(run, "shear").real) == pytest.approx(np.array([-4, 4]) / (k0**2 * neff), abs=1e-7)


def test_the_twin_that_is_not_listed_counts_too(solve, geo):
    run = solve(geo(BOX), "-mfill=1.5", "--walls=pec", "--order=6", "-n1", "--derivative=shear")
    assert abs(derivative(run, "shear")[0]) == pytest.approx(4 / (2 * np.pi / 1.55) ** 2 / run.neff[0].real, abs=1e-7)


def test_a_curved_wall_moves_with_its_radius(solve, geo):
    disk = 'SetFactory("OpenCASCADE"); DefineConstant[ r = 1 ]; Disk(1) = {0, 0, 0, r}; MeshSize{:} = 0.8;\n'
    run = solve(geo(disk), "-mdefault=1.5", "--walls=pec", "--order=6", "-n2", "--derivative=r")
    cutoff = (jnp_zeros(1, 1)[0] * 1.55 / (2 * np.pi)) ** 2
    assert derivative(run, "r") == pytest.approx([cutoff / np.sqrt(1.5**2 - cutoff)] * 2, abs=1e-8)


def test_the_strip_by_its_width(solve, data):
    """The reference is computed by another code, from differences of converged runs."""
    run = solve(data / "strip.geo", *STRIP, "-n2", "--tol=1e-5", "--derivative=w")
    assert derivative(run, "w") == pytest.approx([1.582673, 0.687993], abs=1e-4)
    assert column(run, "group_index") == pytest.approx([4.053527, 3.647108], abs=1e-4)


def rod_neff(wavelength, radius):
    """HE11 of a silica rod in air."""
    core = np.sqrt(
        1
        + sum(
            b * wavelength**2 / (wavelength**2 - c**2)
            for b, c in [(0.6961663, 0.0684043), (0.4079426, 0.1162414), (0.8974794, 9.896161)]
        )
    )
    size = 2 * np.pi * radius / wavelength

    def mismatch(neff):
        u, w = size * np.sqrt(core**2 - neff**2), size * np.sqrt(neff**2 - 1)
        inside, outside = jvp(1, u) / (u * jv(1, u)), kvp(1, w) / (w * kv(1, w))
        return (inside + outside) * (core**2 * inside + outside) - (neff * (1 / u**2 + 1 / w**2)) ** 2

    return brentq(mismatch, np.sqrt(core**2 - (2.4 / size) ** 2), core - 1e-4, xtol=1e-15, rtol=1e-15)


@pytest.mark.parametrize(("wavelength", "radius"), [(1.55, 1), (3.4, 2.5)])
def test_a_sellmeier_fibre_has_its_exact_dispersion(solve, data, wavelength, radius):
    shape = (f"--set=a={radius}", f"--set=b={5 * radius}", f"--set=lc={0.7 * radius}")
    materials = (f"-mcore=n:{SILICA}", "-mclad=1", "-w", wavelength)
    run = solve(data / "fibre.geo", *shape, *materials, "-n2", "--tol=1e-8", "--dispersion", "--derivative=a")
    assert_dispersion(run, lambda w: rod_neff(w, radius), step=5e-3, slope_within=2e-7, within=0.005)
    assert derivative(run, "a") == pytest.approx(
        [differences(lambda a: rod_neff(wavelength, a), radius, 1e-3)[1]] * 2, abs=1e-6
    )


def test_listing_more_modes_changes_no_dispersion(solve, data):
    """Each cladding mode of the next pair is coupled to one polarisation of the core's, and not to the other."""
    fibre = (data / "fibre.geo", "-mcore=1.4504", "-mclad=1.4447", "--order=3", "--dispersion")
    few, many = (solve(*fibre, "-n", count).modes[0]["dispersion_ps_per_nm_km"] for count in (2, 4))
    assert many == pytest.approx(few, abs=1e-4)


MEDIA = {
    "dispersive": ("-mcore=n:3.6-0.1*wavelength+0.05/wavelength^2", f"-mclad=n:{SILICA}"),
    "lossy, for H": ("-mcore=n:3.476+0.1*i*wavelength^2", "-mclad=1.444", "--field=H"),
    "tilted crystal": ("-mcore=uniaxial:3.4,2.9+0.2/wavelength", "--axis=core=1,2,1.5", "-mclad=1.444"),
    "gyrotropic": ("-mcore=eps:12,0.5i,0,-0.5i,11,0,0,0,12", "-mclad=1.444"),
    "no symmetry at all": ("-mcore=eps:12+0.3i,0.5,0.4i,0.1,11,0.3,0.2,-0.6,12", "-mclad=1.444", "--field=H"),
    "graded and magnetic": ("-mcore=n:3.476+x*wavelength", "--mu=core=1+0.1*wavelength^2", "-mclad=1.444"),
    "paper's element": (*STRIP, "--element=koshiba"),
    "bent": (*STRIP, "--bend-radius=-2.5", "--walls=pec", "-g2.4"),
}


@pytest.mark.parametrize("medium", MEDIA)
def test_one_solve_equals_differences_on_the_same_mesh(solve, data, medium):
    def run_at(wavelength, *more):
        return solve(data / "strip.msh", *MEDIA[medium], "-n2", "-w", repr(wavelength), *more)

    run = run_at(1.4, "--dispersion", "--derivative=wavelength")
    slope = assert_dispersion(run, lambda w: run.neff if w == 1.4 else run_at(w).neff)
    np.testing.assert_allclose(derivative(run, "wavelength"), slope, atol=1e-7)


def test_an_anticrossing_keeps_its_sharp_bend(solve, geo):
    """eps_xy couples two modes that would cross at 1.55 um."""

    def run_at(wavelength, *more):
        medium = "-mfill=eps:2.25+(wavelength-1.55),0.01,0,0.01,2.25,0,0,0,2.25"
        return solve(mesh, medium, "--walls=pec", "--order=2", "-n2", "-w", repr(wavelength), *more)

    mesh = geo(BOX)
    run = run_at(1.552, "--dispersion")
    assert min(abs(column(run, "dispersion_ps_per_nm_km"))) > 3e4
    assert_dispersion(run, lambda w: run_at(w).neff, step=2e-4)


@pytest.mark.parametrize("offset", [1e-2, 1e-4, 1e-6, 1e-8, 0, -1e-5])
def test_modes_keep_their_own_numbers_beside_a_crossing(solve, geo, offset):
    """TE01 sees eps_xx and TE10 sees eps_yy. Only the mesh couples them, and they cross at 1.55 um."""
    medium = "-mfill=eps:2.25+(wavelength-1.55)+(wavelength-1.55)^2,2.25,2.25"
    run = solve(geo(BOX), medium, "--walls=pec", "--order=4", "-n2", "-w", repr(1.55 + offset), "--dispersion")
    along_x = column(run, "te_fraction") > 0.5
    assert sum(along_x) == 1

    def exact(w):
        return np.sqrt(2.25 + along_x * (w - 1.55 + (w - 1.55) ** 2) - (w / 2) ** 2)

    assert_dispersion(run, exact, slope_within=1e-6, within=0.1)


def test_a_doubtful_coupling_is_named(solve, data):
    shape = (data / "strip.geo", *STRIP, "-n3", "--set=w=0.664", "--derivative=w", "--dispersion")
    assert "the mesh may mix them" in solve(*shape).stderr


def slab_neff(t, gap, film, guess):
    """TE, from a cladding of 1.444 through the film and a gap into a substrate of 2.2."""
    k0 = 2 * np.pi / 1.55

    def mismatch(neff):
        field, slope = 1, k0 * np.sqrt(neff**2 - 1.444**2)
        for index, thickness in (film, t), (1.444, gap):
            k = k0 * np.sqrt(index**2 - neff**2)
            cos, sin = np.cos(k * thickness), np.sin(k * thickness)
            field, slope = field * cos + slope * sin / k, slope * cos - field * k * sin
        return slope - 1j * k0 * np.sqrt(2.2**2 - neff**2) * field

    for _ in range(30):
        guess -= mismatch(guess) * 2e-6 / (mismatch(guess + 1e-6) - mismatch(guess - 1e-6))
    return guess


OPENINGS = {
    "open walls": ("--open=left", "--open=right", "--pec=top", "--pec=bottom"),
    "drawn PML": ("--set=frame=1", "--pml=frame", "-mframe=2.2", "--pec=left", "--pec=top", "--pec=bottom"),
    "periodic": ("--open=left", "--open=right", "--periodic=y"),
}


@pytest.mark.parametrize("opening", OPENINGS)
def test_a_leaky_mode_has_its_exact_derivatives(solve, geo, opening):
    """The gap carries the outline and the PML with it."""
    media = ("-mclad=1.444", "-mfilm=2", "-msubstrate=2.2", "--set=gap=0.3", "-g1.915", "-n1", "--order=7")
    names = ("t", "gap", "film.n", "right", "h")
    run = solve(geo(LAYERS), *media, *OPENINGS[opening], *(f"--derivative={name}" for name in names))
    at = np.array([1, 0.3, 2])
    assert run.neff[0] == pytest.approx(slab_neff(*at, 1.915 + 0j), abs=1e-7)
    for name, direction in zip(names, np.eye(5, 3), strict=True):
        exact = differences(lambda s, d=direction: slab_neff(*(at + s * d), run.neff[0]), 0, 1e-3)[1]
        assert derivative(run, name)[0] == pytest.approx(exact, abs=2e-6), name


def test_a_radiating_bend_by_its_radius_and_wavelength(solve, geo):
    def run_at(radius, wavelength, *more):
        media = ("-mclad=1.444", "-mfilm=1.6", "-msubstrate=1.444", *OPENINGS["open walls"], "--set=h=0.2")
        return solve(
            mesh,
            *media,
            f"--order={6 if more else 5}",
            "-g1.5",
            "-n1",
            f"--bend-radius={radius}",
            "-w",
            wavelength,
            *more,
        )

    mesh = geo(LAYERS)
    run = run_at(12, 1.55, "--derivative=bend-radius", "--derivative=t", "--derivative=wavelength", "--dispersion")
    slope = (run_at(12.02, 1.55).neff - run_at(11.98, 1.55).neff) / 0.04
    assert slope.imag < -1e-5
    assert derivative(run, "bend-radius") == pytest.approx(slope, abs=1e-6)
    # Scaling every length changes nothing.
    scaling = 12 * derivative(run, "bend-radius") + derivative(run, "t") + 1.55 * derivative(run, "wavelength")
    assert scaling == pytest.approx([0], abs=1e-6)
    delays = [column(run_at(12, w), "group_index") / LIGHT for w in (1.545, 1.555)]
    assert column(run, "dispersion_ps_per_nm_km") == pytest.approx(1e12 * (delays[1] - delays[0]) / 0.01, abs=0.1)


def test_a_lattice_whose_sides_do_not_match(solve, geo):
    """A rod in a periodic cell. Opposite sides are meshed differently, so their nodes slide and their edges are cut."""
    mesh = geo(
        """SetFactory("OpenCASCADE"); DefineConstant[ pitch = 1, r = 0.25 ];
        Rectangle(1) = {0, 0, 0, pitch, pitch}; Disk(2) = {0.45*pitch, 0.5*pitch, 0, r};
        BooleanFragments{ Surface{:}; Delete; }{} Physical Surface("1.8") = {2};  Physical Surface("1.2") = {3};
        MeshSize{:} = 0.4; MeshSize{ Point In BoundingBox{-0.1, -0.1, -1, 0.1, 0.1, 1} } = 0.17;\n"""
    )
    common = (mesh, "--periodic=x", "--periodic=y", "--order=6", "-n2")
    run = solve(*common, "--derivative=pitch", "--derivative=r", "--derivative=wavelength")
    slope = (solve(*common, "--set=r=0.2505").neff - solve(*common, "--set=r=0.2495").neff) / 1e-3
    assert derivative(run, "r") == pytest.approx(slope, abs=1e-4)
    scaling = derivative(run, "pitch") + 0.25 * derivative(run, "r") + 1.55 * derivative(run, "wavelength")
    assert scaling == pytest.approx([0, 0], abs=1e-6)


def test_a_plasmon_on_a_drude_metal(solve, rectangle_mesh):
    xs = np.concatenate([-np.geomspace(0.5, 0.02, 5), [0], np.geomspace(0.05, 8, 7)])
    mesh = rectangle_mesh(xs, [0, 0.1], lambda x, y: "metal" if x < 0 else "glass")
    media = ("-mmetal=eps:1-12*wavelength^2+0.5i*wavelength^3", "-mglass=1.5", "--pmc=top", "--pmc=bottom")
    run = solve(mesh, *media, "-n1", "-g1.56", "--order=7", "--dispersion", "--derivative=metal.n")

    def exact(metal):
        return np.sqrt(2.25 * metal / (2.25 + metal))

    def drude(w):
        return 1 - 12 * w**2 + 0.5j * w**3

    assert_dispersion(run, lambda w: exact(drude(w)))
    slope = differences(lambda shift: exact((np.sqrt(drude(1.55)) + shift) ** 2), 0, 1e-2)[1]
    assert derivative(run, "metal.n") == pytest.approx([slope], abs=1e-7)


@pytest.mark.parametrize("field", "EH")
@pytest.mark.parametrize("wavelength", [1.55, 1e5])
def test_a_tem_line_has_the_dispersion_of_its_filling(solve, rectangle_mesh, field, wavelength):
    xs = np.linspace(-0.6, 0.6, 7)
    mesh = rectangle_mesh(xs, xs, lambda x, y: "fill" if max(abs(x), abs(y)) > 0.2 else None)
    medium = f"-mfill=n:1.4+0.1*(wavelength/{wavelength})^2"
    run = solve(mesh, medium, "--walls=pec", "-n1", "--field", field, "-w", wavelength, "--dispersion")
    assert run.modes[0]["group_index"] == pytest.approx(1.3, abs=1e-7)
    assert run.modes[0]["dispersion_ps_per_nm_km"] == pytest.approx(-0.2e12 / (LIGHT * wavelength), rel=1e-5)


def test_a_mirror_changes_no_derivative(solve, geo):
    common = (
        geo(BOX),
        "--set=b=0.4",
        "-mfill=1.5",
        "--walls=pec",
        "--order=6",
        "-n1",
        "--dispersion",
        "--derivative=a",
    )
    whole, half = solve(*common), solve(*common, "--set=a=0.5", "--pmc=left", "--mirror=left")
    assert derivative(half, "a") == pytest.approx(2 * derivative(whole, "a"), abs=1e-7)
    for key in "group_index", "dispersion_ps_per_nm_km":
        assert column(half, key) == pytest.approx(column(whole, key), rel=1e-8)


def test_a_derivative_is_per_unit_of_the_parameter(solve, geo):
    for unit, size in ("nm", 1e3), ("m", 1e-6):
        shape = (f"--set=a={size}", f"--set=b={0.4 * size}", f"--set=lc={0.45 * size}", "--unit", unit)
        run = solve(geo(BOX), *shape, "-mfill=1.5", "--walls=pec", "--order=5", "-n1", "--derivative=a")
        assert size * derivative(run, "a") == pytest.approx((1.55 / 2) ** 2 / run.neff, abs=1e-7)


def test_every_format_has_the_numbers(wgmode, solve, data, tmp_path):
    asked = (data / "strip.msh", "-mcore=3.476+0.01i", "-mclad=1.444", "-n2", "--dispersion", "--derivative=core.n")
    run, table = solve(*asked), wgmode(*asked, "-o", "saved.hdf").stdout
    rows = list(csv.DictReader(io.StringIO(wgmode(*asked, "--csv", "--no-output").stdout)))
    slope = derivative(run, "core.n")
    expected = {key: column(run, key) for key in ("dispersion_ps_per_nm_km", "beta2_ps2_per_km")}
    expected |= {"derivatives/core.n": slope.real, "derivatives_imag/core.n": slope.imag}
    with h5py.File(tmp_path / "saved.hdf") as file:
        for key, values in expected.items():
            assert [float(row[key.replace("/", ".")]) for row in rows] == list(values)
            assert list(file["modes"][key][0]) == list(values)
            assert "units" in file["modes"][key].attrs
            assert all(f"{value:#.5g}".rstrip(".") in table for value in values)
    assert "/ d core.n" in table


@pytest.mark.parametrize(
    ("mesh", "name", "status", "says"),
    [
        ("strip.geo", "width", 1, "lc"),
        ("strip.msh", "w", 1, "needs a .geo file"),
        ("strip.msh", "slab.n", 1, "its regions are"),
        ("strip.msh", "core.n", 1, "anisotropic"),
        ("strip.msh", "default.n", 1, "no triangle"),
        ("strip.msh", "bend-radius", 2, "add --bend-radius"),
        ("strip.msh", "", 2, "needs a name"),
    ],
)
def test_a_wrong_name_is_refused(solve, data, mesh, name, status, says):
    assert says in solve(data / mesh, "-mcore=n:3,3.1,3", "-mclad=1", "--derivative", name, status=status).stderr


@pytest.mark.parametrize("width", ["a = 1 + Abs(p);", "a = 1 + Floor(p + 0.5) / 10;"])
def test_a_kink_or_a_jump_gives_no_number(solve, geo, width):
    value = 0.5 if "Floor" in width else 0
    shape = geo(f"DefineConstant[ p = {value} ]; {width}\n" + BOX.replace("a = 1, ", ""))
    run = solve(shape, "-mfill=1.5", "--walls=pec", "-n1", "--derivative=p")
    assert run.modes[0]["derivatives"] == {"p": None}
    assert "no derivative by p" in run.stderr


def test_the_end_of_a_formula_gives_no_dispersion(solve, data):
    run = solve(data / "strip.msh", "-mcore=n:3.476+0*log(1.5501-wavelength)", "-mclad=1.444", "-n1", "--dispersion")
    assert run.modes[0]["group_index"] > 4
    assert run.modes[0]["dispersion_ps_per_nm_km"] is None
    assert "no dispersion" in run.stderr


def test_dispersion_beyond_a_materials_range_comes_with_a_warning(solve, data):
    inside, beyond = (
        solve(data / "strip.msh", "-mcore=SiO2", "-mclad=1", "--walls=pec", "-n1", "--dispersion", "-w", w)
        for w in (3.4, 7.2)
    )
    assert "SiO2" not in inside.stderr
    assert any("SiO2" in warning for warning in beyond.json["warnings"])
