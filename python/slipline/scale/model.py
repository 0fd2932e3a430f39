"""A model of the time of a step on many ranks. It is a model, and no measurement.

A step costs the work of the largest block, a latency and the bytes of each message, and a tree for
the reduction. It takes no credit for overlap, and knows nothing of ranks that share a node's
memory or network, or of noise.
"""

import math
from dataclasses import dataclass

from .traffic import MULTIGRID_EXCHANGES, MULTIGRID_ITERATIONS, STAGES, Blocks, Scheme, Traffic
from .traffic import blocks_for_direct_solver, square_blocks

__all__ = [
    "MULTIGRID_EXCHANGES",
    "MULTIGRID_ITERATIONS",
    "STAGES",
    "Model",
    "Network",
    "Scheme",
    "Work",
]


@dataclass(frozen=True)
class Network:
    latency: float
    """Seconds a message."""
    bandwidth: float
    """Bytes a second, for each rank."""

    def send(self, messages: float, doubles: float) -> float:
        return messages * self.latency + 8 * doubles / self.bandwidth

    def reduce(self, ranks: int) -> float:
        return math.ceil(math.log2(ranks)) * self.latency

    def seconds(self, traffic: Traffic, ranks: int) -> float:
        return self.send(traffic.messages, traffic.doubles) + traffic.reductions * self.reduce(
            ranks
        )


@dataclass(frozen=True)
class Work:
    """Seconds a cell and step, on one rank."""

    explicit: float
    direct: float = 0
    multigrid: float = 0


@dataclass(frozen=True)
class Model:
    scheme: Scheme
    work: Work
    network: Network

    def blocks(self, nx: int, ny: int, ranks: int, multigrid: bool = False) -> Blocks:
        direct = self.work.direct > 0 and not multigrid
        return (blocks_for_direct_solver if direct else square_blocks)(self.scheme, nx, ny, ranks)

    def traffic(self, nx: int, ny: int, ranks: int, multigrid: bool = False) -> Traffic:
        """Of a step, on the busiest rank."""
        blocks = self.blocks(nx, ny, ranks, multigrid)
        stage = blocks.ghosts(self.scheme)
        if self.work.direct > 0:
            solve = blocks.multigrid_solve() if multigrid else blocks.direct_solve(self.scheme)
            stage += solve * (1 + self.scheme.diffused)
        return stage * self.scheme.stages + Traffic(reductions=1)

    def step(self, nx: int, ny: int, ranks: int, multigrid: bool = False) -> float:
        """Seconds, with the direct solver unless `multigrid` or the grid has no transform."""
        multigrid |= self.work.direct > 0 and not self.scheme.has_transform(nx, ny)
        blocks = self.blocks(nx, ny, ranks, multigrid)
        cells = blocks.size(0) * blocks.size(1)
        axis = blocks.transformed(self.scheme)
        solved = blocks.cells[axis] * blocks.slab(axis)
        return (
            self.work.explicit * cells
            + (self.work.multigrid * cells if multigrid else self.work.direct * solved)
            + self.network.seconds(self.traffic(nx, ny, ranks, multigrid), ranks)
        )

    def poisson(self, nx: int, ny: int, ranks: int) -> tuple[float, float]:
        """The seconds that the direct solver adds to a step, and that multigrid does."""
        rest = Model(self.scheme, Work(self.work.explicit), self.network).step(nx, ny, ranks)
        return self.step(nx, ny, ranks) - rest, self.step(nx, ny, ranks, multigrid=True) - rest

    def crossing(self, nx: int, ny: int) -> int:
        """The fewest ranks, of 2, 4, 8 and so on, at which multigrid beats the direct solver. If it
        never does, the first of them that is no less than the number of cells."""
        ranks = 2
        while ranks < nx * ny and self.poisson(nx, ny, ranks)[0] <= self.poisson(nx, ny, ranks)[1]:
            ranks *= 2
        return ranks
