"""Run by pvpython as `paraview_probe.py FILE POINTS.json REPORT.json PICTURE.png`: what ParaView makes of a result."""

import json
import sys
from pathlib import Path

from paraview import servermanager, simple
from vtkmodules.vtkCommonCore import reference

path, points, report, picture = sys.argv[1:]
reader = simple.OpenDataFile(path)
reader.UpdatePipeline()
grid = servermanager.Fetch(reader)


def components(data):
    arrays = (data.GetArray(i) for i in range(data.GetNumberOfArrays()))
    return {array.GetName(): array.GetNumberOfComponents() for array in arrays}


def interpolate(number, coordinates):
    """The position and mode0_E_re at a cell's parametric coordinates, by VTK's own shape functions."""
    cell = grid.GetCell(number)
    position, weights = [0.0] * 3, [0.0] * cell.GetNumberOfPoints()
    cell.EvaluateLocation(reference(0), [*coordinates, 0.0], position, weights)
    values = [grid.GetPointData().GetArray("mode0_E_re").GetTuple3(cell.GetPointId(i)) for i in range(len(weights))]
    return position, [sum(w * value[axis] for w, value in zip(weights, values, strict=True)) for axis in range(3)]


integrals = servermanager.Fetch(simple.IntegrateVariables(Input=reader))
found = {
    "cells": grid.GetNumberOfCells(),
    "point_data": components(grid.GetPointData()),
    "cell_data": components(grid.GetCellData()),
    "area": integrals.GetCellData().GetArray("Area").GetValue(0),
    "Sz_integral": integrals.GetPointData().GetArray("mode0_Sz").GetValue(0),
    "samples": [interpolate(*point) for point in json.loads(Path(points).read_text())],
}

view = simple.CreateView("RenderView", ViewSize=[900, 700], InteractionMode="2D", OrientationAxesVisibility=0)
shown = simple.Show(reader, view)
shown.NonlinearSubdivisionLevel = 3
simple.ColorBy(shown, ("POINTS", "mode0_E_abs"))
simple.GetColorTransferFunction("mode0_E_abs").ApplyPreset("Inferno (matplotlib)", True)
shown.SetScalarBarVisibility(view, True)
simple.Render(view)
view.CameraParallelProjection = 1
view.CameraParallelScale = 0.5
simple.SaveScreenshot(picture, view)

image = servermanager.Fetch(simple.PNGSeriesReader(FileNames=[picture])).GetPointData().GetArray(0)
width, height = view.ViewSize
found["colours"] = len({image.GetTuple(height // 2 * width + x) for x in range(width)})
Path(report).write_text(json.dumps(found))
