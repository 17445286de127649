"""Primes, Chinese remainders and rational reconstruction."""

from itertools import islice

from flint import fmpq

from eigenvariety.arithmetic.modular import chinese_remainder, primes, rational_from_residue


def test_primes_go_up_and_down():
    assert list(islice(primes(13, step=4), 3)) == [13, 17, 29]
    assert list(primes(10, step=-1)) == [7, 5, 3, 2]


def test_a_fraction_returns_from_its_residues():
    residue, modulus = 0, 1
    for prime in (101, 103, 107):
        residue = chinese_remainder(residue, modulus, -355 * pow(113, -1, prime), prime)
        modulus *= prime
    assert rational_from_residue(residue, modulus) == fmpq(-355, 113)
