"""Checks a study's folder, and says what is proved and what is not."""

from pathlib import Path

from eigenvariety.checker.darboux import Darboux
from eigenvariety.checker.elimination import Elimination
from eigenvariety.checker.folder import Findings, Folder
from eigenvariety.checker.normal_forms import NormalForms
from eigenvariety.checker.question import Question
from eigenvariety.checker.reading import Fault

_PROOFS = {
    "darboux": Darboux,
    "saturation": Elimination,
    "cells": Elimination,
    "normal-forms": NormalForms,
}


def prove(path: Path) -> Findings:
    """What the results and certificates prove. Raises Fault, naming the place, at the first."""
    folder = Folder(path)
    folder.study["method"].among(_PROOFS)(folder, Question(folder.study)).check()
    notes = [f"A certificate was not made: {reason}." for reason in folder.declined]
    if not folder.is_certified:
        notes = ["This study is not certified: it has no certificates. A new run writes them."]
    return Findings(folder.findings.proved, notes + folder.findings.not_proved)


def verify(path: Path) -> Findings:
    """The same for a finished folder, which also has the files that are no part of the proof."""
    for name in ("study.json", "README.md", "provenance.json"):
        if not (path / name).is_file():
            raise Fault(f"{name}: this file is missing")
    return prove(path)
