import argparse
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
from .lab import Lab

OPENING = """# Verification

Written by `tools/verify`, which reruns the experiments of [the sources](methods.md#sources), and
other published tests, with the shipped cases. Published numbers stand in brackets beside ours.
"""


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="tools/verify",
        epilog="tools/verify --tests runs the long tests instead. With no arguments it does both.",
    )
    parser.add_argument("--program", type=Path, required=True, help="the slipline to run")
    parser.add_argument("--output", type=Path, required=True, help="the folder to write (docs)")
    parser.add_argument("--small", action="store_true", help="leave out the finest grids")
    arguments = parser.parse_args()
    (arguments.output / "images").mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        lab = Lab(arguments.program, Path(scratch), arguments.output, arguments.small)
        chapters = (
            lu_tadmor,
            zeng,
            gases,
            flows,
            eddies,
            sides,
            bodies,
            surfaces,
            moving,
            rings,
            materials,
            laws,
            water,
        )
        sections = [OPENING, *(text for chapter in chapters for text in chapter.sections(lab))]
    (arguments.output / "verification.md").write_text("\n".join(sections))
    print(arguments.output / "verification.md")


main()
