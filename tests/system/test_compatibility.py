"""What was written for a release, or by it, still works. Never change those files."""

import json
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

import slipline
from harness import Snapshot
from test_python import call

RELEASE = Path(__file__).parent / "release_0.1.0"
# Its C++ examples are those of the first release, which test_install.py builds.
SECOND = RELEASE.with_name("release_0.2.0")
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


@pytest.mark.parametrize("name", ["gas", "liquid", "body"])
def test_a_folder_of_the_second_release_opens_and_resumes_with_its_average(product, name):
    folder = shutil.copytree(SECOND / "stored" / name, product.folder / "old")
    assert product.call(folder, "--field", "ddx(u)", program="slipline-plot").returncode == 0
    assert slipline.load(folder / "average.h5")["u"].shape == (10, 16)
    case = slipline.load(folder).case_text.replace("max_steps = 5", "")
    run = product.run(case, flags=["--resume"], out="old", ranks=2)
    assert "checkpoint_0000000005.h5" in run.process.stdout and run.process.stderr == ""
    assert list(run.history["step"]) == list(range(run.summary["steps"] + 1))
    if name == "body":  # which that release cut a little differently
        assert run.history["mass"][6:] == pytest.approx(run.history["mass"][0], rel=0.002)
        return
    for kind, ours in (("end", run.last), ("average", Snapshot(folder / "average.h5"))):
        for field, values in Snapshot(SECOND / f"stored/{name}_{kind}.h5").fields.items():
            assert ours[field] == pytest.approx(values, rel=1e-10, abs=1e-10)


def test_a_released_checkpoint_goes_on_with_the_steps_of_its_outlet(product):
    """Release 0.2.0 stored what the control of the step knew of an outlet's p under u's number."""
    (product.folder / "old").mkdir()
    shutil.copy(SECOND / "checkpoint_0000000030.h5", product.folder / "old")
    run = product.run(SECOND / "pulsed_outlet.toml", flags=["--resume"], out="old")
    expected = np.genfromtxt(SECOND / "steps.csv", delimiter=",", names=True)
    assert run.history["dt"][-40:] == pytest.approx(expected["dt"][-40:], rel=1e-8)
    assert run.summary["steps"] == expected["step"][-1]


def test_every_case_of_the_second_release_is_accepted(product):
    cases = sorted(SECOND.glob("cases/*.toml"))
    assert len(cases) == 45
    for case in cases:
        process = product.call("check", case)
        assert process.returncode == 0, process.stderr


@pytest.mark.parametrize(
    "name",
    ["atmosphere", "heated_cavity", "kovasznay", "sedov_spherical", "shock_bubble_tracer"]
    + ["supersonic_aerofoil", "viscous_shock", "vortex_street"],
)
def test_a_case_of_the_second_release_takes_steps(product, name):
    run = product.run(SECOND / f"cases/{name}.toml", ["time.max_steps=3"])
    assert list(run.history["step"])[-1] == 3 and run.history["time"][-1] > 0


def printed_by(example, folder):
    process = call(folder, [sys.executable, SECOND / "examples/python" / example])
    assert process.returncode == 0, process.stderr
    return process.stdout


def test_the_released_thermostat_holds_its_target(tmp_path):
    warmth = printed_by("steer.py", tmp_path).split()[2].rstrip(";")
    assert float(warmth) == pytest.approx(1.1, abs=0.002)


def test_the_released_sweep_follows_the_shock_tube_equation(tmp_path):
    rows = [line.replace(",", "").split() for line in printed_by("sweep.py", tmp_path).splitlines()]
    assert len(rows) == 8 and (tmp_path / "sweep.png").exists()
    assert [float(row[4]) for row in rows] == pytest.approx([float(row[6]) for row in rows], 0.005)
