import argparse
import os
import shutil
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat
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
SLOW = ("flows", "bodies", "surfaces", "moving", "rings")  # these start first
OPENING = """# Verification

Written by `tools/verify`, which reruns the experiments of [the sources](methods.md#sources), and
other published tests, with the shipped cases. Published numbers stand in brackets beside ours.
"""


def text_of(name: str, lab: Lab) -> str:
    """Each chapter has a scratch folder of its own, so that several can run at once."""
    scratch = lab.scratch / name
    scratch.mkdir()
    started = time.monotonic()
    text = "\n".join(CHAPTERS[name].sections(Lab(lab.program, scratch, lab.output, lab.small)))
    shutil.rmtree(scratch)
    print(f"{name} took {time.monotonic() - started:.0f} s", file=sys.stderr, flush=True)
    return text


def texts_of(names: list[str], lab: Lab, jobs: int) -> dict[str, str]:
    ordered = sorted(names, key=lambda name: name not in SLOW)
    with ProcessPoolExecutor(jobs) as pool:
        texts = dict(zip(ordered, pool.map(text_of, ordered, repeat(lab))))
    return {name: texts[name] for name in names}


def check(page: str, texts: dict[str, str], is_whole: bool) -> bool:
    """Whether those chapters match the page, and make all of it if they are to be whole."""
    faults, unchecked = 0, split(page)
    for name, text in texts.items():
        found = differences(page, text)
        print(f"{name}: {'differs' if found else 'matches'}", *found, sep="\n")
        faults += len(found)
        for heading in split(text):
            unchecked.pop(heading, None)
    if unchecked and is_whole:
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
    parser.add_argument(
        "--jobs",
        type=int,
        default=os.cpu_count(),
        metavar="N",
        help="chapters at a time (all cores)",
    )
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
    if arguments.jobs < 1:
        parser.error("--jobs must be at least 1")
    for name in arguments.check or []:
        if name not in CHAPTERS:
            parser.error(f"there is no chapter {name}: choose from {', '.join(CHAPTERS)}")
    page = arguments.output / "verification.md"
    with tempfile.TemporaryDirectory() as scratch:
        output = arguments.output if arguments.check is None else Path(scratch)
        (output / "images").mkdir(parents=True, exist_ok=True)
        lab = Lab(arguments.program, Path(scratch), output, arguments.small)
        texts = texts_of(arguments.check or list(CHAPTERS), lab, arguments.jobs)
    if arguments.check is None:
        page.write_text("\n".join([OPENING, *texts.values()]))
        print(page)
    elif not check(page.read_text(), texts, is_whole=not arguments.check):
        sys.exit(1)


if __name__ == "__main__":
    main()
