"""A run that is cut off and resumed is the run that was not."""

import os
import random
import shutil
import signal
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
import pytest

from harness import Run, Snapshot, assert_one_error, cells, long, messages, rough, set_flags
from methods import METHODS, scheme

FIXTURES = Path(__file__).parent / "format_1"
MACH = [*cells(37, 13), "time={end=0.1}", "output.interval=0.025"]
SHEAR = [*cells(21, 19), "time.end=1.5", "output.interval=0.4", "initial.v=0.3 + 0.05 * sin(x)"]
QUICK = ("muscl", "hancock", "nt")
ENDLESS = [*cells(60, 15), "time.end=1e4", "output={}"]


def checkpoints(run):
    return sorted(run.folder.glob("checkpoint_*.h5"))


def assert_same_run(run, unbroken, tolerance=0):
    assert len(run.snapshots) == len(unbroken.snapshots)
    for ours, theirs in zip(run.snapshots, unbroken.snapshots):
        assert [ours.attrs[key] for key in ("step", "time")] == [
            theirs.attrs[key] for key in ("step", "time")
        ]
        assert tolerance > 0 or ours.same_bits(theirs)
        for name, values in theirs.fields.items():
            assert abs(ours[name] - values).max() <= tolerance
    for name in unbroken.history.dtype.names:
        assert run.history[name] == pytest.approx(unbroken.history[name], rel=1e-12, abs=1e-11)
    assert (run.folder / "solution.xmf").read_text() == (
        unbroken.folder / "solution.xmf"
    ).read_text()
    for key in ("status", "steps", "time", "repairs"):
        assert run.summary[key] == unbroken.summary[key]


@pytest.mark.parametrize(
    "case, sets, tolerance",
    [
        *(("double_mach", MACH + scheme(name), 0) for name in QUICK),
        *(long("double_mach", MACH + scheme(name), 0) for name in METHODS if name not in QUICK),
        ("double_mach", [*MACH, *rough(), "time.integrator=multilevel3_6"], 0),
        long("burgers", ["output.interval=0.7"], 0),
        ("shear_layer", [*SHEAR, *rough()], 1e-10),
        long("shear_layer", [*SHEAR, "time.integrator=multilevel3_5", "time.cfl=0.1"], 1e-10),
        ("shear_layer_vorticity", SHEAR, 1e-10),
    ],
)
def test_stops_and_resumes_on_other_ranks_change_nothing(product, case, sets, tolerance):
    unbroken = product.run(case, sets)
    steps = unbroken.summary["steps"]
    pairs = "nt" in sets[-1].split("'")
    for stop, ranks in ((0, 1), (9, 3), (steps - (2 if pairs else 1), 1)):
        part = product.run(
            case, [*sets, f"time.max_steps={stop}"], ["--resume"], "parts", ranks=ranks
        )
        assert part.summary["status"] == "stopped"
        assert part.summary["steps"] == (stop + stop % 2 if pairs else stop)
    whole = product.run(case, sets, ["--resume"], "parts", ranks=2)
    assert_same_run(whole, unbroken, tolerance)
    assert len(checkpoints(whole)) == 2
    assert_same_run(product.run(case, sets, ["--resume"], "parts"), unbroken, tolerance)


def start(product, sets, ranks=1):
    """A run in the folder `out`, once it has written its first snapshot."""
    command = product.command(
        "run", "double_mach", "-o", "out", "--resume", *set_flags(sets), ranks=ranks
    )
    job = subprocess.Popen(
        command,
        cwd=product.folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    )
    job.stdout.readline()
    return job


def last_descendant(pid):
    """Of a launcher, its last rank. MPICH's starts the ranks through a proxy."""
    children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    return last_descendant(int(children[-1])) if children else pid


def test_twenty_kills_end_in_the_unbroken_result(product):
    sets = [*cells(60, 15), "time.cfl=0.05", "output.interval=0.001"]
    dice = random.Random(1)
    for _ in range(20):
        job = start(product, [*sets, "checkpoint.every_steps=1"])
        time.sleep(dice.uniform(0, 0.05))
        job.kill()
        assert job.wait() == -signal.SIGKILL
        for path in (product.folder / "out").glob("snapshot_*.h5"):
            Snapshot(path)  # whole, or it would not open
    resumed = product.run("double_mach", sets, ["--resume"], "out", ranks=2)
    assert "resuming" in resumed.process.stdout
    assert_same_run(resumed, product.run("double_mach", sets))


@pytest.mark.parametrize(
    "number, ranks, target",
    [
        (signal.SIGUSR1, 3, "mpirun"),
        (signal.SIGUSR1, 3, "rank"),
        (signal.SIGTERM, 2, "rank"),
        (signal.SIGINT, 1, "process"),
    ],
)
def test_a_signal_is_a_clean_stop(product, number, ranks, target):
    job = start(product, ENDLESS, ranks)
    os.kill(last_descendant(job.pid) if target == "rank" else job.pid, number)
    assert job.wait(30) == 0
    run = Run(product.folder / "out", None)
    assert run.summary["status"] == "stopped" and len(run.snapshots) == 1
    assert [path.name for path in checkpoints(run)] == [f"checkpoint_{run.summary['steps']:010}.h5"]


def test_the_wall_limit_stops_the_run(product):
    run = product.run("double_mach", [*ENDLESS, "time.wall_limit=00:00:02"], ranks=2)
    assert run.summary["status"] == "stopped"
    assert [path.name for path in checkpoints(run)] == [f"checkpoint_{run.summary['steps']:010}.h5"]


@pytest.mark.parametrize("seconds, steps", [(1e-9, [19, 20]), (1e4, [20])])
def test_seconds_space_checkpoints(product, seconds, steps):
    sets = [*ENDLESS, "time.max_steps=20", f"checkpoint.every_seconds={seconds}"]
    run = product.run("double_mach", sets, ranks=2)
    assert [path.name for path in checkpoints(run)] == [f"checkpoint_{n:010}.h5" for n in steps]


def test_a_resumed_run_may_change_its_end_and_its_output(product):
    product.run("sod", ["time.end=0.1", "output.interval=0.05"], out="out")
    run = product.run("sod", ["output.times=[0.02, 0.13]"], ["--resume"], "out")
    assert [s.attrs["time"] for s in run.snapshots] == [0, 0.05, 0.1, 0.13, 0.2]
    assert (run.folder / "solution.xmf").read_text().count("<Time") == 5
    assert list(run.history["step"]) == list(range(run.summary["steps"] + 1))


@pytest.mark.parametrize(
    "case, sets, parts",
    [
        ("sod", cells(300), ["400", "300"]),
        ("sod", ["grid.x.range=[0,2]"], ["at 1 there", "at 2"]),
        ("sod", ["equations.gamma=1.6"], ["1.4", "1.6"]),
        ("burgers", [], ["euler", "burgers"]),
        ("sod", ["time.end=0.1"], ["0.2", "0.1"]),
    ],
)
def test_another_problem_is_refused_naming_both_values(product, case, sets, parts):
    first = product.run("sod", out="out")
    before = {path: path.read_bytes() for path in first.folder.iterdir()}
    assert_one_error(product.attempt(case, sets, ["--resume"], "out", ranks=2).process, 2, *parts)
    assert before == {path: path.read_bytes() for path in first.folder.iterdir()}


def flip(path, share):
    data = bytearray(path.read_bytes())
    data[int(share * (len(data) - 1))] ^= 4
    path.write_bytes(data)


@pytest.mark.parametrize(
    "damage",
    [
        lambda path: path.write_bytes(path.read_bytes()[:-100]),
        lambda path: path.write_bytes(b""),
        lambda path: flip(path, 0.002),
        lambda path: flip(path, 0.7),
        lambda path: flip(path, 1),
    ],
    ids=["cut", "empty", "metadata", "data", "seal"],
)
def test_a_damaged_checkpoint_is_named_and_the_one_before_used(product, damage):
    part = product.run(
        "double_mach", [*MACH, "time.max_steps=20", "checkpoint.every_steps=7"], out="out"
    )
    older, newest = checkpoints(part)
    damage(newest)
    resumed = product.run("double_mach", MACH, ["--resume"], "out", ranks=2)
    (notice,) = messages(resumed.process)
    assert newest.name in notice and older.name in notice
    assert_same_run(resumed, product.run("double_mach", MACH))


def test_a_run_with_only_damaged_checkpoints_is_not_started_again(product):
    first = product.run("sod", out="out")
    flip(checkpoints(first)[0], 0.5)
    assert_one_error(product.attempt("sod", [], ["--resume"], "out").process, 4, "damaged")
    assert len(first.snapshots) == 2


@pytest.mark.parametrize(
    "sets",
    [
        ["output.interval=0.002"],
        long(["output.fields=[]", "checkpoint.enabled=false", "time.cfl=0.01"]),
    ],
    ids=["snapshots", "history"],
)
def test_a_full_disk_is_status_4_on_all_ranks_with_earlier_files_whole(product, sets):
    """On a real, small file system, in a mount namespace of its own."""
    if subprocess.run(["unshare", "-rm", "true"], capture_output=True).returncode != 0:
        pytest.skip("this system allows no mount namespace")
    script = 'mkdir small && mount -t tmpfs -o size=700k tmpfs small && "$@"; cp -r small/out kept'
    each_rank = ["sh", "-c", '"$@"; echo $?', "sh"]
    command = product.command(
        "run",
        "double_mach",
        "-o",
        "small/out",
        "--quiet",
        *set_flags([*cells(60, 15), *sets]),
        ranks=3,
    )
    process = subprocess.run(
        [
            "unshare",
            "-rm",
            "env",
            "OMPI_ALLOW_RUN_AS_ROOT=1",
            "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1",
            "sh",
            "-c",
            script,
            "sh",
            *command[:3],
            *each_rank,
            *command[3:],
        ],
        cwd=product.folder,
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert process.stdout.split() == ["4"] * 3
    (message,) = messages(process)
    assert "No space left" in message
    kept = Run(product.folder / "kept", None)
    assert not list(kept.folder.glob(".*")) and not np.isnan(kept.history["p_max"]).any()
    if kept.snapshots:
        assert (kept.folder / "solution.xmf").read_text().count("<Time") >= len(kept.snapshots) - 1


def test_files_of_format_1_still_open(product):
    """The fixtures were written by version 0.1.0. Never write them again."""
    case = Snapshot(FIXTURES / "snapshot_00000.h5").attrs["case"].replace("max_steps = 5", "")
    shutil.copytree(FIXTURES, product.folder / "old")
    resumed = product.run(case, flags=["--resume"], out="old", ranks=2)
    assert "checkpoint_0000000005.h5" in resumed.process.stdout
    for name, values in product.run(case).last.fields.items():
        assert resumed.last[name] == pytest.approx(values, abs=1e-12)
    restarted = product.run(case, [f"initial={{file='{FIXTURES}/snapshot_00000.h5'}}"])
    assert restarted.last["rho"] == pytest.approx(resumed.last["rho"], abs=1e-12)
    assert product.call(FIXTURES, "-o", "old.png", program="slipline-plot").returncode == 0
    with h5py.File(FIXTURES / "checkpoint_0000000005.h5") as file:
        assert file.attrs["format_version"] == 1


def test_files_that_hdf5_2_wrote_open_with_any_version(product):
    """Its default layout is newer than that of 1.10, which wrote the fixtures of format 1."""
    written = FIXTURES.with_name("hdf5_2")
    assert (written / "snapshot_00000.h5").read_bytes()[8] == 2  # the version of the superblock
    case = Snapshot(written / "snapshot_00000.h5").attrs["case"].replace("max_steps = 5", "")
    shutil.copytree(written, product.folder / "old")
    resumed, unbroken = product.run(case, flags=["--resume"], out="old", ranks=2), product.run(case)
    assert "checkpoint_0000000005.h5" in resumed.process.stdout
    for name in (max(unbroken.folder.glob("snapshot_*")).name, "average.h5"):
        ours, theirs = (Snapshot(run.folder / name)["p"] for run in (unbroken, resumed))
        assert theirs == pytest.approx(ours, abs=1e-12)
    assert product.call(written, "-o", "old.png", program="slipline-plot").returncode == 0
