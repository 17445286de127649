"""Monomial ideals, against brute force and against counts known from graph theory."""

import math
import random
from itertools import combinations

import pytest

from eigenvariety import Ideal
from eigenvariety.algebra.monomial import hilbert


def edge_ideal(edges, power=1):
    return Ideal([f"x{first}^{power}*x{second}" for first, second in edges])


def path(size):
    return [(k, k + 1) for k in range(size - 1)]


def cycle(size):
    return [(k, (k + 1) % size) for k in range(size)]


def grid(size):
    across = [(k, k + 1) for k in range(size * size) if (k + 1) % size]
    return across + [(k, k + size) for k in range(size * size - size)]


def random_monomials(seed):
    source, names = random.Random(seed), list("abcdef")
    supports = [source.sample(names, source.randint(1, 3)) for _ in range(source.randint(1, 7))]
    texts = ["*".join(f"{name}^{source.randint(1, 4)}" for name in s) for s in supports]
    return Ideal(texts, names), supports


@pytest.mark.parametrize(
    ("edges", "dimension", "degree"),
    [(path(43), 22, 1), (path(60), 30, 31), (cycle(61), 30, 61), (grid(8), 32, 2)],
)
def test_largest_independent_sets_are_counted(edges, dimension, degree):
    ideal = edge_ideal(random.Random(0).sample(edges, len(edges)))
    assert (ideal.dimension(), ideal.degree()) == (dimension, degree)


def test_a_cycle_has_a_perrin_number_of_primes():
    assert len(edge_ideal(cycle(20)).minimal_primes()) == 277


def test_the_radical_needs_no_list_of_primes():
    assert edge_ideal(path(80), power=3).radical() == edge_ideal(path(80))


def test_many_powers_of_one_variable():
    assert Ideal([f"x^{k}*y^{40 - k}" for k in range(41)]).degree() == math.comb(41, 2)


@pytest.mark.parametrize("seed", range(25))
def test_against_brute_force(seed):
    ideal, supports = random_monomials(seed)
    subsets = (set(s) for size in range(7) for s in combinations(ideal.variables, size))
    covers = [subset for subset in subsets if all(subset & set(s) for s in supports)]
    minimal = [cover for cover in covers if not any(other < cover for other in covers)]
    primes = [Ideal(sorted(cover), ideal.variables) for cover in minimal]
    found = [prime.ideal for prime in ideal.minimal_primes()]
    assert len(found) == len(primes)
    assert set(found) == set(primes)
    assert ideal.dimension() == 6 - min(map(len, covers))
    unit = Ideal("1", ideal.variables)
    assert ideal.radical() == unit.intersect(*primes)
    assert ideal.singular_locus() == unit.intersect(*(p + q for p, q in combinations(primes, 2)))


@pytest.mark.parametrize("seed", range(25))
def test_the_degree_is_that_of_the_hilbert_series(seed):
    ideal, _ = random_monomials(seed)
    series, codimension = hilbert.numerator(ideal.basis.leads), 6 - ideal.dimension()
    for _ in range(codimension):
        series = -series.derivative()
    assert series(1) == ideal.degree() * math.factorial(codimension)
