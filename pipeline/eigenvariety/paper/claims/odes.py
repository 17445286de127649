"""Printed ODEs and eigenpairs: the eigenfunction equation, and their place in a variety."""

import random
from collections.abc import Mapping, Sequence
from math import prod
from typing import cast

from flint import fmpq_mat

from eigenvariety.algebra import Ideal
from eigenvariety.arithmetic.fields import Fraction, cleared
from eigenvariety.odes import Eigenpair, System, jacobian_minors
from eigenvariety.paper.claims.evaluation import (
    STATE,
    Evaluator,
    is_polynomial_in_state,
    names_in,
    state_coefficients,
)
from eigenvariety.paper.claims.model import Refuted, formula, witness
from eigenvariety.paper.claims.record import Item
from eigenvariety.polynomials import format_polynomial
from eigenvariety.polynomials.terms import exponents_through
from eigenvariety.studies.study import PAPERS_ANSATZ

_POWERS = exponents_through(2, 2)[1:]


def residual(ode: Sequence[Fraction], eigenvalue: Fraction, phi: Fraction) -> Fraction:
    """F·∇φ − λφ, which is zero exactly for an eigenpair."""
    (*rates, scaled), common = cleared(phi.field, (*ode, eigenvalue))
    pair = Eigenpair(scaled, phi.numerator, phi.denominator)
    above = pair.residual(System(STATE, tuple(rates), denominator=common))
    return Fraction(phi.field, above, common * phi.denominator**2)


def derivative_along(ode: Sequence[Fraction], phi: Fraction) -> Fraction:
    """F·∇φ."""
    return residual(ode, 0 * phi, phi)


def jacobian(functions: Sequence[Fraction]) -> Fraction:
    """The determinant, which is zero exactly when the two functions are dependent."""
    field = functions[0].field
    plane = System(STATE, (field.zero,) * len(STATE))
    gradients = [plane.quotient_gradient(f.numerator, f.denominator) for f in functions]
    (above,) = jacobian_minors(gradients)
    return Fraction(field, above, prod(f.denominator for f in functions) ** 2)


def coefficients_of(ode: Sequence[Fraction]) -> dict[str, Fraction]:
    """a1 to b5, of an ODE that must be quadratic and without constants."""
    values = []
    for side in ode:
        parts = state_coefficients(side)
        if set(parts) - set(_POWERS) or not is_polynomial_in_state(side):
            item = formula("counterexample", "Side", side)
            raise Refuted("This is not of the form of Eq. (1).", item)
        values += [parts.get(power, 0 * side) for power in _POWERS]
    return dict(zip(PAPERS_ANSATZ.family.parameters, values, strict=True))


def failing_generator(
    ideal: Ideal, coefficients: Mapping[str, Fraction]
) -> tuple[str, Fraction] | None:
    """A generator that does not vanish on these coefficients, with its value."""
    evaluate = cast(Evaluator, coefficients["a1"].field)
    for text in map(format_polynomial, ideal.minimal_generators()):
        if value := evaluate(text, **coefficients):
            return text, value
    return None


def require_inside(ideal: Ideal, name: str, coefficients: Mapping[str, Fraction]) -> None:
    if failure := failing_generator(ideal, coefficients):
        raise Refuted(f"The equation {failure[0]} of {name} fails.", *witness(failure[1]))


def require_dense(ideal: Ideal, name: str, coefficients: Mapping[str, Fraction]) -> None:
    """The family with these coefficients is dense in the irreducible variety."""
    require_inside(ideal, name, coefficients)
    if (rank := _rank_at_a_point(coefficients)) != ideal.dimension():
        item = Item("counterexample", "Dimensions", f"{rank} against {ideal.dimension()}")
        raise Refuted(f"The family covers only a smaller part of {name}.", item)


def _rank_at_a_point(coefficients: Mapping[str, Fraction]) -> int:
    """The Jacobian's rank at one exact point: a lower bound on the dimension of the family."""
    names = sorted(names_in(*coefficients.values()))
    generator = random.Random(0)
    point = {name: generator.randint(2, 10**6) for name in names}
    rows = [
        [value.derivative(name).at(point).numerator.leading_coefficient() for name in names]
        for value in coefficients.values()
    ]
    return fmpq_mat(rows).rank() if names else 0
