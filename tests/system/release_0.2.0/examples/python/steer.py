"""A run that is steered between steps: a thermostat holds a heated gas near a set temperature.

A heater in the middle of a closed box is on while the mean temperature is below the target. The
walls are cold. No expression could say that, since it depends on the whole field.

    python3 steer.py
    mpirun -n 2 python3 steer.py
"""

import numpy as np

import slipline

TARGET = 1.1
CASE = {
    "equations": {"system": "euler", "viscosity": 0.02},
    "grid": {"x": {"range": [-1, 1], "cells": 32}, "y": {"range": [-1, 1], "cells": 32}},
    "initial": {"rho": 1, "p": 1},
    "boundary": {"all": {"type": "no_slip", "T": 1}},
    "measure": {"warmth": {"mean": "T"}},
    "time": {"end": 10},
}


def main() -> None:
    sim = slipline.Simulation(CASE)
    x, y = np.meshgrid(sim.x_centers, sim.y_centers)
    heater = np.exp(-(x**2 + y**2) / 0.1)
    time_on = 0.0
    while not sim.finished:
        before = sim.time
        sim.step()
        if sim.measure("warmth") < TARGET:
            sim["p"] += (sim.time - before) * heater
            time_on += sim.time - before

    warmth = sim.measure("warmth")  # every rank takes part, though only one prints
    if sim.rank == 0:
        print(f"mean temperature {warmth:.4f}; the heater was on for {time_on / sim.time:.0%}")


if __name__ == "__main__":
    main()
