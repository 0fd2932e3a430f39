"""Runs and draws the shipped cases, and writes the gallery. Each picture carries what its run
measured, so the page can be written again after only some of the cases have run."""

import argparse
import io
import json
import os
import platform
import re
import subprocess
import sys
import tempfile
import tomllib
from collections import Counter
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from dataclasses import asdict, dataclass
from itertools import takewhile
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from PIL import Image
from PIL.PngImagePlugin import PngInfo

from slipline import InputError, Snapshot, load
from slipline.arguments import positive
from slipline.errors import exit_status
from slipline.plot.bodies import add_bodies
from slipline.plot.view import has_bodies, visible

from .exhibits import GROUPS, OPTIONS, STRIP, Tile

CASES = Path(__file__).resolve().parents[2] / "cases"
DPI = 72
MOST_BYTES = 40_000
STRIP_HEIGHT = 260
STRIP_GAP = 4

OPENING = """# Gallery

Every shipped case, run as it is. To start from one, `slipline new CASE` copies it to `CASE.toml` in
the current folder. Edit [that file](case-file.md), and run it with `slipline run CASE.toml`.

Written by `tools/gallery`. A time is that of one whole run on one rank, and only a rough guide.
The hardware: {machine}.
"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    steps: int
    machine: str


def hardware() -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError):
        text = Path("/proc/cpuinfo").read_text()
        if model := re.search(r"^model name\s*: (.*)", text, re.MULTILINE):
            processor = " ".join(re.sub(r"\((R|TM)\)", "", model[1]).split())
        processor += " with AVX-512" if " avx512f" in text else ""
    return f"{processor}, {os.cpu_count()} logical cores"


def commands(name: str) -> list[str]:
    return [f"slipline run {name}", f"slipline-plot out/{name} {OPTIONS[name]}"]


def first_sentence(case: str) -> str:
    """Of the opening comment. A full stop within brackets, as in a citation, does not end it."""
    lines = takewhile(lambda line: line.startswith("#"), case.splitlines())
    comment = " ".join(line[1:].strip() for line in lines)
    sentence = re.match(r"(\([^)]*\)|[^(])*?\.(?= [A-Z`]|$)", comment)
    return sentence[0] if sentence else ""


def check_cases(wanted: Sequence[str]) -> None:
    """Before anything runs, since the whole gallery takes long."""
    shipped = {path.stem: path.read_text() for path in CASES.glob("*.toml")}
    faults = {
        "missing from tools/manual/exhibits.py": shipped.keys() - OPTIONS.keys(),
        "not shipped": {*wanted, *OPTIONS} - shipped.keys(),
        "without an opening sentence": {n for n in shipped if not first_sentence(shipped[n])},
    }
    for fault, names in faults.items():
        if names:
            raise InputError(f"cases {fault}: {', '.join(sorted(names))}")


def run_and_draw(name: str, programs: Path, scratch: Path) -> Path:
    """By the commands that the page shows. The output folder then holds picture.png."""
    folder = scratch / "out" / name
    run, plot = (command.split() for command in commands(name))
    for program, *words in (run, [*plot, "--dpi", str(DPI), "-o", str(folder / "picture.png")]):
        process = subprocess.run(
            [programs / program, *words],
            cwd=scratch,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )
        if process.returncode != 0:
            raise InputError(f"{name}: {process.stderr.strip()}")
    return folder


def small_png(picture: Image.Image, cost: Cost) -> bytes:
    notes = PngInfo()
    notes.add_text("cost", json.dumps(asdict(cost)))
    for colours in (256, 128, 64, 32):
        file = io.BytesIO()
        # Unlike the median cut, this keeps rare colours, such as a thin line's, and pure white.
        reduced = picture.convert("RGB").quantize(colours, Image.Quantize.MAXCOVERAGE, kmeans=1)
        reduced.save(file, "png", optimize=True, pnginfo=notes)
        if file.tell() <= MOST_BYTES:
            break
    return file.getvalue()


def cost_of(picture: Path) -> Cost:
    with Image.open(picture) as image:
        if "cost" not in image.info:
            raise InputError(f"{picture} has lost its run's time; run {picture.stem} again")
        return Cost(**json.loads(image.info["cost"]))


def draw_tile(run: Snapshot, tile: Tile) -> Image.Image:
    right = tile.left + (tile.y[1] - tile.y[0]) * tile.width / STRIP_HEIGHT
    figure = Figure(figsize=(tile.width / 100, STRIP_HEIGHT / 100))
    panel = figure.add_axes((0, 0, 1, 1))
    low, high = tile.limits
    place = (run.x_centers, run.y_centers, run[tile.field])
    panel.pcolormesh(*place, cmap=tile.colours, vmin=low, vmax=high, shading="gouraud")
    if tile.contours:
        levels = np.linspace(low, high, tile.contours + 2)[1:-1]
        panel.contour(*place, levels, colors="black", linewidths=0.35)
    if has_bodies(run):
        add_bodies(panel, run, visible(run, []), (len(run.x), len(run.y)))
    panel.set(xlim=(tile.left, right), ylim=tile.y)
    panel.set_axis_off()
    file = io.BytesIO()
    figure.savefig(file, format="png", dpi=100)
    return Image.open(file).resize((tile.width, STRIP_HEIGHT))


def renew_tile(path: Path, name: str, run: Snapshot) -> None:
    """The other tiles stay as they are."""
    widths = [tile.width + STRIP_GAP for tile in STRIP.values()]
    strip = Image.new("RGB", (sum(widths) - STRIP_GAP, STRIP_HEIGHT), "white")
    if path.exists():
        with Image.open(path) as earlier:
            strip.paste(earlier)
    left = sum(widths[: list(STRIP).index(name)])
    strip.paste("white", (left, 0, left + STRIP[name].width + STRIP_GAP, STRIP_HEIGHT))
    strip.paste(draw_tile(run, STRIP[name]), (left, 0))
    strip.save(path, optimize=True)


def duration(seconds: float) -> str:
    return f"{seconds:.0f} s" if seconds >= 10 else f"{seconds:.2g} s"


def entry(name: str, cost: Cost, usual_machine: str) -> str:
    text = (CASES / f"{name}.toml").read_text()
    case = tomllib.loads(text)
    where = "" if cost.machine == usual_machine else f" ({cost.machine})"
    session = "".join(f"$ {command}\n" for command in commands(name))
    return (
        f"### {case['title']}\n\n"
        f"![{case['title']}](images/gallery/{name}.png)\n\n"
        f"{first_sentence(text)}\n\n"
        f"```console\n{session}```\n\n"
        f"[{name}.toml](../cases/{name}.toml) takes {cost.steps} steps, "
        f"in {duration(cost.seconds)}{where}.\n"
    )


def page(costs: Mapping[str, Cost]) -> str:
    """Of the cases that have a cost."""
    machine = Counter(cost.machine for cost in costs.values()).most_common(1)[0][0]
    sections = [OPENING.format(machine=machine)]
    for subject, names in GROUPS.items():
        if entries := [entry(name, costs[name], machine) for name in names if name in costs]:
            sections += [f"## {subject}\n", *entries]
    return "\n".join(sections)


def keep(folder: Path, images: Path, machine: str) -> None:
    """What the gallery needs of a run."""
    name = folder.name
    summary = json.loads((folder / "summary.json").read_text())
    cost = Cost(summary["seconds"]["total"], summary["steps"], machine)
    with Image.open(folder / "picture.png") as picture:
        (images / "gallery" / f"{name}.png").write_bytes(small_png(picture, cost))
    if name in STRIP:
        renew_tile(images / "strip.png", name, load(folder))
    print(f"{name}: {duration(cost.seconds)}", flush=True)


def renew(wanted: Sequence[str], programs: Path, output: Path, jobs: int) -> None:
    check_cases(wanted)
    names = list(dict.fromkeys(wanted or OPTIONS))
    jobs = min(jobs, len(names))
    machine = hardware() + (f", {jobs} runs at a time" if jobs > 1 else "")
    (output / "images/gallery").mkdir(parents=True, exist_ok=True)
    os.environ["SLIPLINE_PROGRAM"] = str(programs / "slipline")  # it gives the outlines of bodies
    failures = []
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(jobs) as pool:
        runs = [pool.submit(run_and_draw, name, programs, Path(scratch)) for name in names]
        try:
            for run in as_completed(runs):
                try:
                    keep(run.result(), output / "images", machine)
                except InputError as error:  # the other runs are worth keeping
                    failures.append(str(error))
        finally:
            pool.shutdown(cancel_futures=True)
    pictures = {name: output / f"images/gallery/{name}.png" for name in OPTIONS}
    if costs := {name: cost_of(path) for name, path in pictures.items() if path.exists()}:
        (output / "gallery.md").write_text(page(costs))
        print(output / "gallery.md")
    if failures:
        raise InputError("\n".join(failures))


def main(words: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="tools/gallery")
    add = parser.add_argument
    add("cases", nargs="*", metavar="CASE", help="redo only these, and keep the other entries")
    add("--programs", type=Path, required=True, help="the folder of slipline and slipline-plot")
    add("--output", type=Path, required=True, help="the folder to write (docs)")
    add("--jobs", type=positive, default=1, metavar="N", help="runs at a time (1)")
    options = parser.parse_intermixed_args(words)
    return exit_status(
        parser.prog,
        lambda: renew(options.cases, options.programs.resolve(), options.output, options.jobs),
    )


if __name__ == "__main__":
    sys.exit(main())
