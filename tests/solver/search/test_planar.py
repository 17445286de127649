"""The general search agrees with the planar one, which finds its curves in another way."""

from random import Random

import pytest
from flint import fmpq

from eigenvariety.solver.eigenfunctions import find_spectrum
from eigenvariety.solver.search import search
from eigenvariety.syntax.odes import from_coefficients
from solver.test_grid import members


def eigenvalues(tower, numbers):
    """Up to sign, since φ and 1/φ count once."""
    squares = (complex(tower.ball(number)) ** 2 for number in numbers)
    return {(round(square.real, 9), round(square.imag, 9)) for square in squares}


def assert_agreement(system, degree):
    planar, general = find_spectrum(system, degree), search(system, degree)
    assert general.complete_through_degree == degree
    assert general.independent == planar.independent
    assert len(general.pencils) == len(planar.pencils)
    found = eigenvalues(general.field, (pair.eigenvalue.numerator for pair in general.pairs))
    assert found == eigenvalues(planar.tower, (pair.eigenvalue for pair in planar.pairs))
    if system.degree >= 0 and not any(curve.in_pencil for curve in planar.curves):
        assert sorted(i.degree for i in general.invariants) == sorted(
            c.degree for c in planar.curves
        )


@pytest.mark.parametrize(("degree", "size"), [(1, 80), (2, 25)])
def test_samples_of_the_grid(degree, size):
    for name in "LQX":
        for point in Random(degree).sample(sorted(members(name)), size):
            assert_agreement(from_coefficients(list(map(fmpq, point))), degree)
