"""Names and descriptions of components, from their own properties."""

from collections.abc import Sequence
from itertools import groupby

from eigenvariety.studies.normal_forms.classify import Component
from eigenvariety.studies.normal_forms.curves import curve_kind, squarefree
from eigenvariety.studies.normal_forms.family import Family

# L, Q, X and T have meanings of their own.
_LETTERS = "ABCDEFGHIJKMNOP"


def assign_names(components: Sequence[Component]) -> list[Component]:
    """Name the components of one variety, and return them by descending dimension.

    Those of the linear ansatz keep the paper's letters: L for a linear space, otherwise Q for one
    eigenfunction and X for two. Other families with two are T1, T2, ... Other families with one get
    a letter for each dimension and kind of curves, and a number if they share it.
    """
    new = []
    for component in components:
        if component.family.eigenfunction_degree > 1:
            new.append(component)
        elif all(p.total_degree() == 1 for p in component.generators):
            component.name = "L"
        else:
            component.name = "Q" if len(component.family.eigenpairs) == 1 else "X"
    new.sort(key=_kind)
    for number, component in enumerate(new, start=1):
        component.name = f"T{number}"
    single = [component for component in new if len(component.family.eigenpairs) == 1]
    for letter, (_, group) in zip(_LETTERS, groupby(single, key=_kind), strict=False):
        members = list(group)
        for number, component in enumerate(members, start=1):
            component.name = f"{letter}{number}" if len(members) > 1 else letter
    ordered = [component for component in components if component not in new] + new
    return sorted(ordered, key=lambda component: -component.family.dimension)


def describe(family: Family) -> str:
    """The curves of the eigenfunctions, and where the origin lies on them."""
    system = family.system
    text = " and ".join(
        f"{curve_kind(system, numerator)} over {curve_kind(system, denominator)}"
        for _, numerator, denominator in family.eigenpairs
    )
    if family.space.constants or len(family.eigenpairs) > 1 or family.eigenfunction_degree == 1:
        return text
    terms = (system.coefficients_of(squarefree(system, curve)) for curve in family.curves)
    top, bottom = (min(map(sum, exponents)) for exponents in terms)
    if max(top, bottom) == 2:
        return f"{text}, with the origin at the crossing"
    place = {(1, 1): "both", (1, 0): "the first", (0, 1): "the second", (0, 0): "neither"}
    return f"{text}, with the origin on {place[top, bottom]}"


def _kind(component: Component) -> tuple[int, int, list[str]]:
    system, curves = component.family.system, component.family.curves
    degree = sum(system.degree_of(squarefree(system, curve)) for curve in curves)
    return -component.family.dimension, -degree, sorted(curve_kind(system, c) for c in curves)
