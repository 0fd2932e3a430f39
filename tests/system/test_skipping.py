"""Still cells and moving blocks, as a user sees them. The unit tests hold the random cases."""

import numpy as np
import pytest

from harness import cells, rough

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


BLAST = """
equations.system = "euler"
scalars.dye = {}
define = { spot = "hypot(x, y) < 0.05", ambient = 1 }
grid.x = { range = [0, 2], cells = 115 }
grid.y = { range = [0, 1], cells = 59 }
initial = { rho = "ambient", p = "ambient + 300 * spot", dye = "0.3 + spot" }
boundary.all = "wall"
time.end = 0.022
"""
VISCOUS = "equations.viscosity=1e-4"
# Each leaves the gas far from the blast at rest. The step grows as the blast weakens.
QUIET_PHYSICS = {
    "cooling": ["source.energy=-5 * rho^2 * max(T - 1.5, 0)"],
    "stiff": ["source.energy=T > 1.5 ? -1e4 * rho * (T - 1.5) : 0", "time.sources=stiff"],
    "rotation": ["source={momentum_x='3 * rho * v', momentum_y='-3 * rho * u'}"],
    "atmosphere": ["equations.gravity=[0, -2]", "define.ambient=exp(-2 * y)"],
    "well": ["equations.gravity=['-x', '-y']", "define.ambient=exp(-(x^2 + y^2) / 2)"],
    "axis": ["equations.geometry=axisymmetric"],
    "no_slip": [VISCOUS, "boundary.all=no_slip"],
    "starting_wall": [VISCOUS, "boundary.top={type='no_slip', u='t > 0.004 && x > 1.5'}"],
    "hot_wall": [VISCOUS, "boundary.right={type='wall', T='1 + (y > 0.9)'}"],
}


def assert_same_run(run, full):
    assert run.last.same_bits(full.last)
    assert (run.folder / "history.csv").read_text() == (full.folder / "history.csv").read_text()


@pytest.mark.parametrize("method", ["muscl", "hancock"])
@pytest.mark.parametrize("physics", QUIET_PHYSICS)
def test_a_blast_with_physics_is_skipped_and_keeps_its_bits(product, physics, method):
    turn = list(QUIET_PHYSICS).index(physics) + (method == "hancock")
    sets = [f"scheme.method={method}", f"scheme.flux={['knp', 'hllc'][turn % 2]}"]
    sets += QUIET_PHYSICS[physics] + [[], rough(), ["parallel.overlap=true"]][turn % 3]
    full = product.run(BLAST, sets + EVERY_CELL)
    half = f"time.max_steps={full.summary['steps'] // 2}"
    product.run(BLAST, [*sets, half], out="resumed", ranks=2)
    resumed = product.run(BLAST, sets, ["--resume"], out="resumed")
    assert_same_run(resumed, full)
    assert resumed.summary["swept_fraction"] < 0.45


@pytest.mark.parametrize("method", ["muscl", "hancock"])
def test_a_stream_that_waves_have_left_falls_asleep_again(product, method):
    """They leave it uniform but for round-off."""
    case = """
    equations.system = "euler"
    grid.x = { range = [0, 8], cells = 160 }
    grid.y = { range = [0, 1], cells = 16 }
    initial = { rho = 1.3, u = 3.1, v = 0.2, p = "abs(x - 0.5) + abs(y - 0.5) < 0.3 ? 2 : 0.9" }
    boundary = { all = "periodic", left = "prescribed", right = "outflow" }
    scheme.limiter = "mc"
    time.end = 60
    """
    run = product.run(case, [f"scheme.method={method}"])
    assert_same_run(run, product.run(case, [f"scheme.method={method}", *EVERY_CELL]))
    assert run.summary["swept_fraction"] < 0.25
