"""Run by pvpython: prints where three particles are carried by the snapshots of a run."""

import sys

from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy

series = simple.MergeBlocks(Input=simple.XDMFReader(FileNames=[sys.argv[1]]))
flow = simple.Calculator(Input=simple.CellDatatoPointData(Input=series), Function="u*iHat + v*jHat")
seeds = simple.Line(Point1=[0.1, 0.2, 0], Point2=[0.1, 0.6, 0], Resolution=2)
tracer = simple.ParticleTracer(
    Input=flow, SeedSource=seeds, SelectInputVectors=["POINTS", "Result"]
)
tracer.UpdatePipeline(0.4)
points = tracer.GetClientSideObject().GetOutputDataObject(0).GetPoints()
print(sorted(vtk_to_numpy(points.GetData()).tolist(), key=lambda point: point[1]))
