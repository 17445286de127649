"""Writes out the general eigenpairs on L and X (Sections 5.1 and 5.2 of the paper)."""

from collections.abc import Sequence
from pathlib import Path

import sympy

from eigenvariety.arithmetic.fields import Field, Fraction, cleared, rational_functions
from eigenvariety.errors import CheckFailed
from eigenvariety.formats.files import write_atomic
from eigenvariety.formats.ideal_file import IdealRecord
from eigenvariety.formats.seal import MARKDOWN, sealed
from eigenvariety.formats.templates import render
from eigenvariety.odes import System
from eigenvariety.paper.records import FamilyFormulas, FormulasLatex, FormulasRecord
from eigenvariety.polynomials import convert, read_polynomial, ring
from eigenvariety.solver.eigenfunctions import complete_search
from eigenvariety.solver.output.expressions import Writer
from eigenvariety.solver.output.records import EigenpairEntry
from eigenvariety.studies.study import PAPERS_ANSATZ

# The chart: the coefficients of x² and y² are solved for, and the others stay free.
SOLVED = ("a3", "a5", "b3", "b5")


def general_system(ideal: IdealRecord) -> System:
    """The general ODE of the family with these equations in a1..a5, b1..b5."""
    family = PAPERS_ANSATZ.family
    free = tuple(name for name in family.parameters if name not in SOLVED)
    field = Field(family.state, family.parameters)
    polys = (read_polynomial(text, ideal.variables) for text in ideal.generators)
    equations = [Fraction(field, convert(poly, field.ring)) for poly in polys]
    rates = [Fraction(field, rate) for rate in family.over(field.ring).rates]
    for _ in SOLVED:
        usable = [
            (len(equation.numerator), name, equation.numerator, slope)
            for equation in equations
            for name in SOLVED
            if (slope := equation.numerator.derivative(name))
            and not any(map(slope.derivative, SOLVED))
        ]
        if not usable:
            raise CheckFailed(f"the family cannot be solved for {', '.join(SOLVED)}")
        _, name, poly, slope = min(usable, key=lambda option: option[:2])
        value = {name: Fraction(field, -poly.subs({name: 0}), slope)}
        equations, rates = ([part.at(value) for part in group] for group in (equations, rates))
    if any(equations):
        raise CheckFailed(f"the family has equations beyond those for {', '.join(SOLVED)}")
    tops, bottom = cleared(field, rates)
    general = System.in_lowest_terms(family.state, tops, rational_functions(free), bottom)
    return general.over(ring(family.state + free))


def family_formulas(name: str, ideal: IdealRecord) -> FamilyFormulas:
    """What the solver finds for the general ODE of one family. Δ is its one square root."""
    spectrum = complete_search(general_system(ideal), 1)
    general, field = spectrum.system, spectrum.field
    if spectrum.independent < 2 or field.degrees() != [2]:
        raise CheckFailed("the family has no two independent eigenfunctions in one square root")
    root = {field.generator_places[0]: sympy.Symbol("Delta")}
    write = Writer(field, values=root)
    system = [write.poly(rate, general.denominator) for rate in general.rates]
    found = (*spectrum.basis, *spectrum.pairs)
    pairs = list(dict.fromkeys((write.fraction(p.eigenvalue), write.product(p)) for p in found))
    discriminant = write.expanded(field.reduce(field.generator(0) ** 2))
    nonzero = list(map(write.expanded, spectrum.nonzero))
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
    text = render(__package__, "formulas.md.j2", families=families)
    write_atomic(summary, sealed(text, MARKDOWN))
