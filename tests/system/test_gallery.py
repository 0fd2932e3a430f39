"""The gallery shows every shipped case, by commands that work."""

import re
import shlex
import shutil
import subprocess

import pytest
from PIL import Image

from harness import BUILD, SOURCE, long_but
from manual import gallery
from slipline.plot.cli import main as plot

CASES = sorted(path.stem for path in (SOURCE / "cases").glob("*.toml"))


def entries(docs):
    parts = (docs / "gallery.md").read_text().split("\n### ")[1:]
    return {re.search(r"\$ slipline run (\w+)", part)[1]: part for part in parts}


def renew(docs, *words):
    command = [SOURCE / "tools/gallery", "--output", docs, *words]
    return subprocess.run(command, capture_output=True, text=True)


def test_the_page_has_every_case_with_its_picture():
    shown = entries(SOURCE / "docs")
    assert sorted(shown) == CASES
    for name, entry in shown.items():
        assert f"](images/gallery/{name}.png)" in entry
        with Image.open(SOURCE / f"docs/images/gallery/{name}.png") as picture:
            assert picture.mode == "P"


@pytest.mark.parametrize(
    "name", long_but(CASES, "sod", "double_mach", "forward_step", "heated_cavity", "shear_layer")
)
def test_the_commands_of_an_entry_run(product, monkeypatch, name):
    lines = re.findall(r"^\$ (.*)", entries(SOURCE / "docs")[name], re.MULTILINE)
    (solver, *run), (plotter, *draw) = map(shlex.split, lines)
    assert (solver, plotter) == ("slipline", "slipline-plot")
    process = product.call(*run, "--set", "time.max_steps=2")
    assert process.returncode == 0, process.stderr
    monkeypatch.chdir(product.folder)
    monkeypatch.setenv("SLIPLINE_PROGRAM", str(product.solver))
    assert plot([*draw, "--dpi", "20"]) == 0
    assert list(product.folder.glob(f"out/{name}/*.png"))


def test_one_entry_is_redone_and_the_others_are_kept(product, tmp_path):
    docs = tmp_path / "docs"
    assert renew(docs, "sod").returncode == 0
    before = entries(docs)["sod"]
    assert renew(docs, "lax").returncode == 0
    assert list(entries(docs)) == ["sod", "lax"] and entries(docs)["sod"] == before
    summary = product.run("sod").summary
    assert f"takes {summary['steps']} steps" in before and "Sod's shock tube, as in" in before


def test_a_case_that_the_table_lacks_is_refused(tmp_path, monkeypatch, capsys):
    cases = shutil.copytree(SOURCE / "cases", tmp_path / "cases")
    shutil.copy(cases / "sod.toml", cases / "novel.toml")
    monkeypatch.setattr(gallery, "CASES", cases)
    docs = tmp_path / "docs"
    assert gallery.main(["sod", "--programs", str(BUILD / "bin"), "--output", str(docs)]) == 2
    assert "novel" in capsys.readouterr().err and not docs.exists()
