"""The export to Lean. The tests that run Lean itself are marked, and run only with -m lean."""

import json
import os
import re
import shutil
import subprocess
from functools import cache

import pytest

from eigenvariety.certificates.lean import necessary, refutations, writing
from eigenvariety.certificates.lean.export import LEAN_VERSION, lean_file
from eigenvariety.certificates.lean.membership import NotCovered, by_membership
from eigenvariety.certificates.lean.prove import find_lean, prove
from eigenvariety.certificates.lean.refutations import Atom, identity
from eigenvariety.certificates.lean.substitution import by_substitution
from eigenvariety.errors import CheckFailed, InputError, LimitReached
from eigenvariety.polynomials import read_polynomial, ring
from support import RESULTS, ROOT, run_cli

THEOREMS = [
    "ten_equations",
    "quartics",
    "components",
    "exact_criterion",
    "two_eigenfunctions",
    "singular_set",
    "counterexamples",
    "solvable_example",
]


@cache
def exported(name):
    return lean_file(RESULTS / name)


def changed_copy(name, tmp_path, file, change):
    folder = shutil.copytree(RESULTS / name, tmp_path / name)
    document = json.loads((folder / file).read_text(encoding="utf-8"))
    change(document)
    (folder / file).write_text(json.dumps(document), encoding="utf-8")
    return folder


@pytest.mark.parametrize("name", ["linear", "slow-manifold", "lotka-volterra"])
def test_the_statements_come_first_and_the_axioms_last(name):
    text = exported(name)
    theorems = THEOREMS if name == "linear" else ["necessary_conditions"]
    assert text.splitlines()[-len(theorems) :] == [f"#print axioms {t}" for t in theorems]
    assert not re.search(r"sorry|native|^(import|axiom|unsafe) |skipKernelTC", text, re.MULTILINE)
    statements = text[: text.index("/-! # Proofs")]
    assert "/-! # Statements" in statements
    assert "\ntheorem" not in statements
    assert statements.count("\n") < 300


@pytest.mark.parametrize("name", "HELQX")
def test_the_definitions_are_the_stored_ideals(name):
    context = ring(re.findall(r"^def (\w+) := Poly.var \d+$", exported("linear"), re.MULTILINE))
    listed = re.search(rf"^def {name} : List Poly := \[(.*?)\]", exported("linear"), re.M | re.S)
    stored = json.loads((RESULTS / "linear" / f"{name}.json").read_text(encoding="utf-8"))

    def read(texts):
        return [read_polynomial(" ".join(text.split()), context.names()) for text in texts]

    assert read(listed[1].split(",")) == read(stored["generators"])


def test_the_command_prints_the_file():
    done = run_cli("export", RESULTS / "lotka-volterra", "--to", "LEAN")
    assert (done.returncode, done.stdout) == (0, exported("lotka-volterra"))


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["linear/E.json"], 2, "is neither a study's folder"),
        (["nowhere"], 2, "is neither a study's folder"),
        (["quadratic"], 2, "by saturation, cells or darboux"),
        (["linear", "--variables", "x"], 2, "from the study"),
        (["linear", "--time-limit", "0.01"], 3, "time limit"),
    ],
)
def test_refusals(arguments, code, message):
    done = run_cli("export", "--to", "lean", *arguments, cwd=RESULTS)
    assert (done.returncode, done.stdout) == (code, "")
    assert message in done.stderr
    assert done.stderr.count("\n") == 1


@pytest.mark.parametrize(
    ("module", "limit"),
    [
        (writing, "MAX_VARIABLES"),
        (necessary, "MAX_TERMS"),
        (refutations, "MAX_COST"),
        (writing, "MAX_IDENTITY_COST"),
    ],
)
def test_a_study_past_a_limit_is_refused(module, limit, monkeypatch):
    monkeypatch.setattr(module, limit, 9)
    with pytest.raises(LimitReached, match=r"lotka-volterra: .* too large .* limit of 9\b"):
        lean_file(RESULTS / "lotka-volterra")


def test_a_dropped_component_is_refused(tmp_path):
    folder = changed_copy(
        "lotka-volterra", tmp_path, "components.json", lambda d: d["components"].pop()
    )
    with pytest.raises(CheckFailed, match="it is false that every ODE that qualifies"):
        lean_file(folder)


def test_a_wrong_quartic_is_refused(tmp_path):
    def change(document):
        document["generators"][0] += " + a1^4"

    with pytest.raises(CheckFailed, match="it is false that L lies in E"):
        lean_file(changed_copy("linear", tmp_path, "E.json", change))


def test_a_component_cannot_have_any_name(tmp_path):
    def change(document):
        document["components"][0]["name"] = "L := [] def M"

    with pytest.raises(InputError, match=r"components\.json"):
        lean_file(changed_copy("slow-manifold", tmp_path, "components.json", change))


def test_names_stay_apart_from_leans_words_and_from_each_other():
    names = ["a1", "mu", "fun", "K", "P1", "v_fun", "μ", "é2", "e2", "x-/y", "x__y"]
    chosen = writing.lean_names(names)
    assert chosen[:5] == ("a1", "mu", "v_fun", "v_K", "v_P1")
    assert len(set(chosen)) == len(names)
    assert all(re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*'*", name) for name in chosen)


@pytest.mark.parametrize("text", ["a -/ b", "/-/-/", "one\ntwo\r", "--//--"])
def test_text_stays_inside_its_comment(text):
    assert not re.search(r"/-|-/|[\r\n]", writing.comment(text))


def test_a_long_number_stays_on_one_line():
    assert "7" * 200 + "*x" in writing.listed(["7" * 200 + "*x - 1"])


@pytest.mark.parametrize("method", [by_membership, by_substitution])
def test_only_a_true_cover_is_proved(method):
    x, y = ring(("x", "y")).gens()
    equation = Atom.of(x**5 * y)
    assert method([equation], [[Atom.of(x)], [Atom.of(y)]]).zeros == {equation}
    with pytest.raises(NotCovered):
        method([equation], [[Atom.of(x)], [Atom.of(y - 1)]])


def test_a_wrong_identity_is_not_written():
    x, y = ring(("x", "y")).gens()
    with pytest.raises(CheckFailed):
        identity([Atom.of(x * y)], [(x, Atom.of(x))])


@pytest.mark.parametrize(
    ("output", "code", "message"),
    [
        ("'t' depends on axioms: [propext,\n sorryAx]", 0, "depends on sorryAx"),
        ("'s' depends on axioms: [propext]", 0, "did not print the axioms of t"),
        ("'t' depends on axioms: [propext]", 1, "exited with 1"),
    ],
)
def test_a_proof_needs_exit_code_0_and_the_standard_axioms(output, code, message, monkeypatch):
    done = subprocess.CompletedProcess([], code, output, "")
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: done)
    with pytest.raises(CheckFailed, match=message):
        prove("#print axioms t\n", "lean")


def test_a_missing_lean_is_named(tmp_path):
    with pytest.raises(InputError, match=f"install Lean {LEAN_VERSION}"):
        find_lean(str(tmp_path / "lean"))


def test_the_manual_names_the_pinned_version():
    assert f"lean4={LEAN_VERSION}" in (ROOT / "docs" / "lean.md").read_text(encoding="utf-8")


@pytest.fixture
def lean():
    return find_lean(os.environ.get("LEAN", "lean"))


@pytest.mark.lean
def test_lean_rejects_a_corrupted_coefficient(lean):
    text = exported("linear")
    start = text.index("def E : List Poly")
    corrupted = text[:start] + text[start:].replace(" - 4*", " - 5*", 1)
    # The first error must be in the first proof that uses E.
    line = text[: text.index("  covered L_E.")].count("\n") + 1
    with pytest.raises(CheckFailed, match=rf"exited with 1.*\n  line:{line}:"):
        prove(corrupted, lean)


@pytest.mark.lean
def test_lean_accepts_a_users_study_with_awkward_names(lean, tmp_path):
    config = {
        "family": "end' = μ*end*(1 - end/K) + fun/3; z' = z*(P - end)",
        "parameters": ["μ", "K", "fun", "P"],
        "ansatz": [1, 0],
        "method": "cells",
        "singular": False,
        "excluded_locus": False,
    }
    (tmp_path / "mine.yaml").write_text(json.dumps({"studies": {"mine": config}}), encoding="utf-8")
    done = run_cli(
        "run", "--config", "mine.yaml", "--backend", "flint", "--out", "out", cwd=tmp_path
    )
    assert done.returncode == 0, done.stderr
    text = lean_file(tmp_path / "out" / "mine")
    assert "def v_end := " in text
    assert "def D : Poly := 3*v_K" in text
    assert list(prove(text, lean)) == ["necessary_conditions"]
