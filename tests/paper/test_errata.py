"""The findings by cause, their replacements, and the note to the authors."""

import random
import re
import subprocess

import pytest
import sympy

from eigenvariety.errors import CheckFailed
from eigenvariety.paper.claims import ledger
from eigenvariety.paper.claims.counterexamples import independent_eigenfunctions
from eigenvariety.paper.claims.evaluation import as_printed
from eigenvariety.paper.claims.model import Results
from eigenvariety.paper.claims.record import ClaimsRecord
from eigenvariety.paper.errata import note
from eigenvariety.paper.printed import load_paper
from eigenvariety.paper.published import read_results
from support import RESULTS

AUDIT = ClaimsRecord.read(RESULTS / "audit" / "claims.json")
NOTE = RESULTS / "audit" / "errata.tex"
x, y, u, v, s = sympy.symbols("x y u v s")


def expression(text):
    return sympy.parse_expr(text.replace("^", "**"))


def field_of(item):
    return [expression(side.split("=")[1]) for side in item.text.split(";")]


def test_each_finding_has_one_cause_and_a_replacement():
    findings = [c.id for c in AUDIT.claims if c.verdict not in ("holds", "not_checked")]
    assert sorted(name for cause in AUDIT.causes for name in cause.claims) == sorted(findings)
    assert findings == [claim.id for claim in AUDIT.claims if claim.erratum]
    text = NOTE.read_text(encoding="utf-8")
    assert text == note(AUDIT)
    assert all(AUDIT.claim(name).erratum.replacement in text for name in findings)


@pytest.mark.pdflatex
def test_the_note_compiles_to_at_most_two_pages(tmp_path):
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", NOTE]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=120)
    log = (tmp_path / "errata.log").read_text(encoding="latin-1")
    assert re.search(r"errata\.pdf \([12] pages?", log)
    assert "Overfull" not in log and "Missing character" not in log


def test_a_released_audit_without_errata_still_opens():
    document = AUDIT.to_json()
    del document["causes"]
    for claim in document["claims"]:
        claim.pop("erratum", None)
    assert ClaimsRecord.from_json(document, "old").counts == AUDIT.counts


def count_by_the_exact_statement(point):
    a1, a2, a3, a4, a5, b1, b2, b3, b4, b5 = point
    if not any((b3, a5, a4 - b5, a3 - b4)):
        m = sympy.Matrix([[a1, a2, 0], [b1, b2, 0], [-b4, -a4, 0]])
        radical = sympy.sqf_part(m.charpoly(s))
        value = sum((c * m**k for (k,), c in radical.terms()), sympy.zeros(3))
        on_l = 0 if radical.degree() == 1 else 2 if value.is_zero_matrix else 1
    else:
        on_l = 0
    # The forms x + s·y with u' = a·u + b·u² and a ≠ 0, and then the form y.
    a, b = a1 + s * b1, a3 + s * b3
    conditions = (a2 + s * b2 - a * s, a4 + s * b4 - 2 * b * s, a5 + s * b5 - b * s**2)
    common = sympy.gcd_list([sympy.expand(condition) for condition in conditions])
    if common == 0:
        forms = 2 * (a != 0)
    else:
        roots = sympy.Poly(common, s).sqf_part()
        forms = roots.degree() - roots.gcd(sympy.Poly(a, s)).degree()
    forms += bool(b2 and not any((b1, b3, b4)))
    return max(on_l, min(forms, 2))


def test_the_exact_statement_agrees_with_the_solver():
    generator, counts = random.Random(0), set()
    for k in range(240):
        point = [generator.choice((0, 0, 0, 1, -1, 2)) for _ in range(10)]
        if k % 3 == 0:
            point[7] = point[4] = 0
            point[9], point[8] = point[3], point[2]
        elif k % 3 == 1:
            point[1] = point[3] = point[4] = 0
        if any(point[2:5] + point[7:]):
            count = independent_eigenfunctions(tuple(point))
            assert count == count_by_the_exact_statement(point), point
            counts.add((k % 3, count))
    assert len(counts) >= 8


def test_the_exact_statement_is_not_printed_when_its_proof_fails():
    records = read_results(RESULTS / "linear")
    results = Results(records | {"L": records["X"]})
    for claim in ledger.CLAIMS:
        if claim.id in ("corollary-if", "guarantee-if"):
            with pytest.raises(CheckFailed, match="not projectively linear"):
                ledger.judge(claim, results, load_paper())
    matrix = r"a_{1} & a_{2} & 0 \\ b_{1} & b_{2} & 0 \\ -b_{4} & -a_{4} & 0"
    assert matrix in AUDIT.claim("guarantee-if").erratum.replacement


def test_systems_with_no_linear_rational_eigenfunction_have_another():
    first, phi, second, psi = AUDIT.claim("corollary-if").evidence.items[:4]
    assert expression(phi.text) == sympy.exp(x / y)
    for ode, function in ((first, phi), (second, psi)):
        (f, g), value = field_of(ode), expression(function.text)
        assert "no linear-rational eigenfunction" in ode.label
        assert sympy.simplify(f * value.diff(x) + g * value.diff(y) - value) == 0


def test_the_counterexamples_to_appendix_a_are_quadratic():
    (stuck,) = AUDIT.claim("appendix-A-normal-form").evidence.items
    assert field_of(stuck) == [1 + u**2, 1]
    shift = AUDIT.claim("appendix-A-shift")
    before, after = (field_of(i) for i in shift.evidence.items if i.kind == "counterexample")
    assert sympy.degree(before[0], u) == 2 and sympy.solve(before, (u, v))
    (a0, a1), (b0, b1) = ((side.coeff(u, 0), side.coeff(u, 1)) for side in before)
    assert [side.subs({u: x - a0 / a1, v: y - b0 / b1}).expand() for side in before] == after
    assert all(side.subs({x: 0, y: 0}) for side in after)
    assert "almost every system" in shift.evidence.summary


def test_the_smooth_point_of_q_with_two_is_singular_on_e():
    claim = AUDIT.claim("two-only-at-singular-points")
    example, rank = claim.evidence.items
    assert field_of(example) == [x + x**2, x * y]
    e = read_results(RESULTS / "linear")["E"]
    point = dict.fromkeys(e.variables, 0) | {"a1": 1, "a3": 1, "b4": 1}
    jacobian = sympy.Matrix(list(map(expression, e.generators))).jacobian(
        sympy.symbols(e.variables)
    )
    assert int(rank.text[0]) == jacobian.subs(point).rank() < 2
    assert "only as worded" in claim.evidence.summary


def test_printed_formulas_keep_their_terms():
    typeset = as_printed("(6 - i*10*sqrt(3) - (7 - i)*y) / (-7 + x)")
    assert typeset == r"\frac{6 - i 10 \sqrt{3} - (7 - i) y}{-7 + x}"
    with pytest.raises(CheckFailed, match="cannot typeset"):
        as_printed("log(x)")
