"""The jobs of a study: each reads files, calls a backend and writes files.

The first input of every job is the request, which holds the study and the backend's name.
"""

import logging
from pathlib import Path
from typing import Any

from eigenvariety.algebra import Ideal
from eigenvariety.backends import load_backend
from eigenvariety.backends.protocol import Backend
from eigenvariety.derivation.cells import cells
from eigenvariety.derivation.components import equations_of, name_components, singular_name
from eigenvariety.derivation.examples import find_example
from eigenvariety.derivation.excluded import excluded_locus
from eigenvariety.derivation.study import Study, read_study
from eigenvariety.derivation.summary import readme
from eigenvariety.derivation.trivial import saturations
from eigenvariety.formats.files import read_json, stamp, write_atomic, write_json
from eigenvariety.formats.ideal_file import (
    components_document,
    ideal_document,
    prime_document,
    stored_ideal,
)
from eigenvariety.polynomials import format_polynomial

_log = logging.getLogger(__name__)


def _open(request: Path) -> tuple[Study, Backend]:
    return read_study(request), load_backend(read_json(request, "study")["backend"])


def _from_generators(path: Path) -> Ideal:
    """A computation in another order starts faster from few generators than from a basis."""
    document = read_json(path, "ideal")
    return Ideal(document["generators"], document["variables"])


def _from_basis(path: Path) -> Ideal:
    document = read_json(path, "ideal")
    return stored_ideal(document, str(path)) if "groebner" in document else _from_generators(path)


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
        _write_bare(path, Ideal(sorted(equations, key=_term_order), study.variables), "generators")
    return f"{len(equations)} equations in {len(study.variables)} unknowns"


def _term_order(polynomial: Any) -> list[Any]:
    return list(polynomial.terms())


def store(inputs: list[Path], outputs: list[Path]) -> str:
    """The canonical file of an ideal, or of the intersection of several."""
    backend = _open(inputs[0])[1]
    ideals = [_from_basis(path) for path in inputs[1:]]
    whole = backend.intersect(ideals) if len(ideals) > 1 else backend.groebner(ideals[0])
    return _write_result(outputs[0], whole)


def saturate(inputs: list[Path], outputs: list[Path], *, step: str, by: str) -> None:
    study, backend = _open(inputs[0])
    polynomials = saturations(study)[step]
    result = backend.saturate(_from_generators(inputs[1]), [polynomials[by]])
    # An intersection needs the bases, which are best computed here, side by side.
    _write_bare(outputs[0], result, "groebner" if len(polynomials) > 1 else "generators")


def eliminate(inputs: list[Path], outputs: list[Path]) -> str:
    study, backend = _open(inputs[0])
    result = backend.eliminate(_from_generators(inputs[1]), study.unknown_names)
    return _write_result(outputs[0], result)


def project_cell(inputs: list[Path], outputs: list[Path], *, cell: str) -> None:
    study, backend = _open(inputs[0])
    result = cells(study)[cell].project(_from_generators(inputs[1]).generators, backend)
    _write_bare(outputs[0], result, "groebner")


def decompose(inputs: list[Path], outputs: list[Path]) -> str:
    """The list of primes, and beside the other outputs a file for each under its name."""
    backend = _open(inputs[0])[1]
    named = name_components(backend.minimal_primes(_from_basis(inputs[1])))
    documents = [prime_document(prime) | {"name": name} for name, prime in named.items()]
    write_json(outputs[0], components_document(documents))
    for path, document in ((p, d) for p in outputs[1:] for d in documents if d["name"] == p.stem):
        write_json(path, document)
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
    for path, locus in ((p, d) for p in outputs[1:] for d in loci if d["name"] == p.stem):
        write_json(path, locus)
    sizes = [f"{locus['name']} (dimension {locus['dimension']})" for locus in loci]
    return f"singular loci: {', '.join(sizes) or 'none'}"


def describe(inputs: list[Path], outputs: list[Path]) -> str:
    """components.json, with an example and the excluded locus of each, and the README."""
    study = read_study(inputs[0])
    equations = _from_generators(inputs[1]).generators
    components = _components(inputs[2])
    lines = []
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
