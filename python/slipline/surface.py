"""The surfaces of the bodies, as the grid cuts them."""

import csv
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from numpy.typing import NDArray

from .errors import InputError
from .programs import call, solver
from .snapshot import Array, Snapshot

GEOMETRY = ("x", "y", "normal_x", "normal_y", "length")


@dataclass(frozen=True)
class Surface:
    """The straight pieces of one body, in order along it, with the fluid to their left."""

    starts: Array
    """With the shape (pieces, 2), as is `ends`."""
    ends: Array
    rows: NDArray[np.intp]
    """Of each piece's cell, as are the `columns`."""
    columns: NDArray[np.intp]

    @property
    def middles(self) -> Array:
        return 0.5 * (self.starts + self.ends)

    @property
    def lengths(self) -> Array:
        return np.asarray(np.hypot(*(self.ends - self.starts).T))

    def values(self, run: Snapshot, name: str) -> Array:
        """A field in the cells of the pieces. Only the box around the body is read."""
        row, column = self.rows.min(), self.columns.min()
        box = run.read(name, slice(row, self.rows.max() + 1), slice(column, self.columns.max() + 1))
        return np.asarray(box[self.rows - row, self.columns - column])


def in_order(starts: Array, ends: Array, rounding: float) -> list[int]:
    """Each stretch runs from its loose end, or if it is closed from its leftmost point."""
    # The ends of two pieces meet but for rounding, so a place is looked for around itself too.
    starting = {tuple(np.rint(start / rounding)): k for k, start in enumerate(starts)}
    around = [(dx, dy) for dx in (0, -1, 1) for dy in (0, -1, 1)]
    following: dict[int, int] = {}
    for k, end in enumerate(np.rint(ends / rounding)):
        nexts = (starting.get(tuple(end + step), k) for step in around)
        following[k] = next((each for each in nexts if each != k), k)
    followers = {after for k, after in following.items() if after != k}
    order: dict[int, None] = {}
    for piece in sorted(following, key=lambda k: (k in followers, *starts[k])):
        while piece not in order:
            order[piece] = None
            piece = following[piece]
    return list(order)


def piece_ends(pieces: dict[str, Array]) -> Array:
    """From their GEOMETRY, with the shape (pieces, 2, 2)."""
    middles = np.column_stack([pieces["x"], pieces["y"]])
    halves = np.column_stack([pieces["normal_y"], -pieces["normal_x"]]) * pieces["length"][:, None]
    return np.stack([middles - 0.5 * halves, middles + 0.5 * halves], axis=1)


@lru_cache(maxsize=8)
def surfaces(case_text: str) -> dict[str, Surface]:
    """Of a resolved case, by the names of its bodies."""
    with TemporaryDirectory() as folder:
        case = Path(folder, "case.toml")
        case.write_text(case_text)
        pieces = list(csv.reader(call([solver(), "surface", case]).splitlines()))[1:]
    found = {}
    for name in dict.fromkeys(piece[0] for piece in pieces):
        table = np.array([piece[1:] for piece in pieces if piece[0] == name], dtype=float)
        lengths = np.hypot(*(table[:, 4:6] - table[:, 2:4]).T)
        rounding = 1e-6 * lengths.max()
        table = table[lengths > 0.3 * rounding]
        table = table[in_order(table[:, 2:4], table[:, 4:6], rounding)]
        columns, rows = table[:, :2].astype(np.intp).T
        found[name] = Surface(table[:, 2:4], table[:, 4:6], rows, columns)
    return found


def surface_of(run: Snapshot, name: str) -> Surface:
    known = surfaces(run.case_text) if "bodies" in run.case else {}
    if name not in known:
        names = ", ".join(dict.fromkeys([*known, *run.surfaces])) or "none"
        raise InputError(f"{run.path} has no body '{name}' (it has: {names})")
    return known[name]


def along(run: Snapshot, surface: str, name: str) -> dict[str, Array]:
    """The GEOMETRY of the pieces of a body or a side, and a quantity on them.

    What the snapshot does not hold on the surface itself is read in the cells of the pieces.
    """
    stored = run.surfaces.get(surface, {})
    if name in stored:
        return {key: stored[key] for key in (*GEOMETRY, name)}
    if stored and (name not in run.names or surface not in run.case.get("bodies", {})):
        quantities = ", ".join(key for key in stored if key not in GEOMETRY)
        raise InputError(f"{run.path} has no '{name}' along {surface} (it has: {quantities})")
    body = surface_of(run, surface)
    along_x, along_y = (body.ends - body.starts).T / body.lengths
    geometry = (*body.middles.T, -along_y, along_x, body.lengths)
    return {**dict(zip(GEOMETRY, geometry)), name: body.values(run, name)}
