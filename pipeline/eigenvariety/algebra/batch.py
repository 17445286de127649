"""Many polynomials with integer coefficients in three flat arrays: the engine's own form."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise

import numpy as np
from flint import fmpz_poly

from eigenvariety.algebra.arrays import Array, integer_array, offsets, ranges, row_sums
from eigenvariety.algebra.groebner.rational.residues import Integers
from eigenvariety.algebra.monomial.orders import Order
from eigenvariety.errors import LimitReached
from eigenvariety.polynomials import Poly, Ring, primitive

# Far below the range of the 32-bit exponents, so that no product of monomials overflows.
MAX_EXPONENT = 2**20
# From this degree on polynomials are as a rule sparse, and methods that expand powers lose.
HIGH_DEGREE = 40


def check_exponent(largest: int) -> None:
    """Stop before an exponent can overflow."""
    if largest > MAX_EXPONENT:
        raise LimitReached(f"an exponent reached {largest}; the limit is {MAX_EXPONENT}")


@dataclass(frozen=True, eq=False)
class Batch:
    """Nonzero polynomials. Number i has the terms ``starts[i] .. starts[i + 1]``, lead first."""

    exponents: Array
    coefficients: Array
    starts: Array

    @staticmethod
    def empty(variable_count: int) -> "Batch":
        """No polynomials."""
        exponents = np.zeros((0, variable_count), np.int32)
        return Batch(exponents, np.zeros(0, np.int64), np.zeros(1, np.int64))

    @staticmethod
    def one(variable_count: int) -> "Batch":
        """The polynomial 1 alone."""
        return Batch(np.zeros((1, variable_count), np.int32), np.ones(1, np.int64), np.arange(2))

    @staticmethod
    def from_polys(polys: Iterable[Poly], variable_count: int) -> "Batch":
        """The primitive parts of the nonzero polynomials, with terms in grevlex order."""
        integral = [primitive(poly) for poly in polys if not poly.is_zero()]
        check_exponent(max((poly.total_degree() for poly in integral), default=0))
        starts = offsets(np.array([len(poly) for poly in integral], np.int64))
        monomials = chain.from_iterable(poly.monoms() for poly in integral)
        exponents = np.fromiter(map(int, chain.from_iterable(monomials)), np.int32)
        values = [value.p for poly in integral for value in poly.coeffs()]
        return Batch(exponents.reshape(len(values), variable_count), integer_array(values), starts)

    @staticmethod
    def from_monomials(exponents: Array) -> "Batch":
        """One monomial for each row."""
        return Batch(exponents, np.ones(len(exponents), np.int64), np.arange(len(exponents) + 1))

    @staticmethod
    def join(parts: Sequence["Batch"]) -> "Batch":
        """The polynomials of all parts, in sequence."""
        filled = [part for part in parts if len(part)]
        if len(filled) <= 1:
            return filled[0] if filled else parts[0]
        return _Joined(
            np.concatenate([part.exponents for part in filled]),
            np.concatenate([part.coefficients for part in filled]),
            offsets(np.concatenate([part.lengths for part in filled])),
            tuple(chain.from_iterable(part._pieces() for part in filled)),
        )

    def __len__(self) -> int:
        return len(self.starts) - 1

    @property
    def variable_count(self) -> int:
        """The number of variables."""
        return int(self.exponents.shape[1])

    @cached_property
    def lengths(self) -> Array:
        """The number of terms of each polynomial."""
        return self.starts[1:] - self.starts[:-1]

    @cached_property
    def leads(self) -> Array:
        """The exponents of each leading monomial."""
        return self.exponents.take(self.starts[:-1], 0)

    @cached_property
    def owners(self) -> Array:
        """For each term, the number of its polynomial."""
        return np.arange(len(self)).repeat(self.lengths)

    def to_polys(self, ring: Ring) -> list[Poly]:
        """The same polynomials in FLINT."""
        monomials = list(map(tuple, self.exponents.tolist()))
        values = self.coefficients.tolist()
        return [
            ring.from_dict(dict(zip(monomials[start:stop], values[start:stop], strict=True)))
            for start, stop in pairwise(self.starts.tolist())
        ]

    def is_one(self) -> bool:
        """Whether it is a single constant."""
        return len(self) == 1 and not self.exponents.any()

    def are_monomials(self) -> bool:
        """Whether each has one term."""
        return len(self.exponents) == len(self)

    def same_as(self, other: "Batch") -> bool:
        """Whether both hold the same terms in the same places."""
        return (
            np.array_equal(self.starts, other.starts)
            and np.array_equal(self.exponents, other.exponents)
            and np.array_equal(self.coefficients, other.coefficients)
        )

    def take(self, chosen: Array) -> "Batch":
        """The polynomials with these numbers, or under this mask."""
        lengths = self.lengths[chosen]
        terms = ranges(self.starts[:-1][chosen], lengths)
        return Batch(self.exponents.take(terms, 0), self.coefficients[terms], offsets(lengths))

    def with_exponents(self, exponents: Array) -> "Batch":
        """The same coefficients on other monomials, which must stay distinct in each polynomial."""
        return Batch(np.ascontiguousarray(exponents, np.int32), self.coefficients, self.starts)

    def with_variables(self, *powers: Array | int) -> "Batch":
        """Append variables, given the power of each in every term."""
        columns = [np.broadcast_to(power, len(self.exponents)) for power in powers]
        return self.with_exponents(np.column_stack([self.exponents, *columns]))

    def degrees(self, weights: Array | None = None) -> Array:
        """The degree of each polynomial."""
        terms = row_sums(self.exponents) if weights is None else self.exponents @ weights
        return np.maximum.reduceat(terms, self.starts[:-1])

    def missing_degrees(self) -> Array:
        """How far each term is below the degree of its polynomial."""
        return self.degrees()[self.owners] - row_sums(self.exponents)

    def is_homogeneous(self) -> bool:
        """Whether every polynomial is homogeneous."""
        return not self.missing_degrees().any()

    def homogenised(self) -> "Batch":
        """Made homogeneous with one more variable, the last."""
        return self.with_variables(self.missing_degrees())

    def sorted_by(self, order: Order) -> "Batch":
        """With the terms of each polynomial in descending order."""
        terms = order.descending_within(self.owners, self.exponents)
        return Batch(self.exponents.take(terms, 0), self.coefficients[terms], self.starts)

    def primitive(self) -> "Batch":
        """Scaled to coprime coefficients, the leading one positive."""
        values, heads = self.coefficients, self.starts[:-1]
        if values.dtype != object:
            contents = np.abs(np.gcd.reduceat(values, heads)) * np.sign(values[heads])
            return Batch(self.exponents, values // contents[self.owners], self.starts)
        divided = []
        for start, stop in pairwise(self.starts.tolist()):
            vector = fmpz_poly(values[start:stop].tolist())
            content = vector.content()
            divided += (vector // (content if values[start] > 0 else -content)).coeffs()
        return Batch(self.exponents, integer_array(divided), self.starts)

    def residues(self, prime: int) -> Array:
        """The coefficients modulo a prime below 2^31."""
        return np.concatenate([piece._integers.modulo(prime) for piece in self._pieces()])

    def heights(self) -> Array:
        """For each polynomial, the bits of its largest coefficient."""
        bits = np.concatenate([piece._integers.bits for piece in self._pieces()])
        return np.maximum.reduceat(bits, self.starts[:-1])

    @cached_property
    def _integers(self) -> Integers:
        return Integers(self.coefficients)

    def _pieces(self) -> tuple["Batch", ...]:
        return (self,)


@dataclass(frozen=True, eq=False)
class _Joined(Batch):
    """Remembers its pieces, so that a growing basis finds each residue only once."""

    pieces: tuple[Batch, ...]

    def _pieces(self) -> tuple[Batch, ...]:
        return self.pieces
