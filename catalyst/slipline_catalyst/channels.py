"""Turns the arrays that Slipline lends (src/io/insitu/channels.hpp) into VTK's data sets."""

import ctypes
from typing import Any

import numpy as np
from numpy.typing import NDArray
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPolyData, vtkRectilinearGrid

from .outline import solid_trapezoids

NAMES = GRID, SURFACES, BODIES = "grid", "grid_surfaces", "grid_bodies"
Array = NDArray[np.float64]
Lent = tuple[int, int]
"""The address of an array, and its length."""


def borrowed(lent: Lent, kind: Any = ctypes.c_double) -> Any:
    """A view, which is good only until the command returns."""
    address, length = lent
    return np.ctypeslib.as_array((kind * length).from_address(address)) if length else np.zeros(0)


def add_array(data: Any, name: str, values: Array) -> None:
    array = numpy_to_vtk(values, deep=True)
    array.SetName(name)
    data.AddArray(array)


def grid_of(piece: dict[str, Any], measures: dict[str, float]) -> Any:
    grid = vtkRectilinearGrid()
    grid.SetExtent(*piece["extent"], 0, 0)
    grid.SetXCoordinates(numpy_to_vtk(borrowed(piece["x"]), deep=True))
    grid.SetYCoordinates(numpy_to_vtk(borrowed(piece["y"]), deep=True))
    grid.SetZCoordinates(numpy_to_vtk(np.zeros(1), deep=True))
    for name, components, values in piece["arrays"]:
        add_array(grid.GetCellData(), name, borrowed(values).reshape(-1, components))
    for name, value in measures.items():
        add_array(grid.GetFieldData(), name, np.array([value]))
    if len(ghosts := borrowed(piece["ghosts"], ctypes.c_uint8)):
        vtk_to_numpy(grid.AllocateCellGhostArray())[:] = ghosts
    return grid


def lines_or_polygons(corners: Array) -> Any:
    """`corners` has the indices cell, corner and axis. Cells with two corners are lines."""
    cells, count, _ = corners.shape
    points, topology, data = vtkPoints(), vtkCellArray(), vtkPolyData()
    points.SetData(numpy_to_vtk(corners.reshape(-1, 3), deep=True))
    topology.SetData(
        *(
            numpy_to_vtkIdTypeArray(indices, deep=True)
            for indices in (count * np.arange(cells + 1), np.arange(count * cells))
        )
    )
    data.SetPoints(points)
    (data.SetLines if count == 2 else data.SetPolys)(topology)
    return data


class Surfaces:
    """All ranks have the arrays, but the data sets are empty on all but the first."""

    def __init__(self, lent: dict[str, Any], is_first_rank: bool) -> None:
        self.parts: list[tuple[str, int, bool]] = lent["parts"]
        self.ends: Array = borrowed(lent["ends"]).reshape(-1, 2, 3).copy()
        self.arrays = {name: borrowed(values).copy() for name, _, values in lent["arrays"]}
        self.shown = slice(None if is_first_rank else 0)

    def by_name(self) -> dict[str, dict[str, Array]]:
        return {
            name: {
                quantity: values[self.arrays["surface"] == index]
                for quantity, values in self.arrays.items()
                if quantity != "surface"
            }
            for index, (name, _, _) in enumerate(self.parts)
        }

    def lines(self) -> Any:
        data = lines_or_polygons(self.ends[self.shown])
        for name, values in self.arrays.items():
            add_array(data.GetCellData(), name, values[self.shown])
        return data

    def bodies(self, domain: tuple[float, float, float, float]) -> Any:
        pieces = [part[1] for part in self.parts]
        of_bodies = np.repeat([part[2] for part in self.parts], pieces).astype(bool)
        flat = solid_trapezoids(self.ends[of_bodies][self.shown, :, :2], domain)
        return lines_or_polygons(np.pad(flat, ((0, 0), (0, 0), (0, 1))))
