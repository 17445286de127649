"""The stored formulas and real forms, followed numerically on single systems."""

import random
from dataclasses import replace
from math import prod

import mpmath
import pytest

import eigenvariety
from eigenvariety.checker import reading, sweeps
from eigenvariety.checker.question import Question
from eigenvariety.formats.families import Additions, Families, FormulaStep
from eigenvariety.polynomials import names_used, read_polynomial
from eigenvariety.polynomials.operations import coefficients_in
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.formulas import relations, tasks
from eigenvariety.studies.normal_forms.formulas.curves import Measured, invariant_curves
from eigenvariety.studies.normal_forms.formulas.samples import Members
from eigenvariety.studies.normal_forms.output.steps import step_text
from eigenvariety.syntax import parse_polynomial
from support import ROOT, load_data

MEMBERS = [member for member in load_data("members.json") if member["ansatz"] == [2, 2]]
SMALL = 1e-25


@pytest.fixture(autouse=True)
def _digits():
    with mpmath.workdps(60):
        yield


def read(text):
    return read_polynomial(text, sorted({"x", "y", *names_used(text)}))


def at(poly, values):
    names = poly.context().names()
    terms = ((zip(names, e, strict=True), mpmath.mpf(int(c.p)) / int(c.q)) for e, c in poly.terms())
    return sum(c * prod(values[name] ** int(k) for name, k in e if k) for e, c in terms)


def branches(steps, values):
    found = [values]
    for step in steps:
        equation = read(step.equation)
        parts = coefficients_in(equation, equation.context().names().index(step.name))[::-1]
        rows = [(old, [at(part, old) for part in parts]) for old in found]
        assert all(abs(row[0]) > SMALL for _, row in rows), step.name
        found = [
            {**old, step.name: root}
            for old, row in rows
            for root in (
                mpmath.polyroots(row, 200, extraprec=200) if row[2:] else [-row[1] / row[0]]
            )
        ]
    return found


def eigenvalues(study, name, point):
    """Those of each choice of the roots. Each has its eigenfunction, at a point of the plane."""
    formulas, found = study.named[name].formulas, []
    start = dict(zip(study.space.coordinates, map(mpmath.mpf, point), strict=True))
    start |= {"x": mpmath.mpf(3) / 7, "y": mpmath.mpf(5) / 11}
    f, g = (at(rate, start) for rate in study.space.generic.rates)
    for values in branches(formulas.steps, start):
        found.append([at(read(pair.eigenvalue), values) for pair in formulas.eigenpairs])
        for pair, eigenvalue in zip(formulas.eigenpairs, found[-1], strict=True):
            top, bottom = (
                (f * at(c.derivative("x"), values) + g * at(c.derivative("y"), values))
                / at(c, values)
                for c in map(read, (pair.numerator, pair.denominator))
            )
            assert abs(top - bottom - eigenvalue) < SMALL * abs(eigenvalue)
    return found


def system(study, rates):
    return Family.normalised(study.space, [parse_polynomial(rate, ("x", "y")) for rate in rates])


def are_real(numbers):
    return all(abs(mpmath.im(number)) < SMALL * abs(number) for number in numbers)


def test_every_family_has_formulas_and_a_real_form(study):
    assert all(family.formulas and family.real_form for family in study.named.values())


@pytest.mark.parametrize("member", MEMBERS, ids=lambda member: member["id"])
def test_each_member_gets_its_eigenpairs(quadratic, member):
    rates = [parse_polynomial(text.split("=")[1], ("x", "y")) for text in member["equations"]]
    point = [int(c.leading_coefficient()) for c in quadratic.space.vector(rates)]
    found = eigenvalues(quadratic, member["family"], point)
    assert {len(branch) for branch in found} == {member["independent"]}
    squares = {int(mpmath.nint(mpmath.re(value**2))) for branch in found for value in branch}
    assert squares & set(map(int, member["eigenvalues_squared"]))


def test_the_conditions_tell_when_the_eigenvalues_of_a_real_form_are_real(study):
    generator, seen = random.Random(0), set()
    for name, family in study.named.items():
        form = family.real_form
        names = [step.name for step in form.parameters]
        for _ in range(4 if form.real_where else 1):
            values = {r: generator.choice((-1, 1)) * generator.randrange(10, 99) for r in names}
            rates = (read_polynomial(text, ("x", "y", *names)) for text in (form.x_dot, form.y_dot))
            member = system(study, [str(rate.subs(values)) for rate in rates])
            is_real = all(at(read(text), values) > 0 for text in form.real_where)
            assert are_real(eigenvalues(study, name, member.general_point)[0]) == is_real, name
            seen.add(is_real)
    assert seen == {True, False}


def parameters_of(study, form, rates):
    """Those of the real form, in exact arithmetic, for a system in general coordinates."""
    space = study.space
    values = dict(zip(space.coordinates, system(study, rates).general_point, strict=True))

    def solved(steps):
        known = dict(values)
        for step in steps:
            equation = read_polynomial(step.equation, (step.name, *known))
            constant, slope = (part(0, *known.values()) for part in coefficients_in(equation, 0))
            known[step.name] = -constant / slope
        return known

    for change in form.changes:
        known, (x, y) = solved(change.steps), read("x").context().gens()
        u, v = (
            read_polynomial(text, ("x", "y", *known)).compose(
                x, y, *(x**0 * c for c in known.values())
            )
            for text in (change.x, change.y)
        )
        f, g = (rate.compose(u, v) for rate in space.field([x**0 * c for c in values.values()]))
        (a, b), (c, d) = ([w.derivative(k) for k in "xy"] for w in (u, v))
        new = space.vector([d * f - b * g, a * g - c * f])
        values = dict(zip(space.coordinates, (c(0, 0) for c in new), strict=True))
    return {name: mpmath.mpf(int(c.p)) / int(c.q) for name, c in solved(form.parameters).items()}


@pytest.mark.parametrize(
    ("name", "rates", "is_real"),
    [
        ("A", ("x^2 + x*y + 1", "2*x^2 + 2 + y*(2*x + 2*y - 3)"), False),
        ("C", ("x - x*y - 2*y", "x^2 + 2*x + y"), True),
        ("T2", ("x^2 + 1", "y*(y - x - 3)"), False),
        ("T3", ("x*y + x", "x^2 + 2*y^2 + 2"), False),
        ("T4", ("1 - x^2", "y^2 - 2*x^2 + 5"), False),
        ("T5", ("x^2 + 1", "x^2 + 2*x*y + 3*y"), False),
        ("T7", ("x*y + 3", "2*x^2 - 3*x*y + 2*y^2 + 11"), False),
        ("X", ("x^2 - y^2 + 1", "2*x*y + 2"), False),
    ],
)
def test_real_systems_with_complex_curves_reach_the_real_form(quadratic, name, rates, is_real):
    form = quadratic.named[name].real_form
    values = parameters_of(quadratic, form, rates)
    assert all(at(read(text), values) > 0 for text in form.real_where) == is_real
    point = system(quadratic, rates).general_point
    assert are_real(eigenvalues(quadratic, name, point)[0]) == is_real


def test_the_families_whose_eigenvalues_are_always_real(quadratic):
    always = {name for name, entry in quadratic.named.items() if not entry.real_form.real_where}
    assert always == {"B", "C", "T6", "T8"}


@pytest.mark.parametrize(("name", "count"), [("B", 1), ("A", 2), ("T7", 2), ("L", 6), ("X", 8)])
def test_curves_change_places_only_where_the_coefficients_allow_it(quadratic, name, count):
    family = quadratic.family(quadratic.named[name].normal_form)
    members = Members(family)
    measured = Measured(members, invariant_curves(family))
    assert len(measured.labellings(members.coefficients())) == count


def derived(study, name):
    document = reading.load(study.folder, "study.json")
    space = sweeps.Space(Question(document), document["family"])
    return tasks.verified_fields(study.space, space, study.named[name])


def assert_current(study, name):
    stored = study.named[name]
    assert derived(study, name) == {"formulas": stored.formulas, "real_form": stored.real_form}


def test_the_derivation_gives_what_is_stored(quadratic, at_origin):
    assert_current(quadratic, "Q")
    assert_current(at_origin, "X")


@pytest.mark.sweep
def test_the_derivation_gives_what_is_stored_for_every_component(quadratic):
    for family in quadratic.one:
        assert_current(quadratic, family.name)


def test_what_the_checker_refuses_is_not_stored(at_origin, monkeypatch):
    right = at_origin.named["C1"].formulas
    wrong = replace(right, steps=(FormulaStep("l1", "l1 - a1"), *right.steps[1:]))
    monkeypatch.setattr(tasks, "derive_formulas", lambda family: wrong)
    assert "formulas" not in derived(at_origin, "C1")


def test_a_family_that_resists_is_named(at_origin, monkeypatch, tmp_path):
    monkeypatch.setattr(relations.Monomials, "shortest", lambda *arguments: None)
    Families((at_origin.named["C1"],), ()).write(source := tmp_path / "classified.json")
    study, additions = at_origin.folder / "study.json", tmp_path / "additions.json"
    said = tasks.add_formulas(study=study, classified=[source], additions=additions)
    assert said == "C1 lacks formulas; C1 lacks a real form"
    assert Additions.read(additions).families == {"C1": {}}


def test_a_linear_step_is_shown_solved():
    assert step_text(FormulaStep("p", "2*p*a1 - a2 + 1")) == "p = (a2 - 1)/(2*a1)"
    assert step_text(FormulaStep("p", "p^2 - a1")) == "p is a root of p^2 - a1"


def test_python_has_the_eigenpairs_with_their_steps():
    study = eigenvariety.load_study("quadratic-origin")
    for component in study:
        known = {*study.parameters, *study.field}
        for symbol, equation in component.relations.items():
            assert equation.free_symbols - known == {symbol}
            known.add(symbol)
        assert component.eigenpairs
        for eigenvalue, eigenfunction in component.eigenpairs:
            assert eigenvalue in component.nonzero
            assert set(study.field) <= eigenfunction.free_symbols <= known


def test_the_manual_shows_the_stored_real_forms_and_steps(quadratic):
    page = (ROOT / "docs" / "quadratic-formulas.md").read_text(encoding="utf-8")
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in page.splitlines()]
    shown = {row[0]: row[1:] for row in rows if len(row) == 4 and row[0] in quadratic.named}
    assert shown.keys() == quadratic.named.keys()
    names, plain = ("x", "y", "r1", "r2", "r3"), str.maketrans("₁₂₃", "123")
    for name, (*rates, condition) in shown.items():
        form = quadratic.named[name].real_form
        stored = [read_polynomial(text, names) for text in (form.x_dot, form.y_dot)]
        assert [parse_polynomial(rate.translate(plain), names) for rate in rates] == stored
        assert (condition == "always") == (not form.real_where)
    groups = [row[1].split(", ") for row in rows if len(row) == 2][2:7]
    for group, expected in zip(groups, ([], [2], [2, 2], [2, 2, 2], [3, 2]), strict=True):
        for name in group:
            steps = [(read(s.equation), s.name) for s in quadratic.named[name].formulas.steps]
            degrees = [p.degrees()[p.context().names().index(own)] for p, own in steps]
            assert [degree for degree in degrees if degree > 1] == expected
