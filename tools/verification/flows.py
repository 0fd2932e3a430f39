"""Incompressible channels, convection and implicit diffusion."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from slipline import Snapshot
from slipline.snapshot import Array

from .cavity import centre_line_error
from .lab import Lab, beside, cells, roughly, table

NUSSELT = {1e3: 1.118, 1e4: 2.243, 1e5: 4.519, 1e6: 8.825}
VOLUME_FLUXES = [
    "scalars.one={}",
    "initial.one=1",
    "measure={entering={flux='one', side='left'}, leaving={flux='one', side='right'}}",
]
# A tank whose buoyancy frequency is 2, on cells that vary 3:1 along both axes.
TANK = [
    "define={wave=0}",
    *(f"grid.{axis}.map=s - 0.5 * sin(2*pi*s) / (2*pi)" for axis in "xy"),
    "grid.y.spacing=mapped",
    "initial.T=y + wave * cos(pi*x) * sin(pi*y)",
    "source.v=4 * T",
    "time={end=20, diffusion='implicit'}",
    "measure={mode={integral='v * cos(pi*x) * sin(pi*y)'}}",
]
# Every feature at once: the inlet pulses, and the top opens and shuts.
BUSY_CHANNEL = [
    *cells(45, 22),
    "grid.x.range=[0, 4]",
    "define.reynolds=200",
    "scalars.T.diffusivity=0.01",
    "source.v=T",
    "boundary.left=[{type='inlet', where='y > 0', u='1 + sin(5*t)', T=1}, 'no_slip']",
    "boundary.top=[{type='outlet', where='x > 2 && sin(9*t) > 0'}, {type='no_slip', T=0}]",
    "time.end=1",
]


def zeros(x: Array, values: Array) -> Array:
    k = np.flatnonzero(values[:-1] * values[1:] < 0)
    return np.asarray(x[k] - values[k] * (x[k + 1] - x[k]) / (values[k + 1] - values[k]))


def difference(one: Snapshot, other: Snapshot, names: str = "uv") -> float:
    return max(float(abs(one[name] - other[name]).max()) for name in names)


def kovasznay_rates(lab: Lab) -> list[float]:
    study = lab.converge("kovasznay", [48, 96] if lab.small else [48, 96, 192], [])
    return [float(study[f"{name}_L1_rate"][-1]) for name in "uvp"]


def kovasznay_imbalance(lab: Lab) -> float:
    history = lab.history("kovasznay", [*VOLUME_FLUXES, "time.end=1"])
    return float(abs(history["entering"] + history["leaving"]).max())


def bubbles(run: Snapshot) -> tuple[float, Array]:
    """Where the flow meets the lower wall again, and the ends of the bubble on the upper one."""
    near, next_ = run.y_centers[:2] - run.y[0]
    lower, upper = (
        zeros(run.x_centers, u[0] * next_**2 - u[1] * near**2)
        for u in (run["u"], run["u"][::-1])
    )
    return float(lower[-1]), upper


def nusselt(lab: Lab, rayleigh: float) -> float:
    n = 32 if lab.small else 128 if rayleigh > 1e5 else 96
    sets = [*cells(n, n), f"define.rayleigh={rayleigh}", "time.steady=1e-3"]
    return float(lab.history("heated_cavity", sets)["nusselt"][-1])


def onset(lab: Lab) -> float:
    """The Rayleigh number at which the growth rate of a small disturbance passes zero."""
    numbers = np.array([1650.0, 1750.0])
    growth = []
    for rayleigh in numbers:
        sets = [f"define.rayleigh={rayleigh}", "define.disturbance=1e-6", "time.end=2"]
        history = lab.history("rayleigh_benard", sets + (cells(48, 24) if lab.small else []))
        late = history["time"] > 1
        growth.append(
            np.polyfit(history["time"][late], np.log(history["kinetic_energy"][late]), 1)[0]
        )
    return float(zeros(numbers, np.array(growth))[0])


def stirring(lab: Lab) -> float:
    """The greatest speed in a viscous, conducting tank that should stay at rest."""
    walls = "boundary={all='no_slip', bottom={type='no_slip', T=0}, top={type='no_slip', T=1}}"
    sets = [*TANK, *cells(33, 40), walls, "equations.viscosity=1e-3", "scalars.T.diffusivity=1e-3"]
    history = lab.history("heated_cavity", sets)
    return max(float(abs(history[name]).max()) for name in ("u_min", "u_max", "v_min", "v_max"))


def wave_frequency(lab: Lab) -> float:
    sets = [*TANK, *cells(33, 40), "define.wave=1e-4", "boundary={all='wall'}"]
    history = lab.history(
        "heated_cavity", [*sets, "equations.viscosity=0", "scalars.T.diffusivity=0"]
    )
    return float(np.pi / np.diff(zeros(history["time"], history["mode"])).mean())


def time_rate(lab: Lab, sets: list[str]) -> float:
    """Of Taylor-Green vortices, from three steps on one grid."""
    sets = [*cells(32, 32), "define.nu=0.5", "time.diffusion=implicit", *sets]
    long, middle, short = (
        lab.run("taylor_green", [*sets, f"time.dt={dt}"]) for dt in (0.04, 0.02, 0.01)
    )
    return float(np.log2(difference(long, middle) / difference(middle, short)))


def agreement(lab: Lab, diffusion: str) -> tuple[float, float]:
    """How far a run on 4 ranks, and one that is resumed twice, end from a plain one."""
    sets = [*BUSY_CHANNEL, f"time.diffusion={diffusion}", "output.fields=['u', 'v', 'p', 'T']"]
    plain = lab.run("backward_step", sets)
    split = lab.in_legs("backward_step", [*sets, "parallel.ranks=[2, 2]"], [(4, 10**6)])
    resumed = lab.in_legs("backward_step", sets, [(1, 20), (3, 50), (1, 10**6)])
    return difference(plain, split, "uvpT"), difference(plain, resumed, "uvpT")


def channels(lab: Lab) -> str:
    rates = ", ".join(f"{rate:.2f}" for rate in kovasznay_rates(lab))
    step = lab.run("backward_step", [*cells(80, 24), "time.end=150"] if lab.small else [])
    lower, upper = bubbles(step)
    figure = Figure(figsize=(11, 1.6), layout="constrained")
    panel = figure.subplots()
    levels = [-0.03, -0.02, -0.01, -0.001, *np.linspace(0.001, 0.499, 9), 0.501, 0.504]
    panel.contour(step.x_centers, step.y_centers, step["psi"], levels, colors="k", linewidths=0.6)
    panel.set(xlim=(0, 14), xlabel="x", ylabel="y")
    return f"""## Incompressible channels

In `kovasznay`, the L1 errors of u, v and p fall at the rates {rates} on the last doubling of
the stretched grid. The outflow differs from the inflow by at most
{roughly(kovasznay_imbalance(lab))}.

In `backward_step` on {len(step.x_centers)} × {len(step.y_centers)} cells, the flow meets the lower
wall again at {beside(lower, 6.10, ".2f")}. The bubble on the upper wall reaches from
{beside(upper[0], 4.85, ".2f")} to {beside(upper[-1], 10.48, ".2f")}. Those are Gartling's (1990).

{lab.figure(figure, "backward_step", "Streamlines behind the step")}"""


def convection(lab: Lab) -> str:
    numbers = list(NUSSELT)[: 2 if lab.small else None]
    row = [
        "Nusselt number",
        *(beside(nusselt(lab, each), NUSSELT[each], ".3f") for each in numbers),
    ]
    return f"""## Convection

`heated_cavity` has 96 × 96 cells, or 128 × 128 at the last Rayleigh number. The published values
are de Vahl Davis's (1983), and the last is Le Quéré's (1991).

{table(["Rayleigh number", *map(roughly, numbers)], [row])}
In `rayleigh_benard`, the growth rate of a small disturbance passes zero at
Ra = {beside(onset(lab), 1707.92, ".1f")}.

A stably stratified tank on 33 × 40 stretched cells never moves faster than
{roughly(stirring(lab))}. Without viscosity, its gravest internal wave has the frequency
{beside(wave_frequency(lab), 2**0.5, ".4f")}.
"""


def implicit(lab: Lab) -> str:
    fine = lab.run("lid_driven_cavity_1000", cells(24, 24) if lab.small else [])
    error = centre_line_error(fine.x_centers, fine.y_centers, [fine["u"], fine["v"]])
    grid = cells(16, 16) if lab.small else []
    ways = (grid, [*grid, "time.diffusion=explicit"])
    steps = [lab.summary("lid_driven_cavity", sets)["steps"] for sets in ways]
    one, other = (lab.run("lid_driven_cavity", sets) for sets in ways)
    gaps = np.maximum(abs(one["u"] - other["u"]), abs(one["v"] - other["v"]))
    corners = np.hypot(0.5 - abs(one.x_centers - 0.5), 1 - one.y_centers[:, None]) < 0.1
    creeping = lab.summary("lid_driven_cavity", ["define.reynolds=0.01", "time.steady=1e-6"])
    rows = [
        [f"`{each}`", *(roughly(value) for value in agreement(lab, each))]
        for each in ("explicit", "implicit")
    ]
    return f"""## Implicit diffusion

Taylor-Green vortices converge in time at the rate
{time_rate(lab, ["initial.u=1 + sin(x) * cos(y)"]):.2f} in a stream, and
{time_rate(lab, ["boundary.all=wall"]):.2f} between slip walls.

`lid_driven_cavity` takes {steps[0]} steps, and {steps[1]} with explicit viscosity. The two
velocities differ by at most {roughly(gaps[~corners].max())}, and by {roughly(gaps.max())} within
0.1 of the lid's singular corners. At Re = 0.01 it is steady after {creeping["steps"]} steps.
In `lid_driven_cavity_1000` on {len(fine.x_centers)} × {len(fine.y_centers)} cells, the centre lines
are within {error:.4f} of Botella and Peyret's (1998).

A buoyant channel with a pulsing inlet, and an outlet that opens and shuts, differs from its run on
one rank by at most this in any field:

{table(["diffusion", "on 4 ranks", "resumed twice"], rows)}"""


def sections(lab: Lab) -> Iterator[str]:
    for section in (channels, convection, implicit):
        yield section(lab)
