"""The test for a steady state, and local steps towards one."""

import numpy as np
import pytest

from harness import assert_one_error, long, messages
from test_restart import assert_same_run

SLAB = """
equations = { system = "incompressible", viscosity = 1 }
grid = { x = { range = [0, 1], cells = 32 }, y = { range = [0, 1], cells = 4 } }
scalars.T.diffusivity = 1
define.origin = 300
initial.T = "origin"
boundary.all = "no_slip"
boundary.left = { type = "no_slip", T = "origin + 1" }
boundary.right = { type = "no_slip", T = "origin" }
measure.heat = { flux = "T", side = "right" }
time = { end = 10, steady = 1e-2 }
"""


@pytest.mark.parametrize("diffusion", ["explicit", "implicit"])
def test_the_same_steps_in_kelvins_and_in_degrees(product, diffusion):
    runs = [
        product.run(SLAB, [f"time.diffusion={diffusion}", f"define.origin={origin}"])
        for origin in (300, 0)
    ]
    assert runs[0].summary["steps"] == runs[1].summary["steps"] and runs[0].summary["time"] < 1.5
    assert runs[0].history["heat"][-1] == pytest.approx(1, rel=5e-3)


TANK = """
equations = { system = "incompressible", viscosity = 0.01 }
grid = { x = { range = [0, 1], cells = 32 }, y = { range = [0, 1], cells = 32 } }
boundary.all = "no_slip"
source.v = -9.81
bodies.rod.where = "hypot(x - 0.43, y - 0.52) < 0.2"
measure.fastest.max = "hypot(u, v)"
time = { end = 20, steady = 1e-6 }
"""


@pytest.mark.parametrize(
    "sets",
    [
        [],
        ["time.diffusion=implicit"],
        ["bodies={}", "boundary.top={type='outlet', p=1e5}", "scalars.T={}", "initial.T=300"],
        ["equations={system='euler', gravity=[0, -1]}", "source={}", "bodies={}"]
        + ["boundary.all=wall", "initial={rho='exp(-y)', p='exp(-y)'}"],
    ],
)
def test_a_fluid_at_rest_is_steady_at_once(product, sets):
    run = product.run(TANK, sets)
    assert run.summary["steps"] <= 2 and run.history["fastest"].max() < 1e-9


def test_a_flow_that_comes_to_rest_is_steady(product):
    sets = ["bodies={}", "source={}", "initial.u=y - 0.5", "equations.viscosity=1"]
    run = product.run(TANK, [*sets, "time.diffusion=implicit"])
    assert run.summary["time"] < 2 and run.history["fastest"][-1] < 1e-7


def test_slow_diffusion_is_not_steady_until_it_is_through(product):
    sets = ["scalars.T.diffusivity=1e-5", "time.end=1e6", "time.diffusion=implicit"]
    run = product.run(SLAB, sets)
    assert run.summary["time"] < 2e5
    assert run.history["heat"][-1] == pytest.approx(1e-5, rel=0.02)


def test_a_slow_drift_is_never_steady(product):
    sets = ["scalars.c={}", "initial.c=1 + x", "source.c=1e-3", "time.diffusion=implicit"]
    run = product.run(SLAB, sets)
    assert run.summary["time"] == 10 and "drift" in messages(run.process)[0]


def test_a_resumed_run_is_steady_at_the_same_step(product):
    sets = ["scalars.T.diffusivity=1e-2", "time.end=1e3", "time.diffusion=implicit"]
    whole = product.run(SLAB, sets)
    product.run(SLAB, [*sets, f"time.max_steps={whole.summary['steps'] - 2}"], out="parts")
    assert_same_run(product.run(SLAB, sets, ["--resume"], out="parts", ranks=2), whole, 1e-10)


AEROFOIL = """
# A diamond aerofoil at Mach 2, with cells some 80 times wider at the far sides.
equations.system = "euler"
bodies.wing.outline = [[0, 0], [0.5, -0.05], [1, 0], [0.5, 0.05]]
initial = { rho = "gamma", u = "2 * cos(5*pi/180)", v = "2 * sin(5*pi/180)", p = 1 }
boundary = { all = "outflow", left = "prescribed", bottom = "prescribed" }
scheme.limiter = "minmod"
time = { end = 100, steady = 1e-3, local_steps = true }

[grid]
x.range = [-11.5, 12.5]
x.cells = 80
x.spacing = "mapped"
x.map = "0.5 + 0.06 * (s - 0.5) + 15.04 * (s - 0.5)^5"
y.range = [-8, 8]
y.cells = 60
y.spacing = "mapped"
y.map = "0.5 + 0.05 * (s - 0.5) + 15.2 * (s - 0.5)^5"
"""


@pytest.mark.parametrize("sets", [[], long(["equations.viscosity=1e-3", "time.integrator=ssprk3"])])
def test_local_steps_reach_the_same_steady_state_in_far_fewer(product, sets):
    local = product.run(AEROFOIL, sets)
    common = product.run(AEROFOIL, [*sets, "time.local_steps=false"])
    assert not messages(local.process) and 5 * local.summary["steps"] < common.summary["steps"]
    for force in ("wing_force_x", "wing_force_y"):
        assert local.history[force][-1] == pytest.approx(common.history[force][-1], rel=1e-3)
    assert np.abs(local.last["p"] - common.last["p"]).max() < 0.01


def test_local_steps_give_the_same_bits_on_any_ranks_and_across_a_restart(product):
    whole = product.run(AEROFOIL, ["time.end=0.2"])
    product.run(AEROFOIL, ["time.end=0.2", "time.max_steps=20"], out="parts", ranks=4)
    assert_same_run(product.run(AEROFOIL, ["time.end=0.2"], ["--resume"], "parts", ranks=3), whole)


@pytest.mark.parametrize(
    "sets, words",
    [
        (["time={end=1, local_steps=true}"], "need time.steady"),
        (["boundary={all='wall'}"], "do not keep the mass"),
        (["time.sources=stiff"], "cannot be taken with time.sources"),
    ],
)
def test_local_steps_are_refused_where_they_would_change_the_answer(product, sets, words):
    assert_one_error(product.attempt(AEROFOIL, sets).process, 2, words)
