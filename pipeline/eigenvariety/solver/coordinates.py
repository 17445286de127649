"""Whether some complex coordinates put a system into a given form."""

import random
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from eigenvariety.formats.families import MembershipCase
from eigenvariety.odes import System, generic_system
from eigenvariety.polynomials import convert, read_polynomial, ring
from eigenvariety.polynomials.terms import places_of

if TYPE_CHECKING:
    from eigenvariety.algebra import Ideal


def passes(system: System, cases: Sequence[MembershipCase]) -> bool:
    """Whether a system passes a case of a stored test, for general values of its parameters."""
    if not system.parameters:
        return not all(case_ideal(system, case).is_unit() for case in cases)
    # Its parameters must not be taken for a case's unknowns, and no test minds the unit of time.
    names = tuple(f"t{k + 1}" for k in range(len(system.parameters)))
    state = generic_system(system.dimension, 1, constants=True).state
    general = System(system.state, system.field, system.parameters).renamed(state, names)
    # A family is closed, so one member outside it settles the matter, and far more cheaply.
    generator = random.Random(0)
    member = general.specialised({name: generator.randrange(10, 999) for name in names})
    likeliest_first = sorted(cases, key=lambda case: not passes(member, [case]))
    return passes(member, likeliest_first[:1]) and any(
        not any(case_ideal(general, case).eliminate("inverse", *case.unknowns).generators)
        for case in likeliest_first
    )


def with_double_root(system: System) -> System | None:
    """A planar quadratic system in coordinates that make the cubic x*g - y*f a multiple of x^2*y.

    None unless that cubic has one double root, for general parameters. The unit of time changes.
    """
    (x, y), (f, g) = system.coordinates, system.field
    terms = system.coefficients_of(x * g - y * f).items()
    cubic = sum((c * system.monomial(e) for e, c in terms if sum(e) == 3), 0 * x)
    lines = {times: p for p, times in cubic.factor_squarefree()[1] if system.degree_of(p)}
    if sorted(lines) != [1, 2]:
        return None
    (a, b), (c, d) = ([lines[times].derivative(i) for i in system.places] for times in (2, 1))
    images = list(system.ring.gens())
    for place, image in zip(system.places, (d * x - b * y, a * y - c * x), strict=True):
        images[place] = image
    return replace(system, field=tuple(p.compose(*images) for p in (a * f + b * g, c * f + d * g)))


def case_ideal(system: System, case: MembershipCase) -> "Ideal":
    """The conditions on the case's unknowns and the system's parameters."""
    from eigenvariety.algebra import Ideal  # Most systems are placed without the engine.

    unknowns = ("inverse", *case.unknowns, *system.parameters)
    state = generic_system(system.dimension, 1, constants=True).state
    context = ring(state + unknowns)
    # The case calls the state x, y, z, whatever the system does.
    sources = (*system.places, *places_of(system.ring, system.parameters))
    places = dict(zip(sources, places_of(context, state + system.parameters), strict=True))
    field = (rate.project_to_context(context, places) for rate in system.field)
    moving = System(state, tuple(field))
    forms, rates, (nonzero,) = (
        [read_polynomial(text, state + unknowns) for text in texts]
        for texts in (case.forms, case.rates, [case.nonzero])
    )
    equations = [context.gen(len(state)) * nonzero - 1]
    for form, rate in zip(forms, rates, strict=True):
        equations += moving.coefficients_of(moving.derivative(form) - rate).values()
    return Ideal([convert(equation, ring(unknowns)) for equation in equations], unknowns)
