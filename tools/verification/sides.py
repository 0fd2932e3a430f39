"""Open sides and walls: a nozzle, a duct, what absorbing sides reflect, and a heated channel."""

from collections.abc import Callable, Iterator

import numpy as np

from slipline.snapshot import Array

from .lab import Lab, beside, cells, roughly, table

# Any case will do to start from, since these replace all of its tables.
PLAIN = [
    "equations={system='euler'}",
    "define={}",
    "scheme={}",
    "output={}",
    "measure={}",
    "bodies={}",
]
ABSORBING = (
    "left={type='inlet', absorb=true, T='1/gamma', v=0}, right={type='outlet', absorb=true, p=1}"
)
BUMP = [
    *PLAIN,
    "grid={x={range=[0, 3], cells=96}, y={range=[0, 1], cells=32}}",
    "initial={rho=1.4, u=0.5, p=1}",
    f"boundary={{all='wall', {ABSORBING}}}",
    "bodies.bump.where=hypot(x - 1.5, y + 1.2) < 1.3",
    "measure={out={flux='mass', side='right'}}",
    "output.fields=['mach']",
    "scheme={method='hancock', flux='hllc'}",
    "time={end=150}",
]


def root(function: Callable[[float], float], low: float, high: float) -> float:
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if function(middle) * function(low) > 0 else (low, middle)
    return low


def area_ratio(mach: float) -> float:
    return float(((1 + 0.2 * mach**2) / 1.2) ** 3 / mach)


def quasi_1d_shock(back_pressure: float) -> float:
    """Its place in the shipped nozzle, at a pressure that is a share of the reservoir's."""

    def excess(mach: float) -> float:
        kept: float = (6 * mach**2 / (mach**2 + 5)) ** 3.5 * (6 / (7 * mach**2 - 1)) ** 2.5
        at_exit = root(lambda each: area_ratio(each) - 2.125 * kept, 1e-3, 1)
        return float(kept * (1 + 0.2 * at_exit**2) ** -3.5 - back_pressure)

    return float(1 + np.sqrt(2 * (area_ratio(root(excess, 1, 2.25)) - 1)))


def nozzle(lab: Lab, back_pressure: float) -> tuple[tuple[float, float], tuple[float, float]]:
    """The mass flow and the place of the shock, each with that of the quasi-1D relations."""
    sets = [f"boundary.right.p={2e5 * back_pressure}", "time.end=0.15"]
    run = lab.run("nozzle", sets)
    rises = np.diff(run["p"][:10], axis=1)
    place = float(run.x[1:-1][rises.argmax(axis=1)].mean())
    choked = 0.1 * 2e5 * float(np.sqrt(1.4 / (287 * 300))) / 1.2**3
    flow = float(lab.history("nozzle", sets)["mass_flow"][-1])
    return (flow, choked), (place, quasi_1d_shock(back_pressure))


def bump(lab: Lab, count: int) -> tuple[float, float, float]:
    """The greatest Mach number, its asymmetry above the bump, and the swing of the flow."""
    sets = [*BUMP, *cells(3 * count, count)]
    run, history = lab.run("nozzle", sets), lab.history("nozzle", sets)
    mach: Array = run["mach"][run.y_centers > 0.15]
    late = history["out"][history["time"] > 120]
    fastest = run["mach"][run["solid"] < 1].max()
    return float(fastest), float(abs(mach - mach[:, ::-1]).max()), float(np.ptp(late) / late.mean())


def pulse(lab: Lab, mach: float) -> float:
    sets = [
        *PLAIN,
        "grid={x={range=[0, 1], cells=200}}",
        "define.pulse=1e-3 * exp(-((x - 0.5) / 0.05)^2)",
        f"initial={{rho='1.4 + pulse', u='{mach} + pulse / 1.4', p='1 + pulse'}}",
        f"boundary={{{ABSORBING}}}",
        f"time={{end={0.75 / (1 + mach)}}}",
    ]
    return float(abs(lab.run("nozzle", sets)["p"] - 1).max() / 1e-3)


def vortex(lab: Lab, mach: float, absorb: str = "true") -> float:
    """What is left of the pressure, over the vortex's dip, once that is five radii outside."""
    sets = [
        *PLAIN,
        "grid={x={range=[-1, 1], cells=80}, y={range=[-1, 1], cells=80}}",
        f"define={{g='{0.2 * mach} * exp(-(x^2 + y^2) / 0.045)', warmth='1 - 0.2 * g^2'}}",
        f"initial={{T='warmth / gamma', p='warmth^3.5', "
        f"u='{mach} - g * y / 0.15', v='g * x / 0.15'}}",
        f"boundary={{{ABSORBING}}}",
        f"boundary.right.absorb={absorb}",
        "scheme={flux='hllc'}",
        f"time={{end={1.75 / mach}}}",
    ]
    dip = 1 - lab.history("nozzle", sets)["p_min"][0]
    return float(abs(lab.run("nozzle", sets)["p"] - 1).max() / dip)


def heated_channel(lab: Lab, elenbaas: float) -> float:
    """The Nusselt number between two hot plates, which are 8 times as high as they are apart."""
    sets = [
        *PLAIN,
        "equations={system='incompressible', viscosity=0.71}",
        "grid={x={range=[0, 1], cells=16}, y={range=[0, 8], cells=64}}",
        "initial={}",
        "scalars.T.diffusivity=1",
        f"source.v={0.71 * 8 * elenbaas} * T",
        "boundary={all={type='no_slip', T=1}, bottom='outlet', top='outlet'}",
        "measure.heat={flux='T', side='left'}",
        "time={end=10, diffusion='implicit'}",
    ]
    return float(-lab.history("nozzle", sets)["heat"][-1] / 8)


def sections(lab: Lab) -> Iterator[str]:
    nozzles = [
        [f"{share}", beside(*flow, ".2f"), beside(*place, ".3f")]
        for share in ((0.7,) if lab.small else (0.6, 0.7, 0.8))
        for flow, place in [nozzle(lab, share)]
    ]
    bumps = [
        [f"{3 * count} × {count}", beside(fastest, 0.68, ".3f"), f"{skew:.3f}", roughly(swing)]
        for count in ((32,) if lab.small else (32, 64))
        for fastest, skew, swing in [bump(lab, count)]
    ]
    reflections = [
        [f"{mach}", f"{pulse(lab, mach):.2%}", f"{vortex(lab, mach):.1%}"]
        for mach in ((0.5,) if lab.small else (0.1, 0.3, 0.5, 0.8))
    ]
    channels = [
        [f"{number}", beside(heated_channel(lab, number), number / 24, ".4f")]
        for number in (0.5, 2, 12.5)
    ]
    yield f"""## Open sides

The shipped `nozzle` at several back pressures, with the quasi-one-dimensional values in brackets:

{table(["back pressure over the reservoir's", "mass flow", "place of the shock"], nozzles)}
Ni's (1982) duct with a circular bump, at Mach 0.5 between an inlet and an outlet that absorb. The
flow should be steady, and the same before and behind the bump. The asymmetry is that of the Mach
number above y = 0.15, and the swing is that of the mass flow over the last fifth of the run.

{table(["cells", "greatest Mach number", "asymmetry", "swing"], bumps)}
What an absorbing outlet leaves behind of a plane pulse, whose width is a twentieth of the duct, and
of the dip in pressure of a vortex, once that is five radii outside:

{table(["Mach number", "pulse", "vortex"], reflections)}
Air rises between two hot plates, and enters and leaves through outlets. At a small Elenbaas number
El it leaves as hot as the plates, and the Nusselt number tends to El / 24, which stands in
brackets.

{table(["El", "Nusselt number"], channels)}"""
