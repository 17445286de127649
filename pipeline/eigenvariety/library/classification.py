"""The result of ``classify``, in the caller's own symbols."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sympy import Expr, Mul, Symbol

from eigenvariety.formats.classification import Table, TableRow
from eigenvariety.formats.classification_output import as_html, as_json, as_latex, as_text
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.symbolic import to_sympy


@dataclass(frozen=True)
class Conditional:
    """What holds where the ``conditions`` vanish, for any ``roots`` of the ``relations``."""

    conditions: tuple[Expr, ...]
    roots: tuple[Expr, ...]
    relations: tuple[Expr, ...]
    no_real_solution: bool | None


@dataclass(frozen=True)
class ConditionalInvariant(Conditional):
    """A Darboux polynomial, with its cofactor."""

    polynomial: Expr
    cofactor: Expr
    cancels: bool  # whether it divides the denominator of the rates, and every numerator


@dataclass(frozen=True)
class ConditionalEigenpair(Conditional):
    """A rational eigenfunction, with its eigenvalue."""

    eigenfunction: Expr
    eigenvalue: Expr


@dataclass(frozen=True)
class ConditionalIntegral(Conditional):
    """A rational first integral."""

    first_integral: Expr


@dataclass(frozen=True, repr=False)
class Classification:
    """The values of the parameters with an invariant, an eigenfunction or a first integral."""

    _table: Table
    _own: Mapping[str, Expr]  # the caller's objects, by their names

    @property
    def variables(self) -> tuple[Expr, ...]:
        """The state, in the order of the equations."""
        return tuple(self._own.get(name, Symbol(name)) for name in self._table.system.state)

    @property
    def parameters(self) -> tuple[Expr, ...]:
        """The symbols that the conditions are in."""
        return tuple(self._own.get(name, Symbol(name)) for name in self._table.system.parameters)

    @property
    def nonzero(self) -> tuple[Expr, ...]:
        """The table says nothing of the values at which one of these vanishes."""
        return self._expressions(self._table.nonzero)

    @property
    def complete_through_degree(self) -> int:
        """Through this degree, no complex value of the parameters is missing."""
        return self._table.degree

    @property
    def stopped(self) -> str | None:
        """Why the search ended below the degree that was asked for, if it did."""
        return self._table.stopped

    @cached_property
    def invariants(self) -> tuple[ConditionalInvariant, ...]:
        """The table of Darboux polynomials, the widest conditions first."""
        fields = (self._fields(row, row.cancels) for row in self._table.invariants)
        return tuple(ConditionalInvariant(*own) for own in fields)

    @cached_property
    def eigenfunctions(self) -> tuple[ConditionalEigenpair, ...]:
        """The irreducible conditions for a rational eigenfunction."""
        return tuple(ConditionalEigenpair(*self._fields(row)) for row in self._table.eigenfunctions)

    @cached_property
    def first_integrals(self) -> tuple[ConditionalIntegral, ...]:
        """The irreducible conditions for a rational first integral."""
        rows = self._table.first_integrals
        return tuple(ConditionalIntegral(*self._fields(row)[:-1]) for row in rows)

    def _expressions(self, polys: Sequence[Poly]) -> tuple[Expr, ...]:
        own = {Symbol(name): value for name, value in self._own.items()}
        return tuple(to_sympy(poly).xreplace(own) for poly in polys)

    def _fields(self, row: TableRow, *more: object) -> tuple[Any, ...]:
        bases, exponents = zip(*row.powers, strict=True)
        top, bottom = self._expressions(row.cofactor)
        return (
            self._expressions(row.conditions),
            tuple(map(Symbol, row.roots)),
            self._expressions(row.relations),
            row.no_real_solution,
            Mul(*map(pow, self._expressions(bases), exponents)),
            top / bottom,
            *more,
        )

    def to_json(self) -> dict[str, Any]:
        """The document that ``eigenvariety classify --json`` prints."""
        return as_json(self._table)

    def latex(self) -> str:
        """The tables in LaTeX."""
        return as_latex(self._table)

    def __repr__(self) -> str:
        return as_text(self._table)

    def _repr_html_(self) -> str:
        return as_html(self._table)
