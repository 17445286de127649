"""The route for small problems gives what F4 gives, and declines the others."""

import pytest

from algebra.samples import random_ideal
from eigenvariety import Ideal
from eigenvariety.algebra.groebner.buchberger import Buchberger
from eigenvariety.algebra.monomial import orders


def results(seed):
    ideal, other = random_ideal(seed, factors=2), random_ideal(seed + 2)
    x, y, *_ = ideal.ring.gens()
    ideals = [ideal.eliminate("y"), ideal.intersect(other), ideal.saturate(x * (y * y - x))]
    orders = [ideal.groebner(), ideal.groebner("lex"), ideal.groebner(eliminating=["z"])]
    return orders, [found.groebner() for found in ideals], ideal.contains(ideals[2])


@pytest.mark.parametrize("seed", range(16))
def test_both_routes_agree(seed, request):
    small = results(seed)
    request.getfixturevalue("without_buchberger")
    assert results(seed) == small


@pytest.mark.parametrize(
    ("generators", "accepted"),
    [
        ("x^2 - y, x*y - z", True),
        ("x^70 - y, x*y - z", False),
        # Only a later lead is too high.
        ("x^40*y - z^41, x*y^40 - z^41", False),
        ("(x + 2*y + 3*z)^7 - x, (5*x - y + z)^7 - y, (x + 7*y - z)^7 - z", False),
    ],
)
def test_hard_problems_are_declined(generators, accepted):
    basis = Buchberger(Ideal(generators).batch, orders.grevlex(3)).run()
    assert (basis is not None) == accepted
