"""Snapshots that no file holds: with an expression as a field, and with a mirror image."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property

import numpy as np

from ..programs import evaluated
from ..snapshot import Array, Snapshot
from ..surface import NAME, walls

Source = tuple[Snapshot, str]
"""A snapshot, and the name of a field in it."""

BUILT_IN = {"rho", "u", "v", "p", "T", "h", "eta", "vorticity", "psi", "mach", "schlieren"}
"""A snapshot holds these fields themselves, even if a definition hides them in expressions."""


class Extended(Snapshot):
    """A run with further fields, which are read from other snapshots."""

    def __init__(self, run: Snapshot, further: dict[str, Source]) -> None:
        names = (*run.names, *further)
        super().__init__(run.path, run.time, run.step, run.x, run.y, names, run.case_text)
        self.run, self.further = run, further

    def read(self, name: str, rows: slice = slice(None), columns: slice = slice(None)) -> Array:
        source, field = self.further.get(name, (self.run, name))
        return source.read(field, rows, columns)

    @cached_property
    def surfaces(self) -> dict[str, dict[str, Array]]:
        return self.run.surfaces


class Mirrored(Snapshot):
    """A run and its image in the side where `axis` starts. `images` has the fields whose image
    differs from the original by more than a sign."""

    def __init__(self, run: Snapshot, axis: str, images: dict[str, Source]) -> None:
        faces = {"x": run.x, "y": run.y}
        faces[axis] = np.r_[2 * faces[axis][0] - faces[axis][:0:-1], faces[axis]]
        x, y = faces.values()
        super().__init__(run.path, run.time, run.step, x, y, run.names, run.case_text)
        self.run, self.axis, self.images = run, axis, images

    def read(self, name: str, rows: slice = slice(None), columns: slice = slice(None)) -> Array:
        along = "yx".index(self.axis)
        half = len(getattr(self.run, self.axis)) - 1
        first, end, _ = (rows, columns)[along].indices(2 * half)

        def part(source: Snapshot, field: str, start: int, stop: int) -> Array:
            cells = slice(max(start, 0), max(stop, 0))
            return source.read(field, *((rows, cells) if along else (cells, columns)))

        image = part(*self.images.get(name, (self.run, name)), half - end, half - first)
        sign = -1 if name in odd_fields(self.run, self.axis) else 1
        original = part(self.run, name, first - half, end - half)
        return np.concatenate([sign * np.flip(image, along), original], along)

    @cached_property
    def surfaces(self) -> dict[str, dict[str, Array]]:
        """Only the geometry of the bodies."""
        place, normal = self.axis, f"normal_{self.axis}"
        side = getattr(self.run, place)[0]
        found = {}
        for name, pieces in walls(self.run).items():
            image = {**pieces, place: 2 * side - pieces[place], normal: -pieces[normal]}
            found[name] = {key: np.r_[pieces[key], image[key]] for key in pieces}
        return found


def odd_fields(run: Snapshot, axis: str) -> set[str]:
    """Those that change sign when `axis` is reflected."""
    equations = run.case.get("equations", {})
    if "law" in run.case:
        vectors = run.case["law"].get("vectors", [])
        return {vector[0 if axis == "x" else -1] for vector in vectors}
    if equations.get("system") in ("advection", "burgers"):  # their u is no velocity
        return set()
    radius = {"axisymmetric": "y", "cylindrical": "x"}.get(equations.get("geometry"))
    odd = {"u" if axis == "x" else "v", "vorticity", "w" if axis == radius else "psi"}
    return odd - set(run.case.get("scalars", {}))


def reflected(expression: str, run: Snapshot, axis: str) -> str:
    """What, evaluated in the run, gives the expression's value at the mirror image of a point."""
    definitions, odd = run.case.get("define", {}), odd_fields(run, axis)
    words: list[str] = []
    closings: list[str] = []
    for word in re.findall(rf"dd{axis}\b\s*\(|{NAME}|(?s:.)", expression):
        if word.endswith("("):
            closings.append(")" if word == "(" else "))")
            word = word if word == "(" else f"(-{word}"
        elif word == ")" and closings:
            word = closings.pop()
        elif word in definitions:
            text = str(definitions[word])
            image = text if text == word else reflected(text, run, axis)
            word = word if image == text else f"({image})"
        elif word in odd:
            word = f"(-{word})"
        elif word == axis:
            word = f"({2 * getattr(run, axis)[0]:.17g} - {axis})"
        words.append(word)
    return "".join(words)


@contextmanager
def with_field(run: Snapshot, name: str, mirror: str | None = None) -> Iterator[Snapshot]:
    """The run as a picture needs it. `name` may be any expression."""
    with ExitStack() as files:
        shown = run
        if name not in run.names:
            shown = Extended(run, {name: files.enter_context(evaluated(run, name))})
        if mirror is not None:
            images = {}
            image = reflected(name, run, mirror)
            is_built_in = name in BUILT_IN and name in run.names
            if image != name and not is_built_in and name not in odd_fields(run, mirror):
                images[name] = files.enter_context(evaluated(run, image))
            shown = Mirrored(shown, mirror, images)
        yield shown
