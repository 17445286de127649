"""The spaces and the numbers that the written proofs print are those that the code finds."""

import logging

import pytest

from eigenvariety.arithmetic.linear.fraction_free import general_rank
from eigenvariety.polynomials import read_polynomial
from eigenvariety.studies.normal_forms.containment import sweeps
from eigenvariety.studies.normal_forms.equations.completeness import prove_by_sections
from eigenvariety.studies.normal_forms.pencils import Pencils
from eigenvariety.studies.normal_forms.search.slices import monomials_in
from eigenvariety.studies.normal_forms.space import Space
from support import ROOT

# The limit spaces of docs/theorems.md: the terms (x', y') of the constants, and then that of κ.
AT_INFINITY = [("x", "0"), ("x^2", "x*y")], ("0", "{0}")
AT_THE_ORIGIN = [("x", "0"), ("0", "x")], ("{0}*x", "{0}*y")
WITH_CONSTANTS = [("1", "0"), *AT_INFINITY[0]], AT_INFINITY[1]


def basis(space, terms, with_kappa):
    first = 0 if space.constants else 1
    kappas = monomials_in(space.state, space.degree - 1)[first:]
    planar = [*terms, *([rate.format(kappa) for rate in with_kappa] for kappa in kappas)]
    fields = [[*field, *["0"] * (space.variables - 2)] for field in planar]
    if space.variables == 3:
        fields += [["0", "0", free] for free in monomials_in(space.state, space.degree)[first:]]
    return [space.vector([read_polynomial(rate, space.state) for rate in f]) for f in fields]


@pytest.mark.parametrize(("variables", "degree"), [(2, 3), (2, 4), (3, 2)])
@pytest.mark.parametrize(
    ("constants", "member", "limits"),
    [(True, "y", [WITH_CONSTANTS]), (False, "y + 1", [AT_INFINITY, AT_THE_ORIGIN])],
    ids=["P", "P1"],
)
def test_the_limit_spaces(monkeypatch, variables, degree, constants, member, limits):
    space = Space(variables, degree, constants)
    pencils = Pencils.of(space, [read_polynomial(text, space.state) for text in ("x", member)])
    monkeypatch.setattr(sweeps, "cases", lambda _, span: [span])
    _, *found = sweeps.closure_cases(pencils)
    for span, limit in zip(found, limits, strict=True):
        written = basis(space, *limit)
        assert general_rank(written) == general_rank(written + span) == len(span)


@pytest.mark.sweep
@pytest.mark.parametrize(("study", "name"), [("quadratic", "A"), ("quadratic-origin", "B3")])
def test_the_table_of_the_sections(shipped, caplog, study, name):
    stored = shipped(study)
    with caplog.at_level(logging.DEBUG, "eigenvariety.studies.normal_forms.equations.completeness"):
        found = prove_by_sections(stored.equations(name), stored.named[name].dimension)
    lengths = [str(r.args[1]) for r in caplog.records if r.msg.startswith("section")]
    steps = [r.args for r in caplog.records if r.msg.startswith("power")]
    settled = [str(power - 1) for power, growth in steps if not growth]
    row = f"| {name} | {found.degree} | {', '.join(lengths)}, 0 | {', '.join(settled)} |"
    assert row in (ROOT / "docs" / "quadratic-proofs.md").read_text(encoding="utf-8")
