"""Scalars that keep a sum of 1."""

import numpy as np
import pytest

from harness import assert_one_error, cells, long_but, messages, rates, rough
from methods import METHODS, scheme, takes_any_grid

THREE = """
equations.system = "euler"
grid.x = { range = [0, 1], cells = 100 }
scalars = { a = {}, b = {}, c = {} }
define = { first = "0.6*(0.2 < x < 0.5)", second = "0.4*sin(10*pi*x)^2" }
initial = { rho = 1, u = 1, p = 1, a = "first", b = "second", c = "1 - first - second" }
measure = { low.min = "a + b + c", high.max = "a + b + c" }
time.end = 1
"""
MARKED = [f"scalars.{name}.fraction=true" for name in "abc"]
STIRRED = [
    *cells(24),
    "grid.y={range=[0,1], cells=20}",
    "define.first=0.6 * (hypot(x - 0.3, y - 0.4) < 0.2)",
    "define.second=0.4 * (sin(4*pi*x) * cos(2*pi*y))^2",
    "time.end=0.5",
]


def assert_fractions(run, is_bounded=True):
    history = run.history
    assert not messages(run.process)
    assert abs(history["low"] - 1).max() < 1e-11 and abs(history["high"] - 1).max() < 1e-11
    for name in "abc":
        assert history[name] == pytest.approx(history[name][0], rel=1e-9)
        if is_bounded:
            assert history[f"{name}_min"].min() >= history[f"{name}_min"][0] - 1e-13
            assert history[f"{name}_max"].max() <= history[f"{name}_max"][0] + 1e-13


@pytest.mark.parametrize("method", long_but(METHODS, "muscl", "nt", "wave_propagation", "weno5"))
def test_fractions_keep_their_sum_their_totals_and_their_bounds(product, method):
    assert_fractions(product.run(THREE, MARKED + scheme(method)))
    blast = ["initial.p=1 + 9 * (hypot(x - 0.6, y - 0.6) < 0.15)", "initial.v=-0.5"]
    grid = rough() if takes_any_grid(method) else []
    assert_fractions(product.run(THREE, MARKED + STIRRED + blast + grid + scheme(method)))


@pytest.mark.parametrize(
    "sets",
    [
        ["equations.system=vorticity"],
        ["time.diffusion=implicit", *(f"scalars.{name}.diffusivity=0.1 * x" for name in "abc")],
        ["bodies.rod.where=hypot(x - 0.7, y - 0.7) < 0.12", "equations.viscosity=0.01"],
    ],
)
def test_in_incompressible_flow(product, sets):
    flow = ["equations.system=incompressible", "initial={a='first', b='second'}"]
    flow += ["initial.c=1 - first - second", "initial.u=sin(2*pi*y)", "initial.v=cos(2*pi*x)"]
    assert_fractions(product.run(THREE, MARKED + STIRRED + flow + sets, ranks=2), len(sets) == 1)


def test_round_a_body_in_a_gas(product):
    sets = ["bodies.rod.where=hypot(x - 0.7, y - 0.7) < 0.12", "boundary.all=periodic"]
    assert_fractions(product.run(THREE, MARKED + STIRRED + sets), False)


def test_smooth_fractions_stay_of_second_order(product):
    sets = [
        *MARKED,
        "define.first=0.3 + 0.2 * sin(2*pi*x)",
        "define.second=0.3 + 0.2 * cos(4*pi*x)",
    ]
    errors = []
    for count in (200, 400):
        first, last = product.run(THREE, sets + cells(count)).snapshots
        errors.append(sum(np.mean(abs(last[name] - first[name])) for name in "abc"))
    assert rates(errors) > 1.8


def test_a_notice_suggests_the_key_for_those_scalars_that_have_a_sum_of_one(product):
    run = product.run(THREE, ["scalars.heat={}", "initial.heat=300", "time.end=0"], ranks=2)
    (notice,) = messages(run.process)
    assert "a, b and c start with a sum of 1" in notice and "fraction = true" in notice
    assert not messages(product.run(THREE, ["initial.c=0.2", "time.end=0"]).process)


@pytest.mark.parametrize(
    "sets, words",
    [
        (MARKED[:1], "needs another fraction"),
        (MARKED[:2], "a and b must have a sum of 1"),
        ([*MARKED, "scalars.b.diffusivity=1e-3"], "must be the same as scalars.a.diffusivity"),
    ],
)
def test_what_cannot_keep_the_sum_is_refused(product, sets, words):
    assert_one_error(product.attempt(THREE, sets, ranks=2).process, 2, words)


def test_a_source_that_breaks_the_sum_gets_a_notice(product):
    (notice,) = messages(product.run(THREE, [*MARKED, "source.a=0.1", "time.end=0.1"]).process)
    assert "miss a sum of 1" in notice
