"""The cases of a tree lose no point, and its elimination finds where a matrix has a kernel."""

import random
from itertools import product

import pytest
from flint import fmpq_mat

from eigenvariety import Ideal
from eigenvariety.cases.case import Case
from eigenvariety.cases.equations import components, cover_step, equation_step
from eigenvariety.cases.linear import LinearCase, Row, linear_step
from eigenvariety.cases.steps import Split
from eigenvariety.cases.tree import grow, open_cases
from eigenvariety.cases.variety import Variety
from eigenvariety.polynomials import ring

NAMES = ("a", "b", "c")
RING = ring(NAMES)
WHOLE = Variety.whole(RING)
a, b, c = RING.gens()


def random_poly(rng):
    terms = [a, b, c, a * b, b * c, a * a, c * c, a**0]
    return sum(rng.choice([-1, 1, 2]) * term for term in rng.sample(terms, rng.randint(1, 3)))


@pytest.mark.parametrize("seed", range(12))
def test_components_are_the_minimal_primes_of_the_saturation(seed):
    rng = random.Random(seed)
    zero, nonzero = [random_poly(rng) * random_poly(rng) for _ in range(2)], random_poly(rng)
    found = components(Case(WHOLE).where(zero, [nonzero]))
    expected = Ideal(zero, NAMES).saturate(nonzero).minimal_primes()
    assert len(found) == len(expected)
    assert {Ideal(part.equations, NAMES) for part in found} == {p.ideal for p in expected}


def holds(case, point):
    zero = [*case.variety.equations, *case.equations]
    return not any(f(*point) for f in zero) and all(f.poly(*point) for f in case.nonzero)


@pytest.mark.parametrize("seed", range(12))
def test_the_leaves_hold_just_the_points_with_a_solution(seed):
    rng = random.Random(seed)
    matrix = [[random_poly(rng) * (rng.random() < 0.7) for _ in range(3)] for _ in range(3)]
    rows = {
        number: Row(-number // 2, {k: entry for k, entry in enumerate(row) if entry})
        for number, row in enumerate(matrix)
    }
    leaves = list(open_cases(LinearCase(WHOLE, last=2, rows=rows), linear_step))
    for leaf in leaves:
        solution = leaf.solution()
        assert solution[2]
        assert leaf.variety.obeys(sum(row[k] * solution[k] for k in solution) for row in matrix)
    for point in product(range(-1, 2), repeat=3):
        values = [[entry(*point) for entry in row] for row in matrix]
        is_solvable = fmpq_mat(values).rank() == fmpq_mat([row[:2] for row in values]).rank()
        assert any(holds(leaf, point) for leaf in leaves) == is_solvable


def test_steps_print_as_a_stored_tree_has_them():
    steps = grow(Case(WHOLE).where([a * (b**2 - 2)]), equation_step)
    assert list(map(str, steps)) == ["split a", "cover b^2 - 2", "solve a: a"]


def test_an_algebraic_number_is_a_unit():
    variety = WHOLE.within(Ideal([a**2 - 2, b**2 - 3], NAMES).groebner())
    for number in (a + 1, a + b):
        assert not Case(variety).doubtful(number)
        assert variety.reduce(number * variety.inverse(number)) == 1
    assert Case(variety).doubtful(a + c)


def test_a_row_is_divided_only_in_the_case_where_the_divisor_is_not_zero():
    row = {0: a, 1: a * b}
    nonzero, zero = Split(a).cases(LinearCase(WHOLE, last=1, rows={0: Row(0, row)}))
    assert nonzero.entries(0) == {0: 1, 1: b}
    assert zero.entries(0) == row


def test_a_cover_prints_the_values_and_the_basis_of_each_part():
    case = Case(WHOLE).solved(2, c - 1).where([a * (a - b), a * (b**2 - 2)])
    assert sorted(str(cover_step(case))[6:].split("; ")) == ["a = 0", "a = b, b^2 - 2"]
