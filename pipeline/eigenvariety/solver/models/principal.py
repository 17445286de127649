"""A model's principal eigenfunctions, from its functions with a constant derivative.

Each is Σ c·log P + rest. A combination in which just one P vanishes at the equilibrium, with the
coefficient 1, is the logarithm of an eigenfunction that vanishes there as that P does. For this
the P must have no common factor near the point, as sin x and 1 − cos x have at 0.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations
from typing import NamedTuple, TypeAlias

import sympy
from sympy import Add, Expr, I, Matrix, Mul, Symbol
from sympy.polys.matrices import DomainMatrix
from sympy.simplify.fu import TR2i

from eigenvariety.odes.lifting.calculus import derivative
from eigenvariety.odes.lifting.model import Model
from eigenvariety.polynomials.sympy_parts import is_finite
from eigenvariety.solver.answer import Eigenpair
from eigenvariety.solver.models.checks import is_nonzero
from eigenvariety.solver.models.forms import LogSum, tidy
from eigenvariety.solver.models.local import LocalFactors

Powers: TypeAlias = Iterable[tuple[Expr, Expr | int]]
_TURN = sympy.Dummy()


class Logarithm(NamedTuple):
    """That of an eigenfunction: Σ exponent·log base + rest, with this derivative along the flow."""

    powers: dict[Expr, Expr]
    rest: Expr
    rate: Expr

    @staticmethod
    def of(function: LogSum, rate: Expr) -> "Logarithm":
        return Logarithm(_gathered((base, c) for c, base in function.logs), function.rest, rate)

    def in_factors(self, factors: Callable[[Expr], Powers]) -> "Logarithm":
        split = ((f, c * k) for base, c in self.powers.items() for f, k in factors(base))
        return self._replace(powers=_gathered(split))

    def without_angles(
        self, state: Iterable[Symbol], is_wanted: Callable[[Expr, Expr], bool]
    ) -> "Logarithm":
        """With the logarithms of v ± iu for each wanted term atan(u/v)."""
        powers, rest = list(self.powers.items()), self.rest
        for angle in sorted(rest.atoms(sympy.atan), key=sympy.default_sort_key):
            weight = rest.xreplace({angle: _TURN}).diff(_TURN)
            u, v = angle.args[0].as_numer_denom()
            if not weight.has(_TURN, *state) and is_wanted(u, v):
                powers += [(v + I * u, -I * weight / 2), (v - I * u, I * weight / 2)]
                rest = rest.xreplace({angle: sympy.S.Zero})
        return Logarithm(_gathered(powers), rest, self.rate)


def _gathered(powers: Powers) -> dict[Expr, Expr]:
    sums: dict[Expr, Expr] = defaultdict(lambda: sympy.S.Zero)
    for base, exponent in powers:
        sums[base] += exponent
    return {base: c for base, c in sums.items() if c.expand() != 0}


def isolating(functions: Sequence[Logarithm], bases: Sequence[Expr]) -> dict[Expr, Logarithm]:
    """For each of these bases that has one, a combination with it to the power 1 and no other."""
    columns = list(dict.fromkeys((*bases, *(base for f in functions for base in f.powers))))
    rows = [[*(f.powers.get(base, 0) for base in columns), f.rate] for f in functions]
    table = DomainMatrix.from_Matrix(Matrix(rows).row_join(sympy.eye(len(rows))))
    reduced, pivots = table.to_field().rref()
    found = {}
    for row, pivot in zip(reduced.to_Matrix().tolist(), pivots, strict=False):
        if pivot < len(bases) and not any(row[pivot + 1 : len(bases)]):
            row = [c if c.is_number else sympy.factor(c) for c in row]
            rate, *weights = row[len(columns) :]
            rest = Add(*(w * f.rest for w, f in zip(weights, functions, strict=True)))
            powers = {base: c for base, c in zip(columns, row, strict=False) if c != 0}
            found[bases[pivot]] = Logarithm(powers, rest, rate)
    return found


def are_associates(first: Expr, second: Expr, state: Iterable[Symbol]) -> bool:
    """Whether one is seen to be a constant times the other."""
    gaps = (first * derivative(second, x) - second * derivative(first, x) for x in state)
    return all(gap.expand() == 0 for gap in gaps)


class Germs:
    """Functions near an equilibrium."""

    def __init__(self, point: Mapping[Symbol, Expr]) -> None:
        self.point = point
        self.value, self.gradient = cache(self._value), cache(self._gradient)

    def _value(self, function: Expr) -> Expr:
        value = function.xreplace(self.point)
        return tidy(value.expand(), ()) if is_finite(value) else sympy.nan

    def _gradient(self, function: Expr) -> list[Expr]:
        return [self.value(derivative(function, x)) for x in self.point]

    def is_unit(self, function: Expr) -> bool:
        value = self.value(function)
        return bool(value.p if value.is_Rational else is_finite(value) and is_nonzero(value, {}))

    def is_analytic(self, function: Expr) -> bool:
        """Whether that is plain from its formula."""
        edges = Model(tuple(self.point), (function,), sympy.Dummy()).edges
        is_regular = all(self.is_unit(edge) for edge in edges if edge.has(*self.point))
        return is_regular and not function.has(sympy.Integral) and is_finite(self.value(function))

    def are_transversal(self, bases: Sequence[Expr]) -> bool:
        """Whether each two have independent gradients, and a single one is not singular."""
        gradients = list(map(self.gradient, bases))
        return all(any(map(self.is_unit, row)) for row in gradients) and all(
            any(self.is_unit(a * d - b * c) for (a, c), (b, d) in combinations(columns, 2))
            for columns in (zip(*rows, strict=True) for rows in combinations(gradients, 2))
        )

    def principal_pairs(self, given: Sequence[Logarithm]) -> Iterator[Eigenpair]:
        if all(function.rate == 0 for function in given):
            return
        functions = [self._as_product(f) for f in given if not f.rest.has(sympy.Integral)]
        functions = [f for f in functions if f.powers and self.is_analytic(f.rest)]
        bases = _bases(functions)
        if not (all(map(self.is_analytic, bases)) and self.are_transversal(self.zeros(bases))):
            for factors in (self._lifted_factors, self._complex_factors):
                split = factors(_bases(functions))
                functions = [function.in_factors(split) for function in functions]
            functions = [f for f in functions if all(map(self.is_analytic, f.powers))]
        # One that is not seen to be a unit must not occur beside the leading base.
        if not (others := self.zeros(_bases(functions))):
            return
        taken: list[Expr] = []
        for leading, function in isolating(functions, others).items():
            if self.value(leading) == 0 and self.are_transversal([*taken, leading]):
                taken.append(leading)
                yield self._scaled(leading, function)

    def zeros(self, bases: Iterable[Expr]) -> list[Expr]:
        return [base for base in bases if not self.is_unit(base)]

    def _as_product(self, function: Logarithm) -> Logarithm:
        """An angle about the point is a logarithm, and a first integral has one."""
        function = function.without_angles(self.point, lambda _, v: not self.is_unit(v))
        if function.powers or function.rate != 0:
            return function
        level = self.value(function.rest) if self.is_analytic(function.rest) else 0
        return Logarithm({function.rest - level: sympy.S.One}, sympy.S.Zero, function.rate)

    def _lifted_factors(self, bases: Sequence[Expr]) -> Callable[[Expr], Powers]:
        return LocalFactors(self.point, bases, self.value, self.is_unit).of

    def _complex_factors(self, bases: Sequence[Expr]) -> Callable[[Expr], Powers]:
        """A lift takes i for a parameter, and so sees neither x² + y² split nor y − ix repeat."""
        known: list[Expr] = []
        for base in (b for b in self.zeros(bases) if b.has(I)):
            for line in (base, base.xreplace({I: -I})):
                known += [line] * (not any(are_associates(line, p, self.point) for p in known))
        products = [[line] for line in known] + list(map(list, combinations(known, 2)))

        @cache
        def factors(base: Expr) -> Powers:
            alike = (p for p in products if are_associates(base, Mul(*p), self.point))
            return [(factor, 1) for factor in next(alike, [base])]

        return factors

    def _scaled(self, leading: Expr, function: Logarithm) -> Eigenpair:
        slope = next(filter(self.is_unit, self.gradient(leading)))
        scale, factors = 1 / slope, [leading]
        if slope.has(I):  # x + iy, not i(y − ix)
            scale, factors = sympy.S.One, [(leading / slope).expand()]
        for base, exponent in function.powers.items():
            if base == leading:
                continue
            value = self.value(base)
            scale /= value**exponent if exponent.is_Integer else 1
            factors.append((base if exponent.is_Integer else base / value) ** exponent)
        scale = sympy.radsimp(scale).expand() if scale.is_number else scale
        growth = sympy.exp(tidy(function.rest - self.value(function.rest), self.point))
        return Eigenpair(function.rate, _in_tangents(Mul(*factors)) * growth * scale)


def _bases(functions: Iterable[Logarithm]) -> list[Expr]:
    return list(dict.fromkeys(base for function in functions for base in function.powers))


def _in_tangents(product: Expr) -> Expr:
    """With cot for 1/tan, which sympy cannot evaluate at a pole of the tangent."""
    if not product.has(sympy.sin, sympy.tan):
        return product
    return TR2i(product, half=True).replace(
        lambda part: part.is_Pow and part.base.func is sympy.tan and part.exp.is_negative,
        lambda part: sympy.cot(*part.base.args) ** -part.exp,
    )
