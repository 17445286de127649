"""Primes, and the way back from residues to rationals."""

from collections.abc import Iterator, Sequence
from itertools import count, takewhile
from math import isqrt, lcm
from typing import Any

from flint import fmpq, fmpz, fmpz_mat


def primes(start: int, step: int = 1) -> Iterator[int]:
    """The primes among start, start + step, ...; a negative step goes down and ends at 2."""
    candidates = count(start, step) if step > 0 else range(start, 1, step)
    return (number for number in candidates if fmpz(number).is_prime())


def chinese_remainder(residue: Any, modulus: int, image: Any, prime: int) -> Any:
    """The residue modulo modulus * prime that agrees with both. Arrays go entry by entry."""
    return residue + (image - residue) * pow(modulus, -1, prime) % prime * modulus


def rational_from_residue(residue: int, modulus: int) -> fmpq:
    """Wang's rational reconstruction: the fraction with small terms that has this residue.

    If there is none, the result is some other fraction, so the caller must verify it.
    """
    bound = isqrt(modulus // 2)
    a, b, u, v = modulus, residue, 0, 1
    while b > bound:
        quotient = a // b
        a, b, u, v = b, a - quotient * b, v, u - quotient * v
    return fmpq(b, v)


def _short_denominator(residue: int, modulus: int) -> int | None:
    """A short denominator shows early in Euclid's algorithm, as a huge quotient (Monagan)."""
    a, b, u, v = modulus, residue % modulus, 0, 1
    while b and abs(v) < 2**64:
        if (quotient := a // b) >> 24:
            return abs(v)
        a, b, u, v = b, a - quotient * b, v, u - quotient * v
    return None


def common_denominator(residues: Sequence[int], modulus: int) -> int:
    """A small positive integer that makes all the residues small, by lattice reduction.

    For fractions with one denominator, this needs about half the modulus that each alone would.
    With too small a modulus the result is some other integer, so the caller must verify it.
    """
    short = list(takewhile(bool, (_short_denominator(r, modulus) for r in residues)))
    if len(short) == len(residues):
        return lcm(*filter(None, short))
    lattice = fmpz_mat(len(residues) + 1, len(residues) + 1)
    lattice[0, 0] = 1
    for place, residue in enumerate(residues, 1):
        lattice[0, place], lattice[place, place] = residue, modulus
    return abs(int(lattice.lll()[0, 0])) or 1
