"""The saturations that remove the trivial solutions of H (Appendix B.1 of the paper).

A constant quotient P = kR solves H only with λ = 0, so it needs no step of its own. Neither does
a factor that P and R share: what is left is an eigenfunction within the same degrees.
"""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

from eigenvariety.backends import load_backend
from eigenvariety.formats.ideal_file import GeneratorsRecord
from eigenvariety.odes import Ansatz
from eigenvariety.polynomials import Poly, read_polynomial
from eigenvariety.studies.elimination.ideals import from_generators, intermediate
from eigenvariety.studies.study import read_study


@cache
def saturations(ansatz: Ansatz) -> dict[str, dict[str, Poly]]:
    """Each step by the name of its result, with the labelled polynomials that it saturates by."""

    def named(names: Sequence[str]) -> dict[str, Poly]:
        return {name: read_polynomial(name, ansatz.variables) for name in names}

    steps = {"sat_lambda": {"lam": ansatz.nonzero}}
    if ansatz.eigenfunctions == 1:
        (unknowns,) = ansatz.unknowns
        return steps | {"sat_c": named(unknowns.numerator), "sat_d": named(unknowns.denominator)}
    # Independence implies that no numerator or denominator is zero.
    minors = {f"minor{i}": poly for i, poly in enumerate(ansatz.dependence)}
    return steps | {"sat_independent": minors}


def saturate(*, study: Path, ideal: Path, step: str, by: str, backend: str, part: Path) -> None:
    """The job that saturates by one polynomial. A step's result is the intersection of these."""
    algebra, polynomials = load_backend(backend), saturations(read_study(study).ansatz)[step]
    stored = GeneratorsRecord.read(ideal)
    basis_known = algebra.works_with_bases and stored.groebner is not None
    start = stored.ideal() if basis_known else from_generators(stored)
    saturated = algebra.saturate(start, [polynomials[by]], basis_known=basis_known)
    # An intersection needs the bases, which are best computed here, side by side.
    with_basis = algebra.works_with_bases or len(polynomials) > 1
    intermediate(saturated, with_basis=with_basis).write(part)
