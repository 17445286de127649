"""The parts of the method on small families, each also where it must refuse."""

import json
import random
from dataclasses import replace
from math import comb
from operator import mul

import pytest

from eigenvariety.algebra import Ideal
from eigenvariety.arithmetic import linear
from eigenvariety.errors import CheckFailed, LimitReached
from eigenvariety.odes import Eigenpair
from eigenvariety.polynomials import ring
from eigenvariety.studies.normal_forms import checks
from eigenvariety.studies.normal_forms import classify as classify_module
from eigenvariety.studies.normal_forms.checks import check_linear_ansatz, check_sample
from eigenvariety.studies.normal_forms.classify import Piece, classify, with_equations
from eigenvariety.studies.normal_forms.containment.conjugacy import change_of_coordinates
from eigenvariety.studies.normal_forms.containment.degeneration import deformations
from eigenvariety.studies.normal_forms.equations.completeness import (
    prove_by_basis,
    prove_by_sections,
)
from eigenvariety.studies.normal_forms.equations.interpolation import _PRIME, Equations, vanish
from eigenvariety.studies.normal_forms.output.documents import study_records
from eigenvariety.studies.normal_forms.pencils import Pencils
from eigenvariety.studies.normal_forms.search.candidates import Search
from eigenvariety.studies.normal_forms.search.curves import curve_kind
from eigenvariety.studies.normal_forms.search.grassmannian import all_pencils
from eigenvariety.studies.normal_forms.search.slices import slices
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
    ideal = through(family(*PRODUCT), 3)[1]
    assert prove_by_basis(ideal, 8) is None
    assert prove_by_sections(ideal.generators, 8) is None


def test_equations_beyond_the_reach_of_a_basis_are_proved_from_sections(family, monkeypatch):
    monkeypatch.setattr(classify_module, "BASIS_DEGREE", 0)
    component = with_equations(family(*RICCATI, origin=True))
    assert (component.through, component.degree, component.ideal) == (4, 6, None)
    assert "no torsion" in component.proof
    assert Ideal(component.generators, reference("Q").variables) == reference("Q")


def test_an_equation_that_is_new_only_modulo_the_prime_is_refused(family):
    equations = Equations(family(*SPLIT, origin=True))
    [equations.extend() for _ in range(2)]
    for known in equations._known:
        known.coefficients = known.coefficients * _PRIME
        known.values = known.values * 0
    with pytest.raises(CheckFailed, match="new only modulo"):
        equations.extend()


def pencils(*curves, degree=2):
    moduli = ("s1",) if "s1" in "".join(curves) else ()
    polys = [parse_polynomial(curve, ("x", "y", *moduli)) for curve in curves]
    return Pencils.of(Space(2, degree, constants=True), polys, moduli)


def test_a_change_of_coordinates_may_be_irrational():
    assert change_of_coordinates(pencils("x^2 + y^2", "1"), pencils("x*y", "1")).relations


def test_no_change_of_coordinates_reaches_a_special_member_only():
    general, special = pencils("x*y", "y^2 + y + s1"), pencils("x*y", "y^2 + y + 2")
    assert change_of_coordinates(special, general)
    assert change_of_coordinates(general, special) is None
    assert change_of_coordinates(pencils("x", "1"), pencils("x", "y")) is None


def test_a_deformation_keeps_the_number_of_systems():
    flat = pencils("x^2", "y + 1", degree=3).specialised({})
    inner = pencils("x*y", "x + 1", degree=3), flat, pencils("x^2", "x*y + 1", degree=3)
    found = [(start, moved) for start in inner for moved in deformations(start, 2)]
    assert found
    assert all(len(moved.basis) == len(start.basis) for start, moved in found)


def test_all_riccati_pencils_of_a_system_are_found(family):
    def found(*field):
        riccati = all_pencils(family(*field), (1, 1))
        return riccati and sorted(entry.members for entry in riccati)

    assert found("x^2 + x", "y^2 + 2*y") == [("x", "1"), ("y", "1")]
    assert found("y^2 + 1", "x^2 + x*y + 3") == ()
    # Every pencil through the origin is one, and so no list is given.
    assert found("x", "y") is None


SIZES = [(n, d) for n in (2, 3, 4) for d in (2, 3, 4)]


@pytest.mark.parametrize("constants", [True, False])
@pytest.mark.parametrize(("n", "d"), SIZES)
def test_the_dimension_formulas(n, d, constants):
    """The rank at one member is a lower bound, and the formulas count an upper one."""
    space, m = Space(n, d, constants), lambda k: comb(n + k, n)
    q, p = n + 2 + (n - 1) * m(d), 2 * n + 1 + m(d - 1) + (n - 2) * m(d)
    x, y, *_ = ring(space.state).gens()
    generator = random.Random(0)
    for curves, expected in (((x, x**0), q), ((x, y), p), ((x, y + 1), p)):
        basis = Pencils.of(space, curves).basis
        weights = [generator.randint(1, 9999) for _ in basis]
        member = space.field([sum(map(mul, weights, part)) for part in zip(*basis, strict=True)])
        tangents = [
            [c.leading_coefficient() for c in row] for row in space.tangents(member) + basis
        ]
        assert linear.rank(tangents) == expected - (0 if constants else n)


def test_the_slices_in_four_variables_give_the_same_families():
    space = Space(4, 2, constants=False)
    found = [f for where in slices(1, space.state).values() for f in Search(space).with_one(where)]
    assert {space.rank(f.field) for f in found} >= {47, 40}
    assert all(family.is_valid() for family in found)


def test_quartic_components_get_the_exact_test_in_place_of_their_ideals():
    search = Search(Space(2, 4, constants=True))
    parts = slices(1, ("x", "y")).values()
    result = classify((Piece(s.name, f) for s in parts for f in search.with_one(s)), 1)
    assert not result.undecided
    assert [c.family.dimension for c in result.components] == [19, 15]
    assert all(c.exact_test and not c.is_complete for c in result.components)


def test_no_quartic_system_is_solvable():
    space = Space(2, 4, constants=True)
    found = [f for where in slices(1, space.state).values() for f in Search(space).solvable(where)]
    assert max(family.system.degree for family in found) == 2


def test_what_is_not_proved_is_listed_as_undecided(monkeypatch):
    monkeypatch.setattr(classify_module, "LAST_DEGREE", 2)
    monkeypatch.setattr(classify_module, "prove_outside", lambda member, component: None)
    search = Search(Space(2, 2, constants=False))
    parts = slices(1, ("x", "y")).values()
    one = classify((Piece(s.name, f) for s in parts for f in search.with_one(s)), 1)
    documents = study_records(one, None)
    (component,) = documents[0].components
    assert not component.complete
    assert component.groebner is None
    assert 6 in [entry.dimension for entry in documents[0].undecided]
    assert "satisfies the known equations of" in readme("test", *documents)


def test_a_candidate_without_its_eigenfunction_is_refused(family):
    pair = Eigenpair(*(parse_polynomial(text, ("x", "y")) for text in ("2", "x", "1")))
    wrong = replace(family("x", "y"), eigenpairs=(pair,))
    with pytest.raises(CheckFailed, match="lacks its eigenfunction"):
        classify([Piece("line/one/0", wrong)], 1)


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
    q, flat, x = ({name: at_origin.named[name].generators} for name in "QLX")
    check_linear_ansatz(q | flat, x | flat, RESULTS / "linear")
    fewer = {"Q": q["Q"][:-1]}
    with pytest.raises(CheckFailed, match="another Q"):
        check_linear_ansatz(fewer | flat, x | flat, RESULTS / "linear")
    with pytest.raises(CheckFailed, match="gave"):
        check_linear_ansatz(q, x | flat, RESULTS / "linear")


def test_the_sample_notices_a_missing_family(at_origin):
    def without(families, letter):
        return [entry for entry in families if not entry.name.startswith(letter)]

    with pytest.raises(CheckFailed, match="has an eigenfunction, but is in none"):
        check_sample(at_origin.space, without(at_origin.one, "C"), at_origin.two, 2)
    with pytest.raises(CheckFailed, match="has 2 eigenfunctions, but is in none"):
        check_sample(at_origin.space, at_origin.one, without(at_origin.two, "T"), 2)


def test_systems_past_the_solvers_limits_are_counted_apart(at_origin, monkeypatch):
    def refuse(system, degree):
        raise LimitReached("too large")

    monkeypatch.setattr(checks, "complete_search", refuse)
    sample = check_sample(at_origin.space, at_origin.one, at_origin.two, 2, share=0.05)
    assert (sample.random.systems, sample.random.skipped) == (0, 5)
    assert sample.summary().endswith("10 more systems were too large for the solver")


def test_another_method_is_pointed_to_this_one_before_it_starts(tmp_path):
    config = tmp_path / "config.yaml"
    family = "    family: {variables: 2, degree: %d}\n    ansatz: [1, 1]\n    method: cells\n"
    config.write_text(f"studies:\n  large:\n{family % 3}  small:\n{family % 2}")
    options = ("--config", config, "--backend", "flint", "--out", tmp_path, "--until", "generate")
    before, _ = run_cli("run", *options).stdout.split("Done in")
    (line,) = (line for line in before.splitlines() if "`method: normal-forms`" in line)
    assert line.startswith("large: ")
