"""What every method must do."""

import re

import numpy as np
import pytest

from harness import assert_one_error, cells, long, long_but, messages, rates, rough
from methods import EULER_VARIANTS, METHODS, VARIANTS, scheme, takes_any_grid
from test_parallel import ALONG_X, ALONG_Y
from test_scalar import WAVE
from units import assert_same_in_other_units

BOX = """
equations.system = "euler"
grid = { x = { range = [0, 1.5], cells = 45 }, y = { range = [0, 1], cells = 31 } }
initial = { rho = "1 + (x < 0.7)", u = "y", p = "(x - 0.5)^2 + (y - 0.4)^2 < 0.04 ? 4 : 1" }
boundary.all = "wall"
time.end = 0.5
"""

LINE = """
equations = { system = "advection", velocity = [1, 0] }
grid.x = { range = [0, "2*pi"], cells = 8 }
initial.u = "2 + sin(x)"
exact.u = "2 + sin(x - t)"
time.end = 1
"""

# Clipping each conserved variable at its own extrema makes noise, as it does under muscl, and the
# rate of these reaches 2 only past 320 x 320 cells. With the clipping off it shows at once.
SMOOTH = {
    "jst": ["scheme.switch=eled", "scheme.threshold=1e6"],
    "jst_eled": ["scheme.threshold=1e6"],
    "slip": ["scheme.threshold=1e6"],
    "nt_conserved": ["scheme.limiter=unlimited"],
    "kappa_conserved": ["scheme.limiter=unlimited"],
}
VISCOUS_INFLOW = ["define.nu=0.3", "boundary.all=prescribed"]

every_variant = pytest.mark.parametrize("name", EULER_VARIANTS)
every_method_and_then_variant = pytest.mark.parametrize("name", long_but(EULER_VARIANTS, *METHODS))
every_scalar_variant = pytest.mark.parametrize("name", VARIANTS)


def hardest_grid(name, axes="xy"):
    return rough(axes) if takes_any_grid(name) else []


def steady_step(name, dt):
    """Finer random grids have narrower extremes, and nt's error grows as its CFL number falls."""
    return [f"time.dt={dt}"] if name.startswith("nt") else []


def order(product, case, counts, sets, field="u", norm="L1"):
    study, _ = product.converge(case, counts, sets)
    return study[f"{field}_{norm}_rate"][-1]


@every_method_and_then_variant
def test_the_vortex_converges_at_second_order(product, name):
    sets = [*scheme(name), *hardest_grid(name), *SMOOTH.get(name, []), "time={end=0.25}"]
    sets += steady_step(name, 0.004)
    assert order(product, "isentropic_vortex", "50,200", sets, "rho") > 1.85


@pytest.mark.parametrize("name", long_but(VARIANTS, *METHODS))
def test_scalar_laws_converge_at_second_order(product, name):
    grid = hardest_grid(name)
    assert order(product, WAVE, "50,200", scheme(name) + grid + steady_step(name, 0.1)) > 1.8
    assert (
        order(
            product,
            "burgers",
            "100,400",
            [*scheme(name), *hardest_grid(name, "x"), "time={end=0.5}"],
        )
        > 1.8
    )


@pytest.mark.parametrize("name", long_but(VARIANTS, "muscl", "hancock", "nt"))
def test_viscous_scalar_laws_converge_at_second_order(product, name):
    """For nt, see test_nt_warns_that_viscosity_costs_it_accuracy."""
    grid = [] if name.startswith("nt") else hardest_grid(name)
    assert order(product, WAVE, "32,96", [*scheme(name), *grid, *VISCOUS_INFLOW]) > 1.8


@pytest.mark.parametrize("grid", [[], rough("x")], ids=["uniform", "random"])
def test_kappa_one_third_is_third_order(product, grid):
    sets = ["scheme={method='kappa', limiter='unlimited'}", "initial.sampling=average", *grid]
    assert order(product, LINE, "50,200", sets) == pytest.approx(3, abs=0.1)
    assert order(product, LINE, "50,200", [*sets, "scheme.kappa=0"]) < 2.2


def test_weno5_is_fifth_order_in_space(product):
    assert order(product, LINE, "40,80", [*scheme("weno5"), "time.dt=2e-4"]) > 4.8


@pytest.mark.long
def test_weno5_is_fifth_order_on_the_vortex(product):
    sets = [
        *scheme("weno5"),
        "time={end=0.1, dt=2e-3}",
        "grid.x.range=[-8,8]",
        "grid.y.range=[-8,8]",
        "define.dx=x - t",
        "define.dy=y - t",
    ]
    assert order(product, "isentropic_vortex", "160,320", sets, "rho") > 4.5


@pytest.mark.parametrize("q, norm", [(2, "L2"), (3, "max")])
def test_the_soft_limiter_keeps_second_order_at_extrema(product, q, norm):
    """With q = 2 the maximum norm approaches second order only slowly: 1.84 at 6400 cells."""

    def rate(keys):
        return order(product, LINE, "200,800", [f"scheme={{{keys}, q={q}}}"], norm=norm)

    assert min(rate("method='slip', threshold=10"), rate("method='jst', switch='eled'")) > 1.95
    assert rate("method='slip'") < 1.85


@every_variant
@pytest.mark.parametrize("case, end", [("sod", 0.2), long("lax", 0.14)])
def test_shock_tubes_converge_to_the_exact_solution(product, name, case, end):
    sets = [*scheme(name), *hardest_grid(name, "x"), f"time={{end={end}}}"]
    study, _ = product.converge(case, "100,1600", sets)
    # A second-order scheme smears a contact as h^(2/3); one that lets it ring does worse.
    assert study["rho_L1_rate"][1] > (0.6 if name == "jst_pressure" else 2 / 3)
    assert study["p_L1_rate"][1] > 0.8


@every_variant
def test_totals_are_kept_to_round_off(product, name):
    for ends, columns in (("wall", ["mass", "energy"]), ("periodic", ["energy", "momentum_x"])):
        sets = [*scheme(name), *hardest_grid(name), f"boundary.all={ends}"]
        history = product.run(BOX, sets).history
        for column in columns:
            assert np.ptp(history[column]) < 1e-14 * history[column][0]


@every_variant
def test_a_uniform_flow_is_kept_exactly(product, name):
    first, last = product.run(
        BOX,
        [
            *scheme(name),
            *hardest_grid(name),
            "initial={rho=1.3, u=0.7, v=-1.9, p=0.9}",
            "boundary={all='outflow', left='prescribed', top='prescribed'}",
            "time.end=0.1",
        ],
    ).snapshots
    assert last.same_bits(first)


def along(axis, product, name, ranks=1):
    case = {"x": ALONG_X, "y": ALONG_Y}[axis]
    grid = [] if takes_any_grid(name) else [f"grid.{axis}.perturbation=0"]
    return product.run(case, [*scheme(name), *grid, "time={end=0.1}"], ranks=ranks).last


@pytest.mark.parametrize(
    "name, ranks",
    [(name, 4) if name in METHODS else long(name, 4) for name in EULER_VARIANTS]
    + [long(name, ranks) for name in METHODS for ranks in (2, 3)],
)
def test_fields_are_bit_identical_on_any_ranks(product, name, ranks):
    assert along("x", product, name, ranks).same_bits(along("x", product, name))


@every_variant
def test_fields_transpose_exactly(product, name):
    alone, transposed = along("x", product, name), along("y", product, name)
    for here, there in (("rho", "rho"), ("u", "v"), ("v", "u"), ("p", "p")):
        assert np.array_equal(alone[here], transposed[there].T)


@pytest.mark.parametrize("name", long_but(METHODS, "muscl", "hancock", "nt"))
def test_wide_rows_give_the_same_bits_in_any_strips(product, name):
    sets = [*scheme(name), *cells(1300, 5), *hardest_grid(name), "time.end=0.01"]
    assert product.run(BOX, sets).last.same_bits(product.run(BOX, sets, ranks=3).last)


@pytest.mark.parametrize("name", METHODS)
def test_no_default_depends_on_the_units(product, name):
    assert_same_in_other_units(product, EULER_VARIANTS[name], -60, takes_any_grid(name))


@every_scalar_variant
def test_the_default_cfl_is_safe_along_a_diagonal(product, name):
    history = product.run(
        WAVE,
        [
            *scheme(name),
            *cells(48, 48),
            "equations.velocity=[1,1]",
            "initial.u=abs(x - 3) < 1 && abs(y - 3) < 1",
            "time.end=60",
        ],
    ).history
    assert history["u_min"].min() > -0.15 and history["u_max"].max() < 1.15


@pytest.mark.parametrize("name", METHODS)
def test_one_word_changes_the_method_of_double_mach(product, name):
    run = product.run("double_mach", [f"scheme.method={name}", *cells(120, 30)])
    assert [s.attrs["time"] for s in run.snapshots] == [k / 50 for k in range(11)]
    assert 16 < run.last["rho"].max() < 24


@pytest.mark.parametrize(
    "integrator",
    ["multilevel2_4", "multilevel2_5", "multilevel3_5", "multilevel3_6", "multilevel3_7"],
)
def test_multilevel_methods_keep_their_order_through_changing_steps(lab, integrator):
    """On one grid, so only the error in time changes; and with no flux that switches sides."""
    for case, field, sets in (
        ("smooth_euler", "rho", [*cells(40), "output.interval=0.13"]),
        (
            "taylor_green",
            "vorticity",
            [
                *cells(16, 16),
                "equations.system=vorticity",
                "exact={}",
                "initial={u='3 + sin(2*y)', v='2 + cos(x)'}",
            ],
        ),
    ):

        def solve(*time):
            return lab.run(case, [*sets, "scheme.limiter=unlimited", *time])[field]

        reference = solve("time.integrator=ssprk3", "time.cfl=0.002")
        errors = [
            abs(solve(f"time.integrator={integrator}", f"time.cfl={cfl}") - reference).max()
            for cfl in (0.04, 0.02)
        ]
        assert rates(errors) == pytest.approx(int(integrator[10]), abs=0.3)


def test_nt_warns_that_viscosity_costs_it_accuracy(product):
    (notice,) = messages(product.run(WAVE, [*scheme("nt"), *VISCOUS_INFLOW]).process)
    assert "equations.viscosity" in notice and "order" in notice


def test_a_cfl_above_the_limit_is_warned_of(product):
    run = product.run("sod", ["scheme.method=nt", "time.cfl=0.51", "time.max_steps=2"])
    assert any("stability limit" in line and "0.5" in line for line in messages(run.process))
    assert "cfl = 0.51" in run.last.attrs["case"]


@pytest.mark.parametrize(
    "case, sets, parts",
    [
        ("sod", ["scheme.method=weno5", *rough("x")], ["weno5", "non-uniform"]),
        ("shear_layer", ["scheme.method=nt"], ["nt", "incompressible"]),
        ("burgers", ["scheme.method=jst", "scheme.switch=pressure"], ["pressure", "euler"]),
        ("sod", ["scheme.method=kappa", "scheme.limiter=mc"], ["mc", "kappa"]),
        ("sod", ["scheme.method=kappa", "scheme.beta=5"], ["scheme.beta", "= 4"]),
        (
            "sod",
            ["scheme.method=hancock", "time.integrator=ssprk2"],
            ["time.integrator", "hancock"],
        ),
    ],
)
def test_a_method_with_no_such_form_is_refused(product, case, sets, parts):
    assert_one_error(product.attempt(case, sets).process, 2, *parts)


@pytest.mark.parametrize("method", ["muscl", "kappa", "jst", "slip", "weno5"])
def test_the_default_step_of_a_multilevel_integrator_is_stable(product, method):
    names = set(re.findall(r"multilevel\w+", product.call("list", "integrators").stdout))
    assert len(names) == 5
    for name in names:
        sets = [f"scheme={{method='{method}'}}", f"time={{end=0.2, integrator='{name}'}}"]
        run = product.run("sod", sets)
        assert run.process.stderr == "" and run.summary["repairs"] == 0
        last = run.last
        assert run.error("rho") < 5e-3
        assert abs(np.diff(last["rho"])).sum() < 1.05 * (1 - 0.125)  # the exact one only falls
