"""The mathematical core: a system, an ansatz, an eigenpair, and the equation that joins them."""

from eigenvariety.odes.ansatz import Ansatz, Unknowns
from eigenvariety.odes.eigenpair import Eigenpair
from eigenvariety.odes.generic import generic_system, is_generic
from eigenvariety.odes.independence import jacobian_minors
from eigenvariety.odes.system import System

__all__ = [
    "Ansatz",
    "Eigenpair",
    "System",
    "Unknowns",
    "generic_system",
    "is_generic",
    "jacobian_minors",
]
