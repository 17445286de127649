"""A user's ideal file: JSON with ``variables`` and ``generators``, or a list of polynomials."""

import logging
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from eigenvariety.algebra import Ideal
from eigenvariety.errors import InputError, shorten
from eigenvariety.formats.files import STANDARD_INPUT, check_stamp, parse_json, read_text
from eigenvariety.formats.ideal_file import ComponentsKind, IdealRecord
from eigenvariety.polynomials import declared_variables, format_polynomial
from eigenvariety.resources import find_file
from eigenvariety.syntax import Reading, read_list, read_polynomial

_log = logging.getLogger(__name__)

NOT_PROVED = "# probable, not proved: --probable skips the proof over Q"
SHOWN_POLYNOMIALS = 20
SHOWN_CHARACTERS = 200
_PROBABLE = "these generators come from --probable, and are not proved"
_INCOMPLETE = "these equations may cut out more than the family"
# Mathematica's lists open with a brace too, but hold no quoted key.
_JSON_OBJECT = re.compile(r"""\s*\{\s*(?:["“'][^"”'\n]*["”']\s*:|\w+\s*:|"[^"\n]*\Z)""")
_COMMENT_LINE = re.compile(r"(?m)^[ \t]*+(?:#|//|```).*")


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


def _generators(document: dict[str, Any], variables: Sequence[str], where: str) -> Reading:
    readings = []
    for number, text in enumerate(_list_field(document, "generators", where), start=1):
        place = f'{where}, "generators" entry {number}'
        if type(text) not in (str, int):
            raise InputError(f"{place}: must be a polynomial in quotes")
        readings.append(read_polynomial(str(text), variables, where=place))
    inferred = tuple(place for place, reading in enumerate(readings) if reading.inferred)
    return Reading(tuple(variables), [reading.polynomials[0] for reading in readings], inferred)


def inferred_products(reading: Reading, where: str) -> list[str]:
    """Lines that show the polynomials in which a product was inferred; none if there was none."""
    if not reading.inferred:
        return []
    count, hidden = len(reading.polynomials), len(reading.inferred) - SHOWN_POLYNOMIALS
    lines = [f"{where}: read {count} polynomial{'s' * (count > 1)}, with products inferred in:"]
    for place in reading.inferred[:SHOWN_POLYNOMIALS]:
        text = format_polynomial(reading.polynomials[place])
        lines.append(f"  {place + 1}: {shorten(text, SHOWN_CHARACTERS)}")
    return lines + [f"  and {hidden} more"] * (hidden > 0)


def _json_document(text: str, path: str) -> dict[str, Any] | None:
    text = _COMMENT_LINE.sub("", text)
    named_json = path.lower().endswith(".json") and re.match(r'\s*\{\s*["}]', text)
    return parse_json(text, path) if named_json or _JSON_OBJECT.match(text) else None


def _component(document: dict[str, Any], choice: str, path: str) -> dict[str, Any]:
    components = [c for c in _list_field(document, "components", path) if isinstance(c, dict)]
    for number, component in enumerate(components, start=1):
        if choice in (str(number), component.get("name")):
            return component
    raise InputError(
        f"{path}: this is a list of components; choose one of the {len(components)} "
        f"by its number or name, as in '{path}#1'"
    )


def _from_mrdi(document: dict[str, Any], path: str) -> dict[str, Any]:
    """The variables and generators of an ideal in OSCAR's format, laid out as we export it."""
    try:
        ring = document["_refs"][document["_type"]["params"]]["data"]
        if (document["_type"]["name"], ring["base_ring"]["_type"]) == ("MPolyIdeal", "QQField"):
            names = ring["symbols"]

            def term(powers: list[str], value: str) -> str:
                factors = [f"{name}^{n}" for name, n in zip(names, powers, strict=True) if n != "0"]
                return "*".join([value.replace("//", "/"), *factors])

            texts = [" + ".join(term(*pair) for pair in poly) for poly in document["data"]]
            generators = [text.replace("+ -", "- ") or "0" for text in texts]
            return {"variables": names, "generators": generators}
    except (AttributeError, KeyError, TypeError, ValueError):
        pass
    raise InputError(f"{path}: of MRDI, only an ideal over QQ as OSCAR 1.0 saves it is read")


def _caveats(text: str, document: dict[str, Any], chosen: dict[str, Any]) -> list[str]:
    """A caveat that an export wrote as a comment holds for that file too."""
    marked = {
        _PROBABLE: NOT_PROVED in text or document.get("proved") is False,
        _INCOMPLETE: chosen.get("complete") is False,
    }
    return [caveat for caveat, is_marked in marked.items() if is_marked or caveat in text]


class IdealFile:
    """A user's file. ``FILE#2`` or ``FILE#Q`` is one entry of a list of components.

    A study's folder or name stands for its components. ``caveats`` say what is not proved.
    ``notes`` has the lines that show what the last call of ``ideal`` inferred.
    """

    def __init__(self, path: Path | str) -> None:
        self._where = file = str(path)
        choice = ""
        if "#" in file and not Path(file).exists() and find_file(file.rpartition("#")[0]):
            file, _, choice = file.rpartition("#")
        self.notes: list[str] = []
        self._text = read_text(file if file == STANDARD_INPUT else find_file(file) or file)
        document = _json_document(self._text, file)
        if document and "_ns" in document:
            document = _from_mrdi(document, file)
        self._document = document
        is_list = document and "components" in document and "generators" not in document
        if document and str(document.get("format")).startswith("eigenvariety."):
            kind = ComponentsKind if is_list else IdealRecord
            check_stamp(document, kind.KIND, file, kind.VERSION)
        if document and is_list:
            self._document = _component(document, choice, file)
        elif choice:
            raise InputError(f"{file}: #{choice} needs a list of components, and this is not one")
        self.caveats = _caveats(self._text, document or {}, self._document or {})
        for caveat in self.caveats:
            _log.warning("%s: %s", self._where, caveat)

    def ideal(
        self, variables: Sequence[str] | None = None, *, likely: Sequence[str] | None = None
    ) -> Ideal:
        """``variables`` replaces the file's own; ``likely`` is tried if it declares none."""
        reading = self._reading(variables, likely)
        self.notes = inferred_products(reading, self._where)
        return Ideal(reading.polynomials, reading.variables)

    def _reading(self, variables: Sequence[str] | None, likely: Sequence[str] | None) -> Reading:
        text, where = self._text, self._where
        names = None if variables is None else declared_variables(variables)
        if self._document is not None:
            names = _variables(self._document, where) if names is None else names
            return _generators(self._document, names, where)
        if not text.strip():
            raise InputError(f"{where}: the file is empty; for the zero ideal, write 0")
        reading = read_list(text, names, where=where, likely=likely)
        if not reading.polynomials and not re.search(r"[(\[{]\s*[)\]}]", text):
            raise InputError(f"{where}: the file holds no polynomial; for the zero ideal, write 0")
        return reading


def read_ideal(
    path: Path | str, variables: Sequence[str] | None = None, *, likely: Sequence[str] | None = None
) -> Ideal:
    """The ideal in a user's file, from its generators alone: a stored basis may be stale."""
    return IdealFile(path).ideal(variables, likely=likely)
