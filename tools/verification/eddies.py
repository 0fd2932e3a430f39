"""What the methods of incompressible flow leave of the energy of a random flow."""

from collections.abc import Iterator

import numpy as np

from .lab import Lab, cells, table

SMOOTH = [
    f"grid.{axis}.{key}" for axis in "xy" for key in ("spacing=mapped", "map=s + 0.08*sin(2*pi*s)")
]


def random_flow(wavenumber: int) -> list[str]:
    """Waves with no divergence, whose speed has an rms of 1."""
    dice = np.random.default_rng(0)
    span = range(-wavenumber, wavenumber + 1)
    waves = [(a, b) for a in span for b in span if (a, b) > (0, 0)]
    waves = [k for k in waves if wavenumber - 2 < np.hypot(*k) <= wavenumber]
    terms = [
        (
            np.array([b, -a]) / np.hypot(a, b) / 8**0.5,
            f"cos({a}*x + {b}*y + {dice.uniform(0, 6)})",
        )
        for a, b in dice.permutation(np.array(waves))[:16]
    ]
    return [
        f"initial.{name}={' + '.join(f'{size[k]}*{wave}' for size, wave in terms)}"
        for k, name in enumerate("uv")
    ]


def sections(lab: Lab) -> Iterator[str]:
    count = 32 if lab.small else 128

    def loss(method: str, wavenumber: int, grid: list[str]) -> str:
        sets = [*cells(count, count), *random_flow(wavenumber), *grid]
        sets += [f"scheme={{method='{method}'}}", f"time={{end={10 * 2 * np.pi / wavenumber}}}"]
        energy = lab.history("shear_layer", sets)["kinetic_energy"]
        return f"{1 - energy[-1] / energy[0]:.2%}"

    columns: list[tuple[int, list[str]]] = [(6, []), (10, []), (6, SMOOTH)]
    rows = [[name, *(loss(name, *each) for each in columns)] for name in ("muscl", "central")]
    yield f"""## The central method

An inviscid random flow with k waves across a periodic box runs for ten turnovers of its eddies, on
{count} × {count} cells at the default step. It loses this much of its kinetic energy.

{table(["method", "k = 6", "k = 10", "k = 6, with widths that vary 3:1"], rows)}"""
