"""Chooses steps that need no Gröbner basis: substitutions of quotients, and then Wu's method."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from math import prod

from eigenvariety.cases.case import Case, factors_of, smallest
from eigenvariety.cases.steps import Close, Solve, Split
from eigenvariety.cases.tree import Step, grow, open_cases
from eigenvariety.checker.cases import Factor, Product, Targets
from eigenvariety.checker.division import by_lead, remainder
from eigenvariety.checker.polynomials import powers
from eigenvariety.errors import LimitReached
from eigenvariety.polynomials import Poly


def _size(product: Product) -> int:
    return sum(len(f.poly) * int(f.poly.total_degree()) for f in product)


def _simple(case: Case) -> list[Factor]:
    """The equations with one factor, the shortest first."""
    found = (f for product in case.products if len(product) == 1 for f in product)
    return sorted(set(found), key=lambda f: (len(f.poly), f))


@lru_cache(maxsize=20_000)
def _slopes(equation: Factor, context: object) -> list[tuple[int, int, Product]]:
    """Each variable of degree 1, with the length and the factors of its coefficient."""
    places = (k for k, degree in enumerate(equation.poly.degrees()) if degree == 1)
    slopes = ((place, equation.poly.derivative(place)) for place in places)
    return [(place, len(slope), factors_of(slope)) for place, slope in slopes]


def rational_step(case: Case) -> Split | Solve | None:
    """Substitute if that is safe. Else split, on a product or on a slope, whichever is smaller."""
    simple = _simple(case)
    known = frozenset(simple)
    pivots = []
    for order, equation in enumerate(simple):
        for place, length, slope in _slopes(equation, equation.poly.context()):
            if not slope & known:
                doubtful = slope - case.nonzero
                cost = (_size(doubtful), (length - 1) * len(equation.poly), bool(slope), order)
                pivots.append((cost, -place, equation, doubtful))
        if any(cost[:3] == (0, 0, False) for cost, *_ in pivots):
            break
    doubtful = frozenset()
    if pivots:
        _, place, equation, doubtful = min(pivots)
        if not doubtful:
            return Solve(equation.poly, -place)
    products = (p for p in case.products if not p & known)
    product = min(products, key=lambda p: (_size(p), sorted(p)), default=None)
    if product and (not doubtful or _size(product) <= 2 * _size(doubtful)):
        return Split(smallest(product))
    return Split(smallest(doubtful)) if doubtful else None


def _last_variable(poly: Poly) -> tuple[int, int]:
    """The place of the last variable that occurs, and its degree."""
    return max((k, int(degree)) for k, degree in enumerate(poly.degrees()) if degree > 0)


def _euclidean_step(case: Case) -> Split | Solve | None:
    """Wu's method: divide by the lowest equation that changes another, if there is one."""
    simple = _simple(case)
    for equation in sorted(simple, key=lambda f: _last_variable(f.poly)):
        place, degree = _last_variable(equation.poly)
        if doubtful := factors_of(powers(equation.poly, place)[-1]) - case.nonzero:
            return Split(smallest(doubtful))
        others = case.nonzero.union(simple) - {equation}
        if any(f.poly.degrees()[place] >= degree for f in others):
            return Solve(equation.poly, place)
    return None


def _lies_in(case: Case, generators: Iterable[Poly]) -> bool:
    """As far as the checker sees it."""
    divisors = by_lead(factor.poly for factor in sorted(_simple(case)))
    return all(
        not remainder(g, divisors) or any(product <= factors_of(g) for product in case.products)
        for g in map(case.reduced, generators)
    )


def _closing(case: Case, targets: Targets) -> Close | None:
    return next((Close(f"inside {n}") for n in targets if _lies_in(case, targets[n])), None)


def separating_step(case: Case, varieties: Iterable[Sequence[Poly]]) -> Split | None:
    """Split on a generator of the first variety that the case is not seen to miss, or to lie in."""
    for generators in varieties:
        doubtful = [factors_of(g) - case.nonzero for g in map(case.reduced, generators) if g]
        if all(doubtful):
            for own in doubtful:
                if not any(product <= own for product in case.products):
                    return Split(smallest(own))
    return None


def _triangular_steps(case: Case, targets: Targets) -> Iterator[Step[Case]]:
    """Divide by each equation, from the last variable down, and then close or separate."""
    for equation in sorted(_simple(case), key=lambda f: _last_variable(f.poly))[::-1]:
        yield (division := Solve(equation.poly, _last_variable(equation.poly)[0]))
        (case,) = division.cases(case)
        if case.is_empty:
            return
    if closing := _closing(case, targets):
        yield closing
    elif case.nonzero and _lies_in(case, [prod(f.poly for f in case.nonzero) ** 2]):
        yield Close("contradiction")
    elif split := separating_step(case, targets.values()):  # It may have parts in several.
        yield split
    else:
        raise LimitReached("a case was left that could not be placed in a component")


def steps_into(start: Case, targets: Targets, on_step: Callable[[], None]) -> list[Step[Case]]:
    """The steps that show every point of a case to lie in a target."""
    planned: list[Step[Case]] = []

    def choose(case: Case) -> Step[Case]:
        if planned:
            return planned.pop(0)
        on_step()
        step = rational_step(case)
        # Substitutions are cheaper than this test, and cannot spoil it.
        if not isinstance(step, Solve) and (closing := _closing(case, targets)):
            return closing
        if step := step or _euclidean_step(case):
            return step
        planned.extend(_triangular_steps(case, targets))
        return planned.pop(0)

    return grow(start, choose)


def rational_cases(
    start: Case, is_wanted: Callable[[Case], bool], on_step: Callable[[], None]
) -> Iterator[Case]:
    """The wanted parts of a case in which substitutions alone solve all the equations."""

    def choose(case: Case) -> Step[Case] | None:
        if not is_wanted(case):
            return Close("not wanted")
        on_step()
        return rational_step(case) or Close("not rational") if case.equations else None

    return open_cases(start, choose)
