"""An exact ODE in a component, and in no other, with eigenfunctions checked by substitution."""

import logging
import random
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from eigenvariety.algebra import Ideal
from eigenvariety.backends.calculus import residual
from eigenvariety.derivation.cells import Cell, cells
from eigenvariety.derivation.components import size_order
from eigenvariety.derivation.family import format_system
from eigenvariety.derivation.study import Study
from eigenvariety.derivation.trivial import jacobian_minors
from eigenvariety.errors import CheckFailed
from eigenvariety.polynomials import (
    Poly,
    convert,
    format_polynomial,
    parse_polynomial,
    primitive,
    ring,
)

_log = logging.getLogger(__name__)
# Points tried on a cell in the hope of a rational one, and in all.
RATIONAL_ATTEMPTS, ATTEMPTS = 8, 40


def find_example(
    study: Study, equations: Sequence[Poly], component: Ideal, others: Sequence[Ideal]
) -> dict[str, Any]:
    """The example as a document. It is rational if the search meets a rational point."""
    largest, *_ = every = list(cells(study).values())
    # The largest cell is by far the costliest, and cheap once a numerator is guessed.
    numerator = [name for name in study.unknowns[0].numerator if name in largest.unknowns]
    guess = [f"{name} - {value}" for value, name in enumerate(reversed(numerator), start=2)]
    for cell, fixed in [(largest, guess), *((cell, []) for cell in every)]:
        best = None
        points = _points(cell, equations, fixed, component, others)
        for number, point in enumerate(points, start=1):
            if best is None or point.degree() < best.degree():
                best = point
            if best.degree() == 1 or number == RATIONAL_ATTEMPTS:
                break
        if best is not None:
            _log.info("example of degree %d on the cell %s", best.degree(), cell.name)
            return _example(cell, best)
    raise CheckFailed(f"no ODE with an eigenfunction was found on the component {component!r}")


def _points(
    cell: Cell,
    equations: Sequence[Poly],
    fixed: Sequence[str],
    component: Ideal,
    others: Sequence[Ideal],
) -> Iterator[Ideal]:
    """Maximal ideals of solutions on the cell, over the component and outside the others."""
    inequations = cell.inequations()
    above = Ideal([*cell.restrict(equations), *_lifted(component, cell), *fixed], cell.variables)
    above = above.saturate(*inequations)
    # Only Random.random is promised to give the same numbers in every Python version.
    chance = random.Random(0)
    for attempt in range(ATTEMPTS):
        if above.dimension() < max(0, component.dimension() - len(fixed)):
            return
        finite = _cut_to_points(above, _cutting_order(cell, attempt), chance, 2 + attempt // 2)
        found = [prime.ideal for prime in finite.minimal_primes()] if finite else []
        for point in sorted(found, key=size_order):
            if all(map(point.contains, inequations)):
                continue
            shared = [o for o in others if all(map(point.contains, _lifted(o, cell)))]
            if not shared:
                yield point
                break
            outside = next(g for g in shared[0].minimal_generators() if g not in component)
            above = above.saturate(convert(outside, above.ring))


def _lifted(ideal: Ideal, cell: Cell) -> list[Poly]:
    return [convert(generator, ring(cell.variables)) for generator in ideal.minimal_generators()]


def _cutting_order(cell: Cell, attempt: int) -> list[str]:
    """Once an eigenfunction is fixed, H is linear in a generic family's parameters."""
    eigenvalues = [unknowns.eigenvalue for unknowns in cell.study.unknowns]
    first = [name for name in cell.unknowns if name not in eigenvalues] + eigenvalues
    parameters = list(cell.study.family.parameters)
    turn = attempt // 2 % len(parameters)
    parameters = parameters[turn:] + parameters[:turn]
    return parameters + first if attempt % 2 else first + parameters


def _cut_to_points(
    ideal: Ideal, order: Sequence[str], chance: random.Random, bound: int
) -> Ideal | None:
    """Give small nonzero values to free variables, until finitely many points are left."""
    for name in order:
        if ideal.dimension() == 0:
            break
        value = (1 + int(chance.random() * bound)) * (1 if chance.random() < 0.6 else -1)
        cut = ideal + [ideal.ring.gens()[ideal.variables.index(name)] - value]  # noqa: RUF005
        if cut.dimension() == ideal.dimension() - 1:
            ideal = Ideal.from_groebner(cut.groebner(), cut.variables)
    return ideal if ideal.dimension() == 0 else None


def _coordinates(point: Ideal, number: str) -> tuple[list[Poly], Poly]:
    """The point's coordinates as polynomials in one algebraic number, and its minimal polynomial."""
    names = (*point.variables, number)
    *variables, root = ring(names).gens()
    basis = [convert(generator, ring(names)) for generator in point.groebner()]
    forms = (sum(k**i * v for i, v in enumerate(variables)) for k in count(1))
    for form in (form for source in (variables, forms) for form in source):
        minimal, *rest = Ideal([*basis, root - form], names).groebner("lex")
        if minimal.total_degree() == point.degree():
            return [v - g for v, g in zip(variables, reversed(rest), strict=True)], minimal
    raise AssertionError("a number field has a primitive element")


def _example(cell: Cell, point: Ideal) -> dict[str, Any]:
    study, state = cell.study, cell.study.family.state
    taken = {*state, *study.variables}
    number = next(name for k in count() if (name := f"theta{k or ''}") not in taken)
    context = ring((*state, number))
    coordinates, minimal = _coordinates(point, number)
    minimal = convert(minimal, context)
    values = {name: context.constant(value) for name, value in cell.fixed.items()}
    values |= {n: convert(c, context) for n, c in zip(point.variables, coordinates, strict=True)}
    images = [*context.gens()[:-1], *(values[name] for name in study.variables)]

    def at_point(polynomial: Poly) -> Poly:
        return polynomial.compose(*images, ctx=context) % minimal

    field = [at_point(rate) for rate in study.ansatz.read(study.family.field)]
    eigenpairs = [
        {
            "eigenvalue": format_polynomial(at_point(eigenvalue)),
            **_quotient(at_point(top), at_point(bottom)),
        }
        for eigenvalue, top, bottom in study.ansatz.eigenpairs()
    ]
    rates = [format_polynomial(rate) for rate in field]
    algebraic = {"name": number, "minimal_polynomial": format_polynomial(primitive(minimal))}
    example = {
        "ode": format_system(state, rates),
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
    written = numerator if denominator == "1" else f"({numerator})/({denominator})"
    return {"eigenfunction": written, "numerator": numerator, "denominator": denominator}


def verify_example(example: dict[str, Any]) -> None:
    """Check an example from its text alone, by differentiating."""
    state, number = list(example["field"]), example["algebraic_number"]
    names = [*state, number["name"]] if number else state

    def read(text: str) -> Poly:
        return parse_polynomial(text, names)

    def vanishes(polynomial: Poly) -> bool:
        if number:
            polynomial %= read(number["minimal_polynomial"])
        return polynomial.is_zero()

    field = [read(rate) for rate in example["field"].values()]
    quotients = []
    for pair in example["eigenpairs"]:
        parts = [read(pair[key]) for key in ("eigenvalue", "numerator", "denominator")]
        if any(map(vanishes, parts)) or not vanishes(residual(field, *parts)):
            raise CheckFailed(f"{pair['eigenfunction']} is no eigenfunction of {example['ode']}")
        quotients.append((parts[1], parts[2]))
    if len(quotients) == 2 and all(map(vanishes, jacobian_minors(quotients, len(state)))):
        raise CheckFailed(f"the eigenfunctions of {example['ode']} are not independent")
