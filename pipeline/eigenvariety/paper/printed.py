"""Reads the paper's printed values, and our own recomputation of what it does not print."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from eigenvariety.formats.records import Record

PAPER_FILE = Path(__file__).with_name("paper.yaml")
RECOMPUTED_FILE = Path(__file__).with_name("recomputed.json")

# The entries of paper.yaml by name.
Paper = dict[str, Any]
Entry = Mapping[str, Any]


def load_paper() -> Paper:
    """A fresh copy of the printed values."""
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    return yaml.load(PAPER_FILE.read_text(encoding="utf-8"), Loader=loader)


@dataclass(frozen=True)
class RecomputedIdeal:
    generators: list[str]
    degree: int


@dataclass(frozen=True)
class Recomputation(Record):
    """E and Q from an independent system. They are not the paper's."""

    KIND = "recomputation"
    VERSION = 1

    E: RecomputedIdeal
    Q: RecomputedIdeal
