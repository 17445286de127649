"""Every case of ideals.json, and the traps of Macaulay2, on both backends."""

import pytest

from eigenvariety.algebra import Ideal
from eigenvariety.backends import load_backend
from support import load_data

CASES = load_data("ideals.json")


@pytest.fixture(params=["flint", pytest.param("macaulay2", marks=pytest.mark.macaulay2)])
def backend(request):
    return load_backend(request.param)


def monic(texts, variables):
    return {str(p / p.leading_coefficient()) for p in Ideal(texts, variables).generators}


def basis(ideal):
    return {str(p) for p in ideal.groebner()}


@pytest.mark.parametrize("case", CASES, ids=[case["id"] for case in CASES])
def test_case(backend, case):
    variables, argument, expected = case["variables"], case["argument"], case["expected"]
    ideal = Ideal(case["generators"], variables)
    match case["operation"]:
        case "dim_degree":
            known = backend.groebner(ideal)
            assert (known.dimension(), known.degree()) == (expected["dim"], expected["degree"])
            return
        case "minimal_primes":
            found = [sorted(basis(prime.ideal)) for prime in backend.minimal_primes(ideal)]
            assert sorted(found) == sorted(sorted(monic(e, variables)) for e in expected)
            return
        case "groebner":
            result = backend.groebner(ideal)
        case "saturate":
            result = backend.saturate(ideal, Ideal(argument, variables).generators)
        case "eliminate":
            result = backend.eliminate(ideal, argument)
        case "intersect":
            result = backend.intersect([ideal, Ideal(argument, variables)])
        case "singular_locus":
            result = backend.singular_locus(ideal)
    assert basis(result) == monic(expected, result.variables)


def test_names_that_macaulay2_reserves(backend):
    ideal = Ideal(["pi*ii", "pi*zeta*λ"], ["pi", "ii", "zeta", "λ"])
    result = backend.saturate(ideal, Ideal(["pi"], ideal.variables).generators)
    assert result == Ideal(["ii", "zeta*λ"], ideal.variables)


def test_saturating_from_a_known_basis(backend):
    ideal = Ideal(["x*z - y^2", "x*w - y*z"], ["x", "y", "z", "w"])
    result = backend.saturate(ideal, ideal.ring.gens()[:1], basis_known=True)
    assert result == Ideal([*ideal.generators, "z^2 - y*w"], ideal.variables)


def test_the_unit_ideal_has_no_component(backend):
    assert backend.minimal_primes(Ideal(["x", "x - 1"])) == ()


@pytest.mark.parametrize(
    ("generators", "expected"),
    [
        # A cusp in the plane z = 0: its Jacobian is nowhere zero, but drops rank.
        (["z", "y^2 - x^3"], ["x", "y", "z"]),
        # A plane, and a cuspidal curve that misses it.
        (["(z - 1)*z", "(z - 1)*(y^2 - x^3)"], ["x", "y", "z"]),
        # The Jacobian is zero only at the origin, and drops rank along the whole w axis.
        (["x*z - y^2", "x*w - z^2 - y*z"], ["x", "y", "z"]),
    ],
)
def test_singular_locus_uses_minors_of_size_codimension(backend, generators, expected):
    ideal = Ideal(generators)
    locus = backend.singular_locus(ideal)
    assert locus == Ideal(expected, ideal.variables)
