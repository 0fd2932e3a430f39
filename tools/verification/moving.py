"""Bodies that move."""

from collections.abc import Mapping, Sequence

import numpy as np

from slipline.snapshot import Array

from .lab import Lab, beside, cells, table

PISTON = """
equations.system = "euler"
initial = { rho = 1.4, p = 1 }
boundary.all = "wall"
grid.x = { range = [0, 1], cells = 100 }
grid.y = { range = [0, 0.1], cells = 3 }
bodies.piston = { where = "abs(x) < 0.03", shift = ["0.303 + 2 * t", 0] }
time.end = 0.2
"""
TOWED = """
equations = { system = "incompressible", viscosity = 0.025 }
define.speed = 1
initial.u = "1 - speed"
grid.x = { range = [0, 4], cells = 128 }
grid.y = { range = [0, 3], cells = 96 }
bodies.disc = { where = "x^2 + y^2 < 0.25", shift = ["2.013 - speed * t", 1.507] }
time.end = 1.5
"""
SUPERSONIC = ["equations={system='euler'}", "initial.rho=1", "initial.p=1 / (1.4 * 2^2)"]
AT_REST = """
equations = { system = "incompressible", viscosity = 0 }
define.h = 0.04
grid.x = { range = [-20, 20], spacing = "core", core = [-1.6, 1.6], width = "h", ratio = "1 + 2*h" }
grid.y = { range = [-20, 20], spacing = "core", core = [-1, 1], width = "h", ratio = "1 + 2*h" }
boundary.all = "wall"
bodies.disc.where = "x^2 + y^2 < 0.25"
time.end = 0.5
"""
DISPLACED = np.pi / 4
History = Mapping[str, Array]


def middles(history: History) -> Array:
    """The loads of a row are means over the step that led there."""
    return history["time"] - history["dt"] / 2


def piston(lab: Lab, count: int) -> tuple[float, float, float]:
    """The speed of the shock, and the pressures on the two faces."""
    run = lab.run(lab.case("piston", PISTON), [f"grid.x.cells={count}"])
    face = run.surfaces["piston"]
    ahead, behind = (float(face["p"][side * face["normal_x"] > 0].mean()) for side in (1, -1))
    beyond = run.x_centers > 0.8
    raised = (run["p"][0, beyond] - 1) / (ahead - 1)
    return (0.8 + float(raised @ np.diff(run.x)[beyond]) - 0.333) / run.time, ahead, behind


def towed(lab: Lab, sets: Sequence[str]) -> tuple[float, float, float]:
    """The drag over that of a fixed body, and its noise about a cubic: in the mean, and at most."""
    case = lab.case("towed", TOWED)
    fits = []
    changes: list[list[str]] = [[], ["define.speed=0", "bodies.disc.shift=[2.013, 1.507]"]]
    for more in changes:
        history = lab.history(case, [*sets, *more])
        late = (history["time"] > 0.9) & (history["time"] < 1.45)
        time, force = middles(history)[late] - 1.175, history["disc_force_x"][late]
        fit = np.polyfit(time, force, 3)
        fits.append((fit[-1], (force - np.polyval(fit, time)) / fit[-1]))
    (drag, noise), (fixed, _) = fits
    return float(drag / fixed), float(noise.std()), float(abs(noise).max())


def added_mass(lab: Lab, width: float) -> float:
    """Over the displaced mass, at an acceleration of 1."""
    sets = [f"define.h={width}", "bodies.disc.shift=['0.013 + t^2 / 2', 0.007]"]
    history = lab.history(lab.case("at_rest", AT_REST), sets)
    return float(-history["disc_force_x"][1:] @ history["dt"][1:] / 0.5 / DISPLACED)


def rise(lab: Lab, width: float, density: float) -> float:
    """The acceleration under a gravity of 1."""
    free = f"mass={density * DISPLACED}, force=[0, {(1 - density) * DISPLACED}]"
    sets = [f"define.h={width}", f"bodies.disc.free={{{free}}}"]
    return float(lab.history(lab.case("at_rest", AT_REST), sets)["disc_v"][-1] / 0.5)


def morison(lab: Lab, width: float, periods: int = 3) -> tuple[float, float]:
    """c_d and c_i of the last period at Re = 100 and KC = 5, by their Fourier coefficients."""
    omega = 2 * np.pi / 5
    sets = [
        f"define.h={width}",
        "equations.viscosity=0.01",
        "scheme.limiter=unlimited",
        f"bodies.disc.shift=['-cos({omega} * t) / {omega}', 0]",
        f"time={{end={5 * periods}, cfl=0.9}}",
        f"output.times=[{5 * periods - 5}]",
    ]
    history = lab.history(lab.case("at_rest", AT_REST), sets)
    phase = omega * middles(history)
    impulse = history["disc_force_x"] * history["dt"] * (phase > 2 * np.pi * (periods - 1))
    drag = -2 * (impulse @ np.sin(phase)) / (5 * 4 / (3 * np.pi))
    return float(drag), float(-(impulse @ np.cos(phase)) / (2.5 * omega * DISPLACED))


def spring(lab: Lab, width: float) -> tuple[float, float]:
    """The amplitude and the frequency of the last four periods."""
    history = lab.history("cylinder_on_a_spring", [f"define.h={width}"])
    time, y = history["time"], history["cylinder_y"]
    ups = np.flatnonzero((y[:-1] < 0) & (y[1:] >= 0))[-5:]
    crossings = time[ups] - y[ups] * (time[ups + 1] - time[ups]) / (y[ups + 1] - y[ups])
    return float(np.ptp(y[ups[0] :]) / 2), float(1 / np.diff(crossings).mean())


def lifted(lab: Lab, count: int) -> tuple[float, float]:
    history = lab.history("lifted_cylinder", cells(count, count // 5))
    return float(history["cylinder_x"][-1]), float(history["cylinder_y"][-1])


def in_a_gas(lab: Lab) -> list[str]:
    exact = (2.76205, 8.73374, 0.0279936)
    counts = (125, 250) if lab.small else (125, 250, 500, 1000)
    return [
        "## Moving bodies\n",
        "A piston starts at a speed of 2 in a gas with rho = 1.4 and p = 1. The exact values stand "
        "in brackets.\n",
        table(
            ["cells", "speed of the shock", "p ahead", "p behind"],
            (
                [str(count), *(beside(*pair, ".6g") for pair in zip(piston(lab, count), exact))]
                for count in (100, 400, 1600)
            ),
        ),
        "The case `lifted_cylinder` has no agreed values, so this is its centre at t = 0.255 on "
        "finer and finer grids.\n",
        table(
            ["cells along x", "x", "y"],
            ([str(count), *(f"{each:.4f}" for each in lifted(lab, count))] for count in counts),
        ),
    ]


def in_both(lab: Lab) -> list[str]:
    flows: dict[str, list[str]] = {
        "gas, Mach 2": SUPERSONIC,
        "incompressible, Re = 40": [],
        "incompressible, Re = 100": ["equations.viscosity=0.01"],
    }
    rows = []
    for label, sets in flows.items():
        drag, noise, most = towed(lab, sets)
        rows.append([label, f"{drag:.3f}", f"{noise:.2%}", f"{most:.2%}"])
    return [
        "A cylinder of 32 cells is towed through a periodic box of fluid at rest. Its drag is "
        "divided by that of a fixed one in a stream, and its noise is the departure from a cubic "
        "in time.\n",
        table(["flow", "drag", "noise, r.m.s.", "noise, greatest"], rows),
    ]


def in_incompressible_flow(lab: Lab) -> list[str]:
    widths = (1 / 16,) if lab.small else (1 / 16, 1 / 24, 1 / 32)

    def row(width: float) -> list[str]:
        drag, inertia = morison(lab, width)
        amplitude, frequency = spring(lab, width)
        return [
            f"{1 / width:.0f}",
            beside(added_mass(lab, width), 1, ".3f"),
            beside(rise(lab, width, 0.1), 0.9 / 1.1, ".3f"),
            beside(drag, 2.09, ".2f"),
            beside(inertia, 1.45, ".2f"),
            beside(amplitude, 0.57, ".2f"),
            beside(frequency, 0.198, ".3f"),
        ]

    return [
        "In inviscid incompressible flow, an accelerated cylinder has an added mass equal to the "
        "mass that it displaces. One a tenth as dense as the fluid therefore rises at 0.9 / 1.1 of "
        "the acceleration of gravity. A cylinder that oscillates at Re = 100 and KC = 5 has "
        "Morison's coefficients c_d and c_i (Dütsch et al. 1998). The last two columns are those "
        "of `cylinder_on_a_spring` (Shiels et al. 2001).\n",
        table(
            ["cells across", "added mass", "rise", "c_d", "c_i", "amplitude", "frequency"],
            map(row, widths),
        ),
    ]


def sections(lab: Lab) -> list[str]:
    return [*in_a_gas(lab), *in_both(lab), *in_incompressible_flow(lab)]
