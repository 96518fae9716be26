#!/usr/bin/env python3
"""How wide may a silicon wire be before it guides a second TE mode?

Newton's method narrows the wire until TE1 is just above the cladding's index. Its slope then gives the cut-off.
"""

import json
import subprocess
from pathlib import Path
from typing import Any

WAVELENGTH, HEIGHT = 1.55, 0.22  # um
START = 0.45  # um: a width at which TE1 is the third mode
NEAR = 0.001  # in neff. At cut-off itself the mode's tail has no end.


def wgmode(arguments: str) -> Any:
    return json.loads(subprocess.check_output(["wgmode", *arguments.split(), "-w", str(WAVELENGTH), "--json"]))


if not Path("strip.geo").exists():
    subprocess.run(["wgmode", "example", "strip"], stdout=subprocess.DEVNULL, check=True)
cladding = wgmode("materials SiO2")["materials"][0]["n"]

print("width/um  mode  above the cladding")
width = START
while True:
    # Open walls take the long tail, which a closed window would push below cut-off.
    window = "--walls open --set margin=0.5 --set lc=0.2"
    run = wgmode(f"strip.geo --set w={width} --set h={HEIGHT} {window} -n 3 --tol 2e-4 --derivative w --no-output")
    mode = run["points"][0]["modes"][2]
    if mode["kind"] != "guided":
        raise SystemExit(f"no third mode is guided at a width of {width} um: raise START")
    above, slope = mode["neff"] - cladding, mode["derivatives"]["w"]
    print(f"{width:8.4f}  {mode['label']:4}  {above:.4f}")
    if above < 2 * NEAR:
        break
    width -= (above - NEAR) / slope

print(f"{mode['label']} is cut off below a width of {1000 * (width - above / slope):.0f} nm")
