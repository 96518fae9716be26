"""Tracks stay with one physical mode: through crossings, round anticrossings, up to cut-off, and over grids."""

import numpy as np
import pytest

STRIP = ["-m", "core=3.476", "-m", "clad=1.444"]


def curves(run):
    """{track: {the point's parameter values: mode}}"""
    found = {}
    for point in run.json["points"]:
        for mode in point["modes"]:
            found.setdefault(mode["track"], {})[tuple(point["parameters"].values())] = mode
    return found


def shapes(run):
    """The tracks without their numbers."""
    return {frozenset((at, mode["index"]) for at, mode in curve.items()) for curve in curves(run).values()}


@pytest.fixture
def air_clad(tmp_path):
    path = tmp_path / "air.geo"
    path.write_text("""SetFactory("OpenCASCADE");
        DefineConstant[ w = 0.5 ];
        Rectangle(1) = {-2, -2, 0, 4, 2};
        Rectangle(2) = {-2, 0, 0, 4, 1.5};
        Rectangle(3) = {-w/2, 0, 0, w, 0.22};
        BooleanFragments{ Surface{1, 2, 3}; Delete; }{}
        Physical Surface("oxide=1.444") = {1};
        Physical Surface("core=3.476") = {3};
        Physical Surface("air=1") = {4};
        MeshSize{ PointsOf{ Surface{:}; } } = 1;
        MeshSize{ PointsOf{ Surface{3}; } } = 0.12;
        """)
    return path


def test_te1_crosses_tm0_and_ends_at_cut_off(solve, data):
    up, down = (
        solve(data / "strip.geo", *STRIP, "--set", "lc=0.12", "-n", 3, "--sweep", f"w={span}:8")
        for span in ("0.3:1", "1:0.3")
    )
    assert shapes(up) == shapes(down)
    assert [mode["track"] for mode in up.modes] == [0, 1, 2]
    tracks = curves(up)
    assert {mode["label"] for mode in tracks[0].values()} == {"TE0"}
    assert {mode["label"] for mode in tracks[1].values()} == {"TM0"}
    assert [mode["index"] for mode in tracks[1].values()] == [1, 1, 1, 1, 2, 2, 2, 2]
    te1 = tracks[up.json["points"][-1]["modes"][1]["track"]]
    assert {(mode["label"], mode["kind"]) for mode in te1.values()} == {("TE1", "guided")}
    assert min(te1) == (0.5,)
    assert "anticross" not in up.stderr


@pytest.mark.parametrize("widths", ["0.62:0.72:6", "0.72:0.62:6", "0.6,0.7", "0.8,0.6"])
def test_with_air_on_top_they_anticross_even_between_two_points(solve, air_clad, widths):
    run = solve(air_clad, "-n", 3, "--order", 3, "--sweep", f"w={widths}")
    assert all(point["modes"][1]["track"] == 1 for point in run.json["points"])
    upper = curves(run)[1]
    assert upper[min(upper)]["te_fraction"] < 0.3 < 0.7 < upper[max(upper)]["te_fraction"]
    assert ("anticross between" in run.stderr) == ("," in widths)


def test_a_wavelength_sweep_has_the_same_tracks_up_and_down(solve, data):
    guide = [data / "strip.geo", *STRIP, "--set", "w=0.65", "--set", "lc=0.12", "-n", 3]
    up, down = (solve(*guide, "--sweep", f"wavelength={span}:8") for span in ("1.1:1.8", "1.8:1.1"))
    assert shapes(up) == shapes(down)
    tm0 = next(curve for curve in curves(up).values() if curve.get((1.1,), {}).get("label") == "TM0")
    assert len(tm0) == 8
    assert {mode["index"] for mode in tm0.values()} == {1, 2}
    assert all(mode["te_fraction"] < 0.2 for mode in tm0.values())


@pytest.fixture
def box(tmp_path):
    path = tmp_path / "box.geo"
    path.write_text("""SetFactory("OpenCASCADE");
        DefineConstant[ a = 2, b = 1, x = 0 ];
        Rectangle(1) = {x, 0, 0, a, b};
        Physical Surface("fill=2") = {1};
        MeshSize{ PointsOf{ Surface{1}; } } = 0.7;
        """)
    return [path, "--walls", "pec", "--order", 4]


def half_waves(mode, a, b):
    """(m, n) of the metal box's mode that has this neff."""
    exact = {(m, n): 4 - (0.775 * m / a) ** 2 - (0.775 * n / b) ** 2 for m in range(5) for n in range(5)}
    return min(exact, key=lambda orders: abs(exact[orders] - mode["neff"] ** 2))


@pytest.mark.parametrize("heights", ["0.87:1.47:4", "1.47:0.87:4"])
def test_on_a_grid_each_mode_of_a_metal_box_has_one_track(solve, box, heights):
    """TE20 enters the list in the middle of each row, at another place in each."""
    run = solve(*box, "-n", 2, "--sweep", f"b={heights}", "--sweep", "a=1.2:3.3:8")
    assert list(run.json["points"][1]["parameters"].items())[1] == ("a", 1.5)
    tracks = curves(run)
    orders = [{half_waves(mode, a, b) for (b, a), mode in curve.items()} for curve in tracks.values()]
    assert sorted(map(sorted, orders)) == [[(0, 1)], [(1, 0)], [(2, 0)]]
    assert sorted(tracks) == [0, 1, 2]


def test_a_track_ends_where_a_pipe_stops_propagating(solve, box):
    run = solve(*box, "-n", 1, "--sweep", "wavelength=6,7,9,10")
    assert [(point["modes"][0]["kind"], point["modes"][0]["track"]) for point in run.json["points"]] == [
        *[("guided", 0)] * 2,
        *[("evanescent", 1)] * 2,
    ]


def test_fields_that_do_not_overlap_share_no_track(solve, box):
    run = solve(*box, "-n", 1, "--sweep", "x=0,0.2,5")
    assert [point["modes"][0]["track"] for point in run.json["points"]] == [0, 0, 1]


def test_a_degenerate_pair_keeps_its_polarisations(solve, data):
    run = solve(data / "strip.geo", *STRIP, "--set", "h=0.4", "--set", "lc=0.15", "-n", 2, "--sweep", "w=0.36:0.44:5")
    fractions = np.array([[mode["te_fraction"] for mode in curve.values()] for curve in curves(run).values()])
    assert fractions.shape == (2, 5)
    assert fractions[0].max() < 0.1 < 0.9 < fractions[1].min()


def test_with_air_on_top_a_wide_sweep_follows_each_branch(solve, air_clad):
    tracks = curves(solve(air_clad, "-n", 3, "--sweep", "w=0.3:1:8"))
    upper = next(curve for curve in tracks.values() if curve.get((0.5,), {}).get("label") == "TM0")
    wide = [mode for (width,), mode in upper.items() if width >= 0.5]
    assert [mode["index"] for mode in wide] == [1] * 6 and wide[-1]["label"] == "TE1"
    assert all(np.diff([mode["neff"] for mode in wide]) > 0)
