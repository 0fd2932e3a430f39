"""The double shear layer."""

import csv
from collections.abc import Callable, Sequence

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
            "both stretched": step("xy", 20),
            "uniform, CG and BoomerAMG": step("", 3, BOOMERAMG),
            "both stretched, CG and BoomerAMG": step("xy", 3, BOOMERAMG),
        },
        "ms",
    )
    report("uniform, in FFTW pairs", uniform / pair)
    report("BoomerAMG over the default, uniform", amg / uniform)
    report("one axis stretched over uniform, the worse", max(along_x, along_y) / uniform)
    report("BoomerAMG over the default, both stretched", amg_both / both)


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
