"""The cells near a body must see an open side as all other cells do."""

import numpy as np
import pytest

from harness import assert_one_error, long, long_but

# Gas at rest between two banks, which lie off the grid lines and reach both ends.
CHANNEL = """
[equations]
system = "euler"
viscosity = 0.02
[scalars.dye]
diffusivity = 0.02
[grid]
x = { range = [0, 1], cells = 40 }
y = { range = [0, 0.25], cells = 10 }
[initial]
rho = 1
p = 1
[boundary]
all = "wall"
[time]
end = 0.5
[output]
fields = ["rho", "u", "p", "T", "dye"]
"""
BANKS = ["bodies.banks={where='abs(y - 0.128) > 0.041', type='wall'}"]
SLOPE = "initial={p=1, T='1 + 0.01*x'}"
MIDDLE = 5
SIDES = {
    "prescribed dye": (["boundary.left={type='prescribed', dye=1}"], "dye"),
    "prescribed heat": (["boundary.left={type='prescribed', T=1.01}"], "T"),
    "inlet": (["boundary.left={type='inlet', u=0.01, dye=1}", "boundary.right=outlet"], "dye"),
    # Gas creeps in here, and a flux with no contact would smear in the surroundings' T.
    "outlet": ([SLOPE, "boundary.right={type='outlet', p=1}", "scheme.flux=hllc"], "T"),
    "outflow": ([SLOPE, "boundary.right=outflow"], "T"),
    "jump": (["boundary.left={type='prescribed', p='x < 0 ? 2 : 1'}", "time.end=0.3"], "p"),
}


@pytest.mark.parametrize("name", SIDES)
def test_a_narrow_channel_has_the_flow_of_an_open_grid(product, name):
    sets, field = SIDES[name]
    plain = product.run(CHANNEL, sets).snapshots
    start, wanted = plain[0][field][MIDDLE], plain[-1][field][MIDDLE]
    found = product.run(CHANNEL, [*sets, *BANKS]).last[field][MIDDLE]
    assert abs(found - wanted).max() < 0.06 * abs(wanted - start).max()


@pytest.mark.parametrize("name", long_but(SIDES, "inlet"))
def test_that_flow_has_the_same_bits_on_three_ranks(product, name):
    sets = [*SIDES[name][0], *BANKS, "time.end=0.05"]
    assert product.run(CHANNEL, sets, ranks=3).last.same_bits(product.run(CHANNEL, sets).last)


@pytest.mark.parametrize("diffusion", ["implicit", long("explicit")])
def test_a_side_that_fails_on_one_rank_ends_the_run_while_a_body_changes(product, diffusion):
    sets = [
        "equations={system='incompressible', viscosity=0.02}",
        "initial={}",
        "output={}",
        "bodies.rod={where='hypot(x - 0.6, y - 0.12) < 0.06', dye={transfer='1 + t', ambient=1}}",
        "boundary.left={type='inlet', u='sqrt(abs(t - 0.1) - 0.002)'}",
        "boundary.right=outlet",
        f"time={{end=5, dt=0.003, diffusion='{diffusion}'}}",
        "parallel.ranks=[2, 1]",
    ]
    assert_one_error(product.attempt(CHANNEL, sets, ranks=2).process, 3, "must be finite")


def test_a_body_rebounds_from_a_wall_after_a_lap(product):
    """The floor has a gap at its right end, which the body is far from when it lands."""
    sets = [
        "equations={system='euler'}",
        "scalars={}",
        "output={}",
        "grid.y={range=[0, 0.5], cells=20}",
        "initial={rho=1e-3, p=1e-3, u=1}",
        "boundary={left='periodic', right='periodic', top='wall',"
        " bottom=[{type='outflow', where='x > 0.95'}, {type='wall'}]}",
        "bodies.ball={where='hypot(x, y) < 0.08', shift=['0.8 + t', 0.3],"
        " free={mass=1, axes=['y'], force=[0, -1]}}",
        "time.end=0.9",
    ]
    history = product.run(CHANNEL, sets).history
    assert history["ball_y"].min() > 0.07 and np.any(history["ball_v"] > 0.1)


# What these sides give has no meaning inside the step, and the disc is far from both.
STEP = """
grid = { x = { range = [0, 4], cells = 64 }, y = { range = [0, 1], cells = 24 } }
bodies.step.where = "x < 1.03 and y < 0.51"
bodies.disc.where = "hypot(x - 3, y - 0.5) < 0.17"
scalars.dye.diffusivity = 0.05
time.end = 0.3
"""
STREAM = "type='inlet', u='16 * (y - 0.51) * (1 - y)', dye='sqrt(y - 0.49)'"
STEP_FLOWS = {
    "gas": ["equations.system=euler", "initial={rho=1, p=1}"],
    "liquid": ["equations={system='incompressible', viscosity=0.05}"],
}
CREEPING = "bodies.disc.shift=['1e-9 * t', 0]"


@pytest.mark.parametrize("fluid", STEP_FLOWS)
def test_a_fixed_body_covers_a_side_while_another_moves(product, fluid):
    sets = [*STEP_FLOWS[fluid], f"boundary={{all='wall', right='outlet', left={{{STREAM}}}}}"]
    fixed = product.run(STEP, sets).last
    moving = product.run(STEP, [*sets, CREEPING]).last
    near_the_step = (fixed["solid"] == 0) & (fixed.x[1:] < 2)
    for field in ("u", "dye"):
        difference = abs(moving[field] - fixed[field])[near_the_step].max()
        assert difference < 0.01 * abs(fixed[field][near_the_step]).max()


@pytest.mark.parametrize("fluid", STEP_FLOWS)
def test_a_fixed_body_may_not_seal_an_inlet_while_another_moves(product, fluid):
    sets = [
        *STEP_FLOWS[fluid],
        "boundary={all='wall', right='outlet', left={type='inlet', u=0.1}}",
        "bodies.step.where=abs(x - 1) < 0.2",
        CREEPING,
    ]
    assert_one_error(product.attempt(STEP, sets).process, 2, "bodies.step", "seals off")
