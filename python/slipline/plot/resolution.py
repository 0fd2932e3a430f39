"""Data at the resolution of a picture, so that its memory does not grow with the grid."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..snapshot import Array, Snapshot
from .view import Part, has_bodies, read_fluid

CELLS_AT_ONCE = 1_000_000
POINTS_ON_A_CURVE = 16_000


@dataclass(frozen=True)
class Raster:
    """A field with the cells that share a pixel merged into their mean. It is NaN in a body."""

    x: Array
    """The faces of the merged cells."""
    y: Array
    values: Array
    extremes: Array
    """The least and the greatest value before merging."""
    least_positive: float


def pixel_edges(faces: Array, pixels: int) -> NDArray[np.intp]:
    """The indices of the faces that are kept. A cell that is wider than a pixel keeps both."""
    if len(faces) <= pixels + 1:
        return np.arange(len(faces))
    above = np.searchsorted(faces, np.linspace(faces[0], faces[-1], pixels + 1)[1:-1])
    wide = np.flatnonzero(np.diff(faces) > (faces[-1] - faces[0]) / pixels)
    kept: NDArray[np.intp] = np.unique(np.concatenate([[0, len(faces) - 1], above, wide]))
    return kept


def read_raster(run: Snapshot, name: str, part: Part, pixels: tuple[int, int]) -> Raster:
    """Reads a band of rows at a time."""
    columns, rows = pixel_edges(part.x, pixels[0]), pixel_edges(part.y, pixels[1])
    sums = np.zeros((len(rows) - 1, len(columns) - 1))
    counts = np.zeros_like(sums)
    low, high, positive = np.inf, -np.inf, np.inf
    band = max(1, CELLS_AT_ONCE // len(part.x))
    for first in range(0, rows[-1], band):
        last = min(first + band, rows[-1])
        lines = slice(part.rows.start + first, part.rows.start + last)
        cells = read_fluid(run, name, lines, part.columns)
        known = np.isfinite(cells)
        low = min(low, cells.min(where=known, initial=np.inf))
        high = max(high, cells.max(where=known, initial=-np.inf))
        cells[~known] = 0
        positive = min(positive, cells.min(where=cells > 0, initial=np.inf))
        pixel_rows = np.searchsorted(rows, np.arange(first, last), "right") - 1
        np.add.at(sums, pixel_rows, np.add.reduceat(cells, columns[:-1], axis=1))
        np.add.at(counts, pixel_rows, np.add.reduceat(known, columns[:-1], axis=1, dtype=float))
    if low > high:
        raise InputError(
            "--zoom holds nothing but the inside of a body"
            if has_bodies(run)
            else f"'{name}' has no finite value to draw"
        )
    sums /= np.where(counts > 0, counts, np.nan)
    return Raster(part.x[columns], part.y[rows], sums, np.array([low, high]), positive)


def outline(position: Array, values: Array) -> tuple[Array, Array]:
    """A curve that looks the same, with only the ends and extremes of each sliver of its width."""
    if len(values) <= POINTS_ON_A_CURVE:
        return position, values
    edges = np.searchsorted(
        position, np.linspace(position[0], position[-1], POINTS_ON_A_CURVE // 4)
    )
    edges = np.unique(np.append(edges, len(values)))
    kept = np.unique(
        [
            (first, first + values[first:end].argmin(), first + values[first:end].argmax(), end - 1)
            for first, end in zip(edges[:-1], edges[1:])
        ]
    )
    return position[kept], values[kept]
