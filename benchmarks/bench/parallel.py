"""Two ranks."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from .compressible import LIKE_ATHENA
from .harness import Bench, cells, report


def independent(bench: Bench, case: str, sets: Sequence[str]) -> float:
    """The summed rate of two single-rank runs at the same moment."""
    with ThreadPoolExecutor() as pool:
        return sum(pool.map(lambda out: bench.rate(case, sets, out=out), ("first", "second")))


def efficiency(bench: Bench) -> None:
    """two ranks against two independent single-rank runs at the same moment"""
    for case, nx, ny, sets in (
        ("double_mach", 1920, 480, [*LIKE_ATHENA, "time.max_steps=100"]),
        ("shear_layer", 1024, 1024, ["time.max_steps=40"]),
    ):
        weak = [*cells(nx, 2 * ny), "parallel.ranks=[1,2]"]
        apart, *together = bench.medians(
            {
                f"{case} {nx} x {ny}, two runs": lambda: independent(
                    bench, case, sets + cells(nx, ny)
                ),
                "two ranks, that grid": lambda: bench.rate(case, sets + cells(nx, ny), ranks=2),
                "two ranks, that grid each": lambda: bench.rate(case, sets + weak, ranks=2),
            },
            "M cell-steps/s",
        )
        for kind, rate in zip(("strong", "weak"), together):
            report(f"{kind} efficiency", 100 * rate / apart, "%")


def tcp(bench: Bench) -> None:
    """the shear layer at 1024 x 1024 on two ranks, over TCP on loopback and in shared memory"""
    sets = [*cells(1024, 1024), "time.max_steps=100"]
    over_tcp, shared = bench.medians(
        {
            "TCP": lambda: bench.rate("shear_layer", sets, ranks=2, over_tcp=True),
            "shared memory": lambda: bench.rate("shear_layer", sets, ranks=2),
        },
        "M cell-steps/s",
    )
    report("ratio", 100 * over_tcp / shared, "%")


def overlap(bench: Bench) -> None:
    """double Mach 480 x 120 on two ranks, with the exchange overlapped and not"""
    on, off = bench.medians(
        {
            "overlapped": lambda: bench.rate("double_mach", LIKE_ATHENA, ranks=2),
            "not": lambda: bench.rate(
                "double_mach", [*LIKE_ATHENA, "parallel.overlap=false"], ranks=2
            ),
        },
        "M cell-steps/s",
    )
    report("ratio", on / off)
