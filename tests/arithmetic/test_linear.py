"""Linear algebra over Q and modulo a prime."""

from eigenvariety.arithmetic import linear
from eigenvariety.arithmetic.linear.matrices import echelon_by_lifting

ROWS = [[2, 4, 1], [4, 8, 7]]


def test_a_prime_can_lower_the_rank():
    assert (linear.rank(ROWS), linear.rank(ROWS, 5)) == (2, 1)
    assert linear.echelon(linear.matrix(ROWS))[1] == [0, 2]
    assert linear.kernel(linear.matrix(ROWS)) == [[-2, 1, 0]]
    assert linear.kernel(linear.matrix(ROWS, 5)) == [[3, 1, 0], [2, 0, 1]]


def test_lifting_notices_an_unlucky_prime(monkeypatch):
    assert echelon_by_lifting(ROWS).tolist() == [[1, 2, 0], [0, 0, 1]]
    monkeypatch.setattr(linear.matrices, "LIFTING_PRIME", 5)
    assert echelon_by_lifting(ROWS) is None
    assert echelon_by_lifting([[5, 1]]) is None
