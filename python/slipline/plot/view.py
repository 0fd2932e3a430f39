"""Which cells a picture needs, so that only those are read."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..snapshot import Array, Snapshot

Window = tuple[float, float, float, float]


@dataclass(frozen=True)
class Cut:
    """The line on which `axis` is at `position`."""

    axis: str
    position: float


@dataclass(frozen=True)
class Part:
    window: Window
    rows: slice
    columns: slice
    x: Array
    """The faces of those columns."""
    y: Array


def has_bodies(run: Snapshot) -> bool:
    return "solid" in run.names and "bodies" in run.case


def read_fluid(run: Snapshot, name: str, rows: slice, columns: slice) -> Array:
    """Part of a field, with NaN in the solid cells."""
    values = run.read(name, rows, columns)
    if name != "solid" and has_bodies(run):
        values[run.read("solid", rows, columns) == 1] = np.nan
    return values


def span(faces: Array, ends: Sequence[float]) -> tuple[slice, float, float]:
    """The cells that reach into `ends`, all if there are none; and the ends within the domain."""
    low, high = float(faces[0]), float(faces[-1])
    if ends:
        low, high = max(ends[0], low), min(ends[1], high)
    if not low < high:
        raise InputError(
            f"--zoom {ends[0]:g},{ends[1]:g} holds no part of the domain, which runs "
            f"from {faces[0]:g} to {faces[-1]:g}"
        )
    return (
        slice(int(np.searchsorted(faces, low, "right")) - 1, int(np.searchsorted(faces, high))),
        low,
        high,
    )


def visible(run: Snapshot, zoom: Sequence[float]) -> Part:
    columns, left, right = span(run.x, zoom[0:2])
    rows, bottom, top = span(run.y, zoom[2:4])
    return Part(
        (left, right, bottom, top),
        rows,
        columns,
        run.x[columns.start : columns.stop + 1],
        run.y[rows.start : rows.stop + 1],
    )


def cut_through(
    run: Snapshot, name: str, cut: Cut | None, zoom: Sequence[float]
) -> tuple[Array, Array]:
    """Positions and values along a cut, interpolated between the two nearest lines of cells."""
    cut = cut or Cut("y", float(run.y_centers[0]))
    vertical = cut.axis == "x"
    across, centers = (run.x, run.x_centers) if vertical else (run.y, run.y_centers)
    if not across[0] <= cut.position <= across[-1]:
        raise InputError(
            f"--cut {cut.axis}={cut.position:g} is outside the domain, which runs "
            f"from {across[0]:g} to {across[-1]:g}"
        )
    place = float(np.interp(cut.position, centers, np.arange(len(centers))))
    pair = slice(int(place), int(place) + 2)
    along = span(run.y if vertical else run.x, zoom[0:2])[0]
    lines = read_fluid(run, name, along, pair).T if vertical else read_fluid(run, name, pair, along)
    values = lines[0] + place % 1 * (lines[-1] - lines[0])
    return (run.y_centers if vertical else run.x_centers)[along], values
