# script-version: 2.0
"""Numerical schlieren: the gradient of the density, or else of the first variable."""

from typing import Any

from paraview import catalyst

from slipline_catalyst.picture import Picture

options = catalyst.Options()
options.ExtractsOutputDirectory = "."
picture = Picture("schlieren", ["schlieren"], "X Ray")


def catalyst_execute(info: Any) -> None:
    # Shocks are left to saturate, or the weak waves would not show.
    picture.show(info, 0, 0.1 * picture.value_range(info)[1])
