"""Pictures of a field: maps in 2D, curves in 1D and along cuts."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..snapshot import Snapshot
from .bodies import add_bodies
from .colours import COLOURS, colour_scale, default_range
from .colours import colour_range as colour_range  # noqa: F401, since scripts import it from here
from .options import Options
from .resolution import outline, read_raster
from .saving import DEFAULT_DPI
from .streamlines import add_streamlines
from .view import Cut, Window, cut_through, has_bodies, visible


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


def map_panels(
    count: int, window: Window, stretch: float | str | None = None
) -> tuple[Figure, list[Axes]]:
    """A figure with panels of true aspect ratio unless y is stretched, stacked if they are wide."""
    aspect = (window[1] - window[0]) / (window[3] - window[2])
    stretch = aspect / 1.6 if stretch == "auto" else float(stretch or 1)
    aspect /= stretch
    columns = 1 if aspect > 2 else min(count, 2 if count == 4 or aspect > 1.2 else 3)
    rows = -(-count // columns)
    width = max(min(10.0 / columns**0.8, 5.0 * aspect), 2.5)
    figure = Figure(
        figsize=(columns * (width + 0.8) + 1.0, rows * (min(max(width / aspect, 1), 8) + 0.9)),
        layout="compressed",
    )
    panels = [figure.add_subplot(rows, columns, k + 1) for k in range(count)]
    for panel in panels:
        panel.set(aspect=stretch, xlabel="x", ylabel="y", xlim=window[:2], ylim=window[2:])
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
    options: Options = Options(),
) -> Figure:
    """A panel for each run, with one colour bar. The labels may hold TeX."""
    parts = [visible(run, zoom) for run in runs]
    figure, panels = map_panels(len(runs), parts[0].window, options.aspect)
    # A panel fills no more than its place in the figure's grid.
    grid = panels[0].get_gridspec()
    pixels = (
        int(dpi * figure.get_figwidth() / grid.ncols) + 1,
        int(dpi * figure.get_figheight() / grid.nrows) + 1,
    )
    rasters = [read_raster(run, name, part, pixels) for run, part in zip(runs, parts)]
    low, high = limits or default_range(name, rasters, options.log)
    scale = colour_scale(name, low, high, options.log)
    # Levels half a step in from the ends miss the round values of uniform regions.
    steps = np.asarray(scale.inverse((np.arange(contours) + 0.5) / max(contours, 1)))
    colours = options.cmap or COLOURS.get(name, "viridis")
    for panel, run, part, label, raster in zip(panels, runs, parts, labels, rasters):
        values = raster.values
        shades = np.maximum(values, low) if options.log else values  # or 0 would leave a hole
        image = panel.pcolormesh(
            raster.x, raster.y, shades, cmap=colours, norm=scale, rasterized=True
        )
        levels = steps[(steps > np.nanmin(values)) & (steps < np.nanmax(values))]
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
        panel.set_title(f"{label}, t = {run.time:.6g}")
    label = plain(name) if options.label is None else options.label
    figure.colorbar(image, ax=panels, label=label, pad=0.015, aspect=25 if len(runs) > 2 else 14)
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
            position, values, ".-" if len(values) <= 120 else "-", linewidth=1.2, label=label
        )
    panel.margins(x=0)
    if limits is not None:
        panel.set_ylim(limits)
    panel.set(xlabel="y" if cut and cut.axis == "x" else "x", ylabel=plain(name))
    where = f", {cut.axis} = {cut.position:.6g}" if cut else ""
    times = ", ".join(dict.fromkeys(f"{run.time:.6g}" for run in runs))
    panel.set_title(plain(f"{runs[0].title}, t = {times}{where}"))
    if len(panel.lines) > 1:
        add_legend(panel)
    return figure
