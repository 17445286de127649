"""The committed classification: every formula and every proof in it is checked again."""

import random
import re
from dataclasses import replace
from itertools import islice, permutations

import pytest
import sympy

from eigenvariety.polynomials import format_polynomial, ring
from eigenvariety.studies.normal_forms import checks
from eigenvariety.studies.normal_forms.classify import with_equations
from eigenvariety.studies.normal_forms.degeneration import limits_of_form
from eigenvariety.studies.normal_forms.equations import vanish
from eigenvariety.studies.normal_forms.figure import containment_order, draw
from eigenvariety.studies.normal_forms.search import Search
from eigenvariety.studies.normal_forms.slices import slices
from eigenvariety.studies.normal_forms.tasks import readme
from eigenvariety.syntax import parse_polynomial
from support import ROOT, load_data

x, y, t, u, v = sympy.symbols("x y t u v")


def dimensions(entries):
    return {entry.name: entry.dimension for entry in entries}


def test_the_components(quadratic, at_origin):
    assert dimensions(quadratic.one) == {"Q": 10, "A": 9, "B": 9, "L": 8, "C": 8}
    sevens = dict.fromkeys(["A1", "A2", "B1", "B2", "B3"], 7)
    assert dimensions(at_origin.one) == {"Q": 8, **sevens, "L": 6, "C1": 6, "C2": 6}
    assert list(dimensions(quadratic.two).values()) == [8] * 7 + [7] * 3
    assert list(dimensions(at_origin.two).values()) == [6] * 9 + [5] * 9


def test_only_complete_equations_have_a_basis_and_a_degree(study):
    incomplete = [name for name, entry in study.named.items() if not entry.complete]
    assert incomplete == (["A", "B"] if study.space.constants else ["B3"])
    for entry in study.named.values():
        assert bool(entry.groebner) == bool(entry.degree) == entry.complete
        assert entry.complete or entry.complete_through_degree == 9


def test_the_eigenfunctions_by_sympy(study):
    for entry in study.named.values():
        for form in (entry.normal_form, entry.example):
            f, g = sympy.S(form.x_dot), sympy.S(form.y_dot)
            assert len(form.eigenpairs) == entry.independent
            for pair in form.eigenpairs:
                phi, rate = sympy.S(pair.eigenfunction), sympy.S(pair.eigenvalue)
                residue = f * phi.diff(x) + g * phi.diff(y) - rate * phi
                assert rate != 0
                assert sympy.expand(sympy.numer(sympy.together(residue))) == 0


def test_the_solver_agrees_on_the_number_of_eigenfunctions(study):
    """At a general member: the stored example was chosen to have that number."""
    generator = random.Random(study.name)
    for entry in study.named.values():
        form = study.family(entry.normal_form)
        member = form.specialised({t: generator.randrange(20, 200) for t in form.parameters})
        assert len(checks.eigenfunctions_found(member, 2)) == entry.independent
        assert study.holds(entry.name, study.family(entry.example).point())


def test_the_worked_examples_invert_their_eigenfunctions(study):
    point = {x: sympy.Rational(17, 5), y: sympy.Rational(-29, 7)}
    for entry in study.two:
        pairs, solution = entry.example.eigenpairs, entry.example.solution
        values = {
            s: sympy.S(p.eigenfunction).subs(point) for s, p in zip((u, v), pairs, strict=True)
        }
        for name, pair in zip("uv", pairs, strict=True):
            growth = sympy.S(solution[name])
            assert growth.diff(t) / growth == sympy.S(pair.eigenvalue)
        for coordinate in (x, y):
            root = solution[coordinate.name]
            assert sympy.S(root.equation).has(coordinate)
            assert sympy.S(root.equation).subs(point | values) == 0
            assert not root.formula or sympy.S(root.formula).subs(values) == point[coordinate]


def test_the_equations_hold_in_general_coordinates(study):
    for name, entry in study.named.items():
        form = study.family(entry.normal_form)
        assert form.dimension == entry.dimension
        # Far beyond the points that the equations were fitted to.
        assert study.holds(name, next(islice(form.points(), 700, None)))


def test_each_non_containment_has_an_equation_that_fails(study):
    relations = study.proofs.relations
    assert [(r.inner, r.outer) for r in relations] == list(permutations(study.named, 2))
    for relation in relations:
        if relation.verdict != "inside":
            point = study.family(study.named[relation.inner].example).point()
            value = study.equations(relation.outer)[relation.proof.equation](*point)
            assert value != 0
            assert str(value) == relation.proof.value


def change_holds(inner, outer, change):
    """F(Mz + e; t) = h*M*G(z; s), identically or modulo the relation."""
    names = list(change.values)
    context = ring(("x", "y", *names))

    def read(text):
        return parse_polynomial(text, ("x", "y", *names))

    scale, values = read(change.denominator), {n: read(change.values[n]) for n in names}

    def at(poly, arguments, degree):
        """The value at arguments/scale, times scale^degree."""
        result = 0 * scale
        for exponents, number in poly.terms():
            for argument, exponent in zip(arguments, exponents, strict=True):
                number = number * argument**exponent
            result += number * scale ** (degree - sum(exponents))
        return result

    m1, m2, m3, m4, e1, e2, h = (values[n] for n in ("m1", "m2", "m3", "m4", "e1", "e2", "h"))
    p, q = context.gens()[:2]
    degree = max(int(poly.total_degree()) for poly in (*inner.field, *outer.field))
    moved = [m1 * p + m2 * q + e1, m3 * p + m4 * q + e2, *(values[n] for n in inner.parameters)]
    same = [scale * p, scale * q, *(values["s" + n[1:]] for n in outer.parameters)]
    f, g = (scale**2 * at(poly, moved, degree) for poly in inner.field)
    a, b = (h * at(poly, same, degree) for poly in outer.field)
    (relation,) = map(read, change.relations or ["0"])

    def is_zero(poly):
        return not (poly % relation if relation else poly)

    residues = (f - m1 * a - m2 * b, g - m3 * a - m4 * b)
    return all(map(is_zero, residues)) and not is_zero(scale * h * (m1 * m4 - m2 * m3))


def containments(study):
    for relation in study.proofs.relations:
        if relation.verdict == "inside":
            yield study.named[relation.inner].normal_form, relation.outer, relation.proof
    for removed in study.proofs.removed:
        yield removed.normal_form, removed.outer, removed.proof


def test_each_containment_is_proved(study):
    assert not study.proofs.undecided
    for form, name, proof in containments(study):
        inner = study.family(form)
        assert study.holds(name, next(inner.points()))
        if proof.by == "equations":
            assert study.named[name].complete
            assert vanish(study.equations(name), inner)
            continue
        outer = study.family(proof.form or proof.limit)
        assert study.holds(name, next(outer.points()))
        assert change_holds(inner, outer, proof.change)


def test_an_altered_change_of_coordinates_is_noticed(quadratic):
    form, _, proof = next(c for c in containments(quadratic) if c[2].by == "coordinates")
    values = proof.change.values
    altered = replace(proof.change, values=values | {"h": f"2*({values['h']})"})
    assert not change_holds(quadratic.family(form), quadratic.family(proof.form), altered)


def test_each_degeneration_is_a_limit_of_its_start(study):
    proofs = [proof for *_, proof in containments(study) if proof.by == "degeneration"]
    assert proofs
    for proof in proofs:
        found = limits_of_form(study.family(proof.start), study.space)
        assert proof.limit in [limit.family.record() for limit in found]


def test_the_slices_give_no_candidate_that_is_unaccounted_for(study):
    forms = [entry.normal_form for entry in (*study.named.values(), *study.proofs.removed)]
    known = {(form.x_dot, form.y_dot) for form in forms}
    search = Search(study.space)
    candidates = [f for where in slices().values() for f in search.with_one(where)]
    candidates += search.with_two(slices()["double-line"], [study.equations(n) for n in "LX"])
    for candidate in candidates:
        listed = tuple(map(format_polynomial, candidate.reduced.field)) in known
        # L is stored in the normal form that shows two eigenfunctions.
        assert listed or vanish(study.equations("L"), candidate)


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
    assert not checks.eigenfunctions_found(system, 2)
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
    report = checks.check_sample(study.space, study.one, study.two, 2, size=150)
    assert report.members.two > 0
    assert report.random.one > 0


def test_the_readme_and_the_figure_are_current(study):
    assert (study.folder / "README.md").read_text("utf-8") == readme(
        study.name, *study.records, study.proofs
    )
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
        row = rf"(?m)^\| {entry.name} \| {entry.dimension} \|.*\| {counts} \|"
        assert re.search(row, page), entry.name
