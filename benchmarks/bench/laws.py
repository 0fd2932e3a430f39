"""A law that is typed into the case file beside Athena++, and shallow water beside Basilisk."""

from collections.abc import Sequence
from pathlib import Path

from . import athena
from .harness import Bench, cells, report

TYPED_DOUBLE_MACH = """
equations.system = "law"
[define]
gamma = 1.4
behind = "x < 1/6 + (y + 20*t) / sqrt(3)"
u = "mx/rho"
v = "my/rho"
p = "(gamma - 1)*(E - (mx*u + my*v)/2)"
c = "sqrt(gamma*p/rho)"
[law]
variables = ["rho", "mx", "my", "E"]
flux_x = ["mx", "mx*u + p", "my*u", "(E + p)*u"]
flux_y = ["my", "mx*v", "my*v + p", "(E + p)*v"]
vectors = [["mx", "my"]]
positive = ["rho", "p"]
[grid]
x = { range = [0, 4], cells = 480 }
y = { range = [0, 1], cells = 120 }
[initial]
rho = "behind ? 8 : 1.4"
mx = "behind ? 66 * cos(pi/6) : 0"
my = "behind ? -66 * sin(pi/6) : 0"
E = "behind ? 563.5 : 2.5"
[boundary]
left = "prescribed"
right = "outflow"
top = "prescribed"
bottom = [{ type = "prescribed", where = "x < 1/6" }, { type = "wall" }]
[scheme]
limiter = "van_leer"
[time]
end = 0.2
"""
SPEEDS = ["law.speeds_x=['u - c', 'u + c']", "law.speeds_y=['v - c', 'v + c']"]


def typed(bench: Bench) -> None:
    """double Mach 480 x 120 with the Euler equations typed in: van Leer's limiter, two stages"""
    if bench.athena is None:
        print("  skipped: it needs --athena")
        return
    case = bench.folder / "typed.toml"
    case.write_text(TYPED_DOUBLE_MACH)
    peer = athena.Run(bench.athena, 480, "rk2", 0.4)
    given, derived, theirs = bench.medians(
        {
            "Slipline: speeds given": lambda: bench.rate(str(case), SPEEDS),
            "Slipline: speeds from the Jacobian": lambda: bench.rate(str(case), []),
            "Athena++: HLLE, RK2": lambda: athena.figure(peer.log(bench), "zone-cycles/cpu_second")
            / 1e6,
        },
        "M cell-steps/s",
    )
    report("ratio, speeds given", given / theirs)
    report("ratio, speeds from the Jacobian", derived / theirs)


METHODS = ("muscl", "hancock")
STOKER = [
    "grid.y.range=[0, 10]",
    "define.fan=min((2 * sqrt(g * 0.005) - (x - 5) / t)^2 / (9 * g), 0.005)",
    "exact.h=x < 6.25978 ? (x < 5 ? max(fan, 0.00253936) : 0.00253936) : 0.001",
]


def against_basilisk(bench: Bench, program: Path, case: str, more: Sequence[str]) -> None:
    sets = {name: [*more, *cells(256, 256), f"scheme.method={name}"] for name in METHODS}
    muscl, hancock, theirs = bench.medians(
        {
            f"{case}, muscl": lambda: bench.rate(case, sets["muscl"]),
            f"{case}, hancock": lambda: bench.rate(case, sets["hancock"]),
            f"{case}, Basilisk": lambda: athena.figure(bench.call(program, case), "rate") / 1e6,
        },
        "M cell-steps/s",
    )
    their_error = athena.figure(bench.call(program, case), "error")
    for name, rate in zip(METHODS, (muscl, hancock)):
        report(f"ratio, {name}", rate / theirs)
        error = bench.slipline(case, sets[name])["errors"]["h"]["L1"]
        report(f"L1 error of {name} over Basilisk's", error / their_error)


def water(bench: Bench) -> None:
    """a dam break and Thacker's bowl on 256 x 256 cells, with all cells swept"""
    if bench.basilisk is None:
        print("  skipped: it needs --basilisk")
        return
    against_basilisk(bench, bench.basilisk, "dam_break", STOKER)
    against_basilisk(bench, bench.basilisk, "thacker", [])
