"""The variety E: what the saturated H says of the parameters alone (Appendix B.1 of the paper)."""

from pathlib import Path

from eigenvariety.backends import load_backend
from eigenvariety.formats.ideal_file import GeneratorsRecord
from eigenvariety.studies.elimination.ideals import from_generators, write_result
from eigenvariety.studies.study import read_study


def eliminate(*, study: Path, ideal: Path, backend: str, variety: Path) -> str:
    """The job that eliminates the eigenvalues and the coefficients of the ansatz."""
    saturated = from_generators(GeneratorsRecord.read(ideal))
    unknowns = read_study(study).ansatz.unknown_names
    return write_result(load_backend(backend).eliminate(saturated, unknowns), variety)
