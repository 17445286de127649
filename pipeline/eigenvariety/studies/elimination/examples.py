"""An exact ODE in a component, like those of Section 6 of the paper, but found by search.

It lies in no other component, and its eigenfunctions are checked by substitution.
"""

import logging
from collections.abc import Iterator, Mapping, Sequence
from itertools import count, islice

from eigenvariety.algebra import Ideal
from eigenvariety.algebra.points import coordinates
from eigenvariety.errors import CheckFailed
from eigenvariety.odes import Ansatz, Eigenpair, System, jacobian_minors
from eigenvariety.polynomials import (
    Poly,
    convert,
    format_polynomial,
    primitive,
    read_polynomial,
    ring,
)
from eigenvariety.studies.elimination.cells import Cell, cells_above
from eigenvariety.studies.elimination.points import points
from eigenvariety.studies.elimination.records import AlgebraicNumber, EigenpairRecord, Example

_log = logging.getLogger(__name__)
RATIONAL_ATTEMPTS = 6


def find_example(
    ansatz: Ansatz,
    equations: Sequence[Poly],
    component: Ideal,
    others: Sequence[Ideal],
    projections: Mapping[str, Ideal],
) -> Example:
    """The example is rational if the search meets a rational point."""
    # A typical ODE lies on no other component, and has no parameter 0 that need not be.
    separating = (next(g for g in o.minimal_generators() if g not in component) for o in others)
    nonzero = [*separating, *(p for p in component.ring.gens() if p not in component)]
    for ode in points(component, component.variables, nonzero):
        for cell in cells_above(ansatz, ode, projections):
            if best := next(_solutions(cell, equations, ode, []), None):
                if best.degree() > 1:
                    best = _rational_solution(cell, equations, component, nonzero) or best
                _log.info("example of degree %d on the cell %s", best.degree(), cell.name)
                return _example(cell, best)
    raise CheckFailed(f"no ODE with an eigenfunction was found on the component {component!r}")


def _rational_solution(
    cell: Cell, equations: Sequence[Poly], component: Ideal, nonzero: Sequence[Poly]
) -> Ideal | None:
    """Choose the eigenfunction first: H is then linear in a generic family's parameters."""
    # The search is far cheaper once a numerator is guessed.
    free = [name for name in cell.ansatz.unknowns[0].numerator if name in cell.unknowns]
    variables = (read_polynomial(name, cell.variables) for name in reversed(free))
    guess = [variable - value for value, variable in enumerate(variables, start=2)]
    for fixed in [guess, []] if guess else [[]]:
        found = _solutions(cell, equations, component, nonzero, fixed)
        for point in islice(found, RATIONAL_ATTEMPTS):
            if point.degree() == 1:
                return point
    return None


def _solutions(
    cell: Cell,
    equations: Sequence[Poly],
    odes: Ideal,
    nonzero: Sequence[Poly],
    fixed: Sequence[Poly] = (),
) -> Iterator[Ideal]:
    """Points of the cell that solve H and count, above the given ODEs."""
    context, inequations = ring(cell.variables), cell.inequations()
    conditions = [convert(generator, context) for generator in odes.minimal_generators()]
    above = Ideal([*cell.restrict(equations), *conditions, *fixed], cell.variables)
    eigenvalues = cell.ansatz.eigenvalue_names
    order = sorted(cell.unknowns, key=lambda name: name in eigenvalues) + list(odes.variables)
    found = points(above.saturate(*inequations), order, [convert(p, context) for p in nonzero])
    return (point for point in found if not all(map(point.contains, inequations)))


def _example(cell: Cell, point: Ideal) -> Example:
    ansatz, state = cell.ansatz, cell.ansatz.family.state
    taken = {*state, *ansatz.variables}
    number = next(name for k in count() if (name := f"theta{k or ''}") not in taken)
    context = ring((*state, number))
    entries, minimal = coordinates(point, number)
    minimal = convert(minimal, context)
    values = {name: context.constant(value) for name, value in cell.fixed.items()}
    values |= {n: convert(c, context) for n, c in zip(point.variables, entries, strict=True)}
    images = [*context.gens()[:-1], *(values[name] for name in ansatz.variables)]

    def at_point(polynomial: Poly) -> Poly:
        return polynomial.compose(*images, ctx=context) % minimal

    system = System(state, tuple(map(at_point, ansatz.system.field)))
    algebraic = AlgebraicNumber(number, format_polynomial(primitive(minimal)))
    example = Example(
        ode=str(system),
        field=dict(zip(state, map(format_polynomial, system.field), strict=True)),
        parameters={name: format_polynomial(values[name]) for name in ansatz.family.parameters},
        algebraic_number=algebraic if point.degree() > 1 else None,
        eigenpairs=tuple(_in_lowest_terms(*map(at_point, pair)) for pair in ansatz.eigenpairs),
    )
    verify_example(example)
    return example


def _in_lowest_terms(eigenvalue: Poly, top: Poly, bottom: Poly) -> EigenpairRecord:
    common = top.gcd(bottom)
    numerator, denominator = (format_polynomial(primitive(p / common)) for p in (top, bottom))
    above = f"({numerator})" if " " in numerator else numerator
    below = f"({denominator})" if " " in denominator or "*" in denominator else denominator
    written = numerator if denominator == "1" else f"{above}/{below}"
    return EigenpairRecord(format_polynomial(eigenvalue), written, numerator, denominator)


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
