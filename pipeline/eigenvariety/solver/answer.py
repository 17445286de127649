"""The fields of a result, as sympy expressions and plain values."""

from dataclasses import dataclass, field
from typing import NamedTuple

from sympy import Expr, Symbol

from eigenvariety.odes import System
from eigenvariety.solver.escape.verdict import Status
from eigenvariety.solver.planar.membership import Component


class Eigenpair(NamedTuple):
    """An ``odes.Eigenpair``, written in sympy."""

    eigenvalue: Expr
    eigenfunction: Expr


class Pencil(NamedTuple):
    """Any combination of the numerators over any of the denominators is an eigenfunction."""

    eigenvalue: Expr
    numerators: tuple[Expr, ...]
    denominators: tuple[Expr, ...]


class Equilibrium(NamedTuple):
    point: tuple[Expr, ...]
    decimals: tuple[str, ...]
    kind: str  # node, focus, saddle, centre, saddle-node, ...
    stability: str  # stable, unstable, neutral or undecided


class Escape(NamedTuple):
    status: Status
    time: str | None  # 20 digits; negative in backward time
    exact: Expr | None
    reason: str


class State(NamedTuple):
    time: Expr
    values: tuple[str, ...] | None  # 20 digits
    numerical: bool
    note: str  # where the values come from, or why there are none


@dataclass(frozen=True, repr=False)
class Answer:
    """All that is said about a system. ``Result`` adds the ways to show it."""

    variables: tuple[Expr, ...]
    t: Symbol
    system: tuple[Expr, ...]
    degree: int
    families: tuple[str, ...]
    components: tuple[Component, ...] | None
    independent: int
    eigenpairs: tuple[Eigenpair, ...]
    pencils: tuple[Pencil, ...]
    initial_point: tuple[Expr, ...]
    solution: dict[Expr, Expr] | None
    method: str | None
    relations: tuple[tuple[Expr, Expr], ...]  # known functions of the state, without a solution
    equilibria: tuple[Equilibrium, ...]
    equilibrium_curves: tuple[Expr, ...]
    escape: dict[str, Escape] | None
    state: State | None
    ode: System = field(compare=False)  # the system as it was read
