"""Streamlines on a map."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from ..errors import InputError
from ..snapshot import Array, Snapshot
from .resolution import read_raster
from .view import Part

POINTS = 600
"""Along each axis of the even grid that Matplotlib traces on."""


def evenly(run: Snapshot, name: str, part: Part, x: Array, y: Array) -> Array:
    raster = read_raster(run, name, part, (POINTS, POINTS))
    across, up = (0.5 * (faces[1:] + faces[:-1]) for faces in (raster.x, raster.y))
    rows = np.array([np.interp(x, across, row) for row in raster.values])
    return np.array([np.interp(y, up, column) for column in rows.T]).T


def add_streamlines(panel: Axes, run: Snapshot, part: Part) -> None:
    if "u" not in run.names or "v" not in run.names:
        raise InputError(
            f"--streamlines needs the fields u and v, and {run.path} has: {', '.join(run.names)}"
        )
    left, right, bottom, top = part.window
    x, y = np.linspace(left, right, POINTS), np.linspace(bottom, top, POINTS)
    u, v = (np.nan_to_num(evenly(run, name, part, x, y)) for name in "uv")
    speed = np.hypot(u, v)
    if speed.max() == 0:
        return
    still = speed < 1e-10 * speed.max()  # rounding has no direction
    shape = np.sqrt(np.clip((right - left) / (top - bottom), 1 / 16, 16))
    lines = panel.streamplot(
        x,
        y,
        np.where(still, np.nan, u / speed.max()),
        np.where(still, np.nan, v / speed.max()),
        density=(1.3 * shape, 1.3 / shape),
        color="black",
        linewidth=0.6,
        arrowsize=0.7,
    )
    lines.lines.set_path_effects([withStroke(linewidth=1.4, foreground="white", alpha=0.5)])
