"""The two systems that do the algebra, behind one protocol."""

import shutil
from typing import TYPE_CHECKING

from eigenvariety.errors import InputError

if TYPE_CHECKING:
    from eigenvariety.backends.protocol import Backend

BACKENDS = ("macaulay2", "flint")


def choose_backend(wanted: str) -> tuple[str, str]:
    """The backend to use, and a line that says so. One asked for by name is never replaced."""
    found = shutil.which("M2")
    if wanted == "auto" and found:
        return "macaulay2", "macaulay2, since M2 is on the path (--backend flint is faster)"
    if wanted == "auto":
        return "flint", "flint, since M2 is not on the path (flint is the faster of the two)"
    if wanted == "macaulay2" and not found:
        raise InputError(
            "the macaulay2 backend needs the program M2, which is not on the path; "
            "install Macaulay2, or use --backend flint"
        )
    return wanted, wanted


def load_backend(name: str) -> "Backend":
    if name == "macaulay2":
        from eigenvariety.backends.macaulay2 import Macaulay2

        return Macaulay2()
    from eigenvariety.backends.engine import Engine

    return Engine()
