"""What enters incompressible flow through an outlet, and a channel at a given mean velocity."""

import numpy as np
import pytest

from harness import assert_one_error, cells, long, rates, rough
from verification import sides

CHIMNEY = """
equations = { system = "incompressible", viscosity = 0.71 }
grid = { x = { range = [0, 1], cells = 16 }, y = { range = [0, 8], cells = 64 } }
scalars.T.diffusivity = 1
source.v = "71*T"
boundary.left = { type = "no_slip", T = 1 }
boundary.right = { type = "no_slip", T = 1 }
boundary.all = "outlet"
measure = { heat = { flux = "T", side = "left" }, out = { flux = "T", side = "top" } }
time = { end = 10, diffusion = "implicit" }
"""
CHANNEL = """
equations = { system = "incompressible", viscosity = 0.1, mean_velocity = [1, 0] }
grid = { x = { range = [0, 2], cells = 8 }, y = { range = [0, 1], cells = 32 } }
boundary = { top = "no_slip", bottom = "no_slip" }
measure = { mean_u.mean = "u", mean_v.mean = "v" }
time.end = 5
"""
DIFFUSION = ["time.diffusion=explicit", "time.diffusion=implicit"]


def test_a_chimney_draws_in_cold_fluid(product):
    last = product.run(CHIMNEY).history[-1]
    assert 0.4 < -last["heat"] / 8 < 0.5
    assert last["out"] == pytest.approx(-2 * last["heat"], rel=1e-4)


def test_a_slow_chimney_has_the_nusselt_number_of_elenbaas(lab):
    assert sides.heated_channel(lab, 0.5) == pytest.approx(0.5 / 24, rel=0.02)


def test_an_outlet_lets_in_its_own_scalars_or_else_the_initial_ones(product):
    sets = [
        "equations={system='incompressible', viscosity=0.1}",
        "scalars={a={}, b={}}",
        "initial.b=2 + x",
        "boundary={left={type='outlet', p=1, a='1 + y'}, right='outlet'}",
        "time.end=8",
    ]
    last = product.run(CHANNEL, sets, ranks=2).last
    assert last["a"][:, -1] == pytest.approx(1 + last.yc) and last["b"] == pytest.approx(2.125)


def test_a_carried_scalar_is_of_second_order_beside_an_inlet_and_an_outlet(product):
    sets = [
        "equations={system='incompressible'}",
        "scalars.c={}",
        "initial={u=1, c='exp(x - t) + y'}",
        "boundary={left='inlet', right='outlet'}",
        "time.end=0.5",
    ]
    # The first row holds the least value, where any scheme that keeps the bounds is of first order.
    lasts = [product.run(CHANNEL, [*sets, *cells(n, 3)]).last for n in (40, 80, 160)]
    errors = [abs(each["c"][1] - np.exp(each.xc - 0.5) - 0.5).max() for each in lasts]
    assert rates(errors).min() > 1.8


def test_a_pulsed_inlet_gives_the_same_pressure_in_microseconds(product):
    def pressure(second):
        sets = [
            "equations={system='incompressible'}",
            f"boundary={{left={{type='inlet', u='sin(t / {second}) / {second}'}}, right='outlet'}}",
            f"time.end={second}",
        ]
        return product.run(CHANNEL, sets).last["p"] * second**2

    assert pressure(1e-9) == pytest.approx(pressure(1), rel=1e-5)


def test_two_channels_in_one_domain_balance_each_by_itself(product):
    def attempt(upper):
        sets = [
            "equations={system='incompressible', viscosity=0.1}",
            "bodies.plate.where=abs(y - 0.49) < 0.1",
            "boundary.left={type='inlet', u='y < 0.5 ? 1 : -2'}",
            f"boundary.right={{type='inlet', u='y < 0.5 ? {upper[0]} : {upper[1]}'}}",
            "time.end=0.1",
        ]
        return product.attempt(CHANNEL, [*sets, *cells(16, 32)], ranks=2)

    run = attempt((1, -2))
    assert run.process.returncode == 0 and run.history["max_divergence"].max() < 1e-8
    assert_one_error(attempt((2, "-2 - 0.39 / 0.41")).process, 2, "nowhere to put the difference")


@pytest.mark.parametrize("diffusion", DIFFUSION)
def test_a_channel_keeps_its_mean_velocity_by_poiseuille_s_force(product, diffusion):
    run = product.run(CHANNEL, [diffusion, *rough("x")], ranks=2)
    history = run.history
    assert history.dtype.names[-4:] == ("mean_u", "mean_v", "drive_x", "drive_y")
    assert history["mean_u"] == pytest.approx(1, abs=1e-13) and not history["drive_y"].any()
    assert history["drive_x"][-1] == pytest.approx(12 * 0.1, rel=3e-3)


@pytest.mark.parametrize(
    "viscosity, diffusion", [(0.1, DIFFUSION[0]), (0.1, DIFFUSION[1]), (1e3, DIFFUSION[1])]
)
def test_a_pulsed_flow_rate_needs_womersley_s_force(product, viscosity, diffusion):
    sets = [
        f"equations.viscosity={viscosity}",
        "equations.mean_velocity=['sin(2*t)', 0]",
        diffusion,
    ]
    history = product.run(CHANNEL, sets).history
    half = np.sqrt(2j / viscosity) / 2
    force = 2j / (1 - np.tanh(half) / half)
    late = history[history["time"] > 2]
    exact = (force * np.exp(2j * late["time"])).imag
    assert late["drive_x"] == pytest.approx(exact, abs=5e-3 * abs(force))


@pytest.mark.parametrize("sources", ["explicit", "stiff"])
def test_the_drive_balances_a_drag(product, sources):
    sets = ["boundary={}", "source={u='-3*u', v='-3*v'}", "equations.mean_velocity=[1, -2]"]
    last = product.run(CHANNEL, [*sets, f"time={{end=0.1, sources='{sources}'}}"]).history[-1]
    assert [last[name] for name in ("mean_u", "drive_x", "drive_y")] == pytest.approx([1, 3, -6])


ARRAY = [
    "grid={x={range=[0, 1], cells=32}, y={range=[0, 1], cells=31}}",
    "boundary={}",
    "bodies.rod.where=hypot(x - 0.51, y - 0.48) < sqrt(0.1 / pi)",
    "equations={system='incompressible', viscosity=1, mean_velocity=[0.01, 0.02]}",
    "time.end=0.5",
]


@pytest.mark.parametrize("diffusion", [long(DIFFUSION[0]), DIFFUSION[1]])
def test_an_array_of_cylinders_has_the_drag_of_sangani_and_acrivos(product, diffusion):
    """At a solid share of 0.1 that is 24.83 times the viscosity and the superficial velocity."""
    last = product.run(CHANNEL, [*ARRAY, diffusion]).history[-1]
    assert [last["mean_u"], last["mean_v"]] == pytest.approx([0.01, 0.02], rel=1e-10)
    for axis, speed in (("x", 0.01), ("y", 0.02)):
        assert last[f"drive_{axis}"] == pytest.approx(24.83 * 0.9 * speed, rel=0.02)
        assert last[f"rod_force_{axis}"] == pytest.approx(0.9 * last[f"drive_{axis}"], rel=5e-3)


def test_the_drive_and_a_transfer_go_on_across_a_restart_on_other_ranks(product):
    sets = [
        *cells(24, 16),
        "bodies.rod.where=hypot(x - 0.7, y - 0.42) < 0.2",
        "equations.mean_velocity=['1 + 0.3 * sin(4*t)', 0]",
        "scalars.c.diffusivity=0.05",
        "boundary.top=[{type='no_slip', where='x < 1 + t', "
        "c={transfer='1 + t', ambient=1}}, 'no_slip']",
        "time={end=0.3, diffusion='implicit'}",
    ]
    whole = product.run(CHANNEL, sets)
    product.run(CHANNEL, [*sets, "time.max_steps=20"], ranks=2, out="legs")
    legs = product.run(CHANNEL, sets, ["--resume"], ranks=3, out="legs")
    for name in ("drive_x", "c", "rod_force_x"):
        assert legs.history[name][-1] == pytest.approx(whole.history[name][-1], rel=1e-5)


def test_a_measure_may_be_called_drive_x(product):
    history = product.run(CHANNEL, ["measure={drive_x={max=7}}", "time.end=0.01"]).history
    assert history.dtype.names[-2:] == ("drive_x", "drive_y") and history["drive_x"][-1] == 7


@pytest.mark.parametrize(
    "change, words",
    [
        ("equations.mean_velocity=[1, 1]", "must be 0 along y, which is not periodic"),
        ("equations.mean_velocity=['y', 0]", "may depend only on t"),
        ("boundary.all=no_slip", "needs a periodic axis"),
        ("bodies.dam.where=abs(x - 1) < 0.3", "the bodies leave the fluid no way along x"),
    ],
)
def test_a_mean_velocity_that_cannot_be_kept_is_refused(product, change, words):
    assert_one_error(product.attempt(CHANNEL, [change], ranks=2).process, 2, "mean_velocity", words)
