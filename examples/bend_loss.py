#!/usr/bin/env python3
"""What a silicon wire radiates in a quarter turn, against the radius of its centre line.

This is the loss of the bend's own mode. Rough walls and the junctions with straight guides add to it.
"""

import json
import subprocess
from pathlib import Path

WAVELENGTH, WIDTH, RADII = 1.55, 0.5, "1,1.5,2"  # um
MARGIN = 0.7  # um. The mesh must end short of the bend's axis: WIDTH / 2 + MARGIN < radius.

if not Path("strip.geo").exists():
    subprocess.run(["wgmode", "example", "strip"], stdout=subprocess.DEVNULL, check=True)
# Only open walls let the light out. Any --tol also refines until the loss has three digits.
guide = f"strip.geo -w {WAVELENGTH} --set w={WIDTH} --set margin={MARGIN} --walls open"
command = f"wgmode {guide} --sweep bend-radius={RADII} -n 1 --tol 1e-4 -o bends.modes.hdf --json"

print("radius/um  mode  neff    dB per 90 degrees")
for point in json.loads(subprocess.check_output(command.split()))["points"]:
    (mode,) = point["modes"]
    radius, loss = point["parameters"]["bend-radius"], mode["loss_db_per_90_degrees"]
    print(f"{radius:9.2f}  {mode['label']:4}  {mode['neff']:.4f}  {loss:.2e}")
