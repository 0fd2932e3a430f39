"""Errors against cost."""

import h5py
import numpy as np
from numpy.typing import NDArray

from . import athena
from .harness import Bench, cells, report

FASTEST = ["scheme={method='hancock', limiter='mc', flux='hllc'}", "time={end=0.2, cfl=1}"]
METHODS = ("muscl", "kappa", "hancock", "nt", "jst", "slip", "weno5", "wave_propagation")


def density(bench: Bench, sets: list[str], ranks: int = 1) -> tuple[NDArray[np.float64], float]:
    """Of double Mach at its end, and the seconds of stepping."""
    summary = bench.slipline("double_mach", [*sets, "output={fields=['rho']}"], ranks=ranks)
    with h5py.File(bench.folder / "out/snapshot_00001.h5") as file:
        return file["fields/rho"][:], summary["seconds"]["stepping"]


def distance(coarse: NDArray[np.float64], fine: NDArray[np.float64]) -> float:
    """The L1 norm over [0, 4] x [0, 1], against the means of the finer cells."""
    ny, nx = coarse.shape
    means = fine.reshape(ny, -1, nx, fine.shape[1] // nx).mean(axis=(1, 3))
    return float(4 * abs(coarse - means).mean())


def finer_reference(bench: Bench, nx: int) -> NDArray[np.float64]:
    """By neither contender's scheme."""
    sets = [
        "scheme={limiter='van_leer', flux='hllc'}",
        "time={end=0.2, cfl=0.8}",
        "initial.sampling=average",
    ]
    return density(bench, [*sets, *cells(nx, nx // 4)], ranks=2)[0]


def time_to_solution(bench: Bench) -> None:
    """double Mach 960 x 240 to t = 0.2 on one core: whole runs, start-up included"""
    if bench.athena_hllc is None:
        print("  skipped: it needs --athena-hllc")
        return
    peer, ours = bench.athena_hllc, [*FASTEST, *cells(960, 240)]
    mine, theirs = bench.medians(
        {
            "Slipline: hancock, mc, hllc, CFL 1": lambda: bench.wall_time(
                lambda: bench.slipline("double_mach", ours)
            ),
            "Athena++: HLLC, VL2, CFL 0.5": lambda: bench.wall_time(
                lambda: athena.double_mach(bench, peer, 960, 240, "vl2", 0.5)
            ),
        },
        "s",
    )
    report("ratio", theirs / mine)
    reference = finer_reference(bench, 1920)
    report(
        "L1 density error against 1920 x 480, Slipline",
        distance(density(bench, ours)[0], reference),
    )
    report(
        "the same, Athena++", distance(athena.density(bench, peer, 960, 240, "vl2", 0.5), reference)
    )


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
