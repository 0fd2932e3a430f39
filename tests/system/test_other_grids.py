"""The grid with a core, and a start from a file on another grid."""

import h5py
import numpy as np
import pytest

from harness import assert_one_error, cells, long, rates, rough

GAS = """
equations.system = "euler"
grid.x = { range = [0, 2], cells = 31 }
grid.y = { range = [0, 1], cells = 23 }
boundary.all = "wall"
time = { end = 1, max_steps = 0 }
"""
SMOOTH = ["initial={rho='2 + sin(3 * x + y)', u='x * y', v='cos(x)', p='exp(y - x)'}"]
JUMPS = ["initial={rho='x + y < 1.2 ? 100 : 0.01', u='y < 0.4 ? 30 : -1', p='x < 0.7 ? 1e3 : 0.1'}"]
CORE = "grid.x={range=[-10, 30], spacing='core', core=[-1, 3], width=0.1, ratio=1.1}"


def start_from(run):
    return f"initial.file={max(run.folder.glob('snapshot_*.h5'))}"


def test_a_core_has_equal_cells_and_none_outside_it_grows_faster_than_the_ratio(product):
    faces = product.run(GAS, [*SMOOTH, CORE]).last.x
    widths = np.diff(faces)
    inside = (faces[:-1] > -1 - 1e-9) & (faces[1:] < 3 + 1e-9)
    assert (faces[0], faces[-1], inside.sum()) == (-10, 30, 40)
    np.testing.assert_allclose(widths[inside], 0.1)
    assert 1.08 < np.exp(abs(np.diff(np.log(widths)))).max() <= 1.1 + 1e-12


def test_converge_refines_a_core(product):
    case = """
    equations = { system = "advection", velocity = [1, 0] }
    boundary.all = "prescribed"
    initial.u = "exp(-(x - t)^2)"
    exact.u = "exp(-(x - t)^2)"
    time.end = 2
    """
    table, _ = product.converge(case, "200,400,800", [CORE])
    assert rates(table["u_L1"]).min() > 1.9


@pytest.mark.parametrize(
    "sets",
    [
        JUMPS,
        [*SMOOTH, "equations.geometry=axisymmetric"],
        long([*JUMPS, "scalars.dye={}", "initial.dye=x > y", "equations.gamma=3"]),
    ],
    ids=["jumps", "rings", "dye"],
)
def test_a_start_from_another_grid_keeps_the_totals_on_any_ranks(product, sets):
    old = product.run(GAS, sets + rough())
    others = [each for each in sets if not each.startswith("initial")] + [start_from(old)]
    for grid in (cells(77, 50), cells(13, 9)):
        one, four = (product.run(GAS, others + grid, ranks=ranks) for ranks in (1, 4))
        assert one.last.same_bits(four.last)
        totals = [name for name in old.history.dtype.names if name in ("mass", "energy", "dye")]
        for name in [*totals, "momentum_x"]:
            assert one.history[name] == pytest.approx(old.history[name], rel=1e-13)
        assert one.last["rho"].min() >= 0.99 * old.last["rho"].min()


def test_it_is_of_second_order(product):
    exact = product.run(GAS, SMOOTH + cells(250, 130)).last
    errors = []
    for count in (20, 40, 80):
        old = product.run(GAS, SMOOTH + cells(2 * count, count))
        new = product.run(GAS, [start_from(old), *cells(250, 130)]).last
        errors.append([abs(new[name] - exact[name]).mean() for name in ("rho", "u", "v", "p")])
    assert rates(errors).min() > 1.85


def test_an_interface_keeps_its_pressure_and_its_velocity(product):
    gases = ["gases.helium={gamma=1.67, gas_constant=7}"]
    bubble = "hypot(x - 1, y - 0.5) < 0.3"
    start = f"initial={{rho='{bubble} ? 0.14 : 1', helium='{bubble}', u=0.7, p=2}}"
    new = product.run(GAS, [*gases, start_from(product.run(GAS, [*gases, start])), *rough()]).last
    np.testing.assert_allclose(new["p"], 2, rtol=1e-13)
    np.testing.assert_allclose(new["u"], 0.7, rtol=1e-13)


@pytest.mark.parametrize("case, total", [("thacker", "volume"), ("water_column", "mass")])
def test_dry_land_and_volume_fractions_stay_within_their_bounds(product, case, total):
    sets = ["boundary={all='wall'}", "exact={}"]
    old = product.run(case, [*sets, *cells(48, 32), "time.max_steps=6", "time.end=1e-6"])
    start = f"initial={{file='{max(old.folder.glob('snapshot_*.h5'))}'}}"
    new = product.run(case, [*sets, start, *cells(65, 43), "time.max_steps=2"])
    assert new.history[total][0] == pytest.approx(old.history[total][-1], rel=1e-13)


def test_a_flow_past_a_body_goes_on_from_a_coarser_grid(product):
    case = """
    equations = { system = "incompressible", viscosity = 0.02 }
    grid.x = { range = [0, 2], cells = 64 }
    grid.y = { range = [0, 1], cells = 32 }
    bodies.b.where = "hypot(x - 0.7, y - 0.47) < 0.2"
    time.end = 0.2
    """
    stream = "initial.u=1"
    coarse = product.run(case, [stream, *cells(38, 21)])
    whole = product.run(case, [stream, "time.end=0.4"])
    continued = product.run(case, [start_from(coarse)], ranks=3)
    assert continued.history["max_divergence"].max() < 1e-9
    assert continued.history["b_force_x"][-1] == pytest.approx(
        whole.history["b_force_x"][-1], rel=0.03
    )
    assert "has a body" not in continued.process.stderr
    for grid in ([], cells(50, 25)):
        bare = product.run(
            case, [start_from(whole), "bodies={}", "time.max_steps=0", *grid], ranks=2
        )
        assert "cells where the case has fluid" in bare.process.stderr


def test_a_profile_fills_a_plane_and_a_file_must_cover_the_grid(product):
    with h5py.File(product.folder / "profile.h5", "w") as file:
        file["x"] = faces = np.linspace(-1, 2, 8)
        file["fields/rho"] = 3 + (faces[1:] + faces[:-1]) / 2
        file["fields/p"] = np.ones(7)
    start = f"initial.file={product.folder / 'profile.h5'}"
    last = product.run(GAS, [start], ranks=2).last
    np.testing.assert_allclose(last["rho"], np.tile(3 + last.xc, (23, 1)), rtol=1e-13)
    short = product.attempt(GAS, [start, "grid.x.range=[0, 2.5]"], ranks=2)
    assert_one_error(short.process, 2, "from x = -1 to 2, which does not cover grid.x")
