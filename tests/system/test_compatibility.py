"""What was written for a release, or by it, still works. Never change those files."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import slipline
from harness import Snapshot

RELEASE = Path(__file__).parent / "release_0.1.0"
# The last row of the history that the release wrote for each case, ended at that row's time.
HISTORIES = json.loads((RELEASE / "histories.json").read_text())
# The release's first step was above the stability limit, and is now taken again.
RETAKEN = {"sod"}
# The release's walls did not hold a gas up under gravity. The correction moves all but these.
REBALANCED = {"rayleigh_taylor": ("time", "mass", "momentum_x")}


def test_all_cases_are_here():
    assert sorted(HISTORIES) == sorted(path.stem for path in RELEASE.glob("cases/*.toml"))
    assert len(HISTORIES) == 20 + 1


@pytest.mark.parametrize("name", HISTORIES)
def test_a_released_case_gives_its_results(product, name):
    expected = HISTORIES[name]
    run = product.run(RELEASE / f"cases/{name}.toml", [f"time.end={expected['time']}", "output={}"])
    assert run.process.stderr == "" and (run.summary["retakes"] > 0) == (name in RETAKEN)
    for column, value in expected.items():
        if name in RETAKEN and (column == "step" or column.endswith(("_min", "_max"))):
            assert run.history[column][-1] == pytest.approx(value, rel=0.02, abs=0.01), column
        elif column not in REBALANCED.get(name, expected):
            assert run.history[column][-1] == pytest.approx(value, rel=2e-3, abs=3e-4), column
        else:
            assert run.history[column][-1] == pytest.approx(value, rel=1e-8, abs=1e-10), column


def test_a_definition_wins_over_a_name_that_is_built_in(product):
    start = product.run(RELEASE / "cases/own_names.toml", ["time.end=0"]).last
    assert start["rho"][0] == pytest.approx(2 + 0.25 * np.sin(2 * np.pi * start.xc))
    assert start["u"] == pytest.approx(0.5)
    assert start["p"][0] == pytest.approx(2 * (3 + start.xc) * 1.5 / 7 + 4)


@pytest.mark.parametrize("name", ["projection", "vorticity", "driven"])
def test_a_released_folder_opens_and_resumes(product, name):
    folder = shutil.copytree(RELEASE / "stored" / name, product.folder / "old")
    for flags in ([], ["--history"], ["--grid"]):
        assert product.call(folder, *flags, program="slipline-plot").returncode == 0
    case = slipline.load(folder).case_text.replace("max_steps = 4", "")
    run = product.run(case, flags=["--resume"], out="old", ranks=2)
    assert "checkpoint_0000000004.h5" in run.process.stdout and run.process.stderr == ""
    assert list(run.history["step"]) == list(range(run.summary["steps"] + 1))
    assert (folder / "solution.xmf").read_text().count("<Time") == 2
    for field, values in Snapshot(RELEASE / f"stored/{name}_end.h5").fields.items():
        assert run.last[field] == pytest.approx(values, rel=1e-10, abs=1e-10)


def test_a_released_checkpoint_goes_on_with_the_steps_of_its_outlet(product):
    """Release 0.2.0 stored what the control of the step knew of an outlet's p under u's number."""
    stored = RELEASE.with_name("release_0.2.0")
    (product.folder / "old").mkdir()
    shutil.copy(stored / "checkpoint_0000000030.h5", product.folder / "old")
    run = product.run(stored / "pulsed_outlet.toml", flags=["--resume"], out="old")
    expected = np.genfromtxt(stored / "steps.csv", delimiter=",", names=True)
    assert run.history["dt"][-40:] == pytest.approx(expected["dt"][-40:], rel=1e-8)
    assert run.summary["steps"] == expected["step"][-1]
