"""Each kind of closed form as sympy expressions."""

from functools import lru_cache

import sympy
from mpmath.libmp import NoConvergence
from sympy import Add, Expr

from eigenvariety.polynomials import Poly
from eigenvariety.solver.analysis import ClosedForm
from eigenvariety.solver.exact.ring import ONE, ZERO, is_number
from eigenvariety.solver.forms.cubic import Cubic
from eigenvariety.solver.forms.hypergeometric import Hypergeometric, Kummer, Logarithmic
from eigenvariety.solver.forms.motion import Motion, Quotient
from eigenvariety.solver.forms.separable import Separable
from eigenvariety.solver.output.expressions import Writer, rational

MAX_TERMS = 12
MAX_LOGARITHM = 10**10  # of a series' argument; far beyond it, mpmath raises its precision for ever


def write_solution(write: Writer, form: ClosedForm) -> list[Expr]:
    """x(t) and y(t)."""
    if isinstance(form, Motion):
        return [Add(*map(write.piece, pieces)) for pieces in form.coordinates]
    if isinstance(form, Cubic):
        return _by_cubic(write, form)
    u = write.quotient(form.driver)
    v = _separated(write, form, u) if isinstance(form, Separable) else _riccati(write, form)
    a, b, c, d = map(write.poly, form.fibration.matrix)
    return [(d * u - b * v) / (a * d - b * c), (a * v - c * u) / (a * d - b * c)]


def _separated(write: Writer, form: Separable, u: Expr) -> Expr:
    exponent, base = (write.quotient(Quotient(part)) for part in (form.exponent, form.base))
    w = write.poly(form.w0) * sympy.exp(exponent) * base ** write.poly(form.power)
    return write.poly(form.offset) + write.poly(form.slope) * u + w


def _gauss(write: Writer, a: Poly, b: Poly, c: Poly, z: Expr) -> Expr:
    """2F1(a, b; c; z), written out if it or its Euler transform is a short polynomial."""
    for first, second, power in ((a, b, ZERO), (c - a, c - b, c - a - b)):
        if any(first == -k or second == -k for k in range(MAX_TERMS)):
            terms, coefficient, k = [], ONE, 0
            while coefficient:
                terms.append(write.poly(coefficient) * z**k)
                coefficient *= (first + k) * (second + k)
                coefficient, k = write.tower.ratio(coefficient, (c + k) * (k + 1)), k + 1
            return (1 - z) ** write.poly(power) * Add(*terms)
    return sympy.hyper([write.poly(a), write.poly(b)], [write.poly(c)], z)


def _kummer(write: Writer, solution: Kummer, z: Expr, rate: Expr) -> tuple[Expr, Expr]:
    argument, speed = {"zero": (z, z), "one": (1 - z, -z), "infinity": (1 / z, -1 / z)}[
        solution.centre
    ]
    a, b, c = solution.a, solution.b, solution.c
    factor = write.poly(write.tower.ratio(a * b, c))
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
    time, top, bottom = write.values["t"], *form.z0
    z0 = (
        write.poly(write.tower.ratio(top, bottom))
        if is_number(bottom)
        else write.fraction(top, bottom)
    )
    z = z0 * write.exponential(form.rate)
    rate, leading = write.poly(form.rate), write.poly(form.leading)
    drift = write.tower.reduce(form.exponent * form.rate)
    # (1 - z)^exponent adds drift z/(z - 1) to ψ'/ψ, and z0/(z0 - 1) is top/(top - bottom).
    target = write.poly(-form.leading * form.v0 - write.tower.ratio(drift * top, top - bottom))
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
        root = start * sympy.cbrt(q / q.xreplace({write.values["t"]: sympy.S.Zero}))
    else:
        radius, side = 2 * sympy.sqrt(abs(p) / 3), sympy.sign(start)
        level = 3 * q / (p * radius)
        root = sympy.Piecewise(
            (-radius * sympy.sinh(sympy.asinh(level) / 3), p > 0),
            (-radius * sympy.sin(sympy.asin(level) / 3), p + 3 * start**2 < 0),
            (side * radius * sympy.cos(sympy.acos(side * level) / 3), True),
        )
    values = {**write.values, "z": root - shift, "e1": write.exponential(form.rate)}
    inner = Writer(write.tower, values)
    return [
        rational(centre) + inner.fraction(*quotient)
        for centre, quotient in zip(form.centre, form.coordinates, strict=True)
    ]


@lru_cache(maxsize=64)
def _series_value(series: Expr, digits: int) -> Expr:
    if sympy.log(abs(series.argument.evalf(5)) + 1) > MAX_LOGARITHM:
        raise OverflowError("the argument is too large")
    return series.evalf(digits)


def real_value(expression: Expr, t: Expr, time: Expr, digits: int) -> Expr | None:
    """The value of a solution, unless mpmath fails. Plain evalf would sum each series often."""
    expression = expression.xreplace({t: time})
    try:
        values = {series: _series_value(series, digits) for series in expression.atoms(sympy.hyper)}
        value = expression.xreplace(values).evalf(digits).as_real_imag()[0]
    except (ArithmeticError, ValueError, TypeError, NoConvergence):
        return None
    return value if value.is_Float or value == 0 else None
