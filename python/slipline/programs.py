"""Calls to the solver."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from .errors import InputError
from .snapshot import Array, Snapshot, _read_only, load

LAUNCHERS = ("OMPI_COMM_", "OMPI_MCA_ess", "OMPI_MCA_orte_", "OMPI_MCA_pmix", "PMI", "SLURM_")
"""The starts of the variables by which a process finds its place in an MPI job."""


def solver() -> str:
    """SLIPLINE_PROGRAM, else the slipline beside the running tool, on PATH, or of this package."""
    beside = shutil.which("slipline", path=Path(sys.argv[0]).resolve().parent)
    package = Path(__file__).parent
    prefix = package.parents[3] if package.match("share/slipline/python/slipline") else package
    own = shutil.which("slipline", path=prefix / "bin")
    program = os.environ.get("SLIPLINE_PROGRAM") or beside or shutil.which("slipline") or own
    if program is None:
        raise InputError("cannot find the slipline program")
    return program


def call(command: Sequence[str | Path], environment: Mapping[str, str] | None = None) -> str:
    """What a command prints. If it fails, Slipline's own message is passed on."""
    if shutil.which(command[0]) is None:
        raise InputError(f"cannot find the program {command[0]}")
    process = subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, errors="replace", env=environment
    )
    if process.returncode != 0:
        lines = process.stderr.replace("\0", "").splitlines()  # Open MPI 5 ends its own in a NUL
        own = [line for line in lines if line.startswith("slipline: error: ")]
        raise InputError(
            own[0].removeprefix("slipline: error: ")
            if own
            else f"{command[0]} failed: {' '.join(process.stderr.split())}"
        )
    return process.stdout


def call_alone(*words: str | Path) -> str:
    """The solver on one rank, which must not join the MPI job that this process may be in."""
    environment = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(LAUNCHERS) or name.startswith("PMIX_MCA_")
    }
    return call([solver(), *words], environment)


@contextmanager
def evaluated(run: Snapshot, expression: str) -> Iterator[tuple[Snapshot, str]]:
    """A snapshot that holds the values of an expression, and the name of that field."""
    if expression in run.names:
        yield run, expression
        return
    with TemporaryDirectory() as folder:
        file = Path(folder, "value.h5")
        text = f"({expression})" if expression.startswith("-") else expression
        with run._file():  # it is still the file that was opened
            try:
                call_alone("evaluate", run._source.path, text, "-o", file)
            except InputError as error:
                if not expression.isidentifier():
                    raise
                raise InputError(
                    f"{run.path} has no field '{expression}' (it has: {', '.join(run.names)}), "
                    f"and cannot work it out: {error}"
                ) from error
        yield load(file), "value"


def evaluated_along(run: Snapshot, surface: str, expression: str) -> Array:
    """An expression of the arrays that a snapshot has along a surface."""
    with TemporaryDirectory() as folder, run._file():
        path = Path(folder, "value.h5")
        text = f"({expression})"
        call_alone("evaluate", run._source.path, text, "--surface", surface, "-o", path)
        with _read_only(path) as file:
            return np.asarray(file["surfaces"][surface]["value"])


@contextmanager
def exact_solution(run: Snapshot) -> Iterator[Snapshot]:
    """That of a snapshot's case, at its time; in 1D on a fine grid."""
    with TemporaryDirectory() as folder:
        case, file = Path(folder, "case.toml"), Path(folder, "exact.h5")
        case.write_text(run.case_text)
        finer = (
            f"grid.x={{range=[{run.x[0]:.17g}, {run.x[-1]:.17g}], cells={max(4000, len(run.x))}}}"
        )
        sets = ["--set", finer] if run.is_1d else []
        for name, value in run.parameters.items():
            sets += ["--set", f"parameters.{name}={value!r}"]
        call_alone("exact", case, "--time", repr(run.time), "-o", file, *sets)
        yield load(file)
