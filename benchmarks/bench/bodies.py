"""What a body costs."""

from functools import partial

from .harness import Bench, cells, report


def costs(bench: Bench) -> None:
    """the cost of a step with a cylinder over that on the empty grid"""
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
    ):
        empty, full = bench.medians(
            {
                f"{label}, empty": partial(bench.rate, case, [*sets, "bodies={}"]),
                "with the cylinder": partial(bench.rate, case, sets),
            },
            "M cell-steps/s",
        )
        report("cost", empty / full)
