"""[measure], and the other numbers and fields that a run works out."""

import signal
import time

import h5py
import numpy as np
import pytest

import slipline
from harness import Snapshot, assert_one_error, cells, messages, rough
from test_restart import start

STREAM = """
equations = { system = "euler", gas_constant = 287 }
grid = { x = { range = [0, 2], cells = 45 }, y = { range = [-1, 0], cells = 19 } }
scalars.dye = {}
initial = { rho = "1 + 0.3*sin(3*x + y)", u = "0.5 + 0.2*y", v = "0.1*x", p = 1, dye = "x*y" }
boundary = { left = "outflow", right = "outflow" }
scheme.limiter = "mc"
define = { energy = "0.5 * rho * (u^2 + v^2)", uv = "u*v" }
time.end = 0.3
output.fields = ["rho", "u", "v", "p", "T", "dye", "vorticity", "energy"]

[measure]
kinetic.integral = "energy"
warmth.mean = "T * exp(-t) * sin(x*y)"
low.min = "vorticity"
high.max = "dye * dx"
inside = { probe = "p / rho", at = [0.83, -0.41] }
seam = { probe = "u", at = [1.3, -0.001] }
edge = { probe = "3*x - 1", at = [2, -0.5] }
leaving = { flux = "dye", side = "right" }
entering = { flux = "energy", side = "left" }
"""


def interpolated(run, values, x, y):
    return np.interp(y, run.yc, [np.interp(x, run.xc, row) for row in values], period=1)


def test_each_kind_equals_numpy_from_the_snapshot(product):
    run = product.run(STREAM, rough())
    history = run.history
    for row, at in ((history[0], run.snapshots[0]), (history[-1], run.last)):
        rho, u, v, p, dye = (at[name] for name in ("rho", "u", "v", "p", "dye"))
        kinetic, heights = 0.5 * rho * (u**2 + v**2), np.diff(at.y)
        assert at["energy"] == pytest.approx(kinetic, rel=1e-14)
        assert at["T"] == pytest.approx(p / rho / 287, rel=1e-14)
        warmth = at["T"] * np.exp(-row["time"]) * np.sin(at.xc * at.yc[:, None])
        expected = {
            "kinetic": np.sum(kinetic * at.area),
            "warmth": np.sum(warmth * at.area) / 2,
            "low": at["vorticity"].min(),
            "high": np.max(dye * np.diff(at.x)),
            "inside": interpolated(at, p / rho, 0.83, -0.41),
            "seam": interpolated(at, u, 1.3, -0.001),
            "edge": 5,
            "leaving": np.sum((rho * u * dye)[:, -1] * heights),
            "entering": -np.sum(((kinetic + 3.5 * p) * u)[:, 0] * heights),
        }
        for name, value in expected.items():
            assert row[name] == pytest.approx(value, rel=1e-12), name
    assert np.array_equal(product.run(STREAM, rough(), ranks=3).history, history)


@pytest.mark.parametrize("system", ["euler", "incompressible"])
def test_fluxes_close_the_budget_of_every_step(product, system):
    total = "dye" if system == "euler" else "momentum_x"
    sides = ", ".join(
        f"{side}={{flux='{total}', side='{side}'}}" for side in ("left", "right", "top", "bottom")
    )
    sets = [f"measure={{{sides}}}", *rough(), "time={end=0.02, dt=1e-3, integrator='euler'}"]
    if system == "euler":
        walls = ["boundary.top={type='wall', dye='x'}", "boundary.bottom=prescribed"]
        run = product.run(STREAM, [*sets, *walls, "scalars.dye.diffusivity=0.01"])
    else:
        run = product.run("lid_driven_cavity", [*cells(12, 14), *sets, "output={}"])
    history = run.history
    outflow = history["left"] + history["right"] + history["top"] + history["bottom"]
    # The pressure on a wall is extrapolated, which the scheme itself does not do.
    slack = 1e-11 if system == "euler" else 0.25 * abs(history["top"]).max()
    assert abs(np.diff(history[total]) / 1e-3 + outflow[:-1]).max() < slack


@pytest.mark.long
def test_the_kelvin_helmholtz_mode_grows_as_published(product):
    """McNally, Lyra and Passy 2012."""
    history = product.run("kelvin_helmholtz", ["output.fields=[]"]).history
    mode = 2 * np.hypot(history["mode_sin"], history["mode_cos"]) / history["weight"]
    assert mode[0] == pytest.approx(0.01) and mode[-1] == pytest.approx(0.1479463, rel=0.01)


def test_an_average_is_the_trapezoidal_rule_from_within_a_step(product):
    sets = [
        "time.dt=0.0125",
        "output.interval=0.0125",
        "output.average={from=0.03, fields=['rho', 'uv']}",
    ]
    run = product.run(STREAM, sets)
    series, average = run.snapshots, Snapshot(run.folder / "average.h5")
    times = np.array([at.attrs["time"] for at in series])
    points = np.r_[0.03, times[times > 0.03]]
    for name, of in (("rho", lambda at: at["rho"]), ("uv", lambda at: at["u"] * at["v"])):
        values = np.array([of(at) for at in series])
        values = np.apply_along_axis(lambda cell: np.interp(points, times, cell), 0, values)
        mean = np.tensordot(np.diff(points), (values[1:] + values[:-1]) / 2, 1) / 0.27
        assert average[name] == pytest.approx(mean, rel=1e-12, abs=1e-15)
    assert slipline.load(run.folder / "average.h5").time == 0.3


def test_an_average_and_the_measures_survive_kills(product):
    sets = [
        *cells(120, 30),
        "time.cfl=0.3",
        "define.uv=u*v",
        "output={average={from=0.001, fields=['p', 'uv']}, history_every=7}",
        "measure.spin.integral=vorticity^2",
    ]
    for _ in range(3):
        job = start(product, [*sets, "checkpoint.every_steps=3"])
        time.sleep(0.05)
        job.kill()
        assert job.wait() == -signal.SIGKILL
    product.run("double_mach", [*sets, "time.max_steps=400"], ["--resume"], "out")
    resumed = product.run("double_mach", sets, ["--resume"], "out", ranks=2)
    whole = product.run("double_mach", sets)
    assert Snapshot(resumed.folder / "average.h5").same_bits(Snapshot(whole.folder / "average.h5"))
    assert np.array_equal(resumed.history, whole.history)
    steps = whole.summary["steps"]
    assert list(whole.history["step"]) == [*range(0, steps, 7), steps]


def test_measures_and_averages_may_change_at_a_resume(product):
    product.run(STREAM, ["time.max_steps=4", "output.average.fields=['u']"], out="out")
    sets = ["measure={new={max='rho'}, kinetic={integral='energy'}}", "output.average.fields=['p']"]
    run = product.run(STREAM, sets, ["--resume"], "out")
    history = slipline.read_table(run.folder / "history.csv")
    early = history["step"] <= 4
    assert np.array_equal(np.isnan(history["new"]), early)
    assert np.array_equal(np.isnan(history["low"]), ~early)
    assert np.array_equal(history["new"][~early], history["rho_max"][~early])
    assert np.isfinite(history["kinetic"]).all()
    assert Snapshot(run.folder / "average.h5").attrs["average_from"] == history["time"][4]
    assert any("so it begins there" in line for line in messages(run.process))


def test_an_average_of_the_users_own_is_kept(product):
    run = product.run(STREAM, ["time.end=0.01", "output.average.fields=['u']"], out="out")
    product.run(STREAM, ["time.end=0"], ["--overwrite"], "out")
    assert not (run.folder / "average.h5").exists()
    (run.folder / "average.h5").write_text("mine")
    product.run(STREAM, ["time.end=0"], ["--overwrite"], "out")
    refused = product.attempt(STREAM, ["output.average.fields=['u']"], ["--overwrite"], "out")
    assert_one_error(refused.process, 2, "average.h5 is not a run's")
    assert (run.folder / "average.h5").read_text() == "mine"


def test_single_precision_is_for_snapshots_only(product):
    full = product.run(STREAM).last
    run = product.run(STREAM, ["output.precision=single"], ranks=2)
    assert run.last["p"].tobytes() == full["p"].astype(np.float32).tobytes()
    assert 'Precision="4"' in (run.folder / "solution.xmf").read_text()
    with h5py.File(max(run.folder.glob("checkpoint_*"))) as checkpoint:
        assert np.array_equal(checkpoint["state/0"], full["rho"])
    huge = product.attempt(STREAM, ["output.precision=single", "define.energy=1e39"])
    assert_one_error(huge.process, 3, "single precision cannot hold")


def test_a_steady_run_is_finished_and_a_stricter_one_goes_on(product):
    sets = ["source.u=1 - u", "initial.u=0", "exact={}", *cells(8), "output={}", "time.end=100"]
    sets.append("time.max_dt=0.02")
    run = product.run("square_wave", [*sets, "time.steady=1e-4"], out="out")
    assert run.summary["status"] == "finished" and len(run.snapshots) == 2
    assert run.last.attrs["time"] == pytest.approx(np.log(1e4), abs=0.04)
    again = product.run("square_wave", [*sets, "time.steady=1e-4"], ["--resume"], "out")
    assert again.summary["time"] == run.last.attrs["time"]
    stricter = product.run("square_wave", [*sets, "time.steady=1e-8"], ["--resume"], "out")
    assert stricter.last.attrs["time"] == pytest.approx(np.log(1e8), abs=0.04)
    short = product.run("square_wave", [*sets, "time.steady=1e-4", "time.end=1"])
    assert "still changes" in messages(short.process)[0]


@pytest.mark.parametrize("key", ["measure.bad.mean=late", "output.average.fields=['late']"])
def test_an_expression_that_turns_non_finite_ends_the_run(product, key):
    sets = [key, "define.late=sqrt(0.1 - t * (x > 1) * (y > -0.5))"]
    run = product.attempt(STREAM, sets, ranks=2)
    assert_one_error(run.process, 3, "must be finite, and is NaN in cell (23, 10)", "t = 0.1")
    assert run.history["time"][-1] > 0.08 and list(run.folder.glob("checkpoint_*"))


def test_a_measure_that_is_not_finite_at_the_start_is_bad_input(product):
    run = product.attempt(STREAM, ["measure.bad.max=log(dye)"])
    assert_one_error(run.process, 2, "measure.bad.max", "cell (0, 0)")
    assert not run.folder.exists()


def test_a_steady_run_goes_on_if_its_source_has_changed(product):
    sets = ["initial.u=0", "exact={}", *cells(8), "output={}", "time={end=100, steady=1e-4}"]
    product.run("square_wave", [*sets, "source.u=1 - u"], out="out")
    changed = product.run("square_wave", [*sets, "source.u=2 - u"], ["--resume"], "out")
    assert changed.last["u"] == pytest.approx(2, abs=2e-4)


def test_a_resumed_run_writes_the_snapshot_that_it_failed_at(product):
    sets = ["define.huge=t > 0.09 ? 1e39 : 0", "output={fields=['rho', 'huge']}", "time.end=0.1"]
    failed = product.attempt("sod", [*sets, "output.precision=single"], out="out")
    assert_one_error(failed.process, 3, "single precision cannot hold")
    mended = product.run("sod", sets, ["--resume"], "out")
    assert mended.last.same_bits(product.run("sod", sets).last)
    assert (mended.folder / "solution.xmf").read_text().count("<Time ") == 2


def test_a_resumed_run_keeps_the_snapshot_that_it_failed_after(product):
    sets = ["output.times=[0.05]", "time.end=0.1"]
    broken = "boundary.left={type='prescribed', p='t > 0.0500001 ? -1 : 1'}"
    failed = product.attempt("sod", [*sets, broken], out="out")
    assert_one_error(failed.process, 3, "boundary.left")
    written = (failed.folder / "snapshot_00001.h5").read_bytes()
    mended = product.run("sod", [*sets, "output.fields=['rho']"], ["--resume"], "out", ranks=2)
    assert (mended.folder / "snapshot_00001.h5").read_bytes() == written
    assert (mended.folder / "solution.xmf").read_text().count("<Time ") == 3
