"""What acts along a surface: pressure, shear and heat, and surfaces that slip, blow or transfer."""

import json
import subprocess
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import trapezoid

from harness import cells, long, pvpython, rates
from verification import surfaces

RING = """
equations = { system = "incompressible", viscosity = 0.1 }
grid = { x = { range = [-1.07, 1.1], cells = 44 }, y = { range = [-1.1, 1.06], cells = 43 } }
define.r = "hypot(x, y)"
boundary.all = "wall"
bodies = { inner.where = "r < 0.5", outer.where = "r > 1" }
time.end = 3
"""
SLIP = ["bodies.inner.type=wall", "bodies.outer.type=wall"]
GAS = ["equations={system='euler'}", "initial={rho=1, p=1}"]


@pytest.mark.parametrize("count, along", [(44, 0.03), long(88, 0.02)])
def test_couettes_torque_is_even_along_a_circle(lab, count, along):
    history = lab.history("vortex_street", surfaces.annulus(count))
    torques = [-history["inner_torque"][-1], history["outer_torque"][-1]]
    assert torques == pytest.approx([surfaces.COUETTE_TORQUE] * 2, rel=0.02)
    inner = lab.run("vortex_street", surfaces.annulus(count)).surfaces["inner"]
    assert inner["length"].sum() == pytest.approx(np.pi, rel=1e-3)
    assert inner["shear"] == pytest.approx(-surfaces.COUETTE_TORQUE / (0.5 * np.pi), rel=along)


def test_conducted_heat_is_even_along_a_circle(lab):
    still = surfaces.annulus(44, spin=0)
    history = lab.history("vortex_street", still)
    heats = [history["inner_flux_T"][-1], -history["outer_flux_T"][-1]]
    assert heats == pytest.approx([surfaces.CONDUCTED_HEAT] * 2, rel=0.005)
    inner = lab.run("vortex_street", still).surfaces["inner"]
    assert inner["flux_T"] == pytest.approx(surfaces.CONDUCTED_HEAT / np.pi, rel=0.02)


@pytest.mark.long
def test_a_plate_has_blasius_friction(lab):
    run = lab.run("vortex_street", surfaces.plate(100))
    middle = abs(run.surfaces["plate"]["x"] - 0.7) < 0.3
    assert surfaces.blasius(run)[middle] == pytest.approx(0.664, rel=0.02)


@pytest.mark.parametrize(
    "viscosity, diffusion", [(0, "explicit"), long(0.01, "explicit"), (0.1, "implicit")]
)
def test_rigid_rotation_goes_on_between_circles_that_slip(product, viscosity, diffusion):
    sets = [*SLIP, f"equations.viscosity={viscosity}", f"time.diffusion={diffusion}"]
    sets += ["initial={u='-y', v='x'}", "exact={u='-y', v='x'}", "time.end=1"]
    coarse, fine = (product.run(RING, sets + cells(n, n - 1)) for n in (32, 64))
    assert fine.error("u") < min(0.015, 0.45 * coarse.error("u"))
    assert abs(fine.history["inner_torque"][-1]) < 0.01


def test_a_liquid_starts_past_a_slipping_circle_as_potential_flow(product):
    sets = ["equations.viscosity=0", "bodies={rod.where='r < 0.5'}", "time.end=0.3"]
    sets += ["define={r='hypot(x, y)', a='1 - 0.25*(x^2 - y^2)/r^4', b='-0.5*x*y/r^4'}"]
    sets += ["initial.u=1", "exact={u='a', v='b'}", "boundary={all={type='inlet', u='a', v='b'}}"]
    coarse, fine = (product.run(RING, sets + cells(n, n - 1)) for n in (44, 88))
    assert rates([coarse.error("u"), fine.error("u")])[0] > 1.3
    rod = fine.last.surfaces["rod"]
    assert np.std(rod["p"] + 2 * rod["normal_y"] ** 2) < 0.05
    assert abs(fine.history["rod_force_x"][-1]) < 0.03


def test_a_circle_that_blows_makes_a_source_flow(product):
    sets = ["bodies={inner={where='r < 0.5', blowing=0.2, c=1}}", "scalars.c={}", "time.end=0.5"]
    sets += ["boundary.all={type='inlet', u='0.1*x/r^2', v='0.1*y/r^2'}", "exact.u=0.1*x/r^2"]
    sets += ["boundary.right={type='outlet', p='-0.005/r^2'}", "equations.viscosity=1e-3"]
    sets += ["initial={u='0.1*x/r^2', v='0.1*y/r^2'}"]
    run = product.run(RING, sets)
    assert run.error("u") < 2e-3
    assert run.history["inner_flux_c"][-1] == pytest.approx(0.2 * np.pi, rel=2e-3)
    assert run.history["c"][-1] == pytest.approx(0.1 * np.pi, rel=0.03)


def test_a_gas_gains_the_mass_that_a_circle_blows(product):
    sets = [*GAS, "bodies.inner={where='r < 0.5', blowing=0.01, T=1}", "time.end=1"]
    mass = product.run(RING, sets).history["mass"]
    assert mass[-1] - mass[0] == pytest.approx(0.01 * np.pi, rel=0.03)


@pytest.mark.parametrize("fluid", [["time.diffusion=implicit"], GAS], ids=["liquid", "gas"])
def test_a_given_flux_leaves_through_a_transfer(product, fluid):
    sets = [*fluid, "scalars.c.diffusivity=1", *cells(30, 31), "bodies.inner.c={flux=2}"]
    sets += ["bodies.outer.c={transfer=4, ambient=3}", "initial.c=3.5", "exact.c=3.25 - log(r)"]
    run = product.run(RING, [*sets, "time.end=1"])
    assert run.error("c") < 5e-3
    assert run.history["outer_flux_c"][-1] == pytest.approx(-2 * np.pi, rel=0.01)
    assert run.last.surfaces["inner"]["flux_c"] == pytest.approx(2)


@pytest.mark.parametrize("method", ["muscl", long("hancock"), long("kappa")])
def test_an_atmosphere_rests_round_a_body_and_buoys_it(product, method):
    sets = [*GAS, "equations.gravity=[0, -1]", "initial={rho='exp(-y)', p='exp(-y)'}"]
    sets += ["bodies={rod.where='r < 0.5'}", f"scheme.method={method}", "time.end=1"]
    run = product.run(RING, sets)
    assert max(abs(run.last[name]).max() for name in "uv") < 1e-12
    displaced = 2 * np.pi * 0.5 * 0.2578943  # the Bessel function I1(0.5)
    assert run.history["rod_force_y"][-1] == pytest.approx(displaced, rel=5e-3)


def test_the_drag_in_a_thin_boundary_layer_is_what_the_liquid_loses(product):
    sets = ["bodies={rod.where='r < 0.3'}", "boundary.all=periodic", "initial.u=1", "time.end=2"]
    history = product.run(RING, [*sets, "equations.viscosity=1e-4", "measure.m.integral=u"]).history
    history = history[history["time"] > 0.2]
    impulse = trapezoid(history["rod_force_x"], history["time"])
    assert history["m"][0] - history["m"][-1] == pytest.approx(impulse, rel=0.02)


def test_paraview_reads_the_pieces_of_a_surface(product):
    run = product.run(
        RING, ["bodies={rod.where='r < 0.5'}", "source.v=-1", "time.end=0.1"], ranks=2
    )
    script = Path(__file__).with_name("read_xdmf.py")
    words = pvpython(script, run.folder / "surfaces.xmf", "XDMFReader", "Xdmf3ReaderS")
    printed = subprocess.run(words, capture_output=True, text=True, check=True, timeout=120).stdout
    rod = run.last.surfaces["rod"]
    assert np.ptp(rod["p"] + rod["y"]) < 0.01
    for series in json.loads(printed.splitlines()[-1]).values():
        assert series[-1]["bounds"][:4] == pytest.approx([-0.5, 0.5, -0.5, 0.5], abs=0.01)
        assert np.array_equal(series[-1]["fields"]["p"], rod["p"])


def test_a_scalar_that_circles_hold_in_a_gas_is_bounded_and_of_second_order(product):
    sets = [*GAS, "scalars.c.diffusivity=1", "bodies.inner.c=1", "bodies.outer.c=0"]
    sets += ["exact.c=-log(r)/log(2)", "time.end=0.4", "scheme.method=hancock"]
    runs = [product.run(RING, sets + cells(n, n + 1)) for n in (15, 30)]
    assert rates([run.error("c") for run in runs])[0] > 1.7
    assert runs[1].history["c_min"].min() >= 0 and runs[1].history["c_max"].max() <= 1


def test_a_wedge_has_the_pressure_of_its_shock_and_never_pulls(product):
    sets = ["equations={system='euler'}", "initial={rho=1.4, u=2.5, p=1}", "time.end=2"]
    sets += ["boundary={all='outflow', left='inlet'}", *cells(70, 71)]
    sets += ["bodies={fin={outline=[[-0.9, 0], [0.6, -0.2645], [0.6, 0]], shift=[0, 0.013]}}"]
    fin = product.run(RING, sets).last.surfaces["fin"]
    lower = (abs(fin["x"] - 0.1) < 0.3) & (fin["normal_y"] < 0)
    assert fin["p"][lower] == pytest.approx(1.864, rel=0.01)  # 10 degrees at Mach 2.5
    assert fin["p"].min() >= 0
