"""The caller's own sympy objects for the names of a system, and names for algebraic numbers."""

import copyreg
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import chain, count

import sympy
from sympy import Expr, Symbol

from eigenvariety.arithmetic.fields.field import IMAGINARY
from eigenvariety.solver.variables import TIME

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
    """The expression for each name of a field. By default that is a plain symbol.

    ``roots`` fills as expressions are written. For each polynomial whose roots needed names, it
    maps the coefficients, the leading one first, to the names of all its roots.
    """

    by_name: Mapping[str, Expr] = field(default_factory=dict)
    roots: dict[tuple[Expr, ...], tuple[Symbol, ...]] = field(default_factory=dict)
    taken: frozenset[str] = frozenset()  # further names that a root must not get

    def __getitem__(self, name: str) -> Expr:
        if name in self.by_name:
            return self.by_name[name]
        return sympy.I if name == IMAGINARY else Symbol("t" if name == TIME else name)

    def with_names(self, further: Mapping[str, Expr]) -> "Symbols":
        """They share their ``roots``."""
        return replace(self, by_name={**self.by_name, **further}, taken=self._names())

    def _names(self) -> frozenset[str]:
        symbols = (symbol for symbol in self.by_name.values() if symbol.is_Symbol)
        return self.taken | {*self.by_name, *map(str, symbols)}

    def unused(self, name: str) -> Symbol:
        """A variable of integration: the name, with a number if the caller has it."""
        names = chain([name], (f"{name}{k}" for k in count(1)))
        return Symbol(next(fresh for fresh in names if fresh not in self._names()))

    def roots_of(self, coefficients: tuple[Expr, ...]) -> tuple[Symbol, ...]:
        """r1, r2, ... for the roots of a polynomial, in no particular order."""
        if coefficients not in self.roots:
            taken = self._names() | {root.name for group in self.roots.values() for root in group}
            fresh = (Symbol(f"r{k}") for k in count(1) if f"r{k}" not in taken)
            self.roots[coefficients] = tuple(next(fresh) for _ in coefficients[1:])
        return self.roots[coefficients]
