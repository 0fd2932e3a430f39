"""What a run and a picture take, against what is said of it."""

import re
import subprocess
import sys

import numpy as np
import pytest

from harness import assert_one_error, cells, long, rough, set_flags
from methods import scheme

UNITS = {"KiB": 2**10, "MiB": 2**20, "GiB": 2**30}


@pytest.mark.parametrize(
    "case, sets",
    [
        ("sod", []),
        long("sod", scheme("wave_propagation")),
        long("sod", [*scheme("nt"), *rough("x")]),
        long("sod", ["output.fields=[schlieren]", "source.energy=t"]),
        ("burgers", []),
        long("burgers", ["equations.viscosity=1e-9"]),
    ],
)
def test_check_knows_the_memory_of_a_1d_run(product, case, sets):
    few, many = ([*sets, *cells(n), "time.max_steps=2"] for n in (100, 2_000_000))
    said = re.search(r"memory: (\S+) (\w+)", product.call("check", case, *set_flags(many)).stdout)
    small, large = (product.run(case, s).summary["peak_memory_bytes"] for s in (few, many))
    assert float(said[1]) * UNITS[said[2]] == pytest.approx(large - small, rel=0.2)


@pytest.mark.parametrize("count", [long(28_000_000), long(40_000_000), 70_000_000])
def test_running_out_of_memory_is_named(product, count):
    under = ["sh", "-c", 'ulimit -v 2000000; exec "$@"', "sh"]
    process = product.attempt("burgers", [*cells(count), "time.max_steps=0"], under=under).process
    assert_one_error(process, 2, "out of memory", "slipline check")


def peak_of_plot(product, *words):
    script = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    command = [sys.executable, "-c", script, *product.command(*words, program="slipline-plot")]
    megabytes = int(subprocess.check_output(command).split()[-1]) / 1024
    print("MB:", megabytes)
    return megabytes


@pytest.mark.long
def test_a_large_field_is_drawn_at_the_pictures_resolution(product):
    sets = [*cells(4000, 4000), "time.end=0", "output.fields=[rho]", "checkpoint.enabled=false"]
    assert peak_of_plot(product, product.run("isentropic_vortex", [*sets, "exact={}"]).folder) < 300


@pytest.mark.long
def test_a_long_history_is_too(product):
    folder = product.run("sod", ["time.max_steps=1"]).folder
    header = (folder / "history.csv").read_text().splitlines()[0]
    rest = ",".join(map(str, np.random.default_rng(1).random(header.count(",") - 1)))
    with open(folder / "history.csv", "w") as file:
        print(header, file=file)
        file.writelines(f"{k},{k / 1e6},{rest}\n" for k in range(1_000_000))
    assert peak_of_plot(product, folder, "--history") < 250
