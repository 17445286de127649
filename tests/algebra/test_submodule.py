"""Bases modulo a prime, of ideals and of submodules."""

import doctest
import math
import random
from itertools import combinations_with_replacement

import pytest
import sympy
from flint import nmod_mat

from algebra.samples import random_ideal, to_sympy
from eigenvariety.algebra import submodule
from eigenvariety.algebra.submodule import Submodule

pytestmark = pytest.mark.usefixtures("kernel")
LARGEST = 2**31 - 1


def test_the_docstring_runs():
    assert doctest.testmod(submodule) == (0, 2)


def sympy_basis(polynomials, symbols, prime):
    basis = sympy.groebner(list(polynomials), symbols, order="grevlex", modulus=prime).polys
    return {frozenset((m, int(c) % prime) for m, c in poly.terms()) for poly in basis}


@pytest.mark.parametrize("prime", [2, 7, LARGEST])
@pytest.mark.parametrize("seed", range(6))
def test_ideals_agree_with_sympy(seed, prime):
    ideal = random_ideal(seed)
    rows = [{(0, m): int(c) for m, c in g.terms()} for g in ideal.generators]
    basis = Submodule(rows, 1, len(ideal.variables), prime).basis()
    theirs = sympy_basis(map(to_sympy, ideal.generators), sympy.symbols(ideal.variables), prime)
    assert {frozenset((m, c) for (_, m), c in row.items()) for row in basis} == theirs


@pytest.mark.parametrize("seed", range(8))
def test_modules_agree_with_the_ideal_that_encodes_them(seed):
    source, monomials = random.Random(seed), [(0, 0), (1, 0), (0, 1), (1, 1)]
    rows = [
        {(source.randrange(3), source.choice(monomials)): source.randint(1, 6) for _ in range(4)}
        for _ in range(4)
    ]
    *vectors, x, y = symbols = sympy.symbols("e0 e1 e2 x y")
    encoded = [sum(c * vectors[i] * x**a * y**b for (i, (a, b)), c in r.items()) for r in rows]
    encoded += map(math.prod, combinations_with_replacement(vectors, 2))
    linear = [poly for poly in sympy_basis(encoded, symbols, 7) if sum(min(poly)[0][:3]) == 1]
    theirs = [{(m.index(1), m[3:]): c for m, c in poly} for poly in linear]
    basis = Submodule(rows, 3, 2, 7).basis()
    assert sorted(map(sorted, map(dict.items, basis))) == sorted(
        map(sorted, map(dict.items, theirs))
    )


def test_the_quotient_by_a_characteristic_matrix_has_its_eigenvalues():
    source, size = random.Random(0), 150
    entries = [[source.randrange(LARGEST) for _ in range(size)] for _ in range(size)]
    matrix = nmod_mat(entries, LARGEST)
    rows = [
        {(i, step): -1} | {(j, (0, 0)): int(power[i, j]) for j in range(size)}
        for step, power in (((1, 0), matrix), ((0, 1), matrix * matrix))
        for i in range(size)
    ]
    module = Submodule(rows, size, 2, LARGEST)
    first, second = module.multiplications()
    assert module.standard_monomials() == [(i, (0, 0)) for i in range(size)]
    assert (first, second) == (matrix.transpose(), first * first)
    assert module.normal_forms([{}, rows[3], {(1, (0, 0)): -1}]) == [
        {},
        {},
        {(1, (0, 0)): LARGEST - 1},
    ]


def test_edges():
    assert Submodule([], 2, 0, 5).standard_monomials() == [(0, ()), (1, ())]
    everything = Submodule([{(0, (0,)): 3}, {(0, (1,)): 5}], 1, 1, 5)
    assert everything.standard_monomials() == []
    assert everything.multiplications()[0].nrows() == 0
    with pytest.raises(ValueError, match="infinite"):
        Submodule([{(0, (1,)): 1}], 2, 1, 5).standard_monomials()
    with pytest.raises(ValueError, match="not a prime"):
        Submodule([], 1, 1, 2**61 - 1)
