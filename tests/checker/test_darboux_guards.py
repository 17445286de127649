"""For each condition of the proof of a table of invariants, a false claim that it alone refuses."""

import pytest

from checker.mutation import refused
from eigenvariety.checker import linear_cases
from eigenvariety.checker.invariants import Table
from eigenvariety.checker.linear_cases import LinearCase, require_products
from eigenvariety.checker.question import Question
from eigenvariety.checker.reading import Entry, ring

RING = ring(("x", "a", "b", "c"))


def polys(text, context=RING):
    return Entry(text.split(", ") if text else [], "").polys(context)


def case(zero="", nonzero="", rows=()):
    own = {str(n): dict(zip("012", polys(row), strict=True)) for n, row in enumerate(rows)}
    return LinearCase(RING, 1, own, "2").where(polys(zero), polys(nonzero))


def replay(start, steps):
    """Here `product f` closes a case on which f vanishes."""

    def require_product(step, own):
        step.require(own.vanishes(step.poly(RING)), "does not vanish")

    require_products(Entry(steps.split(" | "), ""), start, require_product)


@pytest.mark.parametrize(
    ("zero", "nonzero", "steps", "fault"),
    [
        ("a*b", "", "split a | product b | product a", ""),
        ("a*b", "", "split a | product b", "left open"),
        ("a*b", "", "split a | product a | product a", "does not vanish"),
        ("a", "", "product a | product a", "no case is left"),
        ("a", "", "trust", "contradiction"),
        ("a", "", "split x | product a | product a", "must not hold the state"),
        ("a^2 - 2, a*b", "b", "contradiction", ""),
        ("a^2 - 2, a*b", "", "contradiction", "not shown to be empty"),
        ("a^2", "", "solve a: a | product a*c", ""),
        ("a*b", "", "solve a: a | product a", "no equation"),
        ("a*b - c", "", "solve a: a*b - c | product a", "constant coefficient"),
        ("b", "", "solve a: b | product b", "constant coefficient"),
        ("a", "", "solve 2*a: a | product a", "must be a variable"),
        ("a", "a - b", "solve a: a | split b | product a | contradiction", ""),
        ("a^3*b, a*c^2", "", "cover a = 0; b, c | product a | product b", ""),
        ("a^3*b, a*c^2", "", "cover a = 0 | product a", "not shown to cover"),
        ("a^3*b, a*c^2", "", "cover a = 0; b, c = 1 | product a | product b", "not shown to cover"),
        ("a^3*b, a*c^2", "", "cover a = 0; c = 0, b - 1 | product a | product c", "not shown to"),
        ("a^3*b, a*c^2", "", "cover a = 0; b, c | product b | product a", "does not vanish"),
        ("a", "", "cover a, 0 | product a", "holds zero"),
        ("a", "", "cover a = x | product a", "must not hold the state"),
    ],
)
def test_no_step_on_equations_loses_a_point(zero, nonzero, steps, fault):
    with refused(fault):
        replay(case(zero, nonzero), steps)


@pytest.mark.parametrize(
    ("nonzero", "rows", "steps", "fault"),
    [
        ("", ["0, 0, a*b"], "take 0 | product a*b", ""),
        ("", ["0, 0, a*b"], "take 0 | product b", "does not vanish"),
        ("a", ["0, 0, a*b"], "take 0 | product b", ""),
        ("", ["1, 0, a"], "take 0 | product a", "another column"),
        ("", ["0, 0, a"], "take 1 | product a", "must be one of"),
        ("", ["a, 0, b", "c, 0, 1"], "pivot 0 0 | take 1 | product a - b*c", ""),
        ("", ["a, 0, b", "c, 0, 1"], "pivot 0 1 | take 1 | product a", "must be one of"),
        ("", ["a, 0, a*b", "1, 0, c"], "pivot 0 0 | take 1 | product b - c", "does not vanish"),
        ("a", ["a, 0, a*b", "1, 0, c"], "pivot 0 0 | take 1 | product b - c", ""),
        ("a", ["a, 0, b", "1, 0, c"], "pivot 0 0 | take 1 | product a*c - b", ""),
    ],
)
def test_a_row_is_divided_only_by_what_is_not_zero(nonzero, rows, steps, fault):
    with refused(fault):
        replay(case(nonzero=nonzero, rows=rows), steps)


@pytest.mark.parametrize("limit", ["_MOST_POWERS", "_MOST_TERMS"])
def test_nothing_is_shown_past_a_limit(monkeypatch, limit):
    double_points = "a^2 - b*c - 1, b^2 - 2*a*b + 2*a*c - b*c + c^2 + 1"  # (a - b + c)^2 = 0
    assert case(double_points).vanishes(*polys("a - b + c"))
    monkeypatch.setattr(linear_cases, limit, 0)
    assert not case(double_points).vanishes(*polys("a - b + c"))


def invariant(polynomial, cofactor, values, conditions=(), relations=()):
    given = {"polynomial": polynomial, "cofactor": cofactor, "values": values}
    return given | {"conditions": list(conditions), "relations": list(relations)}


def table(invariants=(), field=("a*x", "b*y"), denominator="1", **changes):
    family = {"state": ["x", "y"], "parameters": ["a", "b"], "field": list(field)}
    study = {"family": family | {"denominator": denominator}, "method": "darboux"}
    study |= {"numerator": 2, "denominator": 1, "eigenfunctions": 1}
    document = {"degree": 2, "weights": [1, 1], "cofactor_monomials": ["1"]}
    document |= {"variables": ["k", "a", "b"], "invariants": list(invariants)} | changes
    return Table(Entry(document, ""), Question(Entry(study, "")))


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        (invariant("x + y", "a", {"k": "a", "b": "a"}, ["a - b"]), ""),
        (invariant("x + y", "a", {"k": "a"}), "no Darboux polynomial"),
        (invariant("x", "b", {"k": "b"}), "no Darboux polynomial"),
        (invariant("a", "0", {"k": "0"}), "must not be constant"),
        (invariant("x", "a", {"k": "a"}, ["b"]), "do not follow"),
        (invariant("x + y", "a", {"k": "a", "b": "a"}), "are not enough"),
        (invariant("x + y", "a", {"k": "a"}, [], ["a - b"]), "are not enough"),
        (invariant("x", "a", {"k": "b", "b": "a"}), "has a value"),
        (invariant("x", "a", {"k": "b"}), "not the coefficients"),
        (invariant("x + 1", "0", {}, [], ["x"]), "must not hold the state"),
    ],
)
def test_an_invariant_is_one_where_it_says(row, fault):
    with refused(fault):
        table([row])


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"degree": 1}, "must be 2"),
        ({"weights": [1, -1]}, "from 1 to"),
        ({"variables": ["k", "b", "a"]}, "must be"),
        ({"variables": ["a", "b"]}, "must be"),
    ],
)
def test_the_table_answers_the_question(changes, fault):
    with refused(fault):
        table(**changes)


@pytest.mark.parametrize(
    ("field", "bounds", "fault"),
    [
        (("a*y", "b*x^2"), [[2, 3]], ""),
        (("a*y", "b*x^2"), [[0, 1]], "may also hold x, y|may also hold y, x"),
        (("a*y", "b*x*y"), [[1, 0], [0, 1], [1, 2]], "may also hold x"),
    ],
)
def test_no_monomial_of_a_cofactor_is_left_out(field, bounds, fault):
    with refused(fault):
        table(field=field).require_general_cofactor(Entry(bounds, ""))


ROWS = [
    invariant("x", "a", {"k": "a"}),
    invariant("y", "b", {"k": "b"}),
    invariant("x + y", "a", {"k": "a", "b": "a"}, ["a - b"]),
    invariant("b*x", "a", {"k": "a"}),
    invariant("x", "k", {}, [], ["k - a"]),
    invariant("a*x^2 + x", "0", {"k": "0", "a": "0"}, ["a"]),
]


@pytest.mark.parametrize(
    ("monomial", "zero", "step", "fault"),
    [
        ("x*y", "k - a - b", "0; 1", ""),
        ("x*y", "k - a", "0; 1", "another cofactor"),
        ("x^2", "k - a - b", "0; 1", "another leading monomial"),
        ("x", "k - a, a - b", "2", ""),
        ("x", "k - a", "2", "does not hold"),
        ("x", "k - a", "3", "may vanish"),
        ("x", "k - a, b - 1", "3", ""),
        ("x^2", "k - 2*a", "4, k = a; 4, k = a", ""),
        ("x^2", "k - 2*b", "4, k = b; 4, k = b", "does not hold"),
        ("x", "k - b", "0, a = b", "a parameter is no root"),
        ("x", "k - a", "6", "must be one of"),
    ],
)
def test_a_product_closes_only_the_cases_that_it_explains(monomial, zero, step, fault):
    own = table(ROWS)
    last = own.columns(2).index(*polys(monomial, own.whole.ring))
    start = list(own.starts(2))[last - 1].where(polys(zero, own.whole.ring))
    with refused(fault):
        own.require_tree(Entry([f"product {step}"], ""), start, 2)


def test_the_degrees_of_the_factors_stay_within_that_of_the_table():
    own = table(ROWS)
    *_, start = own.starts(2)
    with refused("too high"):
        own.require_tree(
            Entry(["solve a: a", "product 5; 0"], ""), start.where(polys("k, a", start.ring)), 2
        )


@pytest.mark.parametrize(("denominator", "fault"), [("a*x + a", ""), ("a*x + b", "be empty")])
def test_only_the_content_of_the_denominator_is_taken_not_to_vanish(denominator, fault):
    start = next(table(denominator=denominator).starts(2))
    with refused(fault):
        require_products(Entry(["contradiction"], ""), start.where(polys("a", start.ring)), None)


@pytest.mark.parametrize(
    ("eigenvalue", "numerator", "fault"),
    [("0", "x*y", ""), ("a", "x", "must be zero"), ("0", "a", "constant"), ("0", "x", "eigenpair")],
)
def test_a_first_integral_is_constant_along_the_flow_alone(eigenvalue, numerator, fault):
    family = {"state": ["x", "y"], "parameters": ["a"], "field": ["a*x", "-a*y"]}
    study = {"family": family, "method": "darboux", "first_integrals": True}
    question = Question(Entry(study | {"numerator": 2, "denominator": 0, "eigenfunctions": 1}, ""))
    pair = {"eigenvalue": eigenvalue, "numerator": numerator, "denominator": "1"}
    with refused(fault):
        question.require_eigenpairs(Entry([pair], ""), question.field, question.denominator)
