"""The commands and the case files of the manual, page by page and in order.

A `toml` block is saved under the name in its first line, and a `python` block is a script. A block
that follows a comment of the form <!-- not run: why --> builds or installs the product, or needs a
cluster.
"""

import re
import subprocess
import sys

import pytest

from harness import SOURCE, with_the_package
from insitu import IS_LINKED

PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").glob("*.md"))]
BLOCK = re.compile(r"(<!-- not run: [^\n]* -->\n)?```(sh|toml|python)\n(.*?)```", re.DOTALL)


def blocks(page):
    return [(kind, text) for skip, kind, text in BLOCK.findall(page.read_text()) if not skip]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """One for all pages, as a reader has: no page may use another's output folder."""
    return tmp_path_factory.mktemp("reader")


@pytest.mark.long
@pytest.mark.parametrize("page", [*filter(blocks, PAGES)], ids=lambda page: page.stem)
def test_what_a_page_shows_runs(folder, page):
    run_blocks(folder, page)


@pytest.mark.parametrize(
    "name",
    ["case-file", "figures", "gases", "geometry", "incompressible", "laws"]
    + ["scalars-and-sources", "shallow-water"],
)
def test_what_a_quick_page_shows_runs(tmp_path, name):
    run_blocks(tmp_path, SOURCE / f"docs/{name}.md")


def run_blocks(folder, page):
    for kind, text in blocks(page):
        if "catalyst" in text and not IS_LINKED:
            pytest.skip("built without Catalyst")
        if kind == "toml":
            name = re.match(r"# (\S+\.toml)\n", text)[1]
            (folder / name).write_text(text)
            text = f"slipline run {name} -o out/trial --overwrite --set time.max_steps=2"
        if kind == "python":
            name = re.match(r"(?:# (\S+\.py)\n)?", text)[1] or "block.py"
            (folder / name).write_text(text)
            if "# script-version" in text:  # Catalyst runs it, in a later block
                continue
            text = f"python3 {name}"
        text = text.replace("python3 ", f"{sys.executable} ")
        process = subprocess.run(
            ["timeout", "300", "bash", "-euc", text],  # it also ends the children
            cwd=folder,
            env=with_the_package(),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )
        assert process.returncode == 0, text + process.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
