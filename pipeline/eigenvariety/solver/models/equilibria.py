"""The equilibria of an autonomous model, with the eigenvalues of its Jacobian."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from math import prod
from typing import Any

import sympy
from flint import acb, ctx, fmpq
from sympy import Dummy, Expr, Symbol

from eigenvariety.arithmetic.fields.sturm import RootCount
from eigenvariety.errors import InputError
from eigenvariety.odes import System
from eigenvariety.odes.lifting.calculus import derivative
from eigenvariety.odes.lifting.model import Model
from eigenvariety.polynomials.sympy_parts import is_finite
from eigenvariety.solver.answer import Eigenpair, Equilibrium
from eigenvariety.solver.equilibria.finder import Equilibria
from eigenvariety.solver.equilibria.jacobian import (
    UNDECIDED,
    by_growth,
    eigenvalue_balls,
    of_jacobian,
)
from eigenvariety.solver.equilibria.stability import (
    CENTRE,
    CENTRE_OR_FOCUS,
    Character,
    by_eigenvalues,
)
from eigenvariety.solver.models.checks import is_nonzero
from eigenvariety.solver.models.exact import Exact, NotComputed
from eigenvariety.solver.models.principal import Germs, Logarithm
from eigenvariety.solver.numerics.orbits import BITS, decimal
from eigenvariety.solver.output.equilibria import PRECISION, Listing, are_short, in_decimals
from eigenvariety.solver.output.expressions import Writer
from eigenvariety.solver.output.symbols import Symbols
from eigenvariety.solver.output.values import Evaluator

MAX_CLEARED_TERMS = 2000  # of the common denominator


def bezout_number(model: Model) -> int:
    """A rough one, in which each denominator counts as linear."""
    return prod(2 + sum(map(rate.has, model.edges)) for rate in model.rates)


def model_equilibria(model: Model, own: Mapping[Symbol, Expr], symbols: Symbols) -> dict[str, Any]:
    """The fields of an answer, in which ``own`` has the caller's object for each variable."""
    scratch = replace(symbols, roots=dict(symbols.roots))
    try:
        edges = (edge for edge in model.edges if edge.has(*model.state))
        if prod(len(sympy.Add.make_args(edge)) for edge in edges) > MAX_CLEARED_TERMS:
            raise NotComputed("as the denominators are too many")
        exact = Exact(model.state, model.rates, scratch) if model.is_rational else None
        is_algebraic = exact and not exact.constants
        fields = _rational(model, exact, own) if exact and is_algebraic else _lifted(model, scratch)
    except (NotComputed, InputError) as error:
        reason = error if isinstance(error, NotComputed) else "whose equations pass a limit"
        return {"left_out": f"the equilibria, {reason}"}
    symbols.roots.update(scratch.roots)
    return fields


def refined(
    model: Model,
    equilibrium: Equilibrium,
    functions: Sequence[Logarithm],
    factor: Expr | None,
    written: Callable[[Expr], Expr],
) -> Equilibrium:
    """With its principal eigenfunctions, and what first integrals and the ``factor`` decide."""
    germs = Germs(dict(zip(model.state, equilibrium.point, strict=True)))
    pairs = tuple(
        Eigenpair(v, written(function)) for v, function in germs.principal_pairs(functions)
    )
    values, character = equilibrium.eigenvalues, Character(*equilibrium[2:])
    if character.stability == "undecided" and values and _is_rotation(values):
        character = CENTRE if _is_centre(germs, functions, factor) else CENTRE_OR_FOCUS
    return Equilibrium(*equilibrium[:2], *character).with_eigenvalues(values, pairs)


def _is_rotation(eigenvalues: Sequence[Expr]) -> bool:
    """Whether they are ±iω. Decimals would not prove it."""
    is_pair = len(eigenvalues) == 2 and not eigenvalues[0].has(sympy.Float)
    if not is_pair or sympy.Add(*eigenvalues).expand() != 0:
        return False
    return any(ball.imag != 0 for ball in _balls(eigenvalues))


def _is_centre(germs: Germs, functions: Sequence[Logarithm], factor: Expr | None) -> bool:
    """As in ``equilibria.centres``: by an analytic first integral, or a regular factor."""
    if factor is not None and germs.is_analytic(factor) and germs.is_unit(factor):
        return True
    return any(
        all(map(germs.is_analytic, (rest, *powers))) and len(germs.zeros(powers)) <= 1
        for powers, rest, rate in functions
        if rate == 0
    )


def _rational(model: Model, exact: Exact, own: Mapping[Symbol, Expr]) -> dict[str, Any]:
    finder = Equilibria(System.of(exact.state, exact.values))
    names = dict(zip(exact.state, map(own.get, model.state), strict=True))
    listing = Listing(finder, exact.symbols.with_names(names))
    listing.refine()
    fields = listing.fields()
    points = [p for p in fields["equilibria"] if _is_regular(model, p.point)]
    return fields | {"equilibria": tuple(points)}


def _lifted(model: Model, symbols: Symbols) -> dict[str, Any]:
    from eigenvariety.solver.models.zeros import Zeros  # It loads the engine.

    zeros, found = Zeros(model, symbols), []
    for point in dict.fromkeys(tuple(map(p.__getitem__, model.state)) for p in zeros.points):
        if not _is_regular(model, point):
            continue
        balls = _balls(point)
        at_point = dict(zip(model.state, point, strict=True))
        rates = _balls([rate.xreplace(at_point) for rate in model.rates])
        if not all(b.imag.contains(0) for b in balls) or not all(r.contains(0) for r in rates):
            continue
        eigenvalues, character = _linearised(model, point, symbols)
        decimals = tuple(decimal(ball.real) for ball in balls)
        found.append(Equilibrium(point, decimals, *character).with_eigenvalues(eigenvalues))
    found.sort(key=lambda equilibrium: list(map(float, equilibrium.decimals)))
    shifts = " or ".join(f"{period} in {x}" for x, period in zeros.periods.items())
    repeated = f"the equilibria that differ from these by multiples of {shifts}"
    return {"equilibria": tuple(found), "left_out": repeated if shifts and found else None}


def _balls(values: Sequence[Expr]) -> list[acb]:
    """None with parameters."""
    if any(value.free_symbols for value in values):
        return []
    if (balls := Evaluator(values, Dummy(), {}).at(fmpq(0), BITS)) is None:
        raise NotComputed("whose numbers could not be enclosed")
    return balls


def _is_regular(model: Model, point: Sequence[Expr]) -> bool:
    """Whether it lies on no singular set, and within the real domain if it is all numbers."""
    at_point = dict(zip(model.state, point, strict=True))
    edges = [edge.xreplace(at_point) for edge in model.edges if edge.has(*model.state)]
    if not all(is_finite(edge) and is_nonzero(edge, {}) for edge in edges):
        return False
    powers = (p for rate in model.rates for p in rate.atoms(sympy.Pow, sympy.Function))
    parts = (p.xreplace(at_point) for p in powers if not (p.is_Pow and p.exp.is_Integer))
    return all(ball.imag.contains(0) for part in parts for ball in _balls([part]))


def _linearised(
    model: Model, point: Sequence[Expr], symbols: Symbols
) -> tuple[tuple[Expr, ...] | None, Character]:
    """The eigenvalues, which are exact if square roots give them, and what they decide."""
    at_point = dict(zip(model.state, point, strict=True))
    slopes = [derivative(rate, x).xreplace(at_point) for rate in model.rates for x in model.state]
    # Equations may not fix the sign of a root of parameters, so it is a parameter itself.
    powers = (p for s in slopes for p in s.atoms(sympy.Pow) if not p.exp.is_Integer)
    roots = {power: Dummy() for power in powers if power.free_symbols}
    meanings = {name: power for power, name in roots.items()}
    try:
        exact = Exact([Dummy()], [slope.xreplace(roots) for slope in slopes], symbols)
    except (NotComputed, InputError):
        return _in_decimals(slopes), UNDECIDED
    values, character = of_jacobian(exact.values)
    if not values or not are_short(values):
        return _in_decimals(slopes), character
    eigenvalues = tuple(
        Writer(v.field, exact.symbols).fraction(v).xreplace(meanings) for v in values
    )
    if balls := _balls(eigenvalues):
        keys = dict(zip(eigenvalues, map(by_growth, balls), strict=True))
        eigenvalues = tuple(sorted(eigenvalues, key=keys.__getitem__))
    left, right = sum(b.real < 0 for b in balls), sum(b.real > 0 for b in balls)
    real, turning = sum(b.imag == 0 for b in balls), sum(b.imag != 0 for b in balls)
    if exact.constants and left + right == real + turning == len(eigenvalues):
        character = by_eigenvalues(RootCount(left, 0, right, real))
    return eigenvalues, character


def _in_decimals(slopes: Sequence[Expr]) -> tuple[Expr, ...] | None:
    """The eigenvalues; None with parameters, or if balls do not part them."""
    with ctx.workprec(PRECISION), suppress(ValueError):
        if balls := _balls(slopes):
            return tuple(map(in_decimals, eigenvalue_balls(balls)))
    return None
