"""The suites of benchmarks/run."""

from collections.abc import Callable

from . import compressible, incompressible
from .harness import Bench

SUITES: dict[str, Callable[[Bench], None]] = {
    "athena": compressible.same_scheme,
    "rough": compressible.rough_grid,
    "methods": compressible.methods,
    "insitu": compressible.idle_scripts,
    "memory": compressible.memory,
    "poisson": incompressible.step_cost,
    "iterations": incompressible.iterations,
}

__all__ = ["SUITES", "Bench"]
