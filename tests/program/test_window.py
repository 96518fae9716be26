"""What unset walls cost, against the same mesh with more cells around it."""

import numpy as np
import pytest
from scipy.optimize import brentq

SILICON = "-m", "core=3.476", "-m", "clad=1.444"


def axis(core, step, count):
    half = np.concatenate([[core / 2, core], core + step * np.arange(1, count + 1)])
    return np.concatenate([-half[::-1], [0], half])


def strip(half_width):
    return lambda x, y: "core" if abs(x) < half_width and abs(y) < 0.11 else "clad"


def rib(x, y):
    return "core" if abs(y) < 0.11 and (abs(x) < 0.3 or y < 0) else "clad"


@pytest.mark.parametrize("field", ["E", "H"])
@pytest.mark.parametrize(
    ("region", "half_width", "step", "counts"),
    [
        pytest.param(strip(0.25), 0.25, 0.1, (7, 3), id="low window"),
        pytest.param(strip(0.25), 0.25, 0.1, (3, 7), id="narrow window"),
        pytest.param(strip(0.1), 0.1, 0.25, (4, 4), id="narrow strip"),
        pytest.param(rib, 0.3, 0.12, (3, 6), id="rib, near sides"),
        pytest.param(rib, 0.3, 0.12, (9, 2), id="rib, near top"),
    ],
)
def test_window_error_is_near_the_true_shift(solve, rectangle_mesh, field, region, half_width, step, counts):
    small, large = (
        solve(
            rectangle_mesh(axis(half_width, step, counts[0] + more), axis(0.11, step, counts[1] + more), region),
            *(*SILICON, "-n", 1, "--field", field),
        )
        for more in (0, 4)
    )
    assert 1 < small.modes[0]["window_error"] / abs(small.neff[0] - large.neff[0]) < 3


def test_a_box_mode_is_as_uncertain_as_it_is_below_the_cladding(solve, rectangle_mesh):
    mode = solve(rectangle_mesh(axis(1, 1, 3), axis(1, 1, 2)), "-m", "fill=1.5", "-n", 1).modes[0]
    assert mode["kind"] == "box"
    assert 1 < mode["window_error"] / (1.5 - mode["neff"]) < 3


def test_real_walls_cost_nothing(solve, rectangle_mesh):
    run = solve(rectangle_mesh(axis(1, 1, 3), axis(1, 1, 2)), "-m", "fill=1.5", "-n", 1, "--walls", "pec")
    assert (run.modes[0]["kind"], run.modes[0]["window_error"]) == ("guided", None)
    assert "window" not in run.stderr


def test_modes_below_the_slab_of_a_rib_are_box_modes(solve, rectangle_mesh):
    def resonance(neff):
        inner, outer = np.sqrt(3.476**2 - neff**2), np.sqrt(neff**2 - 1.444**2)
        return inner * np.tan(np.pi / 1.55 * 0.11 * inner) - outer

    slab = brentq(resonance, 1.5, 3.4)
    mesh = rectangle_mesh(axis(0.3, 0.2, 7), axis(0.11, 0.2, 4), rib)
    run = solve(mesh, *SILICON, "-n", 4)
    assert [mode["kind"] for mode in run.modes] == ["guided", "guided", "box", "box"]
    assert run.neff[1].real > slab > run.neff[2].real
    assert len(solve(mesh, *SILICON).modes) == 2


def test_warns_only_where_the_window_costs_more_than_the_mesh(solve, rectangle_mesh, data):
    tight = solve(rectangle_mesh(axis(0.25, 0.1, 2), axis(0.11, 0.1, 2), strip(0.25)), *SILICON, "-n", 1)
    assert "larger window" in tight.stderr
    assert len(tight.json["warnings"]) == 1
    assert solve(data / "strip.msh", *SILICON, "-n", 2).json["warnings"] == []
