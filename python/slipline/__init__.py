"""Slipline's output as NumPy arrays."""

from .errors import InputError
from .snapshot import Snapshot, load, snapshots

__all__ = ["InputError", "Snapshot", "load", "snapshots"]
