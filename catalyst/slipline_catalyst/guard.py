"""Keeps a script from taking the run down with it. The adaptor calls this, not scripts."""

import ctypes
import functools
import sys
import traceback
from types import TracebackType
from typing import Any, NoReturn

from paraview import servermanager
from vtkmodules.vtkRenderingCore import vtkRenderWindow

_errors: list[str] = []


def _remember(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    own = [
        frame
        for frame in traceback.extract_tb(trace)
        if not any(part in frame.filename for part in ("/paraview/", "importlib", __file__))
    ]
    where = f" ({own[-1].filename}, line {own[-1].lineno})" if own else ""
    _errors.append(f"{kind.__name__}: {error}{where}")


def _refuse_exit(status: object = None) -> NoReturn:
    raise RuntimeError(f"the script called sys.exit({status!r})")


def take_error() -> str:
    """The first exception since the last call, on one line."""
    first = _errors[0] if _errors else ""
    _errors.clear()
    return first


@functools.cache
def _display_opens() -> bool:
    """It stays open: Xvfb resets when its last client leaves, and refuses new ones meanwhile."""
    try:
        x11 = ctypes.CDLL("libX11.so.6")
    except OSError:
        return False
    x11.XOpenDisplay.restype = ctypes.c_void_p
    return bool(x11.XOpenDisplay(None))


def _needs_display() -> bool:
    """From ParaView 6 on, one build tries X, EGL and OSMesa in turn."""
    return bool(vtkRenderWindow().IsA("vtkXOpenGLRenderWindow"))


def _guard_views() -> None:
    """A ParaView for X aborts the process when a view finds no display, so look first."""
    create_view = servermanager._create_view

    def checked(*arguments: Any, **keywords: Any) -> Any:
        if not _display_opens() and _needs_display():
            raise RuntimeError(
                "it renders, and there is no display; put xvfb-run -a before mpirun, or build "
                "against a ParaView with OSMesa or EGL"
            )
        return create_view(*arguments, **keywords)

    servermanager._create_view = checked


def install() -> str:
    sys.excepthook = _remember
    setattr(sys, "exit", _refuse_exit)
    sys.dont_write_bytecode = True
    _guard_views()
    return ""
