"""Ideals of monomials: their zeros are coordinate subspaces, found by combinatorics alone."""

from collections.abc import Iterable
from itertools import combinations
from typing import TypeVar

import numpy as np

from eigenvariety.algebra.base import BaseIdeal
from eigenvariety.algebra.batch import Batch
from eigenvariety.algebra.monomial import orders
from eigenvariety.algebra.monomial.covers import minimal_covers, minimal_sets, places
from eigenvariety.algebra.monomial.hilbert import supports

AnyIdeal = TypeVar("AnyIdeal", bound=BaseIdeal)


def _squarefree(ideal: AnyIdeal, minimal: Iterable[int]) -> AnyIdeal:
    """The ideal in the same ring whose minimal generators have these supports."""
    masks, count = list(minimal), len(ideal.variables)
    exponents = np.zeros((len(masks), count), np.int32)
    for row, mask in enumerate(masks):
        exponents[row, places(mask)] = 1
    ascending = exponents[orders.grevlex(count).ascending(exponents)]
    return ideal.spawn_from_basis(Batch.from_monomials(ascending))


def minimal_primes(ideal: AnyIdeal) -> list[AnyIdeal]:
    """For monomial generators: the ideals of variables that are minimal over them."""
    variables = np.eye(len(ideal.variables), dtype=np.int32)
    return [
        ideal.spawn_from_basis(Batch.from_monomials(variables[places(cover)[::-1]]))
        for cover in minimal_covers(supports(ideal.batch.leads))
    ]


def radical(ideal: AnyIdeal) -> AnyIdeal:
    """For monomial generators: the radical, which needs no list of the primes."""
    return _squarefree(ideal, supports(ideal.batch.leads))


def singular_locus(ideal: AnyIdeal) -> AnyIdeal:
    """For monomial generators: the ideal of the points on two of the subspaces."""
    primes = minimal_covers(supports(ideal.batch.leads))
    meetings = minimal_sets(first | second for first, second in combinations(primes, 2))
    # A monomial lies in each of these ideals of variables when its support covers them.
    return _squarefree(ideal, minimal_covers(meetings))
