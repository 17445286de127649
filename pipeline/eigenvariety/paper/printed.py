"""Reads the paper's printed values, and our own recomputation of what it does not print."""

from pathlib import Path
from typing import Any

import yaml

from eigenvariety.formats.files import read_json

PAPER_FILE = Path(__file__).with_name("paper.yaml")
RECOMPUTED_FILE = Path(__file__).with_name("recomputed.json")

# The entries of paper.yaml by name.
Paper = dict[str, Any]


def load_paper() -> Paper:
    """A fresh copy of the printed values."""
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    return yaml.load(PAPER_FILE.read_text(encoding="utf-8"), Loader=loader)


def load_recomputed() -> dict[str, Any]:
    """Generators and degrees of E and Q from an independent system. They are not the paper's."""
    return read_json(RECOMPUTED_FILE, "recomputation")
