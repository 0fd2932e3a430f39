"""Each method is stable up to the limit that it states, and grids stay within double precision."""

import re

import numpy as np
import pytest

from harness import assert_one_error, messages, set_flags
from methods import scheme

CONTACT = """
equations.system = "euler"
grid.x = { range = [0, 1], cells = 64 }
initial = { rho = "abs(x - 0.5) < 0.2 && abs(y - 0.5) < 0.2 ? 2 : 1", u = 5, p = 1 }
time.end = 0.4
"""
ALONG_THE_DIAGONAL = ["grid.y={range=[0,1], cells=64}", "initial.v=5", "time.end=4"]

PLANE_SHOCK = """
equations.system = "euler"
grid = { x = { range = [0, 400], cells = 400 }, y = { range = [0, 20], cells = 20 } }
define.dense = "1.4 * 2.4*36 / (0.4*36 + 2)"
initial.rho = "x < 10 ? dense : 1.4 * (1 + 1e-6*(2*mod(floor(y), 2) - 1))"
initial.u = "x < 10 ? 6*(1 - 1.4/dense) : 0"
initial.p = "x < 10 ? 1 + 35*2.8/2.4 : 1"
boundary = { left = "prescribed", right = "outflow", bottom = "wall", top = "wall" }
scheme.method = "weno5"
time.end = 55
"""

STRETCHED_SHEAR = """
equations.system = "incompressible"
grid.x = { range = [0, 1], cells = 500, spacing = "geometric", ratio = 1.1 }
grid.y = { range = [0, 1], cells = 16 }
initial = { u = "y <= 0.5 ? tanh(30*(y - 0.25)) : tanh(30*(0.75 - y))", v = "0.05*sin(2*pi*x)" }
time = { end = 0.3, max_steps = 20 }
"""


def stated_limit(product, case, sets):
    """Just below it, since the notice rounds it."""
    said = product.call("check", product.case(case), *set_flags([*sets, "time.cfl=9"])).stderr
    return 0.995 * float(re.search(r"stability limit of .*, which is (\S+)", said)[1])


def at_default_and_limit(product, sets):
    for step in ([], [f"time.cfl={stated_limit(product, CONTACT, sets)}"]):
        run = product.run(CONTACT, sets + step)
        assert not messages(run.process)
        yield run.history


@pytest.mark.parametrize("name", ["jst", "slip"])
@pytest.mark.parametrize(
    "sets",
    [
        ["grid.x.spacing=geometric", "grid.x.ratio=1.05"],
        ["grid.x.spacing=geometric", "grid.x.ratio=1.04", "initial.u=-5"],
        ["grid.x.spacing=random", "grid.x.perturbation=0.45"],
        ["time.integrator=ssprk2"],
        ["time.integrator=multilevel3_6"],
        ["equations.gamma=3"],
        ["scheme.q=16"],
        [],
    ],
    ids=" ".join,
)
def test_jst_and_slip_carry_a_contact_at_constant_pressure(product, name, sets):
    for history in at_default_and_limit(product, [*scheme(name), *sets]):
        assert 1 - 1e-6 < history["p_min"].min() and history["p_max"].max() < 1 + 1e-6
        assert 0.99 < history["rho_min"].min() and history["rho_max"].max() < 2.01


def test_nt_is_stable_in_2d_up_to_its_limit_and_warns_past_it(product):
    """Its slopes are limited along each axis alone, so a corner undershoots a little."""
    sets = [*scheme("nt"), *ALONG_THE_DIAGONAL]
    for history, least in zip(at_default_and_limit(product, sets), (0.97, 0.9)):
        assert least < history["rho_min"].min() and history["rho_max"].max() <= 2
    notice = messages(
        product.attempt(CONTACT, [*sets, "time.cfl=0.5", "time.max_steps=2"]).process
    )[0]
    assert "time.cfl" in notice and "stability limit of nt, which is 0.333" in notice


@pytest.mark.parametrize(
    "sets, key",
    [
        (["scheme={method='nt', limiter='superbee'}", *ALONG_THE_DIAGONAL], "scheme.limiter"),
        ([*scheme("weno5"), "time.integrator=euler"], "time.integrator"),
        (["scheme.limiter=unlimited", "time.integrator=euler"], "time.integrator"),
    ],
)
def test_a_scheme_with_no_stable_step_is_named(product, sets, key):
    (notice,) = messages(product.run(CONTACT, [*sets, "time.max_steps=2"]).process)
    assert key in notice and "at any step" in notice


@pytest.mark.long
def test_weno5_keeps_odd_and_even_rows_together_behind_a_shock(product):
    last = product.run(PLANE_SHOCK).last
    assert (np.ptp(last["rho"], axis=0) / last["rho"][0]).max() < 1e-5
    assert last.x[np.nonzero(last["rho"][0] > 4)[0].max()] == pytest.approx(340, abs=2)


@pytest.mark.parametrize(
    "case, sets, parts",
    [
        (STRETCHED_SHEAR, [], ["grid.x.ratio", "2.01e-22", "0.0909"]),
        (STRETCHED_SHEAR, ["grid.x.ratio=1.08"], ["grid.x.ratio", "1.55e-18", "0.0741"]),
        (
            CONTACT,
            ["grid.x={range=[0,1], cells=67, spacing='geometric', ratio=3}"],
            ["2.16e-32", "0.667"],
        ),
        (
            CONTACT,
            ["grid.x={range=[0,1], cells=900, spacing='geometric', ratio=3}"],
            ["0 to 0.667"],
        ),
        (CONTACT, ["grid.x.spacing=geometric", "grid.x.ratio=0.5"], ["grid.x.ratio", "0 to 0.5"]),
        (CONTACT, ["grid.y.faces=[0, 1e-20, 1]"], ["grid.y.faces", "1e-20 to 1"]),
        (CONTACT, ["grid.x.spacing=mapped", "grid.x.map=s^12"], ["grid.x.map"]),
        (CONTACT, ["grid.x.range=[1e16, 1.00000000000001e16]"], ["grid.x.range"]),
    ],
)
def test_widths_that_doubles_cannot_carry_are_refused(product, case, sets, parts):
    assert_one_error(product.attempt(case, sets, ranks=2).process, 2, "double precision", *parts)


def test_widths_that_cost_the_poisson_solve_its_digits_are_named(product):
    said = messages(product.run(STRETCHED_SHEAR, ["grid.x.ratio=1.04"]).process)
    assert all(part in said[0] for part in ("grid.x.ratio", "1.22e-10", "0.0385", "Poisson"))
