"""Slipline's benchmarks. Each figure is a ratio of medians, from runs that take turns.

Rates in cell-steps a second are with all cells swept. Whole runs leave out the still ones.
Run it with nothing else on the machine. With no names, it runs every suite that it can.
"""

import argparse
import sys
from pathlib import Path

from . import SUITES, Bench


def main() -> int:
    parser = argparse.ArgumentParser(prog="benchmarks/run", description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=", ".join(SUITES))
    parser.add_argument("--build", type=Path, default=Path("build"))
    parser.add_argument("--athena", type=Path, help="Athena++: problem dmr, flux hlle, g++-simd")
    parser.add_argument("--athena-hllc", type=Path, help="the same with flux hllc")
    parser.add_argument("--athena-kh", type=Path, help="problem kh, flux hllc, one scalar")
    parser.add_argument("--basilisk", type=Path, help="see docs/performance.md, Other laws")
    parser.add_argument("--release", type=Path, help="the build folder of another version")
    parser.add_argument("--keep", type=Path, help="a folder that keeps the reference solutions")
    parser.add_argument("--times-only", action="store_true", help="race without those solutions")
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    for name in arguments.suites:
        if name not in SUITES:
            parser.error(f"no suite called {name}")
    with Bench(
        arguments.build,
        arguments.repeats,
        arguments.athena,
        arguments.athena_hllc,
        arguments.keep,
        arguments.athena_kh,
        arguments.basilisk,
        arguments.release,
        arguments.times_only,
    ) as bench:
        for name in arguments.suites or SUITES:
            print(f"\n{name}: {SUITES[name].__doc__}", flush=True)
            SUITES[name](bench)
    return 0


if __name__ == "__main__":
    sys.exit(main())
