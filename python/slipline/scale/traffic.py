"""What the busiest rank sends in a stage. tests/system/test_traffic.py holds it to real runs."""

import math
from dataclasses import dataclass
from typing import Any

from .study import INCOMPRESSIBLE, layout, process_grids

Pair = tuple[int, int]

STAGES = {"ssprk2": 2, "ssprk3": 3}
VARIABLES = {"euler": 4, "isothermal": 3}
LONGEST_DENSE_TRANSFORM = 2048
# A mode is lost in rounding once it has fallen by this many factors of e.
DECAY = 60 * math.log(2)
# CG with BoomerAMG on the shear layer, as counted on 4 ranks at 256 x 256: the iterations of a
# solve, the exchanges with neighbours in one, and what those carry, in layers of ghost cells.
MULTIGRID_ITERATIONS = 6
MULTIGRID_EXCHANGES = 58
MULTIGRID_LAYERS = 23


@dataclass(frozen=True)
class Traffic:
    messages: float = 0
    doubles: float = 0
    reductions: float = 0

    def __add__(self, other: "Traffic") -> "Traffic":
        return Traffic(
            self.messages + other.messages,
            self.doubles + other.doubles,
            self.reductions + other.reductions,
        )

    def __mul__(self, times: float) -> "Traffic":
        return Traffic(self.messages * times, self.doubles * times, self.reductions * times)


@dataclass(frozen=True)
class Scheme:
    """What a step sends."""

    stages: float
    reach: int
    exchanges: tuple[int, ...]
    """The variables in each exchange of a stage that fills every ghost cell."""
    periodic: bool
    form: str = ""
    """The system, if incompressible or vorticity, whose thin exchanges are not in `exchanges`."""
    uniform: tuple[bool, bool] = (True, True)
    scalars: int = 0
    diffused: int = 0
    """The variables with implicit diffusion, each of which takes a solve in every stage."""

    @staticmethod
    def of(case: dict[str, Any]) -> "Scheme":
        system, method = case["equations"]["system"], case["scheme"]["method"]
        form = system if system in INCOMPRESSIBLE else ""
        x, y = case["grid"]["x"], case["grid"].get("y", {})
        scalars = case.get("scalars", {})
        diffusivities = [each.get("diffusivity") for each in scalars.values()]
        diffusivities += [case["equations"].get("viscosity")] * (1 if form == "vorticity" else 2)
        diffusing = sum(value not in (None, 0, "0") for value in diffusivities)
        return Scheme(
            stages=0.5 if method == "nt" else STAGES.get(case["time"].get("integrator"), 1),
            reach=3 if method in ("nt", "weno5") else 2,
            exchanges=() if form else (VARIABLES.get(system, 1) + len(scalars),),
            periodic=set(map(str, case["boundary"].values())) == {"periodic"},
            form=form,
            uniform=(x.get("spacing") == "uniform", y.get("spacing") == "uniform"),
            scalars=len(scalars),
            diffused=diffusing if case["time"].get("diffusion") == "implicit" else 0,
        )

    def has_transform(self, nx: int, ny: int) -> bool:
        """Whether a build with FFTW can use the direct solver."""
        return any(self.uniform) or min(nx, ny) <= LONGEST_DENSE_TRANSFORM


def not_counted(case: dict[str, Any]) -> list[str]:
    """The parts of a case whose messages the model leaves out."""
    is_incompressible = case["equations"]["system"] in INCOMPRESSIBLE
    sides = str(case["boundary"])
    parts = {
        "bodies": case.get("bodies"),
        "sources": is_incompressible and case.get("source"),
        "open sides": is_incompressible and ("'inlet'" in sides or "'outlet'" in sides),
    }
    return [name for name, is_there in parts.items() if is_there]


@dataclass(frozen=True)
class Blocks:
    """A grid of `cells` on a process grid of `ranks`."""

    cells: Pair
    ranks: Pair
    periodic: bool

    def size(self, axis: int) -> int:
        return math.ceil(self.cells[axis] / self.ranks[axis])

    def exchange(self, depths: Pair, corners: bool = False) -> Traffic:
        """`depths` are the layers along x and y, summed over the variables."""
        nx, ny = (min(count - 1, 2) for count in self.ranks)
        sides_x, sides_y = (2 if self.periodic and count else count for count in (nx, ny))
        return Traffic(
            nx + ny + (nx * ny if corners else 0),
            sides_x * depths[0] * self.size(1) + sides_y * depths[1] * self.size(0),
        )

    def ghosts(self, scheme: Scheme) -> Traffic:
        reach = scheme.reach
        total = Traffic()
        for count in scheme.exchanges:
            total += self.exchange((reach * count, reach * count), corners=True)
        if scheme.form == "incompressible":
            # The normal velocity, the pressure, then what is carried. Implicit diffusion also
            # sends two layers of the old pressure with that.
            layers = (2 + scheme.scalars) * reach + (2 if scheme.diffused else 0)
            total += self.exchange((1, 1)) * 2 + self.exchange((layers, layers))
        if scheme.form == "vorticity":
            layers = (1 + scheme.scalars) * reach + 1
            total += self.exchange((layers, layers), corners=True)
        if scheme.diffused:
            total += self.exchange((scheme.diffused, scheme.diffused))
        return total

    def slab(self, axis: int) -> int:
        """The most lines along `axis` that a rank solves."""
        return math.ceil(self.size(1 - axis) / self.ranks[axis])

    def transposes(self, axis: int) -> Traffic:
        sharing = self.ranks[axis]
        cells = self.size(0) * self.size(1) + self.cells[axis] * self.slab(axis)
        return Traffic(2 * (sharing - 1), cells * (sharing - 1) / sharing)

    def between_slabs(self, axis: int) -> Traffic:
        """For square cells. See src/numerics/poisson/slab_coupling.hpp."""
        slabs = self.ranks[0] * self.ranks[1]
        modes = self.cells[axis]
        thinnest = self.cells[1 - axis] // slabs
        decay = DECAY / thinnest if thinnest else math.inf
        far = modes * math.acos(2 - math.cosh(decay)) / math.pi if decay < math.acosh(3) else modes
        if slabs <= 2 and not self.periodic:  # a slab at a wall has one face
            far = 0
        near = Blocks((modes, slabs), (1, slabs), self.periodic).exchange((0, 1))
        tree = Traffic(2 * math.ceil(math.log2(slabs)), 4 * far * (1 - 1 / slabs))
        return (tree if far else Traffic()) + (
            Traffic(near.messages, near.doubles * (1 - far / modes)) if far < modes else Traffic()
        )

    def direct_solve(self, scheme: Scheme) -> Traffic:
        axis = self.transformed(scheme)
        return self.transposes(axis) + self.between_slabs(axis)

    def multigrid_solve(self) -> Traffic:
        """A fit to counts on 2 to 64 ranks. A finer grid has more levels; on more ranks the coarse
        levels reach more neighbours, and the smoother is weaker."""
        doublings = math.log2(self.ranks[0] * self.ranks[1])
        iterations = MULTIGRID_ITERATIONS + max(0, doublings - 2) / 2
        exchanges = MULTIGRID_EXCHANGES * math.log2(self.cells[0] * self.cells[1]) / 16
        layer = self.exchange((1, 1), corners=True)
        neighbours = layer.messages + 1.5 * max(0, doublings - 4)
        iteration = Traffic(exchanges * neighbours, MULTIGRID_LAYERS * layer.doubles, 4)
        return iteration * iterations + Traffic(reductions=6)

    def rough_cost(self, axis: int) -> float:
        """stage_cost of src/numerics/poisson/layout.cpp, by which the solver chooses."""
        along, across = self.ranks[axis] > 1, self.ranks[1 - axis] > 1
        block = self.size(0) * self.size(1)
        ghosts = 12 * (across * self.size(axis) + along * self.size(1 - axis))
        transposes = self.transposes(axis)
        return (
            4 * (block + self.cells[axis] * self.slab(axis))
            + 2 * block * (along or axis == 1)
            + 8 * (transposes.doubles + ghosts + 3 * self.cells[axis] * (along or across))
            + 2000 * (transposes.messages + 6 * (along + across))
        )

    def transformed(self, scheme: Scheme) -> int:
        axes = [axis for axis in (0, 1) if scheme.uniform[axis]]
        shortest = [axis for axis in (0, 1) if self.cells[axis] == min(self.cells)]
        return min(axes or shortest, key=self.rough_cost)


def square_blocks(scheme: Scheme, nx: int, ny: int, ranks: int) -> Blocks:
    return Blocks((nx, ny), layout(ranks, nx, ny), scheme.periodic)


def blocks_for_direct_solver(scheme: Scheme, nx: int, ny: int, ranks: int) -> Blocks:
    """As the solver chooses them."""
    fitting = [
        Blocks((nx, ny), grid, scheme.periodic)
        for grid in process_grids(ranks)
        if all(count == 1 or n // count >= scheme.reach for n, count in zip((nx, ny), grid))
    ]
    return min(
        fitting,
        key=lambda blocks: blocks.rough_cost(blocks.transformed(scheme)),
        default=square_blocks(scheme, nx, ny, ranks),
    )
