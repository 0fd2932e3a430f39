"""The suites of benchmarks/run."""

from collections.abc import Callable

from . import compressible
from .harness import Bench

SUITES: dict[str, Callable[[Bench], None]] = {
    "athena": compressible.same_scheme,
    "memory": compressible.memory,
}

__all__ = ["SUITES", "Bench"]
