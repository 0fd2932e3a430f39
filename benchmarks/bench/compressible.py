"""Double Mach reflection."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from . import athena
from .harness import Bench, cells, report

LIKE_ATHENA = ["scheme.limiter=van_leer", "scheme.variables=primitive", "time.integrator=ssprk2"]
FASTEST = ["scheme={method='hancock', limiter='mc', flux='hllc'}", "time={end=0.2, cfl=1}"]
RATIOS = ("ratio", "ratio of the other build")
METHODS = ("muscl", "kappa", "hancock", "nt", "jst", "slip", "weno5", "wave_propagation")


def like_scheme(bench: Bench) -> None:
    """double Mach 480 x 120 on one core, all cells: van Leer's limiter, HLL, two stages"""
    if bench.athena is None:
        print("  skipped: it needs --athena")
        return
    peer = athena.Run(bench.athena, 480, "rk2", 0.4)
    builds = bench.builds("Slipline: muscl, van_leer, primitive, knp, ssprk2")
    *ours, theirs = bench.medians(
        {
            **{
                label: partial(build.rate, "double_mach", LIKE_ATHENA)
                for label, build in builds.items()
            },
            "Athena++: HLLE, RK2": lambda: athena.figure(peer.log(bench), "zone-cycles/cpu_second")
            / 1e6,
        },
        "M cell-steps/s",
    )
    for label, rate in zip(RATIOS, ours):
        report(label, rate / theirs)


def against_release(bench: Bench) -> None:
    """whole runs of double Mach as shipped, with their output, beside another build of Slipline"""
    if bench.release is None:
        print("  skipped: it needs --release")
        return

    def seconds(build: Path) -> Callable[[], float]:
        command = [str(build / "bin/slipline"), "run", "double_mach", "--overwrite", "--quiet"]
        return lambda: bench.wall_time(lambda: bench.call(*command))

    ours, theirs = bench.medians(
        {"this build": seconds(bench.build), "the other": seconds(bench.release)}, "s"
    )
    report("ratio", theirs / ours)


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
    """each method with its defaults on double Mach 480 x 120, all cells, 200 steps"""

    def rate_of(sets: list[str]) -> Callable[[], float]:
        return lambda: bench.rate("double_mach", [*sets, "time.max_steps=200"])

    own = {name: [f"scheme={{method='{name}'}}", "time={end=0.2}"] for name in METHODS}
    own["as shipped"] = []
    contenders = {name: rate_of(sets) for name, sets in own.items()}
    first, *others = bench.medians(contenders, "M cell-steps/s")
    for name, rate in zip(list(contenders)[1:], others):
        report(f"{name} over muscl", rate / first)


def skipping(bench: Bench) -> None:
    """leaving out still cells: what it gains, and what it costs where no cell is still"""
    ripple = ["initial.rho=1 + 0.1 * sin(x + 2 * y)", "exact={}", "time={end=100, max_steps=300}"]
    runs: tuple[tuple[str, str, list[str]], ...] = (
        ("double Mach as shipped", "double_mach", []),
        ("double Mach 960 x 240, hancock", "double_mach", [*FASTEST, *cells(960, 240)]),
        ("no still cell, hancock", "isentropic_vortex", [FASTEST[0], *ripple, *cells(480, 120)]),
    )
    for label, case, sets in runs:
        leaving_out = [*sets, "parallel.skip_still=true"]
        on, off = bench.medians(
            {
                f"{label}: skipping": lambda: bench.rate(case, leaving_out),
                "all cells": lambda: bench.rate(case, sets),
            },
            "M cell-steps/s",
        )
        report("ratio", on / off)
        report("swept_fraction", bench.slipline(case, leaving_out)["swept_fraction"])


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
    large = [*LIKE_ATHENA, "parallel.skip_still=false", *cells(3840, 1920)]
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
    """that scheme's step against the divider's throughput: 33 divisions and 9 roots a cell"""

    def limit() -> float:
        micro = bench.micro("divide|square_root")
        divide, root = (micro[name]["items_per_second"] for name in ("divide", "square_root"))
        return float(1e-6 / (33 / divide + 9 / root))

    ours, bound = bench.medians(
        {
            "measured": lambda: bench.rate("double_mach", LIKE_ATHENA),
            "the divider alone": limit,
        },
        "M cell-steps/s",
    )
    report("share of the limit", 100 * ours / bound, "%")
