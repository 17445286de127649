"""Chooses steps that use up the equations of a case."""

from functools import lru_cache

from eigenvariety.cases.case import Case, factors_of, smallest
from eigenvariety.cases.primes import prime_bases
from eigenvariety.cases.steps import Cover, Solve, Split
from eigenvariety.cases.tree import open_cases
from eigenvariety.cases.variety import Variety, places_in, solvable_place
from eigenvariety.checker.cases import Factor, Product
from eigenvariety.polynomials import Poly, Ring

_TRIED = 4  # of the shortest equations; the others are rarely worth factoring


def easy_step(case: Case) -> Split | Solve | Cover | None:
    """A step that needs no Gröbner basis, and that makes the polynomials little longer."""
    is_alone = len(case.equations) == 1
    is_flat = not case.variety.basis
    for equation in sorted(case.equations, key=lambda p: (len(p), p.total_degree()))[:_TRIED]:
        factor = smallest(factors_of(equation))
        if factor.total_degree() < equation.total_degree():
            return Split(factor)
        is_short = equation.total_degree() <= 2 or len(equation) <= 6 or (is_alone and is_flat)
        if is_short and (place := solvable_place(equation)) is not None:
            return Solve(equation, place)
        if is_flat and len(equation) <= 3 and (is_alone or len(places_in(equation)) == 1):
            return Cover.of(case, [[equation]])
    return None


@lru_cache(maxsize=5_000)
def _primes(equations: Product, nonzero: Product, context: Ring) -> list[tuple[Poly, ...]]:
    zero, units = ([factor.poly for factor in sorted(own)] for own in (equations, nonzero))
    return prime_bases(Case.of(context, zero, units))


def cover_step(case: Case) -> Cover:
    """Pass to the irreducible components, on which no equation is left."""
    equations = (*case.variety.basis, *case.equations)
    if len(equations) == 1:
        return Cover.of(case, ([factor.poly] for factor in sorted(factors_of(equations[0]))))
    zero = frozenset(map(Factor.of, equations))
    return Cover.of(case, _primes(zero, case.nonzero, case.variety.ring))


def equation_step(case: Case) -> Split | Solve | Cover | None:
    return easy_step(case) or cover_step(case) if case.equations else None


def components(case: Case) -> list[Variety]:
    """The irreducible components of the closure of a case."""
    parts = [part.variety for part in open_cases(case, equation_step)]
    if len(parts) < 2:
        return parts
    found: list[Variety] = []
    for part in sorted(parts, key=lambda part: -part.dimension):
        if not any(part.obeys(wider.equations) for wider in found):
            found.append(part)
    return found
