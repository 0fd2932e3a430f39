"""The double shear layer and the lid-driven cavity."""

import csv
from collections.abc import Callable, Sequence
from functools import partial

from slipline import load
from verification.cavity import centre_line_error

from . import openfoam
from .harness import Bench, cells, report, stretched

BOOMERAMG = ["-poisson_pc_type", "hypre"]


def step_cost(bench: Bench) -> None:
    """an SSPRK3 step of the shear layer at 512 x 512, on one core"""

    def step(axes: str, steps: int, petsc: Sequence[str] = ()) -> Callable[[], float]:
        sets = [*cells(512, 512), *stretched(axes), f"time.max_steps={steps}"]
        return lambda: 512**2 / 1e3 / bench.rate("shear_layer", sets, petsc)

    pair, uniform, along_x, along_y, both, amg, amg_both = bench.medians(
        {
            "FFTW forward and inverse pair": lambda: float(
                bench.micro("fftw_pair")["fftw_pair"]["real_time"]
            ),
            "uniform": step("", 60),
            "x stretched 9:1": step("x", 60),
            "y stretched 9:1": step("y", 60),
            "both stretched": step("xy", 60),
            "uniform, CG and BoomerAMG": step("", 3, BOOMERAMG),
            "both stretched, CG and BoomerAMG": step("xy", 3, BOOMERAMG),
        },
        "ms",
    )
    report("uniform, in FFTW pairs", uniform / pair)
    report("BoomerAMG over the default, uniform", amg / uniform)
    report("one axis stretched over uniform, the worse", max(along_x, along_y) / uniform)
    report("both axes stretched over uniform", both / uniform)
    report("BoomerAMG over the default, both stretched", amg_both / both)


def large_steps(bench: Bench) -> None:
    """the shear layer with both axes stretched: a step at 2048 x 2048, and the set-up"""
    sets = [*cells(2048, 2048), "time.max_steps=5"]
    uniform, both = bench.medians(
        {
            "uniform": partial(bench.rate, "shear_layer", sets),
            "both stretched": partial(bench.rate, "shear_layer", [*sets, *stretched("xy")]),
        },
        "M cell-steps/s",
    )
    report("both axes stretched over uniform", uniform / both)
    seconds = bench.slipline("shear_layer", [*sets, *stretched("xy")])["seconds"]
    report("the set-up, in steps", 5 * seconds["setup"] / seconds["stepping"])


def iterations(bench: Bench) -> None:
    """CG iterations a solve to 1e-10, with the direct preconditioner and both axes stretched"""
    for n in (128, 256, 512, 1024):
        bench.slipline(
            "shear_layer",
            [*cells(n, n), *stretched("xy"), "time.max_steps=3"],
            ["-poisson_ksp_type", "cg"],
        )
        with open(bench.folder / "out/history.csv", newline="") as history:
            most = max(float(row["poisson_iterations"]) for row in csv.DictReader(history))
        report(f"{n} x {n}", most / 3)


def implicit_cost(bench: Bench) -> None:
    """implicit over explicit viscosity: a step, and the whole of the shipped cavity"""
    ways = ("explicit", "implicit")
    for case, sets in (
        ("lid_driven_cavity", ["time.max_steps=2000"]),
        ("lid_driven_cavity_1000", ["time.max_steps=300"]),
        ("taylor_green", [*cells(512, 512), "time.max_steps=40"]),
    ):
        rates = {
            f"{case}, {way}": partial(bench.rate, case, [*sets, f"time.diffusion={way}"])
            for way in ways
        }
        explicit, implicit = bench.medians(rates, "M cell-steps/s")
        report("cost of an implicit step", explicit / implicit)

    def whole(way: str) -> float:
        return bench.wall_time(
            lambda: bench.slipline("lid_driven_cavity", [f"time.diffusion={way}"])
        )

    explicit, implicit = bench.medians({way: partial(whole, way) for way in ways}, "s")
    report("times sooner", explicit / implicit)


def against_openfoam(bench: Bench) -> None:
    """the cavity at Re = 1000 from rest, until its centre lines are right within 0.005"""
    if not openfoam.is_installed():
        print("  skipped: it needs OpenFOAM")
        return
    # Each has the grid, the step and the end that a search found to be its fastest.
    peers = [
        openfoam.Cavity(bench.folder / "transient", "icoFoam", 80, 6, 0.12, 400),
        openfoam.Cavity(bench.folder / "steady", "simpleFoam", 96, 6, 0.95, 460),
    ]
    grid = [*cells(64, 64), *(f"grid.{axis}.map=s - 0.7 * sin(2*pi*s) / (2*pi)" for axis in "xy")]
    best = ["time={end=42, diffusion='implicit', integrator='euler', dt=0.03}"]
    ours = {"best": best, "default": ["time={end=42, diffusion='implicit'}"]}

    def slipline(step: str) -> float:
        sets = [*grid, *ours[step], "output.fields=['u', 'v']"]
        return bench.wall_time(lambda: bench.slipline("lid_driven_cavity_1000", sets, out=step))

    def peer(cavity: openfoam.Cavity) -> float:
        cavity.prepare()
        return bench.wall_time(cavity.run)

    times = bench.medians(
        {
            **{f"Slipline at its {step} step": partial(slipline, step) for step in ours},
            **{cavity.solver: partial(peer, cavity) for cavity in peers},
        },
        "s",
    )
    run = load(bench.folder / "best")
    report(
        "Slipline's error", centre_line_error(run.x_centers, run.y_centers, [run["u"], run["v"]])
    )
    for cavity, seconds in zip(peers, times[2:]):
        centers, velocity = cavity.result()
        report(f"{cavity.solver}'s error", centre_line_error(centers, centers, velocity))
        report(f"times sooner than {cavity.solver}", seconds / times[0])
