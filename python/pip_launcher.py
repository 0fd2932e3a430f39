#!python
"""The `slipline` command of an installation by pip: it becomes the program inside the package."""

import os
import signal
import sys
from importlib.util import find_spec
from pathlib import Path

package = find_spec("slipline")  # which does not import it, and so takes no time
if package is None or package.origin is None:
    sys.exit("slipline: error: the package slipline is not installed")
signal.signal(
    signal.SIGPIPE, signal.SIG_DFL
)  # Python ignores it, and the program would inherit that
program = str(Path(package.origin).parent / "bin/slipline")
os.execv(program, [program, *sys.argv[1:]])
