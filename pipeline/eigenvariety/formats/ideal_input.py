"""A user's ideal file: JSON with ``variables`` and ``generators``, or a list of polynomials."""

import logging
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from eigenvariety.algebra import Ideal
from eigenvariety.errors import InputError
from eigenvariety.formats.files import check_stamp, parse_json, read_text
from eigenvariety.formats.ideal_file import ComponentsKind, IdealRecord
from eigenvariety.polynomials import Poly, declared_variables
from eigenvariety.syntax import parse_polynomial, parse_polynomials

_log = logging.getLogger(__name__)

NOT_PROVED = "# probable, not proved: --probable skips the proof over Q"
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


def _generators(document: dict[str, Any], variables: Sequence[str], where: str) -> list[Poly]:
    polys = []
    for number, text in enumerate(_list_field(document, "generators", where), start=1):
        place = f'{where}, "generators" entry {number}'
        if type(text) not in (str, int):
            raise InputError(f"{place}: must be a polynomial in quotes")
        polys.append(parse_polynomial(str(text), variables, where=place))
    return polys


def _json_document(text: str, path: str) -> dict[str, Any] | None:
    text = _COMMENT_LINE.sub("", text)
    named_json = path.lower().endswith(".json") and re.match(r'\s*\{\s*["}]', text)
    return parse_json(text, path) if named_json or _JSON_OBJECT.match(text) else None


def _component(document: dict[str, Any], choice: str, path: str) -> dict[str, Any]:
    components = [c for c in _list_field(document, "components", path) if isinstance(c, dict)]
    for number, component in enumerate(components, start=1):
        if choice in (str(number), component.get("name")):
            if component.get("complete") is False:
                _log.warning(
                    "%s#%s: these equations may cut out more than the family", path, choice
                )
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


class IdealFile:
    """A user's file. ``FILE#2`` or ``FILE#Q`` is one entry of a list of components."""

    def __init__(self, path: Path | str) -> None:
        self._where = file = str(path)
        choice = ""
        if "#" in file and not Path(file).exists() and Path(file.rpartition("#")[0]).is_file():
            file, _, choice = file.rpartition("#")
        self._text = read_text(file)
        document = _json_document(self._text, file)
        if document and "_ns" in document:
            document = _from_mrdi(document, file)
        self._document = document
        if NOT_PROVED in self._text or (document and document.get("proved") is False):
            _log.warning("%s: these generators come from --probable, and are not proved", file)
        is_list = document and "components" in document and "generators" not in document
        if document and str(document.get("format")).startswith("eigenvariety."):
            kind = ComponentsKind if is_list else IdealRecord
            check_stamp(document, kind.KIND, file, kind.VERSION)
        if document and is_list:
            self._document = _component(document, choice, file)
        elif choice:
            raise InputError(f"{file}: #{choice} needs a list of components, and this is not one")

    def ideal(
        self, variables: Sequence[str] | None = None, *, likely: Sequence[str] | None = None
    ) -> Ideal:
        """``variables`` replaces the file's own; ``likely`` is tried if it declares none."""
        text, where = self._text, self._where
        names = None if variables is None else declared_variables(variables)
        if self._document is not None:
            names = _variables(self._document, where) if names is None else names
            return Ideal(_generators(self._document, names, where), names)
        if not text.strip():
            raise InputError(f"{where}: the file is empty; for the zero ideal, write 0")
        names, polys = parse_polynomials(text, names, where=where, likely=likely)
        if not polys and not re.search(r"[(\[{]\s*[)\]}]", text):
            raise InputError(f"{where}: the file holds no polynomial; for the zero ideal, write 0")
        return Ideal(polys, names)


def read_ideal(
    path: Path | str, variables: Sequence[str] | None = None, *, likely: Sequence[str] | None = None
) -> Ideal:
    """The ideal in a user's file, from its generators alone: a stored basis may be stale."""
    return IdealFile(path).ideal(variables, likely=likely)
