"""Slipline's output as NumPy arrays."""

from .errors import InputError
from .snapshot import Snapshot, load, snapshots
from .table import read_table

__all__ = ["InputError", "Snapshot", "load", "read_table", "snapshots"]
