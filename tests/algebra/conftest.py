import math

import pytest

from eigenvariety.algebra.groebner import buchberger
from eigenvariety.algebra.groebner.modular import kernels


@pytest.fixture
def without_buchberger(monkeypatch):
    """Send small problems to F4 too."""
    monkeypatch.setattr(buchberger, "_MOST_INPUTS", -1)


@pytest.fixture(params=["plain", "compiled"])
def kernel(request, monkeypatch):
    """Runs a test with each of the two sets of inner loops."""
    if request.param == "compiled":
        pytest.importorskip("numba")
    monkeypatch.setattr(kernels, "PATIENCE", math.inf if request.param == "plain" else 0)
