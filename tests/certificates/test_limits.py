"""A proof that passes a limit is left out, and `verify` says what is then not proved."""

import json
import shutil

import pytest

from checker.mutation import seal
from eigenvariety.certificates import budget, build
from eigenvariety.checker.study import verify
from eigenvariety.formats.files import write_json
from eigenvariety.studies.elimination.records import NamedPrimes
from support import RESULTS


@pytest.mark.parametrize(
    ("module", "limit", "reason"),
    [(budget, "MAX_STEPS", "9 steps"), (build, "MAX_CHARACTERS", "9 characters")],
)
def test_a_tree_past_its_limit_is_not_proved(tmp_path, monkeypatch, module, limit, reason):
    folder = shutil.copytree(RESULTS / "lotka-volterra", tmp_path / "copy")
    stored = json.loads((folder / "components.json").read_bytes())
    write_json(tmp_path / "primes.json", stored | {"format": f"eigenvariety.{NamedPrimes.KIND}"})
    monkeypatch.setattr(module, limit, 9)
    said = build.certify_cells(
        study=folder / "study.json",
        variety=folder / "E.json",
        primes=tmp_path / "primes.json",
        seconds=60,
        certificate=folder / "certificates" / "cells.json",
    )
    seal(folder, "certificates/cells.json")
    proved, not_proved = map(" ".join, verify(folder))
    assert reason in said
    assert reason in not_proved
    assert "Every ODE" in not_proved
    assert "Every ODE" not in proved
