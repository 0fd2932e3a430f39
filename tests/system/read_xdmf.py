"""Run by pvpython: prints, as JSON, what each of some readers finds in an XDMF series."""

import json
import sys

from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy


def read(name, path):
    return series


path, *names = sys.argv[1:]
print(json.dumps({name: read(name, path) for name in names}))
