"""The quick products are sympy's own."""

from random import Random

import pytest
from sympy import Abs, I, Integral, Mul, Rational, S, cos, exp, log, nan, pi, sqrt, symbols, zoo

from eigenvariety.polynomials.sympy_products import (
    difference,
    product_of,
    quotient,
    raised,
    substituted,
    summed,
)

x, y, t = symbols("x y t")
SUMS = [1 - x, x + y, 1 / (y - t), (x + y) ** 2, sqrt(x + y)]
OTHERS = [x, y, -x, 4 * x * y, sqrt(x * y), x**t, exp(t), exp(-t / 2), cos(t), log(x), Abs(x)]
NUMBERS = [S(2), Rational(-3, 4), sqrt(2), I, pi, 1 + sqrt(3)]
EXPONENTS = [1, 1, 1, -1, -1, 2, -3, S.Half, Rational(-1, 3), t]
POINT = {x: Rational(-3, 10), y: Rational(17, 10), t: Rational(2, 5)}


def random_powers(random):
    bases = random.choices(SUMS + OTHERS + NUMBERS, k=random.randint(1, 4))
    return [(base, random.choice(EXPONENTS)) for base in bases]


def value(expression):
    return pytest.approx(complex(expression.xreplace(POINT).evalf()))


def test_products_have_sympys_value_and_nearly_always_its_form():
    random, same = Random(0), 0
    for _ in range(300):
        powers = random_powers(random)
        found, expected = product_of(powers), Mul(*(base**k for base, k in powers))
        assert value(found) == value(expected).expected
        same += found == expected
    assert same > 280


def test_sums_are_sympys():
    random = Random(2)
    for _ in range(200):
        terms = random.choices(SUMS + OTHERS + NUMBERS, k=random.randint(0, 4))
        other = product_of(random_powers(random))
        assert summed(terms) == sum(terms)
        assert difference(summed(terms), other) == sum(terms) - other
    assert summed([x, zoo, S.One]) == x + zoo
    assert summed([x, nan]) is nan


def test_symbolic_powers_meet():
    assert product_of([(exp(t), 3), (exp(-t / 2), 2), (x**t, -1), (x, t)]) == exp(2 * t)
    assert raised(exp(x + y), -2) == exp(-2 * x - 2 * y)


def test_a_substitution_is_sympys():
    random = Random(1)
    for _ in range(100):
        expression = product_of(random_powers(random)) + cos(product_of(random_powers(random)))
        values = {x: random.choice([y + 2, t * y, S(3)]), x**t: y}
        assert value(substituted(expression, values)) == value(expression.xreplace(values)).expected


def test_a_zero_hides_no_pole():
    assert substituted(x * log(x), {x: S.Zero}) is nan
    assert substituted(x * (y + 1 / x), {x: S.Zero}) is nan
    assert substituted(x * (y + 1), {x: S.Zero}) == 0
    assert quotient(y, S.Zero).has(zoo)


def test_a_root_keeps_its_branch():
    assert raised(4 * x * y, S.Half) == 2 * sqrt(x * y)
    assert raised(-4 * x, S.Half) == 2 * sqrt(-x)
    assert raised(x**2, S.Half) == sqrt(x**2) != x


def test_an_integral_is_substituted_in_its_limits():
    assert substituted(2 * Integral(exp(t), (t, 0, x)), {x: y}) == 2 * Integral(exp(t), (t, 0, y))
