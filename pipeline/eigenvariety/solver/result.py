"""What ``solve`` returns."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from sympy import Expr, Symbol

from eigenvariety.solver.analysis import Analysis
from eigenvariety.solver.escape.verdict import Status
from eigenvariety.solver.membership import Component


class Eigenpair(NamedTuple):
    eigenvalue: Expr
    eigenfunction: Expr


class Pencil(NamedTuple):
    """Any combination of the numerators over any of the denominators is an eigenfunction."""

    eigenvalue: Expr
    numerators: tuple[Expr, ...]
    denominators: tuple[Expr, ...]


class Equilibrium(NamedTuple):
    point: tuple[Expr, Expr]
    decimals: tuple[str, str]
    kind: str  # node, focus, saddle, centre, saddle-node, ...
    stability: str  # stable, unstable, neutral or undecided


class Escape(NamedTuple):
    status: Status
    time: str | None  # 20 digits; negative in backward time
    exact: Expr | None
    reason: str


class State(NamedTuple):
    time: Expr
    values: tuple[str, str] | None  # 20 digits
    numerical: bool
    note: str  # where the values come from, or why there are none


@dataclass(frozen=True, repr=False)
class Result:
    """The eigenfunctions and the solution of a planar system; docs/solve.md lists the fields."""

    variables: tuple[Expr, Expr]
    t: Symbol
    system: tuple[Expr, Expr]
    degree: int
    families: tuple[str, ...]
    components: tuple[Component, ...] | None
    independent: int
    eigenpairs: tuple[Eigenpair, ...]
    pencils: tuple[Pencil, ...]
    initial_point: tuple[Expr, Expr]
    solution: dict[Expr, Expr] | None
    method: str | None
    relations: tuple[tuple[Expr, Expr], ...]  # known functions of the state, without a solution
    equilibria: tuple[Equilibrium, ...]
    equilibrium_curves: tuple[Expr, ...]
    escape: dict[str, Escape] | None
    state: State | None
    _analysis: Analysis = field(compare=False)

    def to_json(self) -> dict[str, Any]:
        """The document that ``eigenvariety solve --json`` prints."""
        from eigenvariety.solver.output.document import document

        return document(self)

    def plot(self, path: str | Path) -> None:
        """Write the phase portrait, the eigenfunctions in time and the solution to a file."""
        from eigenvariety.solver.output.figure import save_figure

        save_figure(self, Path(path))

    def __repr__(self) -> str:
        from eigenvariety.solver.output.text import describe

        return describe(self)

    def _repr_latex_(self) -> str:
        from eigenvariety.solver.output.document import latex_display

        return latex_display(self)
