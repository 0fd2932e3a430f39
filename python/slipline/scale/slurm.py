"""A study as Slurm jobs."""

import re
import shlex
from collections.abc import Sequence
from pathlib import Path

from ..errors import InputError
from .study import Launcher, Study


def directive(option: str) -> str:
    """sbatch reads these lines itself, and knows only plain quoting."""
    match = re.fullmatch(r"-{0,2}([a-z][a-z-]*)(?:=([^\"\\\x00-\x1f]*))?", option)
    if match is None:
        raise InputError(
            f"--sbatch {option!r}: expected NAME or NAME=VALUE, on one line and "
            "without double quotes or backslashes"
        )
    return f"#SBATCH --{match[1]}" + ("" if match[2] is None else f'="{match[2]}"')


def write_jobs(
    study: Study, launcher: Launcher, options: Sequence[str], petsc: Sequence[str]
) -> Path:
    """A job for each rank count. Returns the script that submits them."""
    folder = Path(study.folder)
    submit = ["#!/bin/sh", "set -eu", 'cd "$(dirname "$0")"']
    for ranks in study.ranks:
        name = f"ranks_{ranks}"
        own = [f"job-name=slipline_{study.kind}_{ranks}", f"ntasks={ranks}", f"output={name}.log"]
        runs = [
            shlex.join([*launcher.command(ranks), *study.arguments(ranks, run, petsc)])
            for run in range(study.repeats + 1)
        ]
        lines = ["#!/bin/sh", *map(directive, [*own, *options]), "set -eu", *runs]
        (folder / f"{name}.sbatch").write_text("\n".join(lines) + "\n")
        submit.append(f"sbatch {name}.sbatch")
    (folder / "submit.sh").write_text("\n".join(submit) + "\n")
    (folder / "submit.sh").chmod(0o755)
    return folder / "submit.sh"
