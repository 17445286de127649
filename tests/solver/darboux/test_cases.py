"""Systems from users and from the literature, with what is known of them."""

import pytest
import sympy

from solver.darboux.numeric import TINY, Numeric, parsed, searched
from support import load_data

SYSTEMS, PENCILS, TABLES = map(load_data, ("systems.json", "pencils.json", "tables.json"))
# These tables have conditions with no rational solution. With these names multiplied by the speed
# c, and time too, the system holds c² only, and the conditions can be solved for that.
TIMES_THE_SPEED = {"fisher-kpp-wave": "y", "fitzhugh-nagumo-wave": "zb"}


def by_id(case):
    return case["id"]


@pytest.mark.parametrize("case", SYSTEMS, ids=by_id)
def test_known_eigenfunctions_are_functions_of_those_found(case):
    spectrum = searched(case["equations"], case["degree"])
    numeric = Numeric(spectrum).check()
    for known in case["known"]:
        found = spectrum.first_integrals
        if known["eigenvalue"] != "0":
            found += spectrum.basis + spectrum.products
        assert numeric.rank(found, known["eigenfunction"]) == numeric.rank(found)


@pytest.mark.parametrize("case", PENCILS, ids=by_id)
def test_linear_rational_eigenfunctions_in_higher_degree_and_dimension(case):
    spectrum = searched(case["equations"])
    numeric = Numeric(spectrum).check()
    assert spectrum.independent == case["independent"]
    eigenvalues = [numeric.value(pair.eigenvalue) for pair in spectrum.pairs]
    for pair in case["eigenpairs"]:
        known = f"({pair['numerator']})/({pair['denominator']})"
        assert numeric.rank(spectrum.basis, known) == spectrum.independent
        eigenvalue = numeric.formula(pair["eigenvalue"])(numeric.point)
        assert min(abs(value**2 - eigenvalue**2) for value in eigenvalues) < TINY


def under_conditions(table, case):
    """The rates, the polynomial and its cofactor, with the conditions solved rationally."""
    names = table["variables"] + table["parameters"]
    rates = [parsed(equation.split("=")[1], names) for equation in table["equations"]]
    poly, cofactor = parsed(case["darboux"], names), parsed(case["cofactor"], names)
    conditions = [parsed(condition, names) for condition in case["conditions"]]
    if table["id"] in TIMES_THE_SPEED and case["conditions"] != ["c"]:
        c, names = sympy.Symbol("c"), TIMES_THE_SPEED[table["id"]]
        scales = {sympy.Symbol(name): c * sympy.Symbol(name) for name in names}

        def in_the_square(expression):
            scaled = sympy.expand(expression.xreplace(scales))
            return sympy.expand(scaled if scaled == scaled.subs(c, -c) else scaled / c).subs(
                c**2, c
            )

        rates = [
            sympy.expand(rate.xreplace(scales) / c ** (1 + (name in names))).subs(c, sympy.sqrt(c))
            for name, rate in zip(table["variables"], rates, strict=True)
        ]
        poly, cofactor, *conditions = map(in_the_square, (poly, cofactor, *conditions))
    values = {}
    while conditions := [
        c for c in (sympy.numer(sympy.cancel(c.subs(values))) for c in conditions) if c
    ]:
        condition, symbol = next(
            (condition, symbol)
            for condition in conditions
            for symbol in sorted(condition.free_symbols, key=str)
            if sympy.degree(condition, symbol) == 1
        )
        solved = {symbol: sympy.solve(condition, symbol)[0]}
        values = {name: value.subs(solved) for name, value in values.items()} | solved
    return [sympy.cancel(expression.subs(values)) for expression in (*rates, poly, cofactor)]


@pytest.mark.parametrize(
    ("table", "case"),
    [
        pytest.param(table, case, id=f"{table['id']}-{number}")
        for table in TABLES
        for number, case in enumerate(table["cases"])
        if table["degree"] <= 8
    ],
)
def test_darboux_polynomials_of_the_literature(table, case):
    *rates, poly, cofactor = under_conditions(table, case)
    state = sympy.symbols(table["variables"])
    degree = sympy.Poly(poly, *state).total_degree()
    spectrum = searched([f"{x}' = {rate}" for x, rate in zip(state, rates, strict=True)], degree)
    numeric = Numeric(spectrum).check()
    assert numeric.spans(poly, cofactor, degree)
    assert not numeric.spans(poly + state[0] ** degree + state[1], cofactor, degree)


@pytest.mark.parametrize("table", [t for t in TABLES if t["nonzero"] or t["checked"]], ids=by_id)
def test_general_parameters_have_only_the_unconditional_invariants(table):
    spectrum = searched(table["equations"], min(table["degree"], 4))
    assert spectrum.complete_through_degree == spectrum.degree
    assert len(spectrum.invariants) == sum(not case["conditions"] for case in table["cases"])
