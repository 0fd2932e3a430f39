"""The one kind of error that the tools expect, and how they report it."""

import os
import signal
import sys
from collections.abc import Callable


class InputError(ValueError):
    """Something that the user asked for is wrong or missing."""


def exit_status(program: str, work: Callable[[], None]) -> int:
    """Runs `work`, and turns its failure into one message and the solver's exit status."""
    try:
        work()
    except BrokenPipeError:  # the reader has seen enough, as `head` does
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except (InputError, OSError, UnicodeError) as error:
        print(f"{program}: error: {error}", file=sys.stderr)
        return 4 if isinstance(error, OSError) else 2
    return 0
