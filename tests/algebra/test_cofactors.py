"""Members as combinations of the generators."""

import math

import pytest

from algebra.samples import random_ideal
from eigenvariety import Ideal
from eigenvariety.algebra.groebner import Cofactors


def combination(ideal, target):
    pairs = zip(ideal.cofactors(target), ideal.generators, strict=True)
    return sum(map(math.prod, pairs))


@pytest.mark.parametrize("seed", range(12))
def test_cofactors_combine_to_each_element_of_the_basis(seed):
    given = random_ideal(seed, size=10**12 if seed % 5 == 0 else 4)
    first, *others = given.generators
    ideal = Ideal([first / -7, 0, *others, 3 * first], given.variables)
    x = ideal.ring.gens()[0]
    for element in (*ideal.groebner(), ideal.groebner()[-1] * (x - 2) / 3, 0 * x):
        assert combination(ideal, element) == element
    assert ideal.is_unit() or ideal.cofactors(first + 1) is None


def test_a_unit_needs_products_of_higher_degree():
    ideal = Ideal("x*y - 1, x^2")
    one = ideal.ring.constant(1)
    assert combination(ideal, 1) == one
    assert Cofactors(ideal.generators, ideal.ring).of(one, degree=2) is None


def test_earlier_generators_are_preferred():
    assert Ideal("x, y, x + y").cofactors("x + y") == (1, 1, 0)
    assert Ideal("x + y, x, y").cofactors("x + y") == (1, 0, 0)


def test_the_zero_ideal():
    assert Ideal([], "x").cofactors(0) == ()
    assert Ideal([0], "x").cofactors("x") is None
