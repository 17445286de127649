"""What ``classify`` finds: rows of conditions on the parameters, each with its formulas.

The polynomials of a row share a ring, whose last variables are the state.
"""

from dataclasses import dataclass

from eigenvariety.odes import System
from eigenvariety.odes.formulas import Formula
from eigenvariety.polynomials import Poly

MAX_VARIABLES, MAX_PARAMETERS, MAX_DEGREE = 6, 12, 10


@dataclass(frozen=True)
class TableRow:
    """A product of powers whose derivative along the flow is ``cofactor`` times itself.

    That holds where the ``conditions`` vanish, for any common zero of the ``relations``.
    """

    conditions: tuple[Poly, ...]
    powers: tuple[tuple[Poly, int], ...]
    cofactor: Formula
    roots: tuple[str, ...]
    relations: tuple[Poly, ...]
    no_real_solution: bool | None  # True where it is proved; None where no proof was tried
    cancels: bool = False  # whether an invariant divides the denominator, and every rate


@dataclass(frozen=True)
class Table:
    """Complete through a degree, wherever no ``nonzero`` polynomial vanishes."""

    system: System
    nonzero: tuple[Poly, ...]
    degree: int = 0
    invariants: tuple[TableRow, ...] = ()
    eigenfunctions: tuple[TableRow, ...] = ()
    first_integrals: tuple[TableRow, ...] = ()
    stopped: str | None = None  # why the degree is not the one that was asked for
