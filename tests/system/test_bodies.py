"""Bodies in a gas: what must hold for any shape."""

import numpy as np
import pytest

from harness import cells, rough

BOX = """
equations.system = "euler"
grid = { x = { range = [0, 1], cells = 45 }, y = { range = [0, 0.8], cells = 37 } }
initial = { rho = 1.3, p = 0.7 }
boundary.all = "wall"
time.end = 0.4
"""
BLAST = ["initial={rho='1 + (y > 0.3)', p='x + y < 0.7 ? 10 : 1', u='y - x'}"]
METHODS = pytest.mark.parametrize("method", ["muscl", "hancock"])


def random_bodies(seed):
    """Discs and polygons that may overlap each other and the sides, and a block that leaves slivers."""
    random = np.random.default_rng(seed)
    sets = []
    for k in range(5):
        x, y, r = random.uniform(0, 1), random.uniform(0, 0.8), random.uniform(0.07, 0.15)
        if k % 2 == 0:
            sets.append(f"bodies.b{k}.where=(x - {x})^2 + (y - {y})^2 < {r}^2")
        else:
            angles = np.linspace(0, 2 * np.pi, k + 2, endpoint=False) + random.uniform(0, 1, k + 2)
            points = [[x + r * np.cos(a), y + r * np.sin(a)] for a in angles]
            sets.append(f"bodies.b{k}.outline={np.array(points).tolist()}")
    i, j = random.integers(5, 25, 2)
    inside = f"x > ({i} + 1e-10)/45 && x < {i + 6}/45 && y > ({j} + 1e-10)*0.8/37 && y < {j + 5.5}*0.8/37"
    return [*sets, f"bodies.block.where={inside}"]


def fluid(snapshot, name):
    return snapshot[name][snapshot["solid"] < 1]


@METHODS
@pytest.mark.parametrize("seed", range(4))
def test_any_shapes_keep_rest_the_totals_and_the_step(product, method, seed):
    sets = [f"scheme.method={method}", *(rough() if seed == 3 else [])]
    bodies = random_bodies(seed)
    rest = product.run(BOX, sets + bodies)
    assert max(abs(fluid(rest.last, name)).max() for name in "uv") < 1e-14
    assert rest.summary["steps"] == product.run(BOX, sets).summary["steps"]
    if seed < 3:
        assert 0 < (1 - rest.last["solid"])[rest.last["solid"] < 1].min() < 2e-10

    run = product.run(BOX, sets + bodies + BLAST)
    for total in ("mass", "energy"):
        assert np.ptp(run.history[total]) < 1e-12 * run.history[total][0]
    volumes = run.last.area * (1 - run.last["solid"])
    assert np.sum(run.last["rho"] * volumes) == pytest.approx(run.history["mass"][0], rel=1e-12)
    assert run.summary["steps"] < product.run(BOX, sets + BLAST).summary["steps"] / 0.8
    assert run.summary["repairs"] == 0


EVERYTHING = [
    "equations.viscosity=2e-3",
    "scalars.dye.diffusivity=1e-3",
    "initial.dye=x < 0.5",
    "source.energy=x * rho",
    "bodies.b0.T=1 + t",
    "bodies.b2.dye=1",
    "boundary={all='wall', left='periodic', right='periodic', top='no_slip'}",
    "measure={p={probe='p', at=[0.05, 0.05]}, heat={integral='T'}, drag={flux='momentum_x', side='top'}}",
]


@METHODS
@pytest.mark.parametrize("more", [[], EVERYTHING], ids=["plain", "everything"])
def test_ranks_and_restarts_give_the_same_bits(product, method, more):
    sets = [f"scheme.method={method}", *random_bodies(1), *BLAST, *more, "time.end=0.05"]
    one = product.run(BOX, sets)
    history = (one.folder / "history.csv").read_text()
    for ranks in (3, 6) if more else (2, 4, 5):
        many = product.run(BOX, sets, ranks=ranks)
        assert many.last.same_bits(one.last)
        assert (many.folder / "history.csv").read_text() == history
    product.run(BOX, [*sets, "time.max_steps=7"], out="legs", ranks=2)
    resumed = product.run(BOX, sets, ["--resume"], out="legs")
    assert resumed.last.same_bits(one.last)
    assert (resumed.folder / "history.csv").read_text() == history


def test_skipping_and_moving_blocks_change_no_bit(product):
    sets = [*cells(192, 128), "time.end=0.1"]
    whole = product.run("double_mach_wedge", [*sets, "parallel.skip_still=false"])
    skipped = product.run("double_mach_wedge", sets, ranks=3)
    assert skipped.last.same_bits(whole.last)
    assert skipped.summary["swept_fraction"] < 0.7 < whole.summary["swept_fraction"] < 0.8
