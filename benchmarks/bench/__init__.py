"""The suites of benchmarks/run."""

from collections.abc import Callable

from . import accuracy, blast, bodies, compressible, features, gases, incompressible, parallel
from . import laws, python, stepping
from .harness import Bench

SUITES: dict[str, Callable[[Bench], None]] = {
    "athena": compressible.like_scheme,
    "rough": compressible.rough_grid,
    "methods": compressible.methods,
    "skipping": compressible.skipping,
    "blast": blast.skipping,
    "release": compressible.against_release,
    "expressions": features.expressions,
    "stiff": stepping.stiff,
    "local": stepping.local_steps,
    "viscous": gases.viscous,
    "gases": gases.costs,
    "materials": gases.materials,
    "law": laws.typed,
    "water": laws.water,
    "bodies": bodies.costs,
    "moving": bodies.moving,
    "insitu": compressible.idle_scripts,
    "python": python.overhead,
    "large": compressible.large_grid,
    "limit": compressible.core_limit,
    "solution": accuracy.time_to_solution,
    "adaptive": accuracy.against_refinement,
    "schemes": accuracy.schemes,
    "efficiency": parallel.efficiency,
    "tcp": parallel.tcp,
    "overlap": parallel.overlap,
    "balance": parallel.balance_double_mach,
    "sedov": parallel.balance_sedov,
    "poisson": incompressible.step_cost,
    "stretched": incompressible.large_steps,
    "iterations": incompressible.iterations,
    "implicit": incompressible.implicit_cost,
    "openfoam": incompressible.against_openfoam,
}

__all__ = ["SUITES", "Bench"]
