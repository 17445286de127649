"""Dimension, degree and independent variables, read off the leading monomials of a basis."""

from collections.abc import Iterator

import numpy as np
from flint import fmpz_poly

from eigenvariety.algebra.arrays import Array
from eigenvariety.algebra.monomials import minimal_mask


def _minimal_supports(leads: Array) -> list[int]:
    """The minimal sets of variables of the monomials, as bit masks, smallest first."""
    supports = (leads > 0).astype(np.int32)
    bits = np.packbits(supports[minimal_mask(supports)], axis=1, bitorder="little")
    return sorted((int.from_bytes(row.tobytes(), "little") for row in bits), key=int.bit_count)


def _covers(supports: list[int], size: int) -> Iterator[int]:
    """The sets of at most this many variables that meet every support, none of them twice."""
    if not supports:
        yield 0
        return
    # Disjoint supports each need a variable of their own.
    used = disjoint = 0
    for support in supports:
        if not support & used:
            used |= support
            disjoint += 1
    if disjoint > size:
        return
    choices, refused = supports[0], 0
    while choices:
        variable = choices & -choices
        choices ^= variable
        rest = sorted((s & ~refused for s in supports if not s & variable), key=int.bit_count)
        if not rest or rest[0]:
            yield from (cover | variable for cover in _covers(rest, size - 1))
        refused |= variable


def smallest_covers(leads: Array) -> Iterator[list[int]]:
    """The variables of each top-dimensional component of a proper monomial ideal."""
    supports = _minimal_supports(leads)
    for size in range(leads.shape[1] + 1):
        found = False
        for cover in _covers(supports, size):
            found = True
            yield [index for index in range(leads.shape[1]) if cover >> index & 1]
        if found:
            return


def dimension(leads: Array) -> int:
    """The dimension of the zeros of a proper monomial ideal."""
    return int(leads.shape[1]) - len(next(smallest_covers(leads)))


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


def degree(leads: Array) -> int:
    """The degree of a proper monomial ideal."""
    series, one_minus_t = numerator(leads), fmpz_poly([1, -1])
    while series(1) == 0:
        series //= one_minus_t
    return int(series(1))
