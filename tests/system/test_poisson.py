"""Incompressible flow across rank counts and PETSc solvers, and what it refuses."""

import numpy as np
import pytest

from harness import assert_one_error, cells, long, messages, rough

ODD = [*cells(63, 65), "time.end=1"]
SMALL = [*cells(32, 48), "time.end=0.5"]


def assert_close(run, reference, tolerance):
    for name, values in reference.last.fields.items():
        assert abs(run.last[name] - values).max() < tolerance, name


@pytest.mark.parametrize(
    "case, sets",
    [
        ("shear_layer", []),
        long("shear_layer", ["scheme.projection=wide"]),
        long("shear_layer", rough("x")),
        ("shear_layer_vorticity", ["boundary.top=wall", "boundary.bottom=wall", *rough("y")]),
        long("lid_driven_cavity", ["time.end=0.05"]),
    ],
)
def test_ranks_agree_and_divergence_stays_at_round_off(product, case, sets):
    alone = product.run(case, ODD + sets)
    for ranks in (2, 3):
        shared = product.run(case, ODD + sets, ranks=ranks)
        assert_close(shared, alone, 1e-10)
        assert shared.history["max_divergence"].max() < 1e-11


@pytest.mark.parametrize(
    "case, sets, layouts",
    [
        long("shear_layer", [*cells(15, 15), "scheme.projection=wide"], [(1, 7), (3, 2), (5, 1)]),
        long("shear_layer", [*cells(21, 14), *rough(), "time.integrator=multilevel3_5"], [(1, 7)]),
        long("shear_layer_vorticity", [*cells(11, 9), *rough("y"), "boundary.all=wall"], [(4, 4)]),
        ("lid_driven_cavity", cells(13, 11), [(1, 5), (3, 2)]),
    ],
)
def test_blocks_of_the_least_height_agree_too(product, case, sets, layouts):
    """Blocks of two or three cells, which are thinner than a strip."""
    sets = [*sets, "time.dt=0.01", "time.end=0.08"]
    alone = product.run(case, sets)
    for px, py in layouts:
        shared = product.run(case, [*sets, f"parallel.ranks=[{px},{py}]"], ranks=px * py)
        assert_close(shared, alone, 1e-10)
        assert shared.history["max_divergence"].max() < 1e-11


@pytest.mark.parametrize(
    "case, sets, options",
    [
        ("shear_layer_stretched", [], "-poisson_pc_type hypre"),
        ("shear_layer", ["scheme.projection=wide"], "-poisson_pc_type gamg"),
        ("shear_layer_vorticity", [], "-poisson_pc_type mg"),
        ("shear_layer", ["boundary.all=wall"], "-poisson_pc_type bjacobi -poisson_ksp_type gmres"),
        ("shear_layer", [], "-poisson_ksp_type cg"),
    ],
)
def test_any_petsc_solver_gives_the_same_flow(product, case, sets, options):
    iterative = product.run(case, SMALL + sets, ["--", *options.split()], ranks=2)
    assert_close(iterative, product.run(case, SMALL + sets), 1e-7)
    assert iterative.process.stderr == ""


@pytest.mark.long
def test_boomeramg_reaches_the_tolerance_on_a_fine_periodic_grid(product):
    run = product.run(
        "shear_layer",
        [*cells(512, 512), "time.max_steps=1", "output.fields=[]"],
        ["--", "-poisson_pc_type", "hypre"],
    )
    assert run.history["poisson_iterations"][1] < 3 * 15


def test_divergence_follows_the_tolerance(product):
    def divergence(tolerance):
        options = f"-poisson_pc_type jacobi -poisson_ksp_rtol {tolerance}"
        run = product.run("shear_layer", SMALL, env={"PETSC_OPTIONS": options})
        return run.history["max_divergence"].max()

    assert divergence(1e-10) < 1e-10 < 1e-9 < divergence(1e-5) < 1e-5


def test_iterations_stay_level_on_finer_stretched_grids(product):
    for n in (32, 256):
        run = product.run(
            "shear_layer",
            [*cells(n, n), *rough(), "time.max_steps=3"],
            ["--", "-poisson_ksp_type", "cg"],
        )
        assert np.all(run.history["poisson_iterations"] <= 3)


@pytest.mark.parametrize(
    "options, reason",
    [
        ("-poisson_pc_type jacobi -poisson_ksp_max_it 2", "DIVERGED_ITS"),
        ("-poisson_pc_type jacobi -poisson_ksp_type preonly", "CONVERGED_ITS"),
    ],
)
def test_a_solve_that_does_not_converge(product, options, reason):
    run = product.attempt(
        "shear_layer", [*SMALL, "output.fields=[]"], ["--", *options.split()], ranks=3
    )
    assert_one_error(run.process, 3, "step 1", reason, "residual")
    assert run.summary["status"] == "failed"


def test_a_flow_that_blows_up_names_a_cell(product):
    run = product.attempt("shear_layer", [*cells(32, 32), "time.dt=1", "time.end=100"], ranks=2)
    assert_one_error(run.process, 3, "cell (", "time.dt")


def test_petsc_options_that_are_wrong_or_unused(product):
    wrong = product.attempt("shear_layer", SMALL, ["--", "-poisson_pc_type", "hyper"], ranks=2)
    assert_one_error(wrong.process, 2, "hyper")
    unused = product.run("shear_layer", SMALL, ["--", "-pc_type", "hypre"], ranks=2)
    assert len(messages(unused.process)) == 1 and "-pc_type" in unused.process.stderr


@pytest.mark.parametrize(
    "case, sets, parts",
    [
        ("shear_layer", ["boundary.all=outflow"], ["outflow", "incompressible"]),
        ("shear_layer_vorticity", ["boundary.all=no_slip"], ["no_slip", "vorticity"]),
        ("burgers", ["boundary.all=no_slip"], ["no_slip", "burgers"]),
        ("shear_layer_stretched", ["scheme.projection=wide"], ["wide", "uniform"]),
        ("shear_layer", ["scheme.projection=wide", "boundary.all=wall"], ["wide", "periodic"]),
        ("shear_layer", ["scheme.flux=kt"], ["scheme.flux", "no effect"]),
        ("shear_layer", ["grid={x={range=[0,1],cells=8}}"], ["2D"]),
        ("lid_driven_cavity", ["boundary.top.v=1"], ["boundary.top.v", "cross"]),
        ("shear_layer_vorticity", ["initial.vorticity=0.01 + sin(x)"], ["net vorticity", "0.01"]),
    ],
)
def test_what_a_system_does_not_support_is_refused(product, case, sets, parts):
    run = product.attempt(case, sets, ranks=2)
    assert_one_error(run.process, 2, *parts)
    assert not run.folder.exists()


def test_quadrature_error_is_not_net_vorticity(product):
    run = product.run(
        "shear_layer_vorticity", [*SMALL, *rough(), "initial={vorticity='sin(x) + cos(2*y)'}"]
    )
    assert abs(run.history["circulation"]).max() < 1e-13
