"""The equations of a family, degree by degree, with a proof that none of that degree is missed.

The equations of one weight that hold at some members, modulo a prime, bound their true number from
above. New ones are lifted to Q and verified on the parametrisation until that bound is met. A rank
over Q shows that none is redundant.
"""

import logging
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby, islice

import flint
import numpy as np
from numpy.typing import NDArray

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.linear import modular
from eigenvariety.arithmetic.modular import chinese_remainder, primes, rational_from_residue
from eigenvariety.errors import CheckFailed
from eigenvariety.polynomials import Poly, convert, primitive, ring
from eigenvariety.studies.normal_forms.equations.seminvariants import Block, Weight, forms
from eigenvariety.studies.normal_forms.equations.values import (
    PRIME_LIMIT,
    Monomials,
    Residues,
    codes,
    combinations,
    values,
)
from eigenvariety.studies.normal_forms.family import Family

_PRIMES = tuple(islice(primes(PRIME_LIMIT, step=-1), 60))
_PRIME = _PRIMES[0]
_SPARE_POINTS = 6


@dataclass
class _Generator:
    """A known equation, and its values at the first of some points that lie on no family."""

    monomials: Monomials
    coefficients: NDArray[np.object_]
    degree: int
    weight: Weight
    values: Residues

    def at(self, points: Residues) -> Residues:
        if (new := points[:, len(self.values) :]).size:
            weights = (self.coefficients % _PRIME).astype(np.int64)[None]
            self.values = np.append(
                self.values, combinations([self.monomials], [weights], new, _PRIME)
            )
        return self.values[: points.shape[1]]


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
        weights = sorted((w for w in self._forms.monomials(degree) if w[1] >= 0), reverse=True)
        for _, alike in groupby(weights, key=lambda weight: weight[0]):
            self._extend_at(degree, list(alike))
        self.through = degree
        new = len(self.generators) - before
        logging.getLogger(__name__).info("degree %d: %d new equations", degree, new)
        return new

    def _extend_at(self, degree: int, weights: Sequence[Weight]) -> None:
        """The weights of one scaling, by descending weight under the torus."""
        blocks = [self._forms.blocks(degree, weight) for weight in weights]
        kernels = [self._kernel(part, _modular_bases(part), _PRIME) for part in blocks]
        counts = list(accumulate(map(len, kernels)))
        # Each chain passes through the last weight, so one rank tells how many are new.
        multiples = self._multiples(degree, weights[-1], counts[-1])
        missing = counts[-1] - len(_independent(multiples))
        for weight, part, kernel, count in zip(weights, blocks, kernels, counts, strict=True):
            if missing and len(kernel):
                missing -= self._fill(degree, weight, part, kernel, count)

    def _fill(
        self, degree: int, weight: Weight, blocks: list[Block], kernel: Residues, count: int
    ) -> int:
        """Add chains until the known multiples span `count` equations of this weight. How many?"""
        multiples, points = self._multiples(degree, weight, count), self._general_points(count)
        order = np.argsort(np.count_nonzero(kernel, axis=1), kind="stable")
        seminvariants = _values(blocks, _modular_bases(blocks), points, _PRIME)
        offered, old = modular.times(kernel[order], seminvariants, _PRIME), len(multiples)
        pivots = _independent(np.vstack([multiples, offered]))
        if len(pivots) != count:
            raise CheckFailed(f"the sample points missed an equation of degree {degree}")
        if chosen := [int(order[pivot - old]) for pivot in pivots if pivot >= old]:
            rank = count - len(chosen)
            if rank < old and self._rank_of_multiples(degree, weight) != rank:
                raise CheckFailed(f"an equation of degree {degree} is new only modulo {_PRIME}")
            for combination in self._lift(blocks, chosen):
                self._add(primitive(self._forms.polynomial(blocks, combination)), degree, weight)
        return len(chosen)

    def _multiples(self, degree: int, weight: Weight, count: int) -> Residues:
        """The known equations' multiples, at enough points to tell `count` equations apart."""
        points = self._general_points(count)
        rows = [
            values(cofactors, points, _PRIME) * known.at(points) % _PRIME
            for known, cofactors in self._cofactors(degree, weight)
        ]
        return np.vstack([points[:0], *rows])

    def _rank_of_multiples(self, degree: int, weight: Weight) -> int:
        """The rank over Q of the known equations' multiples. It may be lower modulo a prime."""
        columns, rows = np.sort(codes(self._forms.monomials(degree)[weight])), []
        for known, cofactors in self._cofactors(degree, weight):
            for places in columns.searchsorted(codes(cofactors)[:, None] + codes(known.monomials)):
                row = np.zeros(len(columns), object)
                row[places] = known.coefficients
                rows.append(row.tolist())
        matrix = flint.fmpz_mat(rows)
        # Over the reals the Gram matrix has the same rank, and it is far smaller.
        return int((matrix * matrix.transpose()).rank())

    def _cofactors(self, degree: int, weight: Weight) -> Iterator[tuple[_Generator, Monomials]]:
        """Each known equation that has multiples of this weight, with their other factors."""
        for known in self._known:
            missing = (weight[0] - known.weight[0], weight[1] - known.weight[1])
            if missing in (monomials := self._forms.monomials(degree - known.degree)):
                yield known, monomials[missing]

    def _add(self, seminvariant: Poly, degree: int, weight: Weight) -> None:
        chain = self._forms.chain(seminvariant)
        target = ring(self.family.space.coordinates)
        equations = [primitive(p.compose(*self._forms.linear, ctx=target)) for p in chain]
        if not vanish(equations, self.family):
            raise CheckFailed(f"an interpolated equation of degree {degree} fails on its family")
        self.generators += equations
        for step, poly in enumerate(chain):
            lowered = (weight[0], weight[1] - 2 * step)
            monomials = np.array([list(map(int, e)) for e in poly.monoms()], np.int8)
            numbers, unknown = np.array(list(map(int, poly.coeffs())), object), np.zeros(0, int)
            self._known.append(_Generator(monomials, numbers, degree, lowered, unknown))

    def _general_points(self, count: int) -> Residues:
        """Enough to tell so many equations apart."""
        number = count + _SPARE_POINTS
        fresh = range(number - self._anywhere.shape[1])
        more = [[self._chance.randrange(_PRIME) for _ in fresh] for _ in self._anywhere]
        self._anywhere = np.hstack([self._anywhere, np.array(more, np.int64)])
        return self._anywhere[:, :number]

    def _kernel(self, blocks: list[Block], bases: list[Residues], prime: int) -> Residues:
        """The combinations of seminvariants that vanish at members, as rows in echelon form."""
        if not (size := sum(map(len, bases))):
            return np.zeros((0, 0), dtype=np.int64)
        while len(self._members) < size + _SPARE_POINTS:
            member = next(self._source)
            self._members.append([int(form(*member)) for form in self._forms.linear])
        members = np.array(self._members[: size + _SPARE_POINTS], dtype=object) % prime
        table = _values(blocks, bases, members.astype(np.int64).T, prime).T
        return modular.kernel(np.ascontiguousarray(table), prime, Budget())[0].T

    def _lift(self, blocks: list[Block], rows: list[int]) -> list[list[flint.fmpq]]:
        """Chinese remainders, until a further prime leaves the reconstruction as it is."""
        modulus, residues, previous = 1, np.zeros(1, dtype=object), None
        for prime in _PRIMES:
            bases = [(block.raising.kernel % prime).astype(np.int64) for block in blocks]
            image = self._kernel(blocks, bases, prime)[rows].astype(object)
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
    # Dropping terms is far cheaper than evaluating them.
    zeros = {place: 0 for place, entry in enumerate(vector) if not entry}
    return not any(equation.subs(zeros).compose(*vector, ctx=context) for equation in equations)


def _modular_bases(blocks: Sequence[Block]) -> list[Residues]:
    return [block.raising.modular_kernel(_PRIME) for block in blocks]


def _values(
    blocks: Sequence[Block], bases: Sequence[Residues], points: Residues, prime: int
) -> Residues:
    """A row for each seminvariant and a column for each point."""
    used = [k for k, basis in enumerate(bases) if len(basis)]
    return combinations(
        [blocks[k].monomials for k in used], [bases[k] for k in used], points, prime
    )


def _independent(rows: Residues) -> list[int]:
    """The places of the first rows that are a basis of all."""
    return modular.echelon(np.ascontiguousarray(rows.T), _PRIME, Budget())[1]
