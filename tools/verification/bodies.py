"""Bodies in a gas and in incompressible flow."""

from collections.abc import Iterator

import numpy as np

from slipline import Snapshot
from slipline.snapshot import Array

from . import supersonic
from .lab import Lab, beside, cells, roughly, table

METHODS = ("muscl", "hancock")
ANGLE = np.radians(15)
BOX = [
    "grid={x={range=[0, 1], cells=45}, y={range=[0, 0.8], cells=37}}",
    "boundary={all='wall'}",
    "time.end=0.4",
    "measure={}",
]
REST = ["initial={rho=1.3, p=0.7}"]
BLAST = ["initial={rho='1 + (y > 0.3)', p='x + y < 0.7 ? 10 : 1', u='y - x'}"]


def random_bodies(seed: int) -> list[str]:
    """In BOX: discs and polygons that may overlap anything, and a block that leaves slivers."""
    random = np.random.default_rng(seed)
    sets = ["bodies={}"]
    for k in range(5):
        x, y, r = random.uniform(0, 1), random.uniform(0, 0.8), random.uniform(0.07, 0.15)
        if k % 2 == 0:
            sets.append(f"bodies.b{k}.where=(x - {x})^2 + (y - {y})^2 < {r}^2")
        else:
            angles = np.linspace(0, 2 * np.pi, k + 2, endpoint=False) + random.uniform(0, 1, k + 2)
            points = np.column_stack([x + r * np.cos(angles), y + r * np.sin(angles)])
            sets.append(f"bodies.b{k}.outline={points.tolist()}")
    i, j = random.integers(5, 25, 2)
    across = f"x > ({i} + 1e-10)/45 && x < {i + 6}/45"
    return [
        *sets,
        f"bodies.block.where={across} && y > ({j} + 1e-10)*0.8/37 && y < {j + 5.5}*0.8/37",
    ]


def random_shapes(lab: Lab) -> str:
    speed, drift, steps = 0.0, 0.0, []
    seeds = range(1 if lab.small else 20)
    for seed, method in ((seed, method) for seed in seeds for method in METHODS):
        sets = [*BOX, f"scheme.method={method}"]
        rest = lab.history("forward_step", sets + random_bodies(seed) + REST)
        speed = max(
            speed, *(abs(rest[name]).max() for name in ("u_min", "u_max", "v_min", "v_max"))
        )
        blast = lab.history("forward_step", sets + random_bodies(seed) + BLAST)
        drift = max(drift, *(np.ptp(blast[name]) / blast[name][0] for name in ("mass", "energy")))
        empty = (lab.history("forward_step", [*sets, "bodies={}", *each]) for each in (REST, BLAST))
        steps.append([one["step"][-1] / cut["step"][-1] for one, cut in zip(empty, (rest, blast))])
    at_rest, in_blast = 100 * np.min(steps, axis=0)
    return f"""A walled box holds {len(seeds)} sets of random shapes in turn, each with slivers of
1e-10 of a cell. Gas at rest never moves faster than {roughly(speed)}, and its step is
{at_rest:.0f}% of that in the empty box. In a blast, mass and energy drift by at most
{roughly(drift)}. Its reflections from the bodies make faster waves, so the mean step there is
{in_blast:.0f}% or more."""


def vortex_rate(lab: Lab, method: str) -> float:
    counts = [32, 64] if lab.small else [64, 128, 256]
    return float(
        lab.converge("supersonic_vortex", counts, [f"scheme.method={method}"])["rho_L1_rate"][-1]
    )


def surface_pressure(lab: Lab, method: str, geometry: str) -> float:
    sets = [
        "grid={x={range=[-0.1, 1], cells=110}, y={range=[0, 0.7], cells=70}}",
        f"bodies.step.where=y < x * tan({ANGLE})",
        f"equations.geometry={geometry}",
        f"measure.pitot.at=[0.8, {0.8 * np.tan(ANGLE)}]",
        "time.end=1",
    ]
    return float(lab.history("forward_step", [*sets, f"scheme.method={method}"])["pitot"][-1])


def pitot(lab: Lab, method: str) -> float:
    sets = [f"scheme.method={method}", *(cells(120, 40) if lab.small else [])]
    return float(lab.history("forward_step", sets)["pitot"][-1])


def stand_off(lab: Lab, method: str) -> float:
    sets = (
        ["grid={x={range=[-2.5, 0], cells=50}, y={range=[-4, 4], cells=160}}"] if lab.small else []
    )
    run = lab.run("supersonic_cylinder", [*sets, f"scheme.method={method}"])
    p = run["p"][len(run.y_centers) // 2]
    k = int(np.argmax(p > 5.667))  # half way up a normal shock
    return float(-1 - np.interp(5.667, p[k - 1 : k + 1], run.x_centers[k - 1 : k + 1]))


def front(run: Snapshot) -> Array:
    """The points at which the foremost shock crosses the rows."""
    rho = run["rho"] * (run["solid"] == 0 if "solid" in run.names else 1)
    last = rho.shape[1] - 1 - np.argmax(rho[:, ::-1] > 4.7, axis=1)
    return np.array(
        [
            (np.interp(4.7, row[[k + 1, k]], run.x_centers[[k + 1, k]]), y)
            for row, k, y in zip(rho, last, run.y_centers)
            if k + 1 < len(row) and row[k + 1] > 0
        ]
    )


def triple_points(lab: Lab, method: str) -> list[Array]:
    """Where the line of the Mach stem meets the incident shock, along the wall and above it.

    The first is on the wedge, and the second in the classic set-up.
    """
    scheme = [f"scheme={{method='{method}'}}", "output={}"]
    turn = np.array([[3**0.5, 1], [-1, 3**0.5]]) / 2
    wedge = front(lab.run("double_mach_wedge", scheme + (cells(180, 120) if lab.small else [])))
    classic = front(lab.run("double_mach", scheme + (cells(240, 60) if lab.small else [])))
    found = []
    for points in (wedge, (classic - [1 / 6, 0]) @ turn):
        stem = points[(points[:, 0] > 2.03) & (points[:, 0] < 2.13)]
        line = np.polyfit(stem[:, 0], stem[:, 1], 1)
        found.append(turn @ np.array([2, np.polyval(line, 2)]))
    return found


def gas(lab: Lab) -> str:
    methods = METHODS[1:] if lab.small else METHODS
    exact = {
        "planar": supersonic.wedge_pressure(3, ANGLE),
        "axisymmetric": supersonic.cone_pressure(3, ANGLE),
    }
    points = [triple_points(lab, each) for each in methods]
    rows = [
        [
            "`supersonic_vortex`: L1 rate of the density",
            *(f"{vortex_rate(lab, each):.2f}" for each in methods),
        ],
        *(
            [
                f"pressure on a {name} of 15° at Mach 3",
                *(
                    beside(surface_pressure(lab, each, geometry), exact[geometry], ".3f")
                    for each in methods
                ),
            ]
            for name, geometry in (("wedge", "planar"), ("cone", "axisymmetric"))
        ),
        [
            "`forward_step`: pitot pressure",
            *(beside(pitot(lab, each), 12.061, ".3f") for each in methods),
        ],
        [
            "`supersonic_cylinder`: stand-off",
            *(beside(stand_off(lab, each), 0.386 * np.exp(4.67 / 9), ".3f") for each in methods),
        ],
        *(
            [
                f"`double_mach_wedge`: triple point, {name} the wall",
                *(beside(ours[k], theirs[k], ".3f") for ours, theirs in points),
            ]
            for k, name in enumerate(("along", "above"))
        ),
    ]
    return f"""## Bodies in a gas

{random_shapes(lab)}

{table(["", *(f"`{each}`" for each in methods)], rows)}
The pressures in brackets are exact. The stand-off is Billig's fit to experiments (1967), and the
triple point is that of `double_mach` on cells of the same size.
"""


def steady_cylinder(lab: Lab) -> tuple[float, float, float]:
    """The coefficients of drag and lift, and the difference in pressure."""
    sets = [
        "define.peak=0.3",
        "time={end=12, diffusion='implicit'}",
        *(cells(88, 41) if lab.small else []),
    ]
    last = {name: float(column[-1]) for name, column in lab.history("vortex_street", sets).items()}
    return (
        last["cylinder_force_x"] / 0.002,
        last["cylinder_force_y"] / 0.002,
        last["front"] - last["back"],
    )


def shedding(lab: Lab) -> tuple[float, float, float]:
    """The peaks of drag and lift and the Strouhal number, over the last second."""
    history = lab.history("vortex_street", cells(132, 61) if lab.small else [])
    late = history["time"] > history["time"][-1] - 1
    time, lift = history["time"][late], history["cylinder_force_y"][late] / 0.05
    k = np.flatnonzero((lift[:-1] < 0) & (lift[1:] >= 0))
    rises = time[k] - lift[k] * (time[k + 1] - time[k]) / (lift[k + 1] - lift[k])
    return history["cylinder_force_x"][late].max() / 0.05, lift.max(), 0.1 / np.diff(rises).mean()


def budget(lab: Lab) -> float:
    """The share of a force's impulse that neither a periodic array nor its fluid has taken."""
    sets = [
        "grid={x={range=[0, 0.4], cells=64}, y={range=[0.05, 0.4], cells=57}}",
        "boundary={}",
        "initial={}",
        "source={u=0.5}",
        "time.end=2",
    ]
    history = lab.history("vortex_street", sets)
    impulse = 0.5 * (0.4 * 0.35 - np.pi * 0.05**2) * 2
    force = history["cylinder_force_x"]
    taken = np.sum(0.5 * (force[1:] + force[:-1]) * np.diff(history["time"]))
    return float(abs(1 - (taken + history["momentum_x"][-1]) / impulse))


def incompressible(lab: Lab) -> str:
    drag, lift, difference = steady_cylinder(lab)
    most_drag, most_lift, strouhal = shedding(lab)
    rows = [
        [
            "steady, Re = 20",
            beside(drag, 5.5795, ".4f"),
            beside(lift, 0.0106, ".4f"),
            beside(difference, 0.1175, ".4f"),
            "",
        ],
        [
            "peaks at Re = 100",
            beside(most_drag, 3.2274, ".4f"),
            beside(most_lift, 0.9866, ".4f"),
            "",
            beside(strouhal, 0.3018, ".4f"),
        ],
    ]
    return f"""## A cylinder in a channel

`vortex_street` has 40 cells across the cylinder. The published values are those of
Schäfer and Turek's benchmark (1996), as later computations refined them.

{table(["", "drag", "lift", "difference in pressure", "Strouhal number"], rows)}
Where a force drives fluid through a periodic array of cylinders, the impulse on the body and the
momentum of the fluid add up to that of the force within {roughly(budget(lab))} of it.
"""


def sections(lab: Lab) -> Iterator[str]:
    for section in (gas, incompressible):
        yield section(lab)
