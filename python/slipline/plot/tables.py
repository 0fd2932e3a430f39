"""Pictures of the CSV files."""

from collections.abc import Sequence
from math import inf, isfinite, nan
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from ..errors import InputError
from ..table import column_names, read_table
from .fields import add_legend, plain
from .resolution import outline


def draw_convergence(
    folders: Sequence[Path], field: str | None, labels: Sequence[str] = ()
) -> Figure:
    """L1 errors against the cells along x, beside lines of first and second order."""
    figure = Figure(figsize=(7, 5), layout="constrained")
    panel = figure.subplots()
    for folder, run in zip(folders, labels or [""] * len(folders)):
        study = read_table(folder / "convergence.csv")
        names = [column[:-3] for column in study if column.endswith("_L1")]
        if not names or "cells" not in study or len(study["cells"]) == 0:
            raise InputError(f"{folder / 'convergence.csv'} holds no errors")
        if field is not None and field not in names:
            raise InputError(f"{folder} has no errors of '{field}' (it has: {', '.join(names)})")
        for name in [field] if field else names if len(folders) == 1 else names[:1]:
            if study[f"{name}_L1"].min() > 0:
                label = f"{name}, last rate {study.get(f'{name}_L1_rate', [nan])[-1]:.2f}"
                panel.loglog(
                    study["cells"],
                    study[f"{name}_L1"],
                    "o-",
                    label=f"{run}: {label}" if run else label,
                )
    if not panel.lines:
        raise InputError("every error is zero, which a logarithmic axis cannot show")
    cells, errors = panel.lines[0].get_data()
    for order, style in ((1, ":"), (2, "--")):
        panel.loglog(
            cells,
            errors[0] * (cells[0] / cells) ** order,
            style,
            color="grey",
            label=f"order {order}",
        )
    panel.set(xlabel="cells along x", ylabel="L1 error")
    panel.set_xticks(cells, [f"{count:.0f}" for count in cells])
    panel.set_xticks([], minor=True)
    add_legend(panel)
    return figure


def without_extrema(columns: list[str]) -> list[str]:
    """Those of the fields stand in pairs, just after the totals. A measure comes later, and is kept
    whatever its name."""
    first = end = next((k for k, name in enumerate(columns) if name.endswith("_min")), len(columns))
    most = first + 2 * (first - 1)  # a pair for each total
    while end < min(most, len(columns)) and columns[end].endswith(("_min", "_max")):
        end += 1
    return columns[:first] + columns[end:]


def draw_history(
    folders: Sequence[Path], columns: str, span: Sequence[float] = (), labels: Sequence[str] = ()
) -> Figure:
    """A panel for each of the comma-separated columns; by default, all but the extrema."""
    if len(span) > 2:
        raise InputError("--zoom takes T0,T1 for a history; --range sets the other axis")
    start, end = span or (-inf, inf)
    headers = [column_names(folder / "history.csv") for folder in folders]
    known = [name for name in headers[0] if all(name in header for header in headers)]
    names = columns.split(",") if columns else without_extrema(known[2:])
    for name in ["time", *(names or ["dt"])]:
        if name not in known:
            raise InputError(f"history.csv has no column '{name}' (it has: {', '.join(known)})")
    across = min(len(names), 2)
    rows = -(-len(names) // across)
    figure = Figure(figsize=(5.5 * across, 2.6 * rows + 0.4), layout="constrained")
    for k, name in enumerate(names):
        panel = figure.add_subplot(rows, across, k + 1, xlabel="t", ylabel=name)
        panel.ticklabel_format(axis="x", scilimits=(-2, 4))  # long labels would run together
    for folder, label in zip(folders, labels or [plain(str(each)) for each in folders]):
        table = read_table(folder / "history.csv", ["time", *names])
        for panel, name in zip(figure.axes, names):
            first = 1 if name in ("dt", "poisson_iterations") else 0  # step 0 has neither
            kept = np.isfinite(table[name])  # a measure may have been added at a resume
            kept[:first] = False
            kept &= (start <= table["time"]) & (table["time"] <= end)
            panel.plot(*outline(table["time"][kept], table[name][kept]), label=label)
    if span:
        if not any(len(line.get_xdata()) for panel in figure.axes for line in panel.lines):
            raise InputError(f"--zoom {start:g},{end:g} holds no row of the history")
        for panel in figure.axes:
            panel.set_xlim([time if isfinite(time) else None for time in span])
    if len(folders) > 1:
        add_legend(figure.axes[0])
    return figure
