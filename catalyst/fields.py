# script-version: 2.0
"""A picture of each field that the case names in catalyst.fields, or else in output.fields."""

from typing import Any

from paraview import catalyst

from slipline_catalyst import run
from slipline_catalyst.picture import Picture

if not run.fields:
    raise ValueError("the case names no field; list some in catalyst.fields")
options = catalyst.Options()
options.ExtractsOutputDirectory = "."
pictures = [Picture(f"fields-{name}", [name], "Viridis") for name in run.fields]
signed: set[str] = set()


def catalyst_execute(info: Any) -> None:
    """A field that has shown both signs keeps a scale that is symmetric about zero."""
    for picture in pictures:
        low, high = picture.value_range(info)
        largest = max(-low, high)
        if min(-low, high) > 0.1 * largest and picture.field not in signed:
            signed.add(picture.field)
            picture.use_colours("Cool to Warm")
        picture.show(info, *((-largest, largest) if picture.field in signed else (low, high)))
