"""The decomposition of a case, against the engine's of the whole ideal."""

import random
from math import prod

import pytest

from eigenvariety import Ideal
from eigenvariety.cases import primes
from eigenvariety.cases.case import Case
from eigenvariety.cases.variety import groebner, ideal_of, linear_relations
from eigenvariety.polynomials import ring

RING = ring(("a", "b", "c", "d"))
a, b, c, d = RING.gens()


def assert_as_the_engine(equations, nonzero):
    every = (prime.ideal for prime in ideal_of(equations, RING).minimal_primes())
    expected = [ideal for ideal in every if not any(unit in ideal for unit in nonzero)]
    found = primes.prime_bases(Case.of(RING, equations, nonzero))
    assert sorted(map(str, found)) == sorted(str(ideal.groebner()) for ideal in expected)


@pytest.mark.parametrize("nonzero", [[], [a], [a + b, c], [a + 1]])
@pytest.mark.parametrize(
    "equations",
    [
        [a * c - b**2, b * d - c**2, a * d - b * c],
        [a * c - b**2, a * d - b * c],
        [a**2 * c**2 + b**2 * d**2, c**2 - 2 * d**2 + c * d],
        [a**4 - 2 * b**2, c**2 * a**2 - 2 * d**2 * b],
        [a**6 - b**4, c**2 * b**2 - a**3 * d**2],  # The weights of a and b are 2 and 3.
    ],
)
def test_quotients_and_scalings_lose_no_component(equations, nonzero, monkeypatch):
    monkeypatch.setattr(primes, "_FEW_TERMS", 0)
    assert_as_the_engine(equations, nonzero)


@pytest.mark.parametrize("seed", range(6))
def test_seeded_homogeneous_equations(seed, monkeypatch):
    monkeypatch.setattr(primes, "_FEW_TERMS", 0)
    rng = random.Random(seed)

    def form(degree):
        return sum(k * prod(rng.choices(RING.gens(), k=degree)) for k in (1, -2, 3))

    assert_as_the_engine([form(2), form(3)], [form(1)] * (seed % 2))


def test_linear_bases_are_those_of_the_engine():
    for equations in ([b + c - 1, 2 * a - c, a + b + d, 2 * a + b - 1], [a + b, c, a + b + c + 2]):
        assert groebner(equations, RING) == Ideal(equations, "a, b, c, d").groebner()


def test_relations_in_groups_that_a_later_polynomial_joins():
    relations = linear_relations([a, b, c, 2 * a, 0 * a, a - 3 * b])
    assert relations == [{0: -2, 3: 1}, {4: 1}, {0: -1, 1: 3, 5: 1}]
