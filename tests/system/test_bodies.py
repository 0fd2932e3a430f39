"""Bodies in a gas: what must hold for any shape, and exact solutions."""

import numpy as np
import pytest

from harness import cells, long, rough
from verification import bodies, supersonic
from verification.bodies import BLAST, random_bodies

BOX = """
equations.system = "euler"
grid = { x = { range = [0, 1], cells = 45 }, y = { range = [0, 0.8], cells = 37 } }
initial = { rho = 1.3, p = 0.7 }
boundary.all = "wall"
time.end = 0.4
"""
METHODS = pytest.mark.parametrize("method", ["muscl", "hancock"])


def fluid(snapshot, name):
    return snapshot[name][snapshot["solid"] < 1]


@METHODS
@pytest.mark.parametrize("seed", range(4))
def test_any_shapes_keep_rest_the_totals_and_the_step(product, method, seed):
    sets = [f"scheme.method={method}", *(rough() if seed == 3 else [])]
    shapes = random_bodies(seed)
    rest = product.run(BOX, sets + shapes)
    assert max(abs(fluid(rest.last, name)).max() for name in "uv") < 1e-14
    assert rest.summary["steps"] == product.run(BOX, sets).summary["steps"]
    if seed < 3:
        assert 0 < (1 - rest.last["solid"])[rest.last["solid"] < 1].min() < 2e-10

    run = product.run(BOX, sets + shapes + BLAST)
    for total in ("mass", "energy"):
        assert np.ptp(run.history[total]) < 1e-12 * run.history[total][0]
    volumes = run.last.area * (1 - run.last["solid"])
    assert np.sum(run.last["rho"] * volumes) == pytest.approx(run.history["mass"][0], rel=1e-12)
    assert run.summary["steps"] < product.run(BOX, sets + BLAST).summary["steps"] / 0.8
    assert run.summary["repairs"] == 0


EVERYTHING = [
    "equations.viscosity=2e-3",
    "scalars.dye.diffusivity=1e-3",
    "initial.dye=x < 0.5",
    "source.energy=x * rho",
    "bodies.b0.T=1 + t",
    "bodies.b2.dye=1",
    "boundary={all='wall', left='periodic', right='periodic', top='no_slip'}",
    "measure={p={probe='p', at=[0.05, 0.05]}, heat={integral='T'}}",
    "measure.drag={flux='momentum_x', side='top'}",
]


@pytest.mark.parametrize(
    "method, more",
    [long("muscl", []), long("hancock", []), ("muscl", EVERYTHING), ("hancock", EVERYTHING)],
    ids=["muscl-plain", "hancock-plain", "muscl-everything", "hancock-everything"],
)
def test_ranks_and_restarts_give_the_same_bits(product, method, more):
    sets = [f"scheme.method={method}", *random_bodies(1), *BLAST, *more, "time.end=0.05"]
    one = product.run(BOX, sets)
    history = (one.folder / "history.csv").read_text()
    for ranks in (3, 6) if more else (2, 4, 5):
        many = product.run(BOX, sets, ranks=ranks)
        assert many.last.same_bits(one.last)
        assert (many.folder / "history.csv").read_text() == history
    product.run(BOX, [*sets, "time.max_steps=7"], out="legs", ranks=2)
    resumed = product.run(BOX, sets, ["--resume"], out="legs")
    assert resumed.last.same_bits(one.last)
    assert (resumed.folder / "history.csv").read_text() == history


def test_skipping_and_moving_blocks_change_no_bit(product):
    sets = [*cells(192, 128), "time.end=0.1"]
    whole = product.run("double_mach_wedge", [*sets, "parallel.skip_still=false"])
    skipped = product.run("double_mach_wedge", sets, ranks=3)
    assert skipped.last.same_bits(whole.last)
    assert skipped.summary["swept_fraction"] < 0.7 < whole.summary["swept_fraction"] < 0.8


@pytest.mark.parametrize("method", [long("muscl"), "hancock"])
def test_supersonic_flow_meets_theory(lab, method):
    assert bodies.vortex_rate(lab, method) > 1.8
    for geometry, exact in (("planar", 2.8216), ("axisymmetric", 2.0906)):  # NACA Report 1135
        assert bodies.surface_pressure(lab, method, geometry) == pytest.approx(exact, rel=0.01)
    assert bodies.pitot(lab, method) == pytest.approx(12.061, rel=0.02)
    assert bodies.stand_off(lab, method) == pytest.approx(0.6485, rel=0.1)
    wedge, classic = bodies.triple_points(lab, method)
    assert np.hypot(*(wedge - classic)) < 0.02 * np.hypot(*classic)


def test_the_exact_pressures_are_the_tabulated_ones():
    assert supersonic.wedge_pressure(3, bodies.ANGLE) == pytest.approx(2.8216, rel=1e-4)
    assert supersonic.cone_pressure(3, bodies.ANGLE) == pytest.approx(2.0906, rel=1e-3)


DISC = "bodies.disc.where=(x - 0.5)^2 + (y - 0.4)^2 < 0.15^2"


@METHODS
def test_the_forces_are_what_the_gas_loses(product, method):
    sets = [
        DISC,
        "boundary.all=periodic",
        "initial.u=1",
        "initial.v=0.3",
        "equations.viscosity=0.01",
    ]
    history = product.run(BOX, [*sets, f"scheme.method={method}"]).history
    for axis in "xy":
        lost = -np.diff(history[f"momentum_{axis}"])
        assert lost == pytest.approx((history["dt"] * history[f"disc_force_{axis}"])[1:], abs=1e-14)
    assert np.ptp(history["energy"]) < 1e-13


@METHODS
def test_a_tilted_tube_holds_sods_solution(product, method):
    sets = [
        *cells(150, 120),
        "define={along='0.8*(x - 0.5) + 0.6*(y - 0.4)', across='0.8*(y - 0.4) - 0.6*(x - 0.5)'}",
        "bodies.tube.where=abs(across) > 0.04",
        "initial={rho='along < 0 ? 1 : 0.125', p='along < 0 ? 1 : 0.1'}",
        "time.end=0.2",
        "measure={near={probe='rho', at=[0.564, 0.448]}, far={probe='rho', at=[0.692, 0.594]}}",
    ]
    last = product.run(BOX, [*sets, f"scheme.method={method}"]).history[-1]
    assert last["near"] == pytest.approx(0.42632, rel=0.01)
    assert last["far"] == pytest.approx(0.26557, rel=0.01)  # on the wall


@pytest.mark.parametrize(
    "shape",
    [
        "where=(x - {x})^2 + (y - {y})^2 < 0.15^2",
        "outline=[['{x}-0.1', {y}], ['{x}+0.13', '{y}-0.1'], ['{x}+0.1', '{y}+0.12']]",
    ],
)
def test_a_body_may_lie_on_periodic_seams(product, shape):
    sets = [*cells(40, 32), "boundary.all=periodic", "initial.u=1", "initial.v=0.3"]
    middle = product.run(BOX, [*sets, "bodies.b." + shape.format(x=0.51, y=0.41)]).last
    corner = product.run(BOX, [*sets, "bodies.b." + shape.format(x=0.01, y=0.01)], ranks=2).last
    for name in ("solid", "p"):
        gap = np.roll(corner[name], (16, 20), (0, 1)) - middle[name]
        assert abs(gap[middle["solid"] < 1]).max() < 1e-9


def test_a_body_on_grid_lines_has_just_its_cells(product):
    solid = product.run("forward_step", [*cells(60, 20), "time.end=0"]).last["solid"]
    assert np.all(solid[:4, 12:] == 1) and solid.sum() == 4 * 48


def test_a_turning_cylinder_drives_couettes_flow_in_a_gas(product):
    sets = [
        *cells(50, 40),
        "define.r2=(x - 0.5)^2 + (y - 0.4)^2",
        "bodies.inner={where='r2 < 0.15^2', u='-(y - 0.4)', v='x - 0.5', T=0.55}",
        "bodies.outer={where='r2 > 0.37^2', T=0.55}",
        "equations.viscosity=0.03",
        "exact.v=(x - 0.5) * (0.37^2/r2 - 1) / (0.37^2/0.15^2 - 1)",
        "time.end=2",
    ]
    run = product.run(BOX, sets)
    assert run.error("v", "max") < 0.04 * 0.15


@METHODS
def test_scalars_stay_uniform_and_within_their_bounds(product, method):
    sets = [
        *random_bodies(2),
        *BLAST,
        "scalars={one={}, dye={}}",
        "initial.one=1",
        "initial.dye=x < 0.4",
    ]
    run = product.run(BOX, [*sets, f"scheme.method={method}"])
    history = run.history
    assert history["one_max"].max() - history["one_min"].min() < 1e-12
    assert history["dye_min"].min() > -1e-12 and history["dye_max"].max() < 1 + 1e-12
    assert np.ptp(history["dye"]) < 1e-13 and run.summary["retakes"] < 10


@METHODS
def test_a_near_vacuum_behind_a_body_is_survived(product, method):
    sets = [
        *cells(64, 64),
        "define.mach=25",
        "time.end=0.5",
        f"scheme={{method='{method}', limiter='mc'}}",
    ]
    history = product.run("supersonic_cylinder", sets).history
    assert 0 < history["rho_min"].min() < 0.01
    assert history["pitot"][-1] == pytest.approx(805.2, rel=0.1)  # behind a layer of 3 cells


def test_measures_cover_the_fluid_alone(product):
    sets = [DISC, "initial.rho=1 + sqrt((x - 0.5)^2 + (y - 0.4)^2 - 0.149^2)", "time.end=0"]
    sets.append(
        "measure={area={integral=1}, mean={mean='p'}, least={min='hypot(x - 0.5, y - 0.4)'}}"
    )
    row = product.run(BOX, sets).history[0]
    assert row["area"] == pytest.approx(0.8 - np.pi * 0.15**2, rel=2e-4)
    assert row["mean"] == pytest.approx(0.7, rel=1e-13) and 0.13 < row["least"] < 0.15


def test_a_body_holds_a_scalar_at_the_usual_step(product):
    sets = [DISC, "scalars.c.diffusivity=0.01", "bodies.disc.c=1"]
    run = product.run(BOX, sets)
    assert run.summary["retakes"] == 0 and not run.summary["notices"]
    assert run.history["c_min"].min() == 0 and 0.8 < run.history["c_max"].max() < 1


def test_a_side_need_not_hold_inside_a_body(product):
    inlet = "boundary.left={type='inlet', rho=1.3, u='0.3 * (y - 0.4)^(1/7)'}"
    sets = [*cells(40, 32), "bodies.floor.where=y < 0.4", inlet, "boundary.right=outflow"]
    assert product.run(BOX, sets).summary["steps"] < 80


def test_a_plane_shock_stays_plane_at_a_body(product):
    sets = ["bodies.end.where=x > 0.8", "initial.u=1", "boundary.left=prescribed", *cells(40, 32)]
    last = product.run(BOX, sets).last
    assert np.ptp(last["rho"], axis=0).max() < 1e-12


def test_a_disc_on_a_floor_keeps_its_periodic_image(product):
    where = "bodies.b.where=y < 0.1 || (x - 0.01)^2 + (y - 0.5)^2 < 0.04"
    last = product.run(
        BOX, [where, "boundary.left=periodic", "boundary.right=periodic", "time.end=0"]
    ).last
    assert np.sum(last["solid"] * last.area) == pytest.approx(0.1 + 0.04 * np.pi, rel=1e-3)


@METHODS
def test_noise_does_not_grow_in_a_narrow_channel_at_the_greatest_step(product, method):
    sets = [
        *cells(40, 32),
        "bodies.banks.where=abs(y - 0.4) > 0.0104",
        "initial.p=1 + 1e-6 * random(1)",
    ]
    last = product.run(BOX, [*sets, f"scheme.method={method}", "time={end=10, cfl=0.9}"]).history[
        -1
    ]
    assert max(last["u_max"], last["v_max"]) < 1e-6
