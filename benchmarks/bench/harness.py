"""Runs the programs in a scratch folder, and takes medians."""

import copy
import json
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
LOCAL_MPI = Path(__file__).resolve().parents[2] / "tools/local-mpi"


def cells(nx: int, ny: int) -> list[str]:
    return [f"grid.x.cells={nx}", f"grid.y.cells={ny}"]


def stretched(axes: str) -> list[str]:
    """Widths that vary 9:1."""
    settings = ("spacing=mapped", "map=s + 0.8 * sin(2*pi*s) / (2*pi)")
    return [f"grid.{axis}.{setting}" for axis in axes for setting in settings]


def report(label: str, value: float, unit: str = "") -> None:
    print(f"  {label:<58}{value:>10.4g} {unit}", flush=True)


class Bench:
    def __init__(
        self,
        build: Path,
        repeats: int,
        athena: Path | None,
        athena_hllc: Path | None,
        keep: Path | None = None,
        athena_kh: Path | None = None,
        basilisk: Path | None = None,
        release: Path | None = None,
        times_only: bool = False,
    ) -> None:
        self.build = build.resolve()
        self.repeats = repeats
        self.athena = athena.resolve() if athena else None
        self.athena_hllc = athena_hllc.resolve() if athena_hllc else None
        self.athena_kh = athena_kh.resolve() if athena_kh else None
        self.basilisk = basilisk.resolve() if basilisk else None
        self.release = release.resolve() if release else None
        self.times_only = times_only
        self._scratch = tempfile.TemporaryDirectory()
        self.folder = Path(self._scratch.name)
        self.keep = keep or self.folder

    def __enter__(self) -> "Bench":
        return self

    def __exit__(self, *failure: object) -> None:
        self._scratch.cleanup()

    def builds(self, label: str) -> dict[str, "Bench"]:
        """This build by its `label`, and then any other that was given."""
        if self.release is None:
            return {label: self}
        other = copy.copy(self)
        other.build = self.release
        return {label: self, "the other build": other}

    def call(self, *command: str | Path) -> str:
        process = subprocess.run(
            [LOCAL_MPI, *command], cwd=self.folder, capture_output=True, text=True
        )
        if process.returncode != 0:
            raise RuntimeError(f"{command} failed:\n{process.stderr}")
        return process.stdout

    def slipline(
        self,
        case: str,
        sets: Sequence[str],
        petsc: Sequence[str] = (),
        ranks: int = 1,
        out: str = "out",
        over_tcp: bool = False,
    ) -> dict[str, Any]:
        """The summary of a run that writes no snapshot unless `sets` asks for one."""
        sets = ["output.fields=[]", "checkpoint.enabled=false", *sets]
        flags = [word for each in sets for word in ("--set", each)]
        launcher = ["mpirun", "-n", str(ranks)] if ranks > 1 else []
        if over_tcp:
            launcher += "--mca btl self,tcp --mca btl_tcp_if_include lo".split()
        self.call(
            *launcher,
            self.build / "bin/slipline",
            "run",
            case,
            "-o",
            out,
            "--overwrite",
            "--quiet",
            *flags,
            "--",
            *petsc,
        )
        summary: dict[str, Any] = json.loads((self.folder / out / "summary.json").read_text())
        return summary

    def rate(self, case: str, sets: Sequence[str], petsc: Sequence[str] = (), **how: Any) -> float:
        """In millions of cell-steps a second, with all cells swept unless `sets` says otherwise."""
        summary = self.slipline(case, ["parallel.skip_still=false", *sets], petsc, **how)
        return float(summary["cell_steps_per_second"]) / 1e6

    def kept(self, name: str, compute: Callable[[], Array]) -> Array:
        """A field that takes long to compute, and is never timed."""
        path = self.keep / f"{name}.npy"
        if not path.exists():
            self.keep.mkdir(parents=True, exist_ok=True)
            np.save(path, compute())
        return np.asarray(np.load(path))

    @staticmethod
    def wall_time(work: Callable[[], object]) -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    def micro(self, pattern: str) -> dict[str, dict[str, Any]]:
        """The results of the Google Benchmark cases that match, by name."""
        text = self.call(
            self.build / "benchmarks/slipline_micro",
            "--benchmark_format=json",
            f"--benchmark_filter={pattern}",
            "--benchmark_min_time=0.2",
        )
        return {result["name"]: result for result in json.loads(text)["benchmarks"]}

    def medians(self, contenders: Mapping[str, Callable[[], float]], unit: str) -> list[float]:
        """Measures the contenders in turn, so that a slow spell of the machine hits them all."""
        rounds = [[measure() for measure in contenders.values()] for _ in range(self.repeats)]
        medians = [statistics.median(samples) for samples in zip(*rounds)]
        for label, median in zip(contenders, medians):
            report(label, median, unit)
        return medians
