"""The fields of a result, as sympy expressions and plain values."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from sympy import Add, Expr, Symbol

from eigenvariety.errors import InputError
from eigenvariety.solver.escape.verdict import Status
from eigenvariety.solver.families.membership import Component, StudyFamilies
from eigenvariety.solver.problem import Problem

if TYPE_CHECKING:
    from numpy import ndarray


class _Eigenpair(NamedTuple):
    eigenvalue: Expr
    eigenfunction: Expr


class Eigenpair(_Eigenpair):
    """An eigenvalue with its eigenfunction. It unpacks as those two, and can be called."""

    _frame: "Frame | None" = None

    def __call__(self, *coordinates: Any, time: Any = None, values: Any = None) -> "ndarray":
        """The eigenfunction in floats, with a number or a numpy array for each variable.

        ``values`` maps its parameters to numbers, and ``time`` is needed only if it holds that.
        Where it has no real value, as for a root of a negative number, it is NaN; complex
        coordinates give the principal value.
        """
        from eigenvariety.solver.output.grids import function_values

        if self._frame is None:
            raise InputError("only the eigenpairs of a result know their variables")
        return function_values(self.eigenfunction, self._frame, coordinates, time, values)


class Pencil(NamedTuple):
    """Any combination of the numerators over any of the denominators is an eigenfunction."""

    eigenvalue: Expr
    numerators: tuple[Expr, ...]
    denominators: tuple[Expr, ...]


class Invariant(NamedTuple):
    """A Darboux polynomial: its derivative along the flow is the cofactor times itself."""

    polynomial: Expr
    cofactor: Expr


class NamedRoots(NamedTuple):
    """All roots of a polynomial, in any order. It is written in the first."""

    names: tuple[Symbol, ...]
    polynomial: Expr

    @staticmethod
    def of(names: tuple[Symbol, ...], coefficients: tuple[Expr, ...]) -> "NamedRoots":
        return NamedRoots(
            names, Add(*(c * names[0] ** k for k, c in enumerate(coefficients[::-1])))
        )


class Frame(NamedTuple):
    """What the symbols of an eigenfunction stand for. All others are parameters."""

    variables: tuple[Expr, ...]
    time: Expr | None
    roots: tuple[NamedRoots, ...]

    def bind(self, pairs: Iterable[Eigenpair]) -> tuple[Eigenpair, ...]:
        """Lets these pairs be called."""
        for pair in (pairs := tuple(pairs)):
            pair._frame = self
        return pairs


class _LimitCycle(NamedTuple):
    curve: Expr
    amplitude: Eigenpair | None
    phase: Eigenpair | None


class LimitCycle(_LimitCycle):
    """An oval of curve = 0. The phase turns once along it, and the amplitude vanishes on it.

    It is proved to be a periodic orbit. Without an amplitude, it is isolated only numerically.
    It unpacks as three values. Without parameters, ``points`` has floats on each such oval.
    """

    points: tuple[tuple[float, ...], ...] = ()

    def through(self, points: Iterable[Iterable[Any]]) -> "LimitCycle":
        """The same, with these points."""
        other = LimitCycle(*self)
        other.points = tuple(tuple(map(float, point)) for point in points)
        return other


class _Equilibrium(NamedTuple):
    point: tuple[Expr, ...]
    decimals: tuple[str, ...]  # none with parameters
    kind: str  # node, focus, saddle, centre, saddle-node, ...
    stability: str  # stable, unstable, neutral or undecided


class Equilibrium(_Equilibrium):
    """It unpacks as four values, and also has the Jacobian's ``eigenvalues``.

    The ``principal`` eigenfunctions are analytic there, with a nonzero gradient.
    """

    eigenvalues: tuple[Expr, ...] | None = None
    principal: tuple[Eigenpair, ...] = ()

    def with_eigenvalues(
        self, eigenvalues: tuple[Expr, ...] | None, principal: tuple[Eigenpair, ...] = ()
    ) -> "Equilibrium":
        """The same point, with these. The eigenfunctions follow the order of the eigenvalues."""
        if eigenvalues and all(pair.eigenvalue in eigenvalues for pair in principal):
            principal = tuple(sorted(principal, key=lambda pair: eigenvalues.index(pair[0])))
        other = Equilibrium(*self)
        other.eigenvalues, other.principal = eigenvalues, principal
        return other


class Escape(NamedTuple):
    """Whether the solution reaches infinity in one direction of time, and when."""

    status: Status
    time: str | None  # 20 digits; negative in backward time
    exact: Expr | None
    reason: str


class State(NamedTuple):
    """The solution at the time that was asked for."""

    time: Expr
    values: tuple[str, ...] | None  # 20 digits
    numerical: bool
    note: str  # where the values come from, or why there are none


class Exceptions(NamedTuple):
    """Where a general solution may fail: at these ``zeros``, or if ``integer`` is one."""

    zeros: tuple[Expr, ...] = ()
    integer: Expr | None = None

    def caveat(self, show: Callable[[Expr], str] = str) -> str | None:
        """The same in words."""
        sentences = []
        if zeros := " or ".join(map(show, self.zeros)):
            sentences.append(f"Where {zeros} is 0 this may fail: use --at there.")
        if self.integer is not None:
            number = show(self.integer)
            sentences.append(f"Where {number} is an integer this may fail: give the numbers there.")
        return " ".join(sentences) or None


@dataclass(frozen=True, repr=False)
class Answer:
    """All that is said about a system. ``Result`` adds the ways to show it."""

    problem: Problem = field(compare=False)  # the system as it was read
    variables: tuple[Expr, ...]
    parameters: tuple[Expr, ...]
    t: Symbol
    system: tuple[Expr, ...]
    degree: int
    initial_point: tuple[Expr, ...]
    where: tuple[Expr, ...] = ()  # the equations of the locus in the parameters
    values: dict[Expr, Expr] = field(default_factory=dict)  # the parameters that they solve for
    families: tuple[str, ...] = ()
    components: tuple[Component, ...] | None = None
    solvable_families: tuple[str, ...] | None = None  # those of the quadratic-rational variety
    study_families: StudyFamilies | None = None  # beyond the planar quadratic systems
    # The search
    complete_through_degree: int = 0
    listed_through_degree: int = 0  # beyond it, ``eigenpairs`` has only a generating set
    nonzero: tuple[Expr, ...] = ()
    roots: tuple[NamedRoots, ...] = ()
    invariants: tuple[Invariant, ...] = ()
    independent: int = 0
    eigenpairs: tuple[Eigenpair, ...] = ()  # the independent ones first
    generators: tuple[Eigenpair, ...] = ()
    pencils: tuple[Pencil, ...] = ()
    first_integrals: tuple[Expr, ...] = ()
    products: tuple[Eigenpair, ...] = ()
    integrating_factor: Expr | None = None
    # Where the system is not polynomial
    searched_through_degree: int | None = None  # on the lift, with no claim to be complete
    singular: tuple[Expr, ...] = ()  # the rates are analytic where none of these vanishes
    initial_time: Expr | None = None
    # The solution
    quadratures: tuple[Expr, ...] = ()  # without a formula: these vanish along it
    solution: dict[Expr, Expr] | None = None
    method: str | None = None
    caveat: str | None = None
    exceptions: Exceptions | None = None  # what the caveat on a closed form says, as formulas
    is_local: bool = False  # The formulas hold near the start, so numbers come from the orbit.
    relations: tuple[tuple[Expr, Expr], ...] = ()  # known functions of the state, without one
    equilibria: tuple[Equilibrium, ...] | None = None
    limit_cycles: tuple[LimitCycle, ...] = ()
    equilibrium_curves: tuple[Expr, ...] = ()
    equilibrium_sets: tuple[tuple[Expr, ...], ...] = ()  # those of several equations
    # Where every parameter and the initial point are real numbers
    escape: dict[str, Escape] | None = None
    state: State | None = None
    stopped: str | None = None  # which limit cut the work short, and where
    left_out: str | None = None  # the side question that was not waited for
    failures: tuple[str, ...] = ()  # the steps and methods that went wrong, and gave nothing

    @property
    def follows_orbit(self) -> bool:
        """Whether numbers come from the orbit, since any formula holds only near the start."""
        return self.is_local or self.problem.statement.model is not None


def changed(answer: Answer, **fields: Any) -> Answer:
    """A copy with these. ``replace`` would set each of the many fields again."""
    other = object.__new__(Answer)
    vars(other).update(vars(answer), **fields)
    return other
