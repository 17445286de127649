"""A numerical check that a formula has kept its value in being rewritten."""

from collections.abc import Mapping
from random import Random

import sympy
from flint import acb, ctx, fmpq
from sympy import Expr
from sympy.core.function import AppliedUndef

from eigenvariety.errors import CheckFailed
from eigenvariety.solver.output.real_forms import ABS, IM, RE
from eigenvariety.solver.output.values import Evaluator

PRECISION, TOLERANCE = 128, 1e-9  # Formulas in decimals agree only roughly.
_OF_PARTS = {ABS: abs, RE: lambda z: z.real, IM: lambda z: z.imag}


class _Sample(Evaluator):
    """Each name has its meaning, and any other symbol an arbitrary value."""

    def __init__(self, formulas: list[Expr], meanings: Mapping[Expr, Expr], signs: list[int]):
        # One step of Simpson's rule is equal for equal integrands.
        super().__init__(formulas, sympy.Dummy(), {}, by_simpson=True)
        self._meanings, self._signs = meanings, signs

    def _computed(self, part: Expr) -> acb:
        if part in self._meanings:
            return self._ball(self._meanings[part])
        if part.func in _OF_PARTS:
            return acb(_OF_PARTS[part.func](self._ball(part.args[0])))
        if part.is_Float:
            return acb(str(part))
        if part.is_Symbol or isinstance(part, AppliedUndef):
            random = Random(part.name)
            return acb(fmpq(random.randint(300, 900), 997) * random.choice(self._signs))
        return super()._computed(part)


def may_agree(first: Expr, second: Expr, meanings: Mapping[Expr, Expr]) -> bool:
    """False if they are seen to differ, at a positive point or at one of mixed signs."""
    for signs in ([1], [1, -1]):
        with ctx.workprec(PRECISION):
            try:
                a, b = _Sample([first, second], meanings, signs).balls(fmpq(0))
            except CheckFailed:  # It holds a function that has no numerical value.
                return True
            if abs(a - b) > TOLERANCE * (abs(a) + abs(b)):
                return False
    return True
