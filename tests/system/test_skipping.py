"""Still cells and moving blocks, as a user sees them. The unit tests hold the random cases."""

import numpy as np
import pytest

from harness import cells

EARLY = [*cells(331, 83), "time.end=0.03", "output.interval=0.015"]
EVERY_CELL = ["parallel.skip_still=false"]


def test_every_file_is_that_of_a_full_sweep_on_one_rank(product):
    sets = [*EARLY, "output.fields=[rho,u,v,p,vorticity]"]
    full = product.run("double_mach", sets + EVERY_CELL)
    fixed = product.run("double_mach", [*sets, "parallel.balance=false"], ranks=3)
    moving = product.run("double_mach", sets, ranks=3)
    product.run("double_mach", [*sets, "time.max_steps=40"], out="resumed", ranks=4)
    resumed = product.run("double_mach", sets, ["--resume"], out="resumed", ranks=2)
    for run in (fixed, moving, resumed):
        assert [a.same_bits(b) for a, b in zip(full.snapshots, run.snapshots)] == [True] * 3
        assert (run.folder / "history.csv").read_text() == (full.folder / "history.csv").read_text()
        assert run.summary["swept_fraction"] == pytest.approx(fixed.summary["swept_fraction"], 0.1)
    assert (full.summary["swept_fraction"], full.summary["imbalance"]) == (1, 1)
    assert moving.summary["imbalance"] < 1.3 < 1.7 < fixed.summary["imbalance"]


def test_the_swept_cells_are_those_that_a_wave_has_reached(product):
    """Upwinding at a CFL number of 1 moves a jump by one cell a step, and leaves still cells."""
    case = """
    equations = { system = "advection", velocity = [1, 0] }
    grid.x = { range = [0, 1], cells = 8192 }
    initial.u = "x < 0.25"
    boundary.all = "outflow"
    scheme.limiter = "none"
    time = { end = 0.5, integrator = "euler", dt = "1 / 8192" }
    """
    run = product.run(case)
    assert np.array_equal(run.last["u"][0], run.last.xc < 0.75)
    assert 128 <= 8192 * run.summary["swept_fraction"] <= 2 * 128


@pytest.mark.parametrize(
    "case, sets",
    [("rayleigh_taylor", cells(33, 40)), ("shear_layer", cells(33, 40))],
)
def test_flows_that_are_nowhere_at_rest_and_incompressible_ones_sweep_every_cell(
    product, case, sets
):
    summary = product.run(
        case, [*sets, "time.max_steps=3", "parallel.ranks=[2,1]"], ranks=2
    ).summary
    assert summary["swept_fraction"] == 1
    assert summary["imbalance"] == pytest.approx(17 / 16.5)


@pytest.mark.parametrize("method", ["muscl", "hancock"])
def test_a_wave_far_fainter_than_any_audible_one_is_not_taken_for_round_off(product, method):
    case = """
    equations.system = "euler"
    define = { c = "sqrt(1.4 * 101325 / 1.2)", s = "a * sin(2 * pi * (x + y - sqrt(2) * c * t))" }
    grid.x = { range = [0, 1], cells = 64 }
    grid.y = { range = [0, 1], cells = 64 }
    initial = { rho = "1.2 * (1 + s / 1.4)", u = "c * s / 1.4 / sqrt(2)", p = "101325 * (1 + s)" }
    exact.p = "101325 * (1 + s)"
    boundary.all = "periodic"
    time.end = 0.005
    """
    sets = [f"scheme.method={method}", "initial.v=c * s / 1.4 / sqrt(2)"]
    loud, faint = (
        product.run(case, [*sets, f"define.a={a}"]).error("p") / a for a in (1e-6, 1e-11)
    )
    assert loud < 0.05 * 101325
    assert faint == pytest.approx(loud, rel=0.02)


def test_no_speed_creeps_ahead_of_a_blast(product):
    sets = ["initial.p=hypot(x, y) < 0.1 ? 100 : 1", "time.end=0.08", *cells(320, 320)]
    run = product.run("sedov", sets)
    speed = np.hypot(run.last["u"], run.last["v"])
    assert 0.05 < (speed > 0).mean() < 1.1 * (speed > 1e-15).mean()
    assert run.history["mass"] == pytest.approx(1.21, rel=1e-14)
