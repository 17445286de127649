"""The solutions of H that do not count, as the steps that remove them.

A constant quotient P = kR solves H only with λ = 0, so it needs no step of its own. Neither does
a factor that P and R share: what is left is an eigenfunction within the same degrees.
"""

from collections.abc import Sequence
from functools import cache
from itertools import combinations
from math import prod

from eigenvariety.backends.calculus import coefficients, gradient
from eigenvariety.polynomials import Poly, format_polynomial, parse_polynomial, primitive
from eigenvariety.studies.study import Study


def jacobian_minors(quotients: Sequence[tuple[Poly, Poly]], dimension: int) -> list[Poly]:
    """Polynomials that are all zero exactly when two quotients are functionally dependent."""
    first, second = (gradient(top, bottom, dimension) for top, bottom in quotients)
    return [
        first[i] * second[j] - first[j] * second[i] for i, j in combinations(range(dimension), 2)
    ]


@cache
def dependence(study: Study) -> tuple[Poly, ...]:
    """Polynomials in the unknowns that all vanish exactly when the two candidates are dependent."""
    dimension = len(study.family.state)
    quotients = [(top, bottom) for _, top, bottom in study.ansatz.eigenpairs()]
    minors = jacobian_minors(quotients, dimension)
    found = (primitive(c) for minor in minors for c in coefficients(minor, dimension))
    return tuple({format_polynomial(poly): poly for poly in found}.values())


@cache
def saturations(study: Study) -> dict[str, dict[str, Poly]]:
    """Each step by the name of its result, with the labelled polynomials that it saturates by."""

    def named(names: Sequence[str]) -> dict[str, Poly]:
        return {name: parse_polynomial(name, study.variables) for name in names}

    eigenvalues = named([unknowns.eigenvalue for unknowns in study.unknowns])
    steps = {"sat_lambda": {"lam": prod(eigenvalues.values())}}
    if study.eigenfunctions == 1:
        (unknowns,) = study.unknowns
        return steps | {"sat_c": named(unknowns.numerator), "sat_d": named(unknowns.denominator)}
    # Independence implies that no numerator or denominator is zero.
    minors = {f"minor{i}": poly for i, poly in enumerate(dependence(study))}
    return steps | {"sat_independent": minors}
