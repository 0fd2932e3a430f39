"""solution.xmf in ParaView's own readers."""

import json
import subprocess
from pathlib import Path

import numpy as np
import pytest

from harness import Product, cells, pvpython

READERS = ["XDMFReader", "Xdmf3ReaderS", "Xdmf3ReaderT"]
CASES = {
    "double_mach": [*cells(23, 9), "grid.y.spacing=mapped", "grid.y.map=s^1.5", "time.end=0.05"],
    "sod": cells(23),
}


@pytest.fixture(scope="module", params=CASES)
def moved(request, tmp_path_factory):
    """A run whose folder has moved, and what each reader finds there."""
    product = Product(tmp_path_factory.mktemp("series"))
    case, sets = request.param, CASES[request.param]
    run = product.run(case, [*sets, "grid.x.spacing=geometric", "grid.x.ratio=1.05"], ranks=2)
    run.folder = run.folder.rename(product.folder / "moved here")
    process = subprocess.run(
        pvpython(Path(__file__).with_name("read_xdmf.py"), run.folder / "solution.xmf", *READERS),
        cwd="/",
        capture_output=True,
        text=True,
        check=True,
        timeout=120,
    )
    return run, json.loads(process.stdout.splitlines()[-1])


@pytest.mark.parametrize("reader", READERS)
def test_a_moved_series_opens_with_its_bounds_times_and_values(moved, reader):
    run, found = moved
    series = found[reader]
    assert [entry["time"] for entry in series] == [s.attrs["time"] for s in run.snapshots]
    for entry, s in zip(series, run.snapshots):
        assert entry["bounds"] == [s.x[0], s.x[-1], s.y[0], s.y[-1], 0, 0]
        assert entry["corners"] == [[x, y] for y in s.y[:-1] for x in s.x[:-1]]
        for name, values in s.fields.items():
            assert np.array_equal(entry["fields"][name], values.ravel())
