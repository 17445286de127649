"""For each condition of a proof by elimination, a false claim that it alone refuses."""

from contextlib import ExitStack

import pytest

from checker.mutation import DROP, changed, fault_after, refused
from eigenvariety.checker import division
from eigenvariety.checker.cases import require_cover
from eigenvariety.checker.elimination import Elimination
from eigenvariety.checker.folder import DIGESTS, Folder
from eigenvariety.checker.ideals import Ideal
from eigenvariety.checker.members import Roots, check_example, general_eigenfunctions
from eigenvariety.checker.parametrisations import Parametrisation
from eigenvariety.checker.question import Question, Start
from eigenvariety.checker.reading import Entry, ring
from eigenvariety.checker.study import verify
from support import RESULTS

NAMES = ("a", "b", "c")
FAMILY = {"state": ["x", "y"], "parameters": list(NAMES), "field": ["a*x", "b*y + c"]}
STUDY = {"family": FAMILY, "numerator": 1, "denominator": 0, "eigenfunctions": 1}
QUESTION = Question(Entry(STUDY, ""))


def split(text):
    return text.split(", ") if text else []


def polys(text):
    return Entry(split(text), "").polys(ring(NAMES))


def ideal(generators, basis=None, dimension=2, degree=1):
    record = {"generators": split(generators), "groebner": split(basis or generators)}
    record |= {"variables": list(NAMES), "dimension": dimension, "degree": degree}
    return Ideal(Entry(record, ""), NAMES)


@pytest.mark.parametrize(
    ("equations", "nonzero", "steps", "fault"),
    [
        ("a*b", "b", ["inside A"], ""),
        ("a*b", "", ["inside A"], "not shown to lie in A"),
        ("a*b", "", ["split b", "inside A"], "left open"),
        ("a*b", "", ["split a", "contradiction", "inside A"], "not shown to be empty"),
        ("b", "", ["solve a: a", "inside A"], "no equation"),
        ("b", "b + 1", ["solve a: b"], "does not occur"),
        ("a*b - c, c", "a", ["solve a: a*b - c"], "divide by zero"),
        ("a - b, b", "", ["identity 0: 1; 1: 1", "inside A"], ""),
        ("a - b, b", "", ["identity 0: 1; 1: 2", "inside A"], "not shown to lie in A"),
        ("a", "", ["inside A", "inside A"], "no case is left"),
        ("a", "", ["trust"], "contradiction"),
    ],
)
def test_no_tree_loses_a_solution(equations, nonzero, steps, fault):
    start = Start(ring(NAMES), polys(equations), polys(nonzero))
    with refused(fault):
        require_cover(Entry(steps, ""), start, {"A": polys("a")})


@pytest.mark.parametrize(
    ("claim", "fault"),
    [
        (("a", "2*a"), "leading coefficient 1"),
        (("a", "0"), "leading coefficient 1"),
        (("a", "a, a*b"), "divides another"),
        (("0", "a"), "coprime"),
        (("2*a", "a"), "coprime"),
        (("a - 1, b", "a - 1"), "not in the ideal"),
        (("a^2", "a"), "does not follow"),
        (("a, a*b", "a"), "follows from the other"),
        (("a*b - c^2, a*c", None, 1, 4), "lacks an element"),
        (("a*b - 1, a*c", None, 2, 1), "no Gröbner basis"),
        (("a^2 - 2*a + 1", "a - 1"), "do not give"),
        (("a", None, 1), "dimension"),
        (("a", None, 2, 2), "degree"),
    ],
)
def test_the_parts_of_a_stored_ideal_must_agree(claim, fault):
    with refused(fault):
        ideal(*claim)


def test_what_is_plainly_prime_or_minimal():
    assert ideal("a, b^2 - c", None, 1, 2).is_plainly_prime
    assert not ideal("a^2", None, 2, 2).is_plainly_prime
    assert not ideal("a*b", None, 2, 2).is_plainly_prime
    assert not ideal("a - c, b^2 - a*c", None, 1, 2).is_plainly_prime  # two lines
    assert not ideal("a^2 - 2, b^2 - 2", None, 1, 4).is_plainly_prime
    assert not ideal("a - 1, a*b - b", "a - 1").is_minimal
    assert not ideal("a, b, c, a - 1", "1", -1, 0).is_minimal


def test_buchbergers_algorithm_decides_nothing_past_its_limit(monkeypatch):
    monkeypatch.setattr(division, "MAX_S_POLYNOMIALS", 0)
    assert division.generates(polys("a*b - 1, a*c"), polys("c")) is None
    unsure = ideal("a*b - 1, a*c", "a*b - 1, c", 1, 2)
    assert not unsure.is_generated
    assert not unsure.is_minimal


def pair(eigenvalue, numerator, denominator="1"):
    return {"eigenvalue": eigenvalue, "numerator": numerator, "denominator": denominator}


@pytest.mark.parametrize(
    ("pairs", "fault"),
    [
        ([pair("a", "x"), pair("b", "b*y + c")], ""),
        ([pair("b", "x")], "no eigenpair"),
        ([pair("2*a", "x^2")], "higher degree"),
        ([pair("1", "1") | {"eigenvalue": "0"}], "trivial"),
        ([pair("a", "0")], "trivial"),
        ([pair("a", "x", "0")], "trivial"),
        ([pair("a*x", "x + 1") | {"eigenvalue_denominator": "x + 1"}], "constant"),
        ([pair("a", "x") | {"eigenfunction": "y"}], "not the quotient"),
        ([pair("b", "x") | {"eigenvalue_numerator": "a"}], "not the quotient"),
        ([pair("a", "x"), pair("a", "2*x")], "not independent"),
    ],
)
def test_what_passes_for_eigenpairs(pairs, fault):
    with refused(fault):
        QUESTION.require_eigenpairs(Entry(pairs, ""), QUESTION.field, QUESTION.denominator)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"denominator": "0"}, "not be zero"),
        ({"parameters": []}, "needs"),
        ({"state": []}, "needs"),
    ],
)
def test_a_family_must_be_one(change, fault):
    with refused(fault):
        Question(Entry(STUDY | {"family": FAMILY | change}, ""))


def test_the_cells_leave_out_only_mirror_images():
    question = Question(Entry(STUDY | {"numerator": 0, "denominator": 1}, ""))
    assert len(list(question.cells(1))) == 2  # 1 over x + ... and over y + ...
    question = Question(Entry(STUDY | {"denominator": 1}, ""))
    assert [len(list(question.cells(count))) for count in (1, 2)] == [5, 15]


def example(a="1", b="2", c="0", rates=("x", "2*y"), **others):
    return {
        "parameters": {"a": a, "b": b, "c": c},
        "field": dict(zip("xy", rates, strict=True)),
        "ode": "x' = {}; y' = {}".format(*rates),
        "algebraic_number": None,
        "eigenpairs": [pair("1", "x")],
    } | others


def number(polynomial):
    return {"name": "s", "minimal_polynomial": polynomial}


@pytest.mark.parametrize(
    ("record", "fault"),
    [
        (example(), ""),
        (example(c="1", rates=("x", "2*y + 1")), "does not satisfy"),
        (example(b="0", rates=("x", "0")), "too"),
        (example(b="y", rates=("x", "y^2")), "must be numbers"),
        (example(rates=("x", "3*y")), "not the family"),
        (example(ode="x' = 0; y' = 0"), "ode"),
        (example(eigenpairs=[]), "must have 1"),
        (example(eigenpairs=[pair("2", "x")]), "no eigenpair"),
        (example(b="s", rates=("x", "y*s"), algebraic_number=number("s^2 - 2")), ""),
        # Of the two roots, one lies on the other component.
        (example(b="s", rates=("x", "y*s"), algebraic_number=number("s^2 - s")), "too"),
        (example(algebraic_number=number("1")), "does not define"),
        (example(algebraic_number=number("0")), "monic"),
    ],
)
def test_an_example_must_be_a_member_of_its_component_alone(record, fault):
    with refused(fault):
        check_example(Entry(record, ""), QUESTION, ideal("c"), [ideal("b")])


@pytest.mark.parametrize(
    ("numbers", "pairs", "fault"),
    [
        ([], [pair("b", "y")], ""),
        ([], [], "must have 1"),
        ([], [pair("a", "c*x")], "trivial"),
        ([number("a*s - 1")], [pair("a", "x")], "monic"),
    ],
)
def test_general_eigenpairs_must_hold_on_their_component(numbers, pairs, fault):
    record = Entry({"algebraic_numbers": numbers, "eigenpairs": pairs}, "")
    with refused(fault):
        assert general_eigenfunctions(record, QUESTION, ideal("c")) == 1


def test_a_relation_must_have_a_root_over_each_earlier_one():
    first, second = polys("a^2 - a, a*b - 1")
    with refused("does not define"):
        Roots(Entry([], ""), [(0, first), (1, second)])


GRAPH = {"inverse": "u", "weight": 1, "basis": ["u - 1", "s - a", "t - b", "c"]}
PLANE = {"parameters": ["s", "t"], "values": ["s", "t", "0"], "denominator": "1", "point": [1, 2]}


@pytest.mark.parametrize(
    ("component", "change", "fault"),
    [
        (("c",), {}, ""),
        (("c",), {"values": ["s", "t", "1"]}, "do not satisfy"),
        (("c",), {"values": ["s", "s", "0"]}, "rank 1"),
        (("c",), {"denominator": "0"}, "not be zero"),
        # Neither ideal is prime, so no basis may show that it is.
        (("c^2", None, 2, 2), {}, "is not in"),
        (("c^2", None, 2, 2), {"basis": ["u - 1", "s - a", "t - b", "c^2"]}, "does not give"),
        (("c^2", None, 2, 2), {"basis": ["u - 1", "s - a", "t - b", "c", "a^2 + s"]}, "is not in"),
        (("c",), {"basis": ["u - 1", "s - a", "t - b", "c", "a*b", "a^2 + b"]}, "no Gröbner"),
    ],
)
def test_a_parametrisation_must_fill_its_component(component, change, fault):
    record = Entry(PLANE | change | {"graph": GRAPH | change}, "")
    with refused(fault):
        assert Parametrisation(record, QUESTION, ideal(*component)).proves_prime()


def test_an_element_that_leads_without_the_new_parameters_must_be_free_of_them():
    basis = ["u - 1", "s - a", "t - b", "a*b^2 + u*s - s - c"]
    record = Entry(PLANE | {"values": ["s", "t", "s*t^2"], "graph": GRAPH | {"basis": basis}}, "")
    with refused("is not in"):
        Parametrisation(record, QUESTION, ideal("a*b^2 - c", None, 2, 3)).proves_prime()


def test_a_parametrisation_without_a_graph_proves_nothing_prime():
    assert not Parametrisation(
        Entry(PLANE | {"graph": None}, ""), QUESTION, ideal("c")
    ).proves_prime()


@pytest.mark.parametrize(
    ("name", "path", "value", "fault"),
    [
        ("study.json", ("ansatz", "state", 0), "z", "ansatz.state"),
        ("study.json", ("ansatz", "variables", -1), "other", "ansatz.variables"),
        ("study.json", ("ansatz", "field", 0), "x", "not the family"),
        ("components.json", ("components", 0, "irreducible_over_c"), False, "must be true"),
        ("E.json", ("variables", 0), "other", "variables"),
        ("H.json", ("generators", 0), DROP, "do not give|not the equations"),
        (DIGESTS, ("files", "E.json"), DROP, "E.json is missing"),
        (DIGESTS, ("files", "study.json"), DROP, "study.json is missing"),
    ],
)
def test_a_false_statement_in_a_folder_is_refused(copy, name, path, value, fault):
    folder = copy("slow-manifold")
    with changed(folder, name, path, lambda _: value, sealed=name != DIGESTS), refused(fault):
        verify(folder)


def test_a_folder_with_digests_cannot_pass_for_an_old_one(copy):
    folder = copy("slow-manifold")
    with changed(folder, "study.json", ("certificates",), lambda _: DROP):
        fault = fault_after(folder, "study.json", ("version",), lambda _: 1, sealed=True)
    assert "names no certificates" in fault


def test_no_digest_names_a_file_outside_the_folder(copy):
    outside = fault_after(copy("lorenz"), DIGESTS, ("files",), lambda f: f | {"../E.json": {}})
    assert "is outside" in outside


def stored_ideal(generators, dimension):
    return {"generators": generators, "groebner": generators, "dimension": dimension, "degree": 1}


@pytest.mark.parametrize(
    ("name", "path", "wrong", "fault"),
    [
        ("E.json", (), stored_ideal(["a4"], 5), "does not contain E"),
        ("E.json", (), stored_ideal([], 6), "not shown|no equation|left open"),
        ("singular.json", ("loci", 0), stored_ideal(["a3", "a4", "b4", "b5"], 2), "not lie in Q"),
        ("singular.json", ("loci", 0), stored_ideal(["a1 - b2", "a3", "b5"], 3), "smooth points"),
    ],
)
def test_another_variety_cannot_stand_in(name, path, wrong, fault, monkeypatch):
    folder = Folder(RESULTS / "lotka-volterra")
    load = folder.load

    def forged(file, *arguments):
        document = load(file, *arguments)
        if file == name:
            (document.value["loci"][0] if path else document.value).update(wrong)
        return document

    monkeypatch.setattr(folder, "load", forged)
    monkeypatch.setattr(folder, "has", lambda _: False)
    monkeypatch.setattr(folder, "parametrisations", lambda _: [])
    with refused(fault):
        Elimination(folder, Question(folder.study)).check()


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({}, ""),
        ({"groebner": None, "generators": ["mu*nu", "mu^2"]}, "not the equations"),
        ({"groebner": ["mu"], "dimension": None}, "does not follow"),
        ({"dimension": 1}, "dimension"),
        ({"degree": 1}, "degree"),
    ],
)
def test_the_stored_equations_and_their_basis_must_be_those_of_the_ansatz(change, fault):
    folder = Folder(RESULTS / "slow-manifold")
    names = folder.study["ansatz"]["variables"].value
    record = {"variables": names, "generators": ["mu*nu"], "groebner": ["mu*nu"]}
    record |= {"dimension": len(names) - 1, "degree": 2}
    equations = Entry(["mu*nu"], "").polys(ring(names))
    with refused(fault):
        Elimination(folder, QUESTION)._check_equations(Entry(record | change, ""), equations)


def unproved(folder, *changes):
    with ExitStack() as stack:
        for name, path, value in changes:
            stack.enter_context(changed(folder, name, path, lambda _, v=value: v, sealed=True))
        return " ".join(verify(folder).not_proved)


def test_what_lacks_its_tree_is_not_called_proved(copy):
    text = unproved(
        copy("lotka-volterra"),
        ("certificates/cells.json", ("declined",), ["it took too long"]),
        ("certificates/cells.json", ("trees", "cell 3"), DROP),
        ("certificates/cells.json", ("trees", "E"), DROP),
        ("certificates/singular.json", ("trees", "X"), DROP),
    )
    assert all(words in text for words in ("Every ODE", "V(E) =", "singular set"))


def test_a_singular_locus_needs_its_tree_to_hold(copy):
    path = ("trees", "X")
    assert "left open" in fault_after(
        copy("lotka-volterra"), "certificates/singular.json", path, lambda _: [], sealed=True
    )


def test_a_basis_that_was_not_examined_is_not_said_to_lie_in_h():
    folder = Folder(RESULTS / "slow-manifold")
    names = folder.study["ansatz"]["variables"].value
    record = Entry({"variables": names, "generators": ["mu^2 - 1"], "groebner": ["mu - 1"]}, "")
    Elimination(folder, QUESTION)._check_equations(record, record["generators"].polys(ring(names)))
    assert any("lies in H" in line for line in folder.findings.not_proved)


def test_what_rests_on_a_prime_ideal_is_not_called_proved_without_it(copy, monkeypatch):
    monkeypatch.setattr(Ideal, "is_plainly_prime", False)
    dropped = "certificates/families.json", ("parametrisations", "Q"), DROP
    text = unproved(copy("lotka-volterra"), dropped)
    for words in ("Prime over ℚ: Q.", "an eigenfunction in each of: Q.", "singular set of Q"):
        assert words in text


def test_a_component_without_eigenpairs_is_not_called_dense(copy):
    text = unproved(
        copy("slow-manifold"),
        ("certificates/families.json", ("parametrisations", "L", 0, "eigenpairs", 1), DROP),
        ("components.json", ("components", 0, "eigenpairs"), DROP),
    )
    assert "A dense set" in text


def test_what_rests_on_the_generators_needs_them_to_give_the_basis(monkeypatch):
    def unsure(self, *arguments, build=Ideal.__init__):
        build(self, *arguments)
        self.is_generated = None

    monkeypatch.setattr(Ideal, "__init__", unsure)
    monkeypatch.setattr(division, "generates", lambda *_: None)
    text = " ".join(verify(RESULTS / "lotka-volterra").not_proved)
    for words in ("The examples", "Every ODE", "singular set", "H is the ideal", "dimension 4"):
        assert words in text
