"""Shallow water: its bed, its shores, its friction and its openings."""

import h5py
import numpy as np
import pytest

from harness import assert_one_error, cells, long, messages, rough
from verification import water

METHODS = pytest.mark.parametrize("method", water.METHODS)

LAKE = """
equations.system = "shallow_water"
equations.bed = "400 + 3 * sin(x / 90) * cos(y / 70) + (x > 600 ? 1.5 : 0)"
grid.x = { range = [0, 1000], cells = 53 }
grid.y = { range = [0, 700], cells = 37 }
initial.eta = 401
boundary.all = "wall"
time.end = 300
"""

# Manning's formula gives the depth of a uniform stream, far below the bed's fall across a cell.
RIVER = """
equations = { system = "shallow_water", bed = "0.002 * (5000 - x)", manning = 0.04 }
define = { q = 0.02, normal = "(manning * q / sqrt(0.002))^0.6" }
grid.x = { range = [0, 5000], cells = 50 }
initial.h = 0
boundary = { left = { type = "inlet", discharge = "q" }, right = { type = "outlet", h = "normal" } }
time.end = 2e5
"""

FLOOD = [*cells(100, 40), "time.end=300"]
DYE = [
    "scalars.dye.diffusivity=0.5",
    "boundary.left=[{type='inlet', where='abs(y) < 40', discharge=12, dye=1}, {type='wall'}]",
]


@METHODS
def test_a_lake_with_islands_stays_at_rest(product, method):
    shore = "boundary={left={type='inlet', discharge=0}, right='outlet', all='wall'}"
    run = product.run(LAKE, [*rough(), shore, f"scheme.method={method}"])
    first, last = run.snapshots[0], run.last
    assert 0.2 < np.mean(first["h"] == 0) < 0.8
    assert np.array_equal(last["h"] == 0, first["h"] == 0)
    assert abs(last["h"] - first["h"]).max() < 20 * np.spacing(401.0)
    assert abs(last["h"] * np.hypot(last["u"], last["v"])).max() < 1e-11


@METHODS
def test_dam_breaks_have_the_solutions_of_stoker_and_ritter(lab, method):
    assert water.stoker(lab, method) == pytest.approx(water.STOKER, rel=3e-4)
    assert water.ritter(lab, method, 2000) < 0.35 * water.ritter(lab, method, 500) < 1e-3


@pytest.mark.parametrize("method", ["hancock", long("muscl")])
def test_a_jump_stands_behind_a_bump(lab, method):
    place, discharge = water.jump(lab, method, 500)
    assert place == pytest.approx(water.JUMP, abs=0.05)
    assert discharge == pytest.approx(0.18, rel=1e-3)


@METHODS
def test_a_moving_shore_keeps_the_step_the_volume_and_the_period(lab, method):
    error, period = water.thacker(lab, method, 100)
    assert error < 0.02 and period == pytest.approx(water.PERIOD, rel=5e-3)
    history = lab.history("thacker", [f"scheme.method={method}", *cells(100, 100), "time.end=6"])
    assert history["h_min"].min() >= 0 and history["dt"][1:-1].min() > 0.4 * history["dt"].max()
    assert history["volume"] == pytest.approx(history["volume"][0], rel=1e-13)


@METHODS
def test_a_smooth_flow_with_friction_is_of_second_order(product, method):
    sets = [
        "equations={system='shallow_water', bed='0.3 * sin(pi * x / 5)', manning=0.2}",
        "initial={eta='2 + 0.2 * cos(pi * x / 5)', u=1}",
        *("boundary.all=periodic", "time.end=0.5", "scheme.limiter=unlimited"),
    ]
    depths = [
        product.run("dam_break", [*sets, f"scheme.method={method}", f"grid.x.cells={n}"]).last["h"]
        for n in (100, 200, 400)
    ]
    changes = [abs(b.reshape(-1, 2).mean(1) - a).mean() for a, b in zip(depths, depths[1:])]
    assert np.log2(changes[0] / changes[1]) > 1.9


@METHODS
def test_a_river_fills_a_dry_bed_to_the_depth_of_manning(product, method):
    last = product.run(RIVER, [f"scheme.method={method}"]).last
    middle = slice(15, 35)
    assert last["h"][0, middle] == pytest.approx((0.04 * 0.02 / 0.002**0.5) ** 0.6, rel=1e-3)
    assert (last["h"] * last["u"])[0, middle] == pytest.approx(0.02, rel=1e-3)


@METHODS
def test_a_flood_holds_just_what_has_entered(product, method):
    run = product.run("flood", [*FLOOD, *DYE, f"scheme.method={method}"])
    history = run.history
    assert history["volume"] == pytest.approx(960 * history["time"], rel=1e-12)
    assert history["dye"] == pytest.approx(history["volume"], rel=1e-12)
    assert history["h_min"].min() == 0 and history["dye_max"].max() < 1 + 1e-12
    assert run.summary["steps"] < 700


def test_dry_land_is_skipped(product):
    assert product.run("flood", ["time.end=100"]).summary["swept_fraction"] < 0.2


def test_rain_gathers_in_the_hollows(product):
    sets = ["initial={h=0}", "source.h=1e-5", "equations.manning=0.03", "time.end=3000"]
    run = product.run(LAKE, sets)
    assert run.history["volume"][-1] == pytest.approx(0.03 * 7e5, rel=1e-12)
    assert run.last["h"].max() > 0.15 and np.hypot(run.last["u"], run.last["v"]).max() < 1


@pytest.mark.parametrize("method", ["muscl", "hancock"])
def test_a_flood_has_the_same_bits_on_any_ranks_and_across_a_restart(product, method):
    sets = [*FLOOD, *DYE, *rough(), "equations.viscosity=1", f"scheme.method={method}"]
    whole = product.run("flood", [*sets, "parallel.skip_still=false"])
    product.run("flood", [*sets, "time.max_steps=60", "parallel.ranks=[2, 2]"], out="legs", ranks=4)
    assert product.run("flood", sets, ["--resume"], out="legs", ranks=3).last.same_bits(whole.last)


def plane(x, y):
    return 400 + x / 500 - y / 400


@pytest.mark.parametrize("kind", ["corner", "centre", "faces", "falling"])
def test_a_bed_comes_from_a_file(product, kind):
    x, y = np.arange(-25, 1075, 50.0), np.arange(-25, 775, 50.0)
    heights = plane(x, y[:, None])
    path = product.folder / ("bed.asc" if kind in ("corner", "centre") else "bed.h5")
    if path.suffix == ".asc":
        origin = (
            "xllcorner -50\nyllcorner -50" if kind == "corner" else "XLLCENTER -25\nYLLCENTER -25"
        )
        header = f"ncols {x.size}\nnrows {y.size}\n{origin}\ncellsize 50\nNODATA_value -9999"
        np.savetxt(path, heights[::-1], header=header, comments="", newline="\r\n")
    else:
        with h5py.File(path, "w") as file:
            file["x"] = np.append(x - 25, x[-1] + 25) if kind == "faces" else x
            file["y"], file["bed"] = (y, heights) if kind == "faces" else (y[::-1], heights[::-1])
    run = product.run(LAKE, [f"equations.bed={path}", "output.fields=['bed', 'u']"], ranks=2)
    assert run.last["bed"] == pytest.approx(plane(run.last.xc, run.last.yc[:, None]), rel=1e-14)
    assert abs(run.last["u"]).max() < 1e-10


def test_a_bed_with_gaps_or_of_another_place_is_reported(product):
    path = product.folder / "gaps.asc"
    path.write_text("ncols 2 nrows 1 xllcorner 0 yllcorner 0 cellsize 700 399 -9999")
    (notice,) = messages(product.run(LAKE, [f"equations.bed={path}"]).process)
    assert "1 points have no data" in notice
    far = product.attempt(LAKE, [f"equations.bed={path}", "grid.x.range=[0, 2000]"], ranks=2)
    assert_one_error(far.process, 2, "the file covers x from 0 to 1400")


def test_a_file_with_the_level_alone_starts_a_run(product):
    first = product.run(LAKE, ["output.fields=['eta']", "time.end=0"])
    start = next(first.folder.glob("snapshot_*.h5"))
    again = product.run(LAKE, [f"initial={{file='{start}'}}"])
    assert again.history["volume"] == pytest.approx(first.history["volume"][0], rel=1e-12)


def test_a_scalar_of_a_gas_may_still_have_a_name_of_shallow_water(product):
    sets = ["scalars={h={}, eta={}, volume={}}", "initial.h=x", "initial.eta=1", "initial.volume=2"]
    run = product.run("sod", [*sets, "measure.out={flux='volume', side='left'}"])
    assert run.last["eta"] == pytest.approx(1)


@pytest.mark.parametrize(
    "sets, words",
    [
        (["initial.h=1"], "initial.eta: stands for h"),
        (["initial={h='x - 500'}"], "initial.h: must be at least 0"),
        (["boundary.left=inlet"], "boundary.left.discharge: is required"),
        (["boundary.left={type='inlet', discharge=-1}"], "discharge: must be at least 0"),
        (["equations.bed=t"], "equations.bed: may vary in space, but not with t"),
        (["equations.bed=none.asc"], "equations.bed: cannot read"),
        (["equations.manning=-1"], "equations.manning: must be at least 0"),
        (["scheme.method=weno5"], "shallow water is not supported with scheme.method = weno5"),
    ],
)
def test_a_mistake_gets_one_error_with_its_key(product, sets, words):
    assert_one_error(product.attempt(LAKE, sets).process, 2, words)


def test_a_resumed_run_refuses_another_bed_with_the_same_mean(product):
    grid = "grid={x={range=[0, 1], cells=100}}"
    sets = ["exact={}", grid, "initial={h=1}", "time.max_steps=2"]
    product.run("dam_break", [*sets, "equations.bed=0.1*x"], out="out")
    product.run("dam_break", [*sets, "equations.bed=x/10"], ["--resume"], "out")
    other = product.attempt("dam_break", [*sets, "equations.bed=0.1*(1 - x)"], ["--resume"], "out")
    assert_one_error(other.process, 2, "equations.bed", "they differ in cell 0")


def test_a_scalar_cannot_take_the_name_of_gravity(product):
    run = product.attempt("dam_break", ["scalars.g.diffusivity=0"])
    assert_one_error(run.process, 2, "'g' is taken by a constant")


def test_a_scalar_is_finite_on_dry_land_that_is_averaged(product):
    sets = [*cells(30, 30), "scalars.salt={}", "initial.salt=1", "initial.sampling=average"]
    first = product.run("thacker", [*sets, "time.max_steps=2", "output={}"]).snapshots[0]
    assert np.isfinite(first["salt"]).all()
    assert first["salt"][first["h"] > 1e-3] == pytest.approx(1)
