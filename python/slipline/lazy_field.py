"""One field of a series of snapshots, as the array that an xarray back end provides."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from xarray.backends import BackendArray
from xarray.core import indexing

from .snapshot import Array, Snapshot


class _Field(BackendArray):  # type: ignore[misc]
    def __init__(self, series: Sequence[Snapshot], name: str) -> None:
        self.series = series
        self.name = name
        self.shape = (len(series), len(series[0].y) - 1, len(series[0].x) - 1)
        self.dtype = np.dtype(np.float64)

    def __getitem__(self, key: Any) -> Any:
        if not isinstance(key, indexing.VectorizedIndexer):
            # The adapter of xarray 2023.1 misreads some slices that run backwards.
            return self._read(key.tuple)
        return indexing.explicit_indexing_adapter(
            key, self.shape, indexing.IndexingSupport.OUTER, self._read
        )

    def _read(self, key: tuple[Any, Any, Any]) -> Array:
        """Each index is a number, a slice or a list. Only the box around the cells is read."""
        times, rows, columns = (np.arange(size)[index] for size, index in zip(self.shape, key))
        values = np.full((times.size, rows.size, columns.size), np.nan)
        if values.size > 0:
            box = [slice(cells.min(), cells.max() + 1) for cells in (rows, columns)]
            within = np.ix_(*(cells.ravel() - cells.min() for cells in (rows, columns)))
            for plane, number in zip(values, times.ravel()):
                if self.name in self.series[number].names:
                    plane[:] = self.series[number].read(self.name, *box)[within]
        return values.reshape(times.shape + rows.shape + columns.shape)


def lazy_field(series: Sequence[Snapshot], name: str) -> Any:
    """With the dimensions time, y and x. Writing to it changes a copy in memory."""
    return indexing.CopyOnWriteArray(indexing.LazilyIndexedArray(_Field(series, name)))
