"""ddx and ddy in measures and fields, during a run and after it."""

import numpy as np
import pytest

from harness import Snapshot, assert_one_error, rough

PARABOLA = """
equations.system = "euler"
grid.x = { range = [0, 2], cells = 21 }
grid.y = { range = [0, 1], cells = 17 }
boundary.all = "outflow"
initial = { rho = "2 + x^2 - x * y", u = "3 * x - 2 * y", p = "1 + y^2" }
time = { end = 1, max_steps = 0 }
output.fields = ["rho", "u", "v", "p", "a", "b", "c", "d"]
[define]
a = "ddx(rho)"
b = "ddy(rho + p) + ddx(4)"
c = "ddx(ddx(rho)) + ddy(ddx(rho * 5))"
d = "ddx(u) * ddy(u) + ddy(y^2)"
"""


def test_derivatives_are_exact_for_parabolas_on_any_grid_and_ranks(product):
    one, four = (product.run(PARABOLA, rough(), ranks=ranks).last for ranks in (1, 4))
    assert one.same_bits(four)
    x, y = np.meshgrid(one.xc, one.yc)
    for name, exact in {"a": 2 * x - y, "b": 2 * y - x, "c": -3, "d": 2 * y - 6}.items():
        np.testing.assert_allclose(one[name], exact, atol=1e-10)


def test_beside_a_body_a_plane_has_its_slope_and_a_plate_hides_what_is_behind_it(product):
    sets = [
        "bodies.disc.where=hypot(x - 0.6, y - 0.52) < 0.23",
        "bodies.plate.where=abs(x - 1.524) < 0.02",
        "initial.u=3 * x - 2 * y + (x > 1.524 ? 50 : 0)",
    ]
    one, three = (product.run(PARABOLA, sets, ranks=ranks) for ranks in (1, 3))
    last = one.last
    assert last.same_bits(three.last)
    words = ["evaluate", one.folder / "snapshot_00000.h5", "ddx(u) * ddy(u)", "-o", "value.h5"]
    assert product.call(*words).returncode == 0
    stored = Snapshot(product.folder / "value.h5")["value"]
    np.testing.assert_allclose(stored[last["solid"] < 1], -6, atol=1e-8)
    assert_one_error(product.call(*words), 2, "value.h5 exists")


def test_the_dissipation_is_the_rate_at_which_the_energy_falls(product):
    sets = [
        "scheme.method=central",
        "equations.viscosity=0.05",
        "measure.loss.integral=viscosity * (2*ddx(u)^2 + 2*ddy(v)^2 + (ddy(u) + ddx(v))^2)",
        "measure.energy_left.integral=(u^2 + v^2) / 2",
        "time.end=0.1",
    ]
    run = product.run("taylor_green", sets, ranks=2)
    product.call("evaluate", run.folder / "snapshot_00000.h5", "shear_rate", "-o", "rate.h5")
    rate = Snapshot(product.folder / "rate.h5")
    exact = 2 * abs(np.outer(np.cos(rate.yc), np.cos(rate.xc)))
    np.testing.assert_allclose(rate["value"], exact, atol=0.005)
    history = run.history
    lost = np.sum(np.diff(history["time"]) * (history["loss"][1:] + history["loss"][:-1]) / 2)
    assert lost == pytest.approx(-np.diff(history["energy_left"][[0, -1]])[0], rel=0.01)


@pytest.mark.parametrize("key", ["initial.v", "source.energy"])
def test_a_derivative_is_refused_where_nothing_can_evaluate_it(product, key):
    run = product.attempt(PARABOLA, [f"{key}=ddx(x)"])
    assert_one_error(run.process, 2, key, "ddx may be used only in measures")


def test_an_expression_along_a_surface_reads_the_surfaces_own_arrays(product):
    sets = ["bodies.disc.where=hypot(x - 0.6, y - 0.52) < 0.23", "equations.viscosity=0.01"]
    run = product.run(PARABOLA, [*sets, "time.max_steps=1"])
    words = [run.folder, "--surface", "disc", "--field=-2 * p + shear * x"]
    process = product.call(*words, program="slipline-plot")
    assert "stopped at t = " in process.stderr and "its last snapshot is of t = 0" in process.stderr
    table = np.genfromtxt(run.folder / "disc_surface.csv", delimiter=",", names=True)
    disc = run.last.surfaces["disc"]
    np.testing.assert_allclose(table["value"], disc["shear"] * disc["x"] - 2 * disc["p"], 1e-10)


SWIRLING = """
[equations]
geometry = "axisymmetric"
swirl = true
viscosity = 0.01
[grid]
x = { range = [0, 1], cells = 16 }
y = { range = [0.5, 1], cells = 16 }
[initial]
rho = "1 + y"
u = "0.1*y"
w = "0.5*y^2"
[boundary]
all = "wall"
top = { type = "no_slip", w = 0.5 }
bottom = "no_slip"
[time]
end = 1e-6
"""
GASES = {
    "ideal": ["equations.system=euler", "initial.p=2"],
    "stiffened": ["equations.system=euler", "equations.stiffness=3", "initial.p=2"],
    "isothermal": ["equations.system=isothermal", "equations.sound_speed=1 + x"],
    "isothermal, with its name taken": [
        "equations.system=isothermal",
        "equations.sound_speed=2",
        "define.sound_speed=7",
    ],
}


@pytest.mark.parametrize("gas", GASES)
def test_a_field_that_a_snapshot_lacks_is_worked_out_as_the_run_would(product, gas):
    derived = ["mach", "vorticity", "schlieren"]
    state = ["rho", "u", "v", "w", *["p"] * ("isothermal" not in gas)]
    stored = product.run(SWIRLING, [*GASES[gas], f"output.fields={derived}"]).last
    bare = product.run(SWIRLING, [*GASES[gas], f"output.fields={state}"])
    for name in derived:
        file = bare.folder / f"{name}.h5"
        process = product.call("evaluate", max(bare.folder.glob("snapshot_*")), name, "-o", file)
        assert process.returncode == 0, process.stderr
        inside = np.s_[1:-1, 1:-1]  # only the run knows what the sides hold
        assert Snapshot(file)["value"][inside] == pytest.approx(stored[name][inside], 1e-9), name


def test_the_swirl_of_a_wall_is_no_temperature(product):
    sets = ["equations.system=isothermal", "equations.sound_speed=1", "output.fields=['schlieren']"]
    assert product.run(SWIRLING, sets).snapshots[0]["schlieren"] == pytest.approx(1)
