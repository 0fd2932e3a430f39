"""The compressible solver against exact solutions and conservation."""

import numpy as np
import pytest

from harness import cells, long, rates, rough
from riemann import shock_tube
from units import assert_same_in_other_units

BOX = """
equations.system = "euler"
grid.x = { range = [0, 1.5], cells = 45, spacing = "geometric", ratio = 1.03 }
grid.y = { range = [0, 1], cells = 31, spacing = "random", perturbation = 0.3 }
initial = { rho = "1 + (x < 0.7)", u = "y", p = "(x - 0.5)^2 + (y - 0.4)^2 < 0.04 ? 10 : 0.5" }
boundary.all = "wall"
time.end = 1
"""


def test_the_reference_shock_tube_has_toros_star_state():
    rho, u, p = shock_tube((1, 0, 1), (0.125, 0, 0.1), [0.5, 1.2])
    assert rho == pytest.approx([0.42632, 0.26557], abs=1e-5)
    assert (u[0], p[0]) == pytest.approx((0.92745, 0.30313), abs=1e-5)


@pytest.mark.parametrize("grid", [[], rough("x")], ids=["uniform", "random"])
@pytest.mark.parametrize("variables", ["primitive", "conserved", "characteristic"])
def test_sod_converges_to_the_exact_solution(product, variables, grid):
    errors = []
    for n in (100, 400, 1600):
        last = product.run("sod", [*cells(n), f"scheme.variables={variables}", *grid]).last
        exact = shock_tube((1, 0, 1), (0.125, 0, 0.1), (last.xc - 0.5) / 0.2)
        errors.append(np.sum(last.area * abs(last["rho"] - exact[0])))
    # A second-order scheme smears the contact as h^(2/3), and the shock as h.
    assert min(rates(errors) / 2) > 2 / 3
    for plateau in (abs(last.xc - 0.59) < 0.06, abs(last.xc - 0.77) < 0.06):
        assert last["rho"][0, plateau].mean() == pytest.approx(exact[0, plateau].mean(), abs=1e-4)


@pytest.mark.parametrize("grid", [long([]), rough()], ids=["uniform", "random"])
def test_the_vortex_converges_at_second_order(product, grid):
    runs = [
        product.run("isentropic_vortex", [*cells(n, n), *grid, "time.end=2"]) for n in (80, 160)
    ]
    for field in ("rho", "u", "v", "p"):
        assert rates([run.error(field) for run in runs]) > 1.9


@pytest.mark.parametrize("flux", ["kt", "knp", "hllc", "roe", "exact"])
def test_every_flux_opens_a_sonic_rarefaction(product, flux):
    """Toro's first test, at first order, where a missing entropy fix leaves a standing jump."""
    run = product.run(
        "sod",
        [
            f"scheme.flux={flux}",
            "scheme.limiter=none",
            "exact.riemann.at=0.3",
            "initial={rho='x < 0.3 ? 1 : 0.125', u='x < 0.3 ? 0.75 : 0', " "p='x < 0.3 ? 1 : 0.1'}",
            *cells(1600),
        ],
    )
    last = run.last
    exact = shock_tube((1, 0.75, 1), (0.125, 0, 0.1), (last.xc - 0.3) / 0.2)
    error = abs(last["rho"][0] - exact[0])
    assert error[abs(last.xc - 0.3) < 0.03].max() < 0.02
    assert run.error("rho") == pytest.approx(error.mean(), rel=1e-9)


@pytest.mark.parametrize(
    "scheme",
    [
        "flux='knp'",
        "flux='hllc', variables='characteristic', limiter='van_leer'",
        "flux='roe', variables='conserved', limiter='berger1'",
        "flux='exact', limiter='switch'",
        "flux='kt', limiter='superbee'",
    ],
)
@pytest.mark.parametrize("power", [60, -60])
def test_the_result_does_not_depend_on_the_units(product, scheme, power):
    assert_same_in_other_units(product, scheme, power)


def test_reported_errors_are_the_norms_of_the_difference(product):
    run = product.run("isentropic_vortex", [*cells(31, 27), *rough()], ranks=3)
    first, last = run.snapshots
    difference = abs(last["rho"] - first["rho"])  # the vortex is back where it began
    assert run.summary["errors"]["rho"] == pytest.approx(
        {
            "L1": np.sum(last.area * difference),
            "L2": np.sqrt(np.sum(last.area * difference**2)),
            "max": difference.max(),
        },
        rel=1e-10,
    )


@pytest.mark.parametrize(
    "sets",
    [
        [],
        ["scheme.variables=characteristic", "time.integrator=ssprk3"],
        ["scheme.variables=conserved", "scheme.flux=kt", "scheme.limiter=minmod"],
    ],
)
def test_a_walled_box_keeps_its_mass_and_energy(product, sets):
    run = product.run(BOX, sets, ranks=2)
    for column in ("mass", "energy"):
        assert np.ptp(run.history[column]) < 1e-14 * run.history[column][0]
    first, last = (np.sum(s.area * s["rho"]) for s in run.snapshots)
    assert last == pytest.approx(first, rel=1e-14)


@pytest.mark.long
def test_double_mach_has_its_shocks_in_place(product):
    last = product.run("double_mach", ranks=2).last
    rho = last["rho"]
    assert rho.shape == (120, 480) and last.attrs["time"] == 0.2

    def front(row):
        return last.x[np.nonzero(rho[row] > (1.4 + 8) / 2)[0].max() + 1]

    assert front(-1) == pytest.approx(1 / 6 + 5 / np.sqrt(3), abs=2 / 120)
    assert front(0) > 1 / 6 + 4 / np.sqrt(3) + 0.2  # the Mach stem runs ahead of the incident shock
    assert np.all(rho[:, last.xc > 3.2] == 1.4)


def test_a_moving_boundary_is_taken_at_each_stage_and_ghost_cell(product):
    """A wave that enters through prescribed sides stays second order."""
    case = """
    equations.system = "euler"
    define.wave = "1 + 0.2 * tanh(2 * (x - 2*t) + (y + t))"
    grid = { x = { range = [0, 1], cells = 8 }, y = { range = [0, 1], cells = 8 } }
    initial = { rho = "wave", u = 2, v = -1, p = 1 }
    exact.rho = "wave"
    boundary.all = "prescribed"
    time = { end = 0.4, integrator = "ssprk3" }
    """
    assert rates([product.run(case, cells(n, n)).error("rho") for n in (32, 64)]) > 1.9


def test_the_step_respects_an_inflow_faster_than_the_gas_inside(product):
    run = product.run("sod", ["boundary.left={type='prescribed', u=50}", "time.end=0.01"])
    assert run.history["dt"][1] == pytest.approx(0.7 / 400 / (50 + 1.4**0.5))


def test_cfl_is_the_sum_over_both_directions(product):
    run = product.run(BOX, ["time.cfl=0.45", "time.max_steps=1"])
    start = run.snapshots[0]
    c = np.sqrt(1.4 * start["p"] / start["rho"])
    rate = (abs(start["u"]) + c) / np.diff(start.x) + c / np.diff(start.y)[:, None]
    assert run.history["dt"][1] * rate.max() == pytest.approx(0.45, rel=1e-12)
