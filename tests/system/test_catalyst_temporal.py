"""In-situ scripts with filters that look at several times."""

import numpy as np
import pytest

from harness import Snapshot, cells, long, rough
from insitu import needs_paraview, notices, ranks_seen, script_file, scripts

pytestmark = needs_paraview

# The script's trigger fires less often than Slipline calls it, and it asks for the statistics in
# several ways. Each step must still count once.
STATISTICS = """
options.GlobalTrigger.Frequency = 4
simple.RenameSource("flow", grid)
statistics = simple.TemporalStatistics(Input=grid)
total = simple.IntegrateVariables(Input=statistics)
lines = simple.Contour(
    Input=simple.CellDatatoPointData(Input=statistics), ContourBy=["POINTS", "rho_average"]
)
def catalyst_execute(info):
    lines.UpdatePipeline(info.time)
    statistics.UpdatePipeline()
    total.UpdatePipeline(info.time)
    if rank == 0:
        np.save("total", output(total).GetCellData().GetArray("rho_maximum").GetValue(0))
    data = output(statistics)
    np.savez(f"seen_{rank}", extent=data.GetExtent(), **{
        kind: vtk_to_numpy(data.GetCellData().GetArray(f"rho_{kind}"))
        for kind in ("average", "maximum")
    })
"""

TRACER = """
seeds = simple.Line(Point1=[0.1, 0.2, 0], Point2=[0.1, 0.6, 0], Resolution=2)
tracer = simple.ParticleTracer(
    Input=simple.CellDatatoPointData(Input=grid),
    SeedSource=seeds,
    SelectInputVectors=["POINTS", "velocity"],
)
def catalyst_execute(info):
    if info.timestep == 20:
        tracer.UpdatePipeline(info.time)
        points = output(tracer).GetPoints()
        np.save(f"seen_{rank}", vtk_to_numpy(points.GetData()) if points else np.zeros((0, 3)))
"""

ACCELERATED = """
equations = { system = "euler", gravity = [0.6, 0.2] }
grid = { x = { range = [0, 1], cells = 13 }, y = { range = [0, 1], cells = 9 } }
initial = { rho = 1, u = 0.5, v = 0, p = 0.01 }
boundary = { left = "periodic", right = "periodic", bottom = "periodic", top = "periodic" }
time = { dt = 0.02, end = 0.4 }
"""


@pytest.mark.parametrize("ranks", [long(1), 2])
def test_temporal_statistics_agree_with_the_runs_own_average(product, ranks):
    """ParaView gives each sample the same weight, and the trapezoidal rule halves the two ends."""
    steps = 16
    sets = [*cells(53, 19), *rough(), "time={dt='2^-11', end='2^-7'}"]
    sets += ["output={interval='2^-11', average={fields=['rho']}}"]
    run = product.run("double_mach", sets + scripts(script_file(product, STATISTICS)), ranks=ranks)
    assert not [line for line in notices(run) if "temporary file" not in line]
    history = np.array([snapshot["rho"] for snapshot in run.snapshots])
    average = Snapshot(run.folder / "average.h5")["rho"]
    assert len(history) == steps + 1 and abs(average - history[-1]).max() > 1
    for rank in range(ranks_seen(run, ranks)):
        seen = np.load(run.folder / f"catalyst/seen_{rank}.npz")
        x0, x1, y0, y1 = seen["extent"][:4]
        first, *_, last = part = history[:, y0:y1, x0:x1].reshape(steps + 1, -1)
        trapezoidal = ((steps + 1) * seen["average"] - (first + last) / 2) / steps
        assert trapezoidal == pytest.approx(average[y0:y1, x0:x1].ravel(), rel=1e-13)
        assert np.array_equal(seen["maximum"], part.max(axis=0))
    total = np.sum(history.max(axis=0) * run.last.area)
    assert np.load(run.folder / "catalyst/total.npy") == pytest.approx(total, rel=1e-6)
    assert len(list((run.folder / "catalyst").iterdir())) == 1 + ranks_seen(run, ranks)


@pytest.mark.parametrize("ranks", [1, long(2)])
def test_particles_follow_a_flow_that_accelerates(product, ranks):
    """ParaView 5.11 interpolates the velocity in time, which is exact here. 5.13 and 6.0 take it at
    the end of each interval, as 6.0 also does when it reads snapshots."""
    run = product.run(ACCELERATED, scripts(script_file(product, TRACER)), ranks=ranks)
    points = np.concatenate([np.load(path) for path in run.folder.glob("catalyst/seen_*")])
    seeds = np.array([[0.1, y, 0] for y in (0.2, 0.4, 0.6)])
    drift = points[np.argsort(points[:, 1])] - seeds - [0.5 * 0.4, 0, 0]
    falls = [0.4 * (0.4 + lead) / 2 * np.array([0.6, 0.2, 0]) for lead in (0, 0.02)]
    assert min(abs(drift - fall).max() for fall in falls) < 1e-6


@pytest.mark.long
def test_a_resumed_run_says_that_a_temporal_filter_starts_afresh(product):
    sets = [*cells(53, 19), *scripts(script_file(product, STATISTICS))]
    product.run("double_mach", [*sets, "time.max_steps=3"], out="out")
    run = product.run("double_mach", [*sets, "time.max_steps=8"], ["--resume"], "out")
    assert any("sees only the steps after 3" in line for line in notices(run))
    assert not any("failed" in line for line in notices(run))
