"""The checker's arithmetic, against the engine and against sympy."""

import random

import pytest
import sympy

from eigenvariety.algebra import Ideal
from eigenvariety.checker import division
from eigenvariety.checker.question import Question
from eigenvariety.checker.reading import load
from eigenvariety.polynomials import format_polynomial, ring
from eigenvariety.syntax import parse_polynomial
from support import RESULTS, load_data

NAMES = ("w", "x", "y", "z")


def random_ideal(seed):
    generator, context = random.Random(seed), ring(NAMES)

    def form(degree):
        total = context.constant(0)
        for _ in range(3):
            term = context.constant(generator.choice((-2, -1, 1, 3)))
            for _ in range(degree):
                term *= generator.choice(context.gens())
            total += term
        return total

    return Ideal([form(generator.randint(2, 3)) for _ in range(3)], NAMES)


def test_the_rebuilt_equations_are_the_reference_ones():
    reference = load_data("reference/H.json")
    study = load(RESULTS / "linear", "study.json")
    expected = [parse_polynomial(text, reference["variables"]) for text in reference["generators"]]
    rebuilt = Question(study).equations(study["ansatz"])
    assert sorted(map(str, rebuilt)) == sorted(map(str, expected))


@pytest.mark.parametrize("seed", range(25))
def test_a_true_basis_passes_and_each_shorter_one_fails(seed):
    ideal = random_ideal(seed)
    generators, basis = ideal.minimal_generators(), ideal.groebner()
    assert division.graded_fault(generators, basis) is None
    assert division.dimension_and_degree(basis, 4) == (ideal.dimension(), ideal.degree())
    for k in range(len(basis)):
        assert division.graded_fault(generators, basis[:k] + basis[k + 1 :])
    assert "follows from the other" in division.graded_fault([*generators, basis[-1]], basis)


@pytest.mark.parametrize("seed", range(10))
def test_the_chosen_pairs_decide_buchbergers_criterion(seed):
    basis = list(random_ideal(seed).groebner())
    del basis[seed % len(basis)]
    divisors = division.by_lead(basis)
    passes = not any(division.remainder(s, divisors) for s in division.s_polynomials(basis))
    texts = [sympy.parse_expr(format_polynomial(g).replace("^", "**")) for g in basis]
    true_basis = sympy.groebner(texts, *sympy.symbols(NAMES), order="grevlex")
    assert passes == (len(true_basis) == len(basis))
