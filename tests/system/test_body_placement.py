"""Bodies in awkward places: off the grid lines, at a block's edge, at a side, and in a crowd."""

import numpy as np
import pytest

from harness import cells, long, long_but
from verification import surfaces

NACA_0012 = """
equations.system = "euler"
grid = { x = { range = [-1.5, 2.5], cells = 100 }, y = { range = [-2, 2], cells = 100 } }
define.half = "0.6*(0.2969*sqrt(max(x, 0)) - 0.126*x - 0.3516*x^2 + 0.2843*x^3 - 0.1036*x^4)"
initial = { rho = 1.4, u = 0.5, p = 1 }
boundary.all = "prescribed"
bodies.foil.where = "0 < x < 1 and abs(y - 0.01) < half"
time.end = 25
"""
CAVITY = """
equations = { system = "incompressible", viscosity = 0.01 }
grid = { x = { range = [0, 1], cells = 20 }, y = { range = [0, 1], cells = 20 } }
scalars.c = {}
initial.c = "y"
boundary = { all = "no_slip", top = { type = "no_slip", u = 1 } }
bodies.disc.where = "hypot(x - 0.5, y - 0.29) < 0.15"
time.end = 5
"""
STREAM = """
equations = { system = "incompressible", viscosity = 0.02 }
grid = { x = { range = [-2, 4], cells = 60 }, y = { range = [-2, 2], cells = 40 } }
initial.u = 1
boundary = { all = "wall", left = "inlet", right = "outlet" }
time.end = 2
"""


@pytest.mark.parametrize("count, most", [(100, 0.03), long(200, 0.01)])
def test_a_symmetric_aerofoil_off_the_grid_lines_has_no_lift(product, count, most):
    sets = [*cells(count, count), "scheme={flux='hllc', method='hancock'}"]
    history = product.run(NACA_0012, sets).history
    assert abs(history["foil_force_y"][history["time"] > 15].mean() / 0.175) < most


@pytest.mark.long
def test_joukowskis_lift_converges(lab):
    errors = [
        abs(surfaces.lift(lab, surfaces.aerofoil(n, surfaces.INCIDENCE, (0, 0))) / 0.501 - 1)
        for n in (25, 50)
    ]
    assert errors[1] < 0.5 * errors[0] and errors[1] < 0.08


def test_the_force_does_not_know_the_length_of_the_step(product):
    sets = ["initial.v=0.03", "scheme.method=hancock", "output.interval=25", "time.end=25.0001"]
    history = product.run(NACA_0012, sets).history[-6:]
    assert history["dt"].min() < 0.05 * history["dt"].max()
    assert np.ptp(history["foil_force_x"]) < 2e-3 * history["foil_force_x"][0]


@pytest.mark.parametrize(
    "sets",
    [[], ["boundary.left=periodic", "boundary.right=periodic", "bodies.disc.shift=[0.31, 0]"]],
    ids=["block", "seam"],
)
def test_a_dye_is_kept_beside_a_disc_at_an_edge(product, sets):
    one, two = (product.run(CAVITY, sets, ranks=ranks).history["c"] for ranks in (1, 2))
    assert one[0] == pytest.approx(0.5 - 0.29 * np.pi * 0.15**2, rel=1e-3)
    assert np.ptp([*one, *two]) < 1e-13


def test_rigid_rotation_has_its_vorticity_up_to_the_wall(product):
    sets = ["grid={x={range=[-1.1, 1.1], cells=44}, y={range=[-1.1, 1.1], cells=44}}"]
    sets += ["equations.viscosity=0.1", "initial={u='-y', v='x'}", "boundary={all='no_slip'}"]
    sets += ["bodies.drum={where='hypot(x, y) > 1', u='-y', v='x'}"]
    sets += ["measure={low.min='vorticity', high.max='vorticity'}"]
    last = product.run(STREAM, sets).history[-1]
    assert [last["low"], last["high"]] == pytest.approx([2, 2], rel=0.03)


def test_a_body_may_end_one_cell_before_an_outflow(product):
    sets = ["grid={x={range=[0, 2], cells=40}, y={range=[0, 1], cells=20}}", "time.end=30"]
    sets += ["boundary={all='wall', left='prescribed', right='outflow'}"]
    sets += ["bodies={rod.where='hypot(x - 1.76, y - 0.5) < 0.19'}", "measure.fastest.max=mach"]
    assert product.run(NACA_0012, sets).history["fastest"].max() < 1.5


def test_a_symmetric_body_on_a_stretched_grid_has_no_lift(product):
    sets = ["grid.y.spacing=mapped", "grid.y.map=0.5 + 0.5*sinh(2*(2*s - 1))/sinh(2)"]
    sets += ["bodies.rod.where=hypot(x - 0.013, y) < 0.47"]
    assert abs(product.run(STREAM, sets).history["rod_force_y"]).max() < 1e-9


@pytest.mark.parametrize("gap", long_but([0.003, 0.02, 0.05, 0.11], 0.02))
def test_a_crevice_on_flat_cells_is_stable(product, gap):
    sets = [*cells(30, 100), "equations.viscosity=1e-3", "time.end=4"]
    sets += [f"bodies.a.where=hypot(x, y - 0.513 - {gap}) < 0.5"]
    sets += ["bodies.b.where=hypot(x - 0.1, y + 0.48) < 0.5"]
    assert product.run(STREAM, sets).history["u_max"].max() < 6


def test_a_body_of_one_cell_has_a_drag_with_implicit_diffusion(product):
    sets = ["bodies.speck.where=hypot(x - 0.05, y - 0.05) < 0.055", "time.diffusion=implicit"]
    assert 0.05 < product.run(STREAM, sets).history["speck_force_x"][-1] < 0.5


def test_a_study_counts_only_the_fluid(product):
    sets = ["boundary={all='no_slip'}", "initial.c=1", "exact.c=1", "time.end=0.1"]
    table, _ = product.converge(CAVITY, "20,40", sets)
    assert table["c_L1"].max() < 1e-12


@pytest.mark.parametrize("ends", ["'wall'", "{type='outlet', p=0}"], ids=["shut", "open"])
def test_a_crowd_of_discs_has_an_exact_pressure_on_any_ranks(product, ends):
    """They cut more faces than a capacitance matrix takes."""
    places = np.random.default_rng(1).uniform(-0.02, 0.02, (49, 2))
    places += [((i + 0.5) / 7, (j + 0.5) / 7) for i in range(7) for j in range(7)]
    sets = [*cells(150, 147), f"boundary.left={ends}", "bodies={}", "time.max_steps=5"]
    sets += [f"bodies.d{k}.where=hypot(x - {x}, y - {y}) < 0.04" for k, (x, y) in enumerate(places)]
    one, three = (product.run(CAVITY, sets, ranks=ranks) for ranks in (1, 3))
    assert one.history["max_divergence"].max() < 1e-10 and "WARNING" not in one.process.stdout
    assert abs(one.last["u"] - three.last["u"]).max() < 1e-10
