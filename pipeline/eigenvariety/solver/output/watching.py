"""What must be watched along a general solution, for its formula to be trusted in floats."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import sympy
from sympy import Dummy, Expr

from eigenvariety.odes.lifting.calculus import derivative
from eigenvariety.odes.lifting.model import CIRCULAR, HYPERBOLIC, INVERSES, Model
from eigenvariety.polynomials.sympy_parts import is_finite
from eigenvariety.polynomials.sympy_products import raised, substituted

ELAPSED = Dummy()  # the time since the start, in either direction
_PERIODIC = (sympy.exp, *CIRCULAR, *HYPERBOLIC)
# In other functions, a formula may pass a pole or a branch point while the solution goes on.
_ENDING = (sympy.exp, sympy.log, sympy.sin, sympy.cos, *HYPERBOLIC)


class Part(NamedTuple):
    """A denominator, a radicand or a singular set along the solution."""

    value: Expr
    slope: Expr
    is_monotone: bool

    @property
    def watched(self) -> list[Expr]:
        return [self.value] if self.is_monotone else [self.value, self.slope]


class Watch(NamedTuple):
    state: tuple[Expr, ...]
    parts: list[Part]
    firsts: list[Expr]  # what is watched of each part, at the start
    restarts: dict[int, Expr]  # the coordinates at the start, unless they are plainly right
    exponents: list[Expr]  # Their imaginary parts are the frequencies of the parts.
    ends_at_zeros: bool
    has_branches: bool


@lru_cache(maxsize=16)
def watch_of(
    state: tuple[Expr, ...], singular: tuple[Expr, ...], start: tuple[Expr, ...]
) -> Watch | None:
    """For formulas in ``ELAPSED``. None unless they are elementary, and have no cases."""
    functions = _moving(state, sympy.Function, sympy.Integral)
    if not all(isinstance(f, (*_PERIODIC, *INVERSES)) for f in functions):
        return None
    edges = Model((), (*state, *(raised(edge, -1) for edge in singular)), ELAPSED).edges
    slopes = {edge: derivative(edge, ELAPSED) for edge in edges if edge.has(ELAPSED)}
    parts = [Part(edge, slope, _keeps_its_sign(slope)) for edge, slope in slopes.items()]
    firsts = [_at_start(function) for part in parts for function in part.watched]
    restarts = {k: first for k, f in enumerate(state) if (first := _at_start(f)) != start[k]}
    if not is_finite(sympy.Tuple(*firsts, *restarts.values())):
        return None
    exponents = (
        derivative(wave.args[0], ELAPSED) * (sympy.I if isinstance(wave, CIRCULAR) else 1)
        for wave in _moving(slopes, *_PERIODIC)
    )
    has_roots = any(p.base.has(ELAPSED) and not p.exp.is_Integer for p in _moving(state, sympy.Pow))
    return Watch(
        state,
        parts,
        firsts,
        restarts,
        [exponent for exponent in exponents if not exponent.is_Rational],
        ends_at_zeros=all(isinstance(f, _ENDING) for f in functions),
        has_branches=has_roots or any(isinstance(f, INVERSES) for f in functions),
    )


def _moving(expressions: Iterable[Expr], *kinds: type) -> set[Expr]:
    return {part for e in expressions for part in e.atoms(*kinds) if part.has(ELAPSED)}


def _at_start(function: Expr) -> Expr:
    return substituted(function, {ELAPSED: sympy.S.Zero})


def _keeps_its_sign(function: Expr) -> bool:
    factors = sympy.Mul.make_args(sympy.factor_terms(function))
    return all(isinstance(f, sympy.exp) or not f.has(ELAPSED) for f in factors)
