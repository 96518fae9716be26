"""Open walls and drawn PMLs against exact leaky modes."""

import subprocess

import h5py
import numpy as np
import pytest
from exact import lines, rod_neff, slab_neff
from numpy.testing import assert_allclose

both_fields = pytest.mark.parametrize("field", ["E", "H"])
WIRE = ["-m", "core=3.5", "-m", "substrate=3.5", "-m", "oxide=1.45", "-m", "air=1", "--walls", "open"]


def assert_exact(run, exact, loss_within=1e-3):
    assert len(run.modes) == np.size(exact)
    for mode, neff, reference in zip(run.modes, run.neff, np.atleast_1d(exact), strict=True):
        assert abs(neff - reference) <= mode["neff_error"] + 1e-13
        assert abs(neff.imag - reference.imag) <= loss_within * abs(reference.imag) + 1e-14


@pytest.fixture
def leaky_slab(rectangle_mesh):
    """A slice of a silicon film on oxide on silicon, whose substrate ends in a region `pml` if that has a thickness."""

    def write(oxide, substrate=0.3, pml=0):
        stops = [-oxide - substrate, -oxide, -oxide / 2, 0, 0.22, 0.7, 3]
        ys = np.concatenate([np.linspace(stops[0] - pml, stops[0], 7)[:-1] if pml else [], lines(*stops)])
        names = ["pml=3.5", "substrate=3.5", "oxide=1.45", "oxide=1.45", "core=3.5", "air=1", "air=1"]
        return rectangle_mesh([0, 0.1], ys, lambda x, y: names[np.searchsorted(stops, y)])

    return write


def leaky_slab_neff(oxide, tm=False):
    return slab_neff(np.square([3.5, 1.45, 3.5, 1]), [oxide, 0.22], 1.92 if tm else 2.85, tm)


@pytest.fixture
def meshed(tmp_path):
    def write(geometry):
        (tmp_path / "guide.geo").write_text('SetFactory("OpenCASCADE");\n' + geometry, encoding="utf-8")
        subprocess.run(["gmsh", "-2", "guide.geo"], cwd=tmp_path, check=True, capture_output=True)
        return tmp_path / "guide.msh"

    return write


@pytest.fixture
def rings(meshed):
    """Concentric regions, each given as name=outer radius."""

    def write(size, **radii):
        disks = [f"Disk({k}) = {{0, 0, 0, {radius}}};" for k, radius in enumerate(radii.values(), 1)]
        shells = [
            f"BooleanDifference({k + 10}) = {{ Surface{{{k}}}; Delete; }}{{ Surface{{{k - 1}}}; }};"
            for k in range(len(radii), 1, -1)
        ]
        names = [f'Physical Surface("{name}") = {{{k + 10 if k > 1 else 1}}};' for k, name in enumerate(radii, 1)]
        sizes = f"MeshSize{{ PointsOf{{ Surface{{:}}; }} }} = {size};\n"
        return meshed("\n".join([*disks, *shells, "Coherence;", *names, sizes]))

    return write


@both_fields
@pytest.mark.parametrize(("oxide", "tm"), [(0.3, False), (1.15, False), (0.6, True)])
def test_leaky_slab_down_to_a_loss_of_1e_10(solve, leaky_slab, field, oxide, tm):
    exact = leaky_slab_neff(oxide, tm)
    walls = ["--walls", "open", "--periodic", "x", "--field", field]
    run = solve(leaky_slab(oxide), *walls, "-g", f"{exact.real:.1f}", "-n", 1, "--tol", 1e-8)
    assert_exact(run, exact)
    assert run.modes[0]["kind"] == "leaky"
    assert oxide < 1 or exact.imag < 2e-10


@both_fields
def test_loss_below_the_noise_is_a_bound_and_never_gain(wgmode, solve, leaky_slab, field):
    arguments = [leaky_slab(2.5), "--walls", "open", "--periodic", "x", "-g", 2.8, "-n", 1, "--tol", 1e-8]
    mode = solve(*arguments, "--field", field).modes[0]
    assert 0 <= mode["neff_imag"] <= mode["neff_imag_error"] < 1e-12
    assert "<" in wgmode(*arguments, "--field", field, "--no-output").stdout


@both_fields
@pytest.mark.parametrize(("substrate", "pml"), [(0.2, 0.5), (0.6, 0.5), (0.2, 2)])
def test_loss_is_steady_when_a_drawn_pml_moves_or_thickens(solve, leaky_slab, field, substrate, pml):
    mesh = leaky_slab(0.5, substrate, pml)
    run = solve(mesh, "--pml", "pml", "--periodic", "x", "--field", field, "-g", 2.8, "-n", 1, "--tol", 1e-7)
    assert_exact(run, leaky_slab_neff(0.5))
    assert sum(run.modes[0]["power_fraction"].values()) == pytest.approx(1)


def test_leaky_slab_needs_no_guess(solve, leaky_slab):
    run = solve(leaky_slab(0.5), "--walls", "open", "--periodic", "x", "-n", 2, "--tol", 1e-7)
    assert_exact(run, [leaky_slab_neff(0.5), leaky_slab_neff(0.5, tm=True)])


@both_fields
@pytest.mark.parametrize("drawn", [False, True])
def test_hollow_core_from_a_rough_guess(solve, rings, field, drawn):
    mesh = rings(2, core=5, clad=6, pml=9) if drawn else rings(2, core=5, clad=6)
    walls = ["--pml", "pml"] if drawn else ["--walls", "open"]
    run = solve(mesh, "-m", "core=1", "-m", "default=1.45", *walls, "--field", field, "-g", 1, "-n", 2, "--order", 4)
    assert_exact(run, [rod_neff(1, 1.45**2, 5, 1, 0.993 + 0.001j)] * 2, loss_within=0.05)
    assert all(mode["power_fraction"]["core"] > 0.9 for mode in run.modes)


@both_fields
def test_guided_modes_behind_open_walls_have_no_loss(solve, rings, field):
    mesh = rings(1, core=1, clad=1.5)
    run = solve(mesh, "-m", "core=1.5", "-m", "clad=1.444", "--walls", "open", "--field", field, "--tol", 1e-7)
    assert_exact(run, [rod_neff(2.25, 1.444**2, 1, 1, 1.461).real] * 2)
    assert [(mode["kind"], mode["neff_imag"]) for mode in run.modes] == [("guided", 0)] * 2
    assert run.json["warnings"] == []


@both_fields
def test_a_drawn_frame_equals_open_walls(solve, rectangle_mesh, field):
    def mesh(edge):
        stops = [-1.6, -1.4, -1.2, -1, -0.8, -0.5, -0.25, 0, 0.25, 0.5, 0.8, 1, 1.2, 1.4, 1.6]
        stops = [stop for stop in stops if abs(stop) <= edge]

        def region(x, y):
            name = "core" if abs(x) < 0.25 and 0 < y < 0.25 else "base" if y < -0.5 else "clad"
            return name + "_pml" * int(max(abs(x), abs(y)) > 0.8)

        return rectangle_mesh(stops, stops, region)

    common = ["-m", "core=3.5", "-m", "base=3.5", "-m", "default=1.45", "--field", field, "-g", 2.5, "-n", 1]
    added = solve(mesh(0.8), *common, "--order", 3, "--walls", "open").neff[0]
    drawn = solve(mesh(1.6), *common, "--order", 3, "-m", "base_pml=3.5", "--pml", "base_pml", "--pml", "clad_pml")
    assert drawn.neff[0].real == pytest.approx(added.real, abs=1e-4)
    assert drawn.neff[0].imag == pytest.approx(added.imag, rel=0.03)


@both_fields
def test_a_metal_goes_on_beyond_an_open_wall(solve, rectangle_mesh, field):
    metal = -115 + 11j
    mesh = rectangle_mesh([0, 0.1], [-0.03, 0, 0.1, 0.4], lambda x, y: "metal=eps:-115+11i" if y < 0 else "eps:2.085")
    run = solve(mesh, "--walls", "open", "--periodic", "x", "--field", field, "-n", 1, "--tol", 1e-8)
    assert_exact(run, np.sqrt(metal * 2.085 / (metal + 2.085)))


@both_fields
def test_a_plasmon_leaks_through_a_thin_film(solve, rectangle_mesh, field):
    names = ["prism=1.5", "metal=eps:-115+11i", "air=1"]
    mesh = rectangle_mesh([0, 0.1], [-0.5, -0.03, 0, 0.5], lambda x, y: names[np.searchsorted([-0.03, 0], y)])
    run = solve(mesh, "--walls", "open", "--periodic", "x", "--field", field, "-g", 1.005, "-n", 1, "--tol", 1e-7)
    assert_exact(run, slab_neff([2.25, -115 + 11j, 1], [0.03], 1.005 + 0.001j, tm=True))


@both_fields
def test_a_round_outline_cut_by_a_substrate(solve, meshed, field):
    geometry = """
        Disk(1) = {0, 0, 0, 1.6}; Rectangle(2) = {-2, -2, 0, 4, 1}; Rectangle(3) = {-2, -1, 0, 4, 1};
        BooleanIntersection(4) = { Surface{2}; Delete; }{ Surface{1}; };
        BooleanIntersection(5) = { Surface{3}; Delete; }{ Surface{1}; };
        Rectangle(6) = {-0.25, 0, 0, 0.5, 0.22};
        BooleanFragments{ Surface{1, 4, 5, 6}; Delete; }{}
        Physical Surface("substrate") = {4}; Physical Surface("oxide") = {5};
        Physical Surface("core") = {6}; Physical Surface("air") = {7};
        MeshSize{ PointsOf{ Surface{:}; } } = 0.6; MeshSize{ PointsOf{ Surface{6}; } } = 0.2;
    """
    run = solve(meshed(geometry), *WIRE, "--field", field, "-g", 2.4, "-n", 1, "--order", 4)
    assert run.neff[0].imag == pytest.approx(2.9135e-8, rel=0.03)
    assert run.json["warnings"] == []


def test_the_leaky_wire_settles_as_the_order_rises(solve, data):
    """Bienstman et al., Opt. Quantum Electron. 38, 731 (2006)."""
    losses = [solve(data / "leaky.msh", *WIRE, "-g", 2.4, "-n", 1, "--order", p).neff[0].imag for p in (2, 4, 6)]
    coarse, fine, finest = abs(np.array(losses) / 2.9135e-8 - 1)
    assert finest < fine < 0.01 < coarse
    assert f"{losses[2]:.2e}" == "2.91e-08"


@both_fields
def test_a_mirrored_half_with_open_walls_is_the_whole(solve, rectangle_mesh, field):
    def region(x, y):
        return "core=3.5" if abs(x) < 0.25 and 0 < y < 0.25 else "base=3.5" if y < -0.5 else "clad=1.45"

    ys, common = [-0.8, -0.5, -0.25, 0, 0.25, 0.5, 0.8], ["--walls", "open", "--field", field, "-g", 2.5, "-n", 1]
    whole = solve(rectangle_mesh([-0.8, -0.5, -0.25, 0, 0.25, 0.5, 0.8], ys, region), *common, "--order", 3)
    half = rectangle_mesh([0, 0.25, 0.5, 0.8], ys, region)
    half = solve(half, *common, "--order", 3, "--pec", "left", "--mirror", "left")
    assert_allclose(half.neff.real, whole.neff.real, atol=2e-3)
    assert_allclose(half.neff.imag, whole.neff.imag, rtol=0.03)
    assert half.modes[0]["area_um2"] == pytest.approx(whole.modes[0]["area_um2"], rel=0.01)


def test_the_file_shows_the_mesh_alone_and_keeps_the_layers(wgmode, leaky_slab, tmp_path):
    wgmode(leaky_slab(0.5), "--walls", "open", "--periodic", "x", "-g", 2.8, "-n", 1, "-o", "slab.hdf")
    with h5py.File(tmp_path / "slab.hdf") as file:
        assert len(file["VTKHDF/Types"]) == file["points/triangles"][0] == 12
        assert file["solutions/0/pml_root"][:].min() == 12
        assert abs(file["solutions/0/pml_offset"][:].imag).max() > 1


def test_layers_that_cannot_be_built_are_refused(solve, rectangle_mesh):
    notched = rectangle_mesh([0, 1, 2], [0, 1, 2], lambda x, y: None if min(x, y) > 1 else "n:1.5")
    assert "convex" in solve(notched, "--walls", "open", status=1).stderr
    island = rectangle_mesh(range(4), range(4), lambda x, y: "pml=1.5" if x == y == 1.5 else "n:1.5")
    assert "outside the rest" in solve(island, "--pml", "pml", status=1).stderr
    edged = rectangle_mesh(range(4), range(4), lambda x, y: "pml=1.5" if x > 2 else "n:1.5")
    assert "either" in solve(edged, "--pml", "pml", "--open", "left", status=1).stderr


@both_fields
def test_deep_layers_add_no_false_mode_to_a_rib(solve, data, field):
    rib = [data / "rib.msh", "-m", "substrate=3.40", "-m", "film=3.44", "-m", "cover=1", "-w", 1.15]
    run = solve(*rib, "--walls", "open", "--field", field)
    assert [mode["label"] for mode in run.modes[:3]] == ["TE0", "TM0", "TE1"]
    assert run.modes[3]["label"] == "TM1" or "mode 3 reaches far into the PML" in run.stderr
    assert_allclose(run.neff[:2], [3.413132144, 3.411608182], atol=1e-3)


@pytest.mark.parametrize(("guess", "count"), [(1.46, 1), (1.444, 2)])
def test_a_guess_at_the_cladding_gives_the_lowest_guided_modes(solve, source, guess, count):
    """TE1 is nearer to cut-off than its error."""
    strip = [source / "meshes/strip.geo", "--set", "w=0.436", "--set", "margin=0.6", "--walls", "open"]
    guided, run = solve(*strip, "-n", "all"), solve(*strip, "-g", guess, "-n", count)
    assert len(guided.modes) == 3
    assert_allclose(run.neff, guided.neff[-count:], atol=2e-4, rtol=0)
    assert ("a leaky one may be nearer" in run.stderr) == (guess == 1.444)
