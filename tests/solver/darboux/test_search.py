"""The search on systems that are built for one of its promises."""

import subprocess
import sys
import tracemalloc
from itertools import product
from random import Random
from time import monotonic

import pytest
import sympy

from eigenvariety.arithmetic import budget
from eigenvariety.arithmetic.linear import modular
from eigenvariety.errors import LimitReached
from eigenvariety.polynomials import format_polynomial
from eigenvariety.solver.eigenfunctions import search, spectra
from eigenvariety.syntax.odes import read_system
from solver.darboux.numeric import Numeric, parsed, searched


def planted(seed):
    """A system in disguise, its degree, and eigenfunctions that it has by construction."""
    random = Random(seed)
    state = x, y, *others = sympy.symbols("x y z")[: 2 + seed % 2]

    def some(degree, variables=state):
        monomials = sorted(sympy.itermonomials(variables, degree), key=str)
        return sum(random.choice([-2, -1, 1, 2, 3]) * monomial for monomial in monomials)

    rate = sympy.Symbol("a") if seed % 3 == 0 else random.randint(1, 5)
    if seed % 4 < 2:  # y − q(x) and x share a cofactor, but for a constant
        degree = 2 + (seed % 4 == 0)
        curve, cofactor = y - x**degree - some(1, [x]), some(3 - degree)
        rates = [cofactor * x, (cofactor + rate) * curve - curve.diff(x) * cofactor * x]
        known = curve / x
    else:  # a Riccati equation for y + x² or y + x, whose roots are irrational
        degree, root = 1 if others else 2, sympy.sqrt(random.choice([-1, 2, -3]))
        u = y + x**degree
        rates = [drift := some(1), rate * (u**2 - root**2) - u.diff(x) * drift]
        known = (u - root) / (u + root)
    rates += [some(2) for _ in others]
    change = sympy.zeros(len(state))
    while not change.det():
        change = sympy.Matrix(len(state), len(state), lambda *_: random.randint(-2, 2))
    moved = change * sympy.Matrix(state) + sympy.Matrix([random.randint(-2, 2) for _ in state])
    old = dict(zip(state, moved, strict=True))
    rates = (change.inv() * sympy.Matrix(rates).xreplace(old)).expand()
    return [f"{v}' = {r}" for v, r in zip(state, rates, strict=True)], degree, known.xreplace(old)


@pytest.mark.parametrize("seed", range(12))
def test_planted_eigenfunctions_under_affine_changes(seed):
    equations, degree, known = planted(seed)
    spectrum = searched(equations, degree)
    assert Numeric(spectrum).check().rank(spectrum.basis, known) == spectrum.independent


def texts(polys):
    return [format_polynomial(poly) for poly in polys]


def test_a_resonant_diagonal_system_has_few_generators_and_lists_every_pair():
    spectrum = searched("x' = x; y' = 2*y; z' = 3*z", 8)
    assert texts(pair.numerator for pair in spectrum.generators) == ["x", "y", "z"]
    assert [texts(p.members) for p in spectrum.invariant_pencils] == [["y", "x^2"], ["z", "x*y"]]
    quotients = [
        (a, b, c)
        for a, b, c in product(range(-8, 9), repeat=3)
        if a + 2 * b + 3 * c > 0 and abs(a) + abs(b) + abs(c) + abs(a + b + c) <= 16
    ]
    assert (len(spectrum.pairs), spectrum.listed_through_degree) == (len(quotients), 8)
    assert [p.is_rational for p in spectrum.first_integrals] == [True, True]


def test_twelve_variables_at_degree_eight_cut_the_list_and_not_the_proof():
    spectrum = searched([f"x{k}' = {k}*x{k}" for k in range(1, 13)], 8)
    assert (spectrum.complete_through_degree, spectrum.listed_through_degree) == (8, 1)
    assert (len(spectrum.pairs), len(spectrum.generators), spectrum.independent) == (78, 12, 12)


def test_an_irreducible_linear_system_builds_no_splitting_field():
    chain = [f"x{k}' = x{k + 1}" for k in range(1, 12)]
    spectrum = searched([*chain, "x12' = x1 + x2"], 8)
    assert (spectrum.field.size(), len(spectrum.roots), spectrum.independent) == (1, 12, 12)
    assert len(spectrum.first_integrals) == 11
    numeric = Numeric(spectrum)
    assert all(map(numeric.is_eigenfunction, spectrum.basis[:2] + spectrum.first_integrals[:2]))


def test_a_cubic_over_the_parameters_has_named_roots():
    spectrum = searched("x' = y; y' = z; z' = a*x + r1*y")
    Numeric(spectrum).check()
    assert [root.name for root in spectrum.roots] == ["r2", "r3", "r4"]
    assert texts(spectrum.nonzero) == ["a", "27*a^2 - 4*r1^3"]


OSCILLATORS = "x' = u; y' = v; z' = w; u' = y - {}*x; v' = x - 3*y + z; w' = y - 5*z"


def test_opposite_named_roots_give_first_integrals_and_no_eigenfunction():
    spectrum = searched(OSCILLATORS.format(2), 2)
    assert (len(spectrum.roots), spectrum.complete_through_degree) == (6, 2)
    assert [p.is_rational for p in spectrum.first_integrals] == [True] * 3 + [False] * 2


def test_opposite_roots_over_the_parameters_are_proved_to_cancel():
    assert searched(OSCILLATORS.format("a"), 2).complete_through_degree == 2


def test_a_relation_among_roots_that_is_not_proved_lowers_the_proved_degree():
    """The eigenvalues are the roots of z⁶ = a z³ + 1, which add up to 0 in threes."""
    chain = [f"x{k}' = x{k + 1}" for k in range(5)]
    assert searched([*chain, "x5' = x0 + a*x3"], 3).complete_through_degree == 2


@pytest.mark.parametrize(
    ("equations", "degree", "invariants", "chart"),
    [
        ("x' = 0; y' = 0", 3, ["x", "y"], 2),
        ("x' = 1; y' = 2", 3, ["2*x - y"], 2),
        # The multiple point at degree 1 also spans the quadric, which is no product.
        ("x' = x + y; y' = y + z; z' = z", 3, ["z", "2*x*z - y^2"], 3),
        # Only the member z + 1 of the pencil has an exponential factor.
        ("x' = y; y' = z + 1; z' = 0", 2, ["z", "2*x*z + 2*x - y^2"], 3),
        # The cofactor y of each exponential is outside the Newton polytope.
        ("x' = x^2*y; y' = y + 1", 1, ["x", "y + 1"], 2),
        ("x' = x*(1 - x); y' = 2*y*(1 - y)", 2, ["x", "y", "x - 1", "y - 1", "x^2 - 2*x*y + y"], 2),
        ("x' = x^5 - x - 1", 8, None, 1),
        ("x' = u; y' = v; u' = k*y - a*x; v' = k*x - y", 2, None, 4),
        (f"x' = {10**15 + 1}*a*x + y/{10**9}; y' = x - y", 1, None, 2),
    ],
)
def test_degenerate_and_algebraic_systems(equations, degree, invariants, chart):
    spectrum = searched(equations, degree)
    Numeric(spectrum).check()
    assert len(spectrum.chart) == chart
    if invariants:
        names = spectrum.system.state
        found = [parsed(text, names) for text in texts(i.polynomial for i in spectrum.invariants)]
        assert {abs(poly) for poly in found} == {abs(parsed(text, names)) for text in invariants}


@pytest.mark.parametrize(
    ("equations", "degree", "nonzero"),
    [
        ("N' = r*N*(1 - N/K)", 1, {"r", "K"}),
        ("x' = mu*x; y' = lam*(y - x^2)", 2, {"mu", "lam", "lam - 2*mu"}),
        ("x' = a*x + b*y; y' = x", 1, {"b", "a^2 + 4*b"}),
    ],
)
def test_what_must_not_vanish(equations, degree, nonzero):
    assert set(texts(searched(equations, degree).nonzero)) == nonzero


def test_conjugate_factors_join():
    spectrum = searched("x' = -y + x; y' = x + y", 2)
    assert "x^2 + y^2" in texts(base for pair in spectrum.pairs for base, _ in pair.powers)


def test_the_finished_degrees_come_before_the_deadline_stops_the_search(monkeypatch):
    system = read_system("x' = y; y' = x - x^3")
    answers = spectra(system, 8, deadline=monotonic() + 3600)
    assert [next(answers).degree for _ in range(2)] == [1, 2]
    monkeypatch.setattr(budget, "monotonic", lambda: float("inf"))
    with pytest.raises(LimitReached, match="time limit"):
        next(answers)


def test_a_matrix_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(budget, "MAX_ENTRIES", 1000)
    with pytest.raises(LimitReached, match="matrix"):
        search(read_system("x' = y; y' = x - x^3"), 8)


def test_the_memory_is_a_few_times_that_of_the_largest_matrix(monkeypatch):
    system = read_system("x' = y*z - x; y' = w*x - y; z' = x*y + w^2; w' = z^2 - x*w + 1")
    sizes = []
    monkeypatch.setattr(budget.Budget, "check", lambda _, entries=0: sizes.append(entries))
    monkeypatch.setattr(modular, "BLOCK_ENTRIES", 2000)
    search(system, 1)  # so that no import is counted
    tracemalloc.start()
    try:
        assert search(system, 4).complete_through_degree == 4
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 5 * 8 * max(sizes)


def test_sympy_is_not_imported():
    program = "import sys, eigenvariety.solver.eigenfunctions; sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
