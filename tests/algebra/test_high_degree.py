"""Sparse input of high degree, where dense methods and long chains of reductions stall."""

import pytest

from algebra.samples import random_ideal
from eigenvariety import Ideal


@pytest.mark.parametrize(
    ("generators", "expected"),
    [
        ("x^100000 - 1, x^99999 - 1", "x - 1"),
        ("x^70001 - y, x^2 - 1", "x - y, y^2 - 1"),
        ("x^40000 - y, 0, 3", "1"),
    ],
)
def test_long_divisions(generators, expected):
    assert Ideal(generators, "x y") == Ideal(expected, "x y")


def test_elimination_from_binomials_with_many_zeros():
    assert Ideal("x^300 - y^299, x*y").eliminate("x") == Ideal("y^300")


@pytest.mark.parametrize(
    ("generators", "by", "expected"),
    [
        ("x^300 - y, y^300 - z", "x + y", "x^300 - y, y^300 - z"),
        ("x^300 - y, (y - 1)^5*(y + 1)", "y - 1", "x^300 + 1, y + 1"),
        ("x^300 - y^299, x*y", "x + y", "1"),
    ],
)
def test_saturation(generators, by, expected):
    assert Ideal(generators, "x y z").saturate(by) == Ideal(expected, "x y z")


@pytest.mark.parametrize("seed", range(12))
def test_saturation_by_quotients_agrees_with_bayers_method(seed):
    ideal = random_ideal(seed, factors=2)
    factor = ideal.generators[0].factor()[1][0][0]
    assert ideal._saturate_by_quotients(factor) == ideal.saturate(factor)


@pytest.mark.parametrize(
    ("generators", "over_c"),
    [
        ("x^1000 - y^999", [True]),
        ("x^200 + y^200 - 1", [True]),
        ("x^31 - y^30, z^29 - x*y", [True]),
        ("x^120 - y^2 - 2*y - 1", [True, True]),
        # Two conjugate curves that cross at the rational point (1, 0).
        ("(x^60 - 1)^2 - 2*y^2", [None]),
    ],
)
def test_primes(generators, over_c):
    assert [prime.irreducible_over_c for prime in Ideal(generators).minimal_primes()] == over_c
