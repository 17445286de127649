"""Matrices modulo a prime: in blocks they give the same, and need few copies."""

import tracemalloc

import numpy as np
import pytest
from flint import nmod_mat

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.linear import modular

PRIME = 2**31 - 1


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(modular, "BLOCK_ENTRIES", 2000)


def drawn(*shape, density=1.0):
    random = np.random.default_rng(shape)
    return random.integers(PRIME, size=shape) * (random.random(shape) < density)


def exact_product(left, right):
    return (left.astype(object) @ right.astype(object) % PRIME).astype(np.int64)


def peak_of(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("left", "right"), [((70, 30), (30, 50)), ((3, 41, 30), (30, 29)), ((41, 30), (3, 30, 29))]
)
def test_a_product_in_blocks_is_exact(left, right):
    left, right = drawn(*left), drawn(*right)
    assert (modular.times(left, right, PRIME) == exact_product(left, right)).all()


@pytest.mark.parametrize("density", [0.03, 0.2, 1])
def test_the_echelon_form_is_flints_and_spares_its_argument(density):
    matrix = exact_product(drawn(110, 60, density=density), drawn(60, 130, density=density))
    before = matrix.copy()
    reduced, pivots = modular.echelon(matrix, PRIME, Budget())
    expected, rank = nmod_mat(matrix.tolist(), PRIME).rref()
    assert reduced.tolist() == [list(map(int, row)) for row in expected.tolist()[:rank]]
    assert (matrix == before).all()
    rows = drawn(2, 20, 130)
    left = (rows - exact_product(rows[..., pivots], reduced)) % PRIME
    assert (modular.remainders(rows, reduced, pivots, PRIME) == np.delete(left, pivots, 2)).all()


def test_large_matrices_are_seldom_copied():
    matrix, square = drawn(100, 1000), drawn(100, 100)
    assert peak_of(lambda: modular.times(square, matrix, PRIME)) < 1.5 * matrix.nbytes
    assert peak_of(lambda: modular.echelon(matrix, PRIME, Budget())) < 2.5 * matrix.nbytes
