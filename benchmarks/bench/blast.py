"""A blast in a large box, where most cells are still."""

from functools import partial

import h5py
import numpy as np

from .harness import Bench, report

CASE = """
equations.system = "euler"
define.ambient = 1
grid.x = { range = [-1, 3], cells = 1280 }
grid.y = { range = [0, 2], cells = 640 }
initial = { rho = "ambient", p = "hypot(x, y) < 0.05 ? 1000 : ambient" }
boundary.all = "wall"
time.end = 0.15
"""
PHYSICS = {
    "plain": [],
    "cooling": ["source.energy=-rho^2 * max(T - 2, 0)"],
    "an atmosphere": ["equations.gravity=[0, -1]", "define.ambient=exp(-y)"],
    "axisymmetry": ["equations.geometry=axisymmetric"],
    "no-slip walls": ["equations.viscosity=1e-5", "boundary.all=no_slip"],
}
ROUND_OFF = 1e-14


def swept_over_disturbed(bench: Bench, case: str, sets: list[str], steps: int) -> float:
    """In one step: the cells swept, over those that differ from the gas at rest."""
    totals = []
    for count in (steps, steps - 1):
        more = [f"time.max_steps={count}", "checkpoint.enabled=true"]
        totals.append(count * bench.slipline(case, sets + more)["swept_fraction"])
    with h5py.File(bench.folder / "out/checkpoint.h5") as file:
        state = {name: values[:] for name, values in file["state"].items()}
    departures = [abs(state[name] / state[name][:, -1:] - 1) for name in ("mass", "energy")]
    momentum = np.hypot(state["momentum_x"], state["momentum_y"])
    departures.append(momentum / np.sqrt(state["mass"] * state["energy"]))
    return float((totals[0] - totals[1]) / (np.max(departures, axis=0) > ROUND_OFF).mean())


def skipping(bench: Bench) -> None:
    """a blast on 1280 x 640 cells with each kind of physics: what is swept, and how evenly"""
    case = str(bench.folder / "blast.toml")
    (bench.folder / "blast.toml").write_text(CASE)
    for name, sets in PHYSICS.items():
        whole = bench.slipline(case, sets)
        report(f"{name}: swept_fraction", whole["swept_fraction"])
        report(
            "  in the last step, over the disturbed cells",
            swept_over_disturbed(bench, case, sets, whole["steps"] - 1),
        )
        report("  imbalance on 8 ranks", bench.slipline(case, sets, ranks=8)["imbalance"])
        on, off = bench.medians(
            {
                "  skipping": partial(bench.rate, case, [*sets, "parallel.skip_still=true"]),
                "  all cells, 20 steps": partial(bench.rate, case, [*sets, "time.max_steps=20"]),
            },
            "M cell-steps/s",
        )
        report("  ratio", on / off)
