#!/usr/bin/env python3
"""Reads a result with h5py: each mode's index, its power in each region, and its field.

read_results.py strip.modes.hdf
"""

import sys

import h5py
import numpy as np

with h5py.File(sys.argv[1]) as file:
    # Tables have a row for each point of a sweep. A single run has one.
    modes, fields = file["modes"], file["VTKHDF/PointData"]
    points = file["VTKHDF/Points"][:]  # (nodes, 3), in um
    for k in range(file["points/mode_count"][0]):
        neff = modes["neff"][0, k]  # complex
        print(f"{modes['label'].asstr()[0, k]}: neff {neff.real:.5f} +- {modes['neff_error'][0, k]:.1e}")
        for region, share in modes["power_fraction"].items():
            print(f"  {100 * share[0, k]:.1f} % of the power is in {region}")

        # The fields of a mode that carries 1 W: (nodes, 3), in V/m and A/m.
        E, H = (fields[f"mode{k}_{name}_re"][:] + 1j * fields[f"mode{k}_{name}_im"][:] for name in "EH")
        intensity = np.cross(E, H.conj())[:, 2].real / 2
        x, y, _ = points[intensity.argmax()]
        print(f"  the intensity peaks at {intensity.max() * 1e-12:.2f} W/um^2, {np.hypot(x, y):.1f} um from the origin")
