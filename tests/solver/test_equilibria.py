"""Equilibria outside the plane, and the count of roots that classifies them."""

import random

import pytest

from eigenvariety.arithmetic.fields import Field
from eigenvariety.arithmetic.fields.embedded import sqrt
from eigenvariety.arithmetic.fields.sturm import count_roots
from eigenvariety.polynomials import format_polynomial
from eigenvariety.solver.equilibria.finder import Equilibria
from eigenvariety.syntax.odes import read_system

LORENZ = "x' = 10*(y - x); y' = x*({} - z) - y; z' = x*y - 8/3*z"


@pytest.mark.parametrize("seed", range(20))
def test_planted_roots_are_counted(seed):
    chance, field = random.Random(seed), Field()
    z, root = field.scratch, sqrt(field, 2 * field.one)
    poly, parts = field.one, []
    for _ in range(chance.randint(1, 5)):
        real, imaginary = chance.randint(-1, 1), chance.randint(0, 2)
        poly *= (z - real * root) ** 2 + imaginary**2 if imaginary else z - real * root
        parts += [(real, imaginary)] * (2 if imaginary else 1)
    sides = [sum(real == side for real, _ in parts) for side in (-1, 0, 1)]
    assert count_roots(field, field.reduce(poly)) == (*sides, sum(not i for _, i in parts))


@pytest.mark.parametrize(
    ("text", "characters"),
    [
        (LORENZ.format(28), ["unstable saddle-focus", "unstable saddle", "unstable saddle-focus"]),
        (LORENZ.format(10), ["stable focus", "unstable saddle", "stable focus"]),
        (LORENZ.format("1/2"), ["stable node"]),
        (LORENZ.format(1), ["undecided non-hyperbolic point"]),
        (
            LORENZ.format("470/19"),  # the Hopf bifurcation
            ["undecided non-hyperbolic point", "unstable saddle", "undecided non-hyperbolic point"],
        ),
        ("x' = x^3 - 3x + 1", ["unstable node", "stable node", "unstable node"]),
        ("x' = x^2*(1 - x)^3", ["unstable non-hyperbolic point", "stable non-hyperbolic point"]),
        ("x' = 1 + x^2", []),
    ],
)
def test_characters(text, characters):
    points, larger = Equilibria(read_system(text)).among_the_reals()
    assert [f"{point.stability} {point.kind}" for point in points] == characters
    assert not larger


def test_a_line_of_equilibria():
    points, larger = Equilibria(read_system("S' = -S*J; J' = S*J - J; R' = J")).among_the_reals()
    assert (points, [list(map(format_polynomial, part)) for part in larger]) == ([], [["J"]])
