"""The input of ``solve`` as it was read: a system, with formulas for its parameters and start."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from sympy import Expr, Symbol

from eigenvariety.arithmetic.fields.field import is_pi
from eigenvariety.odes import System
from eigenvariety.odes.formulas import Formula, NamedRadical
from eigenvariety.odes.lifting.model import Model
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.names import natural_order
from eigenvariety.polynomials.sympy_parts import symbols_in
from eigenvariety.solver.output.symbols import Symbols
from eigenvariety.solver.variables import TIME, initial_name


def initial_time(model: Model) -> Symbol:
    """The parameter for the start of a model that is singular at the time 0."""
    name, taken = f"{model.time}0", {s.name for rate in model.rates for s in symbols_in(rate)}
    while name in taken:
        name += "0"
    return Symbol(name)


@dataclass(frozen=True)
class TypedProblem:
    """The input as it was read. The names of its ``roots`` are among the system's parameters."""

    system: System
    roots: tuple[NamedRadical, ...] = ()
    own: Mapping[str, Expr] = field(default_factory=dict)  # the caller's objects, by their names
    values: Mapping[str, Formula] = field(default_factory=dict)
    where: tuple[Formula, ...] = ()
    start: tuple[Formula, ...] | None = None
    model: Model | None = None  # if it is not polynomial; ``system`` then holds only its names

    def symbol(self, name: str) -> Expr:
        return self.own.get(name) or Symbol("t" if name == TIME else name)

    def names_in(self, formulas: Iterable[Formula]) -> set[str]:
        """Those of the symbols, also under a radical."""
        names = set().union(*(formula.names() for formula in formulas))
        inner = [root.radicand for root in self.roots if root.name in names]
        outer = names - {root.name for root in self.roots}
        return outer | self.names_in(inner) if inner else outer

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """Those of the system, and any π that their values bring."""
        typed = [name for name in self.system.parameters if all(r.name != name for r in self.roots)]
        brought = self.names_in((*self.values.values(), *self.where)) - self.start_symbols
        return (*typed, *natural_order(name for name in brought if name not in typed))

    @cached_property
    def start_symbols(self) -> set[str]:
        return self.names_in(self.start or ()) - set(self.system.parameters)

    def free_start_symbols(self) -> tuple[str, ...]:
        """The symbols of the initial point that can be unknowns, and so need not be parameters."""
        below = (Formula.of(value.denominator) for value in self.start or ())
        radicands = (root.radicand for root in self.roots)
        tied = self.names_in((*below, *radicands, *self.values.values(), *self.where))
        free = self.start_symbols - tied - self.values.keys()
        return natural_order(name for name in free if not is_pi(name))

    def denominators(self) -> list[Poly]:
        """All that the input divides by."""
        radicands = (root.radicand for root in self.roots)
        formulas = (*self.values.values(), *self.where, *(self.start or ()), *radicands)
        own = self.system.ring.constant(1) * self.system.denominator
        return [own, *(formula.denominator for formula in formulas)]

    def symbols(self) -> Symbols:
        """With x0 for the general initial value of x, and x1_0 for that of x1."""
        state, others = self.system.state, (*self.parameters, *self.start_symbols)
        suffix = "_0" if any(name[-1].isdigit() for name in state) else "0"
        while any(name + suffix in (*state, *self.parameters) for name in state):
            suffix += "0"
        named = {name: self.symbol(name) for name in (*state, *others, TIME)}
        return Symbols(named | {initial_name(name): Symbol(name + suffix) for name in state})
