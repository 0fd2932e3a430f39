"""The scale of a field: its default range, and how values become colours."""

from collections.abc import Sequence

import numpy as np
from matplotlib.colors import LogNorm, Normalize, SymLogNorm

from ..errors import InputError
from ..snapshot import Array
from .resolution import Raster

SIGNED_FIELDS = ("vorticity", "psi")
COLOURS = {"vorticity": "RdBu_r", "psi": "RdBu_r", "schlieren": "gray_r"}
LEFT_OUT = 0.005
"""The share of a picture of vorticity that may lie beyond the colours."""


def usual_size(raster: Raster) -> float:
    """The magnitude that all but LEFT_OUT of the fluid's area stays within. It is at least a
    hundredth of the peak, or a small vortex in a calm box would leave only noise to show."""
    known = ~np.isnan(raster.values)
    sizes = np.abs(raster.values[known])
    order = np.argsort(sizes)
    area = np.cumsum(np.outer(np.diff(raster.y), np.diff(raster.x))[known][order])
    size = sizes[order[np.searchsorted(area, (1 - LEFT_OUT) * area[-1])]]
    return float(max(size, 0.01 * np.abs(raster.extremes).max()))


def colour_range(name: str, arrays: Sequence[Array]) -> tuple[float, float]:
    """From the extremes of the values."""
    low = min(float(np.min(values)) for values in arrays)
    high = max(float(np.max(values)) for values in arrays)
    if name in SIGNED_FIELDS:
        return -max(high, -low), max(high, -low)
    if name == "schlieren":  # or only shocks would show
        high = low + 0.1 * (high - low)
    return low, high


def default_range(name: str, rasters: Sequence[Raster], log: bool = False) -> tuple[float, float]:
    if name == "vorticity" and not log:
        high = max(map(usual_size, rasters))
        return -high, high
    if log and name not in SIGNED_FIELDS:
        high = max(float(raster.extremes[1]) for raster in rasters)
        least = min(raster.least_positive for raster in rasters)
        return max(least, 1e-16 * high), high  # below that lies rounding
    return colour_range(name, [raster.extremes for raster in rasters])


def check_logarithmic(low: float, high: float) -> None:
    if high <= 0:
        raise InputError("--log needs values above 0, and there are none")
    if low <= 0:
        raise InputError("a logarithmic scale needs a --range above 0")


def colour_scale(name: str, low: float, high: float, log: bool) -> Normalize:
    """The logarithm of a signed field spans three decades on either side of 0."""
    if not log:
        return Normalize(low, high)
    if name in SIGNED_FIELDS and low < 0:
        return SymLogNorm(10 ** np.ceil(np.log10(max(high, -low)) - 3), vmin=low, vmax=high)
    check_logarithmic(low, high)
    return LogNorm(low, high)
