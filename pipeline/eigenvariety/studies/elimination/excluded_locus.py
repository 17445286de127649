"""The excluded locus: the exceptions to Corollary 1 in Appendix B.2 of the paper.

These are the ODEs of a component that lack the eigenfunctions after all.
Elimination gives a closure. To see what the closure added, take a Groebner basis of the solutions
over an irreducible set, with the unknowns above the parameters. If it puts no new condition on the
parameters, then it stays a Groebner basis, without a constant, wherever none of its leading
coefficients vanishes. So only the zeros of those coefficients need a closer look.
"""

import logging
from collections.abc import Mapping, Sequence

from eigenvariety.algebra import Ideal
from eigenvariety.odes import Ansatz
from eigenvariety.polynomials import Poly, convert, format_polynomial, primitive
from eigenvariety.studies.elimination.cells import cells_above
from eigenvariety.studies.elimination.decomposition import size_order
from eigenvariety.studies.elimination.triangular import leading_term

_log = logging.getLogger(__name__)


def excluded_locus(
    ansatz: Ansatz, equations: Sequence[Poly], component: Ideal, projections: Mapping[str, Ideal]
) -> list[Ideal]:
    """The components of the closure of the points of ``component`` that have no solution.

    Where the family's denominator is 0 there is no ODE, and so nothing to exclude.
    """
    excluded: list[Ideal] = []
    pending, seen = [component], {component}
    while pending:
        # With the largest first, no excluded set is found after one that lies in it.
        pending.sort(key=size_order)
        stratum = pending.pop(0)
        if ansatz.scale in stratum or any(stratum.contains(larger) for larger in excluded):
            continue
        _log.info("excluded locus: dimension %d, %d to go", stratum.dimension(), len(pending))
        possible = cells_above(ansatz, stratum, projections)
        found = (_doubtful(cell.solutions(equations), stratum) for cell in possible)
        doubtful = next((factors for factors in found if factors is not None), None)
        if doubtful is None:
            excluded.append(stratum)
            continue
        for factor in doubtful:
            smaller = {prime.ideal for prime in (stratum + [factor]).minimal_primes()}
            pending += smaller - seen
            seen |= smaller
    return sorted(excluded, key=size_order)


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
