"""A series of pictures as a GIF or an MP4."""

import io
import shutil
import subprocess
from collections.abc import Iterable, Iterator
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

from ..errors import InputError
from .saving import render


def frames(figures: Iterable[Figure], dpi: int) -> Iterator[bytes]:
    return (render(figure, "png", dpi, tight=False) for figure in figures)


def write_movie(figures: Iterable[Figure], output: Path, fps: float, dpi: int) -> None:
    if output.suffix == ".gif":
        images = (Image.open(io.BytesIO(png)).convert("RGB") for png in frames(figures, dpi))
        next(images).save(output, save_all=True, append_images=images, duration=1000 / fps, loop=0)
        return
    if output.suffix != ".mp4":
        raise InputError(f"a movie is a .gif or an .mp4, not {output}")
    if shutil.which("ffmpeg") is None:
        raise InputError("an MP4 needs ffmpeg; install it, or ask for a .gif")
    even = "pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white"  # as H.264 needs
    command = [
        "ffmpeg",
        "-y",
        "-loglevel",
        "error",
        "-framerate",
        str(fps),
        "-f",
        "image2pipe",
        "-i",
        "-",
        "-vf",
        even,
        "-pix_fmt",
        "yuv420p",
        f"file:{output}",
    ]
    result = subprocess.run(command, input=b"".join(frames(figures, dpi)), capture_output=True)
    if result.returncode != 0:
        raise OSError(f"ffmpeg could not write {output}: {result.stderr.decode().strip()}")
