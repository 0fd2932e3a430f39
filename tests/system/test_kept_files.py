"""No command removes or replaces a file that it cannot show to be its own."""

import os
import re
import shutil
import signal
import time
import xml.dom.minidom

import h5py
import numpy as np
import pytest

from harness import SOURCE, assert_one_error, cells, messages
from test_restart import start

NO_CHECKPOINT = ["checkpoint.enabled=false"]


def contents(folder):
    """But for the empty lock file of a killed run, which the next run clears away."""
    files = (path for path in folder.iterdir() if path.name != ".slipline.lock")
    return {path.name: path.read_bytes() for path in files}


def assert_refused_and_kept(product, case, sets, *parts):
    before = contents(product.folder / "out")
    assert_one_error(product.attempt(case, sets, ["--resume"], "out", ranks=2).process, 2, *parts)
    assert contents(product.folder / "out") == before


@pytest.mark.parametrize(
    "case, sets, parts",
    [
        ("lax", [], ["initial.rho", "0.445", "0.125"]),
        ("sod", ["initial.u=x > 0.9 ? 0.5 : 0", "exact={}"], ["initial.u", "0.5", "cell 360"]),
        ("sod", ["initial={file='start.h5'}", "exact={}"], ["initial.file", "start.h5", "not set"]),
    ],
)
def test_other_initial_data_are_refused_with_both_values(product, case, sets, parts):
    product.run("sod", ["time.end=0.05", "grid.x={range=[0,1], cells=400}"], out="out")
    assert_refused_and_kept(product, case, [*sets, "grid.x={range=[0,1], cells=400}"], *parts)


def test_initial_data_are_compared_by_their_values(product):
    def sets(density, rho="d"):
        return ["exact={}", f"define.d={density}", f"initial.rho={rho}", "time.max_steps=3"]

    product.run("sod", sets(2), out="out")
    assert_refused_and_kept(product, "sod", sets(3), "rho starts at 2 there, and at 3")
    assert not messages(product.run("sod", sets(1, "d + 1"), ["--resume"], "out").process)


def test_rounding_near_a_zero_is_no_change(product):
    sets = [*cells(5), "exact={}", "time.max_steps=1"]
    product.run("sod", [*sets, "initial.u=2*sin(pi*x)*cos(pi*x)"], out="out")
    again = product.run("sod", [*sets, "initial.u=cos(2*pi*x - pi/2)"], ["--resume"], "out")
    assert not messages(again.process)


def test_a_scaling_study_replaces_only_one_of_the_same_case(product):
    def study(case, *flags):
        words = ["strong", case, "--ranks", 1, "--slurm", "-o", "out", *flags]
        return product.call(*words, program="slipline-scale")

    (product.folder / "out").mkdir()
    (product.folder / "out/submit.sh").write_text("mine")
    assert_one_error(study("sod"), 2, "submit.sh", "--overwrite")
    assert study("sod", "--overwrite").returncode == study("sod").returncode == 0
    before = contents(product.folder / "out")
    assert_one_error(study("lax"), 2, "another case", "--overwrite")
    assert contents(product.folder / "out") == before


def test_an_initial_file_may_move_or_go_but_not_change(product):
    def sets(name, density=None):
        if density:
            with h5py.File(product.folder / name, "w") as file:
                file["fields/rho"] = file["fields/p"] = np.full(400, density)
        return [f"initial={{file='{product.folder / name}'}}", "exact={}"]

    product.run("sod", [*sets("a.h5", 1), "time.max_steps=2"], out="out")
    product.run("sod", [*sets("b.h5", 1), "time.max_steps=4"], ["--resume"], "out", ranks=3)
    assert_refused_and_kept(product, "sod", sets("b.h5", 2), "initial.file", "values differ")
    (product.folder / "b.h5").write_text("no longer HDF5")
    assert_refused_and_kept(product, "sod", sets("b.h5"), "initial.file", "not HDF5")
    (product.folder / "b.h5").unlink()
    assert product.run("sod", sets("b.h5"), ["--resume"], "out").summary["status"] == "finished"


@pytest.mark.parametrize(
    "change, parts",
    [
        ("boundary.right=wall", ["boundary.right", "outflow", "wall"]),
        ("source.energy=0.5", ["source.energy", "not set", "0.5"]),
        ("define.behind=x < 1/6 + (y + 21*t) / sqrt(3)", ["boundary.top", "definition"]),
    ],
)
def test_a_changed_side_or_source_resumes_with_a_notice(product, change, parts):
    sets = [*cells(40, 10), "time.end=0.02"]
    product.run("double_mach", [*sets, "time.max_steps=3"], out="out")
    run = product.run("double_mach", [*sets, change], ["--resume"], "out", ranks=2)
    assert any(all(part in line for part in parts) for line in messages(run.process))
    assert run.summary["status"] == "finished"


@pytest.mark.parametrize("output", [[], ["output.fields=[]"]])
def test_resume_keeps_a_finished_run_that_has_no_checkpoint(product, output):
    sets = NO_CHECKPOINT + output
    before = contents(product.run("sod", sets, out="out").folder)
    again = product.run("sod", sets, ["--resume"], "out", ranks=2)
    assert "already finished" in again.process.stderr and contents(again.folder) == before
    assert_refused_and_kept(product, "lax", sets, "another case", "--overwrite")
    (again.folder / "summary.json").unlink()
    assert_refused_and_kept(product, "sod", sets, "unknown case" if output else "its end")


@pytest.mark.parametrize("output", [[], ["output.fields=[]"]])
def test_resume_starts_again_only_what_it_knows_for_its_own(product, output):
    sets = [*cells(60, 15), "time={end=2, cfl=0.2}", "output={}", *output]
    job = start(product, sets)
    job.kill()
    job.wait()
    assert_refused_and_kept(product, "double_mach", [*sets, *cells(64)], "another case")
    stopped = product.run(
        "double_mach", [*sets, *NO_CHECKPOINT, "time.max_steps=5"], ["--resume"], "out"
    )
    assert list(stopped.history["step"]) == list(range(6))
    (stopped.folder / "snapshot_00007.h5").write_text("mine")
    assert_refused_and_kept(product, "double_mach", sets, "snapshot_00007.h5")


@pytest.mark.parametrize("flag", ["--resume", "--overwrite"])
def test_names_that_no_run_writes_are_left_alone(product, flag):
    folder = product.run("sod", ["time.max_steps=3"], out="out").folder
    (folder / "catalyst").mkdir()
    names = ["snapshot_1.h5", "snapshot_20261220.h5", "checkpoint_7.h5", "catalyst/density_1.png"]
    for name in names:
        (folder / name).write_text("mine")
    assert product.run("sod", flags=[flag], out="out").summary["status"] == "finished"
    assert [(folder / name).read_text() for name in names] == ["mine"] * 4


def test_exact_replaces_only_its_own_file(product):
    def exact(case, file, *flags):
        return product.call("exact", case, "-o", file, *flags, ranks=2)

    shutil.copy(SOURCE / "cases/sod.toml", product.folder / "mine.toml")
    shutil.copy(product.run("sod").folder / "snapshot_00000.h5", product.folder / "run.h5")
    assert exact("lax", "lax.h5").returncode == 0
    for name in ("mine.toml", "run.h5", "lax.h5"):
        before = (product.folder / name).read_bytes()
        assert_one_error(exact("mine.toml", name), 2, name, "--overwrite")
        assert (product.folder / name).read_bytes() == before
    for flags in (["--time", 0, "--overwrite"], ["--time", 0.1]):
        assert exact("sod", "lax.h5", *flags).returncode == 0
    with h5py.File(product.folder / "lax.h5") as file:
        assert file.attrs["time"] == 0.1 and "Sod" in file.attrs["case"]


def test_converge_replaces_only_a_table_of_the_same_case(product):
    def converge(case, counts, *flags):
        process = product.call("converge", case, "--cells", counts, "-o", "study", *flags)
        return process, (product.folder / "study/convergence.csv").read_text()

    converge("sod", "20,40")
    process, table = converge("sod", "20,40,80")
    assert process.returncode == 0 and table.count("\n") == 4
    for other in (["lax", "20,40"], ["sod", "20,40", "--set", "scheme.limiter=mc"]):
        process, after = converge(*other)
        assert_one_error(process, 2, "convergence.csv", "--overwrite")
        assert after == table
    assert converge("lax", "20,40", "--overwrite")[1].count("\n") == 3


def traced(product, calls, sets, ranks=1):
    """The system calls of a run, as (process, call)."""
    log = product.folder / "trace"
    under = ["strace", "-f", "-y", "-s", "0", "--seccomp-bpf", "-e", f"trace={calls}", "-o", log]
    product.run("sod", sets, ["--overwrite", "--quiet"], "out", ranks=ranks, under=under)
    return [line.split(maxsplit=1) for line in log.read_text().splitlines()]


def test_every_rank_syncs_a_file_before_it_gets_its_name(product):
    synced = {}
    renamed = []
    for process, call in traced(product, "fsync,rename,renameat,renameat2", [], ranks=2):
        if match := re.match(r"fsync\(\d+<.*/\.([^/]*)\.partial>", call):
            synced.setdefault(match[1], set()).add(process)
        elif match := re.match(r'rename.*, "[^"]*/out/([^."][^"]*)"', call):
            assert len(synced.pop(match[1])) == (2 if match[1].endswith(".h5") else 1)
            renamed.append(match[1])
    assert {"snapshot_00001.h5", "solution.xmf", "summary.json"} < set(renamed)


def test_the_bytes_written_grow_as_the_snapshots_do(product):
    def written(count):
        """The shell counts what its finished children wrote."""
        sets = [*cells(4), f"output.interval={0.2 / count}"]
        under = ["sh", "-c", '"$@" && grep wchar /proc/$$/io', "sh"]
        run = product.run("sod", sets, ["--quiet"], under=under)
        series = xml.dom.minidom.parse(str(run.folder / "solution.xmf"))
        assert len(series.getElementsByTagName("Time")) == count + 1
        shutil.rmtree(run.folder)
        return int(run.process.stdout.split()[1])

    start = written(1)  # MPICH writes megabytes as it starts
    few, many = written(80) - start, written(800) - start
    print("bytes:", few, many)
    assert 9 * few < many <= 12 * few


def test_the_series_is_whole_at_every_moment(product):
    job = start(product, [*cells(8, 4), "time.end=90", "output.interval=0.001"])
    try:
        for _ in range(60):
            time.sleep(0.003)
            job.send_signal(signal.SIGSTOP)
            os.waitpid(job.pid, os.WUNTRACED)
            snapshots = len(list(product.folder.glob("out/snapshot_*.h5")))
            if snapshots > 1:
                series = xml.dom.minidom.parse(str(product.folder / "out/solution.xmf"))
                assert snapshots - len(series.getElementsByTagName("Time")) in (0, 1)
            job.send_signal(signal.SIGCONT)
        assert snapshots > 3
    finally:
        job.kill()
        job.wait()
