"""Flow round an axis, and a viscosity that varies."""

from collections.abc import Iterator

import numpy as np
from scipy.special import jv

from slipline.snapshot import Array

from . import manufactured
from .lab import Lab, beside, cells, table


def crossings(x: Array, values: Array) -> Array:
    """Where the values change their sign, by linear interpolation."""
    k = np.flatnonzero(values[:-1] * values[1:] < 0)
    return np.asarray(x[k] - values[k] * (x[k + 1] - x[k]) / (values[k + 1] - values[k]))


def on_the_axis(y: Array, values: Array) -> Array:
    """An even function of the radius, from the first two rows."""
    return np.asarray(values[0] - (values[1] - values[0]) * y[0] ** 2 / (y[1] ** 2 - y[0] ** 2))


def sphere(lab: Lab) -> tuple[float, float]:
    """The drag coefficient, and the length of the wake."""
    sets = [*cells(120, 50), "time.end=20"] if lab.small else []
    run = lab.run("sphere", sets)
    end = crossings(run.x_centers, on_the_axis(run.y_centers, run["u"]))[-1]
    return lab.history("sphere", sets)["sphere_force_x"][-1] * 8 / np.pi, float(end - 0.5)


def taylor_onset(lab: Lab) -> float:
    """The Reynolds number at which a small vortex neither grows nor decays."""
    grid = cells(32, 16) if lab.small else []
    numbers, growth = (67, 69.5), []
    for number in numbers:
        history = lab.history(
            "taylor_vortices", [*grid, f"define.reynolds={number}", "time.end=60"]
        )
        late = history["time"] > 40
        growth.append(np.polyfit(history["time"][late], np.log(history["v_max"][late]), 1)[0])
    return float(crossings(np.array(numbers), np.array(growth))[0])


def breakdown(lab: Lab) -> Array:
    """The stagnation points on the axis, from the lid at rest."""
    run = lab.run("vortex_breakdown", [*cells(100, 50), "time.end=450"] if lab.small else [])
    return crossings(run.x_centers, on_the_axis(run.y_centers, run["u"]))


def womersley_error(lab: Lab, count: int) -> float:
    """The greatest error after three periods of the force cos(t), at a Womersley number of 4."""
    root = 4 * 1j**1.5
    shape = 1j / jv(0, root)  # u is the real part of (shape J0(root y) - i) exp(i t)
    terms = [
        shape * (-(root**2) / 4) ** k / float(np.prod(np.arange(1.0, k + 1))) ** 2
        for k in range(16)
    ]
    start = " + ".join(f"{term.real:.17g} * y^{2 * k}" for k, term in enumerate(terms))
    sets = ["equations.viscosity=1/16", "source.u=cos(t)", f"initial.u={start}", "exact={}"]
    run = lab.run(
        "pipe",
        [
            *sets,
            *cells(2, count),
            f"time={{end='6.25 * pi', diffusion='implicit', dt={0.8 / count}}}",
        ],
    )
    exact = ((shape * jv(0, root * run.y_centers) - 1j) * np.exp(6.25j * np.pi)).real
    return float(abs(run["u"][:, 0] - exact).max())


def pipe_errors(lab: Lab) -> dict[str, list[float]]:
    """On 16, 32 and 64 cells."""
    counts = (16, 32, 64)
    found = {
        name: [
            lab.summary("pipe", [f"define.index={index}", *cells(2, n), "time.end=20"])["errors"][
                "u"
            ]["max"]
            for n in counts
        ]
        for name, index in (
            ("Poiseuille", 1),
            ("power law, index 0.5", 0.5),
            ("power law, index 0.8", 0.8),
        )
    }
    return found | {"Womersley, at a number of 4": [womersley_error(lab, n) for n in counts]}


def published(lab: Lab) -> str:
    drag, wake = sphere(lab)
    points = breakdown(lab)
    rows = [
        ["`sphere` (Johnson and Patel 1999)", "drag coefficient", beside(drag, 1.085, ".3f")],
        ["", "length of the wake, in diameters", beside(wake, 0.87, ".3f")],
        [
            "`taylor_vortices`",
            "Reynolds number of the onset",
            beside(taylor_onset(lab), 68.186, ".3f"),
        ],
        [
            "`vortex_breakdown` (Escudier 1984)",
            "bubbles on the axis",
            beside(len(points) / 2, 1, ".0f"),
        ],
        ["", "their ends, in radii from the lid at rest", ", ".join(f"{x:.2f}" for x in points)],
    ]
    pipes = [
        [name, f"{errors[-1]:.1e}", f"{np.log2(errors[-2] / errors[-1]):.2f}"]
        for name, errors in pipe_errors(lab).items()
    ]
    return f"""## Flow round an axis

{table(["case", "quantity", "value"], rows)}
The onset is interpolated between the growth rates at Reynolds numbers of 67 and 69.5. The flows in
`pipe` have exact solutions:

{table(["flow", "greatest error in u, on 64 cells", "order"], pipes)}"""


def orders(lab: Lab) -> str:
    implicit = ["time.diffusion=implicit"]
    studies: list[tuple[str, str, list[str]]] = [
        ("a viscous gas with swirl, by `muscl`", manufactured.gas(), []),
        ("the same by `hancock`", manufactured.gas(), ["scheme.method=hancock"]),
        ("incompressible flow with swirl", manufactured.liquid(True, "constant"), []),
        ("the same in the vorticity form", manufactured.liquid(True, "constant", "vorticity"), []),
        ("with a viscosity in `shear_rate`", manufactured.liquid(True, "shear_rate"), []),
        ("the same, implicit", manufactured.liquid(True, "shear_rate"), implicit),
        ("in a plane, with a viscosity in `T`", manufactured.liquid(False, "temperature"), []),
        ("the same, implicit", manufactured.liquid(False, "temperature"), implicit),
    ]
    counts = [16, 32] if lab.small else [48, 96]
    rows = []
    for number, (name, text, sets) in enumerate(studies):
        study = lab.converge(
            lab.case(f"manufactured_{number}", text), counts, ["scheme.limiter=unlimited", *sets]
        )
        rates = [
            " / ".join(f"{study[f'{field}_{norm}_rate'][-1]:.2f}" for norm in ("L1", "max"))
            if f"{field}_L1_rate" in study
            else ""
            for field in "uvwp"
        ]
        rows.append([name, *rates])
    return f"""Manufactured solutions on a grid that is stretched along both axes give these orders,
from {counts[0]} to {counts[1]} cells along each, with no limiter. The first is that of the L1
error, and the second that of the greatest error, which includes the cells on the axis. `hancock`
takes the viscous fluxes at the start of each step, and so converges more slowly.

{table(["problem", "u", "v", "w", "p"], rows)}"""


def sections(lab: Lab) -> Iterator[str]:
    yield published(lab)
    yield orders(lab)
