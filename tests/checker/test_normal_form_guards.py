"""For each condition of a proof by normal forms, a false claim that it alone refuses."""

from copy import deepcopy
from functools import cache

import pytest

from checker.mutation import refused
from eigenvariety.checker import slices
from eigenvariety.checker.cases import Case
from eigenvariety.checker.folder import Folder
from eigenvariety.checker.forms import Family, Form
from eigenvariety.checker.normal_forms import NormalForms
from eigenvariety.checker.pencils import Pencils
from eigenvariety.checker.question import Question
from eigenvariety.checker.reading import Entry, ring
from eigenvariety.checker.sweeps import Space
from support import RESULTS


def entry(value):
    return Entry(value, "")


def space_of(field, parameters, **others):
    family = {"state": ["x", "y"], "parameters": parameters.split(), "field": field} | others
    study = entry({"family": family, "numerator": 1, "denominator": 1, "eigenfunctions": 1})
    return Space(Question(study), study["family"])


LINEAR = space_of(["a1*x + a2*y", "b1*x + b2*y"], "a1 a2 b1 b2")


@pytest.mark.parametrize(
    ("field", "parameters", "others"),
    [
        (["a1*x + a2*y", "a1*x + b2*y"], "a1 a2 b1 b2", {}),
        (["a1*x + a2*y", "b1*x + b2*y + 1"], "a1 a2 b1 b2", {}),
        (["a1*x + a2*y", "b1*x + b2*y"], "a1 a2 b1 b2", {"denominator": "a1"}),
    ],
)
def test_the_family_must_be_generic(field, parameters, others):
    with refused("generic"):
        space_of(field, parameters, **others)


def test_an_equation_must_hold_in_every_unit_of_time():
    x, y = ring(("x", "y")).gens()
    with refused("homogeneous"):
        LINEAR.require_equations([entry("a1 + b2 - 3")], [x, 2 * y])


def pair(eigenvalue, numerator):
    parts = {"numerator": numerator, "denominator": "1", "eigenfunction": numerator}
    return {"eigenvalue": eigenvalue} | parts


SADDLE = {"x_dot": "x", "y_dot": "-y", "eigenpairs": [pair("1", "x"), pair("-1", "y")]}


def solution(x, y="y - v"):
    return {"solution": {"x": {"equation": x}, "y": {"equation": y}}}


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (solution("x - u"), ""),
        (solution("x - v"), "does not give x"),
        (solution("0"), "does not give x"),
        (solution("x*y - u*v"), "does not give x"),
        ({"y_dot": "y^2", "eigenpairs": [pair("1", "x")]}, "not in the family"),
        ({"eigenpairs": []}, "not be empty"),
    ],
)
def test_a_normal_form_must_be_as_stated(change, fault):
    with refused(fault):
        Form(LINEAR, entry(SADDLE | change))


TRACELESS = {
    "name": "T",
    "variables": ["a1", "a2", "b1", "b2"],
    "normal_form": SADDLE,
    "example": SADDLE,
    "dimension": 3,
    "independent": 2,
    "complete": True,
    "generators": ["a1 + b2"],
    "generator_degrees": {"1": 1},
}


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({}, ""),
        ({"dimension": 4}, "dimension"),
        ({"example": SADDLE | {"parameters": ["t"]}}, "no parameters"),
        ({"eigenpairs": []}, "eigenpairs"),
        ({"generator_degrees": {"2": 1}}, "generator_degrees"),
        ({"groebner": ["a1"]}, "does not vanish"),
    ],
)
def test_a_family_must_be_as_stated(change, fault):
    with refused(fault):
        Family(LINEAR, entry(TRACELESS | change)).check_equations()


def test_only_complete_equations_admit_a_member_and_only_linear_ones_prove_it():
    def family(**change):
        return Family(LINEAR, entry(TRACELESS | change))

    x, y = ring(("x", "y")).gens()
    assert family().is_satisfied_by([y, x])
    assert not family().is_satisfied_by([x, y])
    assert not family(complete=False).is_satisfied_by([y, x])
    assert family().is_linear
    assert not family(generators=["a1^2 + a1*b2"]).is_linear
    assert not family(generators=["0"]).is_linear


PLANE = ring(("a", "b", "c"))


def state_of(*equations, nonzero=()):
    zero, units = (entry(list(texts)).polys(PLANE) for texts in (equations, nonzero))
    return slices._State(Case().where(zero, units))


@pytest.mark.parametrize(
    ("equation", "step", "fault"),
    [
        ("a - b", ["a", "b", "1"], ""),
        ("a - b", ["a", "c", "1"], "no equation"),
        ("a^2 - a + b", ["a", "a^2 + b", "1"], "circular"),
        ("a*b - c", ["a", "c", "b"], "divide by zero"),
        ("c", ["a", "c", "0"], "divide by zero"),
    ],
)
def test_a_forced_substitution_must_be_forced(equation, step, fault):
    with refused(fault):
        state_of(equation).solved(entry(step), PLANE)


def curve(first, second, one="1", other="b"):
    return {"substitutions": [["a", first, one], [other, second, "1"]]}


@pytest.mark.parametrize(
    ("equation", "node", "fault"),
    [
        ("a*b", {"factors": ["a"]}, "no equation"),
        ("1", {"factors": []}, "no equation"),
        ("a*b", {"divisor": "0", "variable": "a"}, "no equation"),
        ("a*b", {"divisor": "a", "variable": "a"}, "no equation"),
        ("a - b", {"substitutions": [["a", "c", "0"]]}, "no equation"),
        ("a^3 - b^2", curve("a^2", "a^3"), ""),
        ("a^3 - b^2", curve("a^2", "a^2"), "parametrises no"),
        ("a^3 - b^2", curve("1", "1"), "parametrises no"),
        ("a^3 - b^2", curve("a^2", "a^3", one="c"), "parametrises no"),
    ],
)
def test_the_branches_of_a_case_must_cover_it(equation, node, fault):
    with refused(fault):
        slices._branches(entry(node), state_of(equation), PLANE)


def test_a_division_keeps_the_case_in_which_it_is_not_allowed():
    for node in ({"substitutions": [["a", "c", "b"]]}, {"divisor": "a*b - c", "variable": "a"}):
        _, rest = slices._branches(entry(node), state_of("a*b - c"), PLANE)
        assert {"b", "c"} <= set(map(str, rest.case.simple))
        assert not rest.case.is_empty


@cache
def documents():
    folder = Folder(RESULTS / "cubic")
    names = ("components", "two-eigenfunctions")
    listed = (folder.load(f"{name}.json", "components")["components"].value for name in names)
    return folder, {family["name"]: family for families in listed for family in families}


@cache
def families():
    return {name: Family(checker({}).space, entry(e)) for name, e in documents()[1].items()}


def checker(known=None):
    """One for the study of cubic systems, with its families Q, P, X and L but no inclusions."""
    folder = deepcopy(documents()[0])
    found = NormalForms(folder, Question(folder.study))
    found.families = dict(families() if known is None else known)
    return found


def pencils(*members, moduli=()):
    return {"moduli": list(moduli), "members": [list(pair) for pair in members]}


@pytest.mark.parametrize("members", [[], [("x", "2*x")]])
def test_what_is_no_pencil(members):
    with refused("no pencils"):
        Pencils.read(LINEAR, entry(pencils(*members)))


@pytest.mark.parametrize(
    ("general", "special", "fault"),
    [
        (("x + y*t", "1"), ("x", "1"), ""),
        (("x + y*t", "1"), ("y", "1"), "not the general at"),
        # Limits with more systems, which fill a larger family, or one of the same dimension.
        (("x", "y*t + 1"), ("x", "1"), "changes the family"),
        (("x", "x^2 + t"), ("x", "x^2"), "changes the family"),
        # No change of coordinates removes this modulus, so the special family is smaller.
        (("x*y", "x^2 + x*t + y + 1"), ("x*y", "x^2 + y + 1"), "changes the family"),
    ],
)
def test_a_specialisation_must_keep_the_family(general, special, fault):
    step = {"general": pencils(general, moduli="t"), "special": pencils(special)}
    proofs = {"specialisations": [step | {"modulus": "t", "value": 0}]}
    with refused(fault):
        checker({}).read_inclusions(entry(proofs | {"removed": [], "relations": []}))


IDENTITY = dict.fromkeys(["m2", "m3", "e1", "e2", "w2", "w3"], "0")
IDENTITY |= dict.fromkeys(["m1", "m4", "w1", "w4"], "1")
CHANGE = {"values": IDENTITY, "denominator": "1", "relations": [], "order": [0]}


def test_a_limit_with_more_systems_does_not_lie_in_the_target():
    """x/(1 + t y) tends to x, but Q does not lie in P."""
    own = pencils(("x", "1"), moduli="s")
    proof = {"own_pencils": own, "pencils": own, "target": pencils(("x", "y + 1"))}
    proof["deformation"] = pencils(("x", "y*t + 1"), moduli="st")
    values = dict.fromkeys(IDENTITY, "0") | {"m1": "t", "m4": "1", "w1": "t", "w4": "t"}
    proof["change"] = CHANGE | {"values": values, "denominator": "t"}
    with refused("more systems"):
        checker({}).read_inclusions(entry({"removed": [proof], "relations": []}))


@pytest.mark.parametrize(
    ("inner", "target", "change", "fault"),
    [
        (pencils(("x", "y")), ("x", "y"), {}, ""),
        (pencils(("x", "y"), moduli=["m1"]), ("x", "y"), {}, "name of an unknown"),
        (pencils(("x", "y"), ("x", "1")), ("x", "y"), {}, "no order"),
        (pencils(("x^2", "y")), ("x", "y"), {"values": IDENTITY | {"w1": "x"}}, "on the state"),
        (pencils(("x + t", "y"), moduli="t"), ("x", "y"), {"relations": ["t"]}, "moduli general"),
        (pencils(("x", "y")), ("x", "y"), {"denominator": "0"}, "not invertible"),
    ],
)
def test_a_change_of_coordinates_must_be_one(inner, target, change, fault):
    space = checker({}).space
    first, second = (Pencils.read(space, entry(record)) for record in (inner, pencils(target)))
    with refused(fault):
        first.require_change(entry(CHANGE | change), second)


@pytest.mark.parametrize(
    ("name", "part", "donor", "fault"),
    [("Q", "pencils", "P", "another dimension"), ("P", "example", "Q", "not shown to lie")],
)
def test_a_family_is_that_of_its_pencils_and_holds_its_example(name, part, donor, fault):
    proof, stored = checker({}), documents()[1]
    record = stored[name] | {part: stored[donor][part]}
    with refused(fault):
        proof._link(Family(proof.space, entry(record)))


def outside(inner, outer, proof, reverse=("inside", "equations")):
    other = entry(dict(zip(("verdict", "by"), reverse, strict=True)))
    return checker()._is_outside(families()[inner], families()[outer], entry(proof), other)


@pytest.mark.parametrize(
    ("inner", "outer", "proof", "fault"),
    [
        ("X", "Q", {"by": "equation", "equation": 0, "value": "0"}, "equation holds"),
        ("X", "Q", {"by": "equation", "equation": 0, "value": "1"}, "value"),
        ("X", "L", {"by": "dimension"}, "not the larger"),
        ("X", "Q", {"by": "trust"}, "by: must be"),
    ],
)
def test_a_member_is_not_outside(inner, outer, proof, fault):
    with refused(fault):
        outside(inner, outer, proof)


def test_equal_dimensions_prove_only_what_the_reverse_does():
    proof = {"by": "dimension"}
    assert outside("X", "L", proof, ("outside", "equation"))
    assert not outside("X", "L", proof, ("outside", "membership"))
    for reverse in (("outside", "dimension"), ("undecided", "equation")):
        with refused("not the larger"):
            outside("X", "L", proof, reverse)


@pytest.mark.parametrize("exact", [True, False])
def test_a_test_of_membership_is_never_a_proof(exact):
    proof, known = checker(), families()
    membership = {"membership": {"exact": exact, "cases": []}}
    outer = Family(proof.space, entry(documents()[1]["L"] | membership))
    claim, reverse = entry({"by": "membership"}), entry({"verdict": "inside"})
    with refused("" if exact else "exact"):
        assert not proof._is_outside(known["X"], outer, claim, reverse)


@pytest.mark.parametrize(
    ("members", "counts", "fault"),
    [
        (["x", "1"], {}, "may be a limit"),
        (["x", "1"], {"systems": 1}, "systems"),
        (["x", "1"], {"tangents": 1}, "tangents"),
        (["x", "x"], {}, "no such pencil"),
        (["x^2", "1"], {}, "no such pencil"),
    ],
)
def test_the_counts_of_a_pencil_cannot_put_an_example_outside_its_own_family(
    members, counts, fault
):
    listed = {"members": members, "systems": 13, "tangents": 14} | counts
    with refused(fault):
        outside("Q", "Q", {"by": "pencils", "riccati": [listed]})


def test_nonlinear_equations_are_taken_on_trust_and_linear_ones_are_not():
    proof, known = checker(), families()
    assert not proof._is_inside(known["X"].form, known["P"], entry(""))
    field = known["L"].example.field
    assert proof._close(entry({}), field, [], {"P": known["P"]}) == {"P"}
    assert proof._close(entry({}), field, [], known) == set()


def test_an_end_must_be_its_candidate():
    proof, form = checker(), families()["X"].form
    for field in (families()["L"].form.field, [0 * rate for rate in form.field]):
        with refused("not the system"):
            proof._close(entry({"candidate": 0}), field, [form], {})


def relations(change):
    stored = documents()[0].load("containments.json", "containments", 2)["relations"].value
    return entry(change(stored))


@pytest.mark.parametrize("change", [lambda r: [*r, r[0]], lambda r: [r[1], *r[1:]]])
def test_each_pair_has_one_relation(change):
    with refused("each ordered pair"):
        checker()._check_relations(relations(change), [])


def test_two_tests_of_membership_do_not_prove_each_other():
    proof, exact = checker({}), {"membership": {"exact": True, "cases": []}}
    proof.families = {n: Family(proof.space, entry(documents()[1][n] | exact)) for n in "XL"}
    claim = {"verdict": "outside", "by": "membership"}
    proof._check_relations(
        entry([claim | {"inner": a, "outer": b} for a, b in ("XL", "LX")]), ["X", "L"]
    )
    assert "none is redundant" in proof.folder.findings.not_proved[-1]


def test_pencils_hold_only_for_those_with_their_moduli():
    first, second = (Pencils.read(LINEAR, entry(pencils(("x", "1"), moduli=m))) for m in "st")
    assert first.hold_for(first)
    assert not first.hold_for(second)


@pytest.mark.parametrize("names", ["a1 a2 a3 a4", "p1 p2 q1 q2"])
def test_the_coefficients_of_a_slice_are_none_of_its_other_unknowns(names):
    space = space_of(["{}*x + {}*y".format(*names.split()[k:]) for k in (0, 2)], names)
    with refused("a letter for each"):
        slices.Slices(space, entry({"parameters": []}))


def test_there_is_no_list_of_normal_forms_on_a_line():
    folder = checker({}).folder
    family = {"state": ["x"], "parameters": ["a1"], "field": ["a1*x"]}
    folder.study.value["family"] = family
    with refused("no list"):
        NormalForms(folder, Question(folder.study))


def forged(name, change):
    """A checker that reads one file with a change."""
    proof = checker({})
    load = proof.folder.load

    def read(file, *arguments):
        document = load(file, *arguments)
        if file == name:
            change(document.value)
        return document

    proof.folder.load = read
    return proof


@pytest.mark.parametrize(
    ("family", "fault"),
    [
        (lambda: documents()[1]["Q"], "too few"),
        (lambda: documents()[1]["X"] | {"name": "Q"}, "differs"),
    ],
)
def test_a_solvable_family_must_be_solvable_and_keep_its_name(family, fault):
    with refused(fault):
        forged("two-eigenfunctions.json", lambda d: d.update(components=[family()])).check()


def test_a_cover_with_an_unplaced_candidate_is_not_called_proved():
    proof = forged("containments.json", lambda d: d.update(undecided=[d["removed"].pop(0)]))
    proof.check()
    assert any("slices with an eigenfunction" in line for line in proof.folder.findings.not_proved)
    assert "ideal is prime: Q, P and X." in " ".join(proof.folder.findings.not_proved)


def test_a_cover_names_the_equations_that_it_trusts(monkeypatch):
    monkeypatch.setattr(NormalForms, "_is_inside", lambda *_: False)
    (proof := checker({})).check()
    assert "lies in Q ∪ P, if the equations of" in " ".join(proof.folder.findings.proved)
