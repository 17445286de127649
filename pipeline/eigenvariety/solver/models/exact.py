"""Rational expressions from sympy, in the one field of coefficients.

A lift takes sqrt(2) for a parameter, which is safe for an identity. To list all zeros it is not.
"""

from collections.abc import Sequence
from itertools import combinations

import sympy
from sympy import Expr, Symbol

from eigenvariety.arithmetic.fields import rational_functions
from eigenvariety.odes import System
from eigenvariety.polynomials import ring
from eigenvariety.solver.output.symbols import Symbols
from eigenvariety.solver.problem import problems_of
from eigenvariety.solver.statement import TypedProblem
from eigenvariety.solver.sympy_input import formula_from
from eigenvariety.syntax.radicals import Roots


class NotComputed(Exception):
    """The exact methods do not reach this."""


class Exact:
    """The ``values`` of expressions that are rational in some unknowns.

    Each of the ``constants``, which are those that radicals do not give, is a parameter there.
    With ``embeds_pi``, π alone leaves the field embedded, so that its numbers have signs.
    """

    def __init__(
        self,
        unknowns: Sequence[Symbol],
        expressions: Sequence[Expr],
        symbols: Symbols,
        embeds_pi: bool = False,
    ) -> None:
        atoms = list(dict.fromkeys(a for e in expressions for a in _atoms(e) if a not in unknowns))
        atoms.sort(key=sympy.default_sort_key)
        self.constants = [atom for atom in atoms if not atom.is_Symbol]
        self.state = tuple(f"unknown_{k}" for k in range(len(unknowns)))
        names = tuple(
            "pi" if embeds_pi and atom is sympy.pi else f"constant_{k}"
            for k, atom in enumerate(atoms)
        )
        own = dict(zip((*self.state, *names), (*unknowns, *atoms), strict=True))
        plain, roots = {meaning: Symbol(name) for name, meaning in own.items()}, Roots()
        formulas = [formula_from(e.xreplace(plain), "a rate", roots) for e in expressions]
        names += tuple(root.name for root in roots.found)
        zeros = (ring(self.state + names).constant(0),) * len(unknowns)
        typed = System(self.state, zeros, rational_functions(names))
        problem, *others = problems_of(TypedProblem(typed, tuple(roots.found), own))
        if others:
            raise NotComputed("as the signs of their radicals are not fixed")
        self.values = list(map(problem.locus.value, formulas))
        self.symbols = symbols.with_names(problem.symbols().by_name)

    def require_independence(self) -> None:
        """Constants in separate parameters are independent, and so is one transcendental number."""
        numbers = [c for c in self.constants if c.is_number]
        shares = (a.free_symbols & b.free_symbols for a, b in combinations(self.constants, 2))
        if any(shares) or numbers[1:] or not all(map(_is_transcendental, numbers)):
            raise NotComputed("as their constants may be related")


def _atoms(part: Expr) -> list[Expr]:
    if part.is_Rational or part is sympy.I:
        return []
    if part.is_Add or part.is_Mul or (part.is_Pow and part.exp.is_Rational):
        return [atom for argument in part.args for atom in _atoms(argument)]
    return [part]


def _is_transcendental(number: Expr) -> bool:
    """By Lindemann's theorem. sympy has evaluated the exceptions, such as cos(0)."""
    if number in (sympy.pi, sympy.E):
        return True
    return bool(number.is_Function and number.args[0].is_algebraic)
