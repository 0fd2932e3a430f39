"""A run agrees with itself at a quarter of the step, or says why not.

Each seed draws a system, a method, an integrator, a grid, forces and sides. SLIPLINE_SEEDS=200-5000
draws others.
"""

import os
import random
import re

import numpy as np
import pytest

from harness import long_but, messages
from methods import EULER_VARIANTS, VARIANTS
from test_stability import stated_limit

SEEDS = range(*map(int, os.environ.get("SLIPLINE_SEEDS", "0-60").split("-")))
MULTILEVEL = ["multilevel2_4", "multilevel2_5", "multilevel3_5", "multilevel3_6", "multilevel3_7"]
LIMITERS = ["van_albada", "minmod", "mc", "superbee", "van_leer", "switch", "none"]
END = 1

SHAPES = [
    "sin(2*pi*x) * cos(2*pi*y)",
    "exp(-30 * ((x - 0.4)^2 + (y - 0.5)^2))",
    "(abs(x - 0.5) < 0.21 && abs(y - 0.5) < 0.21)",
]
COURSES = [
    "1",
    "t",
    "cos(9*t)",
    "sin(70*t)",
    "(t > 0.3 && t < 0.45)",
    "10 * (t > 0.61 && t < 0.62)",
    "4 * exp(-((t - 0.5) / 0.02)^2)",
    "(mod(t, 0.2) < 0.1)",
    "(abs(x - t) < 0.15)",
]


def draw_axis(dice, name, count, uniform):
    spacing = "" if uniform else dice.choice(["", "random", "mapped", "geometric"])
    keys = {
        "": "",
        "random": f", spacing='random', perturbation=0.35, seed={dice.randrange(99)}",
        "mapped": ", spacing='mapped', map='s + 0.6 * sin(2*pi*s) / (2*pi)'",
        "geometric": f", spacing='geometric', ratio='{dice.choice([0.2, 6])}^(1/{count})'",
    }
    return f"grid.{name}={{range=[0,1], cells={count}{keys[spacing]}}}"


def draw_scheme(dice, system):
    """The contents of [scheme], and the integrator if it takes one."""
    if system in ("incompressible", "vorticity"):
        keys = "method='muscl'"
    else:
        keys = dice.choice(list((EULER_VARIANTS if system == "euler" else VARIANTS).values()))
    method = keys.split("'")[1]
    if method in ("muscl", "hancock", "nt", "wave_propagation"):
        keys += f", limiter='{dice.choice(LIMITERS)}'"
    if method in ("jst", "slip") and "pressure" not in keys and dice.random() < 0.3:
        keys += f", q={dice.choice([1, 4, 12])}"
    if method in ("hancock", "nt", "wave_propagation"):
        return keys, None
    return keys, dice.choice(["ssprk2", "ssprk3", "euler", dice.choice(MULTILEVEL)])


def draw_gas(dice, shape, course):
    cold = dice.random() < 0.3
    flow = 0 if cold else dice.choice([0, 0.5, 3])
    sets = [
        f"equations={{system='euler', gamma={dice.choice([1.1, 1.4, 5 / 3, 3])}}}",
        f"initial={{rho='1 + 0.5 * {shape()}', u={flow}, v={-flow}, p={1e-4 if cold else 1}}}",
    ]
    side = dice.choice(["periodic", "wall", "inlet"]) if flow < 1 else "periodic"
    inlet = f"{{type='prescribed', u='{flow} + 0.2 * abs({course()})'}}"
    sets.append(
        f"boundary={{all='outflow', left={inlet}}}" if side == "inlet" else f"boundary.all={side}"
    )
    force = dice.choice(
        ["", "gravity", "energy", "rho"] if side == "inlet" else ["gravity", "energy", "rho"]
    )
    if force == "gravity":
        sets.append("equations.gravity=[-0.3, 0]")
    elif force:
        sets.append(f"source.{force}=0.5 * abs({shape()} * {course()})")
    return sets


def draw_scalar(dice, system, shape, course):
    velocity = dice.choice(["[1, 1]", "[2, -0.3]", "[0.01, 0]"])
    sets = [f"equations={{system='{system}', viscosity={dice.choice([0, 0, 0.002, 0.05])}}}"]
    sets += [f"equations.velocity={velocity}"] if system == "advection" else []
    sets.append(f"initial.u={dice.choice([0, 0.1, 1])} * {shape()}")
    if dice.random() < 0.4:
        sets.append(f"boundary={{all='outflow', left={{type='prescribed', u='0.3 * {course()}'}}}}")
    if dice.random() < 0.8:
        sets.append(f"source.u={shape()} * {course()}")
    return sets


def draw_flow(dice, system, shape, course):
    viscosity = dice.choice([0, 0.002, 0.02])
    speed = dice.choice([0, 0.5])
    side = dice.choice(["periodic", "wall"])
    sets = [
        f"equations={{system='{system}', viscosity={viscosity}}}",
        f"initial.u={speed} * sin(2*pi*x) * cos(2*pi*y)",
        f"initial.v=-{speed} * cos(2*pi*x) * sin(2*pi*y)",
        f"boundary.all={side}",
    ]
    if system == "vorticity":
        return [*sets, f"source.vorticity=8 * {shape()} * {course()}"]
    if side == "wall" and viscosity > 0:
        sets.append(f"boundary.top={{type='no_slip', u='0.5 * {course()}'}}")
    return [*sets, f"source.{dice.choice('uv')}={shape()} * {course()}"]


def draw(seed):
    dice = random.Random(seed)
    system = dice.choice(["euler", "euler", "advection", "burgers", "incompressible", "vorticity"])
    is_flow = system in ("incompressible", "vorticity")
    keys, integrator = draw_scheme(dice, system)
    counts = (27, 21) if is_flow or dice.random() < 0.5 else (61,)
    sets = [draw_axis(dice, name, n, "weno5" in keys) for name, n in zip("xy", counts)]
    parts = (lambda: dice.choice(SHAPES), lambda: dice.choice(COURSES))
    if system == "euler":
        sets += draw_gas(dice, *parts)
    else:
        sets += (draw_flow if is_flow else draw_scalar)(dice, system, *parts)
    sets += [f"scheme={{{keys}}}", f"time.end={END}", "checkpoint.enabled=false"]
    return sets + ([f"time.integrator={integrator}"] if integrator else [])


def tolerance(sets):
    """On the mean difference, as a share of all that a field spans in the run.

    The shorter step changes the numerical diffusion itself in nt, and in what is first order in
    time, so those agree less closely.
    """
    text = " ".join(sets)
    one_step = "hancock" in text or "wave_propagation" in text
    first_order = "integrator=euler" in text or (one_step and "'none'" in text)
    return 0.25 if "'nt'" in text else 0.15 if first_order else 0.03


@pytest.mark.parametrize("seed", long_but(SEEDS, *SEEDS[:20]))
def test_a_run_agrees_with_itself_at_a_quarter_of_the_step(product, seed):
    sets = draw(seed)
    case = product.case("\n")
    limit = stated_limit(product, case, sets)
    for step in ([], [f"time.cfl={limit}"]):
        run = product.run(case, sets + step)
        if said := [line for line in messages(run.process) if "at any step" in line]:
            assert "forward Euler" in said[0] or "superbee" in said[0]
            return
        cfl = float(re.search(r"cfl = (\S+)", run.last.attrs["case"])[1])
        longest = run.history["dt"].max()
        fine = product.run(case, [*sets, f"time.cfl={cfl / 4}", f"time.max_dt={longest / 4}"])
        history, last, reference = fine.history, run.last, fine.last
        for name in (column[:-4] for column in history.dtype.names if column.endswith("_max")):
            alike = ["u", "v"] if name in "uv" and "v_max" in history.dtype.names else [name]
            span = max(history[f"{k}_max"].max() - history[f"{k}_min"].min() for k in alike)
            size = abs(reference[name]).max()
            difference = np.average(abs(last[name] - reference[name]), weights=last.area)
            assert difference <= tolerance(sets) * span + 1e-3 * size + 1e-12, (
                name,
                difference / span,
                sets + step,
            )
