"""Runs a given Athena++ executable on double Mach reflection."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .harness import Array, Bench

BLOCK = 30  # the side of a mesh block under adaptive refinement


@dataclass(frozen=True)
class Run:
    """With one level the grid is one mesh block, which is its fastest way on one core."""

    program: Path
    columns: int  # of the finest level
    integrator: str = "vl2"
    cfl: float = 0.5
    levels: int = 1

    def input_file(self, table: bool) -> str:
        nx = self.columns >> (self.levels - 1)
        blocks: dict[str, dict[str, object]] = {
            "job": {"problem_id": "dmr"},
            "time": {
                "cfl_number": self.cfl,
                "tlim": 0.2,
                "integrator": self.integrator,
                "xorder": 2,
                "ncycle_out": 0,
            },
            "mesh": {
                "nx1": nx,
                "x1min": 0,
                "x1max": 4,
                "ix1_bc": "user",
                "ox1_bc": "outflow",
                "nx2": nx // 4,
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
        if self.levels > 1:
            blocks["mesh"].update(refinement="adaptive", numlevel=self.levels)
            blocks["meshblock"] = {"nx1": BLOCK, "nx2": BLOCK}
        if table:
            blocks["output1"] = {"file_type": "tab", "variable": "d", "dt": 0.2}
        return input_text(blocks)

    def log(self, bench: Bench, table: bool = False) -> str:
        (bench.folder / "athinput").write_text(self.input_file(table))
        return bench.call(self.program, "-i", "athinput")

    def density(self, bench: Bench) -> Array:
        return bench.kept(f"athena_{self.columns}_{self.levels}", lambda: self.last_table(bench))

    def last_table(self, bench: Bench) -> Array:
        """At the end, on the finest level. A coarser cell fills all those that it covers."""
        self.log(bench, table=True)
        density = np.full((self.columns // 4, self.columns), np.nan)
        per_width = self.columns / 4
        for path in bench.folder.glob("dmr.*.00001.tab"):
            x, y, values = np.loadtxt(path, usecols=(1, 3, 4), unpack=True)
            size = round((x[1] - x[0]) * per_width)
            i, j = (round(first[0] * per_width - size / 2) for first in (x, y))
            block = np.kron(values.reshape(-1, np.sum(y == y[0])), np.ones((size, size)))
            density[j : j + block.shape[0], i : i + block.shape[1]] = block
        for path in bench.folder.glob("dmr.*.tab"):
            path.unlink()
        return density


def input_text(blocks: Mapping[str, Mapping[str, object]]) -> str:
    lines = []
    for block, keys in blocks.items():
        lines += [f"<{block}>", *(f"{key} = {value}" for key, value in keys.items())]
    return "\n".join(lines) + "\n"


def figure(log: str, name: str) -> float:
    """A number that Athena++ reports as it ends."""
    match = re.search(re.escape(name) + r" *= *(\S+)", log)
    if match is None:
        raise RuntimeError(f"Athena++ reported no '{name}':\n{log}")
    return float(match[1])
