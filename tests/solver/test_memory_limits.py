"""Work that would take too much memory stops at a limit, and keeps what is in hand."""

from random import Random

import pytest

from eigenvariety import solve
from eigenvariety.arithmetic import budget
from eigenvariety.arithmetic.fields import Field, Fraction
from eigenvariety.errors import LimitReached
from eigenvariety.polynomials.terms import collect, exponents_through


def test_matrices_that_wait_count_together(monkeypatch):
    monkeypatch.setattr(budget, "MAX_ENTRIES", 100)
    own = budget.Budget()
    with own.holding(60), pytest.raises(LimitReached, match="matrix"), own.holding(60):
        pass
    with own.holding(100):
        own.check(100)


def test_a_product_in_parts_is_the_product_or_is_refused(monkeypatch):
    a, b, c = map(Field((), "abc").variable, "abc")
    monkeypatch.setattr(budget, "MAX_TERMS", 100)
    assert budget.bounded_product((a + b + 1) ** 5, (a - b) ** 6) == (a + b + 1) ** 5 * (a - b) ** 6
    with pytest.raises(LimitReached, match="100 terms"):
        budget.bounded_product((a + b + 1) ** 5, (c + 1) ** 6)


def test_an_elimination_and_a_substitution_stop_when_they_swell(monkeypatch):
    field = Field(["x"], "abcd")
    x, a, b, c, d = map(field.variable, "xabcd")
    monkeypatch.setattr(budget, "MAX_TERMS", 60)
    with pytest.raises(LimitReached, match="terms"):
        field.kernel([[(a + 1) ** 9, (b + 1) ** 9], [(c + 1) ** 9, (d + 1) ** 9]], 2)
    with pytest.raises(LimitReached, match="terms"):
        Fraction(field, x**9).at({"x": Fraction(field, a + b + c + d, a + 1)})


def test_equilibria_that_need_too_large_a_matrix_are_left_out(monkeypatch):
    def check_engine(entries):
        budget.check_engine(entries + budget.MAX_ENTRIES)

    monkeypatch.setattr("eigenvariety.algebra.groebner.f4.preprocessing.check_engine", check_engine)
    result = solve("x' = a*x*z + y^2 - z + 1; y' = x^2 + b*y*z - x; z' = c*x*y + z^2 + y")
    assert result.left_out.startswith("the equilibria, which need a matrix of more than")
    assert result.stopped is None and result.complete_through_degree == 1
    check_engine(1)  # The bound ends with the step.


@pytest.mark.parametrize("places", [(1,), (2,), (1, 2), (2, 1), (0, 1, 2), (2, 3)])
def test_coefficients_come_in_the_order_of_their_leading_terms(places):
    field, random = Field("xyz", "a"), Random(0)
    x, y, z, a = map(field.variable, "xyza")
    powers = random.sample(exponents_through(4, 4), 25)
    poly = sum(random.randint(1, 9) * x**i * y**j * z**k * a**m for i, j, k, m in powers)
    found = collect(poly, places)
    assert list(found) == list(dict.fromkeys(tuple(m[k] for k in places) for m in poly.monoms()))
    for exponents, coefficient in found.items():
        for place, power in zip(places, exponents, strict=True):
            assert not coefficient.derivative(place)
            coefficient *= field.ring.gen(place) ** power
        poly -= coefficient
    assert not poly
