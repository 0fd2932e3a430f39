"""Runs the product, and turns results into Markdown."""

import json
import os
import subprocess
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from slipline import Snapshot, load, read_table
from slipline.snapshot import Array


def cells(nx: int, ny: int) -> list[str]:
    return [f"grid.x.cells={nx}", f"grid.y.cells={ny}"]


def rough(axes: str, perturbation: float) -> list[str]:
    """Zeng's random grid."""
    return [
        f"grid.{axis}.{setting}"
        for seed, axis in enumerate(axes, start=1)
        for setting in ("spacing=random", f"perturbation={perturbation}", f"seed={seed}")
    ]


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def roughly(value: float, digits: int = 1) -> str:
    return f"{value:.{digits - 1}e}" if value else "0"


def beside(ours: float, theirs: float | None, form: str) -> str:
    return f"{ours:{form}}" + ("" if theirs is None else f" ({theirs:{form}})")


@dataclass
class Lab:
    program: Path
    scratch: Path
    output: Path
    small: bool
    call: Callable[..., subprocess.CompletedProcess[str]] | None = None  # in place of `program`
    _done: dict[tuple[str, ...], Path] = field(default_factory=dict)

    def _start(self, *words: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run([self.program, *words], capture_output=True, text=True)

    def _call(self, command: str, case: str, sets: Sequence[str], *flags: str) -> Path:
        """The output folder. The same experiment runs only once."""
        words = (command, case, *flags, *(word for each in sets for word in ("--set", each)))
        if words not in self._done:
            folder = self.scratch / str(len(self._done))
            process = (self.call or self._start)(*words, "-o", str(folder))
            if process.returncode != 0:
                raise RuntimeError(f"slipline {' '.join(words)}: {process.stderr}")
            self._done[words] = folder
        return self._done[words]

    def case(self, name: str, text: str) -> str:
        """The path of a case that is not shipped."""
        path = self.scratch / f"{name}.toml"
        path.write_text(text)
        return str(path)

    def snapshots(self, case: str, sets: Sequence[str] = ()) -> list[Snapshot]:
        return [load(path) for path in sorted(self._call("run", case, sets).glob("snapshot_*.h5"))]

    def run(self, case: str, sets: Sequence[str] = ()) -> Snapshot:
        return load(self._call("run", case, sets))

    def history(self, case: str, sets: Sequence[str] = ()) -> dict[str, Array]:
        return read_table(self._call("run", case, sets) / "history.csv")

    def summary(self, case: str, sets: Sequence[str] = ()) -> Any:
        return json.loads((self._call("run", case, sets) / "summary.json").read_text())

    def error(self, case: str, sets: Sequence[str], name: str) -> float:
        return float(self.summary(case, sets)["errors"][name]["L1"])

    def in_legs(self, case: str, sets: Sequence[str], legs: Sequence[tuple[int, int]]) -> Snapshot:
        """A run that is resumed again and again. Each leg gives its ranks and its last step."""
        folder = Path(tempfile.mkdtemp(dir=self.scratch))
        for ranks, steps in legs:
            flags = [
                word for each in (*sets, f"time.max_steps={steps}") for word in ("--set", each)
            ]
            launcher = [os.environ.get("SLIPLINE_MPIEXEC", "mpirun"), "-n", str(ranks)]
            words = [str(self.program), "run", case, *flags, "--resume", "-o", str(folder)]
            process = subprocess.run(
                [*launcher, *words], capture_output=True, stdin=subprocess.DEVNULL
            )
            if process.returncode != 0:
                raise RuntimeError(f"{' '.join(words)}: {process.stderr.decode()}")
        return load(folder)

    def converge(self, case: str, cells: Sequence[int], sets: Sequence[str]) -> dict[str, Array]:
        counts = ",".join(map(str, cells))
        return read_table(self._call("converge", case, sets, "--cells", counts) / "convergence.csv")

    def figure(self, figure: Figure, name: str, caption: str) -> str:
        figure.savefig(self.output / "images" / f"{name}.png", dpi=90, bbox_inches="tight")
        return f"![{caption}](images/{name}.png)\n"


def curves(
    panels: Mapping[str, Mapping[str, Snapshot]],
    name: str,
    zoom: tuple[float, float],
    reference: Snapshot,
) -> Figure:
    """A row for each group of runs: the whole line, and the part of it within `zoom`."""
    figure = Figure(figsize=(11, 3.2 * len(panels)), layout="constrained")
    rows = figure.subplots(len(panels), 2, squeeze=False, width_ratios=[3, 2])
    for (whole, part), (title, runs) in zip(rows, panels.items()):
        for panel, (start, end) in ((whole, (reference.x[0], reference.x[-1])), (part, zoom)):
            for label, run in {"reference": reference, **runs}.items():
                inside = (run.x_centers >= start) & (run.x_centers <= end)
                panel.plot(
                    run.x_centers[inside],
                    run[name][0, inside],
                    label=label,
                    linewidth=1,
                    color="black" if run is reference else None,
                )
            panel.set(xlabel="x", ylabel=name, xlim=(start, end))
        whole.set_title(title)
        whole.legend()
    return figure
