"""The jobs that write the certificates of a study by darboux.

The search drops generators that it has used, so its own trees would not name those of the table.
The stored ones come from its last degree once more, with the table given.
"""

import logging
from collections.abc import Sequence
from dataclasses import replace
from itertools import count, product
from operator import mul
from pathlib import Path

from eigenvariety.certificates.budget import Budget
from eigenvariety.certificates.build import add_trees, add_union, read_question, write
from eigenvariety.certificates.records import Certificate
from eigenvariety.checker.invariants import Table
from eigenvariety.checker.quotients import Quotients
from eigenvariety.checker.reading import load
from eigenvariety.errors import LimitReached
from eigenvariety.polynomials import read_polynomial
from eigenvariety.polynomials.terms import Exponents, exponents_through
from eigenvariety.solver.darboux.polytope import shifts_of
from eigenvariety.studies.darboux.equation import DarbouxEquation
from eigenvariety.studies.darboux.records import Invariant, Invariants
from eigenvariety.studies.darboux.search import Search
from eigenvariety.studies.elimination.records import NamedPrimes
from eigenvariety.studies.study import read_study

_log = logging.getLogger(__name__)


def certify_invariants(*, study: Path, invariants: Path, seconds: float, certificate: Path) -> str:
    """A tree for each leading monomial, through the degree of a numerator and of a denominator."""
    ansatz, budget = read_study(study).ansatz, Budget.within(seconds)
    equation, given = Invariants.read(invariants).generators(ansatz.family)
    search = Search(equation, [equation.content], budget.spend, found=list(given))
    trees = (
        (f"degree {degree}, monomial {number}", steps)
        for degree in sorted({ansatz.numerator, ansatz.denominator})
        for number, steps in enumerate(search.trees(degree), start=1)
    )
    add_trees(found := Certificate(bounds=_bounds(equation)), trees, "the invariants")
    further = [Invariant.of(generator, equation) for generator in search.found[len(given) :]]
    return write(replace(found, further=further) if further and found.trees else found, certificate)


def certify_quotients(
    *,
    study: Path,
    invariants: Path,
    completeness: Path,
    variety: Path,
    primes: Path,
    seconds: float,
    certificate: Path,
) -> str:
    """The zeros of E lie in the components, and the checker can go through all the quotients."""
    found, budget = Certificate(), Budget.within(seconds)
    add_union(found, variety, primes, budget)
    further = load(completeness.parent, completeness.name).optional("further")
    table = Table(load(invariants.parent, invariants.name), read_question(study), further)
    bases = [
        [read_polynomial(text, prime.variables) for text in prime.groebner]
        for prime in NamedPrimes.read(primes).components
    ]
    try:
        found = replace(found, quotients=_count(Quotients(table, bases), budget))
    except LimitReached as limit:
        found.declined.append(f"for the quotients, {limit}")
    return write(found, certificate)


def _count(quotients: Quotients, budget: Budget) -> int:
    _log.info("the quotients of products of invariants")
    before = budget.used
    for is_covered in quotients.verdicts():
        if not is_covered:
            raise LimitReached("one was left that could not be placed in a component")
        budget.spend()
    return budget.used - before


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
