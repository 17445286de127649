"""Writes out the general eigenpairs on L and X (Sections 5.1 and 5.2 of the paper)."""

from collections.abc import Sequence
from pathlib import Path

import sympy
from sympy import Expr

from eigenvariety.formats.files import write_atomic
from eigenvariety.formats.ideal_file import IdealRecord
from eigenvariety.formats.templates import render
from eigenvariety.paper import formulas
from eigenvariety.paper.records import FamilyFormulas, FormulasLatex, FormulasRecord
from eigenvariety.polynomials import Poly
from eigenvariety.solver.output.expressions import rational
from eigenvariety.solver.output.records import EigenpairEntry

_SYMBOLS = sympy.symbols(formulas.NAMES)


def _expression(poly: Poly) -> Expr:
    return sympy.Add(
        *(
            rational(c) * sympy.Mul(*(s ** int(e) for s, e in zip(_SYMBOLS, m, strict=True)))
            for m, c in poly.terms()
        )
    )


def _by_monomial(ratio: formulas.Ratio) -> Expr:
    """A polynomial in x and y, each of whose coefficients is one reduced fraction."""
    x, y = _SYMBOLS[:2]
    terms = sympy.Poly(_expression(ratio.top), x, y).terms()
    bottom = _expression(ratio.bottom)
    return sympy.Add(*(sympy.factor(c / bottom) * x**a * y**b for (a, b), c in terms))


def family_formulas(name: str, ideal: IdealRecord) -> FamilyFormulas:
    """The formulas on one family, from its stored ideal."""
    found = formulas.general_eigenpairs(ideal.variables, ideal.generators)
    system = [_by_monomial(side) for side in found.system]
    pairs = [
        (_by_monomial(p.eigenvalue), _by_monomial(p.numerator) / _by_monomial(p.denominator))
        for p in found.pairs
    ]
    discriminant = _expression(formulas.DISCRIMINANT)
    nonzero = [_expression(factor) for factor in found.nonzero]
    return FamilyFormulas(
        name=name,
        system=[str(side) for side in system],
        discriminant=str(discriminant),
        eigenpairs=[EigenpairEntry(str(value), str(function)) for value, function in pairs],
        valid_where=[str(factor) for factor in nonzero],
        latex=FormulasLatex(
            system=[sympy.latex(side) for side in system],
            discriminant=sympy.latex(discriminant),
            eigenpairs=[(sympy.latex(value), sympy.latex(function)) for value, function in pairs],
            valid_where=sympy.latex(sympy.Mul(*nonzero)) + r" \neq 0",
        ),
    )


def derive_formulas(*, ideals: Sequence[Path], document: Path, summary: Path) -> None:
    """The job that writes the general eigenpairs on each of these families."""
    families = [family_formulas(path.stem, IdealRecord.read(path)) for path in ideals]
    FormulasRecord(families).write(document)
    write_atomic(summary, render(__package__, "formulas.md.j2", families=families))
