"""An exact ODE in a component, like those of Section 6 of the paper, but found by search.

It is the general solution at a point with small coordinates that lies in no other component.
Its eigenfunctions are checked by substitution.
"""

from collections.abc import Iterator, Sequence
from itertools import islice

from eigenvariety.algebra import Ideal
from eigenvariety.algebra.decomposition.points import coordinates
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
    needed = [family.ring.constant(1) * family.denominator, next(filter(None, solution.minors()))]
    needed += [rules.reduce(part) for pair in solution.pairs for part in pair]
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
    system = System(state, tuple(ratio(rate, scale) for rate in family.rates))
    algebraic = AlgebraicNumber(number, format_polynomial(primitive(minimal)))
    example = Example(
        ode=str(system),
        field=dict(zip(state, map(format_polynomial, system.rates), strict=True)),
        parameters={name: format_polynomial(values[name]) for name in family.parameters},
        algebraic_number=algebraic if point.degree() > 1 else None,
        eigenpairs=tuple(
            _in_lowest_terms(state, ratio(above, below), at_point(p), at_point(r))
            for above, below, p, r in solution.pairs
        ),
    )
    verify_example(example)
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


def verify_example(example: Example) -> None:
    """Check an example from its text alone, by differentiating."""
    state, number = tuple(example.field), example.algebraic_number
    names = (*state, number.name) if number else state

    def read(text: str) -> Poly:
        return read_polynomial(text, names)

    def vanishes(polynomial: Poly) -> bool:
        if number:
            polynomial %= read(number.minimal_polynomial)
        return polynomial.is_zero()

    system = System(state, tuple(map(read, example.field.values())))
    gradients = []
    for stored in example.eigenpairs:
        pair = Eigenpair(read(stored.eigenvalue), read(stored.numerator), read(stored.denominator))
        if any(map(vanishes, pair)) or not vanishes(pair.residual(system)):
            raise CheckFailed(f"{stored.eigenfunction} is no eigenfunction of {example.ode}")
        gradients.append(pair.gradient(system))
    if all(map(vanishes, jacobian_minors(gradients))):
        raise CheckFailed(f"the eigenfunctions of {example.ode} are not independent")
