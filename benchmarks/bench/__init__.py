"""The suites of benchmarks/run."""

from collections.abc import Callable

from . import accuracy, compressible, incompressible, parallel
from .harness import Bench

SUITES: dict[str, Callable[[Bench], None]] = {
    "athena": compressible.same_scheme,
    "rough": compressible.rough_grid,
    "methods": compressible.methods,
    "insitu": compressible.idle_scripts,
    "large": compressible.large_grid,
    "limit": compressible.core_limit,
    "solution": accuracy.time_to_solution,
    "schemes": accuracy.schemes,
    "efficiency": parallel.efficiency,
    "tcp": parallel.tcp,
    "overlap": parallel.overlap,
    "poisson": incompressible.step_cost,
    "iterations": incompressible.iterations,
}

__all__ = ["SUITES", "Bench"]
