"""The Python module: the program's bits, fields in and out, and errors."""

import json
import subprocess
import sys
import textwrap

import numpy as np
import pytest

from harness import SOURCE, Run, launcher, long, with_the_package

OPENING = "import json, sys\nimport numpy as np\nimport slipline\n"


def command(folder, text, ranks=1):
    (folder / "script.py").write_text(OPENING + textwrap.dedent(text))
    return [*launcher(ranks), sys.executable, "script.py"]


def call(folder, words):
    return subprocess.run(
        words,
        cwd=folder,
        env=with_the_package(),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=120,
    )


def script(folder, text, ranks=1):
    process = call(folder, command(folder, text, ranks))
    assert process.returncode == 0, process.stderr
    return process


def small(nx, ny, end):
    return {"grid.x.cells": nx, "grid.y.cells": ny, "time.end": end, "output.times": [end / 2, end]}


def as_sets(overrides):
    return [f"{key}={json.dumps(value)}" for key, value in overrides.items()]


CASES = {
    "double_mach": small(121, 31, 0.04),
    "forward_step": small(61, 23, 0.2),
    "shear_layer": small(33, 29, 0.1),
    "shear_layer_vorticity": small(33, 29, 0.1),
    "lid_driven_cavity": small(21, 19, 0.3),
}


@pytest.mark.parametrize("ranks", [1, 3])
def test_python_gives_the_programs_bits(product, ranks):
    script(
        product.folder,
        f"""
        for case, overrides in {CASES}.items():
            summary = slipline.run(case, overrides, out=case, quiet=True)
            sim = slipline.Simulation(case, overrides)
            sim.run(until=overrides["output.times"][0])
            sim.step()
            sim.run()
            assert sim.finished and (sim.time, sim.steps) == (summary["time"], summary["steps"])
            fields = {{name: sim.gather(name) for name in sim}}
            assert all(np.array_equal(fields[name][sim.block], sim[name]) for name in sim)
            history = slipline.read_table(case + "/history.csv")
            for name in sorted(history.keys() & {{"mass", "enstrophy", "step_force_x"}}):
                assert sim.measure(name) == history[name][-1]
            if sim.rank == 0:
                np.savez(case, **fields)
        """,
        ranks,
    )
    for case, overrides in CASES.items():
        theirs = product.run(case, as_sets(overrides), ranks=ranks)
        ours = Run(product.folder / case, None)
        assert ours.last.same_bits(theirs.last)
        assert ours.history.tobytes() == theirs.history.tobytes()
        in_memory = np.load(product.folder / f"{case}.npz")
        for name, values in theirs.last.fields.items():
            assert in_memory[name].tobytes() == values.tobytes(), (case, name)


def test_running_until_a_time_is_an_output_time_there(product):
    script(
        product.folder,
        """
        sim = slipline.Simulation("sod", {"output.times": [0.2]})
        sim.run(until=0.0731)
        assert sim.time == 0.0731 and not sim.finished
        sim.run(until=0.0731)
        sim.run()
        np.save("rho", sim["rho"])
        """,
    )
    theirs = product.run("sod", ["output.times=[0.0731, 0.2]"]).last
    assert np.array_equal(np.load(product.folder / "rho.npy"), theirs["rho"])


def test_times_that_differ_by_rounding_take_no_step_between_them(tmp_path):
    """The pressure of such a step would be round-off over round-off."""
    script(
        tmp_path,
        """
        overrides = {"grid.x.cells": 16, "grid.y.cells": 16, "time.end": 0.6, "output.times": [0.3]}
        plain = slipline.Simulation("taylor_green", overrides)
        plain.run(until=0.3)
        for direction in (0, 1):
            sim = slipline.Simulation("taylor_green", overrides)
            sim.run(until=np.nextafter(0.3, direction))
            sim.run(until=np.nextafter(0.3, 1 - direction))
            assert sim.steps == plain.steps and np.abs(sim["p"] - plain["p"]).max() < 1e-9
            sim.step()
            assert sim.time > 0.301
            sim.run(until=np.nextafter(0.6, direction))
            assert sim.finished and sim.time == 0.6
        """,
    )


def test_implicit_diffusion_resolves_a_field_that_is_set_late(tmp_path):
    script(
        tmp_path,
        """
        overrides = {"grid.x.cells": 64, "grid.y.cells": 8, "time.end": 60, "output.times": [60]}
        overrides |= {"initial": {"u": 0, "v": 0}, "time.diffusion": "implicit", "exact": {}}
        sim = slipline.Simulation("taylor_green", overrides | {"equations.viscosity": 1})
        sim.run(until=50)
        wave = 1e-3 * np.sin(2 * sim.x_centers) * np.ones((8, 1))
        sim["v"] = wave
        sim.run(until=50.5)
        assert np.abs(sim["v"] / np.exp(-2) - wave).max() < 2e-5
        """,
    )


REFUSALS = """
def refused(attempt, *parts, status=2):
    try:
        attempt()
    except slipline.Error as error:
        assert all(part in str(error) for part in parts) and error.status == status, error
    else:
        raise AssertionError(parts)
"""


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_bad_array_raises_on_every_rank_and_leaves_the_state_whole(tmp_path, ranks):
    """Only the last rank has the fault. The run then goes on as one that was never touched."""
    script(
        tmp_path,
        REFUSALS
        + f"""
def spoilt(name, value):
    values = sim[name]
    values[-1, -1] = value
    return values

for integrator in ("ssprk2", "multilevel2_4"):
    overrides = {{**{CASES["double_mach"]}, "time.integrator": integrator}}
    sim, untouched = (slipline.Simulation("double_mach", overrides) for _ in "ab")
    for each in (sim, untouched):
        each.run(until=0.02)
    good = sim["rho"]
    for name, bad, part in [
        ("rho", spoilt("rho", -1), "rho: the state is not physical in cell (120, 30)"),
        ("p", spoilt("p", -1), "p: the state is not physical in cell (120, 30)"),
        ("u", spoilt("u", np.nan), "u: the value is not finite in cell (120, 30)"),
        ("u", spoilt("u", 1e200), "u: "),
        ("rho", good.T, "shape"),
        ("rho", good[0], "shape"),
        ("rho", good + 1j, "real numbers"),
        ("rho", None, "real numbers"),
        ("rho", "1.0", "real numbers"),
        ("rho", [[1, 2], [3]], "rho: "),
        ("rho", np.ma.masked_greater(good, 0), "not finite"),
    ]:
        values = (1.01 * sim[name], bad)[sim.rank == {ranks - 1}]
        refused(lambda: sim.__setitem__(name, values), part)
    refused(lambda: sim.__setitem__("mach", 1), "cannot be set (one of: rho, u, v, p)")
    refused(lambda: sim["density"], "there is no field 'density'")
    if {ranks} > 1:
        refused(lambda: sim.__setitem__("p" if sim.rank else "rho", 1), "rank 0 sets 'rho'")
        refused(sim.step if sim.rank else lambda: sim["p"], "reads 'p', while rank 1 steps")
        refused(lambda: sim.run(until=0.03 + 0.001 * sim.rank), "and another until")
    for until in (0.01, 5, np.nan):
        refused(lambda: sim.run(until), "cannot run until")
    sim["rho"] = sim["rho"]
    for each in (sim, untouched):
        each.run()
    assert sim.steps == untouched.steps
    assert all(sim[name].tobytes() == untouched[name].tobytes() for name in sim)
""",
        ranks,
    )


@pytest.mark.parametrize("ranks", [1, 2])
def test_bad_input_and_failures_raise_the_programs_message(product, ranks):
    process = script(
        product.folder,
        REFUSALS
        + f"""
try:
    slipline.Simulation("sod", {{"scheme.limiter": "minmood"}})
except slipline.Error as error:
    open("message", "w").write(str(error))
refused(lambda: slipline.Simulation("sodd"), "did you mean")
refused(lambda: slipline.Simulation(3), "a name, a path or a dict")
refused(lambda: slipline.Simulation("sod", ["time.end=1"]), "must be a dict")
refused(lambda: slipline.Simulation("sod", {{"time.end": None}}), "time.end: expected")
refused(lambda: slipline.Simulation("sod", comm="world"), "mpi4py")
refused(lambda: slipline.run("double_mach", {{"catalyst.scripts": ["density"]}}), "catalyst")
slipline.run("sod", {{"title": 'a "#1" \\\\\\\\ é'}}, quiet=True)
assert slipline.load("out/sod").title == 'a "#1" \\\\\\\\ é'
refused(lambda: slipline.run("sod"), "out/sod")
refused(lambda: slipline.run("sod", out="/dev/null/sod"), "/dev/null/sod", status=4)
sim = slipline.Simulation("sod", {{"time.dt": 0.01}})
refused(sim.run, "not physical", status=3)
assert sim["rho"].min() > 0 and sim.notices
if {ranks} > 1:
    refused(lambda: slipline.Simulation("sod", {{"time.end": 1 + sim.rank}}), "its own comm")
sim.close()
refused(sim.step, "closed")
""",
        ranks,
    )
    theirs = product.attempt("sod", ["scheme.limiter=minmood"]).process.stderr
    assert theirs == f"slipline: error: {(product.folder / 'message').read_text()}\n"
    assert process.stderr.count("notice: time.dt") == 1


@pytest.mark.parametrize("ranks", [long(1), 3])
def test_a_blast_set_in_still_gas_is_that_of_the_same_initial_data(tmp_path, ranks):
    """By then the gas is asleep, and on several ranks the blocks have moved.

    The step is above the usual one, below which cut cells would feel the fastest wave anywhere.
    """
    script(
        tmp_path,
        """
        def box(pressure, **more):
            return slipline.Simulation({
                "equations.system": "euler",
                "grid.x": {"range": [0, 3], "cells": 301},
                "grid.y": {"range": [0, 1], "cells": 67, "spacing": "geometric", "ratio": 1.01},
                "bodies.post": {"where": "hypot(x - 2.6, y - 0.4) < 0.1"},
                "initial": {"rho": 1, "p": pressure},
                "boundary.all": "wall",
                "time": {"end": 1, "dt": 2.0**-9},
            }, more)

        steered, fresh = box("x < 0.1 ? 2 : 1"), box("hypot(x - 2.2, y - 0.5) < 0.2 ? 2 : 1")
        steered.run(until=0.25)
        left = steered.gather("rho")
        steered["p"] = np.where(steered.x_centers > 1.5, fresh["p"], steered["p"])
        assert np.array_equal(steered.gather("rho"), left)
        steered.run(until=0.5)
        fresh.run(until=0.25)
        for name in ("rho", "u", "v", "p"):
            ours, theirs = (each.gather(name)[:, 160:] for each in (steered, fresh))
            assert np.ptp(theirs) > 0.1 and np.abs(ours - theirs).max() < 1e-12, name
        """,
        ranks,
    )


def test_setting_a_scalar_changes_no_bit_of_the_gas(tmp_path):
    script(
        tmp_path,
        f"""
        overrides = {{**{CASES["double_mach"]}, "scalars.dye": {{}}, "time.dt": 1e-4}}
        sim, plain = (slipline.Simulation("double_mach", overrides) for _ in "ab")
        for each in (sim, plain):
            each.run(until=0.02)
        sim["dye"] = dye = np.random.default_rng(1).random(sim.shape)
        assert np.abs(sim["dye"] - dye).max() < 1e-15
        for each in (sim, plain):
            each.run()
        assert np.array_equal(sim["p"], plain["p"]) and sim["dye"].max() > 0.5
        """,
    )


@pytest.mark.parametrize("ranks", [1, long(3)])
def test_a_vortex_set_in_a_liquid_decays_as_taylor_and_greens(tmp_path, ranks):
    """u and v are set one after the other, and each by itself has a divergence."""
    script(
        tmp_path,
        REFUSALS
        + """
for system, diffusion in [("incompressible", "explicit"), ("incompressible", "implicit"),
                          ("vorticity", "explicit")]:
    axis = {"range": [0, 2 * np.pi], "cells": 47}
    sim = slipline.Simulation({
        "equations": {"system": system, "viscosity": 0.1},
        "grid": {"x": axis, "y": {**axis, "cells": 41}},
        "initial": {"u": "sin(2*y)"},
        "boundary.all": "periodic",
        "time": {"end": 1.5, "diffusion": diffusion},
    })
    sim.run(until=0.5)
    x, y = np.meshgrid(sim.x_centers, sim.y_centers)
    if system == "vorticity":
        refused(lambda: sim.__setitem__("u", 0), "one of: vorticity")
        refused(lambda: sim.__setitem__("vorticity", 1), "vorticity: a periodic box")
        sim["vorticity"] = 2 * np.sin(x) * np.sin(y)
    else:
        sim["u"] = 0.5 * np.sin(x) * np.cos(y)
        sim["v"] = -0.5 * np.cos(x) * np.sin(y)
        sim["u"] *= 2
        sim["v"] *= 2
    sim.run()
    assert np.abs(sim["u"] - np.exp(-0.2) * np.sin(x) * np.cos(y)).max() < 0.01, system
    assert np.abs(sim["v"] + np.exp(-0.2) * np.cos(x) * np.sin(y)).max() < 0.01, system
""",
        ranks,
    )


def test_a_channel_with_a_body_starts_again_from_a_given_velocity(tmp_path):
    script(
        tmp_path,
        """
        overrides = {"grid.x.cells": 66, "grid.y.cells": 41, "time.end": 1, "time.dt": 2.0**-9}
        overrides["initial.u"] = 1
        steered, fresh = (slipline.Simulation("vortex_street", overrides) for _ in "ab")
        steered.run(until=0.25)
        steered["u"] = np.where(steered["solid"] < 1, 1, np.nan)
        steered["v"] = 0
        steered.run(until=0.375)
        fresh.run(until=0.125)
        for name in ("u", "v", "p"):
            assert np.abs(steered[name] - fresh[name]).max() < 1e-9, name
        """,
        2,
    )


@pytest.mark.long
def test_the_drag_recovers_from_a_slight_change_of_the_velocity(tmp_path):
    script(
        tmp_path,
        """
        overrides = {"grid.x.cells": 132, "grid.y.cells": 41, "time.end": 1, "time.dt": 1e-3}
        steered, plain = (slipline.Simulation("vortex_street", overrides) for _ in "ab")
        for sim in (steered, plain):
            sim.run(until=0.25)
        steered["u"] = np.where(steered["solid"] < 1, steered["u"], np.nan)
        assert np.array_equal(steered["p"], plain["p"])
        steered["u"] = steered["u"] * (1 + 1e-12)
        for _ in range(12):
            steered.step(), plain.step()
        ours, theirs = (sim.measure("cylinder_force_x") for sim in (steered, plain))
        assert 0 < abs(ours / theirs - 1) < 1e-3
        """,
        2,
    )


@pytest.mark.long
def test_the_sweep_follows_the_shock_tube_equation(tmp_path):
    process = call(tmp_path, [*launcher(2), sys.executable, SOURCE / "examples/python/sweep.py"])
    assert process.returncode == 0, process.stderr
    rows = [line.replace(",", "").split() for line in process.stdout.splitlines()]
    assert len(rows) == 8 and (tmp_path / "sweep.png").stat().st_size > 10_000
    assert [float(row[4]) for row in rows] == pytest.approx([float(row[6]) for row in rows], 0.005)


def test_the_thermostat_holds_its_target(tmp_path):
    alone, shared = (
        call(tmp_path, [*launcher(ranks), sys.executable, SOURCE / "examples/python/steer.py"])
        for ranks in (1, 2)
    )
    assert alone.returncode == 0 and alone.stdout == shared.stdout, alone.stderr
    assert float(alone.stdout.split()[2].rstrip(";")) == pytest.approx(1.1, abs=0.002)
