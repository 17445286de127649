"""Names and descriptions of components, from their own properties."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations, groupby

from eigenvariety.arithmetic.linear.fraction_free import general_rank
from eigenvariety.odes import Eigenpair, System
from eigenvariety.studies.normal_forms.component import Component
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.search.curves import curve_kind, squarefree

# L, P, Q, T and X have meanings of their own.
_LETTERS = "ABCDEFGHIJKMNORSUVWYZ"
_PLANAR_NAMES = {"L2": "L", "L1xL1": "X"}


def assign_names(components: Sequence[Component]) -> list[Component]:
    """Name the components of one variety, and return them by descending dimension.

    Those of the ansatz (1, 1) come first. Other solvable families are T1, T2, ..., and other
    components get a letter for each dimension and kind of curves. A shared name is numbered.
    """
    linear = [c for c in components if c.family.eigenfunction_degree == 1]
    others = sorted((c for c in components if c not in linear), key=_kind)
    stems = [_linear_name(component) for component in linear]
    for letter, (_, group) in zip(_LETTERS, groupby(others, key=_kind), strict=False):
        stems += [letter if len(c.family.eigenpairs) == 1 else "T" for c in group]
    seen: Counter[str] = Counter()
    for component, stem in zip(linear + others, stems, strict=True):
        seen[stem] += 1
        component.name = f"{stem}{seen[stem]}" if stems.count(stem) > 1 else stem
    return sorted(linear + others, key=lambda component: -component.family.dimension)


def _linear_name(component: Component) -> str:
    """Q has parallel hyperplanes and P crossing ones. Pk has k of them miss the origin.

    Q0 is the part of Q with a polynomial eigenfunction.
    Lk is the linear space of projective systems in k variables. A solvable family is a product of
    those, or else D. The plane keeps the paper's L and X.
    """
    family = component.family
    system, pairs = family.system, family.eigenpairs
    if component.is_linear_space and family.space.is_planar_quadratic:
        return "L"
    if len(pairs) > 1:
        sizes = sorted(_factor_sizes(system, pairs), reverse=True)
        if sizes == [system.dimension] and not component.is_linear_space:
            return "D"
        name = "x".join(f"L{size}" for size in sizes)
        return _PLANAR_NAMES.get(name, name)
    if _variables_in(system, pairs) == 1:
        return "Q0" if family.space.denominator == 0 else "Q"
    return "P" if family.space.constants else f"P{_orders_at_origin(family).count(0)}"


def _variables_in(system: System, pairs: Sequence[Eigenpair]) -> int:
    """The least number of linear forms in which eigenfunctions of degree 1 can be written."""
    return general_rank(system.gradient(curve) for pair in pairs for curve in pair[1:])


def _factor_sizes(system: System, pairs: Sequence[Eigenpair]) -> list[int]:
    """The numbers of variables of the systems of which this one is a product."""
    whole = _variables_in(system, pairs)
    for part in (part for size in range(1, len(pairs)) for part in combinations(pairs, size)):
        rest = [pair for pair in pairs if pair not in part]
        if _variables_in(system, part) + _variables_in(system, rest) == whole:
            return _factor_sizes(system, part) + _factor_sizes(system, rest)
    return [whole]


def describe(family: Family) -> str:
    """The curves of the eigenfunctions, and where the origin lies on them."""
    system = family.system
    text = " and ".join(
        f"{curve_kind(system, numerator)} over {curve_kind(system, denominator)}"
        for _, numerator, denominator in family.eigenpairs
    )
    if family.space.constants or len(family.eigenpairs) > 1:
        return text
    # The paper's L and Q do not depend on which equilibrium is the origin.
    if family.eigenfunction_degree == 1 == _variables_in(system, family.eigenpairs):
        return text
    top, bottom = _orders_at_origin(family)
    if max(top, bottom) == 2:
        return f"{text}, with the origin at the crossing"
    place = {(1, 1): "both", (1, 0): "the first", (0, 1): "the second", (0, 0): "neither"}
    return f"{text}, with the origin on {place[top, bottom]}"


def _orders_at_origin(family: Family) -> list[int]:
    curves = (squarefree(family.system, curve) for curve in family.curves)
    return [min(map(sum, family.system.coefficients_of(curve))) for curve in curves]


def _kind(component: Component) -> tuple[int, int, list[str]]:
    system, curves = component.family.system, component.family.curves
    degree = sum(system.degree_of(squarefree(system, curve)) for curve in curves)
    return -component.family.dimension, -degree, sorted(curve_kind(system, c) for c in curves)
