"""Keeps a script from taking the run down with it. The driver calls this, not scripts."""

import ctypes
import functools
import os
import sys
import traceback
from collections.abc import Callable
from types import TracebackType
from typing import Any

from paraview import servermanager
from paraview.catalyst import v2_internals
from vtkmodules.vtkCommonCore import vtkObject, vtkVersion
from vtkmodules.vtkRenderingCore import vtkRenderWindow

OSMESA = ("libOSMesa.so.8", "libOSMesa.so.6", "libOSMesa.so")
_errors: list[str] = []


def _remember(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    own = [
        frame
        for frame in traceback.extract_tb(trace)
        if not any(part in frame.filename for part in ("/paraview/", "importlib", __file__))
    ]
    where = f" ({own[-1].filename}, line {own[-1].lineno})" if own else ""
    _errors.append(f"{kind.__name__}: {error}{where}")


def _without_exit(function: Callable[..., Any]) -> Callable[..., Any]:
    """On SystemExit, ParaView would end the whole process, and with status 0."""

    def guarded(*arguments: Any) -> Any:
        try:
            return function(*arguments)
        except SystemExit as leaving:
            refusal = RuntimeError(f"the script called sys.exit({leaving.code!r})")
            raise refusal.with_traceback(leaving.__traceback__) from None

    return guarded


def take_error() -> str:
    """The first exception since the last call, on one line."""
    first = _errors[0] if _errors else ""
    _errors.clear()
    return first


def _library(*names: str) -> Any:
    for name in names:
        try:
            return ctypes.CDLL(name)
        except OSError:
            continue
    return None


def _display_opens() -> bool:
    """It stays open: Xvfb resets when its last client leaves, and refuses new ones meanwhile."""
    if (x11 := _library("libX11.so.6")) is None:
        return False
    x11.XOpenDisplay.restype = ctypes.c_void_p
    return bool(x11.XOpenDisplay(None))


@functools.cache
def _why_nothing_renders() -> str:
    """Up to 5.13, a ParaView is built for one of X, EGL and OSMesa. From 6 on, it tries them in
    turn, with a warning for each that fails, and settles on OSMesa even if that is not there."""
    has_display = _display_opens()
    vtkObject.GlobalWarningDisplayOff()
    kind = vtkRenderWindow().GetClassName()
    vtkObject.GlobalWarningDisplayOn()
    advice = "there is no display; put xvfb-run -a before mpirun, or "
    if (vtkVersion.GetVTKMajorVersion(), vtkVersion.GetVTKMinorVersion()) < (9, 4):
        if kind == "vtkXOpenGLRenderWindow" and not has_display:
            return advice + "build against a ParaView with OSMesa or EGL"
        return ""
    if kind == "vtkOSOpenGLRenderWindow" and _library(*OSMESA) is None:
        return advice + "install Mesa's EGL or OSMesa, of which ParaView found neither"
    os.putenv("VTK_DEFAULT_OPENGL_WINDOW", kind)  # so that no later view tries the others
    return ""


def _guard_views() -> None:
    """ParaView aborts the process when a view has nothing to render on, so look first."""
    create_view = servermanager._create_view

    def checked(*arguments: Any, **keywords: Any) -> Any:
        if reason := _why_nothing_renders():
            raise RuntimeError(f"it renders, and {reason}")
        return create_view(*arguments, **keywords)

    servermanager._create_view = checked


def install() -> None:
    sys.excepthook = _remember
    for name, function in list(vars(v2_internals).items()):
        if name.startswith("do_") or name == "import_and_validate":  # all that calls a script
            setattr(v2_internals, name, _without_exit(function))
    _guard_views()
