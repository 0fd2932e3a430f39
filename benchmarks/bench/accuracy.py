"""Errors against cost."""

from functools import partial

import h5py

from . import athena
from .compressible import FASTEST, METHODS, RATIOS
from .harness import Array, Bench, cells, report


def density(bench: Bench, sets: list[str], ranks: int = 1) -> tuple[Array, float]:
    """Of double Mach at its end, and the seconds of stepping."""
    summary = bench.slipline("double_mach", [*sets, "output={fields=['rho']}"], ranks=ranks)
    with h5py.File(bench.folder / "out/snapshot_00001.h5") as file:
        return file["fields/rho"][:], summary["seconds"]["stepping"]


def distance(coarse: Array, fine: Array) -> float:
    """The L1 norm over [0, 4] x [0, 1], against the means of the finer cells."""
    ny, nx = coarse.shape
    means = fine.reshape(ny, -1, nx, fine.shape[1] // nx).mean(axis=(1, 3))
    return float(4 * abs(coarse - means).mean())


def finer_reference(bench: Bench, nx: int) -> Array:
    """By neither contender's scheme."""
    sets = [
        "scheme={limiter='van_leer', flux='hllc'}",
        "time={end=0.2, cfl=0.8}",
        "initial.sampling=average",
    ]
    return bench.kept(
        f"muscl_{nx}", lambda: density(bench, [*sets, *cells(nx, nx // 4)], ranks=2)[0]
    )


def race(bench: Bench, columns: int, levels: int) -> None:
    """Each code's fastest second-order scheme, with the errors against a finer run of each code."""
    if bench.athena_hllc is None:
        print("  skipped: it needs --athena-hllc")
        return
    peer = athena.Run(bench.athena_hllc, columns, levels=levels)
    ours = [*FASTEST, *cells(columns, columns // 4)]
    builds = bench.builds("Slipline: hancock, mc, hllc, CFL 1")
    *times, theirs = bench.medians(
        {
            **{
                label: partial(bench.wall_time, partial(build.slipline, "double_mach", ours))
                for label, build in builds.items()
            },
            "Athena++: HLLC, VL2, CFL 0.5": lambda: bench.wall_time(lambda: peer.log(bench)),
        },
        "s",
    )
    for label, seconds in zip(RATIOS, times):
        report(label, theirs / seconds)
    if bench.times_only:
        return
    results = {"Slipline": density(bench, ours)[0], "Athena++": peer.density(bench)}
    references = {
        f"muscl on {2 * columns} columns": finer_reference(bench, 2 * columns),
        "Athena++ on 1920, uniform": athena.Run(bench.athena_hllc, 1920).density(bench),
    }
    for name, reference in references.items():
        for code, result in results.items():
            report(f"L1 density error of {code}, against {name}", distance(result, reference))


def time_to_solution(bench: Bench) -> None:
    """double Mach 960 x 240 to t = 0.2 on one core: whole runs, start-up included"""
    race(bench, 960, levels=1)


def against_refinement(bench: Bench) -> None:
    """the same at 1920 x 480, where Athena++ refines 480 x 120 twice, in blocks of 30 x 30"""
    race(bench, 1920, levels=3)


def schemes(bench: Bench) -> None:
    """each method with its defaults: L1 density error, and seconds of stepping on one core"""
    reference = finer_reference(bench, 1440)
    print("| method | vortex 160²: error | seconds | double Mach 480 × 120: error | seconds |")
    for method in METHODS:
        own = f"scheme={{method='{method}'}}"
        smooth = bench.slipline("isentropic_vortex", [own, "time={end=10}", *cells(160, 160)])
        shocked, seconds = density(bench, [own, "time={end=0.2}"])
        print(
            f"| `{method}` | {smooth['errors']['rho']['L1']:.4f} | "
            f"{smooth['seconds']['stepping']:.2f} | {distance(shocked, reference):.3f} | "
            f"{seconds:.2f} |",
            flush=True,
        )
