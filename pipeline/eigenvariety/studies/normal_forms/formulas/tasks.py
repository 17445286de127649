"""The job that adds `formulas` and `real_form` to the families of a planar quadratic study."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from eigenvariety.checker import forms, reading, sweeps
from eigenvariety.checker.eigenpair_formulas import require_formulas
from eigenvariety.checker.question import Question
from eigenvariety.checker.real_forms import require_real_form
from eigenvariety.checker.towers import GeneralMember
from eigenvariety.formats.families import Additions, Families, FamilyRecord
from eigenvariety.formats.records import encode
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.formulas.derivation import derive_formulas
from eigenvariety.studies.normal_forms.real_forms.derivation import derive_real_form
from eigenvariety.studies.normal_forms.space import Space
from eigenvariety.studies.study import read_study

_NOUNS = {"formulas": "formulas", "real_form": "a real form"}


def add_formulas(*, study: Path, classified: Sequence[Path], additions: Path) -> str:
    space, document = Space.of(read_study(study).family), reading.load(study.parent, study.name)
    checked = sweeps.Space(Question(document), document["family"])
    records = {r.name: r for path in classified for r in Families.read(path).components}
    found = {name: verified_fields(space, checked, record) for name, record in records.items()}
    Additions(found).write(additions)
    lacking = [
        f"{name} lacks {_NOUNS[k]}" for name in found for k in _NOUNS if k not in found[name]
    ]
    return "; ".join(lacking) or f"formulas and a real form for each of {len(found)} families"


def verified_fields(space: Space, checked: sweeps.Space, record: FamilyRecord) -> dict[str, Any]:
    """What interpolation modulo a prime finds, as far as the checker proves it over Q."""
    logging.getLogger(__name__).info("the family %s", record.name)
    family = Family.read(space, record.normal_form)
    member = GeneralMember(forms.Form(checked, reading.Entry(encode(record.normal_form), "")))
    fields: dict[str, Any] = {}
    try:
        if formulas := derive_formulas(family):
            require_formulas(member, reading.Entry(encode(formulas), "formulas"))
            fields["formulas"] = formulas
        if form := derive_real_form(family, formulas):
            require_real_form(member, reading.Entry(encode(form), "real_form"), record.dimension)
            fields["real_form"] = form
    except reading.Fault as fault:
        logging.getLogger(__name__).warning("not stored for %s: %s", record.name, fault)
    return fields
