"""Lift, torque, heat and friction on bodies, against exact solutions and published results."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from slipline import Snapshot
from slipline.snapshot import Array

from .lab import Lab, beside, table

BLANK = ["define={}", "measure={}", "output={}", "scheme={}", "bodies={}"]
MACH = 0.3
INCIDENCE = np.radians(4)
RADIUS = 1.1
"""Of the circle that z = ζ + 1/ζ turns into Joukowski's aerofoil."""
CHORD = 2 + (2 * RADIUS - 1) + 1 / (2 * RADIUS - 1)


def far_field(axis: str, core: float, reach: float, density: int) -> str:
    """An axis with `density` cells in a unit length up to `core`, which then grow to `reach`."""
    linear = 2.5 * core / reach
    shape = f"0.5 + 0.5*({linear}*(2*s - 1) + {1 - linear}*(2*s - 1)^9)"
    count = 2 * round(2.5 * core * density)
    return (
        f"grid.{axis}={{range=[{-reach}, {reach}], cells={count}, spacing='mapped', map='{shape}'}}"
    )


def joukowski_outline() -> list[list[float]]:
    """With a chord of 1, whose middle is the origin."""
    circle = 1 - RADIUS + RADIUS * np.exp(2j * np.pi * np.arange(400) / 400)
    points = (circle + 1 / circle - 2) / CHORD + 0.5
    return [[float(point.real), float(point.imag)] for point in points]


def aerofoil(density: int, incidence: float, shift: tuple[float, float]) -> list[str]:
    return [
        *BLANK,
        far_field("x", 0.55, 40, density),
        far_field("y", 0.25, 40, density),
        f"initial={{rho=1.4, u={MACH}, p=1}}",
        "boundary={all='prescribed'}",
        f"bodies.foil.outline={joukowski_outline()}",
        f"bodies.foil.rotate={-np.degrees(incidence)}",
        f"bodies.foil.shift={list(shift)}",
        "scheme={flux='hllc'}",
        f"time={{end=1e4, local_steps=true, steady=1e-7, max_steps={200 * density}}}",
    ]


def lift(lab: Lab, sets: list[str]) -> float:
    force = lab.history("forward_step", sets)["foil_force_y"]
    return float(force[-len(force) // 10 :].mean() / (0.7 * MACH**2))


def lifts(lab: Lab) -> str:
    exact = 8 * np.pi * RADIUS * np.sin(INCIDENCE) / CHORD / np.sqrt(1 - MACH**2)
    densities = [25] if lab.small else [25, 50, 100]
    row = [beside(lift(lab, aerofoil(n, INCIDENCE, (0, 0))), exact, ".4f") for n in densities]
    offsets = np.random.default_rng(0).uniform(0, 1 / 50, (1 if lab.small else 8, 2))
    false = max(abs(lift(lab, aerofoil(50, 0, (float(x), float(y))))) for x, y in offsets)
    return f"""Joukowski's aerofoil, 12% thick, meets a stream at Mach {MACH} at 4°. The exact lift
has Prandtl and Glauert's factor. With no incidence and 50 cells on the chord, the lift coefficient
is at most {false:.4f} at {len(offsets)} random places within a cell.

{table(["cells on the chord", *map(str, densities)], [["lift coefficient", *row]])}"""


def annulus(count: int, spin: float = 1) -> list[str]:
    """A hot cylinder of radius 0.5 turns in a cold one of radius 1."""
    axis = f"{{range=[-1.1, 1.1], cells={count}}}"
    return [
        *BLANK,
        "equations={system='incompressible', viscosity=0.1}",
        f"grid={{x={axis}, y={axis}}}",
        "scalars.T.diffusivity=0.1",
        "initial={}",
        "boundary={all='no_slip'}",
        "bodies.inner={where='hypot(x, y) < 0.5', shift=[0.013, 0.007], T=1}",
        f"bodies.inner.u={spin}*(0.007 - y)",
        f"bodies.inner.v={spin}*(x - 0.013)",
        "bodies.outer={where='hypot(x, y) > 1', shift=[0.013, 0.007], T=0}",
        "time={end=5, diffusion='implicit'}",
    ]


COUETTE_TORQUE = 4 * np.pi * 0.1 * 0.25 / 0.75
CONDUCTED_HEAT = 2 * np.pi * 0.1 / np.log(2)


def plate(count: int) -> list[str]:
    """A plate of no real thickness and of length 1, off the grid lines, at Re = 10,000."""
    return [
        *BLANK,
        "equations={system='incompressible', viscosity=1e-4}",
        f"grid={{x={{range=[-0.5, 1.5], cells={2 * count}}}}}",
        far_field("y", 0.03, 2, 8 * count),
        "initial={u=1}",
        "boundary={all='outlet', left='inlet'}",
        "bodies.plate.outline=[[0, 2e-4], [1.6, 2e-4], [1.6, 2.1e-4], [0, 2.1e-4]]",
        "time={end=8, diffusion='implicit'}",
    ]


def blasius(run: Snapshot) -> Array:
    """c_f √Re_x on each piece of that plate, by the speed at the edge of the boundary layer."""
    pieces = run.surfaces["plate"]
    edge = np.interp(pieces["x"], run.x_centers, run["u"][np.searchsorted(run.y_centers, 0.1)])
    return np.asarray(2 * abs(pieces["shear"]) * np.sqrt(1e4 * abs(pieces["x"]) / edge**3))


def spinning(density: int) -> list[str]:
    """Mittal and Kumar's cylinder, at Re = 200 and with a surface speed of 2."""
    return [
        *BLANK,
        "equations={system='incompressible', viscosity=0.005}",
        far_field("x", 0.8, 60, density),
        far_field("y", 0.8, 60, density),
        "initial={u=1}",
        "boundary={all='wall', left='inlet', right='outlet'}",
        "bodies.rod={where='hypot(x, y) < 0.5', u='-4*y', v='4*x'}",
        f"time={{end={2 * density}, diffusion='implicit'}}",
    ]


def friction(lab: Lab) -> str:
    ring, flat = annulus(44 if lab.small else 88), plate(50 if lab.small else 100)
    rod = spinning(10 if lab.small else 50)
    last = {name: column[-1] for name, column in lab.history("vortex_street", ring).items()}
    inner = lab.run("vortex_street", ring).surfaces["inner"]
    still = annulus(44 if lab.small else 88, spin=0)
    last["inner_flux_T"] = lab.history("vortex_street", still)["inner_flux_T"][-1]
    heat = lab.run("vortex_street", still).surfaces["inner"]["flux_T"]
    layer = lab.run("vortex_street", flat)
    pieces = layer.surfaces["plate"]
    middle = abs(pieces["x"] - 0.7) < 0.3
    rod_lift = 2 * lab.history("vortex_street", rod)["rod_force_y"]
    rows = [
        ["circular Couette flow: torque", beside(-last["inner_torque"], COUETTE_TORQUE, ".4f")],
        ["conduction between circles: heat", beside(last["inner_flux_T"], CONDUCTED_HEAT, ".4f")],
        ["flat plate: c_f √Re_x", beside(blasius(layer)[middle].mean(), 0.664, ".3f")],
        ["rotating cylinder: lift", beside(rod_lift[-len(rod_lift) // 10 :].mean(), -5.36, ".2f")],
    ]
    figure = Figure(figsize=(11, 3), layout="constrained")
    panels = figure.subplots(1, 3)
    angle = np.degrees(np.arctan2(inner["normal_y"], inner["normal_x"]))
    panels[0].plot(angle, -inner["shear"] / (COUETTE_TORQUE / (0.5 * np.pi)), ".", markersize=3)
    panels[0].plot(angle, heat / (CONDUCTED_HEAT / np.pi), ".", markersize=3)
    panels[0].set(xlabel="degrees round the inner circle", ylabel="over exact", ylim=(0.9, 1.1))
    panels[0].legend(["shear", "heat flux"])
    panels[1].plot(pieces["x"], blasius(layer), ".", markersize=3)
    panels[1].set(xlabel="x on the plate", ylabel="c_f √Re_x", ylim=(0.5, 0.9))
    around = lab.run("vortex_street", rod).surfaces["rod"]
    angle = np.degrees(np.arctan2(around["normal_y"], around["normal_x"]))
    panels[2].plot(angle, 2 * around["p"], ".", markersize=3)
    panels[2].set(xlabel="degrees round the rotating cylinder", ylabel="pressure coefficient")
    return f"""In incompressible flow, the gap between the circles has 20 cells, the plate is a
hundredth of a cell thick, and the rotating cylinder has 50 cells across. Its lift is that of Mittal
and Kumar (2003), and the other values in brackets are exact.

{table(["", "result"], rows)}
{lab.figure(figure, "surfaces", "Shear, heat flux and pressure along three bodies")}"""


def sections(lab: Lab) -> Iterator[str]:
    yield f"## Forces along a surface\n\n{lifts(lab)}\n{friction(lab)}"
