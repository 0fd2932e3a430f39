"""Lu and Tadmor's experiments: van Albada's limiter against minmod."""

from collections.abc import Iterator

import numpy as np

from slipline import Snapshot
from slipline.plot.fields import draw_maps

from .lab import Lab, curves, table

SCHEMES: dict[str, list[str]] = {"NT": ["scheme.method=nt"], "KNP": []}
LIMITERS = ("minmod", "van_albada")


def four_ways(lab: Lab, case: str, *sets: str) -> dict[str, dict[str, Snapshot]]:
    return {
        name: {
            limiter: lab.run(case, [*scheme, f"scheme.limiter={limiter}", *sets])
            for limiter in LIMITERS
        }
        for name, scheme in SCHEMES.items()
    }


def distance(run: Snapshot, reference: Snapshot, name: str) -> float:
    expected = np.interp(run.x_centers, reference.x_centers, reference[name][0])
    return float(np.diff(run.x) @ abs(run[name][0] - expected))


def peak(run: Snapshot, near: float) -> float:
    return float(run["u"][0, abs(run.x_centers - near) < 0.5].max())


def one_dimension(lab: Lab) -> Iterator[str]:
    fine = f"grid.x.cells={3000 if lab.small else 12000}"
    problems = {
        "three_shapes": ("u", (4.3, 5.05), lab.run("three_shapes", [fine, "time.end=0"])),
        "burgers": ("u", (3.9, 4.4), lab.run("burgers", [fine])),
        "sod": ("rho", (0.64, 0.88), lab.run("sod", [fine])),
        "shu_osher": ("rho", (0.4, 2.5), lab.run("shu_osher", [fine])),
    }
    runs = {case: four_ways(lab, case) for case in problems}
    yield """## Lu and Tadmor: one dimension

The paper shows figures and no numbers, and finds van Albada's limiter sharper than minmod at smooth
extrema. Here are the heights of the two advected peaks (exactly 1), and L1 errors against a much
finer grid.
"""
    yield table(
        ["scheme", "limiter", "smooth peak", "hat", *(f"`{case}`" for case in problems)],
        (
            [
                scheme,
                f"`{limiter}`",
                *(f"{peak(runs['three_shapes'][scheme][limiter], x):.3f}" for x in (0.5, 4.68)),
                *(
                    f"{distance(runs[case][scheme][limiter], reference, name):.2e}"
                    for case, (name, _, reference) in problems.items()
                ),
            ]
            for scheme in SCHEMES
            for limiter in LIMITERS
        ),
    )
    for case, (name, zoom, reference) in problems.items():
        yield lab.figure(curves(runs[case], name, zoom, reference), case, reference.title)


def two_dimensions(lab: Lab) -> Iterator[str]:
    size = ["grid.x.cells=120", "grid.y.cells=30"] if lab.small else []
    panels = {
        f"{scheme}, {limiter}": run
        for scheme, runs in four_ways(lab, "double_mach", *size).items()
        for limiter, run in runs.items()
    }
    panels["WENO5"] = lab.run("double_mach", ["scheme.method=weno5", *size])
    yield "## Lu and Tadmor: two dimensions\n\nTheir figures 10 to 14, near the triple points.\n"
    figure = draw_maps(list(panels.values()), list(panels), "rho", 30, (2.0, 2.9, 0, 0.55))
    yield lab.figure(figure, "double_mach_schemes", "Double Mach reflection by five schemes")

    layers = [
        lab.run("shear_layer", ["scheme.projection=wide", f"scheme.limiter={limiter}"])
        for limiter in LIMITERS
    ]
    yield "Their figure 15: the shear layer by the wide projection.\n"
    yield lab.figure(
        draw_maps(layers, LIMITERS, "vorticity", 20),
        "shear_layer_limiters",
        "The shear layer with minmod and with van Albada's limiter",
    )


def sections(lab: Lab) -> list[str]:
    return [*one_dimension(lab), *two_dimensions(lab)]
