"""Two ranks."""

from collections.abc import Callable, Sequence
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
    """small blocks: double Mach as shipped on two ranks, all cells, with and without overlap"""

    def rate_of(overlapped: str, over_tcp: bool) -> Callable[[], float]:
        sets = [f"parallel.overlap={overlapped}"]
        return lambda: bench.rate("double_mach", sets, ranks=2, over_tcp=over_tcp)

    apart, plain, overlapped, tcp_plain, tcp_overlapped = bench.medians(
        {
            "two runs": lambda: independent(bench, "double_mach", []),
            "two ranks": rate_of("false", False),
            "with overlap": rate_of("true", False),
            "two ranks over TCP": rate_of("false", True),
            "with overlap, over TCP": rate_of("true", True),
        },
        "M cell-steps/s",
    )
    report("strong efficiency", 100 * plain / apart, "%")
    report("overlap over none", overlapped / plain)
    report("the same over TCP", tcp_overlapped / tcp_plain)


def balance(bench: Bench, case: str, sets: list[str]) -> None:
    """Sixteen ranks need not have cores of their own, since the imbalance is a count."""

    def seconds(ranks: int) -> Callable[[], float]:
        return lambda: bench.wall_time(lambda: bench.slipline(case, sets, ranks=ranks))

    one, two = bench.medians({"one rank": seconds(1), "two ranks": seconds(2)}, "s")
    report("speed-up", one / two)
    crowd = bench.slipline(case, sets, ranks=16)
    report("swept_fraction on 16 ranks", crowd["swept_fraction"])
    report("imbalance on 16 ranks", crowd["imbalance"])


def balance_double_mach(bench: Bench) -> None:
    """whole runs of double Mach at 1920 x 480 with its own scheme, skipping and balancing"""
    balance(bench, "double_mach", cells(1920, 480))


def balance_sedov(bench: Bench) -> None:
    """whole runs of Sedov at 960 x 960 with hancock, skipping and balancing"""
    balance(bench, "sedov", ["scheme.method=hancock", "time.cfl=1", *cells(960, 960)])
