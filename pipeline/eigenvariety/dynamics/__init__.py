"""One planar ODE: its eigenfunctions, its closed form and its escape times."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from eigenvariety.dynamics.solver import solve

__all__ = ["solve"]


def __getattr__(name: str) -> Any:
    # solve needs sympy, which the modules that only find eigenfunctions do without.
    if name != "solve":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(f"{__name__}.solver").solve
