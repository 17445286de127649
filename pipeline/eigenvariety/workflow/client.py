"""What a rule's shell command runs: hands the job to the run's server, or else becomes the runner.

This is a script, started without ``site``. It must not import the package.
"""

import _signal
import _socket
import os
import sys

ADDRESS_VARIABLE = "EIGENVARIETY_JOB_SERVER"


def main(arguments: list[str]) -> int:
    _signal.signal(_signal.SIGINT, _signal.SIG_DFL)
    connection = _socket.socket(_socket.AF_UNIX)
    try:
        connection.connect(os.environ[ADDRESS_VARIABLE])
    except (KeyError, OSError):
        runner = [sys.executable, "-P", "-m", "eigenvariety.workflow.job"]
        os.execv(sys.executable, runner + arguments)
    try:
        connection.sendall(os.fsencode("\0".join(arguments)))
        connection.shutdown(_socket.SHUT_WR)
        answer = connection.recv(1)
    except OSError:
        answer = b""
    if not answer:
        print("eigenvariety: the job's runner was stopped", file=sys.stderr)
    return answer[0] if answer else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
