"""The five problems of the race, described once for every solver. Lengths are in um."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import cos, pi, sin


@dataclass(frozen=True)
class Box:
    left: float
    bottom: float
    right: float
    top: float


@dataclass(frozen=True)
class Disc:
    x: float
    y: float
    radius: float


@dataclass(frozen=True)
class Region:
    name: str
    shape: Box | Disc
    index: float
    # A crystal's index for E along x.
    index_x: float | None = None

    @property
    def permittivity(self) -> tuple[float, float, float]:
        return (self.index_x or self.index) ** 2, self.index**2, self.index**2


@dataclass(frozen=True)
class Problem:
    title: str
    # In tests/data, with the same regions.
    mesh: str
    # The first is the window, and each covers those before it.
    regions: Sequence[Region]
    guess: float
    neff: Sequence[complex]
    wavelength: float = 1.55
    is_open: bool = False

    @property
    def window(self) -> Box | Disc:
        return self.regions[0].shape

    @property
    def arguments(self) -> list[str]:
        """For wgmode."""
        specs = {r.name: f"n:{r.index_x},{r.index},{r.index}" if r.index_x else r.index for r in self.regions}
        return [
            *(f"--material={name}={spec}" for name, spec in specs.items()),
            f"--wavelength={self.wavelength}",
            f"--modes={len(self.neff)}",
            f"--neff-guess={self.guess}",
            f"--walls={'open' if self.is_open else 'pec'}",
        ]

    @property
    def layered_arguments(self) -> list[str]:
        """For a mesh with a drawn PML, which continues each region at the window's edge as NAME_pml."""
        outer = [region for region in self.regions if region.name not in ("core", "holes")]
        materials = [f"--material={region.name}_pml={region.index}" for region in outer]
        return [*replace(self, is_open=False).arguments, *materials, *(f"--pml={r.name}_pml" for r in outer)]

    def error(self, neffs: Sequence[complex]) -> float:
        """That of the worst mode, in the complex plane."""
        ordered = sorted(neffs, key=lambda neff: -neff.real)
        return max(abs(neff - reference) for neff, reference in zip(ordered, self.neff, strict=True))


HOLES = [Region("holes", Disc(6.75 * cos(k * pi / 3), 6.75 * sin(k * pi / 3), 2.5), 1) for k in range(6)]

# docs/performance.md gives the source of each neff, and `--only references` checks them.
PROBLEMS = {
    "strip": Problem(
        "Silicon strip",
        "strip.msh",
        [Region("clad", Box(-2, -2, 2, 2), 1.444), Region("core", Box(-0.25, -0.11, 0.25, 0.11), 3.476)],
        guess=2.5,
        neff=[2.44537908128, 1.77025951465],
    ),
    "fibre": Problem(
        "Step-index fibre",
        "fibre.msh",
        [Region("clad", Disc(0, 0, 62.5), 1.4447), Region("core", Disc(0, 0, 4.1), 1.4504)],
        guess=1.45,
        neff=[1.447308042373348] * 2,
    ),
    "leaky": Problem(
        "Leaky wire",
        "leaky.msh",
        [
            Region("air", Box(-2.5, -1.5, 2.5, 1.5), 1),
            Region("oxide", Box(-2.5, -1, 2.5, 0), 1.45),
            Region("substrate", Box(-2.5, -1.5, 2.5, -1), 3.5),
            Region("core", Box(-0.25, 0, 0.25, 0.22), 3.5),
        ],
        guess=2.4,
        neff=[2.41237198056 + 2.9135e-8j],
        is_open=True,
    ),
    "sixhole": Problem(
        "Six-hole fibre",
        "sixhole.msh",
        [Region("glass", Disc(0, 0, 11), 1.45), *HOLES],
        guess=1.445,
        neff=[1.445395232149 + 3.19452505e-8j] * 2,
        wavelength=1.45,
        is_open=True,
    ),
    "ridge": Problem(
        "Lithium niobate ridge",
        "ridge.msh",
        [
            Region("air", Box(-2.5, -1.5, 2.5, 1.5), 1),
            Region("default", Box(-2.5, -1.5, 2.5, 0), 1.444),
            Region("core", Box(-0.5, 0, 0.5, 0.5), 2.211, index_x=2.138),
        ],
        guess=1.9,
        neff=[1.77605235356, 1.72176710211],
    ),
}
