#!/usr/bin/env python3
"""The length over which a directional coupler moves all the light to its other guide, for several gaps.

The even and the odd supermode slip by half a period in L = wavelength / 2 (n_even - n_odd).
"""

import json
import subprocess
from pathlib import Path

WAVELENGTH, WIDTH, GAPS = 1.55, 0.5, "0.15,0.2,0.25"  # um

if not Path("coupler.geo").exists():
    subprocess.run(["wgmode", "example", "coupler"], stdout=subprocess.DEVNULL, check=True)
# L comes from a small difference of two indices, so a wide gap needs a smaller --tol.
command = f"wgmode coupler.geo -w {WAVELENGTH} --set w={WIDTH} --sweep gap={GAPS} -n 2 --tol 1e-5 --json"

print("gap/um  length/um")
for point in json.loads(subprocess.check_output(command.split()))["points"]:
    even, odd = point["modes"]
    split = even["neff"] - odd["neff"]
    length = WAVELENGTH / (2 * split)
    error = length * sum(mode["neff_error"] + mode["window_error"] for mode in (even, odd)) / split
    print(f"{point['parameters']['gap']:6.2f}  {length:.2f} +- {error:.1e}")
