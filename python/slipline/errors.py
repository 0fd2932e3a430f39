"""The errors that a user can act on, and how the tools report them."""

import os
import signal
import sys
from collections.abc import Callable


class Error(Exception):
    """A failure that the user can act on. A simulation raises it on all of its ranks."""

    status: int
    """The program's exit status: 2 for bad input, 3 for a numerical failure, 4 for I/O."""

    def __init__(self, message: object = "", status: int = 2) -> None:
        super().__init__(message)
        self.status = status


class InputError(Error, ValueError):
    """Something that the user asked of the reader or a tool is wrong or missing."""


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
