"""The strict reader. Each value knows its place, so every fault names the file and the entry."""

import hashlib
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import flint

Poly: TypeAlias = flint.fmpq_mpoly
Ring: TypeAlias = flint.fmpq_mpoly_ctx

_NAME = r"[^\W\d_]\w*+"
_FACTOR = rf"(?:{_NAME}(?:\^[0-9]{{1,3}}+)?+|[0-9]++(?:/[1-9][0-9]*+)?+)"
_TERM = rf"{_FACTOR}(?:\*{_FACTOR}){{0,200}}+"
_EXPANDED = re.compile(rf"-?{_TERM}(?: [-+] {_TERM})*+")
# A longer list of objects has one digest, and a shorter one has a digest for each field.
_SHORT_LIST = 40


class Fault(Exception):
    """A file is damaged, or a step of the proof fails."""


def _ascii(name: str) -> str:
    return name if name.isascii() else f"_{name.encode().hex()}_"


def ring(names: Sequence[str]) -> Ring:
    """The polynomials over Q, in graded reverse lexicographic order. FLINT needs ASCII names."""
    return Ring.get(tuple(map(_ascii, names)), "degrevlex")


@dataclass(frozen=True)
class Entry:
    value: Any
    place: str

    def require(self, condition: object, fault: str) -> None:
        if not condition:
            raise Fault(f"{self.place.rstrip(',')}: {fault}")

    def get(self, key: str) -> "Entry":
        """A member that may be absent, and then has the value None."""
        self.require(isinstance(self.value, dict), "must be an object")
        separator = " " if self.place.endswith(",") else "."
        return Entry(self.value.get(key), f"{self.place}{separator}{key}")

    def __getitem__(self, key: str) -> "Entry":
        member = self.get(key)
        self.require(key in self.value, f'"{key}" is missing')
        return member

    def __bool__(self) -> bool:
        return self.value is not None

    def members(self) -> dict[str, "Entry"]:
        self.require(isinstance(self.value, dict), "must be an object")
        return {key: self[key] for key in self.value}

    def items(self, count: int | None = None) -> list["Entry"]:
        self.require(isinstance(self.value, list), "must be a list")
        self.require(count in (None, len(self.value)), f"must have {count} entries")
        return [Entry(item, f"{self.place}[{k}]") for k, item in enumerate(self.value)]

    def optional(self, key: str) -> list["Entry"]:
        """The items of a list that may be absent."""
        return self[key].items() if self.get(key) else []

    def expect(self, value: object) -> None:
        text = json.dumps(value, ensure_ascii=False)
        self.require(json.dumps(self.value, ensure_ascii=False) == text, f"must be {text[:200]}")

    def number(self, least: int, most: int) -> int:
        in_range = type(self.value) is int and least <= self.value <= most
        self.require(in_range, f"must be a whole number from {least} to {most}")
        return self.value

    def text(self) -> str:
        self.require(isinstance(self.value, str), "must be text in quotes")
        return self.value

    def partition(self, separator: str) -> tuple["Entry", "Entry"]:
        before, _, after = self.text().partition(separator)
        return Entry(before, self.place), Entry(after, self.place)

    def split(self, separator: str) -> list["Entry"]:
        return [Entry(part, self.place) for part in self.text().split(separator) if part]

    def among(self, known: Mapping[str, Any]) -> Any:
        self.require(self.text() in known, f"must be one of {', '.join(known)[:200]}")
        return known[self.value]

    def name(self, taken: Sequence[str] = ()) -> str:
        self.require(re.fullmatch(_NAME, self.text()), "must be a name")
        self.require(self.value not in taken, "this name is in use")
        return self.value

    def names(self, taken: Sequence[str] = ()) -> tuple[str, ...]:
        names: list[str] = []
        for item in self.items():
            names.append(item.name([*taken, *names]))
        return tuple(names)

    def poly(self, context: Ring) -> Poly:
        text = self.text()
        self.require(_EXPANDED.fullmatch(text), "must be an expanded polynomial")
        if not text.isascii():
            text = re.sub(_NAME, lambda name: _ascii(name[0]), text)
        try:
            return Poly(text, context)
        except ValueError:
            raise Fault(f"{self.place}: has a variable that does not belong here") from None

    def polys(self, context: Ring, count: int | None = None) -> list[Poly]:
        return [item.poly(context) for item in self.items(count)]


def load(folder: Path, name: str, kind: str | None = None, newest: int = 1) -> Entry:
    try:
        document = Entry(json.loads((folder / name).read_bytes()), f"{name},")
    except OSError as error:
        raise Fault(f"{name}: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise Fault(f"{name}: this is not valid JSON: {error}") from None
    if kind:
        document["format"].expect(f"eigenvariety.{kind}")
        known = type(document["version"].value) is int and 1 <= document.value["version"] <= newest
        document["version"].require(known, f"this release reads version {newest}")
    return document


def digests(document: Entry) -> Iterator[tuple[str, str]]:
    """The place of each field, with a digest of its content that ignores the file's layout."""
    for member in document.members().values():
        is_short = isinstance(member.value, list) and 0 < len(member.value) <= _SHORT_LIST
        fields = [member]
        if is_short and all(isinstance(item, dict) and item for item in member.value):
            fields = [item[key] for item in member.items() for key in item.value]
        for field in fields:
            content = json.dumps(field.value, sort_keys=True).encode()
            yield field.place.partition(", ")[2], hashlib.sha256(content).hexdigest()[:32]
