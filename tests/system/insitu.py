"""What the tests of in-situ scripts share."""

import os
from pathlib import Path

import pytest

from harness import BUILD, messages

SCRIPTS = Path(__file__).parent / "scripts"
NO_DISPLAY = {"DISPLAY": "", "__EGL_VENDOR_LIBRARY_FILENAMES": "/none"}
NO_MPI = "this ParaView has no MPI"
PATHS = "CATALYST_IMPLEMENTATION_PATHS"
IS_LINKED = (BUILD / "lib/slipline/libslipline_catalyst.so").exists()

needs_paraview = pytest.mark.skipif(not IS_LINKED and PATHS not in os.environ, reason="no ParaView")


def scripts(*names, every=1):
    return [f"catalyst={{scripts={[str(name) for name in names]}, every_steps={every}}}"]


def script_file(product, text):
    """A script that has the channel `grid`, and goes on with `text`."""
    path = product.folder / f"script{next(product.serial)}.py"
    path.write_text(
        "# script-version: 2.0\n"
        "import numpy as np\n"
        "from paraview import catalyst, simple\n"
        "from vtkmodules.util.numpy_support import vtk_to_numpy\n"
        "from vtkmodules.vtkParallelCore import vtkMultiProcessController\n"
        "from slipline_catalyst import run\n"
        "rank = vtkMultiProcessController.GetGlobalController().GetLocalProcessId()\n"
        "options = catalyst.Options()\n"
        "grid = simple.TrivialProducer(registrationName='grid')\n"
        "def output(source): return source.GetClientSideObject().GetOutputDataObject(0)\n" + text
    )
    return path


def ranks_seen(run, ranks):
    """The ranks that ran the scripts."""
    return 1 if NO_MPI in run.process.stderr else ranks


def notices(run):
    return [line for line in messages(run.process) if NO_MPI not in line]


def assert_quiet(run):
    assert "WARN" not in run.process.stdout and "ERR" not in run.process.stdout
    assert [line for line in run.process.stderr.splitlines() if NO_MPI not in line] == []
