"""Equilibria of systems that are not polynomial."""

import pytest
import sympy
from sympy import Rational, asin, log, pi, sqrt, symbols

from eigenvariety import solve
from eigenvariety.solver.arguments import read_question
from eigenvariety.solver.models.equilibria import model_equilibria
from eigenvariety.solver.models.start import Started
from eigenvariety.solver.output.symbols import Symbols
from eigenvariety.solver.output.text import describe
from eigenvariety.solver.solve import solve_question

a, b, x = symbols("a b x")


def fields_of(equations):
    model = Started.of(read_question(equations).problem).model
    return model, model_equilibria(model, {v: v for v in model.state}, Symbols())


@pytest.mark.parametrize(
    ("equations", "wanted"),
    [
        ("x' = (x^2 - 1)/(x - 1)", {(-1,): "unstable"}),
        (
            "x' = (x^2 - 4)/x",
            {(-2,): "unstable", (2,): "unstable"},
        ),  # The denominator's sign counts.
        ("x' = y/(x + y); y' = x - y^2", {}),
        (
            "x' = x*(1 - x/3) - x*y/(1 + x); y' = 2*x*y/(1 + x) - y",
            {(0, 0): "unstable", (1, Rational(4, 3)): "stable", (3, 0): "unstable"},
        ),
        ("x' = a - b*x/(1 + x)", {(a / (b - a),): "undecided"}),
        ("x' = -x*log(x/a)", {(a,): "stable"}),
        (
            "x' = 2 - exp(x); y' = x - y^2",
            {(log(2), -sqrt(log(2))): "unstable", (log(2), sqrt(log(2))): "stable"},
        ),
        ("x' = 1 + exp(x)", {}),
        ("x' = x - sqrt(x + 2)", {(2,): "unstable"}),
        ("x' = (x + 1)*(sqrt(x) - 1)", {(1,): "unstable"}),  # -1 is outside the domain.
        ("x' = a - b*sqrt(x)", {(a**2 / b**2,): "undecided"}),
        ("x'' = -sin(x) - x'", {(0, 0): "stable", (pi, 0): "unstable"}),
        ("x' = a - sin(x)", {(asin(a),): "undecided", (pi - asin(a),): "undecided"}),
    ],
)
def test_points_stability_and_eigenvalues(equations, wanted):
    model, fields = fields_of(equations)
    found = fields["equilibria"]
    assert {tuple(map(sympy.cancel, e.point)): e.stability for e in found} == {
        tuple(map(sympy.cancel, point)): stability for point, stability in wanted.items()
    }
    jacobian, numbers = sympy.Matrix(model.rates).jacobian(model.state), {a: 0.3, b: 0.7}
    for equilibrium in found:
        matrix = jacobian.subs(dict(zip(model.state, equilibrium.point, strict=True))).subs(numbers)
        values = [value.subs(numbers) for value in equilibrium.eigenvalues]
        assert complex(sum(values)) == pytest.approx(complex(matrix.trace()))
        assert complex(sympy.prod(values)) == pytest.approx(complex(matrix.det()))


def test_a_radical_is_no_parameter():
    _, fields = fields_of("x' = (x^2 - 2)/(1 + y^2); y' = (x - sqrt(2))*y")
    assert [e.point for e in fields["equilibria"]] == [(-sqrt(2), 0)]
    assert fields["equilibrium_curves"] == (x - sqrt(2),)


@pytest.mark.parametrize(
    ("equations", "reason"),
    [
        ("x' = cos(x) - x", "no exact formulas"),
        ("x' = x*sin(x)", "no exact formulas"),  # It has no period.
        ("x' = log(x*y); y' = 0", "no exact formulas"),
        ("x' = log(x); y' = 0", "not isolated"),
        ("x' = a*sin(x) + b*cos(x) - 1", "branches"),
        ("x' = (x - log(4))/y; y' = x - 2*log(2)", "related"),
    ],
)
def test_what_is_not_computed_is_said(equations, reason):
    _, fields = fields_of(equations)
    assert "equilibria" not in fields
    assert reason in fields["left_out"]


def test_the_answer_has_them_unless_the_time_occurs():
    result = solve("x' = -sin(x)")
    assert [e["point"] for e in result.to_json()["equilibria"]] == [["0"], ["pi"]]
    assert "multiples of 2*pi in x" in str(result)
    assert solve("x' = t*x").equilibria is None


@pytest.mark.parametrize(
    ("equations", "last"),
    [
        ("x' = 1/(1 + x^2) - x", "eigenvalue ≈ -1.635"),
        ("x' = y; y' = a + x - y - x^3", "roots of"),
    ],
)
def test_the_equilibria_leave_the_text_before_them_as_it_was(equations, last):
    """The command has printed that part by then."""
    answers = []
    result = solve_question(read_question(equations), lambda answer, _: answers.append(answer))
    before = describe(answers[-1], main_part=True)
    assert str(result).startswith(before)
    assert last in str(result).removeprefix(before)
