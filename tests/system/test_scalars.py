"""Carried scalars, and a velocity that varies."""

import numpy as np
import pytest

from harness import assert_one_error, cells, long, messages, rates, rough
from methods import METHODS, scheme

TRACERS = [
    "scalars={even={}, patch={}, ramp={}}",
    "initial.even=0.3",
    "initial.patch=x < 1.2 and (y < 0.2 or sin(30*x) * sin(25*y) > 0)",
    "initial.ramp=behind ? 2 : 3 + cos(5*x*y)",
]


@pytest.mark.parametrize("method", METHODS)
def test_scalars_ride_through_double_mach(product, method):
    sets = [*cells(97, 25), *scheme(method), "time={end=0.1}"]
    carrying = product.run("double_mach", sets + TRACERS)
    history = carrying.history
    assert abs(history["even_min"] - 0.3).max() < 1e-14 > abs(history["even_max"] - 0.3).max()
    assert history["patch_min"].min() > -1e-14 and history["patch_max"].max() < 1 + 1e-14
    assert history["ramp_min"].min() > 2 - 1e-14 and history["ramp_max"].max() < 4 + 1e-14
    assert 0.05 < np.mean((0.01 < carrying.last["patch"]) & (carrying.last["patch"] < 0.99))

    if method == "wave_propagation":  # its scalars may shorten the step
        sets[-1] = "time={end=0.1, dt=5e-4}"
        carrying = product.run("double_mach", sets + TRACERS)
    alone = product.run("double_mach", sets).last
    assert all(alone[name].tobytes() == carrying.last[name].tobytes() for name in alone.fields)


FAST_BOX = """
equations.system = "euler"
grid = { x = { range = [0, 1], cells = 37 }, y = { range = [0, 0.8], cells = 29 } }
define.blob = "hypot(x - 0.4, y - 0.3) < 0.22"
scalars = { a = {}, b = { diffusivity = 1e-3 } }
initial = { rho = "blob ? 0.02 : 1", u = 30, v = -20, p = 0.01, a = "blob", b = "random(1)" }
time.end = 0.02
"""


@pytest.mark.parametrize("method", ["muscl", "kappa", "hancock", "nt", "wave_propagation"])
def test_totals_and_bounds_hold_in_hypersonic_flow_on_a_rough_grid(product, method):
    limiter = {"kappa": "minmod", "nt": "mc"}.get(method, "superbee")
    history = product.run(
        FAST_BOX, [*scheme(method), f"scheme.limiter={limiter}", *rough()]
    ).history
    for name in "ab":
        assert np.ptp(history[name]) < 1e-14 * history[name][0]
        assert history[f"{name}_min"].min() > -1e-12 and history[f"{name}_max"].max() < 1 + 1e-12


def test_a_fixed_step_that_breaks_the_bounds_gets_a_notice(product):
    run = product.run(FAST_BOX, [*scheme("wave_propagation"), "initial.p=100", "time.dt=4.5e-4"])
    assert run.history["a_min"].min() < -1e-6
    assert any("scalars.a" in line and "left its bounds" in line for line in messages(run.process))


def test_a_transposed_problem_has_the_transposed_scalar(product):
    sets = ["grid.x.cells=29", "grid.y.range=[0, 1]", "scalars.b.diffusivity=0.01*a"]
    sets.append("initial.b=1 - blob")
    one = product.run(FAST_BOX, [*sets, "time.dt=2e-4"]).last
    turned = ["define.blob=hypot(y - 0.4, x - 0.3) < 0.22", "initial.u=-20", "initial.v=30"]
    other = product.run(FAST_BOX, [*sets, *turned, "time.dt=2e-4"]).last
    assert np.array_equal(one["a"], other["a"].T) and np.array_equal(one["b"], other["b"].T)


def test_the_most_scalars_are_each_their_own(product):
    many = [each for k in range(32) for each in (f"scalars.s{k}={{}}", f"initial.s{k}={k} * blob")]
    last = product.run(FAST_BOX, [*many[4:], "time.end=0.005"]).last
    for k in range(2, 32):
        assert abs(last[f"s{k}"] - k * last["a"]).max() < 1e-11
    assert_one_error(product.attempt(FAST_BOX, many).process, 2, "more than 32")


SLAB = """
equations.system = "euler"
grid.x = { range = [0, 1], cells = 10, spacing = "mapped", map = "s + 0.1 * sin(pi*s)" }
scalars.c.diffusivity = "(1 + c) / rho"
initial = { rho = "1 + 3*x", p = 1e-4 }
boundary = { left = { type = "wall", c = 0 }, right = { type = "wall", c = 1 } }
exact.c = "sqrt(1 + 3*x) - 1"
scheme.flux = "hllc"
time = { end = 100, steady = 1e-9 }
measure = { left = { flux = "c", side = "left" }, right = { flux = "c", side = "right" } }
"""


def test_a_diffusivity_that_reads_the_fields_between_walls_that_hold_the_scalar(product):
    runs = [product.run(SLAB, cells(n)) for n in (10, 20)]
    assert rates([run.error("c") for run in runs]) > 1.8
    last = runs[-1].history[-1]
    assert last["left"] == pytest.approx(1.5, rel=5e-3) == -last["right"]
    assert last["left"] + last["right"] == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize("wall, inside", [(0.1, 1), (1, 0.01)])
def test_a_wall_has_the_diffusivity_of_its_own_value(product, wall, inside):
    sets = [
        "scalars.c.diffusivity=c^2.5",
        "initial.rho=1",
        f"initial.c={inside}",
        "time={end=0.01}",
    ]
    history = product.run(
        SLAB, [*sets, f"boundary={{all={{type='wall', c={wall}}}}}", "grid.x.map=s"]
    ).history
    assert history["left"][0] == pytest.approx(wall**2.5 * (inside - wall) / 0.05)
    assert history["c_min"].min() >= min(wall, inside) and history["c_max"].max() <= 1


DRIFT = """
equations = { system = "euler" }
grid = { x = { range = [0, 1], cells = 24 }, y = { range = [0, 1], cells = 24 } }
scalars.c.diffusivity = 0.01
define.wave = "sin(2*pi*(x - t)) * cos(2*pi*(y + 0.5*t)) * exp(-8*pi^2*0.01*t)"
initial = { u = 1, v = -0.5, c = "wave" }
exact.c = "wave"
time.end = 0.25
"""


@pytest.mark.parametrize(
    "sets",
    [
        ["initial.rho=2", "initial.p=1", *rough()],
        ["equations.system=incompressible", *rough()],
        ["equations.system=incompressible", "scheme.projection=wide"],
        ["equations.system=vorticity", *rough()],
    ],
    ids=["gas", "compact", "wide", "vorticity"],
)
def test_a_dye_drifts_and_diffuses_at_second_order(product, sets):
    assert product.converge(DRIFT, "24,48", sets)[0]["c_L1_rate"][-1] > 1.8


@pytest.mark.parametrize(
    "case, sets",
    [
        ("shear_layer", ["scheme.projection=wide"]),
        ("shear_layer_stretched", []),
        ("shear_layer_vorticity", rough()),
    ],
)
def test_a_dye_in_incompressible_flow(product, case, sets):
    sets = [*cells(37, 29), *sets, "time.end=2", "output={}"]
    dyes = ["scalars={even={}, half={}}", "initial.even=0.7", "initial.half=sin(3*x) > 0"]
    dyed = product.run(case, sets + dyes)
    history = dyed.history
    assert abs(dyed.last["even"] - 0.7).max() < 1e-12
    assert np.ptp(history["half"]) < 1e-13 * history["half"][0]
    assert history["half_min"].min() > -1e-12 and history["half_max"].max() < 1 + 1e-12
    assert np.array_equal(dyed.last["u"], product.run(case, sets).last["u"])

    product.run(case, [*sets, *dyes, "time.max_steps=5"], out="parts")
    resumed = product.run(case, sets + dyes, ["--resume"], "parts", ranks=2)
    assert abs(resumed.last["half"] - dyed.last["half"]).max() < 1e-9


SWIRL = """
equations = { system = "advection", velocity = ["turn * cos(t) + 0.3*x", "-0.5 * (1 + t) * x"] }
define.turn = "y"
grid = { x = { range = [-1, 1], cells = 24 }, y = { range = [-1, 1], cells = 20 } }
define.phase = "2*x + y - t"
initial.u = "2 + sin(phase)"
exact.u = "2 + sin(phase)"
source.u = "cos(phase) * (2*velocity_x + velocity_y - 1) + 0.3*u"
boundary.all = "prescribed"
time.end = 0.5
"""


@pytest.mark.parametrize("method", ["muscl", long("kappa"), "hancock", long("weno5")])
def test_a_velocity_that_varies_and_spreads(product, method):
    grid = rough() if method != "weno5" else []
    assert product.converge(SWIRL, "48,96", scheme(method) + grid)[0]["u_L1_rate"][-1] > 1.8


def test_a_flow_with_no_divergence_leaves_a_uniform_scalar_alone(product):
    sets = ["equations.velocity=['x', '-y']", "initial.u=1", "source={}", "boundary.all=outflow"]
    last = product.run(SWIRL, [*sets, *scheme("hancock"), *rough()]).last
    assert abs(last["u"] - 1).max() < 1e-13


def test_the_slotted_cylinder_turns_the_right_way_on_any_ranks(product):
    sets = [*cells(91, 83), "time.end=0.25"]
    run = product.run("slotted_cylinder", sets)
    assert run.error("u") < 0.3 * run.history["mass"][0]
    assert run.history["u_min"].min() >= 0 and run.history["u_max"].max() <= 1
    product.run("slotted_cylinder", [*sets, "time.max_steps=9"], out="parts")
    assert run.last.same_bits(
        product.run("slotted_cylinder", sets, ["--resume"], "parts", ranks=3).last
    )


def test_a_gust_from_rest_is_not_stepped_over(product):
    gust = "equations.velocity=['0.4 < t < 0.5 ? 2 : 0', 0]"
    sets = [gust, *cells(50, 4), "boundary.all=periodic", "exact={}", "initial.u=cos(2*pi*x)"]
    last = product.run("slotted_cylinder", [*sets, "output={}"]).last
    assert abs(last["u"] - np.cos(2 * np.pi * (last.xc - 0.2))).max() < 0.02


def test_a_file_without_the_scalar_starts_it_at_zero_and_says_so(product):
    first = product.run(FAST_BOX, ["time.end=0"])
    sets = [f"initial={{file='{first.folder}/snapshot_00000.h5'}}", "scalars.new={}", "time.end=0"]
    run = product.run(FAST_BOX, sets)
    assert np.allclose(run.last["b"], first.last["b"], rtol=1e-15) and not run.last["new"].any()
    assert "new starts at 0" in messages(run.process)[0]


def test_a_resume_with_other_scalars_is_refused(product):
    product.run(FAST_BOX, ["time.max_steps=2"], out="out")
    process = product.attempt(FAST_BOX, ["scalars.c={}"], ["--resume"], "out").process
    assert_one_error(process, 2, "scalars is a, b there, and a, b, c in the case")
