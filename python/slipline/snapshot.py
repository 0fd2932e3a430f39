"""Reading snapshots."""

import os
import tomllib
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import h5py
import numpy as np
from numpy.typing import NDArray

from .errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Array = NDArray[np.float64]

NEWEST_FORMAT = 1
MOST_BYTES_SUMMED = 4 << 20


def _read_only(path: Path) -> h5py.File:
    """Some cluster file systems refuse HDF5's lock. It is asked for first all the same, since
    HDF5 will not open a file in two ways at once, and the caller may have it open."""
    try:
        return h5py.File(path, "r")
    except OSError as error:
        if "lock" not in str(error) or isinstance(error, BlockingIOError):
            raise
        return h5py.File(path, "r", locking=False)


class _Source:
    """Where a snapshot's file is, and which file was first seen there.

    A small one is known by its checksum too, so it may be touched or copied. To sum a large one
    would cost more than the reading that it guards.
    """

    def __init__(self, path: Path) -> None:
        self.path = Path(path).resolve()
        self._signature: tuple[int, int, int] | None = None
        self._checksum: int | None = None

    def recognises(self, file: h5py.File) -> bool:
        handle = file.id.get_vfd_handle()
        status = os.fstat(handle)
        signature = status.st_ino, status.st_size, status.st_mtime_ns
        if signature != self._signature:
            is_small = status.st_size <= MOST_BYTES_SUMMED
            checksum = zlib.crc32(os.pread(handle, status.st_size, 0)) if is_small else None
            if self._signature is not None and (checksum is None or checksum != self._checksum):
                return False
            self._signature, self._checksum = signature, checksum
        return True


class Cells:
    """Cells between the faces `x` and `y`."""

    x: Array
    y: Array

    @property
    def x_centers(self) -> Array:
        """The centres of those cells."""
        return 0.5 * (self.x[:-1] + self.x[1:])

    @property
    def y_centers(self) -> Array:
        return 0.5 * (self.y[:-1] + self.y[1:])


@dataclass(frozen=True)
class Snapshot(Cells):
    """One output time. `snapshot["rho"]` reads a field, with shape (ny, nx)."""

    path: Path
    time: float
    step: int
    x: Array
    """Face positions, nx + 1 of them."""
    y: Array
    names: tuple[str, ...]
    """The fields that it holds."""
    case_text: str
    """The resolved case file."""

    def __post_init__(self) -> None:
        self._source  # now, before the working directory changes

    @cached_property
    def _source(self) -> _Source:
        return _Source(self.path)

    @contextmanager
    def _file(self) -> Iterator[h5py.File]:
        try:
            file = _read_only(self._source.path)
        except FileNotFoundError as error:
            raise InputError(f"{self.path} has been removed since it was opened") from error
        with file:
            if not self._source.recognises(file):
                raise InputError(
                    f"{self.path} has been overwritten since it was opened; open it again"
                )
            yield file

    @cached_property
    def case(self) -> dict[str, Any]:
        return tomllib.loads(self.case_text)

    @cached_property
    def parameters(self) -> dict[str, float]:
        """Their values at this time. `case` has those that the run began with."""
        with self._file() as file:
            return {
                name.removeprefix("parameter."): float(value)
                for name, value in file.attrs.items()
                if name.startswith("parameter.")
            }

    @property
    def is_1d(self) -> bool:
        return len(self.y) == 2

    @property
    def title(self) -> str:
        return str(self.case.get("title", self._source.path.parent.name))

    def read(self, name: str, rows: slice = slice(None), columns: slice = slice(None)) -> Array:
        """Part of a field; only that part is read from the file."""
        if name not in self.names:
            raise InputError(
                f"{self.path} has no field '{name}' (it has: {', '.join(self.names)}); a run "
                "writes those in output.fields"
            )
        with self._file() as file:
            shape = (len(self.y) - 1, len(self.x) - 1)
            if getattr(file["fields"][name], "shape", None) != shape:
                raise InputError(f"/fields/{name} of {self.path} must have the shape {shape}")
            return np.asarray(file["fields"][name][rows, columns], dtype=np.float64)

    def __getitem__(self, name: str) -> Array:
        return self.read(name)

    def evaluate(self, expression: str) -> Array:
        """Any expression of the fields that a measure may use, with shape (ny, nx)."""
        from .programs import evaluated

        with evaluated(self, expression) as (snapshot, name):
            return snapshot[name]

    def plot(self, field: str | None = None, **options: Any) -> "Figure":
        """A figure of a field or an expression, which no longer needs the file.

        The options are the flags of slipline-plot, as in `zoom=(0, 3), log=True, cut="y=0.5"`.
        """
        from .plot.figures import plot

        return plot(self, field, options)

    @cached_property
    def surfaces(self) -> dict[str, dict[str, Array]]:
        """The pieces of each body, and of the sides in `output.surfaces`, in order along it.

        `snapshot.surfaces["wing"]["shear"]` has one value for each piece.
        """
        with self._file() as file:
            return {
                name: {quantity: values[:] for quantity, values in group.items()}
                for name, group in file.get("surfaces", {}).items()
            }


def _open(path: Path) -> Snapshot:
    try:
        with _read_only(path) as file:
            if file.attrs["format_version"] > NEWEST_FORMAT:
                raise InputError(f"{path} was written by a newer Slipline")
            snapshot = Snapshot(
                path=path,
                time=float(file.attrs["time"]),
                step=int(file.attrs["step"]),
                x=file["x"][:],
                y=file["y"][:],
                names=tuple(file["fields"]),
                case_text=file.attrs["case"],
            )
            snapshot._source.recognises(file)
            return snapshot
    except (OSError, KeyError) as error:
        raise InputError(f"{path} is not a Slipline snapshot ({error})") from error


def _files(folder: Path) -> list[Path]:
    if not folder.exists():
        raise InputError(f"{folder} does not exist")
    if not folder.is_dir():
        return [folder]
    files = sorted(folder.glob("snapshot_" + "[0-9]" * 5 + ".h5"))
    if not files:
        raise InputError(f"{folder} holds no snapshots")
    return files


def snapshots(folder: str | os.PathLike[str]) -> list[Snapshot]:
    """The snapshots of an output folder, in order of time."""
    return [_open(path) for path in _files(Path(folder))]


def nearest(series: Sequence[Snapshot], time: float) -> Snapshot:
    return min(series, key=lambda snapshot: abs(snapshot.time - time))


def load(path: str | os.PathLike[str], time: float | None = None) -> Snapshot:
    """A snapshot file; or, of an output folder, the snapshot nearest to `time`, else the last."""
    if time is None:
        return _open(_files(Path(path))[-1])
    return nearest(snapshots(path), time)
