"""Slipline from Python: run cases, steer them, and read their output.

Importing this starts no MPI. The first `Simulation` or `run` does.
"""

from .dataset import open_dataset
from .errors import Error, InputError
from .simulation import Simulation, run
from .snapshot import Snapshot, load, snapshots
from .table import read_table

__all__ = [
    "Error",
    "InputError",
    "Simulation",
    "Snapshot",
    "load",
    "open_dataset",
    "read_table",
    "run",
    "snapshots",
]
