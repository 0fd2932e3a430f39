"""Runs the built programs as a user would, and reads their files with h5py alone."""

import itertools
import json
import os
import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest

import forks

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SLIPLINE_BUILD", SOURCE / "build"))
MPIEXEC = os.environ.get("SLIPLINE_MPIEXEC", "mpirun")
FORK = os.environ.get("SLIPLINE_FORK") != "0"
TIMEOUT = 90
# Without it, mpirun takes two seconds to end a job that failed.
os.environ.setdefault("OMPI_MCA_odls_base_sigkill_timeout", "0")


def launcher(ranks):
    return [MPIEXEC, "-n", str(ranks)] if ranks > 1 else []


def can_fork(command):
    """Catalyst starts a Python of its own, which a fork of Python cannot."""
    program = Path(command[0])
    built = program.parent == BUILD / "bin" and program.name in forks.LOADERS
    return FORK and built and not any("catalyst" in word for word in command[1:])


def with_the_package():
    """The environment of a user who has the build folder's programs and its Python package."""
    path = os.pathsep.join([str(BUILD / "bin"), os.environ["PATH"]])
    return {**os.environ, "PATH": path, "PYTHONPATH": str(BUILD / "share/slipline/python")}


def on_a_display():
    if shutil.which("xvfb-run") is None:
        pytest.skip("Xvfb is not installed")
    return ["xvfb-run", "-a"]


def pvpython(*words):
    """ParaView finds its modules through the first python3 on PATH, so put its own folder first."""
    program = shutil.which("pvpython")
    if program is None:
        pytest.skip("ParaView is not installed")
    path = os.pathsep.join([os.path.dirname(program), os.environ["PATH"]])
    return ["env", f"PATH={path}", program, *map(str, words)]


def long(*values):
    """Parameters of a test that are left to tools/verify."""
    return pytest.param(*values, marks=pytest.mark.long)


def long_but(values, *quick):
    """The values of one parameter, of which all but `quick` are left to tools/verify."""
    return [value if value in quick else long(value) for value in values]


def set_flags(sets):
    return [word for assignment in sets for word in ("--set", assignment)]


def cells(nx, ny=None):
    return [f"grid.x.cells={nx}"] + ([f"grid.y.cells={ny}"] if ny else [])


def rough(axes="xy", perturbation=0.3):
    """Overrides for Zeng's random grid."""
    return [
        f"grid.{axis}.{setting}"
        for axis in axes
        for setting in (
            "spacing=random",
            f"perturbation={perturbation}",
            f"seed={'.xy'.index(axis)}",
        )
    ]


def rates(errors):
    """Of errors on grids that double."""
    return np.log2(np.array(errors[:-1]) / np.array(errors[1:]))


def messages(process):
    """Slipline's own lines on standard error, without mpirun's, which may end in a NUL."""
    lines = process.stderr.replace("\0", "").splitlines()
    return [line for line in lines if line.startswith("slipline")]


def assert_one_error(process, status, *parts):
    errors = [line for line in messages(process) if "notice:" not in line]
    assert process.returncode == status, process.stderr
    assert len(errors) == 1, process.stderr
    assert "PETSC ERROR" not in process.stderr and "HDF5-DIAG" not in process.stderr
    for part in parts:
        assert part in errors[0]


class Snapshot:
    def __init__(self, path):
        with h5py.File(path) as file:
            self.attrs = dict(file.attrs)
            self.x, self.y = file["x"][:], file["y"][:]
            self.fields = {name: values[:] for name, values in file["fields"].items()}
            self.surfaces = {
                name: {key: values[:] for key, values in group.items()}
                for name, group in file.get("surfaces", {}).items()
            }
        self.xc = (self.x[1:] + self.x[:-1]) / 2
        self.yc = (self.y[1:] + self.y[:-1]) / 2
        self.area = np.outer(np.diff(self.y), np.diff(self.x))

    def __getitem__(self, name):
        return self.fields[name]

    def same_bits(self, other):
        return self.fields.keys() == other.fields.keys() and all(
            values.tobytes() == other[name].tobytes() for name, values in self.fields.items()
        )


class Run:
    def __init__(self, folder, process):
        self.folder = folder
        self.process = process

    @property
    def snapshots(self):
        return [Snapshot(path) for path in sorted(self.folder.glob("snapshot_*.h5"))]

    @property
    def last(self):
        return Snapshot(max(self.folder.glob("snapshot_*.h5")))

    @property
    def summary(self):
        return json.loads((self.folder / "summary.json").read_text())

    @property
    def history(self):
        return np.genfromtxt(self.folder / "history.csv", delimiter=",", names=True, ndmin=1)

    def error(self, field, norm="L1"):
        return self.summary["errors"][field][norm]


class Product:
    def __init__(self, folder, solver=BUILD / "bin/slipline"):
        self.folder = folder
        self.solver = solver
        self.serial = itertools.count()

    def command(self, *words, program=None, ranks=1, under=()):
        path = BUILD / "bin" / program if program else self.solver
        return [*under, *launcher(ranks), str(path), *map(str, words)]

    def call(self, *words, env=None, **how):
        command = self.command(*words, **how)
        if not env and can_fork(command):
            return forks.run(command, self.folder, TIMEOUT)
        return subprocess.run(
            command,
            cwd=self.folder,
            env={**os.environ, **(env or {})},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=TIMEOUT,
        )

    def case(self, text):
        """A shipped case's name as it is; else the path of a new file that holds `text`."""
        if "\n" not in str(text):
            return text
        path = self.folder / f"case{next(self.serial)}.toml"
        path.write_text(text)
        return path

    def attempt(self, case, sets=(), flags=(), out=None, **how):
        folder = self.folder / (out or f"run{next(self.serial)}")
        words = ["run", self.case(case), "-o", folder, *set_flags(sets), *flags]
        return Run(folder, self.call(*words, **how))

    def run(self, *arguments, **keywords):
        run = self.attempt(*arguments, **keywords)
        assert run.process.returncode == 0, run.process.stderr
        return run

    def converge(self, case, counts, sets=(), **how):
        """The columns of convergence.csv, and what was printed."""
        folder = self.folder / f"study{next(self.serial)}"
        process = self.call(
            "converge", self.case(case), "--cells", counts, "-o", folder, *set_flags(sets), **how
        )
        assert process.returncode == 0, process.stderr
        return np.genfromtxt(folder / "convergence.csv", delimiter=",", names=True), process.stdout
