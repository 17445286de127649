"""Finds trees of cases. The checker's own `Case` takes each step, so the two cannot disagree."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from math import inf
from time import process_time

from eigenvariety.cases.steps import Close, Solve, Split
from eigenvariety.cases.tree import Step, grow, open_cases
from eigenvariety.checker.cases import Case, Factor, Product, Targets, factors
from eigenvariety.checker.polynomials import powers
from eigenvariety.errors import LimitReached
from eigenvariety.polynomials import Poly

MAX_STEPS = 50_000


@dataclass
class Budget:
    """What a search may spend. The limit on steps ends it alike on every machine."""

    steps: int
    deadline: float = inf
    used: int = 0

    @classmethod
    def within(cls, seconds: float) -> "Budget":
        """For a job with this limit, which must stop searching in time to write what it has."""
        return cls(MAX_STEPS, process_time() + seconds / 2)

    def part(self, steps: int) -> "Budget":
        return Budget(steps, self.deadline)

    def passed(self) -> list[str]:
        """The limits that were passed, in words."""
        if self.used > self.steps:
            return [f"the search passed its limit of {self.steps:,} steps"]
        return ["the search used half the time of `limits: certify`"] * (
            process_time() > self.deadline
        )

    def spend(self) -> None:
        self.used += 1
        for reason in self.passed():
            raise LimitReached(reason)


def _size(product: Product) -> int:
    return sum(len(f.poly) * int(f.poly.total_degree()) for f in product)


def _smallest(product: Product) -> Poly:
    return min(product, key=lambda f: (f.poly.total_degree(), len(f.poly), f)).poly


def _simple(case: Case) -> list[Factor]:
    """The equations with one factor, the shortest first."""
    found = (f for product in case.equations if len(product) == 1 for f in product)
    return sorted(found, key=lambda f: (len(f.poly), f))


@lru_cache(maxsize=20_000)
def _slopes(equation: Factor, context: object) -> list[tuple[int, int, Product]]:
    """Each variable of degree 1, with the length and the factors of its coefficient."""
    places = (k for k, degree in enumerate(equation.poly.degrees()) if degree == 1)
    slopes = ((place, equation.poly.derivative(place)) for place in places)
    return [(place, len(slope), factors(slope)) for place, slope in slopes]


def _linear_step(case: Case) -> Split | Solve | None:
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
    products = (p for p in case.equations if not p & known)
    product = min(products, key=lambda p: (_size(p), sorted(p)), default=None)
    if product and (not doubtful or _size(product) <= 2 * _size(doubtful)):
        return Split(_smallest(product))
    return Split(_smallest(doubtful)) if doubtful else None


def _last_variable(poly: Poly) -> tuple[int, int]:
    """The place of the last variable that occurs, and its degree."""
    return max((k, int(degree)) for k, degree in enumerate(poly.degrees()) if degree > 0)


def _euclidean_step(case: Case) -> Split | Solve | None:
    """Wu's method: divide by the lowest equation that changes another, if there is one."""
    simple = _simple(case)
    for equation in sorted(simple, key=lambda f: _last_variable(f.poly)):
        place, degree = _last_variable(equation.poly)
        if doubtful := factors(powers(equation.poly, place)[-1]) - case.nonzero:
            return Split(_smallest(doubtful))
        others = case.nonzero.union(simple) - {equation}
        if any(f.poly.degrees()[place] >= degree for f in others):
            return Solve(equation.poly, place)
    return None


def _closing(case: Case, targets: Targets) -> Close | None:
    return next((Close(f"inside {name}") for name in targets if case.lies_in(targets[name])), None)


def _triangular_steps(case: Case, targets: Targets) -> Iterator[Step[Case]]:
    """Divide by each equation, from the last variable down, and then close or separate."""
    for equation in sorted(_simple(case), key=lambda f: _last_variable(f.poly))[::-1]:
        yield (division := Solve(equation.poly, _last_variable(equation.poly)[0]))
        (case,) = division.cases(case)
        if case.is_empty:
            return
    if closing := _closing(case, targets):
        yield closing
    else:
        yield Close("contradiction") if case.is_contradictory() else _separating_step(case, targets)


def cover(start: Case, targets: Targets, budget: Budget) -> list[str]:
    """The steps that show every point of a case to lie in a target."""
    planned: list[Step[Case]] = []

    def choose(case: Case) -> Step[Case]:
        if planned:
            return planned.pop(0)
        budget.spend()
        step = _linear_step(case)
        # Substitutions are cheaper than this test, and cannot spoil it.
        if not isinstance(step, Solve) and (closing := _closing(case, targets)):
            return closing
        if step := step or _euclidean_step(case):
            return step
        planned.extend(_triangular_steps(case, targets))
        return planned.pop(0)

    return list(map(str, grow(start, choose)))


def _separating_step(case: Case, targets: Targets) -> Split:
    """A triangular set may have parts in several targets, so split on a target's equation."""
    for generators in targets.values():
        doubtful = [factors(g) - case.nonzero for g in map(case.reduced, generators) if g]
        if all(doubtful):
            return Split(_smallest(doubtful[0]))
    raise LimitReached("a case was left that could not be placed in a component")


def rational_cases(
    start: Case, is_wanted: Callable[[Case], bool], budget: Budget
) -> Iterator[Case]:
    """The wanted parts of a case in which substitutions alone solve all the equations."""

    def choose(case: Case) -> Step[Case] | None:
        if not is_wanted(case):
            return Close("not wanted")
        budget.spend()
        return _linear_step(case) or Close("not rational") if case.equations else None

    return open_cases(start, choose)
