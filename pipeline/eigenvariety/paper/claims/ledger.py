"""Judges every claim, records what each rests on, and fails if a verdict has changed."""

import logging
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import get_args

import networkx as nx
import yaml

from eigenvariety.checker.reading import Fault
from eigenvariety.checker.study import prove
from eigenvariety.errors import CheckFailed
from eigenvariety.formats.files import write_atomic
from eigenvariety.paper.claims import (
    appendices,
    derivation,
    equations,
    examples,
    existence,
    formulas,
)
from eigenvariety.paper.claims.causes import CAUSES
from eigenvariety.paper.claims.model import Claim, Finding, Refuted, Results
from eigenvariety.paper.claims.record import (
    Certified,
    ClaimsRecord,
    Evidence,
    Graph,
    Item,
    JudgedClaim,
    MainResult,
    Node,
    Verdict,
)
from eigenvariety.paper.errata import note
from eigenvariety.paper.printed import Paper, load_paper
from eigenvariety.paper.published import RESULT_NAMES, SATURATIONS, read_results

CLAIMS = tuple(
    claim
    for module in (equations, derivation, existence, formulas, examples, appendices)
    for claim in module.CLAIMS
)
KNOWN_VERDICTS = Path(__file__).with_name("verdicts.yaml")
RESULTS = (*RESULT_NAMES, "certificates")
MAIN_RESULT = (
    "ten-equations",
    "decomposition",
    "corollary-only-if",
    "singular-locus-2x2",
    "guarantee-only-if",
)

log = logging.getLogger(__name__)


def judge(claim: Claim, results: Results, paper: Paper) -> Finding:
    try:
        return claim.judge(results, *(paper[key] for key in claim.reads))
    except Refuted as refutation:
        return refutation.finding
    except ZeroDivisionError:
        item = Item("counterexample", "A denominator", "0")
        return Finding("false", "A printed formula divides by zero.", [item])


def dependence_graph() -> nx.DiGraph:
    """An edge runs from each result or claim to what rests on it."""
    graph = nx.DiGraph()
    graph.add_nodes_from(RESULTS, kind="result")
    graph.add_nodes_from((claim.id for claim in CLAIMS), kind="claim")
    graph.add_edges_from(pairwise(("H", *SATURATIONS, "E", "Q", "X", "certificates")))
    graph.add_edges_from(pairwise(("E", "L", "certificates")))
    graph.add_edges_from((basis, claim.id) for claim in CLAIMS for basis in claim.rests_on)
    return graph


def audit(folder: Path, paper: Paper | None = None) -> ClaimsRecord:
    """Judge every claim, from the folder of the linear study."""
    paper = load_paper() if paper is None else paper
    log.info("checking the certificates")
    try:
        certified = prove(folder)
    except Fault as fault:
        raise CheckFailed(str(fault)) from None
    results, graph = Results(read_results(folder)), dependence_graph()
    judged = tuple(_judged(claim, results, paper, graph) for claim in CLAIMS)
    verdicts = {claim.id: claim.verdict for claim in judged}
    # The main result stands if it holds, with every claim that it rests on.
    support = set(MAIN_RESULT).union(*(nx.ancestors(graph, name) for name in MAIN_RESULT))
    stands = all(verdicts[name] == "holds" for name in support - set(RESULTS))
    counts = Counter(verdicts.values())
    return ClaimsRecord(
        paper=paper["source"],
        main_result=MainResult(stands, MAIN_RESULT),
        counts={verdict: counts[verdict] for verdict in get_args(Verdict)},
        claims=judged,
        certificates=Certified(certified.proved, certified.not_proved),
        graph=Graph(tuple(Node(*node) for node in graph.nodes(data="kind")), tuple(graph.edges)),
        causes=CAUSES,
    )


def _judged(claim: Claim, results: Results, paper: Paper, graph: nx.DiGraph) -> JudgedClaim:
    log.info("judging %s", claim.id)
    finding = judge(claim, results, paper)
    ancestors = nx.ancestors(graph, claim.id)
    return JudgedClaim(
        id=claim.id,
        where=paper[claim.reads[0]]["where"],
        statement=claim.statement,
        verdict=finding.verdict,
        evidence=Evidence(finding.summary, tuple(finding.items)),
        rests_on=claim.rests_on,
        results=tuple(name for name in RESULTS if name in ancestors),
        erratum=finding.erratum,
    )


def known_verdicts() -> dict[str, str]:
    listed = yaml.safe_load(KNOWN_VERDICTS.read_text(encoding="utf-8"))
    return {name: verdict for verdict, names in listed.items() for name in names}


def require_known_verdicts(record: ClaimsRecord) -> None:
    """Known errata pass. Any verdict other than the recorded one raises CheckFailed."""
    known, lines = known_verdicts(), []
    for claim in record.claims:
        before = known.pop(claim.id, "unrecorded")
        if claim.verdict != before:
            change = f"{claim.id} ({claim.where}) was {before} and is now {claim.verdict}."
            lines.append(f"{change} {claim.evidence.summary}")
            lines += [f"  {item.label}: {item.text}" for item in claim.evidence.items]
    lines += [f"{name} was {verdict} and is no longer judged" for name, verdict in known.items()]
    if lines:
        raise CheckFailed("\n  ".join(["a verdict on the paper has changed:", *lines]))


def write_claims(*, results: Sequence[Path], claims: Path, errata: Path) -> None:
    """The job that judges the claims, from the results of the paper's study."""
    record = audit(results[0].parent)
    require_known_verdicts(record)
    record.write(claims)
    write_atomic(errata, note(record))
