"""What scalars, sources and measures add to a run."""

from collections.abc import Callable

from .harness import Bench, report

PLAIN: list[str] = []
FIVE_MEASURES = [
    "measure.kinetic.integral=0.5 * rho * (u^2 + v^2)",
    "measure.spin.max=abs(vorticity)",
    "measure.warmth.mean=T",
    "measure.gauge={probe='p', at=[1, 0.3]}",
    "measure.inflow={flux='mass', side='left'}",
]
ADDITIONS = {
    "the source 0.1*sin(x+t)*exp(-y)": ["source.energy=0.1*sin(x+t)*exp(-y)"],
    "cooling as rho^2 sqrt(T)": ["source.energy=-0.01 * rho^2 * sqrt(T)"],
    "a tracer of the shocked gas": ["scalars.c={}", "initial.c=behind"],
    "a scalar that varies everywhere": ["scalars.c={}", "initial.c=0.1*x + 0.3*y*y"],
    "five measures": FIVE_MEASURES,
}


def expressions(bench: Bench) -> None:
    """double Mach as shipped, with one addition at a time"""

    def rate_of(sets: list[str]) -> Callable[[], float]:
        return lambda: bench.rate("double_mach", sets)

    for label, skips in (("all cells", "false"), ("still cells left out", "true")):
        contenders = {
            f"{name}, {label}": rate_of([*sets, f"parallel.skip_still={skips}"])
            for name, sets in [("plain", PLAIN), *ADDITIONS.items()]
        }
        plain, *others = bench.medians(contenders, "M cell-steps/s")
        for name, rate in zip(ADDITIONS, others):
            report(f"cost of {name}", plain / rate)
