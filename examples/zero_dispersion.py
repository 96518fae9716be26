#!/usr/bin/env python3
"""The wavelength at which a step-index fibre has no chromatic dispersion, and the slope of D there."""

import json
import subprocess
from pathlib import Path

import numpy as np

RADIUS, WAVELENGTHS = 4.1, "1.27:1.33:4"  # um
# The core needs its dispersion too: here, 0.36 % above Malitson's silica. A plain number would have none.
TERMS = [(0.6961663, 0.0684043), (0.4079426, 0.1162414), (0.8974794, 9.896161)]
CORE = "n:1.0036*sqrt(1+" + "+".join(f"{b}/(1-({c}/wavelength)^2)" for b, c in TERMS) + ")"

if not Path("fibre.geo").exists():
    subprocess.run(["wgmode", "example", "fibre"], stdout=subprocess.DEVNULL, check=True)
guide = f"fibre.geo --set a={RADIUS} -m core={CORE} -m clad=SiO2"
command = f"wgmode {guide} --sweep wavelength={WAVELENGTHS} -n 1 --tol 1e-7 --dispersion --json"
points = json.loads(subprocess.check_output(command.split()))["points"]
nm = [1000 * point["wavelength_um"] for point in points]
D = [point["modes"][0]["dispersion_ps_per_nm_km"] for point in points]

print("wavelength/nm  D in ps/(nm km)")
for wavelength, value in zip(nm, D, strict=True):
    print(f"{wavelength:13.0f}  {value:6.2f}")
curve = np.polynomial.Polynomial.fit(nm, D, 3)
zeros = [root.real for root in curve.roots() if root.imag == 0 and nm[0] <= root.real <= nm[-1]]
if not zeros:
    raise SystemExit("D does not change sign here: move WAVELENGTHS")
for zero in zeros:
    print(f"D is zero at {zero:.1f} nm, with a slope of {curve.deriv()(zero):.4f} ps/(nm^2 km)")
