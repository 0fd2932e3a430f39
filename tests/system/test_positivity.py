"""Near-vacuum and very strong shocks, with defaults."""

import numpy as np
import pytest

from harness import Snapshot, assert_one_error, cells, long_but
from methods import METHODS, scheme, takes_any_grid

PROBLEMS = {
    "vacuum": ("sod", ["initial={rho=1, u='x < 0.5 ? -4 : 4', p=0.4}", "time={end=0.1}"]),
    "leblanc": (
        "sod",
        [
            "equations.gamma=5/3",
            "grid.x={range=[0,9], cells=900}",
            "time={end=6}",
            "initial={rho='x < 3 ? 1 : 1e-3', p='(x < 3 ? 0.1 : 1e-10) * 2/3'}",
            "exact.riemann.at=3",
            "boundary.all=wall",
        ],
    ),
    "sedov": ("sedov", cells(40, 40)),
    "blast_waves": ("blast_waves", []),
    "jet": ("jet", cells(80, 40)),
}
CLOSED = ("leblanc", "sedov", "blast_waves")


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("name", [*METHODS, "jst_pressure", "nt_free", "hancock_characteristic"])
def test_every_method_stays_positive_and_conservative(product, name, problem):
    case, sets = PROBLEMS[problem]
    if problem == "blast_waves" and not takes_any_grid(name):
        sets = ["grid.x.perturbation=0"]
    run = product.run(case, [*sets, *scheme(name)])
    history = run.history
    assert history["rho_min"].min() > 0 and history["p_min"].min() > 0
    for column in ("mass", "energy") if problem in CLOSED else ():
        assert np.ptp(history[column]) < 1e-12 * history[column][0]
    if case == "sod":
        assert run.error("rho") < 0.03
    if problem == "sedov":
        last = run.last
        assert last.xc[np.argmax(last["rho"][0])] == pytest.approx(1, abs=0.08)


@pytest.mark.parametrize("flux", ["kt", "hllc", "roe", "exact"])
def test_every_flux_survives_a_vacuum(product, flux):
    case, sets = PROBLEMS["vacuum"]
    assert product.run(case, [*sets, f"scheme={{flux='{flux}'}}"]).error("rho") < 0.01


@pytest.mark.parametrize(
    "keys",
    [
        "method='nt', limiter='unlimited', variables='characteristic'",
        "method='weno5'",
        "method='wave_propagation'",
    ],
)
def test_repairs_are_counted_and_do_not_depend_on_the_ranks(product, keys):
    alone, shared = (
        product.run("jet", [*cells(61, 31), f"scheme={{{keys}}}"], ranks=ranks) for ranks in (1, 4)
    )
    assert alone.summary["repairs"] == shared.summary["repairs"] > 0
    assert alone.last.same_bits(shared.last)


def test_what_cannot_be_repaired_leaves_the_last_good_state(product):
    drain = ["source.energy=x > 0.9 ? -5 : 0"]  # p = 0.1 is gone by t = 0.05
    run = product.attempt("sod", drain, out="out", ranks=2)
    assert_one_error(run.process, 3, "cell 3", "t = 0.0", "sources")
    assert run.summary["status"] == "failed" and run.summary["time"] == pytest.approx(
        0.05, rel=0.02
    )
    assert (run.folder / f"checkpoint_{run.summary['steps']:010}.h5").exists()
    assert product.run("sod", flags=["--resume"], out="out").summary["status"] == "finished"


def test_a_mach_6_shock_grows_no_carbuncle(product):
    last = product.run(
        """
    equations.system = "euler"
    define = { behind = "x < 5", ripple = "1 + 1e-6 * (2 * mod(floor(y), 2) - 1)" }
    grid = { x = { range = [0, 800], cells = 800 }, y = { range = [0, 20], cells = 20 } }
    boundary = { left = "prescribed", right = "outflow", all = "wall" }
    time.end = 100
    [initial]
    rho = "behind ? 1.4 * 216 / 41 : 1.4 * ripple"
    u = "behind ? 175 / 36 : 0"
    p = "behind ? 251 / 6 : ripple"
    """
    ).last
    assert np.ptp(last["rho"], axis=0).max() < 1e-5 and abs(last["v"]).max() < 1e-5
    assert last.x[np.nonzero(last["rho"][0] > 4)[0].max()] == pytest.approx(605, abs=2)


@pytest.mark.parametrize("name", long_but(METHODS, "muscl"))
def test_the_implosion_stays_exactly_symmetric(product, name):
    folder = product.run("implosion", [*cells(50, 50), "time.end=1", *scheme(name)], ranks=2).folder
    last = Snapshot(folder / "snapshot_00001.h5")
    assert np.array_equal(last["rho"], last["rho"].T) and np.array_equal(last["u"], last["v"].T)
