"""Stored documents as frozen dataclasses: written in field order, and checked when read.

A field holds a JSON scalar, a ``Literal``, a tuple, list or dict of such, another dataclass, or a
union of these. Keys that a record does not know are ignored.
"""

import json
from dataclasses import MISSING, dataclass, field, fields, is_dataclass
from functools import cache
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, ClassVar, Literal, Self, Union, get_args, get_origin, get_type_hints

from eigenvariety.errors import InputError, shorten
from eigenvariety.formats.files import check_stamp, parse_json, read_text, write_json

_NOUNS = {
    str: "text in quotes",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    NoneType: "null",
    list: "a list",
    dict: "an object",
}
_hints = cache(get_type_hints)


def optional() -> Any:
    """A field that is left out when it is None. Any other None is written as null."""
    return field(default=None, metadata={"optional": True})


def inline() -> Any:
    """A dataclass whose fields stand among those of its parent, without a format or version."""
    return field(metadata={"inline": True})


class Record:
    """The base of each stored kind. Its document starts with its format and version."""

    KIND: ClassVar[str]
    VERSION: ClassVar[int]

    @classmethod
    def migrate(cls, document: dict[str, Any], version: int) -> dict[str, Any]:
        """The document of the next version. A kind overrides this when its version rises."""
        raise NotImplementedError(f"no migration of {cls.KIND} from version {version}")

    @classmethod
    def from_json(cls, document: object, where: Path | str) -> Self:
        return _decode(cls, document, _Place(str(where)))

    @classmethod
    def read(cls, path: Path | str) -> Self:
        return cls.from_json(parse_json(read_text(path), path), path)

    def to_json(self) -> dict[str, Any]:
        return {"format": f"eigenvariety.{self.KIND}", "version": self.VERSION, **_members(self)}

    def write(self, path: Path | str) -> None:
        write_json(path, self.to_json())


def _members(record: Any) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for member in fields(record):
        value = getattr(record, member.name)
        if "inline" in member.metadata:
            members |= _members(value)
        elif value is not None or "optional" not in member.metadata:
            members[member.name] = encode(value)
    return members


def encode(value: object) -> object:
    """The JSON value of a record, or of any part of one."""
    if isinstance(value, Record):
        return value.to_json()
    if is_dataclass(value):
        return _members(value)
    if isinstance(value, dict):
        return {str(key): encode(item) for key, item in value.items()}
    return list(map(encode, value)) if isinstance(value, tuple | list) else value


@dataclass(frozen=True)
class _Place:
    """A file, and the way to a value in it, such as ``components[2].name``."""

    file: str
    path: str = ""

    def __str__(self) -> str:
        return f"{self.file}, {self.path}" if self.path else self.file

    def at(self, key: str | int) -> "_Place":
        step = f"[{key}]" if isinstance(key, int) else "." * bool(self.path) + shorten(key)
        return _Place(self.file, self.path + step)

    def require(self, holds: bool, expected: str) -> None:
        if not holds:
            raise InputError(f"{self}: must be {expected}")


def _decode(hint: Any, value: Any, place: _Place) -> Any:
    origin, arguments = get_origin(hint), get_args(hint)
    if hint in (Any, object):
        return value
    if origin in (Union, UnionType):
        return _decode_union(arguments, value, place)
    if origin is Literal:
        allowed = any(value == choice and type(value) is type(choice) for choice in arguments)
        place.require(allowed, " or ".join(map(json.dumps, arguments)))
        return value
    if origin in (tuple, list):
        place.require(isinstance(value, list), _NOUNS[list])
        hints = arguments[:1] * len(value) if origin is list or ... in arguments else arguments
        place.require(len(value) == len(hints), f"a list of {len(hints)}")
        return origin(_decode(hints[i], item, place.at(i)) for i, item in enumerate(value))
    if origin is dict:
        place.require(isinstance(value, dict), _NOUNS[dict])
        key_type, item_hint = arguments
        place.require(key_type is str or all(map(str.isdecimal, value)), "keyed by whole numbers")
        return {key_type(k): _decode(item_hint, item, place.at(k)) for k, item in value.items()}
    if is_dataclass(hint):
        return _decode_members(hint, _current(hint, value, place), place)
    place.require(type(value) is hint or (hint is float and type(value) is int), _NOUNS[hint])
    return value


def _decode_union(hints: tuple[Any, ...], value: Any, place: _Place) -> Any:
    """The first alternative that fits. If none does, the first one's complaint."""
    if value is None and NoneType in hints:
        return None
    errors = []
    for hint in hints:
        try:
            return _decode(hint, value, place)
        except InputError as error:
            errors.append(error)
    raise errors[0]


def _current(kind: Any, document: Any, place: _Place) -> dict[str, Any]:
    """The document, brought up to the version of its record."""
    if not issubclass(kind, Record):
        place.require(isinstance(document, dict), _NOUNS[dict])
        return document
    document = check_stamp(document, kind.KIND, str(place), kind.VERSION)
    for version in range(document["version"], kind.VERSION):
        document = kind.migrate(document, version)
    return document


def _decode_members(kind: Any, document: dict[str, Any], place: _Place) -> Any:
    values = {}
    for member in fields(kind):
        name, hint = member.name, _hints(kind)[member.name]
        if "inline" in member.metadata:
            values[name] = _decode_members(hint, document, place)
        elif name in document:
            values[name] = _decode(hint, document[name], place.at(name))
        elif member.default is member.default_factory is MISSING:
            raise InputError(f'{place}: "{name}" is missing')
    return kind(**values)
