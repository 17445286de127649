"""Shorter forms of a formula, of the same value: gathered terms, tanh, and other coordinates."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from itertools import combinations, islice, product
from math import prod
from typing import NamedTuple

import sympy
from sympy import Add, Basic, Expr, Mul, S

from eigenvariety.solver.output.angles import with_tangent
from eigenvariety.solver.output.coefficients import Coefficients, TooLong
from eigenvariety.solver.output.printing import MOVING, Printer

MAX_TERMS = 40  # of a product of sums that is multiplied out
MAX_CHOICES = 8  # of where the square roots stand in a product of sums
MAX_FRACTION = 64  # characters of a sum that goes over one number
MIN_SAVING = 20  # characters, for a coordinate to be written through another


class Mode(NamedTuple):
    """The part of a term that moves: factor·exp(exponent)."""

    factor: Expr
    exponent: Expr


Modes = dict[Mode, Expr]  # a sum, with the constant coefficient of each


class Rewriter:
    """Takes the shortest of a few equal forms, from the inside out."""

    def __init__(self, printer: Printer, squares: Mapping[Expr, Expr], in_decimals: bool) -> None:
        self._printer, self._squares, self._in_decimals = printer, squares, in_decimals
        self._shortest: dict[Basic, Basic] = {}
        self._modes, self._exponent = cache(self._modes_of), cache(self._exponent_of)
        self._factored, self._shared = cache(self._factored_of), cache(self._shared_of)

    def _factored_of(self, *constants: Expr) -> list[list[Expr]]:
        return Coefficients(constants, self._squares).factored()

    def _shared_of(self, *constants: Expr) -> tuple[list[Expr], list[list[Expr]]]:
        return Coefficients(constants, self._squares).with_common_factor()

    def _length(self, expression: Expr) -> int:
        return len(self._printer.doprint(expression))

    def cost(self, expression: Expr) -> tuple[int, int]:
        """Of two forms that are equally long, that with fewer fractions is the plainer."""
        text = self._printer.doprint(expression)
        return len(text), text.count("/")

    def _moves(self, expression: Expr) -> bool:
        return self._printer.place(expression).level == MOVING

    def shortest(self, part: Expr) -> Expr:
        if part.is_Atom or part.is_Relational or not part.args or _is_monomial(part):
            return part
        if part not in self._shortest:
            arguments = tuple(map(self.shortest, part.args))
            forms = [part if arguments == part.args else part.func(*arguments)]
            ways = [self._sums, self._quotients] if part.is_Add else []
            if part.is_Mul:
                ways = [self._products, self._quotients, self._multiplied_out, self._joined_roots]
            if _is_root_of_whole_sum(part):
                forms.append(self.radicand(part.base) ** part.exp)
            for way in ways:
                with suppress(TooLong):
                    forms += way(part)
            if part.is_Mul and forms[0] != part and forms[0].has(sympy.cosh):
                with suppress(TooLong):  # Its sums may have new common factors.
                    forms.append(next(self._products(forms[0])))
            self._shortest[part] = min(forms, key=self.cost) if forms[1:] else forms[0]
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

    def _modes_of(self, total: Expr) -> Modes:
        found: dict[Mode, list[Expr]] = defaultdict(list)
        for constant, factor, exponent in self._terms(total):
            found[Mode(factor, self._exponent(exponent))].append(constant)
        return {mode: Add(*constants) for mode, constants in found.items()}

    def _exponent_of(self, exponent: Expr) -> Expr:
        """In one form, so that equal ones are seen to be equal."""
        return exponent if exponent.is_Atom else self._gathered(self._modes(exponent))

    def _joined(self, modes: Modes, coefficients: list[list[Expr]]) -> Expr:
        pairs = zip(modes, coefficients, strict=True)
        return Add(*(Mul(*c, factor, sympy.exp(self.shortest(e))) for (factor, e), c in pairs))

    def _gathered(self, modes: Modes) -> Expr:
        return self._joined(modes, self._factored(*modes.values()))

    def _factors(self, modes: Modes) -> list[Expr]:
        """The constants that all terms share, and then the rest."""
        shared, others = self._shared(*modes.values())
        return [*shared, self._joined(modes, others)]

    def _factors_with_roots(self, modes: Modes) -> list[list[Expr]]:
        """With Δ² = a·b, the sum Δ + a·x is also a·(b + Δ·x)/Δ."""
        forms = [self._factors(modes)]
        for root in self._squares:
            if any(constant.has(root) for constant in modes.values()):
                scaled = Coefficients([root * c for c in modes.values()], self._squares)
                shared, others = scaled.with_common_factor(of_roots=False)
                forms.append([1 / root, *shared, self._joined(modes, others)])
        return [
            factors for factors in forms if self._length(factors[-1]) <= self._length(forms[0][-1])
        ]

    def _with_constant_gathered(self, factors: Sequence[Expr]) -> Expr:
        constant = Mul(*(factor for factor in factors if not self._moves(factor)))
        (gathered,) = self._factored(constant)
        return Mul(*gathered, *filter(self._moves, factors))

    def _with_shared_part(self, modes: Modes) -> Iterator[Expr]:
        """With the factors that move, and that all terms share, in front."""
        shared = Mul(*set.intersection(*(set(Mul.make_args(mode.factor)) for mode in modes)))
        exponents = {mode.exponent for mode in modes}
        exponent = exponents.pop() if len(exponents) == 1 else S.Zero
        if len(modes) > 1 and (shared != 1 or exponent != 0):
            rest = {Mode(f / shared, e - exponent): c for (f, e), c in modes.items()}
            yield Mul(*self._factors(rest), shared, sympy.exp(exponent))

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
        yield from self._with_shared_part(modes)
        if not (halves := self._halves(modes)):
            return
        mean, half = halves
        # Two plain rates of decay say more as they are.
        is_plain = not half.has(sympy.Pow, sympy.I, *self._squares)
        is_decimal = self._in_decimals and len(half.free_symbols) == 1 and not half.has(sympy.I)
        if mean == 0 or not (is_plain or is_decimal):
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
        growths = [factor for factor in others if factor.func is sympy.exp]
        factors = [factor for factor in others if factor.func is not sympy.exp]
        growth = Add(*(factor.exp for factor in growths))
        taken = [f**k for modes, k in sums for f in self._factors(modes)]
        yield with_tangent([*others, *taken])
        yield from self._with_roots_moved(whole, others, sums)
        if growths[1:]:
            yield with_tangent([*factors, *taken, sympy.exp(self.shortest(growth))])
        # In a quotient of sums with the same h, cosh h cancels.
        halves = [self._halves(modes) for modes, _ in sums]
        degrees: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
        for pair, (_, k) in zip(halves, sums, strict=True):
            degrees[pair[1] if pair else S.Zero] += k
        if not any(half != 0 and degree == 0 for half, degree in degrees.items()):
            return
        powers = []
        for pair, (modes, k) in zip(halves, sums, strict=True):
            if pair and degrees[pair[1]] == 0:
                growth += k * pair[0]
                modes = self._hyperbolic(modes, *pair, S.One, sympy.tanh(pair[1]))
            powers.append((modes, k))
        factors.append(sympy.exp(self._exponent(growth)))
        yield Mul(*factors, *(f**k for modes, k in powers for f in self._factors(modes)))
        yield from self._with_roots_moved(whole, factors, powers)

    def _with_roots_moved(
        self, whole: Expr, factors: list[Expr], sums: list[tuple[Modes, Expr]]
    ) -> Iterator[Expr]:
        if not (roots := {root for root in self._squares if whole.has(root)}):
            return
        for chosen in islice(product(*(self._factors_with_roots(m) for m, _ in sums)), MAX_CHOICES):
            taken = (f**k for own, (_, k) in zip(chosen, sums, strict=True) for f in own)
            form = self._with_constant_gathered([*factors, *taken])
            if _divisors(form) & roots <= _divisors(whole):
                yield form

    def _multiplied_out(self, whole: Expr) -> Iterator[Expr]:
        """A sum times its constants, or times an exponential, which may cancel one of its own."""
        moving = list(filter(self._moves, whole.args))
        constant = Mul(*(factor for factor in whole.args if factor not in moving))
        for total in (factor for factor in moving if factor.is_Add and _is_quotient(constant)):
            modes = {mode: constant * c for mode, c in self._modes(total).items()}
            others = (self.shortest(factor) for factor in moving if factor != total)
            yield Mul(self._gathered(modes), *others)
        sums = [factor for factor in whole.args if factor.is_Add and factor.has(sympy.exp)]
        if len(sums) == 1 and any(factor.func is sympy.exp for factor in whole.args):
            yield from self._sums(whole)

    def _joined_roots(self, whole: Expr) -> Iterator[Expr]:
        """(a·b)^c for a^c·b^c, if a + b is a positive number. Then their angles differ in sign."""
        roots = [f for f in whole.args if f.is_Pow and f.base.is_Add and not f.exp.is_Integer]
        for first, second in combinations(roots, 2):
            total = sympy.expand(first.base + second.base) if first.exp == second.exp else S.Zero
            if total.is_Rational and total > 0:
                joined = sympy.expand(first.base * second.base) ** first.exp
                others = (factor for factor in whole.args if factor not in (first, second))
                yield self.shortest(Mul(joined, *others))
                return

    def _quotients(self, part: Expr) -> Iterator[Expr]:
        """In lowest terms, which cancel what is nested. A sum also has them group by group."""
        if part.is_Add and self._moves(part):
            yield self.over_common_denominators(part)
        sums = [
            base for base, k in (f.as_base_exp() for f in part.args) if base.is_Add and k.is_Integer
        ]
        if not (part.is_Mul and sums):
            return
        # The sums of a quotient of exponentials come without a common factor.
        is_exponential = any(total.has(sympy.exp) for total in sums)
        may_merge = (sums[1:] or part.has(*self._squares)) and not is_exponential
        if may_merge or any(map(_divisors, sums)):
            yield self._in_lowest_terms(part)

    def _in_lowest_terms(self, part: Expr) -> Expr:
        (factors,) = self._factored(part)
        return with_tangent([self._inside(f) for whole in factors for f in Mul.make_args(whole)])

    def _inside(self, factor: Expr) -> Expr:
        """The shortest form of a factor in lowest terms."""
        base, k = factor.args if factor.is_Pow else (factor, S.One)
        if not (base.is_Add and k.is_Integer):
            return self.shortest(factor)
        return min(self._sums(base), key=self._length) ** k

    def over_common_denominators(self, total: Expr) -> Expr:
        """The terms that share the sums below their lines are joined, where that is shorter."""
        groups: dict[frozenset[Expr], list[Expr]] = defaultdict(list)
        for term in Add.make_args(total):
            powers = (factor for factor in Mul.make_args(term) if factor.is_Pow)
            sums = [p.base for p in powers if p.base.is_Add and p.exp.is_Integer and p.exp < 0]
            groups[frozenset(sign * s for s in sums for sign in (1, -1))].append(term)
        parts = []
        for below, terms in groups.items():
            forms = [Add(*terms)]
            with suppress(TooLong):
                if below and terms[1:]:
                    forms.append(self._in_lowest_terms(forms[0]))
            parts.append(min(forms, key=self._length))
        return Add(*parts)

    def radicand(self, square: Expr) -> Expr:
        """In factors, each with a completed square where that is shorter, as in a discriminant."""

        def completed(factor: Expr) -> Expr:
            forms = Coefficients([factor], {}).completed_squares() if factor.is_Add else ()
            return min([factor, *forms], key=self._length)

        with suppress(TooLong):
            (factors,) = Coefficients([square], {}).factored()
            return min(square, Mul(*map(completed, factors)), key=self._length)
        return square

    def over_one_number(self, part: Expr) -> Expr:
        """(a + b)/2 for a/2 + b/2. This comes last, since sympy would multiply it out again."""
        if part.is_Add and not part.is_number and not part.has(sympy.I):
            below = {term.as_coeff_Mul(rational=True)[0].q for term in part.args}
            if len(below) == 1 and (q := below.pop()) > 1:
                top = Add(*(q * term for term in part.args))
                joined = Mul(sympy.Rational(1, q), top, evaluate=False)
                if self._length(joined) <= self._length(part) <= MAX_FRACTION:
                    return joined
        if part.is_Atom or not (part.is_Add or part.has(sympy.exp)):
            return part
        inner = {e: self.over_one_number(e.exp) for e in part.atoms(sympy.exp) if e.exp.is_Add}
        return part.xreplace(
            {e: sympy.exp(z, evaluate=False) for e, z in inner.items() if z != e.exp}
        )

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


def _is_monomial(part: Basic) -> bool:
    return bool(part.is_Mul and all((f.base if f.is_Pow else f).is_Atom for f in part.args))


def _is_root_of_whole_sum(part: Expr) -> bool:
    """Like that of a discriminant. With fractions, a completed square is no plainer."""
    is_root = part.is_Pow and part.base.is_Add and part.exp.is_Rational and part.exp.q == 2
    return bool(is_root and not any(map(_is_quotient, part.base.args)))


def _is_quotient(product: Expr) -> bool:
    return product.as_coeff_Mul(rational=True)[0].q > 1 or bool(_divisors(product))


def _divisors(expression: Expr) -> set[Expr]:
    powers = expression.atoms(sympy.Pow)
    return {p.base for p in powers if p.exp.could_extract_minus_sign() and not p.base.is_number}
