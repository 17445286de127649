"""An exact ODE in a component, and in no other, with eigenfunctions checked by substitution."""

import logging
from collections.abc import Iterator, Sequence
from itertools import count, islice
from typing import Any

from eigenvariety.algebra import Ideal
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
from eigenvariety.studies.elimination.cells import Cell, cells
from eigenvariety.studies.elimination.points import coordinates, points
from eigenvariety.studies.study import Study

_log = logging.getLogger(__name__)
RATIONAL_ATTEMPTS = 6


def find_example(
    study: Study, equations: Sequence[Poly], component: Ideal, others: Sequence[Ideal]
) -> dict[str, Any]:
    """The example as a document. It is rational if the search meets a rational point."""
    # A typical ODE lies on no other component, and has no parameter 0 that need not be.
    separating = (next(g for g in o.minimal_generators() if g not in component) for o in others)
    nonzero = [*separating, *(p for p in component.ring.gens() if p not in component)]
    for ode in points(component, component.variables, nonzero):
        for cell in cells(study).values():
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
    free = [name for name in cell.study.ansatz.unknowns[0].numerator if name in cell.unknowns]
    guess = [f"{name} - {value}" for value, name in enumerate(reversed(free), start=2)]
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
    fixed: Sequence[str] = (),
) -> Iterator[Ideal]:
    """Points of the cell that solve H and count, above the given ODEs."""
    context, inequations = ring(cell.variables), cell.inequations()
    conditions = [convert(generator, context) for generator in odes.minimal_generators()]
    above = Ideal([*cell.restrict(equations), *conditions, *fixed], cell.variables)
    eigenvalues = [unknowns.eigenvalue for unknowns in cell.study.ansatz.unknowns]
    order = sorted(cell.unknowns, key=lambda name: name in eigenvalues) + list(odes.variables)
    found = points(above.saturate(*inequations), order, [convert(p, context) for p in nonzero])
    return (point for point in found if not all(map(point.contains, inequations)))


def _example(cell: Cell, point: Ideal) -> dict[str, Any]:
    study, state = cell.study, cell.study.family.state
    taken = {*state, *study.ansatz.variables}
    number = next(name for k in count() if (name := f"theta{k or ''}") not in taken)
    context = ring((*state, number))
    entries, minimal = coordinates(point, number)
    minimal = convert(minimal, context)
    values = {name: context.constant(value) for name, value in cell.fixed.items()}
    values |= {n: convert(c, context) for n, c in zip(point.variables, entries, strict=True)}
    images = [*context.gens()[:-1], *(values[name] for name in study.ansatz.variables)]

    def at_point(polynomial: Poly) -> Poly:
        return polynomial.compose(*images, ctx=context) % minimal

    field = [at_point(rate) for rate in study.ansatz.system.field]
    eigenpairs = [
        {
            "eigenvalue": format_polynomial(at_point(eigenvalue)),
            **_quotient(at_point(top), at_point(bottom)),
        }
        for eigenvalue, top, bottom in study.ansatz.eigenpairs
    ]
    rates = [format_polynomial(rate) for rate in field]
    algebraic = {"name": number, "minimal_polynomial": format_polynomial(primitive(minimal))}
    example = {
        "ode": str(System(state, tuple(field))),
        "field": dict(zip(state, rates, strict=True)),
        "parameters": {name: format_polynomial(values[name]) for name in study.family.parameters},
        "algebraic_number": algebraic if point.degree() > 1 else None,
        "eigenpairs": eigenpairs,
    }
    verify_example(example)
    return example


def _quotient(top: Poly, bottom: Poly) -> dict[str, str]:
    common = top.gcd(bottom)
    numerator, denominator = (format_polynomial(primitive(p / common)) for p in (top, bottom))
    above = f"({numerator})" if " " in numerator else numerator
    below = f"({denominator})" if " " in denominator or "*" in denominator else denominator
    written = numerator if denominator == "1" else f"{above}/{below}"
    return {"eigenfunction": written, "numerator": numerator, "denominator": denominator}


def verify_example(example: dict[str, Any]) -> None:
    """Check an example from its text alone, by differentiating."""
    state, number = list(example["field"]), example["algebraic_number"]
    names = [*state, number["name"]] if number else state

    def read(text: str) -> Poly:
        return read_polynomial(text, names)

    def vanishes(polynomial: Poly) -> bool:
        if number:
            polynomial %= read(number["minimal_polynomial"])
        return polynomial.is_zero()

    system = System(tuple(state), tuple(map(read, example["field"].values())))
    gradients = []
    for pair in example["eigenpairs"]:
        parts = Eigenpair(*(read(pair[key]) for key in Eigenpair._fields))
        if any(map(vanishes, parts)) or not vanishes(parts.residual(system)):
            raise CheckFailed(f"{pair['eigenfunction']} is no eigenfunction of {example['ode']}")
        gradients.append(parts.gradient(system))
    if all(map(vanishes, jacobian_minors(gradients))):
        raise CheckFailed(f"the eigenfunctions of {example['ode']} are not independent")
