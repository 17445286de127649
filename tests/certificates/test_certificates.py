"""The builders give the committed certificates, and refuse what is not true."""

import pytest

from eigenvariety.certificates import build as certificates
from eigenvariety.certificates.cofactors import TrackedBasis
from eigenvariety.certificates.graded import GradedLifter
from eigenvariety.checker.ansatz import COEFFICIENTS
from eigenvariety.errors import CheckFailed
from eigenvariety.syntax import parse_polynomial, parse_polynomials
from support import RESULTS, load_data

STUDY = RESULTS / "linear"


def reference(name):
    texts = load_data(f"reference/{name}.json")["generators"]
    return [parse_polynomial(text, COEFFICIENTS) for text in texts]


def test_the_committed_certificates_are_current(tmp_path):
    cells, families, powers = (tmp_path / f"{n}.json" for n in ("cells", "families", "singular"))
    certificates.write_cells_and_families(variety=STUDY / "E.json", cells=cells, families=families)
    certificates.write_singular(component=STUDY / "Q.json", locus=STUDY / "X.json", powers=powers)
    for file in (cells, families, powers):
        assert file.read_bytes() == (STUDY / "certificates" / file.name).read_bytes()


def test_an_equation_that_does_not_follow_gets_no_cofactors():
    with pytest.raises(CheckFailed, match="does not follow from H"):
        certificates.cells_certificate(reference("Q")[:1])


def test_a_wrong_singular_set_gets_no_certificate():
    with pytest.raises(CheckFailed, match="no power of b3"):
        certificates.singular_certificate(reference("Q"), reference("L"))


@pytest.mark.parametrize("lifter", [GradedLifter, TrackedBasis])
def test_cofactors_combine_to_the_target(lifter):
    text = "x*z - y^2, x*w - y*z, x*y*w - x*z^2 + x*z - y^2, y*w - z^2"
    f, g, member, outsider = parse_polynomials(text)[1]
    p, q = lifter([f, g]).lift(member)
    assert p * f + q * g == member
    assert lifter([f, g]).lift(outsider) is None
