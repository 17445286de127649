"""Starts the local jobs of one run from a process that has already imported the engine.

Importing takes longer than many of the jobs do. The server does it once, while Snakemake starts,
and forks a runner for each job that client.py sends. It ends when Snakemake does, and its runners
stop when it ends. Where it cannot be reached, as on a cluster, each job starts on its own.
"""

import gc
import os
import select
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from eigenvariety.workflow.client import ADDRESS_VARIABLE
from eigenvariety.workflow.supervisor import exit_after

# A module of ours that is loaded here counts as a source of every job.
_PRELOADED = (
    *("importlib.metadata", "jinja2", "numpy.ma", "psutil", "yaml"),
    *("eigenvariety.backends.engine", "eigenvariety.studies.elimination.description"),
)
# A job has one core. With the two sizes, glibc keeps the pages of freed arrays for the next matrix.
_TUNING = {
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "MALLOC_TOP_PAD_": str(2**26),
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
}


def forget() -> None:
    os.environ.pop(ADDRESS_VARIABLE, None)


def start() -> Callable[[], object]:
    """Start a server that ends with this process, and announce it to the jobs.

    Calling the result ends it earlier, and adds its jobs' CPU time and memory to this process's.
    """
    forget()
    # Only the owner can enter this folder, and so only the owner can send jobs.
    folder = Path(tempfile.mkdtemp(prefix="eigenvariety-"))
    with socket.socket(socket.AF_UNIX) as listener:
        try:
            listener.bind(str(folder / "jobs"))
        except OSError:
            folder.rmdir()
            return forget
        listener.listen(socket.SOMAXCONN)
        lifeline, lifeline_end = os.pipe()
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(listener.fileno())],
            stdin=lifeline,
            pass_fds=[listener.fileno()],
            env={**os.environ, **_TUNING},
        )
        os.close(lifeline)
    os.environ[ADDRESS_VARIABLE] = str(folder / "jobs")

    def stop() -> None:
        os.close(lifeline_end)
        process.wait()

    return stop


def _answer(connection: socket.socket, server: int) -> int:
    from eigenvariety.workflow import job

    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    with connection.makefile("rb") as stream:
        arguments = os.fsdecode(stream.read()).split("\0")
    exit_code = job.main([*arguments, "--parent", str(server)])
    with suppress(OSError):
        connection.sendall(bytes([exit_code]))
    return exit_code


def _reap() -> None:
    with suppress(ChildProcessError):
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass


def _serve(listener: socket.socket) -> None:
    import_module("eigenvariety.workflow.job")
    for module in _PRELOADED:
        # A job that needs a broken module reports it, in its own log.
        with suppress(Exception):
            import_module(module)
    gc.freeze()
    server = os.getpid()
    while sys.stdin not in select.select([sys.stdin, listener], [], [])[0]:
        with listener.accept()[0] as connection:
            if os.fork() == 0:
                listener.close()
                exit_after(lambda: _answer(connection, server))
        _reap()
    _reap()


def main() -> int:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with socket.socket(fileno=int(sys.argv[1])) as listener:
        try:
            with suppress(KeyboardInterrupt):
                _serve(listener)
        finally:
            shutil.rmtree(Path(listener.getsockname()).parent, ignore_errors=True)
    return 0


if __name__ == "__main__":
    exit_after(main)
