"""The equilibria, as the fields of an answer."""

from typing import Any

from flint import ctx
from sympy import Expr

from eigenvariety.arithmetic.fields import Field, Fraction
from eigenvariety.odes import System
from eigenvariety.polynomials.operations import substitute
from eigenvariety.polynomials.terms import degree_in
from eigenvariety.solver.answer import Equilibrium
from eigenvariety.solver.equilibria.finder import Equilibria, Sets
from eigenvariety.solver.numerics.orbits import decimal
from eigenvariety.solver.output.expressions import Writer, real_number
from eigenvariety.solver.output.symbols import Symbols

PRECISION = 256
MAX_EIGENVALUE_TERMS = 20


def equilibrium_fields(finder: Equilibria, symbols: Symbols) -> dict[str, Any]:
    if finder.system.coefficients.is_number_field:
        found, larger = finder.among_the_reals()
        points = [
            Equilibrium(
                tuple(map(real_number, rest.point)),
                tuple(map(decimal, rest.balls)),
                rest.kind,
                rest.stability,
            )
            for rest in found
        ]
    else:
        points, larger = _with_parameters(finder.system, symbols)
    write = Writer(finder.system.coefficients, symbols)
    sets = [tuple(map(write.poly, equations)) for equations in larger]
    return {
        "equilibria": tuple(points),
        "equilibrium_curves": tuple(first for first, *others in sets if not others),
        "equilibrium_sets": tuple(equations for equations in sets if equations[1:]),
    }


def _with_parameters(system: System, symbols: Symbols) -> tuple[list[Equilibrium], Sets]:
    from eigenvariety.solver.equilibria.general import general_equilibria  # It loads the engine.

    found, larger = general_equilibria(system)
    points = []
    for point, eigenvalues, (kind, stability) in found:
        field = point[0].field
        with ctx.workprec(PRECISION):
            decimals = tuple(decimal(x.ball().real) for x in point if field.is_embedded)
        short = eigenvalues if eigenvalues and are_short(eigenvalues) else []
        for values in each_root(field, symbols):
            coordinates = tuple(map(Writer(field, symbols, values=values).fraction, point))
            written = tuple(Writer(v.field, symbols, values=values).fraction(v) for v in short)
            equilibrium = Equilibrium(coordinates, decimals, kind, stability)
            points.append(equilibrium.with_eigenvalues(written or None))
    return points, larger


def each_root(field: Field, symbols: Symbols) -> list[dict[int, Expr]]:
    """The values of a point's one generator of degree above 2, if it has one."""
    for place, relation in field.steps()[field.base_height + 1 :]:
        if (size := degree_in(relation, [place])) > 2:
            minimal = substitute(relation, {place: field.scratch})
            return [{place: Writer(field, symbols).root(minimal, k)} for k in range(size)]
    return [{}]


def are_short(eigenvalues: list[Fraction]) -> bool:
    field = eigenvalues[0].field
    radicands = field.relations[field.base_height :]
    parts = [*radicands, *(part for v in eigenvalues for part in (v.numerator, v.denominator))]
    return max(map(len, parts)) <= MAX_EIGENVALUE_TERMS
