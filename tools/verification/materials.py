"""Water against air, and a shock on a cylinder of helium."""

from collections.abc import Iterator

import numpy as np

from slipline import Snapshot

from .lab import Lab, beside, cells, rough, table
from .rings import crossings

STAR_STATES = {1: (4.796906e5, 491.974), 50: (1.4190477e7, 482.610)}

# For each front: the times between which it is timed, in microseconds, and Quirk and Karni's speed.
FRONTS = {
    "incident shock": (0, 60, 422),
    "refracted shock": (5, 50, 943),
    "transmitted shock": (60, 240, 377),
    "upstream edge": (10, 50, 178),
    "jet": (140, 240, 227),
    "downstream edge": (140, 240, 146),
}


def star_state(lab: Lab, air: int, method: str) -> tuple[float, float]:
    """The median pressure and velocity of the air behind the shock."""
    count = 2000 if lab.small else 8000
    run = lab.run(
        "water_air", [f"define.air={air}", f"scheme.method={method}", f"grid.x.cells={count}"]
    )
    shocked = (run["water"] < 1e-6) & (run["u"] > 240)
    return float(np.median(run["p"][shocked])), float(np.median(run["u"][shocked]))


def position(run: Snapshot, front: str) -> float:
    """A shock is where the pressure has risen by half as much as just behind it."""
    x = run.x_centers
    if front.endswith("shock"):
        rise = run["p"][-1 if front.startswith("incident") else 0] - 101325
        foot = np.flatnonzero(rise > 2000)[-1]
        return float(crossings(x, rise - 0.5 * rise[max(foot - 12, 0) : foot + 1].max())[-1])
    edges = crossings(x, run["helium"][0] - 0.5)
    return float(edges[-1] if front.startswith("downstream") else edges[0])


def speeds(lab: Lab) -> dict[str, float]:
    sets = ["time.end=2.4e-4", "output={interval=5e-6, fields=['p', 'helium']}"]
    runs = lab.snapshots("helium_bubble", [*sets, *(cells(400, 80) if lab.small else [])])
    found = {}
    for front, (first, last, _) in FRONTS.items():
        timed = runs[first // 5 : last // 5 + 1]
        found[front] = float(
            np.polyfit([run.time for run in timed], [position(run, front) for run in timed], 1)[0]
        )
    return found


def drop_pressure(lab: Lab, pressure: float) -> float:
    """The greatest relative departure of the pressure, while a drop crosses a random grid."""
    sets = [
        "grid={x={range=[0, 1], cells=40}, y={range=[0, 1], cells=36}}",
        *rough("xy", 0.3),
        "define={drop='hypot(x - 0.5, y - 0.5) < 0.25'}",
        f"initial={{water='drop', rho='drop ? 1000 : 1.2', u=200, v=-200, p={pressure}}}",
        "boundary={}",
        "time.end=5e-3",
    ]
    history = lab.history("water_column", sets)
    return float(max(history["p_max"].max() / pressure - 1, 1 - history["p_min"].min() / pressure))


def sections(lab: Lab) -> Iterator[str]:
    tubes = []
    for air, (pressure, velocity) in STAR_STATES.items():
        for method in ("muscl", "hancock", "weno5"):
            p, u = star_state(lab, air, method)
            tubes.append(
                [str(air), f"`{method}`", beside(p, pressure, ".4e"), beside(u, velocity, ".2f")]
            )
    fronts = [
        [front, f"{FRONTS[front][0]} to {FRONTS[front][1]}", beside(speed, FRONTS[front][2], ".0f")]
        for front, speed in speeds(lab).items()
    ]
    yield f"""## Several materials

In `water_air` on {2000 if lab.small else 8000} cells, the air behind the shock has these median
values. The exact ones stand in brackets.

{table(["density of the air", "method", "p", "u"], tubes)}
The fronts in `helium_bubble` have these speeds, beside those of Quirk and Karni (1996). Each is
the slope of a straight line through positions 5 µs apart. The incident shock is followed along the
upper wall, and the others along the line of symmetry.

{table(["front", "timed from, in µs", "speed in m/s"], fronts)}
While a drop of water crosses a random grid once, no pressure departs from 10 bar by more than
{drop_pressure(lab, 1e6):.1e} of that, and none from 1 bar by more than
{drop_pressure(lab, 1e5):.1e}. That is rounding: the last digit of the water's
energy is worth 4e-12 bar.
"""
