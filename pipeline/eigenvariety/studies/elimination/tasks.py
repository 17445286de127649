"""The jobs of a study: each reads files, calls a backend and writes files.

The first input of every job is the request, which holds the study and the backend's name.
"""

import logging
from pathlib import Path
from typing import Any

from eigenvariety.algebra import Ideal
from eigenvariety.backends import load_backend
from eigenvariety.backends.protocol import Backend
from eigenvariety.errors import CheckFailed
from eigenvariety.formats.files import read_json, stamp, write_atomic, write_json
from eigenvariety.formats.ideal_file import (
    components_document,
    ideal_document,
    prime_document,
    read_stored_ideal,
    stored_ideal,
)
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
from eigenvariety.studies.study import Study, read_study

_log = logging.getLogger(__name__)


def _open(request: Path) -> tuple[Study, Backend]:
    return read_study(request), load_backend(read_json(request, "study")["backend"])


def _from_generators(path: Path) -> Ideal:
    """A computation in another order starts faster from few generators than from a basis."""
    document = read_json(path, "ideal")
    key = "generators" if "generators" in document else "groebner"
    return Ideal(document[key], document["variables"])


def _has_basis(path: Path) -> bool:
    return "groebner" in read_json(path, "ideal")


def _from_basis(path: Path) -> Ideal:
    return read_stored_ideal(path) if _has_basis(path) else _from_generators(path)


def _write_bare(path: Path, ideal: Ideal, key: str) -> None:
    """An intermediate file, with only the "generators" at hand or only the "groebner" basis."""
    polynomials = ideal.groebner() if key == "groebner" else ideal.generators
    body = {"variables": ideal.variables, key: [format_polynomial(p) for p in polynomials]}
    write_json(path, stamp("ideal", body))


def _write_result(path: Path, ideal: Ideal) -> str:
    document = ideal_document(ideal)
    write_json(path, document)
    count = len(document["generators"])
    return f"{path.stem} has {count} generator{'s' * (count != 1)}, dimension {ideal.dimension()}"


def generate(inputs: list[Path], outputs: list[Path]) -> str:
    study, backend = _open(inputs[0])
    equations = backend.equations(study.ansatz)
    write_json(outputs[0], study.document())
    for path in outputs[1:]:
        # Sorted, since the backends list the equations in different orders.
        _write_bare(
            path,
            Ideal(sorted(equations, key=format_polynomial), study.ansatz.variables),
            "generators",
        )
    return f"{len(equations)} equations in {len(study.ansatz.variables)} unknowns"


def store(inputs: list[Path], outputs: list[Path]) -> str:
    """The canonical file of an ideal, or of the intersection of several."""
    backend = _open(inputs[0])[1]
    whole, *others = (_from_basis(path) for path in inputs[1:])
    if others:
        whole = backend.intersect([whole, *others])
    elif not _has_basis(inputs[1]):
        whole = backend.groebner(whole)
    return _write_result(outputs[0], whole)


def saturate(inputs: list[Path], outputs: list[Path], *, step: str, by: str) -> None:
    study, backend = _open(inputs[0])
    polynomials = saturations(study)[step]
    basis_known = backend.works_with_bases and _has_basis(inputs[1])
    ideal = _from_basis(inputs[1]) if basis_known else _from_generators(inputs[1])
    result = backend.saturate(ideal, [polynomials[by]], basis_known=basis_known)
    # An intersection needs the bases, which are best computed here, side by side.
    with_basis = backend.works_with_bases or len(polynomials) > 1
    _write_bare(outputs[0], result, "groebner" if with_basis else "generators")


def eliminate(inputs: list[Path], outputs: list[Path]) -> str:
    study, backend = _open(inputs[0])
    result = backend.eliminate(_from_generators(inputs[1]), study.ansatz.unknown_names)
    return _write_result(outputs[0], result)


def project_cell(inputs: list[Path], outputs: list[Path], *, cell: str) -> None:
    study, backend = _open(inputs[0])
    result = cells(study)[cell].project(_from_generators(inputs[1]).generators, backend)
    _write_bare(outputs[0], result, "groebner")


def _write_by_name(paths: list[Path], documents: list[dict[str, Any]]) -> None:
    named = {document["name"]: document for document in documents}
    for path in paths:
        if path.stem not in named:
            raise CheckFailed(f"the paper has {path.stem}, but we found: {', '.join(named)}")
        write_json(path, named[path.stem])


def decompose(inputs: list[Path], outputs: list[Path]) -> str:
    """The list of the primes of E, found from its cells if they follow it among the inputs.

    Each further output takes the prime of its name.
    """
    backend = _open(inputs[0])[1]
    named = name_components(
        components_of_union(map(_from_basis, inputs[2:] or inputs[1:]), backend)
    )
    documents = [prime_document(prime) | {"name": name} for name, prime in named.items()]
    write_json(outputs[0], components_document(documents))
    _write_by_name(outputs[1:], documents)
    sizes = ", ".join(f"{entry['name']} (dimension {entry['dimension']})" for entry in documents)
    return f"components: {sizes or 'none'}"


def _components(path: Path) -> list[tuple[dict[str, Any], Ideal]]:
    entries = read_json(path, "components")["components"]
    return [(entry, stored_ideal(entry, str(path))) for entry in entries]


def singular(inputs: list[Path], outputs: list[Path]) -> str:
    """The singular loci of the components that are not linear, in a list and one by one."""
    backend = _open(inputs[0])[1]
    loci = []
    for entry, ideal in _components(inputs[1]):
        if name := singular_name(entry["name"]):
            _log.info("singular locus of %s", entry["name"])
            locus = ideal_document(backend.singular_locus(ideal))
            loci.append(locus | {"name": name, "singular_locus_of": entry["name"]})
    write_json(outputs[0], stamp("singular", {"loci": loci}))
    _write_by_name(outputs[1:], loci)
    sizes = [f"{locus['name']} (dimension {locus['dimension']})" for locus in loci]
    return f"singular loci: {', '.join(sizes) or 'none'}"


def describe(inputs: list[Path], outputs: list[Path]) -> str:
    """components.json, with an example and the excluded locus of each, and the README."""
    study = read_study(inputs[0])
    equations = _from_generators(inputs[1]).generators
    components = _components(inputs[2])
    lines = [f"examples verified: {len(components)}"]
    for entry, ideal in components:
        _log.info("example on %s", entry["name"])
        others = [other for _, other in components if other is not ideal]
        entry["example"] = find_example(study, equations, ideal, others)
        entry["excluded_locus"] = None
        if study.excluded_locus:
            excluded = excluded_locus(study, equations, ideal)
            entry["excluded_locus"] = [ideal_document(part) for part in excluded]
            zeros = (" = ".join([*equations_of(part), "0"]) for part in excluded)
            lines += [f"  {entry['name']} excludes {where}" for where in zeros]
    document = components_document(entry for entry, _ in components)
    write_json(outputs[0], document)
    write_atomic(outputs[1], readme(study, document["components"]))
    return "\n".join(lines)
