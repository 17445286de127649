"""The equilibria of a system with parameters, for general values of those.

They are the components of the zeros of the rates that lie over all values. A triangular set gives
the points of a finite one, in square roots, or in one root of higher degree.
"""

from collections.abc import Iterator, Sequence
from math import isqrt
from typing import NamedTuple

from eigenvariety.algebra import Ideal
from eigenvariety.arithmetic.fields import (
    SCRATCH,
    Field,
    Fraction,
    adjoin,
    cheap_roots,
    cleared,
    irreducible_factors,
    quadratic_roots,
)
from eigenvariety.arithmetic.fields.extension import root_in
from eigenvariety.arithmetic.fields.factoring import degree
from eigenvariety.arithmetic.fields.sturm import count_roots
from eigenvariety.arithmetic.linear.determinants import characteristic_polynomial
from eigenvariety.odes import System
from eigenvariety.odes.formulas import names_in
from eigenvariety.odes.locus import Binding, triangular_set
from eigenvariety.polynomials import Poly, convert, variable_names
from eigenvariety.polynomials.operations import substitute
from eigenvariety.solver.equilibria.finder import Sets, equations_over, numerators, regular_primes
from eigenvariety.solver.equilibria.stability import Character, by_eigenvalues, character
from eigenvariety.solver.variables import Point, at_point

MAX_TERMS = 200  # of a Jacobian whose eigenvalues are sought
UNDECIDED = Character("equilibrium", "undecided")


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
    below = at_point(field.one * system.denominator, point)
    slopes = (slope for rate in system.rates for slope in system.gradient(rate))
    eigenvalues, found = of_jacobian([at_point(slope, point) / below for slope in slopes])
    is_on_line = system.dimension == 1 and system.is_polynomial
    if is_on_line and field.is_embedded and point[0].denominator.is_one():
        on_line = system.with_positive_denominator().over_field(field)
        found = character(on_line, [point[0].numerator], None, bool)
    return GeneralPoint(point, eigenvalues, found)


def of_jacobian(slopes: Sequence[Fraction]) -> tuple[list[Fraction] | None, Character]:
    """The eigenvalues of a matrix that is given row by row, and what they decide."""
    field, size = slopes[0].field, isqrt(len(slopes))
    entries, scale = cleared(field, slopes)
    if sum(map(len, entries)) > MAX_TERMS:
        return None, UNDECIDED
    rows = [entries[k : k + size] for k in range(0, size * size, size)]
    characteristic = characteristic_polynomial(rows, field.scratch, field.reduce)
    characteristic = field.reduce(substitute(characteristic, {SCRATCH: scale * field.scratch}))
    factors = [(f, times) for f, times in characteristic.factor()[1] if degree(f)]
    found = _character(field, characteristic, [factor for factor, _ in factors])
    return _eigenvalues(field.copy(), factors), found


def _character(field: Field, characteristic: Poly, factors: Sequence[Poly]) -> Character:
    """As far as the eigenvalues are numbers."""
    if field.is_complex:
        return UNDECIDED
    if field.is_embedded:
        return by_eigenvalues(count_roots(field, characteristic))
    numbers = Field()
    fixed = [convert(f, numbers.ring) for f in factors if names_in(f) <= {"scratch variable"}]
    if len(fixed) == len(factors):
        return by_eigenvalues(
            count_roots(numbers, convert(field.monic(characteristic), numbers.ring))
        )
    grows = any(count_roots(numbers, factor).right for factor in fixed)
    return UNDECIDED._replace(stability="unstable") if grows else UNDECIDED


def _eigenvalues(field: Field, factors: Sequence[tuple[Poly, int]]) -> list[Fraction] | None:
    found = []
    for factor, times in factors:
        if degree(factor) > 2 or not (roots := cheap_roots(field, factor)):
            return None
        found += roots * (times * degree(factor) // len(roots))
    return found
