"""The Python module among processes: communicators, endings, signals and threads."""

import signal
import subprocess
import time

import pytest

from harness import Run, with_the_package
from test_python import call, command, script


def test_groups_of_ranks_run_cases_of_their_own(tmp_path):
    script(
        tmp_path,
        """
        from mpi4py import MPI

        world = MPI.COMM_WORLD
        if world.rank == 0:
            slipline.Simulation("burgers", comm=MPI.COMM_SELF).run()
        group = world.Split(world.rank % 2)
        sim = slipline.Simulation("sod", {"time.end": 0.1 + 0.1 * (world.rank % 2)}, comm=group)
        assert sim["u"].shape == (1, 400 // group.size)
        slipline.run("shear_layer", {"time.max_steps": 2}, out=f"g{world.rank % 2}", comm=group)
        group.Free()
        sim.run()
        assert abs(sim.gather("u").max() - 0.92745) < 0.01  # the exact speed of the contact
        assert world.allgather(sim.time) == [0.1, 0.2, 0.1]
        kept = [slipline.Simulation("sod") for _ in range(3)]
        kept[0].step()
        del kept[world.rank]
        """,
        3,
    )


@pytest.mark.parametrize(
    "ending, status", [("sim['nothing']", 1), ("from mpi4py import MPI; MPI.Finalize()", 0)]
)
def test_a_script_may_end_with_a_simulation_alive(tmp_path, ending, status):
    process = call(
        tmp_path, command(tmp_path, f"sim = slipline.Simulation('shear_layer')\n{ending}")
    )
    assert process.returncode == status and "MPI" not in process.stderr


def test_an_exception_on_one_rank_ends_the_job(tmp_path):
    text = """
    sim = slipline.Simulation("sod")
    assert sim.rank == 0, "only here"
    sim.run()
    """
    process = call(tmp_path, command(tmp_path, text, 2))
    assert process.returncode == 1 and "only here" in process.stderr


@pytest.mark.parametrize("reader", [0, 2])
def test_a_last_call_on_one_rank_is_an_error_and_no_hang(tmp_path, reader):
    text = f"""
    kept = [slipline.Simulation("sod") for _ in range(3)]
    sim = slipline.Simulation("sod")
    del kept[sim.rank]
    if sim.rank == {reader}:
        sim.measure("mass")
    """
    process = call(tmp_path, command(tmp_path, text, 3))
    assert process.returncode == 2
    assert f"rank {reader} measures 'mass', but another has ended" in process.stderr


@pytest.mark.parametrize("ranks", [1, 2])
def test_ctrl_c_on_one_rank_stops_all_between_two_steps(tmp_path, ranks):
    script(
        tmp_path,
        f"""
        import signal, threading

        signal.signal(signal.SIGINT, signal.default_int_handler)
        overrides = {{"time.end": 1e4, "output.times": [1e4]}}
        sim, other = (slipline.Simulation("sod", overrides) for _ in "ab")
        if sim.rank == {ranks - 1}:
            threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
        try:
            sim.run()
        except KeyboardInterrupt:
            sim.step()
        assert not sim.finished
        while other.steps < sim.steps:
            other.step()
        assert other.time == sim.time and np.array_equal(other["p"], sim["p"])
        """,
        ranks,
    )


@pytest.mark.parametrize(
    "number, call",
    [
        (signal.SIGINT, "run('sod', {'time.end': 1e4}, out='long', quiet=True)"),
        (signal.SIGTERM, "run('sod', {'time.end': 1e4}, out='long', quiet=True)"),
        (signal.SIGUSR1, "Simulation('sod', {'time.end': 1e4}, out='long').run()"),
    ],
)
def test_a_signal_stops_a_run_at_a_checkpoint_and_ends_the_script(product, number, call):
    text = f"""
    import signal
    signal.signal(signal.SIGINT, signal.default_int_handler)
    slipline.{call}
    """
    words = command(product.folder, text)
    with subprocess.Popen(words, cwd=product.folder, env=with_the_package()) as process:
        while not (product.folder / "long/snapshot_00000.h5").exists() and process.poll() is None:
            time.sleep(0.02)
        process.send_signal(number)
        assert process.wait(60) == -number
    stopped = Run(product.folder / "long", None).summary
    assert stopped["status"] == "stopped"
    sets = ["time.end=1e4", f"time.max_steps={stopped['steps'] + 1}"]
    assert "resuming" in product.run("sod", sets, ["--resume"], out="long").process.stdout


def test_threads_take_turns(tmp_path):
    script(
        tmp_path,
        """
        from concurrent.futures import ThreadPoolExecutor

        def last(cells):
            sim = slipline.Simulation("shear_layer", {"grid.x.cells": cells, "time.max_steps": 9})
            sim.run()
            return sim["u"]

        counts = [16, 24, 32, 40]
        alone = list(map(last, counts))
        assert all(map(np.array_equal, alone, ThreadPoolExecutor(4).map(last, counts)))
        """,
    )
