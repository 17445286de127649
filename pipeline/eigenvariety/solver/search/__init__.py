"""The search for invariants, eigenfunctions and first integrals, in any dimension and degree.

``darboux`` finds the Darboux polynomials: ``pencil`` poses their equation, ``module`` solves it
modulo a prime, and ``lifting`` makes the answer exact and proves it complete. ``spectrum`` then
combines them, in ``pairs``, ``exponentials`` and ``integrals``. Nothing here imports sympy.
"""

from eigenvariety.solver.search.results import (
    Eigenspace,
    Exponential,
    Invariant,
    InvariantPencil,
    NamedRoot,
    Product,
    Spectrum,
)
from eigenvariety.solver.search.spectrum import complete_search, search, spectra

__all__ = [
    "Eigenspace",
    "Exponential",
    "Invariant",
    "InvariantPencil",
    "NamedRoot",
    "Product",
    "Spectrum",
    "complete_search",
    "search",
    "spectra",
]
