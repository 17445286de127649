"""Exact tools for the rational Koopman eigenfunctions of polynomial ODEs.

The names in ``__all__`` are the public interface; every submodule is internal. They load on first
use, so that a pipeline job or the certificate checker pays only for what it imports.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from eigenvariety.algebra import Ideal, Prime
    from eigenvariety.errors import CheckFailed, EigenvarietyError, InputError, LimitReached
    from eigenvariety.formats.ideal_input import read_ideal
    from eigenvariety.library.classify import classify
    from eigenvariety.library.results import load_study
    from eigenvariety.library.running import run_study
    from eigenvariety.resources import SNAKEFILE
    from eigenvariety.solver.solve import solve

__version__ = "0.3.0"
__all__ = [
    "SNAKEFILE",
    "CheckFailed",
    "EigenvarietyError",
    "Ideal",
    "InputError",
    "LimitReached",
    "Prime",
    "classify",
    "load_study",
    "read_ideal",
    "run_study",
    "solve",
]

_HOMES = {
    "SNAKEFILE": "resources",
    "Ideal": "algebra",
    "Prime": "algebra",
    "classify": "library.classify",
    "load_study": "library.results",
    "read_ideal": "formats.ideal_input",
    "run_study": "library.running",
    "solve": "solver.solve",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES.get(name, 'errors')}"), name)


def __dir__() -> list[str]:
    return [*__all__, *(name for name in globals() if name.startswith("__"))]
