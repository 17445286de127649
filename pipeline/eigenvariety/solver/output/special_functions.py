"""The solution of a driven Riccati or linear equation as sympy expressions."""

from math import prod
from typing import NamedTuple, TypeAlias

import sympy
from sympy import Add, Expr, S

from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.solver.closed_forms.elementary import Power, Quotient
from eigenvariety.solver.closed_forms.special.charts import Chart, sign_of
from eigenvariety.solver.closed_forms.special.functions import (
    Equation,
    Function,
    Logarithmic,
    Named,
    Series,
    integer,
)
from eigenvariety.solver.closed_forms.special.planar import DrivenSolution
from eigenvariety.solver.closed_forms.special.quadrature import Quadrature
from eigenvariety.solver.closed_forms.special.riccati import RiccatiSolution
from eigenvariety.solver.exponential_sums.sums import ExpSum
from eigenvariety.solver.output.expressions import Writer, power
from eigenvariety.solver.plane import X, Y, Z

MAX_TERMS = 12
Parameters: TypeAlias = tuple[Fraction, ...]


def write_driven(write: Writer, form: DrivenSolution) -> list[Expr]:
    """x(t) and y(t)."""
    u = write.quotient(form.u)
    if isinstance(form.v, Quadrature):
        v = _quadrature(write, form.v, u)
    else:
        v = write_riccati(write, form.v, u)
    forms = {X: u / v if form.coordinates.is_product else u, Y: v}
    return list(
        map(Writer(write.field, write.symbols, values=forms).fraction, form.coordinates.state)
    )


def resonance(write: Writer, form: DrivenSolution) -> Expr | None:
    """The function of the parameters at whose integer values the basis may fail."""
    if isinstance(form.v, Quadrature) or form.v.basis.fractional is None:
        return None
    number = write.fraction(form.v.basis.fractional)
    return None if number.is_number or write.field.is_embedded else number


def _of(write: Writer, function: Fraction, value: Expr) -> Expr:
    """A function of the scratch variable, at an expression."""
    return Writer(write.field, write.symbols, values={Z: value}).fraction(function)


def _quadrature(write: Writer, form: Quadrature, u: Expr) -> Expr:
    one, equation = ExpSum.of(write.field), form.equation
    growth, decay = (
        write.piece(Power(Quotient(one), form.exponent.scaled(Fraction(write.field, sign))))
        for sign in (1, -1)
    )
    s = write.symbols.unused("s")
    integrand = (_of(write, equation.p0, u) * decay).xreplace({write.t: s})
    return growth * (write.fraction(equation.v0) + sympy.Integral(integrand, (s, 0, write.t)))


def write_riccati(write: Writer, form: RiccatiSolution, u: Expr) -> Expr:
    """v(t), given u(t)."""
    start, now = (_Moment(write, form.chart, time) for time in (S.Zero, write.t))
    target = write.fraction(form.initial_slope)
    first, second = (jet.slope - target * jet.value for jet in map(start.jet, form.basis.functions))
    f, g = map(now.jet, form.basis.functions)
    mixed = (second * f.slope - first * g.slope) / (second * f.value - first * g.value)
    k = form.equation.k
    if k.is_number():
        return _of(write, form.offset / k, u) - mixed / write.fraction(k)
    return (_of(write, form.offset, u) - mixed) / _of(write, k, u)


class _Jet(NamedTuple):
    """A function with its derivative by the time."""

    value: Expr
    slope: Expr


class _Moment:
    """Writes functions of z at one time. Powers and logarithms of z follow its path."""

    def __init__(self, write: Writer, chart: Chart, time: Expr) -> None:
        self.write, self.chart, self.time = write, chart, time
        start, self.elapsed = write.fraction(chart.start), write.fraction(chart.rate) * time
        self.z = start * sympy.exp(self.elapsed) if chart.is_exponential else start + self.elapsed

    def of(self, function: Fraction) -> Expr:
        return _of(self.write, function, self.z)

    def ratio(self) -> Expr:
        """z/z0 in a chart that is not exponential."""
        return 1 + self.write.fraction(self.chart.rate / self.chart.start) * self.time

    def power(self, exponent: Fraction) -> Expr:
        """(z/z0)^exponent."""
        if self.chart.is_exponential:
            return sympy.exp(self.write.fraction(exponent * self.chart.rate) * self.time)
        return power(self.ratio(), self.write.fraction(exponent))

    def jet(self, function: Function) -> _Jet:
        """Up to a constant factor."""
        match function:
            case Series():
                value, slope = self._series(function)
            case Named():
                value, slope = self._named(function)
            case Logarithmic():
                value, slope = self._logarithmic(function)
        if not function.power:
            return _Jet(value, slope)
        if self.chart.passes_zero:  # the power is 1
            return _Jet(self.z * value, self.z * slope + self.of(self.chart.rate) * value)
        factor = self.power(function.power)
        growth = self.of(function.power * self.chart.velocity / self.write.field.scratch)
        return _Jet(factor * value, factor * (growth * value + slope))

    def _series(self, series: Series) -> _Jet:
        above, below, w = series.above, series.below, self.of(series.argument)
        value = _hyper(self.write, above, below, w)
        if not all(above):
            return _Jet(value, S.Zero)
        raised = _hyper(self.write, _shifted(above, 1), _shifted(below, 1), w)
        speed = self.of(self.chart.derivative(series.argument))
        return _Jet(value, _ratio(self.write, above, below) * speed * raised)

    def _logarithmic(self, function: Logarithmic) -> _Jet:
        z = self.write.field.scratch
        plain, factor = function.span().function
        rest = self.chart.derivative(plain) + factor * self.chart.velocity / z
        logarithm = S.Zero
        if factor:
            logarithm = self.elapsed if self.chart.is_exponential else sympy.log(self.ratio())
        return _Jet(
            self.of(plain) + self.of(factor) * logarithm,
            self.of(rest) + self.of(self.chart.derivative(factor)) * logarithm,
        )

    def _named(self, function: Named) -> _Jet:
        if function.equation is Equation.BESSEL:
            return self._bessel(function)
        # Any root of the scale serves, and a real one is taken where there is one.
        sign = -1 if sign_of(function.scale) == -1 else 1
        root = power(self.write.fraction(function.scale * sign), S.One / function.equation.index)
        if function.equation is Equation.AIRY:
            root *= sign
            pair = [(sympy.airyai, sympy.airyaiprime), (sympy.airybi, sympy.airybiprime)]
            # Evaluated at 0 they would bring in gamma, which is a common name for a parameter.
            value, slope = (f(root * self.z, evaluate=False) for f in pair[function.is_second])
        else:
            even, odd = (sympy.cos, sympy.sin) if sign > 0 else (sympy.cosh, sympy.sinh)
            c, s = even(root * self.z), odd(root * self.z)
            value, slope = (s, c) if function.is_second else (c, -sign * s)
        return _Jet(value, root * self.of(self.chart.velocity) * slope)

    def _bessel(self, function: Named) -> _Jet:
        """J and Y; or I and K, where the argument is known to be imaginary."""
        square, half = function.scale * self.chart.start**function.degree, function.scale**0 / 2
        kinds = [(sympy.besselj, -1), (sympy.bessely, -1)]
        if sign_of(square) == -1:
            square, kinds = -square, [(sympy.besseli, 1), (sympy.besselk, -1)]
        (kind, sign), exponent = kinds[function.is_second], half * function.degree
        xi = power(self.write.fraction(square)) * self.power(exponent)
        order, raised = map(self.write.fraction, (function.order, function.order + 1))
        value, following = kind(order, xi, evaluate=False), kind(raised, xi, evaluate=False)
        growth = self.of(exponent * self.chart.velocity / self.write.field.scratch)
        return _Jet(value, growth * (order * value + sign * xi * following))


def _shifted(numbers: Parameters, k: int) -> Parameters:
    return tuple(number + k for number in numbers)


def _ratio(write: Writer, above: Parameters, below: Parameters) -> Expr:
    """The product of some numbers over that of others. With parameters it stays in factors."""
    if write.field.is_number_field and all(c.is_number() for c in (*above, *below)):
        one = Fraction(write.field, 1)
        return write.fraction(prod(above, start=one) / prod(below, start=one))
    return sympy.Mul(*map(write.fraction, above)) / sympy.Mul(*map(write.fraction, below))


def _hyper(write: Writer, above: Parameters, below: Parameters, w: Expr) -> Expr:
    """pFq, written out if it, or its transform by Euler or Kummer, is a short polynomial."""
    forms = [(above, w, S.One)]
    if above and below:
        (c,), mirrored = below, tuple(below[0] - a for a in above)
        if above[1:]:
            forms.append((mirrored, w, power(1 - w, write.fraction(c - above[0] - above[1]))))
        else:
            forms.append((mirrored, -w, sympy.exp(w)))
    for top, argument, factor in forms:
        degrees = [-n for n in map(integer, top) if n is not None and -MAX_TERMS < n <= 0]
        if degrees:
            terms = [S.One]
            for k in range(min(degrees)):
                step = _ratio(write, _shifted(top, k), _shifted(below, k))
                terms.append(terms[-1] * step * argument / (k + 1))
            return factor * Add(*terms)
    return sympy.hyper(*(list(map(write.fraction, side)) for side in (above, below)), w)
