#!/usr/bin/env python3
"""The loss from a lensed fibre into the tip of a silicon inverse taper, against the tip's width.

For a cleaved fibre, solve the `fibre` template and give its result in place of the beam.
"""

import json
import subprocess
from pathlib import Path
from typing import Any

WAVELENGTH, WIDTHS = 1.55, "0.18,0.2,0.22"  # um
BEAM = "gaussian:2.5"  # the mode field diameter, in um
SHIFT = 0.5  # um, sideways


def wgmode(arguments: str) -> Any:
    return json.loads(subprocess.check_output(["wgmode", *arguments.split(), "--json"]))


def loss(point: int, mode: int, shift: float) -> float:
    """In dB, with the facet's Fresnel loss, for light that is polarised along x."""
    pairs = wgmode(f"overlap tips.modes.hdf {BEAM} --point {point} --polarisation x --offset {shift},0")["pairs"]
    return -float(next(pair["coupling_db"] for pair in pairs if pair["a"] == mode))


if not Path("strip.geo").exists():
    subprocess.run(["wgmode", "example", "strip"], stdout=subprocess.DEVNULL, check=True)
# The window must hold both the beam and the tip's wide mode.
tips = wgmode(f"strip.geo -w {WAVELENGTH} --set margin=5 --sweep w={WIDTHS} -n 2 --tol 1e-3 -o tips.modes.hdf")

print(f"tip/um  TE loss/dB  {SHIFT} um aside")
for k, point in enumerate(tips["points"]):
    te = max(point["modes"], key=lambda mode: mode["te_fraction"])["index"]  # In a narrow tip, TM comes first.
    print(f"{point['parameters']['w']:6.2f}  {loss(k, te, 0):10.2f}  {loss(k, te, SHIFT):12.2f}")
