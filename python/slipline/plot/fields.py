"""Pictures of a field: maps in 2D, curves in 1D and along cuts."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..snapshot import Array, Snapshot
from .bodies import add_bodies
from .resolution import outline, read_raster
from .saving import DEFAULT_DPI
from .streamlines import add_streamlines
from .view import Cut, Window, cut_through, has_bodies, visible

SIGNED_FIELDS = ("vorticity", "psi")
COLOURS = {"vorticity": "RdBu_r", "psi": "RdBu_r", "schlieren": "gray_r"}


def plain(text: str) -> str:
    """Keeps Matplotlib from reading a user's dollar signs as mathematics."""
    return text.replace("$", r"\$")


def add_legend(panel: Axes) -> None:
    """Of every line. Matplotlib's own leaves out a label that starts with an underscore."""
    legend = panel.legend(panel.lines, ["label"] * len(panel.lines))
    for text, line in zip(legend.get_texts(), panel.lines):
        text.set_text(line.get_label())


def default_field(snapshot: Snapshot) -> str:
    preferred = [name for name in ("rho", "vorticity", "u") if name in snapshot.names]
    return (preferred or snapshot.names)[0]


def colour_range(name: str, arrays: Sequence[Array]) -> tuple[float, float]:
    low = min(float(values.min()) for values in arrays)
    high = max(float(values.max()) for values in arrays)
    if name in SIGNED_FIELDS:
        high = max(high, -low)
        low = -high
    if name == "schlieren":  # or only shocks would show
        high = low + 0.1 * (high - low)
    return low, high


def map_panels(count: int, window: Window) -> tuple[Figure, list[Axes]]:
    """A figure with panels of true aspect ratio, stacked if they are wide."""
    aspect = (window[1] - window[0]) / (window[3] - window[2])
    columns = 1 if aspect > 2 else min(count, 2 if count == 4 or aspect > 1.2 else 3)
    rows = -(-count // columns)
    width = max(min(10.0 / columns**0.8, 5.0 * aspect), 2.5)
    figure = Figure(
        figsize=(columns * (width + 0.8) + 1.0, rows * (min(max(width / aspect, 1), 8) + 0.9)),
        layout="compressed",
    )
    panels = [figure.add_subplot(rows, columns, k + 1) for k in range(count)]
    for panel in panels:
        panel.set(aspect="equal", xlabel="x", ylabel="y", xlim=window[:2], ylim=window[2:])
    return figure, panels


def draw_maps(
    runs: Sequence[Snapshot],
    labels: Sequence[str],
    name: str,
    contours: int,
    zoom: Sequence[float] = (),
    limits: tuple[float, float] | None = None,
    dpi: int = DEFAULT_DPI,
    streamlines: bool = False,
) -> Figure:
    """A panel for each run, with one colour bar."""
    parts = [visible(run, zoom) for run in runs]
    figure, panels = map_panels(len(runs), parts[0].window)
    # A panel fills no more than its place in the figure's grid.
    grid = panels[0].get_gridspec()
    pixels = (
        int(dpi * figure.get_figwidth() / grid.ncols) + 1,
        int(dpi * figure.get_figheight() / grid.nrows) + 1,
    )
    rasters = [read_raster(run, name, part, pixels) for run, part in zip(runs, parts)]
    low, high = limits or colour_range(name, [raster.extremes for raster in rasters])
    for panel, run, part, label, raster in zip(panels, runs, parts, labels, rasters):
        values = raster.values
        image = panel.pcolormesh(
            raster.x,
            raster.y,
            values,
            cmap=COLOURS.get(name, "viridis"),
            vmin=low,
            vmax=high,
            rasterized=True,
        )
        # Levels half a step in from the ends miss the round values of uniform regions.
        levels = low + (np.arange(contours) + 0.5) * (high - low) / max(contours, 1)
        levels = levels[(levels > np.nanmin(values)) & (levels < np.nanmax(values))]
        if len(levels) > 0 and min(values.shape) > 1 and high - low > 1e-10 * max(high, -low):
            panel.contour(
                0.5 * (raster.x[1:] + raster.x[:-1]),
                0.5 * (raster.y[1:] + raster.y[:-1]),
                values,
                levels,
                colors="black",
                linewidths=0.35,
            )
        if has_bodies(run) and name != "solid":
            add_bodies(panel, run, part, pixels)
        if streamlines:
            add_streamlines(panel, run, part)
        panel.set_title(plain(f"{label}, t = {run.time:.6g}"))
    figure.colorbar(image, ax=panels, label=name, pad=0.015, aspect=25 if len(runs) > 2 else 14)
    return figure


def draw_curves(
    runs: Sequence[Snapshot],
    labels: Sequence[str],
    name: str,
    cut: Cut | None = None,
    zoom: Sequence[float] = (),
    limits: tuple[float, float] | None = None,
    exact: Snapshot | None = None,
) -> Figure:
    """The runs overlaid. `zoom` is along the line."""
    figure = Figure(figsize=(8, 4.5), layout="constrained")
    panel = figure.subplots()
    if exact is not None:
        panel.plot(
            *outline(*cut_through(exact, name, cut, zoom)),
            color="black",
            linewidth=0.8,
            label="exact",
        )
    for run, label in zip(runs, labels):
        position, values = outline(*cut_through(run, name, cut, zoom))
        panel.plot(
            position, values, ".-" if len(values) <= 120 else "-", linewidth=1.2, label=plain(label)
        )
    panel.margins(x=0)
    panel.set(xlabel="y" if cut and cut.axis == "x" else "x", ylabel=name)
    if limits is not None:
        panel.set_ylim(limits)
    where = f", {cut.axis} = {cut.position:.6g}" if cut else ""
    panel.set_title(plain(f"{runs[0].title}, t = {runs[0].time:.6g}{where}"))
    if len(panel.lines) > 1:
        add_legend(panel)
    return figure
