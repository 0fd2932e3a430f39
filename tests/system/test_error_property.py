"""A run at the default step agrees with one at a tenth of it, in any units.

Each seed draws a system, sources, sides that change, diffusion and maybe a body, and then units of
length, time and temperature from twelve decades each. SLIPLINE_SEEDS=0-500 draws others.
"""

import os
import random

import numpy as np
import pytest

from harness import long_but

SEEDS = range(*map(int, os.environ.get("SLIPLINE_SEEDS", "0-60").split("-")))
QUICK_SEEDS = (0, 2, 3, 4, 5, 32)
# Creeping flow past a body, and a floor that fast diffusion leans on, take minutes at a tenth of
# the step.
SLOW_SEEDS = {1, 33, 36, 40, 12, 55, 57, 59}
TOLERANCE = 1e-3
OUTPUTS = 4

# In X, Y and S, which are x, y and t without units.
SHAPES = ["1", "sin(pi*X) * sin(pi*Y)", "cos(2*pi*Y)", "exp(-12 * ((X - 0.4)^2 + (Y - 0.6)^2))"]
COURSES = ["S", "sin(5*S)", "sin(11*S)^2", "(1 - exp(-8*S))", "exp(-((S - 0.55) / 0.12)^2)"]
REACTIONS = [
    "-k * A",
    "-k * A^3",
    "k * A * (1 - A)",
    "-k * A / (abs(A) + 0.05)",
    "(A > 0.5 ? -k : 0)",
    "k * (course - A)",
]


def draw_heat(dice, of_a_gas):
    """A scalar c, which is A without units or origin."""
    reaction = dice.choice(REACTIONS) + dice.choice(["", " + shape * course"])
    return [
        f"define.k={dice.choice([1, 5, 30])}",
        f"initial.c=zero + degree * {dice.choice(['1', '(0.6 + 0.3 * cos(pi*X) * cos(pi*Y))'])}",
        f"source.c={'rho * ' if of_a_gas else ''}degree / second * ({reaction})",
        f"time.sources={dice.choice(['explicit', 'explicit', 'stiff'])}",
    ]


def draw_flow(dice):
    """Slow, so that waves do not set the step."""
    viscosity = dice.choice([0.03, 1, 30, 1e4])
    varying = dice.choice(["1", "1", "1", "(1 + 3*X)", "(0.2 + A^2)", "(1.1 + course)"])
    kind = dice.choice(["cavity", "channel", "outlets", "body", "vorticity"])
    push = f"speed / second * {max(viscosity * 10, 1)}"
    sets = [
        f"equations.system={'vorticity' if kind == 'vorticity' else 'incompressible'}",
        f"equations.viscosity={viscosity} * metre^2 / second",
        f"define.speed={dice.choice([1e-3, 0.1])} * metre / second",
        f"scalars.c.diffusivity={dice.choice([0.03, 1, 100])} * metre^2 / second"
        f" * {'1' if kind == 'body' else varying}",
        "time.diffusion=implicit",
        *draw_heat(dice, False),
    ]
    if kind == "vorticity":
        return [*sets, "boundary.all=wall", f"source.vorticity={push} / metre * shape * course"]
    sets.append("boundary.all=no_slip")
    if dice.random() < 0.6:
        sets.append("boundary.bottom={type='no_slip', c='zero + degree * (1 - 0.5 * course)'}")
    if dice.random() < 0.5:
        force = dice.choice(["shape * course", "A * X"])
        sets.append(f"source.v={push} * {force}" + dice.choice(["", " - 5 * v / second"]))
    if kind == "cavity":
        return [*sets, "boundary.top={type='no_slip', u='speed * sin(pi*X)^2 * course'}"]
    inlet = "{type='inlet', u='speed * 4 * Y * (1 - Y) * course', c='zero + degree'}"
    driven = f"{{type='outlet', p='{push} * metre * course'}}"
    sets += [f"boundary.left={driven if kind == 'outlets' else inlet}", "boundary.right=outlet"]
    return sets + (["bodies.rod.where=hypot(X - 0.47, Y - 0.44) < 0.17"] if kind == "body" else [])


def draw_gas(dice):
    method = dice.choice(["muscl", "muscl", "kappa", "weno5"])
    heating = dice.choice(["-k * (theta^2 - 1)", "(theta > 1 ? -k : 0)", "shape * course"])
    sets = [
        "equations.system=euler",
        f"scheme.method={method}",
        "define.speed=0.3 * metre / second",
        "define.theta=T / speed^2",
        "scalars.c={}",
        "initial={rho='1 + 0.2 * cos(pi*X)', p='2 * speed^2'}",
        f"source.energy=rho * speed^2 / second * {heating}",
        f"source.momentum_x=rho / second * ({dice.choice(['-k * u', '3 * v', '0'])}"
        " + 0.3 * speed * shape * course)",
        "boundary.all=wall",
        *draw_heat(dice, True),
    ]
    return sets


def draw(seed):
    dice = random.Random(seed)
    metre, second, degree = (10 ** dice.uniform(-6, 6) for _ in range(3))
    sets = [
        f"define={{metre={metre}, second={second}, degree={degree}}}",
        f"define.zero={dice.choice([0, 300 * degree])}",
        "define.X=x / metre",
        "define.Y=y / metre",
        "define.S=t / second",
        "define.A=(c - zero) / degree",
        f"define.shape={dice.choice(SHAPES)}",
        f"define.course={dice.choice(COURSES)}",
        "grid={x={range=[0, 'metre'], cells=16}, y={range=[0, 'metre'], cells=14}}",
        f"time.end={second}",
        f"output.interval={second / OUTPUTS}",
        "checkpoint.enabled=false",
    ]
    return sets + (draw_gas(dice) if dice.random() < 0.25 else draw_flow(dice))


def differences(run, fine):
    """For each field and force, the greatest at any output time, as a share of its whole range."""
    found = {}
    snapshots, references = run.snapshots[1:], fine.snapshots
    for name in references[0].fields.keys() & {"rho", "u", "v", "p", "c", "vorticity"}:
        alike = ("u", "v") if name in ("u", "v") else (name,)
        fluid = references[0].fields.get("solid", 0 * references[0][name]) == 0
        span = max(np.ptp([each[k][fluid] for each in references]) for k in alike)
        if name == "c":
            span = max(span, fine.history["c_max"].max() - fine.history["c_min"].min())
        pairs = zip(snapshots, references[1:])
        most = max(abs(ours[name] - theirs[name])[fluid].max() for ours, theirs in pairs)
        found[name] = most / (span + 1e-9 * abs(references[-1][name]).max() + 1e-300)
    history, reference = run.history, fine.history
    times = [each.attrs["time"] for each in snapshots]
    forces = [name for name in history.dtype.names if "_force_" in name]
    for name in forces:
        ours, theirs = (np.interp(times, each["time"], each[name]) for each in (history, reference))
        late = reference["time"] >= times[0] / 2
        found[name] = abs(ours - theirs).max() / max(abs(reference[k][late]).max() for k in forces)
    return found


def at_a_tenth_of_the_step(sets, run):
    """The estimates grow as the square or the cube of the step, and max_dt holds the rest."""
    longest = run.history["dt"].max()
    return [*sets, f"time.max_dt={longest / 10}", f"time.tolerance={TOLERANCE / 100}"]


@pytest.mark.parametrize("seed", long_but(sorted({*SEEDS} - SLOW_SEEDS), *QUICK_SEEDS))
def test_a_run_agrees_with_itself_at_a_tenth_of_the_step(product, seed):
    sets = draw(seed)
    case = product.case("\n")
    run = product.run(case, sets)
    found = differences(run, product.run(case, at_a_tenth_of_the_step(sets, run)))
    assert max(found.values()) < 10 * TOLERANCE, (found, sets)
