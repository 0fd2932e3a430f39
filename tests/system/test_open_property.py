"""Jets, vortices and shocks meet every open type of side, and gain no energy from it.

Each seed also turns its case and changes its units. SLIPLINE_SEEDS=0-500 draws other seeds.
"""

import os
import random

import numpy as np
import pytest

from harness import long_but

SEEDS = range(*map(int, os.environ.get("SLIPLINE_SEEDS", "0-96").split("-")))
QUICK_SEEDS = (0, 9, 18, 27, 36, 45, 54, 63)
TYPES = [
    "type='outlet'",
    "type='outlet', absorb=true",
    "type='reservoir'",
    "type='reservoir', absorb=true",
    "type='inlet'",
    "type='prescribed'",
    "type='outflow'",
    "type='diode'",
]
FLOWS = ["jet", "vortex", "shock"]
SIDES = ["right", "top", "left", "bottom"]
# The length X runs towards the side, and Y along it; each turn is a right angle.
PLACES = [("x", "y"), ("y", "-x"), ("-x", "-y"), ("-y", "x")]
CELLS = 20
CROSSINGS = 20
# On this grid a strong shock overshoots by up to 16%, whatever the type of the side that it meets.
OVERSHOOT = 1.2


def velocity(turn, along, across):
    u, v = [
        (along, across),
        (f"-({across})", along),
        (f"-({along})", f"-({across})"),
        (across, f"-({along})"),
    ][turn]
    return f"u='speed * ({u})', v='speed * ({v})'"


def state(turn, pressure="1", warmth="1", along="0", across="0"):
    """The gas at rest has a sound speed of 1."""
    thermal = f"p='pascal * ({pressure})', T='speed^2 / gamma * ({warmth})'"
    return f"{thermal}, {velocity(turn, along, across)}"


def draw(seed, turn, units=(1, 1, 1)):
    """The overrides, and the total enthalpy that is supplied: at first, and in the end.

    A jet that starts drives a shock as a piston does, and its work is in the gas behind that.
    """
    dice = random.Random(seed)
    kind, flow = TYPES[seed % 8], FLOWS[seed // 8 % 3]
    mach = 0.05 * 60 ** dice.random()
    metre, speed, pascal = units
    shock = 0.6 * mach + np.sqrt(1 + 0.36 * mach**2)
    pressure, thinning = 1 + 1.4 * shock * mach, 1 - mach / shock
    at_first = 2.5 * pressure * thinning + mach**2 / 2
    supplied = 2.5 + mach**2 / 2
    outside = state(turn)
    if flow == "jet":
        initial = state(turn)
        feed = f"[{{type='inlet', where='abs(Y - 0.1) < 0.2', {state(turn, along=mach)}}}, 'wall']"
    elif flow == "vortex":
        swirl = min(mach, 1) * dice.uniform(0.2, 1) * 0.6
        core = f"{swirl} * exp(0.5 - (X^2 + Y^2) / 0.045)"
        warmth = f"(1 - 0.2 * ({core})^2)"
        spin = (f"{mach} - {core} * Y / 0.15", f"{core} * X / 0.15")
        initial = state(turn, f"{warmth}^3.5", warmth, *spin)
        feed = f"{{type='inlet', absorb=true, {state(turn, along=mach)}}}"
        outside = state(turn, along=mach)
        at_first = supplied = 2.5 + (mach + swirl) ** 2 / 2
    else:
        initial = state(turn)
        behind = state(turn, pressure, pressure * thinning, mach)
        feed = f"[{{type='prescribed', where='Y < 0.2', {behind}}}, 'wall']"
        supplied = at_first
    if "inlet" in kind:  # it must take out what comes in
        outside = state(turn, along=mach * {"jet": 0.4, "vortex": 1, "shock": 0.7}[flow])
    given = ""
    if "inlet" in kind or "prescribed" in kind:
        given = f", {outside}"
    elif "outlet" in kind or "reservoir" in kind:
        given = ", p='pascal', T='speed^2 / gamma'"
    crossing = metre / (speed * (1 + mach))
    axis = f"{{range=[{-metre / 2}, {metre / 2}], cells={CELLS}}}"
    return [
        "equations.system=euler",
        f"define={{speed={speed}, pascal={pascal}}}",
        *(f"define.{name}={place} / {metre}" for name, place in zip("XY", PLACES[turn])),
        f"grid={{x={axis}, y={axis}}}",
        f"initial={{{initial}}}",
        "boundary.all=wall",
        f"boundary.{SIDES[turn]}={{{kind}{given}}}",
        f"boundary.{SIDES[(turn + 2) % 4]}={feed}",
        f"scheme={{method='{dice.choice(['muscl', 'hancock'])}', "
        f"flux='{dice.choice(['knp', 'hllc'])}'}}",
        "measure.enthalpy.max=(3.5 * p / rho + (u^2 + v^2) / 2) / speed^2",
        f"time.end={CROSSINGS * crossing}",
        "checkpoint.enabled=false",
    ], (at_first, supplied)


@pytest.mark.parametrize("seed", long_but(SEEDS, *QUICK_SEEDS))
def test_an_open_side_feeds_no_energy_and_knows_no_direction_or_units(product, seed):
    turn = seed // 24 % 4
    sets, (at_first, supplied) = draw(seed, turn)
    case = product.case("\n")
    run = product.run(case, sets)
    enthalpy, time = run.history["enthalpy"], run.history["time"]
    assert enthalpy.max() < OVERSHOOT * at_first
    assert enthalpy[time > time[-1] / 2].max() < OVERSHOOT * supplied

    dice = random.Random(seed)
    metre, speed, pascal = (10 ** dice.uniform(-6, 6) for _ in range(3))
    turned = product.run(case, draw(seed, (turn + 1) % 4, (metre, speed, pascal))[0]).last
    assert np.rot90(turned["p"]) / pascal == pytest.approx(run.last["p"], rel=1e-9)
    assert np.rot90(turned["v"]) / speed == pytest.approx(run.last["u"], abs=1e-9)
