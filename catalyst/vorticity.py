# script-version: 2.0
"""Vorticity, on a scale that is symmetric about zero. A scalar law shows its field."""

from typing import Any

from paraview import catalyst

from slipline_catalyst.picture import Picture

options = catalyst.Options()
options.ExtractsOutputDirectory = "."
picture = Picture("vorticity", ["vorticity", "u"], "Cool to Warm")


def catalyst_execute(info: Any) -> None:
    largest = max(abs(value) for value in picture.value_range(info))
    picture.show(info, -largest, largest)
