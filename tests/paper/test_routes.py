"""The paper's inversion, beside the solver's own route."""

from dataclasses import replace

import pytest

from eigenvariety.paper.claims import routes
from eigenvariety.paper.claims.model import Refuted
from eigenvariety.paper.claims.record import ClaimsRecord
from support import RESULTS

ODE, START = ["x*y", "y^2 - x - 1"], ["x0", "y0"]


def test_the_audit_inverts_all_five_examples():
    claims = ClaimsRecord.read(RESULTS / "audit" / "claims.json").claims
    examples = [claim for claim in claims if claim.id.startswith("example-")]
    assert len(examples) == 5
    assert all(any("Section 3" in item.label for item in c.evidence.items) for c in examples)


def test_another_solution_is_noticed(monkeypatch):
    assert routes.by_both_routes(ODE, START)

    def swapped(*arguments, invert=routes.solve_by_inversion):
        solution = invert(*arguments)
        return replace(solution, coordinates=solution.coordinates[::-1])

    monkeypatch.setattr(routes, "solve_by_inversion", swapped)
    with pytest.raises(Refuted, match="disagree"):
        routes.by_both_routes(ODE, START)


def test_a_system_without_two_eigenfunctions_has_no_such_route():
    with pytest.raises(Refuted, match="does not apply"):
        routes.by_both_routes(["x^2 - y", "x*y^2 + 1"], START)
