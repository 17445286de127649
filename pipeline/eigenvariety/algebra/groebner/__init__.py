"""Groebner bases and division by them. The rest of the package imports only these names."""

from eigenvariety.algebra.groebner.basis import groebner_basis, probable_basis, saturated_basis
from eigenvariety.algebra.groebner.cofactors import Cofactors
from eigenvariety.algebra.groebner.membership import Membership
from eigenvariety.algebra.groebner.minimal import minimal_generators
from eigenvariety.algebra.groebner.modular.sparse import PRIME_LIMIT
from eigenvariety.algebra.groebner.normal_form import (
    LONG_CHAIN,
    normal_forms,
    reduced_basis,
    shorten_chains,
)

__all__ = [
    "LONG_CHAIN",
    "PRIME_LIMIT",
    "Cofactors",
    "Membership",
    "groebner_basis",
    "minimal_generators",
    "normal_forms",
    "probable_basis",
    "reduced_basis",
    "saturated_basis",
    "shorten_chains",
]
