"""A model of the time of a step on many ranks. It is a model, and no measurement.

A step costs the work of the largest block, a latency and the bytes of each message, and a tree for
the reduction. Ranks that share a node share its link. It takes no credit for overlap, and knows
nothing of noise, or of ranks that slow each other through their node's memory.
"""

import math
from dataclasses import dataclass

from . import strips, traffic
from .blocks import Blocks, Traffic
from .traffic import MULTIGRID_EXCHANGES, MULTIGRID_ITERATIONS, STAGES, Scheme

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
    """Bytes a second, for each node."""
    ranks_per_node: int = 1

    def send(self, messages: float, doubles: float) -> float:
        return messages * self.latency + 8 * doubles / self.bandwidth

    def reduce(self, ranks: int) -> float:
        return math.ceil(math.log2(ranks)) * self.latency

    def seconds(self, sent: Traffic, ranks: int, row: int = 1) -> float:
        """Ranks fill a node in their order, so it holds rows of `row` ranks, or a part of one.

        Only the bytes that leave a node count, but those of all its ranks.
        """
        sharing = min(self.ranks_per_node, ranks)
        along = max(0, 1 - (sharing - 1) / max(row - 1, 1))
        across = min(1, row / sharing)
        leaving = along * sent.in_row + across * (sent.doubles - sent.in_row)
        nodes = math.ceil(ranks / sharing)
        doubles = sharing * leaving + sent.reduced * math.log2(nodes) if nodes > 1 else 0
        return self.send(sent.messages, doubles) + sent.reductions * self.reduce(ranks)


@dataclass(frozen=True)
class Work:
    """Seconds a cell and step, on one rank."""

    explicit: float
    direct: float = 0
    multigrid: float = 0
    product: float = 0
    """Of a solve by strips, for each of strips.products. With 0, the strips cost as `direct`."""


@dataclass(frozen=True)
class Model:
    scheme: Scheme
    work: Work
    network: Network

    def blocks(self, nx: int, ny: int, ranks: int, multigrid: bool = False) -> Blocks:
        direct = self.work.direct > 0 and not multigrid
        choose = traffic.blocks_for_direct_solver if direct else traffic.square_blocks
        return choose(self.scheme, nx, ny, ranks)

    def traffic(self, nx: int, ny: int, ranks: int, multigrid: bool = False) -> Traffic:
        """Of a step, on the busiest rank."""
        blocks, scheme = self.blocks(nx, ny, ranks, multigrid), self.scheme
        stage = traffic.ghosts(blocks, scheme) + traffic.reductions(blocks, scheme)
        if self.work.direct > 0:
            stage += traffic.diffusion_solve(blocks, scheme) * scheme.diffused
            stage += (
                traffic.multigrid_solve(blocks)
                if multigrid
                else traffic.pressure_solve(blocks, scheme)
            )
        return stage * scheme.stages + Traffic(reductions=1)

    def step(self, nx: int, ny: int, ranks: int, multigrid: bool = False) -> float:
        """Seconds, with the direct solver unless `multigrid` or that cannot serve."""
        multigrid |= self.work.direct > 0 and not self.scheme.has_transform(nx, ny)
        blocks = self.blocks(nx, ny, ranks, multigrid)
        solves = self.work.multigrid if multigrid else self.work.direct
        if self.work.product and not multigrid and self.scheme.slab_axis(blocks) is None:
            solves = self.work.product * strips.products(self.scheme.for_strips(blocks))
        sent = self.traffic(nx, ny, ranks, multigrid)
        work = (self.work.explicit + solves) * blocks.size(0) * blocks.size(1)
        return work + self.network.seconds(sent, ranks, blocks.ranks[0])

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
