"""x' = f(x) where f is a constant and one wave, so that tan((x − x0)/2) obeys Riccati's equation.

With y = k·(x − x0), y' = A + B·cos y + C·sin y. The point at the angle y/2 follows a linear flow
from (1, 0), whose eigenvalues are ±√(B² + C² − A²)/2. The formulas hold from every start.
"""

from collections.abc import Iterator
from typing import NamedTuple

import sympy
from sympy import Expr, S, Symbol, cos, sin

from eigenvariety.odes.lifting.calculus import derivative
from eigenvariety.polynomials.sympy_parts import holds, size_of, symbols_in
from eigenvariety.polynomials.sympy_products import (
    applied,
    difference,
    exponential,
    multiplied,
    quotient,
    raised,
    substituted,
    summed,
)
from eigenvariety.solver.models.forcing import in_modes
from eigenvariety.solver.models.forms import tidy


class Circle(NamedTuple):
    """The rate is mean + swing·sin(phase). The phase has the slope k, and may be unknown."""

    x: Symbol
    rate: Expr
    k: Expr
    mean: Expr
    swing: Expr
    phase: Expr | None

    @staticmethod
    def of(rate: Expr, x: Symbol) -> "Circle | None":
        if not holds(rate, sin, cos):
            return None
        modes, remainder = in_modes(rate, x)
        waves = {wave: c for wave, c in modes.items() if wave != 1 and c != 0}
        angles = {wave.args[0] if isinstance(wave, sin | cos) else None for wave in waves}
        if remainder != 0 or len(angles) != 1 or (angle := angles.pop()) is None:
            return None
        (wave, swing), *others = waves.items()
        phase = None if others else summed([angle, sympy.pi / 2]) if type(wave) is cos else angle
        if others:
            square = summed(raised(c, 2) for c in waves.values())
            swing = raised(sympy.trigsimp(square) if holds(square, cos) else square, S.Half)
        return Circle(x, rate, derivative(angle, x), modes.get(S.One, S.Zero), swing, phase)

    @property
    def _ratio(self) -> Expr:
        """There are two equilibria in a turn if it is less than 1, and none if it is more."""
        return tidy(raised(quotient(self.mean, self.swing), 2), ())

    @property
    def has_cases(self) -> bool:
        return bool(symbols_in(self._ratio))

    @property
    def is_critical(self) -> bool:
        """Whether the two equilibria have merged."""
        return bool(self._ratio == 1)

    def solution(self, first: Expr, time: Expr) -> Expr:
        rates = self.rate, quotient(derivative(self.rate, self.x), self.k)
        speed, slope = (substituted(f, {self.x: first}) for f in rates)
        given = speed, slope, multiplied(self.k, time)
        if self.has_cases:
            condition = sympy.Gt(raised(self.swing, 2), raised(self.mean, 2), evaluate=False)
            cases = (self._locked(*given), condition), (self._drifting(*given), True)
            angle = sympy.Piecewise(*cases, evaluate=False)
        elif self.is_critical:
            angle = _on_a_line(speed, slope, given[-1], S(2), is_ahead=False)
        else:
            angle = (self._locked if self._ratio < 1 else self._drifting)(*given)
        angles = [angle, *self._from_an_equilibrium(first, given[-1])]
        values = (summed([first, quotient(multiplied(S(2), a), self.k)]) for a in angles)
        return min(values, key=size_of)

    def _from_an_equilibrium(self, first: Expr, time: Expr) -> Iterator[Expr]:
        """Without a mean, tan(phase/2) is an eigenfunction. A number shows in which turn it is."""
        if self.mean != 0 or self.phase is None:
            return
        half = substituted(self.phase, {self.x: first}) / 2
        if half.is_number and half.is_real:
            half -= sympy.pi * sympy.floor(half / sympy.pi + S.Half)
            growth = exponential(multiplied(self.swing, time))
            yield applied(sympy.atan, multiplied(sympy.tan(half), growth)) - half

    def _locked(self, speed: Expr, slope: Expr, time: Expr) -> Expr:
        """Without a mean, the point stays within a right angle of its start."""
        excess = difference(raised(self.swing, 2), raised(self.mean, 2))
        root = self.swing if self.mean == 0 else raised(excess, S.Half)
        progress = sympy.tanh(multiplied(S.Half, root, time))
        if self.mean == 0:
            speed, slope, root = (tidy(quotient(c, root), ()) for c in (speed, slope, root))
        return _on_a_line(speed, slope, progress, root, is_ahead=self.mean == 0)

    def _drifting(self, speed: Expr, slope: Expr, time: Expr) -> Expr:
        """The point stays within half a turn of one that goes round at the average speed.

        It stays within a right angle if the swing is less than 2√2/3 of the mean.
        """
        sign = sympy.sign(self.mean)
        root = raised(difference(raised(self.mean, 2), raised(self.swing, 2)), S.Half)
        lead, angle = difference(multiplied(sign, speed), root), multiplied(root, time)
        sine, versine = applied(sin, angle), difference(S.One, applied(cos, angle))
        across = summed([multiplied(lead, sine), multiplied(slope, versine)])
        along = summed([multiplied(S(2), root), multiplied(lead, versine)])
        along = difference(along, multiplied(slope, sine))
        is_ahead = not self.has_cases and bool(8 * self._ratio > 9)
        return multiplied(
            sign, summed([multiplied(S.Half, angle), _angle(across, along, is_ahead)])
        )


def _on_a_line(speed: Expr, slope: Expr, progress: Expr, first: Expr, is_ahead: bool) -> Expr:
    """Along a line from (first, 0), an angle changes by less than π."""
    along = difference(first, multiplied(slope, progress))
    return _angle(multiplied(speed, progress), along, is_ahead)


def _angle(across: Expr, along: Expr, is_ahead: bool) -> Expr:
    """That of a point, which ``is_ahead`` if ``along`` is positive."""
    if is_ahead:
        return applied(sympy.atan, quotient(across, along))
    return sympy.atan2(across, along, evaluate=False)
