"""A blast in a large box, where most cells are still."""

from functools import partial

import h5py
import numpy as np

from .harness import Bench, report

CASE = """
equations.system = "euler"
define.ambient = 1
grid.x = { range = [-1, 3], cells = 960 }
grid.y = { range = [0, 2], cells = 480 }
initial = { rho = "ambient", p = "hypot(x, y) < 0.05 ? 1000 : ambient" }
boundary.all = "wall"
time.end = 0.15
"""
PHYSICS: dict[str, list[str]] = {
    "plain": [],
    "cooling": ["source.energy=-rho^2 * max(T - 2, 0)"],
    "an atmosphere": ["equations.gravity=[0, -1]", "define.ambient=exp(-y)"],
    "axisymmetry": ["equations.geometry=axisymmetric"],
    "no-slip walls": ["equations.viscosity=1e-5", "boundary.all=no_slip"],
}
ROUND_OFF = 1e-14


def disturbed_share(bench: Bench) -> float:
    """Of the cells of the last run's end, those that differ from the gas at the far side."""
    with h5py.File(bench.folder / "out/snapshot_00001.h5") as file:
        rho, u, v, p = (file["fields"][name][:] for name in ("rho", "u", "v", "p"))
    departures = [
        abs(rho / rho[:, -1:] - 1),
        abs(p / p[:, -1:] - 1),
        np.hypot(u, v) * np.sqrt(rho / p),
    ]
    return float((np.max(departures, axis=0) > ROUND_OFF).mean())


def skipping(bench: Bench) -> None:
    """a blast on 960 x 480 cells with each kind of physics: what is swept, and how evenly"""
    case = str(bench.folder / "blast.toml")
    (bench.folder / "blast.toml").write_text(CASE)
    for name, sets in PHYSICS.items():
        whole = bench.slipline(case, [*sets, "output.fields=[rho,u,v,p]"])
        disturbed, steps = disturbed_share(bench), whole["steps"]
        before = bench.slipline(case, [*sets, f"time.max_steps={steps - 1}"])
        last = steps * whole["swept_fraction"] - (steps - 1) * before["swept_fraction"]
        report(f"{name}: swept_fraction", whole["swept_fraction"])
        report("  in the last step, over the disturbed cells", last / disturbed)
        report("  imbalance on 8 ranks", bench.slipline(case, sets, ranks=8)["imbalance"])
        on, off = bench.medians(
            {
                "  skipping": partial(bench.rate, case, [*sets, "parallel.skip_still=true"]),
                "  all cells, 20 steps": partial(bench.rate, case, [*sets, "time.max_steps=20"]),
            },
            "M cell-steps/s",
        )
        report("  ratio", on / off)
