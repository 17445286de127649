"""Shorter forms of a solution, of the same value: gathered terms, tanh, and other coordinates."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import product
from math import prod
from typing import NamedTuple

import sympy
from sympy import Add, Basic, Expr, Mul, S

from eigenvariety.solver.output.coefficients import Coefficients, TooLong
from eigenvariety.solver.output.printing import MOVING, Printer

MAX_TERMS = 40  # of a product of sums that is multiplied out
MIN_SAVING = 20  # characters, for a coordinate to be written through another


class Mode(NamedTuple):
    """The part of a term that moves: factor·exp(exponent)."""

    factor: Expr
    exponent: Expr


Modes = dict[Mode, Expr]  # a sum, with the constant coefficient of each


class Rewriter:
    """Takes the shortest of a few equal forms, from the inside out."""

    def __init__(self, printer: Printer, squares: Mapping[Expr, Expr]) -> None:
        self._printer, self._squares = printer, squares
        self._shortest: dict[Basic, Basic] = {}

    def _length(self, expression: Expr) -> int:
        return len(self._printer.doprint(expression))

    def _moves(self, expression: Expr) -> bool:
        return self._printer.place(expression).level == MOVING

    def shortest(self, part: Expr) -> Expr:
        if part.is_Atom or part.is_Relational or not part.args:
            return part
        if part not in self._shortest:
            forms = [part.func(*map(self.shortest, part.args))]
            with suppress(TooLong):
                if part.is_Add:
                    forms += self._sums(part)
                elif part.is_Mul:
                    forms += self._products(part)
            self._shortest[part] = min(forms, key=self._length) if forms[1:] else forms[0]
        return self._shortest[part]

    def _terms(self, part: Expr) -> list[tuple[Expr, Expr, Expr]]:
        """Multiplied out, each as a constant, a factor that moves, and an exponent."""
        if not self._moves(part):
            return [(part, S.One, S.Zero)]
        if part.is_Add:
            return [term for argument in part.args for term in self._terms(argument)]
        if part.is_Mul:
            sums = list(map(self._terms, part.args))
            if prod(map(len, sums)) > MAX_TERMS:
                raise TooLong
            chosen = (zip(*terms, strict=True) for terms in product(*sums))
            return [(Mul(*c), Mul(*f), Add(*e)) for c, f, e in chosen]
        if part.func is sympy.exp:
            return [(S.One, S.One, part.exp)]
        return [(S.One, self.shortest(part), S.Zero)]

    def _modes(self, total: Expr) -> Modes:
        found: dict[Mode, list[Expr]] = defaultdict(list)
        for constant, factor, exponent in self._terms(total):
            found[Mode(factor, self._exponent(exponent))].append(constant)
        return {mode: Add(*constants) for mode, constants in found.items()}

    def _exponent(self, exponent: Expr) -> Expr:
        """In one form, so that equal ones are seen to be equal."""
        return exponent if exponent.is_Atom else self._gathered(self._modes(exponent))

    def _joined(self, modes: Modes, coefficients: list[list[Expr]]) -> Expr:
        pairs = zip(modes, coefficients, strict=True)
        return Add(*(Mul(*c, factor, sympy.exp(exponent)) for (factor, exponent), c in pairs))

    def _gathered(self, modes: Modes) -> Expr:
        return self._joined(modes, Coefficients(list(modes.values()), self._squares).factored())

    def _factors(self, modes: Modes) -> list[Expr]:
        """The constants that all terms share, and then the rest."""
        shared, others = Coefficients(list(modes.values()), self._squares).with_common_factor()
        return [*shared, self._joined(modes, others)]

    def _halves(self, modes: Modes) -> tuple[Expr, Expr] | None:
        """m and h, if the only exponents are m + h and m − h."""
        if len(exponents := dict.fromkeys(mode.exponent for mode in modes)) != 2:
            return None
        first, second = exponents
        half = self._exponent((first - second) / 2)
        if self._printer.doprint(half) > self._printer.doprint(other := self._exponent(-half)):
            half, other = other, half
        if self._printer.doprint(half).startswith("-"):
            half = other
        return self._exponent((first + second) / 2), half

    def _hyperbolic(self, modes: Modes, mean: Expr, half: Expr, even: Expr, odd: Expr) -> Modes:
        """With exp(m ± h) as even ± odd."""
        found: Modes = defaultdict(lambda: S.Zero)
        for (factor, exponent), constant in modes.items():
            sign = 1 if self._exponent(exponent - mean - half) == 0 else -1
            for part in (even, sign * odd):
                scale, function = part.as_independent(sympy.Function, as_Add=False)
                found[Mode(factor * function, S.Zero)] += scale * constant
        return found

    def _sums(self, total: Expr) -> Iterator[Expr]:
        modes = self._modes(total)
        yield self._gathered(modes)
        yield Mul(*self._factors(modes))
        if not (halves := self._halves(modes)):
            return
        mean, half = halves
        # Two plain rates of decay say more as they are.
        if mean == 0 or half.has(sympy.Pow, sympy.I, *self._squares):
            hyperbolic = self._hyperbolic(modes, mean, half, sympy.cosh(half), sympy.sinh(half))
            yield self._gathered(hyperbolic) * sympy.exp(mean)

    def _products(self, whole: Expr) -> Iterator[Expr]:
        sums, others = [], []
        for factor in whole.args:
            base, k = factor.args if factor.is_Pow else (factor, S.One)
            if base.is_Add and k.is_Integer:
                sums.append((self._modes(base), k))
            else:
                others.append(self.shortest(factor))
        if not sums:
            yield _with_tangent(others)
            return
        yield _with_tangent([*others, *(f**k for modes, k in sums for f in self._factors(modes))])
        # In a quotient of sums with the same h, cosh h cancels.
        halves = [self._halves(modes) for modes, _ in sums]
        degrees: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
        for pair, (_, k) in zip(halves, sums, strict=True):
            degrees[pair[1] if pair else S.Zero] += k
        if not any(half != 0 and degree == 0 for half, degree in degrees.items()):
            return
        growth = Add(*(factor.exp for factor in others if factor.func is sympy.exp))
        factors = [factor for factor in others if factor.func is not sympy.exp]
        for pair, (modes, k) in zip(halves, sums, strict=True):
            if pair and degrees[pair[1]] == 0:
                growth += k * pair[0]
                modes = self._hyperbolic(modes, *pair, S.One, sympy.tanh(pair[1]))
            factors += (factor**k for factor in self._factors(modes))
        yield Mul(*factors, sympy.exp(self._exponent(growth)))

    def through_others(self, solution: Mapping[Expr, Expr]) -> list[Expr]:
        """The values, with the names of shorter coordinates in them where that saves much."""
        written: dict[Expr, Expr] = {}
        for name in sorted(solution, key=lambda name: self._length(solution[name])):
            best = solution[name]
            for other in filter(lambda other: self._moves(solution[other]), written):
                forms = self._through(best, other, solution[other])
                shorter = min(forms, key=self._length)
                if self._length(shorter) + MIN_SAVING < self._length(best):
                    best = shorter
            written[name] = best
        return [written[name] for name in solution]

    def _through(self, whole: Expr, name: Expr, value: Expr) -> Iterator[Expr]:
        yield whole.xreplace({value: name})
        # A new divisor might vanish.
        if _divisors(ratio := whole / value) <= _divisors(whole):
            yield ratio * name
        own, theirs = (dict(map(self._split, Add.make_args(e))) for e in (whole, value))
        shared = next((part for part in theirs if part != 1 and part in own), None)
        if shared is not None and _divisors(k := own[shared] / theirs[shared]) <= _divisors(whole):
            yield Add(whole, *(-k * term for term in Add.make_args(value)), k * name)

    def _split(self, term: Expr) -> tuple[Expr, Expr]:
        factors = Mul.make_args(term)
        return Mul(*filter(self._moves, factors)), Mul(*(f for f in factors if not self._moves(f)))


def _divisors(expression: Expr) -> set[Expr]:
    powers = expression.atoms(sympy.Pow)
    return {p.base for p in powers if p.exp.could_extract_minus_sign() and not p.base.is_number}


def _with_tangent(factors: list[Expr]) -> Expr:
    for factor in factors:
        if factor.func is sympy.sin and 1 / (cosine := sympy.cos(*factor.args)) in factors:
            return Mul(*factors, cosine / factor, sympy.tan(*factor.args))
    return Mul(*factors)
