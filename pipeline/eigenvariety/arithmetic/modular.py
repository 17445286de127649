"""Primes, and the way back from residues to rationals."""

from collections.abc import Iterator
from itertools import count
from math import isqrt
from typing import Any

from flint import fmpq, fmpz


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
