"""Typed records: the bytes that they write, and the messages for files that do not fit."""

import re
from dataclasses import dataclass
from typing import Literal

import pytest

from eigenvariety import InputError
from eigenvariety.formats.ideal_file import GeneratorsRecord, IdealRecord
from eigenvariety.formats.records import Record, inline, optional
from support import RESULTS


@dataclass(frozen=True)
class Point:
    at: tuple[int, float]
    stable: bool | None


@dataclass(frozen=True, kw_only=True)
class Portrait(Record):
    KIND = "portrait"
    VERSION = 2

    title: str | None = optional()
    centre: Point = inline()
    points: tuple[Point, ...]
    counts: dict[int, int | str]
    scale: Literal["log", "linear"] = "log"

    @classmethod
    def migrate(cls, document, version):
        return document | {"points": document["equilibria"]}


PORTRAIT = Portrait(centre=Point((0, 0.5), None), points=(Point((1, 2), True),), counts={3: "many"})
DOCUMENT = {
    "format": "eigenvariety.portrait",
    "version": 2,
    "at": [0, 0.5],
    "stable": None,
    "points": [{"at": [1, 2], "stable": True}],
    "counts": {"3": "many"},
    "scale": "log",
}


def test_a_record_is_written_in_field_order_and_read_back(tmp_path):
    assert list(PORTRAIT.to_json().items()) == list(DOCUMENT.items())
    PORTRAIT.write(tmp_path / "f")
    assert Portrait.read(tmp_path / "f") == PORTRAIT


def test_an_older_version_is_migrated():
    old = DOCUMENT | {"version": 1, "equilibria": DOCUMENT["points"], "points": 1}
    assert Portrait.from_json(old, "f") == PORTRAIT


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 3}, "f: format version 3 is newer than this release reads (2)"),
        ({"format": "other"}, "f: expected format eigenvariety.portrait"),
        ({"title": 5}, "f, title: must be text in quotes"),
        ({"at": [True, 1]}, "f, at[0]: must be a whole number"),
        ({"at": [1]}, "f, at: must be a list of 2"),
        ({"points": "none"}, "f, points: must be a list"),
        ({"points": [7]}, "f, points[0]: must be an object"),
        ({"points": [{"at": [1, 2]}]}, 'f, points[0]: "stable" is missing'),
        ({"counts": {"a": 1}}, "f, counts: must be keyed by whole numbers"),
        ({"scale": "odd"}, 'f, scale: must be "log" or "linear"'),
    ],
)
def test_a_message_names_the_file_and_the_field(change, message):
    with pytest.raises(InputError, match=re.escape(message)):
        Portrait.from_json(DOCUMENT | change, "f")


@pytest.mark.parametrize(("kind", "name"), [(IdealRecord, "E"), (GeneratorsRecord, "H")])
def test_stored_ideals_keep_their_bytes(tmp_path, kind, name):
    stored = RESULTS / "affine" / f"{name}.json"
    kind.read(stored).write(tmp_path / "copy")
    assert (tmp_path / "copy").read_bytes() == stored.read_bytes()
