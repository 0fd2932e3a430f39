"""What Python adds to a run."""

import sys
from functools import partial

from .harness import Bench, cells, report

SIZE = {"grid.x.cells": 960, "grid.y.cells": 240}
WAYS = {
    "slipline.run": f"slipline.run('double_mach', {SIZE}, out='out', overwrite=True, quiet=True)",
    "Simulation.run": f"slipline.Simulation('double_mach', {SIZE}).run()",
    "a loop over Simulation.step": f"sim = slipline.Simulation('double_mach', {SIZE})\n"
    "while not sim.finished: sim.step()",
}


def overhead(bench: Bench) -> None:
    """double Mach 960 x 240: whole processes, start-up included"""
    flags = [word for each in cells(*SIZE.values()) for word in ("--set", each)]
    program = [bench.build / "bin/slipline", "run", "double_mach", "-o", "out", "--overwrite"]
    python = ["env", f"PYTHONPATH={bench.build / 'share/slipline/python'}", sys.executable, "-c"]
    calls = {"the program": partial(bench.call, *program, "--quiet", *flags)}
    for label, text in {**WAYS, "the import alone": ""}.items():
        calls[label] = partial(bench.call, *python, f"import slipline\n{text}")
    seconds = bench.medians({key: partial(bench.wall_time, calls[key]) for key in calls}, "s")
    for label, own in zip(WAYS, seconds[1:]):
        report(f"{label}, over the program", own / seconds[0])
