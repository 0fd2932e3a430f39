"""Viscous gases, atmospheres, open sides, slow flow and bodies of revolution."""

from collections.abc import Iterator, Sequence

import numpy as np

from slipline import Snapshot

from .lab import Lab, beside, roughly, table

METHODS = ("muscl", "hancock")
PULSE = "pulse * exp(-25 * (x - 1.5)^2)"
LAYERS: dict[str, list[str]] = {
    "isothermal, stretched": [],
    "polytropic, uniform": [
        "initial.rho=(1 - 0.2*x)^4",
        f"initial.p=(1 - 0.2*x)^5 + {PULSE}",
        "grid.x.map=s",
    ],
    "polytropic, stretched": ["initial.rho=(1 - 0.2*x)^4", f"initial.p=(1 - 0.2*x)^5 + {PULSE}"],
}
DUCT = [
    "equations.gravity=[0, 0]",
    "initial={rho=1, p=1}",
    "source.momentum_x=-0.1 * rho * u",
    "boundary={left={type='inlet', u=0.3}, right={type='outlet', p=0.8}}",
    "measure={u_in={probe='u', at=[0]}, p_out={probe='p', at=[3]}}",
]
PLANE_SHOCK = [
    "grid={x={range=[0, 400], cells=400}, y={range=[0, 12], cells=12}}",
    "define.behind=x < 5",
    "initial={u='behind * 175/36', p='behind ? 251/6 : 1'}",
    "initial.rho=(behind ? 1.4 * 216/41 : 1.4) * (1 + 1e-6 * (random(1) - 0.5))",
    "boundary={left='prescribed', right='outflow'}",
    "time={end=60}",
    "output={}",
]


def scheme(method: str, flux: str = "knp") -> list[str]:
    return [f"scheme={{method='{method}', flux='{flux}'}}"]


def vortex_height(run: Snapshot) -> float:
    """The highest point of the contact round the primary vortex, where density rises fastest."""
    rows = (run.y_centers > 0.1) & (run.y_centers < 0.25)
    columns = (run.x_centers > 0.79) & (run.x_centers < 0.85)
    rise = np.gradient(run["rho"], axis=0)[np.ix_(rows, columns)]
    return float(run.y_centers[rows][rise.argmax(axis=0)].max())


def viscous(lab: Lab) -> str:
    studies: Sequence[tuple[str, str, list[int]]] = (
        ("Becker's shock", "viscous_shock", [100, 200, 400]),
        ("Couette flow", "couette", [2, 4, 8]),
        ("a manufactured solution with Sutherland's law", "sutherland", [32, 64, 128]),
    )
    rows = []
    for name, case, cells in studies:
        counts = cells[:2] if lab.small else cells
        found = [lab.converge(case, counts, [f"scheme.method={each}"]) for each in METHODS]
        finest = found[0]["cells"][-1] * (8 if case == "couette" else 1)
        rows.append(
            [
                name,
                f"`{case}`",
                f"{finest:.0f}",
                *(f"{each['rho_L1_rate'][-1]:.2f}" for each in found),
            ]
        )
    tube = lab.run(
        "viscous_shock_tube", ["grid.x.cells=100", "grid.y.cells=50"] if lab.small else []
    )
    return f"""## Viscous gas

The rate of the density's L1 error on the last doubling of a stretched grid:

{table(["problem", "case", "cells across", *(f"`{each}`" for each in METHODS)], rows)}
In `viscous_shock_tube` on {len(tube.x_centers)} × {len(tube.y_centers)} cells, the primary
vortex is {beside(vortex_height(tube), 0.166, ".3f")} high. That is taken at the highest
point of the contact round it, where the density rises fastest.
[Performance](performance.md#double-mach-reflection) compares the dye of
`kelvin_helmholtz_dye` with that of Athena++.
"""


def pulse_rate(lab: Lab, sets: list[str]) -> float:
    def velocity(cells: int) -> tuple[Snapshot, Snapshot]:
        grid = [*sets, f"grid.x.cells={cells}", "time.end=0.6"]
        return lab.run("atmosphere", [*grid, "define.pulse=1e-6"]), lab.run("atmosphere", grid)

    finest, still = velocity(1920)
    exact = (finest["u"] - still["u"])[0]
    coarse, fine = (
        np.mean(abs(moved["u"] - base["u"] - np.interp(base.x_centers, still.x_centers, exact)))
        for moved, base in map(velocity, (120, 240))
    )
    return float(np.log2(coarse / fine))


def atmospheres(lab: Lab) -> str:
    rows = []
    for name, layers in list(LAYERS.items())[: 1 if lab.small else None]:
        for method in METHODS[: 1 if lab.small else None]:
            sets = scheme(method) + layers
            mach = lab.history("atmosphere", sets)["fastest"].max()
            rows.append([name, f"`{method}`", roughly(mach, 2), f"{pulse_rate(lab, sets):.2f}"])
    duct = lab.history("atmosphere", DUCT)
    return f"""## Atmospheres and open sides

`atmosphere` has 60 cells between walls, over three scale heights. The polytrope has p = ρ^1.25, and
its temperature falls to 0.4. The table gives the greatest Mach number in 200 units of time, and
the rate at which a pulse of 1e-6 on top converges from 120 to 240 cells.

{table(["atmosphere", "method", "Mach number", "rate of the pulse"], rows)}
In a duct with drag on the same grid, an inlet that is given u = 0.3 delivers
{duct["u_in"][-1]:.4f}, and an outlet that is given p = 0.8 holds {duct["p_out"][-1]:.4f}.
"""


def all_speeds(lab: Lab) -> str:
    rows = []
    for flux in ("all_speed", "hllc", "knp")[: 1 if lab.small else None]:
        for method in METHODS[: 1 if lab.small else None]:
            sets = scheme(method, flux)
            energies = (
                lab.history("gresho", [*sets, f"define.peak_mach={mach}"])["kinetic_energy"]
                for mach in (0.1, 0.01)
            )
            rho = lab.run("double_mach", PLANE_SHOCK + sets)["rho"]
            spread = np.max(np.ptp(rho, axis=0) / rho.mean(axis=0))
            kept = [f"{energy[-1] / energy[0]:.1%}" for energy in energies]
            rows.append([f"`{flux}`", f"`{method}`", *kept, roughly(spread)])
    return f"""## Slow flow and plane shocks

The kinetic energy that `gresho` keeps with van Albada's limiter. The last column is for a Mach 6
shock that has crossed 360 cells of gas with noise of 1e-6: the greatest
relative difference between the densities of its 12 rows.

{table(["flux", "method", "at Mach 0.1", "at Mach 0.01", "spread of the rows"], rows)}"""


def revolution(lab: Lab) -> str:
    rows = []
    for method in METHODS[: 1 if lab.small else None]:
        sets = scheme(method) + (["grid.x.cells=40", "grid.y.cells=40"] if lab.small else [])
        run, history = lab.run("sedov_spherical", sets), lab.history("sedov_spherical", sets)
        row = [f"`{method}`"]
        for position, rho in ((run.x_centers, run["rho"][0]), (run.y_centers, run["rho"][:, 0])):
            half = 0.5 * (rho.max() + 1)
            k = np.flatnonzero(rho > half)[-1]
            row.append(
                beside(float(np.interp(half, rho[[k + 1, k]], position[[k + 1, k]])), 1, ".3f")
            )
        rows.append(
            row + [roughly(np.ptp(history[name]) / history[name][0]) for name in ("mass", "energy")]
        )
    headings = ["method", "along the axis", "across it", "drift of the mass", "of the energy"]
    return f"""## A spherical blast

The radius in `sedov_spherical` at t = 1, where the density is half way up the shock.

{table(headings, rows)}"""


def sections(lab: Lab) -> Iterator[str]:
    for section in (viscous, atmospheres, all_speeds, revolution):
        yield section(lab)
