"""Walls that give a flux or a transfer, and the fields that are gradients beside walls."""

import numpy as np
import pytest

from harness import assert_one_error, cells, long, messages, rates, rough

SLAB = """
equations = { system = "incompressible", viscosity = 0.1 }
grid = { x = { range = [0, 2], cells = 12 }, y = { range = [0, 1], cells = 10 } }
scalars.c.diffusivity = 0.5
boundary.all = "wall"
measure = { left = { flux = "c", side = "left" }, top = { flux = "c", side = "top" } }
time.end = 1
"""
GAS = ["equations={system='euler', dynamic_viscosity=0.05}", "initial={rho=2, p=1}"]
WAYS = {
    "explicit": [],
    "implicit": ["time.diffusion=implicit"],
    "varying": ["scalars.c.diffusivity=0.5 + 1e-12 * x"],
    "varying and implicit": ["scalars.c.diffusivity=0.5 + 1e-12 * x", "time.diffusion=implicit"],
    "vorticity": ["equations.system=vorticity", "time.diffusion=implicit"],
    "gas": GAS,
}


@pytest.mark.parametrize("way", WAYS)
def test_what_a_wall_gives_is_what_the_fluid_gains(product, way):
    walls = "{all='wall', top={type='wall', c={flux='x * cos(3*t)'}}, "
    walls += "left=[{type='wall', where='y < 0.5', c={flux=-1}}, 'wall']}"
    history = product.run(SLAB, [*WAYS[way], f"boundary={walls}"], ranks=2).history
    time = history["time"]
    assert history["c"] == pytest.approx(2 * np.sin(3 * time) / 3 - 0.5 * time, abs=1e-3)
    assert history["top"] == pytest.approx(-2 * np.cos(3 * time), abs=1e-12)
    assert history["left"] == pytest.approx(0.5)


@pytest.mark.parametrize("way", WAYS)
def test_a_slab_cools_through_a_transfer_at_second_order(product, way):
    """The slowest mode, with k tan(k L) = transfer / conductivity, along both axes."""
    density = 2 if way == "gas" else 1
    mode = "3 + cos(0.6 * x) * cos(1.1 * y) * exp(-0.5 * (0.36 + 1.21) * t)"
    sets = [*WAYS[way], f"initial.c={mode}", f"exact.c={mode}", "time={end=0.5, tolerance=1e-5}"]
    sets += [each for each in WAYS[way] if each.startswith("time.")]
    for side, k, length in (("right", 0.6, 2), ("top", 1.1, 1)):
        transfer = density * 0.5 * k * np.tan(k * length)
        sets.append(f"boundary.{side}={{type='wall', c={{transfer={transfer}, ambient=3}}}}")
    errors = [product.run(SLAB, [*sets, *cells(2 * n, n)]).error("c", "max") for n in (6, 12)]
    assert errors[-1] < 1e-3 and rates(errors).min() > 1.8


@pytest.mark.parametrize("transfer", [1e-3, 1, 1e6])
def test_long_implicit_steps_reach_the_steady_state_of_any_transfer(product, transfer):
    right = f"{{type='wall', c={{transfer='{transfer} * (2 - exp(-t))', ambient=300}}}}"
    sets = ["boundary.left={type='wall', c={flux=2}}", f"boundary.right={right}", *rough()]
    run = product.run(SLAB, [*sets, "time={end=1e5, diffusion='implicit'}"])
    assert run.last["c"][3] == pytest.approx(300 + 1 / transfer + 4 * (2 - run.last.xc), rel=1e-6)
    assert len(run.history) < 1500


@pytest.mark.parametrize("body", [[], long(["bodies.rod.where=hypot(x - 0.1, y - 0.9) < 0.35"])])
def test_a_gas_takes_up_the_heat_of_a_wall(product, body):
    wall = "boundary.right={type='no_slip', T={flux='0.02 * t'}}"
    history = product.run(SLAB, [*GAS, wall, *body]).history
    assert history["energy"] - history["energy"][0] == pytest.approx(
        0.01 * history["time"] ** 2, abs=1e-12
    )


def test_a_gas_conducts_between_a_flux_and_a_transfer(product):
    sets = [
        *GAS,
        "grid={x={range=[0, 1], cells=16}}",
        "measure={}",
        "boundary={left={type='wall', T={flux=0.1}}, "
        "right={type='wall', T={transfer=2, ambient=1}}}",
        "scheme.flux=hllc",
        "time.end=200",
        "output.fields=['T']",
    ]
    last = product.run(SLAB, sets).last
    assert last["T"][0] == pytest.approx(1.05 + 0.1 * (1 - last.xc) / (0.05 * 3.5 / 0.72), rel=1e-4)


def test_a_body_in_a_gas_gives_its_flux(product):
    body = "bodies.rod={where='hypot(x - 1.03, y - 0.48) < 0.3', T={flux=0.1}, c={flux=0.2}}"
    history = product.run(SLAB, [*GAS, body, *cells(40, 20), "time.end=0.2"]).history
    for name, flux in (("energy", 0.1), ("c", 0.2)):
        gain = history[name][-1] - history[name][0]
        assert gain == pytest.approx(0.2 * flux * 2 * np.pi * 0.3, rel=3e-3)


@pytest.mark.parametrize(
    "value, words",
    [
        ("{transfer=1}", "left.c: needs flux, or transfer and ambient"),
        ("{}", "left.c: needs flux, or transfer and ambient"),
        ("{flow=1}", "left.c.flow: unknown key"),
        ("{flux=[1]}", "left.c.flux: expected an expression"),
        ("{transfer='y - 0.5', ambient=0}", "left.c.transfer: must be at least 0"),
    ],
)
def test_a_flux_that_has_no_meaning_is_refused(product, value, words):
    attempt = product.attempt(SLAB, [f"boundary.left={{type='wall', c={value}}}"], ranks=2)
    assert_one_error(attempt.process, 2, words)


COUETTE = """
equations = { system = "euler", dynamic_viscosity = 0.05 }
grid = { x = { range = [0, 1], cells = 4 }, y = { range = [0, 1], cells = 16 } }
initial = { rho = 1.4, u = "0.1*y", p = 1 }
boundary = { bottom = "no_slip", top = { type = "no_slip", u = 0.1 } }
output.fields = ["u", "vorticity", "schlieren"]
time.end = 1
"""


@pytest.mark.parametrize("flux, error", [("knp", 0.12), ("hllc", 1e-3)])
def test_couette_flow_has_its_vorticity_up_to_the_walls(product, flux, error):
    run = product.run(COUETTE, [f"scheme.flux={flux}"])
    assert run.snapshots[0]["vorticity"] == pytest.approx(-0.1)
    assert run.last["vorticity"] == pytest.approx(-0.1, rel=error)
    assert not messages(run.process)


@pytest.mark.parametrize("sides", ["wall", "outflow", "outlet", "diode"])
def test_gradients_go_on_to_a_side_that_holds_no_value(product, sides):
    sets = [
        "equations={system='euler'}",
        f"boundary={{bottom='{sides}', top='{sides}'}}",
        *rough("y"),
    ]
    first = product.run(COUETTE, [*sets, "initial.rho=1 + 0.3*y", "time.end=1e-9"]).snapshots[0]
    assert first["vorticity"] == pytest.approx(-0.1) and first["schlieren"] == pytest.approx(0.3)


def test_the_schlieren_uses_the_temperature_of_a_wall(product):
    walls = "boundary={bottom={type='no_slip', T=1}, top={type='no_slip', T=0.5}}"
    first = product.run(COUETTE, [walls, "initial={p=1, rho='1 + y'}", "time.end=1e-9"]).snapshots[
        0
    ]
    assert first["schlieren"] == pytest.approx(1)


def test_an_inviscid_shear_flow_has_its_whole_enstrophy_between_slip_walls(product):
    sets = [
        "equations={system='incompressible'}",
        "initial={u='y'}",
        "boundary={top='wall', bottom='wall'}",
    ]
    assert product.run(COUETTE, sets).history["enstrophy"] == pytest.approx(0.5)
