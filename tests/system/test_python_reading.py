"""Reading output from Python."""

import h5py
import numpy as np
import pytest
import xarray

import slipline
from harness import Snapshot
from test_python import CASES, as_sets, script


def test_reading_starts_no_mpi(product):
    product.run("sod", out="sod")
    script(
        product.folder,
        """
        assert slipline.load("sod")["rho"].shape == (1, 400)
        assert "xarray" not in sys.modules
        assert slipline.open_dataset("sod").rho.max() > 0.99
        assert "slipline._core" not in sys.modules and "mpi4py.MPI" not in sys.modules
        """,
    )


def test_a_dataset_holds_the_snapshots_and_reads_them_late(product):
    sets = [*as_sets(CASES["double_mach"]), "grid.y.spacing=geometric", "grid.y.ratio=1.03"]
    run = product.run("double_mach", sets)
    data = slipline.open_dataset(run.folder)
    rho = np.array([each["rho"] for each in run.snapshots])
    assert data.rho.dims == ("time", "y", "x") and list(data.time) == [0, 0.02, 0.04]
    assert np.array_equal(data.y, run.last.yc) and np.array_equal(data.x_faces, run.last.x)
    assert np.array_equal(data.rho[-1, 3], rho[-1, 3]) and data.rho[1, 2, 3] == rho[1, 2, 3]
    assert np.array_equal(data.rho[::-1, [7, 2, 2], 50:3:-5], rho[::-1, [7, 2, 2], 50:3:-5])
    points = {"x": ("point", [5, 90]), "y": ("point", [20, 1])}
    assert np.array_equal(data.rho.isel(xarray.Dataset(points)), rho[:, [20, 1], [5, 90]])
    assert data.rho[:, 3:3].values.shape == (3, 0, 121)
    mass = (data.rho * data.dx * data.dy).sum(["x", "y"])
    assert float(mass[-1]) == pytest.approx(run.history["mass"][-1], rel=1e-13)

    first, _, last = sorted(run.folder.glob("snapshot_*.h5"))
    with h5py.File(first, "r+") as file:
        del file["fields/p"]
    data = slipline.open_dataset(run.folder)
    assert np.isnan(data.p[0]).all() and np.array_equal(data.p[2], Snapshot(last)["p"])
    first.unlink()
    assert np.array_equal(data.rho.sel(time=0.04), rho[-1])
    with pytest.raises(slipline.Error, match="does not exist"):
        slipline.open_dataset(run.folder / "missing")
