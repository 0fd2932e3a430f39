"""The lid-driven cavity at Re = 1000, against Botella and Peyret, Comput. Fluids 27 (1998)."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# Their centre lines, mirrored so that the lid moves along +x: u by y at x = 0.5, and v by x at
# y = 0.5.
U = {
    0.0547: -0.1812881, 0.0625: -0.2023300, 0.0703: -0.2228955, 0.1016: -0.3004561,
    0.1719: -0.3885691, 0.2813: -0.2803696, 0.4531: -0.1081999, 0.5: -0.0620561,
    0.6172: 0.0570178, 0.7344: 0.1886747, 0.8516: 0.3372212, 0.9531: 0.4723329,
    0.9609: 0.5169277, 0.9688: 0.5808359, 0.9766: 0.6644227,
}  # fmt: skip
V = {
    0.0625: 0.2807056, 0.0703: 0.2962703, 0.0781: 0.3099097, 0.0938: 0.3330442,
    0.1563: 0.3769189, 0.2266: 0.3339924, 0.2344: 0.3253592, 0.5: 0.0257995,
    0.8047: -0.3202137, 0.8594: -0.4264545, 0.9063: -0.5264392, 0.9453: -0.4103754,
    0.9531: -0.3553213, 0.9609: -0.2936869, 0.9688: -0.2279225,
}  # fmt: skip


def cubic(centers: Array, values: Array, place: float) -> Array:
    """Interpolates along the first axis, through the four nearest cells."""
    first = int(np.clip(np.searchsorted(centers, place) - 2, 0, len(centers) - 4))
    near = slice(first, first + 4)
    return np.asarray(np.polyfit(centers[near] - place, values[near], 3)[-1])


def centre_line_error(x: Array, y: Array, velocity: Sequence[Array]) -> float:
    """The greatest difference from the tables, of u and v at cell centres x and y."""
    u, v = cubic(x, velocity[0].T, 0.5), cubic(y, velocity[1], 0.5)
    lines = ((y, u, U), (x, v, V))
    return max(
        abs(float(cubic(centers, ours, place)) - theirs)
        for centers, ours, published in lines
        for place, theirs in published.items()
    )
