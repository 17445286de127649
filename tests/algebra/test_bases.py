"""Groebner bases, against sympy and against Buchberger's criterion."""

import random
from itertools import combinations

import pytest
import sympy

from algebra.samples import random_ideal, random_polynomial, to_sympy
from eigenvariety import Ideal, LimitReached
from eigenvariety.polynomials import format_polynomial

pytestmark = pytest.mark.usefixtures("without_buchberger")


def satisfies_buchberger(basis, symbols, order):
    """The criterion by sympy's division alone, sharing nothing with the engine."""
    for first, second in combinations(basis, 2):
        leads = [sympy.LT(g, *symbols, order=order) for g in (first, second)]
        common = sympy.lcm(*leads)
        pair = sympy.expand(common / leads[0] * first - common / leads[1] * second)
        if sympy.reduced(pair, basis, *symbols, order=order)[1] != 0:
            return False
    return True


def test_the_criterion_rejects_what_is_no_basis():
    x, y = sympy.symbols("x y")
    assert not satisfies_buchberger([x**2 - y, x * y - 1], (x, y), "grevlex")


@pytest.mark.parametrize("seed", range(12))
def test_buchbergers_criterion_holds(seed):
    ideal = random_ideal(seed)
    basis = [to_sympy(g) for g in ideal.groebner()]
    assert satisfies_buchberger(basis, sympy.symbols(ideal.variables), "grevlex")


@pytest.mark.parametrize("order", ["grevlex", "lex"])
@pytest.mark.parametrize("seed", range(30))
def test_bases_agree_with_sympy(seed, order):
    ideal = random_ideal(seed, size=10**12 if seed % 5 == 0 else 4)
    symbols = sympy.symbols(ideal.variables)
    theirs = sympy.groebner(
        list(map(to_sympy, ideal.generators)), symbols, order="grevlex", field=True
    )
    if order == "lex":
        small = theirs.is_zero_dimensional and theirs.exprs != [1]
        theirs = theirs.fglm("lex") if small else sympy.groebner(theirs.exprs, symbols, field=True)
    assert {to_sympy(g) for g in ideal.groebner(order)} == set(theirs.exprs)


@pytest.mark.parametrize("seed", range(10))
def test_normal_forms_agree_with_sympy(seed):
    ideal = random_ideal(seed)
    polynomial = random_polynomial(random.Random(seed), ideal.ring, 4, 5, False, 9) / 7
    basis = [to_sympy(g) for g in ideal.groebner()]
    symbols = sympy.symbols(ideal.variables)
    expected = sympy.reduced(to_sympy(polynomial), basis, *symbols, order="grevlex")[1]
    assert to_sympy(ideal.reduce(polynomial)) == expected
    assert polynomial - ideal.reduce(polynomial) in ideal


def texts(polynomials):
    return [format_polynomial(polynomial) for polynomial in polynomials]


def test_an_elimination_order_has_the_block_first():
    cusp = Ideal("x - t^2, y - t^3", "x y t")
    assert texts(cusp.groebner(eliminating=["t"]))[0] == "x^3 - y^2"
    assert texts(cusp.groebner("lex", eliminating=["t"]))[0] == "x^3 - y^2"


def test_high_exponents():
    ideal = Ideal("x^1000 - y, x^999*y - 1")
    assert (ideal.dimension(), ideal.degree()) == (0, 1999)
    assert "y^2 - x" in ideal
    assert Ideal("x^2 - 2").reduce("x^600") == 2**300


def test_an_exponent_past_the_limit_is_refused():
    x = Ideal("x").generators[0]
    with pytest.raises(LimitReached, match="exponent"):
        Ideal([x ** (2**40)]).groebner()


def test_more_variables_than_a_word_has_bits():
    chain = Ideal([f"x{i}*x{i + 1} - x{i + 1}" for i in range(70)] + ["x70 - 1"])
    assert set(texts(chain.groebner())) == {f"x{i} - 1" for i in range(71)}


@pytest.mark.parametrize("seed", range(10))
def test_minimal_generators_are_minimal_and_canonical(seed):
    ideal = random_ideal(seed, homogeneous=True)
    first, last = ideal.generators[0], ideal.generators[-1]
    padded = Ideal([first * last, *ideal.groebner(), first * (1 + last)], ideal.variables)
    chosen = ideal.minimal_generators()
    assert padded.minimal_generators() == chosen
    assert Ideal(chosen, ideal.variables) == ideal
    for place, generator in enumerate(chosen):
        assert generator not in Ideal(chosen[:place] + chosen[place + 1 :], ideal.variables)


@pytest.mark.parametrize("equation", ["x{i} - x{j}", "x0 - x{j}"])
def test_a_long_sparse_linear_system(equation):
    ideal = Ideal([equation.format(i=i, j=i + 1) for i in range(400)])
    assert set(texts(ideal.groebner())) == {f"x{i} - x400" for i in range(400)}
