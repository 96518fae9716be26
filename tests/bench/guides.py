"""Seeded waveguides for the accuracy study. Lengths are in um, and the wavelength is 1.55 um."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from random import Random

from runs import DATA
from scipy.optimize import newton
from scipy.special import jv, jvp, kv, kvp

K0 = 2 * math.pi / 1.55
Polygon = Sequence[tuple[float, float]]


@dataclass(frozen=True)
class Guide:
    geometry: str  # for Gmsh
    permittivities: Mapping[str, complex]
    modes: int
    # Turns a close value into the exact one, where there is a dispersion relation.
    exact: Callable[[complex], complex] | None = None

    @property
    def arguments(self) -> list[str]:
        materials = [f"--material={name}=eps:{e.real!r}{e.imag:+}i" for name, e in self.permittivities.items()]
        return [*materials, f"--modes={self.modes}"]


def rectangle(left: float, right: float, bottom: float, top: float) -> Polygon:
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def draw(half: float, size: float, **regions: Sequence[Polygon]) -> str:
    """Disjoint polygons in a square of `clad`. The mesh has the given size at their corners."""
    lines = ['SetFactory("OpenCASCADE");', f"Rectangle(1) = {{{-half}, {-half}, 0, {2 * half}, {2 * half}}};"]
    members: dict[str, list[str]] = {name: [] for name in regions}
    polygons = [(name, polygon) for name in regions for polygon in regions[name]]
    for number, (name, polygon) in enumerate(polygons, 1):
        tags = range(100 * number, 100 * number + len(polygon))
        lines += [f"Point({tag}) = {{{x}, {y}, 0}};" for tag, (x, y) in zip(tags, polygon, strict=True)]
        lines += [f"Line({tag}) = {{{tag}, {tags[(k + 1) % len(tags)]}}};" for k, tag in enumerate(tags)]
        lines += [f"Curve Loop({tags[0]}) = {{{tags[0]}:{tags[-1]}}}; Plane Surface({tags[0]}) = {{{tags[0]}}};"]
        members[name].append(str(tags[0]))
    lines += ["BooleanFragments{ Surface{:}; Delete; }{}", "clad() = Surface{:};"]
    for name, surfaces in members.items():
        lines += [f'Physical Surface("{name}") = {{{", ".join(surfaces)}}}; clad() -= {{{", ".join(surfaces)}}};']
    inner = f"{-0.99 * half}, {-0.99 * half}, -1, {0.99 * half}, {0.99 * half}, 1"
    lines += ['Physical Surface("clad") = {clad()};', f"MeshSize{{ Point{{:}} }} = {half / 2};"]
    return "\n".join([*lines, f"MeshSize{{ Point In BoundingBox{{{inner}}} }} = {size};", ""])


def core_permittivity(random: Random, low: float, high: float) -> complex:
    """Half of the cores absorb."""
    return complex(random.uniform(low, high), random.choice([0, 10 ** random.uniform(-5, -1.5)])) ** 2


def thickness_for(core: complex, random: Random) -> float:
    """About that of a guide on silica with one mode of each polarisation."""
    return random.uniform(0.6, 1.1) / math.sqrt(core.real - 2.085)


def strip(random: Random) -> Guide:
    core = core_permittivity(random, 1.7, 3.5)
    h = thickness_for(core, random)
    w = h * random.uniform(1.5, 3)
    geometry = draw(8 * h, h * random.uniform(0.6, 1.2), core=[rectangle(-w / 2, w / 2, -h / 2, h / 2)])
    return Guide(geometry, {"core": core, "clad": 2.085}, 2)


def rib(random: Random) -> Guide:
    core = core_permittivity(random, 2, 3.5)
    h = thickness_for(core, random)
    x, t, half = h * random.uniform(1, 2), h * random.uniform(0.2, 0.6), 8 * h
    film = [(-half, 0), (half, 0), (half, t), (x, t), (x, h), (-x, h), (-x, t), (-half, t)]
    geometry = draw(half, h * random.uniform(0.6, 1.2), core=[film], oxide=[rectangle(-half, half, -half, 0)])
    return Guide(geometry, {"core": core, "oxide": 2.085, "clad": random.choice([1, 2.085])}, 1)


def trapezoid(random: Random) -> Guide:
    core = core_permittivity(random, 1.9, 3.5)
    h = 1.2 * thickness_for(core, random)
    x, foot, half = h * random.uniform(0.5, 1.2), h / math.tan(math.radians(random.uniform(45, 85))), 7 * h
    outline = [(-x - foot, 0), (x + foot, 0), (x, h), (-x, h)]
    geometry = draw(half, h * random.uniform(0.6, 1.2), core=[outline], oxide=[rectangle(-half, half, -half, 0)])
    return Guide(geometry, {"core": core, "oxide": 2.085, "clad": random.choice([1, 2.085])}, 2)


def rails(random: Random, gap: float, w: float, h: float) -> str:
    both = [rectangle(-gap / 2 - w, -gap / 2, -h / 2, h / 2), rectangle(gap / 2, gap / 2 + w, -h / 2, h / 2)]
    return draw(2, random.uniform(0.12, 0.25), core=both)


def slot(random: Random) -> Guide:
    geometry = rails(random, random.uniform(0.04, 0.15), random.uniform(0.2, 0.28), random.uniform(0.22, 0.32))
    return Guide(geometry, {"core": core_permittivity(random, 3.2, 3.5), "clad": random.uniform(1, 2.5)}, 2)


def round_guide(core: complex, clad: float, radius: float, outer: float, size: float, turns: int, modes: int) -> Guide:
    """The wall is so far out that the open guide's relation holds. The field goes as exp(i turns theta)."""

    def mismatch(neff: complex) -> complex:
        u, w = K0 * radius * (core - neff**2) ** 0.5, K0 * radius * (neff**2 - clad) ** 0.5
        inside, outside = jvp(turns, u) / (u * jv(turns, u)), kvp(turns, w) / (w * kv(turns, w))
        return complex((inside + outside) * (core * inside + clad * outside) - (turns * neff * (u**-2 + w**-2)) ** 2)

    geometry = f"a = {radius}; b = {outer}; lc = {size};\n{(DATA / 'fibre.geo').read_text(encoding='utf-8')}"
    return Guide(
        geometry,
        {"core": core, "clad": clad},
        modes,
        lambda near: complex(newton(mismatch, near, x1=near + 1e-7, tol=1e-14)),
    )


def fibre(random: Random) -> Guide:
    core = core_permittivity(random, 1, 1) * (1.444 + 10 ** random.uniform(-2.3, 0.3)) ** 2
    radius = random.uniform(2.2, 4) / K0 / math.sqrt(core.real - 2.085)
    return round_guide(core, 2.085, radius, 25 * radius, radius * random.uniform(0.35, 0.5), 1, 2)


def metal(random: Random) -> Guide:
    """A round wire, a bar or a slot between two bars, from gold in the red to silver in the infrared."""
    core = -random.uniform(20, 130) * complex(1, -random.uniform(0.02, 0.12))
    w, h = random.uniform(0.1, 0.4), random.uniform(0.05, 0.2)
    match random.randrange(3):
        case 0:
            return round_guide(core, 2.085, h, 16, 0.45 * h, 0, 1)
        case 1:
            geometry = draw(2, random.uniform(0.08, 0.2), core=[rectangle(-w / 2, w / 2, -h / 2, h / 2)])
        case _:
            geometry = rails(random, random.uniform(0.03, 0.1), w, h)
    return Guide(geometry, {"core": core, "clad": 2.085}, 1)


FAMILIES = {family.__name__: family for family in [strip, rib, trapezoid, slot, fibre, metal]}
