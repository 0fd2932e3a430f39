"""With no dt given, the step resolves whatever drives the flow."""

import numpy as np
import pytest

from harness import assert_one_error, cells, long, messages, rough
from methods import METHODS, scheme
from test_restart import assert_same_run

FORCED_FROM_REST = """
equations.system = "incompressible"
grid = { x = { range = [0, "2*pi"], cells = 32 }, y = { range = [0, "2*pi"], cells = 32 } }
source.u = "sin(y) * cos(t)"
exact.u = "sin(y) * sin(t)"
time.end = 20
"""
AS_VORTICITY = [
    "equations.system=vorticity",
    "source={vorticity='-cos(y) * cos(t)'}",
    "exact.vorticity=-cos(y) * sin(t)",
]

HEATED_COLD_GAS = """
equations.system = "euler"
grid.x = { range = [-1, 1], cells = 100 }
initial = { rho = 1, p = 1e-6 }
source.energy = "exp(-(x/0.1)^2)"
boundary.all = "wall"
time.end = 0.5
"""

INFLOW_PULSE = """
equations.system = "euler"
grid.x = { range = [0, 1], cells = 100 }
initial = { rho = 1, p = 1e-4 }
boundary.left = { type = "prescribed", u = "t > 0.05 && t < 0.15 ? 1 : 0" }
boundary.right = "outflow"
time.end = 0.5
"""

COLD_FREE_FALL = """
equations = { system = "euler", gravity = [-1, 0] }
grid.x = { range = [0, 1], cells = 100 }
initial = { rho = "1 + 0.5*sin(2*pi*x)", p = 1e-6 }
exact = { rho = "1 + 0.5*sin(2*pi*(x + t^2/2))", u = "-t" }
time.end = 1
"""

# Nothing moves, so u is the integral of the source and no wave limits the step.
STILL = """
equations = { system = "advection", velocity = [0, 0] }
grid.x = { range = [0, 1], cells = 50 }
initial.u = 0
time.end = 10
"""

SHEAR = """
equations.system = "incompressible"
grid = { x = { range = [0, 1], cells = 64 }, y = { range = [0, 1], cells = 64 } }
initial = { u = "tanh(30*(0.25 - abs(y - 0.5)))", v = "0.05*sin(2*pi*x)" }
time.end = 0.375
"""

every_method = pytest.mark.parametrize("name", METHODS)


@pytest.mark.parametrize(
    "sets", [[], ["scheme.projection=wide"], ["time.integrator=multilevel3_5"], rough("x")]
)
def test_a_force_moves_fluid_from_rest(product, sets):
    run = product.run(FORCED_FROM_REST, sets)
    assert run.error("u", "max") < 1e-3 and not messages(run.process)


def test_a_force_moves_fluid_from_rest_in_the_vorticity_form(product):
    """On any step, differences of the stream function leave u too small by dy^2 / 12."""
    run = product.run(FORCED_FROM_REST, AS_VORTICITY)
    assert run.error("vorticity", "max") < 1e-3
    last, dy = run.last, 2 * np.pi / 32
    on_this_grid = np.sin(last.yc) * np.sin(20) * (dy / 2) / np.tan(dy / 2)
    assert abs(last["u"].T - on_this_grid).max() < 1e-3
    assert product.run(FORCED_FROM_REST, AS_VORTICITY + cells(8, 128)).error("u", "max") < 1e-3


@every_method
def test_heat_makes_cold_gas_expand(product, name):
    last = product.run(HEATED_COLD_GAS, scheme(name)).last
    assert last["p"].max() == pytest.approx(0.105, abs=0.004)
    if name == "muscl":
        assert [last["rho"].min(), last["rho"].max()] == pytest.approx([0.50, 1.95], abs=0.01)
    if name != "nt":  # which smears more in shorter steps
        fine = product.run(HEATED_COLD_GAS, [*scheme(name), "time.dt=0.002"]).last
        assert abs(last["rho"] - fine["rho"]).mean() < 0.01
    assert last["rho"].min() < 0.55 and last["rho"].max() > 1.5
    heat = 0.5 * 0.1 * np.sqrt(np.pi)
    energy = last["p"] / 0.4 + last["rho"] * last["u"] ** 2 / 2
    assert np.sum(energy * last.area) == pytest.approx(heat + 5e-6, rel=1e-9)


def test_the_first_step_may_be_any_number_of_times_too_long(product):
    run = product.run(HEATED_COLD_GAS, ["initial.p=1e-30", "time.end=1e9", "time.max_steps=30"])
    assert run.summary["time"] < 1 and run.history["rho_min"][-1] < 0.6


@every_method
def test_an_inflow_pulse_enters(product, name):
    mass = product.run(INFLOW_PULSE, scheme(name)).history["mass"][-1]
    assert mass == pytest.approx(1.105, abs=0.002 if name == "muscl" else 0.03)


def test_a_segment_that_opens_for_a_while_is_seen(product):
    shutter = "[{type='prescribed', where='abs(t - 0.1) < 0.05', u=1}, {type='wall'}]"
    mass = product.run(INFLOW_PULSE, [f"boundary.left={shutter}"]).history["mass"][-1]
    assert mass == pytest.approx(1.1, abs=0.003)


@pytest.mark.parametrize(
    "name, error",
    [(name, 0.006) for name in ("hancock", "wave_propagation")]
    + [("muscl", 0.008), ("weno5", 0.001), ("nt", 0.02)],
)
def test_cold_gas_falls_freely(product, name, error):
    run = product.run(COLD_FREE_FALL, scheme(name))
    assert run.error("rho", "max") < error and run.error("u", "max") < 1e-3
    assert run.last["p"] == pytest.approx(1e-6, rel=0.02) and run.summary["repairs"] < 5


@pytest.mark.parametrize("name", ["muscl", "kappa", "hancock"])
@pytest.mark.parametrize(
    "source, integral",
    [
        ("50 * (t > 7 && t < 7.02)", 1),
        ("exp(-((t - 3) / 0.01)^2) / (0.01 * sqrt(pi))", 1),
        ("0.2 * (mod(t, 0.5) < 0.25)", 1),
        ("0.2 * sin(2*pi*10*t)^2", 1),
        ("0.005 * t^3 / 12.5", 1),
        ("abs(t - 5) / 25", 1),
        ("1e8 * exp(-1e8 * t)", 1),
        ("1e9 * (t < 1e-9)", 1),
        ("1 / sqrt(40 * t + 1e-16)", 1),
        ("1e4 * exp(-1e4 * t) + sin(2*pi*t)", 1),
    ],
)
def test_a_source_gives_its_integral(product, name, source, integral):
    run = product.run(STILL, [*scheme(name), f"source.u={source}"])
    assert run.last["u"] == pytest.approx(integral, abs=2e-3) and not messages(run.process)


@pytest.mark.parametrize(
    "source, integral",
    [
        ("exp(2*t) * sin(10*t)", (np.exp(6) * (2 * np.sin(30) - 10 * np.cos(30)) + 10) / 104),
        ("1e-3 * sin(5*t) + 100 * (t > 9.99)", 2e-4 * (1 - np.cos(15))),
    ],
)
def test_a_peak_to_come_does_not_hide_what_comes_before(product, source, integral):
    early = product.run(STILL, [f"source.u={source}", "output.times=[3]"]).snapshots[1]
    assert early["u"] == pytest.approx(integral, rel=5e-3)


def test_a_steady_part_does_not_hide_a_ripple(product):
    run = product.run(STILL, ["source.u=1e3 + 1e-3 * cos(7*t)"])
    assert run.last["u"] - 1e4 == pytest.approx(1e-3 * np.sin(70) / 7, rel=5e-3)


def test_a_source_in_one_cell_is_resolved(product):
    run = product.run(STILL, ["source.u=(abs(x - 0.51) < 0.01) * cos(7*t)"])
    assert run.last["u"].sum() == pytest.approx(np.sin(70) / 7, rel=5e-3)


@pytest.mark.parametrize(
    "shape", ["sqrt(max(0, 0.01 - r^2))", "max(0, 1 - 10*r)", "exp(-(20*r)^2)", "r < 0.1"]
)
def test_a_source_that_moves_as_slowly_as_sound_costs_few_steps(product, shape):
    sets = ["grid={x={range=[0,1], cells=32}, y={range=[0,1], cells=32}}", "initial.p=1"]
    sets += ["define.r=hypot(x - 0.2 - t, y - 0.5)"]
    moving, fixed = (
        product.run(HEATED_COLD_GAS, [*sets, f"source.energy={shape}", *more]).summary["steps"]
        for more in ([], ["define.r=hypot(x - 0.5, y - 0.5)"])
    )
    assert moving < 1.5 * fixed


def test_a_moving_source_leaves_an_even_track_in_few_steps(product):
    run = product.run(STILL, ["source.u=abs(x - (t/5 - 0.5)) < 0.2"])
    assert run.last["u"] == pytest.approx(2, abs=0.2) and run.summary["steps"] < 150


def test_a_lid_that_moves_for_a_while_drags_the_fluid(product):
    def energy(*sets):
        lid = "boundary.top={type='no_slip', u='abs(t - 0.5) < 0.05'}"
        slow = ["equations.viscosity=1e-4", "time.end=2", *cells(16, 16), lid]
        return product.run("lid_driven_cavity", [*slow, *sets]).history["kinetic_energy"][-1]

    assert energy() == pytest.approx(energy("time.dt=2.5e-4"), rel=0.01)


def test_a_front_along_a_side_costs_no_steps(product):
    run = product.run("double_mach", cells(60, 15))
    assert run.summary["retakes"] == 0 and run.summary["steps"] < 200


def test_no_step_is_too_long_for_the_state_that_it_made(product):
    for steps in (1, 2, 3):
        run = product.run("sod", [f"time.max_steps={steps}", "time.cfl=0.9"])
        dt = run.history["dt"][-1]
        last = product.run("sod", [f"time.end={run.summary['time']}", "time.cfl=0.9"]).last
        speed = abs(last["u"]) + np.sqrt(1.4 * last["p"] / last["rho"])
        assert dt * (speed / np.diff(last.x)).max() <= 1.25 * 0.9
    assert run.summary["retakes"] > 0


def test_max_dt_bounds_every_step(product):
    for name in ("muscl", "nt"):
        history = product.run("sod", [*scheme(name), "time.max_dt=1e-4"]).history
        assert history["dt"][1:] == pytest.approx(1e-4, rel=1e-6)
    both = product.attempt("sod", ["time={end=1, dt=1e-4, max_dt=1}"])
    assert_one_error(both.process, 2, "time.max_dt", "time.dt")


def test_the_step_depends_on_no_units(product):
    def run(time, length):
        return product.run(
            INFLOW_PULSE,
            [
                f"define={{T='2^({time})', L='2^({length})', U='L / T'}}",
                "grid.x.range=[0, 'L']",
                "initial.p=1e-4 * U^2",
                "equations.gravity=['0.1 * U / T', 0]",
                "source.energy=0.01 * U^2 / T * sin(40 * (t / T))^2 * (x / L)",
                "boundary.left.u=abs(t / T - 0.1) < 0.05 ? U : 0",
                "time.end=0.5 * T",
            ],
        )

    plain, scaled = run(0, 0), run(-40, 30)
    assert np.array_equal(scaled.history["dt"], plain.history["dt"] * 2.0**-40)
    assert np.array_equal(scaled.last["rho"], plain.last["rho"])


@pytest.mark.parametrize(
    "keys", [scheme("muscl"), long(scheme("hancock")), ["time.integrator=multilevel2_5"]]
)
def test_driven_steps_are_the_same_on_any_ranks_and_across_restarts(product, keys):
    sets = [
        *keys,
        "grid={x={range=[0,1], cells=31}, y={range=[0,1], cells=13}}",
        *rough(),
        "boundary.left.u=t > 0.05 && t < 0.15 ? y : 0",
        "source.energy=0.1 * sin(30*t)^2 * (hypot(x - 0.3 - t, y - 0.4) < 0.2)",
        "equations.gravity=[0, -0.01]",
        "output.interval=0.2",
    ]
    unbroken = product.run(INFLOW_PULSE, sets)
    assert unbroken.summary["retakes"] > 0
    for stop, ranks in ((3, 2), (45, 4)):
        product.run(
            INFLOW_PULSE, [*sets, f"time.max_steps={stop}"], ["--resume"], "parts", ranks=ranks
        )
    whole = product.run(INFLOW_PULSE, sets, ["--resume"], "parts", ranks=2)
    assert_same_run(whole, unbroken)
    assert whole.summary["retakes"] == unbroken.summary["retakes"]


def test_a_driver_too_fast_for_any_step_is_named(product):
    (notice,) = messages(
        product.run(STILL, ["source.u=sin(1e9 * t)", "time.max_steps=200"]).process
    )
    assert "source" in notice and "time.max_dt" in notice


@pytest.mark.parametrize("ranks", [1, 3])
def test_an_unstable_fixed_step_is_named_and_its_overflow_is_a_failure(product, ranks):
    run = product.attempt(SHEAR, ["time.dt=0.075"], ranks=ranks)
    assert_one_error(run.process, 3, "not finite", "time.dt")
    notice = messages(run.process)[0]
    assert "time.dt" in notice and "5.04 at t = 0;" in notice and "stability limit" in notice
    assert run.summary["status"] == "failed" and run.summary["notices"][0] in notice
    assert all(np.isfinite(run.history[name]).all() for name in run.history.dtype.names)
    energy = product.run(SHEAR).history["kinetic_energy"]  # only the limiter takes any away
    assert np.all(np.diff(energy) < 0) and energy[-1] > 0.99 * energy[0]


def test_a_fixed_step_is_named_when_it_becomes_unstable(product):
    """u = t on cells of 0.02, so a step of 0.01 has a CFL number of 1 at t = 2."""
    sets = ["equations={system='burgers'}", "source.u=1", "time.dt=0.01"]
    assert not messages(product.run(STILL, [*sets, "time.end=2"]).process)
    for end in (2.01, 3):
        (notice,) = messages(product.run(STILL, [*sets, f"time.end={end}"]).process)
        assert "t = 2.01" in notice and "stability limit" in notice


@pytest.mark.parametrize(
    "sets, status, part",
    [
        (["initial.u=1e307", "grid.x.range=[0, 1e3]"], 2, "mass"),
        (["source.u=1e305", "grid.x.range=[0, 1e3]"], 3, "mass"),
        (["initial.u=1e200 * x", "output.fields=[schlieren]"], 3, "schlieren"),
        (["initial.u=1e200", "exact.u=0"], 3, "error in u"),
    ],
)
def test_no_number_that_is_not_finite_ends_with_status_0(product, sets, status, part):
    run = product.attempt(STILL, sets, ranks=2)
    assert_one_error(run.process, status, part)
    assert all(np.isfinite(v).all() for s in run.snapshots for v in s.fields.values())


@pytest.mark.parametrize(
    "case, sets, parts",
    [
        ("sod", ["grid.x.spacing=geometric", "grid.x.ratio=0.94"], ["wave speed", "cell 399"]),
        ("burgers", ["equations.viscosity=1e9"], ["equations.viscosity", "cell 0"]),
        (COLD_FREE_FALL, ["initial.p=1e-24"], ["equations.gravity", "5e-24"]),
        (INFLOW_PULSE, ["boundary.right={type='prescribed', u=-1e8, p=1e15}"], ["boundary.right"]),
        (SHEAR, ["initial.u=1e9 * (y > 0.9)"], ["the speed in cell"]),
        ("sod", ["time.max_dt=1e-12"], ["time.max_dt", "2e+11 steps"]),
        ("sod", ["time.dt=1e-12"], ["limited by time.dt"]),
    ],
)
def test_billions_of_steps_are_announced_with_their_cause(product, case, sets, parts):
    run = product.run(case, [*sets, "time.max_steps=2"], ranks=2)
    (notice,) = (line for line in messages(run.process) if "steps away" in line)
    assert all(part in notice for part in ["at t = 0 ", *parts])
