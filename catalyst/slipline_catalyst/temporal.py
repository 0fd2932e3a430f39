"""Lets filters that look at several times work in situ, where only the present is at hand.

Each such filter is cut off from its input, and reads a Recorder in its place, which takes a sample
of that input at every call. In ParaView 5.13 and later, temporal statistics and the particle
tracers take their samples one by one. For any other filter the Recorder keeps them all, in a file.
"""

import re
import tempfile
from functools import partial
from typing import IO, Any

import numpy as np
from paraview.modules.vtkPVVTKExtensionsCore import vtkPVPostFilter
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.util.vtkAlgorithm import VTKPythonAlgorithmBase
from vtkmodules.vtkCommonCore import VTK_CHAR, vtkCharArray
from vtkmodules.vtkCommonDataModel import vtkDataObject
from vtkmodules.vtkCommonExecutionModel import vtkAlgorithm
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline
from vtkmodules.vtkParallelCore import vtkCommunicator

TEMPORAL = re.compile(
    "Temporal(Statistics|Interpolator|ArrayOperator|Smoothing|Multiplexing)|.*OverTime"
    "|Particle(Tracer|Path)|StreakLine|CriticalTime|GroupTimeSteps"
)
GHOSTS = "vtkGhostType"


def is_temporal(source: Any) -> bool:
    return bool(TEMPORAL.match(source.GetXMLName()))


class Recorder(VTKPythonAlgorithmBase):  # type: ignore[misc]
    """A source that gives the samples that it has taken."""

    def __init__(self, like: Any, keeps_all: bool) -> None:
        super().__init__(nInputPorts=0, outputType=like.GetClassName())
        self.keeps_all = keeps_all
        self.latest = like.NewInstance()
        self.whole_extent: tuple[int, ...] | None = None
        self.times: list[float] = []
        self.file: IO[bytes] | None = None
        self.starts = [0]

    def take(self, data: Any, whole_extent: tuple[int, ...] | None, time: float) -> None:
        if self.keeps_all and self.times:
            self._save(self.latest)
        self.latest = data.NewInstance()
        self.latest.DeepCopy(data)
        self.whole_extent = whole_extent
        self.times = [*self.times, time] if self.keeps_all else [time]
        self.Modified()

    def _save(self, data: Any) -> None:
        self.file = self.file or tempfile.TemporaryFile(dir=".")
        packed = vtkCharArray()
        vtkCommunicator.MarshalDataObject(data, packed)
        self.file.seek(self.starts[-1])
        self.starts.append(self.starts[-1] + self.file.write(vtk_to_numpy(packed).tobytes()))

    def _sample(self, index: int) -> Any:
        if self.file is None or index == len(self.times) - 1:
            return self.latest
        self.file.seek(self.starts[index])
        packed = np.frombuffer(self.file.read(self.starts[index + 1] - self.starts[index]), np.int8)
        data = self.latest.NewInstance()
        vtkCommunicator.UnMarshalDataObject(numpy_to_vtk(packed, True, VTK_CHAR), data)
        return data

    def RequestInformation(self, request: Any, inputs: Any, outputs: Any) -> int:
        info = outputs.GetInformationObject(0)
        info.Set(vtkAlgorithm.CAN_HANDLE_PIECE_REQUEST(), 1)
        if self.whole_extent:
            info.Set(Pipeline.WHOLE_EXTENT(), self.whole_extent, 6)
        if self.times:
            info.Set(Pipeline.TIME_STEPS(), self.times, len(self.times))
            info.Set(Pipeline.TIME_RANGE(), (self.times[0], self.times[-1]), 2)
        return 1

    def RequestData(self, request: Any, inputs: Any, outputs: Any) -> int:
        if not self.times:
            return 1
        info = outputs.GetInformationObject(0)
        wanted = Pipeline.UPDATE_TIME_STEP()
        time = info.Get(wanted) if info.Has(wanted) else self.times[-1]
        index = int(np.argmin(abs(np.array(self.times) - time)))
        output = vtkDataObject.GetData(info)
        output.ShallowCopy(self._sample(index))
        output.GetInformation().Set(vtkDataObject.DATA_TIME_STEP(), self.times[index])
        return 1


def _mark_ghosts(recorder: Recorder, statistics: Any, event: str) -> None:
    """The statistics rename every array. Without the marks, two ranks would count one cell."""
    if recorder.latest.IsA("vtkDataSet"):
        if (marks := recorder.latest.GetCellData().GetArray(GHOSTS)) is not None:
            statistics.GetOutputDataObject(0).GetCellData().AddArray(marks)


class TemporalFilter:
    def __init__(self, source: Any) -> None:
        self.source = source
        self.algorithm = source.GetClientSideObject()
        self.is_incremental = hasattr(self.algorithm, "TimeStepsArrayName")
        source.UpdatePipelineInformation()
        self.port = self.algorithm.GetInputConnection(0, 0)
        self.upstream = self.port.GetProducer()
        self.upstream.UpdateDataObject()
        self.recorder = Recorder(self._input(), keeps_all=not self.is_incremental)
        if self.is_incremental:
            self.recorder.SetNoPriorTemporalAccessInformationKey()
        # As after any source of ParaView's: it turns cell data into point data on demand.
        self.converter = vtkPVPostFilter()
        self.converter.SetInputConnection(self.recorder.GetOutputPort())
        self.algorithm.SetInputConnection(0, self.converter.GetOutputPort())
        if self.algorithm.IsA("vtkTemporalStatistics"):
            self.algorithm.AddObserver("EndEvent", partial(_mark_ghosts, self.recorder))

    def _input(self) -> Any:
        return self.upstream.GetOutputDataObject(self.port.GetIndex())

    def sample(self, time: float) -> None:
        self.source.SMProxy.GetProperty("Input").GetProxy(0).UpdatePipeline(time)
        info = self.upstream.GetOutputInformation(self.port.GetIndex())
        self.recorder.take(self._input(), info.Get(Pipeline.WHOLE_EXTENT()), time)
        self.source.SMProxy.MarkModified(None)
        if self.is_incremental:
            self.source.UpdatePipeline(time)
