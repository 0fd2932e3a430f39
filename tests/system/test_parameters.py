"""Parameters that change in mid-run, and a Simulation that writes its output."""

import numpy as np
import pytest

from harness import Run, Snapshot, assert_one_error, long
from insitu import needs_paraview, notices, script_file, scripts
from test_python import script
from test_restart import assert_same_run

# The mean momentum is the integral of the force over time.
PUSHED = """
parameters = { push = 0.0, nu = 0.0, length = 1, k = 1.4 }
equations = { system = "euler", gamma = "k", viscosity = "nu" }
grid.x = { range = [0, "length"], cells = 24 }
grid.y = { range = [0, 1], cells = 16 }
initial = { rho = 1, u = "0.1 * sin(2 * pi * y)", p = 1 }
scheme.flux = "all_speed"
source.momentum_x = "push"
time.end = 0.4
output.times = [0.1, 0.2, 0.3]
measure.mean_u.mean = "rho * u"
measure.now.max = "push"
"""


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_parameter_holds_from_the_next_step_and_a_checkpoint_keeps_it(product, ranks):
    (product.folder / "pushed.toml").write_text(PUSHED)
    text = """
    def steer(sim):
        sim.run(0.1)
        sim.parameters["push"] = 2
        assert sim.measure("now") == 2 and abs(sim.measure("mean_u")) < 1e-15
        sim.run(0.2)
        sim.parameters.update(push=-0.5, nu=0.02)

    sets = {"parameters.nu": 0.01, "output.average": {"fields": ["u"]}}
    with slipline.Simulation("pushed.toml", sets, out="whole") as sim:
        steer(sim)
        sim.run()
    with slipline.Simulation("pushed.toml", sets, out="legs") as sim:
        steer(sim)
    with slipline.Simulation("pushed.toml", sets, out="legs", resume=True) as sim:
        assert sim.time == 0.2 and sim.parameters["push"] == -0.5
        sim.run(0.3)
    """
    script(product.folder, text, ranks)
    sets = ["parameters.nu=0.01", "output.average.fields=['u']"]
    legs = product.run("pushed.toml", sets, ["--resume"], "legs", ranks=2)
    whole = Run(product.folder / "whole", None)
    assert whole.summary["status"] == "finished"
    assert_same_run(legs, whole)
    assert Snapshot(legs.folder / "average.h5").same_bits(Snapshot(whole.folder / "average.h5"))
    t = whole.history["time"]
    exact = 2 * np.clip(t - 0.1, 0, 0.1) - 0.5 * np.clip(t - 0.2, 0, 1)
    np.testing.assert_allclose(whole.history["mean_u"], exact, atol=1e-13)
    assert [each.attrs["parameter.push"] for each in whole.snapshots] == [0, 0, 2, -0.5, -0.5]
    decay = np.ptp(whole.last["u"]) / np.ptp(whole.snapshots[0]["u"])
    assert decay == pytest.approx(np.exp(-4 * np.pi**2 * 0.2 * (0.01 + 0.02)), rel=0.02)

    # A value that the case has been given since wins over the checkpoint's.
    sets += ["parameters.push=1", "time.end=0.5"]
    further = product.run("pushed.toml", sets, ["--resume"], "legs")
    assert further.history["mean_u"][-1] == pytest.approx(0.2, abs=1e-13)


def test_a_refused_value_changes_nothing(product):
    (product.folder / "pushed.toml").write_text(PUSHED)
    text = """
    sets = {"parameters.nu": 0.01, "measure.now.max": "1 / (1 - push)"}
    sim, other = (slipline.Simulation("pushed.toml", sets) for _ in range(2))
    sim.run(0.1), other.run(0.1)
    for name, value, words in [
        ("length", 2, "cannot change the grid"),
        ("k", 1.6, "cannot change equations.gamma"),
        ("nu", -1, "equations.viscosity"),
        ("psuh", 1, "did you mean 'push'"),
        ("push", np.nan, "not finite"),
        ("push", sim.rank, "rank 0 sets push = 0"),
    ]:
        try:
            sim.parameters[name] = value
            sys.exit(name)
        except slipline.Error as error:
            assert words in str(error), error
    sim.run(), other.run()
    assert sim.parameters == other.parameters and np.array_equal(sim["u"], other["u"])

    sim = slipline.Simulation("pushed.toml")
    sim.case["time"]["end"] = 9
    try:
        sim.step()
        sys.exit("the edit was ignored")
    except slipline.Error as error:
        assert "an edit to sim.case" in str(error) and sim.steps == 0
    """
    script(product.folder, text, ranks=2)


@pytest.mark.parametrize(
    "assignment, words",
    [
        ("parameters.push='2 * x'", "belongs in [define]"),
        ("define.push=1", "is in [define] too"),
        ("parameters.t=1", "is built in"),
    ],
)
def test_a_bad_parameter_is_named(product, assignment, words):
    assert_one_error(product.attempt(PUSHED, [assignment]).process, 2, "parameters.", words)


BODY = """
parameters = { spin = 0.0, idle = 0.0 }
grid.x = { range = [0, 1.3], cells = 40 }
grid.y = { range = [0, 1], cells = 30 }
time.end = 0.2
output.times = [0.1]
measure.idle.max = "0 * idle"
[bodies.b]
where = "x^2 + y^2 < 0.04"
shift = [0.6, 0.52]
u = "-spin * (y - 0.52)"
v = "spin * (x - 0.6)"
"""
LIQUID = {"equations": {"system": "incompressible", "viscosity": 0.01}, "initial.u": 0.3}
GAS = {"equations": {"system": "euler", "viscosity": 0.01}, "initial": {"rho": 1, "u": 0.3, "p": 1}}
FREE = {"bodies.b.free.mass": 0.1}


@pytest.mark.parametrize(
    "sets", [LIQUID, {**GAS, **FREE}, long(GAS), long({**LIQUID, **FREE})], ids=range(4)
)
def test_a_parameter_reaches_a_surface_and_disturbs_nothing_else(product, sets):
    (product.folder / "body.toml").write_text(BODY)
    text = f"""
    sim, other = (slipline.Simulation("body.toml", {sets}) for _ in range(2))
    sim.run(0.05), other.run(0.05)
    sim.parameters["idle"] = 1
    sim.run(0.1), other.run(0.1)
    assert np.array_equal(sim["u"], other["u"])
    sim.parameters["spin"] = 3
    sim.run(), other.run()
    assert sim.measure("b_torque") < -10 * abs(other.measure("b_torque"))

    sim.save("now.h5")
    stored = slipline.load("now.h5")
    assert stored.parameters == sim.parameters
    assert stored.time == 0.2 and np.array_equal(stored["u"], sim.gather("u"))
    assert np.array_equal(stored.surfaces["b"]["shear"], sim.surface("b")["shear"])
    np.testing.assert_allclose(sim["u^2 + spin"], sim["u"] ** 2 + 3)
    """
    script(product.folder, text, ranks=2)


def test_a_parameter_cannot_turn_a_body_and_a_failure_stays_in_the_summary(product):
    (product.folder / "body.toml").write_text(BODY)
    sets = {**GAS, "bodies.b.rotate": "spin", "source.energy": "idle * sqrt(0.01 - t)"}
    text = f"""
    with slipline.Simulation("body.toml", {sets}, out="out") as sim:
        sim.parameters["idle"] = 1
        for attempt in (lambda: sim.parameters.update(spin=90), lambda: sim.run()):
            try:
                attempt()
            except slipline.Error as error:
                print(error)
    """
    assert "the place of bodies.b at t = 0" in script(product.folder, text).stdout
    assert Run(product.folder / "out", None).summary["status"] == "failed"


def test_a_simulation_writes_what_a_run_does_and_plots_itself(product):
    text = """
    with slipline.Simulation("sod", out="stepped") as sim:
        while not sim.finished:
            sim.step()
        (line,) = sim.plot("p / rho").axes[0].lines[:1]
        np.testing.assert_allclose(line.get_ydata(), (sim.gather("p") / sim.gather("rho"))[0])
    try:
        slipline.Simulation("sod", out="stepped")
        sys.exit("an earlier run was overwritten")
    except slipline.Error as error:
        assert "stepped" in str(error)
    """
    script(product.folder, text, ranks=2)
    stepped, run = Run(product.folder / "stepped", None), product.run("sod")
    assert_same_run(stepped, run)
    assert stepped.error("rho") == pytest.approx(run.error("rho"), rel=1e-13)


@needs_paraview
def test_a_script_in_situ_steers_a_parameter(product):
    steering = script_file(
        product,
        "def catalyst_execute(info):\n"
        "    run.parameters['push'] = 1.0 if run.measures['mean_u'] < 0.1 else 0\n",
    )
    run = product.run(PUSHED, scripts(steering, every=1), ranks=2)
    history = run.history
    assert not notices(run)
    last = np.argmax(history["mean_u"] >= 0.1)
    exact = np.minimum(history["time"], history["time"][last])
    np.testing.assert_allclose(history["mean_u"], exact, atol=1e-13)


def test_the_exact_solution_and_a_cut_cell_follow_what_a_program_sets(product):
    script(
        product.folder,
        """
        from slipline.programs import exact_solution

        sets = {"parameters.a": 1, "exact": {"u": "a"}, "time.end": 1e-3}
        with slipline.Simulation("square_wave", sets, out="out") as sim:
            sim.parameters["a"] = 2
            sim.run()
        with exact_solution(slipline.load("out")) as exact:
            assert np.all(exact["u"] == 2)

        sets = {
            "equations": {"system": "isothermal", "sound_speed": "3 + x"},
            "initial": {"rho": 1},
            "boundary": {"all": "wall"},
            "output": {},
            "measure": {},
            "grid.x.cells": 30,
            "grid.y.cells": 40,
        }
        sim = slipline.Simulation("supersonic_cylinder", sets)
        before = sim["p"]
        sim["rho"] = 2
        fluid = sim["solid"] < 1
        assert np.allclose(sim["p"][fluid], 2 * before[fluid], rtol=1e-14, atol=0)
        """,
    )
