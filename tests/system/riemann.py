"""The exact solution of a shock tube without vacuum, by bisection (Toro, chapter 4)."""

import numpy as np

GAMMA = 1.4


def _velocity_change(p, rho0, p0):
    if p > p0:
        return (p - p0) * np.sqrt(2 / rho0 / ((GAMMA + 1) * p + (GAMMA - 1) * p0))
    c0 = np.sqrt(GAMMA * p0 / rho0)
    return 2 * c0 / (GAMMA - 1) * ((p / p0) ** ((GAMMA - 1) / (2 * GAMMA)) - 1)


def _left_of_contact(speed, state, p_star, u_star):
    rho, u, p = state
    c = np.sqrt(GAMMA * p / rho)
    if p_star > p:
        ratio = ((GAMMA + 1) * p_star + (GAMMA - 1) * p) / ((GAMMA - 1) * p_star + (GAMMA + 1) * p)
        shock = (ratio * u_star - u) / (ratio - 1)
        return state if speed < shock else (rho * ratio, u_star, p_star)
    c_here = np.clip(
        (2 * c + (GAMMA - 1) * (u - speed)) / (GAMMA + 1), c - (GAMMA - 1) / 2 * (u_star - u), c
    )
    thinning = (c_here / c) ** (2 / (GAMMA - 1))
    return rho * thinning, u + 2 / (GAMMA - 1) * (c - c_here), p * thinning**GAMMA


def shock_tube(left, right, speeds):
    """Rows of rho, u and p at x/t = `speeds`, from states (rho, u, p)."""
    low, high = 0.0, 1e3 * max(left[2], right[2])
    for _ in range(200):
        p = (low + high) / 2
        u = left[1] - _velocity_change(p, left[0], left[2])
        too_low = u > right[1] + _velocity_change(p, right[0], right[2])
        low, high = (p, high) if too_low else (low, p)
    mirror = np.array([1, -1, 1])
    return np.array(
        [
            _left_of_contact(s, left, p, u)
            if s < u
            else mirror * _left_of_contact(-s, mirror * right, p, -u)
            for s in speeds
        ]
    ).T
