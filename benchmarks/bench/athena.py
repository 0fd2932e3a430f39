"""Runs a given Athena++ executable on double Mach reflection."""

import re
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .harness import Bench


def double_mach(
    bench: Bench, program: Path, nx: int, ny: int, integrator: str, cfl: float, table: bool = False
) -> str:
    """Its log. The grid is one mesh block, which is its fastest way on one core."""
    blocks: dict[str, dict[str, object]] = {
        "job": {"problem_id": "dmr"},
        "time": {
            "cfl_number": cfl,
            "tlim": 0.2,
            "integrator": integrator,
            "xorder": 2,
            "ncycle_out": 0,
        },
        "mesh": {
            "nx1": nx,
            "x1min": 0,
            "x1max": 4,
            "ix1_bc": "user",
            "ox1_bc": "outflow",
            "nx2": ny,
            "x2min": 0,
            "x2max": 1,
            "ix2_bc": "user",
            "ox2_bc": "user",
            "nx3": 1,
            "x3min": 0,
            "x3max": 1,
        },
        "hydro": {"gamma": 1.4},
    }
    if table:
        blocks["output1"] = {"file_type": "tab", "variable": "d", "dt": 0.2}
    lines = []
    for block, keys in blocks.items():
        lines += [f"<{block}>", *(f"{key} = {value}" for key, value in keys.items())]
    (bench.folder / "athinput").write_text("\n".join(lines) + "\n")
    return bench.call(program, "-i", "athinput")


def density(
    bench: Bench, program: Path, nx: int, ny: int, integrator: str, cfl: float
) -> NDArray[np.float64]:
    """At the end, with shape (ny, nx)."""
    double_mach(bench, program, nx, ny, integrator, cfl, table=True)
    return np.loadtxt(max(bench.folder.glob("dmr.*.tab")), usecols=-1).reshape(ny, nx)


def figure(log: str, name: str) -> float:
    """A number that Athena++ reports as it ends."""
    match = re.search(re.escape(name) + r" *= *(\S+)", log)
    if match is None:
        raise RuntimeError(f"Athena++ reported no '{name}':\n{log}")
    return float(match[1])
