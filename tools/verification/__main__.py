import argparse
import sys
import tempfile
from pathlib import Path

from . import (
    bodies,
    eddies,
    flows,
    gases,
    laws,
    lu_tadmor,
    materials,
    moving,
    rings,
    sides,
    surfaces,
    water,
    zeng,
)
from .check import differences, split
from .lab import Lab

CHAPTERS = {
    chapter.__name__.rpartition(".")[2]: chapter
    for chapter in (lu_tadmor, zeng, gases, flows, eddies, sides, bodies, surfaces, moving)
    + (rings, materials, laws, water)
}
OPENING = """# Verification

Written by `tools/verify`, which reruns the experiments of [the sources](methods.md#sources), and
other published tests, with the shipped cases. Published numbers stand in brackets beside ours.
"""


def write(lab: Lab, page: Path) -> None:
    texts = [text for chapter in CHAPTERS.values() for text in chapter.sections(lab)]
    page.write_text("\n".join([OPENING, *texts]))
    print(page)


def check(lab: Lab, page: str, names: list[str]) -> bool:
    """Whether those chapters match the page. With no names, the whole page must."""
    faults, unchecked = 0, split(page)
    for name in names or CHAPTERS:
        text = "\n".join(CHAPTERS[name].sections(lab))
        found = differences(page, text)
        print(f"{name}: {'differs' if found else 'matches'}", *found, sep="\n", flush=True)
        faults += len(found)
        for heading in split(text):
            unchecked.pop(heading, None)
    if unchecked and not names:
        print("no chapter writes these sections:", *unchecked, sep="\n")
        return False
    return faults == 0


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="tools/verify",
        epilog="tools/verify --tests runs the long tests instead. With no arguments it does both.",
    )
    parser.add_argument("--program", type=Path, required=True, help="the slipline to run")
    parser.add_argument("--output", type=Path, required=True, help="the folder to write (docs)")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--small", action="store_true", help="leave out the finest grids")
    mode.add_argument(
        "--check",
        nargs="*",
        metavar="CHAPTER",
        help="write nothing, and fail if the page differs from what the code gives, "
        f"in all chapters or in those named: {', '.join(CHAPTERS)}",
    )
    arguments = parser.parse_args()
    for name in arguments.check or []:
        if name not in CHAPTERS:
            parser.error(f"there is no chapter {name}: choose from {', '.join(CHAPTERS)}")
    page = arguments.output / "verification.md"
    with tempfile.TemporaryDirectory() as scratch:
        output = arguments.output if arguments.check is None else Path(scratch)
        (output / "images").mkdir(parents=True, exist_ok=True)
        lab = Lab(arguments.program, Path(scratch), output, arguments.small)
        if arguments.check is None:
            write(lab, page)
        elif not check(lab, page.read_text(), arguments.check):
            sys.exit(1)


if __name__ == "__main__":
    main()
