"""The two incompressible solvers against a spectral solution, exact solutions and Ghia's table."""

import numpy as np
import pytest

from harness import cells, long, rates, rough
from spectral import ShearLayer

SMOOTHLY_STRETCHED = [
    f"grid.{axis}.{setting}"
    for axis in "xy"
    for setting in ("spacing=mapped", "map=s + 0.4 * sin(2*pi*s) / (2*pi)")
]
AS_VORTICITY = ["equations.system=vorticity"]


@pytest.fixture(scope="module")
def spectral():
    return ShearLayer(time=4)


def shear_error(product, spectral, case, n, sets=()):
    last = product.run(case, [*cells(n, n), "time.end=4", "output.interval=4", *sets]).last
    u, v = spectral.velocity(last.xc, last.yc)
    return np.average((abs(last["u"] - u) + abs(last["v"] - v)) / 2, weights=last.area)


# Errors at t = 4 on 64, 128 and 256 cells, and the energy left at t = 8, by a separate NumPy code.
SEPARATE_IMPLEMENTATION = {
    ("compact", "van_albada"): ([1.4e-2, 2.6e-3, 4.6e-4], 0.9932),
    ("compact", "minmod"): ([2.3e-2, 6.8e-3, 1.7e-3], 0.9827),
    ("wide", "van_albada"): ([1.7e-2, 4.7e-3, 1.2e-3], 0.9923),
    ("wide", "minmod"): ([2.4e-2, 7.7e-3, 2.2e-3], 0.9815),
}


def test_a_coarse_shear_layer_matches_a_separate_implementation(product):
    spectral = ShearLayer(time=4, n=128, steps=125)
    for (projection, limiter), (their_errors, _) in SEPARATE_IMPLEMENTATION.items():
        sets = [f"scheme.projection={projection}", f"scheme.limiter={limiter}"]
        assert shear_error(product, spectral, "shear_layer", 64, sets) <= 1.1 * their_errors[0]


@pytest.mark.parametrize("projection", ["compact", "wide"])
@pytest.mark.long
def test_the_shear_layer_matches_a_separate_implementation(product, spectral, projection):
    kept = {}
    for limiter in ("van_albada", "minmod"):
        sets = [f"scheme.projection={projection}", f"scheme.limiter={limiter}"]
        their_errors, their_energy = SEPARATE_IMPLEMENTATION[projection, limiter]
        errors = [shear_error(product, spectral, "shear_layer", n, sets) for n in (64, 128, 256)]
        energy = product.run("shear_layer", sets).history["kinetic_energy"]
        kept[limiter] = energy[-1] / energy[0]
        print(projection, limiter, errors, kept[limiter])
        assert np.all(np.array(errors) <= 1.1 * np.array(their_errors))
        assert 1 - kept[limiter] <= 1.1 * (1 - their_energy)
    assert 1 > kept["van_albada"] > kept["minmod"]


@pytest.mark.parametrize(
    "case, sets",
    [
        ("shear_layer_vorticity", []),
        ("shear_layer_vorticity", rough()),
        ("shear_layer_stretched", []),
        ("shear_layer", rough()),
    ],
)
@pytest.mark.long
def test_the_other_shear_layers_converge_to_the_spectral_one(product, spectral, case, sets):
    errors = [shear_error(product, spectral, case, n, sets) for n in (128, 256)]
    assert rates(errors) > 1.8


@pytest.mark.parametrize(
    "sets",
    [
        [],
        long(SMOOTHLY_STRETCHED),
        long(rough()),
        long(["scheme.projection=wide"]),
        long(["boundary.all=wall", *SMOOTHLY_STRETCHED]),
    ],
    ids=["uniform", "stretched", "random", "wide", "walls"],
)
def test_taylor_green_converges_at_second_order(product, sets):
    runs = [product.run("taylor_green", cells(n, 3 * n // 4) + sets) for n in (64, 256)]
    for field in ("u", "v"):
        assert rates([run.error(field) for run in runs]) / 2 > 1.9
    assert rates([run.error("p") for run in runs]) / 2 > (0.9 if sets == rough() else 1.8)
    last = runs[0].last
    assert abs(np.sum(last.area * last["p"])) < 1e-13


@pytest.mark.parametrize("sets", [[], ["boundary.all=wall", *SMOOTHLY_STRETCHED]])
def test_taylor_green_in_the_vorticity_form(product, sets):
    exact = "exact={u='sin(x)*cos(y)*decay', psi='sin(x)*sin(y)*decay'}"
    runs = [
        product.run("taylor_green", [*AS_VORTICITY, exact, *cells(n, n), *sets]) for n in (64, 128)
    ]
    for field in ("u", "psi"):
        assert rates([run.error(field) for run in runs]) > 1.9


def test_the_cavity_matches_ghia_ghia_and_shin(product):
    """u on the vertical centre line at Re = 100: J. Comput. Phys. 48 (1982), Table I."""
    y = [
        0.0547,
        0.0625,
        0.0703,
        0.1016,
        0.1719,
        0.2813,
        0.4531,
        0.5,
        0.6172,
        0.7344,
        0.8516,
        0.9531,
        0.9609,
        0.9688,
        0.9766,
    ]
    u = [
        -0.03717,
        -0.04192,
        -0.04775,
        -0.06434,
        -0.10150,
        -0.15662,
        -0.21090,
        -0.20581,
        -0.13641,
        0.00332,
        0.23151,
        0.68717,
        0.73722,
        0.78871,
        0.84123,
    ]
    last = product.run("lid_driven_cavity").last
    ours = np.interp(y, last.yc, last["u"][:, 31:33].mean(axis=1))
    print("largest difference from Ghia:", abs(ours - u).max())
    assert ours == pytest.approx(u, abs=0.01)


def test_a_sliding_wall_drives_stokes_second_problem(product):
    case = """
    equations = { system = "incompressible", viscosity = 0.5 }
    define.wave = "exp(-y) * cos(t - y)"
    grid = { x = { range = [0, 4], cells = 3 }, y = { range = [0, 3], cells = 8 } }
    initial.u = "wave"
    exact.u = "wave"
    boundary = { bottom = { type = "no_slip", u = "wave" }, top = { type = "no_slip", u = "wave" } }
    time.end = 2
    """
    assert rates([product.run(case, cells(3, n)).error("u") for n in (32, 64)]) > 1.9


@pytest.mark.parametrize("system", ["incompressible", "vorticity"])
@pytest.mark.parametrize("walls", [[], ["boundary.top=wall", "boundary.bottom=wall"]])
def test_the_mean_flow_is_kept(product, system, walls):
    last = product.run(
        "shear_layer",
        [
            f"equations.system={system}",
            *cells(24, 20),
            *rough(),
            *walls,
            "time.end=1",
            "initial={u='2 + sin(x) * cos(y)', v='-cos(x) * sin(y)'}",
        ],
    ).last
    assert np.average(last["u"], weights=last.area) == pytest.approx(2, abs=0.01)


def test_initial_data_are_projected_first(product):
    start = product.run("taylor_green", ["initial.u=sin(x) * cos(y) + sin(x)", "time.end=0"])
    assert start.error("u", "max") < 5e-3  # the gradient of -cos(x) is gone


def test_history_describes_the_flow(product):
    for sets in ([], AS_VORTICITY):
        run = product.run("shear_layer_stretched", [*cells(30, 41), "time.end=2", *sets], ranks=3)
        last, row = run.last, run.history[-1]
        assert row["kinetic_energy"] == pytest.approx(
            np.sum(last.area * (last["u"] ** 2 + last["v"] ** 2)) / 2, rel=1e-12
        )
        assert row["enstrophy"] == pytest.approx(
            np.sum(last.area * last["vorticity"] ** 2) / 2, rel=1e-12
        )
        assert row["poisson_iterations"] == 3
        assert 0 < run.summary["seconds"]["poisson"] < run.summary["seconds"]["stepping"]


def test_the_wide_projection_removes_the_central_divergence(product):
    last = product.run("shear_layer", [*cells(32, 27), "scheme.projection=wide"]).last

    def central(values, axis, faces):
        return (np.roll(values, -1, axis) - np.roll(values, 1, axis)) / (2 * faces[1])

    assert abs(central(last["u"], 1, last.x) + central(last["v"], 0, last.y)).max() < 1e-13
