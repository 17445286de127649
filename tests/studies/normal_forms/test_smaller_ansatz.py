"""The ansatz (2, 0) and the ansatz (2, 1), in which R has a lower degree than P."""

import json
from dataclasses import replace

import pytest

from eigenvariety.checker.study import verify
from eigenvariety.errors import CheckFailed
from eigenvariety.formats.families import Families
from eigenvariety.solver.families.membership import is_member
from eigenvariety.studies.normal_forms.checks import check_sample, eigenfunctions_found
from eigenvariety.studies.normal_forms.component import Component
from eigenvariety.studies.normal_forms.containment.proofs import (
    prove_by_normal_form,
    prove_by_pencils,
)
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.pencils import own_pencils
from eigenvariety.studies.normal_forms.space import Space
from eigenvariety.syntax.odes import read_system
from support import RESULTS, load_data, run_cli

SHIPPED = ("quadratic-polynomial", "quadratic-over-linear")
# By the degree of R and whether there are constants: those of the components, and of the solvable.
DIMENSIONS = {
    (0, True): [[9, 8, 8], [7, 7]],
    (1, True): [[10] + [8] * 5, [8, 8] + [7] * 4],
    (0, False): [[7, 6, 6, 6], [5, 5]],
    (1, False): [[8] + [6] * 9, [6, 6] + [5] * 7],
}


def assert_answers(folder, lower, constants):
    """The data name the families in their own way, so they must match the study's one to one."""
    files = ("components.json", "two-eigenfunctions.json")
    one, two = records = [Families.read(folder / file) for file in files]
    dimensions = [[entry.dimension for entry in record.components] for record in records]
    assert dimensions == DIMENSIONS[lower, constants]
    assert not one.undecided + two.undecided
    named = {entry.name: entry for entry in one.components + two.components}
    assert all(entry.complete for entry in named.values())
    space, matched = Space(2, 2, constants, lower), []
    for case in load_data("members.json"):
        if (case["ansatz"], case["constants"]) == ([2, lower], constants):
            system = read_system("; ".join(case["equations"]))
            entries = records[case["independent"] - 1].components
            (entry,) = (entry for entry in entries if is_member(system, 2, entry))
            assert entry.independent == case["independent"]
            assert len(eigenfunctions_found(Family(space, system), 2)) == case["independent"]
            matched.append(entry.name)
    assert sorted(matched) == sorted(named)


@pytest.mark.parametrize("lower", [0, 1])
def test_each_known_member_lies_in_its_own_family(lower):
    assert_answers(RESULTS / SHIPPED[lower], lower, constants=True)


@pytest.mark.sweep
@pytest.mark.parametrize("lower", [0, 1])
def test_so_it_is_with_an_equilibrium_at_the_origin(tmp_path, lower):
    family = {"variables": 2, "degree": 2, "constants": False}
    study = {"family": family, "ansatz": [2, lower], "method": "normal-forms"}
    (config := tmp_path / "mine.yaml").write_text(json.dumps({"studies": {"mine": study}}))
    done = run_cli("run", "--config", config, "--backend", "flint", "--out", tmp_path)
    assert done.returncode == 0, done.stderr
    assert_answers(tmp_path / "mine", lower, constants=False)
    assert "No component lies in another, so none is redundant." in verify(tmp_path / "mine").proved


def test_a_shared_pencil_proves_no_containment(shipped):
    """In T1 a linear form obeys a Riccati equation, as in Q0, but that equation is not linear."""
    study = shipped(SHIPPED[0])

    def proofs(space):
        inner, outer = (Family.read(space, study.named[name].normal_form) for name in ("T1", "Q0"))
        component = Component(outer, [], 0)
        by_pencils = prove_by_pencils(own_pencils(inner), [component], 2)
        return by_pencils, prove_by_normal_form(inner, component)

    assert not study.holds("Q0", study.family(study.named["T1"].example).point())
    assert proofs(study.space) == (None, None)
    assert all(proofs(replace(study.space, denominator=None)))


@pytest.mark.parametrize("name", SHIPPED)
def test_the_pencils_give_the_family_and_the_eigenfunctions_fit(shipped, name):
    study = shipped(name)
    for entry in study.named.values():
        family = study.family(entry.normal_form)
        assert own_pencils(family).family.dimension == entry.dimension
        assert all(study.space.allows_denominator(r) for *_, r in family.eigenpairs)


def test_the_sample_notices_a_missing_component(shipped):
    study = shipped(SHIPPED[0])
    with pytest.raises(CheckFailed, match="has an eigenfunction, but is in none"):
        check_sample(study.space, study.one[1:], study.two, 2)
