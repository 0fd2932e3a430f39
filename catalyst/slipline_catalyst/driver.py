"""Runs the user's scripts inside ParaView, on the commands of src/io/insitu/paraview_scripts.cpp.

A command is a method of Driver, with its arguments in JSON. The reply goes into the environment.
"""

import json
import math
import os
from typing import Any

from paraview import servermanager
from paraview.modules.vtkPVCatalyst import vtkCPDataDescription
from paraview.modules.vtkPVPythonCatalyst import vtkCPPythonPipeline, vtkCPPythonScriptV2Helper
from vtkmodules.vtkParallelCore import vtkMultiProcessController

from . import channels, guard, run
from .ranks import over_all_ranks
from .temporal import TemporalFilter, is_temporal

Reply = dict[str, Any]


def pipeline_sources() -> dict[int, tuple[str, Any]]:
    """The name and the proxy of each source and filter of all scripts, by a number that grows."""
    found = servermanager.ProxyManager().GetProxiesInGroup("sources")
    return {int(number): (name, source) for (name, number), source in found.items()}


def just_before(time: float) -> float:
    """ParaView warns if a producer is given the same time twice."""
    return math.nextafter(time, -math.inf)


class Script:
    """ParaView's runner of one script, and what that script has put into the pipeline."""

    def __init__(self) -> None:
        self.helper = vtkCPPythonScriptV2Helper()
        self.is_due = False
        self.producers: list[tuple[Any, Any]] = []
        self.temporal: list[TemporalFilter] = []

    def adopt(self, name: str, source: Any, description: Any) -> list[str]:
        """Returns what the user should know."""
        if source.GetXMLName() == "PVTrivialProducer2":  # by its data, since it may be renamed
            data = source.GetClientSideObject().GetOutputDataObject(0)
            inputs = map(description.GetInputDescriptionByName, channels.NAMES)
            self.producers += [(each, source) for each in inputs if each.GetGrid() is data]
        if not is_temporal(source):
            return []
        self.temporal.append(TemporalFilter(source))
        step = description.GetTimeStep()
        notices = [f"the filter {name} sees only the steps after {step}"] if step > 0 else []
        if not self.temporal[-1].is_incremental:
            notices.append(
                f"the filter {name} of this ParaView needs all its input at once, so that is kept "
                "in a temporary file, which grows at each call"
            )
        return notices

    def sample(self, description: Any) -> None:
        """Before the script runs, so that a temporal filter counts each time just once."""
        for channel, producer in self.producers:
            time = just_before(description.GetTime())
            producer.GetClientSideObject().SetOutput(channel.GetGrid(), time)
            producer.SMProxy.MarkModified(None)
        for each in self.temporal:
            each.sample(description.GetTime())


class Driver:
    def __init__(self) -> None:
        self.ranks = vtkMultiProcessController.GetGlobalController()
        self.description = vtkCPDataDescription()
        for name in channels.NAMES:
            self.description.AddInput(name)
        self.paths: list[str] = []
        self.scripts: list[Script] = []
        self.newest_source = 0
        self.outline: bytes | None = None

    def start(self, paths: list[str], fields: list[str]) -> Reply:
        guard.install()
        self.paths, run.fields[:] = paths, fields
        return {"ranks": self.ranks.GetNumberOfProcesses()}

    def take(
        self,
        piece: Any,
        surfaces: Any,
        names: list[str],
        numbers: channels.Lent,
        parameters: dict[str, float],
    ) -> Reply:
        """New data sets each time, since ParaView may still hold the last ones."""
        channel = self.description.GetInputDescriptionByName
        run.measures.update(zip(names, channels.borrowed(numbers).tolist()))
        for values in (run.parameters, run._known_parameters):
            values.clear()
            values.update(parameters)
        channel(channels.GRID).SetWholeExtent(*piece["whole_extent"], 0, 0)
        channel(channels.GRID).SetGrid(channels.grid_of(piece, run.measures))
        walls = channels.Surfaces(surfaces, self.ranks.GetLocalProcessId() == 0)
        run.surfaces.clear()  # a body may have left
        run.surfaces.update(walls.by_name())
        channel(channels.SURFACES).SetGrid(walls.lines())
        if walls.ends.tobytes() != self.outline:
            self.outline = walls.ends.tobytes()
            channel(channels.BODIES).SetGrid(walls.bodies(piece["domain"]))
        return {}

    def load(self, script: int, step: int, time: float) -> Reply:
        path = self.paths[script]
        if vtkCPPythonPipeline.DetectScriptVersion(path) == 1:
            advice = "write it again with ParaView's Save Catalyst State"
            return {"failure": f"it is a version-1 script; {advice}"}
        now = self.description
        now.SetTimeData(just_before(just_before(time)), step)
        self.scripts.append(Script())
        helper = self.scripts[script].helper
        loaded = (
            helper.PrepareFromScript(path) and helper.Import(now) and helper.CatalystInitialize(now)
        )
        return self._outcome(script, loaded)

    def ask(self, script: int, step: int, time: float) -> Reply:
        now, own = self.description, self.scripts[script]
        now.SetTimeData(time, step)
        now.ResetInputDescriptions()
        own.is_due = not own.helper.RequestDataDescription(now) or now.GetIfAnyGridNecessary()
        return {"is_idle": not own.is_due and not own.temporal}

    def execute(self, script: int, step: int, time: float) -> Reply:
        now, own = self.description, self.scripts[script]
        now.SetTimeData(time, step)
        if own.temporal:
            own.sample(now)
            if not over_all_ranks(0, own.is_due)[1]:
                return {}
        return self._outcome(script, own.helper.CatalystExecute(now))

    def finalize(self, script: int) -> Reply:
        return outcome(self.scripts[script].helper.CatalystFinalize())

    def _outcome(self, script: int, succeeded: bool) -> Reply:
        """Also gives the script the sources that have appeared during its call."""
        notices = []
        for number, (name, source) in sorted(pipeline_sources().items()):
            if number > self.newest_source:
                self.newest_source = number
                notices += self.scripts[script].adopt(name, source, self.description)
        return {**outcome(succeeded), "notices": notices}


def changed_parameters() -> dict[str, float]:
    known = run._known_parameters
    changes = {str(k): float(value) for k, value in run.parameters.items() if value != known.get(k)}
    for name, value in changes.items():
        if not math.isfinite(value):
            raise ValueError(f"parameters.{name}: {value} is not finite")
    known.update(changes)
    return changes


def outcome(succeeded: bool) -> Reply:
    failure = guard.take_error() or ("" if succeeded else "ParaView gave no reason")
    reply: Reply = {"failure": failure, "changes": changed_parameters()}
    if run._reasons_to_stop:
        reply["stop"] = run._reasons_to_stop[0]
        run._reasons_to_stop.clear()
    return reply


_drivers = [Driver()]


def serve(method: str, arguments: str) -> None:
    try:
        reply = getattr(_drivers[0], method)(**json.loads(arguments))
    except Exception as error:
        reply = {"failure": f"{type(error).__name__}: {error}"}
    # A lone surrogate, as from a file name that is not UTF-8, would be no valid JSON.
    text = json.dumps(reply, ensure_ascii=False).encode(errors="replace")
    os.putenv(b"SLIPLINE_CATALYST_REPLY", text)


def close() -> None:
    """What refers to ParaView must go while that is still up."""
    _drivers.clear()
