"""The table, the CSV and the plot of a study."""

import csv
import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from ..errors import InputError
from .study import Study

PHASES = ("setup", "stepping", "halo", "poisson", "output")
Point = dict[str, Any]


def timed_summary(path: Path) -> dict[str, Any] | None:
    """That of a run that took steps and did not fail. A damaged one gets a notice."""
    if not path.exists():
        return None
    try:
        run: dict[str, Any] = json.loads(path.read_text())
        numbers = [run[key] for key in ("steps", "ranks", "cells", "cell_steps_per_second")]
        numbers += [run[key][phase] for key in ("seconds", "least_seconds") for phase in PHASES]
        return run if min(numbers) >= 0 and run["steps"] > 0 and run["status"] != "failed" else None
    except (ValueError, KeyError, TypeError):
        print(f"slipline-scale: notice: {path} is damaged, and is left out", file=sys.stderr)
        return None


def median_run(study: Study, ranks: int) -> dict[str, Any] | None:
    paths = [study.run_folder(ranks, run + 1) / "summary.json" for run in range(study.repeats)]
    runs = sorted(
        filter(None, map(timed_summary, paths)), key=lambda run: float(run["seconds"]["stepping"])
    )
    return runs[len(runs) // 2] if runs else None


def collect(study: Study) -> list[Point]:
    """Speed-up is against the fewest ranks, which count as perfectly efficient."""
    points: list[Point] = []
    for ranks in study.ranks:
        run = median_run(study, ranks)
        if run is None:
            print(f"slipline-scale: notice: no result yet for {ranks} ranks", file=sys.stderr)
            continue
        if run["ranks"] != ranks:
            raise InputError(
                f"the launcher started {run['ranks']} ranks, not {ranks}; is it the "
                "one of the MPI that Slipline was built with?"
            )
        rate = run["cell_steps_per_second"]
        first = points[0] if points else {"ranks": ranks, "cell_steps_per_second": rate}
        speedup = first["ranks"] * rate / first["cell_steps_per_second"]
        crowded = ranks > study.cores
        points.append(
            {
                "ranks": ranks,
                "cells": run["cells"],
                "steps": run["steps"],
                "cell_steps_per_second": rate,
                "speedup": speedup,
                "efficiency": None if crowded else speedup / ranks,
                "oversubscribed": crowded,
                **{
                    f"{phase}_{key}": run[key][phase]
                    for phase in PHASES
                    for key in ("seconds", "least_seconds")
                },
            }
        )
    if not points:
        raise InputError(f"{study.folder} holds no finished run yet")
    return points


def table(points: Sequence[Point]) -> str:
    phases = [phase for phase in PHASES[1:4] if points[-1][f"{phase}_seconds"] > 0]
    lines = [
        f"{'ranks':>7}{'cells':>12}{'M cell-steps/s':>16}{'speed-up':>10}{'efficiency':>16}"
        + "".join(f"{phase + ' (s)':>20}" for phase in phases)
    ]
    for point in points:
        efficiency = "oversubscribed" if point["oversubscribed"] else f"{point['efficiency']:.0%}"
        spreads = (
            f"{point[f'{phase}_least_seconds']:.3f} to {point[f'{phase}_seconds']:.3f}"
            for phase in phases
        )
        lines.append(
            f"{point['ranks']:>7}{point['cells']:>12}"
            f"{point['cell_steps_per_second'] / 1e6:>16.1f}{point['speedup']:>10.2f}"
            f"{efficiency:>16}" + "".join(f"{spread:>20}" for spread in spreads)
        )
    return "\n".join(lines)


def write_csv(points: Sequence[Point], path: Path) -> None:
    with open(path, "w", newline="") as file:
        writer = csv.DictWriter(file, list(points[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(points)


def draw(study: Study, points: Sequence[Point]) -> Figure:
    figure = Figure(figsize=(13, 4), layout="constrained")
    speedup, efficiency, phases = figure.subplots(1, 3)
    ranks = [point["ranks"] for point in points]
    fair = [point for point in points if not point["oversubscribed"]]
    speedup.plot(ranks, ranks, "--", color="grey", label="ideal")
    for group, style, label in (
        (fair, "o-", "measured"),
        (points[len(fair) :], "x", "oversubscribed"),
    ):
        if group:
            speedup.plot(
                [p["ranks"] for p in group], [p["speedup"] for p in group], style, label=label
            )
    speedup.set(ylabel="speed-up", yscale="log")
    efficiency.plot([p["ranks"] for p in fair], [100 * p["efficiency"] for p in fair], "o-")
    efficiency.set(ylabel="efficiency, %", ylim=(0, None))
    for phase in PHASES:
        most = [point[f"{phase}_seconds"] for point in points]
        if max(most) > 0:
            (line,) = phases.plot(ranks, most, "o-", label=phase)
            phases.fill_between(
                ranks,
                [point[f"{phase}_least_seconds"] for point in points],
                most,
                color=line.get_color(),
                alpha=0.2,
            )
    phases.set(ylabel="seconds, from the fastest rank to the slowest", yscale="log")
    for panel in figure.axes:
        panel.set(xlabel="ranks", xscale="log")
        panel.set_xticks(ranks, [str(count) for count in ranks])
        panel.set_xticks([], minor=True)
    speedup.legend()
    phases.legend()
    figure.suptitle(f"{study.kind.capitalize()} scaling, {study.steps} steps over all cells")
    return figure


def report(study: Study) -> None:
    points = collect(study)
    folder = Path(study.folder)
    write_csv(points, folder / "scaling.csv")
    draw(study, points).savefig(folder / "scaling.png", dpi=120)
    print(f"{table(points)}\n\nEvery step swept all cells, still ones too.")
    print(f"{folder / 'scaling.csv'}\n{folder / 'scaling.png'}")
