"""Eigenfunctions and first integrals, as products of the Darboux polynomials (Section 2.3).

``splitting`` puts those into one field. ``spectrum`` then combines them, in ``pairs``,
``exponentials`` and ``integrals``. Nothing here imports sympy.
"""

from eigenvariety.solver.eigenfunctions.results import (
    Eigenspace,
    Exponential,
    Invariant,
    InvariantPencil,
    NamedRoot,
    Product,
    Spectrum,
)
from eigenvariety.solver.eigenfunctions.spectrum import complete_search, search, spectra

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
