"""The files in which the steps hand ideals on to one another."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from eigenvariety.backends import load_backend
from eigenvariety.formats.ideal_file import GeneratorsRecord, IdealRecord
from eigenvariety.formats.templates import plural
from eigenvariety.polynomials import format_polynomial

if TYPE_CHECKING:
    from eigenvariety.algebra import Ideal


def intermediate(ideal: "Ideal", *, with_basis: bool) -> GeneratorsRecord:
    """The generators at hand, or else the basis. Finding minimal generators is left for later."""
    basis = ideal.basis_texts() if with_basis else None
    texts = tuple(map(format_polynomial, ideal.generators)) if basis is None else basis
    return GeneratorsRecord(variables=ideal.variables, generators=texts, groebner=basis)


def from_generators(record: GeneratorsRecord) -> "Ideal":
    """A computation in another order starts faster from few generators than from a basis."""
    return replace(record, groebner=None).ideal()


def write_result(ideal: "Ideal", path: Path) -> str:
    """Writes the canonical file, and returns a line on it for the user."""
    record = IdealRecord.of(ideal)
    record.write(path)
    if record.dimension < 0:
        return f"{path.stem} is empty"
    generators = plural(len(record.generators), "generator")
    return f"{path.stem} has {generators}, dimension {record.dimension}"


def intersection(parts: Sequence[GeneratorsRecord], backend: str) -> "Ideal":
    """With its basis, which the backend computes unless one distinct part holds it already."""
    # Variables that a symmetry exchanges often give the same saturation.
    ideals = [part.ideal() for part in dict.fromkeys(parts)]
    if len(ideals) > 1:
        return load_backend(backend).intersect(ideals)
    return load_backend(backend).groebner(ideals[0]) if parts[0].groebner is None else ideals[0]


def store(*, parts: Sequence[Path], backend: str, result: Path) -> str:
    """The job that writes the canonical file of an ideal, or of the intersection of several."""
    return write_result(intersection(list(map(GeneratorsRecord.read, parts)), backend), result)
