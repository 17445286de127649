"""The module of cofactors, and the proof of completeness that rests on its length."""

from itertools import islice, product
from math import comb, prod
from random import Random

import numpy as np
import pytest

from eigenvariety.algebra.submodule import Submodule
from eigenvariety.arithmetic import linear
from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.fields import Field
from eigenvariety.arithmetic.fields.reductions import random_reductions
from eigenvariety.arithmetic.linear.modular import echelon, times
from eigenvariety.errors import CheckFailed
from eigenvariety.polynomials.terms import exponents_through
from eigenvariety.solver.darboux import faces, local
from eigenvariety.solver.darboux import search as darboux
from eigenvariety.solver.darboux.interpolation import interpolate
from eigenvariety.solver.darboux.pencil import MatrixPencil
from eigenvariety.solver.darboux.polytope import cofactor_monomials, in_hull
from eigenvariety.solver.darboux.solutions import Generator, Solution
from eigenvariety.solver.eigenfunctions.splitting import Splitting
from eigenvariety.syntax.odes import read_system
from solver.darboux.numeric import searched

PRIMES = [place.prime for place in islice(random_reductions(Field()), 12)]
LORENZ = "x' = s*(y - x); y' = r*x - y - x*z; z' = x*y - b*z"


def test_one_unlucky_prime_is_passed_over():
    """Modulo it the two eigenvalues meet, in a Jordan block."""
    spectrum = searched(f"x' = x; y' = x + {1 + PRIMES[0]}*y")
    assert (spectrum.complete_through_degree, spectrum.independent) == (1, 2)


def test_nothing_is_called_complete_if_every_prime_is_unlucky():
    """Modulo each of them y is invariant, and that does not lift."""
    spectrum = searched(f"x' = x; y' = 2*y + {prod(PRIMES)}*(x + x*y^2)", 3)
    assert (spectrum.degree, spectrum.complete_through_degree) == (1, 0)
    assert [invariant.polynomial for invariant in spectrum.invariants] == [
        spectrum.field.variable("x")
    ]


def test_nothing_is_called_complete_at_special_values_of_the_parameters(monkeypatch):
    """Where b = 2s, the Lorenz system has an invariant of degree 2."""

    def special_places(field):
        for place in random_reductions(field):
            yield place.with_value(field.places["b"], 2 * place.values[field.places["s"]])

    assert searched(LORENZ, 3).complete_through_degree == 3
    monkeypatch.setattr(darboux, "random_reductions", special_places)
    spectrum = searched(LORENZ, 3)
    assert (spectrum.degree, spectrum.complete_through_degree, spectrum.invariants) == (2, 1, ())


def test_a_wrong_invariant_fails_its_check():
    system = read_system("x' = x")
    (found,) = next(darboux.darboux_polynomials(system, 1, Budget())).generators
    wrong = Generator(found.cofactor, 1, (Solution(found.polynomial + 1, {}),))
    with pytest.raises(CheckFailed):
        Splitting(system, [wrong], Budget())


@pytest.mark.parametrize(
    ("equations", "degree"),
    [
        ("x' = x^2 - 2*y^2 + y; y' = x*y + 3*x^2 - x", 3),
        ("x' = x^2 + y^2 - 3; y' = 2*x*y + x^2", 3),
        ("x' = x^2 - 7; y' = y^2 + y - 3", 2),
        ("x' = x - x*y; y' = x*y - 2*y", 4),
        ("x' = y; y' = -3*x*y - x^3", 4),
        ("x' = y*z; y' = -2*x*z; z' = 5*x*y", 2),
        ("x' = x*(1 - y); y' = y*(2 - z + x); z' = z*(x - z)", 2),
    ],
)
def test_prolongation_and_branching_agree_with_a_groebner_basis(equations, degree, monkeypatch):
    system, budget = read_system(equations), Budget()
    monomials = exponents_through(system.dimension, degree)
    pencil = MatrixPencil(system, monomials, cofactor_monomials(system, budget), budget)
    for place in islice(random_reductions(Field()), 3):
        table, form = pencil.table(place), pencil.random_form(place)
        powers = [tuple(row[1:]) for row in np.eye(len(table), dtype=int).tolist()]
        rows = [
            {
                (e, powers[s]): int(row[s, e]) * (-1 if s else 1)
                for s, e in np.argwhere(row).tolist()
            }
            for row in table.transpose(1, 0, 2)
        ]
        actions = Submodule(rows, len(monomials), len(form), place.prime).multiplications()
        expected = sum(map(prod, zip(form, actions, strict=True)), 0 * actions[0]).charpoly()
        for limit in (np.inf, 0):
            for module in (faces, local):
                monkeypatch.setattr(module, "cheap_size", lambda _, limit=limit: limit)
            assert local.cofactor_module(pencil, place).characteristic(form) == expected


@pytest.mark.parametrize(
    ("equations", "monomials"),
    [("x' = -x; y' = y + x^5", [(0, 0)]), ("x' = y; y' = x^3", [(1, 0)]), ("x' = 1; y' = x", [])],
)
def test_the_newton_polytope_leaves_few_monomials(equations, monomials):
    assert cofactor_monomials(read_system(equations), Budget()) == monomials


def test_the_lattice_points_of_a_simplex():
    corners = [(-1, 0, 0), (4, 0, 0), (0, 4, 0), (0, 0, 4), (1, 1, 1)]
    assert sum(in_hull(point, corners) for point in product(range(6), repeat=3)) == comb(7, 3)


@pytest.mark.parametrize("shape", [(5, 9, 3), (70, 50, 31), (90, 120, 90)])
def test_echelon_forms_agree_with_flint(shape):
    (height, width, rank), prime, random = shape, PRIMES[0], np.random.default_rng(1)
    left = random.integers(prime, size=(height, rank)) * (random.random((height, rank)) < 0.3)
    right = random.integers(prime, size=(rank, width)) * (random.random((rank, width)) < 0.2)
    whole = linear.matrix(left.tolist(), prime) * linear.matrix(right.tolist(), prime)
    expected, columns = linear.echelon(whole)
    reduced, pivots = echelon(times(left, right, prime), prime, Budget())
    assert pivots == columns
    assert reduced.tolist() == [list(map(int, row)) for row in expected.tolist()[: len(pivots)]]


def test_sparse_interpolation_finds_large_coefficients_and_high_degrees():
    field, random = Field((), tuple("abcde")), Random(0)
    parameters = [field.places[name] for name in field.parameters]
    tables = [
        {
            tuple(random.randrange(40) for _ in parameters): random.getrandbits(99) - 2**98
            for _ in range(6)
        }
        for _ in range(2)
    ]

    def values(place):
        point = [place.values[k] for k in parameters]
        return [
            sum(c * prod(map(pow, point, e)) for e, c in t.items()) % place.prime for t in tables
        ]

    found = interpolate(values, parameters, random_reductions(field))
    assert [{e: c for e, c in table.items() if c} for table in found] == tables
