"""The excluded locus: the exceptions to Corollary 1 in Appendix B.2 of the paper.

These are the ODEs of a component that lack the eigenfunctions after all.
Elimination gives a closure. To see what the closure added, take a Groebner basis of the solutions
over an irreducible set, with the unknowns above the parameters. If it puts no new condition on the
parameters, then it stays a Groebner basis, without a constant, wherever none of its leading
coefficients vanishes. So only the zeros of those coefficients need a closer look.
"""

import logging
from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

from eigenvariety.algebra import Ideal
from eigenvariety.odes import Ansatz
from eigenvariety.polynomials import Poly, convert, format_polynomial, primitive
from eigenvariety.studies.elimination.cells import cells_above
from eigenvariety.studies.elimination.decomposition import size_order
from eigenvariety.studies.elimination.triangular import leading_term

_log = logging.getLogger(__name__)
# Smaller varieties off which an irreducible one has solutions, or None if it mostly has none.
# Where the family's denominator is 0 there is no ODE, and so nothing to doubt.
DoubtfulParts: TypeAlias = Callable[[Ideal], list[Ideal] | None]


def excluded_locus(component: Ideal, doubtful_parts: DoubtfulParts) -> list[Ideal]:
    """The components of the closure of the points of ``component`` that have no solution."""
    excluded: list[Ideal] = []
    pending, seen = [component], {component}
    while pending:
        # With the largest first, no excluded set is found after one that lies in it.
        pending.sort(key=size_order)
        stratum = pending.pop(0)
        if any(stratum.contains(larger) for larger in excluded):
            continue
        _log.info("excluded locus: dimension %d, %d to go", stratum.dimension(), len(pending))
        if (parts := doubtful_parts(stratum)) is None:
            excluded.append(stratum)
            continue
        for part in parts:
            smaller = {prime.ideal for prime in part.minimal_primes()}
            pending += smaller - seen
            seen |= smaller
    return sorted(excluded, key=size_order)


def doubtful_on_cells(
    ansatz: Ansatz, equations: Sequence[Poly], stratum: Ideal, projections: Mapping[str, Ideal]
) -> list[Ideal] | None:
    if ansatz.scale in stratum:
        return []
    for cell in cells_above(ansatz, stratum, projections):
        if (factors := _doubtful(cell.solutions(equations), stratum)) is not None:
            return [stratum + [factor] for factor in factors]
    return None


def _doubtful(solutions: Ideal, stratum: Ideal) -> list[Poly] | None:
    """Polynomials off whose zeros the stratum has solutions, or None if it mostly has none."""
    unknowns = solutions.variables[: -len(stratum.variables)]
    above = solutions + [convert(generator, solutions.ring) for generator in stratum.groebner()]
    factors: dict[str, Poly] = {}
    for element in above.groebner(eliminating=unknowns):
        lead, coefficient = leading_term(element, unknowns)
        leading = convert(coefficient, stratum.ring)
        if not any(lead):
            if leading not in stratum:
                return None
        else:
            factors |= {format_polynomial(primitive(f)): f for f, _ in leading.factor()[1]}
    return list(factors.values())
