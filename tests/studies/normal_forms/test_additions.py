"""Later jobs add fields to the classified families."""

import pytest

from eigenvariety.errors import CheckFailed, InputError
from eigenvariety.formats.families import Additions, Families
from eigenvariety.resources import study_folder
from eigenvariety.studies.normal_forms.tasks import merge

FILES = [
    study_folder("cubic-origin") / f"{name}.json" for name in ("components", "two-eigenfunctions")
]


def merged(folder, *additions):
    paths = [folder / f"{place}.json" for place in range(len(additions))]
    for path, families in zip(paths, additions, strict=True):
        Additions(families).write(path)
    targets = {name: folder / f"{name}.json" for name in ("components", "solvable")}
    merge(classified=FILES, additions=paths, **targets)
    return list(targets.values())


def test_without_additions_the_files_stay_the_same(tmp_path):
    assert [path.read_text() for path in merged(tmp_path)] == [path.read_text() for path in FILES]


def test_each_job_adds_its_fields_to_the_family_that_it_names(tmp_path):
    formulas = {"steps": [{"name": "m", "equation": "m - a1"}], "eigenpairs": [], "nonzero": []}
    _, solvable = merged(tmp_path, {"X": {"singular": True}}, {"X": {"formulas": formulas}})
    families = {family.name: family for family in Families.read(solvable).components}
    assert families["X"].singular is True
    assert families["X"].formulas.steps[0].equation == "m - a1"
    assert families["L"].singular is families["L"].formulas is None


@pytest.mark.parametrize("added", [{"dimension": 3}, {"singluar": True}, {"singular": "yes"}])
def test_a_field_that_is_taken_unknown_or_of_another_type_is_refused(tmp_path, added):
    with pytest.raises((CheckFailed, InputError), match=next(iter(added))):
        merged(tmp_path, {"X": added})
