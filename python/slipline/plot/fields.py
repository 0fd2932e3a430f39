"""Pictures of a field: maps in 2D, curves in 1D."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from ..snapshot import Array, Snapshot

SIGNED_FIELDS = ("vorticity", "psi")


def plain(text: str) -> str:
    """Keeps Matplotlib from reading a user's dollar signs as mathematics."""
    return text.replace("$", r"\$")


def default_field(snapshot: Snapshot) -> str:
    preferred = [name for name in ("rho", "vorticity", "u") if name in snapshot.names]
    return (preferred or snapshot.names)[0]


def colour_range(name: str, arrays: Sequence[Array]) -> tuple[float, float]:
    low = min(float(values.min()) for values in arrays)
    high = max(float(values.max()) for values in arrays)
    if name in SIGNED_FIELDS:
        high = max(high, -low)
        low = -high
    return low, high


def draw_maps(runs: Sequence[Snapshot], labels: Sequence[str], name: str, contours: int) -> Figure:
    """A panel for each run, with true aspect ratio and one colour bar."""
    arrays = [run[name] for run in runs]
    low, high = colour_range(name, arrays)
    aspect = float(np.ptp(runs[0].x) / np.ptp(runs[0].y))
    stacked = aspect > 1.5
    width = min(10.0, 5.0 * aspect)
    rows, columns = (len(runs), 1) if stacked else (1, len(runs))
    figure = Figure(
        figsize=(columns * (max(width, 2.5) + 0.8) + 1.0, rows * (max(width / aspect, 1) + 0.9)),
        layout="compressed",
    )
    panels = figure.subplots(rows, columns, squeeze=False).ravel()
    for panel, run, label, values in zip(panels, runs, labels, arrays):
        colours = "RdBu_r" if name in SIGNED_FIELDS else "viridis"
        image = panel.pcolormesh(run.x, run.y, values, cmap=colours, vmin=low, vmax=high)
        if contours > 0 and min(values.shape) > 1 and np.ptp(values) > 1e-10 * max(high, -low):
            levels = np.linspace(low, high, contours + 2)[1:-1]
            panel.contour(
                run.x_centers, run.y_centers, values, levels, colors="black", linewidths=0.35
            )
        panel.set(aspect="equal", xlabel="x", ylabel="y")
        panel.set_title(plain(f"{label}, t = {run.time:.6g}"))
    figure.colorbar(image, ax=list(panels), label=name, pad=0.015, aspect=20 if rows > 1 else 14)
    return figure


def draw_curves(runs: Sequence[Snapshot], labels: Sequence[str], name: str) -> Figure:
    """The runs overlaid."""
    figure = Figure(figsize=(8, 4.5), layout="constrained")
    panel = figure.subplots()
    for run, label in zip(runs, labels):
        panel.plot(run.x_centers, run[name][0], linewidth=1.2, label=plain(label))
    panel.set(xlabel="x", ylabel=name, xlim=(runs[0].x[0], runs[0].x[-1]))
    panel.set_title(plain(f"{runs[0].title}, t = {runs[0].time:.6g}"))
    if len(runs) > 1:
        panel.legend()
    return figure
