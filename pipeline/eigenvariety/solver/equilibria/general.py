"""The equilibria of a system with parameters, for general values of those.

They are the components of the zeros of the rates that lie over all values. A triangular set gives
the points of a finite one, in square roots, or in one root of higher degree.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from eigenvariety.algebra import Ideal
from eigenvariety.arithmetic.fields import (
    Field,
    Fraction,
    adjoin,
    irreducible_factors,
    quadratic_roots,
)
from eigenvariety.arithmetic.fields.extension import root_in
from eigenvariety.arithmetic.fields.factoring import degree
from eigenvariety.odes import System
from eigenvariety.odes.formulas import names_in
from eigenvariety.odes.locus import Binding, triangular_set
from eigenvariety.polynomials import Poly, convert, variable_names
from eigenvariety.solver.equilibria.finder import Sets, equations_over, numerators, regular_primes
from eigenvariety.solver.equilibria.jacobian import jacobian_at, of_jacobian
from eigenvariety.solver.equilibria.stability import Character, character
from eigenvariety.solver.variables import Point


class GeneralPoint(NamedTuple):
    """Each has a field of its own."""

    point: Point
    eigenvalues: list[Fraction] | None  # if square roots give them, with multiplicity
    character: Character


def general_equilibria(system: System) -> tuple[list[GeneralPoint], Sets]:
    """The isolated ones that may be real, and the equations of the others, in the system's ring."""
    points, sets = general_zeros(system, numerators(system))
    return [_linearised(system, point) for point in points], sets


def general_zeros(system: System, equations: Sequence[Poly]) -> tuple[list[Point], Sets]:
    """Those of any equations in a system's ring, outside the zeros of its denominator."""
    plain, relations = system.with_generators_as_parameters()
    field, free = system.coefficients, set(system.parameters)
    bound = [name for name in variable_names(plain.ring) if name not in free]
    points, sets = [], []
    polys = [*(convert(equation, plain.ring) for equation in equations), *relations]
    below = 1 if system.is_polynomial else plain.denominator
    for ideal in regular_primes(Ideal(polys, variable_names(plain.ring)), below):
        if ideal.dimension() < len(free) or any(names_in(g) <= free for g in ideal.groebner()):
            continue
        if free and not ideal.eliminate(*bound).is_zero():
            continue
        bindings = triangular_set(ideal, system.state)
        if len(bindings) == system.dimension and sum(b.degree > 2 for b in bindings) <= 1:
            for values in _solutions(field.copy(), bindings, {}):
                points.append(tuple(values[x] for x in system.state))
        else:
            own = [b.equation for b in bindings] if _is_plain(bindings, system) else None
            dimension = ideal.dimension() - len(free)
            sets.append(equations_over(system, own or ideal.minimal_generators(), dimension))
    return sorted(points, key=lambda point: [len(x.numerator) for x in point]), sets


def _is_plain(bindings: Sequence[Binding], system: System) -> bool:
    """Whether no equation leads with a variable, so that together they have no further zeros."""
    return not any(names_in(b.lead) & set(system.state) for b in bindings)


def _solutions(
    field: Field, bindings: Sequence[Binding], values: dict[str, Fraction]
) -> Iterator[dict[str, Fraction]]:
    if not bindings:
        yield values
        return
    first, *others = bindings
    for root in _possibly_real_roots(field, first.over(field, values)):
        own = root.field.copy()
        moved = {name: value.over(own) for name, value in (values | {first.name: root}).items()}
        yield from _solutions(own, others, moved)


def _possibly_real_roots(field: Field, poly: Poly) -> list[Fraction]:
    """A square root is that of the discriminant itself. Above degree 2, one stands for all."""
    if degree(poly) > 2:
        return [adjoin(field, poly)]
    if degree(poly) == 1 or field.is_embedded or irreducible_factors(field, poly)[1:]:
        roots = quadratic_roots(field, poly)
        return [root for root in roots if field.is_complex or field.is_real(root.numerator)]
    root = root_in(field, poly)
    radicand = field.scratch**2 - root.relation
    is_negative = all(c < 0 and not any(k % 2 for k in powers) for powers, c in radicand.terms())
    if is_negative and not field.is_complex:
        return []
    number = field.extend(root.relation)
    return [Fraction(field, root.numerator(side * number), root.lead) for side in (-1, 1)]


def _linearised(system: System, point: Point) -> GeneralPoint:
    field = point[0].field
    eigenvalues, found = of_jacobian(jacobian_at(system, point))
    is_on_line = system.dimension == 1 and system.is_polynomial
    if is_on_line and field.is_embedded and point[0].denominator.is_one():
        on_line = system.with_positive_denominator().over_field(field)
        found = character(on_line, [point[0].numerator], None, bool)
    return GeneralPoint(point, eigenvalues, found)
