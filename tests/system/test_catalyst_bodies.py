"""What in-situ scripts see of bodies and measures, the script `fields`, and stopping the run."""

import sys

import numpy as np
import pytest
from matplotlib.image import imread
from matplotlib.path import Path as Polygon

from harness import SOURCE, assert_one_error, cells, long, on_a_display, rough
from insitu import assert_quiet, needs_paraview, notices, ranks_seen, script_file, scripts

sys.path.append(str(SOURCE / "catalyst"))
from slipline_catalyst.outline import solid_trapezoids  # noqa: E402

# A floor from side to side, a ring, a wedge that the side cuts, and a plate thinner than a cell.
BODIES = """
equations.system = "euler"
grid.x = { range = [0, 3], cells = 47 }
grid.y = { range = [0, 1], cells = 19 }
initial = { rho = 1, u = 0.5, v = 0, p = 1 }
boundary = { left = "outflow", right = "outflow", bottom = "wall", top = "wall" }
time = { end = 0.05 }
output.surfaces = ["top"]
measure.peak.max = "p"

[bodies]
floor.where = "y < 0.113"
ring.where = "abs(hypot(x - 0.7, y - 0.55) - 0.22) < 0.08"
wedge.outline = [[2.4, 0.5], [3.3, 0.3], [3.3, 0.8]]
plate.outline = [[1.3, 0.3], [2.0, 0.8], [2.0, 0.81], [1.3, 0.31]]
"""
SOLID_AREA = 3 * 0.113 + np.pi * (0.3**2 - 0.14**2) + 0.5 * 0.6 * 0.5 * 0.6 / 0.9 + 0.7 * 0.01

RECORD = """
lines = simple.TrivialProducer(registrationName="grid_surfaces")
bodies = simple.TrivialProducer(registrationName="grid_bodies")
def catalyst_execute(info):
    for source in (lines, bodies):
        source.UpdatePipeline(info.time)
    np.save(f"seen_{rank}", {
        "measures": run.measures,
        "surfaces": run.surfaces,
        "ends": vtk_to_numpy(output(lines).GetPoints().GetData()),
        "p": vtk_to_numpy(output(lines).GetCellData().GetArray("p")),
        "corners": vtk_to_numpy(output(bodies).GetPoints().GetData()),
    })
"""


def area_of(corners):
    x, y = corners[..., 0], corners[..., 1]
    return 0.5 * np.sum(x * np.roll(y, -1, axis=1) - y * np.roll(x, -1, axis=1))


@pytest.mark.parametrize("seed", range(20))
def test_trapezoids_fill_a_polygon_where_it_lies_in_the_domain(seed):
    dice = np.random.default_rng(seed)
    angles = -np.sort(
        dice.uniform(0, 2 * np.pi, 30)
    )  # clockwise, so that the outside is on the left
    points = dice.uniform(0.3, 1.4, (30, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])
    ends = np.stack([points, np.roll(points, -1, axis=0)], axis=1)
    corners = solid_trapezoids(ends + dice.normal(0, 1e-16, ends.shape), (-2, 2, -1, 1))
    probes = dice.uniform((-2, -1), (2, 1), (500, 2))
    covered = sum(Polygon(each).contains_points(probes).astype(int) for each in corners)
    assert np.array_equal(covered, Polygon(points).contains_points(probes))
    hole = solid_trapezoids(ends[:, ::-1], (-2, 2, -2, 2))
    assert area_of(hole) == pytest.approx(16 + area_of(points[None]), rel=1e-12)


@needs_paraview
@pytest.mark.parametrize("ranks", [long(1), 3])
def test_a_script_sees_the_surfaces_the_history_and_the_true_bodies(product, ranks):
    script = script_file(product, RECORD)
    run = product.run(BODIES, [*rough(), *scripts(script, every=2)], ranks=ranks)
    last = run.last
    assert last.same_bits(product.run(BODIES, rough()).last)
    for rank in range(ranks_seen(run, ranks)):
        seen = np.load(run.folder / f"catalyst/seen_{rank}.npy", allow_pickle=True).item()
        np.testing.assert_equal(seen["surfaces"], last.surfaces)
        assert seen["measures"] == {name: run.history[name][-1] for name in seen["measures"]}
        assert {"peak", "mass", "ring_force_x"} <= seen["measures"].keys()
        if rank > 0:
            assert len(seen["ends"]) == len(seen["corners"]) == 0
            continue
        joined = {
            key: np.concatenate([each[key] for each in seen["surfaces"].values()])
            for key in ("x", "length", "p")
        }
        starts, ends = seen["ends"][::2], seen["ends"][1::2]
        assert np.array_equal(seen["p"], joined["p"])
        assert (starts + ends)[:, 0] / 2 == pytest.approx(joined["x"])
        assert np.linalg.norm(ends - starts, axis=1) == pytest.approx(joined["length"])
        area = area_of(seen["corners"].reshape(-1, 4, 3))
        assert area == pytest.approx(np.sum(last["solid"] * last.area), rel=1e-9)
        assert area == pytest.approx(SOLID_AREA, rel=5e-3)


@needs_paraview
@pytest.mark.parametrize("ranks", [1, long(2)])
def test_the_script_fields_draws_what_the_case_names_with_the_bodies(product, ranks):
    sets = ["define.lean=p*(y - 0.5)", "catalyst={fields=['T', 'lean'], every_steps=100}"]
    run = product.run(BODIES, [*sets, "output.surfaces=[]"], ranks=ranks, under=on_a_display())
    assert_quiet(run)
    names = {path.name.rsplit("_", 1)[0] for path in run.folder.glob("catalyst/*")}
    assert names == {"fields-T", "fields-lean"}
    pixels = imread(max(run.folder.glob("catalyst/fields-lean_*")))[50:450, 50:1250, :3]
    assert pixels[20, 500, 0] > 2 * pixels[20, 500, 2]  # red above
    assert pixels[340, 500, 2] > 1.2 * pixels[340, 500, 0]  # and blue below

    x, y = np.meshgrid((np.arange(1200) + 0.5) / 400, 1 - (np.arange(400) + 0.5) / 400)
    grey = np.all(abs(pixels - 0.6) < 0.01, axis=2)
    depth = 0.08 - abs(np.hypot(x - 0.7, y - 0.55) - 0.22)
    near = (x < 1.2) & (y > 0.13)
    assert grey[near & (depth > 0.008)].all() and not grey[near & (depth < -0.008)].any()
    on_plate = (abs(y - 0.305 - (x - 1.3) * 5 / 7) < 0.002) & (abs(x - 1.65) < 0.33)
    assert np.ptp(pixels[on_plate], axis=1).max() < 0.1  # grey or black, with no colour

    product.run(BODIES, ["time.max_steps=0"], ["--overwrite"], run.folder.name)
    assert not list(run.folder.glob("catalyst/*"))


def test_a_field_that_the_case_lacks_is_refused_by_name(product):
    run = product.attempt("sod", ["catalyst.fields=['presure']"])
    assert_one_error(run.process, 2, "catalyst.fields", "presure")


@needs_paraview
def test_a_script_stops_the_run_from_one_rank_and_the_run_can_go_on(product):
    script = script_file(
        product,
        "last_rank = vtkMultiProcessController.GetGlobalController().GetNumberOfProcesses() - 1\n"
        "def catalyst_execute(info):\n"
        "    if run.measures['speed'] > 0.5 and rank == last_rank:\n"
        "        run.stop('the shock has come')\n"
        "        raise SystemExit\n"
        "def catalyst_finalize():\n"
        "    np.save('last', run.measures['step'])\n",
    )
    sets = [*cells(100), "measure.speed={probe='u', at=[0.7]}"]
    run = product.run("sod", sets + scripts(script, every=3), out="out", ranks=2)
    notice, failure = notices(run)
    assert "called sys.exit" in failure
    assert notice.endswith(f"{script} stops the run: the shock has come")
    assert run.summary["status"] == "stopped"
    assert run.summary["steps"] == 3 * np.argmax(run.history["speed"][::3] > 0.5) + 1
    assert np.load(run.folder / "catalyst/last.npy") == run.summary["steps"]
    resumed = product.run("sod", sets, ["--resume"], "out")
    assert resumed.last.same_bits(product.run("sod", sets).last)
