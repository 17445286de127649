"""The jobs of a study: each reads files, calls a backend and writes files.

A job's keywords are the names of its rule's inputs, outputs and parameters.
"""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from eigenvariety.algebra import Ideal
from eigenvariety.backends import load_backend
from eigenvariety.errors import CheckFailed
from eigenvariety.formats.files import read_json, stamp, write_atomic, write_json
from eigenvariety.formats.ideal_file import (
    GeneratorsRecord,
    IdealRecord,
    components_document,
    ideal_document,
    prime_document,
    read_stored_ideal,
    stored_ideal,
)
from eigenvariety.formats.records import Record
from eigenvariety.polynomials import format_polynomial
from eigenvariety.studies.elimination.cells import cells
from eigenvariety.studies.elimination.components import (
    components_of_union,
    equations_of,
    name_components,
    singular_name,
)
from eigenvariety.studies.elimination.examples import find_example
from eigenvariety.studies.elimination.excluded import excluded_locus
from eigenvariety.studies.elimination.summary import readme
from eigenvariety.studies.elimination.trivial import saturations
from eigenvariety.studies.study import read_study

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Projections(Record):
    """The ideals of the cells of one job."""

    KIND = "projections"
    VERSION = 1

    ideals: tuple[GeneratorsRecord, ...]


def _from_generators(path: Path) -> Ideal:
    """A computation in another order starts faster from few generators than from a basis."""
    return replace(GeneratorsRecord.read(path), groebner=None).ideal(path)


def _has_basis(path: Path) -> bool:
    return GeneratorsRecord.read(path).groebner is not None


def _bare(ideal: Ideal, *, with_basis: bool) -> GeneratorsRecord:
    """An intermediate ideal, by its Gröbner basis or by the generators at hand."""
    texts = tuple(map(format_polynomial, ideal.groebner() if with_basis else ideal.generators))
    basis = texts if with_basis else None
    return GeneratorsRecord(variables=ideal.variables, generators=texts, groebner=basis)


def _write_result(path: Path, ideal: Ideal) -> str:
    record = IdealRecord.of(ideal)
    record.write(path)
    count = len(record.generators)
    return f"{path.stem} has {count} generator{'s' * (count != 1)}, dimension {ideal.dimension()}"


def generate(
    *, question: dict[str, Any], backend: str, study: Path, equations: Sequence[Path]
) -> str:
    """Stores the config's study, and writes the equations H to each of the paths."""
    write_json(study, question)
    ansatz = read_study(study).ansatz
    # Sorted, since the backends list the equations in different orders.
    found = sorted(load_backend(backend).equations(ansatz), key=format_polynomial)
    for path in equations:
        _bare(Ideal(found, ansatz.variables), with_basis=False).write(path)
    return f"{len(found)} equations in {len(ansatz.variables)} unknowns"


def store(*, parts: Sequence[Path], backend: str, result: Path) -> str:
    """The canonical file of an ideal, or of the intersection of several."""
    algebra = load_backend(backend)
    whole, *others = map(read_stored_ideal, parts)
    if others:
        whole = algebra.intersect([whole, *others])
    elif not _has_basis(parts[0]):
        whole = algebra.groebner(whole)
    return _write_result(result, whole)


def saturate(*, study: Path, ideal: Path, step: str, by: str, backend: str, part: Path) -> None:
    """The saturation of an ideal by one of the polynomials of a step."""
    algebra, polynomials = load_backend(backend), saturations(read_study(study))[step]
    basis_known = algebra.works_with_bases and _has_basis(ideal)
    start = read_stored_ideal(ideal) if basis_known else _from_generators(ideal)
    saturated = algebra.saturate(start, [polynomials[by]], basis_known=basis_known)
    # An intersection needs the bases, which are best computed here, side by side.
    with_basis = algebra.works_with_bases or len(polynomials) > 1
    _bare(saturated, with_basis=with_basis).write(part)


def eliminate(*, study: Path, ideal: Path, backend: str, variety: Path) -> str:
    unknowns = read_study(study).ansatz.unknown_names
    eliminated = load_backend(backend).eliminate(_from_generators(ideal), unknowns)
    return _write_result(variety, eliminated)


def project_cells(
    *, study: Path, equations: Path, names: Sequence[str], backend: str, projections: Path
) -> None:
    """For each of the named cells, the ideal of the ODEs that have a solution on it."""
    algebra, every_cell = load_backend(backend), cells(read_study(study))
    generators = _from_generators(equations).generators
    ideals = []
    for name in names:
        _log.info("the cell %s", name)
        ideals.append(_bare(every_cell[name].project(generators, algebra), with_basis=True))
    Projections(tuple(ideals)).write(projections)


def _read_projections(paths: Sequence[Path]) -> list[Ideal]:
    return [record.ideal(path) for path in paths for record in Projections.read(path).ideals]


def join_cells(*, projections: Sequence[Path], backend: str, variety: Path) -> str:
    """The union of the cells' varieties."""
    parts = _read_projections(projections)
    whole = load_backend(backend).intersect(parts) if len(parts) > 1 else parts[0]
    return _write_result(variety, whole)


def _write_by_name(paths: Sequence[Path], documents: list[dict[str, Any]]) -> None:
    named = {document["name"]: document for document in documents}
    for path in paths:
        if path.stem not in named:
            raise CheckFailed(f"the paper has {path.stem}, but we found: {', '.join(named)}")
        write_json(path, named[path.stem])


def decompose(
    *,
    variety: Path | None = None,
    projections: Sequence[Path] = (),
    backend: str,
    primes: Path,
    named: Sequence[Path] = (),
) -> str:
    """The primes of a variety that is given whole, or as the projections of its cells.

    Each path of ``named`` takes the prime of its name.
    """
    parts = [read_stored_ideal(variety)] if variety else _read_projections(projections)
    found = name_components(components_of_union(parts, load_backend(backend)))
    documents = [prime_document(prime) | {"name": name} for name, prime in found.items()]
    write_json(primes, components_document(documents))
    _write_by_name(named, documents)
    sizes = ", ".join(f"{entry['name']} (dimension {entry['dimension']})" for entry in documents)
    return f"components: {sizes or 'none'}"


def _components(path: Path) -> list[tuple[dict[str, Any], Ideal]]:
    entries = read_json(path, "components")["components"]
    return [(entry, stored_ideal(entry, str(path))) for entry in entries]


def singular(*, primes: Path, backend: str, loci: Path, named: Sequence[Path] = ()) -> str:
    """The singular loci of the components that are not linear, in a list and one by one."""
    algebra = load_backend(backend)
    found = []
    for entry, ideal in _components(primes):
        if name := singular_name(entry["name"]):
            _log.info("singular locus of %s", entry["name"])
            locus = ideal_document(algebra.singular_locus(ideal))
            found.append(locus | {"name": name, "singular_locus_of": entry["name"]})
    write_json(loci, stamp("singular", {"loci": found}))
    _write_by_name(named, found)
    sizes = [f"{locus['name']} (dimension {locus['dimension']})" for locus in found]
    return f"singular loci: {', '.join(sizes) or 'none'}"


def describe(
    *,
    study: Path,
    equations: Path,
    primes: Path,
    files: Sequence[str],
    components: Path,
    summary: Path,
) -> str:
    """The components, with an example and the excluded locus of each, and the folder's README."""
    question = read_study(study)
    generators = _from_generators(equations).generators
    found = _components(primes)
    lines = [f"examples verified: {len(found)}"]
    for entry, ideal in found:
        _log.info("example on %s", entry["name"])
        others = [other for _, other in found if other is not ideal]
        entry["example"] = find_example(question, generators, ideal, others)
        entry["excluded_locus"] = None
        if question.excluded_locus:
            excluded = excluded_locus(question, generators, ideal)
            entry["excluded_locus"] = [ideal_document(part) for part in excluded]
            zeros = (" = ".join([*equations_of(part), "0"]) for part in excluded)
            lines += [f"  {entry['name']} excludes {where}" for where in zeros]
    document = components_document(entry for entry, _ in found)
    write_json(components, document)
    write_atomic(summary, readme(question, document["components"], files))
    return "\n".join(lines)
