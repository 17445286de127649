"""Chooses the theorems of a study, and fills their template."""

from pathlib import Path

from eigenvariety.certificates.lean import writing
from eigenvariety.certificates.lean.necessary import necessary_conditions
from eigenvariety.certificates.lean.paper import papers_theorems
from eigenvariety.certificates.lean.stored import Stored
from eigenvariety.errors import LimitReached
from eigenvariety.formats.templates import render

LEAN_VERSION = "4.33.0"


def lean_file(folder: Path) -> str:
    """The definitions, the statements and their proofs, from the results in a study's folder."""
    try:
        stored = Stored(folder)
        if stored.study.poses_papers_question and stored.study.singular:
            template, values = "paper.lean.j2", papers_theorems(stored)
        else:
            template, values = "necessary.lean.j2", necessary_conditions(stored)
    except LimitReached as limit:
        raise LimitReached(f"{folder}: the study is too large for Lean: {limit}") from None
    return render(
        __package__,
        template,
        stored=stored,
        name=writing.comment(stored.study.name),
        version=LEAN_VERSION,
        primes=list(writing.PRIMES[: len(stored.variables)]),
        listed=writing.listed,
        comment=writing.comment,
        **values,
    )
