"""Builds the site. The pages are written for GitHub, so MkDocs gets adapted copies of them, in the
layout of the repository, and a page for each source file or folder that they link to."""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
KATEX = Path(os.environ.get("SLIPLINE_KATEX", "/usr/share/javascript/katex"))
MARK = ".slipline-site"
"""MkDocs empties the folder that it writes to, so one that holds anything must hold this."""

FENCED = re.compile(r"(^ *```.*?^ *```$)", re.DOTALL | re.MULTILINE)
LINK = re.compile(r"(?<=\]\()[^)#:\s]+")
LANGUAGES = {".txt": "cmake", ".hpp": "cpp", ".cff": "yaml", "": "text"}


def listing(file: Path) -> str:
    language = LANGUAGES.get(file.suffix, file.suffix[1:])
    return f"````{language}\n{file.read_text().rstrip()}\n````\n"


def source_page(source: Path) -> str:
    title = f"# {source.relative_to(ROOT)}\n\n"
    if source.is_file():
        return title + listing(source)
    files = sorted(path for path in source.iterdir() if path.is_file())
    return title + "\n".join(f"## {file.name}\n\n{listing(file)}" for file in files)


def staged_link(link: str, page: Path, stage: Path) -> str:
    """One that leads nowhere is left for MkDocs to report."""
    target = (page.parent / link).resolve()
    if not target.exists() or ROOT not in target.parents:
        return link
    copy = stage / target.relative_to(ROOT)
    if copy.is_file():
        return link
    wrapper = copy.with_name(f"{copy.name}.md")
    wrapper.parent.mkdir(parents=True, exist_ok=True)
    wrapper.write_text(source_page(target))
    return f"{link.rstrip('/')}.md"


def adapt_row(row: re.Match[str]) -> str:
    """GitHub takes the backslash off a bar in a table's code, and MkDocs would show it."""
    parts = row[0].split("`")
    parts[1::2] = [code.replace(r"\|", "|") for code in parts[1::2]]
    return "`".join(parts)


def adapt_prose(text: str, page: Path, stage: Path) -> str:
    text = LINK.sub(lambda link: staged_link(link[0], page, stage), text)
    text = re.sub(r"\$`([^`]+)`\$", r"$\1$", text)
    return re.sub(r"^\|.*", adapt_row, text, flags=re.MULTILINE)


def adapt_block(block: str) -> str:
    return re.sub(r"\A```math\n(.*)\n```\Z", r"\n$$\n\1\n$$\n", block, flags=re.DOTALL)


def gather(stage: Path) -> None:
    shutil.copytree(ROOT / "docs", stage / "docs")
    for name in ("README.md", "CONTRIBUTING.md"):
        shutil.copy(ROOT / name, stage)
    for copy in sorted(stage.rglob("*.md")):
        page = ROOT / copy.relative_to(stage)
        parts = FENCED.split(page.read_text())
        parts[0::2] = [adapt_prose(text, page, stage) for text in parts[0::2]]
        parts[1::2] = map(adapt_block, parts[1::2])
        copy.write_text("".join(parts))
    shutil.copytree(Path(__file__).with_name("assets"), stage / "assets")
    shutil.copytree(KATEX / "fonts", stage / "assets/katex/fonts")
    for name in ("katex.min.css", "katex.min.js"):
        shutil.copy(KATEX / name, stage / "assets/katex")


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="tools/site",
        description="Builds the manual as a site. Any warning is an error.",
        epilog="To read it: python3 -m http.server --bind 127.0.0.1 --directory FOLDER",
    )
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=ROOT / "build-site",
        metavar="FOLDER",
        help="a new or empty folder, or an earlier site (build-site)",
    )
    folder = parser.parse_args().folder.resolve()
    if shutil.which("mkdocs") is None:
        sys.exit("tools/site: cannot find mkdocs; tools/setup installs it")
    if not (KATEX / "katex.min.js").exists():
        sys.exit(f"tools/site: no KaTeX in {KATEX}; run tools/setup, or set SLIPLINE_KATEX")
    if folder.is_file() or (any(folder.glob("*")) and not (folder / MARK).exists()):
        sys.exit(f"tools/site: {folder} is neither empty nor an earlier site")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / MARK).touch()
    with tempfile.TemporaryDirectory() as stage:
        gather(Path(stage))
        process = subprocess.run(
            ["mkdocs", "build", "--strict", "--site-dir", folder],
            cwd=ROOT,
            env={**os.environ, "SLIPLINE_PAGES": stage},
            capture_output=True,  # its --quiet would also turn off --strict
            text=True,
        )
    if process.returncode != 0:
        sys.exit(process.stdout + process.stderr)
    print(folder / "index.html")


if __name__ == "__main__":
    main()
