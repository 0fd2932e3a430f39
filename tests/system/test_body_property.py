"""Bodies at random, across block edges, sides and seams, with the other features.

The answer must not depend on the ranks, a restart, a mirror, a quarter turn or the units.
SLIPLINE_SEEDS=0-500 draws other seeds.
"""

import os
import random

import numpy as np
import pytest

from harness import long_but

SEEDS = range(*map(int, os.environ.get("SLIPLINE_SEEDS", "0-24").split("-")))
QUICK_SEEDS = (0, 1, 2, 3, 6, 7)
VIEWS = {"same": np.eye(2), "mirror": np.diag([-1.0, 1.0]), "turn": np.array([[0.0, -1], [1, 0]])}
HALF = (0.5, 0.4)
SIDES = (("left", "right"), ("bottom", "top"))


def draw_body(dice, view, metre):
    """A disc, a polygon or a plate thinner than a cell, anywhere up to the sides."""
    centre = metre * view @ [dice.uniform(-half, half) for half in HALF]
    kind, size = dice.randrange(3), dice.uniform(0.04, 0.16)
    keys = [f"shift={centre.tolist()}", f"scale={metre * size}"]
    if kind == 0:
        return [*keys, "where='hypot(x, y) < 1'"]
    corners = dice.randint(3, 5)
    angles = [2 * np.pi * (k + dice.uniform(0, 0.6)) / corners for k in range(corners)]
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    if kind == 2:
        points = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * [1.5, dice.uniform(1e-3, 0.1)]
    turn = dice.uniform(0, 360) * np.linalg.det(view)
    return [*keys, f"outline={(points @ view.T).tolist()}", f"rotate={turn}"]


def draw(seed, view, units=(1, 1, 1)):
    """A case in the coordinates a and b, of which `view` makes x and y."""
    dice = random.Random(seed)
    metre, speed, pascal = units
    is_gas, is_viscous = seed % 2 == 0, seed % 8 not in (0, 4, 5)
    method = dice.choice(["muscl", "hancock", "kappa", "weno5"]) if is_gas else None
    is_periodic = [dice.random() < 0.4 for _ in "ab"]

    def vector(along_a, along_b, unit):
        return [f"'{unit}*({row[0]}*({along_a}) + {row[1]}*({along_b}))'" for row in view]

    def diffusivity():
        return metre * speed * 10 ** dice.uniform(-3, -1.5)

    lines = [
        f"define.{name} = '({x}*x + {y}*y)/{metre}'" for name, (x, y) in zip("ab", view.T.tolist())
    ]
    for k, (half, periodic) in enumerate(zip(HALF, is_periodic)):
        axis = int(np.argmax(abs(view[:, k])))
        stretch = dice.choice([0, 0.05, 0.1])
        keys = f"range=[{-half * metre}, {half * metre}], cells={dice.randint(18, 40)}"
        if stretch > 0 and method != "weno5":
            keys += f", spacing='mapped', map='s + {stretch}*sin(2*pi*s)'"
        lines += [f"grid.{'xy'[axis]} = {{{keys}}}"]
        kind = "periodic" if periodic else dice.choice(["wall", "no_slip"][: 1 + is_viscous])
        lines += [f"boundary.{side} = '{kind}'" for side in SIDES[axis]]
    u, v = vector("0.5 + 0.4*sin(pi*b/0.4)", "0.3*cos(2*pi*a + 1)", speed)
    lines += [f"initial.u = {u}", f"initial.v = {v}", "initial.dye = 'a + b < 0.0137'"]
    lines += [f"scalars.dye.diffusivity = {dice.choice([0, diffusivity()])}"]
    lines += [f"scalars.heat.diffusivity = {diffusivity()}", f"time.end = {0.6 * metre / speed}"]
    if is_viscous:
        lines += [f"equations.viscosity = {diffusivity()}"]
    pull = vector(*(0 if periodic else -dice.choice([0, 1]) for periodic in is_periodic), 1)
    if is_gas:
        lines += ["equations.system = 'euler'", f"scheme.method = '{method}'"]
        lines += [f"initial.rho = '{pascal / speed**2}*(1 + (b > 0.1037))'"]
        lines += [f"initial.p = '{pascal}*(a - b < -0.3137 ? {dice.choice([1, 5])} : 1)'"]
        pull = [f"'{speed**2 / metre}*{each[1:]}" for each in pull]
        lines += [f"equations.gravity = [{', '.join(pull)}]"]
    else:
        lines += ["equations.system = 'incompressible'"]
        lines += [f"scheme.method = '{'central' if seed % 6 == 1 else 'muscl'}'"]
        lines += [f"time.diffusion = '{dice.choice(['explicit', 'implicit'])}'"]
    for k in range(dice.randint(1, 4)):
        keys = draw_body(dice, view, metre) + dice.choice([[], ["heat=1"]])
        keys += dice.choice([[], [], ["type='wall'"]])
        lines += [f"bodies.b{k} = {{{', '.join(keys)}}}"]
    return "\n".join(lines) + "\n"


def seen_from(view, run, speed):
    """The fields of a run, as a run in the same view and in units of 1 has them."""
    fields = dict(run.last.fields)
    fields["u"], fields["v"] = np.tensordot(view.T, [fields["u"], fields["v"]], 1) / speed
    back = {"same": lambda f: f, "mirror": np.fliplr, "turn": np.rot90}
    (name,) = (name for name, each in VIEWS.items() if each is view)
    fluid = back[name](fields["solid"]) < 1
    return {key: back[name](fields[key]) * fluid for key in ("u", "v", "dye", "heat", "solid")}


def difference(one, other):
    return max(abs(one[name] - other[name]).max() for name in one)


@pytest.mark.parametrize("seed", long_but(SEEDS, *QUICK_SEEDS))
def test_bodies_know_no_ranks_direction_or_units(product, seed):
    is_gas, same = seed % 2 == 0, VIEWS["same"]
    case = draw(seed, same)
    one = product.run(case)
    history, fields = one.history, seen_from(same, one, 1)
    for total in ("mass", "dye") if is_gas else ("dye",):
        assert np.ptp(history[total]) < 1e-10 * history[total][0]
    assert -1e-3 < history["dye_min"].min() and history["dye_max"].max() < 1 + 1e-3
    assert max(abs(fields[name]).max() for name in "uv") < 4

    dice = random.Random(seed)
    product.run(case, ["time.max_steps=5"], out="legs", ranks=dice.choice([2, 3, 4]))
    resumed = product.run(case, [], ["--resume"], out="legs", ranks=2)
    assert difference(seen_from(same, resumed, 1), fields) <= (0 if is_gas else 1e-6)

    view = VIEWS[dice.choice(["mirror", "turn"])]
    # Implicit steps are rounded in binary, so the unit of time is a power of two.
    metre, speed, pascal = (10 ** dice.uniform(*each) for each in ((-6, 13), (-3, 3), (-3, 6)))
    units = (metre, metre / 2.0 ** round(np.log2(metre / speed)), pascal)
    other = product.run(draw(seed, view, units))
    assert difference(seen_from(view, other, units[1]), fields) < 1e-6
