"""An output folder as an xarray dataset."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

import numpy as np

from .errors import InputError
from .snapshot import snapshots

if TYPE_CHECKING:
    import xarray


def open_dataset(path: str | os.PathLike[str]) -> xarray.Dataset:
    """The snapshots of an output folder, or one snapshot, with the dimensions time, y and x.

    A field is read only when its values are used, and only the part that was selected. `x` and
    `y` are the cell centres, `x_faces` and `y_faces` the faces, and `dx` and `dy` the widths.
    A field that some snapshots lack is NaN in those.
    """
    try:
        import xarray

        from .lazy_field import lazy_field
    except ImportError as error:
        raise InputError(f"open_dataset needs the package xarray ({error})") from error

    series = snapshots(path)
    last = series[-1]
    for each in series:
        if not (np.array_equal(each.x, last.x) and np.array_equal(each.y, last.y)):
            raise InputError(f"{each.path} and {last.path} are on different grids")
    coordinates = {
        "time": [each.time for each in series],
        "step": ("time", [each.step for each in series]),
        "x": last.x_centers,
        "y": last.y_centers,
        "x_faces": last.x,
        "y_faces": last.y,
        "dx": ("x", np.diff(last.x)),
        "dy": ("y", np.diff(last.y)),
    }
    names = dict.fromkeys(name for each in series for name in each.names)
    # A scalar or a definition may have the name of a coordinate.
    fields = {
        name + "_field"
        if name in coordinates
        else name: (
            ("time", "y", "x"),
            lazy_field(series, name),
        )
        for name in names
    }
    return xarray.Dataset(fields, coordinates, {"title": last.title, "case": last.case_text})
