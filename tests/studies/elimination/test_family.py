"""Families as people type them, and the equations that they give."""

import pytest

from eigenvariety.algebra import Ideal
from eigenvariety.backends import load_backend
from eigenvariety.odes import Ansatz, generic_system
from eigenvariety.studies.study import Study, SystemRecord
from eigenvariety.syntax.odes import read_system
from support import load_data


def test_the_generic_system_gives_the_ten_equations():
    study = Study("any", Ansatz(generic_system(2, 2, constants=False), 1, 1))
    reference = load_data("reference/H.json")
    assert list(study.ansatz.variables) == reference["variables"]
    expected = Ideal(reference["generators"], study.ansatz.variables).generators
    equations = load_backend("flint").equations(study.ansatz)
    assert sorted(str(e * e) for e in equations) == sorted(str(e * e) for e in expected)


@pytest.mark.parametrize(
    "text",
    [
        "dx/dt = x*(a1 + a3*x); dy/dt = b2*y - x*y",
        "xdot = a1*x + a3*x**2, y_dot = b2 y − xy",
        "x'(t) = a1x + a3x^2\n\ny′ = y(b2 - x);",
    ],
)
def test_spellings(text):
    assert read_system(text) == read_system("x' = a1*x + a3*x^2; y' = b2*y - x*y")


def test_parameters_are_inferred_or_listed():
    assert read_system("x' = μx; y' = ν(y − x²)").parameters == ("μ", "ν")
    assert read_system("u' = mu*u; a' = gamma*a").parameters == ("gamma", "mu")
    listed = read_system("x' = bx - axy; y' = y", ["b", "a"])
    assert SystemRecord.of(listed).field == ("-a*x*y + b*x", "y")


def test_the_papers_family_is_recognised_when_typed():
    family = generic_system(2, 2, constants=False)
    assert Study("any", Ansatz(read_system(str(family)), 1, 1)).poses_papers_question
    assert not Study("any", Ansatz(family, 2, 1)).poses_papers_question


def test_unknowns_give_way_to_the_familys_names():
    study = Study("any", Ansatz(read_system("x' = c1*x + lambda*y; y' = d_0*y"), 1, 0))
    assert study.ansatz.unknown_names == ("lamm", "cc0", "cc1", "cc2", "dd0")
