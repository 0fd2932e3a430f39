"""What a scaling study runs."""

import json
import math
import os
import shlex
import tomllib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..programs import call, solver

PLAN = "study.json"
INCOMPRESSIBLE = ("incompressible", "vorticity")
OVERSUBSCRIBE = {
    "OMPI_MCA_rmaps_base_oversubscribe": "1",  # Open MPI 4
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",  # Open MPI 5
}


def set_flags(sets: Sequence[str]) -> list[str]:
    return [word for assignment in sets for word in ("--set", assignment)]


def resolve(case: str, sets: Sequence[str]) -> str:
    """The case with its overrides and defaults, as the solver reads it."""
    return call([solver(), "check", case, *set_flags(sets)])


def cells_of(case: dict[str, Any]) -> tuple[int, int]:
    def count(axis: dict[str, Any]) -> int:
        return len(axis["faces"]) - 1 if "faces" in axis else int(axis["cells"])

    return count(case["grid"]["x"]), count(case["grid"].get("y", {"cells": 1}))


def process_grids(ranks: int) -> list[tuple[int, int]]:
    """The ranks along x and y, from the fewest along x."""
    small = [k for k in range(1, math.isqrt(ranks) + 1) if ranks % k == 0]
    return sorted({grid for k in small for grid in ((k, ranks // k), (ranks // k, k))})


def layout(ranks: int, nx: int, ny: int) -> tuple[int, int]:
    """The process grid that cuts the fewest faces."""
    if ny == 1:
        return ranks, 1
    return min(process_grids(ranks), key=lambda grid: grid[0] * ny + grid[1] * nx)


def timed(case: dict[str, Any], steps: int) -> list[str]:
    """Overrides for a run of just so many steps, which writes and measures nothing else.

    It sweeps every cell, or the first steps of most cases would have little to do.
    """
    parallel = (
        []
        if "ranks" not in case.get("parallel", {})
        else [
            f"parallel={{overlap={str(case['parallel']['overlap']).lower()}}}"
            if "overlap" in case["parallel"]
            else "parallel={}"
        ]
    )
    return [
        f"time.max_steps={steps}",
        "time.end=1e200",
        "output={fields=[]}",
        "exact={}",
        "checkpoint={enabled=false}",
        *(["catalyst={scripts=[]}"] if "catalyst" in case else []),
        *parallel,
        "parallel.skip_still=false",
    ]


def grown(case: dict[str, Any], ranks: int) -> list[str]:
    """Overrides that give each of `ranks` ranks as many cells as the case has."""
    nx, ny = cells_of(case)
    factors = layout(ranks, 2, 2 if ny > 1 else 1)
    has_own_layout = case["equations"]["system"] in INCOMPRESSIBLE
    sets = [] if has_own_layout else [f"parallel.ranks={list(factors)}"]
    for (name, axis), count, factor in zip(case["grid"].items(), (nx, ny), factors):
        if "faces" in axis:
            raise InputError(f"grid.{name}.faces: weak scaling cannot refine a list of faces")
        sets.append(f"grid.{name}.cells={count * factor}")
        if "ratio" in axis:
            sets.append(f"grid.{name}.ratio=({axis['ratio']})^(1/{factor})")
    if "dt" in case["time"]:
        diffusivities = [
            *(case["equations"].get(key, 0) for key in ("viscosity", "dynamic_viscosity")),
            *(scalar.get("diffusivity", 0) for scalar in case.get("scalars", {}).values()),
        ]
        order = 2 if any(diffusivities) else 1
        sets.append(f"time.dt=({case['time']['dt']}) / {max(factors) ** order}")
    return sets


@dataclass(frozen=True)
class Launcher:
    """A command with {ranks} in it, and the cores that it has."""

    template: str
    cores: int

    def command(self, ranks: int) -> list[str]:
        try:
            words = shlex.split(self.template)
        except ValueError as error:
            raise InputError(f"--launcher: {error}") from error
        if not any("{ranks}" in word for word in words):
            words += ["-n", "{ranks}"]
        return [word.replace("{ranks}", str(ranks)) for word in words]

    def run(self, ranks: int, arguments: Sequence[str]) -> None:
        """Open MPI is told of root and of oversubscription; other launchers ignore that."""
        settings = OVERSUBSCRIBE.copy() if ranks > self.cores else {}
        if os.geteuid() == 0:
            settings |= {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
        call([*self.command(ranks), *arguments], os.environ | settings)


def available_cores() -> int:
    """Those of the Slurm allocation, else the physical ones that this process may use."""
    if "SLURM_NTASKS" in os.environ:
        return int(os.environ["SLURM_NTASKS"])
    if not hasattr(os, "sched_getaffinity"):  # macOS
        return os.cpu_count() or 1
    threads = [
        Path(f"/sys/devices/system/cpu/cpu{cpu}/topology/thread_siblings_list")
        for cpu in os.sched_getaffinity(0)
    ]
    return len({path.read_text() if path.exists() else path for path in threads})


def refuse_to_replace(folder: Path, resolved_case: str) -> None:
    """A study may replace only one of the same case."""
    way_out = "give --overwrite to replace it, or another folder with -o"
    if not (folder / PLAN).exists():
        for pattern in ("case.toml", "submit.sh", "ranks_*.sbatch", "scaling.csv", "scaling.png"):
            for path in folder.glob(pattern):
                raise InputError(f"{path} would be overwritten; {way_out}")
        return
    with suppress(OSError, ValueError):
        if tomllib.loads((folder / "case.toml").read_text()) == tomllib.loads(resolved_case):
            return
    raise InputError(f"{folder} holds a study of another case; {way_out}")


@dataclass(frozen=True)
class Study:
    """Run 0 of each rank count warms up, and the rest are timed."""

    kind: str
    folder: str
    ranks: list[int]
    steps: int
    repeats: int
    cores: int

    @staticmethod
    def read(folder: Path) -> "Study":
        try:
            return Study(**json.loads((folder / PLAN).read_text()) | {"folder": str(folder)})
        except (OSError, ValueError, TypeError) as error:
            raise InputError(f"{folder} holds no scaling study ({error})") from error

    def begin(self, resolved_case: str, overwrite: bool) -> None:
        """Writes the plan and the case, and drops the results of an earlier study."""
        for ranks in self.ranks:  # refuses before anything is written
            self.overrides(tomllib.loads(resolved_case), ranks)
        folder = Path(self.folder)
        if not overwrite:
            refuse_to_replace(folder, resolved_case)
        folder.mkdir(parents=True, exist_ok=True)
        for summary in folder.glob("ranks_*/run_*/summary.json"):
            summary.unlink()
        (folder / "case.toml").write_text(resolved_case)
        (folder / PLAN).write_text(json.dumps(asdict(self), indent=2) + "\n")

    def overrides(self, case: dict[str, Any], ranks: int) -> list[str]:
        return timed(case, self.steps) + (grown(case, ranks) if self.kind == "weak" else [])

    def run_folder(self, ranks: int, run: int) -> Path:
        return Path(self.folder).resolve() / f"ranks_{ranks}" / f"run_{run}"

    def arguments(self, ranks: int, run: int, petsc: Sequence[str]) -> list[str]:
        file = Path(self.folder).resolve() / "case.toml"
        sets = self.overrides(tomllib.loads(file.read_text()), ranks)
        return [
            solver(),
            "run",
            str(file),
            "-o",
            str(self.run_folder(ranks, run)),
            "--overwrite",
            "--quiet",
            *set_flags(sets),
            *(["--", *petsc] if petsc else []),
        ]
