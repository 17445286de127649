"""The equations H: the coefficients of the eigenfunction equation (Section 2.3 of the paper).

``odes.Ansatz.equations`` forms them, and so does m2/generate.m2.
"""

from collections.abc import Sequence
from pathlib import Path

from eigenvariety.algebra import Ideal
from eigenvariety.backends import load_backend
from eigenvariety.polynomials import format_polynomial
from eigenvariety.studies.elimination.ideals import intermediate
from eigenvariety.studies.study import StudyRecord


def generate(*, question: object, backend: str, study: Path, equations: Sequence[Path]) -> str:
    """The job that stores the config's study, and writes H to each of the paths."""
    record = StudyRecord.from_json(question, study)
    record.write(study)
    ansatz = record.study().ansatz
    # Sorted, since the backends list the equations in different orders.
    found = sorted(load_backend(backend).equations(ansatz), key=format_polynomial)
    for path in equations:
        intermediate(Ideal(found, ansatz.variables), with_basis=False).write(path)
    return f"{len(found)} equations in {len(ansatz.variables)} unknowns"
