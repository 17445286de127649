"""An exact ODE in a component, like those of Section 6 of the paper, but found by search.

It is the general solution at a point with small coordinates that lies in no other component.
Its eigenfunctions are checked by substitution.
"""

from collections.abc import Iterator, Sequence
from itertools import islice

from eigenvariety.algebra import Ideal
from eigenvariety.algebra.decomposition.points import coordinates
from eigenvariety.arithmetic.fields import rational_functions
from eigenvariety.errors import CheckFailed
from eigenvariety.odes import Eigenpair, System, jacobian_minors
from eigenvariety.polynomials import (
    Poly,
    convert,
    format_polynomial,
    primitive,
    read_polynomial,
    ring,
)
from eigenvariety.polynomials.names import unused_name
from eigenvariety.polynomials.operations import from_univariate, to_univariate
from eigenvariety.studies.elimination.eigenpairs import GeneralSolution
from eigenvariety.studies.elimination.points import points
from eigenvariety.studies.elimination.records import AlgebraicNumber, EigenpairRecord, Example
from eigenvariety.studies.elimination.writing import factored_text

RATIONAL_ATTEMPTS = 12


def find_example(solution: GeneralSolution, others: Sequence[Ideal]) -> Example:
    """The example is rational if the search meets a rational point."""
    found = []
    for point in _typical_points(solution, others):
        if point.degree() == 1:
            return _example(solution, point)
        found.append(point)
    if not found:
        raise CheckFailed(f"no example was found on the component {solution.rules.component!r}")
    numbers = [name for name, _ in solution.rules.numbers]
    best = min(found, key=lambda point: (point.eliminate(*numbers).degree(), point.degree()))
    return _example(solution, best)


def _typical_points(solution: GeneralSolution, others: Sequence[Ideal]) -> Iterator[Ideal]:
    """They lie on no other component, and nothing is 0 at them that need not be."""
    family, rules, component = solution.family, solution.rules, solution.rules.component
    scale, *parts = solution.nonzero()
    needed = [scale, next(filter(None, solution.minors())), *parts]
    nonzero = [
        *(next(g for g in other.minimal_generators() if g not in component) for other in others),
        *(parameter for parameter in component.ring.gens() if parameter not in component),
        *(max(family.coefficients_of(poly).items())[1] for poly in needed),
    ]
    nonzero = [convert(poly, rules.ideal.ring) for poly in nonzero]
    # Which variables are left to solve for decides whether the point is rational.
    numbers = tuple(name for name, _ in rules.numbers)
    for order in (numbers + component.variables[::-1], component.variables + numbers):
        yield from islice(points(rules.ideal, order, nonzero), RATIONAL_ATTEMPTS)


def _example(solution: GeneralSolution, point: Ideal) -> Example:
    family, state = solution.family, solution.family.state
    number = unused_name("theta", (*state, *point.variables))
    context = ring((*state, number))
    entries, minimal = coordinates(point, number)
    minimal = convert(minimal, context)
    values = {n: convert(c, context) for n, c in zip(point.variables, entries, strict=True)}

    def at_point(poly: Poly) -> Poly:
        return poly.compose(*context.gens()[:-1], *values.values(), ctx=context) % minimal

    def ratio(above: Poly, below: Poly) -> Poly:
        modulus = to_univariate(minimal, len(state))
        inverse = to_univariate(at_point(below), len(state)).xgcd(modulus)[1]
        return at_point(above) * from_univariate(inverse, context.gens()[-1]) % minimal

    scale = family.ring.constant(1) * family.denominator
    _, lead = max(family.coefficients_of(solution.nonzero()[0]).items())
    *rates, below = (ratio(poly, lead) for poly in (*family.rates, scale))
    system = System.in_lowest_terms(state, rates, rational_functions(), below)
    algebraic = AlgebraicNumber(number, format_polynomial(primitive(minimal)))
    example = Example(
        ode=str(system),
        field=dict(zip(state, map(format_polynomial, system.rates), strict=True)),
        denominator=None if system.denominator == 1 else format_polynomial(system.denominator),
        parameters={name: format_polynomial(values[name]) for name in family.parameters},
        algebraic_number=algebraic if point.degree() > 1 else None,
        eigenpairs=tuple(
            _in_lowest_terms(state, ratio(above, below), at_point(p), at_point(r))
            for above, below, p, r in solution.pairs
        ),
    )
    verify_example(example, solution.is_integral)
    return example


def _in_lowest_terms(
    state: Sequence[str], eigenvalue: Poly, top: Poly, bottom: Poly
) -> EigenpairRecord:
    common = top.gcd(bottom)
    top, bottom = (primitive(part / common) for part in (top, bottom))
    written = factored_text(top, bottom, state)
    return EigenpairRecord(
        format_polynomial(eigenvalue), written, *map(format_polynomial, (top, bottom))
    )


def verify_example(example: Example, is_integral: bool = False) -> None:
    """Check an example from its text alone, by differentiating."""
    state, number = tuple(example.field), example.algebraic_number
    names = (*state, number.name) if number else state

    def read(text: str) -> Poly:
        return read_polynomial(text, names)

    def vanishes(polynomial: Poly) -> bool:
        if number:
            polynomial %= read(number.minimal_polynomial)
        return polynomial.is_zero()

    system, scale = System(state, tuple(map(read, example.field.values()))), example.denominator
    gradients = []
    for stored in example.eigenpairs:
        rate = read(stored.eigenvalue) * read(scale or "1")
        pair = Eigenpair(rate, read(stored.numerator), read(stored.denominator))
        is_trivial = vanishes(rate) != is_integral or any(map(vanishes, pair[1:]))
        if is_trivial or not vanishes(pair.residual(system)):
            raise CheckFailed(f"{stored.eigenfunction} is no eigenfunction of {example.ode}")
        gradients.append(pair.gradient(system))
    if all(map(vanishes, jacobian_minors(gradients))):
        raise CheckFailed(f"the eigenfunctions of {example.ode} are not independent")
