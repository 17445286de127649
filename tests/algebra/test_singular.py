"""Singular loci of high codimension, and the reuse of a decomposition."""

from itertools import combinations

import pytest

from algebra.samples import random_ideal
from eigenvariety import Ideal
from eigenvariety.algebra.decomposition import primes, singular
from eigenvariety.arithmetic.linear.determinants import minors
from eigenvariety.polynomials import ring


def determinantal(rows, columns, size, entry=lambda variable, place: variable):
    context = ring([f"x{k}" for k in range(rows * columns)])
    entries = [entry(variable, place) for place, variable in enumerate(context.gens())]
    matrix = [entries[start : start + columns] for start in range(0, len(entries), columns)]
    return Ideal(minors(matrix, size, context.constant(1)))


@pytest.mark.parametrize(("rows", "columns", "size"), [(3, 4, 2), (3, 5, 3)])
@pytest.mark.parametrize("shift", [0, 1])
def test_a_determinantal_variety_is_singular_where_the_rank_drops(rows, columns, size, shift):
    ideal, smaller = (
        determinantal(rows, columns, k, lambda variable, place: variable + shift * place)
        for k in (size, size - 1)
    )
    assert ideal.singular_locus() == smaller


def test_a_cone_is_singular_at_its_vertex_alone():
    quadruples = combinations(range(6), 4)
    cone = Ideal([f"p{a}{b}*p{c}{d}-p{a}{c}*p{b}{d}+p{a}{d}*p{b}{c}" for a, b, c, d in quadruples])
    assert cone.singular_locus() == Ideal(list(cone.variables))
    assert (cone + "p01 - 1").singular_locus().is_unit()


@pytest.mark.parametrize(
    "ideal",
    [
        *(random_ideal(seed, factors=1 + seed % 2) for seed in range(8)),
        Ideal("x^2 - y^2*z, w^2 - z^3"),
        Ideal("a - s^2, b - s*t, c - t^3, d - s*u, e - u^2").eliminate("s", "t", "u"),
        determinantal(2, 3, 2, lambda variable, place: variable ** (1 + place % 2)),
    ],
)
def test_a_few_minors_give_what_all_give(ideal, monkeypatch):
    from_all = ideal.singular_locus()
    monkeypatch.setattr(singular, "_MOST_MINORS", 1)
    assert ideal.singular_locus() == from_all


def test_a_decomposition_is_found_once(monkeypatch):
    ideal = Ideal("(x^2 - 2)^2*(y - 1), y^2 - 1, (x^2 - 2)*x")
    found = ideal.minimal_primes()
    monkeypatch.setattr(primes, "decompose", None)
    assert ideal.singular_locus().is_unit()
    assert ideal.radical().minimal_primes() == found
    assert found[0].ideal.primality() == found[0]
