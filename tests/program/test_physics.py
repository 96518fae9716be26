"""The solver against exact solutions. Lengths are in um, and the wavelength is the default."""

import h5py
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq

WAVELENGTH = 1.55
K0 = 2 * np.pi / WAVELENGTH
both_fields = pytest.mark.parametrize("field", ["E", "H"])


def lines(*stops, cells):
    """Grid lines with `cells` equal steps from each stop to the next."""
    return np.interp(np.arange((len(stops) - 1) * cells + 1) / cells, range(len(stops)), stops)


def tensor(name, entries):
    return name + ",".join(f"{z.real:.17g}{z.imag:+.17g}i" for z in np.ravel(entries).astype(complex))


def column(run, key):
    return [mode[key] for mode in run.modes]


def box_squares(eps, count, width=2, height=0.9):
    """neff^2 of the TE and TM modes of a filled metal box, falling."""
    orders = [(m, n) for m in range(12) for n in range(12) for _ in range((m + n > 0) + (m * n > 0))]
    cutoffs = sorted((m * WAVELENGTH / 2 / width) ** 2 + (n * WAVELENGTH / 2 / height) ** 2 for m, n in orders)
    return eps - np.array(cutoffs[:count])


@pytest.fixture
def box(rectangle_mesh):
    return rectangle_mesh(lines(0, 2, cells=16), lines(0, 0.9, cells=8)), "--walls", "pec"


@pytest.fixture
def cores(rectangle_mesh):
    """cores(xs, ys) has cores between the second and third stop, and between the fourth and fifth if there are six."""

    def inside(stops, place):
        return np.searchsorted(stops, place) % 2 == 0

    def write(xs, ys, cells=4):
        def region(x, y):
            return "core" if inside(xs, x) and inside(ys, y) else "clad"

        return rectangle_mesh(lines(*xs, cells=cells), lines(*ys, cells=cells), region)

    return write


@pytest.mark.parametrize(
    ("field", "element", "rate"),
    [("E", ["--element", "koshiba"], 2), ("H", ["--element", "koshiba"], 4), ("E", [], 4), ("H", [], 4)],
)
def test_convergence_rate_in_a_half_filled_guide(solve, rectangle_mesh, field, element, rate):
    """The paper's element is held back by its constant curl, except for H, whose curl here has no axial part."""

    def resonance(neff):
        inner, outer = np.sqrt(2.25 - neff**2), np.sqrt(neff**2 - 1)
        return inner / np.tan(K0 * inner) + outer / np.tanh(K0 * outer)

    exact, errors = brentq(resonance, 1.31, 1.44, xtol=1e-15), []
    for cells in 6, 12:
        mesh = rectangle_mesh(
            lines(0, 1, 2, cells=cells), lines(0, 0.5, cells=cells // 2), lambda x, y: "n:1.5" if x < 1 else "air=1.0"
        )
        errors.append(abs(solve(mesh, "--walls", "pec", "-n", 1, "--field", field, *element).neff[0] - exact))
    assert np.log2(errors[0] / errors[1]) == pytest.approx(rate, abs=0.25)


@both_fields
def test_box_has_every_mode_and_no_other_down_through_cutoff(solve, box, field):
    run = solve(*box, "-m", "fill=1.3", "-n", 9, "--field", field)
    exact = box_squares(1.69, 9)
    assert_allclose(run.neff**2, exact, atol=3e-3)
    assert column(run, "kind") == ["guided" if square > 0 else "evanescent" for square in exact]
    assert np.all(run.neff.real >= 0) and np.all(run.neff.imag >= 0)
    assert run.modes[-1]["group_index"] is None


@both_fields
@pytest.mark.parametrize("index", [1.5 + 1e-4j, 1.5 + 0.22j, 1.5 - 1e-3j])
def test_loss_and_gain(solve, box, field, index):
    run = solve(*box, "-m", tensor("fill=", index), "-n", 2, "--field", field)
    exact = np.sqrt(box_squares(index**2, 2))
    assert_allclose(run.neff.real, exact.real, rtol=5e-5)
    assert_allclose(run.neff.imag, exact.imag, rtol=5e-5)
    assert_allclose(column(run, "loss_db_per_cm"), 20 / np.log(10) * K0 * 1e4 * exact.imag, rtol=5e-5)


@both_fields
def test_anisotropic_filling_needs_no_guess(solve, rectangle_mesh, field):
    mesh = rectangle_mesh(lines(0, 2, cells=16), lines(0, 1, cells=8))
    run = solve(mesh, "--walls", "pec", "-m", "fill=eps:4,12,4", "-n", 1, "--field", field)
    assert run.neff[0] ** 2 == pytest.approx(12 - (WAVELENGTH / 4) ** 2, abs=1e-5)


@both_fields
def test_anisotropic_permeability(solve, box, field):
    run = solve(*box, "-m", "fill=eps:2", "--mu", "fill=3,1,1.5", "-n", 1, "--field", field)
    assert run.neff[0] ** 2 == pytest.approx(3 * (2 - (WAVELENGTH / 4) ** 2 / 1.5), abs=1e-5)


@both_fields
@pytest.mark.parametrize(("xy", "yx"), [(0.5, 0.5), (0.5j, -0.5j), (0.3 - 0.4j, 0.3 + 0.4j)])
def test_wide_box_holds_the_plane_wave_of_a_tensor_with_xy_entries(wgmode, rectangle_mesh, tmp_path, field, xy, yx):
    eps = np.array([[3, xy, 0], [yx, 2, 0], [0, 0, 2]])
    squares, polarisations = np.linalg.eigh(eps[:2, :2])
    mesh = rectangle_mesh(lines(0, 200, cells=6), lines(0, 150, cells=6))
    run = wgmode(mesh, "-m", tensor("fill=eps:", eps), "-n", 1, "--field", field, "--json", "-o", "wave.hdf")
    assert run.neff[0] ** 2 == pytest.approx(squares[1], abs=3e-4)
    with h5py.File(tmp_path / "wave.hdf") as file:
        electric = file["VTKHDF/PointData/mode0_E_re"][:] + 1j * file["VTKHDF/PointData/mode0_E_im"][:]
    ratio = np.vdot(electric[:, 0], electric[:, 1]) / np.vdot(electric[:, 0], electric[:, 0])
    assert ratio == pytest.approx(polarisations[1, 1] / polarisations[0, 1], abs=0.01)


@pytest.mark.parametrize("loss", [0, 0.2j])
def test_gyrotropic_filling_gives_the_same_modes_by_e_and_by_h(solve, box, loss):
    eps = tensor("fill=eps:", [[3 + loss, 0.6j, 0], [-0.6j, 2.5, 0], [0, 0, 2]])
    by_e, by_h = (solve(*box, "-m", eps, "-n", 3, "--field", field) for field in "EH")
    assert_allclose(by_e.neff, by_h.neff, atol=3e-4)
    for key in "group_index", "te_fraction", "area_um2":
        assert_allclose(column(by_e, key), column(by_h, key), rtol=1e-2)


def test_duality_exchanges_eps_with_mu_and_pec_with_pmc(solve, box):
    eps, mu = tensor("", [[3, 0.4j, 0], [0.1, 2.5, 0], [0, 0, 2]]), "1.2,1,1.4"
    first = solve(box[0], "-m", f"fill=eps:{eps}", "--mu", f"fill={mu}", "--walls", "pec")
    dual = solve(box[0], "-m", f"fill=eps:{mu}", "--mu", f"fill={eps}", "--walls", "pmc", "--field", "H")
    assert_allclose(first.neff, dual.neff, atol=1e-10)


@both_fields
@pytest.mark.parametrize("guess", [[], ["-g", 1.5], ["-g", 1.45]])
def test_parallel_plates_carry_a_tem_wave(solve, box, field, guess):
    run = solve(*box, "--pmc", "left", "--pmc", "right", "-m", "fill=1.5", "-n", 2, "--field", field, *guess)
    assert run.neff[0] == pytest.approx(1.5, abs=1e-12)
    assert run.neff[1] ** 2 == pytest.approx(2.25 - (WAVELENGTH / 4) ** 2, abs=1e-5)
    assert run.modes[0]["area_um2"] == pytest.approx(2 * 0.9, rel=1e-8)


@both_fields
@pytest.mark.parametrize("wavelength", [1.55, 1e3, 1e5])
@pytest.mark.parametrize("conductor", ["hole", "sheet"])
def test_inner_conductor_carries_a_tem_wave(solve, rectangle_mesh, field, wavelength, conductor):
    xs = lines(-0.6, -0.2, 0.2, 0.6, cells=2)
    if conductor == "hole":
        line = [rectangle_mesh(xs, xs, lambda x, y: "fill" if max(abs(x), abs(y)) > 0.2 else None)]
    else:
        mesh = rectangle_mesh(xs, xs, curve=lambda x, y: "strip" if abs(x) < 0.2 and abs(y) < 1e-9 else None)
        line = [mesh, "--pec", "strip"]
    run = solve(*line, "--walls", "pec", "-m", "fill=1.5", "-n", 1, "--field", field, "-w", wavelength)
    assert run.neff[0] == pytest.approx(1.5, abs=1e-9)
    assert run.modes[0]["group_index"] == pytest.approx(1.5, abs=1e-7)


@both_fields
def test_modes_far_below_cutoff_converge(solve, box, field):
    run = solve(*box, "-m", "fill=1.5", "-n", 2, "--field", field, "-w", 1000)
    assert_allclose(run.neff**2, 2.25 - (1000 / np.array([4, 2])) ** 2, rtol=1e-4)


@both_fields
def test_sheet_from_wall_to_wall_makes_two_boxes(solve, rectangle_mesh, field):
    mesh = rectangle_mesh(
        lines(0, 2, 3.3, cells=10), lines(0, 0.4, cells=2), curve=lambda x, y: "sheet" if x == 2 else None
    )
    run = solve(mesh, "--walls", "pec", "--pec", "sheet", "-m", "fill=1.5", "-n", 3, "--field", field)
    assert_allclose(run.neff**2, 2.25 - (WAVELENGTH / 2 / np.array([2, 1.3, 1])) ** 2, atol=2e-4)


@both_fields
def test_fin_with_a_free_end_equals_its_half_with_a_magnetic_wall(solve, rectangle_mesh, field):
    def curve(x, y):
        return None if x != 0 else "fin" if y < 0.45 else "gap"

    common = "--walls", "pec", "--pec", "fin", "-m", "fill=1.5", "-n", 1, "--field", field
    ys = lines(0, 0.9, cells=6)
    whole = solve(rectangle_mesh(lines(-1, 0, 1, cells=4), ys, curve=curve), *common)
    half = solve(rectangle_mesh(lines(0, 1, cells=4), ys, curve=curve), *common, "--pmc", "gap")
    assert whole.neff[0] == pytest.approx(half.neff[0], abs=1e-11)
    assert (whole.neff[0] ** 2).real > box_squares(2.25, 1)[0] + 0.02


@both_fields
def test_awkward_guesses(solve, box, field):
    arguments = *box, "-m", "fill=1.3", "--field", field
    every = solve(*arguments, "-n", 14).neff
    for guess in 1.3, every[0].real, every[2].real, 0, 5, 0.7j:
        nearest = sorted(np.argsort(abs(every**2 - guess**2))[:3])
        assert_allclose(solve(*arguments, "-n", 3, "-g", tensor("", guess)).neff, every[nearest], atol=1e-9)


@both_fields
@pytest.mark.parametrize(("metal", "depth"), [(-115 + 11j, 0.15), (-20, 0.4), (-2.6 + 0.1j, 0.4)])
def test_plasmon_on_a_flat_interface_needs_no_guess(solve, rectangle_mesh, field, metal, depth):
    exact = np.sqrt(metal * 2.085 / (metal + 2.085))
    decay = 1 / (K0 * np.sqrt(exact**2 - 2.085).real)
    steps = np.linspace(0, 1, 13) ** 2
    ys = np.concatenate([-depth * steps[:0:-1], 8 * decay * steps])
    mesh = rectangle_mesh(lines(0, 0.02, cells=2), ys, lambda x, y: "metal" if y < 0 else "glass")
    materials = "-m", tensor("metal=eps:", metal), "-m", "glass=eps:2.085"
    run = solve(mesh, *materials, "--walls", "pmc", "--pec", "top", "-n", 1, "--field", field)
    assert run.neff[0] == pytest.approx(exact, rel=2e-4)


@both_fields
@pytest.mark.parametrize("core", ["2", "2+0.01i"])
@pytest.mark.parametrize("guess", [[], ["-g", 1.9]])
def test_square_core_has_an_x_and_a_y_polarised_mode(solve, cores, field, core, guess):
    stops = -1.5, -0.4, 0.4, 1.5
    run = solve(cores(stops, stops), "-m", f"core={core}", "-m", "clad=1.444", "-n", 2, "--field", field, *guess)
    assert run.neff[0] == pytest.approx(run.neff[1], abs=1e-11)
    assert column(run, "label") == ["TE0", "TM0"]
    assert run.modes[0]["te_fraction"] > 0.99
    assert sum(column(run, "te_fraction")) == pytest.approx(1, abs=1e-7)


@both_fields
def test_pair_that_only_the_mesh_splits_is_polarised(solve, data, field):
    arguments = data / "fibre.msh", "-m", "core=1.4504", "-m", "clad=1.4447", "--field", field
    assert_allclose(column(solve(*arguments), "te_fraction"), [1, 0], atol=1e-4)
    assert_allclose(column(solve(*arguments, "-n", 1), "te_fraction"), [1], atol=1e-4)


@pytest.mark.parametrize("gap", [0.3, 1.2])
def test_supermodes_of_a_coupler_stay_unmixed(solve, rectangle_mesh, gap):
    def region(x, y):
        return "clad" if abs(y) > 0.11 or not 0 < abs(x) - gap / 2 < 0.5 else "west" if x < 0 else "east"

    half = np.array([gap / 2, gap / 2 + 0.5, gap / 2 + 1.3])
    mesh = rectangle_mesh(lines(*-half[::-1], *half, cells=4), lines(-0.9, -0.11, 0.11, 0.9, cells=4), region)
    run = solve(mesh, "-m", "default=3.476", "-m", "clad=1.444", "-n", 2)
    assert run.neff[0].real > run.neff[1].real
    assert column(run, "label") == ["TE0", "TE1"]
    for shares in column(run, "power_fraction"):
        assert shares["west"] == pytest.approx(shares["east"], abs=1e-6)


def test_a_note_tells_when_the_mesh_hides_the_coupling(solve, rectangle_mesh):
    def region(x, y):
        return "clad" if abs(y) > 0.11 or not 0.6 < abs(x) < 1.1 else "west" if x < 0 else "east"

    xs = np.union1d(lines(-2, -1.1, -0.6, 0, 0.6, 1.1, 2, cells=2), [0.7, 1])  # the east core has the finer mesh
    coupler = rectangle_mesh(xs, lines(-0.9, -0.11, 0.11, 0.9, cells=2), region), "-m", "default=3.476"
    coarse, fine = (solve(*coupler, "-m", "clad=1.444", "-n", 2, *flags) for flags in ([], ["--tol", 1e-7]))
    assert min(shares["west"] for shares in column(coarse, "power_fraction")) < 0.01
    assert "modes 0 and 1 are alike" in coarse.stderr
    assert column(fine, "label") == ["TE0", "TE1"] and "alike" not in fine.stderr


def test_shorter_lists_are_prefixes_of_longer_ones(solve, cores):
    arguments = cores((-1.5, -0.51, 0.51, 1.5), (-1.5, -0.5, 0.5, 1.5), 3), "-m", "core=2.4", "-m", "clad=1.444"
    longest = solve(*arguments, "-n", 26)
    for count in 1, 2, 3, 8:
        run = solve(*arguments, "-n", count)
        assert_allclose(run.neff, longest.neff[:count], atol=1e-10)
        assert_allclose(column(run, "te_fraction"), column(longest, "te_fraction")[:count], atol=1e-6)


@pytest.mark.parametrize("guess", [[], ["-g", 1.2]])
def test_more_modes_than_the_mesh_has(solve, rectangle_mesh, guess):
    mesh = rectangle_mesh(lines(0, 2, cells=2), lines(0, 0.9, cells=1))
    run = solve(mesh, "--walls", "pec", "-m", "fill=1.5", "-n", 100, *guess, status=3)
    inner_edges, triangles = 3, 4
    assert len(run.modes) == 2 * inner_edges + 2 * triangles
    assert "refine" in run.stderr
    assert min(abs(run.neff)) > 0.05


@both_fields
@pytest.mark.parametrize(
    "core", ["3.476", "3.476+0.1i", "eps:12,1i,0,-1i,11,0,0,0,10", "eps:12+1i,2,0,0.5,11,0,0,0,10"]
)
def test_group_index_equals_a_central_difference(solve, data, field, core):
    arguments = data / "strip.msh", "-m", f"core={core}", "-m", "clad=1.444", "-n", 2, "--field", field
    shorter, run, longer = (solve(*arguments, "-w", WAVELENGTH + step) for step in (-1e-4, 0, 1e-4))
    expected = run.neff - WAVELENGTH * (longer.neff - shorter.neff) / 2e-4
    assert_allclose(column(run, "group_index"), expected.real, rtol=1e-6)


@both_fields
def test_quantities_of_box_modes(solve, rectangle_mesh, source, field):
    mesh = rectangle_mesh(lines(0, 0.5, 2, cells=8), lines(0, 0.9, cells=8), lambda x, y: "near" if x < 0.5 else "far")
    run = solve(mesh, "--walls", "pec", "-m", "default=1.5", "-n", 5, "--field", field)
    assert_allclose(column(run, "group_index"), 2.25 / run.neff.real, rtol=1e-3)
    assert r"`area_um2` | (∫\|E\|²)² / ∫\|E\|⁴" in (source / "docs/usage.md").read_text(encoding="utf-8")
    # Three modes have E = sin(m pi x / 2) along y or sin(pi y / 0.9) along x.
    assert_allclose(column(run, "area_um2")[:3], 2 / 3 * 2 * 0.9, rtol=2e-3)
    assert_allclose(column(run, "te_fraction")[:3], [0, 0, 1], atol=1e-4)
    near = [shares["near"] for shares in column(run, "power_fraction")]
    assert_allclose(near[:3], [1 / 4 - 1 / (2 * np.pi), 1 / 4, 1 / 4], atol=2e-4)
    assert_allclose([sum(shares.values()) for shares in column(run, "power_fraction")], 1, atol=1e-12)
    assert column(run, "label")[:3] == ["TM0", "TM1", "TE0"]


@both_fields
def test_te_fraction_of_a_mode_with_both_components(solve, box, field):
    """A larger eps_zz lifts TM11 above TE11. Its transverse E is the gradient of sin(pi x / 2) sin(pi y / 0.9)."""
    run = solve(*box, "-m", "fill=eps:2.25,2.25,30", "-n", 1, "--field", field)
    assert run.neff[0] ** 2 == pytest.approx(2.25 * (1 + box_squares(0, 4)[3] / 30), abs=1e-4)
    assert run.modes[0]["te_fraction"] == pytest.approx(0.9**2 / (0.9**2 + 2**2), abs=1e-4)


@both_fields
def test_labels_of_a_wide_strip(solve, cores, field):
    mesh = cores((-1.6, -0.6, 0.6, 1.6), (-1.1, -0.11, 0.11, 1.1), 6)
    run = solve(mesh, "-m", "core=3.476", "-m", "clad=1.444", "-n", 5, "--field", field)
    assert column(run, "label") == ["TE0", "TE1", "TE2", "TM0", "TM1"]


@both_fields
def test_labels_of_a_silicon_wire(solve, data, field):
    run = solve(data / "strip.msh", "-m", "core=3.476", "-m", "clad=1.444", "-n", 3, "--field", field)
    assert column(run, "label") == ["TE0", "TM0", "TE1"]


def test_label_counts_lobes_along_y(solve, cores):
    mesh = cores((-3, -0.8, 0.8, 3), (-4, -2, 2, 4), 5)
    run = solve(mesh, "-m", "core=1.6", "-m", "clad=1.5", "-n", 4)
    assert column(run, "label") == ["TM0", "TE0", "TM0_1", "TE0_1"]


def test_a_default_run_on_a_biaxial_guide_prints_both_polarisations(wgmode, cores):
    """The core is square, so each polarisation ranks by the index along it."""
    stops = -1.5, -0.4, 0.4, 1.5
    for indices, labels in ("2.1,2.2,2.3", ["TM0", "TE0"]), ("2.2,2.1,2.3", ["TE0", "TM0"]):
        table = wgmode(cores(stops, stops), "-m", f"core=n:{indices}", "-m", "clad=1.444", "--no-output").stdout
        assert [line.split()[1] for line in table.splitlines() if " guided " in line][:2] == labels
