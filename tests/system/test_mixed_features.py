"""Geometry and materials, mixed with the other features: no result depends on the ranks, on a
restart, on skipping, on the units, or on which axis is which."""

import numpy as np
import pytest

from harness import long
from test_restart import assert_same_run

GAS = """
equations = { system = "euler", geometry = "axisymmetric" }
define.length = 1
define.drop = "hypot(x / length - 0.5, y / length - 0.05) < 0.13"
define.blast = "x / length < 0.1"
grid.x = { range = [0, "2 * length"], cells = 83 }
grid.y = { range = [0, "length"], cells = 37 }
initial = { rho = "drop ? 20 : 1", p = "blast ? 6 : 1" }
boundary = { all = "wall", right = { type = "outlet", absorb = true } }
time.end = "0.3 * length"
"""
LIQUID = ["gases.liquid={gamma=4, stiffness=10}", "initial.liquid=drop"]
SWIRL = ["equations.swirl=true", "initial.w=drop * y / length"]
DYE = ["scalars.dye.diffusivity=1e-3 * length", "initial.dye=blast"]
BODY = ["bodies.ring.where=hypot(x / length - 0.42, y / length - 0.3) < 0.1"]
VISCOUS = ["equations.viscosity=1e-3 * length"]
GRAVITY = ["equations.gravity=['-1 / length', 0]"]
COLD = [
    "equations={system='isothermal', geometry='axisymmetric', sound_speed='1 + y / length'}",
    "initial={rho='(blast ? 4 : 1) / sound_speed^2'}",
]

GASES = [
    LIQUID,
    [*LIQUID, *SWIRL, *DYE, *BODY, *VISCOUS, *GRAVITY, "scheme.method=hancock"],
    [*LIQUID, *DYE, *BODY, "scheme.method=weno5"],
    [*COLD, *SWIRL, *BODY, *VISCOUS],
    long([*LIQUID, *SWIRL, "scheme.flux=all_speed", "scheme.variables=characteristic"]),
    long([*SWIRL, *BODY, "scheme.method=wave_propagation"]),
    long(["equations.stiffness=2", *BODY, *GRAVITY, "scheme.method=jst"]),
]

PASTE = """
scalars.T.diffusivity = "0.01 * (1 + T)"
grid.x = { range = [0, 2], cells = 37 }
grid.y = { range = [0, 1], cells = 21, spacing = "random", perturbation = 0.2 }
initial = { u = "1 - y^2", w = "y * (1 - y)" }
source.u = "T"
boundary = { left = "inlet", right = "outlet", top = { type = "no_slip", T = { flux = 0.01 } } }
time.end = 0.4
[equations]
system = "incompressible"
geometry = "axisymmetric"
swirl = true
viscosity = "0.02 * exp(-T) * (1 + shear_rate^2)^(-0.2)"
"""
BALL = ["bodies.ball={where='hypot(x - 0.8, y) < 0.3', w='y', T=1}"]


def label(sets):
    return ",".join(each.split("=")[0].split(".")[-1] for each in sets)


def in_legs(product, case, sets, steps):
    product.run(case, [*sets, f"time.max_steps={steps // 2}"], out="legs", ranks=4)
    return product.run(case, sets, ["--resume"], out="legs", ranks=3)


def assert_gas_is_invariant(product, case, sets, scaled_within):
    whole = product.run(case, [*sets, "parallel.skip_still=false"])
    assert_same_run(in_legs(product, case, sets, whole.summary["steps"]), whole)
    scaled = product.run(case, [*sets, "define.length=2^-20"]).last
    for name, values in whole.last.fields.items():
        assert scaled[name] == pytest.approx(values, abs=scaled_within), name


@pytest.mark.parametrize("sets", GASES, ids=label)
def test_a_gas_has_the_same_bits_on_any_ranks_with_skipping_and_across_a_restart(product, sets):
    assert_gas_is_invariant(product, GAS, sets, scaled_within=1e-9)


def test_still_materials_are_skipped(product):
    assert (
        product.run(GAS, [*LIQUID, "grid.x.cells=400", "time.end=0.1"]).summary["swept_fraction"]
        < 0.5
    )


@pytest.mark.parametrize("method", ["muscl", "hancock", "weno5"])
def test_materials_along_y_are_the_exact_transpose(product, method):
    sets = [
        *LIQUID,
        "equations.geometry=planar",
        "boundary={all='wall'}",
        f"scheme.method={method}",
    ]
    turned = [
        "grid={x={range=[0, 1], cells=37}, y={range=[0, 2], cells=83}}",
        "define.drop=hypot(y - 0.5, x - 0.05) < 0.13",
        "define.blast=y < 0.1",
    ]
    x, y = product.run(GAS, sets).last, product.run(GAS, [*sets, *turned]).last
    for here, there in (("rho", "rho"), ("u", "v"), ("p", "p"), ("liquid", "liquid")):
        assert np.array_equal(x[here], y[there].T), here


@pytest.mark.parametrize(
    "sets",
    [[], ["time.diffusion=implicit", *BALL], long(BALL), long(["time.diffusion=implicit"])],
    ids=label,
)
def test_incompressible_flow_is_the_same_on_any_ranks_and_across_a_restart(product, sets):
    whole = product.run(PASTE, sets)
    resumed = in_legs(product, PASTE, sets, whole.summary["steps"])
    assert resumed.summary["steps"] == whole.summary["steps"]
    assert whole.history["max_divergence"].max() < 1e-9
    for name, values in whole.last.fields.items():
        assert resumed.last[name] == pytest.approx(values, abs=1e-8), name


def test_a_run_resumes_only_with_its_own_materials_and_geometry(product):
    product.run(GAS, [*LIQUID, "time.max_steps=2"], out="held")
    for change, part in (
        ("gases.liquid.stiffness=11", "gases"),
        ("equations.geometry=planar", "geometry"),
        ("equations.stiffness=1", "stiffness"),
    ):
        run = product.attempt(GAS, [*LIQUID, change], ["--resume"], out="held")
        assert run.process.returncode == 2 and part in run.process.stderr


def test_a_snapshot_of_two_materials_starts_another_run(product):
    fields = ["output.fields=[rho, u, v, p, liquid, liquid_mass]"]
    first = product.run(GAS, [*LIQUID, *fields])
    start = f"initial={{file='{max(first.folder.glob('snapshot_*.h5'))}'}}"
    again = product.run(GAS, [LIQUID[0], *fields, start, "boundary={all='wall'}", "time.end=0"])
    for name, values in first.last.fields.items():
        assert again.last[name] == pytest.approx(values, rel=1e-12, abs=1e-13), name
