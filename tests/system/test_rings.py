"""Axisymmetric flow, swirl, cylinders and spheres, and a viscosity that varies."""

import numpy as np
import pytest

from harness import assert_one_error, cells, long, long_but, rough
from verification import manufactured, rings

RING_METHODS = ("muscl", "hancock", "kappa", "jst", "slip", "wave_propagation", "weno5")

CAN = """
equations = { system = "euler", geometry = "axisymmetric", swirl = true }
grid.x = { range = [0, 1], cells = 24 }
grid.y = { range = [0, 1], cells = 20 }
boundary.all = "wall"
time.end = 1
"""
RIGID = "initial={rho='exp(2 * y^2)', p='exp(2 * y^2)', w='2 * y'}"
STIRRED = "initial={rho='1 + x', p='hypot(x - 0.3, y) < 0.2 ? 3 : 1', w='y * cos(3 * x)'}"
LIQUID = ["equations.system=incompressible", "initial.w=2 * y * cos(3 * x) * (1.2 - y)"]
RING = "bodies.ring={where='hypot(x - 0.63, y - 0.5) < 0.17', type='wall'}"


def orders(product, case, counts, sets=()):
    study, _ = product.converge(case, counts, sets)
    return {name: study[name][-1] for name in study.dtype.names if name.endswith("_L1_rate")}


@pytest.mark.parametrize("method", long_but(RING_METHODS[:-1], "muscl", "hancock"))
def test_a_viscous_gas_that_swirls_is_of_second_order(product, method):
    found = orders(product, manufactured.gas(), "32,64", [f"scheme.method={method}"])
    assert len(found) == 5 and min(found.values()) > 1.85, found


@pytest.mark.parametrize(
    "curved, law, diffusion, method",
    [
        (True, "constant", "explicit", "muscl"),
        (True, "constant", "implicit", "central"),
        (True, "shear_rate", "implicit", "kappa"),
        (False, "temperature", "explicit", "muscl"),
        long(True, "temperature", "implicit", "muscl"),
        long(True, "shear_rate", "explicit", "muscl"),
        long(False, "shear_rate", "implicit", "central"),
    ],
)
def test_incompressible_flow_is_of_second_order(product, curved, law, diffusion, method):
    sets = [f"time.diffusion={diffusion}", f"scheme.method={method}"]
    found = orders(product, manufactured.liquid(curved, law), "24,48", sets)
    assert min(found.values()) > 1.85, found


@pytest.mark.parametrize("diffusion", ["explicit", long("implicit")])
def test_the_vorticity_form_is_of_second_order(product, diffusion):
    case = manufactured.liquid(True, "constant", "vorticity")
    assert min(orders(product, case, "24,48", [f"time.diffusion={diffusion}"]).values()) > 1.85


@pytest.mark.parametrize(
    "sets",
    [
        *([STIRRED, f"scheme.method={method}"] for method in RING_METHODS),
        [STIRRED, "equations.viscosity=0.01", *rough()],
        [STIRRED, "equations.viscosity=0.01", RING, "scheme.method=hancock"],
        [STIRRED, "gases.light.gamma=1.7", "initial.light=y < 0.4", RING],
        LIQUID,
        [
            *LIQUID,
            *rough(),
            "equations.viscosity=0.05 * (1 + shear_rate)",
            "time.diffusion=implicit",
        ],
        [*LIQUID, "equations.viscosity=0.01", RING],
        [*LIQUID, "equations.system=vorticity", "equations.viscosity=0.01"],
    ],
    ids=lambda sets: ",".join(sets[1:])[:60],
)
def test_angular_momentum_and_energy_are_conserved(product, sets):
    history = product.run(CAN, sets).history
    assert abs(history["angular_momentum"] - history["angular_momentum"][0]).max() < 1e-12
    assert np.ptp(history["w_max"]) > 1e-3
    for name in {"mass", "energy"} & set(history.dtype.names):
        assert history[name] == pytest.approx(history[name][0], rel=1e-13)


@pytest.mark.parametrize(
    "sets",
    [
        [RIGID, *rough()],
        [
            RIGID,
            "scheme.method=hancock",
            "equations.viscosity=0.01",
            "boundary.top={type='no_slip', w=2}",
        ],
        [
            "equations={system='isothermal', sound_speed=1, geometry='axisymmetric', swirl=true}",
            "initial={rho='exp(2 * y^2)', w='2 * y'}",
        ],
        [
            "equations.geometry=cylindrical",
            "grid={x={range=[0, 1], cells=20}}",
            RIGID.replace("y", "x"),
        ],
        [*LIQUID, "initial.w=2 * y", *rough(), "equations.viscosity=0.1"],
        [
            *LIQUID,
            "initial.w=2 * y",
            "equations.viscosity=1 + x",
            "time.diffusion=implicit",
            "boundary.all={type='no_slip', w='2 * y'}",
        ],
        [*LIQUID, "initial.w=2 * y", "equations.system=vorticity", *rough()],
    ],
    ids=range(7),
)
def test_a_rigid_rotation_is_steady(product, sets):
    first, last = product.run(CAN, sets).snapshots
    for name in ("u", "v", "w"):
        assert abs(last[name] - first[name]).max() < 1e-11, name


BLAST = """
equations = { system = "euler", geometry = "spherical" }
grid.x = { range = [0, 1.2], cells = 240 }
define.core = 0.01
initial = { rho = 1, p = "x < core ? 0.4 * 0.851072 / (4/3 * pi * core^3) : 1e-9" }
boundary.all = "wall"
time.end = 1
"""


@pytest.mark.parametrize("method", ["muscl", "hancock", "wave_propagation", "jst", "weno5"])
@pytest.mark.parametrize("geometry", ["spherical", "cylindrical"])
def test_a_point_blast_has_the_radius_of_sedov(product, geometry, method):
    """The energies are those of Kamm and Timmes (2007)."""
    sets = [f"equations.geometry={geometry}", f"scheme.method={method}"]
    energy, radius = (0.851072, 1) if geometry == "spherical" else (0.311357, 0.75)
    if geometry == "cylindrical":
        sets.append("initial.p=x < core ? 0.4 * 0.311357 / (pi * core^2) : 1e-9")
    run = product.run(BLAST, sets)
    assert run.last.xc[run.last["rho"][0].argmax()] == pytest.approx(radius, rel=0.02)
    assert run.history["energy"] == pytest.approx(energy, rel=1e-6)
    assert run.history["mass"] == pytest.approx(run.history["mass"][0], rel=1e-13)


@pytest.mark.parametrize("method", ["muscl", "hancock", "wave_propagation"])
def test_a_standing_sound_wave_in_a_sphere_is_of_second_order(product, method):
    sets = [
        "grid.x.range=[0, 1]",
        "define={k=4.493409457909064, wave='1e-6 * sin(k * x) / (k * x) * cos(k * t)'}",
        "initial={rho='1 + wave', p='1 / 1.4 + wave'}",
        "exact.rho=1 + wave",
        f"scheme={{method='{method}', limiter='unlimited'}}",
    ]
    assert orders(product, BLAST, "128,256", sets)["rho_L1_rate"] > 1.85


def test_a_scalar_law_diffuses_in_a_sphere(product):
    case = """
    equations = { system = "advection", velocity = [0, 0], viscosity = 0.1, geometry = "spherical" }
    grid.x = { range = [0, 1], cells = 32 }
    define = { k = 4.493409457909064, mode = "sin(k * x) / (k * x) * exp(-0.1 * k^2 * t)" }
    initial.u = "mode"
    exact.u = "mode"
    boundary.all = "wall"
    time.end = 0.5
    """
    assert orders(product, case, "32,64")["u_L1_rate"] > 1.9


ANNULUS = """
equations = { system = "incompressible", geometry = "axisymmetric", swirl = true, viscosity = 1 }
grid.x = { range = [0, 0.5], cells = 4 }
grid.y = { range = [0, 1], cells = 32 }
bodies.rod = { where = "y < 0.3137", w = 0.3137, u = 1 }
boundary.top = "no_slip"
exact = { w = "0.3137^2 / (1 - 0.3137^2) * (1 / y - y)", u = "log(y) / log(0.3137)" }
initial = { w = "0.3137^2 / (1 - 0.3137^2) * (1 / y - y)", u = "log(y) / log(0.3137)" }
time = { end = 0.5, diffusion = "implicit" }
"""


@pytest.mark.parametrize(
    "sets",
    [
        [],
        ["time.diffusion=explicit"],
        ["equations.viscosity=1 + 1e-9 * shear_rate"],
        ["equations.viscosity=1 + 1e-9 * y", "time.diffusion=explicit"],
        ["equations.system=euler", "initial.rho=1", "initial.p=500", "time={end=0.3}"],
    ],
    ids=["implicit", "explicit", "varying", "varying explicit", "gas"],
)
def test_a_rod_that_turns_and_slides_in_a_pipe_has_the_force_and_torque_of_couette(product, sets):
    run = product.run(ANNULUS, sets)
    assert run.history["rod_force_x"][-1] == pytest.approx(np.pi / np.log(0.3137), rel=0.01)
    torque = -2 * np.pi * 0.3137**2 / (1 - 0.3137**2)
    assert run.history["rod_torque"][-1] == pytest.approx(torque, rel=0.015)


def test_the_surface_of_that_rod_has_couettes_stress(product):
    wall = product.run(ANNULUS, cells(4, 128)).last.surfaces["rod"]
    assert wall["flux_w"] == pytest.approx(2 / (1 - 0.3137**2), rel=0.02)


@pytest.mark.parametrize("diffusion", [long("explicit"), "implicit"])
def test_a_shear_thickening_fluid_flows_between_bodies_as_in_a_pipe(product, diffusion):
    sets = [
        "define.index=1.5",
        "grid.y.range=[0, 1.17]",
        "bodies.pipe.where=y > 1",
        f"time={{end=3, diffusion='{diffusion}'}}",
    ]
    runs = [product.run("pipe", [*sets, *cells(2, n)]) for n in (16, 48)]
    errors = [run.error("u") for run in runs]
    assert errors[1] < 1e-3 and errors[1] < errors[0] / 3
    assert runs[1].history["pipe_force_x"][-1] == pytest.approx(2 * np.pi * 0.5, rel=0.01)


def test_a_pipe_takes_its_inflow_to_the_outlet_and_loses_poiseuilles_pressure(product):
    case = """
    equations = { system = "incompressible", geometry = "axisymmetric", viscosity = 0.1 }
    scalars.dye = {}
    grid.x = { range = [0, 4], cells = 24 }
    grid.y = { range = [0, 1], cells = 24, spacing = "geometric", ratio = 0.97 }
    initial.u = "2 * (1 - y^2)"
    boundary = { left = { type = "inlet", dye = 1 }, right = "outlet", top = "no_slip" }
    measure = { drop = { probe = "p", at = [1, 0.5] }, fed = { flux = "dye", side = "left" } }
    time = { end = 3, diffusion = "implicit" }
    output.fields = ["psi", "shear_rate", "vorticity"]
    """
    run = product.run(case)
    history, last = run.history, run.last
    assert history["max_divergence"].max() < 1e-10
    assert history["drop"][-1] == pytest.approx(8 * 0.1 * 3, rel=5e-3)
    assert history["fed"][-1] == pytest.approx(-np.pi, rel=2e-3)
    assert history["kinetic_energy"][-1] == pytest.approx(4 * np.pi * 2 / 3, rel=5e-3)
    radius = last.yc[:, None] + 0 * last.xc
    assert last["psi"] == pytest.approx(radius**2 - radius**4 / 2, abs=3e-3)
    for name in ("shear_rate", "vorticity"):
        assert last[name] == pytest.approx(4 * radius, abs=0.06)


def test_a_given_mean_velocity_in_a_pipe_finds_poiseuilles_drive(product):
    sets = ["equations.viscosity=0.5", "source={}", "exact={}", "equations.mean_velocity=[1, 0]"]
    assert product.run("pipe", sets).history["drive_x"][-1] == pytest.approx(4, rel=2e-3)


def test_what_cannot_turn(product):
    for sets, part in (
        (
            [
                "equations.geometry=spherical",
                "grid={x={range=[0, 1], cells=8}}",
                "equations.swirl=true",
            ],
            "equations.swirl",
        ),
        (["equations.geometry=cylindrical"], "grid.y"),
        (["scalars.w={}"], "taken by the swirl"),
        (["boundary.top={type='wall', w=1}"], "no_slip"),
        (
            ["equations.system=vorticity", "initial={}", "equations.viscosity=1 + x"],
            "a viscosity that varies",
        ),
    ):
        assert_one_error(product.attempt(CAN, ["initial={rho=1, p=1}", *sets]).process, 2, part)


def test_taylor_vortices_set_in_at_the_published_number(lab):
    assert rings.taylor_onset(lab) == pytest.approx(68.186, rel=5e-3)


def test_womersleys_flow_is_of_second_order(lab):
    assert rings.womersley_error(lab, 16) > 3.7 * rings.womersley_error(lab, 32)


@pytest.mark.long
def test_a_sphere_has_its_drag_and_a_vortex_breaks_down_once(lab):
    assert rings.sphere(lab)[0] == pytest.approx(1.085, rel=0.02)
    assert len(rings.breakdown(lab)) == 2
