"""The certificate of invariants.json: the search's last degree once more, with its result given.

The search itself drops generators that it has used, so its own trees would not name the table's.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count, product
from operator import mul
from pathlib import Path

from eigenvariety.certificates.budget import Budget
from eigenvariety.certificates.build import add_trees, add_union, write
from eigenvariety.certificates.records import Certificate
from eigenvariety.odes import System
from eigenvariety.polynomials.terms import Exponents, exponents_through
from eigenvariety.solver.darboux.polytope import shifts_of
from eigenvariety.studies.darboux.equation import DarbouxEquation
from eigenvariety.studies.darboux.records import Invariant, Invariants
from eigenvariety.studies.darboux.search import Search
from eigenvariety.studies.study import read_study


def certify_invariants(
    *, study: Path, invariants: Path, variety: Path, primes: Path, seconds: float, certificate: Path
) -> str:
    """The invariants are complete, and the zeros of E lie in the components."""
    budget = Budget.within(seconds)
    found = completeness(Invariants.read(invariants), read_study(study).family, budget)
    add_union(found, variety, primes, budget)
    return write(found, certificate)


def completeness(table: Invariants, family: System, budget: Budget) -> Certificate:
    """A tree for each leading monomial."""
    equation, given = table.generators(family)
    search = Search(equation, [equation.content], budget.spend, found=list(given))
    found = Certificate(bounds=_bounds(equation))
    trees = enumerate(search.trees(table.degree), start=1)
    add_trees(found, ((f"monomial {number}", steps) for number, steps in trees), "the invariants")
    further = [Invariant.of(generator, equation) for generator in search.found[len(given) :]]
    return replace(found, further=further) if further and found.trees else found


def _bounds(equation: DarbouxEquation) -> list[list[int]]:
    """Weights that part the Newton polytope from each monomial that the cofactor lacks."""
    system, shifts = equation.system, shifts_of(equation.system)

    def parts(weights: Sequence[int], monomial: Exponents) -> bool:
        most = max((sum(map(mul, weights, shift)) for shift in shifts), default=0)
        return sum(map(mul, weights, monomial)) > most

    found: list[list[int]] = []
    for monomial in exponents_through(system.dimension, system.degree - 1):
        if monomial in equation.cofactor_monomials or any(parts(w, monomial) for w in found):
            continue
        boxes = (product(range(-n, n + 1), repeat=system.dimension) for n in count(1))
        found.append(next(list(w) for box in boxes for w in box if parts(w, monomial)))
    return found
