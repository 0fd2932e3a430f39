"""Running cases. Under MPI every call is collective: all ranks must make it, in the same order."""

from __future__ import annotations

import copy
import itertools
import json
import os
import tempfile
import tomllib
import weakref
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .errors import Error
from .parameters import Parameters
from .runtime import agreed, runtime
from .signals import scheduler_signals
from .snapshot import Array, Cells, load
from .toml_text import assignments

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from . import _core

CaseSource = str | os.PathLike[str] | Mapping[str, Any]


def _read_case(
    ranks: _core.Ranks, case: CaseSource, overrides: Mapping[str, Any] | None
) -> _core.Case:
    def as_text() -> tuple[str | bytes, list[str]]:
        changes = assignments({} if overrides is None else overrides)
        if isinstance(case, Mapping):
            return "\n".join(assignments(case)), changes
        if not isinstance(case, (str, os.PathLike)):
            raise TypeError(f"a case is a name, a path or a dict, not {type(case).__name__}")
        return os.fsencode(case), changes

    source, changes = agreed(ranks, as_text)
    own = ascii((source, changes))
    differs = ranks.from_root(own) != own
    ranks.agree(
        f"rank {ranks.rank} has another case than rank 0; to run several, give each its own comm"
        if differs
        else ""
    )
    reader = runtime().core.Case
    setup: _core.Case = (reader.parse if isinstance(source, str) else reader.load)(
        ranks, source, changes
    )
    return setup


def _output_folder(
    ranks: _core.Ranks,
    setup: _core.Case,
    out: str | os.PathLike[str] | None,
    resume: bool,
    overwrite: bool,
) -> bytes:
    if resume and overwrite:
        raise Error("resume and overwrite exclude each other")
    if tomllib.loads(setup.resolved).get("catalyst", {}).get("scripts"):
        raise Error(
            "catalyst.scripts: ParaView starts a Python of its own, so run this case with the "
            "slipline program"
        )
    own = agreed(ranks, lambda: os.fsdecode(out or Path("out", os.fsdecode(setup.name))))
    folder = json.loads(ranks.from_root(json.dumps(own)))
    ranks.agree("" if folder == own else f"rank {ranks.rank} has another output folder than rank 0")
    return os.fsencode(folder)


def _plot_of(file: Path, field: str | None, options: dict[str, Any]) -> Figure:
    return load(file).plot(field, **options)


class Simulation(Cells):
    """A case on its way through time, in memory.

    `case` is the name of a shipped case, the path of a case file, or a dict with a case file's
    tables. `overrides` maps keys such as "grid.x.cells" to values, as `--set` does. `comm` is an
    mpi4py communicator; without one, all processes of the job share the simulation.

    With `out`, it fills that folder as `slipline.run` does, and takes `resume` and `overwrite`.
    """

    x: Array
    """The faces of this rank's cells, one more than there are cells."""
    y: Array
    block: tuple[slice, slice]
    """Where this rank's cells lie in the whole grid: `sim.gather(name)[sim.block]`."""
    shape: tuple[int, int]
    """The cells of the whole grid, as (ny, nx)."""
    names: tuple[str, ...]
    """The fields that can be read."""
    case: dict[str, Any]
    """The case, with its defaults filled in. An edit to it makes the next step an error."""
    rank: int
    """This process's rank in the communicator."""

    _keys = itertools.count()

    def __init__(
        self,
        case: CaseSource,
        overrides: Mapping[str, Any] | None = None,
        *,
        comm: Any = None,
        out: str | os.PathLike[str] | None = None,
        resume: bool = False,
        overwrite: bool = False,
    ) -> None:
        if out is None and (resume or overwrite):
            raise Error("resume and overwrite need an output folder, `out`")
        self._writes = out is not None
        self._runtime = runtime()
        self._key = next(self._keys)
        with self._runtime.turn():
            ranks = self._runtime.ranks(comm)
            setup = _read_case(ranks, case, overrides)
            folder = _output_folder(ranks, setup, out, resume, overwrite) if self._writes else b""
            core = self._runtime.core.Simulation(ranks, setup, folder, resume, overwrite)
            self._runtime.simulations[self._key] = core
            self._close = weakref.finalize(self, self._runtime.drop, self._key)
            self._close.atexit = False
            columns, rows = (slice(*core.block(axis)) for axis in (0, 1))
            x, y = (np.frombuffer(core.faces(axis)) for axis in (0, 1))
            self.names = tuple(core.fields())
            self.rank = ranks.rank
        self.x = x[columns.start : columns.stop + 1]
        self.y = y[rows.start : rows.stop + 1]
        self.block = (rows, columns)
        self.shape = (len(y) - 1, len(x) - 1)
        self.case = tomllib.loads(setup.resolved)
        self._case_as_run = copy.deepcopy(self.case)
        self._case_notices = setup.notices
        self._notices_printed = 0
        with self._stepping("starts"):
            pass

    @contextmanager
    def _turn(self, action: str = "") -> Iterator[_core.Simulation]:
        """`action` describes a collective call."""
        with self._runtime.turn():
            if self._key not in self._runtime.simulations:
                raise Error("this simulation has been closed")
            core = self._runtime.simulations[self._key]
            if action:
                core.match(action)
            yield core

    @contextmanager
    def _stepping(self, action: str) -> Iterator[_core.Simulation]:
        """As `_turn`, and prints the notices that the call has added."""
        with self._turn(action) as core:
            try:
                yield core
            finally:
                notices = self._case_notices + core.notices()
                core.ranks().notify(notices[self._notices_printed :])
                self._notices_printed = len(notices)

    def _action(self, verb: str) -> str:
        """Ranks whose `case` is edited fail here, and the others because they do something else."""
        if self.case == self._case_as_run:
            return verb
        with self._turn("has edited its case"):
            raise Error(
                "an edit to sim.case cannot change a running simulation; make a new one with "
                "Simulation(sim.case), or give the case [parameters] and set sim.parameters"
            )

    def run(self, until: float | None = None) -> None:
        """Steps to the time `until`, exactly, or else to `time.end`. It stops earlier at
        `time.max_steps` or `time.steady`. Ctrl-C stops it between two steps, and it can go on."""
        with self._stepping(self._action("runs")) as core:
            time = agreed(core.ranks(), lambda: None if until is None else float(until))
            with scheduler_signals(self._writes) as signals:
                core.run(time, (lambda: bool(signals)) if self._writes else None)

    def step(self) -> None:
        """Takes one step, or a pair with `nt`, unless the run is finished. A step that fails
        changes nothing, but the output of one that stands may fail too."""
        with self._stepping(self._action("steps")) as core:
            core.step()

    @property
    def time(self) -> float:
        with self._turn() as core:
            return core.time()

    @property
    def steps(self) -> int:
        """The number of steps so far."""
        with self._turn() as core:
            return core.steps()

    @property
    def finished(self) -> bool:
        """Whether `time.end` or `time.steady` has been reached."""
        with self._turn() as core:
            return core.finished()

    @property
    def notices(self) -> list[str]:
        """The warnings so far. Rank 0 also prints each on standard error."""
        with self._turn() as core:
            return self._case_notices + core.notices()

    @property
    def parameters(self) -> Parameters:
        """The case's `[parameters]`: `sim.parameters["lid"] = 2.0` holds from the next step."""

        def read() -> dict[str, float]:
            with self._turn() as core:
                return core.parameters()

        def write(name: str, value: float) -> None:
            with self._stepping(f"sets the parameter {name!a}") as core:
                core.set_parameter(str(name), agreed(core.ranks(), lambda: float(value)))

        return Parameters(read, write)

    def __getitem__(self, name: str) -> Array:
        """A copy of a field or an expression on this rank's cells, with shape (ny, nx)."""
        with self._turn(f"reads {name!a}") as core:
            return np.frombuffer(core.field(str(name))).reshape(len(self.y) - 1, len(self.x) - 1)

    def __setitem__(self, name: str, values: ArrayLike) -> None:
        """Sets a variable of `[initial]` to a number, or to an array for this rank's cells or for
        the whole grid. Each cell must be physical, and if one is not, nothing changes."""
        with self._turn(f"sets {name!a}") as core:
            block = agreed(core.ranks(), lambda: self._as_block(name, values))
            core.set_field(str(name), block.data)

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def _as_block(self, name: str, values: ArrayLike) -> Array:
        """NumPy's own broadcasting would take a profile along y for one along x."""
        try:
            array = np.asanyarray(values)
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from error
        if array.dtype.kind not in "biuf":
            raise TypeError(f"{name}: expected real numbers, not {array.dtype}")
        own = (len(self.y) - 1, len(self.x) - 1)
        shape = (1, *array.shape) if array.ndim == 1 and self.shape[0] == 1 else array.shape
        if shape not in ((), own, self.shape):
            raise ValueError(
                f"{name}: the array has the shape {array.shape}, and rank {self.rank} needs "
                f"(ny, nx) = {own}" + ("" if own == self.shape else f", or {self.shape} for all")
            )
        filled = np.where(getattr(array, "mask", False), np.nan, array).reshape(shape)
        part = filled[self.block] if shape == self.shape else np.broadcast_to(filled, own)
        return np.ascontiguousarray(part, dtype=np.float64)

    def gather(self, name: str) -> Array:
        """A copy of a field on the whole grid, on every rank."""
        with self._turn(f"gathers {name!a}") as core:
            return np.frombuffer(core.gather(str(name))).reshape(self.shape)

    def measure(self, name: str) -> float:
        """The present value of `[measure.NAME]`, or of a total or a force in the history."""
        with self._turn(f"measures {name!a}") as core:
            return core.measure(str(name))

    def surface(self, name: str) -> dict[str, Array]:
        """The arrays along a body, or along a side in `output.surfaces`, whole on every rank."""
        with self._turn(f"reads the surface {name!a}") as core:
            return {key: np.array(values) for key, values in core.surface(str(name)).items()}

    def save(self, file: str | os.PathLike[str]) -> None:
        """Writes a snapshot of the present state."""
        with self._turn("saves") as core:
            core.save(agreed(core.ranks(), lambda: os.fsencode(file)), [])

    def plot(self, field: str | None = None, **options: Any) -> Figure:
        """A figure of the present state on every rank, as `Snapshot.plot` draws it."""
        with self._turn(f"plots {field!a}") as core, tempfile.TemporaryDirectory() as folder:
            ranks = core.ranks()
            file = Path(ranks.from_root(folder), "snapshot.h5")
            core.save(os.fsencode(file), list(self.names))
            return agreed(ranks, partial(_plot_of, file, field, options))

    def close(self) -> None:
        """Frees its memory now. Leaving a `with` block does so too. If it has an output folder, it
        first writes a checkpoint and the summary there."""
        try:
            if self._writes and self._close.alive:
                with self._turn("closes") as core:
                    core.flush()
        finally:
            self._close()

    def __enter__(self) -> Simulation:
        return self

    def __exit__(self, *failure: object) -> None:
        if any(failure):  # perhaps on this rank alone
            self._close()
        self.close()


def run(
    case: CaseSource,
    overrides: Mapping[str, Any] | None = None,
    *,
    out: str | os.PathLike[str] | None = None,
    resume: bool = False,
    overwrite: bool = False,
    quiet: bool = False,
    comm: Any = None,
) -> dict[str, Any]:
    """Does what `slipline run` does, and returns the run's summary.json.

    `case`, `overrides` and `comm` are as for `Simulation`. `out` is the output folder, by default
    out/<case name>. Ctrl-C writes a checkpoint, and then raises KeyboardInterrupt. SIGTERM and
    SIGUSR1 write one too, and then end the script.
    """
    library = runtime()
    with library.turn(), scheduler_signals() as signals:
        ranks = library.ranks(comm)
        setup = _read_case(ranks, case, overrides)
        folder = _output_folder(ranks, setup, out, resume, overwrite)
        library.core.run(ranks, setup, folder, resume, overwrite, quiet, lambda: bool(signals))
        file = Path(os.fsdecode(folder), "summary.json")
        text = agreed(ranks, lambda: file.read_text("utf-8") if ranks.rank == 0 else "")
        summary: dict[str, Any] = json.loads(ranks.from_root(text))
        return summary
