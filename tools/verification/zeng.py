"""Zeng's experiments: limiters on random grids."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from slipline.plot.fields import draw_maps
from slipline.snapshot import Array

from . import published
from .lab import Lab, beside, curves, rough, table

# His tests (a), (b) and (c).
CONVENTIONAL = ["scheme.flux=roe", "scheme.slopes=conventional"]
ENHANCED = ["scheme.flux=roe", "scheme.slopes=enhanced"]
CAPACITY_FORM = ["scheme.method=wave_propagation", "scheme.slopes=conventional"]
ENHANCED_WAVES = ["scheme.method=wave_propagation", "scheme.slopes=enhanced"]
# The label, the settings, r, and the column of his tables to stand beside.
VORTEX_COLUMNS = [
    (name, scheme, r, column + k)
    for name, scheme, column in (
        ("a", CONVENTIONAL, 0),
        ("b", ENHANCED, 2),
        ("c", CAPACITY_FORM, 4),
        ("c*", ENHANCED_WAVES, 4),
    )
    for k, r in enumerate((0.2, 0.3))
]


def smooth_study(lab: Lab, scheme: Sequence[str], limiter: str, r: float) -> dict[str, Array]:
    """Against a uniform grid: a first-order reference would spoil the rates."""
    cells = [100, 200, 400] if lab.small else [100, 200, 400, 800, 1600]
    reference = lab.run("smooth_euler", ["grid.x.cells=12800", "scheme.limiter=unlimited"])
    runs = [
        lab.run(
            "smooth_euler",
            [*scheme, f"scheme.limiter={limiter}", *rough("x", r), f"grid.x.cells={n}"],
        )
        for n in cells
    ]
    return {
        name: np.array(
            [
                np.diff(run.x)
                @ abs(
                    run[name][0] - np.interp(run.x_centers, reference.x_centers, reference[name][0])
                )
                for run in runs
            ]
        )
        for name in ("rho", "u", "p")
    }


def rates(errors: Array | Sequence[float]) -> Array:
    return np.asarray(-np.diff(np.log2(errors)), dtype=np.float64)


def smooth_table(
    lab: Lab, scheme: Sequence[str], theirs: Mapping[tuple[str, float], Sequence[float]]
) -> str:
    rows = []
    for (limiter, r), his in theirs.items():
        ours = smooth_study(lab, scheme, limiter, r)["rho"]
        rows.append(
            [
                f"`{limiter}`",
                f"{r}",
                beside(ours[0], his[0], ".2e"),
                *(beside(a, b, ".2f") for a, b in zip(rates(ours), rates(his))),
            ]
        )
    steps = ["100 to 200", "to 400", "to 800", "to 1600"][: len(rows[0]) - 3]
    return table(["limiter", "r", "error on 100", *steps], rows)


def smooth_euler(lab: Lab) -> Iterator[str]:
    yield """## Zeng: smooth 1D Euler flow

L1 errors of density and their rates, with Roe's flux, SSPRK2 and CFL 0.6. He gives no end time and
ours is 0.3, so compare rates and not errors. His random grids are not ours either, and a rate
between two such grids varies by about 0.2 with the seed.

Table 2.2, conventional slopes: first order as soon as the grid is rough.
"""
    yield smooth_table(
        lab,
        CONVENTIONAL,
        {("van_albada_clipped", r): his for r, his in published.TABLE_2_2.items()},
    )
    yield "Table 2.3, conventional slopes: rates of ρ, u and p from 100 to 200 cells.\n"
    yield table(
        ["limiter", "r = 0", "r = 0.2", "r = 0.3"],
        (
            [
                f"`{limiter}`",
                *(
                    ", ".join(
                        beside(rates(errors)[0], rate, ".2f")
                        for errors, rate in zip(
                            smooth_study(lab, CONVENTIONAL, limiter, r).values(), his
                        )
                    )
                    for r, his in zip((0.0, 0.2, 0.3), columns)
                ),
            ]
            for limiter, columns in published.TABLE_2_3.items()
        ),
    )
    yield "Table 5.2, enhanced slopes: second order on the same grids.\n"
    yield smooth_table(lab, ENHANCED, published.TABLE_5_2)
    yield "Table 5.1, capacity-form differencing: it falls to first order.\n"
    yield smooth_table(lab, CAPACITY_FORM, published.TABLE_5_1)


def vortex_study(lab: Lab, scheme: Sequence[str], limiter: str, r: float) -> dict[str, Array]:
    return lab.converge(
        "isentropic_vortex",
        [20, 40, 80] if lab.small else [20, 40, 80, 160],
        [*scheme, f"scheme.limiter={limiter}", *rough("xy", r)],
    )


def vortex(lab: Lab) -> Iterator[str]:
    yield """## Zeng: the isentropic vortex

Tables 6.1 and 6.2: L1 errors at t = 10. (a) is MUSCL with conventional slopes, (b) with enhanced
ones, and (c) is capacity-form differencing (`wave_propagation` with conventional slopes).

Column (c) differs from his: ours falls to first order. On data that vary along one axis the
transverse terms cancel and the method is the 1D one, which his own table 5.1 shows to be first
order, so they cannot restore the order in general. Column (c*) is `wave_propagation` with enhanced
slopes, the default, beside his (c) again.
"""
    for limiter, fields in published.VORTEX.items():
        studies = [vortex_study(lab, scheme, limiter, r) for _, scheme, r, _ in VORTEX_COLUMNS]
        rows = []
        for name, printed in fields.items():
            his = np.array(printed)[:, [column for *_, column in VORTEX_COLUMNS]]
            for k, cells in enumerate(studies[0]["cells"]):
                rows.append(
                    [
                        name,
                        f"{cells:.0f}²",
                        *(
                            beside(study[f"{name}_L1"][k], error, "#.3g")
                            for study, error in zip(studies, his[k])
                        ),
                    ]
                )
            rows.append(
                [
                    name,
                    "last rate",
                    *(
                        beside(study[f"{name}_L1_rate"][-1], float(np.log2(coarse / fine)), ".2f")
                        for study, coarse, fine in zip(studies, his[k - 1], his[k])
                    ),
                ]
            )
        yield table(
            [f"`{limiter}`", "cells", *(f"({name}) r = {r}" for name, _, r, _ in VORTEX_COLUMNS)],
            rows,
        )


def shocks(lab: Lab) -> Iterator[str]:
    strategies = ("conventional", "consistent", "enhanced")
    waves = {name: lab.run("square_wave", [f"scheme.slopes={name}"]) for name in strategies}
    yield "## Zeng: jumps on rough grids\n"
    yield "Section 5.1: a square wave between 0 and 100, r = 0.4.\n"
    yield table(
        ["`slopes`", "least", "greatest"],
        (
            [f"`{name}`", f"{run['u'].min():.3g}", f"{run['u'].max():.6g}"]
            for name, run in waves.items()
        ),
    )
    start = lab.run("square_wave", ["time.end=0"])
    yield lab.figure(
        curves({"van Leer": waves}, "u", (0.79, 1.21), start),
        "square_wave",
        "Square wave with the three strategies",
    )

    clipped = "scheme.limiter=van_albada_clipped"
    blasts = {
        name: lab.run("blast_waves", [clipped, f"scheme.slopes={name}"]) for name in strategies
    }
    blasts["capacity form"] = lab.run("blast_waves", [clipped, *CAPACITY_FORM])
    fine = lab.run("blast_waves", [f"grid.x={{range=[0,1], cells={800 if lab.small else 8000}}}"])
    yield "Section 5.4: the blast waves on 400 cells, r = 0.3.\n"
    yield lab.figure(
        curves({"van Albada": blasts}, "rho", (0.6, 0.82), fine), "blast_waves", "Blast waves"
    )

    size = ["grid.x.cells=85", "grid.y.cells=25"] if lab.small else []
    bubbles = {"uniform grid": lab.run("shock_bubble", [clipped, *size])} | {
        f"r = 0.3, {name}": lab.run("shock_bubble", [clipped, *size, *rough("xy", 0.3), *sets])
        for name, sets in (
            ("conventional", ["scheme.slopes=conventional"]),
            ("enhanced", ["scheme.slopes=enhanced"]),
            ("capacity form", CAPACITY_FORM),
        )
    }
    yield "Section 6.2: shock and bubble, with a set-up of our own.\n"
    yield lab.figure(
        draw_maps(list(bubbles.values()), list(bubbles), "rho", 0),
        "shock_bubble",
        "Shock and bubble",
    )


def sections(lab: Lab) -> list[str]:
    return [*smooth_euler(lab), *vortex(lab), *shocks(lab)]
