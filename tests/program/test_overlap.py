"""wgmode overlap, against closed forms and the orthogonality of modes."""

import csv
import io

import numpy as np
import pytest
from exact import lines

K0 = 2 * np.pi / 1.55
STRIP = ("-mcore=3.476", "-mclad=1.444")
GYROTROPIC = "eps:12+0.2i,0.8i,0,-0.8i,12+0.2i,0,0,0,12"


class Overlap:
    """overlap[key] is the matrix [b][a] of a key, complex where it has an imaginary part."""

    def __init__(self, run):
        self.json, self.stderr = run.json, run.stderr

    def __getitem__(self, key):
        pairs = self.json["pairs"]
        values = np.array([pair[key] for pair in pairs], float)
        if f"{key}_imag" in pairs[0]:
            values = values + 1j * np.array([pair[f"{key}_imag"] for pair in pairs], float)
        return values.reshape(pairs[-1]["b"] + 1, -1)


@pytest.fixture
def overlap(wgmode):
    return lambda *arguments: Overlap(wgmode("overlap", *arguments, "--json"))


@pytest.fixture
def save(wgmode):
    return lambda name, *arguments: wgmode(*arguments, "--json", "-o", name)


def strip_mesh(rectangle_mesh, half=(0.25, 0.11), cells=1, quarter=False):
    xs, ys = (lines(*[-1.2, -0.6, -h, 0, h, 0.6, 1.2][3 * quarter :], cells=cells) for h in half)
    return rectangle_mesh(xs, ys, lambda x, y: "core" if abs(x) < half[0] and abs(y) < half[1] else "clad")


def gaussians(w, v, shift):
    """The power overlap along one axis, for the radii w and v."""
    return 2 * w * v / (w**2 + v**2) * np.exp(-2 * shift**2 / (w**2 + v**2))


def save_parabola(save, rectangle_mesh, name, w, cells):
    """eps = 2.25 - (2 r / (k0 w^2))^2 has the scalar mode exp(-r^2 / w^2). Vector terms are about 1 / (1.5 k0 w)^2."""
    axis = lines(0, 4 * w, cells=cells)
    walls = ("--pec=left", "--pmc=bottom", "--mirror=left", "--mirror=bottom")
    save(name, rectangle_mesh(axis, axis), f"-mfill=eps:2.25-{4 / (K0 * w**2) ** 2}*r^2", *walls, "--order=6", "-n1")


def test_two_gaussians(save, overlap, rectangle_mesh):
    save_parabola(save, rectangle_mesh, "a.hdf", 100, 4)
    save_parabola(save, rectangle_mesh, "b.hdf", 80, 3)
    found = overlap("a.hdf", "gaussian:120,260", "--offset=30,-50")
    exact = gaussians(100, 60, 30) * gaussians(100, 130, 50)
    np.testing.assert_allclose(found["overlap"], [[exact], [0]], atol=1e-5)
    np.testing.assert_allclose(found["field_overlap"], [[exact], [0]], atol=1e-5)
    assert found["coupling"][0, 0] == pytest.approx(0.96 * exact, abs=1e-5)
    assert found["overlap_db"][0, 0] == pytest.approx(10 * np.log10(exact), abs=1e-4)
    assert found.stderr == ""
    found = overlap("a.hdf", "gaussian:200", "--beam-index=1.5", "--polarisation=3i,4")
    assert found["coefficient"][0, 0] == pytest.approx(0.6j, abs=1e-5)
    assert found["backward"][0, 0] == pytest.approx(0, abs=1e-5)
    assert overlap("a.hdf", "gaussian:4")["overlap"][0, 0] == pytest.approx(gaussians(100, 2, 0) ** 2, rel=1e-3)
    found = overlap("a.hdf", "b.hdf", "--offset=-25,40")
    assert found["overlap"][0, 0] == pytest.approx(gaussians(100, 80, 25) * gaussians(100, 80, 40), abs=1e-5)
    assert "of the beam lies outside the window" in overlap("a.hdf", "gaussian:900").stderr
    assert "that the two windows share" in overlap("a.hdf", "b.hdf", "--offset=300,0").stderr


@pytest.mark.parametrize("field", "EH")
@pytest.mark.parametrize(
    "options",
    [
        ("-mcore=3.476+0.3i",),
        (f"-mcore={GYROTROPIC}",),
        ("-mcore=eps:12,0.8i,0,-0.8i,12,0,0,0,12",),
        ("-mcore=eps:12+0.2i,0,0.8i,0,12,0,-0.8i,0,12",),
        ("-mcore=uniaxial:3.5,3", "--axis=core=1,2,3"),
        ("-mcore=uniaxial:3.5+0.1i,3", "--axis=core=1,2,3"),
        ("-mcore=3.476", "--bend-radius=2", "--open=right"),
    ],
    ids=["lossy", "lossy gyrotropic", "gyrotropic", "Voigt", "tilted", "lossy tilted", "bent"],
)
def test_a_mode_expands_in_its_own_set_as_one_and_zeros(save, overlap, rectangle_mesh, options, field):
    mesh = strip_mesh(rectangle_mesh, (0.4, 0.15))
    save("a.hdf", mesh, "-mclad=1.444", *options, "-n3", "--order=3", "--field", field)
    found = overlap("a.hdf", "a.hdf")
    assert found.json["same_grid"]
    np.testing.assert_allclose(found["coefficient"], np.eye(3), atol=1e-8)
    np.testing.assert_allclose(found["coupling"], np.eye(3), atol=1e-8)


def test_a_coarse_mesh_does_not_mix_the_modes_of_a_tilted_crystal(save, overlap, rectangle_mesh):
    mesh = strip_mesh(rectangle_mesh, (0.4, 0.15))
    run = save("a.hdf", mesh, "-mclad=1.444", "-mcore=uniaxial:3.5,3", "--axis=core=1,2,3", "-n3")
    assert min(abs(np.diff(run.neff))) < max(mode["neff_error"] for mode in run.modes)
    np.testing.assert_allclose(overlap("a.hdf", "a.hdf")["coefficient"], np.eye(3), atol=1e-8)


def test_ten_modes_of_a_lossy_core_with_a_pml_are_orthogonal(save, overlap, rectangle_mesh):
    mesh = strip_mesh(rectangle_mesh, (0.5, 0.3))
    run = save("a.hdf", mesh, "-mcore=3.476+0.05i", "-mclad=1.444", "--walls=open", "-n10")
    assert max(mode["pml_fraction"] for mode in run.modes) > 1e-5
    np.testing.assert_allclose(overlap("a.hdf", "a.hdf")["coefficient"], np.eye(10), atol=1e-8)


@pytest.mark.parametrize("layer", ["--walls=open", "--pml=rim"])
def test_leaky_modes_need_the_pml_and_say_when_it_is_left_out(save, overlap, rectangle_mesh, layer):
    ys = lines(-1, 0, 0.3, 2.3, 3, 4, cells=5)
    layers = rectangle_mesh([0, 0.2], ys, lambda x, y: "core" if 0.3 < y < 2.3 else "clad" if 0 < y < 3 else "rim")
    run = save(
        "a.hdf", layers, "-mcore=1.5", "-mdefault=3", "--pec=left", "--pec=right", layer, "-g1.4", "-n2", "--order=4"
    )
    assert [mode["kind"] for mode in run.modes] == ["leaky"] * 2
    np.testing.assert_allclose(overlap("a.hdf", "a.hdf")["coefficient"], np.eye(2), atol=1e-8)
    np.testing.assert_allclose(overlap("a.hdf", "a.hdf")["field_overlap"].diagonal(), 1, atol=1e-12)
    moved = overlap("a.hdf", "a.hdf", "--offset=0,1e-9")
    assert abs(moved["coefficient"] - np.eye(2)).max() > 1e-4
    assert "left out" in moved.stderr


@pytest.mark.parametrize("shape", ["square", "skewed square", "round"])
def test_a_degenerate_pair_is_orthogonal(save, overlap, rectangle_mesh, data, shape):
    if shape == "round":
        guide = (data / "fibre.msh", "-mcore=1.4504", "-mclad=1.4447")
    elif shape == "square":
        guide = (strip_mesh(rectangle_mesh, (0.2, 0.2)), *STRIP)
    else:
        xs, ys = [-1.2, -0.5, -0.2, -0.1, 0.2, 0.35, 1.2], [-1.2, -0.7, -0.3, -0.2, 0.07, 0.2, 0.6, 1.2]
        guide = (rectangle_mesh(xs, ys, lambda x, y: "core" if max(abs(x), abs(y)) < 0.2 else "clad"), *STRIP)
    run = save("a.hdf", *guide, "-n2")
    assert run.modes[0]["te_fraction"] > 0.9 > 0.1 > run.modes[1]["te_fraction"]
    assert save("again.hdf", *guide, "-n2").modes == run.modes
    np.testing.assert_allclose(overlap("a.hdf", "again.hdf")["coefficient"], np.eye(2), atol=1e-8)


def test_one_strip_on_two_meshes_by_both_fields_and_with_mirrors(save, overlap, rectangle_mesh, data):
    save("a.hdf", data / "strip.msh", *STRIP, "-n2", "--tol=1e-4")
    quarter = strip_mesh(rectangle_mesh, quarter=True)
    walls = ("--pec=left", "--pmc=bottom", "--mirror=left", "--mirror=bottom")
    save("b.hdf", quarter, *STRIP, *walls, "-n1", "--field=H", "--tol=1e-4")
    for found in overlap("a.hdf", "b.hdf"), overlap("b.hdf", "a.hdf"):
        np.testing.assert_allclose(found["coefficient"].ravel(), [1, 0], atol=1e-4)
        assert found.json["integration_error"] == 0
    step = overlap("a.hdf", "a.hdf", "--offset=0,10nm")
    assert step["field_overlap"][1, 1] < 1 < step["overlap"][1, 1]
    assert "more than 1" in step.stderr
    save("c.hdf", quarter, *STRIP, *walls, "-n1")
    save("d.hdf", quarter, *STRIP, "--pmc=left", "--pec=bottom", "--mirror=left", "--mirror=bottom", "-n1")
    assert overlap("c.hdf", "c.hdf")["coefficient"] == pytest.approx(1, abs=1e-12)
    assert overlap("c.hdf", "d.hdf")["coefficient"] == 0


def test_clipping_agrees_with_the_shared_grid(save, overlap, rectangle_mesh, data):
    save("a.hdf", strip_mesh(rectangle_mesh), f"-mcore={GYROTROPIC}", "-mclad=1.444", "-n2")
    np.testing.assert_allclose(overlap("a.hdf", "a.hdf", "--offset=1e-13,0")["coefficient"], np.eye(2), atol=1e-9)
    save("round.hdf", data / "rod.msh", *STRIP, "-n2", "--order=3")
    found = overlap("round.hdf", "round.hdf", "--offset=1e-13,0")
    assert 0 < found.json["integration_error"] < 1e-6
    np.testing.assert_allclose(found["coefficient"], np.eye(2), atol=1e-6)


@pytest.mark.parametrize("eps", [4, 4 + 1.2j])
def test_the_fresnel_step_between_two_filled_boxes(save, overlap, rectangle_mesh, eps):
    """The admittance of TE10 is its neff. The second filling has a loss tangent of 0.3."""
    box = ("--walls=pec", "--order=7", "-n1")
    a = save("a.hdf", rectangle_mesh(lines(0, 2, cells=3), [0, 1.2]), f"-mfill=eps:{eps:g}", *box).neff[0]
    b = save("b.hdf", rectangle_mesh(lines(0, 2, cells=2), [0, 0.5, 1.2]), "-mfill=1", *box).neff[0]
    found = overlap("a.hdf", "b.hdf")
    assert found["coupling"][0, 0] == pytest.approx(abs(2 * b / (a + b)) ** 2 * a.real / b.real, abs=1e-9)
    assert found["backward"][0, 0] / found["coefficient"][0, 0] == pytest.approx((a - b) / (a + b), abs=1e-9)
    assert found["overlap"][0, 0] == pytest.approx(a.real / abs(a), abs=1e-9)
    assert overlap("a.hdf", "a.hdf")["coefficient"][0, 0] == pytest.approx(1, abs=1e-14)


def test_evanescent_modes_have_coefficients_and_no_power(save, overlap, rectangle_mesh):
    run = save("a.hdf", rectangle_mesh(lines(0, 1, cells=3), [0, 0.2, 0.43]), "-mfill=1", "--walls=pec", "-n4")
    assert [mode["kind"] for mode in run.modes] == ["guided"] + ["evanescent"] * 3
    found = overlap("a.hdf", "a.hdf")
    np.testing.assert_allclose(found["coefficient"], np.eye(4), atol=1e-8)
    assert np.isnan(found["overlap"]).sum() == 15
    assert [total["overlap"] for total in found.json["sums"] if len(total["a"]) == 4] == [pytest.approx(1)] + [None] * 3


def test_periodic_guides_wrap_round(wgmode, save, overlap, rectangle_mesh):
    def lattice(name, start, period=1):
        def region(x, y):
            return "core" if start < x < start + 0.4 and abs(y) < 0.2 else "clad"

        mesh = rectangle_mesh([0, start, start + 0.4, period], [-1, -0.2, 0.2, 1], region)
        save(name, mesh, "-mcore=2", "-mclad=1.444", "--periodic=x", "--walls=pec", "-n1", "--order=5")

    lattice("a.hdf", 0.1)
    lattice("b.hdf", 0.5)
    lattice("c.hdf", 0.5, 1.1)
    for shift in -0.4, 7.6:
        found = overlap("a.hdf", "b.hdf", f"--offset={shift},0")
        assert (found["overlap"][0, 0], found.stderr) == (pytest.approx(1, abs=1e-4), "")
    assert "same period" in wgmode("overlap", "a.hdf", "c.hdf", status=1).stderr
    assert "periodic" in wgmode("overlap", "a.hdf", "gaussian:3", status=1).stderr


def test_points_wavelengths_formats_and_wrong_commands(wgmode, save, overlap, rectangle_mesh):
    mesh = strip_mesh(rectangle_mesh, (0.2, 0.2))
    save("one.hdf", mesh, *STRIP, "-n3")
    save("many.hdf", mesh, *STRIP, "-n1", "--sweep=wavelength=1.3,1.55,1.5501", "-j1")
    assert overlap("one.hdf", "many.hdf", "--point=1")["overlap"][0, 0] == pytest.approx(1)
    assert "taken as the same" in overlap("many.hdf", "many.hdf", "--point=1,2").stderr
    assert "1.3 um" in wgmode("overlap", "one.hdf", "many.hdf", "--point=0", status=1).stderr
    assert "paraxial" in overlap("one.hdf", "gaussian:800nm").stderr

    beam = ("one.hdf", "gaussian:2", "--polarisation=1,1")
    found = overlap(*beam)
    assert [total["a"] for total in found.json["sums"]] == [[0, 1], [0, 1, 2]]
    assert found.json["sums"][0]["coupling"] == pytest.approx(found["coupling"][0, :2].sum())
    rows = csv.DictReader(io.StringIO(wgmode("overlap", *beam, "--csv").stdout))
    assert [float(row["coupling"]) for row in rows] == list(found["coupling"][0])
    assert f"{found.json['sums'][0]['overlap']:.5f}" in wgmode("overlap", *beam).stdout

    for words, *arguments in [
        ("is a sweep", "one.hdf", "many.hdf"),
        ("no sweep", "one.hdf", "one.hdf", "--point=1"),
        ("comes second", "gaussian:2", "one.hdf"),
        ("not a beam", "one.hdf", "gaussian:-2"),
        ("not a beam", "one.hdf", "gaussian"),
        ("describes a beam", "one.hdf", "one.hdf", "--beam-index=1.5"),
        ("DX,DY", "one.hdf", "one.hdf", "--offset=1"),
        ("EX,EY", "one.hdf", "gaussian:2", "--polarisation=0,0"),
    ]:
        assert words in wgmode("overlap", *arguments, status=2).stderr


def test_box_modes_and_unconverged_ones_are_named(save, wgmode, overlap, rectangle_mesh):
    mesh = strip_mesh(rectangle_mesh)
    save("a.hdf", mesh, *STRIP, "-n5")
    wgmode(mesh, *STRIP, "-n1", "--tol=1e-9", "--max-unknowns=500", "-o", "b.hdf", status=3)
    warnings = overlap("a.hdf", "b.hdf").stderr
    assert "A has box modes" in warnings and "B has box modes" not in warnings
    assert "mode 0 of B has not converged" in warnings
