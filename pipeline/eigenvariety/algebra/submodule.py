"""Submodules of a free module over F_p[x], and their quotients. An ideal is the case of rank 1."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import pairwise

import numpy as np
from flint import fmpz, nmod_mat

from eigenvariety.algebra import groebner
from eigenvariety.algebra.arrays import Array, offsets
from eigenvariety.algebra.batch import Batch
from eigenvariety.algebra.monomial import orders
from eigenvariety.algebra.monomial.divisibility import standard_monomials

# The number of a basis vector, and the exponents of the monomial that multiplies it.
Term = tuple[int, tuple[int, ...]]
Vector = Mapping[Term, int]


class Submodule:
    """The span of some vectors modulo a prime below 2^31, in the term-over-position order.

    Terms are compared by grevlex, and among equal ones the earlier basis vector is the larger.

    >>> rows = [{(0, (1,)): 1, (1, (0,)): -1}, {(1, (1,)): 1, (0, (0,)): -4}]
    >>> Submodule(rows, rank=2, variable_count=1, prime=7).multiplications()[0].charpoly()
    x^2 + 3
    """

    def __init__(
        self, generators: Iterable[Vector], rank: int, variable_count: int, prime: int
    ) -> None:
        if not (prime < groebner.PRIME_LIMIT and fmpz(prime).is_prime()):
            raise ValueError(f"{prime} is not a prime below 2^31")
        self.rank, self.variable_count, self.prime = rank, variable_count, prime
        self._order = orders.term_over_position(variable_count)
        self._basis = groebner.groebner_basis(
            self._batch(generators)[0],
            self._order,
            prime=prime,
            positions=[variable_count, variable_count + 1],
        )

    def _exponents(self, terms: Iterable[Term]) -> Array:
        rows = [(*powers, position, self.rank - position) for position, powers in terms]
        return np.array(rows, np.int32).reshape(len(rows), self.variable_count + 2)

    def _terms(self, exponents: Array) -> list[Term]:
        return [(row[-2], tuple(row[:-2])) for row in exponents.tolist()]

    def _batch(self, vectors: Iterable[Vector]) -> tuple[Batch, Array]:
        """The nonzero vectors in the engine's form, and a mask of them."""
        residues = [
            {term: rest for term, value in vector.items() if (rest := int(value) % self.prime)}
            for vector in vectors
        ]
        lengths = np.array([len(vector) for vector in residues], np.int64)
        exponents = self._exponents(term for vector in residues for term in vector)
        values = np.array([value for vector in residues for value in vector.values()], np.int64)
        return Batch(exponents, values, offsets(lengths[lengths > 0])), lengths > 0

    def _vectors(self, batch: Batch) -> list[dict[Term, int]]:
        entries = list(zip(self._terms(batch.exponents), batch.coefficients.tolist(), strict=True))
        return [dict(entries[start:stop]) for start, stop in pairwise(batch.starts.tolist())]

    def basis(self) -> list[dict[Term, int]]:
        """The reduced Groebner basis: monic, smallest lead first, and each lead its first key."""
        return self._vectors(self._basis)

    def normal_forms(self, vectors: Iterable[Vector]) -> list[dict[Term, int]]:
        """The remainders on division by the basis."""
        batch, nonzero = self._batch(vectors)
        found = groebner.normal_forms(batch, self._basis, self._order, self.prime)
        numbers = nonzero.nonzero()[0][found.inputs].tolist()
        remainders = dict(zip(numbers, self._vectors(found.remainders), strict=True))
        return [remainders.get(number, {}) for number in range(len(nonzero))]

    def has_finite_quotient(self) -> bool:
        """Whether the quotient has finite length: each variable has a power that leads."""
        powers, positions = self._basis.leads[:, :-2], self._basis.leads[:, -2]
        elements, variables = (powers == powers.sum(axis=1, keepdims=True)).nonzero()
        bounded = np.zeros((self.rank, self.variable_count), bool)
        bounded[positions[elements], variables] = True
        return bool(bounded.all())

    @cached_property
    def _steps(self) -> Array:
        return np.eye(self.variable_count, self.variable_count + 2, dtype=np.int32)

    @cached_property
    def _standard(self) -> Array:
        if not self.has_finite_quotient():
            raise ValueError("the quotient has infinite length")
        constant = (0,) * self.variable_count
        vectors = self._exponents((position, constant) for position in range(self.rank))
        return standard_monomials(self._basis.leads, vectors, self._steps)

    def standard_monomials(self) -> list[Term]:
        """A basis over F_p of a quotient of finite length, by ascending degree."""
        return self._terms(self._standard)

    def multiplications(self) -> list[nmod_mat]:
        """For each variable, its action on columns of coordinates in the standard monomials."""
        places = {term: place for place, term in enumerate(self.standard_monomials())}
        products = (self._steps[:, None] + self._standard).reshape(-1, self.variable_count + 2)
        matrices = [nmod_mat(len(places), len(places), self.prime) for _ in self._steps]
        for number, image in enumerate(self.normal_forms({t: 1} for t in self._terms(products))):
            variable, column = divmod(number, len(places))
            for term, value in image.items():
                matrices[variable][places[term], column] = value
        return matrices
