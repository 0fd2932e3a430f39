"""slipline-scale and its model, and many ranks. No test here judges a time."""

import csv
import dataclasses
import math
import os
import subprocess

import pytest

from harness import MPIEXEC, assert_one_error, cells, long_but, rough, set_flags
from methods import METHODS, scheme
from slipline.scale.model import Model, Network, Scheme, Work
from traffic import Counted

QUICK = ["--steps", 6, "--repeats", 1, "--launcher", MPIEXEC, *set_flags(cells(40, 12))]


def scale(product, *words):
    process = product.call(*words, program="slipline-scale")
    assert process.returncode == 0, process.stderr
    return process.stdout


def rows(path):
    with open(path) as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("kind, cell_counts", [("strong", [480] * 3), ("weak", [480, 960, 1920])])
def test_a_study_gives_a_table_a_csv_and_a_plot(product, kind, cell_counts):
    text = scale(product, kind, "double_mach", "--ranks", "1,2,4", "--cores", 2, *QUICK)
    folder = product.folder / f"out/double_mach_{kind}"
    one, two, four = points = rows(folder / "scaling.csv")
    assert [int(point["cells"]) for point in points] == cell_counts
    assert {point["steps"] for point in points} == {"6"}
    ratio = float(one["stepping_seconds"]) / float(two["stepping_seconds"])
    assert float(two["efficiency"]) == pytest.approx(ratio if kind == "weak" else ratio / 2)
    assert float(two["halo_least_seconds"]) <= float(two["halo_seconds"])
    assert (four["oversubscribed"], four["efficiency"]) == ("True", "")
    assert text.count("oversubscribed") == 1 and (folder / "scaling.png").stat().st_size > 10_000


def test_slurm_jobs_quote_their_text_and_are_collected(product):
    folder = product.folder / "a b; touch $(echo hurt) 'c'"
    scale(
        product,
        "weak",
        "sod",
        "--ranks",
        "1,3",
        "--steps",
        4,
        "--repeats",
        1,
        "--slurm",
        "-o",
        folder,
        "--launcher",
        MPIEXEC,
        "--sbatch",
        "comment=it's $HOME",
        "--set",
        "title=`touch hurt`",
    )
    assert '#SBATCH --comment="it\'s $HOME"' in (folder / "ranks_3.sbatch").read_text()
    assert_one_error(
        product.call("collect", folder, program="slipline-scale"), 2, "no finished run"
    )
    for ranks in (1, 3):  # a job script is a shell script
        subprocess.run(["sh", folder / f"ranks_{ranks}.sbatch"], cwd=product.folder, check=True)
    scale(product, "collect", folder)
    assert [point["cells"] for point in rows(folder / "scaling.csv")] == ["400", "1200"]
    assert not list(product.folder.rglob("hurt"))

    for text in ("", "{}", "[]"):
        for summary in folder.glob("ranks_3/run_*/summary.json"):
            summary.write_text(text)
        process = product.call("collect", folder, program="slipline-scale")
        assert process.returncode == 0 and "summary.json is damaged" in process.stderr
        assert [point["ranks"] for point in rows(folder / "scaling.csv")] == ["1"]


@pytest.mark.parametrize(
    "words, part",
    [
        (["strong", "sodd"], "'sod'"),
        (["weak", "sod", "--set", "grid.x={faces=[0,0.5,1]}"], "faces"),
        (["strong", "sod", "--slurm", "--sbatch", "time=1\nrm x"], "one line"),
        (["strong", "sod", "--launcher", "no_such_launcher"], "no_such_launcher"),
        (["strong", "sod", "--set", "grid.x.cells=3"], "2 ranks"),
    ],
)
def test_a_study_that_cannot_be_made(product, words, part):
    assert_one_error(product.call(*words, "--ranks", "2", program="slipline-scale"), 2, part)


def test_the_model_is_its_formula_and_is_called_a_model(product):
    model = Model(
        Scheme(stages=2, reach=2, exchanges=(4,), periodic=False),
        Work(1e-8),
        Network(latency=1e-6, bandwidth=8e9),
    )
    halo = 8e-6 + 4 * 100 * 2 * 4 * 1e-9
    assert model.step(400, 400, 16) == pytest.approx(
        1e-8 * 100**2 + 2 * halo + math.log2(16) * 1e-6
    )

    text = scale(
        product,
        "model",
        "shear_layer",
        *QUICK,
        "--latency",
        2,
        "--bandwidth",
        10,
        "--cells",
        "8192x8192",
        "-o",
        "m",
    )
    assert "not a measurement" in text and "multigrid beats" in text
    assert rows(product.folder / "m/model.csv")[-1]["ranks"] == "65536"


def test_the_model_of_a_large_shear_layer():
    """On the manual's network, with its 25 ns a cell-step. The bytes are counted by hand."""
    scheme = Scheme(stages=3, reach=2, exchanges=(), periodic=True, form="incompressible")
    work, network, n = Work(17e-9, 8e-9, 800e-9), Network(2e-6, 1e9), 16384
    model = Model(scheme, work, network)
    assert model.traffic(n, n, 16).doubles == pytest.approx(3 * (12 + 2) * n, rel=0.01)
    for ranks, least in ((16, 0.9), (256, 0.75)):
        assert model.step(n, n, 1) / ranks / model.step(n, n, ranks) > least
    assert model.blocks(n, n, 4096).ranks == (64, 64) and model.crossing(n, n) >= n * n
    assert model.traffic(n, n, 4096).doubles < 3 * 100 * 256  # a stage sends under 100 lines

    stretched = Model(dataclasses.replace(scheme, uniform=(False, False)), work, network)
    assert stretched.traffic(n, n, 4096) == model.traffic(n, n, 4096)


def test_ranks_that_share_a_node_share_its_link():
    """On 8 x 8 ranks, a node of 16 has two rows, and sends through its top and its bottom."""
    scheme = Scheme(stages=1, reach=2, exchanges=(4,), periodic=True)
    through_a_side = 8 * 100 * 2 * 4 / 1e9
    for sharing, sides in ((1, 4), (16, 16), (64, 0)):
        model = Model(scheme, Work(0), Network(0, 1e9, sharing))
        assert model.step(800, 800, 64) == pytest.approx(sides * through_a_side)


def test_log_view_shows_the_phases(product):
    text = product.run(
        "shear_layer", [*cells(16, 16), "time.end=1"], ["--", "-log_view"]
    ).process.stdout
    for line in ("Event Stage 1: setup", "stepping", "\nhalo ", "\npoisson ", "\nKSPSolve "):
        assert line in text


@pytest.mark.parametrize("name", long_but(METHODS, "muscl", "hancock", "nt"))
def test_overlap_changes_no_bit(product, name):
    """On blocks large enough to have an inside, with periodic and walled sides and a source."""
    sets = [
        *cells(150, 50),
        *scheme(name),
        "time.max_steps=1000",
        "time.end=0.1",
        "boundary={bottom='wall', top='prescribed'}",
    ]
    if name == "muscl":
        sets += [*rough(), "equations.gravity=[0,-1]"]
    assert product.run(
        "isentropic_vortex", [*sets, "parallel.ranks=[2,2]"], ranks=4
    ).last.same_bits(product.run("isentropic_vortex", sets).last)


@pytest.mark.skipif(
    os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGESIZE") < 6e9, reason="64 ranks need some 4 GB"
)
@pytest.mark.parametrize(
    "case, sets",
    [
        ("double_mach", ["time.end=0.005", "parallel.balance=false"]),
        ("shear_layer", [*cells(256, 256), "time={dt=0.01, end=0.04}"]),
    ],
)
@pytest.mark.long
def test_64_ranks_give_the_fields_of_one_and_send_what_the_model_says(tmp_path, case, sets):
    product = Counted(tmp_path)
    alone, many = (product.run(case, sets, ranks=ranks) for ranks in (1, 64))
    for name, values in alone.last.fields.items():
        assert abs(many.last[name] - values).max() <= (0 if case == "double_mach" else 1e-12)
    counts, grid = product.modelled(case, sets, 64)
    assert many.summary["rank_grid"] == grid
    assert counts == pytest.approx(product.counts(64), rel=0.1)
