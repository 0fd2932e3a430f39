"""Sources that each cell integrates with steps of its own, and the switches in them."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from harness import assert_one_error, cells, long, long_but, messages, rough
from methods import METHODS, scheme, takes_any_grid
from test_restart import assert_same_run
from test_sources import AT_REST, MANUFACTURED

STIFF = "time.sources=stiff"


@pytest.mark.parametrize("method", long_but(METHODS, "muscl", "hancock"))
def test_second_order_where_the_source_is_resolved(product, method):
    sets = [STIFF, *scheme(method), *(rough() if takes_any_grid(method) else [])]
    study = product.converge(MANUFACTURED, "96,192" if method == "nt" else "48,96", sets)[0]
    for name in ("rho", "u", "p", "c"):
        assert study[f"{name}_L1_rate"][-1] > 1.8, name


ROBERTSON = """
equations.system = "euler"
grid.x = { range = [0, 100], cells = 50 }
scalars = { a.fraction = true, b.fraction = true, c.fraction = true }
define = { left = 0, first = "0.04 * a", second = "3e7 * b^2", third = "1e4 * b * c" }
initial = { rho = 1, p = 1, a = "1 - left", c = "left" }
source = { a = "rho * (third - first)", b = "rho * (first - second - third)", c = "rho * second" }
time = { end = 40, sources = "stiff" }
"""


def robertson(start, end):
    def rates(_, y):
        first, second, third = 0.04 * y[0], 3e7 * y[1] ** 2, 1e4 * y[1] * y[2]
        return [third - first, first - second - third, second]

    return solve_ivp(rates, (0, end), start, "Radau", rtol=1e-8, atol=1e-14).y[:, -1]


@pytest.mark.parametrize("method", long_but(METHODS, "muscl", "hancock", "nt"))
def test_robertsons_kinetics_at_rest(product, method):
    run = product.run(ROBERTSON, scheme(method))
    plain = product.run(ROBERTSON, [*scheme(method), "source={}"])
    assert run.summary["steps"] == plain.summary["steps"]
    for name, value in zip("abc", robertson([1, 0, 0], 40)):
        assert run.last[name] == pytest.approx(value, rel=1e-3)


def test_robertsons_kinetics_carried_once_round(product):
    sets = ["initial.u=2.5", "define.left=0.25 * (1 + sin(2*pi*x/100))", *cells(800)]
    last = product.run(ROBERTSON, sets).last
    assert last["a"] + last["b"] + last["c"] == pytest.approx(1, abs=1e-12)
    for i in range(0, 800, 100):
        left = 0.25 * (1 + np.sin(2 * np.pi * last.xc[i] / 100))
        found = [last[name][0, i] for name in "abc"]
        assert found == pytest.approx(robertson([1 - left, 0, left], 40), rel=2e-3)


@pytest.mark.parametrize("system", ["incompressible", "vorticity"])
def test_robertsons_kinetics_in_a_fluid_that_has_no_waves(product, system):
    sets = [f"equations.system={system}", "grid.y={range=[0,1], cells=4}", "initial={a=1}"]
    sets += ["source={a='third - first', b='first - second - third', c='second'}", "time.end=4e5"]
    run = product.run(ROBERTSON, sets)
    assert run.summary["steps"] == 1
    for name, value in zip("abc", robertson([1, 0, 0], 4e5)):
        assert run.last[name] == pytest.approx(value, rel=1e-2)


COOLING = """
# A shock tube that relaxes to T = 1 a thousand times faster than a step of its waves.
equations.system = "euler"
grid.x = { range = [0, 1], cells = 200 }
initial = { rho = "x < 0.5 ? 3 : 1", p = "x < 0.5 ? 3 : 1" }
source.energy = "-1e6 * rho * (T - 1) / (gamma - 1)"
boundary.all = "outflow"
time = { end = 0.2, sources = "stiff" }
"""


@pytest.mark.parametrize("method", long_but(METHODS, "muscl", "wave_propagation"))
def test_fast_cooling_takes_the_steps_of_the_waves_to_the_isothermal_solution(product, method):
    run = product.run(COOLING, scheme(method))
    assert run.history["dt"][1:-2].min() * 1e6 > 500 and run.summary["retakes"] <= 1
    plain = product.run(COOLING, [*scheme(method), "source={}"])
    assert run.summary["steps"] <= 1.1 * plain.summary["steps"]
    assert run.last["p"] == pytest.approx(run.last["rho"], rel=1e-3)
    # Between an isothermal fan and shock, log(3 / rho) = (rho - 1) / sqrt(rho).
    assert run.last["rho"][0, 110] == pytest.approx(1.72616, rel=0.01)


def test_a_notice_suggests_the_key_and_explicit_sources_agree(product):
    sets = ["source.energy=-2e4 * rho * (T - 1) / (gamma - 1)", *cells(50), "time.end=0.05"]
    explicit = product.run(COOLING, [*sets, "time.sources=explicit"])
    (notice,) = messages(explicit.process)
    assert 'set time.sources = "stiff"' in notice
    stiff = product.run(COOLING, sets)
    assert not messages(stiff.process) and 10 * stiff.summary["steps"] < explicit.summary["steps"]
    assert abs(stiff.last["rho"] - explicit.last["rho"]).mean() < 0.01


FLOOR = """
equations.system = "euler"
grid.x = { range = [0, 1], cells = 20 }
initial = { rho = 1, p = 100 }
source.energy = "T > 1 ? -1000*rho^2 : 0"
time.end = 2
"""


@pytest.mark.parametrize("sources", ["explicit", "stiff"])
@pytest.mark.parametrize("method", long_but(METHODS, "hancock", "nt", "wave_propagation", "muscl"))
def test_cooling_lands_on_its_floor(product, method, sources):
    history = product.run(FLOOR, [*scheme(method), f"time.sources={sources}"]).history
    assert history["p_min"] == pytest.approx(np.maximum(100 - 400 * history["time"], 1), rel=1e-9)


@pytest.mark.parametrize(
    "source, start, end, exact",
    [
        ("-sign(u)", 0.5, 2, 0),
        ("0.5 - sign(u)", 0.25, 2, 0),
        ("t - sign(u)", 0, 3, 2),  # it sticks until t = 1
        ("u > 1 ? -1e6 * u^2 : 5", 30, 1, 1),
        ("u^2 > 0.25 ? -1 : 0", 2, 3, 0.5),
        ("u > 0 ? -sqrt(u) : 0", 1, 3, 0),
        ("-u / (u + 1e-6)", 1, 3, 0),
        ("-1e5 * (u - sin(3*t))", 1, 2, np.sin(6)),
    ],
)
def test_switches_and_poles(product, source, start, end, exact):
    run = product.run(
        AT_REST, [STIFF, f"source.u={source}", f"initial.u={start}", f"time.end={end}"]
    )
    assert run.last["u"] == pytest.approx(exact, abs=5e-3) and run.summary["steps"] < 200


def test_ignition_comes_at_the_right_time(product):
    sets = [STIFF, "source.u=u^2 * (1 - u)", "initial.u=1e-3", "time.end=1005"]
    u = product.run(AT_REST, sets).last["u"][0, 0]
    assert np.log(u / (1 - u) * 999) - 1 / u + 1000 == pytest.approx(1005, rel=2e-4)


def test_a_source_that_blows_up_is_an_error(product):
    run = product.attempt(AT_REST, [STIFF, "source.u=u^2", "initial.u=2"], ranks=2)
    assert_one_error(run.process, 3, "source", "t = 0.5")


def test_a_multistep_method_is_refused(product):
    run = product.attempt(FLOOR, [STIFF, "time.integrator=multilevel2_4"])
    assert_one_error(run.process, 2, "a stiff source is not supported with time.integrator")


DARCY = """
equations.system = "incompressible"
grid = { x = { range = [0, 1], cells = 16 }, y = { range = [0, 1], cells = 16 } }
boundary = { bottom = "wall", top = "wall" }
source = { u = "1e5 * (sin(pi*y) - u)", v = "-1e5 * (v + 9.81)" }
time = { end = 1, sources = "stiff" }
"""


def test_a_stiff_drag_balances_a_force_and_the_pressure_holds_the_rest(product):
    run = product.run(DARCY)
    last = run.last
    assert run.summary["steps"] < 50 and abs(last["v"]).max() < 1e-9
    assert last["u"][:, 0] == pytest.approx(np.sin(np.pi * last.yc), abs=1e-4)
    assert last["p"][:, 0] == pytest.approx(9.81e5 * (0.5 - last.yc), rel=1e-6)


def test_a_drag_that_the_pressure_works_against_stays_explicit(product):
    sets = [
        "boundary.left={type='outlet', p=500}",
        "boundary.right=outlet",
        "source={u='-1e3 * u'}",
    ]
    run = product.run(DARCY, sets)
    assert run.last["u"] == pytest.approx(0.5, rel=1e-6)
    assert "a cell cannot integrate by itself" in messages(run.process)[0]


BURNING_WEDGE = """
equations = { system = "euler" }
grid = { x = { range = [0, 2], cells = 50 }, y = { range = [0, 1], cells = 26 } }
bodies.wedge.outline = [[0.51, -1], [3, -1], [3, 0.9], [0.51, 0.02]]
scalars.fuel = { fraction = true, diffusivity = 1e-3 }
scalars.ash = { fraction = true, diffusivity = 1e-3 }
define.burning = "T > 1.4 ? 3000 * rho * fuel * (1 + 0.1 * sin(20*t) * x) : 0"
initial = { rho = 1, u = 4, p = 1, fuel = "0.5 + 0.5 * (y < 0.4)", ash = "0.5 - 0.5 * (y < 0.4)" }
source = { fuel = "-burning", ash = "burning", energy = "burning" }
boundary = { all = "outflow", left = "prescribed", bottom = "wall" }
time = { end = 0.2, sources = "stiff" }
output.interval = 0.1
"""


@pytest.mark.parametrize("method", ["muscl", "hancock"])
def test_the_same_bits_on_any_ranks_and_across_a_restart(product, method):
    whole = product.run(BURNING_WEDGE, scheme(method))
    assert whole.history["fuel_min"][-1] < 1e-3 and not messages(whole.process)
    product.run(BURNING_WEDGE, [*scheme(method), "time.max_steps=11"], out="parts", ranks=3)
    resumed = product.run(BURNING_WEDGE, scheme(method), ["--resume"], out="parts", ranks=2)
    assert_same_run(resumed, whole)


def pulsation(history, since):
    """The angular frequency and the growth rate of the peak pressure's strongest oscillation."""
    late = history[history["time"] > since]
    time, pressure = late["time"], late["p_max"]

    def misfit(frequency, growth):
        wave = np.exp((growth + 1j * frequency) * (time - since))
        basis = np.column_stack([wave.real, wave.imag, np.ones_like(time)])
        return np.linalg.lstsq(basis, pressure, rcond=None)[1][0], frequency, growth

    best = min(misfit(w, 0) for w in np.arange(0.3, 0.8, 0.002))
    return min(misfit(best[1], growth) for growth in np.arange(-0.06, 0.06, 0.001))[1:]


@pytest.mark.parametrize("sources", ["stiff", long("explicit")])
def test_a_detonation_pulsates_above_the_critical_activation_energy(product, sources):
    history = product.run("detonation", [f"time.sources={sources}"]).history
    frequency, growth = pulsation(history, 15)
    assert frequency == pytest.approx(0.52215, rel=0.01) and growth > 0.01


def test_a_detonation_below_it_is_steady_at_the_speed_of_chapman_and_jouguet(product):
    run = product.run("detonation", ["define.E=25", "define.k=35.9556", "output.interval=50"])
    assert pulsation(run.history, 15)[1] < 0
    fronts = [each.xc[each["p"][0] > 20].max() for each in run.snapshots[1:]]
    assert abs(fronts[1] - fronts[0]) / 50 < 1e-3 * 6.80947
    half_burnt = np.interp(0.5, run.last["fuel"][0], run.last.xc)
    assert fronts[1] - half_burnt == pytest.approx(1, abs=0.05)
