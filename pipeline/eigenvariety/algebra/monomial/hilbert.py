"""Dimension, degree and independent variables, read off the leading monomials of a basis."""

import math

import numpy as np
from flint import fmpz_poly

from eigenvariety.algebra.arrays import Array
from eigenvariety.algebra.monomial.covers import (
    CoverCounter,
    first_smallest_cover,
    minimal_sets,
    places,
)
from eigenvariety.algebra.monomial.divisibility import minimal_mask

# With more powers of one variable, a pivot that halves them beats taking them one by one.
_MOST_STEPS = 16


def _masks(bits: Array) -> list[int]:
    packed = np.packbits(bits, axis=1, bitorder="little")
    return [int.from_bytes(row.tobytes(), "little") for row in packed]


def _are_coprime(leads: Array) -> bool:
    """Whether the monomials are a complete intersection, of which all is known at once."""
    return bool((leads > 0).sum(axis=0).max(initial=0) <= 1)


def supports(monomials: Array) -> list[int]:
    """The minimal sets of variables of the monomials, as bit masks, smallest first."""
    return minimal_sets(_masks(monomials > 0))


def bound_variables(leads: Array) -> list[int]:
    """The variables outside a largest independent set, for a proper monomial ideal."""
    return places(first_smallest_cover(supports(leads)))


def dimension(leads: Array) -> int:
    """The dimension of the zeros of a proper monomial ideal."""
    if _are_coprime(leads):
        return int(leads.shape[1]) - len(leads)
    return int(leads.shape[1]) - CoverCounter().smallest(supports(leads)).size


def degree(leads: Array) -> int:
    """The degree of a proper monomial ideal.

    Polarisation keeps the degree: each step from one power of a variable to the next one that
    occurs becomes a variable, weighted by the height of the step.
    """
    if _are_coprime(leads):
        return math.prod(leads.sum(axis=1).tolist())
    powers = np.sort(np.vstack([leads, np.zeros((1, leads.shape[1]), leads.dtype)]).T)
    heights = np.diff(powers)
    if np.count_nonzero(heights, axis=1).max(initial=0) > _MOST_STEPS:
        return _degree_from_series(leads)
    variables, steps = heights.nonzero()
    weights = {1 << bit: height for bit, height in enumerate(heights[variables, steps].tolist())}
    polarised = _masks(leads[:, variables] > powers[variables, steps])
    return CoverCounter(weights).smallest(minimal_sets(polarised)).weight


def _degree_from_series(leads: Array) -> int:
    series, one_minus_t = numerator(leads), fmpz_poly([1, -1])
    while series(1) == 0:
        series //= one_minus_t
    return int(series(1))


def numerator(leads: Array) -> fmpz_poly:
    """The numerator of the Hilbert series, by Bigatti's pivot on a power of one variable."""
    leads = leads[minimal_mask(leads)]
    present = leads > 0
    counts = present.sum(axis=0)
    if counts.max(initial=0) <= 1:
        product = fmpz_poly([1])
        for power in leads.sum(axis=1).tolist():
            product -= product.left_shift(power)
        return product
    variable = counts.argmax()
    powers = np.sort(leads[present[:, variable] & (present.sum(axis=1) > 1), variable])
    pivot = np.zeros_like(leads[0])
    pivot[variable] = powers[len(powers) // 2]
    quotient = numerator(np.maximum(leads - pivot, 0))
    return numerator(np.vstack([leads, pivot])) + quotient.left_shift(int(pivot[variable]))
