"""Hashes, primes and machine words only save time: bad luck with them changes no result."""

import numpy as np
import pytest

from algebra.samples import random_ideal
from eigenvariety import Ideal
from eigenvariety.algebra import fglm, groebner
from eigenvariety.algebra.groebner.f4 import preprocessing
from eigenvariety.algebra.groebner.modular import sparse
from eigenvariety.algebra.groebner.rational import rationals, reduction
from eigenvariety.algebra.monomial import orders
from eigenvariety.arithmetic.linear import matrices
from eigenvariety.arithmetic.modular import primes

pytestmark = pytest.mark.usefixtures("without_buchberger")

FALLING = [
    "12345678901234567890123*x^2*y - 7*z + 3",
    "98765432109876543210987*x*y^2 + 5*x*z - 1",
    "x*y*z - 11111111111111111111111*y^2 + x",
    "x^3*z - 3*y",
]


def bases():
    ideals = [random_ideal(seed, size=10**20) for seed in range(8)] + [Ideal(FALLING[:3])]
    return [(ideal.groebner(), ideal.groebner("lex")) for ideal in ideals]


@pytest.fixture(scope="module")
def expected():
    return bases()


def test_colliding_hashes_are_noticed(expected, monkeypatch):
    good = preprocessing._hash_weights
    monkeypatch.setattr(preprocessing, "_radix", lambda _: 0)
    monkeypatch.setattr(
        preprocessing,
        "_hash_weights",
        lambda n, seed: good(n, seed) if seed else np.ones(n, np.uint64),
    )
    assert bases() == expected


def test_the_exact_hash_is_checked_where_a_reduction_raises_the_degree():
    # In 32 variables it has the digits 0 to 3, so that x30^4 and x31 collide.
    names = [f"x{k}" for k in range(32)]
    basis = Ideal("x0 - x30^4 - x31", names).batch.sorted_by(order := orders.lex(32))
    found = groebner.normal_forms(Ideal("x0", names).batch, basis, order)
    assert found.remainders.same_as(Ideal("x30^4 + x31", names).batch)


def test_no_exact_hash_is_the_sentinel():
    for count in range(1, 65):
        radix, odd = preprocessing._radix(count), int(preprocessing._exact_weights(count)[0])
        key = -pow(odd, -1, 2**64) % 2**64
        assert key >= radix**count or sum(key // radix**k % radix for k in range(count)) >= radix


def test_tiny_primes_are_survived(expected, monkeypatch):
    monkeypatch.setattr(rationals, "primes", lambda *_, **__: primes(2))
    monkeypatch.setattr(fglm, "FIRST_PRIME", 2)
    monkeypatch.setattr(matrices, "LIFTING_PRIME", 2)
    assert bases() == expected


def test_a_prediction_that_skips_everything_is_repaired(expected, monkeypatch):
    calls = []

    def nothing(*_):
        calls.append(1)
        return sparse.Echelon(None, None, np.zeros(0, np.int64))

    monkeypatch.setattr(sparse, "echelon", nothing)
    assert bases() == expected
    assert Ideal(FALLING).is_unit()
    assert calls


@pytest.mark.parametrize("size", [4, 3000, 2**30, 2**61])
def test_words_and_long_integers_agree(size, monkeypatch):
    in_words = [random_ideal(seed, size=size).groebner() for seed in range(10)]
    monkeypatch.setattr(reduction, "WORD_LIMIT", 0)
    assert [random_ideal(seed, size=size).groebner() for seed in range(10)] == in_words


def test_results_do_not_depend_on_chunk_sizes(monkeypatch):
    whole = [random_ideal(seed).groebner() for seed in range(10)]
    monkeypatch.setattr(reduction, "_DENSE_BUDGET", 1)
    monkeypatch.setattr(reduction, "_PRODUCT_BUDGET", 1)
    monkeypatch.setattr("eigenvariety.algebra.monomial.divisibility.CHUNK", 1)
    assert [random_ideal(seed).groebner() for seed in range(10)] == whole
