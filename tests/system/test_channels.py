"""Inlets and outlets of incompressible flow."""

import numpy as np
import pytest

from harness import assert_one_error, cells, messages, rough
from verification import flows

BOTH_WAYS = pytest.mark.parametrize("diffusion", ["explicit", "implicit"])
CHANNEL = """
equations = { system = "incompressible", viscosity = 0.1 }
grid = { x = { range = [0, 2], cells = 21 }, y = { range = [0, 1], cells = 16 } }
time.end = 6
output.fields = ["u", "v", "p", "psi"]
[boundary]
all = "no_slip"
left = { type = "inlet", u = "6 * y * (1 - y)" }
right = "outlet"
"""
DYE = [
    "scalars.c={}",
    "initial.c=1",
    "measure={"
    + ", ".join(
        f"{side}={{flux='c', side='{side}'}}" for side in ("left", "right", "bottom", "top")
    )
    + "}",
]


def test_kovasznay_converges_at_second_order(lab):
    assert min(flows.kovasznay_rates(lab)[:2]) > 1.8
    assert flows.kovasznay_imbalance(lab) < 1e-13


def test_the_flow_behind_a_step_meets_the_wall_where_armaly_found(lab):
    """At Re = 200 that is 5.3 step heights on (Armaly et al. 1983; Erturk 2008)."""
    sets = [*cells(80, 32), "grid.x.range=[0, 12]", "define.reynolds=200", "time.end=50"]
    lower, upper = flows.bubbles(lab.run("backward_step", sets))
    assert lower == pytest.approx(2.66, rel=0.03) and upper.size == 0


@BOTH_WAYS
@pytest.mark.long
def test_ranks_and_restarts_agree(lab, diffusion):
    assert max(flows.agreement(lab, diffusion)) < 1e-10


@BOTH_WAYS
def test_poiseuille_flow_is_the_same_through_any_side(product, diffusion):
    way = [f"time.diffusion={diffusion}", "time.end=2"]
    along = product.run(CHANNEL, way).last
    assert abs(along["u"] - (6 * along.yc * (1 - along.yc))[:, None]).max() < 0.01
    assert abs(along["p"] - 1.2 * (2 - along.xc)).max() < 0.06
    assert abs(along["psi"] - (3 * along.yc**2 - 2 * along.yc**3)[:, None]).max() < 0.005
    downward = [
        "grid={x={range=[0, 1], cells=16}, y={range=[0, 2], cells=21}}",
        "boundary={all='no_slip', top={type='inlet', v='-6 * x * (1 - x)'}, bottom='outlet'}",
    ]
    turned = product.run(CHANNEL, way + downward, ranks=2).last
    assert abs(turned["v"][::-1].T + along["u"]).max() < 1e-11
    assert abs(turned["p"][::-1].T - along["p"]).max() < 1e-10


@BOTH_WAYS
def test_an_oscillating_pressure_drives_womersleys_flow(product, diffusion):
    """It is slow, so that flow which enters through an outlet meets no resistance to speak of."""
    sets = ["boundary.left={type='outlet', p='2e-4 * cos(2*pi*t)'}", "time.end=5", *cells(6, 40)]
    last = product.run(CHANNEL, [*sets, f"time.diffusion={diffusion}"]).last
    k = np.sqrt(2j * np.pi / 0.1)
    exact = ((1 - np.cosh(k * (last.yc - 0.5)) / np.cosh(k / 2)) / (2j * np.pi)).real
    assert abs(1e4 * last["u"] - exact[:, None]).max() < 1e-3
    assert abs(1e4 * last["p"] - (2 - last.xc)).max() < 1e-8


@BOTH_WAYS
def test_the_pressure_accelerates_a_plug_of_fluid(product, diffusion):
    sets = ["boundary={all='wall', left={type='inlet', u='t^2'}, right={type='outlet', p=3}}"]
    last = product.run(CHANNEL, [*sets, *rough(), "time.end=1", f"time.diffusion={diffusion}"]).last
    assert abs(last["u"] - 1).max() < 2e-3
    assert abs(last["p"] - (3 + 2 * (2 - last.xc))).max() < 0.02


def test_a_vortex_leaves_and_takes_its_energy_along(product):
    bell = "8 * exp(-((x - 1)^2 + (y - 0.5)^2) / 0.02) / 0.3"
    sets = [
        *cells(96, 48),
        "equations.viscosity=0",
        f"initial={{u='1 - (y - 0.5) * {bell}', v='(x - 1) * {bell}'}}",
        "boundary={all='wall', left={type='inlet', u=1}, right='outlet'}",
        "measure.against={min='u'}",
        "time.end=3",
    ]
    run = product.run(CHANNEL, sets)
    excess = run.history["kinetic_energy"] - 1
    assert run.history["against"].min() < -0.3  # so there is backflow
    assert excess.max() < 1.05 * excess[0] and excess[-1] < 1e-3 * excess[0]


@BOTH_WAYS
def test_nothing_passes_an_opening_that_has_shut(product, diffusion):
    sets = [
        "equations.viscosity=1e-3",
        "boundary.top=[{type='outlet', where='t < 0.5 && x > 1'}, 'no_slip']",
        "boundary.bottom=[{type='inlet', where='t < 0.5 && x < 1', v=1}, 'wall']",
        "time={end=0.8, dt=0.01}",
        f"time.diffusion={diffusion}",
    ]
    history = product.run(CHANNEL, sets + DYE).history
    shut = history[history["time"] > 0.505]
    assert np.all(shut["top"] == 0) and np.all(shut["bottom"] == 0) and history["top"].max() > 0.5
    assert abs(sum(history[side] for side in ("left", "right", "bottom", "top"))).max() < 1e-12
    assert history["c_max"].max() - history["c_min"].min() < 1e-12


def test_a_steep_start_does_not_spoil_a_fixed_step(product):
    sets = ["boundary.left=[{type='inlet', where='y > 0.5', u='sqrt(t)'}, 'no_slip']"]
    sets += ["equations.viscosity=1e-3", "time={end=0.3, dt=0.01}"]
    explicit = product.run(CHANNEL, sets).last
    implicit = product.run(CHANNEL, [*sets, "time.diffusion=implicit"]).last
    assert abs(implicit["u"] - explicit["u"]).max() < 0.1


def test_inlets_that_balance_need_no_outlet(product):
    sets = ["boundary.left.u=6*y*(1-y) * (1+t)", "boundary.right={type='inlet', u='1+t'}"]
    sets += ["time={end=0.2, diffusion='implicit'}", *DYE]
    one, two = (product.run(CHANNEL, sets, ranks=ranks) for ranks in (1, 2))
    assert one.history["max_divergence"].max() < 1e-11
    assert abs(one.history["left"] + one.history["right"]).max() < 1e-13
    assert abs(one.last["u"] - two.last["u"]).max() < 1e-11


@pytest.mark.parametrize("solver", ["hypre", "gamg"])
def test_other_preconditioners_give_the_same_flow(product, solver):
    sets = ["boundary.right=[{type='outlet', where='y < 0.5'}, 'no_slip']"]
    sets += ["time={end=0.5, diffusion='implicit'}"]
    other = product.run(
        CHANNEL, sets, ["--", "-poisson_pc_type", solver, "-diffusion_pc_type", solver]
    )
    direct = product.run(CHANNEL, sets)
    assert abs(direct.last["u"] - other.last["u"]).max() < 1e-7 and not messages(other.process)
    assert np.all(direct.history["poisson_iterations"][1:] == 3)


@pytest.mark.parametrize("boundary", ["periodic", "wall"])
def test_both_forms_have_the_same_stream_function(product, boundary):
    stream = "0.3" if boundary == "periodic" else "0"
    sets = [f"boundary.all={boundary}", f"initial.u={stream} + sin(x) * cos(y)", "time.end=0"]
    sets += [*cells(45, 38), "output.fields=['psi']", "exact={}"]
    projected = product.run("taylor_green", [*sets, "parallel.ranks=[2, 2]"], ranks=4).last
    theirs = product.run("taylor_green", [*sets, "equations.system=vorticity"]).last
    assert abs(projected["psi"] - theirs["psi"]).max() < 0.01


@pytest.mark.parametrize(
    "sets, parts",
    [
        (["boundary.right=wall"], ["boundary.left", "nowhere", "outlet"]),
        (["boundary.right={type='inlet', u='t < 3 ? 1 : 0.5'}"], ["at t = 3.", "nowhere"]),
        (["boundary.right=[{type='outlet', where='t < 3'}, 'wall']"], ["at t = 3.", "nowhere"]),
        (
            ["equations.system=vorticity", "boundary.all=wall", "output={}"],
            ["vorticity", "streamline"],
        ),
        (["scheme.projection=wide"], ["wide", "periodic"]),
        (["boundary.left.p=1"], ["boundary.left.p", "outlet"]),
        (["boundary.left.u=t", "time.integrator=multilevel2_4"], ["multilevel", "ssprk3"]),
    ],
)
def test_open_sides_that_cannot_work_are_refused(product, sets, parts):
    run = product.attempt(CHANNEL, sets, ranks=2)
    assert_one_error(run.process, 2, *parts)
    assert not run.folder.exists()
