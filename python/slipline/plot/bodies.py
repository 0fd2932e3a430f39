"""Bodies on a map, and a field along one."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ..errors import InputError
from ..snapshot import Snapshot
from ..surface import along, piece_ends, surfaces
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
    walls = [piece_ends(run.surfaces[name]) for name in run.case["bodies"] if name in run.surfaces]
    if not walls:
        with suppress(InputError):  # an older snapshot needs the solver, which may not be at hand
            bodies = surfaces(run.case_text).values()
            walls = [np.stack([body.starts, body.ends], axis=1) for body in bodies]
    for pieces in walls:
        panel.add_collection(LineCollection(pieces, colors="black", linewidths=0.8, zorder=4))


def draw_surface(runs: Sequence[Snapshot], body: str, name: str) -> Figure:
    """Against x, as for an aerofoil, or against y if the surface is flat along that."""
    figure = Figure(figsize=(8, 4.5), layout="constrained")
    panel = figure.subplots()
    curves = [along(run, body, name) for run in runs]
    axis = "x" if np.ptp(curves[0]["x"]) > 0.2 * np.ptp(curves[0]["y"]) else "y"
    for pieces in curves:
        ends = piece_ends(pieces)
        jumps = np.hypot(*(ends[1:, 0] - ends[:-1, 1]).T) > 1e-3 * pieces["length"].max()
        place, values = (
            np.insert(pieces[each], np.flatnonzero(jumps) + 1, np.nan) for each in (axis, name)
        )
        panel.plot(place, values, ".-", linewidth=1, markersize=3)
    panel.set(xlabel=axis, ylabel=name)
    return figure


def write_surface(run: Snapshot, body: str, name: str, path: Path) -> None:
    """A row for each piece, with the distance along the surface and the normal into the fluid."""
    pieces = along(run, body, name)
    distance = np.cumsum(pieces["length"]) - 0.5 * pieces["length"]
    table = np.column_stack([distance, *pieces.values()])
    np.savetxt(path, table, "%.12g", ",", header=",".join(["s", *pieces]), comments="")
