"""Laws that are typed into the case file."""

from collections.abc import Iterator

import numpy as np

from .lab import Lab, beside, cells, table
from .rings import crossings

# From Athena++, with HLLD and constrained transport: on 256 x 256 cells, and on 4000.
VORTEX = {"kinetic energy": 0.04549, "magnetic energy": 0.06152}
TUBE = {0.44: 0.6762, 0.52: 0.6966, 0.6: 0.2353, 0.73: 0.117}

BRIO_WU = [
    "define.gamma=2",
    "define.cleaning=0",
    "grid.y={range=[0, 1], cells=1}",
    "initial={mx=0, my=0, mz=0, Bx=0.75, Bz=0, psi=0}",
    "initial.rho=x < 0.5 ? 1 : 0.125",
    "initial.By=x < 0.5 ? 1 : -1",
    "initial.E=(x < 0.5 ? 1 : 0.1) + 0.78125",
    "boundary={left='outflow', right='outflow'}",
    "time.end=0.1",
]

KPP = """
equations.system = "law"
law = { variables = ["u"], flux_x = ["sin(u)"], flux_y = ["cos(u)"] }
grid.x = { range = [-2, 2], cells = 200 }
grid.y = { range = [-2.5, 1.5], cells = 200 }
initial.u = "hypot(x, y) < 1 ? 3.5 * pi : pi / 4"
boundary.all = "outflow"
time.end = 1
"""


def vortex(lab: Lab, count: int) -> dict[str, float]:
    run = lab.run("orszag_tang", cells(count, count))
    kinetic = run["rho"] * (run["u"] ** 2 + run["v"] ** 2) / 2
    return dict(zip(VORTEX, (float(kinetic.mean()), float(run["magnetic"].mean()))))


def tube(lab: Lab, count: int) -> dict[float, float]:
    """The density of each plateau of Brio and Wu's tube."""
    run = lab.run("orszag_tang", [*BRIO_WU, f"grid.x.cells={count}"])
    return {x: float(np.interp(x, run.x_centers, run["rho"].ravel())) for x in TUBE}


def entropy_error(lab: Lab, flux: str, left: float, right: float, count: int) -> float:
    """The L1 error of a Riemann problem at t = 1. By Osher's formula (1984), the entropy solution
    makes f(u) - u x / t least between the two states if they rise, and else greatest."""
    sets = [
        f"law.flux_x=['{flux}']",
        f"grid.x={{range=[-1.5, 2.5], cells={count}}}",
        f"initial.s=x < 0 ? {left} : {right}",
        "boundary.left=outflow",
        "time.end=1",
    ]
    run = lab.run("buckley_leverett", sets)
    s = np.linspace(left, right, 4001)
    f = np.sin(s) if flux == "sin(s)" else s**2 / (s**2 + 0.5 * (1 - s) ** 2)
    exact = s[np.argmin(np.sign(right - left) * (f - np.outer(run.x_centers, s)), axis=1)]
    return float(np.mean(abs(run["s"].ravel() - exact)) * 4 / abs(right - left))


RIEMANN = {
    "Buckley-Leverett": ("s^2 / (s^2 + ratio*(1 - s)^2)", 1.0, 0.0),
    "KPP along x, falling": ("sin(s)", 3.5 * np.pi, np.pi / 4),
    "KPP along x, rising": ("sin(s)", np.pi / 4, 3.5 * np.pi),
}


def kpp_distance(lab: Lab, count: int) -> float:
    """The mean distance from the first-order scheme, which is monotone and so has the entropy
    solution as its limit, over the size of the jump."""
    case = lab.case("kpp", KPP)
    fine = lab.run(case, [*cells(4 * count, 4 * count), "scheme.limiter=none"])["u"]
    coarse = fine.reshape(count, 4, count, 4).mean(axis=(1, 3))
    return float(np.mean(abs(lab.run(case, cells(count, count))["u"] - coarse)) / (3.25 * np.pi))


def reflection(lab: Lab) -> tuple[float, float]:
    """The integral of the first echo's pressure over that of the pulse, and its exact value."""
    first, *_, last = lab.snapshots("sound_in_layers", ["time.end=1.7e-4"])
    water, steel = 1000 * 1480, 7850 * 5900
    echo = last["p"].ravel()[last.x_centers < 0.5].sum() / first["p"].sum()
    return float(echo), (steel - water) / (steel + water)


def front(lab: Lab) -> tuple[float, float]:
    """The place of the shock in `buckley_leverett`, and its exact value."""
    run = lab.run("buckley_leverett", ["grid.x.cells=1600"])
    return float(crossings(run.x_centers, run["s"].ravel() - 0.29)[-1]), (1 + 3**0.5) / 4


def sections(lab: Lab) -> Iterator[str]:
    counts = (400, 1600) if lab.small else (400, 1600, 6400)
    errors = [
        [name, *(f"{entropy_error(lab, *problem, count):.1e}" for count in counts)]
        for name, problem in RIEMANN.items()
    ]
    energies = vortex(lab, 64 if lab.small else 256)
    densities = tube(lab, 800 if lab.small else 4000)
    mhd = [[f"Orszag-Tang: {k}", beside(energies[k], VORTEX[k], ".4f")] for k in VORTEX]
    mhd += [[f"Brio-Wu: density at x = {x}", beside(densities[x], TUBE[x], ".4f")] for x in TUBE]
    distances = [kpp_distance(lab, count) for count in (25, 50, 100)]
    listed = ", ".join(f"{each:.1e}" for each in distances)
    yield f"""## Laws in the case file

The law of `orszag_tang` is ideal magnetohydrodynamics. The values in brackets are from Athena++
with HLLD, on the same grids: 256 x 256 cells at t = 0.5 for the vortex, and 4000 cells at t = 0.1
for the tube.

{table(["quantity", "value"], mhd)}
These Riemann problems have fluxes that are not convex, and run with the default scheme and no given
speeds. The figures are L1 errors against the exact entropy solution, over the size of the jump.

{table(["problem", *(f"{count} cells" for count in counts)], errors)}
The shock of `buckley_leverett` is at x = {beside(*front(lab), ".4f")} on 1600 cells.
The rotating wave of Kurganov, Petrova and Popov (2007) has no exact solution in 2D, but a monotone
scheme converges to it. The mean distance from such a scheme on four times the cells each way is
{listed} of the jump, as the grid is doubled from 25 x 25.

In `sound_in_layers`, steel reflects {beside(*reflection(lab), ".6f")} of the pressure of a pulse in
water.
"""
