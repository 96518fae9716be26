"""Draws a mode's |E| with ParaView, and integrates its power.

    pvpython paraview_picture.py strip.modes.hdf picture.png

Without a display, put `xvfb-run -a -s -noreset` first.
"""

import sys

from paraview import servermanager, simple

MODE = 0
result, picture = sys.argv[1:]
field = f"mode{MODE}_E_abs"

reader = simple.OpenDataFile(result)
view = simple.CreateView("RenderView", ViewSize=[900, 600], InteractionMode="2D", OrientationAxesVisibility=0)
shown = simple.Show(reader, view)
shown.NonlinearSubdivisionLevel = 3  # The field curves inside each triangle.
shown.Ambient, shown.Diffuse = 1, 0  # Lighting would change the colours.
simple.ColorBy(shown, ("POINTS", field))
simple.GetColorTransferFunction(field).ApplyPreset("Inferno (matplotlib)", True)
shown.SetScalarBarVisibility(view, True)

# Zoom to where |E| is above a tenth of its peak.
peak = reader.PointData[field].GetRange()[1]
bright = simple.Contour(Input=reader, ContourBy=["POINTS", field], Isosurfaces=[peak / 10])
bright.UpdatePipeline()
simple.Render(view)
view.ResetCamera(*bright.GetDataInformation().GetBounds())
simple.SaveScreenshot(picture, view)

# Sz is in W/m^2 and the points are in um.
integrals = servermanager.Fetch(simple.IntegrateVariables(Input=reader)).GetPointData()
print(f"mode {MODE} carries {integrals.GetArray(f'mode{MODE}_Sz').GetValue(0) * 1e-12:.2f} W")
