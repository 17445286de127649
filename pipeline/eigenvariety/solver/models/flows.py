"""exp(t·A)·x for a matrix of constants, in real form."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, combinations

import sympy
from sympy import Dummy, Expr, Symbol

from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import content
from eigenvariety.polynomials.sympy_parts import parts_of, symbols_in
from eigenvariety.polynomials.sympy_products import (
    exponential,
    multiplied,
    quotient,
    substituted,
    summed,
)
from eigenvariety.solver.closed_forms.elementary import ModalQuotient, Modes
from eigenvariety.solver.closed_forms.linear import linear_flow
from eigenvariety.solver.exponential_sums.sums import ExpSum
from eigenvariety.solver.models.exact import Exact, NotComputed
from eigenvariety.solver.models.multiples import are_independent
from eigenvariety.solver.output.expressions import Writer
from eigenvariety.solver.output.symbols import Symbols
from eigenvariety.solver.variables import TIME


class Constants:
    """Their ``values`` in one field, whose ``unknowns`` are the state."""

    def __init__(self, state: Sequence[Symbol], constants: Iterable[Expr], t: Symbol) -> None:
        constants, roots = list(dict.fromkeys(constants)), {}
        try:
            exact = Exact(state, constants, Symbols(), embeds_pi=True)
        except NotComputed:  # The sign of a root of parameters is open, so it is one itself.
            powers = (p for p in parts_of(*constants) if p.is_Pow and not p.exp.is_Integer)
            names = {power: Dummy() for power in powers if symbols_in(power)}
            roots = {name: power for power, name in names.items()}
            exact = Exact(state, [c.xreplace(names) for c in constants], Symbols())
        self.values = dict(zip(constants, exact.values, strict=True))
        self.field = field = exact.values[0].field
        self.unknowns = [Fraction(field, field.variable(name)) for name in exact.state]
        meanings = {name: substituted(v, roots) for name, v in exact.symbols.by_name.items()}
        self.write = Writer(field, Symbols(meanings | {TIME: t}))


class LinearFlow:
    """``forms`` has each coordinate at the time t, as a linear form in the state at the time 0."""

    def __init__(
        self, state: Sequence[Symbol], matrix: Sequence[Sequence[Expr]], t: Symbol
    ) -> None:
        self._state, self._t = state, t
        self.constants = constants = Constants(state, chain(*matrix), t)
        self._field, self._write = constants.field, constants.write
        rows = [[constants.values[entry] for entry in row] for row in matrix]
        flow = linear_flow(self._field, rows, constants.unknowns, not self._field.parameters)
        if flow is None:
            raise NotComputed("as the eigenvalues would need names")
        self._flow, self.forms = flow, list(map(self._written, flow))

    def _written(self, modes: Modes) -> Expr:
        """The roots μ ± δ of a quadratic with parameters give cosh and sinh, which stay real."""
        field, write, t = self._field, self._write, self._t
        left, terms = list(modes.elementary.modes), []
        for first, second in () if field.is_embedded else combinations(modes.elementary.modes, 2):
            (r, c), (s, d) = first, second
            mean, gap = (r + s) / 2, (r - s) / 2
            is_pair = field.is_in_base(mean.numerator) and not field.is_in_base(gap.numerator)
            if is_pair and field.is_real(gap.numerator) and first in left and second in left:
                left = [mode for mode in left if mode not in (first, second)]
                angle = multiplied(delta := write.fraction(gap), t)
                even = multiplied(write.fraction(c + d), sympy.cosh(angle))
                odd = multiplied(write.fraction((c - d) * gap), sympy.sinh(angle))
                growth = exponential(multiplied(write.fraction(mean), t))
                terms.append(multiplied(summed([even, quotient(odd, delta)]), growth))
        rest = Modes(ExpSum(field, left), modes.residues)
        return summed([*terms, write.piece(ModalQuotient(Fraction(field, 1), rest))])

    def parts(self, laws: Sequence[Expr]) -> Iterator[Expr]:
        """Forms that each hold one real factor of the characteristic polynomial, and are short.

        With the ``laws``, which are linear in the state and at rest, they are a basis.
        """
        field, kept = self._field, [law.xreplace({self._t: sympy.S.Zero}) for law in laws]
        for group in self._groups():
            known: list[Poly] = []
            for form, modes in sorted(group, key=lambda part: len(part[0].numerator)):
                if field.dependencies([*known, form.numerator]):
                    continue
                known.append(form.numerator)
                if laws and modes.elementary and not modes.elementary.modes[0][0]:
                    if not are_independent([*kept, self._write.fraction(form)], self._state):
                        continue
                    kept.append(self._write.fraction(form))
                yield self._written(modes if modes.residues else self._scaled(modes, form))

    def _groups(self) -> Iterable[list[tuple[Fraction, Modes]]]:
        """Each part with its value at the time 0. Roots that were not adjoined stay together."""
        field = self._field
        groups: dict[str, list[tuple[Fraction, Modes]]] = {}
        for x, modes in zip(self.constants.unknowns, self._flow, strict=True):
            for rate, c in modes.elementary.modes:
                term = ExpSum.of(field, c, rate)
                mirror = term.conjugate()
                real = term if mirror.modes[0][0] == rate else term + mirror
                name = str(real.modes[0][0])
                groups.setdefault(name, []).append((real.at_zero(), Modes(real)))
            if modes.residues:
                rest = Modes(ExpSum(field, []), modes.residues)
                groups.setdefault("", []).append((x - modes.elementary.at_zero(), rest))
        return groups.values()

    def _scaled(self, modes: Modes, form: Fraction) -> Modes:
        """So that the form has no denominator, no common factor, and one plain coefficient."""
        field = self._field
        first, *_ = field.coefficients(form.numerator).values()
        plain = Fraction(field, form.numerator) / Fraction(field, first)
        scale = Fraction(field, form.denominator * plain.denominator) / Fraction(field, first)
        return Modes(modes.elementary * (scale / content([plain.numerator])))
