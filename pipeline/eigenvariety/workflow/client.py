"""What a rule's shell command runs: hands the job to the run's server, or else becomes the runner.

This is a script, started without ``site`` so that it starts fast.
"""

import _signal
import _socket
import os
import sys

ADDRESS_VARIABLE = "EIGENVARIETY_JOB_SERVER"


def hand_over(arguments: list[str]) -> int:
    _signal.signal(_signal.SIGINT, _signal.SIG_DFL)
    connection = _socket.socket(_socket.AF_UNIX)
    try:
        connection.connect(os.environ[ADDRESS_VARIABLE])
    except (KeyError, OSError):
        os.execv(sys.executable, [sys.executable, "-P", __file__, *arguments])
    try:
        connection.sendall(os.fsencode("\0".join(arguments)))
        connection.shutdown(_socket.SHUT_WR)
        answer = connection.recv(1)
    except OSError:
        answer = b""
    if not answer:
        print("eigenvariety: the job's runner was stopped", file=sys.stderr)
    return answer[0] if answer else 1


def run_alone(arguments: list[str]) -> None:
    """Load the package from where this script lies, and nothing else that is installed beside it.

    Under conda, those neighbours were built for another Python.
    """
    from importlib.util import module_from_spec, spec_from_file_location
    from pathlib import Path

    spec = spec_from_file_location("eigenvariety", Path(__file__).parent.parent / "__init__.py")
    assert spec and spec.loader
    sys.modules[spec.name] = module_from_spec(spec)
    spec.loader.exec_module(sys.modules[spec.name])
    from eigenvariety.workflow import job, supervisor

    supervisor.exit_after(lambda: job.main(arguments))


if __name__ == "__main__":
    if sys.flags.no_site:
        sys.exit(hand_over(sys.argv[1:]))
    run_alone(sys.argv[1:])
