"""For each condition of the search's proofs, a system that is misjudged without it."""

from dataclasses import replace

import pytest

from eigenvariety import solve
from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.fields import Field, cheap_roots
from eigenvariety.arithmetic.fields.factoring import degree
from eigenvariety.arithmetic.fields.reductions import Unlucky, random_reductions
from eigenvariety.errors import CheckFailed, LimitReached
from eigenvariety.solver.darboux import faces
from eigenvariety.solver.darboux import search as darboux
from eigenvariety.solver.darboux.pencil import MatrixPencil
from eigenvariety.solver.darboux.solutions import Equation, Solution
from eigenvariety.solver.eigenfunctions import complete_search, splitting
from eigenvariety.solver.eigenfunctions.sample import Sample
from eigenvariety.syntax.odes import read_system
from solver.darboux.numeric import searched

PRIME = next(random_reductions(Field())).prime  # the first that a search tries


def degrees(system, degree):
    """Those of the invariants, where their list is called complete."""
    spectrum = searched(system, degree)
    assert spectrum.complete_through_degree == degree
    return sorted(invariant.degree for invariant in spectrum.invariants)


def test_no_product_seems_irreducible_where_known_invariants_become_dependent():
    """x and x + p y generate all invariants, but modulo p they leave out y, x y and y²."""
    system, budget = read_system("x' = 0; y' = 0; z' = 1"), Budget()
    equation = Equation(system, budget)
    x, y = next(darboux.darboux_polynomials(system, 1, budget)).generators
    bent = replace(y, solutions=(Solution(x.polynomial + PRIME * y.polynomial, {}),))
    places = random_reductions(equation.field)
    # Through degree 1 there are three solutions, which count twice; through degree 2, six.
    assert darboux._next_degree(equation, [x, bent], 2, 6, places, budget) == ([], 12)


def test_a_solution_modulo_the_prime_alone_is_not_lifted():
    assert degrees(f"x' = {PRIME}*a; y' = a; z' = a", 1) == [1, 1]


@pytest.mark.parametrize("square", [2, 3])
def test_no_invariant_hides_behind_another_modulo_a_prime(square):
    """Modulo the prime 2 has a square root, and 3 has none."""
    assert degrees(f"x' = (x^2 - {square})*(x^2 - {square + PRIME})", 1) == [1] * 4


@pytest.mark.parametrize(
    ("system", "expected"),
    [
        # The cofactors of three conjugate lines do not differ by constants.
        ("x' = x^3 - 2; y' = 2*x*(x^3 - 2) + y - x^2", [1, 1, 1, 2]),
        # A multiple point is no coordinate.
        ("x' = 1; u' = u; v' = v + u", [1, 2]),
        # Nor is a quadric: these are the covariants of two linear forms and a quadratic one.
        (
            "a' = 0; b' = a; c' = 0; d' = c; x' = 0; y' = x; z' = y",
            [1, 1, 1, 2, 2, 2, 2, 3, 3, 3],
        ),
    ],
)
def test_higher_degrees_are_skipped_only_for_a_diagonal_flow(system, expected):
    assert degrees(system, expected[-1]) == expected


def test_a_form_that_does_not_separate_the_cofactors_loses_none(monkeypatch):
    pencil = MatrixPencil(read_system("x' = x - x^2"), [(0,), (1,)], [(0,), (1,)], Budget())
    place = next(random_reductions(Field()))
    assert len(faces.cofactor_points(pencil, place)) == 3
    monkeypatch.setattr(MatrixPencil, "random_form", lambda *_: [0, 0])
    with pytest.raises(Unlucky):
        faces.cofactor_points(pencil, place)


def test_roots_that_nearly_cancel_give_no_rational_first_integral(monkeypatch):
    monkeypatch.setattr(splitting, "cheap_roots", lambda f, p: degree(p) == 1 and cheap_roots(f, p))
    spectrum = searched(f"x' = y; y' = 2*x + y/{10**110}")
    assert spectrum.roots
    assert not any(integral.is_rational for integral in spectrum.first_integrals)


def test_nothing_is_called_complete_while_a_relation_among_cofactors_is_unproved():
    """The cofactors are s times the roots of z⁶ = a z³ + 1, which add up to 0 in threes."""
    chain = [f"x{k}' = s*x{k + 1}" for k in range(5)]
    assert searched([*chain, "x5' = s*(x0 + a*x3)", "s' = 0"]).complete_through_degree == 0


def test_a_list_without_a_proof_is_not_passed_on(monkeypatch):
    monkeypatch.setattr("eigenvariety.solver.darboux.lifting.Lifting.run", lambda _: False)
    result = solve("x' = x")
    assert result.complete_through_degree == 0
    assert "none (proved)" not in str(result)
    with pytest.raises(LimitReached):
        complete_search(read_system("x' = x"), 1)


def test_a_special_sample_does_not_lower_the_number_of_independent_pairs(monkeypatch):
    monkeypatch.setattr(Sample, "independent", lambda _, functions: list(functions[:1]))
    assert searched("x' = x; y' = 2*y").independent == 2


def test_dependent_products_count_once_in_a_pencil():
    """x (1 - y), y (1 - x) and x - y share a cofactor."""
    (pencil,) = searched("x' = x*(1 - x); y' = y*(1 - y)", 2).invariant_pencils
    assert len(pencil.members) == 2


@pytest.mark.parametrize("rate", ["2*y + {}*x^2", "2*y + x^2/{}"])
def test_an_unlucky_prime_gives_no_false_exponential_factor(rate):
    factors = searched(f"x' = x; y' = {rate.format(PRIME)}", 2).exponentials
    assert factors
    assert all(factor.argument and factor.cofactor for factor in factors)


def test_a_wrong_product_fails_its_check(monkeypatch):
    def wrong(field, polys, *_):
        return [[field.one] * len(polys)]

    monkeypatch.setattr(Field, "dependencies", wrong)
    with pytest.raises(CheckFailed, match="product"):
        searched("x' = x - x*y; y' = x*y - 2*y")
