"""Messages and bytes of real runs, against their targets and against the cost model."""

import ctypes
import os

import pytest

from harness import BUILD, cells, long, rough, set_flags
from traffic import MULTIGRID, Counted

TWO_STEPS = ["time.max_steps=2", "output.fields=[]", "checkpoint.enabled=false"]
# A step of a new length has its solver set up again.
IMPLICIT = ["time.diffusion=implicit", "time.max_steps=4"]


def cg_follows_its_objective():
    """The model is of PETSc 3.18. Later, CG takes two more inner products at its start."""
    return hasattr(ctypes.CDLL(BUILD / "lib/libslipline.so"), "KSPCGSetObjectiveTarget")


@pytest.fixture
def counted(tmp_path):
    return Counted(tmp_path)


@pytest.mark.long
def test_the_shear_layer_on_16_ranks_sends_less_than_its_block(counted):
    sets = [*cells(1024, 1024), *TWO_STEPS]
    assert counted.run("shear_layer", sets, ranks=16).summary["rank_grid"] == [1, 16]
    messages, sent, reductions = counted.counts(16)
    ghosts = 3 * 12 * 1024 * 8  # a stage sends 1 + 1 + 4 rows each way
    assert sent < 8 * 1024 * 64 and 0 < sent - ghosts < 70_000 and reductions == 1
    assert [messages, sent, 1] == pytest.approx(
        counted.modelled("shear_layer", sets, 16)[0], rel=0.02
    )


@pytest.mark.parametrize(
    "case, sets, ranks",
    [
        long("double_mach", [*cells(120, 90), "parallel.balance=false"], 9),
        ("shear_layer", cells(256, 256), 2),
        ("shear_layer", [*cells(256, 256), *rough("x", 0.1)], 4),
        long("shear_layer", [*cells(512, 32), "grid.y.range=[0, 0.4]"], 4),
        long("shear_layer_vorticity", cells(128, 128), 8),
        ("lid_driven_cavity", [], 2),
        ("lid_driven_cavity", ["time.diffusion=explicit"], 2),
        ("shear_layer_vorticity", [*cells(128, 128), "scalars.dye={}", "initial.dye=x"], 2),
        ("shock_bubble", ["parallel.balance=false"], 4),
        ("kelvin_helmholtz_dye", [], 2),
        ("shear_layer", [*cells(256, 256), *rough("xy", 0.1), "scheme.method=central"], 4),
        ("heated_cavity", [], 4),
        ("vortex_street", ["measure={}"], 4),
        ("vortex_street", ["measure={}", "bodies={}", *IMPLICIT], 2),
        long("vortex_street", ["measure={}", *IMPLICIT], 4),
        long("shear_layer", cells(256, 256), 16),
        long("shear_layer", [*cells(1024, 32), *rough("xy", 0.01), "grid.y.range=[0, 0.2]"], 32),
    ],
)
def test_the_model_knows_the_process_grid_and_the_traffic(counted, case, sets, ranks):
    run = counted.run(case, TWO_STEPS + sets, ranks=ranks)
    counts, grid = counted.modelled(case, sets, ranks)
    assert run.summary["rank_grid"] == grid
    if sets == ["measure={}", *IMPLICIT] and cg_follows_its_objective():
        counts[2] += 2 * 2 * 3  # for u and v, in each of three stages
    assert counts == pytest.approx(counted.counts(ranks), rel=0.1)


@pytest.mark.long
def test_the_traffic_of_a_rank_hardly_grows_with_the_ranks(counted):
    sent = []
    for side in (4, 8):
        sets = [*cells(128 * side, 128 * side), *TWO_STEPS]
        counted.run("shear_layer", sets, ranks=side**2)
        counts = counted.counts(side**2)
        assert counted.modelled("shear_layer", sets, side**2)[0] == pytest.approx(counts, rel=0.1)
        sent.append(counts[1])
    assert sent[1] < 160_000 and sent[1] < 1.3 * sent[0]


@pytest.mark.parametrize(
    "case, words",
    [("heated_cavity", "messages for the further passes"), ("vortex_street", "too many faces")],
)
def test_the_model_says_where_it_ends(product, case, words):
    flags = [
        "--latency",
        2,
        "--bandwidth",
        1,
        "--steps",
        2,
        "--repeats",
        1,
        *("--cells", "16384x16384", "--ranks-per-node", 64),
        *set_flags(cells(88, 41)),
    ]
    process = product.call("model", case, *flags, program="slipline-scale")
    assert process.returncode == 0 and words in process.stdout, process.stderr


@pytest.mark.parametrize("ranks", [*map(int, os.environ.get("SLIPLINE_RANKS", "4").split(","))])
def test_the_model_knows_the_traffic_of_multigrid(counted, ranks):
    """On a grid that it was not fitted to. SLIPLINE_RANKS=2,9,16,36,64 takes a few minutes."""
    sets = [*cells(384, 384), *TWO_STEPS]
    counted.run("shear_layer", sets, MULTIGRID, ranks=ranks)
    counts, _ = counted.modelled("shear_layer", sets, ranks, multigrid=True)
    print(counts, counted.counts(ranks))
    assert counts == pytest.approx(counted.counts(ranks), rel=0.2)
