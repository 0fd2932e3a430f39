# script-version: 2.0
"""A Catalyst script that saves what each rank is handed."""

import numpy as np
from paraview import catalyst, simple
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkParallelCore import vtkMultiProcessController

options = catalyst.Options()
options.GlobalTrigger.Frequency = 4
source = simple.TrivialProducer(registrationName="grid")


def catalyst_execute(info):
    source.UpdatePipeline(info.time)
    grid = source.GetClientSideObject().GetOutputDataObject(0)
    data = grid.GetCellData()
    arrays = {
        data.GetArrayName(k): vtk_to_numpy(data.GetArray(k))
        for k in range(data.GetNumberOfArrays())
    }
    numbers = grid.GetFieldData()
    for name in ("peak", "spin"):
        if numbers.GetArray(name) is not None:
            arrays[f"measure_{name}"] = numbers.GetArray(name).GetTuple1(0)
    rank = vtkMultiProcessController.GetGlobalController().GetLocalProcessId()
    np.savez(
        f"seen_{info.timestep}_{rank}",
        time=info.time,
        extent=grid.GetExtent(),
        x=vtk_to_numpy(grid.GetXCoordinates()),
        y=vtk_to_numpy(grid.GetYCoordinates()),
        **arrays,
    )
