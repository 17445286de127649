"""What F4 asks of its coefficients. F4 itself only moves them around."""

from typing import Protocol

from eigenvariety.algebra.batch import Batch
from eigenvariety.algebra.groebner.f4.matrix import Blocks, Matrix
from eigenvariety.algebra.monomial.orders import Order


class Domain(Protocol):
    """Linear algebra over one field, for one computation."""

    skipped: bool

    def echelon(self, matrix: Matrix, blocks: Blocks, order: Order, may_skip: bool) -> Batch:
        """The reduced echelon form of the remainders of the targets.

        With ``may_skip`` it may leave out targets that a prime finds to add nothing to the others.
        It then sets ``skipped``.
        """
