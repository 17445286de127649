"""The stored form of a study: its components, the families with two eigenfunctions, the proofs."""

from collections.abc import Sequence
from itertools import permutations
from typing import Any

from eigenvariety.errors import CheckFailed
from eigenvariety.formats.files import stamp
from eigenvariety.formats.ideal_file import components_document
from eigenvariety.odes import System
from eigenvariety.polynomials import format_polynomial
from eigenvariety.solver.eigenfunctions import find_spectrum
from eigenvariety.studies.normal_forms.classify import Classification, Component, prove_inside
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.inversion import solution
from eigenvariety.studies.normal_forms.naming import assign_names, describe

Document = dict[str, Any]


def study_documents(one: Classification, two: Classification, degree: int) -> list[Document]:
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
    relations = [_relation(a, examples[a.name], b) for a, b in permutations(everything, 2)]

    def entry(component: Component) -> Document:
        best = named[component.name]
        # One eigenfunction is proved to be all if the family is outside each family with two.
        open_question = two.undecided or any(
            r["inner"] == best.name and named[r["outer"]] in doubles and r["verdict"] != "outside"
            for r in relations
        )
        independent = 2 if best in doubles else None if open_question else 1
        return _component(component, best.family, examples[best.name], independent)

    proofs = {
        "relations": relations,
        "removed": _removed(one) + _removed(two),
        "undecided": _undecided(one) + _undecided(two),
    }
    return [
        components_document(map(entry, singles)) | {"undecided": _undecided(one)},
        components_document(map(entry, doubles)) | {"undecided": _undecided(two)},
        stamp("containments", proofs),
    ]


def _example(component: Component, everything: Sequence[Component], degree: int) -> Family:
    """A small member that lies in no more families, and has no more eigenfunctions, than most."""
    apart = [other for other in everything if not other.may_hold(component.family)]

    def is_typical(member: Family) -> bool:
        if any(other.failing(member.point()) is None for other in apart):
            return False
        return find_spectrum(System(("x", "y"), member.field), degree).independent == len(
            member.pairs
        )

    return component.family.reduced.example(is_typical)


def _relation(inner: Component, example: Family, outer: Component) -> Document:
    pair = {"inner": inner.name, "outer": outer.name}
    if (index := outer.failing(example.point())) is not None:
        value = str(outer.generators[index](*example.point()))
        return pair | {"verdict": "outside", "by": "equation", "equation": index, "value": value}
    if inner.family.dimension > outer.family.dimension:
        return pair | {"verdict": "outside", "by": "dimension"}
    if found := prove_inside(inner.family, [outer]):
        return pair | {"verdict": "inside", **found[1]}
    return pair | {"verdict": "undecided"}


def _component(
    component: Component, family: Family, example: Family, independent: int | None
) -> Document:
    document: Document = {
        "name": component.name,
        "description": describe(family.reduced),
        "variables": list(family.variables),
        "dimension": family.dimension,
        "independent": independent,
        "normal_form": family.reduced.document(),
        "example": example.document(),
    }
    if len(example.pairs) == 2:
        document["example"]["solution"] = solution(example)
    document["complete"] = component.ideal is not None
    if component.ideal is None:
        document["complete_through_degree"] = component.through
    else:
        document |= {"proof": component.proof, "degree": component.ideal.degree()}
    degrees = [int(p.total_degree()) for p in component.generators]
    document["generator_degrees"] = {str(d): degrees.count(d) for d in sorted(set(degrees))}
    document["generators"] = list(map(format_polynomial, component.generators))
    if component.ideal is not None:
        document["groebner"] = list(map(format_polynomial, component.ideal.groebner()))
    return document


def _candidate(source: str, family: Family) -> Document:
    form = family.reduced.document()
    return {"slice": source, "dimension": family.dimension, "normal_form": form}


def _removed(result: Classification) -> list[Document]:
    return [
        _candidate(source, family) | {"outer": component.name, **proof}
        for source, family, component, proof in result.removed
    ]


def _undecided(result: Classification) -> list[Document]:
    return [
        _candidate(source, family) | {"satisfies": [component.name for component in suspects]}
        for source, family, suspects in result.undecided
    ]
