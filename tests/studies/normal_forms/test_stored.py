"""The committed classification: every formula and every proof in it is checked again."""

import random
import re
from collections import Counter
from dataclasses import astuple, replace
from itertools import islice, permutations
from math import prod
from operator import mul

import pytest
import sympy

from eigenvariety.algebra import Ideal
from eigenvariety.formats.geometry import Geometry
from eigenvariety.polynomials import format_polynomial, read_polynomial
from eigenvariety.solver.families.membership import is_member
from eigenvariety.studies.normal_forms import checks
from eigenvariety.studies.normal_forms.classify import with_equations
from eigenvariety.studies.normal_forms.output.figure import containment_order, draw
from eigenvariety.studies.normal_forms.pencils import Pencils
from eigenvariety.studies.normal_forms.search.candidates import Search
from eigenvariety.studies.normal_forms.search.slices import slices
from eigenvariety.studies.normal_forms.tasks import readme
from eigenvariety.syntax import parse_polynomial
from support import ROOT, load_data

t = sympy.Symbol("t")


def dimensions(entries):
    return {entry.name: entry.dimension for entry in entries}


def test_the_components(quadratic, at_origin):
    assert dimensions(quadratic.one) == {"Q": 10, "A": 9, "B": 9, "L": 8, "C": 8}
    sevens = dict.fromkeys(["A1", "A2", "B1", "B2", "B3"], 7)
    assert dimensions(at_origin.one) == {"Q": 8, **sevens, "L": 6, "C1": 6, "C2": 6}
    assert list(dimensions(quadratic.two).values()) == [8] * 7 + [7] * 3
    assert list(dimensions(at_origin.two).values()) == [6] * 9 + [5] * 9


def test_only_the_equations_of_b_are_incomplete(study):
    with_constants = {"A": 37, "B": 54, "T7": 36, "T8": 48}
    by_sections = with_constants if study.space.constants else {"B3": 32}
    assert {n: e.degree for n, e in study.named.items() if not e.groebner} == by_sections
    for name, entry in study.named.items():
        assert entry.degree
        assert entry.complete == bool(entry.proof) == (name != "B")
        assert entry.complete or entry.complete_through_degree == 9


def test_the_components_beyond_the_quadratic_plane(shipped):
    assert dimensions(shipped("cubic").one) == {"Q": 14, "P": 11}
    assert dimensions(shipped("cubic-origin").one) == {"Q": 12, "P0": 9, "P1": 9}
    assert dimensions(shipped("three-variable").one) == {"Q": 25, "P": 21}
    assert dimensions(shipped("three-variable-origin").one) == {"Q": 22, "P0": 18, "P1": 18}
    conics = Counter(dimensions(shipped("cubic-conics").one).values())
    assert conics == {14: 2, 12: 3, 11: 2, 10: 7, 9: 6}


def test_the_solvable_families_beyond_the_quadratic_plane(shipped):
    assert dimensions(shipped("cubic").two) == {"X": 8, "L": 8}
    products = dict.fromkeys(["L3", "L2xL1", "L1xL1xL1"], 15)
    assert dimensions(shipped("three-variable").two) == products | {"D": 13}
    at_origin = dimensions(shipped("three-variable-origin").two)
    assert at_origin == dict.fromkeys(products, 12) | dict.fromkeys(["D1", "D2", "D3"], 10)


def test_the_cubic_ideals(shipped):
    q, p = shipped("cubic").one
    assert (q.generator_degrees, q.degree) == ({2: 6, 3: 55, 4: 6}, 10)
    assert (p.generator_degrees, p.degree) == ({1: 5, 3: 4, 4: 30, 5: 35}, 18)
    assert all(entry.complete for entry in shipped("cubic-origin").named.values())


def test_the_eigenfunctions_by_sympy(any_study):
    for entry in any_study.named.values():
        for form in (entry.normal_form, entry.example):
            context, *_ = sympy.ring([*form.field, *(form.parameters or ())], sympy.QQ)
            field = [context(sympy.S(rate)) for rate in form.field.values()]
            assert entry.independent in (len(form.eigenpairs), None)
            for pair in form.eigenpairs:
                rate, p, r = (context(sympy.S(text)) for text in astuple(pair)[:3])
                slopes = (r * p.diff(z) - p * r.diff(z) for z in context.gens)
                assert rate * p * r
                assert sum(map(mul, field, slopes)) == rate * p * r


def test_the_solver_agrees_on_the_number_of_eigenfunctions(study):
    """At a general member: the stored example was chosen to have that number."""
    generator = random.Random(study.name)
    for entry in study.named.values():
        form = study.family(entry.normal_form)
        member = form.specialised({t: generator.randrange(20, 200) for t in form.parameters})
        assert len(checks.eigenfunctions_found(member, 2)) == entry.independent
        assert study.holds(entry.name, study.family(entry.example).point())


def test_the_general_solutions_invert_their_eigenfunctions(any_study):
    for form in (form for entry in any_study.two for form in (entry.normal_form, entry.example)):
        names, solution = sympy.symbols([*form.field, *(form.parameters or ())]), form.solution
        point = {name: sympy.Rational(sympy.prime(k + 7), k + 5) for k, name in enumerate(names)}
        for name, pair in zip("uvw", form.eigenpairs, strict=False):
            growth = sympy.S(solution[name])
            assert sympy.expand(growth.diff(t) / growth - sympy.S(pair.eigenvalue)) == 0
            point[sympy.Symbol(name)] = sympy.S(pair.eigenfunction).xreplace(point)
        for coordinate in names[: len(form.field)]:
            root = solution[coordinate.name]
            assert sympy.S(root.equation).has(coordinate)
            assert sympy.S(root.equation).xreplace(point) == 0
            assert not root.formula or sympy.S(root.formula).xreplace(point) == point[coordinate]


def test_the_equations_hold_in_general_coordinates(study):
    for name, entry in study.named.items():
        form = study.family(entry.normal_form)
        assert form.dimension == entry.dimension
        # Far beyond the points that the equations were fitted to.
        assert study.holds(name, next(islice(form.points(), 700, None)))


def test_each_non_containment_has_its_witness(any_study):
    named, relations = any_study.named, any_study.proofs.relations
    assert [(r.inner, r.outer) for r in relations] == list(permutations(named, 2))
    proofs = {(r.inner, r.outer): r.proof for r in relations if r.verdict != "inside"}
    for (first, second), proof in proofs.items():
        inner, outer = named[first], named[second]
        example = any_study.family(inner.example)
        if proof.by == "equation":
            value = any_study.equations(second)[proof.equation](*example.point())
            assert value != 0
            assert str(value) == proof.value
        elif proof.by == "pencils":
            systems = len(Pencils.read(any_study.space, outer.pencils).basis)
            assert all(w.systems < systems or w.tangents < outer.dimension for w in proof.riccati)
        elif proof.by == "membership":
            assert is_member(example.system, any_study.space.degree, outer) is False
        else:
            assert proof.by == "dimension"
            assert inner.dimension >= outer.dimension
            assert inner.dimension > outer.dimension or proofs[second, first].by != "dimension"


def change_holds(space, proof):
    """At Mz + e, each inner member is the stated combination of a target pencil."""
    change, inner, size = proof.change, proof.deformation or proof.pencils, space.variables
    names = (*space.state, *inner.moduli, *change.values)
    relations = Ideal([read_polynomial(text, names) for text in change.relations], names)
    context, *gens = sympy.field(names, sympy.QQ)
    scale = context(sympy.S(change.denominator))
    values = {name: context(sympy.S(text)) / scale for name, text in change.values.items()}
    m, e, r, w = ([v for name, v in values.items() if name[0] == letter] for letter in "merw")
    matrix = [m[i * size : (i + 1) * size] for i in range(size)]
    moved = [sum(map(mul, row, gens)) + (e[i] if e else 0) for i, row in enumerate(matrix)]

    def at(text, record, images):
        terms = read_polynomial(text, space.state + record.moduli).terms()
        return sum(
            sympy.S(str(c)) * prod(z ** int(k) for z, k in zip(images, powers, strict=False) if k)
            for powers, c in terms
        )

    def is_zero(value):
        poly = parse_polynomial(str(context(value).numer.as_expr()), names)
        return poly in relations if change.relations else not poly

    members = [text for k in change.order for text in inner.members[k]]
    rests = []
    for k, member in enumerate(members):
        p, q = (at(text, proof.target, gens[:size] + r) for text in proof.target.members[k // 2])
        rests.append(at(member, inner, moved + gens[size:]) - w[2 * k] * p - w[2 * k + 1] * q)
    determinant = sympy.Matrix([[entry.as_expr() for entry in row] for row in matrix]).det()
    return all(map(is_zero, rests)) and not is_zero(determinant)


def containments(study):
    for relation in study.proofs.relations:
        if relation.verdict == "inside":
            yield study.named[relation.inner].normal_form, relation.outer, relation.proof
    for removed in study.proofs.removed:
        yield removed.normal_form, removed.outer, removed.proof


def test_each_containment_is_proved(any_study):
    assert not any_study.proofs.undecided
    assert all(relation.verdict != "undecided" for relation in any_study.proofs.relations)
    for form, name, proof in containments(any_study):
        inner = any_study.family(form)
        assert any_study.holds(name, inner.general_point, through=5)
        if proof.by == "equations":
            assert any_study.named[name].complete
        else:
            assert change_holds(any_study.space, proof)
        if proof.deformation:
            start, moved = (
                Pencils.read(any_study.space, p) for p in (proof.pencils, proof.deformation)
            )
            assert len(start.basis) == len(moved.basis)


def test_an_altered_change_of_coordinates_is_noticed(quadratic):
    proof = next(proof for *_, proof in containments(quadratic) if proof.change)
    values = proof.change.values
    altered = replace(proof.change, values=values | {"w1": f"{values['w1']} + 1"})
    assert not change_holds(quadratic.space, replace(proof, change=altered))


def test_every_candidate_is_accounted_for(any_study):
    proofs = any_study.proofs
    placed = [*proofs.sources, *(place for entry in proofs.removed for place in entry.candidates)]
    assert sorted(place for place in placed if not place.startswith("linear ansatz")) == sorted(
        f"{part.name}/{key}/{index}"
        for part in any_study.slices
        for key in ("one", "solvable")
        for index in range(len(getattr(part, key)))
    )
    assert set(proofs.sources.values()) == set(any_study.named)
    for part in any_study.slices:
        reached = {case.candidate for case in part.cover.cases} - {None}
        assert reached == set(range(len(part.one)))


def test_a_stored_slice_is_current(any_study):
    (part,) = (part for part in any_study.slices if part.name == "line")
    where = slices(any_study.degree, any_study.space.state, any_study.space.denominator)["line"]
    families, cover = Search(any_study.space).cover(where)
    assert (tuple(family.record() for family in families), cover) == (part.one, part.cover)


def test_the_equations_of_a_small_component_are_current(at_origin):
    entry = at_origin.named["C2"]
    component = with_equations(at_origin.family(entry.normal_form))
    assert list(map(format_polynomial, component.generators)) == list(entry.generators)


@pytest.mark.parametrize("case", load_data("quadratic.json"), ids=lambda case: case["x_dot"])
def test_known_systems_lie_in_their_components(quadratic, family, case):
    point = family(case["x_dot"], case["y_dot"]).point()
    found = {entry.name for entry in quadratic.one if quadratic.holds(entry.name, point)}
    assert found == set(case["components"])


def test_degree_nine_is_needed(quadratic, family):
    system = family("x + y + 4*x*y", "2*x + 3*y + x^2 + 3*y^2")
    assert checks.eigenfunctions_found(system, 2) == []
    assert quadratic.holds("B", system.point(), through=8)
    assert not quadratic.holds("B", system.point())


def test_the_two_studies_agree(quadratic, at_origin):
    """A family with an equilibrium at the origin lies in the family of its letter."""
    for entry in at_origin.named.values():
        point = next(quadratic.family(entry.normal_form).points())
        if entry.name.startswith("T"):
            assert any(quadratic.holds(other.name, point) for other in quadratic.two)
        else:
            assert quadratic.holds(entry.name[0], point)


def test_a_fresh_sample_lies_in_the_families(study, monkeypatch):
    monkeypatch.setattr(checks, "SEED", random.Random(study.name).randrange(10**6))
    report = checks.check_sample(study.space, study.one, study.two, 2, share=0.4)
    assert report.members.two > 0
    assert report.random.one > 0


def test_the_readme_is_current(any_study):
    geometry = Geometry.read(any_study.folder)
    written = readme(any_study.name, *any_study.records, any_study.proofs, geometry=geometry)
    assert (any_study.folder / "README.md").read_text("utf-8") == written


def test_the_figure_is_current(study):
    labels = re.compile(r">([^<>]+)</text>")
    figure = draw(study.one, study.two, study.proofs.relations)
    assert labels.findall(figure) == labels.findall((study.folder / "containment.svg").read_text())
    order = containment_order(list(study.named.values()), study.proofs.relations)
    assert {name for name in order if not order.out_degree(name)} == set(dimensions(study.one))
    assert order.has_edge("X", "Q")


def test_the_manuals_tables_are_current(quadratic, at_origin):
    page = (ROOT / "docs" / "quadratic.md").read_text(encoding="utf-8")
    for entry in (*quadratic.named.values(), *at_origin.one):
        counts = ", ".join(f"{degree}: {n}" for degree, n in entry.generator_degrees.items())
        # The manual also counts the equations that are too large to store.
        end = r" \|" if entry.complete else f", {entry.complete_through_degree + 1}: "
        row = rf"(?m)^\| {entry.name} \| {entry.dimension} \|.*\| {counts}{end}"
        assert re.search(row, page), entry.name


def test_the_tables_of_the_theorems_are_current(shipped):
    page = (ROOT / "docs" / "theorems.md").read_text(encoding="utf-8")
    for entry in (*shipped("cubic").one, *shipped("cubic-origin").one):
        counts = ", ".join(f"{degree}: {n}" for degree, n in entry.generator_degrees.items())
        assert f"| {entry.name} | {entry.dimension} | {entry.degree} | {counts} |" in page
    for entry in (*shipped("cubic-conics").one, *shipped("three-variable").two):
        assert f"| {entry.name} | {entry.dimension} |" in page
