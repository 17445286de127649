"""The irreducible factors of a polynomial over Q."""

from eigenvariety.algebra.batch import HIGH_DEGREE
from eigenvariety.polynomials import Poly, primitive

# Past this degree a trial factorisation in one variable is no longer quick.
_LARGEST_TRIAL = 500


def _has_irreducible_fibre(polynomial: Poly) -> bool:
    """A quick proof of irreducibility, where FLINT would lift many factors, as in x^n + y^n - 1."""
    degree, degrees = polynomial.total_degree(), polynomial.degrees()
    occurring = [index for index, power in enumerate(degrees) if power]
    if degree not in degrees or len(occurring) == 1 or degree > _LARGEST_TRIAL:
        return False
    # Its leading coefficient in this variable is constant, so each factor survives in the fibre.
    occurring.remove(degrees.index(degree))
    fibre = polynomial.subs({index: value for value, index in enumerate(occurring, 2)})
    return bool(fibre.factor()[1][0][0].total_degree() == degree)


def irreducible_factors(polynomial: Poly) -> list[Poly]:
    """The distinct factors over Q, in an order that does not depend on FLINT's."""
    if polynomial.total_degree() >= HIGH_DEGREE and _has_irreducible_fibre(polynomial):
        return [primitive(polynomial)]
    factors = [factor for factor, _ in polynomial.factor()[1]]
    return factors if len(factors) < 2 else sorted(factors, key=lambda f: (len(f), str(f)))
