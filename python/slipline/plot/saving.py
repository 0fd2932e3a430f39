"""From a figure to the bytes of a file."""

import io

from matplotlib.figure import Figure

from ..errors import InputError

DEFAULT_DPI = 150


def render(figure: Figure, kind: str, dpi: int, tight: bool) -> bytes:
    """In memory, so that a failure leaves an earlier picture as it was."""
    file = io.BytesIO()
    try:
        figure.savefig(file, format=kind, dpi=dpi, bbox_inches="tight" if tight else None)
    except Exception as error:  # each format fails in ways of its own
        reason = " ".join(str(error).split())[:300] or type(error).__name__
        if kind == "pgf":
            reason = "it needs a working LaTeX with xelatex; ask for a .pdf or an .svg"
        raise InputError(f"cannot draw a .{kind} at --dpi {dpi}: {reason}") from error
    return file.getvalue()
