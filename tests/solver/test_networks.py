"""Large systems: linear forms come first, and reduce the system."""

from random import Random

import pytest
import sympy
from sympy import exp, symbols

from eigenvariety import solve
from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.linear.determinants import determinant
from eigenvariety.errors import LimitReached
from eigenvariety.odes import jacobian_minors
from eigenvariety.polynomials import ring
from eigenvariety.solver import answering, reduction
from eigenvariety.solver.arguments import read_question
from eigenvariety.solver.darboux.search import darboux_polynomials
from eigenvariety.solver.eigenfunctions.linear import LinearForms
from eigenvariety.solver.eigenfunctions.spectrum import spectrum_of


def linear_forms(equations):
    system = read_question(equations).problem.system
    rates = [[system.rate_of(x)] for x in system.coordinates]
    return system, LinearForms(system.coefficients, system.state, rates, Budget())


@pytest.mark.parametrize(
    ("equations", "dimensions"),
    [
        ("s' = -b*s*j; j' = b*s*j - g*j; r' = g*j", [2]),
        ("x' = y; y' = z*(y - x^2) + 2*x*y; z' = -y", [2]),
        # An invariant on the level holds a root of the law, or the law times a variable.
        ("a' = c - a*b; b' = c - a*b; c' = a*b - c", [1, 3]),
        ("x' = 1 - x*(y + z); y' = y*z; z' = -y*z", [2, 3]),
        # Three lines in a plane are not independent.
        ("x' = x*(x + 2*y); y' = y*(2*x + y); z' = -x^2 - 4*x*y - y^2", [2, 3]),
    ],
)
def test_a_level_set_gives_what_the_whole_search_does(equations, dimensions, monkeypatch):
    system, searched = read_question(equations).problem.system, []

    def recorded(part, *others):
        searched.append(part.dimension)
        return darboux_polynomials(part, *others)

    def invariants(darboux):
        spectrum = spectrum_of(system, darboux, Budget())
        found = sorted((i.degree, repr(i.cofactor)) for i in spectrum.invariants)
        return spectrum.complete_through_degree, found

    monkeypatch.setattr(reduction, "MIN_VARIABLES", 3)
    monkeypatch.setattr(reduction, "darboux_polynomials", recorded)
    reduced, whole = (f(system, 2, Budget()) for f in (reduction.by_level_set, darboux_polynomials))
    assert list(map(invariants, reduced)) == list(map(invariants, whole))
    assert searched == dimensions


def test_many_laws_leave_a_small_system_to_solve():
    products = [f"x{k}' = {k}*k*a^2" for k in range(1, 10)]
    result = solve(["a' = -k*a^2", *products])
    assert (len(result.first_integrals), result.complete_through_degree) == (9, 1)
    a, a_0, k, t = symbols("a a_0 k t")
    assert sympy.cancel(result.solution[a] - a_0 / (1 + k * a_0 * t)) == 0


def test_the_linear_forms_serve_a_solution_if_the_search_stops(monkeypatch):
    def too_large(*_, **__):
        raise LimitReached("too large")
        yield

    monkeypatch.setattr(answering, "spectra", too_large)
    result = solve(["a' = -a", *(f"x{k}' = {k}*a^2" for k in range(1, 5))], at=(1, 0, 0, 0, 0))
    assert result.stopped
    assert result.complete_through_degree == 0
    assert sympy.expand(result.solution[symbols("x2")]) == 1 - exp(-2 * result.t)


@pytest.mark.parametrize(("rate", "count"), [("{}", 12), ("k{}", 8)])
def test_linear_eigenfunctions_of_a_long_chain(rate, count):
    """With parameters only the short ones are sought."""
    flows = ["1", *(f"{rate.format(k)}*x{k}" for k in range(1, 13))]
    system, forms = linear_forms([f"x{k}' = {flows[k - 1]} - {flows[k]}" for k in range(1, 13)])
    pairs = forms.eigenpairs()
    assert len(pairs) == count
    assert all(system.rate_of(form) == value * form for value, form in pairs)


def test_forms_that_a_nonlinear_term_reaches_late_are_dropped_modulo_a_prime():
    _, forms = linear_forms("x' = a*y + b*x; y' = c*z + x; z' = x*y + d*z; u' = -a*u")
    *_, u = forms.coordinates
    assert forms._support([forms.field.one], forms.coordinates) == [u]


@pytest.mark.parametrize("seed", range(4))
def test_a_determinant_agrees_with_laplace(seed):
    random, (x, y) = Random(seed), ring(("x", "y")).gens()
    entries = [0 * x, 0 * x, x, y + 1, x * y - 2, x**0]
    matrix = [random.choices(entries, k=4) for _ in range(4)]
    assert [determinant(matrix, x**0)] == jacobian_minors(matrix)


def test_a_model_is_searched_on_the_level_of_its_laws():
    """Whole, it has too many variables, and its integral has the total in an exponent."""
    outputs = [f"x{k}' = {k}*g*j" for k in range(1, 8)]
    result = solve(
        ["s' = -b*s*j/(s + j + r)", "j' = b*s*j/(s + j + r) - g*j", "r' = g*j", *outputs]
    )
    assert (result.stopped, len(result.first_integrals)) == (None, 9)
    pairs = list(zip(result.variables, result.system, strict=True))
    assert sympy.simplify(sum(result.first_integrals[-1].diff(x) * f for x, f in pairs)) == 0


def test_an_eigenvalue_is_the_same_on_every_level():
    ((value, function),) = solve("a' = -a*b/(1 + a); b' = -a*b/(1 + a)").products
    a, b = symbols("a b")
    rate = -(function.diff(a) + function.diff(b)) * a * b / (1 + a)
    assert value.is_number
    assert abs((rate - value * function).subs({a: 3, b: 2.5})) < 1e-12
