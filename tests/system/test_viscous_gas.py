"""Viscosity and the conduction of heat in a gas."""

import numpy as np
import pytest

from harness import assert_one_error, cells, long_but, messages, rough
from methods import METHODS, scheme

UNIFORM = [f"grid.{axis}.map=s" for axis in "xy"]


def test_beckers_shock_at_second_order(product):
    assert product.converge("viscous_shock", "100,200")[0]["u_L1_rate"][-1] > 1.8


@pytest.mark.parametrize("method", ["muscl", "hancock"])
def test_couette_flow_at_second_order(product, method):
    sets = [f"scheme.method={method}", "grid.y.cells=12"]
    study = product.converge("couette", "4,8", sets)[0]
    assert study["rho_L1_rate"][-1] > 1.8


@pytest.mark.parametrize("method", long_but(METHODS, "muscl", "hancock"))
def test_sutherlands_law_at_second_order(product, method):
    sets = scheme(method) + (UNIFORM if method == "weno5" else [])
    study = product.converge("sutherland", "32,64", sets)[0]
    order = 1.3 if method == "nt" else 1.7  # it smears at each of the short steps, and says so
    for name in ("rho", "u", "v", "p"):
        assert study[f"{name}_L1_rate"][-1] > order, name


BOX = """
equations = { system = "euler", gas_constant = 2, dynamic_viscosity = "0.02 * T^0.7" }
grid = { x = { range = [0, 1], cells = 19 }, y = { range = [0, 1], cells = 19 } }
initial = { rho = "x + 2*y < 1 ? 5 : 1", p = "x + 2*y < 1 ? 8 : 1" }
boundary.all = "no_slip"
time.end = 0.3
"""


@pytest.mark.parametrize("method", METHODS)
def test_adiabatic_walls_keep_mass_and_energy(product, method):
    history = product.run(BOX, scheme(method) + (rough() if method != "weno5" else [])).history
    assert np.ptp(history["mass"]) < 1e-13 and np.ptp(history["energy"]) < 1e-13


def test_a_driven_heated_cavity_transposes_and_restarts_to_the_bit(product):
    one = [
        "boundary.top={type='no_slip', u='x * t', T=3}",
        "boundary.left={type='wall', T='1 + y'}",
    ]
    other = [
        "boundary.right={type='no_slip', v='y * t', T=3}",
        "boundary.bottom={type='wall', T='1 + x'}",
    ]
    other.append("initial={rho='y + 2*x < 1 ? 5 : 1', p='y + 2*x < 1 ? 8 : 1'}")
    run, turned = product.run(BOX, one), product.run(BOX, other).last
    assert np.array_equal(run.last["p"], turned["p"].T) and np.array_equal(
        run.last["u"], turned["v"].T
    )
    assert np.ptp(run.history["mass"]) < 1e-13
    product.run(BOX, [*one, "time.max_steps=9"], out="parts")
    assert product.run(BOX, one, ["--resume"], "parts", ranks=4).last.same_bits(run.last)


def test_heat_crosses_a_gas_at_rest_as_fouriers_law_says(product):
    walls = "boundary={left={type='wall', T=1}, right={type='wall', T=4}}"
    sets = ["grid={x={range=[0, 1], cells=20}}", walls, "initial={rho=1, p=4}", "scheme.flux=hllc"]
    sets += ["equations.dynamic_viscosity=0.1", "time={end=500, steady=1e-7}"]
    run = product.run(BOX, [*sets, "measure.heat={flux='energy', side='left'}"])
    assert run.history["heat"][-1] == pytest.approx(0.1 * 3.5 * 2 / 0.72 * 3, rel=2e-3)


def test_a_shear_wave_decays_in_an_isothermal_gas(product):
    sets = ["equations={system='isothermal', sound_speed=1, viscosity=0.05}", *cells(4, 32)]
    sets += ["initial={rho=3, u='sin(2*pi*y)'}", "boundary.all=periodic", "scheme.flux=roe"]
    last = product.run(BOX, sets).last
    exact = np.sin(2 * np.pi * last.yc) * np.exp(-0.05 * 4 * np.pi**2 * 0.3)
    assert abs(last["u"][:, 0] - exact).max() < 2e-3


def test_what_cannot_be_meant(product):
    assert (
        "has no effect" in messages(product.run(BOX, ["equations.dynamic_viscosity=0"]).process)[0]
    )
    for sets, part in (
        (["equations.dynamic_viscosity=0.5 - x"], "at least 0"),
        (["boundary.top={type='no_slip', T=0}"], "boundary.top.T: must be positive"),
        (["equations.viscosity=1"], "dynamic_viscosity"),
    ):
        assert_one_error(product.attempt(BOX, sets).process, 2, part)
