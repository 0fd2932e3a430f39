"""Reading history.csv and convergence.csv."""

import os

import numpy as np
from numpy.typing import NDArray

from .errors import InputError
from .snapshot import Array


def read_table(path: str | os.PathLike[str]) -> dict[str, Array]:
    """The columns by name. An empty entry is NaN."""
    try:
        rows: NDArray[np.void] = np.atleast_1d(np.genfromtxt(path, delimiter=",", names=True))
    except (OSError, ValueError, IndexError) as error:
        raise InputError(f"cannot read {path}: {error}") from error
    return {name: rows[name] for name in rows.dtype.names or ()}
