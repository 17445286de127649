"""Whether some complex coordinates put a system into a given form, by the Nullstellensatz."""

from collections.abc import Sequence

from eigenvariety.algebra import Ideal
from eigenvariety.formats.families import MembershipCase
from eigenvariety.odes import System, generic_system
from eigenvariety.polynomials import convert, read_polynomial, ring
from eigenvariety.polynomials.terms import places_of


def passes(system: System, cases: Sequence[MembershipCase]) -> bool:
    """Whether a numeric system passes one of the cases of a stored test."""
    return not all(case_ideal(system, case).is_unit() for case in cases)


def case_ideal(system: System, case: MembershipCase) -> Ideal:
    """The conditions on the case's unknowns and the system's parameters."""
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
