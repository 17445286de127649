"""`verify` accepts the shipped studies, and names the place of any damage to them."""

import ast
import json
import random
import re
import shutil
import subprocess
import sys
from contextlib import nullcontext
from functools import partial
from math import prod
from pathlib import Path

import pytest

from checker.mutation import (
    DROP,
    altered,
    changed,
    documents,
    fault_after,
    fields,
    one_of_each_field,
)
from eigenvariety import checker
from eigenvariety.checker.folder import DIGESTS
from eigenvariety.checker.formulas import Formula
from eigenvariety.checker.reading import Entry, Fault, Poly, ring
from eigenvariety.checker.study import verify
from eigenvariety.cli.main import main
from eigenvariety.studies.elimination.writing import factored_text
from support import RESULTS

SHIPPED = sorted(path.parents[1].name for path in RESULTS.glob(f"*/{DIGESTS}"))
BY_ELIMINATION = [name for name in SHIPPED if (RESULTS / name / "H.json").exists()]


def test_it_proves_the_papers_theorem_without_importing_the_engine():
    program = (
        "import sys; from eigenvariety.cli.main import main; code = main(sys.argv[1:]);"
        "print(*sys.modules); sys.exit(code)"
    )
    command = [sys.executable, "-c", program, "verify", "--json", RESULTS / "linear"]
    run = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    *report, modules = run.stdout.splitlines()
    findings = json.loads("".join(report))
    assert list(findings) == ["proved", "not_proved"]
    assert {
        "Every ODE with an eigenfunction lies in Q ∪ L.",
        "Irreducible over ℂ, with the whole ideal stored: Q, L and X.",
        "A dense set of ODEs has an eigenfunction in each of: Q and L.",
        "A dense set of ODEs has two independent eigenfunctions in each of: L and X.",
        "X is the singular set of Q. The 2×2 and the 1×1 minors both cut it out.",
        "V(E) = Q ∪ L.",
    } <= set(findings["proved"])
    assert "228, 195 and 404" in " ".join(findings["not_proved"])
    assert not re.search(r"\b(numpy|sympy|eigenvariety\.(algebra|backends|polynomials))\b", modules)


def test_it_imports_only_flint_and_the_standard_library():
    for file in Path(checker.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                module = getattr(node, "module", node.names[0].name)
                is_own = module.startswith("eigenvariety.checker")
                assert is_own or module.split(".")[0] in {"flint", *sys.stdlib_module_names}, file


@pytest.mark.parametrize("name", [name for name in BY_ELIMINATION if name != "linear"])
def test_each_study_by_elimination_is_proved(name):
    proved, not_proved = map(" ".join, verify(RESULTS / name))
    for words in (
        "Every ODE",
        "A dense set",
        "none is redundant",
        "Irreducible",
        "V(E)",
        "H is the ideal",
    ):
        assert words in proved
        assert words not in not_proved
    assert "singular set" not in not_proved


@pytest.mark.sweep
@pytest.mark.parametrize("study", SHIPPED)
def test_a_change_to_any_field_is_named(copy, study):
    folder, generator = copy(study), random.Random(study)
    for name, path in one_of_each_field(folder, documents(folder), generator).values():
        change = generator.choice([partial(altered, generator=generator)] * 3 + [lambda _: DROP])
        fault = fault_after(folder, name, path, change)
        assert name in fault, (name, path)
        assert path[0] in fault or name in (DIGESTS, "study.json"), (name, path)


@pytest.mark.parametrize("study", SHIPPED)
def test_a_missing_file_is_named(copy, study, capsys):
    folder = copy(study)
    for name in [*documents(folder), "README.md", "provenance.json"]:
        content = (folder / name).read_bytes()
        (folder / name).unlink()
        assert main(["verify", str(folder)]) == 1
        assert name in capsys.readouterr().err
        (folder / name).write_bytes(content)


# No step proves these, as the findings say. Any point of full rank serves a parametrisation.
NOT_PROVED = re.compile(
    r"^name$|^method$|^singular$|excluded_locus|\.(format|version|proof)$|point|declined"
)
SEALED = [
    ("lotka-volterra", name)
    for name in ("study", "H", "E", "components", "singular")
    + ("certificates/cells", "certificates/families")
] + [("slow-manifold", "components"), ("slow-manifold", "certificates/cells")]


@pytest.mark.parametrize(("study", "file"), SEALED)
def test_the_proof_fails_although_the_digests_agree(copy, study, file):
    folder, generator, name = copy(study), random.Random(file), f"{file}.json"
    change = partial(altered, generator=generator)
    unnoticed = [
        path
        for field, paths in fields(folder, name).items()
        for path in [generator.choice(paths)]
        if not NOT_PROVED.search(field) and not fault_after(folder, name, path, change, sealed=True)
    ]
    assert unnoticed == []


def repeated(pairs):
    return [pairs[0]] * len(pairs)


@pytest.mark.parametrize(
    ("study", "name", "path", "change", "fault"),
    [
        ("lotka-volterra", "components.json", ("components", 9), lambda _: DROP, "must be one of"),
        (
            "lotka-volterra",
            "components.json",
            ("components", 6, "generators"),
            lambda _: [],
            "groeb",
        ),
        ("lotka-volterra", "study.json", ("eigenfunctions",), lambda _: 2, "ansatz.variables"),
        ("lotka-volterra", "study.json", ("certificates", 0), lambda _: DROP, "certificates"),
        ("lotka-volterra", "singular.json", ("loci", 0), lambda _: DROP, "singular_locus_of"),
        (
            "lotka-volterra",
            "certificates/cells.json",
            ("trees", "cell 0", -1),
            lambda _: DROP,
            "open",
        ),
        (
            "lotka-volterra",
            "certificates/cells.json",
            ("trees", "cell 3"),
            lambda _: DROP,
            "cell 3",
        ),
        ("slow-manifold", "components.json", ("components", 0, "eigenpairs"), repeated, "independ"),
        ("lotka-volterra", "certificates/cells.json", ("trees", "E"), lambda _: None, "missing"),
        ("linear", "Q.json", ("degree",), lambda _: 5, "Q.json, degree"),
        ("linear", "certificates/singular.json", ("trees", "X", 0), lambda _: DROP, "lie in X"),
    ],
)
def test_a_sealed_change_of_meaning_is_refused(copy, study, name, path, change, fault):
    assert fault in fault_after(copy(study), name, path, change, sealed=True)


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("-(sqrt(a^2 + 1) - 1)/(2*x)^2", ""),
        ("(1 - s)/4/x^2", ""),
        ("(1 + s)/(4*x^2)", "is not the quotient"),
        ("0/0", "is not the quotient"),
        ("(1 - s)/(4*x^2) + 1/(1/0)", "is not the quotient"),
        ("(1 - sqrt(a))/(4*x^2)", "no stored number"),
        ("(1 - t)/(4*x^2)", "does not belong"),
        ("(" * 10**4, "too many brackets"),
        *((text, "must be a formula") for text in ("", "(x", "x)", "2 x", "x^", "x**2", "x +")),
    ],
    ids=lambda text: text[:30],
)
def test_a_formula_for_readers_must_be_the_stored_quotient(text, fault):
    context = ring(("x", "s", "a"))
    x, s, a = context.gens()
    with pytest.raises(Fault, match=fault) if fault else nullcontext():
        formula = Formula(Entry(text, ""), context, lambda f: not f % (s**2 - a**2 - 1))
        formula.require_equal(1 - s, 4 * x**2, bool)


def test_it_reads_any_formula_that_a_run_writes():
    context, generator = ring(("x", "a", "b")), random.Random(0)
    x, a, b = context.gens()
    pieces = [x, a, -b, x - a, b - 2 * a * x, a * x**2 - b * x - 3, 1 - a, -(x**0), x**0 * 3 / 4]
    for _ in range(300):
        above, below = (prod(generator.choices(pieces, k=generator.randint(1, 3))) for _ in "PR")
        text = factored_text(above, below, generator.choice([(), ("x",)]))
        Formula(Entry(text, text), context, Poly.is_zero).require_equal(above, below, bool)


def test_what_lacks_its_parametrisation_is_not_called_proved(copy):
    folder, path = copy("lotka-volterra"), ("parametrisations", "Q")
    with changed(folder, "certificates/families.json", path, lambda _: DROP, sealed=True):
        assert "Irreducible over ℂ, with the whole ideal stored: Q." in verify(folder).not_proved


def test_deleted_certificates_do_not_make_it_an_old_folder(copy, capsys):
    folder = copy("linear")
    with changed(folder, "study.json", ("version",), lambda _: 1):
        shutil.rmtree(folder / "certificates")
        assert main(["verify", str(folder)]) == 1
        (folder / "certificates").mkdir()
    assert "study.json, certificates" in capsys.readouterr().err


@pytest.mark.parametrize("name", documents(RESULTS / "lotka-volterra"))
def test_a_malformed_entry_gets_a_message_or_is_harmless(copy, name):
    folder, generator = copy("lotka-volterra"), random.Random(name)
    paths = [path for found in fields(folder, name).values() for path in found[:1]]
    for value in generator.sample(
        [[], {}, 1.5, True, -7, "", "s +", "nosuch", [[]], "1/0", None], 2
    ):
        path = generator.choice(paths)
        path = path[: generator.randint(1, len(path))]
        fault = fault_after(folder, name, path, lambda _, v=value: v, sealed=name != DIGESTS)
        assert not fault or re.match(r"\S+\.json|certificates/", fault)


@pytest.mark.parametrize("content", [b"", b"[]", b'{"format": ', b"\xff\x00\x81", b"[" * 10**5])
def test_a_file_that_is_no_document_gets_a_message(copy, content, capsys):
    folder = copy("lorenz")
    (folder / "E.json").write_bytes(content)
    assert main(["verify", str(folder)]) == 1
    assert "E.json" in capsys.readouterr().err


def test_a_newer_version_is_refused(copy):
    assert "reads version 2" in fault_after(copy("lorenz"), "study.json", ("version",), lambda _: 3)


def test_files_saved_on_windows_and_a_users_own_files_verify(copy):
    folder = copy("slow-manifold")
    for file in folder.rglob("*.json"):
        file.write_bytes(b"\xef\xbb\xbf" + file.read_bytes().replace(b"\n", b"\r\n"))
    (folder / "L.json").write_text("mine")
    assert "V(E) = L." in verify(folder).proved


@pytest.mark.parametrize("place", [RESULTS, RESULTS / "none", RESULTS / "linear" / "E.json"])
def test_what_is_no_study_exits_2(place, capsys):
    assert main(["verify", str(place)]) == 2
    assert "such as results/linear" in capsys.readouterr().err
