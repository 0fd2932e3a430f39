"""A model of the time of a step on many ranks. It is a model, and no measurement.

A step costs the work of the largest block, a latency and the bytes of each message, and a tree for
the reduction. It takes no credit for overlap, and knows nothing of ranks that share a node's
memory or network, or of noise.
"""

import math
from dataclasses import dataclass
from typing import Any

from .study import layout

STAGES = {"ssprk2": 2, "ssprk3": 3}
# BoomerAMG on the shear layer: its iterations, and the exchanges with neighbours in each.
MULTIGRID_ITERATIONS = 10
MULTIGRID_EXCHANGES = 50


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


@dataclass(frozen=True)
class Work:
    """Seconds a cell and step, on one rank."""

    explicit: float
    direct: float = 0
    multigrid: float = 0


@dataclass(frozen=True)
class Scheme:
    """What a step sends."""

    stages: float
    reach: int
    exchanges: tuple[int, ...]
    """The variables in each exchange of a stage."""
    periodic: bool

    @staticmethod
    def of(case: dict[str, Any]) -> "Scheme":
        system, method = case["equations"]["system"], case["scheme"]["method"]
        exchanges = {"euler": (4,), "incompressible": (2, 1, 4), "vorticity": (1, 1)}
        return Scheme(
            stages=0.5 if method == "nt" else STAGES.get(case["time"].get("integrator"), 1),
            reach=3 if method in ("nt", "weno5") else 2,
            exchanges=exchanges.get(system, (1,)),
            periodic=set(map(str, case["boundary"].values())) == {"periodic"},
        )


@dataclass(frozen=True)
class Model:
    scheme: Scheme
    work: Work
    network: Network

    def poisson(self, nx: int, ny: int, ranks: int) -> tuple[float, float]:
        """Seconds a step with the direct solver, and with multigrid."""
        share = nx * ny / ranks
        transposes = 2 if layout(ranks, nx, ny)[0] == 1 else 4
        transpose = self.network.send(ranks - 1, share * (ranks - 1) / ranks)
        direct = self.work.direct * nx * math.ceil(ny / ranks)
        iteration = MULTIGRID_EXCHANGES * self.network.send(
            min(ranks - 1, 8), 0
        ) + 3 * self.network.reduce(ranks)
        return (
            direct + self.scheme.stages * transposes * transpose,
            self.work.multigrid * share + self.scheme.stages * MULTIGRID_ITERATIONS * iteration,
        )

    def step(self, nx: int, ny: int, ranks: int) -> float:
        """Seconds, with the better of the Poisson solvers."""
        px, py = layout(ranks, nx, ny)
        width, height = math.ceil(nx / px), math.ceil(ny / py)
        sides_x, sides_y = (
            0 if count == 1 else 2 if self.scheme.periodic else min(count - 1, 2)
            for count in (px, py)
        )
        neighbours = min(px, 3) * min(py, 3) - 1
        ghosts = self.scheme.reach * (sides_x * height + sides_y * width)
        halo = sum(self.network.send(neighbours, ghosts * count) for count in self.scheme.exchanges)
        poisson = min(self.poisson(nx, ny, ranks)) if self.work.direct > 0 else 0
        return (
            self.work.explicit * width * height
            + self.scheme.stages * halo
            + poisson
            + self.network.reduce(ranks)
        )

    def crossing(self, nx: int, ny: int) -> int:
        """The fewest ranks, of 2, 4, 8 and so on, at which multigrid beats the direct solver."""
        ranks = 2
        while ranks < nx * ny and self.poisson(nx, ny, ranks)[0] <= self.poisson(nx, ny, ranks)[1]:
            ranks *= 2
        return ranks
