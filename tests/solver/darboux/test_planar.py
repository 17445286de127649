"""The search agrees with the planar one of release 8d228d8, which used extactic polynomials.

The table holds that release's answers on a sample of the grid in L, Q and X.
"""

import pytest

from eigenvariety.solver.eigenfunctions import complete_search
from eigenvariety.syntax.odes import read_system
from support import load_data

TABLE = load_data("planar_search.json")


def squares(spectrum):
    """Those of the eigenvalues, since φ and 1/φ count once."""
    balls = (spectrum.field.ball(pair.eigenvalue.numerator) for pair in spectrum.pairs)
    return {(round(z.real, 9), round(z.imag, 9)) for z in (complex(ball) ** 2 for ball in balls)}


@pytest.mark.parametrize("degree", [1, 2])
def test_samples_of_the_grid(degree):
    for row in (row for row in TABLE if row["degree"] == degree):
        found = complete_search(read_system(" ".join(map(str, row["coefficients"]))), degree)
        assert (found.independent, len(found.pencils)) == (row["independent"], row["pencils"])
        assert squares(found) == set(map(tuple, row["squares"]))
        if row["curves"] is not None:  # they are finitely many
            assert sorted(curve.degree for curve in found.invariants) == row["curves"]
