"""What the busiest rank sends to exchange ghost cells, and to solve along lines."""

import math
from dataclasses import astuple, dataclass

Pair = tuple[int, int]

# A mode is lost in rounding once it has fallen by this many factors of e.
DECAY = 60 * math.log(2)


@dataclass(frozen=True)
class Traffic:
    messages: float = 0
    doubles: float = 0
    reductions: float = 0
    in_row: float = 0
    """The part of `doubles` that stays within a row of the process grid."""
    reduced: float = 0
    """The doubles in the reductions, where those are many."""

    def __add__(self, other: "Traffic") -> "Traffic":
        return Traffic(*(a + b for a, b in zip(astuple(self), astuple(other))))

    def __mul__(self, times: float) -> "Traffic":
        return Traffic(*(times * each for each in astuple(self)))

    @staticmethod
    def along(axis: int, messages: float, doubles: float) -> "Traffic":
        return Traffic(messages, doubles, in_row=doubles if axis == 0 else 0)


@dataclass(frozen=True)
class Blocks:
    """A grid of `cells` on a process grid of `ranks`."""

    cells: Pair
    ranks: Pair
    rings: tuple[bool, bool]
    """Whether each axis is periodic."""

    def size(self, axis: int) -> int:
        return math.ceil(self.cells[axis] / self.ranks[axis])

    def to_neighbours(self, axis: int, doubles: float) -> Traffic:
        """`doubles` go through each of a block's two faces along an axis."""
        count = min(self.ranks[axis] - 1, 2)
        return Traffic.along(axis, count, (2 if self.rings[axis] and count else count) * doubles)

    def exchange(self, depths: Pair, corners: bool = False) -> Traffic:
        """`depths` are the layers along x and y, summed over the variables."""
        x, y = (self.to_neighbours(axis, depths[axis] * self.size(1 - axis)) for axis in (0, 1))
        return x + y + Traffic(x.messages * y.messages if corners else 0)

    def longest_wave(self, axis: int) -> float:
        """The greatest phase a cell, over pi, of a mode that reaches across a block along `axis`.

        It is for square cells. See src/numerics/poisson/slab_coupling.hpp.
        """
        if self.ranks[axis] <= 2 and not self.rings[axis]:  # a block at a wall has one face
            return 0
        decay = DECAY / max(self.cells[axis] // self.ranks[axis], 1)
        return math.acos(2 - math.cosh(decay)) / math.pi if decay < math.acosh(3) else 1

    def line_solve(self, axis: int, modes: float, far: float) -> Traffic:
        """Of the tridiagonal systems along an axis. The `far` modes go through a tree."""
        count = self.ranks[axis]
        tree = Traffic.along(axis, 2 * math.ceil(math.log2(count)), 4 * far * (1 - 1 / count))
        near = self.to_neighbours(axis, modes - far)
        return (tree if far else Traffic()) + (near if far < modes else Traffic())
