"""Bodies on a map, and a field along one."""

from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ..errors import InputError
from ..programs import evaluated_along
from ..snapshot import Array, Snapshot
from ..surface import GEOMETRY, along, piece_ends, walls
from .derived import with_field
from .resolution import read_raster
from .view import Part

GREY = "0.6"


def add_bodies(panel: Axes, run: Snapshot, part: Part, pixels: tuple[int, int]) -> None:
    """They are filled where half a cell is solid, and their walls show the thinner parts."""
    panel.set_facecolor(GREY)  # it shows through the cells that have no value
    solid = read_raster(run, "solid", part, pixels)
    x, y = (
        np.r_[faces[0], 0.5 * (faces[1:] + faces[:-1]), faces[-1]] for faces in (solid.x, solid.y)
    )
    shares = np.pad(solid.values, 1, mode="edge")
    if shares.min() < 0.5 < shares.max():
        panel.contourf(x, y, shares, [0.5, 2], colors=GREY, zorder=3)
    for pieces in map(piece_ends, walls(run).values()):
        panel.add_collection(LineCollection(pieces, colors="black", linewidths=0.8, zorder=4))


def surface_values(run: Snapshot, surface: str, name: str) -> dict[str, Array]:
    """As `along`, of any expression. One that needs more than the surface's own arrays is
    evaluated in the cells. For an unknown name, the error says what the surface has."""
    stored = run.surfaces.get(surface, {})
    if name in stored or name in run.names:
        return along(run, surface, name)
    try:
        values = evaluated_along(run, surface, name)
        return {**{key: stored[key] for key in GEOMETRY}, name: values}
    except InputError as error:
        on_the_surface = error
    try:
        with with_field(run, name) as extended:
            return along(extended, surface, name)
    except InputError as error:
        if not name.isidentifier():
            raise on_the_surface if stored else error from None
    return along(run, surface, name)


def draw_surface(
    runs: Sequence[Snapshot],
    body: str,
    name: str,
    labels: Sequence[str] = (),
    zoom: Sequence[float] = (),
) -> Figure:
    """Against x, as for an aerofoil, or against y if the surface is flat along that."""
    figure = Figure(figsize=(8, 4.5), layout="constrained")
    panel = figure.subplots()
    curves = [surface_values(run, body, name) for run in runs]
    axis = "x" if np.ptp(curves[0]["x"]) > 0.2 * np.ptp(curves[0]["y"]) else "y"
    for pieces, label in zip_longest(curves, labels):
        ends = piece_ends(pieces)
        jumps = np.hypot(*(ends[1:, 0] - ends[:-1, 1]).T) > 1e-3 * pieces["length"].max()
        place, values = (
            np.insert(pieces[each], np.flatnonzero(jumps) + 1, np.nan) for each in (axis, name)
        )
        panel.plot(place, values, ".-", linewidth=1, markersize=3, label=label)
    panel.set(xlabel=axis, ylabel=name)
    if zoom:
        panel.set_xlim([end if np.isfinite(end) else None for end in zoom[:2]])
    return figure


def write_surface(run: Snapshot, body: str, name: str, path: Path) -> None:
    """A row for each piece, with the distance along the surface and the normal into the fluid."""
    pieces = surface_values(run, body, name)
    distance = np.cumsum(pieces["length"]) - 0.5 * pieces["length"]
    table = np.column_stack([distance, *pieces.values()])
    names = [key if key.isidentifier() else "value" for key in pieces]
    np.savetxt(path, table, "%.12g", ",", header=",".join(["s", *names]), comments="")
