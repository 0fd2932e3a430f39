"""Bodies in incompressible flow."""

import numpy as np
import pytest

from harness import cells, rates, rough
from verification import bodies

BOTH_WAYS = pytest.mark.parametrize("diffusion", ["explicit", "implicit"])
TANK = """
equations = { system = "incompressible", viscosity = 0.05 }
grid = { x = { range = [-1.05, 1.1], cells = 32 }, y = { range = [-1.1, 1.06], cells = 31 } }
define.r2 = "x^2 + y^2"
boundary.all = "no_slip"
time.end = 1
"""
RING = ["bodies.inner.where=r2 < 0.4^2", "bodies.outer.where=r2 > 1"]
DISC = "bodies.disc.where=r2 < 0.4^2"


@pytest.mark.long
def test_schafer_and_tureks_cylinder(lab):
    """With 10 and 15 cells across it."""
    drag, _, difference = bodies.steady_cylinder(lab)
    assert drag == pytest.approx(5.5795, rel=0.02) and difference == pytest.approx(0.1175, rel=0.05)
    assert bodies.shedding(lab)[2] == pytest.approx(0.3018, rel=0.05)
    assert bodies.budget(lab) < 2e-3


@BOTH_WAYS
def test_couettes_flow_and_conduction_between_cylinders_converge(product, diffusion):
    sets = [
        *RING,
        "equations.viscosity=1",
        "scalars.T.diffusivity=1",
        *("bodies.inner.u=-y", "bodies.inner.v=x", "bodies.inner.T=1", "bodies.outer.T=0"),
        "exact={v='x * (1/r2 - 1) / (1/0.4^2 - 1)', T='log(r2) / log(0.4^2)'}",
        f"time={{end=0.5, diffusion='{diffusion}'}}",
    ]
    runs = [product.run(TANK, sets + cells(n, n - 1)) for n in (24, 48)]
    assert rates([run.error("v") for run in runs])[0] > 1.5 and runs[1].error("v") < 3e-3
    assert rates([run.error("T") for run in runs])[0] > 1.5 and runs[1].error("T") < 3e-3
    assert np.ptp(runs[1].last["p"]) < 0.75 * np.ptp(
        runs[0].last["p"]
    )  # the exact one is all but flat


@BOTH_WAYS
def test_a_body_floats_in_a_stratified_fluid_at_rest(product, diffusion):
    sets = [DISC, *rough(), "source.v=-10 + y", f"time.diffusion={diffusion}"]
    history = product.run(TANK, sets).history
    assert max(abs(history[name]).max() for name in ("u_min", "u_max", "v_min", "v_max")) < 1e-11
    assert history["disc_force_y"] == pytest.approx(10 * np.pi * 0.4**2, rel=0.005)


@BOTH_WAYS
def test_a_stirred_dye_is_kept_and_bounded(product, diffusion):
    sets = [DISC, "boundary.top={type='no_slip', u=1}", f"time.diffusion={diffusion}", "time.end=4"]
    sets += [
        "scalars={one={}, dye={}, heat={diffusivity=0.02}}",
        "initial={one=1, dye='x < 0', heat='y'}",
    ]
    history = product.run(TANK, sets).history
    assert history["one_max"].max() - history["one_min"].min() < 1e-11
    assert history["dye_min"].min() > -1e-12 and history["dye_max"].max() < 1 + 1e-12
    assert np.ptp(history["dye"]) < 1e-12
    assert np.ptp(history["heat"]) < 1e-10  # the tolerance of the implicit solve


def test_nothing_passes_a_thin_plate_under_pressure(product):
    sets = [
        *cells(43, 31),  # x = 0 is a grid line
        "bodies.plate.where=abs(x) < 1e-3",
        "boundary={all='no_slip', left={type='outlet', p=5}, right='outlet'}",
    ]
    last = product.run(TANK, sets).history[-1]
    assert max(-last["u_min"], last["u_max"]) < 1e-11
    assert last["plate_force_x"] == pytest.approx(5 * 2.16, rel=1e-9)


@BOTH_WAYS
def test_a_tilted_channel_carries_poiseuilles_flow(product, diffusion):
    sets = [
        *cells(48, 49),
        "define={across='(y - 0.3*x) / sqrt(1.09)', speed='max(0, 1 - (across/0.4)^2)'}",
        "bodies.banks.where=abs(across) > 0.4",
        "boundary.left={type='inlet', u='speed / sqrt(1.09)', v='0.3 * speed / sqrt(1.09)'}",
        "boundary.right={type='outlet', p='-0.625 * (x + 0.3*y) / sqrt(1.09)'}",
        "exact.u=speed / sqrt(1.09)",
        "measure={a={probe='p', at=[-0.5, -0.15]}, b={probe='p', at=[0.5, 0.15]}}",
        f"time={{end=4, diffusion='{diffusion}'}}",
    ]
    run = product.run(TANK, sets)
    last = run.history[-1]
    assert run.error("u") < 0.01 and last["max_divergence"] < 1e-11
    assert last["a"] - last["b"] == pytest.approx(0.625 * 1.09**0.5, rel=0.02)


@BOTH_WAYS
def test_ranks_and_restarts_agree(product, diffusion):
    sets = [
        "bodies.disc={where='r2 < 0.4^2', u='-y * t', v='x * t', T=1}",
        "bodies.fin.outline=[[0.6, -1.3], [1.2, -1.3], [0.9, -0.5]]",
        "boundary={all='periodic', left={type='inlet', u=1}, right='outlet'}",
        "scalars.T.diffusivity=0.03",
        "source.v=T",
        f"time={{end=0.5, diffusion='{diffusion}'}}",
    ]
    one = product.run(TANK, sets)
    four = product.run(TANK, [*sets, "parallel.ranks=[2, 2]"], ranks=4)
    product.run(TANK, [*sets, "time.max_steps=9"], out="legs", ranks=3)
    for other in (four, product.run(TANK, sets, ["--resume"], out="legs")):
        assert max(abs(other.last[name] - one.last[name]).max() for name in "uvpT") < 1e-10
        assert other.history["fin_force_x"] == pytest.approx(one.history["fin_force_x"], abs=1e-10)


@pytest.mark.parametrize("nx, ny", [(96, 24), (20, 160), (256, 16)])
def test_flat_cells_are_stable_at_a_tiny_step(product, nx, ny):
    sets = [DISC, *cells(nx, ny), "equations.viscosity=1e-3", "initial.u=1", "time.end=0.008"]
    sets.append("boundary={all='wall', left='inlet', right='outlet'}")
    long, short = (product.run(TANK, [*sets, f"time.dt={dt}"]).last for dt in (2e-4, 2e-5))
    assert abs(long["u"] - short["u"]).max() < 0.05


def test_a_rib_bears_the_pressure_on_just_its_own_width(product):
    sets = ["bodies.rib.where=abs(x) < 0.23 && y < 0.1", "boundary.top={type='outlet', p=1}"]
    last = product.run(TANK, [*sets, "time.end=0.05"]).history[-1]
    assert last["rib_force_y"] == pytest.approx(-0.46, rel=1e-9)
