"""A parameter sweep: the speed of the shock in a shock tube, against the pressure that drives it.

    python3 sweep.py            # writes sweep.png
    mpirun -n 2 python3 sweep.py
"""

import numpy as np
from matplotlib.figure import Figure

import slipline

GAMMA = 1.4
END = 0.1


def shock_mach_number(pressure_ratio: float) -> tuple[float, int]:
    """Of one run, in which the gas starts at one temperature. Also returns this process's rank."""
    overrides = {
        "grid.x.cells": 2000,
        "initial": {
            "rho": f"x < 0.5 ? {pressure_ratio} : 1",
            "p": f"x < 0.5 ? {pressure_ratio} : 1",
        },
        "time.end": END,
    }
    with slipline.Simulation("sod", overrides) as tube:
        tube.run()
        pressure = tube.gather("p")[0]
        behind = pressure[np.flatnonzero(pressure > 1.001)[-1] - 10]
        # The jump condition gives the Mach number from the pressure behind the shock.
        return float(np.sqrt(1 + (GAMMA + 1) / (2 * GAMMA) * (behind - 1))), tube.rank


def main() -> None:
    ratios = np.geomspace(2, 1000, 8)
    measured, ranks = zip(*map(shock_mach_number, ratios))
    if ranks[0] != 0:
        return

    # The shock-tube equation gives the pressure ratio that a Mach number needs.
    mach = np.linspace(1.05, 3.3)
    expansion = 1 - (GAMMA - 1) / (GAMMA + 1) * (mach - 1 / mach)
    needed = (
        (2 * GAMMA * mach**2 - GAMMA + 1) / (GAMMA + 1) * expansion ** (2 * GAMMA / (1 - GAMMA))
    )

    figure = Figure(figsize=(5, 3.5), layout="constrained")
    axes = figure.subplots()
    axes.semilogx(needed, mach, color="black", label="exact")
    axes.semilogx(ratios, measured, "o", label="Slipline")
    axes.set(xlabel="pressure ratio", ylabel="Mach number of the shock")
    axes.legend()
    figure.savefig("sweep.png", dpi=150)
    for ratio, number in zip(ratios, measured):
        exact = np.interp(np.log(ratio), np.log(needed), mach)
        print(f"pressure ratio {ratio:7.1f}: Mach {number:.4f}, exact {exact:.4f}")


if __name__ == "__main__":
    main()
