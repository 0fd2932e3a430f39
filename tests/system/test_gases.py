"""Atmospheres, open sides, slow flow, bodies of revolution, and the isothermal gas."""

import numpy as np
import pytest

from harness import assert_one_error, cells, long_but, messages, rates, rough
from methods import METHODS, scheme
from test_positivity import PROBLEMS

BALANCED = ["muscl", "hancock"]
POLYTROPE = [
    "define.h=1 - 0.2*x",
    "initial.rho=h^4",
    "initial.p=h^5 + pulse * exp(-25 * (x - 1.5)^2)",
]


@pytest.mark.parametrize("method", BALANCED)
def test_atmospheres_stay_at_rest(product, method):
    assert product.run("atmosphere", scheme(method)).history["fastest"].max() < 1e-10
    assert product.run("atmosphere", scheme(method) + POLYTROPE).history["fastest"].max() < 1e-4


@pytest.mark.parametrize("method", long_but(BALANCED, "hancock"))
@pytest.mark.parametrize("layers", [[], POLYTROPE], ids=["isothermal", "polytropic"])
def test_a_faint_pulse_converges_on_top_of_them(product, method, layers):
    def pulse(n):
        sets = [*scheme(method), *layers, *cells(n), "time.end=0.6"]
        with_it, without = (
            product.run("atmosphere", [*sets, f"define.pulse={size}"]).last for size in (1e-6, 0)
        )
        return with_it.xc, (with_it["u"] - without["u"])[0]

    reference = pulse(1920)
    errors = [np.mean(abs(u - np.interp(x, *reference))) for x, u in map(pulse, (120, 240))]
    assert rates(errors) > 1.8


WELL = """
equations = { system = "euler", gravity = ["-x", "-1 - 0.5*sin(y)"] }
grid = { x = { range = [-1, 1], cells = 21 }, y = { range = [0, 2], cells = 17 } }
define.density = "exp(-x^2/2 - y + 0.5*cos(y))"
initial = { rho = "density", p = "density" }
boundary = { all = "wall", top = "diode" }
time.end = 5
measure.fastest.max = "mach"
"""


@pytest.mark.parametrize(
    "sets",
    [
        [],
        ["scheme={method='hancock', variables='characteristic', flux='all_speed'}"],
        ["scheme={method='kappa', variables='conserved'}"],
        ["equations.viscosity=0.01", "boundary.all=no_slip"],
        ["equations.geometry=axisymmetric", "scheme.method=hancock"],
        ["equations.system=isothermal", "equations.sound_speed=1", "initial={rho='density'}"],
    ],
    ids=["muscl", "hancock", "kappa", "viscous", "axisymmetric", "isothermal"],
)
def test_gas_rests_in_a_well_under_a_diode_on_a_rough_grid(product, sets):
    assert product.run(WELL, sets + rough()).history["fastest"].max() < 1e-10


@pytest.mark.parametrize("method", long_but(BALANCED, "hancock"))
def test_a_blast_in_that_well_only_loses_mass_on_any_ranks(product, method):
    sets = [
        *rough(),
        *scheme(method),
        "initial.p=density * (1 + 9 * (hypot(x - 0.3, y - 1) < 0.4))",
    ]
    run = product.run(WELL, sets)
    assert np.diff(run.history["mass"]).max() < 1e-9 and np.ptp(run.history["mass"]) > 0.05
    product.run(WELL, [*sets, "time.max_steps=20"], out="parts")
    assert product.run(WELL, sets, ["--resume"], "parts", ranks=4).last.same_bits(run.last)


def test_a_method_that_cannot_balance_says_so(product):
    run = product.run(WELL, [*scheme("jst"), "time.end=0"])
    assert "muscl, kappa and hancock do" in messages(run.process)[0]
    run = product.run(WELL, ["boundary.top=outflow", "time.end=0"])
    assert "a diode does" in messages(run.process)[0]


DUCT = """
equations.system = "euler"
grid.x = { range = [0, 1], cells = 80 }
scalars.dye = {}
initial = { rho = 1, p = 1 }
boundary.left = { type = "inlet", u = 0.3, rho = 2, dye = 1 }
boundary.right = { type = "outlet", p = 0.8 }
source.momentum_x = "-0.5 * rho * u"
time.end = 30
measure.inflow = { flux = "mass", side = "left" }
measure.u_in = { probe = "u", at = [0] }
measure.p_out = { probe = "p", at = [1] }
"""


@pytest.mark.parametrize("method", METHODS)
def test_an_inlet_delivers_its_velocity_and_an_outlet_its_pressure(product, method):
    last = product.run(DUCT, scheme(method)).history[-1]
    assert (last["inflow"], last["u_in"], last["p_out"]) == pytest.approx(
        (-0.6, 0.3, 0.8), rel=0.01
    )
    assert last["dye_min"] > 0.99


def test_open_sides_on_their_side_and_in_supersonic_flow(product):
    sides = "boundary={top={type='inlet', v=-3, rho=2, p=0.5}, bottom={type='outlet', p=0.1}}"
    sets = [
        sides,
        "grid.y={range=[0, 1], cells=20}",
        *cells(4),
        "measure={}",
        "source={}",
        "time.end=3",
    ]
    last = product.run(DUCT, sets, ranks=2).last
    for name, value in (("rho", 2), ("v", -3), ("p", 0.5)):
        assert last[name] == pytest.approx(value, rel=1e-6)


def test_a_channel_with_a_profile_at_its_inlet_transposes_to_the_bit(product):
    def channel(x, y, u, v, inlet, outlet):
        sides = f"{inlet}={{type='inlet', {u}='0.3 * {y}^(1/7)', {v}=0.05}}, {outlet}='outlet'"
        grid = f"grid={{{x}={{range=[0, 2], cells=22}}, {y}={{range=[0, 1], cells=13}}}}"
        sets = [f"boundary={{all='no_slip', {sides}}}", grid, "equations.viscosity=0.01"]
        return product.run(
            DUCT, [*sets, *scheme("hancock"), "source={}", "measure={}", "time.end=1"]
        ).last

    one, other = channel("x", "y", "u", "v", "left", "right"), channel(
        "y", "x", "v", "u", "bottom", "top"
    )
    assert np.array_equal(one["rho"], other["rho"].T) and np.array_equal(one["u"], other["v"].T)


def test_the_step_sees_a_light_inlet_under_a_high_pressure(product):
    sets = ["boundary.left={type='inlet', rho=0.01, u=0.1, p=1}", "initial.p=100", "time.end=0.02"]
    run = product.run(DUCT, [*sets, "boundary.right=wall", "source={}"])
    behind_piston = 100 + 0.1 * (0.06 + np.sqrt(0.06**2 + 140))
    assert run.history["dt"][1] == pytest.approx(0.5 / 80 / (0.1 + np.sqrt(140 * behind_piston)))
    assert run.summary["repairs"] == 0


def test_gresho_keeps_its_energy_at_any_mach_number(product):
    kept = []
    for mach in (0.1, 0.01):
        energy = product.run("gresho", [f"define.peak_mach={mach}"]).history["kinetic_energy"]
        kept.append(energy[-1] / energy[0])
    assert 0.9 < min(kept) and max(kept) <= 1 and np.ptp(kept) < 0.02
    damped = product.run("gresho", ["scheme={}", "time.end=0"])
    assert "all_speed" in messages(damped.process)[0]


PLANE_SHOCK = """
equations.system = "euler"
grid = { x = { range = [0, 400], cells = 400 }, y = { range = [0, 12], cells = 12 } }
define.behind = "x < 5"
initial.rho = "(behind ? 1.4 * 216/41 : 1.4) * (1 + 1e-6 * (random(1) - 0.5))"
initial.u = "behind * 175/36"
initial.p = "behind ? 251/6 : 1"
boundary = { left = "prescribed", right = "outflow" }
time.end = 60
"""


@pytest.mark.parametrize("method", BALANCED)
def test_a_mach_6_shock_stays_plane(product, method):
    def spread(flux):
        rho = product.run(PLANE_SHOCK, [f"scheme={{method='{method}', flux='{flux}'}}"]).last["rho"]
        return np.max(np.ptp(rho, axis=0) / rho.mean(axis=0))

    assert spread("all_speed") < 1e-4 < 1e-2 < spread("hllc")


@pytest.mark.parametrize("method", BALANCED)
@pytest.mark.parametrize("problem", PROBLEMS)
def test_all_speed_survives_the_hard_problems(product, method, problem):
    case, sets = PROBLEMS[problem]
    run = product.run(case, [*sets, f"scheme={{method='{method}', flux='all_speed'}}"])
    assert run.history["p_min"].min() > 0


@pytest.mark.parametrize("method", long_but(BALANCED, "hancock"))
def test_a_spherical_blast(product, method):
    run = product.run(
        "sedov_spherical", [*scheme(method), *cells(80, 80), "measure.volume.integral=1"]
    )
    last, history = run.last, run.history
    for position, rho in ((last.xc, last["rho"][0]), (last.yc, last["rho"][:, 0])):
        front = np.flatnonzero(rho > 0.5 * (rho.max() + 1))[-1]
        assert position[front] == pytest.approx(1, abs=0.02)
    assert np.ptp(history["mass"]) < 1e-12 and np.ptp(history["energy"]) < 1e-12
    assert history["mass"][0] == pytest.approx(np.pi * 1.1**3) == history["volume"][0]


SPHERE = """
# A spherical sound wave, j0(k r) cos(k t), of small amplitude.
equations = { system = "euler", geometry = "axisymmetric" }
grid = { x = { range = [0, 1], cells = 16 }, y = { range = [0, 1], cells = 16 } }
define.r = "5 * hypot(x, y)"
define.wave = "1e-6 * sin(r) / r * cos(5*t)"
define.speed = "5e-6 * (sin(r) / r - cos(r)) / r^2 * sin(5*t)"
initial = { rho = "1 + wave", u = "speed * x", v = "speed * y", p = "1/gamma + wave" }
exact = { rho = "1 + wave", v = "speed * y" }
boundary = { all = "prescribed", left = "wall" }
time.end = 0.5
"""


@pytest.mark.parametrize("method", long_but(BALANCED, "muscl"))
def test_a_spherical_sound_wave_at_second_order(product, method):
    study = product.converge(SPHERE, "64,128", scheme(method) + rough())[0]
    assert study["rho_L1_rate"][-1] > 1.8 < study["v_L1_rate"][-1]
    still = product.run(SPHERE, [*scheme(method), *rough(), "define.wave=0", "define.speed=0"])
    assert abs(still.last["v"]).max() < 1e-14


def test_what_cannot_revolve_is_refused(product):
    for sets, part in (
        (scheme("nt"), "not supported with scheme.method = nt"),
        (["grid.y.range=[-1, 1]"], "y is the radius"),
        (["boundary.bottom=outflow"], "is the axis"),
        (["boundary={}"], "cannot be periodic"),
    ):
        assert_one_error(product.attempt(SPHERE, sets).process, 2, part)


@pytest.mark.parametrize("method", METHODS)
def test_two_isothermal_streams_collide(product, method):
    """Each shock has a density ratio of M^2, with M - 1/M the speed of the streams over c."""
    sets = [
        "equations={system='isothermal', sound_speed=2}",
        "initial={rho=1, u='x < 0.5 ? 3 : -3'}",
    ]
    last = product.run("sod", [*sets, "exact={}", *scheme(method), "time={end=0.2}"]).last
    assert np.median(last["rho"][0, abs(last.xc - 0.5) < 0.15]) == pytest.approx(4, rel=5e-3)
    assert np.mean(last["rho"] > 2.5) == pytest.approx(0.4, abs=0.015)
