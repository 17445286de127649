"""Each kind of planar closed form as sympy expressions."""

import sympy
from sympy import Add, Expr

from eigenvariety.polynomials import Poly
from eigenvariety.solver.closed_forms.cubic import Cubic
from eigenvariety.solver.closed_forms.hypergeometric import Hypergeometric, Kummer, Logarithmic
from eigenvariety.solver.output.expressions import Writer, power, rational
from eigenvariety.solver.plane import Z
from eigenvariety.solver.variables import value_places

MAX_TERMS = 12


def write_solution(write: Writer, form: Cubic | Hypergeometric) -> list[Expr]:
    """x(t) and y(t)."""
    if isinstance(form, Cubic):
        return _by_cubic(write, form)
    u = write.quotient(form.u)
    v = _riccati(write, form)
    a, b, c, d = map(write.poly, form.fibration.matrix)
    return [(d * u - b * v) / (a * d - b * c), (a * v - c * u) / (a * d - b * c)]


def _gauss(write: Writer, a: Poly, b: Poly, c: Poly, z: Expr) -> Expr:
    """2F1(a, b; c; z), written out if it or its Euler transform is a short polynomial."""
    for first, second, exponent in ((a, b, write.field.zero), (c - a, c - b, c - a - b)):
        if any(first == -k or second == -k for k in range(MAX_TERMS)):
            terms, coefficient, k = [], write.field.one, 0
            while coefficient:
                terms.append(write.poly(coefficient) * z**k)
                coefficient *= (first + k) * (second + k)
                coefficient, k = write.field.ratio(coefficient, (c + k) * (k + 1)), k + 1
            return power(1 - z, write.poly(exponent)) * Add(*terms)
    return sympy.hyper([write.poly(a), write.poly(b)], [write.poly(c)], z)


def _kummer(write: Writer, solution: Kummer, z: Expr, rate: Expr) -> tuple[Expr, Expr]:
    argument, speed = {"zero": (z, z), "one": (1 - z, -z), "infinity": (1 / z, -1 / z)}[
        solution.centre
    ]
    a, b, c = solution.a, solution.b, solution.c
    factor = write.poly(write.field.ratio(a * b, c))
    series = _gauss(write, a, b, c, argument)
    slope = factor * rate * speed * _gauss(write, a + 1, b + 1, c + 1, argument) if a and b else 0
    return series, slope


def _with_derivative(
    write: Writer, solution: Kummer | Logarithmic, z: Expr, rate: Expr, time: Expr, shared: Poly
) -> tuple[Expr, Expr]:
    """A solution and its derivative, where z' = rate z, both divided by exp(shared t)."""
    if isinstance(solution, Kummer):
        series, slope = _kummer(write, solution, z, rate)
    else:
        terms = [(k, rational(p), rational(q)) for k, p, q in solution.terms]
        series = Add(*((p * rate * time + q) * z**k for k, p, q in terms))
        slope = rate * Add(*((k * (p * rate * time + q) + p) * z**k for k, p, q in terms))
    exponent = write.poly(solution.rate)
    growth = sympy.exp(write.poly(solution.rate - shared) * time)
    return growth * series, growth * (exponent * series + slope)


def _riccati(write: Writer, form: Hypergeometric) -> Expr:
    """v = -ψ'/(e ψ), with the two solutions combined so that v(0) = v0."""
    time, top, bottom = write.t, *form.z0
    z0 = (
        write.poly(write.field.ratio(top, bottom))
        if write.field.is_number(bottom)
        else write.ratio(top, bottom)
    )
    z = z0 * write.exponential(form.rate)
    rate, leading = write.poly(form.rate), write.poly(form.leading)
    drift = write.field.reduce(form.exponent * form.rate)
    # (1 - z)^exponent adds drift z/(z - 1) to ψ'/ψ, and z0/(z0 - 1) is top/(top - bottom).
    target = write.poly(-form.leading * form.v0 - write.field.ratio(drift * top, top - bottom))
    # A factor of both solutions cancels in ψ'/ψ.
    shared = form.solutions[0].rate
    at_start = (_with_derivative(write, s, z0, rate, sympy.S.Zero, shared) for s in form.solutions)
    first, second = (slope - target * value for value, slope in at_start)
    (f, df), (g, dg) = (_with_derivative(write, s, z, rate, time, shared) for s in form.solutions)
    mixed = (second * df - first * dg) / (second * f - first * g)
    return -write.poly(drift) * z / (z - 1) / leading - mixed / leading


def _by_cubic(write: Writer, form: Cubic) -> list[Expr]:
    shift, p, q, start = map(write.quotient, (form.shift, form.p, form.q, form.sigma0))
    if p == 0:
        root = start * power(q / q.xreplace({write.t: sympy.S.Zero}), sympy.Rational(1, 3))
    else:
        radius, side = 2 * power(abs(p) / 3), sympy.sign(start)
        level = 3 * q / (p * radius)
        root = sympy.Piecewise(
            (-radius * sympy.sinh(sympy.asinh(level) / 3), p > 0),
            (-radius * sympy.sin(sympy.asin(level) / 3), p + 3 * start**2 < 0),
            (side * radius * sympy.cos(sympy.acos(side * level) / 3), True),
        )
    values = {
        Z: root - shift,
        value_places(write.field)[0]: write.exponential(form.rate),
    }
    inner = Writer(write.field, write.symbols, values=values)
    return [
        rational(centre) + inner.ratio(*quotient)
        for centre, quotient in zip(form.centre, form.coordinates, strict=True)
    ]
