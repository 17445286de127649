"""errata.tex: the audit's findings, as a note that can be sent to the authors."""

from eigenvariety.formats.seal import LATEX, sealed
from eigenvariety.formats.templates import render
from eigenvariety.paper.claims.record import ClaimsRecord


def note(audit: ClaimsRecord) -> str:
    """It is sealed, because people sign such a note, and a later run must then leave it alone."""
    return sealed(render(__package__, "errata.tex.j2", audit=audit), LATEX)
