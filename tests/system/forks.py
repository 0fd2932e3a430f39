"""Starts a program many times for the cost of loading it once.

Most of a short run goes to binding the symbols of a hundred shared libraries, and most of a picture
to importing Matplotlib. So a server loads the program, and forks for each command. That process
runs the program's own `main`, and has its own folder, environment, streams and exit status.
"""

import atexit
import ctypes
import functools
import json
import locale
import os
import runpy
import signal
import subprocess
import sys
import tempfile
from pathlib import Path


@functools.cache
def server_of(program):
    server = subprocess.Popen(
        [sys.executable, __file__, program],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        bufsize=1,
    )
    atexit.register(server.communicate)
    return server


def run(command, cwd, timeout):
    """As subprocess.run, with no input and with the output captured as text."""
    server = server_of(command[0])
    with tempfile.TemporaryDirectory() as folder:
        streams = [os.devnull, f"{folder}/out", f"{folder}/err"]
        print(
            json.dumps([command, str(cwd), dict(os.environ), streams, timeout]), file=server.stdin
        )
        status = int(server.stdout.readline())
        out, err = (Path(path).read_text() for path in streams[1:])
    if status == -signal.SIGALRM:
        raise subprocess.TimeoutExpired(command, timeout, out, err)
    return subprocess.CompletedProcess(command, status, out, err)


def load_solver(program):
    library = ctypes.CDLL(str(Path(program).parents[1] / "lib/libslipline.so"), ctypes.RTLD_GLOBAL)
    main = library["_ZN8slipline4mainEiPPc"]  # slipline::main(int, char**)

    def start(command):
        locale.setlocale(locale.LC_ALL, "C")  # Python has changed this, and the signals below
        for number in (signal.SIGINT, signal.SIGPIPE, signal.SIGXFSZ):
            signal.signal(number, signal.SIG_DFL)
        words = (ctypes.c_char_p * (len(command) + 1))(*map(os.fsencode, command))
        library.exit(main(len(command), words))

    return start


def load_plotter(program):
    sys.path[0] = str(Path(program).parents[1] / "share/slipline/python")
    for module in ("slipline.plot.cli", "matplotlib.backends.backend_agg"):
        __import__(module)

    def start(command):
        sys.argv = command
        runpy.run_path(program, run_name="__main__")
        sys.exit()

    return start


LOADERS = {"slipline": load_solver, "slipline-plot": load_plotter}


def serve(program):
    start = LOADERS[Path(program).name](program)
    for line in sys.stdin:
        command, cwd, environment, streams, timeout = json.loads(line)
        if (child := os.fork()) == 0:
            for number, path in enumerate(streams):
                with open(path, "w" if number else "r") as file:
                    os.dup2(file.fileno(), number)
            os.chdir(cwd)
            os.environ.clear()
            os.environ.update(environment)
            signal.alarm(timeout)
            start(command)
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)


if __name__ == "__main__":
    serve(sys.argv[1])
