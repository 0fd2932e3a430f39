"""Buoyancy and implicit diffusion in incompressible flow."""

import math

import numpy as np
import pytest

from harness import assert_one_error, cells, messages, rough
from verification import flows
from verification.cavity import centre_line_error


@pytest.mark.parametrize("rayleigh", [1e3, 1e4])
def test_the_heated_cavity_has_de_vahl_davis_nusselt_number(lab, rayleigh):
    assert flows.nusselt(lab, rayleigh) == pytest.approx(flows.NUSSELT[rayleigh], rel=0.005)


def test_convection_sets_in_at_the_critical_rayleigh_number(lab):
    assert flows.onset(lab) == pytest.approx(1707.92, rel=0.01)


def test_a_stratified_tank_rests_and_rings(lab):
    assert flows.stirring(lab) < 1e-10
    assert flows.wave_frequency(lab) == pytest.approx(2**0.5, rel=0.01)


@pytest.mark.parametrize(
    "sets",
    [
        ["initial.u=1 + sin(x) * cos(y)"],
        ["boundary.all=wall", *rough()],
        ["scheme.projection=wide"],
        ["equations.system=vorticity", "exact={}", "boundary.all=wall"],
    ],
)
def test_implicit_viscosity_is_second_order_in_time(lab, sets):
    assert flows.time_rate(lab, sets) > 1.85


def test_one_long_step_damps_the_stiffest_modes(product):
    sets = ["scalars.c.diffusivity=1", "initial={c='random(1)'}", "exact={}", *cells(24, 17)]
    history = product.run(
        "taylor_green", [*sets, "time={end=1e4, dt=1e4, diffusion='implicit'}"]
    ).history
    assert history["c_max"][-1] - history["c_min"][-1] < 1e-3
    assert history["c"][-1] == pytest.approx(history["c"][0], rel=1e-10)


def test_heat_enters_a_resting_fluid_as_the_error_function_says(product):
    sets = ["source={}", "initial.T=0", "boundary.right=no_slip", "time.end=0.01", *cells(96, 3)]
    run = product.run("heated_cavity", sets)
    exact = 0.5 * np.vectorize(math.erfc)(run.last.xc / 0.2)
    assert abs(run.last["T"] - exact).max() < 3e-4 and run.summary["steps"] < 100


def test_a_steady_state_does_not_depend_on_the_step(product):
    sets = [*cells(24, 24), "define.reynolds=1", "time.steady=1e-9"]
    long, short = (
        product.run("lid_driven_cavity", [*sets, f"time.cfl={cfl}"]) for cfl in (0.9, 0.1)
    )
    assert abs(long.last["u"] - short.last["u"]).max() < 1e-8


def test_creeping_flow_takes_few_steps(product):
    """The Stokes cavity has a least stream function of -0.100076 (Shankar 1993)."""
    sets = ["define.reynolds=0.01", "time.steady=1e-6", "output.fields=['psi']"]
    run = product.run("lid_driven_cavity", sets)
    assert run.summary["steps"] < 1000 and run.summary["time"] < 20
    assert run.last["psi"].min() == pytest.approx(-0.100076, rel=0.005)


def test_the_cavity_approaches_botella_and_peyret(product):
    last = product.run("lid_driven_cavity_1000", [*cells(48, 48), "time.end=45"]).last
    assert centre_line_error(last.xc, last.yc, [last["u"], last["v"]]) < 0.003 * (128 / 48) ** 2


def test_slow_explicit_diffusion_gets_a_notice(product):
    sets = ["time.diffusion=explicit", "time.max_steps=3"]
    slow, fast = (
        messages(product.attempt("lid_driven_cavity", [*sets, f"define.reynolds={each}"]).process)
        for each in (1, 1000)
    )
    assert sum('time.diffusion = "implicit"' in line for line in slow) == 1
    assert not any("time.diffusion" in line for line in fast)


@pytest.mark.parametrize(
    "case, sets", [("couette", []), ("taylor_green", ["time.integrator=multilevel2_4"])]
)
def test_implicit_diffusion_is_refused_where_it_cannot_work(product, case, sets):
    run = product.attempt(case, [*sets, "time.diffusion=implicit"], ranks=2)
    assert_one_error(run.process, 2, "time.diffusion")
