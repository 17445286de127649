"""The verdicts, their evidence, and that each depends on the values as printed."""

import copy
import json
import re
from dataclasses import replace

import networkx as nx
import pytest
import sympy

from eigenvariety.errors import CheckFailed
from eigenvariety.formats.files import json_text
from eigenvariety.paper.claims import ledger
from eigenvariety.paper.claims.evaluation import Evaluator
from eigenvariety.paper.claims.model import Results
from eigenvariety.paper.claims.record import ClaimsRecord
from eigenvariety.paper.printed import load_paper
from eigenvariety.paper.published import read_results
from support import RESULTS, load_data

STUDY = RESULTS / "linear"
STORED = RESULTS / "audit" / "claims.json"
PAPER = load_paper()
KNOWN = ledger.known_verdicts()
BY_ID = {claim.id: claim for claim in ledger.CLAIMS}
OTHER_VARIETY = {"E": "Q", "L": "X", "Q": "X", "X": "L"}


@pytest.fixture(scope="module")
def results():
    return Results(read_results(STUDY))


@pytest.fixture(scope="module")
def claims():
    return {entry["id"]: entry for entry in json.loads(STORED.read_bytes())["claims"]}


def items(claim, kind):
    return [item for item in claim["evidence"]["items"] if item["kind"] == kind]


def expression(text):
    return sympy.parse_expr(text.replace("^", "**"))


def field_of(item):
    return [expression(side.split("=")[1]) for side in item["text"].split(";")]


def test_the_committed_claims_are_current_and_known():
    record = ledger.audit(STUDY)
    assert json_text(record.to_json()) == STORED.read_text(encoding="utf-8")
    ledger.require_known_verdicts(record)
    assert record.main_result.stands


def test_each_verdict_has_its_kind_of_evidence(claims):
    needed = {"misprint": "correction", "generic": "excluded_locus", "false": "counterexample"}
    for claim in claims.values():
        assert all((claim["where"], claim["statement"], claim["evidence"]["summary"]))
        if claim["verdict"] in needed:
            assert items(claim, needed[claim["verdict"]]), claim["id"]


@pytest.mark.parametrize(
    ("name", "locus"),
    [
        ("eigenpairs-on-L", "b1*(a4*b1 - b2*b4)"),
        ("eigenpairs-on-X", "a2*b1*(a2*b4^2 + (a1 - b2)*a4*b4 - b1*a4^2)"),
    ],
)
def test_the_excluded_loci(claims, name, locus):
    expected = expression(f"{locus}*(a1*b2 - a2*b1)*((a1 - b2)^2 + 4*a2*b1)")
    found = expression(items(claims[name], "excluded_locus")[0]["text"].removesuffix(" = 0"))
    assert sympy.cancel(found / expected).is_number


def test_sympy_finds_no_eigenfunction_for_the_counterexamples_to_the_corollary(claims):
    x, y, lam, s, *unknowns = sympy.symbols("x y lam s c0:3 d0:3")
    c, d = unknowns[:3], unknowns[3:]
    p, r = c[0] + c[1] * x + c[2] * y, d[0] + d[1] * x + d[2] * y
    for name, item in zip("LQ", items(claims["corollary-if"], "counterexample"), strict=True):
        f, g = field_of(item)
        monomials = (x, y, x**2, x * y, y**2)
        point = [sympy.Poly(side, x, y).coeff_monomial(m) for side in (f, g) for m in monomials]
        family = load_data(f"reference/{name}.json")
        values = dict(zip(family["variables"], point, strict=True))
        assert not any(expression(text).subs(values) for text in family["generators"])
        omega = (r * c[1] - p * d[1]) * f + (r * c[2] - p * d[2]) * g - lam * p * r
        for ci in c:
            for dj in d:
                system = [*sympy.Poly(omega, x, y).coeffs(), ci - 1, dj - 1, s * lam - 1]
                assert sympy.groebner(system, s, lam, *unknowns, order="grevlex") == [1]


def test_the_ode_that_appendix_c_misses_has_its_eigenfunctions(claims):
    x, y = sympy.symbols("x y")
    ode, *pairs = items(claims["appendix-C-completeness"], "counterexample")
    f, g = field_of(ode)
    assert len(pairs) == 2
    for pair in pairs:
        phi, eigenvalue = expression(pair["text"]), expression(pair["label"].split()[-1])
        assert sympy.cancel(f * phi.diff(x) + g * phi.diff(y) - eigenvalue * phi) == 0


def test_the_corrections_make_the_misprints_hold(claims, results):
    paper = load_paper()
    paper["omega"]["expanded"] = f"-({paper['omega']['expanded']})"
    paper["Q_in_section_4"] |= {"dimension": 8, "degree_counts": {3: 1, 4: 6}}
    paper["seven_polynomials"]["variety"] = "Q"
    paper["jacobian"]["minor_size"] = 2
    terms = [paper["alternative"]["N1"].rsplit("+ (lam1*(m2 - k2)", 1)[0]]
    for item in items(claims["appendix-C-N1"], "correction"):
        terms.append(f"({item['text']})*{item['label'].split()[-1]}")
    paper["alternative"]["N1"] = " + ".join(terms)
    for name in (name for name, verdict in KNOWN.items() if verdict == "misprint"):
        assert ledger.judge(BY_ID[name], results, paper).verdict == "holds", name


def printed_values(value, path):
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            if key != "where":
                yield from printed_values(item, (*path, key))
    else:
        yield path, value


def alterations(value):
    """Each number one larger, each sign between terms flipped, and a term added."""
    if isinstance(value, int):
        return [value + 1]
    if value in OTHER_VARIETY:
        return [OTHER_VARIETY[value]]
    if "." in value:
        return [f"{float(value) + 1e-5:.5f}"]
    changes = [(m, str(int(m[0]) + 1)) for m in re.finditer(r"(?<!\w)\d+", value)]
    changes += [(m, "+-"[m[0] == "+"]) for m in re.finditer(r"(?<= )[-+](?= )", value)]
    return [value[: m.start()] + new + value[m.end() :] for m, new in changes] or [f"{value} + a1"]


def with_value(path, value):
    parent = paper = PAPER | {path[0]: copy.deepcopy(PAPER[path[0]])}
    for key in path[:-1]:
        parent = parent[key]
    parent[path[-1]] = value
    return paper


ENTRIES = [key for key, entry in PAPER.items() if isinstance(entry, dict) and len(entry) > 1]


@pytest.mark.parametrize("key", [key for key in ENTRIES if key != "shift"])
def test_altering_any_printed_value_changes_a_verdict(results, key):
    readers = [claim for claim in ledger.CLAIMS if key in claim.reads]
    unnoticed = [
        (path, other)
        for path, value in printed_values(PAPER[key], (key,))
        for other in alterations(value)
        if all(
            ledger.judge(claim, results, with_value(path, other)).verdict == KNOWN[claim.id]
            for claim in readers
        )
    ]
    # One alteration is half of the correction to N1, which leaves it a misprint.
    assert [other[-4:] for _, other in unnoticed] == (["*x^3"] if key == "alternative" else [])


def test_the_false_shift_is_judged_from_its_formula(results):
    """A wrong shift stays wrong when altered, so here it is the evidence that must change."""
    claim = BY_ID["appendix-A-shift"]
    as_printed = ledger.judge(claim, results, PAPER)
    for name in "uv":
        for other in alterations(PAPER["shift"][name]):
            assert ledger.judge(claim, results, with_value(("shift", name), other)) != as_printed
    # The printed shift does work when u' depends on u alone, and v' on v alone, linearly.
    paper = with_value(("shift", "ode"), ["a0 + a1*u", "b0 + b1*v"])
    assert ledger.judge(claim, results, paper).verdict == "holds"


def test_a_changed_verdict_fails_the_job_and_writes_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(ledger, "load_paper", lambda: with_value(("sat_c", "count"), 194))
    output = tmp_path / "claims.json"
    with pytest.raises(CheckFailed, match=r"count-sat-c .* was holds and is now false") as failure:
        ledger.write_claims(results=[STUDY / "E.json"], claims=output, errata=tmp_path / "a.tex")
    assert "published 194, computed 195" in str(failure.value)
    assert not any(tmp_path.iterdir())


def test_an_erratum_that_vanishes_fails_too():
    document = json.loads(STORED.read_bytes())
    next(c for c in document["claims"] if c["id"] == "omega-expansion")["verdict"] = "holds"
    with pytest.raises(CheckFailed, match="was misprint and is now holds"):
        ledger.require_known_verdicts(ClaimsRecord.from_json(document, STORED))


def test_the_graph_lists_every_result_that_a_claim_reads(results):
    graph = ledger.dependence_graph()
    assert nx.is_directed_acyclic_graph(graph)
    assert set(graph) == set(ledger.RESULTS) | set(BY_ID)
    for claim in ledger.CLAIMS:
        allowed = nx.ancestors(graph, claim.id)
        only = Results({name: d for name, d in results.records.items() if name in allowed})
        assert ledger.judge(claim, only, PAPER).verdict == KNOWN[claim.id]
        assert all(KNOWN.get(basis) not in ("false", "misprint") for basis in allowed)


@pytest.mark.parametrize(
    ("text", "is_zero"),
    [
        ("sin(2*sqrt(6)*t) - 2*sin(sqrt(6)*t)*cos(sqrt(2)*sqrt(3)*t)", True),
        ("exp((1 - i*sqrt(2))*t)*exp(i*sqrt(2)*t) - exp(t)", True),
        ("sqrt(2/3)*sqrt(24) - 4", True),
        ("1/(1 + i) - (1 - i)/2", True),
        ("cos(sqrt(2)*t) - cos(sqrt(3)*t)", False),
        ("sqrt(2) - 665857/470832", False),
    ],
)
def test_formulas_are_evaluated_exactly(text, is_zero):
    assert bool(Evaluator()(text)) != is_zero


@pytest.mark.parametrize("text", ["log(t)", "nosuch", "1.5", "x +", "sqrt(x)", "exp(t^2)"])
def test_a_formula_that_cannot_be_evaluated_is_named(text):
    with pytest.raises(CheckFailed, match=r"paper\.yaml"):
        Evaluator()(text)


def test_the_verdict_follows_the_main_result():
    record = ClaimsRecord.read(STORED)
    assert "main result stands" in record.verdict()
    refuted = replace(record, main_result=replace(record.main_result, stands=False))
    assert "main result is not confirmed" in refuted.verdict()
