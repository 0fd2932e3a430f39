"""The default step where a source, a side or implicit diffusion sets the pace."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from harness import cells, long, messages, rates, rough
from methods import scheme
from test_restart import assert_same_run
from test_sources import AT_REST

PULSED_CHANNEL = """
# A slow pulse of water through a channel 50 micrometres high.
equations = { system = "incompressible", viscosity = 1e-6 }
grid = { x = { range = [0, 2e-4], cells = 64 }, y = { range = [0, 5e-5], cells = 16 } }
boundary.all = "no_slip"
boundary.left = { type = "inlet", u = "6e-5*(y/5e-5)*(1 - y/5e-5)*sin(2*pi*t)" }
boundary.right = "outlet"
measure.p_in = { probe = "p", at = [5e-5, 2.5e-5] }
time = { end = 1.25, diffusion = "implicit" }
"""


def test_a_pulsed_channel_has_poiseuilles_pressure(product):
    run = product.run(PULSED_CHANNEL)
    history = run.history
    assert history["p_in"][-1] == pytest.approx(7.2e-6, rel=0.01)
    assert history["p_in"] == pytest.approx(7.2e-6 * np.sin(2 * np.pi * history["time"]), abs=1e-7)
    assert run.summary["steps"] < 1000


def test_a_slowly_pulsed_outlet_drives_poiseuilles_flow(product):
    sets = ["boundary.left={type='outlet', p='9.6e-6 * sin(2*pi*t/1000)'}", "time.end=1250"]
    history = product.run(PULSED_CHANNEL, [*sets, *cells(16)]).history
    speed = np.where(history["u_max"] > -history["u_min"], history["u_max"], history["u_min"])
    assert speed == pytest.approx(1.5e-5 * np.sin(2 * np.pi * history["time"] / 1000), abs=3e-8)


SLOW_FORCING = """
equations = { system = "incompressible", viscosity = 1 }
grid = { x = { range = [0, 1], cells = 4 }, y = { range = [0, 1], cells = 32 } }
boundary = { bottom = "no_slip", top = "no_slip" }
source.u = "sin(pi*y)*(pi^2*sin(0.01*t) + 0.01*cos(0.01*t))*1e-3"
exact.u = "sin(pi*y)*sin(0.01*t)*1e-3"
time = { end = 330, diffusion = "implicit" }
"""


def test_fast_diffusion_follows_a_slow_force(product):
    run = product.run(SLOW_FORCING)
    assert run.error("u", "max") < 1e-3 * 1e-3 and run.summary["steps"] < 200


CREEPING = """
# Everything is driven, and diffusion is a thousand times faster than a step.
equations = { system = "incompressible", viscosity = 1e3 }
grid = { x = { range = [0, 1], cells = 12 }, y = { range = [0, 1], cells = 10 } }
scalars = { T.diffusivity = 2e3, c.diffusivity = "1e3 * (1 + x + 0.5 * sin(t) + c^2)" }
boundary.all = "no_slip"
boundary.top = { type = "no_slip", u = "0.01*sin(t)^2*sin(pi*x)^2", T = "sin(t)^2", c = "sin(t)^3" }
source.v = "1e3 * T * x + 100 * x * sin(2*t)^2"
source.T = "4e3 * sin(t)^2 * x"
source.c = "1e3 * T * sin(t)"
time = { end = 1, diffusion = "implicit" }
"""


@pytest.mark.parametrize("stiffness", [1e3, 1, long(1e9), long(0.01)])
def test_implicit_diffusion_is_of_second_order_however_stiff(product, stiffness):
    case = CREEPING.replace("1e3", str(stiffness)).replace("2e3", str(2 * stiffness))
    case = case.replace("4e3", str(4 * stiffness)).replace("100 *", f"{stiffness / 10} *")
    *runs, finest = (product.run(case, [f"time.dt={dt}"]).last for dt in (0.04, 0.02, 0.004))
    for name in ("u", "v", "p", "T", "c"):
        errors = [abs(run[name] - finest[name]).max() / np.ptp(finest[name]) for run in runs]
        assert errors[0] < 3e-3 and (errors[1] < 2e-5 or rates(errors) > 1.7), (name, errors)


def test_the_passes_agree_on_any_ranks_and_across_a_restart(product):
    sets = ["time.end=1e-4", "output.fields=['u', 'v', 'T', 'c']", *rough()]
    sets += ["initial={T='x * y', c='x'}"]
    whole = product.run(CREEPING, sets)
    product.run(CREEPING, [*sets, "time.max_steps=20"], out="parts", ranks=2)
    resumed = product.run(CREEPING, sets, ["--resume"], out="parts")
    assert list(resumed.history["dt"]) == list(whole.history["dt"])
    for name, values in whole.last.fields.items():
        assert abs(resumed.last[name] - values).max() < 1e-9


SPREADING = """
# Barenblatt's solution for a diffusivity in proportion to c.
equations.system = "incompressible"
grid = { x = { range = [-4, 4], cells = 160 }, y = { range = [0, 1], cells = 4 } }
scalars.c.diffusivity = "2 * max(c, 0)"
define.hill = "max(0.5 - x^2 / (12 * (t + 0.05)^(2/3)), 0) / (t + 0.05)^(1/3)"
initial.c = "hill"
exact.c = "hill"
time = { end = 2, diffusion = "implicit" }
"""


def test_a_diffusivity_that_varies_is_implicit(product):
    run = product.run(SPREADING)
    explicit = product.run(SPREADING, ["time.diffusion=explicit"])
    assert not messages(run.process) and 'time.diffusion = "implicit"' in explicit.process.stderr
    assert run.error("c") < 1.1 * explicit.error("c") < 1e-3
    assert 10 * run.summary["steps"] < explicit.summary["steps"]
    assert run.history["c"] == pytest.approx(run.history["c"][0], rel=1e-11)


def test_layers_whose_diffusivities_differ_a_millionfold(product):
    sets = ["scalars.c.diffusivity=x < 0 ? 1e6 : 1", "initial.c=0", "exact={}", "time.end=100"]
    sets += ["boundary={left={type='no_slip', c=1}, right={type='no_slip', c=0}}"]
    run = product.run(SPREADING, sets, ranks=2)
    assert run.summary["steps"] < 500
    assert run.last["c"][0] == pytest.approx(np.minimum(1 - run.last.xc / 4, 1), abs=7e-3)


USED_UP = """
equations.system = "incompressible"
grid = { x = { range = [0, 1], cells = 8 }, y = { range = [0, 1], cells = 8 } }
scalars.c = {}
initial.c = 1
source.c = "-c/(c + 0.01)"
time.end = 3
"""


@pytest.mark.parametrize("sets", [[], ["equations.system=vorticity"]])
def test_a_nutrient_is_used_up_and_no_more(product, sets):
    history = product.run(USED_UP, sets).history
    exact = solve_ivp(
        lambda _, c: -c / (c + 0.01), (0, 3), [1], "Radau", history["time"], rtol=1e-9, atol=1e-12
    )
    assert history["c_min"].min() >= 0 and history["c_max"] == pytest.approx(exact.y[0], abs=1e-3)


@pytest.mark.parametrize("method", ["muscl", "kappa", "hancock"])
def test_the_error_follows_the_tolerance(product, method):
    sets = ["source.u=-u^2", "initial.u=1", "time.end=9", *scheme(method)]
    errors = []
    for tolerance in (1e-3, 1e-5, 1e-7):
        history = product.run(AT_REST, [*sets, f"time.tolerance={tolerance}"]).history
        errors.append(abs(history["u_max"] - 1 / (1 + history["time"])).max())
        assert errors[-1] < tolerance
    assert 30 < errors[1] / errors[2] < 300


def test_the_steps_depend_on_neither_units_nor_origin(product):
    def steps(size, origin, duration):
        sets = [f"source.u=-{size / duration} * ((u - {origin}) / {size})^3"]
        sets += [f"initial.u={origin} + {size} * (1 + x)", f"time.end={10 * duration}"]
        return product.run(AT_REST, sets).history["dt"] / duration

    plain = steps(1, 0, 1)
    assert steps(1, 273.15, 1) == pytest.approx(plain, rel=1e-6)
    assert steps(1e-9, 0, 1e6) == pytest.approx(plain, rel=1e-6)


@pytest.mark.parametrize("system", ["incompressible", long("euler")])
def test_an_oscillation_keeps_its_phase_for_twenty_periods(product, system):
    sets = [f"equations.system={system}", "scalars.d={}", "source={c='-50 * d', d='50 * c'}"]
    sets += ["initial={rho=1, p=1e-6, c=1}"] if system == "euler" else []
    last = product.run(USED_UP, [*sets, f"time.end={0.8 * np.pi}"]).last
    assert last["c"] == pytest.approx(1, abs=0.012) and last["d"] == pytest.approx(0, abs=0.012)


def test_a_chain_of_products_that_start_from_nothing(product):
    sets = ["scalars={c={}, d={}, f={}, g={}}", "source={c='-c', d='c - d', f='d - f', g='f'}"]
    run = product.run(USED_UP, sets)
    assert run.last["f"] == pytest.approx(4.5 * np.exp(-3), rel=1e-3)
    assert run.summary["steps"] < 500


def test_a_gas_takes_the_same_steps_on_any_ranks_and_across_a_restart(product):
    sets = ["equations.system=euler", "initial={rho='1 + x', p=1, c='1 + y'}", "time.end=0.3"]
    sets += [
        "source={c='-30 * rho * c / (c + 0.3)', energy='-20 * rho * (T^2 - 0.5)'}",
        *cells(21, 9),
    ]
    whole = product.run(USED_UP, sets)
    assert whole.summary["retakes"] > 0
    product.run(USED_UP, [*sets, "time.max_steps=25"], out="parts", ranks=3)
    assert_same_run(product.run(USED_UP, sets, ["--resume"], out="parts", ranks=2), whole)
