"""Products are built and printed by shorter ways than sympy's, and must keep their values."""

from random import Random

import pytest
from sympy import Add, I, Mul, Rational, cos, exp, log, pi, sqrt, symbols, sympify

from eigenvariety import solve
from eigenvariety.polynomials.sympy_products import product_of
from eigenvariety.solver.output.printing import Printer

x, y, x0, t = symbols("x y x0 t")
PRINTER = Printer(solve("x' = a*x; y' = y"))


def assert_reads_back(expression):
    point = {x: 0.3, y: 1.7, x0: 0.9, t: 0.4}
    read = sympify(PRINTER.doprint(expression))
    assert complex(read.xreplace(point)) == pytest.approx(complex(expression.xreplace(point)))


def test_sums_read_back():
    numbers = [sqrt(2), I, pi, 1 + sqrt(3), log(2)]
    sums = [1 - x, -x - y, 1 / (y - x0), 1 / (-1 - x)]
    factors = [x, y, x0, t, 1 / x, sqrt(y), x**t, exp(t), exp(-t / 2), cos(t), *sums, *numbers]
    random = Random(0)

    def term():
        weight = Rational(random.randint(-3, 3), random.randint(1, 2))
        return Mul(weight, *random.choices(factors, k=random.randint(0, 3)))

    for _ in range(100):
        assert_reads_back(Add(*(term() for _ in range(random.randint(2, 4)))))


def test_products_are_built_as_by_sympy_and_read_back():
    sums = [1 - x, x + y, x - 2 * y, x * y + t + 1, 1 + exp(t), -x - sqrt(2), 1 + sqrt(3)]
    others = [x, y, -x * y / 2, exp(t), exp(-t), sqrt(1 - x), sqrt(x * y), x**-t, cos(t), 2**t]
    numbers = [Rational(-2, 3), Rational(3), sqrt(2), I, pi]
    random = Random(0)
    for _ in range(200):
        bases = random.choices(2 * sums + others + numbers, k=random.randint(1, 4))
        powers = [(base, random.choice([1, 1, 1, -1, -1, 2, -3])) for base in bases]
        expected = Mul(*(base**k for base, k in powers))
        assert product_of(powers) == expected
        assert_reads_back(expected)


@pytest.mark.parametrize(
    "text",
    [
        "2*a*x0*x*y",
        "x - x*y",
        "a*x/(a - x)",
        "1 - x**2 - y**2",
        "-1 + 2*I",
        "log(x) - x",
        "x0*exp(a*t)",
    ],
)
def test_the_order_is_a_persons(text):
    assert PRINTER.doprint(sympify(text)) == text


def test_a_sum_is_turned_to_save_a_minus_sign():
    assert PRINTER.doprint(sympify("-a*x/(x - a)")) == "a*x/(a - x)"
