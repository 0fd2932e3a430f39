"""Reading history.csv and convergence.csv."""

import os
from collections.abc import Collection, Iterator
from itertools import islice
from pathlib import Path
from typing import TextIO

import numpy as np

from .errors import InputError
from .snapshot import Array

ROWS_AT_ONCE = 20_000


def _names(stream: TextIO) -> list[str]:
    header = stream.readline().strip().removeprefix("#")
    if not header:
        raise ValueError("it is empty")
    return [name.strip() for name in header.split(",")]


def column_names(path: str | os.PathLike[str]) -> list[str]:
    try:
        with open(path, encoding="utf-8-sig") as stream:
            return _names(stream)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {error}") from error


def _blocks(stream: TextIO, width: int, grows: bool) -> Iterator[Array]:
    while lines := list(islice(stream, ROWS_AT_ONCE)):
        if not lines[-1].endswith("\n") and (grows or lines[-1].count(",") + 1 < width):
            lines.pop()  # it is being written, or a kill tore it
        if not (lines := [line for line in lines if line.strip()]):
            continue
        try:
            block = np.loadtxt(lines, delimiter=",", ndmin=2)
        except ValueError:  # this is slower, and takes entries that are no numbers
            block = np.genfromtxt(lines, delimiter=",").reshape(len(lines), -1)
        if block.shape[1] != width:
            raise ValueError(f"a row has {block.shape[1]} entries, and the header {width}")
        yield block


def read_table(
    path: str | os.PathLike[str], columns: Collection[str] | None = None
) -> dict[str, Array]:
    """The columns by name: those in `columns`, or all. An empty entry is NaN.

    A last row that is not whole is left out, so a history can be read while it grows.
    """
    try:
        with open(path, encoding="utf-8-sig") as stream:
            names = _names(stream)
            parts: dict[str, list[Array]] = {
                name: [np.empty(0)] for name in names if columns is None or name in columns
            }
            for block in _blocks(stream, len(names), grows=Path(path).name == "history.csv"):
                for name, held in parts.items():
                    held.append(block[:, names.index(name)].copy())
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {' '.join(str(error).split())}") from error
    return {name: np.concatenate(parts.pop(name)) for name in list(parts)}
