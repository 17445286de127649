"""The ideal file: JSON with ``variables`` and ``generators``, or a plain list of polynomials."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from eigenvariety.algebra import Ideal, Prime
from eigenvariety.errors import InputError
from eigenvariety.formats.files import (
    check_stamp,
    parse_json,
    read_json,
    read_text,
    stamp,
    write_json,
)
from eigenvariety.polynomials import (
    Poly,
    declared_variables,
    format_polynomial,
    parse_polynomial,
    parse_polynomials,
)

# Mathematica's lists open with a brace too, but hold no quoted key.
_JSON_OBJECT = re.compile(r"""\s*\{\s*(?:["“'][^"”'\n]*["”']\s*:|\w+\s*:|"[^"\n]*\Z)""")


def _list_field(document: dict[str, Any], key: str, where: str) -> list[Any]:
    spellings = [name for name in document if name.strip().lower() == key]
    if len(spellings) != 1:
        problem = "appears twice" if spellings else "is missing"
        raise InputError(f'{where}: "{key}" {problem}; an ideal needs "variables" and "generators"')
    if not isinstance(document[spellings[0]], list):
        raise InputError(f'{where}: "{key}" must be a list of strings')
    return document[spellings[0]]


def _variables(document: dict[str, Any], where: str) -> tuple[str, ...]:
    names = _list_field(document, "variables", where)
    try:
        return declared_variables(names)
    except InputError as error:
        raise InputError(f'{where}, "variables": {error}') from None


def _polynomials(
    document: dict[str, Any], key: str, variables: Sequence[str], where: str
) -> list[Poly]:
    polys = []
    for number, text in enumerate(_list_field(document, key, where), start=1):
        place = f'{where}, "{key}" entry {number}'
        if type(text) not in (str, int):
            raise InputError(f"{place}: must be a polynomial in quotes")
        polys.append(parse_polynomial(str(text), variables, where=place))
    return polys


def is_json(text: str, path: Path | str) -> bool:
    return bool(_JSON_OBJECT.match(text)) or (
        str(path).lower().endswith(".json") and bool(re.match(r'\s*\{\s*["}]', text))
    )


def ideal_from_text(
    text: str,
    path: Path | str,
    variables: Sequence[str] | None = None,
    *,
    likely: Sequence[str] | None = None,
) -> Ideal:
    """The ideal in a user's file.

    ``variables`` replaces the file's own. ``likely`` is tried for a list that declares none.
    """
    where = str(path)
    if variables is not None:
        variables = declared_variables(variables)
    if not is_json(text, path):
        if not text.strip():
            raise InputError(f"{where}: the file is empty; for the zero ideal, write 0")
        names, polys = parse_polynomials(text, variables, where=where, likely=likely)
        if not polys and not re.search(r"[(\[{]\s*[)\]}]", text):
            raise InputError(f"{where}: the file holds no polynomial; for the zero ideal, write 0")
        return Ideal(polys, names)
    document = parse_json(text, path)
    if "components" in document and "generators" not in document:
        raise InputError(f"{where}: this is a list of components; save one of them as a file")
    if str(document.get("format")).startswith("eigenvariety."):
        check_stamp(document, "ideal", path)
    names = _variables(document, where) if variables is None else tuple(variables)
    return Ideal(_polynomials(document, "generators", names, where), names)


def read_ideal(path: Path | str, variables: Sequence[str] | None = None) -> Ideal:
    """The ideal in a user's file, from its generators alone: a stored basis may be stale."""
    return ideal_from_text(read_text(path), path, variables)


def stored_ideal(document: dict[str, Any], where: str = "the stored ideal") -> Ideal:
    """The ideal in a document that we wrote. Its basis is trusted."""
    names = _variables(document, where)
    return Ideal.from_groebner(_polynomials(document, "groebner", names, where), names)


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


def write_ideal(path: Path | str, ideal: Ideal) -> None:
    write_json(path, ideal_document(ideal))


def prime_document(prime: Prime) -> dict[str, Any]:
    proof = {"proof": prime.proof, "irreducible_over_c": prime.irreducible_over_c}
    return ideal_document(prime.ideal) | proof


def components_document(components: Iterable[dict[str, Any]]) -> dict[str, Any]:
    return stamp("components", {"components": list(components)})
