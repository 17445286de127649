"""Traverso's traces: learn at one prime which rows matter, replay those at others, and lift."""

import random
import zlib
from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from eigenvariety.algebra.arrays import Array, integer_array
from eigenvariety.algebra.batch import Batch
from eigenvariety.algebra.groebner.f4.matrix import Blocks, Matrix
from eigenvariety.algebra.groebner.modular import sparse
from eigenvariety.algebra.groebner.modular.prime_field import polynomials
from eigenvariety.algebra.groebner.modular.sparse import Layout
from eigenvariety.algebra.groebner.rational.residues import SPARE_BITS, Moduli
from eigenvariety.algebra.monomial.orders import Order
from eigenvariety.arithmetic.modular import primes


def primes_for(generators: Batch) -> Iterator[int]:
    """Primes from a start that depends on the input, so that no fixed prime is often unlucky."""
    digest = zlib.crc32(generators.exponents.tobytes() + generators.residues(2**31 - 1).tobytes())
    return primes(sparse.PRIME_LIMIT - random.Random(digest).getrandbits(29), step=-1)


class LearnedMatrix:
    """A matrix, and what a first prime has shown of it."""

    def __init__(self, layout: Layout, values: Array, prime: int) -> None:
        self.layout = layout
        self.learned = sparse.echelon(layout, layout.targets, values, prime)
        self.useful = layout.targets[self.learned.useful]

    def replay(self, values: Array, prime: int) -> Array | None:
        """The echelon form's values at another prime, from the useful rows; None if it differs."""
        found = sparse.echelon(self.layout, self.useful, values, prime)
        return found.values if found.has_shape_of(self.learned) else None


def lift(
    image: Batch, prime: int, replay: Callable[[int], Array | None], others: Iterator[int]
) -> Batch | None:
    """Primitive polynomials over Q, from their monic images modulo a first prime and others.

    A prime whose replay differs is passed over. If most differ, the first was the unlucky one,
    and the result is None. A result is only probable.
    """
    used, images, failures = [prime], [image.coefficients.astype(np.uint32)], 0
    moduli, table = Moduli(used), np.array(images)
    lifted: list[int] = []
    scale = 1
    for start, stop in pairwise(image.starts.tolist()):
        slacks = np.full(stop - start, SPARE_BITS)
        # Neighbours often share their denominator.
        while not (found := moduli.denominator(table[:, start:stop], slacks, scale)):
            if scale > 1:
                scale = 1
                continue
            wanted = len(used) + len(used) // 8 + 1
            while len(used) < wanted:
                if (values := replay(other := next(others))) is not None:
                    used.append(other)
                    images.append(values)
                elif (failures := failures + 1) > len(used) + 1:
                    return None
            moduli, table = Moduli(used), np.array(images)
        scale = found
        lifted += moduli.integers(table[:, start:stop], scale)
    return Batch(image.exponents, integer_array(lifted), image.starts).primitive()


class Trace:
    """A domain for F4 that computes modulo a prime, and can repeat the whole run modulo others.

    Its coefficients are places in one array of residues, to which each step appends.
    The given generators must be sorted by the order. F4 is to start from ``generators``.
    """

    skipped = False

    def __init__(self, generators: Batch, prime: int) -> None:
        self._given, self.prime = generators, prime
        self._values = generators.residues(prime)
        self._steps: list[LearnedMatrix] = []
        places = np.arange(len(self._values))
        self.generators = Batch(generators.exponents, places, generators.starts)

    def echelon(self, matrix: Matrix, blocks: Blocks, order: Order, may_skip: bool) -> Batch:
        """The reduced echelon form of the remainders of the targets."""
        pool, known = matrix.pool, len(self._values)
        layout = Layout(matrix, blocks, order, pool.coefficients[pool.starts[:-1]])
        step = LearnedMatrix(layout, self._values, self.prime)
        if len(step.useful):
            self._steps.append(step)
            self._values = np.concatenate([self._values, step.learned.values])
        return polynomials(layout, step.learned.rows, np.arange(known, len(self._values)))

    def lift(self, result: Batch, others: Iterator[int]) -> Batch | None:
        """A result of the run, probably, over Q. None if the first prime was unlucky."""
        places = result.coefficients

        def replay(prime: int) -> Array | None:
            values = np.empty_like(self._values)
            known = len(self._given.coefficients)
            values[:known] = self._given.residues(prime)
            for step in self._steps:
                if (new := step.replay(values, prime)) is None:
                    return None
                values[known : known + len(new)] = new
                known += len(new)
            return values[places]

        image = Batch(result.exponents, self._values[places], result.starts)
        return lift(image, self.prime, replay, others)
