"""The first words of a run, and the last of one that succeeds: its verdict and what to read."""

import json
from dataclasses import dataclass

from eigenvariety.formats.ideal_file import ComponentsKind
from eigenvariety.formats.templates import plural
from eigenvariety.paper.claims.record import ClaimsRecord
from eigenvariety.studies.study import STAGES
from eigenvariety.workflow.folder import PROVENANCE
from eigenvariety.workflow.ownership import logs_folder
from eigenvariety.workflow.plan import Plan

_MOST_LISTED = 4


@dataclass(frozen=True)
class _Listed:
    name: str
    dimension: int


@dataclass(frozen=True)
class _Listing(ComponentsKind):
    """What every method says of its components."""

    components: tuple[_Listed, ...]
    undecided: tuple[object, ...] = ()


def _answer(plan: Plan, study: str) -> str:
    folder = plan.folder.root / study
    if not plan.reaches("decompose"):
        return f"{study}: stopped after the stage {plan.until}. See {folder}"
    listing = _Listing.read(folder / "components.json")
    found = [f"{c.name} (dimension {c.dimension})" for c in listing.components]
    answer = plural(len(found), "component")
    if 0 < len(found) <= _MOST_LISTED:
        answer += f", {', '.join(found)}"
    if listing.undecided:
        answer += f"; {len(listing.undecided)} undecided"
    # The check writes this file only if it passes.
    if folder / "check.json" in plan.goals():
        answer += "; every value agrees with the paper"
    certificates = [path for path in plan.goals() if path.parent == folder / "certificates"]
    if any(json.loads(path.read_bytes()).get("declined") for path in certificates):
        answer += "; certified only in part, as `eigenvariety verify` explains"
    return f"{study}: {answer}. See {folder / 'README.md'}"


def opening_lines(plan: Plan) -> list[str]:
    lines = [f"Backend: {plan.backend_note}"]
    logs, usual = logs_folder(plan.folder), plan.folder.root / "logs"
    if logs != usual:
        lines.append(f"Logs: in {logs}, since {usual} is not a run's alone")
    return lines


def closing_lines(plan: Plan) -> list[str]:
    lines = []
    if plan.reaches(STAGES[-1]):
        study, *others = plan.studies
        own = plan.folder.intermediates / ("STUDY" if others else study) / PROVENANCE
        lines.append(f"Provenance of this run: {own}")
    lines += [_answer(plan, study) for study in plan.studies]
    if plan.audits:
        lines.append(ClaimsRecord.read(plan.folder.root / "audit" / "claims.json").verdict())
        lines.append(f"Report: {plan.folder.root / 'report.html'}")
    if plan.own_report:
        lines.append(f"Report: {plan.folder.root / plan.own_report}")
    return lines
