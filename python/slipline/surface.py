"""The surfaces of the bodies, as the grid cuts them."""

import csv
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError
from .programs import call_alone
from .snapshot import Array, Snapshot

GEOMETRY = ("x", "y", "normal_x", "normal_y", "length")
NAME = r"\b[A-Za-z_]\w*"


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

    @property
    def geometry(self) -> dict[str, Array]:
        along_x, along_y = (self.ends - self.starts).T / self.lengths
        return dict(zip(GEOMETRY, (*self.middles.T, -along_y, along_x, self.lengths)))

    def values(self, run: Snapshot, name: str) -> Array:
        return in_cells(run, name, self.rows, self.columns)


def in_cells(run: Snapshot, name: str, rows: NDArray[np.intp], columns: NDArray[np.intp]) -> Array:
    """A field in some cells. Only the box around them is read."""
    row, column = rows.min(), columns.min()
    box = run.read(name, slice(row, rows.max() + 1), slice(column, columns.max() + 1))
    return np.asarray(box[rows - row, columns - column])


def cells_of(faces: Array, middles: Array, normals: Array) -> NDArray[np.intp]:
    """Along one axis. A piece that lies on a face belongs to the cell on the fluid's side."""
    inside = middles + 1e-4 * np.diff(faces).min() * normals
    return np.asarray(np.searchsorted(faces[1:-1], inside))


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
    """Of a resolved case at t = 0, by the names of its bodies."""
    with TemporaryDirectory() as folder:
        case = Path(folder, "case.toml")
        case.write_text(case_text)
        pieces = list(csv.reader(call_alone("surface", case).splitlines()))[1:]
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


def reads_time(value: Any, definitions: dict[str, Any]) -> bool:
    rest = dict(definitions)
    return any(
        reads_time(rest.pop(name), rest) if name in rest else name == "t"
        for name in re.findall(NAME, str(value))
    )


def moves(run: Snapshot, name: str) -> bool:
    body = run.case.get("bodies", {}).get(name, {})
    place = [body.get("shift", 0), body.get("rotate", 0)]
    return "free" in body or reads_time(place, run.case.get("define", {}))


def surface_of(run: Snapshot, name: str) -> Surface:
    """From the case, and so only of a body at rest."""
    if moves(run, name):
        raise InputError(f"the body '{name}' moves, and {run.path} holds none of its surface")
    known = surfaces(run.case_text) if "bodies" in run.case else {}
    if name not in known:
        names = ", ".join(dict.fromkeys([*known, *run.surfaces])) or "none"
        raise InputError(f"{run.path} has no body '{name}' (it has: {names})")
    return known[name]


def walls(run: Snapshot) -> dict[str, dict[str, Array]]:
    """The GEOMETRY of those bodies whose place is known."""
    bodies = run.case.get("bodies", {})
    stored = [name for name in bodies if name in run.surfaces]
    found = {name: {key: run.surfaces[name][key] for key in GEOMETRY} for name in stored}
    for name in () if stored else bodies:
        with suppress(InputError):  # an older snapshot needs the solver, which may not be at hand
            found[name] = surface_of(run, name).geometry
    return found


def along(run: Snapshot, surface: str, name: str) -> dict[str, Array]:
    """The GEOMETRY of the pieces of a body or a side, and a quantity on them.

    What the snapshot does not hold on the surface itself is read in the cells of the pieces.
    """
    stored = run.surfaces.get(surface, {})
    if len(stored.get("x", ())) == 0:
        body = surface_of(run, surface)
        return {**body.geometry, name: body.values(run, name)}
    if name in stored:
        return {key: stored[key] for key in (*GEOMETRY, name)}
    if name not in run.names or surface not in run.case.get("bodies", {}):
        quantities = ", ".join(key for key in stored if key not in GEOMETRY)
        raise InputError(f"{run.path} has no '{name}' along {surface} (it has: {quantities})")
    rows = cells_of(run.y, stored["y"], stored["normal_y"])
    columns = cells_of(run.x, stored["x"], stored["normal_x"])
    return {**{key: stored[key] for key in GEOMETRY}, name: in_cells(run, name, rows, columns)}
