"""One message and the right exit status on every rank, with nothing lost."""

import subprocess
import time

import pytest

from harness import assert_one_error, cells, launcher, messages, set_flags


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize(
    "sets, parts",
    [
        (["scheme.limitter=minmod"], ["scheme.limitter", "'limiter'"]),
        (["initial.p=x > 3.9 ? -1 : 1"], ["initial.p", "positive", "x = 3.9"]),
        (["initial.u=sqrt(3 - x)"], ["initial.u", "NaN"]),
        (["initial.p=1e-300", "initial.u=1"], ["initial", "not physical", "cell (0, 0)"]),
        (["boundary.right={type='prescribed', rho=0}"], ["boundary.right.rho", "positive"]),
        (["boundary.left=periodic"], ["boundary.left", "both sides"]),
        (cells(46000, 46000), ["46000 x 46000"]),
    ],
)
def test_a_bad_case_is_refused_before_anything_is_written(product, sets, parts, ranks):
    run = product.attempt("double_mach", sets, ranks=ranks)
    assert_one_error(run.process, 2, *parts)
    assert not run.folder.exists()


def test_check_finds_a_state_that_is_not_physical(product):
    process = product.call("check", "shu_osher", "--set", "initial.rho=0.9 - x")
    assert_one_error(process, 2, "initial.rho", "positive")


@pytest.mark.parametrize(
    "words, part",
    [
        ([], "no command"),
        (["rnu"], "'run'"),
        (["run"], "CASE"),
        (["run", "sod", "--qiet"], "--qiet"),
        (["run", "double_mack"], "'double_mach'"),
        (["run", "./none.toml"], "No such file"),
        (["check", "."], "folder"),
        (["list", "limitters"], "'limiters'"),
        (["run", "sod", "--", "-options_file", "none"], "none"),
    ],
)
def test_a_bad_command_line(product, words, part):
    assert_one_error(product.call(*words, ranks=2), 2, part)


@pytest.mark.parametrize("sets, status", [(["initial.p=0.9 - x"], 2), (["time.dt=0.1"], 3)])
def test_every_rank_exits_with_the_same_status(product, sets, status):
    command = product.command("run", "sod", "--quiet", *set_flags(sets))
    process = subprocess.run(
        [*launcher(3), "sh", "-c", '"$@"; echo $?', "sh", *command],
        cwd=product.folder,
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert process.stdout.split() == [str(status)] * 3


def test_a_failure_names_the_same_cell_and_time_on_any_rank_count(product):
    runs = [
        product.attempt("double_mach", [*cells(60, 15), "time.dt=0.01"], ranks=ranks)
        for ranks in (1, 4)
    ]
    assert_one_error(runs[1].process, 3, "step 1", "t = 0", "cell (", "time.dt")
    assert messages(runs[0].process) == messages(runs[1].process)
    assert runs[1].summary["status"] == "failed"


def test_a_boundary_that_turns_to_nan_stops_the_run_within_a_step(product):
    run = product.attempt(
        "sod", ["boundary.right={type='prescribed', u='0.1 * sqrt(0.05 - t)'}"], ranks=2
    )
    assert_one_error(run.process, 3, "boundary.right.u", "NaN", "t = 0.05")
    assert 0.05 - run.history["dt"].max() < run.summary["time"] <= 0.05


def test_an_earlier_run_is_kept_unless_overwritten(product):
    first = product.run("sod", ["output.interval=0.05"], out="out")
    mine = [first.folder / name for name in ("notes.txt", "snapshot_best.h5", "rho.png")]
    for path in mine:
        path.write_text("mine")
    assert_one_error(product.attempt("sod", out="out", ranks=2).process, 2, "--overwrite")
    broken = product.attempt("sod", ["initial.p=-1"], ["--overwrite"], out="out")
    assert broken.process.returncode == 2
    assert len(list(first.folder.glob("snapshot_0*.h5"))) == 5

    product.run("sod", flags=["--overwrite"], out="out")
    assert len(list(first.folder.glob("snapshot_0*.h5"))) == 2
    assert all(path.read_text() == "mine" for path in mine)


def test_the_folder_of_a_running_job_cannot_be_overwritten(product):
    job = subprocess.Popen(
        product.command("run", "double_mach", "--set", "time.end=1000"),
        cwd=product.folder,
        stdout=subprocess.DEVNULL,
    )
    try:
        while job.poll() is None and not (product.folder / "out/double_mach/history.csv").exists():
            time.sleep(0.02)
        assert_one_error(product.call("run", "double_mach", "--overwrite"), 2, "in use")
        lock = product.folder / "out/double_mach/.slipline.lock"
        assert lock.stat().st_mode & 0o777 == 0o666  # or another user could not try it
    finally:
        job.kill()
        job.wait()


@pytest.mark.parametrize("folder", ["file/out", "file", "/proc/out", "/proc"])
def test_an_unwritable_folder(product, folder):
    (product.folder / "file").write_text("")
    assert_one_error(product.attempt("sod", out=folder, ranks=2).process, 4, folder)


def test_an_unused_petsc_option_is_reported(product):
    run = product.run("sod", flags=["--", "-log_veiw"], ranks=2)
    assert len(messages(run.process)) == 1 and "-log_veiw" in run.process.stderr


def test_pictures_of_an_earlier_run_are_kept_until_overwritten(product):
    pieces = product.folder / "out/catalyst/grid_000001"
    pieces.mkdir(parents=True)
    for name in ("../density_000001.png", "grid_000001_0.vtr", "notes.txt"):
        (pieces / name).write_text("")
    assert_one_error(product.attempt("sod", out="out").process, 2, "--overwrite")
    product.run("sod", flags=["--overwrite"], out="out")
    assert set(pieces.parent.rglob("*")) == {pieces, pieces / "notes.txt"}


def test_an_edited_copy_wins_over_the_shipped_case(product):
    text = product.call("check", "sod", "--set", "title=Mine").stdout
    (product.folder / "sod.toml").write_text(text)
    assert product.run("sod").summary["title"] == "Mine"
