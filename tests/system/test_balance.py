"""A force that pressure can hold moves no fluid."""

import numpy as np
import pytest

from harness import cells, long, rates, rough

TANK = """
equations = { system = "incompressible", viscosity = 1e-3 }
grid = { x = { range = [0, 1], cells = 32 }, y = { range = [0, 1], cells = 32 } }
source.v = -9.81
boundary.all = "no_slip"
time.end = 2
"""


def geometric(axis, ratio):
    return [f"grid.{axis}.spacing=geometric", f"grid.{axis}.ratio={ratio}"]


def greatest_speed(run):
    return max(abs(run.history[name]).max() for name in ("u_min", "u_max", "v_min", "v_max"))


@pytest.mark.parametrize(
    "sets, ranks",
    [
        ([], 1),
        (["equations.viscosity=1e-6", "source.u=4"], 2),
        (["source={u=-3, v=1e4}", *cells(37, 11), *rough(), "time.integrator=multilevel3_5"], 4),
        (
            [
                "source.u=2",
                "boundary.all=wall",
                "equations.viscosity=0",
                *geometric("x", 1.4),
                *geometric("y", 0.7),
            ],
            3,
        ),
        (["source={u='sin(5*t)', v='t'}", *cells(9, 14), *rough()], 2),
        (["source={u='x^2', v='y < 0.4 ? -2 : -1'}", *rough()], 2),
        (["boundary={bottom='no_slip', top='wall'}", *geometric("y", 1.1)], 1),
    ],
)
def test_a_tank_stays_at_rest(product, sets, ranks):
    assert greatest_speed(product.run(TANK, sets, ranks=ranks)) < 1e-10


def test_its_pressure_is_hydrostatic(product):
    last = product.run(TANK, ["source.u=4", *rough()], ranks=2).last
    expected = 4 * (last.xc - 0.5) - 9.81 * (last.yc[:, None] - 0.5)
    assert last["p"] == pytest.approx(expected, abs=1e-11)


@pytest.mark.parametrize(
    "sets",
    [
        ["source={u='y', v='x'}", *rough()],
        ["boundary.all=periodic", "source.v=y < 0.5 ? 1 : -1"],
        ["boundary.all=periodic", "source.v=2*mod(floor(32*y), 2) - 1", "scheme.projection=wide"],
    ],
)
def test_other_gradients_move_nothing(product, sets):
    assert greatest_speed(product.run(TANK, sets)) < 1e-10


def test_a_uniform_force_does_not_change_a_flow_in_a_box(product):
    sets = [*cells(24, 20), "time.end=1"]
    plain = product.run("lid_driven_cavity", sets).last
    heavy = product.run("lid_driven_cavity", [*sets, "source={u=3, v=-9.81}"]).last
    assert np.array_equal(heavy["u"], plain["u"]) and np.array_equal(heavy["v"], plain["v"])


def test_a_film_runs_down_a_slope(product):
    """Pressure holds the part of gravity across the film, and viscosity the part along it."""
    sets = [
        "equations.viscosity=1",
        "source={u=2, v=-9}",
        "boundary={bottom='no_slip', top='wall'}",
        "exact={u='2*y - y^2', v=0}",
        "grid.y.spacing=mapped",
        "grid.y.map=(s + s^2) / 2",
        "time.end=8",
    ]
    runs = [product.run(TANK, [*sets, *cells(3, n)]) for n in (8, 16)]
    assert rates([run.error("u") for run in runs]) > 1.9 and runs[1].error("v", "max") < 1e-12


@pytest.mark.parametrize("grid", [[], long(rough())], ids=["uniform", "random"])
def test_a_force_that_stirs_a_box_is_second_order(product, grid):
    sets = [
        "boundary.all=wall",
        "define={nu=0.2, decay=1}",
        "source={u='2*nu*sin(x)*cos(y) + x*y', v='-2*nu*cos(x)*sin(y) + x^2/2'}",
    ]
    errors = [
        product.run("taylor_green", [*sets, *grid, *cells(n, n)]).error("u") for n in (24, 96)
    ]
    assert rates(errors) / 2 > 1.8
