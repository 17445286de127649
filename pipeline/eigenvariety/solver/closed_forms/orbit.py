"""One orbit on a rational curve, along which the motion is a Riccati equation.

The curve then has a parameter z with z(0) = 0 and z' = 1 + c z², in which the state is a quotient
of polynomials. By Kronecker's theorem, the Hankel matrix of its series in z loses rank. That gives
c, and then the denominator. The curve itself is never needed, nor are its singular points.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, reduce
from math import factorial
from typing import Any

from flint import fmpq, fmpq_poly, nmod_poly

from eigenvariety.arithmetic.fields import Fraction, cleared, gcd_of, irreducible_factors
from eigenvariety.arithmetic.fields.factoring import degree
from eigenvariety.arithmetic.fields.reductions import random_reductions
from eigenvariety.arithmetic.linear.determinants import minors
from eigenvariety.odes.residues import ResidueSystem
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import dot
from eigenvariety.solver.closed_forms.elementary import Elementary, Quotient
from eigenvariety.solver.closed_forms.projective import homogenised, riccati
from eigenvariety.solver.closed_forms.special.charts import slope
from eigenvariety.solver.plane import Z
from eigenvariety.solver.variables import InitialValueProblem, Point, at_point

MAX_DEGREE = 4  # of the curve
MAX_TERMS = 3000  # of a derivative along the flow
_CURVES = {1: "an invariant line", 2: "an invariant conic"}


def _jets(poly: Any, derivative: Callable[[Any], Any], count: int) -> Iterator[Any]:
    """It and its derivatives along the flow, while they are short."""
    for k in range(count):
        poly = derivative(poly) if k else poly
        if len(poly) > MAX_TERMS:
            return
        yield poly


@cache
def _weight(n: int, k: int) -> fmpq:
    """The coefficient of zⁿ in tᵏ/k!, where t = atan z."""
    time = fmpq_poly([fmpq((-1) ** (j // 2), j) if j % 2 else 0 for j in range(n + 1)])
    return (time**k)[n] / factorial(k)


def _series(jets: Sequence[Any], c: Any, number: Callable[[fmpq], Any] = fmpq) -> list[Any]:
    """The coefficients in z of a function with these derivatives by the time."""
    return [
        sum(c ** ((n - k) // 2) * jets[k] * number(_weight(n, k)) for k in range(n % 2, n + 1, 2))
        for n in range(len(jets))
    ]


def _hankel(series: Sequence[Any], order: int) -> list[list[Any]]:
    """Its kernel holds the denominators of this degree."""
    return [[series[n - j] for j in range(order + 1)] for n in range(order + 1, 2 * order + 3)]


def _general_form(problem: InitialValueProblem) -> Poly:
    return sum(x * 37**k for k, x in enumerate(problem.system.coordinates))


def _possible_degrees(problem: InitialValueProblem) -> Iterator[int]:
    """Those that a prime does not rule out."""
    modular = ResidueSystem(problem.system, next(random_reductions(problem.field)))
    prime = modular.reduction.prime
    point = [modular.residue(value.numerator, value.denominator) % prime for value in problem.start]
    polys = _jets(modular.image(_general_form(problem)), modular.derivative, 2 * MAX_DEGREE + 3)
    c, jets = nmod_poly([0, 1], prime), [int(poly(*point)) for poly in polys]
    series = _series(jets, c, lambda q: int(q.p) * pow(int(q.q), -1, prime))
    for order in range(1, (len(series) - 1) // 2):
        if reduce(nmod_poly.gcd, minors(_hankel(series, order), order + 1, c**0), c * 0).degree():
            yield order


def _parametrised(problem: InitialValueProblem, order: int) -> Iterator[tuple[Fraction, Point]]:
    """Candidates for c, each with the state as a function of z."""
    system, field = problem.system, problem.field
    z = Fraction(field, field.scratch)

    def jets(poly: Poly, count: int) -> list[Fraction]:
        polys = enumerate(_jets(poly, system.derivative, count))
        return [problem.at_start(p) / system.denominator**k for k, p in polys]

    if len(form := jets(_general_form(problem), 2 * order + 3)) < 2 * order + 3:
        return
    rows = _hankel(cleared(field, _series(form, z))[0], order)
    conditions = list(filter(None, map(field.reduce, minors(rows, order + 1, field.one))))
    for factor in irreducible_factors(field, gcd_of(field, conditions)) if conditions else ():
        if degree(factor) == 1:
            constant, leading = Fraction(field, factor).coefficients_in(Z, 2)
            c = -constant / leading
            rows = _hankel(cleared(field, _series(form, c))[0], order)
            for weights in field.kernel(rows, order + 1)[:1]:
                powers = [z**k for k in range(order + 1)]
                below, point = dot(powers, weights), []
                for x in system.coordinates:
                    product = below * dot(powers, _series(jets(x, order + 1), c))
                    point.append(
                        dot(powers, product.coefficients_in(Z, order + 1)[: order + 1]) / below
                    )
                yield c, tuple(point)


def solve_on_orbit(given: InitialValueProblem) -> Elementary | None:
    """From a point that is not an equilibrium."""
    if given.is_general:
        return None
    problem = given.with_parameters()
    system, field = problem.system, problem.field
    for order in _possible_degrees(problem):
        for c, point in _parametrised(problem, order):
            speed = (c * field.scratch**2 + 1) * system.denominator
            pairs = zip(point, system.rates, strict=True)
            if all(slope(x) * speed == at_point(rate, point) for x, rate in pairs):
                n, d = riccati([c**0, c * 0, c], c * 0)
                tops, scale = cleared(field, point)
                *above, bottom = (homogenised(poly, n, d, order) for poly in (*tops, scale))
                curve = _CURVES.get(order, f"a rational curve of degree {order}")
                quotients = [Quotient(top, (bottom,)) for top in above]
                return Elementary.of(f"the orbit lies on {curve}", quotients)
    return None
