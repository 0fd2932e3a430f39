"""Bodies that move, by a path or with the flow."""

import numpy as np
import pytest

from harness import assert_one_error, long, long_but, rough
from test_mixed_features import assert_gas_is_invariant, in_legs, label
from verification import moving

BOX = """
equations.system = "euler"
define.length = 1
define.near = "hypot(x / length - 0.3, y / length - 0.6) < 0.2"
grid.x = { range = [0, "1.3 * length"], cells = 53 }
grid.y = { range = [0, "length"], cells = 41 }
initial = { rho = 1.4, p = 1 }
time.end = "0.5 * length"
[bodies.b]
where = "x^2 + (1.6 * y)^2 < 0.03"
scale = "length"
rotate = 20
shift = ["0.9 * length + 0.7 * t", "0.25 * length - 0.43 * t"]
"""
LIQUID = ["equations={system='incompressible', viscosity='4e-3 * length'}", "initial={u=0}"]
PLATE = ["bodies.b={outline=[[-0.2, 0], [0.2, -0.004], [0.2, 0.004]], scale='length', rotate=70}"]
DRIFT = "bodies.b.shift=['0.9 * length + 0.7 * t', '0.25 * length - 0.43 * t']"
TURNING = ["bodies.b.rotate=200 * t / length"]
FREE = ["bodies.b.free={mass='0.008 * length^2', inertia='1e-4 * length^4'}"]
DYE = ["scalars.dye.diffusivity=1e-3 * length", "initial.dye=y / length < 0.3"]
BLAST = ["initial.p=near ? 4 : 1"]
WALLS = ["boundary.all=wall"]
RINGS = [
    "equations.geometry=axisymmetric",
    "bodies.b={where='x^2 + y^2 < 0.04', scale='length', shift=['0.6 * length + 0.5 * t', 0]}",
]
SECOND = ["bodies.c={where='abs(x) + abs(y) < 0.15', scale='length', shift=['1.1 * length', 0]}"]


@pytest.mark.parametrize(
    "sets",
    [
        [],
        [*PLATE, DRIFT, "scheme.method=hancock", *rough()],
        ["boundary.all=prescribed", "bodies.b.shift=['-0.2 + 0.7 * t', '1.1 - 0.43 * t']"],
        [*LIQUID],
        long([*FREE, "equations.viscosity=0.01"]),
        long([*LIQUID, *PLATE, DRIFT, *rough(), "time.diffusion=implicit"]),
    ],
    ids=label,
)
def test_a_uniform_flow_that_moves_with_the_body_stays_uniform(product, sets):
    run = product.run(BOX, [*sets, "initial.u=0.7", "initial.v=-0.43"])
    last, history = run.last, run.history
    fluid = last["solid"] < 1
    assert not fluid.all() or len(last.surfaces["b"]["x"]) > 20
    assert last["u"][fluid] == pytest.approx(0.7, abs=1e-11)
    assert last["v"][fluid] == pytest.approx(-0.43, abs=1e-11)
    assert history["b_x"] == pytest.approx(history["b_x"][0] + 0.7 * history["time"])
    if "rho" in last.fields:
        assert last["rho"][fluid] == pytest.approx(1.4, abs=1e-11)


@pytest.mark.parametrize(
    "sets",
    [
        [*TURNING, *SECOND, "scheme.method=hancock"],
        [*PLATE, DRIFT, *TURNING, *rough(), *WALLS],
        long([*RINGS, *WALLS, "equations.swirl=true", "initial.w=y", "scheme.method=weno5"]),
    ],
    ids=label,
)
def test_a_gas_keeps_its_mass_and_its_scalars(product, sets):
    history = product.run(BOX, [*sets, *DYE, *BLAST]).history
    for total in {"mass", "dye", "angular_momentum"} & set(history.dtype.names):
        assert history[total] == pytest.approx(history[total][0], rel=1e-13)
    assert history["dye_min"].min() > -0.02 and history["dye_max"].max() < 1.02


@pytest.mark.parametrize("mass", long_but([1e-3, 0.008, 0.5], 0.008))
def test_a_gas_and_a_free_body_keep_their_momentum_and_energy(product, mass):
    inertia, weight = mass / 80, 0.3 * mass
    free = f"bodies.b.free={{mass={mass}, inertia={inertia}, force=[0, {-weight}]}}"
    history = product.run(BOX, [free, *BLAST, "equations.viscosity=2e-3"]).history
    u, v, spin = history["b_u"], history["b_v"], np.radians(history["b_spin"])
    body = mass * (u**2 + v**2) / 2 + inertia * spin**2 / 2 + weight * history["b_y"]
    for total in (
        history["momentum_x"] + mass * u,
        history["momentum_y"] + mass * v + weight * history["time"],
        history["energy"] + body,
    ):
        assert np.ptp(total) < 1e-12
    assert np.hypot(u, v).max() < 2 and np.ptp(u) > 0.01


def test_a_piston_drives_the_exact_shock_and_rarefaction(lab):
    speed, ahead, behind = moving.piston(lab, 400)
    assert speed == pytest.approx(2.76205, rel=2e-3)
    assert ahead == pytest.approx(8.73374, rel=1e-3)
    assert behind == pytest.approx(0.0279936, rel=0.05)


@pytest.mark.parametrize("sets", [moving.SUPERSONIC, []], ids=["gas", "incompressible"])
def test_a_towed_body_feels_the_smooth_force_of_a_fixed_one(lab, sets):
    drag, _, noise = moving.towed(lab, sets)
    assert drag == pytest.approx(1, abs=0.02) and noise < 0.01


def test_a_cylinder_has_its_added_mass_and_a_light_one_rises_by_that(lab):
    assert moving.added_mass(lab, 0.04) == pytest.approx(1, abs=0.02)
    assert moving.rise(lab, 0.04, 0.1) == pytest.approx(0.9 / 1.1, rel=0.02)


@pytest.mark.long
def test_an_oscillating_cylinder_has_the_published_coefficients(lab):
    assert moving.morison(lab, 0.04) == pytest.approx((2.09, 1.45), rel=0.03)


@pytest.mark.parametrize(
    "sets",
    [
        [*FREE, *DYE, *BLAST, "equations.viscosity=1e-3 * length", "scheme.method=hancock"],
        [*TURNING, *SECOND, *rough(), *WALLS, "measure.at={probe='p', at=['length', 0]}"],
        long([*RINGS, *WALLS, *BLAST, "gases.he={gamma=1.6}", "initial.he=near"]),
        long([*FREE, *WALLS, "equations.gravity=[0, '-1 / length']", "scheme.method=weno5"]),
    ],
    ids=label,
)
def test_a_gas_has_the_same_bits_on_any_ranks_with_skipping_and_across_a_restart(product, sets):
    assert_gas_is_invariant(product, BOX, sets, scaled_within=1e-5)


def test_gas_far_from_a_moving_body_is_skipped(product):
    sets = ["grid.x={range=[-6, 1.3], cells=300}", "time.end=0.2", *WALLS]
    run = product.run(BOX, sets)
    assert run.summary["swept_fraction"] < 0.5
    assert run.last.same_bits(product.run(BOX, [*sets, "parallel.skip_still=false"]).last)


@pytest.mark.parametrize(
    "sets",
    [
        [*FREE, *DYE],
        long([*FREE, *DYE, *rough()]),
        long([*TURNING, *DYE, "bodies.b.dye=1", "time.diffusion=implicit"]),
        long([*RINGS, *WALLS, *DYE]),
        long([*FREE, "equations.mean_velocity=[1, 0]", "boundary={bottom='wall', top='wall'}"]),
    ],
    ids=label,
)
def test_incompressible_flow_is_the_same_on_any_ranks_and_across_a_restart(product, sets):
    sets = [*LIQUID, *sets]
    whole = product.run(BOX, sets)
    resumed = in_legs(product, BOX, sets, whole.summary["steps"])
    assert whole.history["max_divergence"].max() < 1e-7
    for name, values in whole.last.fields.items():
        assert resumed.last[name] == pytest.approx(values, abs=1e-7), name
    if "dye" in whole.last.fields and "bodies.b.dye=1" not in sets:
        # The volume that the cut cells store swings a little, if it is of rings or of uneven cells.
        error = 1e-3 if "grid.x.spacing=random" in sets or RINGS[0] in sets else 1e-12
        assert whole.history["dye"] == pytest.approx(whole.history["dye"][0], rel=error)


@pytest.mark.parametrize("fluid", [[], LIQUID], ids=["gas", "incompressible"])
def test_free_bodies_rebound_from_each_other_and_from_walls(product, fluid):
    def disc(name, x, speed):
        keys = f"where='x^2 + y^2 < 0.01', shift=['{x} + {speed} * t', 0.5], free={{mass=1e4}}"
        return f"bodies.{name}={{{keys}}}"

    sets = [*fluid, *WALLS, disc("b", 0.6, 1), disc("c", 0.95, 0), "time.end=0.55"]
    history = product.run(BOX, sets).history
    assert (history["c_x"] - history["b_x"]).min() > 0.2 and history["c_x"].max() < 1.2
    assert history["c_u"].max() == pytest.approx(0.75, rel=0.01)
    assert (history["b_u"][-1], history["c_u"][-1]) == pytest.approx((0.25, -0.375), rel=0.01)


def test_a_heavy_body_swings_on_its_spring_as_in_a_vacuum(product):
    free = "mass=1e6, inertia=1e6, force=['-1e8 * (shift_x - 0.6)', 0], torque='-2e6 * spin'"
    sets = ["bodies.b.shift=[0.7, 0.5]", "bodies.b.rotate=50 * t", f"bodies.b.free={{{free}}}"]
    history = product.run(BOX, [*LIQUID, *sets]).history
    assert history["b_x"] == pytest.approx(0.6 + 0.1 * np.cos(10 * history["time"]), abs=1e-3)
    assert history["b_angle"][-1] == pytest.approx(50 * np.radians(1) / 2, rel=0.05)


def test_a_piston_pushes_incompressible_fluid_through_an_outlet(product):
    sets = [*LIQUID, "bodies.b={where='x < 0', shift=['0.2 + t^2', 0]}"]
    run = product.run(BOX, [*sets, "boundary={all='wall', right='outlet'}"])
    assert run.last["u"][:, run.last.xc > 0.6] == pytest.approx(1, abs=1e-4)
    column = 1.3 - np.array(run.history["b_x"][2:])
    assert run.history["b_force_x"][2:] == pytest.approx(-2 * column, rel=0.02)


def test_a_body_leaves_through_an_outlet_with_no_divergence(product):
    sets = [*LIQUID, "boundary={all='wall', right='outlet'}", "bodies.b.shift=['1.05 + t', 0.5]"]
    run = product.run(BOX, sets)
    assert run.history["max_divergence"].max() < 1e-7 and not run.last["solid"].any()


@pytest.mark.parametrize(
    "sets, status, part",
    [
        (["bodies.b.shift=['t < 0.3 ? 0.5 : 0.6', 0.5]"], 2, "jumps at t = 0.3"),
        (["bodies.b.shift=['sqrt(t)', 0.5]"], 2, "must be finite"),
        (["bodies.b.shift=['x * t', 0.5]"], 2, "may only use t"),
        (["bodies.b.free={axes=['x']}"], 2, "mass"),
        (["bodies.b.free={mass=1, axes=['angle']}"], 2, "inertia"),
        (["bodies.b.free={mass=1, force=['y', 0]}"], 2, "shift_y"),
        ([*RINGS, *WALLS, *TURNING], 2, "only along x"),
        (["time.integrator=multilevel2_4"], 2, "a body that moves"),
        (["bodies.b.where=x < 0"], 2, "periodic"),
        (["time.dt=0.1"], 3, "cells in a step"),
        ([*LIQUID, *WALLS, "bodies.b={where='x < 0', shift=['0.2 + t^2', 0]}"], 3, "squeezes"),
    ],
)
def test_a_motion_that_cannot_be_gets_one_clear_error(product, sets, status, part):
    assert_one_error(product.attempt(BOX, sets).process, status, part)


def test_a_body_that_has_moved_cannot_be_resumed_as_a_fixed_one(product):
    sets = ["bodies.b={where='abs(x) < 0.1 and abs(y) < 0.1', shift=['0.6 + 0.1 * t', 0.5]}"]
    product.run(BOX, [*sets, "time.max_steps=2"], out="out")
    fixed = product.attempt(BOX, [*sets, "bodies.b.shift=[0.6, 0.5]"], ["--resume"], "out")
    assert_one_error(fixed.process, 2, "cannot resume", "bodies")


def test_the_stored_case_of_a_free_body_with_a_scalar_runs_again(product):
    sets = ["scalars.c.diffusivity=0.01", "bodies.cylinder.c=1", "define.h=0.2", "time.end=0.1"]
    first = product.run("cylinder_on_a_spring", sets).last
    assert product.run(first.attrs["case"]).last.same_bits(first)
