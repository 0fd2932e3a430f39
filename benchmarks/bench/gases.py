"""A viscous gas beside Athena++, and what gravity, `all_speed`, rings and materials cost."""

from typing import Any

import numpy as np

from . import athena
from .harness import Bench, cells, report

# Athena++ puts the same layers on a box that is centred on the origin.
LECOANET: dict[str, dict[str, object]] = {
    "job": {"problem_id": "kh"},
    "output1": {"file_type": "hst", "dt": 0.05},
    "time": {"cfl_number": 0.4, "tlim": 2, "integrator": "vl2", "xorder": 2, "ncycle_out": 0},
    "mesh": {
        **{"nx1": 256, "x1min": -0.5, "x1max": 0.5, "nx2": 512, "x2min": -1, "x2max": 1},
        **{"nx3": 1, "x3min": -0.5, "x3max": 0.5},
        **{f"{end}x{axis}_bc": "periodic" for end in "io" for axis in "123"},
    },
    "hydro": {"gamma": 5 / 3},
    "problem": {
        **{"iprob": 4, "amp": 0.01, "vflow": 1},
        **{name: 2e-4 for name in ("nu_iso", "nu_scalar_iso", "kappa_iso")},
    },
}


def viscous(bench: Bench) -> None:
    """Lecoanet's viscous shear layer with dye, Re = 1e4, 256 x 512, to t = 2; one round"""
    if bench.athena_kh is None:
        print("  skipped: it needs --athena-kh")
        return
    (bench.folder / "athinput").write_text(athena.input_text(LECOANET))
    log = bench.call(bench.athena_kh, "-i", "athinput")
    theirs = athena.figure(log, "zone-cycles/cpu_second") / 1e6
    ours = bench.rate("kelvin_helmholtz_dye", [])
    report("Slipline: hancock, mc, hllc", ours, "M cell-steps/s")
    report("Athena++: HLLC, VL2", theirs, "M cell-steps/s")
    report("ratio", ours / theirs)
    reference = np.loadtxt(bench.folder / "kh.hst")
    history: Any = np.genfromtxt(bench.folder / "out/history.csv", delimiter=",", names=True)
    entropy = np.interp(reference[:, 0], history["time"], history["entropy"])
    report(
        "greatest difference in the dye's entropy",
        100 * float(np.max(abs(entropy / reference[:, -1] - 1))),
        "%",
    )


def costs(bench: Bench) -> None:
    """the cost of a cell-step with all_speed over that with hllc, and with gravity over none"""
    pairs = (
        ("double_mach", ["scheme.flux=hllc"], ["scheme.flux=all_speed"]),
        ("kelvin_helmholtz", ["time.end=0.5"], ["time.end=0.25", "scheme.flux=all_speed"]),
        ("rayleigh_taylor", ["time.end=1", "equations.gravity=[0, 0]"], ["time.end=1"]),
    )
    for case, plain, full in pairs:
        without, with_it = bench.medians(
            {
                f"{case}, without": lambda: bench.rate(case, plain),
                "with": lambda: bench.rate(case, full),
            },
            "M cell-steps/s",
        )
        report("cost", without / with_it)


def materials(bench: Bench) -> None:
    """the cost of a cell-step with two materials over one, and round an axis over a plane"""
    short = ["time.max_steps=300", "time.cfl=0.4", *cells(500, 100)]
    one = ["gases={}", "initial={rho='hypot(x, y) < 0.025 ? 0.2 : 1.2', p='behind ? 1.6e5 : 1e5'}"]
    plane, rings = "equations.geometry=planar", "equations.geometry=axisymmetric"
    pairs: dict[str, tuple[str, list[str], list[str], list[str]]] = {}
    blast = ["time.max_steps=100", "initial.p=1 + x * y", *cells(320, 160)]
    for method in ("muscl", "hancock", "weno5"):
        scheme = f"scheme.method={method}"
        sets = [*short, scheme, *["scheme.flux=hllc"] * (method != "weno5")]
        pairs[f"two materials, {method}"] = ("helium_bubble", sets, one, [])
        pairs[f"rings, {method}"] = ("sedov_spherical", [*blast, scheme], [plane], [rings])
    viscous_gas = [*blast, "scheme.method=muscl", "equations.viscosity=1e-4"]
    pairs["rings, a viscous gas"] = ("sedov_spherical", viscous_gas, [plane], [rings])
    for diffusion in ("explicit", "implicit"):
        sets = [f"time={{end=1, max_steps=60, dt=1e-3, diffusion='{diffusion}'}}", *cells(256, 256)]
        pairs[f"rings, incompressible, {diffusion}"] = (
            "lid_driven_cavity_1000",
            sets,
            [plane],
            [rings],
        )
    for name, (case, both, plain, full) in pairs.items():
        without, with_it = bench.medians(
            {
                f"{name}: without": lambda: bench.rate(case, [*both, *plain]),
                "with": lambda: bench.rate(case, [*both, *full]),
            },
            "M cell-steps/s",
        )
        report("cost", without / with_it)
