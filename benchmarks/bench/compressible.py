"""Double Mach reflection."""

from . import athena
from .harness import Bench, cells, report

LIKE_ATHENA = ["scheme.variables=primitive", "time.integrator=ssprk2"]


def same_scheme(bench: Bench) -> None:
    """double Mach 480 x 120 to t = 0.2 on one core, linear reconstruction, HLL, two stages"""
    if bench.athena is None:
        print("  skipped: it needs --athena")
        return
    peer = bench.athena
    ours, theirs = bench.medians(
        {
            "Slipline: muscl, van_albada, primitive, knp, ssprk2": lambda: bench.rate(
                "double_mach", LIKE_ATHENA
            ),
            "Athena++: HLLE, RK2": lambda: athena.figure(
                athena.double_mach(bench, peer, 480, 120, "rk2", 0.4), "zone-cycles/cpu_second"
            )
            / 1e6,
        },
        "M cell-steps/s",
    )
    report("ratio", ours / theirs)


def rough_grid(bench: Bench) -> None:
    """the same scheme on a random grid (r = 0.3 along both axes), 800 steps"""
    sets = [*LIKE_ATHENA, "time.max_steps=800"]
    random = [
        f"grid.{axis}.{setting}"
        for seed, axis in enumerate("xy")
        for setting in ("spacing=random", "perturbation=0.3", f"seed={seed}")
    ]
    uniform, rough = bench.medians(
        {
            "uniform": lambda: bench.rate("double_mach", sets),
            "random": lambda: bench.rate("double_mach", sets + random),
        },
        "M cell-steps/s",
    )
    report("cost of a cell-step, random over uniform", uniform / rough)


def methods(bench: Bench) -> None:
    """the one-step methods on double Mach 480 x 120, in primitive variables"""
    muscl, hancock, nt = bench.medians(
        {
            "muscl, ssprk2": lambda: bench.rate("double_mach", LIKE_ATHENA),
            "hancock": lambda: bench.rate(
                "double_mach", ["scheme={method='hancock'}", "time={end=0.2}"]
            ),
            "nt": lambda: bench.rate("double_mach", ["scheme={method='nt'}", "time={end=0.2}"]),
        },
        "M cell-steps/s",
    )
    report("hancock over muscl", hancock / muscl)
    report("nt over muscl", nt / muscl)


def idle_scripts(bench: Bench) -> None:
    """double Mach as shipped, with a Catalyst script that is asked at every step and never fires"""
    if not (bench.build / "lib/slipline/libslipline_catalyst.so").exists():
        print("  skipped: it needs Catalyst")
        return
    script = (bench.build / "share/slipline/catalyst/extract.py").read_text()
    (bench.folder / "idle.py").write_text(
        script + "options.GlobalTrigger.UseStartTimeStep = 1\n"
        "options.GlobalTrigger.StartTimeStep = 10**9\n"
    )

    def seconds(sets: list[str], *phases: str) -> float:
        spent = bench.slipline("double_mach", sets)["seconds"]
        return float(sum(spent[phase] for phase in phases))

    idle = [f"catalyst.scripts=['{bench.folder / 'idle.py'}']"]
    plain, stepping, insitu = bench.medians(
        {
            "stepping, without Catalyst": lambda: seconds([], "stepping"),
            "stepping, with it": lambda: seconds(idle, "stepping"),
            "seconds.insitu": lambda: seconds(idle, "insitu"),
        },
        "s",
    )
    report("seconds.insitu over stepping", 100 * insitu / stepping, "%")
    report("both over stepping without Catalyst", (stepping + insitu) / plain)


def large_grid(bench: Bench) -> None:
    """the same scheme at 3840 x 1920, against 480 x 120"""
    large = [*LIKE_ATHENA, *cells(3840, 1920)]
    small_rate, large_rate = bench.medians(
        {
            "480 x 120": lambda: bench.rate("double_mach", LIKE_ATHENA),
            "3840 x 1920": lambda: bench.rate("double_mach", [*large, "time.max_steps=12"]),
        },
        "M cell-steps/s",
    )
    report("ratio", 100 * large_rate / small_rate, "%")

    writing = ["time.max_steps=8", "output.fields=[rho,u,v,p]", "checkpoint.enabled=true"]
    few, many = (bench.slipline("double_mach", sets + writing) for sets in (LIKE_ATHENA, large))
    growth = many["peak_memory_bytes"] - few["peak_memory_bytes"]
    report(
        "growth of peak memory, with output",
        growth / (many["cells"] - few["cells"]),
        "bytes a cell",
    )
    report(
        "set-up", many["seconds"]["setup"] / many["seconds"]["stepping"] * many["steps"], "steps"
    )


def core_limit(bench: Bench) -> None:
    """that scheme's step against the divider's throughput: 32 divisions and 9 roots a cell"""

    def limit() -> float:
        micro = bench.micro("divide|square_root")
        divide, root = (micro[name]["items_per_second"] for name in ("divide", "square_root"))
        return float(1e-6 / (32 / divide + 9 / root))

    ours, bound = bench.medians(
        {
            "measured": lambda: bench.rate("double_mach", LIKE_ATHENA),
            "the divider alone": limit,
        },
        "M cell-steps/s",
    )
    report("share of the limit", 100 * ours / bound, "%")
