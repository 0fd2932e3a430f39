"""Catalyst 2, against the real libcatalyst. CMake lists this file only where it found that.

With CATALYST_IMPLEMENTATION_PATHS set to a ParaView's, test_catalyst.py tests this back end too.
"""

import ctypes
import json
import os
import subprocess

import numpy as np
import pytest

from harness import MPIEXEC, assert_one_error, cells, messages, rough, set_flags

SCRIPTS = ["catalyst={scripts=['density', 'extract'], every_steps=4}"]
STUB = {"CATALYST_IMPLEMENTATION_NAME": "stub"}


def read_dump(path):
    """What the stub saved of a call, as nested dictionaries."""
    data = path.read_bytes()

    def read(schema):
        if "dtype" not in schema:
            return {name: read(child) for name, child in schema.items()}
        start, count = schema["offset"], schema["number_of_elements"]
        if schema["dtype"] == "char8_str":
            return data[start : start + count - 1].decode()
        return np.ndarray(count, schema["dtype"], data, start, [schema["stride"]])

    return read(json.loads(path.with_name(path.name + "_json").read_text()))["catalyst"]


def conduit_verifies(path, channel="grid"):
    library = ctypes.CDLL(os.environ["SLIPLINE_LIBCATALYST"])

    def call(name, *arguments):
        name = f"conduit_{name}"  # it has a prefix where Conduit is built in
        function = getattr(library, f"catalyst_{name}", None) or getattr(library, name)
        function.restype = ctypes.c_int if "verify" in name else ctypes.c_void_p
        return function(*arguments)

    whole, report = (ctypes.c_void_p(call("node_create")) for _ in range(2))
    call("node_load", whole, bytes(path), b"conduit_bin")
    mesh = ctypes.c_void_p(call("node_fetch", whole, f"catalyst/channels/{channel}/data".encode()))
    accepted = call("blueprint_verify", b"mesh", mesh, report)
    call("node_remove_path", mesh, b"topologies/mesh/type")
    assert not call("blueprint_verify", b"mesh", mesh, report)  # so it does look
    return accepted


@pytest.mark.parametrize("case, layout", [("double_mach", [3, 1]), ("shear_layer", [1, 3])])
def test_the_channel_is_a_conduit_mesh_with_the_snapshots_values(product, case, layout):
    sets = [*cells(53, 19), *rough(), "time={dt='2^-12', end='2^-9'}", f"parallel.ranks={layout}"]
    # A libcatalyst built without MPI would give every rank's files the same names.
    wrapper = product.folder / "each_rank"
    wrapper.write_text(
        f"#!/bin/sh\nexport CATALYST_DATA_DUMP_DIRECTORY={product.folder}/dump$$\n"
        f'exec {product.solver} "$@"'
    )
    wrapper.chmod(0o755)
    product.solver = wrapper
    run = product.run(case, sets + SCRIPTS, ranks=3, env=STUB)
    (notice,) = messages(run.process)
    assert "stub runs no script" in notice
    assert len(list(product.folder.glob("dump*/execute*[0-9]"))) == 3 * 3

    last, owners = run.last, np.zeros((19, 53))
    for path in product.folder.glob("dump*/execute_invc2_*[0-9]"):
        assert conduit_verifies(path)
        call = read_dump(path)
        assert call["state"]["timestep"] == 8 and call["state"]["time"] == last.attrs["time"]
        mesh = call["channels"]["grid"]["data"]
        x, y = (mesh["coordsets"]["faces"]["values"][axis] for axis in "xy")
        (i,), (j,) = (mesh["topologies"]["mesh"]["elements"]["origin"][index] for index in "ij")
        assert np.array_equal(x, last.x[i : i + len(x)]) and np.array_equal(
            y, last.y[j : j + len(y)]
        )
        block = np.s_[j : j + len(y) - 1, i : i + len(x) - 1]
        seen = {name: field["values"] for name, field in mesh["fields"].items()}
        for name, values in last.fields.items():
            assert np.array_equal(seen[name], values[block].ravel())
        assert np.array_equal(
            list(seen["velocity"].values()), [seen["u"], seen["v"], 0 * seen["u"]]
        )
        owners[block] += seen["vtkGhostType"].reshape(len(y) - 1, -1) == 0
    assert np.all(owners == 1)


def test_the_surfaces_are_a_mesh_of_lines_and_the_calls_stay_in_step(product):
    dump = product.folder / "dump"
    environment = {**STUB, "CATALYST_DATA_DUMP_DIRECTORY": str(dump), "CATALYST_ASYNC_ENABLED": "1"}
    run = product.run("forward_step", [*cells(31, 11), "time.end=0", *SCRIPTS], env=environment)
    assert "CATALYST_ASYNC_ENABLED has no effect" in messages(run.process)[-1]
    assert read_dump(next(dump.glob("initialize*[0-9]")))["async"]["enabled"] == 0
    (path,) = dump.glob("execute*[0-9]")
    assert conduit_verifies(path, "grid_surfaces")
    mesh = read_dump(path)["channels"]["grid_surfaces"]["data"]
    (step,) = run.last.surfaces.values()
    assert np.array_equal(mesh["fields"]["p"]["values"], step["p"])
    ends = mesh["topologies"]["mesh"]["elements"]["connectivity"].reshape(-1, 2)
    assert mesh["coordsets"]["ends"]["values"]["y"][ends].mean(axis=1) == pytest.approx(step["y"])


@pytest.mark.parametrize(
    "environment, parts",
    [
        (STUB, ["stub", "runs no script"]),
        ({"CATALYST_IMPLEMENTATION_PATHS": "/"}, ["'paraview'", "not found"]),
        ({"CATALYST_IMPLEMENTATION_NAME": "other"}, ["libcatalyst-other.so"]),
    ],
)
def test_an_implementation_that_cannot_run_scripts_is_refused(product, environment, parts):
    earlier = product.run("sod", out="out")
    run = product.attempt("sod", SCRIPTS, ["--overwrite"], "out", ranks=2, env=environment)
    assert_one_error(run.process, 2, "CATALYST_IMPLEMENTATION_PATHS", *parts)
    assert len(earlier.snapshots) == 2


def test_a_setting_that_one_rank_lacks_leaves_no_other_waiting(product):
    working = ["CATALYST_IMPLEMENTATION_NAME=stub", "CATALYST_DATA_DUMP_DIRECTORY=dump"]
    run = product.command("run", "sod", *set_flags(SCRIPTS))
    lacking = run
    process = subprocess.run(
        [MPIEXEC, "-n", "1", "env", *working, *run, ":", "-n", "1", *lacking],
        cwd=product.folder,
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert_one_error(process, 2, "stub")
