"""The solutions of H that do not count, as the steps that remove them.

A constant quotient P = kR solves H only with λ = 0, so it needs no step of its own. Neither does
a factor that P and R share: what is left is an eigenfunction within the same degrees.
"""

from collections.abc import Sequence
from functools import cache
from math import prod

from eigenvariety.polynomials import Poly, read_polynomial
from eigenvariety.studies.study import Study


@cache
def saturations(study: Study) -> dict[str, dict[str, Poly]]:
    """Each step by the name of its result, with the labelled polynomials that it saturates by."""

    def named(names: Sequence[str]) -> dict[str, Poly]:
        return {name: read_polynomial(name, study.ansatz.variables) for name in names}

    eigenvalues = named([unknowns.eigenvalue for unknowns in study.ansatz.unknowns])
    steps = {"sat_lambda": {"lam": prod(eigenvalues.values())}}
    if study.ansatz.eigenfunctions == 1:
        (unknowns,) = study.ansatz.unknowns
        return steps | {"sat_c": named(unknowns.numerator), "sat_d": named(unknowns.denominator)}
    # Independence implies that no numerator or denominator is zero.
    minors = {f"minor{i}": poly for i, poly in enumerate(study.ansatz.dependence)}
    return steps | {"sat_independent": minors}
