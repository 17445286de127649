"""Single equations of a family, in any dimension, which show that a system is no member.

Scaling the coordinates keeps the family, so its equations split by degree and weight. Those of one
weight are sought in a table of values at members, modulo a prime, and verified exactly.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations_with_replacement, islice, permutations
from math import comb, prod

import numpy as np
from flint import fmpq

from eigenvariety.arithmetic import linear
from eigenvariety.arithmetic.modular import primes
from eigenvariety.errors import CheckFailed
from eigenvariety.polynomials import Poly, convert, primitive, ring
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.space import Space

MAX_MONOMIALS = 10_000
_PRIME = next(primes(2**31, step=-1))
_SPARE_POINTS = 4

# The indices of the coefficients that are multiplied, with repeats.
_Monomial = tuple[int, ...]


def affordable_degrees(space: Space) -> list[int]:
    size = len(space.coordinates)
    return [degree for degree in range(1, 5) if comb(size + degree - 1, degree) <= MAX_MONOMIALS]


def linear_equations(family: Family) -> list[Poly]:
    """A basis of the family's equations of degree 1."""
    return [
        _lifted(family, support)
        for monomials in _by_weight(family.space, 1)
        for support, _ in _kernel(family, monomials)
    ]


def failing_equation(family: Family, point: Sequence[fmpq], degree: int) -> Poly | None:
    """A short equation of the family, of this degree, that does not hold at the point."""
    residues = [int(value.p) * pow(int(value.q), -1, _PRIME) for value in point]

    def value(monomial: _Monomial) -> int:
        return prod(residues[i] for i in monomial)

    for monomials in _by_weight(family.space, degree):
        for support, numbers in _kernel(family, monomials) if any(map(value, monomials)) else ():
            if sum(c * value(m) for c, m in zip(numbers, support, strict=True)) % _PRIME:
                return _lifted(family, support)
    return None


@cache
def _by_weight(space: Space, degree: int) -> list[tuple[_Monomial, ...]]:
    """The monomials in the coefficients, in groups of one weight, the smallest group first."""
    units = np.eye(space.variables, dtype=int)
    weights = np.array([exponents - unit for unit in units for exponents in space.exponents])
    groups = defaultdict(list)
    for monomial in combinations_with_replacement(range(len(weights)), degree):
        groups[tuple(weights[list(monomial)].sum(axis=0))].append(monomial)
    return sorted(map(tuple, groups.values()), key=len)


@cache
def _source(family: Family) -> tuple[Iterator[list[int]], list[list[int]]]:
    return family.points(), []


def _members(family: Family, monomials: Sequence[_Monomial]) -> list[list[int]]:
    """Enough members to tell the equations in these monomials."""
    (source, drawn), count = _source(family), len(monomials) + _SPARE_POINTS
    drawn += islice(source, max(count - len(drawn), 0))
    return drawn[:count]


@cache
def _kernel(
    family: Family, monomials: tuple[_Monomial, ...]
) -> list[tuple[list[_Monomial], list[int]]]:
    """The equations modulo the prime, the shortest first: the monomials and their coefficients."""
    points = (np.array(_members(family, monomials), dtype=object) % _PRIME).astype(np.int64)
    table = np.ones((len(points), len(monomials)), dtype=np.int64)
    for indices in zip(*monomials, strict=True):
        table = table * points[:, indices] % _PRIME
    rows = ([int(c) for c in row] for row in linear.kernel(linear.matrix(table.tolist(), _PRIME)))
    found = [
        ([m for m, c in zip(monomials, row, strict=True) if c], list(filter(None, row)))
        for row in rows
    ]
    return sorted(found, key=lambda equation: len(equation[0]))


def _lifted(family: Family, monomials: Sequence[_Monomial]) -> Poly:
    """The one equation over Q in these monomials."""
    table = [
        [prod(point[i] for i in m) for m in monomials] for point in _members(family, monomials)
    ]
    gens = ring(family.space.coordinates).gens()
    for row in linear.kernel(linear.matrix(table)):
        terms = (c * prod(gens[i] for i in m) for c, m in zip(row, monomials, strict=True))
        equation = sum(terms, 0 * gens[0])
        if not equation.compose(*_swept(family)):
            return primitive(equation)
    raise CheckFailed(f"an interpolated equation fails on the family {family.system}")


@cache
def _swept(family: Family) -> list[Poly]:
    """The coefficients after a translation and general shears. With scalings these are dense."""
    space = family.space
    shifts = [(i, None) for i in range(space.variables)] if space.constants else []
    # Upper shears, then lower ones: the big cell of the linear group.
    shears = sorted(permutations(range(space.variables), 2), key=lambda pair: pair[0] > pair[1])
    names = tuple(f"g{k}" for k in range(len(shifts) + len(shears)))
    context = ring(space.state + family.parameters + names)
    field, state = (
        [convert(rate, context) for rate in family.field],
        context.gens()[: space.variables],
    )
    for step, (i, j) in zip(context.gens()[-len(names) :], [*shifts, *shears], strict=True):
        images = list(state)
        images[i] += step * (1 if j is None else state[j])
        field = space.substituted(field, images)
        if j is not None:
            field[i] -= step * field[j]
    return space.vector(field)
