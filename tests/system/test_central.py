"""The central method of incompressible flow."""

import numpy as np
import pytest

from harness import assert_one_error, cells, long, messages, rates, rough
from spectral import ShearLayer
from verification.eddies import SMOOTH, random_flow

CENTRAL = ["scheme={method='central'}"]


@pytest.mark.parametrize(
    "sets",
    [[], SMOOTH, long(["boundary.all=wall"]), long(["scheme.projection=wide"])],
    ids=["uniform", "stretched", "walls", "wide"],
)
def test_a_random_flow_keeps_its_energy_for_ten_turnovers(product, sets):
    sets = [
        *cells(128, 128),
        *CENTRAL,
        *random_flow(6),
        *sets,
        f"time={{end={10 * 2 * np.pi / 6}}}",
    ]
    energy = product.run("shear_layer", sets).history["kinetic_energy"]
    assert np.ptp(energy) < 0.01 * energy[0]


def test_on_a_rough_grid_only_the_time_step_takes_energy(product):
    sets = [*cells(33, 31), *CENTRAL, *random_flow(4), *rough(), "boundary.all=wall"]
    losses = []
    for dt in (0.01, 0.005):
        history = product.run("shear_layer", [*sets, f"time={{end=2, dt={dt}}}"]).history
        energy = history["kinetic_energy"][history["time"] >= 1]
        losses.append(1 - energy[-1] / energy[0])
    assert 0 < losses[1] < 0.4 * losses[0] < 0.002


def test_the_vorticity_form_keeps_its_enstrophy(product):
    sets = [*cells(48, 47), *CENTRAL, *rough(), "time={end=3, cfl=0.25}"]
    enstrophy = product.run("shear_layer_vorticity", sets).history["enstrophy"]
    assert np.ptp(enstrophy) < 1e-3 * enstrophy[0]


@pytest.mark.parametrize("diffusion", ["explicit", long("implicit")])
def test_a_viscous_shear_layer_follows_the_spectral_solution(product, diffusion):
    exact = ShearLayer(4, n=128, viscosity=2e-3)
    sets = [*CENTRAL, "equations.viscosity=2e-3", f"time={{end=4, diffusion='{diffusion}'}}"]
    errors = []
    for count in (64, 128):
        last = product.run("shear_layer", [*sets, *cells(count, count)]).last
        errors.append(abs(last["u"] - exact.velocity(last.xc, last.yc)[0]).mean())
    assert rates(errors)[0] > 1.8 and errors[1] < 5e-3


@pytest.mark.parametrize(
    "case, sets",
    [
        ("shear_layer", ["scalars.dye={}", "initial.dye=x", *rough()]),
        ("vortex_street", ["bodies={}", "measure={}"]),
        long("vortex_street", []),
        ("heated_cavity", []),
    ],
)
def test_ranks_and_restarts_agree(product, case, sets):
    sets = [*sets, *CENTRAL, *cells(61, 33), "time.max_steps=12", "time.dt=1e-3", "time.end=0.012"]
    one = product.run(case, sets).last
    product.run(case, [*sets, "time.max_steps=5"], out="legs", ranks=4)
    other = product.run(case, sets, ["--resume"], out="legs", ranks=3).last
    assert max(abs(one[name] - other[name]).max() for name in "uvp") < 1e-9


@pytest.mark.parametrize(
    "more", ["bodies.rod.where=hypot(x - 3, y - 2) < 1", "boundary.bottom={type='inlet', v=0}"]
)
def test_a_stratified_fluid_rests_beside_a_body_or_an_inlet(product, more):
    sets = [*CENTRAL, *cells(21, 24), *SMOOTH, "initial={}", "boundary={all='wall'}", more]
    run = product.run("shear_layer", [*sets, "source.v=-10*y", "time.end=0.2"])
    assert max(abs(run.last[name]).max() for name in "uv") < 1e-11


def test_a_tank_stays_at_rest_and_a_channel_keeps_its_mean(product):
    sets = [*CENTRAL, *cells(12, 24), *SMOOTH, "initial={}", "boundary={all='no_slip'}"]
    tank = product.run("shear_layer", [*sets, "source={u='x', v='-10 - t'}", "time.end=1"])
    assert max(abs(tank.last[name]).max() for name in "uv") < 1e-12
    sets += ["boundary.left=periodic", "boundary.right=periodic", "equations.viscosity=1"]
    pipe = product.run("shear_layer", [*sets, "equations.mean_velocity=[1, 0]", "time.end=5"])
    assert pipe.history["u_max"][-1] == pytest.approx(1.5, rel=0.01)
    assert pipe.history["drive_x"][-1] == pytest.approx(3 / np.pi**2, rel=0.02)


def test_it_is_for_incompressible_flow_and_third_order_steps(product):
    assert_one_error(product.attempt("sod", CENTRAL).process, 2, "central")
    run = product.run("shear_layer", [*CENTRAL, "time={end=0.1, integrator='ssprk2'}"])
    assert "ssprk2 makes the smooth waves" in "".join(messages(run.process))
