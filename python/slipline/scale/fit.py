"""Measures the inputs of the cost model with the solver itself, and prints the model."""

import json
import math
import statistics
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from ..errors import InputError
from ..programs import call, solver
from . import strips
from .model import Model, Network, Scheme, Work
from .report import Point, write_csv
from .study import Launcher, cells_of, layout, set_flags, timed
from .traffic import not_counted

# Two ranks, each with two columns that are all sent: one message of 16 bytes a row.
PING_PONG = """
equations = { system = "advection", velocity = [1, 1] }
grid = { x = { range = [0, 1], cells = 4 }, y = { range = [0, 1], cells = 2 } }
initial.u = 0
boundary.all = "outflow"
time = { end = 1, integrator = "euler" }
"""


@dataclass(frozen=True)
class Probe:
    launcher: Launcher
    folder: Path
    repeats: int

    def seconds(
        self, case: str, ranks: int, steps: int, sets: Sequence[str] = (), petsc: Sequence[str] = ()
    ) -> dict[str, float]:
        """A step's medians, by phase: the slowest rank's, but `halo` of the least waiting."""
        file, out = self.folder / "probe.toml", self.folder / "probe"
        file.write_text(case)
        samples = []
        for _ in range(self.repeats):
            self.launcher.run(
                ranks,
                [
                    solver(),
                    "run",
                    str(file),
                    "-o",
                    str(out),
                    "--overwrite",
                    *set_flags([*timed(tomllib.loads(case), steps), *sets]),
                    "--",
                    *petsc,
                ],
            )
            run: dict[str, Any] = json.loads((out / "summary.json").read_text())
            spent = run["seconds"] | {"halo": run["least_seconds"]["halo"]}
            samples.append({phase: value / run["steps"] for phase, value in spent.items()})
        return {phase: statistics.median(s[phase] for s in samples) for phase in samples[0]}

    def network(self) -> Network:
        rows = 4096
        short, long = (
            self.seconds(
                PING_PONG,
                2,
                steps,
                [f"grid.y.cells={count}", "parallel.ranks=[2,1]"],
            )["halo"]
            for count, steps in ((2, 2000), (rows, 200))
        )
        if long <= short:
            raise InputError("the network's timings are too noisy; give --latency and --bandwidth")
        return Network(short, 16 * rows / (long - short))

    def work(self, case: str, steps: int) -> Work:
        nx, ny = cells_of(tomllib.loads(case))
        spent = self.seconds(case, 1, steps)
        explicit, direct = (spent["stepping"] - spent["poisson"]) / nx / ny, spent[
            "poisson"
        ] / nx / ny
        if direct == 0:
            return Work(explicit)
        multigrid = self.seconds(case, 1, 2, petsc=["-poisson_pc_type", "hypre"])["poisson"]
        tables = tomllib.loads(case)
        scheme = Scheme.of(tables)
        blocks = scheme.blocks(nx, ny, (1, 1))
        by_strips = direct
        if scheme.fast_axes(blocks) and tables["scheme"].get("projection") != "wide":
            # A grid that is stretched ever so little takes strips, as many ranks would.
            nudge = ("spacing=mapped", "map=s + 1e-6*sin(2*pi*s)")
            sets = [f"grid.{'xy'[k]}.{key}" for k in scheme.fast_axes(blocks) for key in nudge]
            by_strips = self.seconds(case, 1, steps, sets)["poisson"] / nx / ny
        product = by_strips / strips.products(scheme.for_strips(blocks))
        return Work(explicit, direct, multigrid / nx / ny, product)

    def outline(self, case: str) -> float:
        """As Scheme.outline. A curve has about as many pieces as it cuts faces."""
        tables = tomllib.loads(case)
        if not tables.get("bodies"):
            return 0
        (self.folder / "probe.toml").write_text(case)
        pieces = call([solver(), "surface", str(self.folder / "probe.toml")]).count("\n") - 1
        return pieces / math.sqrt(math.prod(cells_of(tables)))


def project(model: Model, cells: tuple[int, int], block: tuple[int, int]) -> list[Point]:
    """Strong scaling of `cells`, and weak scaling of `block` cells a rank."""
    points = []
    for ranks in (4**k for k in range(9)):
        px, py = layout(ranks, 2, 2 if block[1] > 1 else 1)
        seconds = model.step(*cells, ranks)
        points.append(
            {
                "ranks": ranks,
                "model_seconds_per_step": seconds,
                "model_strong_efficiency": model.step(*cells, 1) / ranks / seconds,
                "model_weak_efficiency": model.step(*block, 1)
                / model.step(px * block[0], py * block[1], ranks),
            }
        )
    return points


def draw_projection(points: Sequence[Point]) -> Figure:
    figure = Figure(figsize=(7, 4), layout="constrained")
    panel = figure.subplots()
    for kind in ("strong", "weak"):
        panel.plot(
            [point["ranks"] for point in points],
            [100 * point[f"model_{kind}_efficiency"] for point in points],
            "--",
            label=f"{kind} scaling (model)",
        )
    panel.set(
        xscale="log",
        xlabel="ranks",
        ylabel="efficiency, %",
        ylim=(0, 105),
        title="A cost model, not a measurement",
    )
    panel.legend()
    return figure


def fit_and_project(
    probe: Probe, case: str, steps: int, network: Network | None, cells: tuple[int, int] | None
) -> None:
    tables = tomllib.loads(case)
    block = cells_of(tables)
    cells = cells or block
    model = Model(
        Scheme.of(tables, probe.outline(case)), probe.work(case, steps), network or probe.network()
    )
    print(
        f"A cost model, not a measurement. Its inputs:\n"
        f"  {1e9 * (model.work.explicit + model.work.direct):.3g} ns a cell-step, "
        "measured on one rank\n"
        f"  latency {1e6 * model.network.latency:.3g} us and bandwidth "
        f"{model.network.bandwidth / 1e9:.3g} GB/s, {'as given' if network else 'measured'}"
    )
    if model.network.ranks_per_node > 1:
        print(f"  {model.network.ranks_per_node} ranks share each node, and that bandwidth")
    if missing := not_counted(tables):
        print(f"It is too hopeful: it leaves out the messages for {' and '.join(missing)}.")
    if network is None:
        measured = probe.seconds(case, 2, steps)["stepping"]
        print(
            f"A step on 2 ranks: model {1e3 * model.step(*block, 2):.3g} ms, "
            f"measured {1e3 * measured:.3g} ms"
        )
    points = project(model, cells, block)
    print(
        f"\nModel: strong scaling of {cells[0]} x {cells[1]} cells, "
        f"weak of {block[0]} x {block[1]} a rank\n"
        f"{'ranks':>7}{'ms a step':>12}{'strong':>9}{'weak':>9}"
    )
    for point in points:
        print(
            f"{point['ranks']:>7}{1e3 * point['model_seconds_per_step']:>12.4g}"
            f"{point['model_strong_efficiency']:>9.1%}{point['model_weak_efficiency']:>9.1%}"
        )
    if model.work.direct > 0 and not model.scheme.has_transform(*cells):
        print(
            "On that grid the bodies cut too many faces for the direct solver, "
            "so the model uses multigrid."
        )
    elif model.work.direct > 0:
        crossing = model.crossing(*cells)
        start = f"from {crossing} ranks" if crossing < cells[0] * cells[1] else "on no rank count"
        print(f"In the model, multigrid beats the direct solver {start}.")
    write_csv(points, probe.folder / "model.csv")
    draw_projection(points).savefig(probe.folder / "model.png", dpi=120)
    print(f"\n{probe.folder / 'model.csv'}\n{probe.folder / 'model.png'}")
