"""The search against independent answers: a prototype's tables, ``cells`` and ``solve``."""

import random
from collections import Counter
from functools import cache

import pytest
import sympy

from eigenvariety import Ideal, classify, run_study, solve
from eigenvariety.cases.variety import Variety
from eigenvariety.polynomials import convert, format_polynomial, ring
from eigenvariety.studies.darboux.equation import DarbouxEquation, automatic_weights
from eigenvariety.studies.darboux.generators import lowest_terms
from eigenvariety.studies.darboux.quotients import Quotients
from eigenvariety.studies.darboux.search import Search
from eigenvariety.studies.darboux.strata import Strata
from eigenvariety.studies.darboux.table import empty_table, tables
from eigenvariety.syntax.odes import read_system
from support import load_data

FAMILIES = {f["id"]: f for f in load_data("families.json")}
QUICK = ["fisher", "duffing", "fitzhugh-nagumo", "shimizu-morioka"]
# These are tested through a lower degree. The benchmark takes them through their own.
LOWER = {"rabinovich": 3, "abc": 2, "lv2": 2}
# Here a row's formula can be written in several ways, and needs a narrower row where it vanishes.
DEGENERATE = ["lienard", "lv2"]
EVERY = [
    name if name in QUICK else pytest.param(name, marks=pytest.mark.sweep) for name in FAMILIES
]


def text_of(name):
    return "; ".join(FAMILIES[name]["equations"])


def system_of(name):
    return read_system(text_of(name), FAMILIES[name]["parameters"])


@cache
def searched(name):
    system = system_of(name)
    search = Search(DarbouxEquation(system, automatic_weights(system)))
    while search.degree < LOWER.get(name, FAMILIES[name]["degree"]):
        search.raise_degree()
    return search


def locus(conditions, name):
    texts = [c if isinstance(c, str) else format_polynomial(c) for c in conditions]
    return Ideal(texts or ["0"], FAMILIES[name]["parameters"]).basis_texts()


def quotients(name, bounds, are_integrals=False):
    search = searched(name)
    found = Quotients(Strata(search.equation), are_integrals).search(search.generators, bounds)
    return sorted(locus(quotient.conditions, name) for quotient in found)


def assert_equal_but_for_special_cases(first, second, parameters):
    for own, other in ((first, second), (second, first)):
        extra = Counter(own) - Counter(other)
        assert len(extra) <= 3
        for conditions, degree in extra:
            wider = (c for c, d in other if d == degree and c and c != conditions)
            assert any(Ideal(conditions, parameters).contains(Ideal(c, parameters)) for c in wider)


@pytest.mark.parametrize("name", EVERY)
def test_the_invariants_and_the_components_of_each_family(name):
    family, search = FAMILIES[name], searched(name)
    cases = [case for case in family["cases"] if case["degree"] <= search.degree]
    expected = sorted((locus(case["conditions"], name), case["degree"]) for case in cases)
    found = sorted((locus(g.conditions, name), g.degree) for g in search.generators)
    if name in DEGENERATE:
        assert_equal_but_for_special_cases(found, expected, family["parameters"])
    else:
        assert found == expected
    for study in family["studies"]:
        if max(study["ansatz"]) <= search.degree:
            found = quotients(name, tuple(study["ansatz"]), study["of"] == "first integrals")
            assert found == sorted(locus(component, name) for component in study["components"])


@pytest.mark.parametrize(
    ("name", "degree"),
    [("duffing", 3), ("lv2", 1), pytest.param("lienard", 3, marks=pytest.mark.sweep)],
)
def test_every_row_obeys_its_equation(name, degree):
    system = system_of(name)
    table = next(table for table in tables(empty_table(system)) if table.degree == degree)
    assert table.invariants and table.eigenfunctions and table.first_integrals
    for row in (*table.invariants, *table.eigenfunctions, *table.first_integrals):
        names = (*system.parameters, *row.roots, *system.state)
        own, ideal = system.over(ring(names)), Ideal([0, *row.conditions, *row.relations], names)
        rate, whole = -convert(row.cofactor.numerator, own.ring), 1
        for base, exponent in row.powers:  # the logarithmic derivative, without its denominator
            rate, whole = rate * base + exponent * own.derivative(base) * whole, whole * base
        assert rate in ideal
        assert whole not in ideal


def test_lowest_terms_where_there_is_no_gcd():
    # On the cusp b² = a³, (b : a²) is (a : b).
    context = ring(("a", "b"))
    a, b = context.gens()
    cusp = Variety.whole(context).within([a**3 - b**2])
    assert lowest_terms([b * (a + 1), a**2 * (a + 1)], cusp) == [a, b]


def test_the_weights_change_no_condition():
    found = []
    for weights in [(1, 1), (3, 1), (2, 3)]:
        search = Search(DarbouxEquation(system_of("duffing"), weights))
        for _ in range(3):
            search.raise_degree()
        found.append(sorted(locus(g.conditions, "duffing") for g in search.generators))
    assert found[0] == found[1] == found[2]


@pytest.mark.sweep
@pytest.mark.parametrize(("name", "ansatz"), [("duffing", (3, 0)), ("lv2", (1, 1))])
def test_cells_finds_the_same_components(name, ansatz):
    study = run_study(text_of(name), ansatz, method="cells", cores=1)
    expected = sorted(locus(component.ideal.generators, name) for component in study)
    assert expected
    assert quotients(name, ansatz) == expected


def point_on(conditions, parameters, rng):
    """Small values hit other rows too. None if the one that is tried is not rational."""
    values = {}
    for name in rng.sample(parameters, len(parameters)):
        guess = values | {name: sympy.Rational(rng.randint(-4, 4), rng.randint(1, 2))}
        left = [condition.subs(values) for condition in conditions]
        if alone := [condition for condition in left if condition.free_symbols == {name}]:
            if not (roots := list(sympy.roots(alone[0], name, filter="Q"))):
                return None
            guess[name] = rng.choice(roots)
        values = guess
    return None if any(condition.subs(values) for condition in conditions) else values


def cofactors_at(found, values):
    """Those of the rows that hold at a point, each with the least degree that it has."""
    degrees = {}
    for row in found.invariants:
        if not any(condition.subs(values) for condition in row.conditions):
            relations = [relation.subs(values) for relation in row.relations]
            for roots in sympy.solve(relations, row.roots, dict=True) if row.roots else [{}]:
                poly = sympy.Poly(row.polynomial.subs(values).subs(roots), *found.variables)
                cofactor = sympy.expand(row.cofactor.subs(values).subs(roots))
                if (degree := poly.total_degree()) > 0:
                    degrees[cofactor] = min(degree, degrees.get(cofactor, degree))
    return degrees


def sums_of(degrees, highest):
    """The cofactors of all products through a degree."""
    sums = {(sympy.Integer(0), 0)}
    for _ in range(highest):
        sums |= {
            (k + more, d + e) for k, d in sums for more, e in degrees.items() if d + e <= highest
        }
    return {tuple(sorted(rounded(cofactor))) for cofactor, _ in sums}


def rounded(cofactor):
    terms = sympy.collect(
        sympy.expand(cofactor), sorted(cofactor.free_symbols, key=str), evaluate=False
    )
    values = ((str(m), complex(c)) for m, c in terms.items())
    return [(m, round(c.real, 8), round(c.imag, 8)) for m, c in values if abs(c) > 1e-9]


@pytest.mark.parametrize(
    ("name", "degree"),
    [
        ("rossler", 2),
        *(
            pytest.param(*case, marks=pytest.mark.sweep)
            for case in [("lorenz", 3), ("duffing", 3), ("sir", 2), ("lv2", 1)]
        ),
    ],
)
def test_solve_agrees_on_and_off_each_row(name, degree):
    found, rng, tried = classify(text_of(name), degree=degree), random.Random(name), 0
    for conditions in [(), (), *(row.conditions for row in found.invariants)]:
        points = (point_on(conditions, list(found.parameters), rng) for _ in range(20))
        if values := next(filter(None, points), None):
            answer = solve(text_of(name), values=values, degree=degree)
            degrees = {}
            for polynomial, cofactor in answer.invariants:
                own = sympy.Poly(polynomial, *found.variables).total_degree()
                degrees[cofactor] = min(own, degrees.get(cofactor, own))
            assert sums_of(cofactors_at(found, values), degree) == sums_of(degrees, degree), values
            tried += 1
    assert tried > len(found.invariants)
