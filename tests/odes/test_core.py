import pytest
from flint import fmpq

from eigenvariety import Ideal, InputError
from eigenvariety.arithmetic.fields import rational_functions
from eigenvariety.arithmetic.linear.fraction_free import independent_rows
from eigenvariety.odes import Ansatz, Eigenpair, System, generic_system, jacobian_minors
from eigenvariety.polynomials import ring
from support import load_data

x, y, z, r, k = ring(("x", "y", "z", "r", "k")).gens()
ONE = x**0
LOGISTIC = System(("x",), (r * x * (k - x),), rational_functions(("r", "k")), k)
SPACE = System(("x", "y", "z"), (x, y, z))


def test_the_papers_ansatz_gives_its_ten_equations():
    ansatz = Ansatz(generic_system(2, 2, constants=False), 1, 1)
    reference = load_data("reference/H.json")
    expected = Ideal(reference["generators"], ansatz.variables).generators
    equations = ansatz.equations()
    assert len(equations) == 10
    assert all(h in expected or -h in expected for h in equations)


def test_an_eigenvalue_is_over_the_systems_denominator():
    assert not Eigenpair(r * k, x, k - x).residual(LOGISTIC)
    assert Eigenpair(r, x, k - x).residual(LOGISTIC)


def test_numbers_for_parameters():
    assert str(LOGISTIC.specialised({"k": fmpq(1, 2)})) == "x' = -2*x^2*r + x*r"
    assert LOGISTIC.specialised({"r": 2}).parameters == ("k",)
    with pytest.raises(InputError, match="zero at k = 0"):
        LOGISTIC.specialised({"k": 0})


def test_independence_by_minors_and_by_elimination():
    quotients = [(x, y), (y**2, x**2), (x + z, ONE), (x**2 + x * z, y), (z, ONE)]
    gradients = [SPACE.quotient_gradient(*quotient) for quotient in quotients]
    assert list(independent_rows(gradients)) == [0, 2, 4]
    assert not any(jacobian_minors(gradients[:2]))
    assert not any(jacobian_minors([gradients[i] for i in (0, 2, 3)]))
    assert jacobian_minors([gradients[i] for i in (0, 2, 4)]) == [x]


def test_independence_over_a_number_field():
    gradients = [SPACE.gradient(x + r * y), SPACE.gradient(r * x + 2 * y)]
    assert list(independent_rows(gradients)) == [0, 1]
    assert list(independent_rows(gradients, lambda poly: poly % (r**2 - 2))) == [0]
