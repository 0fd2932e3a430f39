"""What a body costs."""

import random
from functools import partial

from .harness import Bench, cells, report


def discs(count: int) -> list[str]:
    """A stream through `count` x `count` discs, which are off their lattice, on 512 x 512 cells."""
    dice = random.Random(0)
    axis = "{range=[0, 1], cells=512}"
    sets = [f"grid={{x={axis}, y={axis}}}", "equations.viscosity=1e-4", "initial={u=1}"]
    sets += ["boundary={all='wall', left='inlet', right='outlet'}", "measure={}", "bodies={}"]
    for k in range(count**2):
        x, y = ((place + dice.uniform(0.3, 0.7)) / count for place in divmod(k, count))
        sets.append(f"bodies.d{k}.where=hypot(x - {x}, y - {y}) < {0.2 / count}")
    return sets


def costs(bench: Bench) -> None:
    """the cost of a step with bodies over that on the empty grid"""
    stream = ["time.max_steps=300", "initial.v=0.1 * sin(x) * cos(y)", "measure={}"]
    channel = ["time.max_steps=100", "measure={}"]
    for label, case, sets in (
        ("gas, muscl", "supersonic_cylinder", stream),
        ("gas, hancock", "supersonic_cylinder", [*stream, "scheme.method=hancock"]),
        (
            "gas, hancock, 640 x 640",
            "supersonic_cylinder",
            [*stream, "scheme.method=hancock", *cells(640, 640)],
        ),
        ("incompressible, explicit", "vortex_street", channel),
        ("incompressible, implicit", "vortex_street", [*channel, "time.diffusion=implicit"]),
        ("incompressible, 100 discs", "vortex_street", [*discs(10), "time.max_steps=30"]),
    ):
        empty, full = bench.medians(
            {
                f"{label}, empty": partial(bench.rate, case, [*sets, "bodies={}"]),
                "with bodies": partial(bench.rate, case, sets),
            },
            "M cell-steps/s",
        )
        report("cost", empty / full)
    for count in (8, 16, 32):
        summary = bench.slipline("vortex_street", [*discs(count), "time.max_steps=1"])
        report(f"the set-up of {count**2} discs", summary["seconds"]["setup"], "s")


def moving(bench: Bench) -> None:
    """the cost of a step with one moving body over that with a fixed one"""
    stream = ["time.max_steps=100", "measure={}", "parallel.skip_still=false", "bodies={}"]
    stream += ["bodies.disc.where=x^2 + y^2 < 0.25", "grid.x={range=[-4, 12], cells=1}"]
    stream += ["grid.y={range=[-4, 4], cells=1}"]
    flows: list[tuple[str, str, list[str]]] = [
        ("gas, muscl", "supersonic_cylinder", []),
        ("gas, hancock", "supersonic_cylinder", ["scheme.method=hancock"]),
        ("incompressible, explicit", "cylinder_on_a_spring", []),
        ("incompressible, implicit", "cylinder_on_a_spring", ["time.diffusion=implicit"]),
    ]
    for label, case, sets in flows:
        for across in (16, 32, 64):
            grid = [*stream, *cells(16 * across, 8 * across), *sets]
            grid += [f"time.max_steps={200_000 // across**2 // (4 if sets else 1)}"]
            fixed, moved = bench.medians(
                {
                    f"{label}, {across} cells across, fixed": partial(bench.rate, case, grid),
                    "moving": partial(bench.rate, case, [*grid, "bodies.disc.shift=[0, 't / 2']"]),
                },
                "M cell-steps/s",
            )
            report("cost", fixed / moved)
