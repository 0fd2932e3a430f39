"""Liquids, several materials, and a sound speed that varies."""

import subprocess
import sys

import h5py
import numpy as np
import pytest

from harness import assert_one_error, cells, long, rates, rough, with_the_package
from verification import materials

METHODS = ("muscl", "hancock", "weno5", "kappa")

DROP = """
equations = { system = "euler", gas_constant = 287 }
gases.water = { gamma = 4.4, stiffness = 6e8, gas_constant = 2000 }
define.drop = "hypot(x - 0.5, y - 0.5) < 0.25"
grid.x = { range = [0, 1], cells = 40 }
grid.y = { range = [0, 1], cells = 36 }
initial = { water = "drop", rho = "drop ? 1000 : 1.2", u = 200, v = -200, p = 1e5 }
time.end = 5e-3
"""

THREE = [
    "gases.helium={gamma=1.667, gas_constant=2077}",
    "define.light=not drop and abs(x - 0.5) < 0.2",
    "initial={water='drop', helium='light', p=1e5, T=300, u=200, v=-200}",
]


def conserved(history, *names, tolerance=1e-13):
    for name in names:
        assert history[name] == pytest.approx(history[name][0], rel=tolerance), name


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("more", [[], long(THREE)], ids=["two", "three"])
def test_a_drop_crosses_the_grid_at_one_pressure_and_stays_sharp(product, method, more):
    grid = [] if method == "weno5" else rough()
    run = product.run(DROP, [*grid, *more, f"scheme.method={method}", "initial.sampling=center"])
    last, history = run.last, run.history
    # At 1 bar, the last digit of the water's energy is worth 4e-12 of the pressure.
    assert abs(last["p"] - 1e5).max() < 8 * 3.4 * np.spacing(8e8)
    assert abs(last["u"] / 200 - 1).max() < 1e-11
    conserved(history, "mass", "water_mass", "momentum_x", "momentum_y", "energy")
    assert history["water_min"].min() > -1e-12 and history["water_max"].max() < 1 + 1e-12
    mixed = np.count_nonzero((last["water"] > 0.02) & (last["water"] < 0.98))
    assert mixed < 4 * 2 * np.pi * 0.25 * 38
    assert (abs(last["water"] - run.snapshots[0]["water"]) * last.area).sum() < 0.05


@pytest.mark.parametrize("sets", [["initial.p=1e6"], ["gases.water={gamma=1.667}"]])
def test_a_drop_keeps_the_pressure_of_a_random_grid_uniform_to_1e_11(product, sets):
    history = product.run(DROP, [*rough(), *sets, "scheme.method=hancock"]).history
    assert max(history["p_max"]) / min(history["p_min"]) - 1 < 1e-11


@pytest.mark.parametrize("method", METHODS[:3])
@pytest.mark.parametrize("air, p, u", [(1, 4.796906e5, 491.974), (50, 1.4190477e7, 482.610)])
def test_water_against_air(product, method, air, p, u):
    sets = [f"define.air={air}", f"scheme.method={method}"]
    last = product.run("water_air", sets).last
    behind_the_shock = abs(last.xc - (0.7 + 2.4e-4 * 1.12 * u)) < 0.003
    assert last["u"][0, behind_the_shock] == pytest.approx(u, rel=0.02)
    assert last["u"][0, abs(last.xc - 0.65) < 0.1] == pytest.approx(u, rel=2e-3)
    assert last["p"][0, behind_the_shock] == pytest.approx(p, rel=0.1)


@pytest.mark.parametrize("air, p, u", [(1, 4.796906e5, 491.974), (50, 1.4190477e7, 482.610)])
def test_the_exact_solution_has_the_published_star_state(product, air, p, u):
    product.call("exact", "water_air", "--set", f"define.air={air}", "-o", "exact.h5")
    with h5py.File(product.folder / "exact.h5") as file:
        assert file["fields/p"][0, 700] == pytest.approx(p, rel=2e-7)
        assert file["fields/u"][0, 700] == pytest.approx(u, rel=2e-6)


@pytest.mark.parametrize("method", ["muscl", "hancock", "nt", "jst", "weno5", "wave_propagation"])
def test_a_liquid_is_an_ideal_gas_whose_pressure_is_shifted(product, method):
    sets = [f"scheme={{method='{method}'}}", "time={end=0.15}", "exact={}"]
    ideal = product.run("sod", [*sets, "initial.p=x < 0.5 ? 3 : 2.1"]).last
    liquid = product.run(
        "sod", [*sets, "equations.stiffness=2.5", "initial.p=x < 0.5 ? 0.5 : -0.4"]
    ).last
    assert liquid["p"] + 2.5 == pytest.approx(ideal["p"], abs=2e-3)
    assert liquid["rho"] == pytest.approx(ideal["rho"], abs=2e-3)


@pytest.mark.parametrize("method", METHODS[:3])
def test_a_smooth_mixture_is_carried_at_second_order(product, method):
    case = """
    equations.system = "euler"
    gases.other = { gamma = 3, stiffness = 2 }
    define.share = "0.5 + 0.4 * sin(2 * pi * (x - t))"
    grid.x = { range = [0, 1], cells = 32 }
    initial = { other = "share", rho = "1 + 4 * share", u = 1, p = 1 }
    exact = { other = "share", rho = "1 + 4 * share" }
    time.end = 0.5
    """
    study, _ = product.converge(case, "128,256", [f"scheme.method={method}"])
    assert study["other_L1_rate"][-1] > 1.85 and study["rho_L1_rate"][-1] > 1.85


@pytest.mark.parametrize("method", METHODS[:3])
def test_a_shock_on_a_water_column_leaves_the_air_and_the_water_physical(product, method):
    small = ["grid.x.range=[-0.0048, 0.0048]", "grid.y.range=[0, 0.0048]", *cells(80, 40)]
    run = product.run("water_column", [*small, "time.end=1.5e-5", f"scheme.method={method}"])
    history = run.history
    assert run.summary["repairs"] == 0
    conserved(history, "water_mass", tolerance=1e-5)
    assert history["rho_min"].min() > 0.4 and history["p_min"].min() > -2e6
    # A wall would get 15 atmospheres, and the curved back of the column focuses that.
    assert 12 < history["p_max"].max() / 101325 < 22


@pytest.mark.parametrize("method", ["muscl", "hancock"])
@pytest.mark.parametrize("more", [[], ["bodies.rock.where=hypot(x - 0.47, y - 0.52) < 0.21"]])
def test_water_and_air_rest_under_gravity(product, method, more):
    sets = [
        "equations.gravity=[0, -9.81]",
        "define.weight=y < 0.5 ? 9.81 * (0.5 - y) / (2000 * 300) : 9.81 * (0.5 - y) / (287 * 300)",
        "initial={water='y < 0.5', T=300}",
        "initial.p=y < 0.5 ? (6e8 + 1e5) * exp(weight) - 6e8 : 1e5 * exp(weight)",
        "boundary.all=wall",
        f"scheme.method={method}",
    ]
    history = product.run(DROP, [*sets, *more]).history
    assert (
        max(abs(history[f"{name}_{end}"]).max() for name in "uv" for end in ("min", "max")) < 1e-6
    )


def test_an_inlet_of_helium_pushes_the_air_out_at_one_pressure(product):
    case = """
    equations = { system = "euler", gas_constant = 287 }
    gases.helium = { gamma = 1.667, gas_constant = 2077 }
    grid.x = { range = [0, 1], cells = 50 }
    initial = { u = 100, p = 1e5, T = 300 }
    boundary = { left = { type = "inlet", helium = 1 }, right = "outlet" }
    measure.fed = { flux = "helium_mass", side = "left" }
    time.end = 0.02
    """
    run = product.run(case)
    assert run.last["helium"] == pytest.approx(1)
    assert run.last["rho"] == pytest.approx(1e5 / 2077 / 300)
    assert abs(run.history["p_max"] - run.history["p_min"]).max() < 1e-5
    assert run.history["fed"][-1] == pytest.approx(-100 * 1e5 / 2077 / 300)


def test_two_gases_conduct_heat_until_they_have_one_temperature(product):
    case = """
    equations = { system = "euler", dynamic_viscosity = 0.2 }
    gases.light = { gamma = 1.667, gas_constant = 4 }
    grid.x = { range = [0, 1], cells = 32 }
    initial = { light = "x < 0.5", p = 1, T = "x < 0.5 ? 1.2 : 1" }
    boundary.all = "wall"
    time.end = 6
    output.fields = ["T", "light"]
    """
    run = product.run(case)
    light, heavy = 0.5 / (4 * 1.2) * 4 / 0.667, 0.5 / 0.4  # their heat capacities
    assert run.last["T"] == pytest.approx((1.2 * light + heavy) / (light + heavy), rel=1e-3)
    conserved(run.history, "energy", "light_mass")


def test_bad_materials_get_an_error_that_names_the_cell(product):
    for sets, ranks, parts in (
        ([*THREE, "initial.helium=x > 0.6 ? 0.5 : 0"], 3, ["add up to 1.5", "cell ("]),
        (["initial.water=x - 0.1"], 1, ["water is a volume fraction", "cell (0, 0)"]),
        (["initial.p=-1"], 1, ["p must be above 0", "cell (0, 0)"]),
        (["boundary={all='outflow', left={type='inlet', water=2}}"], 2, ["boundary.", "cell ("]),
        (["gases.water.gamma=1"], 1, ["gases.water.gamma"]),
        (["gases.rho={}"], 1, ["is taken"]),
        (["scheme.flux=roe"], 1, ["roe", "gases"]),
        (["scheme.method=jst"], 1, ["a second material is not supported"]),
        (["equations={system='isothermal', sound_speed=1}", "initial={rho=1}"], 1, ["gases"]),
    ):
        assert_one_error(product.attempt(DROP, sets, ranks=ranks).process, 2, *parts)


DISC = """
equations = { system = "isothermal", sound_speed = "1 + 0.3 * sin(2 * pi * x)" }
grid.x = { range = [0, 1], cells = 32 }
# With a mass flux of 0.2, this source balances the gradient of rho u^2 + rho c^2.
define.density = "1 + 0.2 * cos(2 * pi * x)"
define.slope = "-0.4 * pi * sin(2 * pi * x)"
define.warming = "sound_speed * 1.2 * pi * cos(2 * pi * x)"
source.momentum_x = "slope * (sound_speed^2 - 0.04 / density^2) + density * warming"
initial = { rho = "density", u = "0.2 / density" }
exact = { rho = "density", u = "0.2 / density" }
time.end = 0.7
output.fields = ["rho", "u", "mach"]
"""


@pytest.mark.parametrize("method", ["muscl", "hancock", "weno5", "jst"])
def test_a_sound_speed_that_varies_stays_in_its_place(product, method):
    runs = [product.run(DISC, [*cells(n), f"scheme.method={method}"]) for n in (128, 256)]
    assert rates([run.error("rho") for run in runs])[0] > 1.85
    last = runs[0].last
    speed = 1 + 0.3 * np.sin(2 * np.pi * last.xc)
    assert last["mach"][0] == pytest.approx(abs(last["u"][0]) / speed, rel=1e-12)


def test_a_sound_speed_must_be_positive_and_steady(product):
    for speed, part in (("x - 0.5", "positive"), ("1 + t", "not with t"), ("-1", "above 0")):
        assert_one_error(product.attempt(DISC, [f"equations.sound_speed={speed}"]).process, 2, part)


def test_an_interface_at_rest_stays_sharp_beside_a_body_with_the_low_mach_flux(product):
    sets = [
        "initial={water='y < 0.5', T=300, p=1e5}",
        "bodies.rock.where=hypot(x - 0.47, y - 0.52) < 0.21",
        "scheme.flux=all_speed",
        "time.end=1e-3",
    ]
    water = product.run(DROP, sets).last["water"]
    assert np.count_nonzero((water > 0.01) & (water < 0.99)) <= 8


def test_a_script_sets_a_fraction_and_gets_an_error_that_names_a_bad_cell(product):
    script = """
import numpy as np, slipline
sim = slipline.Simulation("water_air", {"grid.x.cells": 20})
sim["water"] = np.ones_like(sim["water"])
assert np.array_equal(sim["water_mass"], sim["rho"])
try:
    sim["water"] = 2 * sim["water"]
except slipline.Error as error:
    print(error)
sim.step()
"""
    command = [sys.executable, "-c", script]
    done = subprocess.run(
        command, cwd=product.folder, env=with_the_package(), capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert "volume fraction" in done.stdout and "in cell 0 at" in done.stdout


def test_the_fronts_of_a_shocked_helium_cylinder_have_the_speeds_of_quirk_and_karni(lab):
    for front, speed in materials.speeds(lab).items():
        assert speed == pytest.approx(materials.FRONTS[front][2], rel=0.05), front
