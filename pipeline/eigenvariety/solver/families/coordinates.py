"""Whether some complex coordinates put a system into a given form."""

import math
import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING

from eigenvariety.arithmetic.fields import SCRATCH, Field, gcd, repeated_part
from eigenvariety.formats.families import MembershipCase
from eigenvariety.odes import System, generic_system
from eigenvariety.polynomials import Poly, convert, read_polynomial, ring
from eigenvariety.polynomials.operations import substitute
from eigenvariety.polynomials.rings import renamed
from eigenvariety.polynomials.terms import degree_in, exponents_through, homogeneous_part, places_of

if TYPE_CHECKING:
    from eigenvariety.algebra import Ideal


def passes(system: System, cases: Sequence[MembershipCase]) -> bool:
    """Whether a system passes a case of a stored test, for general values of its parameters."""
    if not (system.parameters or system.is_algebraic):
        return not all(case_ideal(system, case).is_unit() for case in cases)
    # Its parameters must not be taken for a case's unknowns, and no test minds the unit of time.
    plain, relations = replace(system, denominator=1).with_generators_as_parameters()
    names = tuple(f"t{k + 1}" for k in range(len(plain.parameters)))
    state = generic_system(system.dimension, 1, constants=True).state
    general, bound = plain.renamed(state, names), names[: len(relations)]
    relations = [convert(renamed(r, state + names), ring(names)) for r in relations]

    def holds(case: MembershipCase, values: Mapping[str, int]) -> bool:
        member = general.specialised(values)
        ideal = case_ideal(member, case) + [relation.subs(values) for relation in relations]
        if len(member.parameters) == len(bound):
            return not ideal.is_unit()
        return not any(ideal.eliminate("inverse", *case.unknowns, *bound).generators)

    # A family is closed, so one member outside it settles the matter, and far more cheaply.
    generator = random.Random(0)
    sample = {name: generator.randrange(10, 999) for name in names[len(bound) :]}
    likeliest_first = sorted(cases, key=lambda case: not holds(case, sample))
    return holds(likeliest_first[0], sample) and any(holds(case, {}) for case in likeliest_first)


def adapted_directions(system: System, equations: Sequence[Poly]) -> float:
    """How many linear forms, taken as x, make a planar quadratic system satisfy adapted equations.

    They count with multiplicity, for general parameters, and may be infinitely many. Every form is
    a multiple of x + m*y or of y, so the count is that of the roots of a gcd in m, and at infinity.
    """

    def conditions(field: Field, point: Mapping[str, Poly]) -> Iterator[Poly]:
        values = (p.compose(*map(point.get, p.context().names())) for p in equations)
        return filter(None, map(field.reduce, values))

    field, point = _sheared(system, is_swapped=False)
    common = field.zero
    for condition in conditions(field, point):
        if (common := gcd(field, common, condition)) and field.is_number(common):
            break
    if not common:
        return math.inf
    at_zero = conditions(*_sheared(system, is_swapped=True))
    orders = (min(field.coefficients(condition))[SCRATCH] for condition in at_zero)
    at_infinity = next(orders)
    while at_infinity and (order := next(orders, None)) is not None:
        at_infinity = min(at_infinity, order)
    return degree_in(common, [SCRATCH]) + int(at_infinity)


@lru_cache(maxsize=2)  # One system is put to the test of several families.
def _sheared(system: System, is_swapped: bool) -> tuple[Field, dict[str, Poly]]:
    """The coefficients for the coordinates (x + m*y, y) or (y + m*x, x), with m the scratch."""
    system = system.in_field()
    field, (x, y) = system.coefficients, system.coordinates
    m = field.scratch
    images = dict(zip(system.places, (y, x - m * y) if is_swapped else (x - m * y, y), strict=True))
    f, g = (substitute(rate, images) for rate in system.rates)
    moved = replace(system, rates=(g + m * f, f) if is_swapped else (f + m * g, g))
    return field, named_coefficients(moved, 2)


def named_coefficients(system: System, degree: int) -> dict[str, Poly]:
    """The values of a0, a1, ..., up to a common factor, which no family's equation minds."""
    names = generic_system(system.dimension, degree, constants=True).parameters
    exponents, zero = exponents_through(system.dimension, degree), system.ring.constant(0)
    values = (terms.get(e, zero) for terms in system.terms for e in exponents)
    return dict(zip(names, values, strict=True))


def with_double_root(system: System) -> System | None:
    """A planar quadratic system in coordinates that make the cubic x*g - y*f a multiple of x^2*y.

    None unless that cubic has one double root, for general parameters. The unit of time changes.
    Only results that store a `zero_set`, and no adapted equations, need it.
    """
    system = system.in_field()
    field, (x, y), (f, g) = system.coefficients, system.coordinates, system.rates
    if not (cubic := homogeneous_part(x * g - y * f, system.places, 3)):
        return None
    if system.degree_of(double := repeated_part(field, cubic)) != 1:
        return None
    lines = {2: double, 1: field.quotient(cubic, field.reduce(double**2))}
    (a, b), (c, d) = ([lines[times].derivative(i) for i in system.places] for times in (2, 1))
    images = list(system.ring.gens())
    for place, image in zip(system.places, (d * x - b * y, a * y - c * x), strict=True):
        images[place] = image
    rates = (field.reduce(p.compose(*images)) for p in (a * f + b * g, c * f + d * g))
    return replace(system, rates=tuple(rates))


def case_ideal(system: System, case: MembershipCase) -> "Ideal":
    """The conditions on the case's unknowns and the system's parameters."""
    from eigenvariety.algebra import Ideal  # Most systems are placed without the engine.

    unknowns = ("inverse", *case.unknowns, *system.parameters)
    state = generic_system(system.dimension, 1, constants=True).state
    context = ring(state + unknowns)
    # The case calls the state x, y, z, whatever the system does.
    sources = (*system.places, *places_of(system.ring, system.parameters))
    places = dict(zip(sources, places_of(context, state + system.parameters), strict=True))
    moved = (rate.project_to_context(context, places) for rate in system.rates)
    moving = System(state, tuple(moved))
    forms, rates, (nonzero,) = (
        [read_polynomial(text, state + unknowns) for text in texts]
        for texts in (case.forms, case.rates, [case.nonzero])
    )
    equations = [context.gen(len(state)) * nonzero - 1]
    for form, rate in zip(forms, rates, strict=True):
        equations += moving.coefficients_of(moving.derivative(form) - rate).values()
    return Ideal([convert(equation, ring(unknowns)) for equation in equations], unknowns)
