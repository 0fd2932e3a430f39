"""Exact steady flow past a wedge and a cone, for gamma = 1.4 and a free stream of pressure 1."""

from collections.abc import Callable

import numpy as np

from slipline.snapshot import Array

GAMMA = 1.4


def behind_shock(mach: float, angle: float) -> tuple[float, float, float]:
    """The pressure, the turn and the Mach number behind an oblique shock."""
    normal = (mach * np.sin(angle)) ** 2
    turn = np.arctan(
        2 / np.tan(angle) * (normal - 1) / (mach**2 * (GAMMA + np.cos(2 * angle)) + 2)
    )
    after = np.sqrt((2 + (GAMMA - 1) * normal) / (2 * GAMMA * normal - GAMMA + 1))
    return 1 + 2 * GAMMA / (GAMMA + 1) * (normal - 1), turn, after / np.sin(angle - turn)


def shock_angle(mach: float, body: float, body_of: Callable[[float], float]) -> float:
    """Of the weak shock, for which `body_of` gives the angle of the body."""
    low, high = np.arcsin(1 / mach), 1.0
    for _ in range(40):
        middle = 0.5 * (low + high)
        low, high = (middle, high) if body_of(middle) < body else (low, middle)
    return float(low)


def wedge_pressure(mach: float, angle: float) -> float:
    return behind_shock(mach, shock_angle(mach, angle, lambda each: behind_shock(mach, each)[1]))[0]


def cone_behind(mach: float, shock: float) -> tuple[float, float]:
    """The angle of the cone and its pressure, by the equation of Taylor and Maccoll (1933)."""
    pressure, turn, after = behind_shock(mach, shock)
    speed = (2 / ((GAMMA - 1) * after**2) + 1) ** -0.5  # over the greatest possible

    def rates(angle: float, velocity: Array) -> Array:
        radial, polar = velocity
        sound = 0.5 * (GAMMA - 1) * (1 - radial**2 - polar**2)
        bend = (polar**2 * radial - sound * (2 * radial + polar / np.tan(angle))) / (
            sound - polar**2
        )
        return np.array([polar, bend])

    angle, step = shock, -1e-3
    velocity = speed * np.array([np.cos(shock - turn), -np.sin(shock - turn)])
    while velocity[1] < 0 and angle > 0.01:
        middle = velocity + 0.5 * step * rates(angle, velocity)
        velocity = velocity + step * rates(angle + 0.5 * step, middle)
        angle += step
    rise = ((1 - velocity[0] ** 2) / (1 - speed**2)) ** (GAMMA / (GAMMA - 1))
    return angle - velocity[1] / rates(angle, velocity)[1], pressure * rise


def cone_pressure(mach: float, angle: float) -> float:
    return cone_behind(mach, shock_angle(mach, angle, lambda each: cone_behind(mach, each)[0]))[1]
