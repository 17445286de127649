"""The text of ``format_polynomial`` straight from a batch.

On a large basis, building FLINT's polynomials would take several times as long as printing.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from flint import fmpq

from eigenvariety.algebra.arrays import Array
from eigenvariety.algebra.batch import Batch


def _monomials(exponents: Array, names: Sequence[str]) -> list[str]:
    """Each as it follows a coefficient, such as ``*x^2*y``."""
    texts = np.full(len(exponents), "", object)
    for name, column in zip(names, exponents.T, strict=True):
        if len(rows := column.nonzero()[0]):
            powers = column[rows].tolist()
            factors = {power: f"*{name}^{power}" for power in set(powers)} | {1: f"*{name}"}
            texts[rows] += np.fromiter(map(factors.get, powers), object)
    return texts.tolist()


def format_batch(batch: Batch, names: Sequence[str], *, monic: bool) -> tuple[str, ...]:
    """The terms must be in grevlex order, and the leading coefficients positive."""
    monomials, values = _monomials(batch.exponents, names), batch.coefficients.tolist()
    texts = []
    for start, stop in pairwise(batch.starts.tolist()):
        divisor = values[start] if monic else 1
        numbers = values[start:stop]
        if divisor != 1:
            numbers = [fmpq(number, divisor) for number in numbers]
        terms = map(str.__add__, map(str, numbers), monomials[start:stop])
        text = " " + " + ".join(terms).replace("+ -", "- ")
        texts.append(text.replace(" 1*", " ")[1:])
    return tuple(texts)
