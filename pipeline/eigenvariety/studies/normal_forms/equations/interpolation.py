"""The equations of a family, degree by degree, with a proof that none of that degree is missed.

The equations of one weight that hold at some members, modulo a prime, bound their true number from
above. New ones are lifted to Q and verified on the parametrisation until that bound is met. A rank
over Q shows that none is redundant.
"""

import logging
import random
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

import flint
import numpy as np

from eigenvariety.arithmetic import linear
from eigenvariety.arithmetic.modular import chinese_remainder, primes, rational_from_residue
from eigenvariety.errors import CheckFailed
from eigenvariety.polynomials import Poly, convert, primitive, ring
from eigenvariety.studies.normal_forms.equations.seminvariants import (
    Block,
    Monomial,
    Residues,
    Weight,
    forms,
    monomial_values,
)
from eigenvariety.studies.normal_forms.family import Family

# Below 2^25, so that 8,000 products of residues add up within 64 bits.
_PRIMES = tuple(islice(primes(2**25, step=-1), 60))
_PRIME = _PRIMES[0]
_SPARE_POINTS = 6


@dataclass
class _Generator:
    """A known equation, and its values at points that lie on no family."""

    terms: dict[Monomial, int]
    degree: int
    weight: Weight
    values: Residues


class Equations:
    """Minimal generators of the ideal of a family, through the degree `through`."""

    def __init__(self, family: Family) -> None:
        self.family = family.reduced
        self.through = 0
        self.generators: list[Poly] = []
        self._forms = forms(family.space)
        self._known: list[_Generator] = []
        self._members: list[list[int]] = []
        self._source = self.family.points()
        self._chance = random.Random(0)
        self._anywhere = np.zeros((len(family.space.coordinates), 0), dtype=np.int64)

    def extend(self) -> int:
        """Go one degree higher, and return the number of new generators."""
        degree, before = self.through + 1, len(self.generators)
        weights = [w for w in self._forms.monomials(degree) if w[1] >= 0]
        counts: dict[Weight, int] = {}
        for weight in sorted(weights, reverse=True):
            blocks = self._forms.blocks(degree, weight)
            kernel = self._kernel(blocks, _PRIME)
            counts[weight] = len(kernel) + counts.get((weight[0], weight[1] + 2), 0)
            if len(kernel):
                self._fill(degree, weight, blocks, kernel, counts[weight])
        self.through = degree
        new = len(self.generators) - before
        logging.getLogger(__name__).info("degree %d: %d new equations", degree, new)
        return new

    def _fill(
        self, degree: int, weight: Weight, blocks: list[Block], kernel: Residues, count: int
    ) -> None:
        """Add generators until the known ones' multiples span `count` equations of this weight."""
        points = self._general_points(count + _SPARE_POINTS)
        multiples = [
            monomial_values(cofactors, points, _PRIME) * known.values[: points.shape[1]] % _PRIME
            for known in self._known
            if (cofactors := self._cofactors(known, degree, weight))
        ]
        old = sum(map(len, multiples))
        order = np.argsort(np.count_nonzero(kernel, axis=1), kind="stable")
        offered = kernel[order] @ _values(blocks, points, _PRIME) % _PRIME
        columns = np.vstack([*multiples, offered]).T.tolist()
        _, pivots = linear.echelon(linear.matrix(columns, _PRIME))
        if len(pivots) != count:
            raise CheckFailed(f"the sample points missed an equation of degree {degree}")
        if chosen := [int(order[pivot - old]) for pivot in pivots if pivot >= old]:
            if self._rank_of_multiples(degree, weight) != count - len(chosen):
                raise CheckFailed(f"an equation of degree {degree} is new only modulo {_PRIME}")
            for combination in self._lift(blocks, chosen):
                self._add(primitive(self._forms.polynomial(blocks, combination)), degree, weight)

    def _rank_of_multiples(self, degree: int, weight: Weight) -> int:
        """The rank over Q of the known equations' multiples. It may be lower modulo a prime."""
        columns = {term: k for k, term in enumerate(self._forms.monomials(degree)[weight])}
        multiples = [(k, c) for k in self._known for c in self._cofactors(k, degree, weight)]
        matrix = flint.fmpz_mat(len(multiples), len(columns))
        for row, (known, cofactor) in enumerate(multiples):
            for term, number in known.terms.items():
                matrix[row, columns[tuple(sorted(term + cofactor))]] = number
        # Over the reals the Gram matrix has the same rank, and it is far smaller.
        return int((matrix * matrix.transpose()).rank())

    def _cofactors(self, known: _Generator, degree: int, weight: Weight) -> list[Monomial]:
        missing = (weight[0] - known.weight[0], weight[1] - known.weight[1])
        return self._forms.monomials(degree - known.degree).get(missing, [])

    def _add(self, seminvariant: Poly, degree: int, weight: Weight) -> None:
        chain = self._forms.chain(seminvariant)
        target = ring(self.family.space.coordinates)
        equations = [primitive(p.compose(*self._forms.linear, ctx=target)) for p in chain]
        if not vanish(equations, self.family):
            raise CheckFailed(f"an interpolated equation of degree {degree} fails on its family")
        self.generators += equations
        for step, poly in enumerate(chain):
            lowered = (weight[0], weight[1] - 2 * step)
            terms = _terms(poly)
            self._known.append(_Generator(terms, degree, lowered, _evaluate(terms, self._anywhere)))

    def _general_points(self, number: int) -> Residues:
        if self._anywhere.shape[1] < number:
            more = np.array(
                [[self._chance.randrange(_PRIME) for _ in range(number)] for _ in self._anywhere]
            )
            self._anywhere = np.hstack([self._anywhere, more])
            for known in self._known:
                known.values = np.concatenate([known.values, _evaluate(known.terms, more)])
        return self._anywhere[:, :number]

    def _kernel(self, blocks: list[Block], prime: int) -> Residues:
        """The combinations of seminvariants that vanish at members, as rows in echelon form."""
        size = sum(block.basis.shape[1] for block in blocks)
        if not size:
            return np.zeros((0, 0), dtype=np.int64)
        while len(self._members) < size + _SPARE_POINTS:
            member = next(self._source)
            self._members.append([int(form(*member)) for form in self._forms.linear])
        members = np.array(self._members[: size + _SPARE_POINTS], dtype=object) % prime
        values = _values(blocks, members.astype(np.int64).T, prime).T
        kernel = linear.kernel(linear.matrix(values.tolist(), prime))
        return np.array([list(map(int, row)) for row in kernel], np.int64).reshape(-1, size)

    def _lift(self, blocks: list[Block], rows: list[int]) -> list[list[flint.fmpq]]:
        """Chinese remainders, until a further prime leaves the reconstruction as it is."""
        modulus, residues, previous = 1, np.zeros(1, dtype=object), None
        for prime in _PRIMES:
            image = self._kernel(blocks, prime)[rows].astype(object)
            residues = chinese_remainder(residues, modulus, image, prime)
            modulus *= prime
            lifted = [[rational_from_residue(entry, modulus) for entry in row] for row in residues]
            if lifted == previous:
                return lifted
            previous = lifted
        raise CheckFailed("an equation did not lift to the rationals")


def vanish(equations: Sequence[Poly], family: Family) -> bool:
    """Whether the equations hold on the whole family, exactly.

    The linear group must preserve their span; translations are substituted here.
    """
    space, form = family.space, family.reduced
    context = ring((*space.state, *form.parameters, "dx", "dy"))
    x, y, *_, dx, dy = context.gens()
    image = (x + dx, y + dy) if space.constants else (x, y)
    vector = space.vector(space.substituted([convert(p, context) for p in form.field], image))
    return not any(equation.compose(*vector, ctx=context) for equation in equations)


def _values(blocks: Sequence[Block], points: Residues, prime: int) -> Residues:
    """A row for each seminvariant and a column for each point."""
    return np.vstack(
        [
            (block.basis % prime).astype(np.int64).T
            @ monomial_values(block.monomials, points, prime)
            % prime
            for block in blocks
        ]
    )


def _terms(poly: Poly) -> dict[Monomial, int]:
    """The integer coefficient of each monomial of a form."""
    exponents = np.array(poly.monoms(), np.intp)
    places = np.indices(exponents.shape)[1].repeat(exponents.ravel()).reshape(len(poly), -1)
    return dict(zip(map(tuple, places.tolist()), map(int, poly.coeffs()), strict=True))


def _evaluate(terms: dict[Monomial, int], points: Residues) -> Residues:
    numbers = np.array([number % _PRIME for number in terms.values()], dtype=np.int64)
    return numbers @ monomial_values(list(terms), points, _PRIME) % _PRIME
