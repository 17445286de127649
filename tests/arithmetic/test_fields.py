"""Fields over Q(parameters), and fractions over them."""

import pytest

from eigenvariety.arithmetic.fields import (
    Field,
    Fraction,
    adjoin,
    all_roots,
    gcd,
    irreducible_factors,
    square_root,
)
from eigenvariety.polynomials.operations import dot


@pytest.fixture
def field():
    return Field(["x", "y"], ["a", "b"])


def variables(field):
    return field.scratch, *map(field.variable, "xyab")


def test_a_square_adds_no_generator(field):
    _, _, _, a, b = variables(field)
    first, second = (square_root(Fraction(field, n)) for n in (a * b, 12 * a**3))
    assert (first**2, second**2) == (a * b, 12 * a**3)
    for number in (3 * b, -((a - b) ** 2), ((first + 1) ** 2).numerator, 0):
        assert square_root(Fraction(field, number)) ** 2 == number
    assert field.degrees() == [2, 2]


def test_names_of_users_do_not_clash_and_generators_can_be_named():
    field = Field(["i", "z", "θ"], ["g1"], generators=["Delta"])
    square = field.variable("g1") ** 2 + 4
    assert square_root(Fraction(field, square)) == field.variable("Delta")
    assert field.reduce(field.variable("i") ** 2) != -1


def test_all_roots_rebuild_the_polynomial(field):
    z, _, _, a, b = variables(field)
    poly = (a * z**3 - b) * (z**2 + a**2) * (b * z - 1)
    assert len(irreducible_factors(field, poly * (b * z - 1))) == 4
    product = Fraction(field, a * b)
    for root in all_roots(field, poly):
        product *= Fraction(field, z) - root
    assert product == poly
    assert field.size() == 6


def test_a_relation_may_hold_i():
    field = Field(["x"])
    root, x = adjoin(field, field.scratch**2 - field.imaginary).numerator, field.variable("x")
    assert field.reduce((root + 2) * field.inverse(root + 2)) == 1
    assert gcd(field, x**2 - field.imaginary, field.reduce((x - root) ** 2)) == x - root


def test_an_abstract_root_has_no_sign():
    field = Field()
    assert field.is_embedded
    root = adjoin(field, field.scratch**2 - 2)
    assert not field.is_embedded
    with pytest.raises(TypeError):
        root.sign()


def test_norms_division_and_gcd(field):
    z, x, y, a, b = variables(field)
    root = adjoin(field, z**3 - a * z - b).numerator
    common = a * x + root * y + 1
    partner, norm = field.rationalise(common)
    assert field.is_rational(norm)
    assert field.reduce(common * partner) == norm != 0
    first, second = (field.reduce(common * other) for other in (x - root, b * y + root**2))
    assert field.divide(first, common) == x - root
    assert field.divide(first, x + root) is None
    assert field.quotient(first, b * common) == x - root
    assert gcd(field, first, second) == common
    assert gcd(field, first, x + root) == 1
    lowest = Fraction(field, first, second).in_lowest_terms()
    assert (lowest.numerator, lowest.denominator) == (x - root, b * y + root**2)


def test_dependencies_have_no_denominator(field):
    _, x, y, a, b = variables(field)
    root = square_root(Fraction(field, a)).numerator
    polys = [(root + b) * x + y, a * y + 1, x + b, y, field.zero]
    relations = field.dependencies(polys)
    assert len(relations) == 2
    assert all(any(r) and not field.reduce(dot(r, polys)) for r in relations)
    assert field.parameter_content(relations[0]) == 1


def test_arithmetic_of_fractions(field):
    _, x, y, a, b = variables(field)
    root = square_root(Fraction(field, a))
    assert (1 / (root + 1)).denominator == a - 1
    quotient = (root * x + 1) / y
    assert quotient.derivative("y") == -quotient / y
    assert quotient**-2 * quotient - 1 / quotient == 0
    assert quotient.at({"x": y, "y": Fraction(field, x, b)}) == (root * y + 1) * b / x
    assert quotient != 1 - quotient
    with pytest.raises(ZeroDivisionError):
        quotient / (root**2 - a)
