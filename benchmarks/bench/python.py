"""What Python adds to a run."""

import sys
from functools import partial

from .harness import Bench, cells, report

WAYS = {
    "slipline.run": "slipline.run('double_mach', sets, out='out', overwrite=True, quiet=True)",
    "Simulation.run": "slipline.Simulation('double_mach', sets).run()",
    "a loop over Simulation.step": "sim = slipline.Simulation('double_mach', sets)\n"
    "while not sim.finished: sim.step()",
}


def overhead(bench: Bench) -> None:
    """double Mach 960 x 240, and its steps on 48 x 12 cells, where Python's part stands out"""
    whole = bench.slipline("double_mach", cells(960, 240))
    seconds = whole["seconds"]["stepping"]
    report(f"the program, {whole['steps']} steps on 960 x 240", seconds, "s")

    sets = {"grid.x.cells": 48, "grid.y.cells": 12, "time.max_dt": 0.2 / whole["steps"]}
    flags = [word for key, value in sets.items() for word in ("--set", f"{key}={value}")]
    program = [bench.build / "bin/slipline", "run", "double_mach", "-o", "out", "--overwrite"]
    python = ["env", f"PYTHONPATH={bench.build / 'share/slipline/python'}", sys.executable, "-c"]
    calls = {"the program on 48 x 12": partial(bench.call, *program, "--quiet", *flags)}
    for label, text in WAYS.items():
        calls[label] = partial(bench.call, *python, f"import slipline\nsets = {sets}\n{text}")
    plain, *others = bench.medians(
        {label: partial(bench.wall_time, call) for label, call in calls.items()}, "s"
    )
    for label, own in zip(WAYS, others):
        report(f"{label} adds to the large run", 100 * (own - plain) / seconds, "%")
