"""The command line of slipline-plot."""

import argparse
import json
import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from contextlib import suppress
from pathlib import Path

from matplotlib.figure import Figure

from ..arguments import positive
from ..errors import exit_status
from ..snapshot import Snapshot, load, nearest, snapshots
from .bodies import write_surface
from .colours import check_logarithmic, default_range
from .derived import with_field
from .fields import default_field, plain
from .figures import draw_field, draw_snapshots, finish_curves, is_curve
from .movie import write_movie
from .options import KEYWORDS, Options, read_options
from .resolution import read_raster
from .saving import DEFAULT_DPI, render
from .spectra import draw_history_spectrum
from .tables import draw_convergence, draw_history
from .view import visible


def parse(words: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="slipline-plot",
        description="Pictures of one run, or of several side by side.",
        epilog="Write a negative number after an equals sign, as in --zoom=-1,1.",
    )
    add = parser.add_argument
    add("runs", nargs="+", type=Path, metavar="DIR", help="an output folder, or one snapshot")
    add("-o", "--output", type=Path, help="the picture as PNG, PDF or SVG (a PNG in the first DIR)")
    add("--field", help="a field, or an expression of them (rho, else vorticity, else u)")
    add("--time", type=float, help="draw the snapshot nearest to it (the last)")
    add("--zoom", metavar="X0,X1[,Y0,Y1]", help="draw only this part, or these times")
    add("--range", metavar="LOW,HIGH", help="of the colours, or of a curve's axis")
    add(
        "--contours",
        type=int,
        help="contour lines in 2D (30; none for schlieren or with streamlines)",
    )
    add("--streamlines", action="store_true", help="add those of u and v to a map")
    add("--cut", metavar="x=X|y=Y", help="draw the field along this line")
    add("--exact", action="store_true", help="add the exact solution of the first run")
    add("--log", action="store_true", help="logarithmic colours, or vertical axis")
    add("--cmap", metavar="NAME", help="a colour map of Matplotlib")
    add(
        "--mirror",
        nargs="?",
        const="y",
        metavar="x",
        help="add the mirror image in the bottom side, or with x in the left",
    )
    add("--aspect", metavar="NUMBER|auto", help="stretch y by this factor")
    add("--title", help="it may hold $TeX$, as may the labels and names")
    add("--xlabel", help="of the horizontal axis")
    add("--ylabel", help="of the vertical axis")
    add("--label", help="of the colour bar, or of the field's axis")
    add("--names", metavar="A,B", help="of the runs")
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
    return parser.parse_args(words)


def labels_of(paths: Sequence[Path], options: Options, alone: str = "") -> Sequence[str]:
    """`alone` is that of a single run."""
    return options.names or [plain(str(path) if len(paths) > 1 else alone) for path in paths]


def file_name(field: str) -> str:
    return re.sub(r"\W+", "_", field)[:100]


def movie_range(runs: Sequence[Snapshot], name: str, options: Options) -> tuple[float, float]:
    curves = is_curve(runs[:1], replace(options, names=()))
    ranges = []
    for run in runs:
        with with_field(run, name, options.mirror) as shown:
            part = visible(shown, [] if options.cut else options.zoom)
            raster = read_raster(shown, name, part, (600, 600))
        ranges.append(default_range("" if curves else name, [raster], options.log))
    low, high = min(low for low, _ in ranges), max(high for _, high in ranges)
    if curves and options.log:
        check_logarithmic(low, high)
        return low / 1.1, high * 1.1
    room = 0.05 * (high - low) if curves else 0
    return low - room, high + room


def make_movie(flags: argparse.Namespace, options: Options) -> Path:
    """On one scale throughout."""
    series = [snapshots(path) for path in flags.runs]
    name = flags.field or default_field(series[0][0])
    labels = labels_of(flags.runs, options, series[0][0].title)
    limits = options.range or movie_range(sum(series, []), name, options)

    def figures() -> Iterator[Figure]:
        for run in series[0]:
            title = options.title and f"{options.title}, t = {run.time:.6g}"
            runs = [nearest(each, run.time) for each in series]
            yield draw_field(runs, labels, name, replace(options, range=limits, title=title))

    output: Path = flags.output or series[0][0].path.parent / f"{file_name(name)}.gif"
    write_movie(figures(), output, flags.fps, options.dpi)
    return output


def warn_if_unfinished(folder: Path, last: Snapshot) -> None:
    """A run that is stopped writes no snapshot there, so its last may be much older."""
    with suppress(OSError, ValueError, KeyError):
        summary = json.loads((folder / "summary.json").read_text("utf-8"))
        if summary["time"] > last.time:
            print(
                f"slipline-plot: notice: {folder} {summary['status']} at t = "
                f"{summary['time']:.6g}, and its last snapshot is of t = {last.time:.6g}",
                file=sys.stderr,
            )


def draw(flags: argparse.Namespace, options: Options) -> tuple[str, Figure]:
    """The default name of the picture too."""
    paths, labels = flags.runs, labels_of(flags.runs, options)
    if flags.history is not None:
        options.check("a history", len(paths))
        figure = draw_history(paths, flags.history, options.zoom, labels)
        return "history", finish_curves(figure, options)
    if flags.spectrum:
        options.check("a spectrum", len(paths))
        figure = draw_history_spectrum(paths, flags.spectrum, options.zoom, labels)
        return "spectrum", finish_curves(figure, options)
    kind = "spectrum" if options.spectrum else "grid" if options.grid else ""
    kind = kind if options.surface is None else f"{options.surface}_surface"
    if not kind and all((path / "convergence.csv").exists() for path in paths):
        options.check("a study of convergence", len(paths))
        return "convergence", finish_curves(draw_convergence(paths, flags.field, labels), options)
    runs = [load(path, flags.time) for path in paths]
    for path, run in zip(paths, runs):
        if flags.time is None:
            warn_if_unfinished(path, run)
    figure = draw_snapshots(runs, labels_of(paths, options, runs[0].title), flags.field, options)
    return kind or file_name(flags.field or default_field(runs[0])), figure


def make_picture(flags: argparse.Namespace, options: Options) -> Path:
    folder = flags.runs[0] if flags.runs[0].is_dir() else flags.runs[0].parent
    name, figure = draw(flags, options)
    output: Path = flags.output or folder / f"{name}.png"
    output = output if output.suffix or output.is_dir() else output.with_suffix(".png")
    output.write_bytes(render(figure, output.suffix[1:].lower() or "png", options.dpi, tight=True))
    if options.surface is not None:
        run = load(flags.runs[0], flags.time)
        write_surface(run, options.surface, flags.field or "p", output.with_suffix(".csv"))
    return output


def make(flags: argparse.Namespace) -> Path:
    movie = flags.movie or (flags.output and flags.output.suffix in (".gif", ".mp4"))
    given = {name: getattr(flags, name) for name in KEYWORDS}
    given.update(spectrum=flags.spectrum == "", dpi=flags.dpi or (90 if movie else DEFAULT_DPI))
    return (make_movie if movie else make_picture)(flags, read_options(given))


def main(words: Sequence[str] | None = None) -> int:
    flags = parse(words)
    return exit_status("slipline-plot", lambda: print(make(flags)))
