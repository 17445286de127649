"""The systems with coefficients in {-1, 0, 1}: closures hold many without an eigenfunction."""

from itertools import product

import numpy as np
from flint import fmpq

from eigenvariety.formats.ideal_file import read_stored_ideal
from eigenvariety.solver.eigenfunctions import find_spectrum
from eigenvariety.syntax.odes import from_coefficients
from support import RESULTS

GRID = np.array(list(product((-1, 0, 1), repeat=10)))


def members(name):
    rows = GRID
    for generator in read_stored_ideal(RESULTS / "linear" / f"{name}.json").generators:
        terms = generator.terms()
        rows = rows[sum(int(c) * (rows ** list(map(int, m))).prod(axis=1) for m, c in terms) == 0]
    return set(map(tuple, rows.tolist()))


def test_grid_counts():
    linear, quadratic, singular = map(members, "LQX")
    counts = {
        point: find_spectrum(from_coefficients([fmpq(c) for c in point])).independent
        for point in linear | quadratic
    }
    assert (sum(count == 0 for count in counts.values()), len(counts)) == (1981, 6029)
    solvable = linear | singular
    assert (sum(counts[point] < 2 for point in solvable), len(solvable)) == (413, 893)
    assert all(count < 2 for point, count in counts.items() if point not in solvable)
