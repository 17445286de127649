"""Maxima's ``contrib_ode`` on equations of first order, in one session that has loaded it."""

import re
import select
import shutil
import subprocess
import time
from collections.abc import Iterator, Sequence

from model_checks import Case

START_SECONDS = 60
# A question about a parameter would wait for ever, so it becomes an error.
_START = """:lisp (defun retrieve (&rest arguments) (merror "a question"))
display2d: false$ load(contrib_ode)$ answer: contrib_ode('diff(y, t) = t*exp(y), y, t)$
"""


def is_installed() -> bool:
    return bool(shutil.which("maxima"))


class _Session:
    def __init__(self) -> None:
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        self.process = subprocess.Popen(["maxima", "--very-quiet"], bufsize=0, **pipes)
        if not self.ask(_START, START_SECONDS):
            raise SystemExit("Maxima could not load contrib_ode")

    def ask(self, commands: str, seconds: float) -> bool | None:
        """Whether they leave a list of solutions in ``answer``; None if the time runs out."""
        given, printed = self.process.stdin, self.process.stdout
        assert given
        assert printed
        given.write(f'{commands} print("is solved:", listp(answer) and answer # [])$\n'.encode())
        deadline, text = time.monotonic() + seconds, b""
        while not (verdict := re.search(rb"is solved: (true|false)", text)):
            is_ready = select.select([printed], [], [], max(deadline - time.monotonic(), 0))[0]
            if not (is_ready and (more := printed.read(65536))):
                return None
            text += more
        return verdict[1] == b"true"

    def close(self) -> None:
        self.process.kill()
        self.process.wait()


def contrib_ode(cases: Sequence[Case], seconds: float) -> Iterator[tuple[float, bool]]:
    """The time for each, and whether it gave an answer. Parameters are taken as positive."""
    session = _Session()
    for case in cases:
        (y,), rate = case["variables"], case["equations"][0].split("=")[1].replace("Abs", "abs")
        signs = ", ".join(f"{name} > 0" for name in case["parameters"])
        call = f"errcatch(contrib_ode('diff({y}, t) = {rate}, {y}, t))"
        session.ask(f"forget(facts())$ assume({signs})$", seconds)
        began = time.perf_counter()
        verdict = session.ask(f"answer: first(append({call}, [false]))$", seconds)
        yield time.perf_counter() - began, bool(verdict)
        if verdict is None:
            session.close()
            session = _Session()
    session.close()
