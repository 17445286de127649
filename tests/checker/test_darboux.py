"""`verify` on studies by darboux: what it proves, and that no seeded change gets past it."""

import random
import re
import shutil
from functools import cache, partial

import pytest

from checker.mutation import DROP, altered, changed, fault_after, fields
from eigenvariety.certificates import budget, build, darboux
from eigenvariety.checker.folder import DIGESTS
from eigenvariety.checker.invariants import Table
from eigenvariety.checker.quotients import Quotients
from eigenvariety.checker.reading import load, ring
from eigenvariety.checker.study import verify
from studies.darboux.test_study import computed
from support import RESULTS

TREES, QUOTIENTS = "certificates/invariants.json", "certificates/quotients.json"
COMPLETE = r"each Darboux polynomial through degree \d is .* products of the invariants\."
INTEGRALS = {"find": "first-integrals"}
STUDIES = {
    "lorenz": ("x' = s*(y - x); y' = r*x - y - x*z; z' = x*y - b*z", [2, 2], {}),
    "unequal degrees": ("x' = x*(1 + a*x + y); y' = y*(b + c*x + y)", [2, 1], {}),
    "conjugates": ("x' = a*x + y; y' = μ*x + y", [2, 2], INTEGRALS),
    "denominator": ("x' = -a*x/(k + x); y' = (b*y + x)/(k + x) - c*y", [1, 1], {}),
    "further": ("x' = y; y' = -a*y - b*x - c*x^2 - d*x^3", [4, 0], {}),
}
EVERY = [*list(STUDIES)[:-1], pytest.param("further", marks=pytest.mark.sweep)]


def certify(folder):
    given = {"study": folder / "study.json", "seconds": 600}
    table, primes = {"invariants": folder / "invariants.json"}, {"primes": folder / "primes.json"}
    darboux.certify_invariants(**given, **table, certificate=folder / TREES)
    more = {"completeness": folder / TREES, "variety": folder / "E.json"}
    darboux.certify_quotients(**given, **table, **primes, **more, certificate=folder / QUOTIENTS)
    build.certify_families(**given, **primes, certificate=folder / "certificates/families.json")
    results = [path for path in sorted(folder.rglob("*.json")) if path != folder / DIGESTS]
    build.record_digests(study=given["study"], results=results, digests=folder / DIGESTS)


@pytest.fixture(scope="module")
def certified(tmp_path_factory):
    @cache
    def folder_of(name):
        family, ansatz, options = STUDIES[name]
        folder = tmp_path_factory.mktemp("study")
        computed(folder, family, ansatz, singular=False, excluded_locus=False, **options)
        (folder / "certificates").mkdir()
        certify(folder)
        (folder / "provenance.json").write_text("{}")
        return folder

    return folder_of


@pytest.mark.parametrize("name", EVERY)
def test_the_table_and_the_components_are_proved_complete(certified, name):
    proved, not_proved = map(" ".join, verify(certified(name)))
    for words in ("have their cofactors", "Every ODE", "A dense set", "V(E)"):
        assert words in proved
        assert words not in not_proved
    assert re.search(COMPLETE, not_proved if name == "further" else proved)
    assert ("1 more in the certificate" in proved) == (name == "further")
    assert ("a first integral" in proved) == (name == "conjugates")


@pytest.mark.sweep
@pytest.mark.parametrize("name", ["lorenz-sextic", "lotka-volterra-conics"])
def test_a_shipped_study_is_proved_complete(name):
    proved = " ".join(verify(RESULTS / name).proved)
    assert re.search(COMPLETE, proved)
    assert "Every ODE with an eigenfunction lies in" in proved


@pytest.mark.parametrize("name", EVERY)
def test_the_quotients_need_each_component(certified, name):
    folder = certified(name)
    question, further = build.read_question(folder / "study.json"), load(folder, TREES)
    table = Table(load(folder, "invariants.json"), question, further.optional("further"))
    components = load(folder, "components.json")["components"].items()
    bases = [own["groebner"].polys(ring(question.parameters)) for own in components]
    assert all(Quotients(table, bases).verdicts())
    for k in range(len(bases)):
        assert not all(Quotients(table, bases[:k] + bases[k + 1 :]).verdicts())


def another_step(step, generator):
    """One of the same kind that says something else."""
    kind, _, rest = step.partition(" ")
    if kind == "product":
        return generator.choice([f"{step}; 0", re.sub(r"\d+", lambda n: f"{int(n[0]) + 1}", step)])
    if kind == "cover":
        return generator.choice([f"{step}, k0 = 7", step.rpartition("; ")[0] or "cover"])
    if kind == "solve":
        return f"{step} + 7"
    return {"take": f"take {rest} 0 0", "pivot": "contradiction"}.get(kind, DROP)


@pytest.mark.parametrize("name", ["lorenz", "conjugates"])
def test_a_changed_step_fails(certified, name):
    folder, generator = certified(name), random.Random(name)
    kinds = {}
    for tree, steps in load(folder, TREES)["trees"].value.items():
        for number, step in enumerate(steps):
            kinds.setdefault(step.split()[0], []).append(("trees", tree, number))
    assert {"product", "solve", "take", "pivot", "split"} <= set(kinds)
    for path in (generator.choice(paths) for paths in kinds.values() for _ in range(3)):
        change = partial(another_step, generator=generator)
        assert path[1] in fault_after(folder, TREES, path, change, sealed=True), path


def test_a_changed_table_fails(certified):
    folder, generator, name = certified("lorenz"), random.Random(1), "invariants.json"
    for field, paths in fields(folder, name).items():
        # Where s = 0, x + 7 serves as well as x.
        paths = [path for path in paths if path != ("invariants", 0, "polynomial")]
        for path in generator.sample(paths, min(len(paths), 3)):
            change = partial(altered, generator=generator)
            assert fault_after(folder, name, path, change, sealed=True), (field, path)


def test_each_invariant_is_needed(certified):
    folder, name = certified("lorenz"), "invariants.json"
    rows = load(folder, name)["invariants"].value
    for k in range(len(rows)):
        assert fault_after(folder, name, ("invariants", k), lambda _, k=k: rows[k - 1], sealed=True)


@pytest.mark.parametrize(
    ("study", "name", "path", "value", "fault"),
    [
        ("lorenz", TREES, ("bounds",), [], "may also hold"),
        ("lorenz", TREES, ("trees", "degree 2, monomial 9"), DROP, "is missing"),
        ("unequal degrees", TREES, ("trees", "degree 1, monomial 2"), DROP, "is missing"),
        ("lorenz", QUOTIENTS, ("quotients",), 1, "there are more"),
        ("lorenz", QUOTIENTS, ("quotients",), 10**6, "is not shown"),
        ("lorenz", QUOTIENTS, ("quotients",), DROP, "is missing"),
        ("lorenz", "components.json", ("components", 2), DROP, "is not shown to need"),
        ("lorenz", "study.json", ("eigenfunctions",), 2, "must be 1"),
        ("lorenz", "study.json", ("family", "field", 2), "x*y - b*z + 1", "no Darboux"),
        ("conjugates", "study.json", ("first_integrals",), DROP, "is trivial"),
        ("conjugates", "study.json", ("method",), "cells", "needs darboux"),
        (
            "denominator",
            "components.json",
            ("components", 1, "example", "denominator"),
            "0",
            "zero",
        ),
        (
            "denominator",
            "components.json",
            ("components", 1, "example", "denominator"),
            "x",
            "family",
        ),
    ],
)
def test_a_false_claim_is_refused(certified, study, name, path, value, fault):
    assert fault in fault_after(certified(study), name, path, lambda _: value, sealed=True)


@pytest.mark.sweep
def test_a_further_invariant_is_checked_like_the_others(certified):
    path = ("further", 0, "cofactor")
    assert "no Darboux" in fault_after(
        certified("further"), TREES, path, lambda _: "7", sealed=True
    )


def test_the_components_are_complete_only_if_the_table_is(certified):
    folder = certified("lorenz")
    with (
        changed(folder, TREES, ("declined",), lambda _: ["it was long"], sealed=True),
        changed(folder, TREES, ("trees", "degree 2, monomial 1"), lambda _: DROP, sealed=True),
    ):
        not_proved = " ".join(verify(folder).not_proved)
    assert re.search(COMPLETE, not_proved)
    assert "Every ODE" in not_proved


def test_what_passes_a_limit_is_not_proved(certified, tmp_path, monkeypatch):
    folder = shutil.copytree(certified("lorenz"), tmp_path / "copy")
    monkeypatch.setattr(budget, "MAX_STEPS", 3)
    certify(folder)
    not_proved = " ".join(verify(folder).not_proved)
    for words in ("for the invariants, the search", "for the quotients, the search", "Every ODE"):
        assert words in not_proved
    assert re.search(COMPLETE, not_proved)
