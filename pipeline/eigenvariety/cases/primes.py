"""The prime ideals of a case's closure, with little work left for Gröbner bases.

The components on which a nonzero polynomial vanishes are often the hardest, and are not wanted. So
variables are first removed by substituting quotients, which drops those components by factoring,
and then by scaling one to 1. Only what remains goes to the engine.
"""

from collections.abc import Iterator, Sequence
from operator import mul
from typing import NamedTuple

from flint import fmpz_mat

from eigenvariety.algebra import Ideal
from eigenvariety.algebra.base import BaseIdeal
from eigenvariety.algebra.decomposition.primes import decompose, minimal_among
from eigenvariety.cases.case import Case, factors_of
from eigenvariety.cases.steps import Solve, Split
from eigenvariety.cases.tree import open_cases
from eigenvariety.cases.triangular import rational_step
from eigenvariety.cases.variety import ideal_of, places_in
from eigenvariety.checker.cases import Factor
from eigenvariety.polynomials import Poly, Ring, convert, ring, variable_names

# With more equations, a split on a slope costs more than the engine does.
_FEW_EQUATIONS = 3
_FEW_TERMS = 20  # Equations with fewer are not worth scaling.


class _Scaling(NamedTuple):
    """Integer weights of the variables, of which the one at ``place`` is 1."""

    place: int
    weights: list[int]

    def homogeneous(self, poly: Poly) -> Poly:
        """The polynomial in the other variables, each divided by a power of that one."""
        levels = [sum(map(mul, self.weights, monomial)) for monomial in poly.monoms()]
        context, top = poly.context(), max(levels)
        return sum(
            context.term(coefficient, monomial) * context.gen(self.place) ** (top - level)
            for (monomial, coefficient), level in zip(poly.terms(), levels, strict=True)
        )


def _scaling(case: Case) -> _Scaling | None:
    """One under which the equations are homogeneous, of a nonzero variable if that can be."""
    if len(case.equations) < 2 or sum(map(len, case.equations)) < _FEW_TERMS:
        return None
    shifts = {
        tuple(a - b for a, b in zip(monomial, poly.monomial(0), strict=True))
        for poly in case.equations
        for monomial in poly.monoms()
    }
    matrix = fmpz_mat(list(map(list, shifts)))
    form, change = (matrix.transpose() * matrix).hnf(transform=True)  # It has the same kernel.
    lattice = [w for w, row in zip(change.tolist(), form.tolist(), strict=True) if not any(row)]
    held = sorted(set().union(*map(places_in, case.equations)))
    for place in sorted(held, key=lambda k: bool(case.doubtful(case.variety.ring.gen(k)))):
        if lattice:
            least, *weights = map(
                int, fmpz_mat([[w[place], *w] for w in lattice]).hnf().tolist()[0]
            )
            if least == 1:
                return _Scaling(place, weights)
    return None


def _step(case: Case) -> Split | Solve | None:
    step = rational_step(case)
    is_slope = isinstance(step, Split) and all(Factor.of(step.poly) not in p for p in case.products)
    if step and not (is_slope and len(case.equations) > _FEW_EQUATIONS):
        return step
    if (scaling := _scaling(case)) and case.doubtful(unit := case.variety.ring.gen(scaling.place)):
        return Split(unit)
    return None


def _by_engine(equations: Sequence[Poly], context: Ring) -> Iterator[BaseIdeal]:
    """Without the variables that do not occur, there are often only finitely many points."""
    if len(equations) < 2:
        parts = [[f.poly] for poly in equations for f in sorted(factors_of(poly))] or [[]]
        yield from (ideal_of(part, context) for part in parts)
        return
    names = variable_names(context)
    least = ring([names[place] for place in sorted(set().union(*map(places_in, equations)))])
    for prime, _ in decompose(ideal_of((convert(poly, least) for poly in equations), least)):
        yield Ideal.from_groebner([convert(poly, context) for poly in prime.groebner()], names)


def _of_equations(case: Case, units: Sequence[Poly]) -> Iterator[BaseIdeal]:
    context, scaling = case.variety.ring, _scaling(case)
    if scaling is None:
        yield from _by_engine(case.equations, context)
        return
    # Where the variable is not zero, each orbit of the scaling has one point at which it is 1.
    kept = [unit for unit in units if scaling.homogeneous(unit) == unit]
    zero, nonzero = ([p.subs({scaling.place: 1}) for p in own] for own in (case.equations, kept))
    for prime in _closures(Case.of(context, zero, nonzero)):
        cone = ideal_of(map(scaling.homogeneous, prime.groebner()), context)
        yield cone.saturate(context.gen(scaling.place))


def _closures(start: Case) -> Iterator[BaseIdeal]:
    context = start.variety.ring
    for case in open_cases(start, _step):
        units, variety = [factor.poly for factor in sorted(case.nonzero)], case.variety
        for prime in _of_equations(case, units):
            if units and any(prime.contains_each(units)):
                continue
            for place, (constant, slope) in reversed(case.chain):
                prime += [slope * context.gen(place) + constant]
                prime = prime if slope.is_constant() else prime.saturate(slope)
            yield prime + variety.equations if variety.solved else prime


def prime_bases(case: Case) -> list[tuple[Poly, ...]]:
    """The Gröbner basis of each component's closure, for a case of the whole space."""
    found = minimal_among([(prime, None) for prime in _closures(case)])
    return sorted(
        (prime.groebner() for prime, _ in found), key=lambda basis: (len(basis), str(basis))
    )
