import pytest

from eigenvariety import CheckFailed
from eigenvariety.solver import answering


@pytest.fixture(autouse=True)
def strict_steps(request, monkeypatch):
    """``solve`` carries on after a failed step. In a test that would hide the fault, so raise."""

    def fail(_, failure):
        raise CheckFailed(failure)

    if "forgiving_steps" not in request.fixturenames:
        monkeypatch.setattr(answering.Work, "report", fail)


@pytest.fixture
def forgiving_steps():
    """Asks for the behaviour that users get."""
