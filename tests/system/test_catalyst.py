"""In-situ pipelines in the real ParaView."""

import shutil
import signal
import socket
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.image import imread

from harness import (
    BUILD,
    assert_one_error,
    cells,
    long,
    on_a_display,
    pvpython,
    rough,
    set_flags,
)
from insitu import NO_DISPLAY, SCRIPTS, assert_quiet, needs_paraview, notices, ranks_seen, scripts

SHIPPED = ("density", "schlieren", "vorticity", "fields", "extract")
SMALL = [*cells(53, 19), *rough()]

pytestmark = needs_paraview


@pytest.mark.parametrize(
    "case, sets, ranks",
    [
        long("double_mach", [], 1),
        long("double_mach", [], 2),
        long("double_mach", ["parallel.ranks=[1,3]"], 3),
        long("isentropic_vortex", ["scheme.method=nt"], 4),
        ("shear_layer", [], 2),
        long("shear_layer_vorticity", [], 3),
    ],
)
def test_the_pipeline_sees_each_cell_once_with_the_snapshots_values(product, case, sets, ranks):
    sets = [*SMALL, *sets, "time={dt='2^-12', end='2^-9'}"]
    run = product.run(case, sets + scripts(SCRIPTS / "record.py"), ranks=ranks, env=NO_DISPLAY)
    last = run.last
    assert_quiet(run)
    assert {path.name.split("_")[1] for path in (run.folder / "catalyst").iterdir()} == set("048")
    assert last.same_bits(product.run(case, sets, ranks=ranks).last)
    assert_each_cell_seen_once(run, ranks)


@pytest.mark.long
def test_the_pipeline_keeps_its_pieces_while_the_solvers_blocks_move(product):
    sets = [*cells(401, 99), "time={dt='2^-13', end='2^-10'}", *scripts(SCRIPTS / "record.py")]
    run = product.run("double_mach", sets, ranks=3, env=NO_DISPLAY)
    assert run.summary["imbalance"] < 2.5  # with even blocks, one rank would do all the work
    assert_each_cell_seen_once(run, 3)


def assert_each_cell_seen_once(run, ranks):
    last, ranks = run.last, ranks_seen(run, ranks)
    owners = np.zeros(last.area.shape)
    for rank in range(ranks):
        seen = np.load(run.folder / f"catalyst/seen_8_{rank}.npz")
        x0, x1, y0, y1 = seen["extent"][:4]
        block = np.s_[y0:y1, x0:x1]
        assert seen["time"] == last.attrs["time"] and "schlieren" in seen
        assert np.array_equal(seen["x"], last.x[x0 : x1 + 1])
        assert np.array_equal(seen["y"], last.y[y0 : y1 + 1])
        for name, values in last.fields.items():
            assert np.array_equal(seen[name], values[block].ravel())
        assert np.array_equal(seen["velocity"].T, [seen["u"], seen["v"], 0 * seen["u"]])
        owners[block] += seen["vtkGhostType"].reshape(y1 - y0, -1) == 0 if ranks > 1 else 1
    assert np.all(owners == 1)


@pytest.mark.long
def test_images_agree_across_rank_counts(product):
    sets = [*SMALL, *scripts(*SHIPPED, every=100_000)]
    runs = [product.run("double_mach", sets, ranks=n, under=on_a_display()) for n in (1, 2, 3)]
    for run in runs:
        assert_quiet(run)
        assert run.summary["seconds"]["insitu"] > run.summary["seconds"]["stepping"]
    for name in ("density", "schlieren", "vorticity"):
        alone, *shared = (imread(max(run.folder.glob(f"catalyst/{name}_*.png"))) for run in runs)
        assert len(np.unique(alone.reshape(-1, 3), axis=0)) > 100
        for image in shared:  # a seam would be a few hundred pixels long
            assert np.sum(abs(image - alone).max(axis=2) > 0.1) < 30


@pytest.mark.parametrize("case", ["burgers", "shear_layer"])
@pytest.mark.long
def test_the_shipped_scripts_work_on_any_case_and_across_a_resume(product, case):
    sets = [*cells(24), *scripts(*SHIPPED, every=2)]
    run = product.run(case, [*sets, "time.max_steps=1"], out="out", under=on_a_display())
    before = {path: path.stat().st_mtime_ns for path in run.folder.glob("catalyst/*")}
    assert_quiet(
        product.run(
            case, [*sets, "time.max_steps=2"], ["--resume"], "out", ranks=2, under=on_a_display()
        )
    )
    assert len(list(run.folder.glob("catalyst/*.png"))) == 2 * (3 + len(run.last.fields))
    assert before == {path: path.stat().st_mtime_ns for path in before}
    product.run(case, ["time.max_steps=0"], ["--overwrite"], "out")
    assert not list(run.folder.glob("catalyst/*"))


@pytest.mark.long
def test_extracts_hold_no_appended_data(product):
    """Whether ParaView can read that depends on the version of Expat."""
    run = product.run("double_mach", [*SMALL, "time.max_steps=0", *scripts("extract")], ranks=2)
    pieces = [ElementTree.parse(path) for path in run.folder.glob("catalyst/*/*.vtr")]
    assert len(pieces) == ranks_seen(run, 2)
    assert {array.get("format") for piece in pieces for array in piece.iter("DataArray")} == {
        "binary"
    }


@pytest.mark.long
def test_a_state_that_paraview_saved_runs_unchanged(product):
    data = product.run("double_mach", [*SMALL, "time.max_steps=0", *scripts("extract")]).folder
    state = product.folder / "state.py"
    subprocess.run(
        [
            *on_a_display(),
            "--server-args=-screen 0 1280x1024x24 -noreset",  # pvpython connects twice
            *pvpython(SCRIPTS / "save_state.py", data / "catalyst/grid_000000.pvtr", state),
        ],
        check=True,
        timeout=60,
    )
    shutil.rmtree(data)
    run = product.run(
        "double_mach", [*SMALL, "time.max_steps=11", *scripts(state)], ranks=2, under=on_a_display()
    )
    assert_quiet(run)
    first, _, last = (imread(path) for path in sorted(run.folder.glob("catalyst/**/saved_*.png")))
    assert abs(first - last).max() > 0.3  # the shock has moved


def test_catalyst_live_sends_the_grid_to_a_client(product):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    script = product.folder / "live.py"
    script.write_text(
        f"""from paraview import catalyst, simple
options = catalyst.Options()
options.EnableCatalystLive = 1
options.CatalystLiveURL = "127.0.0.1:{port}"
grid = simple.TrivialProducer(registrationName="grid")
"""
    )
    client = subprocess.Popen(
        pvpython(SCRIPTS / "live_client.py", port), stdout=subprocess.PIPE, text=True
    )
    assert client.stdout.readline()
    sets = [*SMALL, "time.end=1e4", "output={}", *scripts(script, every=100)]
    job = subprocess.Popen(
        product.command("run", "double_mach", "--quiet", *set_flags(sets)), cwd=product.folder
    )
    try:
        assert f"received {53 * 19} 0.0 4.0 0.0 1.0" in client.communicate(timeout=60)[0]
        job.send_signal(signal.SIGUSR1)
        assert job.wait(20) == 0
    finally:
        client.kill()
        job.kill()


@pytest.mark.parametrize(
    "text, parts",
    [
        (None, ["does not exist"]),
        long("def broken(:\n", ["SyntaxError"]),
        long("\nimport no_such_module\n", ["no_such_module", "line 2"]),
        (
            "from paraview import simple\nsimple.CreateView('RenderView')\n",
            ["no display", "xvfb-run"],
        ),
    ],
)
def test_a_script_that_cannot_run_is_refused_with_nothing_lost(product, text, parts):
    if text is not None:
        (product.folder / "mine.py").write_text(text)
    earlier = product.run("sod", out="out")
    run = product.attempt(
        "sod", scripts(product.folder / "mine.py"), ["--overwrite"], "out", ranks=2, env=NO_DISPLAY
    )
    assert_one_error(run.process, 2, "mine.py", *parts)
    assert len(earlier.snapshots) == 2


def test_a_script_that_fails_on_one_rank_leaves_no_other_waiting(product):
    script = product.folder / "lopsided.py"
    script.write_text(
        "from vtkmodules.vtkParallelCore import vtkMultiProcessController\n"
        "ranks = vtkMultiProcessController.GetGlobalController()\n"
        "1 / (1 - ranks.GetLocalProcessId())\n"
        "ranks.Barrier()\n"
    )
    run = product.attempt("sod", scripts(script), ranks=2)
    if ranks_seen(run, 2) == 1:
        pytest.skip("this ParaView has no MPI")
    assert_one_error(run.process, 2, "lopsided.py", "line 3", "rank 1")


@pytest.mark.parametrize("ranks", [1, long(2)])
def test_a_script_that_fails_later_is_reported_once(product, ranks):
    script = product.folder / "later.py"
    script.write_text((SCRIPTS / "record.py").read_text() + "    1 / (info.timestep < 8)\n")
    run = product.run("sod", [*cells(20), *scripts(script)], ranks=ranks)
    (notice,) = notices(run)
    assert "step 8" in notice and "ZeroDivisionError" in notice
    assert run.summary["status"] == "finished"


def test_other_runs_load_neither_paraview_nor_python(product):
    loaded = product.run("sod", env={"LD_DEBUG": "files"}).process.stderr
    assert "libpetsc" in loaded and "libvtk" not in loaded and "libpython" not in loaded


def test_an_installation_without_the_module_says_so(product):
    bare = product.folder / "bare"
    for folder in ("bin", "lib", "share"):
        shutil.copytree(
            BUILD / folder, bare / folder, ignore=shutil.ignore_patterns("*catalyst*.so")
        )
    process = subprocess.run(
        [bare / "bin/slipline", "run", "sod", *set_flags(scripts("extract"))],
        cwd=product.folder,
        capture_output=True,
        text=True,
    )
    assert_one_error(process, 2, "without Catalyst")


def test_the_pipeline_sees_scalars_definitions_and_measures(product):
    sets = [
        *SMALL,
        "time={dt='2^-12', end='2^-9'}",
        "scalars.dye={}",
        "initial.dye=x",
        "define.uv=u*v",
    ]
    sets += [
        "measure={peak={max='dye'}, spin={integral='vorticity'}}",
        "output={fields=['uv'], history_every=8}",
    ]
    run = product.run("double_mach", sets + scripts(SCRIPTS / "record.py"), ranks=2, env=NO_DISPLAY)
    every = product.run("double_mach", [*sets, "output.history_every=1"]).history
    last_rank = ranks_seen(run, 2) - 1
    for step, rank in ((4, 0), (4, last_rank), (8, last_rank)):
        seen = np.load(run.folder / f"catalyst/seen_{step}_{rank}.npz")
        assert (seen["measure_peak"], seen["measure_spin"]) == tuple(every[["peak", "spin"]][step])
        assert np.array_equal(seen["uv"], seen["u"] * seen["v"]) and seen["dye"].max() > 1
