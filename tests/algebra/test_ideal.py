"""The public class: what it accepts, and its answers on the edges."""

import doctest
import pickle
from fractions import Fraction

import pytest
import sympy

from algebra.samples import random_ideal
from eigenvariety import Ideal, InputError
from eigenvariety.algebra import ideal as ideal_module
from eigenvariety.polynomials import format_polynomial


def test_the_docstring_runs():
    outcome = doctest.testmod(ideal_module)
    assert outcome.attempted
    assert not outcome.failed


def test_texts_are_those_of_the_polynomials():
    texts = ["1", "0", "λ^10 - a_1 - 1, 11*b^2 - a_1 + 21", "3*x - 10^30*y + 1, y^2 + y"]
    ideals = [*map(Ideal, texts), *(random_ideal(seed, size=12) for seed in range(8))]
    for ideal in ideals:
        assert ideal.basis_texts() == tuple(map(format_polynomial, ideal.groebner()))
        assert ideal.generator_texts() == tuple(map(format_polynomial, ideal.minimal_generators()))


def test_generators_in_every_form():
    x, y = sympy.symbols("x y")
    expected = Ideal("10*x - 1, y^2", "x, y")
    assert Ideal(["x - 0.1", "y**2", "0"]) == expected
    assert Ideal([x - sympy.Rational(1, 10), y**2], [x, y]) == expected
    assert Ideal(expected.generators) == expected
    assert Ideal(["y^2", "x - 1/10"], ["y", "x"]) == expected
    assert pickle.loads(pickle.dumps(expected)) == expected
    assert len({expected, Ideal(["y^2", "x - 1/10"], ["y", "x"])}) == 1
    assert Ideal([Fraction(1, 2)], "x").is_unit()
    assert Ideal("λ^2 - a_1").eliminate("λ").variables == ("a_1",)
    assert Ideal([x - 0.1, sympy.Poly(y**2)]) == expected


def test_one_polynomial_needs_no_list():
    ideal = Ideal("x*y, y^2")
    x, y = ideal.ring.gens()
    assert Ideal(x - y) == Ideal("x - y")
    assert ideal + (x - y) == Ideal("x - y, y^2")
    assert ideal.saturate(g for g in (x, y)) == Ideal("y", "x y")


def test_variables_in_every_form():
    ideal = Ideal("λ - t^2, y - t*u, u - t^2", "t u λ y")
    t, u, *kept = ideal.ring.gens()
    expected = Ideal("λ^3 - y^2", kept)
    assert ideal.eliminate(t, u) == expected
    for drop in (["t", "u"], "t, u", (t, u), sympy.symbols("t u")):
        assert ideal.eliminate(drop) == expected
        assert ideal.groebner(eliminating=drop) == ideal.groebner(eliminating=["t", "u"])
    assert ideal.eliminate(kept[0]).variables == ("t", "u", "y")


def test_numbers_of_any_length():
    x, long = sympy.Symbol("x"), 10**5000
    assert Ideal([long * x - sympy.Rational(1, long)]) == Ideal("10^10000*x - 1")
    assert Ideal([long, "x"]).is_unit()
    assert Ideal("x").reduce(Fraction(long, 3)) * 3 == long


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: Ideal([0.1], "x"), "float"),
        (lambda: Ideal([None]), "NoneType"),
        (lambda: Ideal([sympy.Symbol("x") - sympy.I]), "I is not rational"),
        (lambda: Ideal("x - pi").reduce(sympy.pi), "pi is not rational"),
        (lambda: Ideal([sympy.Symbol("x") - 1 / 3]), "is rounded"),
        (lambda: Ideal([sympy.Poly(sympy.Symbol("x") + 3, modulus=5)]), "modulo 5"),
        (lambda: Ideal(["x", "y +"], "x y"), "generator 2"),
        (lambda: Ideal("x").eliminate("z"), "z is not one of the variables"),
        (lambda: Ideal("x").groebner("deglex"), "grevlex or lex"),
        (lambda: Ideal("x").intersect(Ideal("y")), "y is not one of the variables"),
        (lambda: Ideal("x").intersect("x"), "expected an Ideal"),
        (lambda: Ideal("x", "x x"), "twice"),
    ],
)
def test_bad_input_is_named(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()


@pytest.mark.parametrize("variables", [[], ["x"], ["x", "y"]])
def test_the_zero_and_unit_ideals(variables):
    zero, unit = Ideal([], variables), Ideal([3], variables)
    assert (zero.dimension(), zero.degree()) == (len(variables), 1)
    assert (unit.dimension(), unit.degree()) == (-1, 0)
    assert [prime.ideal for prime in zero.minimal_primes()] == [zero]
    assert unit.minimal_primes() == ()
    assert zero.intersect(unit) == zero
    assert zero.groebner("lex") == zero.minimal_generators() == ()
    assert unit.groebner("lex") == unit.minimal_generators() == (1,)
    for ideal in (zero, unit):
        assert ideal.radical() == ideal.saturate(1) == ideal
        assert ideal.singular_locus() == ideal.saturate(0) == unit
        assert ideal.eliminate(*variables).is_unit() == ideal.is_unit()
        assert ideal.saturate(" + ".join([*variables, "1"])) == ideal


def test_saturation():
    ideal = Ideal("x^3*(y - 1)^2, x*(x + y)*(y - 1)")
    assert ideal.saturate("x") == Ideal("(y - 1)^2, (x + 1)*(y - 1)", "x y")
    assert ideal.saturate("x*(y - 1)").is_unit()
    assert ideal.saturate(Ideal("x + 1, y - 1")) == ideal.saturate("x + 1", "y - 1")
    assert ideal.saturate(["x + 1", "y - 1"]) == ideal.saturate("x + 1", "y - 1")
    assert ideal.radical_contains("x*(y - 1)")
    assert not ideal.radical_contains("x")
