"""Gives each function in some expressions a name, innermost first, until all are rational.

Every rewriting is an identity on the principal branches. Relations that it does not see, as
between log(x²) and log(x), can hide a result but never make a false one.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, lru_cache, reduce
from math import gcd, lcm
from typing import NamedTuple

import sympy
from sympy import Add, Dummy, Expr, Rational, Symbol

from eigenvariety.odes.lifting.model import CIRCULAR, HYPERBOLIC, INVERSES
from eigenvariety.polynomials.sympy_parts import holds, symbols_in
from eigenvariety.polynomials.sympy_products import (
    applied,
    exponential,
    multiplied,
    multiplied_out,
    negated,
    product_of,
    quotient,
    raised,
    scaled,
    substituted,
    summed,
)

MAX_MULTIPLE = 12  # of a common argument; a greater one gets a generator of its own
MAX_ROOT_DEGREE = 6  # a higher root is taken for a general power
Multiples = dict[Expr, int]  # an argument, as a combination of a basis


class NotLiftable(Exception):
    """A function whose derivative is not algebraic in it and in those of the lift."""


class Differential(NamedTuple):
    """That of a generator is ``factor`` times that of ``argument``."""

    factor: Expr
    argument: Expr


class Relation(NamedTuple):
    degree: int
    radicand: Expr  # a polynomial in earlier generators


class Generators:
    """The ``expressions``, rational in the coordinates, the generators and the constants."""

    def __init__(
        self, coordinates: Sequence[Symbol], expressions: Iterable[Expr], half_angles: bool = False
    ) -> None:
        self.variables, self.half_angles = list(coordinates), half_angles
        self.meanings: dict[Symbol, Expr] = {}  # of generators and of constants
        self.differentials: dict[Symbol, Differential] = {}
        self.relations: dict[Symbol, Relation] = {}
        self.expressions = [
            e.replace(
                lambda f: isinstance(f, HYPERBOLIC), lambda f: f.rewrite(sympy.exp, deep=False)
            )
            if holds(e, *HYPERBOLIC)
            else e
            for e in expressions
        ]
        while calls := self._innermost():
            self._substitute(self._named(calls))

    def _innermost(self) -> list[Expr]:
        found: dict[Expr, None] = {}

        def holds_call(part: Expr) -> bool:
            if part.is_Symbol or part.is_Rational:
                return False
            if part.is_Add or part.is_Mul or (part.is_Pow and part.exp.is_Integer):
                return any(list(map(holds_call, part.args)))
            if self._is_constant(part):
                found[part] = None
            elif not (part.is_Pow or isinstance(part, (sympy.exp, *CIRCULAR, *INVERSES))):
                raise NotLiftable(part.func.__name__)
            elif not any(list(map(holds_call, part.args))):
                found[part] = None
            return True

        for expression in (*self.expressions, *(d.factor for d in self.differentials.values())):
            holds_call(expression)
        return list(found)

    def _is_constant(self, part: Expr) -> bool:
        return symbols_in(part).isdisjoint(self.variables)

    def _substitute(self, names: Mapping[Expr, Expr]) -> None:
        self.expressions = [substituted(e, names) for e in self.expressions]
        for symbol, (factor, argument) in self.differentials.items():
            self.differentials[symbol] = Differential(substituted(factor, names), argument)

    def _symbol(self, meaning: Expr) -> Symbol:
        meaning = substituted(meaning, self.meanings)
        same = (s for s, known in self.meanings.items() if known == meaning)
        symbol = next(same, _name(len(self.meanings)))
        self.meanings[symbol] = meaning
        return symbol

    def _generator(self, meaning: Expr, argument: Expr, factor: Callable[[Expr], Expr]) -> Symbol:
        if (symbol := self._symbol(meaning)) not in self.variables:
            self.variables.append(symbol)
            self.differentials[symbol] = Differential(factor(symbol), argument)
        return symbol

    def _named(self, calls: Sequence[Expr]) -> dict[Expr, Expr]:
        """All calls of one kind. Exponentials and angles wait, so as to share their generators."""
        if constants := list(filter(self._is_constant, calls)):
            return {call: self._symbol(call) for call in constants}
        if inverses := [call for call in calls if isinstance(call, INVERSES)]:
            return {call: self._inverse(call) for call in inverses}
        if powers := [call for call in calls if call.is_Pow]:
            return self._powers([power for power in powers if power.base == powers[0].base])
        if exponentials := [call for call in calls if isinstance(call, sympy.exp)]:
            return self._products(exponentials, [e.args[0] for e in exponentials], self._exp)
        return self._circular(calls)

    def _inverse(self, call: Expr) -> Expr:
        return self._generator(call, call.args[0], lambda _: call.fdiff())

    def _exp(self, argument: Expr) -> Expr:
        if self._is_constant(argument):
            return exponential(argument)
        return self._generator(exponential(argument), argument, lambda u: u)

    def _powers(self, powers: Sequence[Expr]) -> dict[Expr, Expr]:
        base = powers[0].base
        if varying := [power for power in powers if not self._is_constant(power.exp)]:
            return {p: sympy.exp(p.exp * sympy.log(base), evaluate=False) for p in varying}
        roots = [power for power in powers if power.exp.is_Rational]
        if roots and (degree := lcm(*(p.exp.q for p in roots))) <= MAX_ROOT_DEGREE:
            root = self._root(base, degree)
            return {power: raised(root, power.exp * degree) for power in roots}

        def general(exponent: Expr) -> Expr:
            return self._generator(
                raised(base, exponent),
                base,
                lambda u: product_of([(exponent, 1), (u, 1), (base, -1)]),
            )

        exponents = [multiplied_out(p.exp) for p in powers]
        wholes = [e.as_coeff_Add()[0] // 1 for e in exponents]
        rests = [summed([e, -k]) for e, k in zip(exponents, wholes, strict=True)]
        named = self._products(powers, rests, general, drops_constants=False)
        return {
            p: multiplied(raised(base, k), named[p]) for p, k in zip(powers, wholes, strict=True)
        }

    def _root(self, base: Expr, degree: int) -> Expr:
        """The generator is the root times the denominator, so that its relation is monic."""
        above, below = base, sympy.S.One
        if not base.is_polynomial():
            above, below = sympy.fraction(sympy.together(base))
        radicand = multiplied(above, raised(below, degree - 1))
        meaning = multiplied(raised(base, Rational(1, degree)), below)
        root = self._generator(
            meaning, radicand, lambda r: scaled(Rational(1, degree), raised(r, 1 - degree))
        )
        self.relations.setdefault(root, Relation(degree, radicand))
        return quotient(root, below)

    def _products(
        self,
        calls: Sequence[Expr],
        arguments: Sequence[Expr],
        function: Callable[[Expr], Expr],
        drops_constants: bool = True,
    ) -> dict[Expr, Expr]:
        """For a function that turns sums into products."""
        rows = zip(calls, self._in_basis(arguments, drops_constants), strict=True)
        return {call: product_of((function(b), k) for b, k in row.items()) for call, row in rows}

    def _circular(self, calls: Sequence[Expr]) -> dict[Expr, Expr]:
        named = {}
        for call, row in zip(
            calls, self._in_basis([c.args[0] for c in calls], keeps_sums=True), strict=True
        ):
            turns = []
            for angle, multiple in row.items():
                c, s = self._cos_and_sin(angle)
                turns += [(c, s if multiple > 0 else negated(s))] * abs(multiple)
            cos, sin = reduce(_sum_of_angles, turns) if turns else (sympy.S.One, sympy.S.Zero)
            above, below = ((sin, 1), (cos, 1), (sin, cos), (cos, sin))[CIRCULAR.index(call.func)]
            named[call] = quotient(above, below)
        return named

    def _cos_and_sin(self, angle: Expr) -> tuple[Expr, Expr]:
        if self._is_constant(angle):
            return sympy.cos(angle), sympy.sin(angle)
        if self.half_angles:
            w = self._generator(sympy.tan(angle / 2), angle, lambda w: (1 + w**2) / 2)
            return (1 - w**2) / (1 + w**2), 2 * w / (1 + w**2)
        cosine, sine = applied(sympy.cos, angle), applied(sympy.sin, angle)
        cos = self._generator(cosine, angle, lambda _: negated(self._symbol(sine)))
        sin = self._generator(sine, angle, lambda _: cos)
        self.relations[sin] = Relation(2, 1 - cos**2)
        return cos, sin

    def _in_basis(
        self, arguments: Sequence[Expr], drops_constants: bool = True, keeps_sums: bool = False
    ) -> list[Multiples]:
        """In their summands or in themselves, whichever needs fewer generators.

        ``keeps_sums`` decides a tie for the latter.
        """

        def cost(rows: Sequence[Multiples]) -> int:
            basis = {b for row in rows for b in row}
            return sum(not (drops_constants and self._is_constant(b)) for b in basis)

        summands = [Add.make_args(multiplied_out(argument)) for argument in arguments]
        if all(len(terms) == 1 for terms in summands):
            return _multiples(summands)
        choices = [_multiples(summands), _multiples([[a] for a in arguments])]
        return min(reversed(choices) if keeps_sums else choices, key=cost)


@lru_cache(maxsize=256)
def _sum_of_angles(first: tuple[Expr, Expr], second: tuple[Expr, Expr]) -> tuple[Expr, Expr]:
    """Each is a cosine with its sine."""
    (a, b), (c, d) = first, second
    return multiplied_out(a * c - b * d), multiplied_out(b * c + a * d)


@cache
def _name(number: int) -> Symbol:
    """Names never leave a lift. All lifts share them, so that sympy's cache serves the next."""
    return Dummy(f"g{number}")


def _multiples(sums: Sequence[Sequence[Expr]]) -> list[Multiples]:
    """Terms that are rational multiples of each other become integer multiples of one."""
    rows: list[dict[Expr, Expr]] = [defaultdict(lambda: sympy.S.Zero) for _ in sums]
    for row, terms in zip(rows, sums, strict=True):
        for term in terms:
            scale, rest = term.as_content_primitive() if holds(term, Add) else term.as_coeff_Mul()
            if rest.could_extract_minus_sign():
                scale, rest = -scale, -rest
            row[rest] += scale
    found: list[Multiples] = [{} for _ in sums]
    for rest in dict.fromkeys(rest for row in rows for rest in row):
        scales = {k: row[rest] for k, row in enumerate(rows) if row.get(rest)}
        common = Rational(
            gcd(*(s.p for s in scales.values())), lcm(*(s.q for s in scales.values()))
        )
        is_shared = all(abs(scale) <= MAX_MULTIPLE * common for scale in scales.values())
        for k, scale in scales.items():
            unit = common if is_shared else abs(scale)
            found[k][scaled(unit, rest)] = int(scale / unit)
    return found
