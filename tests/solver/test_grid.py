"""The systems with coefficients in {-1, 0, 1}: closures hold many without an eigenfunction."""

from functools import cache
from itertools import product

import numpy as np

from eigenvariety.formats.ideal_file import read_stored_ideal
from eigenvariety.solver.eigenfunctions import complete_search
from eigenvariety.syntax.odes import read_system
from support import RESULTS

GRID = np.array(list(product((-1, 0, 1), repeat=10)))


def members(name):
    rows = GRID
    for generator in read_stored_ideal(RESULTS / "linear" / f"{name}.json").generators:
        terms = generator.terms()
        rows = rows[sum(int(c) * (rows ** list(map(int, m))).prod(axis=1) for m, c in terms) == 0]
    return set(map(tuple, rows.tolist()))


def images(point):
    """Under x → -x, y → -y, t → -t and x ↔ y, none of which changes the eigenfunctions' number."""
    for p, q, s in product((1, -1), repeat=3):
        monomials = (p, q, 1, p * q, 1)
        signs = [s * side * monomial for side in (p, q) for monomial in monomials]
        image = [sign * c for sign, c in zip(signs, point, strict=True)]
        yield tuple(image)
        yield tuple(image[k] for k in (6, 5, 9, 8, 7, 1, 0, 4, 3, 2))


@cache
def independent(point):
    return complete_search(read_system(" ".join(map(str, point))), 1).independent


def test_grid_counts():
    linear, quadratic, singular = map(members, "LQX")
    counts = {point: independent(min(images(point))) for point in linear | quadratic}
    assert (sum(count == 0 for count in counts.values()), len(counts)) == (1981, 6029)
    solvable = linear | singular
    assert (sum(counts[point] < 2 for point in solvable), len(solvable)) == (413, 893)
    assert all(count < 2 for point, count in counts.items() if point not in solvable)
