"""An equilibrium in one field with a system's invariants."""

from collections.abc import Sequence

from flint import arb, ctx

from eigenvariety.arithmetic.fields import Field, Fraction, all_roots
from eigenvariety.arithmetic.fields.embedded import real_root
from eigenvariety.odes.formulas import names_in, value_of
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.terms import degree_in
from eigenvariety.solver.eigenfunctions import Spectrum
from eigenvariety.solver.equilibria.points import PRECISION, RestPoint
from eigenvariety.solver.equilibria.principal import Factor
from eigenvariety.solver.numerics.taylor import VectorField
from eigenvariety.solver.variables import Point


def exact_point(rest: RestPoint, field: Field) -> Point:
    """In a number field, or in a copy that has grown."""
    field = field if rest.is_rational else field.copy()
    return tuple(Fraction(field, real_root(field, root)) for root in rest.point)


def may_vanish(field: Field, poly: Poly, places: Sequence[int], point: Sequence[arb]) -> bool:
    """At a real point in balls, for a polynomial over an embedded field."""
    parts = VectorField(field, field.real_and_imaginary(poly), places)
    return all(part.contains(0) for part in parts(point))


def may_meet(factor: Factor, rest: RestPoint, spectrum: Spectrum) -> bool:
    """Balls rule out most points, whose fields would be costly."""
    field, poly = spectrum.field, factor.function.numerator
    if factor.is_exponential or not spectrum.is_explicit(poly):
        return not factor.is_exponential
    with ctx.workprec(PRECISION):
        return may_vanish(field, poly, spectrum.system.places, rest.balls)


def in_one_field(point: Point, factors: Sequence[Factor]) -> tuple[Point, list[Factor | None]]:
    """For a point whose field has the same base as that of the factors, or a part of it.

    If both have grown, any roots serve for the generators of the factors, since the conjugates of
    an invariant are invariants. One that needs more than square roots for that is None.
    """
    source, target = factors[0].function.field, point[0].field
    if source is target:
        return point, list(factors)
    target = target.copy()
    if len(target.relations) == target.base_height:
        target = source.copy()
    moved = tuple(x.over(target) for x in point)
    if target.ring is source.ring and target.relations[: len(source.relations)] == source.relations:
        return moved, [factor.moved(lambda f: f.over(target)) for factor in factors]
    names = list(source.places)
    above = {names[place]: (place, r) for place, r in source.steps()[target.base_height + 1 :]}
    images: dict[str, Fraction] = {}

    def has_image(name: str) -> bool:
        if name in above and name not in images:
            place, relation = above[name]
            earlier = sorted(names_in(relation) - {name})
            if degree_in(relation, [place]) > 2 or not all(map(has_image, earlier)):
                return False
            equation = value_of(relation, target, images | {name: Fraction(target, target.scratch)})
            images[name] = all_roots(target, equation.numerator)[0]
        return name in images or name in target.places

    def image(f: Fraction) -> Fraction:
        return value_of(f.numerator, target, images) / value_of(f.denominator, target, images)

    def is_movable(factor: Factor) -> bool:
        parts = (p for f in factor[:2] for p in (f.numerator, f.denominator))
        return all(has_image(name) for part in parts for name in sorted(names_in(part)))

    return moved, [factor.moved(image) if is_movable(factor) else None for factor in factors]
