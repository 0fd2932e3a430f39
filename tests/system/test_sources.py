"""Sources that read the state."""

import numpy as np
import pytest

from harness import assert_one_error, cells, long_but, messages, rough
from methods import METHODS, scheme, takes_any_grid

MANUFACTURED = """
# Drag, cooling and a reaction, with a force that holds a ripple of pressure as it drifts.
equations.system = "euler"
grid = { x = { range = [0, 1], cells = 32 }, y = { range = [0, 1], cells = 32 } }
scalars.c = {}
time.end = 0.2

[define]
drift = "(1 - exp(-2*t)) / 2"
a = "2*pi*(x - drift)"
b = "2*pi*(y + 0.5*drift)"
c0 = "2 + sin(a) * cos(b)"
density = "1 + 0.2*sin(a + b)"
pressure = "exp(-3*t) * (1 + 0.2*sin(a))"
push = "p * 0.4*pi*cos(a) / (1 + 0.2*sin(a))"

[source]
rho = "density^2 - rho^2"
momentum_x = "-2*rho*u + push"
momentum_y = "-2*rho*v"
energy = "-2*rho*(u^2 + v^2) + u*push - 3*rho*T / (gamma - 1)"
c = "-rho*c^2"

[initial]
rho = "density"
u = 1
v = -0.5
p = "pressure"
c = "c0"

[exact]
rho = "density"
u = "exp(-2*t)"
p = "pressure"
c = "c0 / (1 + c0*t)"
"""


@pytest.mark.parametrize("method", long_but(METHODS, "muscl", "hancock"))
def test_second_order_on_a_random_grid(product, method):
    sets = scheme(method) + (rough() if takes_any_grid(method) else [])
    study = product.converge(MANUFACTURED, "96,192" if method == "nt" else "48,96", sets)[0]
    for name in ("rho", "u", "p", "c"):
        assert study[f"{name}_L1_rate"][-1] > 1.8, name


AT_REST = """
equations = { system = "advection", velocity = [0, 0] }
grid.x = { range = [0, 1], cells = 8 }
initial.u = 0
time.end = 1
"""


@pytest.mark.parametrize("method", ["muscl", "hancock", "nt"])
@pytest.mark.parametrize(
    "source, start, end, exact",
    [
        ("-1e4 * (u - 1)", 0, 0.05, lambda t: 1 - np.exp(-1e4 * t)),
        ("1 - u^2", 0, 3, np.tanh),
        ("u * (1 - u)", 1e-3, 10, lambda t: 1 / (1 + 999 * np.exp(-t))),
        ("-u * 20 * (0.5 < t < 0.6)", 1, 1, lambda t: np.exp(-20 * np.clip(t - 0.5, 0, 0.1))),
        ("cos(100*t + 1e-6*u)", 0, 1, lambda t: np.sin(100 * t) / 100),
    ],
    ids=["sponge", "from_rest", "growth", "switched", "phase"],
)
def test_the_step_follows_a_source_where_nothing_else_limits_it(
    product, method, source, start, end, exact
):
    sets = [f"source.u={source}", f"initial.u={start}", f"time.end={end}", *scheme(method)]
    history = product.run(AT_REST, sets).history
    assert abs(history["u_max"] - exact(history["time"])).max() < 5e-3
    assert len(history) < 5000


def test_a_jump_in_the_state_does_not_stall_the_step(product):
    sets = ["source.u=-sign(u)", "initial.u=0.5", "equations.velocity=[10, 0]"]
    run = product.run(AT_REST, sets)
    assert run.summary["steps"] < 200 and abs(run.last["u"]).max() < 0.01


SPINNING = """
equations.system = "incompressible"
grid = { x = { range = [0, 1], cells = 4 }, y = { range = [0, 1], cells = 4 } }
initial.u = 1e-6
source = { u = "50 * v", v = "-50 * u" }
time.end = 1
"""


def test_rotation_turns_a_slow_flow_at_its_frequency(product):
    last = product.run(SPINNING).last
    assert last["u"] == pytest.approx(1e-6 * np.cos(50), abs=2e-8)
    assert last["v"] == pytest.approx(-1e-6 * np.sin(50), abs=2e-8)


STRATIFIED = """
equations.system = "incompressible"
grid.x = { range = [0, 1], cells = 24 }
grid.y = { range = [0, 1], cells = 24, spacing = "geometric", ratio = 1.03 }
boundary.all = "wall"
scalars.b = {}
initial.b = "100*y + 1e-4 * cos(pi*x) * sin(pi*y)"
source.v = "b"
time.end = 1
measure.rise = { probe = "v", at = [0.2, 0.5] }
"""


def test_buoyancy_makes_an_internal_wave_in_a_fluid_at_rest(product):
    history = product.run(STRATIFIED).history
    frequency = 10 / np.sqrt(2)
    peak = 1e-4 * np.cos(0.2 * np.pi) / 2 / frequency
    assert abs(history["rise"] - peak * np.sin(frequency * history["time"])).max() < 0.05 * peak
    assert abs(product.run(STRATIFIED, ["initial.b=100*y"], ranks=2).last["v"]).max() < 1e-12


def test_a_rossby_wave_drifts_west(product):
    sets = ["equations.system=vorticity", *cells(32, 4), "initial={vorticity='1e-6 * sin(2*pi*x)'}"]
    last = product.run(SPINNING, [*sets, "source={vorticity='-10 * v'}"]).last
    exact = 1e-6 * np.sin(2 * np.pi * last.xc + 10 / (2 * np.pi))
    assert abs(last["vorticity"] - exact).max() < 3e-8


def test_a_definition_wins_over_a_field(product):
    last = product.run(AT_REST, ["define.u=2", "source.u=u"]).last
    assert last["u"] == pytest.approx(2)


def test_a_fixed_step_that_is_too_long_for_a_source_gets_a_notice(product):
    run = product.run(AT_REST, ["source.u=-30 * (u - 1)", "time.dt=0.1"])
    assert "stability limit" in messages(run.process)[0]


def test_a_source_that_turns_non_finite_names_the_key_the_cell_and_the_time(product):
    sets = ["initial.u=1 + abs(x - 0.7)", "source.u=-2 + 0 * log(u)"]
    errors = []
    for ranks in (1, 3):
        process = product.attempt(AT_REST, sets, ranks=ranks).process
        assert_one_error(
            process, 3, "source.u: must be finite", "cell 5 at x = 0.6875", "t = 0.506"
        )
        errors.append(messages(process))
    assert errors[0] == errors[1]
