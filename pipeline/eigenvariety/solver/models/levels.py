"""A model on a level set of its linear conservation laws, each of which removes a variable."""

from collections.abc import Iterable

from sympy import Dummy, Expr, Symbol

from eigenvariety.solver.models.forms import LogSum
from eigenvariety.solver.models.start import Started


class Level:
    """``field`` holds a constant for the value of each law, and ``values`` has their meanings.

    Each law comes with a variable that no other holds, and that is not the time.
    """

    def __init__(self, problem: Started, laws: Iterable[tuple[Symbol, Expr]] = ()) -> None:
        model, solved = problem.model, {}
        self.start = problem.start
        self.laws: list[LogSum] = []
        self.values: dict[Symbol, Expr] = {}
        for x, law in laws:
            self.laws.append(LogSum((), law))
            self.values[constant := Dummy()] = law
            solved[x] = (constant - law.xreplace({x: 0})) / law.diff(x)
        self.field = {x: f.xreplace(solved) for x, f in model.field.items() if x not in solved}

    def in_whole(self, function: LogSum) -> LogSum:
        """As a function of all the variables."""
        return function.with_values(self.values)

    def on_orbit(self, function: LogSum) -> LogSum:
        """On the level through the initial point."""
        return function.with_values({c: v.xreplace(self.start) for c, v in self.values.items()})
