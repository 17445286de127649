"""The system whose coefficients are all parameters (Eq. 1 of the paper, in any size)."""

from functools import cache
from math import comb

from eigenvariety.arithmetic.fields import rational_functions
from eigenvariety.odes.system import System
from eigenvariety.polynomials import ring
from eigenvariety.polynomials.terms import exponents_through

_STATE = ("x", "y", "z", "w")
_LETTERS = "abef"  # c and d are the ansatz's


@cache
def generic_system(variables: int, degree: int, *, constants: bool) -> System:
    """x' = a0 + a1 x + a2 y + a3 x² + ..., and likewise y' in b, z' in e and w' in f."""
    state = _STATE[:variables]
    terms = list(enumerate(exponents_through(variables, degree)))[0 if constants else 1 :]
    parameters = tuple(f"{letter}{k}" for letter in _LETTERS[:variables] for k, _ in terms)
    context = ring(state + parameters)
    coefficients = iter(context.gens()[variables:])
    monomials = [context.term(1, exponents + (0,) * len(parameters)) for _, exponents in terms]
    field = tuple(sum(next(coefficients) * monomial for monomial in monomials) for _ in state)
    return System(state, field, rational_functions(parameters))


def is_generic(system: System) -> bool:
    """Whether it is a generic system, with or without constants, under the same names."""
    variables, degree = system.dimension, max(system.degree, 1)
    # Counting first spares building the generic system of a high degree.
    terms = comb(variables + degree, degree)
    for constants, count in ((True, terms), (False, terms - 1)):
        if len(system.parameters) == variables * count and system.state == _STATE[:variables]:
            return system == generic_system(variables, degree, constants=constants)
    return False
