"""A system whose rates may hold quotients, the time and elementary functions."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import sympy
from sympy import Expr, Symbol

from eigenvariety.errors import InputError, shorten
from eigenvariety.polynomials.sympy_parts import is_finite, parts_of, symbols_in
from eigenvariety.polynomials.sympy_products import substituted

MAX_EXPONENT = 48
INVERSES = (sympy.log, sympy.atan, sympy.asin, sympy.acos, sympy.atanh, sympy.asinh, sympy.acosh)
CIRCULAR = (sympy.sin, sympy.cos, sympy.tan, sympy.cot)
HYPERBOLIC = (sympy.sinh, sympy.cosh, sympy.tanh)
FUNCTIONS = (sympy.exp, *INVERSES, *CIRCULAR, *HYPERBOLIC)
RECIPROCALS = {
    sympy.sec: lambda z: 1 / sympy.cos(z),
    sympy.csc: lambda z: 1 / sympy.sin(z),
    sympy.sech: lambda z: 1 / sympy.cosh(z),
    sympy.csch: lambda z: 1 / sympy.sinh(z),
    sympy.coth: lambda z: 1 / sympy.tanh(z),
    sympy.acot: lambda z: sympy.atan(1 / z),
    sympy.asec: lambda z: sympy.acos(1 / z),
    sympy.acsc: lambda z: sympy.asin(1 / z),
    sympy.acoth: lambda z: sympy.atanh(1 / z),
    sympy.asech: lambda z: sympy.acosh(1 / z),
    sympy.acsch: lambda z: sympy.asinh(1 / z),
}
# A function of the argument that vanishes where each is not analytic.
_EDGES = {
    sympy.log: lambda z: z,
    sympy.tan: sympy.cos,
    sympy.cot: sympy.sin,
    **dict.fromkeys((sympy.asin, sympy.acos, sympy.atanh, sympy.acosh), lambda z: 1 - z**2),
}


def check_exponent(exponent: Expr) -> None:
    if exponent.is_Rational and abs(exponent) > MAX_EXPONENT:
        shown = shorten(str(exponent))
        raise InputError(f"the exponent {shown} is past the limit of {MAX_EXPONENT}")


def check_exponential(argument: Expr) -> None:
    """sympy would write exp(n log b) as a power."""
    for term in sympy.Add.make_args(argument):
        if term.has(sympy.log):
            check_exponent(term.as_coeff_Mul()[0])


@dataclass(frozen=True)
class Model:
    """``state[i]' = rates[i]``. A clock is a variable of the state that is the time itself."""

    state: tuple[Symbol, ...]
    rates: tuple[Expr, ...]
    time: Symbol

    @cached_property
    def is_driven(self) -> bool:
        """Whether the time occurs, and is no variable."""
        return self.time not in self.state and any(self.time in symbols_in(f) for f in self.rates)

    @cached_property
    def field(self) -> dict[Symbol, Expr]:
        """The rate of each coordinate. Where the time occurs, it is one."""
        clock = {self.time: sympy.S.One} if self.is_driven else {}
        return clock | dict(zip(self.state, self.rates, strict=True))

    @cached_property
    def edges(self) -> tuple[Expr, ...]:
        """Denominators, radicands and the like. Where none vanishes, the rates are analytic."""
        found = []
        for part in (p for rate in self.rates for p in sympy.postorder_traversal(rate)):
            if part.is_Pow and not (part.exp.is_Integer and part.exp > 0):
                found.append(part.base)
            elif part.func in _EDGES:
                found.append(_EDGES[part.func](part.args[0]))
        factors = (factor for edge in found for factor in sympy.Mul.make_args(edge))
        bases = (f.base if f.is_Pow else f for f in factors if not isinstance(f, sympy.exp))
        return tuple(dict.fromkeys(base for base in bases if symbols_in(base)))

    @cached_property
    def is_singular_at_zero(self) -> bool:
        """Whether no solution can start at the time 0."""
        values = (substituted(edge, {self.time: sympy.S.Zero}) for edge in self.edges)
        return self.is_driven and any(value == 0 or not is_finite(value) for value in values)

    @cached_property
    def is_polynomial(self) -> bool:
        """Whether it is autonomous, and polynomial with algebraic coefficients."""
        powers = (part for part in parts_of(*self.rates) if part.is_Pow)
        return not (
            self.time in self.field
            or any(rate.has(sympy.E, *FUNCTIONS) for rate in self.rates)
            or any(edge.has(*self.state) for edge in self.edges)
            or any(not power.exp.is_Rational for power in powers)
        )

    @property
    def is_rational(self) -> bool:
        return all(rate.is_rational_function(*self.field) for rate in self.rates)

    def with_values(self, values: Mapping[Expr, Expr]) -> "Model":
        if not (values := {s: value for s, value in values.items() if s != value}):
            return self
        for part in (p for rate in self.rates for p in sympy.postorder_traversal(rate)):
            if part.is_Pow:
                check_exponent(part.exp.xreplace(values))
            elif isinstance(part, sympy.exp):
                check_exponential(part.args[0].xreplace(values))
        return replace(self, rates=tuple(rate.xreplace(values) for rate in self.rates))
