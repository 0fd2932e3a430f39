"""Advection and Burgers' equation against exact solutions."""

import numpy as np
import pytest

from harness import cells, long, rates, rough

WAVE = """
equations = { system = "advection", velocity = [1, -0.5], viscosity = "nu" }
define = { nu = 0, wave = "sin(x - t) * cos(y + t/2) * exp(-2 * nu * t)" }
grid = { x = { range = [0, "2*pi"], cells = 8 }, y = { range = [0, "2*pi"], cells = 8 } }
initial.u = "wave"
exact.u = "wave"
time.end = 1
"""

VISCOUS_SHOCK = """
equations = { system = "burgers", viscosity = 0.1 }
define.front = "0.5 - tanh((x + y - t) / 0.2)"
grid = { x = { range = [-1, 1], cells = 8 }, y = { range = [-1, 1], cells = 8 } }
initial.u = "front"
exact.u = "front"
boundary.all = "prescribed"
time.end = 0.5
"""


@pytest.mark.parametrize(
    "limiter",
    [
        "van_albada",
        long("van_albada_clipped"),
        "mc",
        long("superbee"),
        long("van_leer"),
        long("berger1"),
        long("berger2"),
        long("switch"),
        long("unlimited"),
    ],
)
def test_every_limiter_is_second_order_on_a_random_grid(product, limiter):
    errors = [
        product.run(WAVE, [*cells(n, n), *rough(), f"scheme.limiter={limiter}"]).error("u")
        for n in (64, 256)
    ]
    assert rates(errors) / 2 > 1.8


def test_no_slope_is_first_order(product):
    errors = [
        product.run(WAVE, [*cells(n, n), "scheme.limiter=none"]).error("u") for n in (64, 128)
    ]
    assert rates(errors) == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("grid", [[], long(rough())], ids=["uniform", "random"])
@pytest.mark.parametrize(
    "case, sets", [(WAVE, ["define.nu=0.3"]), (VISCOUS_SHOCK, [])], ids=["advection", "burgers"]
)
def test_viscous_solutions_converge_at_second_order(product, case, sets, grid):
    errors = [product.run(case, [*cells(n, n), *sets, *grid]).error("u") for n in (32, 128)]
    assert rates(errors) / 2 > 1.8


@pytest.mark.parametrize("flux", ["kt", "knp", "hllc", "roe", "exact"])
def test_burgers_shock_and_fan(product, flux):
    run = product.run(
        "burgers",
        [
            f"scheme.flux={flux}",
            "grid.x.range=[-2,3]",
            "boundary.all=outflow",
            "time.end=1",
            "initial.u=abs(x - 0.5) < 0.5 ? 1 : -0.5",
            "exact.u=x < 1 + t/4 ? max(-0.5, min(1, x/t)) : -0.5",
            *cells(500),
        ],
    )
    assert run.error("u") < 0.02


def test_averages_are_exact_for_a_quintic(product):
    start = product.run(
        WAVE, [*rough(), "initial={u='x^5 * y^4', sampling='average'}", "time.end=0"]
    ).last
    assert start["u"] == pytest.approx(
        np.outer(np.diff(start.y**5) / 5, np.diff(start.x**6) / 6) / start.area, rel=1e-12
    )
