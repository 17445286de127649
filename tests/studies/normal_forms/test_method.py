"""The parts of the method on small families, each also where it must refuse."""

import json
from dataclasses import replace

import pytest

from eigenvariety.algebra import Ideal
from eigenvariety.errors import CheckFailed
from eigenvariety.odes import Eigenpair
from eigenvariety.studies.normal_forms import classify as classify_module
from eigenvariety.studies.normal_forms.checks import check_linear_ansatz, check_sample
from eigenvariety.studies.normal_forms.classify import classify, with_equations
from eigenvariety.studies.normal_forms.completeness import prove_complete
from eigenvariety.studies.normal_forms.conjugacy import change_of_coordinates
from eigenvariety.studies.normal_forms.curves import curve_kind
from eigenvariety.studies.normal_forms.degeneration import limits
from eigenvariety.studies.normal_forms.documents import study_records
from eigenvariety.studies.normal_forms.equations import Equations, vanish
from eigenvariety.studies.normal_forms.search import Search
from eigenvariety.studies.normal_forms.slices import slices
from eigenvariety.studies.normal_forms.space import Space
from eigenvariety.studies.normal_forms.tasks import readme
from eigenvariety.syntax import parse_polynomial
from support import RESULTS, load_data, run_cli

RICCATI = ("x^2 - x", "t1*y + t2*x*y + t3*y^2 + x")
SPLIT = ("x^2 + x", "y^2 + t1*y")
PRODUCT = ("x^2 + x*y + t1*x + x", "-x*y - y^2 - t1*y")


def reference(name):
    document = load_data(f"reference/{name}.json")
    return Ideal(document["generators"], document["variables"])


def through(form, degree):
    equations = Equations(form)
    counts = [equations.extend() for _ in range(degree)]
    return counts, Ideal(equations.generators, form.space.coordinates)


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("3", "constant"),
        ("x - y", "line"),
        ("x^2 + y^2", "crossing lines"),
        ("x^2 + y^2 - 1", "hyperbola"),
        ("(x + y)^2 + x", "parabola"),
        ("y^2 + x", "parabola"),
        ("(x + 2*y)^2 + x + 2*y", "parallel lines"),
        ("(y - 3)^2", "double line"),
    ],
)
def test_curve_kind(family, text, kind):
    assert curve_kind(family("x", "y").system, parse_polynomial(text, ("x", "y"))) == kind


def test_dimension_counts_only_essential_parameters(family):
    scaled = family("t1*x^2 + t2*x", "y^2 + t3*y")
    assert scaled.dimension == family(*SPLIT).dimension == 8
    assert family(*SPLIT, origin=True).dimension == 6
    assert len(scaled.reduced.parameters) == 1


@pytest.mark.parametrize(
    ("form", "name", "counts"), [(RICCATI, "Q", [0, 0, 1, 6, 0]), (SPLIT, "X", [0, 9, 0, 0, 0])]
)
def test_interpolation_finds_the_minimal_generators(family, form, name, counts):
    assert through(family(*form, origin=True), 5) == (counts, reference(name))


def test_a_wrong_equation_is_refused(family):
    constant = parse_polynomial("a0", family(*SPLIT).space.coordinates)
    # It holds on the normal form, but not after a translation.
    assert not vanish([constant], family(*SPLIT))
    equations = Equations(family(*RICCATI, origin=True))
    equations._source = family(*SPLIT, origin=True).points()
    with pytest.raises(CheckFailed, match="fails on its family"):
        [equations.extend() for _ in range(2)]


def test_too_few_equations_are_not_called_complete(family):
    assert prove_complete(through(family(*PRODUCT), 3)[1], 8) is None
    assert prove_complete(reference("E"), 8) is None
    assert prove_complete(reference("Q"), 7) is None
    assert "a5 is not a zero divisor" in prove_complete(reference("Q"), 8)


def test_an_embedded_component_is_not_called_complete():
    ideal = reference("X")
    cubics = [p * v for p in ideal.generators for v in ideal.ring.gens()]
    assert prove_complete(Ideal(cubics, ideal.variables), 6) is None


def test_a_change_of_coordinates_may_be_irrational(family):
    complex_split = family("x^2 + x - 2*y^2", "2*x*y + y")
    assert change_of_coordinates(complex_split, family(*SPLIT)).relations


def test_no_change_of_coordinates_reaches_a_special_member_only(family):
    assert change_of_coordinates(family("x^2 + x", "y^2 + 2*y"), family(*SPLIT))
    assert change_of_coordinates(family(*SPLIT), family("x^2 + x", "y^2 + 2*y")) is None
    assert change_of_coordinates(family(*PRODUCT), family(*SPLIT)) is None


def test_every_limit_satisfies_the_complete_equations(family):
    component = with_equations(family(*PRODUCT, origin=True))
    found = list(limits(component.family))
    assert component.ideal is not None
    assert len({limit.family.dimension for limit in found}) > 2
    assert all(vanish(component.generators, limit.family) for limit in found)


def test_what_is_not_proved_is_listed_as_undecided(monkeypatch):
    monkeypatch.setattr(classify_module, "LAST_DEGREE", 2)
    search = Search(Space(2, 2, constants=False))
    one = classify((s.name, f) for s in slices(1).values() for f in search.with_one(s))
    documents = study_records(one, classify([]), 1)
    (component,) = documents[0].components
    assert not component.complete
    assert component.groebner is None
    assert 6 in [entry.dimension for entry in documents[0].undecided]
    assert "satisfies the known equations of" in readme("test", *documents)


def test_a_candidate_without_its_eigenfunction_is_refused(family):
    pair = Eigenpair(*(parse_polynomial(text, ("x", "y")) for text in ("2", "x", "1")))
    wrong = replace(family("x", "y"), eigenpairs=(pair,))
    with pytest.raises(CheckFailed, match="lacks its eigenfunction"):
        classify([("line", wrong)])


def test_the_linear_ansatz_runs_as_a_study_and_gives_the_papers_families(tmp_path):
    config = tmp_path / "config.yaml"
    config.write_text(
        "studies:\n  mine:\n    family: {variables: 2, degree: 2, constants: false}\n"
        "    ansatz: {numerator: 1, denominator: 1}\n    method: normal-forms\n"
    )
    options = ("--config", config, "--study", "mine", "--backend", "flint", "--out", tmp_path)
    done = run_cli("run", *options)
    assert done.returncode == 0, done.stderr
    for file, names in (("components", ["Q", "L"]), ("two-eigenfunctions", ["X", "L"])):
        found = json.loads((tmp_path / "mine" / f"{file}.json").read_text())["components"]
        assert [component["name"] for component in found] == names
        for component in found:
            ideal = Ideal(component["generators"], component["variables"])
            assert ideal == reference(component["name"])


def test_the_linear_cross_check_fails_on_a_difference(at_origin):
    q, linear, x = ({name: at_origin.named[name].generators} for name in "QLX")
    check_linear_ansatz(q | linear, x | linear, RESULTS / "linear")
    fewer = {"Q": q["Q"][:-1]}
    with pytest.raises(CheckFailed, match="another Q"):
        check_linear_ansatz(fewer | linear, x | linear, RESULTS / "linear")
    with pytest.raises(CheckFailed, match="gave"):
        check_linear_ansatz(q, x | linear, RESULTS / "linear")


def test_the_sample_notices_a_missing_family(at_origin):
    def without(families, letter):
        return [entry for entry in families if not entry.name.startswith(letter)]

    with pytest.raises(CheckFailed, match="has an eigenfunction, but is in none"):
        check_sample(at_origin.space, without(at_origin.one, "C"), at_origin.two, 2)
    with pytest.raises(CheckFailed, match="has two eigenfunctions, but is in none"):
        check_sample(at_origin.space, at_origin.one, without(at_origin.two, "T"), 2)
