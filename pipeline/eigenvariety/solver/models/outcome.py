"""What the rule for solutions gives, and its place in an answer."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from sympy import Expr, Symbol

from eigenvariety.errors import CheckFailed
from eigenvariety.polynomials.sympy_parts import parts_of, symbols_in
from eigenvariety.solver.answer import Answer
from eigenvariety.solver.models import checks
from eigenvariety.solver.models.start import Started

WORDS = ("Integral", "LambertW", "log", "tan", "atan")  # that its answers may hold
EXPLICIT = "This is the branch through the initial point. It holds while it is real and smooth"
IMPLICIT = "These hold from the initial point until a denominator or a radicand in them vanishes"
SINGULAR = ", up to a singular set"


class Outcome(NamedTuple):
    """A formula for each variable; or else expressions that vanish, one for each variable."""

    solution: dict[Symbol, Expr] | None
    quadratures: tuple[Expr, ...] = ()
    description: str = "implicit"

    def checked(self, problem: Started) -> "Outcome | None":
        if self.solution is None:
            return self if checks.are_quadratures(problem, self.quadratures) else None
        if not checks.is_solution(problem, self.solution):
            raise CheckFailed("a formula failed its check by substitution")
        return self

    def fields(self, answer: Answer, written: Callable[[Expr], Expr]) -> dict[str, Any]:
        """Those of an answer, for a function that gives the caller's own symbols."""
        formulas = list(map(written, (self.solution or {}).values()))
        caveat = (EXPLICIT if formulas else IMPLICIT) + SINGULAR * bool(answer.singular) + "."
        return {
            "solution": dict(zip(answer.variables, formulas, strict=True)) if formulas else None,
            "quadratures": tuple(map(written, self.quadratures)),
            "method": self.description if formulas else None,
            "caveat": caveat,
            "is_local": True,
            "relations": (),
            "nonzero": with_divisors(answer, [*formulas, *self.quadratures]),
        }


def with_divisors(answer: Answer, expressions: Sequence[Expr]) -> tuple[Expr, ...]:
    """The constants by which the expressions divide, after those that are known."""
    known, parameters = list(answer.nonzero), set(answer.parameters)
    powers = (p.args for p in parts_of(*expressions) if p.is_Pow) if parameters else ()
    for base, exponent in powers:
        is_constant = symbols_in(base) and symbols_in(base) <= parameters
        if is_constant and exponent.is_negative and not {base, -base} & {*known}:
            known.append(base)
    return tuple(known)
