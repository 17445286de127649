"""Both proofs of completeness, on small ideals, and where each step must refuse."""

import pytest

from eigenvariety.algebra import Ideal
from eigenvariety.algebra.decomposition.sections import Section, modulo
from eigenvariety.studies.normal_forms.equations import completeness
from eigenvariety.studies.normal_forms.equations.completeness import (
    prove_by_basis,
    prove_by_sections,
)
from support import load_data

PRIME = 2**31 - 1
CUBIC = ["x*z - y^2", "y*w - z^2", "x*w - y*z"]
# The rational quartic is not Cohen-Macaulay: its sections have torsion, though it has none.
QUARTIC = ["x*w - y*z", "y^3 - x^2*z", "z^3 - y*w^2", "x*z^2 - y^2*w"]


def ideal(texts, variables="xyzw"):
    return Ideal(texts, list(variables))


def reference(name):
    document = load_data(f"reference/{name}.json")
    return Ideal(document["generators"], document["variables"])


def degree_by_sections(given, dimension):
    found = prove_by_sections(given.generators, dimension)
    return found and found.degree


@pytest.mark.parametrize(
    ("texts", "variables", "dimension", "degree", "level"),
    [
        (["x - y", "z"], "xyzw", 2, 1, 1),
        (CUBIC, "xyzw", 2, 3, 1),
        (QUARTIC, "xyzw", 2, 4, 2),
        (QUARTIC, "xyzwuv", 4, 4, 2),
    ],
)
def test_sections_prove_a_prime_ideal_complete(texts, variables, dimension, degree, level):
    found = prove_by_sections(ideal(texts, variables).generators, dimension)
    assert found.degree == degree
    assert f"section of dimension {level} has degree {degree}" in found.proof


@pytest.mark.parametrize("missing", range(4))
def test_sections_notice_any_missing_equation(missing):
    rest = QUARTIC[:missing] + QUARTIC[missing + 1 :]
    assert degree_by_sections(ideal(rest), 2) is None


@pytest.mark.parametrize("dimension", [1, 3])
def test_sections_refuse_a_wrong_dimension(dimension):
    assert degree_by_sections(ideal(CUBIC), dimension) is None


@pytest.mark.parametrize("texts", [CUBIC[:2], ["x^2", "y"], ["x*y", "z"]])
def test_sections_refuse_a_second_or_a_double_component(texts):
    assert degree_by_sections(ideal(texts), 2) is None


@pytest.mark.parametrize("embedded", ["xy", "xyz", "xyzw", "xyzwu", "xyzwuv"])
def test_sections_notice_an_embedded_component_of_any_dimension(embedded):
    """The small ones miss the first sections, where only the torsion at the origin shows them."""
    texts = [f"(x*w - y*z + u*v)*{name}" for name in embedded]
    assert degree_by_sections(ideal(texts, "xyzwuv"), 5) is None


def test_sections_notice_an_isolated_component_of_low_dimension():
    both = ideal(CUBIC, "xyzwuv").intersect(ideal(["x - w", "y", "z", "u", "v"], "xyzwuv"))
    assert degree_by_sections(both, 4) is None


@pytest.mark.parametrize(
    ("texts", "dimension"),
    [
        # Modulo the prime the two equations agree.
        (["x*y", f"x*y + {PRIME}*x*z"], 3),
        ([f"x*({PRIME}*y + z)", "x*z", "x*w", "x^2"], 3),
        # Over Q this is prime. Modulo the prime it splits, and nothing may be concluded.
        ([f"x*y + {PRIME}*z*w"], 3),
    ],
)
def test_an_unlucky_prime_gives_no_proof(texts, dimension):
    assert degree_by_sections(ideal(texts), dimension) is None


def test_sections_that_are_too_large_give_no_proof(monkeypatch):
    monkeypatch.setattr(completeness, "_MOST_MONOMIALS", 1)
    assert degree_by_sections(ideal(QUARTIC), 2) is None


def test_the_torsion_of_a_section():
    line_and_point = modulo(ideal(["x^2", "x*y"], "xyz").generators, PRIME)
    assert Section(line_and_point, 2).torsion() == 1
    plane = Section(line_and_point, 3)
    assert plane.torsion() == 0
    assert [plane.torsion_modulo(power) for power in (1, 2, 3)] == [1, 2, 3]


@pytest.mark.parametrize("name", ["A1", "B1", "B2", "C2", "Q", "T3", "T13"])
def test_sections_agree_with_the_stored_proof_by_basis(at_origin, name):
    entry = at_origin.named[name]
    assert prove_by_sections(at_origin.equations(name), entry.dimension).degree == entry.degree


def test_a_basis_proves_only_the_right_prime_ideal():
    assert prove_by_basis(reference("E"), 8) is None
    assert prove_by_basis(reference("Q"), 7) is None
    assert "a5 is not a zero divisor" in prove_by_basis(reference("Q"), 8).proof


def test_a_basis_shows_an_embedded_component():
    quadrics = reference("X")
    cubics = [p * v for p in quadrics.generators for v in quadrics.ring.gens()]
    assert prove_by_basis(Ideal(cubics, quadrics.variables), 6) is None
