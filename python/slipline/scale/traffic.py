"""What the busiest rank sends in a stage. tests/system/test_traffic.py holds it to real runs."""

import math
from dataclasses import dataclass, replace
from typing import Any

from . import strips
from .blocks import Blocks, Traffic
from .study import INCOMPRESSIBLE, layout

STAGES = {"ssprk2": 2, "ssprk3": 3}
VARIABLES = {"euler": 4, "isothermal": 3, "shallow_water": 4}
# As in src/numerics/poisson/layout.cpp and capacitance.hpp.
SHORTEST_WALLED_LINE = 1024
MOST_CUT_FACES = 2048
# Of CG for implicit diffusion beside a body, as counted in vortex_street. The reductions of a solve
# are those of PETSc 3.18; 3.26 takes two more.
BODY_ITERATIONS = 3
# CG with BoomerAMG on the shear layer, as counted on 4 ranks at 256 x 256: the iterations of a
# solve, the exchanges with neighbours in one, and what those carry, in layers of ghost cells.
MULTIGRID_ITERATIONS = 6
MULTIGRID_EXCHANGES = 58
MULTIGRID_LAYERS = 23


def variables_of(case: dict[str, Any]) -> int:
    """Of a conservation law. A further gas has a volume and a mass."""
    equations = case["equations"]
    flow = len(case.get("law", {}).get("variables", [])) or VARIABLES.get(equations["system"], 1)
    further = 2 * len(case.get("gases", {})) + len(case.get("scalars", {}))
    return flow + further + bool(equations.get("swirl"))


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
    rings: tuple[bool, bool] = (False, False)
    """The axes that are periodic, if not both are."""
    outline: float = 0
    """The faces that bodies cut, over the root of the number of cells."""
    has_corrections: bool = False
    """Whether the faces have Rhie and Chow's, as with implicit viscosity or bodies."""
    is_central: bool = False
    has_outlet: bool = False
    has_sources: bool = False
    keeps_mean_flow: bool = False

    @staticmethod
    def of(case: dict[str, Any], outline: float = 1) -> "Scheme":
        """`outline` counts only if the case has bodies."""
        system, method = case["equations"]["system"], case["scheme"]["method"]
        form = system if system in INCOMPRESSIBLE else ""
        x, y = case["grid"]["x"], case["grid"].get("y", {})
        scalars = case.get("scalars", {})
        diffusivities = [each.get("diffusivity") for each in scalars.values()]
        diffusivities += [case["equations"].get("viscosity")] * (1 if form == "vorticity" else 2)
        diffusing = sum(value not in (None, 0, "0") for value in diffusivities)
        sides = case["boundary"]
        is_implicit = case["time"].get("diffusion") == "implicit"
        is_viscous = case["equations"].get("viscosity") not in (None, 0, "0")
        left, bottom = (str(sides.get(side, sides.get("all"))) for side in ("left", "bottom"))
        return Scheme(
            stages=0.5 if method == "nt" else STAGES.get(case["time"].get("integrator"), 1),
            reach=3 if method in ("nt", "weno5") else 2,
            exchanges=() if form else (variables_of(case),),
            periodic=set(map(str, case["boundary"].values())) == {"periodic"},
            form=form,
            uniform=(x.get("spacing") == "uniform", y.get("spacing") == "uniform"),
            scalars=len(scalars),
            diffused=diffusing if is_implicit else 0,
            rings=("periodic" in left, "periodic" in bottom),
            outline=outline if case.get("bodies") else 0,
            has_corrections=bool(case.get("bodies")) or (is_implicit and is_viscous),
            is_central=method == "central",
            has_outlet="'outlet'" in str(sides),
            has_sources=bool(case.get("source")),
            keeps_mean_flow="mean_velocity" in case["equations"],
        )

    def has_transform(self, nx: int, ny: int) -> bool:
        """Whether the direct solver serves. It cannot correct for too many cut faces."""
        return self.outline * math.sqrt(nx * ny) <= MOST_CUT_FACES

    def blocks(self, nx: int, ny: int, ranks: tuple[int, int]) -> Blocks:
        return Blocks((nx, ny), ranks, (True, True) if self.periodic else self.rings)

    def fast_axes(self, blocks: Blocks) -> list[int]:
        """Along which a build with FFTW transforms whole lines, if a rank has such."""
        return [
            axis
            for axis in (0, 1)
            if self.uniform[axis]
            and (blocks.rings[axis] or blocks.cells[axis] >= SHORTEST_WALLED_LINE)
        ]

    def for_strips(self, blocks: Blocks) -> Blocks:
        """With x as the axis that is cut. A long stretched one is not."""
        if self.uniform[0] or blocks.cells[0] <= max(1024, 8 * blocks.cells[1]):
            return blocks
        return Blocks(blocks.cells[::-1], blocks.ranks[::-1], blocks.rings[::-1])

    def slab_axis(self, blocks: Blocks) -> int | None:
        """None if the solve is by strips."""
        return next((axis for axis in self.fast_axes(blocks) if blocks.ranks[axis] == 1), None)


def not_counted(case: dict[str, Any]) -> list[str]:
    """The parts of a case whose messages the model leaves out."""
    is_incompressible = case["equations"]["system"] in INCOMPRESSIBLE
    parts = {
        "the further passes of fast diffusion": case["time"].get("diffusion") == "implicit",
        "the transposes of the wide projection": case["scheme"].get("projection") == "wide",
        "the coefficients that a law may have": "law" in case,
        "the motion of bodies": any("free" in body for body in case.get("bodies", {}).values()),
        "sides in segments": is_incompressible and "'where'" in str(case["boundary"]),
    }
    return [name for name, is_there in parts.items() if is_there]


def ghosts(blocks: Blocks, scheme: Scheme) -> Traffic:
    reach, has_bodies = scheme.reach, scheme.outline > 0
    total = Traffic()
    for count in scheme.exchanges:
        total += blocks.exchange((reach * count, reach * count), corners=True)
        if has_bodies:
            # To the ranks before and after along the surface, for some 20 cells each.
            others = min(blocks.ranks[0] * blocks.ranks[1] - 1, 2)
            total += Traffic(1, 20 * 2 * count) * others
    if scheme.form == "incompressible":
        # The normal velocity, the pressure, then what is carried, with the old pressure if it acts.
        normal = 2 if has_bodies else 1
        layers = (2 + scheme.scalars) * reach + (2 if scheme.has_corrections else scheme.is_central)
        total += blocks.exchange((normal, normal), has_bodies) + blocks.exchange((1, 1))
        total += blocks.exchange((layers, layers), has_bodies or scheme.scalars > 0)
        if scheme.has_sources and scheme.has_corrections:
            total += blocks.exchange((2, 2))
    if scheme.form == "vorticity":
        layers = (1 + scheme.scalars) * reach + 1
        total += blocks.exchange((layers, layers), corners=True)
    if scheme.diffused:
        total += blocks.exchange((scheme.diffused, scheme.diffused))
    return total


def reductions(blocks: Blocks, scheme: Scheme) -> Traffic:
    """Of a stage of incompressible flow, outside its solves. An outlet is taken to be upright."""
    if scheme.form != "incompressible":
        return Traffic()
    walled = sum(cells for cells, ring in zip(blocks.cells, blocks.rings) if not ring)
    drops_idle = bool(scheme.has_sources and walled and not (scheme.has_outlet or scheme.outline))
    count = drops_idle + scheme.keeps_mean_flow + (scheme.has_outlet and blocks.ranks[1] > 1)
    centers = scheme.outline > 0 and not scheme.has_outlet  # once in a step
    return Traffic(reductions=count + centers / scheme.stages, reduced=drops_idle * walled)


def direct_solve(blocks: Blocks, scheme: Scheme, feedback: bool = False) -> Traffic:
    axis = scheme.slab_axis(blocks)
    if axis is None:
        cut = scheme.for_strips(blocks)
        sent = strips.traffic(cut, feedback)
        return sent if cut is blocks else replace(sent, in_row=sent.doubles - sent.in_row)
    modes = blocks.cells[axis]
    far = modes * blocks.longest_wave(1 - axis)
    return blocks.line_solve(1 - axis, modes, far) * (2 if feedback else 1)


def pressure_solve(blocks: Blocks, scheme: Scheme) -> Traffic:
    faces = scheme.outline * math.sqrt(blocks.cells[0] * blocks.cells[1])
    return direct_solve(blocks, scheme, faces > 0) + Traffic(reductions=faces > 0, reduced=faces)


def diffusion_solve(blocks: Blocks, scheme: Scheme) -> Traffic:
    if not scheme.outline:
        return direct_solve(blocks, scheme)
    iteration = direct_solve(blocks, scheme) + blocks.exchange((1, 1)) + Traffic(reductions=3)
    return iteration * BODY_ITERATIONS + blocks.exchange((1, 1)) + Traffic(reductions=2)


def multigrid_solve(blocks: Blocks) -> Traffic:
    """A fit to counts on 2 to 64 ranks. A finer grid has more levels; on more ranks the coarse
    levels reach more neighbours, and the smoother is weaker."""
    doublings = math.log2(blocks.ranks[0] * blocks.ranks[1])
    iterations = MULTIGRID_ITERATIONS + max(0, doublings - 2) / 2
    exchanges = MULTIGRID_EXCHANGES * math.log2(blocks.cells[0] * blocks.cells[1]) / 16
    layer = blocks.exchange((1, 1), corners=True)
    neighbours = layer.messages + 1.5 * max(0, doublings - 4)
    sent = MULTIGRID_LAYERS * layer.doubles
    iteration = Traffic(exchanges * neighbours, sent, 4, MULTIGRID_LAYERS * layer.in_row)
    return iteration * iterations + Traffic(reductions=6)


def square_blocks(scheme: Scheme, nx: int, ny: int, ranks: int) -> Blocks:
    return scheme.blocks(nx, ny, layout(ranks, nx, ny))


def blocks_for_direct_solver(scheme: Scheme, nx: int, ny: int, ranks: int) -> Blocks:
    """As the solver chooses them."""
    square = square_blocks(scheme, nx, ny, ranks)
    thinnest = scheme.reach if ranks <= 8 else 32 if ranks <= 64 else 8
    for axis in scheme.fast_axes(square):
        if square.cells[1 - axis] // ranks >= thinnest:
            return scheme.blocks(nx, ny, (ranks, 1) if axis else (1, ranks))
    return square
