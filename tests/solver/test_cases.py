"""Every stored case, as given and after an affine change."""

import json
import random

import pytest
import sympy

from eigenvariety import solve
from solver.oracle import (
    affine_change,
    check_orbit,
    close,
    evaluate,
    integrate,
    random_point,
    read,
    t,
    x,
    x0,
    y,
    y0,
)
from support import RESULTS, load_data

ODES, STRATA, QUADRATIC = (load_data(f"{name}.json") for name in ("odes", "strata", "quadratic"))
SOLVABLE = json.loads((RESULTS / "quadratic" / "two-eigenfunctions.json").read_bytes())[
    "components"
]
POINTS = [
    {x: sympy.Rational(a, 7), y: sympy.Rational(b, 11)} for a, b in ((3, 5), (-9, 2), (4, -8))
]


def cases(entries):
    return pytest.mark.parametrize("case", entries, ids=lambda c: c.get("id") or c.get("name"))


def system_of(case):
    return [read(case["x_dot"]), read(case["y_dot"])]


def assert_eigenpairs_hold(result):
    f, g = result.system
    for value, function in result.eigenpairs:
        residual = f * function.diff(x) + g * function.diff(y) - value * function
        assert value != 0
        assert close(evaluate(residual, POINTS[0]), 0)


def is_listed(result, eigenvalue, function):
    """Whether the function or its reciprocal is a listed one or lies in a listed pencil."""
    spaces = list(result.pencils)
    spaces += [(v, *([part] for part in sympy.fraction(f))) for v, f in result.eigenpairs]

    def spans(basis, poly):
        rows = [sympy.Poly(p, x, y) for p in (*basis, poly)]
        monomials = sorted({m for row in rows for m in row.monoms()})
        matrix = sympy.Matrix([[row.coeff_monomial(m) for m in monomials] for row in rows])
        return sympy.expand((matrix * matrix.H).det(method="berkowitz")) == 0

    top, bottom = sympy.fraction(sympy.together(function))
    return any(
        sympy.expand(value - sign * eigenvalue) == 0 and spans(tops, p) and spans(bottoms, r)
        for value, tops, bottoms in spaces
        for sign, p, r in ((1, top, bottom), (-1, bottom, top))
    )


@cases(ODES)
def test_odes_as_typed(case):
    document = solve(case["as_typed"], at=case["ic"], time="1/2").to_json()
    names = document["variables"]
    renamed = dict(zip(sympy.symbols(names), (x, y), strict=True))
    assert [read(side, names).xreplace(renamed) for side in document["system"]] == system_of(case)
    assert document["independent"] == case["linear_count"]
    assert document["state"] == case["state_at_half"]
    assert document["escape"]["forward"] == case["escape"]
    assert document["escape_exact"]["forward"] == case["escape_exact"]
    assert document["escape_status"]["forward"] == ("finite" if case["escape"] else "never")


@cases(ODES)
def test_odes_at_degree_two(case):
    point = [read(value) for value in case["ic"]]
    result = solve(system_of(case), degree=2, at=point)
    assert result.independent == case["quadratic_count"]
    assert result.solution or result.independent < 2
    assert_eigenpairs_hold(result)
    assert all(is_listed(result, read(p["lambda"]), read(p["phi"])) for p in case["eigenpairs"])
    check_orbit(result.system, point, result.to_json(), horizon=1)


@cases(STRATA)
def test_strata(case):
    result = solve(system_of(case))
    assert list(result.families) == case["families"]
    assert result.independent == case["independent_eigenfunctions"]
    assert_eigenpairs_hold(result)
    assert all(is_listed(result, read(p["lambda"]), read(p["phi"])) for p in case["eigenpairs"])
    if {"L", "X"} & set(case["families"]):
        start, time = POINTS[0], sympy.Rational(1, 10)
        state = integrate(result.system, list(start.values()), time)[1]
        for formula, value in zip(result.solution.values(), state, strict=True):
            assert not formula.has(sympy.I)
            assert close(evaluate(formula, {t: time, x0: start[x], y0: start[y]}), value)


@cases(QUADRATIC)
def test_quadratic(case):
    result = solve(system_of(case), degree=2)
    assert is_listed(result, read(case["eigenvalue"]), read(case["eigenfunction"]))
    assert sorted(component.name for component in result.components) == case["components"]
    assert result.solution or result.independent < 2


@pytest.mark.parametrize(("seed", "case"), list(enumerate(ODES + STRATA + QUADRATIC)))
def test_affine_changes_keep_the_counts(seed, case):
    system = system_of(case)
    changed = affine_change(system, random.Random(seed))
    for degree in (1, 2):
        before, after = solve(system, degree=degree), solve(changed, degree=degree)
        assert after.independent == before.independent
        assert (after.families, after.components) == (before.families, before.components)
        assert len(after.pencils) == len(before.pencils)
        assert (after.solution is None) == (before.solution is None)


@cases(SOLVABLE)
def test_each_family_with_two_quadratic_eigenfunctions_is_solved(case):
    rng = random.Random(case["name"])
    system, point = affine_change(system_of(case["example"]), rng), random_point(rng)
    result = solve(system, degree=2, at=point)
    assert result.independent == 2
    assert result.solution
    check_orbit(system, point, result.to_json(), horizon=sympy.Rational(1, 10))


def test_membership_in_a_component_is_decided():
    result = solve("x' = 6x^2 + 22xy - 5x; y' = 3xy + 11y^2 - 2y", degree=2)
    assert result.to_json()["quadratic_components"] == [{"name": "B", "membership": "lies in it"}]
    assert "quadratic over quadratic: B\n" in str(result)
    assert result.families == ()


def test_the_equations_of_b_alone_do_not_make_a_member():
    result = solve("x' = 3x^2 + 3x + 2; y' = 4xy + 7x + 11y + 5", degree=2)
    assert [component.name for component in result.components] == ["Q"]


def test_low_degree_equations_are_not_taken_for_membership():
    result = solve("x' = x + y + 4xy; y' = 2x + 3y + x^2 + 3y^2", degree=2)
    assert (result.independent, result.components) == (0, ())
