# script-version: 2.0
"""The one script that Slipline gives to ParaView's implementation of Catalyst 2.

ParaView turns a Conduit mesh into a partitioned data set whose pieces all start at index 0. The
bridge puts this rank's piece back at its place in the grid, and runs the user's scripts on it. They
then see just what they see in a Slipline that is linked to ParaView.

Its arguments are the folder of the shipped scripts, then the user's scripts. The parameters of each
call are a method of `Scripts` with its integer arguments.
"""

import math
import os
import sys
from typing import Any

from paraview import catalyst, servermanager
from paraview.modules.vtkPVCatalyst import vtkCPDataDescription
from paraview.modules.vtkPVInSitu import vtkInSituInitializationHelper
from paraview.modules.vtkPVPythonCatalyst import vtkCPPythonPipeline, vtkCPPythonScriptV2Helper
from vtkmodules.vtkCommonDataModel import vtkRectilinearGrid
from vtkmodules.vtkParallelCore import vtkMultiProcessController

HELPERS, *PATHS = catalyst.get_args()
sys.path.append(HELPERS)
sys.dont_write_bytecode = True
from slipline_catalyst import guard  # noqa: E402

CHANNEL = "grid"
GHOSTS = "vtkGhostType"
options = catalyst.Options()


class Scripts:
    """Each method returns the reply: the reason for failing, or nothing."""

    def __init__(self) -> None:
        self.description = vtkCPDataDescription()
        self.description.AddInput(CHANNEL)
        self.input = self.description.GetInputDescriptionByName(CHANNEL)
        self.helpers: list[Any] = []
        self.extent: tuple[int, ...] = ()

    def start(self, ranks: int, *extents: int) -> str:
        self.input.SetWholeExtent(*extents[:4], 0, 0)
        self.extent = (*extents[4:], 0, 0)
        seen = vtkMultiProcessController.GetGlobalController().GetNumberOfProcesses()
        if seen != ranks:
            return f"ParaView sees {seen} of the {ranks} ranks; it must be built with the same MPI"
        return guard.install()

    def take(self) -> str:
        """A copy, since the mesh lives only as long as this call."""
        producer = vtkInSituInitializationHelper.GetProducer(CHANNEL)
        if self.input.GetGrid() is None:  # hide it from the scripts, and from Catalyst Live
            servermanager.ParaViewPipelineController().SMController.UnRegisterProxy(producer)
        source = producer.GetClientSideObject()
        source.Update()
        grid = vtkRectilinearGrid()
        grid.DeepCopy(source.GetOutputDataObject(0).GetPartition(0))
        grid.SetExtent(self.extent)
        if (marks := grid.GetCellData().GetArray(GHOSTS)) is not None:  # perhaps of another class
            grid.GetCellData().RemoveArray(GHOSTS)
            grid.AllocateCellGhostArray().CopyComponent(0, marks, 0)
        self.input.SetGrid(grid)
        return ""

    def load(self, script: int) -> str:
        if vtkCPPythonPipeline.DetectScriptVersion(PATHS[script]) == 1:
            return "it is a version-1 script; write it again with ParaView's Save Catalyst State"
        # ParaView warns if a script first runs at the very time at which it was loaded.
        now = self.description
        now.SetTimeData(math.nextafter(now.GetTime(), -1), now.GetTimeStep())
        helper = vtkCPPythonScriptV2Helper()
        self.helpers.append(helper)
        return outcome(
            helper.PrepareFromScript(PATHS[script])
            and helper.Import(now)
            and helper.CatalystInitialize(now)
        )

    def ask(self, script: int) -> str:
        self.description.ResetInputDescriptions()
        answered = self.helpers[script].RequestDataDescription(self.description)
        return "idle" if answered and not self.description.GetIfAnyGridNecessary() else ""

    def execute(self, script: int) -> str:
        return outcome(self.helpers[script].CatalystExecute(self.description))

    def finalize(self, script: int) -> str:
        return outcome(self.helpers[script].CatalystFinalize())


def outcome(succeeded: bool) -> str:
    return guard.take_error() or ("" if succeeded else "ParaView gave no reason")


scripts = Scripts()


def catalyst_execute(info: Any) -> None:
    verb, *arguments = catalyst.get_execute_params()
    scripts.description.SetTimeData(info.time, info.timestep)
    try:
        reply = getattr(scripts, verb)(*map(int, arguments))
    except Exception as error:  # ParaView would never call the bridge again
        reply = f"{type(error).__name__}: {error}"
    os.putenv("SLIPLINE_CATALYST_REPLY", reply)


def catalyst_finalize() -> None:
    """They must go while ParaView is still up."""
    scripts.helpers.clear()
