"""The command line of slipline-plot."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure

from ..errors import InputError, exit_status
from ..snapshot import load
from .fields import default_field, draw_curves, draw_maps
from .tables import draw_convergence


def parse(words: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="slipline-plot", description="Pictures of one run, or of several side by side."
    )
    parser.add_argument("runs", nargs="+", type=Path, metavar="DIR", help="an output folder")
    parser.add_argument("-o", "--output", type=Path, help="the picture (DIR/<field>.png)")
    parser.add_argument("--field", help="the field to draw (rho, else vorticity, else u)")
    parser.add_argument("--time", type=float, help="draw the snapshot nearest to it (the last)")
    parser.add_argument("--contours", type=int, default=30, help="contour lines in 2D (30)")
    parser.add_argument("--dpi", type=int, default=150, help="pixels an inch (150)")
    return parser.parse_args(words)


def draw_snapshots(arguments: argparse.Namespace) -> tuple[Figure, Path]:
    runs = [load(path, arguments.time) for path in arguments.runs]
    name = arguments.field or default_field(runs[0])
    labels = [runs[0].title] if len(runs) == 1 else [str(path) for path in arguments.runs]
    if any(run.is_1d != runs[0].is_1d for run in runs):
        raise InputError("1D and 2D runs cannot share a picture")
    if runs[0].is_1d:
        figure = draw_curves(runs, labels, name)
    else:
        figure = draw_maps(runs, labels, name, arguments.contours)
    return figure, runs[0].path.parent / f"{name}.png"


def plot(arguments: argparse.Namespace) -> None:
    if all((path / "convergence.csv").exists() for path in arguments.runs):
        figure = draw_convergence(arguments.runs, arguments.field)
        default = arguments.runs[0] / "convergence.png"
    else:
        figure, default = draw_snapshots(arguments)
    output = arguments.output or default
    try:
        figure.savefig(output, dpi=arguments.dpi, bbox_inches="tight")
    except ValueError as error:
        raise InputError(f"cannot draw {output}: {error}") from error
    print(output)


def main(words: Sequence[str] | None = None) -> int:
    arguments = parse(words)
    return exit_status("slipline-plot", lambda: plot(arguments))
