"""slipline converge."""

import pytest

from harness import assert_one_error, cells, long, rough, set_flags


def test_the_table_and_the_csv_hold_the_errors_of_plain_runs(product):
    sets = ["time.end=1", *cells(40, 30)]
    study, text = product.converge("isentropic_vortex", "40,80", sets, ranks=2)
    plain = product.run("isentropic_vortex", [*sets, *cells(80, 60)])
    assert list(study["cells_y"]) == [30, 60]
    assert study["p_max"][1] == pytest.approx(plain.error("p", "max"), rel=1e-12)
    assert 2 ** study["rho_L1_rate"][1] == pytest.approx(study["rho_L1"][0] / study["rho_L1"][1])
    assert f"{study['rho_L1'][1]:.4e}" in text and f"{study['rho_L1_rate'][1]:.2f}" in text


@pytest.mark.parametrize(
    "sets",
    [
        long([]),
        rough(),
        long([*rough(), "initial.sampling=average"]),
        long(["time.dt=0.02"]),
        long(["grid.x.spacing=geometric", "grid.x.ratio=1.01"]),
    ],
)
def test_a_finer_grid_stands_in_for_the_exact_solution(product, sets):
    sets = ["time.end=0.5", *sets]
    exact, _ = product.converge("isentropic_vortex", "30,60", sets)
    finer, text = product.converge("isentropic_vortex", "30,60", [*sets, "exact={}"], ranks=3)
    assert "240 x 240" in text
    assert finer["rho_L1"] == pytest.approx(exact["rho_L1"], rel=0.1)
    assert finer["rho_L1_rate"][1] > 1.8


def test_the_study_is_drawn(product):
    product.call("converge", "sod", "--cells", "20,40")
    process = product.call("out/sod_converge", program="slipline-plot")
    assert (product.folder / process.stdout.strip()).name == "convergence.png"
    assert process.returncode == 0


@pytest.mark.parametrize(
    "counts, sets, part",
    [
        ("40,20", [], "increasing"),
        ("20", [], "two or more"),
        ("20,x", [], "--cells"),
        ("20,40", ["grid.x={faces=[0,0.5,1]}"], "cannot be refined"),
        ("20,40", ["time.max_steps=3"], "max_steps"),
        ("20,40", ["exact.riemann.at=0.4"], "constant"),
    ],
)
def test_a_study_that_cannot_be_made(product, counts, sets, part):
    process = product.call("converge", "sod", "--cells", counts, *set_flags(sets), ranks=2)
    assert_one_error(process, 2, part)
