"""`verify` accepts the committed study, and names the place of any damage to it."""

import json
import random
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from eigenvariety import checker
from eigenvariety.checker.study import verify
from eigenvariety.cli.main import main
from eigenvariety.errors import CheckFailed
from eigenvariety.polynomials import format_polynomial
from eigenvariety.syntax import parse_polynomials
from support import RESULTS

CERTIFICATES = [f"certificates/{name}" for name in ("cells", "families", "singular")]
SMALL_FILES = ["E", "L", "Q", "X", "components", "singular", *CERTIFICATES]
FILES = [*SMALL_FILES, "H", "sat_lambda", "sat_c", "sat_d"]
# In an ideal file or a list of components, these are notes for the reader.
NOTES = {"proof", "irreducible_over_c", "name", "singular_locus_of", "example", "excluded_locus"}


@pytest.fixture
def study(tmp_path):
    return Path(shutil.copytree(RESULTS / "linear", tmp_path / "a copy"))


@pytest.fixture
def quick(monkeypatch):
    """Leave out H and the saturations, which come last and take most of the time."""
    monkeypatch.setattr("eigenvariety.checker.study._check_equations", lambda *_: None)
    monkeypatch.setattr("eigenvariety.checker.study._spot_check", lambda *_: 0)


def leaves(value, path=()):
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            if key not in NOTES:
                yield from leaves(item, (*path, key))
    else:
        yield path


def failure_after(study, name, path, change):
    """The message after replacing one entry by change(entry), or dropping it if that is None."""
    file = study / f"{name}.json"
    original = file.read_bytes()
    parent = document = json.loads(original)
    for key in path[:-1]:
        parent = parent[key]
    parent[path[-1]] = change(parent[path[-1]])
    if parent[path[-1]] is None:
        del parent[path[-1]]
    file.write_text(json.dumps(document))
    try:
        verify(study)
    except CheckFailed as error:
        return str(error)
    finally:
        file.write_bytes(original)
    pytest.fail(f"a change of {name}.json at {path} went unnoticed")


def altered(value, generator):
    """Another number, or the polynomial with one coefficient changed, or rescaled."""
    if isinstance(value, int):
        return value + generator.choice((-1, 1))
    if not re.fullmatch(r"[-+*/^ \w]+", value):
        return value + "s"
    (poly,) = parse_polynomials(f"{value} + 0*x")[1]
    if not poly:
        return "1"
    term = poly.context().term(exp_vec=poly.monomial(generator.randrange(len(poly))))
    return format_polynomial(generator.choice((poly + term, poly - term / 3, 2 * poly, -poly)))


def paths_in(study, name):
    return list(leaves(json.loads((study / f"{name}.json").read_bytes())))


def test_it_proves_the_theorem_without_importing_the_engine():
    program = (
        "import sys; from eigenvariety.cli.main import main; code = main(sys.argv[1:]);"
        "print(*sys.modules); sys.exit(code)"
    )
    command = [sys.executable, "-c", program, "verify", RESULTS / "linear"]
    run = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    *report, modules = run.stdout.splitlines()
    proved, unproved = " ".join(" ".join(report).split()).split("Not proved here")
    for words in ("nine cells", "V(E) = L ∪ Q", "irreducible over C", "dense", "singular set"):
        assert words in proved
    assert "228, 195 and 404" in unproved
    assert "backends agreeing" in unproved
    assert not re.search(r"\b(numpy|sympy|eigenvariety\.(algebra|backends|derivation))\b", modules)


def test_the_checker_is_under_500_lines():
    files = Path(checker.__file__).parent.glob("*.py")
    assert sum(len(file.read_text(encoding="utf-8").splitlines()) for file in files) < 500


@pytest.mark.parametrize("name", SMALL_FILES)
def test_a_changed_entry_is_named(study, quick, name):
    generator = random.Random(name)
    paths = paths_in(study, name)
    sizes = [path for path in paths if path[-1] in ("dimension", "degree")]
    polynomials = [path for path in paths if "variables" not in path]
    for path in sizes + generator.sample(polynomials, min(25, len(polynomials))):
        message = failure_after(study, name, path, lambda value: altered(value, generator))
        assert f"{name}.json" in message, path


@pytest.mark.parametrize("name", SMALL_FILES)
def test_a_dropped_entry_is_named(study, quick, name):
    prefixes = {path[:k] for path in paths_in(study, name) for k in range(1, len(path) + 1)}
    paths = sorted(prefixes, key=str)
    for path in random.Random(name).sample(paths, 15):
        assert f"{name}.json" in failure_after(study, name, path, lambda _: None), path


@pytest.mark.parametrize("name", "ELQX")
def test_each_generator_is_needed(study, quick, name):
    for path in paths_in(study, name):
        if path[0] in ("generators", "groebner"):
            assert f"{name}.json" in failure_after(study, name, path, lambda _: None)


@pytest.mark.parametrize(
    ("name", "path"),
    [
        ("H", ("generators", 6)),
        ("H", ("groebner", 40)),
        ("H", ("groebner", 600)),
        ("H", ("dimension",)),
        ("sat_lambda", ("generators", 100)),
    ],
)
def test_a_change_to_the_large_ideals_is_named(study, name, path):
    def change(value):
        return value + 1 if isinstance(value, int) else value.replace(" - ", " + ", 1)

    assert failure_after(study, name, path, change).startswith(f"{name}.json")


def test_a_consistent_but_wrong_ideal_is_refused(study, quick):
    shutil.copy(study / "L.json", study / "X.json")
    wrong = json.loads((study / "X.json").read_bytes())
    message = failure_after(study, "singular", ("loci", 0), lambda _: wrong)
    assert message.startswith("X.json: does not contain Q.json")


def test_a_cofactor_of_a_vanishing_equation_is_no_free_space(study, quick):
    # Where c = d = (0, 0, 1), the constant term of the equation is identically zero.
    path = ("cells", 8, "cofactors", 0, 0)
    assert "needs cofactor 0" in failure_after(study, CERTIFICATES[0], path, lambda _: "a1")


def test_a_trivial_or_repeated_eigenpair_is_refused(study, quick):
    path = ("families", "X", "eigenpairs")
    repeated = failure_after(study, CERTIFICATES[1], path, lambda pairs: [pairs[0]] * 2)
    assert "not independent" in repeated
    zero = failure_after(study, CERTIFICATES[1], (*path, 0, "numerator"), lambda _: ["0"] * 3)
    assert "trivial" in zero


@pytest.mark.parametrize("name", FILES)
def test_a_deleted_file_exits_1(study, name, capsys):
    (study / f"{name}.json").unlink()
    assert main(["verify", str(study)]) == 1
    assert f"{name}.json" in capsys.readouterr().err


def test_deleted_certificates_do_not_make_it_another_study(study, capsys):
    shutil.rmtree(study / "certificates")
    assert main(["verify", str(study)]) == 1
    assert "certificates/" in capsys.readouterr().err


def test_the_same_question_under_another_name_needs_no_certificates(study, capsys):
    shutil.rmtree(study / "certificates")
    file = study / "study.json"
    file.write_text(json.dumps(json.loads(file.read_bytes()) | {"name": "mine"}))
    assert main(["verify", str(study)]) == 0
    assert "2 of the 2 components" in capsys.readouterr().out


@pytest.mark.parametrize("name", SMALL_FILES[3:])
def test_a_malformed_entry_gets_a_message(study, quick, name):
    generator = random.Random(name)
    wrong = [[], {}, 1.5, True, -7, "", "a1 +", "nosuch", "a1^999", [[]], "1/0"]
    for value in wrong:
        path = generator.choice(paths_in(study, name))
        path = path[: generator.randint(1, len(path))]
        assert f"{name}.json" in failure_after(study, name, path, lambda _, value=value: value)


@pytest.mark.parametrize("content", [b"", b"[]", b'{"format": ', b"\xff\x00\x81", b"[" * 10**5])
def test_a_file_that_is_no_document_gets_a_message(study, content, capsys):
    (study / "Q.json").write_bytes(content)
    assert main(["verify", str(study)]) == 1
    assert "Q.json" in capsys.readouterr().err


def test_a_newer_version_is_refused(study):
    assert "reads version 1" in failure_after(study, "E", ("version",), lambda _: 2)


def test_files_saved_on_windows_verify(study, quick):
    for file in study.rglob("*.json"):
        file.write_bytes(b"\xef\xbb\xbf" + file.read_bytes().replace(b"\n", b"\r\n"))
    assert "V(E) = L ∪ Q" in " ".join(verify(study).proved)


def test_another_study_is_checked_in_part_and_says_so(tmp_path, capsys):
    curve = {"variables": ["p", "q"], "generators": ["p^2 - q"], "groebner": ["p^2 - q"]}
    document = {"format": "eigenvariety.components", "version": 1}
    for degree, exit_code in ((3, 1), (2, 0)):
        components = [curve | {"dimension": 1, "degree": degree}, curve | {"dimension": 1}]
        components[1] = {k: v for k, v in components[1].items() if k != "groebner"}
        (tmp_path / "components.json").write_text(json.dumps(document | {"components": components}))
        assert main(["verify", str(tmp_path)]) == exit_code
    output = capsys.readouterr()
    assert "components[0].degree: must be 2" in output.err
    assert "1 of the 2 components" in output.out
    assert "has no certificates" in " ".join(output.out.split())


@pytest.mark.parametrize("place", [RESULTS, RESULTS / "none", RESULTS / "linear" / "E.json"])
def test_what_is_no_study_exits_2(place, capsys):
    assert main(["verify", str(place)]) == 2
    assert "such as results/linear" in capsys.readouterr().err
