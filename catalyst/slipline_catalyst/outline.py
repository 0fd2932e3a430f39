"""Fills the bodies from the straight pieces of their surfaces."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def solid_trapezoids(ends: Array, domain: tuple[float, float, float, float]) -> Array:
    """The solid in the `domain` (left, right, bottom, top), as corners[trapezoid, corner, axis].

    `ends[piece, end, axis]` run with the fluid on their left. They need not close, since a body may
    reach the sides. The heights of all ends cut the domain into slabs. Within a slab, a piece that
    rises has solid to its right, and one that falls has solid to its left.
    """
    if len(ends) == 0:
        return np.zeros((0, 4, 2))
    left, right, bottom, top = domain
    # Pieces meet only to round-off, so heights that are nearly the same count as one.
    heights = np.unique(np.concatenate([ends[:, :, 1].ravel().clip(bottom, top), [bottom, top]]))
    rounding = 1e-11 * max(abs(bottom), abs(top))
    heights = heights[np.diff(heights, prepend=-np.inf) > rounding]
    levels = np.searchsorted(heights, ends[:, :, 1].clip(bottom, top), side="right") - 1
    crossing: list[list[int]] = [[] for _ in heights[1:]]
    for piece, (start, end) in enumerate(levels):
        for slab in range(min(start, end), max(start, end)):
            crossing[slab].append(piece)

    corners = []
    for low, high, pieces in zip(heights, heights[1:], crossing):
        (x0, y0), (x1, y1) = ends[pieces].transpose(1, 2, 0)
        edges = np.stack([x0 + (x1 - x0) * (y - y0) / (y1 - y0) for y in (low, high)], axis=1)
        order = np.lexsort((y1 < y0, edges.sum(axis=1)))
        rises = (y1 > y0)[order]
        starts_solid = not rises[0] if pieces else _is_solid_across(ends, (low + high) / 2)
        bounds = np.vstack([[left, left], edges[order].clip(left, right), [right, right]])
        for k in np.flatnonzero(np.append(starts_solid, rises) & np.append(~rises, True)):
            (a, b), (c, d) = bounds[k], bounds[k + 1]
            corners.append([(a, low), (c, low), (d, high), (b, high)])
    return np.array(corners, dtype=float).reshape(-1, 4, 2)


def _is_solid_across(ends: Array, height: float) -> bool:
    """Of a slab that no piece crosses. The nearest piece on some vertical line tells."""
    x0, y0, x1, y1 = ends.reshape(-1, 4).T
    widest = np.argmax(abs(x1 - x0))
    x = x0[widest] + 0.382 * (x1[widest] - x0[widest])
    met = np.flatnonzero((x0 < x) != (x1 < x))
    above = (y0[met] + (y1 - y0)[met] * (x - x0[met]) / (x1 - x0)[met]) - height
    nearest = np.argmin(abs(above))
    return bool((above[nearest] > 0) == (x1 > x0)[met[nearest]])
