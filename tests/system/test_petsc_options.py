"""PETSc's options on every kind of linear solve, each against the run with no options."""

import pytest

from harness import Product, assert_one_error, cells

STEPS = ["time.max_steps=2", "checkpoint.enabled=false"]
# The Poisson solve is direct in both, with a capacitance matrix beside the body. The Helmholtz
# solves are direct in the cavity, and iterate beside the body.
CASES = {
    "lid_driven_cavity": [*cells(21, 18), *STEPS],
    "vortex_street": [*cells(57, 31), "time.diffusion=implicit", *STEPS],
}
PREFIXES = ("poisson", "diffusion")


@pytest.fixture(scope="module", params=CASES)
def run_with(request, tmp_path_factory):
    """Runs a case with options for both prefixes, and checks the flow. Returns what was printed."""
    product = Product(tmp_path_factory.mktemp("options"))
    case = request.param
    default = product.run(case, CASES[case])

    def run(options, tolerance, ranks=1, more=()):
        words = [
            f"-{prefix}_{word[1:]}" if word.startswith("-") else word
            for prefix in PREFIXES
            for word in options.split()
        ]
        other = product.run(case, CASES[case], ["--", *words, *more], ranks=ranks)
        assert other.process.stderr == default.process.stderr
        for name, values in default.last.fields.items():
            assert abs(other.last[name] - values).max() <= tolerance * abs(values).max(), name
        return other.process.stdout

    return run


@pytest.mark.parametrize("ranks", [1, 3])
def test_monitors_and_views_leave_the_flow_alone(run_with, ranks):
    options = "-ksp_monitor -ksp_monitor_true_residual -ksp_converged_reason -ksp_view"
    text = run_with(options, 1e-10, ranks, ["-log_view"])
    for prefix in PREFIXES:
        assert f"Residual norms for {prefix}_ solve" in text
        assert f"Linear {prefix}_ solve converged" in text
        assert f"KSP Object: ({prefix}_)" in text
    for part in ("KSP Residual norm", "true resid norm", "fast direct solver", "\nKSPSolve "):
        assert part in text


@pytest.mark.parametrize(
    "method, preconditioner, ranks",
    [
        ("cg", "shell", 1),
        ("gmres", "shell", 2),
        ("richardson", "shell", 1),
        ("bcgs", "shell", 1),
        ("bicg", "shell", 1),
        ("cg", "gamg", 2),
        ("gmres", "ilu", 1),
    ],
)
def test_other_methods_and_preconditioners(run_with, method, preconditioner, ranks):
    text = run_with(f"-ksp_type {method} -pc_type {preconditioner} -ksp_view", 1e-4, ranks)
    assert f"type: {method}" in text and f"type: {preconditioner}" in text


def test_a_scaling_that_would_change_the_solution_is_refused(product):
    option = "-poisson_ksp_diagonal_scale"
    run = product.attempt("lid_driven_cavity", CASES["lid_driven_cavity"], ["--", option])
    assert_one_error(run.process, 2, option)


def test_a_solve_with_a_varying_diffusivity_must_converge(product):
    sets = [*CASES["lid_driven_cavity"], "equations.viscosity=1 + u^2"]
    run = product.attempt("lid_driven_cavity", sets, ["--", "-varying_ksp_type", "preonly"])
    assert_one_error(run.process, 3, "did not converge", "-varying_")
