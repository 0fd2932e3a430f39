"""The one MPI and PETSc of a process: when they start, who may call them, and how they end."""

from __future__ import annotations

import atexit
import importlib
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING, Any, TypeVar

from .errors import Error

if TYPE_CHECKING:
    from . import _core

Result = TypeVar("Result")


class Runtime:
    """The library is not thread-safe, so calls take turns. It owns every simulation, since the
    garbage collector may drop one in the middle of a call, or after MPI has ended."""

    def __init__(self) -> None:
        try:
            self.core = importlib.import_module("._core", __package__)
        except ImportError as error:
            raise Error(
                f"this copy of Slipline can read output but not run cases ({error}); it needs a "
                "build with pybind11, for this version of Python"
            ) from error
        self.simulations: dict[int, _core.Simulation] = {}
        self._libraries = self.core.Libraries()
        self._dropped: list[int] = []
        self._lock = threading.RLock()
        self._is_busy = False
        atexit.register(self._end)

    @contextmanager
    def turn(self) -> Iterator[None]:
        with self._lock:
            if self._is_busy:
                raise Error("Slipline cannot be called from a signal handler while it runs")
            try:
                self._is_busy = True
                yield
            finally:
                while self._dropped:
                    simulation = self.simulations.pop(self._dropped.pop(), None)
                    if simulation is not None:
                        simulation.close()
                self._is_busy = False

    def drop(self, key: int) -> None:
        """Frees a simulation, now or at the end of the call in progress."""
        self._dropped.append(key)
        if not self._is_busy:
            with self.turn():
                pass

    def ranks(self, comm: Any) -> _core.Ranks:
        """Of an mpi4py communicator, or of all processes for None."""
        handle = None
        if comm is not None:
            mpi = sys.modules.get("mpi4py.MPI")
            if mpi is None or not isinstance(comm, mpi.Comm):
                raise Error(f"comm must be an mpi4py communicator, not {type(comm).__name__}")
            if comm == mpi.COMM_NULL or comm.Is_inter():
                raise Error("comm must hold this rank, and be no intercommunicator")
            theirs, ours = (
                text.rstrip("\0").strip().partition("\n")[0]
                for text in (mpi.Get_library_version(), self.core.mpi_library())
            )
            if theirs != ours:
                raise Error(f"mpi4py uses {theirs}, and Slipline was built with {ours}")
            handle = comm.py2f()
        ranks: _core.Ranks = self.core.Ranks(handle)
        return ranks

    def _end(self) -> None:
        """A rank that an exception has ended would wait here for ever, as would the others."""
        failure = getattr(sys, "last_value", None)
        if failure is not None and not hasattr(sys, "ps1") and self.core.has_other_ranks():
            sys.stdout.flush()
            sys.stderr.flush()
            self.core.abort(failure.status if isinstance(failure, Error) else 1)
        if not self._is_busy:
            for key in list(self.simulations):
                self.drop(key)
            self.core.await_farewells()
            del self._libraries


_starting = threading.Lock()
_started = cache(Runtime)


def runtime() -> Runtime:
    with _starting:
        return _started()


def agreed(ranks: _core.Ranks, prepare: Callable[[], Result]) -> Result:
    """What `prepare` returns. If it fails on any rank, all raise that as an Error."""
    try:
        result = prepare()
    except Exception as error:
        ranks.agree(ascii(error) if not str(error).isprintable() else str(error) or repr(error))
        raise
    ranks.agree("")
    return result
