"""A planar model's limit cycles, from its functions with a constant derivative.

As for a polynomial system, the amplitude vanishes on an oval of one base, and the phase holds the
angle of a complex line. The oval must miss the equilibria and the singular sets.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence

import sympy
from flint import acb, arb, ctx
from sympy import Dummy, Expr, I, Mul, Symbol

from eigenvariety.arithmetic.fields import Field
from eigenvariety.errors import InputError
from eigenvariety.odes.lifting.lift import Lift
from eigenvariety.odes.lifting.model import Model
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.sympy_parts import in_real_symbols, is_finite
from eigenvariety.solver.answer import Answer, Eigenpair, LimitCycle
from eigenvariety.solver.equilibria.cycles import sample_values
from eigenvariety.solver.equilibria.ovals import Place, common_zeros, ovals
from eigenvariety.solver.equilibria.points import PRECISION
from eigenvariety.solver.models.exact import Exact, NotComputed
from eigenvariety.solver.models.forms import tidy, writer
from eigenvariety.solver.models.principal import Logarithm, Powers, are_associates, isolating
from eigenvariety.solver.output.principal import power_on_cycle
from eigenvariety.solver.output.symbols import Symbols
from eigenvariety.solver.output.values import Evaluator

_ANGLE = Dummy()  # the base exp(iθ)


def model_cycles(
    model: Model, functions: Sequence[Logarithm], answer: Answer, written: Callable[[Expr], Expr]
) -> tuple[LimitCycle, ...]:
    """For an answer that has its equilibria, if those could be found."""
    if len(model.state) != 2 or all(function.rate == 0 for function in functions):
        return ()
    is_whole = answer.equilibria is not None and not (answer.left_out or answer.equilibrium_curves)
    rests = [rest.point for rest in answer.equilibria or ()] if is_whole else None
    cycles = []
    for cycle in _cycles(model, functions, rests):
        pairs = (pair and Eigenpair(pair[0], written(pair[1])) for pair in cycle[1:])
        cycles.append(LimitCycle(written(cycle.curve), *pairs).through(cycle.points))
    return tuple(cycles)


def _cycles(
    model: Model, given: Sequence[Logarithm], rests: Sequence[Sequence[Expr]] | None
) -> Iterator[LimitCycle]:
    """Without a whole list of ``rests``, only a phase shows that a curve holds none."""
    usable = (f for f in given if not f.rest.has(sympy.Integral))
    complexified = [f.without_angles(model.state, lambda _, v: v.has(*model.state)) for f in usable]
    functions, line = _in_polar_form(complexified, model)
    bases = dict.fromkeys(base for function in functions for base in function.powers)
    for base in bases:
        curve = base.args[0] - 1 if base.func is sympy.log else base
        if not all(map(curve.has, model.state)) or _is_linear(curve, model):
            continue
        found = isolating(functions, [base, _ANGLE])
        amplitude, phase = found.get(base), found.get(_ANGLE)
        if not amplitude or amplitude.rate == 0 or not _is_real(amplitude, sympy.S.One):
            continue
        # Only a line is known to wind once.
        if phase and not (phase.rate != 0 and _is_real(phase, I) and _is_linear(line, model)):
            phase = None
        pairs = filter(None, (amplitude, phase))
        parts = [part for pair in pairs for part in (*pair.powers, sympy.exp(pair.rest))]
        units = [part for part in parts if part not in (base, _ANGLE)]
        if (phase or rests is not None) and (points := _closed(model, curve, units, rests or ())):
            turning = _written(phase, model, line) if phase else None
            cycle = LimitCycle(curve, _written(amplitude, model, line), turning)
            yield cycle if _parameters(model) else cycle.through(points)


def _is_real(function: Logarithm, unit: Expr) -> bool:
    """Whether it is, over this unit and apart from its angle."""
    powers = {base: c for base, c in function.powers.items() if base != _ANGLE}
    parts = [c / unit for c in (function.rate, function.rest, *powers.values())]
    return all((p - p.xreplace({I: -I})).cancel() == 0 for p in (*parts, *powers) if p.has(I))


def _is_linear(function: Expr, model: Model) -> bool:
    return not any(function.diff(x).has(*model.state) for x in model.state)


def _norm(line: Expr) -> Expr:
    return (line * line.xreplace({I: -I})).expand()


def _in_polar_form(functions: list[Logarithm], model: Model) -> tuple[list[Logarithm], Expr]:
    """In the norm and the angle of a complex base, which is returned; a line as x + iy."""
    (x, y), line = model.state, sympy.S.One
    for base in (base for function in functions for base in function.powers):
        if base.has(I) and base.has(x) and base.has(y):
            line = (base / base.diff(x)).expand() if _is_linear(base, model) else base
            if line.diff(y).coeff(I).could_extract_minus_sign():
                line = line.xreplace({I: -I})
            break
    norm, half = _norm(line), sympy.S.Half
    known = {
        line: [(norm, half), (_ANGLE, 1)],
        line.xreplace({I: -I}): [(norm, half), (_ANGLE, -1)],
        norm: [(norm, 1)],
    }

    def factors(base: Expr) -> Powers:
        root, k = base.args if base.is_Pow else (base, 1)
        alike = (own for p, own in known.items() if line != 1 and are_associates(root, p, (x, y)))
        return [(factor, k * j) for factor, j in next(alike, [(root, 1)])]

    return [function.in_factors(factors) for function in functions], line


def _written(function: Logarithm, model: Model, line: Expr) -> Eigenpair:
    """A phase turns forward."""
    side = -1 if function.rate.is_number and sympy.im(function.rate) < 0 else 1
    line, factors = line.xreplace({I: side * I}), []
    for base, exponent in function.powers.items():
        if base == _ANGLE:
            factors += [line, 1 / sympy.sqrt(_norm(line))]
        elif base == _norm(line):
            factors.append(base ** (side * exponent))
        else:
            factors.append(power_on_cycle(base, side * exponent))
    growth = sympy.exp(tidy(side * function.rest, model.state))
    return Eigenpair(side * function.rate, Mul(*factors, growth))


def _parameters(model: Model) -> list[Symbol]:
    symbols = sympy.Tuple(*model.rates).free_symbols - set(model.state)
    return sorted(symbols, key=sympy.default_sort_key)


def _closed(
    model: Model, curve: Expr, units: Sequence[Expr], rests: Sequence[Sequence[Expr]]
) -> list[Place]:
    """A point of each oval on which the units are finite and not 0; at some parameters."""
    parameters = _parameters(model)
    for row in sample_values(len(parameters)):
        values = dict(zip(parameters, map(sympy.Integer, row), strict=True))
        member, functions = model.with_values(values), sympy.Tuple(curve, *units).xreplace(values)
        points = [sympy.Tuple(*point).xreplace(values) for point in rests]
        try:
            found = is_finite(functions) and _ovals(member, functions, filter(is_finite, points))
        except (NotComputed, InputError):
            break
        if found:
            return found
    return []


def _ovals(model: Model, functions: Sequence[Expr], rests: Iterator[Sequence[Expr]]) -> list[Place]:
    """Those of the first function. Its norm also vanishes on other branches of its roots."""
    edges = [edge for edge in model.edges if not in_real_symbols(edge).is_positive]
    field, (curve, *singular) = _norms(model.state, [functions[0], *edges])
    crossings = [common_zeros(field, curve, edge) for edge in singular]
    if None in crossings:
        return []
    with ctx.workprec(PRECISION):
        avoided: list[Place] = [point for points in crossings for point in points or ()]
        avoided += ([ball.real for ball in _balls(point, {})] for point in rests)
        found = []
        for point in ovals(field, curve, avoided):
            at_point = dict(zip(model.state, point, strict=True))
            own, *units = _balls(functions, at_point)
            is_real = all(rate.imag.contains(0) for rate in _balls(model.rates, at_point))
            if is_real and own.is_finite() and own.contains(0) and all(u != 0 for u in units):
                found.append(point)
    return found


def _balls(functions: Sequence[Expr], point: Mapping[Symbol, arb]) -> list[acb]:
    known = {x: acb(value) for x, value in point.items()}
    return Evaluator(list(functions), None, known).balls(acb(0))


def _norms(state: Sequence[Symbol], functions: Sequence[Expr]) -> tuple[Field, list[Poly]]:
    """Polynomials over a real number field that vanish wherever these algebraic functions do."""
    lift, norms = Lift(state, functions, eliminates=False), []
    if len(lift.names) > len(state) + len(lift.roots):
        raise NotComputed("as the curve is not algebraic")
    for value in lift.values:
        norm = value.numerator
        for name, degree, radicand in reversed(lift.roots):
            if norm.derivative(place := lift.field.places[name]):
                norm = norm.resultant(lift.field.variable(name) ** degree - radicand, place)
        norms.append(writer(lift).poly(norm))
    exact = Exact(state, norms, Symbols())
    field = exact.values[0].field.base(exact.state)
    if not field.is_number_field:
        raise NotComputed("as the curve's numbers are not algebraic")
    return field, [value.over(field).numerator for value in exact.values]
