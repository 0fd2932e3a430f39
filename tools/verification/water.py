"""Shallow water against the exact solutions of SWASHES (Delestre et al. 2013)."""

from collections.abc import Iterator

import numpy as np

from .lab import Lab, beside, cells, table
from .rings import crossings

METHODS = ("muscl", "kappa", "hancock")
STOKER = (0.00253936, 0.127280, 6.25978)
JUMP = 11.6656
PERIOD = 4.485701

BUMP = """
equations = { system = "shallow_water", bed = "max(0.2 - 0.05 * (x - 10)^2, 0)" }
grid.x = { range = [0, 25], cells = 1000 }
initial.eta = 0.33
boundary = { left = { type = "inlet", discharge = 0.18 }, right = { type = "outlet", h = 0.33 } }
time.end = 600
"""


def stoker(lab: Lab, method: str) -> tuple[float, float, float]:
    """The depth and the velocity of the plateau, and the place of the shock."""
    run = lab.run("dam_break", [f"scheme.method={method}", "grid.x.cells=4000"])
    x, depth = run.x_centers, run["h"].ravel()
    plateau = (x > 5.2) & (x < 6.1)
    shock = crossings(x, depth - (STOKER[0] + 0.001) / 2)[-1]
    return float(np.median(depth[plateau])), float(np.median(run["u"].ravel()[plateau])), shock


def ritter(lab: Lab, method: str, count: int) -> float:
    """The L1 error of the depth, over the volume."""
    exact = "exact.h=min(max(2 * sqrt(g * 0.005) - (x - 5) / t, 0)^2 / (9 * g), 0.005)"
    sets = ["define.tail=0", exact, f"scheme.method={method}", f"grid.x.cells={count}"]
    return lab.error("dam_break", sets, "h") / 0.025


def jump(lab: Lab, method: str, count: int = 1000) -> tuple[float, float]:
    """Where the depth rises most steeply, and the discharge downstream."""
    run = lab.run(lab.case("bump", BUMP), [f"scheme.method={method}", f"grid.x.cells={count}"])
    x, depth = run.x_centers, run["h"].ravel()
    steepest = int(np.argmax(np.diff(depth)))
    near = slice(steepest - 2, steepest + 4)
    place = crossings(x[near], depth[near] - (depth[near][0] + depth[near][-1]) / 2)[0]
    return float(place), float(np.mean((depth * run["u"].ravel())[x > 15]))


def thacker(lab: Lab, method: str, count: int) -> tuple[float, float]:
    """The L1 error of the depth over the volume after a period, and the period of the momentum."""
    sets = [f"scheme.method={method}", *cells(count, count)]
    history = lab.history("thacker", [*sets, "time.end=6"])
    turns = crossings(history["time"], history["momentum_y"])
    return lab.error("thacker", sets, "h") / history["volume"][0], float(turns[2] - turns[0])


def sections(lab: Lab) -> Iterator[str]:
    counts = (50, 100) if lab.small else (50, 100, 200)
    dams, bowls = [], []
    for method in METHODS:
        forms = zip(stoker(lab, method), STOKER, (".8f", ".6f", ".4f"))
        dry = " / ".join(f"{ritter(lab, method, count):.1e}" for count in (500, 2000))
        place = beside(jump(lab, method, 250 if lab.small else 1000)[0], JUMP, ".3f")
        dams.append([f"`{method}`", *(beside(*each) for each in forms), dry, place])
        found = [thacker(lab, method, count) for count in counts]
        errors = [f"{error:.1e}" for error, _ in found]
        bowls.append([f"`{method}`", *errors, beside(found[-1][1], PERIOD, ".4f")])
    headings = ["method", "plateau h", "plateau u", "shock", "dry bed", "jump"]
    yield f"""## Shallow water

The cases are those of SWASHES (Delestre et al. 2013), with the exact values in brackets.
`dam_break` has 4000 cells. Onto a dry bed it has 500 and 2000, and the figures are the L1 errors of
the depth over the volume. The jump stands in a discharge of 0.18 over a bump, on 1000 cells.

{table(headings, dams)}
In `thacker`, the shore moves all the time. The errors are those of the depth after one period, as
above, on n x n cells.

{table(["method", *(f"n = {count}" for count in counts), "period"], bowls)}"""
