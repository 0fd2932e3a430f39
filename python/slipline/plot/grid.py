"""A picture of the grid, and of how it was divided among ranks."""

import json
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from matplotlib.figure import Figure

from ..snapshot import Array, Snapshot
from .fields import map_panels, plain
from .view import visible

MOST_LINES = 150


def block_edges(faces: Array, ranks: int) -> Array:
    """As a DMDA divides an axis: the first blocks take the cells that are left over."""
    size, extra = divmod(len(faces) - 1, ranks)
    return faces[[k * size + min(k, extra) for k in range(ranks + 1)]]


def partition(folder: Path) -> tuple[int, int] | None:
    """The ranks along x and y, if the summary or the mark of a run that is still going has them."""
    for name in ("summary.json", ".running.json"):
        with suppress(OSError, ValueError, KeyError, TypeError):
            along_x, along_y = map(int, json.loads((folder / name).read_text())["rank_grid"])
            return along_x, along_y
    return None


def draw_grid(run: Snapshot, zoom: Sequence[float], stretch: float | str | None = None) -> Figure:
    ranks = partition(run._source.path.parent)
    along_x, along_y = ranks or (1, 1)
    part = visible(run, zoom)
    figure, (panel,) = map_panels(1, part.window, stretch)
    every = 1 + max(len(part.x), len(part.y)) // MOST_LINES
    x, y = block_edges(run.x, along_x), block_edges(run.y, along_y)
    lines = [(part.x[::every], part.y[::every], {"colors": "grey", "lw": 0.4})]
    if ranks:
        lines.append((x, y, {"colors": "crimson", "lw": 1.8}))
    for lines_x, lines_y, style in lines:
        panel.vlines(lines_x, run.y[0], run.y[-1], **style)
        panel.hlines(lines_y, run.x[0], run.x[-1], **style)
    for rank in range(along_x * along_y if ranks and along_x * along_y <= 256 else 0):
        row, column = divmod(rank, along_x)
        panel.annotate(
            str(rank),
            (x[column : column + 2].mean(), y[row : row + 2].mean()),
            ha="center",
            va="center",
            color="crimson",
            backgroundcolor="white",
        )
    thinned = f", one line in {every}" if every > 1 else ""
    where = f" on {along_x} × {along_y} ranks" if ranks else ", partition unknown"
    panel.set_title(
        plain(f"{run.title}: {len(run.x) - 1} × {len(run.y) - 1} cells{where}{thinned}")
    )
    return figure
