"""From snapshots and options to a finished figure."""

from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..errors import InputError
from ..programs import exact_solution
from ..snapshot import Snapshot
from .bodies import draw_surface
from .colours import check_logarithmic
from .derived import with_field
from .fields import add_legend, default_field, draw_curves, draw_maps, plain
from .grid import draw_grid
from .options import Options, read_options
from .saving import render
from .spectra import draw_energy_spectrum


def finish_curves(figure: Figure, options: Options) -> Figure:
    """Applies the options to a figure whose panels hold lines."""
    panels = figure.axes
    label = options.ylabel if options.label is None else options.label
    if label is not None and len(panels) > 1:
        raise InputError("--label and --ylabel name one axis; pick a column, as in --history mass")
    if options.log:
        positive = [p for p in panels if any(np.any(line.get_ydata() > 0) for line in p.lines)]
        if not positive:
            check_logarithmic(0, 0)
        for panel in positive:
            if panel.get_yscale() != "log":
                panel.set_yscale("log", nonpositive="mask")
    for panel in panels:
        if options.range is not None:
            if panel.get_yscale() == "log":
                check_logarithmic(options.range[0], np.inf)
            panel.set_ylim(options.range)
        if label is not None:
            panel.set_ylabel(label)
    if options.names:
        add_legend(panels[0])
    return add_texts(figure, panels, options.title, options.xlabel, None)


def add_texts(
    figure: Figure, panels: Sequence[Any], title: str | None, xlabel: str | None, ylabel: str | None
) -> Figure:
    if title is not None:
        (figure.suptitle if len(panels) > 1 else panels[0].set_title)(title)
    for panel in panels:
        if xlabel is not None:
            panel.set_xlabel(xlabel)
        if ylabel is not None:
            panel.set_ylabel(ylabel)
    return figure


def is_curve(runs: Sequence[Snapshot], options: Options) -> bool:
    """Else it is a map. Either way, the options are checked for it."""
    if options.cut is None and any(run.is_1d != runs[0].is_1d for run in runs):
        raise InputError("1D and 2D runs share a picture only along a --cut")
    if options.mirror == "y" and any(run.is_1d for run in runs):
        raise InputError("a 1D run has no bottom side; --mirror x reflects it in the left one")
    curve = runs[0].is_1d or options.cut is not None
    options.check("a curve" if curve else "a map", len(runs))
    return curve


def draw_field(
    runs: Sequence[Snapshot], labels: Sequence[str], name: str, options: Options
) -> Figure:
    curve = is_curve(runs, options)
    with ExitStack() as files:
        if options.exact:
            runs = [*runs, files.enter_context(exact_solution(runs[0]))]
        shown = [files.enter_context(with_field(run, name, options.mirror)) for run in runs]
        if curve:
            exact = shown.pop() if options.exact else None
            figure = draw_curves(shown, labels, name, options.cut, options.zoom, exact=exact)
            return finish_curves(figure, options)
        usual = 0 if name == "schlieren" or options.streamlines else 30
        contours = usual if options.contours is None else options.contours
        figure = draw_maps(
            shown,
            [*labels, "exact"],
            name,
            contours,
            options.zoom,
            options.range,
            options.dpi,
            options.streamlines,
            options,
        )
    panels = figure.axes[: len(runs)]
    return add_texts(figure, panels, options.title, options.xlabel, options.ylabel)


def draw_snapshots(
    runs: Sequence[Snapshot], labels: Sequence[str], field: str | None, options: Options
) -> Figure:
    if options.spectrum:
        options.check("a spectrum", len(runs))
        return finish_curves(draw_energy_spectrum(runs, labels), options)
    if options.grid:
        options.check("the grid", len(runs))
        figure = draw_grid(runs[0], options.zoom, options.aspect)
        return add_texts(figure, figure.axes, options.title, options.xlabel, options.ylabel)
    if options.surface is not None:
        options.check("a surface", len(runs))
        figure = draw_surface(runs, options.surface, field or "p", labels, options.zoom)
        title = f"{runs[0].title}, t = {runs[0].time:.6g}, along {options.surface}"
        figure.axes[0].set_title(plain(title))
        if len(runs) > 1:
            add_legend(figure.axes[0])
        return finish_curves(figure, options)
    return draw_field(runs, labels, field or default_field(runs[0]), options)


def plot(run: Snapshot, field: str | None, keywords: dict[str, Any]) -> Figure:
    """pyplot does not know the figure, so a notebook shows it only as the value of a cell."""
    options = read_options(keywords)
    figure = draw_snapshots([run], options.names or [plain(run.title)], field, options)
    setattr(figure, "_repr_png_", partial(render, figure, "png", 100, tight=True))
    return figure
