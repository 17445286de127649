"""Finds identities with cofactors, which show that polynomials vanish where others do."""

from collections.abc import Sequence
from itertools import takewhile

from eigenvariety.algebra.groebner import Cofactors
from eigenvariety.polynomials import Poly, format_polynomial

MAX_POWER = 4


def power_identities(equations: Sequence[Poly], targets: Sequence[Poly]) -> list[str] | None:
    """For each target, a step that combines the equations to a low power of it, if all have one.

    The equations of the highest degree are the most, and often not needed.
    """
    for degree in sorted({f.total_degree() for f in equations})[-2:]:
        low = [f * int(f.total_degree() <= degree) for f in equations]
        cofactors = Cofactors(low, equations[0].context())
        steps = list(takewhile(bool, (_power_identity(cofactors, g) for g in targets)))
        if len(steps) == len(targets):
            return steps
    return None


def _power_identity(cofactors: Cofactors, target: Poly) -> str:
    for power in (target**k for k in range(1, MAX_POWER + 1)):
        if found := cofactors.of(power, int(power.total_degree())):
            terms = (f"{k}: {format_polynomial(c)}" for k, c in enumerate(found) if c)
            return f"identity {'; '.join(terms)}"
    return ""
