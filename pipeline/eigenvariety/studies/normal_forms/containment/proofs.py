"""Proofs that one family lies in another, and that it does not."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations

from eigenvariety.formats.families import Proof
from eigenvariety.solver.families.coordinates import passes
from eigenvariety.studies.normal_forms.component import Component
from eigenvariety.studies.normal_forms.containment.conjugacy import change_of_coordinates
from eigenvariety.studies.normal_forms.containment.degeneration import deformations
from eigenvariety.studies.normal_forms.containment.separation import (
    affordable_degrees,
    failing_equation,
)
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.pencils import Pencils, own_pencils
from eigenvariety.studies.normal_forms.search.grassmannian import (
    all_pencils,
    form_pencils,
    shared_pencils,
)

_Found = tuple[Component, Proof] | None


def prove_inside(family: Family, components: Sequence[Component], degree: int) -> _Found:
    """A component that holds the family, by the plainest proof. `degree` is the ansatz's."""
    suspects = [
        c for c in components if c.family.dimension >= family.dimension and c.may_hold(family)
    ]
    return (
        _by_equations(family, [c for c in suspects if c.is_linear_space])
        or (prove_by_pencils(own_pencils(family), suspects, degree) if suspects else None)
        or _by_equations(family, [c for c in suspects if c.is_complete])
    )


def _by_equations(family: Family, components: Sequence[Component]) -> _Found:
    """Changes of coordinates keep a complete set of equations, so the normal form decides."""
    vector = family.space.vector(family.field)
    for component in components:
        if not any(equation.compose(*vector) for equation in component.generators):
            return component, Proof(by="equations")
    return None


def prove_by_pencils(own: Pencils, components: Sequence[Component], degree: int) -> _Found:
    """Pencils of `own`'s systems are a component's in other coordinates, or a limit of them."""
    for deform in (False, True):
        for component in components:
            count = len(component.pencils.members)
            for pencils in _riccati_lists(own, count, degree):
                for target in (component.pencils, *component.known_inside):
                    if proof := _reach(pencils, target, degree if deform else None):
                        return component, proof
    return None


def prove_by_normal_form(family: Family, component: Component) -> Proof | None:
    """A pencil that moves with the form's parameters is the component's, in other coordinates."""
    target = component.pencils
    found = form_pencils(family, target.degrees) if len(target.members) == 1 else ()
    return next(filter(None, (_reach(pencils, target, None) for pencils in found)), None)


def _riccati_lists(own: Pencils, count: int, degree: int) -> Iterator[Pencils]:
    """Lists of this many pencils that are Riccati for all systems of `own`, the cheapest first."""
    yield from _lists_among(own, count, None)
    for highest in range(1, degree + 1):
        yield from _lists_among(own, count, highest)


@cache
def _lists_among(own: Pencils, count: int, degree: int | None) -> list[Pencils]:
    if degree is None and count == len(own.members):
        return [own]
    pencils = own.members if degree is None else shared_pencils(own, degree)
    return [Pencils(own.space, members, own.moduli) for members in combinations(pencils, count)]


@cache
def _reach(pencils: Pencils, target: Pencils, degree: int | None) -> Proof | None:
    """With a `degree`, the pencils are first deformed among those of that degree."""
    if len(pencils.basis) != len(target.basis):
        return None
    if degree is not None and pencils.family.dimension >= target.family.dimension:
        return None
    for moved in [pencils] if degree is None else deformations(pencils, degree):
        if change := change_of_coordinates(moved, target):
            return Proof(
                by="conjugacy" if degree is None else "deformation",
                pencils=pencils.record(),
                deformation=None if degree is None else moved.record(),
                target=target.record(),
                change=change,
            )
    return None


def prove_outside(member: Family, component: Component) -> Proof | None:
    """Why one system is not in the component. A new equation that this takes joins its list."""
    point = member.point()
    if component.failing(point) is None and not (component.is_complete or component.exact_test):
        degrees = (d for d in affordable_degrees(member.space) if d > component.through)
        if equation := next(
            filter(None, (failing_equation(component.family, point, d) for d in degrees)), None
        ):
            component.generators.append(equation)
    if (index := component.failing(point)) is not None:
        return Proof(by="equation", equation=index, value=str(component.generators[index](*point)))
    # The tangents below are those of an ansatz whose two degrees are equal.
    is_counted = len(component.pencils.members) == 1 and member.space.denominator is None
    if component.is_complete or not is_counted:
        return None
    # A member has a limit of the component's pencils, and neither count can fall in a limit.
    riccati = all_pencils(member, component.pencils.degrees)
    systems, dimension = len(component.pencils.basis), component.family.dimension
    if riccati is not None and all(w.systems < systems or w.tangents < dimension for w in riccati):
        return Proof(by="pencils", riccati=riccati)
    if component.exact_test and not passes(member.system, component.exact_test):
        return Proof(by="membership")
    return None
