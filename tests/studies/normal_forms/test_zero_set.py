"""The zeros of incomplete equations, and the exact test of membership in B that they give."""

from dataclasses import replace
from itertools import islice

import flint
import pytest

from eigenvariety.algebra import Ideal
from eigenvariety.polynomials import ring
from eigenvariety.solver.families.coordinates import with_double_root
from eigenvariety.solver.families.membership import is_member
from eigenvariety.studies.normal_forms.classify import with_equations
from eigenvariety.studies.normal_forms.equations.zero_set import find_zero_set
from support import load_data

FOUR_THIRDS = ("3*x^2 + t1*x + 2", "4*x*y + 7*x + t2*y + t3")
ONE_HALF = ("2*x^2 + t1*x + 2", "x*y + 7*x + t2*y + t3")


def members(family, count=3):
    """Systems of a family, in random coordinates."""
    context = ring(family.space.state)
    for point in islice(family.points(), count):
        yield family.space.system(family.space.field(list(map(context.constant, point))))


def test_complete_equations_have_no_other_zeros(at_origin):
    found = find_zero_set(at_origin.space, at_origin.equations("Q"), 8)
    assert found.members
    assert not found.others


def test_other_zeros_with_a_double_root_are_found(at_origin, family):
    space, extra = at_origin.space, family("3*x^2 + t1*x", "4*x*y + t2*y + x", origin=True)
    own = at_origin.equations("B2")
    linear = ["a2", "a4", "a5", "b3", "b5", "4*a3 - 3*b4"]
    with_extra = Ideal(own, space.coordinates).intersect(with_equations(extra).ideal)
    found = find_zero_set(space, with_extra.generators, 7)
    assert found.members == find_zero_set(space, own, 7).members
    assert [Ideal(part, space.coordinates) for part in found.others] == [
        Ideal(linear, space.coordinates)
    ]


def test_other_zeros_of_another_kind_give_no_test(at_origin):
    """E is the union of Q and L, on which the cubic is 0."""
    document = load_data("reference/E.json")
    equations = Ideal(document["generators"], at_origin.space.coordinates).generators
    assert find_zero_set(at_origin.space, equations, 8) is None


def test_a_wrong_dimension_gives_no_test(at_origin):
    assert find_zero_set(at_origin.space, at_origin.equations("Q"), 7) is None


@pytest.mark.parametrize("field", [FOUR_THIRDS, ONE_HALF])
def test_two_families_satisfy_the_equations_of_b_and_lie_outside(quadratic, family, field):
    entry, outside = quadratic.named["B"], family(*field)
    assert outside.dimension == 8
    assert len(entry.zero_set.others) == 2
    for system in (outside.system, *members(outside)):
        assert is_member(system, 2, entry) is False
    assert is_member(outside.system, 2, replace(entry, zero_set=None)) is None


def test_the_tangent_space_confirms_a_zero_outside_b(quadratic, family):
    """At a point of B, the equations leave at least nine directions."""
    point = family(*FOUR_THIRDS).general_point
    rows = [[p.derivative(i)(*point) for i in range(12)] for p in quadratic.equations("B")]
    assert 12 - flint.fmpq_mat(rows).rank() == 8


@pytest.mark.parametrize(
    "field",
    [
        # B's normal form x' = x(K + a), y' = 2yK + by + cx^2, where its cubic has a double root.
        ("x*(x + t1)", "2*x*y + t2*y + x^2"),
        ("x*(y + t1)", "2*y^2 + t2*y"),
        ("x*(2*x + y + t1)", "2*y*(2*x + y) + t2*y + x^2"),
    ],
)
def test_members_of_b_with_a_double_root_pass(quadratic, family, field):
    inside = family(*field)
    for system in (inside.system, *members(inside)):
        assert with_double_root(system)
        assert is_member(system, 2, quadratic.named["B"]) is True


@pytest.mark.parametrize("field", [("x^2", "y^2"), ("y", "x^2"), ("x^2", "x*y + 1"), ("y", "x")])
def test_other_cubics_have_no_double_root(family, field):
    assert with_double_root(family(*field).system) is None
