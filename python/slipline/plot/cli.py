"""The command line of slipline-plot."""

import argparse
from collections.abc import Sequence
from contextlib import nullcontext
from math import isinf
from pathlib import Path

from matplotlib.figure import Figure

from ..arguments import positive
from ..errors import InputError, exit_status
from ..programs import exact_solution
from ..snapshot import Snapshot, load, nearest, snapshots
from .bodies import draw_surface, write_surface
from .fields import add_legend, colour_range, default_field, draw_curves, draw_maps, plain
from .grid import draw_grid
from .movie import write_movie
from .resolution import read_raster
from .saving import DEFAULT_DPI, render
from .spectra import draw_energy_spectrum, draw_history_spectrum
from .tables import draw_convergence, draw_history
from .view import Cut, visible


def numbers(text: str) -> list[float]:
    values = [float(word) for word in text.split(",")]
    if len(values) not in (2, 4) or not all(a < b for a, b in zip(values[::2], values[1::2])):
        raise argparse.ArgumentTypeError(f"expected pairs of increasing numbers, not '{text}'")
    return values


def cut(text: str) -> Cut:
    axis, _, position = text.partition("=")
    if axis not in ("x", "y"):
        raise argparse.ArgumentTypeError(f"expected x=NUMBER or y=NUMBER, not '{text}'")
    return Cut(axis, float(position))


def parse(words: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="slipline-plot",
        description="Pictures of one run, or of several side by side.",
        epilog="Write a negative number after an equals sign, as in --zoom=-1,1.",
    )
    add = parser.add_argument
    add("runs", nargs="+", type=Path, metavar="DIR", help="an output folder, or one snapshot")
    add("-o", "--output", type=Path, help="the picture (a PNG in the first DIR)")
    add("--field", help="the field to draw (rho, else vorticity, else u)")
    add("--time", type=float, help="draw the snapshot nearest to it (the last)")
    add("--zoom", type=numbers, default=[], metavar="X0,X1[,Y0,Y1]", help="draw only this part")
    add("--range", type=numbers, metavar="LOW,HIGH", help="of the colours, or of a curve's axis")
    add(
        "--contours",
        type=int,
        help="contour lines in 2D (30; none for schlieren or with streamlines)",
    )
    add("--streamlines", action="store_true", help="add those of u and v to a map")
    add("--cut", type=cut, metavar="x=X|y=Y", help="draw the field along this line")
    add("--exact", action="store_true", help="add the exact solution of the first run")
    kind = parser.add_mutually_exclusive_group().add_argument
    kind("--history", nargs="?", const="", metavar="COLUMNS", help="columns of history.csv, as a,b")
    kind(
        "--spectrum",
        nargs="?",
        const="",
        metavar="COLUMN",
        help="of a column of history.csv, over the times of --zoom; alone, of the kinetic energy",
    )
    kind(
        "--surface", metavar="NAME", help="p, or --field, along a body or side; also written as CSV"
    )
    kind("--grid", action="store_true", help="the grid, and its partition")
    kind(
        "--movie", action="store_true", help="every snapshot, as a GIF; or -o NAME.gif or NAME.mp4"
    )
    add("--fps", type=positive, default=8, help="frames a second (8)")
    add("--dpi", type=positive, help="pixels an inch (150; 90 for a movie)")
    options = parser.parse_args(words)
    if options.range is not None and (len(options.range) != 2 or any(map(isinf, options.range))):
        parser.error("--range takes LOW,HIGH, both finite")
    others = (options.history, options.spectrum, options.surface)
    if options.streamlines and (options.grid or others != (None, None, None)):
        parser.error("--streamlines goes on a map of a field")
    return options


def labels_of(runs: Sequence[Snapshot], options: argparse.Namespace) -> list[str]:
    return [runs[0].title] if len(runs) == 1 else [str(path) for path in options.runs]


def draw_field(
    runs: Sequence[Snapshot],
    name: str,
    options: argparse.Namespace,
    limits: tuple[float, float] | None,
) -> Figure:
    labels = labels_of(runs, options)
    if options.cut is None and any(run.is_1d != runs[0].is_1d for run in runs):
        raise InputError("1D and 2D runs share a picture only along a --cut")
    with exact_solution(runs[0]) if options.exact else nullcontext() as exact:
        if runs[0].is_1d or options.cut is not None:
            if options.streamlines:
                raise InputError("--streamlines goes on a 2D map, and not on a curve")
            return draw_curves(runs, labels, name, options.cut, options.zoom, limits, exact)
        if exact is not None:
            runs, labels = [*runs, exact], [*labels, "exact"]
        usual = 0 if name == "schlieren" or options.streamlines else 30
        contours = usual if options.contours is None else options.contours
        return draw_maps(
            runs, labels, name, contours, options.zoom, limits, options.dpi, options.streamlines
        )


def draw_along_body(options: argparse.Namespace) -> Figure:
    runs = [load(path, options.time) for path in options.runs]
    figure = draw_surface(runs, options.surface, options.field or "p")
    panel = figure.axes[0]
    panel.set_title(plain(f"{runs[0].title}, t = {runs[0].time:.6g}, along {options.surface}"))
    for line, label in zip(panel.lines, labels_of(runs, options)):
        line.set_label(plain(label))
    if len(runs) > 1:
        add_legend(panel)
    return figure


def make_movie(options: argparse.Namespace, limits: tuple[float, float] | None) -> Path:
    """On one scale throughout."""
    series = [snapshots(path) for path in options.runs]
    name = options.field or default_field(series[0][0])
    if limits is None:
        parts = [
            (run, visible(run, [] if options.cut else options.zoom))
            for each in series
            for run in each
        ]
        curves = series[0][0].is_1d or options.cut is not None
        kind = "" if curves else name
        lows, highs = zip(
            *(
                colour_range(kind, [read_raster(run, name, part, (1, 1)).extremes])
                for run, part in parts
            )
        )
        room = 0.05 * (max(highs) - min(lows)) if curves else 0
        limits = min(lows) - room, max(highs) + room
    output: Path = options.output or series[0][0].path.parent / f"{name}.gif"
    figures = (
        draw_field([nearest(each, run.time) for each in series], name, options, limits)
        for run in series[0]
    )
    write_movie(figures, output, options.fps, options.dpi)
    return output


def make_picture(options: argparse.Namespace, limits: tuple[float, float] | None) -> Path:
    folder = options.runs[0] if options.runs[0].is_dir() else options.runs[0].parent
    if options.history is not None:
        name, figure = "history", draw_history(options.runs, options.history)
    elif options.spectrum:
        name = "spectrum"
        figure = draw_history_spectrum(options.runs, options.spectrum, options.zoom)
    elif options.spectrum is not None:
        runs = [load(path, options.time) for path in options.runs]
        name, figure = "spectrum", draw_energy_spectrum(runs, labels_of(runs, options))
    elif options.surface is not None:
        name, figure = f"{options.surface}_surface", draw_along_body(options)
    elif options.grid:
        name, figure = "grid", draw_grid(load(options.runs[0]), options.zoom)
    elif all((path / "convergence.csv").exists() for path in options.runs):
        name, figure = "convergence", draw_convergence(options.runs, options.field)
    else:
        runs = [load(path, options.time) for path in options.runs]
        name = options.field or default_field(runs[0])
        figure = draw_field(runs, name, options, limits)
    output: Path = options.output or folder / f"{name}.png"
    output = output if output.suffix or output.is_dir() else output.with_suffix(".png")
    output.write_bytes(render(figure, output.suffix[1:].lower() or "png", options.dpi, tight=True))
    if options.surface is not None:
        run = load(options.runs[0], options.time)
        write_surface(run, options.surface, options.field or "p", output.with_suffix(".csv"))
    return output


def main(words: Sequence[str] | None = None) -> int:
    options = parse(words)
    limits = (options.range[0], options.range[1]) if options.range else None
    movie = options.movie or (options.output and options.output.suffix in (".gif", ".mp4"))
    options.dpi = options.dpi or (90 if movie else DEFAULT_DPI)
    make = make_movie if movie else make_picture
    return exit_status("slipline-plot", lambda: print(make(options, limits)))
