"""Results depend neither on the ranks nor on which axis is which."""

import numpy as np
import pytest

from harness import assert_one_error, cells, long

STRETCHED = [
    *cells(67, 29),
    "time.end=0.05",
    "output.interval=0.025",
    "grid.x.spacing=geometric",
    "grid.x.ratio=1.02",
    "grid.y.spacing=random",
    "grid.y.perturbation=0.3",
    "output.fields=[rho,u,v,p,vorticity,mach,schlieren]",
]

ALONG = """
equations.system = "euler"
define.hot = "({a} - 0.4)^2 + ({b} - 0.2)^2 < 0.02"
grid.{a} = {{ range = [0, 1], cells = 37, spacing = "random", perturbation = 0.4 }}
grid.{b} = {{ range = [0, 0.6], cells = 21 }}
initial = {{ rho = "1 + {a}", {ua} = "0.3 + t", {ub} = "-0.2 * {a}", p = "hot ? 20 : 1" }}
time = {{ end = 0.15, integrator = "ssprk3" }}
[boundary]
{a0} = "prescribed"
{a1} = "outflow"
{b0} = [{{ type = "outflow", where = "{a} > 0.7" }}, {{ type = "wall" }}]
{b1} = "wall"
"""
ALONG_X = ALONG.format(a="x", b="y", ua="u", ub="v", a0="left", a1="right", b0="bottom", b1="top")
ALONG_Y = ALONG.format(a="y", b="x", ua="v", ub="u", a0="bottom", a1="top", b0="left", b1="right")


@pytest.mark.parametrize("case", ["double_mach", long("isentropic_vortex")])
def test_fields_are_bit_identical_on_any_rank_count(product, case):
    alone = product.run(case, STRETCHED)
    layouts = [(n, []) for n in (2, 3, 4, 6)] + [(6, ["parallel.ranks=[2,3]"])]
    for ranks, layout in layouts:
        shared = product.run(case, STRETCHED + layout, ranks=ranks)
        assert len(shared.snapshots) == 3
        assert all(a.same_bits(b) for a, b in zip(alone.snapshots, shared.snapshots))
        assert np.array_equal(alone.history["dt"], shared.history["dt"])


def test_a_1d_run_is_bit_identical_on_three_ranks(product):
    assert product.run("sod", cells(101)).last.same_bits(
        product.run("sod", cells(101), ranks=3).last
    )


@pytest.mark.parametrize(
    "variables, flux, limiter",
    [
        ("primitive", "knp", "van_albada"),
        ("conserved", "kt", "minmod"),
        ("characteristic", "knp", "van_albada"),
        ("characteristic", "hllc", "van_leer"),
        ("primitive", "roe", "berger1"),
        ("conserved", "exact", "berger2"),
        ("primitive", "hllc", "switch"),
        ("primitive", "kt", "superbee"),
    ],
)
def test_a_problem_along_y_is_the_exact_transpose(product, variables, flux, limiter):
    sets = [f"scheme.variables={variables}", f"scheme.flux={flux}", f"scheme.limiter={limiter}"]
    x, y = product.run(ALONG_X, sets).last, product.run(ALONG_Y, sets).last
    for here, there in (("rho", "rho"), ("u", "v"), ("v", "u"), ("p", "p")):
        assert np.array_equal(x[here], y[there].T)


@pytest.mark.parametrize("rows, ends", [(1, "periodic"), (1, "wall"), (2, "outflow")])
def test_a_thin_2d_grid_gives_the_1d_solution(product, rows, ends):
    line = product.run("sod", ["time.dt=5e-4"]).last
    strip = product.run(
        "sod",
        [
            "time.dt=5e-4",
            "grid.y.range=[0,1]",
            f"grid.y.cells={rows}",
            f"boundary.top={ends}",
            f"boundary.bottom={ends}",
        ],
        ranks=2,
    ).last
    assert np.array_equal(strip["rho"][-1], line["rho"][0])


def test_too_many_ranks_are_refused(product):
    assert_one_error(product.attempt("sod", cells(5), ranks=3).process, 2, "3 ranks", "5 cells")
    assert_one_error(
        product.attempt("double_mach", ["parallel.ranks=[2,2]"], ranks=2).process,
        2,
        "parallel.ranks",
        "4 ranks",
    )
