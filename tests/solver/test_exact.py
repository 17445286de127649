"""Algebraic numbers, and common factors over them."""

import subprocess
import sys

import pytest
from flint import fmpq_poly

from eigenvariety.arithmetic.fields import Field, cheap_roots, gcd
from eigenvariety.arithmetic.fields.embedded import sqrt
from eigenvariety.polynomials.operations import from_univariate
from eigenvariety.solver.eigenfunctions import complete_search
from eigenvariety.solver.exponential_sums.factors import cancel, split_square
from eigenvariety.solver.exponential_sums.sums import ExpSum
from eigenvariety.solver.output.expressions import Writer
from eigenvariety.solver.variables import InitialValueProblem
from eigenvariety.syntax.odes import read_system
from solver.oracle import close, evaluate


@pytest.mark.parametrize(
    "coefficients",
    [
        [1, 0, -10, 0, 1],  # √2 + √3
        [-2, 0, 0, 0, 1],
        [1, 1, 1, 1, 1],
        [1, -3, 0, 1],  # a cyclic cubic
        [1, -4, 0, 1],
        [-2, 0, 0, 1],
        [1, 1, 0, 0, 1],  # Galois group S4, no real root
        [4, 0, -4, 0, 1],  # a square
    ],
)
def test_all_roots_rebuild_the_polynomial(coefficients):
    field, poly, product = Field(), fmpq_poly(coefficients), 1
    factors = from_univariate(poly, field.scratch).factor()[1]
    roots = [r.numerator for f, times in factors for r in cheap_roots(field, f) * times]
    for root in roots:
        product = field.reduce(product * (field.scratch - root))
    assert product == from_univariate(poly, field.scratch)
    written = evaluate(Writer(field).poly(roots[-1]), {})
    assert close(sum(c * written**k for k, c in enumerate(coefficients)), 0)


def test_a_root_that_is_already_there_adds_no_generator():
    field = Field()
    two, three = sqrt(field, 2 * field.one), sqrt(field, 3 * field.one)
    assert sqrt(field, 5 + 2 * two * three) == two + three
    assert sqrt(field, -24 * field.one) == 2 * field.imaginary * two * three
    assert field.degrees() == [2, 2]


def test_gcd_over_a_number_field():
    field = Field("xy")
    x, y = map(field.variable, "xy")
    root = cheap_roots(field, field.scratch**3 - 2)[1].numerator
    common = x**2 + root * y / 10**30 + 7
    first, second = (field.reduce(common * other) for other in (x - root, x * y + root**2))
    assert gcd(field, first, second) == common
    assert gcd(field, first, x + root) == field.one


def test_factors_of_exponential_sums():
    field = InitialValueProblem.of(read_system("x' = x; y' = y")).field
    root = sqrt(field, 2 * field.one)
    slow, fast = (ExpSum.of(field, rate=rate * root) - 3**rate for rate in (1, 2))
    common, (first, second) = cancel([slow, fast])
    assert (common * first, common * second) == (slow, fast)
    assert first.is_unit()
    square, rest = split_square(slow * fast)
    assert square * square * rest == slow * fast
    assert len(square.modes) == len(rest.modes) == 2


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        ("x' = x^5 - x - 1; y' = y", (1, 1)),  # five conjugate lines that pair with nothing
        ("x' = x^3 - 2; y' = 1", (0, 0)),
        ("x' = x^3 - 2x; y' = y^3 + 3y", (0, 2)),
        ("x' = x^4 + 1; y' = 0", (0, 0)),
        ("x' = 0; y' = 0", (0, 0)),
        ("x' = 1; y' = 0", (0, 0)),
        ("x' = x; y' = x^3 + y + x*y", (1, 1)),
        ("x' = x; y' = x^3", (1, 1)),
    ],
)
def test_counts_for_higher_degrees(text, counts):
    assert tuple(complete_search(read_system(text), n).independent for n in (1, 2)) == counts


def test_finding_eigenfunctions_does_not_load_sympy():
    code = "import sys, eigenvariety.solver.eigenfunctions; sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
