"""What stiff sources cost, and what local steps save."""

from collections.abc import Callable

from .harness import Bench, cells, report

COLD = "rho * (T - 1) / (gamma - 1)"
STIFF_SOURCES = {
    "cooling in a tenth of the columns": [f"source.energy=(x < 0.1) * -1e7 * {COLD}"],
    "cooling in a tenth of the rows": [f"source.energy=(y < 0.1) * -1e7 * {COLD}"],
    "cooling to a floor": ["source.energy=x < 0.1 ? (T > 1 ? -1e5 * rho^2 : 50) : 0"],
}
VORTICES = [
    *cells(512, 512),
    "initial.p=(1.5 + 0.5*side) * (1.1 + 0.1 * sin(6*pi*x) * sin(4*pi*y))",
    "measure={}",
]


def stiff(bench: Bench) -> None:
    """a step with a stiff source in a tenth of the cells, over a plain one"""

    def rate_of(sets: list[str]) -> Callable[[], float]:
        return lambda: bench.rate("kelvin_helmholtz", [*VORTICES, *sets])

    for method in ("muscl", "hancock"):
        plain = [f"scheme={{method='{method}'}}", "time={end=1, max_steps=300}"]
        contenders = {f"plain, {method}": rate_of(plain)}
        for name, source in STIFF_SOURCES.items():
            contenders[f"{name}, {method}"] = rate_of([*plain, "time.sources=stiff", *source])
        first, *others = bench.medians(contenders, "M cell-steps/s")
        for name, rate in zip(STIFF_SOURCES, others):
            report(f"cost of {name}", first / rate)


def stretched_axis(name: str, middle: float, count: int, share: float) -> str:
    """Ten chords to each side. A cell in the middle has `share` of the mean width."""
    spread = f"0.5 + {share} * (s - 0.5) + {16 * (1 - share)} * (s - 0.5)^5"
    keys = f"range=[{middle - 10}, {middle + 10}], cells={count}, spacing='mapped', map='{spread}'"
    return f"grid.{name}={{{keys}}}"


def local_steps(bench: Bench) -> None:
    """the time to a steady aerofoil on a stretched grid, with global and with local steps"""
    aerofoil = [
        stretched_axis("x", 0.5, 160, 0.07),
        stretched_axis("y", 0, 120, 0.03),
        "scheme={limiter='minmod'}",
        "boundary.bottom=prescribed",
        "time={end=100, steady=1e-3}",
    ]

    def seconds(is_local: str) -> Callable[[], float]:
        sets = [*aerofoil, f"time.local_steps={is_local}"]
        return lambda: float(bench.slipline("supersonic_aerofoil", sets)["seconds"]["stepping"])

    common, local = bench.medians({"one step": seconds("false"), "local": seconds("true")}, "s")
    report("sooner by", common / local)
