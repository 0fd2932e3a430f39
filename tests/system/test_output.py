"""The output folder, as the manual describes it."""

import os
import pty
import subprocess
import tomllib

import numpy as np
import pytest

from harness import cells, rough

SMALL = [*cells(36, 13), "time.end=0.05"]


def test_snapshots_have_the_documented_layout(product):
    run = product.run("double_mach", SMALL, ranks=2)
    assert [s.attrs["time"] for s in run.snapshots] == [0, 0.02, 0.04, 0.05]
    last = run.last
    assert (len(last.x), len(last.y)) == (37, 14)
    assert {name: (f.shape, f.dtype) for name, f in last.fields.items()} == {
        name: ((13, 36), np.float64) for name in ("rho", "u", "v", "p")
    }
    assert last.attrs["format_version"] == 1
    assert last.attrs["step"] == run.summary["steps"]
    assert last.attrs["version"] in product.call("--version").stdout
    assert not list(run.folder.glob(".*"))


def test_the_case_in_a_snapshot_runs_again_anywhere(product):
    faces = product.folder / "faces.txt"
    np.savetxt(faces, np.linspace(0, 1, 5001) ** 1.1)  # too long for a plain HDF5 attribute
    first = product.run("sod", [f"grid.x.faces={faces}", "time.end=1e-3"], ranks=2).last
    faces.unlink()
    assert product.run(first.attrs["case"]).last.same_bits(first)


def test_output_lands_on_its_times_without_slivers(product):
    run = product.run("sod", ["output.times=[0.0301, 0.1]"])
    assert [s.attrs["time"] for s in run.snapshots] == [0, 0.0301, 0.1, 0.2]
    dt = run.history["dt"][1:]
    assert dt.min() > 0.45 * np.median(dt)
    assert np.cumsum(dt) == pytest.approx(run.history["time"][1:], rel=1e-12)


def test_history_describes_the_snapshots(product):
    run = product.run("double_mach", SMALL + rough(), ranks=3)
    assert list(run.history["step"]) == list(range(run.summary["steps"] + 1))
    for s in run.snapshots:
        row = run.history[s.attrs["step"]]
        energy = s["p"] / 0.4 + s["rho"] * (s["u"] ** 2 + s["v"] ** 2) / 2
        assert row["time"] == s.attrs["time"]
        assert row["momentum_y"] == pytest.approx(np.sum(s.area * s["rho"] * s["v"]), rel=1e-13)
        assert row["energy"] == pytest.approx(np.sum(s.area * energy), rel=1e-13)
        for name, values in s.fields.items():
            assert (row[f"{name}_min"], row[f"{name}_max"]) == (values.min(), values.max())


def test_the_summary_adds_up(product):
    summary = product.run("double_mach", SMALL, ranks=2).summary
    seconds = summary["seconds"]
    assert (summary["status"], summary["time"]) == ("finished", 0.05)
    assert (summary["cells"], summary["ranks"], summary["repairs"]) == (36 * 13, 2, 0)
    assert set(seconds) == {"total", "setup", "stepping", "output", "insitu", "halo", "poisson"}
    assert 0 < seconds["halo"] < seconds["stepping"] < seconds["total"]
    assert summary["cell_steps_per_second"] == pytest.approx(
        summary["cells"] * summary["steps"] / seconds["stepping"]
    )
    assert summary["peak_memory_bytes"] > 1e6


def test_max_steps_stops_cleanly_with_no_extra_snapshot(product):
    run = product.run("sod", ["time.max_steps=7"])
    assert (run.summary["status"], run.summary["steps"]) == ("stopped", 7)
    assert len(run.snapshots) == 1


def test_no_fields_means_no_snapshots(product):
    run = product.run("sod", ["output.fields=[]"])
    assert not run.snapshots and not (run.folder / "solution.xmf").exists()
    assert run.summary["status"] == "finished"


def test_derived_fields_are_exact_for_quadratic_data(product):
    s = product.run(
        "double_mach",
        [
            *cells(12, 9),
            *rough(),
            "boundary={all='prescribed'}",
            "time.end=0",
            "initial={rho='2 + x^2 + y', u='y^2', v='3*x*y', p='5'}",
            "output.fields=[mach,vorticity,schlieren]",
        ],
    ).last
    x, y = np.meshgrid(s.xc, s.yc)
    assert s["vorticity"] == pytest.approx(y)
    assert s["schlieren"] == pytest.approx(np.hypot(2 * x, 1))
    assert s["mach"] == pytest.approx(np.hypot(y**2, 3 * x * y) / np.sqrt(7 / (2 + x**2 + y)))


def test_a_log_gets_plain_lines_even_under_mpirun(product):
    for ranks in (1, 2):
        text = product.run("sod", ranks=ranks).process.stdout
        assert "\x1b" not in text and text.count("cell-steps/s") == 1 and "left" in text
    assert product.run("sod", flags=["--quiet"]).process.stdout == ""


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_terminal_gets_a_redrawn_line(product, ranks):
    ours, theirs = pty.openpty()
    subprocess.run(
        product.command("run", "sod", ranks=ranks),
        cwd=product.folder,
        check=True,
        stdin=subprocess.DEVNULL,
        stdout=theirs,
        timeout=60,
    )
    assert b"\rt = 0.2" in os.read(ours, 65536)
    assert (product.folder / "out/sod/summary.json").exists()


def test_check_prints_a_case_with_defaults_and_its_memory(product):
    text = product.call("check", "double_mach", "--set", "grid.x.cells=960", ranks=2).stdout
    case = tomllib.loads(text)
    assert (case["grid"]["x"]["cells"], case["grid"]["x"]["spacing"]) == (960, "uniform")
    assert "memory" in text and not (product.folder / "out").exists()


def test_a_list_of_names_may_have_any_case_when_the_cfl_number_gives_way(product):
    run = product.run("sod", ["scheme.method=nt", "output.fields=['Rho']"])
    assert list(run.last.fields) == ["rho"]
