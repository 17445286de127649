"""The ideal file that we store."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from eigenvariety.algebra import Ideal, Prime
from eigenvariety.formats.files import (
    read_json,
    stamp,
)
from eigenvariety.polynomials import format_polynomial, read_polynomial


def stored_ideal(document: dict[str, Any], where: str = "the stored ideal") -> Ideal:
    """The ideal in a document that we wrote. Its basis is trusted."""
    names = document["variables"]
    basis = [read_polynomial(text, names, where=where) for text in document["groebner"]]
    return Ideal.from_groebner(basis, names)


def read_stored_ideal(path: Path | str) -> Ideal:
    return stored_ideal(read_json(path, "ideal"), str(path))


def ideal_document(ideal: Ideal) -> dict[str, Any]:
    """The canonical document, which depends on the ideal and the order of its variables alone."""
    body = {
        "variables": list(ideal.variables),
        "dimension": ideal.dimension(),
        "degree": ideal.degree(),
        "generators": [format_polynomial(poly) for poly in ideal.minimal_generators()],
        "groebner": [format_polynomial(poly) for poly in ideal.groebner()],
    }
    return stamp("ideal", body)


def prime_document(prime: Prime) -> dict[str, Any]:
    proof = {"proof": prime.proof, "irreducible_over_c": prime.irreducible_over_c}
    return ideal_document(prime.ideal) | proof


def components_document(components: Iterable[dict[str, Any]]) -> dict[str, Any]:
    return stamp("components", {"components": list(components)})
