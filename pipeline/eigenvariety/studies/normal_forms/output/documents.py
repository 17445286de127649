"""The stored form of a study: its components, its solvable families, and the proofs."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import permutations

from eigenvariety.errors import CheckFailed
from eigenvariety.formats.families import (
    Containments,
    Families,
    FamilyRecord,
    Form,
    GeneralEigenpair,
    Membership,
    Proof,
    Relation,
    Removed,
    Undecided,
)
from eigenvariety.polynomials import format_polynomial
from eigenvariety.studies.normal_forms.checks import eigenfunctions_found
from eigenvariety.studies.normal_forms.classify import Classification, Piece
from eigenvariety.studies.normal_forms.component import Component
from eigenvariety.studies.normal_forms.containment.proofs import (
    prove_by_normal_form,
    prove_inside,
    prove_outside,
)
from eigenvariety.studies.normal_forms.containment.sweeps import cases
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.output.inversion import solution
from eigenvariety.studies.normal_forms.output.naming import assign_names, describe
from eigenvariety.studies.normal_forms.pencils import own_pencils, specialisations
from eigenvariety.studies.normal_forms.search.grassmannian import has_one_pencil

_Pair = tuple[Component, Component]


def study_records(
    one: Classification, solvable: Classification | None
) -> tuple[Families, Families, Containments]:
    """The components, the solvable families if they were sought, and the containments."""
    degree, many = one.degree, solvable or Classification(one.degree)
    components, solvables = assign_names(one.components), assign_names(many.components)
    # A component whose general member is solvable is in both lists, under one name.
    named = {component.name: component for component in solvables}
    for component in components:
        if component.generators != named.setdefault(component.name, component).generators:
            raise CheckFailed(f"two different families are both named {component.name}")
    families = [named[name] for name in dict.fromkeys(c.name for c in components + solvables)]
    # Within one list the classification has shown that no family holds another.
    inside = {
        (inner, outer): found[1]
        for inner in solvables
        for outer in components
        if outer.name != inner.name and (found := prove_inside(inner.family, [outer], degree))
    }
    examples = {c: _example(c, families, inside, degree) for c in families}
    relations = tuple(_relation(pair, inside, examples) for pair in permutations(families, 2))

    def independent(component: Component) -> int | None:
        """How many eigenfunctions a general member is proved to have."""
        if component in solvables:
            return len(component.family.eigenpairs)
        verdicts = {r.verdict for r in relations if r.inner == component.name}
        planar = component.family.space.variables == 2
        not_solvable = solvable and not solvable.undecided and verdicts <= {"outside"}
        return (
            1 if (planar and not_solvable) or has_one_pencil(examples[component], degree) else None
        )

    records = {c.name: _record(c, examples[c], independent(c)) for c in families}
    return (
        Families(tuple(records[c.name] for c in components), _undecided(one)),
        Families(tuple(records[c.name] for c in solvables), _undecided(many)),
        _containments(relations, (one, many)),
    )


def _example(
    component: Component, families: Sequence[Component], inside: dict[_Pair, Proof], degree: int
) -> Family:
    """A small member that lies in no more families, and has no more eigenfunctions, than most."""
    family = component.family.reduced
    rivals = [
        other
        for other in families
        if other is not component and other.family.dimension >= family.dimension
        if (component, other) not in inside and prove_outside(family.general_member, other)
    ]

    def count(member: Family) -> int | None:
        found = eigenfunctions_found(member, degree)
        return None if found is None else len(found)

    usual = count(family.general_member)

    def is_general(member: Family) -> bool:
        is_apart = all(prove_outside(member, other) for other in rivals)
        return is_apart and (usual is None or count(member) == usual)

    return family.example(is_general)


def _relation(
    pair: _Pair, inside: dict[_Pair, Proof], examples: dict[Component, Family]
) -> Relation:
    inner, outer = pair
    names, excess = (inner.name, outer.name), inner.family.dimension - outer.family.dimension
    if pair in inside:
        return Relation(*names, "inside", inside[pair])
    if excess <= 0 and (proof := prove_outside(examples[inner], outer)):
        return Relation(*names, "outside", proof)
    if excess > 0 or (excess == 0 and prove_outside(examples[outer], inner)):
        return Relation(*names, "outside", Proof(by="dimension"))
    if proof := prove_by_normal_form(inner.family.reduced, outer):
        return Relation(*names, "inside", proof)
    return Relation(*names, "undecided", Proof())


def _record(component: Component, example: Family, independent: int | None) -> FamilyRecord:
    family, ideal = component.family.reduced, component.ideal
    form = _solved(family)
    degrees = Counter(sorted(int(poly.total_degree()) for poly in component.generators))
    return FamilyRecord(
        name=component.name,
        description=describe(family),
        variables=family.space.coordinates,
        dimension=family.dimension,
        independent=independent,
        normal_form=form,
        eigenpairs=tuple(GeneralEigenpair(p.eigenvalue, p.eigenfunction) for p in form.eigenpairs),
        pencils=component.pencils.record(),
        example=_solved(example),
        membership=_membership(component),
        complete=component.is_complete,
        complete_through_degree=None if component.is_complete else component.through or None,
        proof=component.proof,
        degree=component.degree,
        generator_degrees=dict(degrees),
        generators=tuple(map(format_polynomial, component.generators)),
        groebner=None if ideal is None else tuple(map(format_polynomial, ideal.groebner())),
    )


def _solved(family: Family) -> Form:
    is_solvable = len(family.eigenpairs) == family.space.variables
    return replace(family.record(), solution=solution(family) if is_solvable else None)


def _membership(component: Component) -> Membership | None:
    """For a family of the ansatz (1, 1) whose equations are out of reach."""
    if component.exact_test:
        return Membership(exact=True, cases=component.exact_test)
    if component.is_complete or component.family.eigenfunction_degree > 1:
        return None
    parts = (component.pencils, *component.known_inside)
    return Membership(False, tuple(case for p in parts for case in cases(p.space, p.basis)))


def _containments(
    relations: tuple[Relation, ...], results: Sequence[Classification]
) -> Containments:
    kept = [entry for result in results for entry in result.kept]
    by_pencils = [piece for r in results for piece, _, proof in r.removed if proof.pencils]
    pieces = [*(piece for piece, _ in kept), *by_pencils]
    return Containments(
        relations,
        removed=tuple(entry for result in results for entry in _removed(result)),
        undecided=tuple(entry for result in results for entry in _undecided(result)),
        sources={piece.place: component.name for piece, component in kept},
        specialisations=tuple(dict.fromkeys(s for p in pieces for s in specialisations(p.family))),
    )


def _removed(result: Classification) -> Iterator[Removed]:
    """One entry for all candidates that have the same pencils, or satisfy the same equations."""
    served: dict[object, list[tuple[Piece, Component, Proof]]] = defaultdict(list)
    for piece, outer, proof in result.removed:
        key = own_pencils(piece.family) if proof.pencils else outer
        served[piece.place if piece.fixed_values else key].append((piece, outer, proof))
    for entries in served.values():
        piece, outer, proof = entries[0]
        yield Removed(
            slice=piece.slice,
            dimension=piece.family.dimension,
            normal_form=piece.family.record(),
            own_pencils=own_pencils(piece.family).record() if proof.pencils else None,
            candidates=tuple(piece.place for piece, *_ in entries),
            fixed_values=piece.fixed_values or None,
            outer=outer.name,
            proof=proof,
        )


def _undecided(result: Classification) -> tuple[Undecided, ...]:
    return tuple(
        Undecided(
            slice=piece.slice,
            dimension=piece.family.dimension,
            normal_form=piece.family.reduced.record(),
            satisfies=tuple(component.name for component in suspects),
        )
        for piece, suspects in result.undecided
    )
