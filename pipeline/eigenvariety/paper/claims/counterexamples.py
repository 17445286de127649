"""Searches the ODEs with few and small coefficients for a counterexample."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import combinations, product

from flint import fmpq

from eigenvariety.algebra import Ideal
from eigenvariety.odes import System
from eigenvariety.paper.claims.evaluation import Evaluator
from eigenvariety.paper.claims.model import ode_item
from eigenvariety.paper.claims.record import Item
from eigenvariety.polynomials import format_polynomial, ring
from eigenvariety.solver.eigenfunctions import complete_search
from eigenvariety.studies.study import PAPERS_ANSATZ

_FAMILY = PAPERS_ANSATZ.family
# The coefficients a1 to b5.
Point = tuple[int, ...]


def simplest_ode(wanted: Callable[[Point], bool]) -> Point | None:
    """The first sparse ODE that is wanted, of those with a linear part and two nonlinear sides."""
    for point in _small_points():
        if any(point[2:5]) and any(point[7:]) and any(point[:2] + point[5:7]) and wanted(point):
            return point
    return None


def contains(ideal: Ideal, point: Point) -> bool:
    values = [fmpq(number) for number in point]
    return not any(g(*values) for g in ideal.minimal_generators())


@cache
def independent_eigenfunctions(point: Point) -> int:
    """Decided over C from the invariant lines, so 0 is a proof that there is none."""
    return complete_search(_system(point), 1).independent


def counterexample(label: str, point: Point) -> Item:
    evaluate = Evaluator()
    ode = [evaluate(format_polynomial(rate)) for rate in _system(point).rates]
    return ode_item("counterexample", label, ode)


def _system(point: Point) -> System:
    values = dict(zip(_FAMILY.parameters, point, strict=True))
    return _FAMILY.specialised(values).over(ring(_FAMILY.state))


def _small_points() -> Iterator[Point]:
    places = range(len(_FAMILY.parameters))
    for size in range(3, 6):
        for values in product((1, 2), repeat=size):
            for support in combinations(places, size):
                chosen = dict(zip(support, values, strict=True))
                yield tuple(chosen.get(k, 0) for k in places)
