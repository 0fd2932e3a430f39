"""Calls to the solver."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from .errors import InputError
from .snapshot import Snapshot, load


def solver() -> str:
    """SLIPLINE_PROGRAM, else the slipline beside the running tool, else the one on PATH."""
    beside = shutil.which("slipline", path=Path(sys.argv[0]).resolve().parent)
    program = os.environ.get("SLIPLINE_PROGRAM") or beside or shutil.which("slipline")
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


@contextmanager
def exact_solution(run: Snapshot) -> Iterator[Snapshot]:
    """That of a snapshot's case, at its time; in 1D on a fine grid."""
    with TemporaryDirectory() as folder:
        case, file = Path(folder, "case.toml"), Path(folder, "exact.h5")
        case.write_text(run.case_text)
        finer = (
            f"grid.x={{range=[{run.x[0]:.17g}, {run.x[-1]:.17g}], cells={max(4000, len(run.x))}}}"
        )
        call(
            [
                solver(),
                "exact",
                case,
                "--time",
                repr(run.time),
                "-o",
                file,
                *(["--set", finer] if run.is_1d else []),
            ]
        )
        yield load(file)
