"""A law that is typed into the case file beside Athena++, and shallow water beside Basilisk."""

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


def water(bench: Bench) -> None:
    """Thacker's bowl on 256 x 256 cells for one period, with all cells swept"""
    program = bench.basilisk
    if program is None:
        print("  skipped: it needs --basilisk")
        return
    sets = {name: [*cells(256, 256), f"scheme.method={name}"] for name in ("muscl", "hancock")}
    muscl, hancock, theirs = bench.medians(
        {
            "Slipline: muscl": lambda: bench.rate("thacker", sets["muscl"]),
            "Slipline: hancock": lambda: bench.rate("thacker", sets["hancock"]),
            "Basilisk": lambda: athena.figure(bench.call(program), "rate") / 1e6,
        },
        "M cell-steps/s",
    )
    their_error = athena.figure(bench.call(program), "error")
    for name, rate in (("muscl", muscl), ("hancock", hancock)):
        report(f"ratio, {name}", rate / theirs)
        error = bench.slipline("thacker", sets[name])["errors"]["h"]["L1"]
        report(f"L1 error of {name} over Basilisk's", error / their_error)
