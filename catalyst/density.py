# script-version: 2.0
"""Density with 30 contours. A case that has no density shows its main field."""

from typing import Any

from paraview import catalyst

from slipline_catalyst.picture import Picture

options = catalyst.Options()
options.ExtractsOutputDirectory = "."
picture = Picture("density", ["rho", "vorticity", "u"], "Viridis", contours=30)


def catalyst_execute(info: Any) -> None:
    picture.show(info, *picture.value_range(info))
