"""The options of a picture, which the command line and `Snapshot.plot` share."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from math import inf, isfinite
from typing import Any

import matplotlib
from matplotlib.cbook import is_math_text
from matplotlib.mathtext import MathTextParser

from ..errors import InputError
from .saving import DEFAULT_DPI
from .view import Cut

MEANINGLESS = {
    "a map": (),
    "a curve": ("cmap", "aspect", "streamlines"),
    "the grid": ("log", "cmap", "mirror", "label", "names", "streamlines"),
    **dict.fromkeys(
        ("a history", "a spectrum", "a surface", "a study of convergence"),
        ("cmap", "mirror", "aspect", "streamlines"),
    ),
}


@dataclass(frozen=True)
class Options:
    """Named as the flags are."""

    zoom: Sequence[float] = ()
    range: tuple[float, float] | None = None
    contours: int | None = None
    streamlines: bool = False
    cut: Cut | None = None
    exact: bool = False
    surface: str | None = None
    grid: bool = False
    spectrum: bool = False
    log: bool = False
    cmap: str | None = None
    mirror: str | None = None
    """The axis that is reflected."""
    aspect: float | str | None = None
    title: str | None = None
    xlabel: str | None = None
    ylabel: str | None = None
    label: str | None = None
    names: Sequence[str] = ()
    dpi: int = DEFAULT_DPI

    def check(self, kind: str, runs: int) -> None:
        for name in MEANINGLESS[kind]:
            if getattr(self, name) not in (None, False, ()):
                raise InputError(f"--{name} has no meaning for {kind}")
        if self.names and len(self.names) != runs:
            raise InputError(f"--names needs one for each run: {runs}, not {len(self.names)}")
        if kind != "a map" and None not in (self.label, self.ylabel):
            raise InputError(f"--label and --ylabel name the same axis of {kind}")


KEYWORDS = tuple(field.name for field in fields(Options))


def numbers(value: Any) -> tuple[float, ...]:
    values = tuple(map(float, value.split(",") if isinstance(value, str) else value))
    if len(values) not in (2, 4) or not all(a < b for a, b in zip(values[::2], values[1::2])):
        raise ValueError(f"expected pairs of increasing numbers, not {value!r}")
    return values


def limits(value: Any) -> tuple[float, ...]:
    values = numbers(value)
    if len(values) != 2 or not all(map(isfinite, values)):
        raise ValueError(f"expected LOW,HIGH, both finite, not {value!r}")
    return values


def cut(value: Any) -> Cut:
    axis, _, position = str(value).partition("=")
    if axis.strip() not in ("x", "y"):
        raise ValueError(f"expected x=NUMBER or y=NUMBER, not {value!r}")
    return Cut(axis.strip(), float(position))


def colour_map(value: Any) -> Any:
    if isinstance(value, str) and value not in matplotlib.colormaps:
        raise ValueError(f"Matplotlib has no colour map {value!r}; try viridis, magma or RdBu_r")
    return value


def mirror(value: Any) -> str | None:
    if value not in (True, False, "x", "y"):
        raise ValueError(f"expected x or y, not {value!r}")
    return value if isinstance(value, str) else "y" if value else None


def aspect(value: Any) -> float | str:
    if value != "auto" and not 0 < float(value) < inf:
        raise ValueError(f"expected a positive number or auto, not {value!r}")
    return "auto" if value == "auto" else float(value)


def tex(value: Any) -> str:
    for line in filter(is_math_text, str(value).splitlines()):
        try:
            MathTextParser("path").parse(line)
        except ValueError as error:
            reason = str(error).splitlines()[-1]
            raise ValueError(f"Matplotlib cannot set the TeX in '{line}' ({reason})") from error
    return str(value)


def names(value: Any) -> tuple[str, ...]:
    return tuple(map(tex, value.split(",") if isinstance(value, str) else value))


READERS = {
    "zoom": numbers,
    "range": limits,
    "contours": int,
    "cut": cut,
    "cmap": colour_map,
    "mirror": mirror,
    "aspect": aspect,
    "names": names,
    **dict.fromkeys(("title", "xlabel", "ylabel", "label"), tex),
}


def read_options(given: dict[str, Any]) -> Options:
    """From the text of flags, or from Python's values. None stands for the default."""
    values = {}
    for name, value in given.items():
        if name not in KEYWORDS:
            raise InputError(f"a plot has no option '{name}' (it has: {', '.join(KEYWORDS)})")
        if value is not None:
            reader: Any = READERS.get(name)
            try:
                values[name] = reader(value) if reader else value
            except (TypeError, ValueError) as error:
                raise InputError(f"--{name}: {error}") from error
    return Options(**values)
