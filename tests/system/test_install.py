"""An installation that was moved, and other CMake projects that use the library."""

import os
import platform
import shutil
import subprocess
import sys

import numpy as np
import pytest

from harness import BUILD, SOURCE, Product, assert_one_error, cells, launcher, on_a_display
from harness import rough
from methods import METHODS
from test_compatibility import RELEASE

DAM_BREAK = SOURCE / "examples/shallow_water/dam_break.toml"
SMALL = [*cells(48, 24), "time.end=0.02"]
UNAIDED = ["env", "-u", "LD_PRELOAD"]  # ctest preloads a library from the build folder


def shell(*words):
    process = subprocess.run(
        list(map(str, words)), stdin=subprocess.DEVNULL, capture_output=True, text=True
    )
    assert process.returncode == 0, process.stdout + process.stderr
    return process.stdout


def build(source, folder, *options):
    shell("cmake", "-S", source, "-B", folder, *options)
    shell("cmake", "--build", folder, "--parallel", os.cpu_count())
    return folder


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("install")
    shell("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved here")


def example(prefix, name):
    source = prefix / "share/slipline/examples" / name
    return build(source, prefix.parent / name, f"-DCMAKE_PREFIX_PATH={prefix}") / name


@pytest.fixture(scope="module")
def shallow_water(prefix):
    return example(prefix, "shallow_water")


@pytest.fixture
def own(tmp_path, shallow_water):
    return Product(tmp_path, shallow_water)


@pytest.mark.parametrize("case", ["double_mach", "shear_layer"])
def test_a_moved_installation_runs_and_plots(tmp_path, prefix, case):
    libraries = shell(*UNAIDED, "ldd", prefix / "bin/slipline")
    assert str(prefix) in libraries and str(BUILD) not in libraries
    run = Product(tmp_path, prefix / "bin/slipline").run(case, SMALL, ranks=2)
    picture = shell(prefix / "bin/slipline-plot", run.folder).strip()
    assert os.path.getsize(picture) > 10_000


def test_a_moved_installation_holds_the_python_module(prefix):
    text = "import slipline; sim = slipline.Simulation('sod'); sim.run(); print(sim['u'].max())"
    text += "; print(open('/proc/self/maps').read())"
    output = shell(
        *UNAIDED, f"PYTHONPATH={prefix}/share/slipline/python", sys.executable, "-c", text
    )
    assert float(output.split()[0]) == pytest.approx(0.92745, abs=0.01)
    assert f"{prefix}/lib/libslipline" in output and str(BUILD) not in output


def test_a_cpu_below_the_builds_gets_a_message(tmp_path, prefix):
    program = prefix / "bin/slipline"
    if platform.machine() != "x86_64" or "avx" not in shell(program, "--version"):
        pytest.skip("the build uses no AVX")
    if shutil.which("qemu-x86_64") is None:
        pytest.skip("QEMU is not installed")
    process = Product(tmp_path, program).call("--version", under=["qemu-x86_64", "-cpu", "Nehalem"])
    assert_one_error(process, 2, "this CPU lacks instructions", "SLIPLINE_ARCH")


@pytest.mark.parametrize("method", sorted(METHODS.keys() - {"wave_propagation"}))
def test_the_dam_break_converges_to_stokers_solution(own, method):
    sets = [f"scheme.method={method}"]
    coarse, fine = (own.run(DAM_BREAK, sets + cells(n)).error("h") for n in (200, 800))
    assert fine < coarse / 3 and fine < 0.005  # first order at the bore, over a cell or two


def test_a_users_limiter_is_second_order_on_a_rough_grid(own):
    sets = ["scheme.limiter=ospre", *rough("x")]
    study, _ = own.converge("smooth_euler", "200,400,800", sets)
    assert study["rho_L1_rate"][-1] > 1.9
    square = own.run("square_wave", ["scheme.limiter=ospre"]).last["u"]
    assert square.min() > -1e-12 and square.max() < 100 + 1e-12


ROUND_DAM = [
    "grid={x={range=[-1,1], cells=41}, y={range=[-1,1], cells=41}}",
    "initial.h=hypot(x, y) < 0.4 ? 2 : 1",
    "boundary.all=wall",
    "time.end=0.4",
]


def test_a_users_law_gets_walls_ranks_and_restarts(own):
    whole = own.run(DAM_BREAK, ROUND_DAM)
    assert np.ptp(whole.history["volume"]) < 1e-13
    assert np.array_equal(whole.last["hu"], whole.last["hv"].T)
    own.run(DAM_BREAK, [*ROUND_DAM, "time.max_steps=7"], out="cut", ranks=2)
    resumed = own.run(DAM_BREAK, ROUND_DAM, ["--resume"], out="cut", ranks=3)
    assert resumed.last.same_bits(whole.last)


@pytest.mark.long
def test_a_users_law_renders_in_situ(own, prefix):
    if not (prefix / "lib/slipline/libslipline_catalyst.so").exists():
        pytest.skip("built without Catalyst")
    sets = [*ROUND_DAM, "catalyst={scripts=['density'], every_steps=100000}"]
    run = own.run(DAM_BREAK, sets, ranks=2, under=on_a_display())
    assert run.process.stderr == "" and len(list(run.folder.glob("catalyst/*.png"))) == 2


@pytest.mark.parametrize("choice", ["flux=hllc", "flux=roe", "method=wave_propagation"])
def test_what_needs_the_waves_is_refused(own, choice):
    process = own.attempt(DAM_BREAK, [f"scheme.{choice}"], ranks=2).process
    assert_one_error(process, 2, choice.partition("=")[2], "shallow_water")


def test_a_program_with_mpi_of_its_own(prefix):
    lines = shell(*launcher(2), example(prefix, "embedded")).splitlines()
    speeds = [float(line.split()[3]) for line in lines]
    assert speeds == pytest.approx([0.92745] * 2, abs=0.01)  # the exact speed of the contact


@pytest.mark.long
def test_the_examples_of_the_first_release_still_build_and_run(tmp_path, prefix):
    def program(name):
        folder = build(
            RELEASE / "examples" / name, tmp_path / name, f"-DCMAKE_PREFIX_PATH={prefix}"
        )
        return folder / name

    lines = shell(*launcher(2), program("embedded")).splitlines()
    assert [float(line.split()[3]) for line in lines] == pytest.approx([0.92745] * 2, abs=0.01)
    case = RELEASE / "examples/shallow_water/dam_break.toml"
    assert Product(tmp_path, program("shallow_water")).run(case, ranks=2).error("h") < 0.005
