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
from ..surface import surface_of, surfaces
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
    with suppress(InputError):  # the solver may not be at hand
        for surface in surfaces(run.case_text).values():
            pieces = np.stack([surface.starts, surface.ends], axis=1)
            panel.add_collection(LineCollection(pieces, colors="black", linewidths=0.8, zorder=4))


def draw_surface(runs: Sequence[Snapshot], body: str, name: str) -> Figure:
    """Against x, as for an aerofoil, or against y if the body is flat along that."""
    figure = Figure(figsize=(8, 4.5), layout="constrained")
    panel = figure.subplots()
    width, height = np.ptp(surface_of(runs[0], body).middles, axis=0)
    axis = 0 if width > 0.2 * height else 1
    for run in runs:
        surface = surface_of(run, body)
        jumps = np.hypot(*(surface.starts[1:] - surface.ends[:-1]).T) > 1e-3 * surface.lengths.max()
        place, values = (
            np.insert(each, np.flatnonzero(jumps) + 1, np.nan)
            for each in (surface.middles[:, axis], surface.values(run, name))
        )
        panel.plot(place, values, ".-", linewidth=1, markersize=3)
    panel.set(xlabel="xy"[axis], ylabel=name)
    return figure


def write_surface(run: Snapshot, body: str, name: str, path: Path) -> None:
    """A row for each piece, with the distance along the surface and the normal into the fluid."""
    surface = surface_of(run, body)
    lengths = surface.lengths
    along_x, along_y = (surface.ends - surface.starts).T / lengths
    distance = np.cumsum(lengths) - 0.5 * lengths
    table = np.column_stack(
        [distance, surface.middles, -along_y, along_x, lengths, surface.values(run, name)]
    )
    np.savetxt(
        path, table, "%.12g", ",", header=f"s,x,y,normal_x,normal_y,length,{name}", comments=""
    )
