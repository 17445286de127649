"""The adapted equations, and the exact test of membership that they give."""

import math
from dataclasses import replace
from itertools import islice

import pytest

from eigenvariety import solve
from eigenvariety.algebra import Ideal
from eigenvariety.formats.families import ZeroSet
from eigenvariety.polynomials import read_polynomial, ring
from eigenvariety.solver.families.coordinates import adapted_directions
from eigenvariety.solver.families.membership import is_member
from eigenvariety.studies.normal_forms.geometry.adapted import Adapted
from support import DATA, load_data

# They satisfy all equations of B through degree 9.
FOUR_THIRDS = ("3*x^2 + t1*x + 2", "4*x*y + 7*x + t2*y + t3")
ONE_HALF = ("2*x^2 + t1*x + 2", "x*y + 7*x + t2*y + t3")


def members(family, count=2):
    """Systems of a family, in random coordinates."""
    context = ring(family.space.state)
    for point in islice(family.points(), count):
        yield family.space.system(family.space.field(list(map(context.constant, point))))


def equations(entry):
    return [read_polynomial(text, entry.variables) for text in entry.adapted]


@pytest.fixture
def released_b(quadratic):
    """B as release 0.2.0 stored it."""
    parts = {key: tuple(map(tuple, lists)) for key, lists in load_data("zero-set.json").items()}
    return replace(quadratic.named["B"], adapted=None, zero_set=ZeroSet(**parts))


@pytest.mark.parametrize("name", "AB")
def test_the_equations_are_those_of_an_independent_computation(quadratic, name):
    entry = quadratic.named[name]
    texts = (DATA / "reference" / f"adapted-{name}.txt").read_text().split(",")
    theirs = Ideal(["a5", "b5 - 2*a4", *texts], entry.variables)
    assert Ideal(entry.adapted, entry.variables) == theirs
    assert len(entry.adapted) == len(theirs.generators)


def test_a_direction_is_sought_that_a_member_determines(quadratic):
    """C's own x is one of two lines that change places."""
    form = quadratic.family(quadratic.named["C"].normal_form)
    assert Adapted(form).directions(form) == 2
    assert list(Adapted.of(form).ideal.generators) == equations(quadratic.named["C"])
    assert Adapted.of(form).directions(form) == 1


def test_the_test_agrees_with_the_containments(study):
    inside = {(r.inner, r.outer) for r in study.proofs.relations if r.verdict == "inside"}
    for name, entry in study.named.items():
        (system,) = members(study.family(entry.normal_form), 1)
        for outer in study.one:
            expected = name == outer.name or (name, outer.name) in inside
            assert is_member(system, 2, outer) is expected


@pytest.mark.parametrize(
    ("field", "count"),
    [
        (("x^2 + 1", "x*y + y^2"), 1),
        (("x*y + x^2", "y^2 + 1"), 1),
        (("x^2", "y^2"), 2),
        (("x^2 + 1", "2*x*y + 1"), 2),
        (("2*x*y + 1", "y^2 + 1"), 2),
        (("x^2 - y^2", "2*x*y"), 2),
        (("y^2", "x^2"), 0),
        (("x + 1", "y"), math.inf),
    ],
)
def test_directions_count_with_multiplicity_and_at_infinity(quadratic, family, field, count):
    assert adapted_directions(family(*field).system, equations(quadratic.named["Q"])) == count


@pytest.mark.parametrize(("square", "verdict"), [(2, True), (3, False)])
def test_algebraic_coefficients(square, verdict):
    ode = f"x' = x*(x + y + 1); y' = sqrt({square})*x^2 + {square}*y*(x + y) + 3*y"
    assert ("B" in [c.name for c in solve(ode, degree=2).components]) is verdict


@pytest.mark.parametrize("field", [FOUR_THIRDS, ONE_HALF])
def test_two_families_satisfy_the_stored_generators_of_b_and_lie_outside(
    quadratic, released_b, family, field
):
    outside = family(*field)
    for system in (outside.system, *members(outside, 1)):
        assert is_member(system, 2, quadratic.named["B"]) is False
    assert is_member(outside.system, 2, released_b) is False
    assert is_member(outside.system, 2, replace(released_b, zero_set=None)) is None


@pytest.mark.parametrize(
    "field",
    [
        ("x*(x + t1)", "2*x*y + t2*y + x^2"),
        ("x*(y + t1)", "2*y^2 + t2*y"),
        ("x*(2*x + y + t1)", "2*y*(2*x + y) + t2*y + x^2"),
        ("x*(x + y + t1)", "2*y*(x + y) + t2*y + x^2"),
    ],
)
def test_special_members_of_b_pass(quadratic, released_b, family, field):
    inside = family(*field)
    assert is_member(inside.system, 2, released_b) is True
    for system in (inside.system, *members(inside)):
        assert is_member(system, 2, quadratic.named["B"]) is True
