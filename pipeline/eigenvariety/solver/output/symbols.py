"""The caller's own sympy objects for the names of a system, and names for algebraic numbers."""

import copyreg
from dataclasses import dataclass, field
from itertools import count

import sympy
from sympy import Expr, Symbol

ROOT_VARIABLE = Symbol("z")


def indexed_root(coefficients: list[Expr], index: int) -> Expr:
    """A root of an irreducible polynomial over Z, whose leading coefficient comes first."""
    # The public constructor would factor the polynomial again, and its coefficients too.
    # This one is private, so pyproject.toml caps sympy's version.
    return sympy.CRootOf._new(sympy.PurePoly(coefficients, ROOT_VARIABLE), index)


# A copy made by the public constructor may come back rescaled, as 6*CRootOf(...).
copyreg.pickle(sympy.CRootOf, lambda root: (sympy.CRootOf._new, (root.poly, root.index)))


@dataclass(frozen=True)
class Symbols:
    """Each tuple is in the order of the system's own names.

    ``roots`` fills as expressions are written. For each polynomial with parameters whose roots
    needed names, it maps the coefficients, the leading one first, to the names of all its roots.
    """

    variables: tuple[Expr, ...] = ()
    initial: tuple[Expr, ...] = ()
    parameters: tuple[Expr, ...] = ()
    t: Expr = field(default_factory=lambda: Symbol("t"))
    roots: dict[tuple[Expr, ...], tuple[Symbol, ...]] = field(default_factory=dict)
    taken: frozenset[str] = frozenset()  # further names that a root must not get

    def names(self) -> frozenset[str]:
        """Those in use."""
        named = (root for group in self.roots.values() for root in group)
        used = (*self.variables, *self.initial, *self.parameters, self.t, *named)
        return self.taken | {str(symbol).partition("(")[0] for symbol in used}

    def roots_of(self, coefficients: tuple[Expr, ...]) -> tuple[Symbol, ...]:
        """r1, r2, ... for the roots of a polynomial with parameters, in no particular order."""
        if coefficients not in self.roots:
            taken = self.names()
            fresh = (Symbol(f"r{k}") for k in count(1) if f"r{k}" not in taken)
            self.roots[coefficients] = tuple(next(fresh) for _ in coefficients[1:])
        return self.roots[coefficients]
