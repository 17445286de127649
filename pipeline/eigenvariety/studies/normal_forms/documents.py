"""The stored form of a study: its components, the families with two eigenfunctions, the proofs."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations

from eigenvariety.errors import CheckFailed
from eigenvariety.formats.families import (
    Containments,
    Families,
    FamilyRecord,
    Proof,
    Relation,
    Removed,
    Undecided,
)
from eigenvariety.polynomials import format_polynomial
from eigenvariety.studies.normal_forms.checks import eigenfunctions_found
from eigenvariety.studies.normal_forms.classify import Classification, Component, prove_inside
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.inversion import solution
from eigenvariety.studies.normal_forms.naming import assign_names, describe


def study_records(
    one: Classification, two: Classification, degree: int
) -> tuple[Families, Families, Containments]:
    """components.json, two-eigenfunctions.json and containments.json."""
    singles, doubles = assign_names(one.components), assign_names(two.components)
    # A component whose general member has two eigenfunctions is in both lists, under one name.
    named = {component.name: component for component in doubles}
    for component in singles:
        if component.generators != named.setdefault(component.name, component).generators:
            raise CheckFailed(f"two different families are both named {component.name}")
    names = list(dict.fromkeys(component.name for component in singles + doubles))
    everything = [named[name] for name in names]
    examples = {c.name: _example(c, everything, degree) for c in everything}
    relations = tuple(_relation(a, examples[a.name], b) for a, b in permutations(everything, 2))

    def entry(component: Component) -> FamilyRecord:
        best = named[component.name]
        # One eigenfunction is proved to be all if the family is outside each family with two.
        open_question = two.undecided or any(
            r.inner == best.name and named[r.outer] in doubles and r.verdict != "outside"
            for r in relations
        )
        independent = 2 if best in doubles else None if open_question else 1
        return _record(component, best.family, examples[best.name], independent)

    return (
        Families(tuple(map(entry, singles)), _undecided(one)),
        Families(tuple(map(entry, doubles)), _undecided(two)),
        Containments(relations, _removed(one) + _removed(two), _undecided(one) + _undecided(two)),
    )


def _example(component: Component, everything: Sequence[Component], degree: int) -> Family:
    """A small member that lies in no more families, and has no more eigenfunctions, than most."""
    apart = [other for other in everything if not other.may_hold(component.family)]

    def is_general(member: Family) -> bool:
        if any(other.failing(member.point()) is None for other in apart):
            return False
        return len(eigenfunctions_found(member, degree)) == len(member.eigenpairs)

    return component.family.reduced.example(is_general)


def _relation(inner: Component, example: Family, outer: Component) -> Relation:
    pair = inner.name, outer.name
    if (index := outer.failing(example.point())) is not None:
        value = str(outer.generators[index](*example.point()))
        return Relation(*pair, "outside", Proof(by="equation", equation=index, value=value))
    if inner.family.dimension > outer.family.dimension:
        return Relation(*pair, "outside", Proof(by="dimension"))
    if found := prove_inside(inner.family, [outer]):
        return Relation(*pair, "inside", found[1])
    return Relation(*pair, "undecided", Proof())


def _record(
    component: Component, family: Family, example: Family, independent: int | None
) -> FamilyRecord:
    ideal, solved = component.ideal, solution(example) if len(example.eigenpairs) == 2 else None
    degrees = Counter(sorted(int(poly.total_degree()) for poly in component.generators))
    return FamilyRecord(
        name=component.name,
        description=describe(family.reduced),
        variables=family.space.coordinates,
        dimension=family.dimension,
        independent=independent,
        normal_form=family.reduced.record(),
        example=replace(example.record(), solution=solved),
        complete=ideal is not None,
        complete_through_degree=component.through if ideal is None else None,
        proof=component.proof,
        degree=None if ideal is None else ideal.degree(),
        generator_degrees=dict(degrees),
        generators=tuple(map(format_polynomial, component.generators)),
        groebner=None if ideal is None else tuple(map(format_polynomial, ideal.groebner())),
    )


def _removed(result: Classification) -> tuple[Removed, ...]:
    return tuple(
        Removed(source, family.dimension, family.reduced.record(), outer.name, proof)
        for source, family, outer, proof in result.removed
    )


def _undecided(result: Classification) -> tuple[Undecided, ...]:
    return tuple(
        Undecided(source, family.dimension, family.reduced.record(), tuple(c.name for c in outers))
        for source, family, outers in result.undecided
    )
