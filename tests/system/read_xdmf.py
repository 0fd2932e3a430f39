"""Run by pvpython: prints, as JSON, what each of some readers finds in an XDMF series."""

import json
import sys

from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy


def read(name, path):
    reader = getattr(simple, name)(**{"FileNames" if name == "XDMFReader" else "FileName": [path]})
    reader.UpdatePipelineInformation()
    series = []
    for time in reader.TimestepValues:
        reader.UpdatePipeline(time)
        grid = reader.GetClientSideObject().GetOutputDataObject(0)  # Fetch drops the coordinates
        while grid.IsA("vtkMultiBlockDataSet"):
            grid = grid.GetBlock(0)
        if grid.IsA("vtkMultiPieceDataSet"):
            grid = grid.GetPiece(0)
        data = grid.GetCellData()
        corners = []
        for cell in range(grid.GetNumberOfCells()):
            corners.append(grid.GetCell(cell).GetBounds()[0:4:2])
        series.append(
            {
                "time": time,
                "bounds": grid.GetBounds(),
                "corners": corners,
                "fields": {
                    data.GetArrayName(k): vtk_to_numpy(data.GetArray(k)).tolist()
                    for k in range(data.GetNumberOfArrays())
                },
            }
        )
    return series


path, *names = sys.argv[1:]
print(json.dumps({name: read(name, path) for name in names}))
