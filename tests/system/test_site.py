"""The manual as a site: it builds, and needs nothing from outside its folder."""

import json
import re
import shutil
import subprocess
from html.parser import HTMLParser
from urllib.parse import unquote, urlsplit

import pytest

from harness import SOURCE


def build(folder):
    return subprocess.run([SOURCE / "tools/site", folder], capture_output=True, text=True)


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.anchors, self.links, self.resources = set(), [], []
        self.feed(path.read_text())

    def handle_starttag(self, tag, attrs):
        for name, value in attrs:
            if name == "id":
                self.anchors.add(value)
            elif name in ("href", "src"):
                (self.links if tag == "a" else self.resources).append(value)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    if shutil.which("mkdocs") is None:
        pytest.skip("MkDocs is not installed")
    folder = tmp_path_factory.mktemp("site").resolve()
    process = build(folder)
    assert process.returncode == 0, process.stderr  # a warning is an error
    return folder


@pytest.fixture(scope="module")
def pages(site):
    return {path: Page(path) for path in site.rglob("*.html")}


def file_of(url, origin, site):
    """None, unless it is in the site."""
    parts = urlsplit(url)
    start = site if parts.path.startswith("/") else origin.parent
    path = (start / unquote(parts.path).lstrip("/")).resolve() if parts.path else origin
    path = path / "index.html" if path.is_dir() else path
    inside = not parts.scheme and not parts.netloc and site in path.parents
    return path if inside and path.is_file() else None


def test_links_and_anchors_lead_somewhere(site, pages):
    broken = []
    for path, page in pages.items():
        for url in page.links:
            if urlsplit(url).scheme in ("http", "https"):
                continue  # a reader may follow it, but the page does not load it
            target, anchor = file_of(url, path, site), unquote(urlsplit(url).fragment)
            if target is None or (anchor and anchor not in pages[target].anchors):
                broken.append(f"{path.name}: {url}")
    assert not broken


def test_all_that_a_page_loads_is_in_the_site(site, pages):
    loads = {path: page.resources for path, page in pages.items()}
    for sheet in site.rglob("*.css"):
        loads[sheet] = re.findall(r"""url\(["']?(?!["']?data:)([^)"']+)""", sheet.read_text())
    assert any("KaTeX_Main" in url for urls in loads.values() for url in urls)
    assert not [url for path in loads for url in loads[path] if not file_of(url, path, site)]


def test_the_navigation_holds_every_page(site, pages):
    """The page of errors has no links but those."""
    listed = {file_of(url, site / "404.html", site) for url in pages[site / "404.html"].links}
    assert {site / f"docs/{page.stem}.html" for page in SOURCE.glob("docs/*.md")} <= listed


def test_the_search_knows_the_pages(site):
    index = json.loads((site / "search/search_index.json").read_text())
    found = [entry["location"] for entry in index["docs"] if "schlieren" in entry["text"]]
    assert "docs/output.html#snapshots" in found


def test_equations_are_marked_for_typesetting(site):
    text = (site / "docs/equations.html").read_text()
    assert '<span class="arithmatex">' in text and '<div class="arithmatex">' in text
    for path in site.glob("docs/*.html"):
        prose = re.sub(r"<(code|script)\b.*?</\1>", "", path.read_text(), flags=re.DOTALL)
        assert "$" not in prose, path.name


def test_a_linked_source_has_a_page(site):
    assert "find_package" in (site / "examples/embedded.html").read_text()


def test_a_folder_with_other_files_is_left_alone(site, tmp_path):
    (tmp_path / "thesis.tex").write_text("mine")
    process = build(tmp_path)
    assert process.returncode != 0 and "neither empty nor an earlier site" in process.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["thesis.tex"]
