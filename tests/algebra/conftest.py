import pytest

from eigenvariety.algebra.groebner import buchberger


@pytest.fixture
def without_buchberger(monkeypatch):
    """Send small problems to F4 too."""
    monkeypatch.setattr(buchberger, "_MOST_INPUTS", -1)
