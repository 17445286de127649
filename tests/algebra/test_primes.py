"""Minimal primes, radicals and singular loci with known answers."""

import pytest

from algebra.samples import random_ideal
from eigenvariety import Ideal

SPLITTINGS = [
    ("x^2 - 2, y^2 - 3, z^2 - 6", ["x^2 - 2, y^2 - 3, z - x*y", "x^2 - 2, y^2 - 3, z + x*y"]),
    ("x^3 - 2, y^3 - 2", ["x^3 - 2, x - y", "x^3 - 2, x^2 + x*y + y^2"]),
    ("x^2 - 2*z^2, y^2 - 2*z^2", ["x - y, y^2 - 2*z^2", "x + y, y^2 - 2*z^2"]),
    ("x^2 - z^3 - 1, y^2 - 4*z^3 - 4", ["y - 2*x, x^2 - z^3 - 1", "y + 2*x, x^2 - z^3 - 1"]),
    ("x^2 - z, y^2 - 2*x*y + z", ["x - y, y^2 - z"]),
    ("x^2 - 2, y^2 - 2*x*y + 2", ["x - y, y^2 - 2"]),
    ("x^2 - z^3 - z, y^2 - z^3 - 2", ["x^2 - z^3 - z, y^2 - z^3 - 2"]),
    ("z*(x^2 + y^2 - 1), z*(z - 1), x^2*(z - 1)*y", ["x, z", "y, z", "z - 1, x^2 + y^2 - 1"]),
    ("x^27, y^27, z^5 - x*y*(x - y)", ["x, y, z"]),
    ("x^4 - 1, y^2 + 1", ["x - 1, y^2 + 1", "x + 1, y^2 + 1", "x - y, y^2 + 1", "x + y, y^2 + 1"]),
]


@pytest.mark.parametrize(("generators", "expected"), SPLITTINGS)
def test_known_primes(generators, expected):
    names = "x y z" if "z" in generators else "x y"
    ideal = Ideal(generators, names)
    primes = {Ideal(text, names) for text in expected}
    for start in (ideal, Ideal(ideal.groebner(), names)):
        found = start.minimal_primes()
        assert len(found) == len(primes)
        assert {prime.ideal for prime in found} == primes
    assert (ideal.primality() is not None) == (ideal in primes)


def test_a_split_hidden_by_reduction():
    # From the basis alone, the engine does not see the generator that factors.
    ideal = Ideal("x^4 + x^2*z^2 - z^4 - 3, y^2 - x^2*(x^2 + z^2)^2*z^2", "x y z")
    found = Ideal(ideal.groebner()).minimal_primes()
    assert len(found) == 2
    assert sum("y - x*z*(x^2 + z^2)" in prime.ideal for prime in found) == 1


@pytest.mark.parametrize(
    ("generators", "expected"),
    [
        ("x^2 + y^2", False),
        ("x^2 - 2", False),
        ("x^2 + y^2 - 1", True),
        ("y^2 - x^3 - x - 1", True),
        ("x*y - 1", True),
        ("x - 1, y - 2", True),
        # Two conjugate parabolas, which must never be called irreducible.
        ("(y - x^2)^2 - 2", None),
        ("y^2 - 2*(x^2 + 1)^2", None),
    ],
)
def test_what_is_known_over_c(generators, expected):
    assert Ideal(generators, "x y").primality().irreducible_over_c is expected


@pytest.mark.parametrize("seed", range(12))
def test_proofs_depend_on_the_prime_alone(seed):
    ideal = random_ideal(seed, factors=2)
    for prime in ideal.minimal_primes():
        assert prime.ideal.contains(ideal)
        assert Ideal(prime.ideal.groebner()[::-1], ideal.variables).primality() == prime
    assert all(ideal.radical_contains(g) for g in ideal.radical().generators)


@pytest.mark.parametrize(
    ("generators", "expected"),
    [
        ("x*z, y*z", "x, y, z"),
        ("(x^2 + y^2 + z^2 - 1)^2", "1"),
        ("x^2 + y^2", "x, y"),
        # A cusp on a curve, beside a plane that it does not meet.
        ("(z - 1)*z, (z - 1)*(y^2 - x^3)", "x, y, z"),
        ("x^2, y^2, z", "1"),
        ("y^2 - x*z, x^2*y - z^2, x^3 - y*z", "x, y, z"),
    ],
)
def test_singular_loci(generators, expected):
    assert Ideal(generators, "x y z").singular_locus() == Ideal(expected, "x y z")


def test_components_that_only_a_mixed_form_tells_apart():
    ideal = Ideal("x^2 - 2, y^2 - 3, z^2 - 5, u^2 - 6*t^2")
    found = {prime.ideal for prime in ideal.minimal_primes()}
    assert found == {ideal + "u - t*x*y", ideal + "u + t*x*y"}
