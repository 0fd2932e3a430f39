"""What a cluster's file systems and batch system do to a run."""

import fcntl
import shutil
import subprocess
from pathlib import Path

import pytest

from harness import assert_one_error, cells, long, messages

LOCK = ".slipline.lock"


def test_a_record_lock_from_elsewhere_keeps_a_run_out_and_a_stale_file_does_not(product):
    """A record lock is the kind that NFS and Lustre show to other nodes."""
    folder = product.run("sod", out="out").folder
    assert not list(folder.glob(".*"))
    with open(folder / LOCK, "w") as held:
        fcntl.lockf(held, fcntl.LOCK_EX)
        refused = product.attempt("sod", [], ["--overwrite"], "out", ranks=2)
        assert_one_error(refused.process, 2, "in use")
        assert len(refused.snapshots) == 2 and (folder / LOCK).exists()
    product.run("sod", [], ["--overwrite"], "out")
    assert not (folder / LOCK).exists()


def failing(call, error, *paths):
    """Has the kernel answer a system call with an error, on some files or on all."""
    if shutil.which("strace") is None:
        pytest.skip("strace is not installed")
    only = [word for path in paths for word in ("-P", str(path))]
    return ["strace", "-fo", "/dev/null", *only, f"-etrace={call}", f"-einject={call}:{error=!s}"]


@pytest.mark.parametrize("error, ranks", [("ENOLCK", 1), long(524, 2)])
def test_hdf5_needs_no_lock(product, error, ranks):
    under = failing("flock", error)
    product.run("sod", ["time.max_steps=3"], out="out", ranks=ranks, under=under)
    run = product.run("sod", [], ["--resume"], "out", ranks=ranks, under=under)
    assert run.last.same_bits(product.run("sod").last)
    assert product.call(run.folder, program="slipline-plot", under=under).returncode == 0


def test_a_folder_that_cannot_be_locked_gets_a_notice(product):
    run = product.run(
        "sod", out="out", under=failing("fcntl", "ENOLCK", product.folder / "out" / LOCK)
    )
    (notice,) = messages(run.process)
    assert "cannot lock" in notice and not list(run.folder.glob(".*"))


@pytest.mark.parametrize("version", [1, 2])
def test_a_control_groups_limit_on_memory_is_known_before_the_run(product, version):
    """The kernel's files are covered in a mount namespace, so no real group is changed."""
    if subprocess.run(["unshare", "-rm", "true"], capture_output=True).returncode != 0:
        pytest.skip("this system allows no mount namespace")
    line, top, name = {
        1: ("4:cpu,memory:/job/step/task", "groups/memory", "memory.limit_in_bytes"),
        2: ("0::/job/step/task", "groups", "memory.max"),
    }[version]
    unlimited = "max" if version == 2 else 2**63 - 4096
    for group, limit in {"job": 2**20, "job/step": 2**30, "job/step/task": unlimited}.items():
        Path(product.folder, top, group).mkdir(parents=True)
        Path(product.folder, top, group, name).write_text(f"{limit}\n")
    (product.folder / "own").write_text(f"5:cpuset:/\n{line}\n")
    script = 'mount --bind groups /sys/fs/cgroup && mount --bind own /proc/$$/cgroup && exec "$@"'
    covered = ["unshare", "-rm", "sh", "-c", script, "sh"]

    refused = product.attempt("double_mach", under=covered)
    assert_one_error(refused.process, 2, "control group allows 1.0 MiB", "--mem")
    assert not refused.folder.exists()
    product.run("double_mach", [*cells(40, 10), "time.max_steps=1"], under=covered)
