"""What must not change when the same random guide is described in another way."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial import Delaunay

seeds = pytest.mark.parametrize("seed", range(8))


@dataclass
class Guide:
    nodes: np.ndarray
    triangles: np.ndarray
    regions: np.ndarray
    eps: list
    field: str
    walls: str
    wavelength: float = 1.55


def random_guide(seed):
    """Three regions on an irregular mesh. The seed also picks the field, the walls and the kind of tensor."""
    random = np.random.default_rng(seed)
    nodes = np.stack(np.meshgrid(np.linspace(-1.2, 1.2, 7), np.linspace(-1, 1, 6)), -1).reshape(-1, 2)
    triangles = Delaunay(nodes).simplices
    nodes = nodes + random.uniform(-0.07, 0.07, nodes.shape)
    centres = nodes[triangles].mean(axis=1)
    regions = np.where(np.hypot(*centres.T) < 0.6, 0, np.where(centres[:, 1] < 0, 1, 2))
    coupling = random.uniform(0.2, 0.6)
    xy, yx, loss = [(coupling, coupling, 0), (1j * coupling, -1j * coupling, 0), (0, 0, 0.1j), (coupling, 0.1j, 0.2j)][
        seed // 2 % 4
    ]
    core = np.diag(random.uniform(4, 7, 3) + loss) + np.array([[0, xy, 0], [yx, 0, 0], [0, 0, 0]])
    eps = [core, random.uniform(1.5, 2.5) * np.eye(3), np.eye(3)]
    return Guide(nodes, triangles, regions, eps, "EH"[seed % 2], random.choice(["pec", "pmc"]))


@pytest.fixture
def modes_of(solve, tmp_path):
    def run(guide, *extra):
        rows = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", len(guide.nodes)]
        rows += [f"{k} {x:.17g} {y:.17g} 0" for k, (x, y) in enumerate(guide.nodes, 1)]
        rows += ["$EndNodes", "$Elements", len(guide.triangles)]
        for k, (tag, (a, b, c)) in enumerate(zip(guide.regions + 1, guide.triangles + 1, strict=True), 1):
            rows.append(f"{k} 2 2 {tag} {tag} {a} {b} {c}")
        (tmp_path / "guide.msh").write_text("\n".join(map(str, [*rows, "$EndElements\n"])), encoding="utf-8")
        flags = ["-n", 4, "-w", guide.wavelength, "--field", guide.field, "--walls", guide.walls]
        for tag, eps in enumerate(guide.eps, 1):
            flags += ["-m", f"{tag}=eps:" + ",".join(f"{z.real:.17g}{z.imag:+.17g}i" for z in eps.ravel() + 0j)]
        return solve("guide.msh", *flags, *extra)

    return run


def assert_alike(first, second, *keys):
    assert_allclose(first.neff, second.neff, atol=1e-10)
    for key in "group_index", *keys:
        assert_allclose([mode[key] for mode in first.modes], [mode[key] for mode in second.modes], rtol=1e-6)


def mapped(guide, matrix):
    whole = np.eye(3)
    whole[:2, :2] = matrix
    core = whole @ guide.eps[0] @ whole.T
    return replace(guide, nodes=guide.nodes @ whole[:2, :2].T, eps=[core, *guide.eps[1:]])


@seeds
def test_renumbering(modes_of, seed):
    guide, random = random_guide(seed), np.random.default_rng(seed)
    nodes, triangles = random.permutation(len(guide.nodes)), random.permutation(len(guide.triangles))
    corners = random.permuted(np.argsort(nodes)[guide.triangles[triangles]], axis=1)
    other = replace(guide, nodes=guide.nodes[nodes], triangles=corners, regions=guide.regions[triangles])
    assert_alike(modes_of(guide), modes_of(other), "te_fraction", "area_um2")


@seeds
def test_rotating_and_moving(modes_of, seed):
    guide, angle = random_guide(seed), np.random.default_rng(seed).uniform(0, 2 * np.pi)
    other = mapped(guide, [[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    assert_alike(modes_of(guide), modes_of(replace(other, nodes=other.nodes + np.array([30, -70]))), "area_um2")


@seeds
def test_mirroring(modes_of, seed):
    guide = random_guide(seed)
    assert_alike(modes_of(guide), modes_of(mapped(guide, [[-1, 0], [0, 1]])), "te_fraction", "area_um2")


@seeds
def test_scaling_the_guide_with_the_wavelength(modes_of, seed):
    guide, scale = random_guide(seed), 10 ** np.random.default_rng(seed).uniform(-1, 5)
    first, second = modes_of(guide), modes_of(replace(guide, nodes=scale * guide.nodes, wavelength=scale * 1.55))
    assert_alike(first, second, "te_fraction")
    assert second.modes[0]["area_um2"] == pytest.approx(scale**2 * first.modes[0]["area_um2"], rel=1e-6)


@seeds
def test_transposing_the_tensors(modes_of, seed):
    """Reciprocity: the transposed medium has the same modes backwards, and z -> -z turns them round."""
    guide = random_guide(seed)
    assert_alike(modes_of(guide), modes_of(replace(guide, eps=[eps.T for eps in guide.eps])))


@seeds
def test_a_guess_above_all_modes_changes_nothing(modes_of, seed):
    guide = random_guide(seed)
    assert_alike(modes_of(guide), modes_of(guide, "-g", 3), "te_fraction", "area_um2")


@seeds
def test_same_digits_twice(modes_of, seed):
    guide = random_guide(seed)
    assert modes_of(guide).stdout == modes_of(guide).stdout
