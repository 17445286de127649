"""Primes, Chinese remainders and rational reconstruction."""

from itertools import islice
from math import lcm

import pytest
from flint import fmpq

from eigenvariety.arithmetic.modular import (
    chinese_remainder,
    common_denominator,
    primes,
    rational_from_residue,
)


def test_primes_go_up_and_down():
    assert list(islice(primes(13, step=4), 3)) == [13, 17, 29]
    assert list(primes(10, step=-1)) == [7, 5, 3, 2]


def test_a_fraction_returns_from_its_residues():
    residue, modulus = 0, 1
    for prime in (101, 103, 107):
        residue = chinese_remainder(residue, modulus, -355 * pow(113, -1, prime), prime)
        modulus *= prime
    assert rational_from_residue(residue, modulus) == fmpq(-355, 113)


@pytest.mark.parametrize("denominators", [(6, 10, 1), (3**70, 3**69 * 2, 1), (7, 3**70, 7)])
def test_short_and_long_denominators_are_found(denominators):
    modulus = 2**521 - 1
    fractions = zip((11**40, -(13**40), 17**30), denominators, strict=True)
    residues = [above * pow(below, -1, modulus) % modulus for above, below in fractions]
    assert common_denominator(residues, modulus) == lcm(*denominators)
