"""Recursive descent from tokens to one polynomial, within the limits.

Factors that stand side by side are multiplied: products.py has refused those that mean more.
"""

import re
from collections.abc import Sequence
from math import prod

import flint

from eigenvariety.odes.formulas import Formula
from eigenvariety.polynomials import limits
from eigenvariety.polynomials.operations import content
from eigenvariety.polynomials.rings import Poly, Ring, convert, ring, variable_names
from eigenvariety.polynomials.terms import collect
from eigenvariety.syntax.radicals import MAX_ROOT_DEGREE, MAX_ROOTS, ROOT_NAMES, Roots
from eigenvariety.syntax.sizes import digits, power_bytes, product_bytes
from eigenvariety.syntax.source import ParseError, Source
from eigenvariety.syntax.statements import OPENERS, STARTS_FACTOR
from eigenvariety.syntax.tokens import CLOSERS, Token

MAX_DENOMINATORS = 40
MAX_CLEARED_TERMS = 10_000
_ORDER_OF_DERIVATIVE = ["{", "(", "number", ")", "}"]
_DECIMAL = re.compile(r"(-?[0-9]*)\.?([0-9]*)(?:[eE]\+?(-?[0-9]+))?(?:/([0-9]+))?")


def _balanced_sum(terms: list[Poly]) -> Poly:
    # Adding term by term would take quadratic time.
    while len(terms) > 1:
        pairs = zip(terms[::2], terms[1::2], strict=False)
        terms = [left + right for left, right in pairs] + terms[len(terms) & ~1 :]
    return terms[0]


class Evaluator:
    """Reads the polynomials of one text, which share one budget for expansion."""

    def __init__(self, context: Ring, source: Source) -> None:
        self._ring = context
        self._source = source
        self._generators = dict(zip(variable_names(context), context.gens(), strict=True))
        self._budget = limits.MAX_EXPANDED_BYTES
        self._tokens: list[Token] = []
        self._index = self._depth = 0

    def evaluate(self, tokens: list[Token]) -> Poly:
        """The value of ``p``, or of ``p = q`` as p - q. The last token has kind ``end``."""
        self._tokens, self._index = tokens, 0
        value = self._sum()
        if self._accept("="):
            value -= self._sum()
        if self._next.kind != "end":
            raise self._unexpected()
        self._check_degree(tokens[0], max(value.degrees(), default=0))
        return value

    @property
    def _next(self) -> Token:
        return self._tokens[self._index]

    def _accept(self, *kinds: str) -> Token | None:
        token = self._tokens[self._index]
        if token.kind not in kinds:
            return None
        self._index += 1
        return token

    def _error(self, token: Token, reason: str) -> ParseError:
        return self._source.error(token.offset, reason)

    def _unexpected(self) -> ParseError:
        token = self._next
        reasons = {
            ",": "unexpected ',' in one polynomial; a decimal takes a point",
            "=": "unexpected '='",
        }
        return self._error(token, reasons.get(token.kind, f"unexpected '{token.text}'"))

    def _sum(self) -> Poly:
        terms = [self._product()]
        while self._next.kind in ("+", "-"):
            terms.append(self._product())
        return _balanced_sum(terms)

    def _product(self) -> Poly:
        value = self._signed()
        divided_variable = False
        while True:
            token = self._next
            if self._accept("/"):
                divisor = self._signed()
                divided_variable = not (value.is_constant() and divisor.is_constant())
                value = self._divide(token, value, divisor)
                continue
            if not self._accept("*"):
                if token.kind not in STARTS_FACTOR:
                    return value
                if divided_variable:
                    raise self._error(token, "x/2y is ambiguous: write x/2*y or x/(2*y)")
            divided_variable = False
            value = self._multiply(token, value, self._signed())

    def _signed(self) -> Poly:
        negative = False
        previous = None
        while sign := self._accept("+", "-"):
            if previous and previous.kind == sign.kind == "-" and previous.end == sign.offset:
                raise self._error(previous, "'--' is ambiguous: start a comment with #")
            negative ^= sign.kind == "-"
            previous = sign
        value = self._atom()
        if caret := self._accept("^"):
            value = self._raised(caret, value)
            if self._next.kind == "^":
                raise self._error(self._next, "a^b^c is ambiguous: use brackets")
        return -value if negative else value

    def _raised(self, caret: Token, base: Poly) -> Poly:
        first, exponent = self._next, self._exponent()
        if exponent.q != 1:
            base = self._root(first, base, int(exponent.q))
        return self._power(caret, base, int(exponent.p))

    def _atom(self) -> Poly:
        if token := self._accept("name"):
            return self._generators[token.text]
        if token := self._accept("number"):
            return self._ring.constant(self._number(token))
        if token := self._accept("frac"):
            return self._fraction(token)
        if token := self._accept(*OPENERS):
            return self._bracket(token)
        if self._next.kind == "end":
            after = f" after '{self._tokens[self._index - 1].text}'" if self._index else ""
            raise self._error(self._next, f"expected a number or a variable{after}")
        raise self._error(self._next, f"expected a number or a variable, not '{self._next.text}'")

    def _bracket(self, opener: Token) -> Poly:
        self._depth += 1
        if self._depth > limits.MAX_NESTING:
            raise self._error(opener, f"brackets nest past the limit of {limits.MAX_NESTING}")
        value = self._sum()
        if self._next.kind == "end":
            raise self._error(opener, f"this '{opener.text}' is never closed")
        if not self._accept(CLOSERS[opener.kind]):
            raise self._unexpected()
        self._depth -= 1
        return value

    def _fraction(self, command: Token) -> Poly:
        if self._next.kind == "number" and re.fullmatch("[0-9][0-9]", self._next.text):
            parts = [self._ring.constant(int(digit)) for digit in self._next.text]
            self._index += 1
        else:
            parts = [self._bracket(brace) for _ in range(2) if (brace := self._accept("{"))]
        if len(parts) != 2:
            raise self._error(command, f"{command.text} needs two parts in braces")
        return self._divide(command, *parts)

    def _number(self, token: Token) -> flint.fmpq:
        parts = _DECIMAL.fullmatch(token.text)
        assert parts is not None
        whole, decimals, scale, denominator = parts.groups("")
        shift = flint.fmpz(scale or 0) - len(decimals)
        self._check_digits(token, abs(shift))
        divisor = flint.fmpz(denominator or 1)
        if not divisor:
            raise self._error(token, "division by zero")
        self._spend(token, int(abs(shift)) // 2)
        return flint.fmpq(flint.fmpz(whole + decimals), divisor) * flint.fmpq(10) ** shift

    def _exponent(self) -> flint.fmpq:
        token = self._next
        if [t.kind for t in self._tokens[self._index : self._index + 5]] == _ORDER_OF_DERIVATIVE:
            raise self._error(token, "^{(n)} may be a derivative, an index, or the power ^n")
        sign = self._accept("-", "+")
        value = self._atom()
        number = value.leading_coefficient()
        if not value.is_constant():
            raise self._error(token, "an exponent must be a whole number")
        self._check_degree(token, abs(number.p))
        return -number if sign and sign.kind == "-" else number

    def _root(self, token: Token, radicand: Poly, degree: int) -> Poly:
        raise self._error(token, "an exponent must be a whole number")

    def _check_degree(self, token: Token, degree: int) -> None:
        if degree > limits.MAX_EXPONENT:
            raise self._error(token, f"an exponent is past the limit of {limits.MAX_EXPONENT:,}")

    def _check_digits(self, token: Token, count: int) -> None:
        if count > max(limits.MAX_DIGITS, len(self._source.text)):
            raise self._error(token, f"a number is past the limit of {limits.MAX_DIGITS:,} digits")

    def _spend(self, token: Token, size: int) -> None:
        self._budget -= size
        if self._budget < 0:
            megabytes = limits.MAX_EXPANDED_BYTES // 10**6
            raise self._error(
                token, f"too large: expanding this passes the limit of {megabytes} MB"
            )

    def _power(self, caret: Token, base: Poly, exponent: int) -> Poly:
        if exponent < 0:
            base, exponent = self._reciprocal(caret, base), -exponent
        if not base.is_zero():
            if base.total_degree() * exponent > limits.MAX_EXPONENT:
                self._check_degree(caret, max(base.degrees()) * exponent)
            if not _is_monomial(base):
                self._spend(caret, power_bytes(base, exponent))
                self._check_digits(caret, int(digits(base) * exponent))
        return base**exponent

    def _multiply(self, token: Token, left: Poly, right: Poly) -> Poly:
        # A term times a monomial is the common case, and cannot grow.
        if left and right and not (len(left) == 1 and _is_monomial(right)):
            self._spend(token, product_bytes(left, right))
            self._check_digits(token, int(digits(left) + digits(right)))
        return left * right

    def _divide(self, token: Token, numerator: Poly, denominator: Poly) -> Poly:
        return self._multiply(token, numerator, self._reciprocal(token, denominator))

    def _reciprocal(self, token: Token, value: Poly) -> Poly:
        if value.is_zero():
            raise self._error(token, "division by zero")
        if not value.is_constant():
            cause = "a negative exponent" if token.kind == "^" else "division by a variable"
            raise self._error(token, f"{cause} does not give a polynomial")
        return self._ring.constant(1 / value.leading_coefficient())


class QuotientEvaluator(Evaluator):
    """Also divides by parameters. Until the end, a variable of its own stands for each 1/d.

    With ``roots``, it takes radicals of them too, whose names are then further parameters.
    """

    def __init__(
        self,
        variables: Sequence[str],
        parameters: Sequence[str],
        source: Source,
        roots: Roots | None = None,
    ) -> None:
        names = (*variables, *parameters, *(ROOT_NAMES if roots else ()))
        reciprocals = [f"1/{k}" for k in range(MAX_DENOMINATORS)]
        super().__init__(ring((*names, *reciprocals)), source)
        self._result, self._roots = ring(names), roots
        self._variables = variables
        self._denominators: list[tuple[Token, Poly]] = []

    def quotient(self, tokens: list[Token]) -> tuple[Poly, Poly]:
        """A numerator, and a denominator in the parameters."""
        self._denominators = []
        above, below = self._fraction_of(self.evaluate(tokens))
        return convert(above, self._result), convert(below, self._result)

    def _root(self, token: Token, radicand: Poly, degree: int) -> Poly:
        if self._roots is None:
            return super()._root(token, radicand, degree)
        if name := self._variable_in(radicand):
            raise self._error(token, f"a root of a variable, {name}, does not give a polynomial")
        if degree > MAX_ROOT_DEGREE:
            raise self._error(token, f"a root is past the limit of degree {MAX_ROOT_DEGREE}")
        above, below = self._roots.formula(*self._fraction_of(radicand))
        # With a positive number taken out, sqrt(4a) is known to be twice sqrt(a).
        scale = 1 if above.is_constant() and below.is_one() else content([above])
        parts = [Formula(above / scale, below)]
        if scale != 1:
            parts.append(self._roots.formula(self._ring.constant(scale), self._ring.constant(1)))
        names = [self._roots.name(part, degree) for part in parts]
        if not all(names):
            raise self._error(token, f"past the limit of {MAX_ROOTS} radicals")
        return prod(self._generators[name] for name in names if name)

    def _variable_in(self, value: Poly) -> str | None:
        degrees = zip(self._variables, value.degrees(), strict=False)
        return next((name for name, degree in degrees if degree > 0), None)

    def _reciprocal(self, token: Token, value: Poly) -> Poly:
        if value.is_constant() or not self._fraction_of(value)[0]:
            return super()._reciprocal(token, value if value.is_constant() else 0 * value)
        if name := self._variable_in(value):
            raise self._error(token, f"division by a variable, {name}, does not give a polynomial")
        known = [denominator for _, denominator in self._denominators] + [value]
        if known.index(value) == MAX_DENOMINATORS:
            raise self._error(token, f"past the limit of {MAX_DENOMINATORS} denominators")
        if value not in known[:-1]:
            self._denominators.append((token, value))
        return self._ring.gen(self._result.nvars() + known.index(value))

    def _fraction_of(self, value: Poly) -> tuple[Poly, Poly]:
        """A numerator and a denominator. A denominator may hold the reciprocals of earlier ones."""
        parts = [value, self._ring.constant(1)]
        for k, (token, denominator) in reversed(list(enumerate(self._denominators))):
            by_power = [collect(part, [self._result.nvars() + k]) for part in parts]
            highest = max(power for terms in by_power for (power,) in terms)
            parts = [
                sum(
                    (
                        self._multiply(token, c, self._power(token, denominator, highest - power))
                        for (power,), c in terms.items()
                    ),
                    self._ring.constant(0),
                )
                for terms in by_power
            ]
            if len(parts[0]) > max(MAX_CLEARED_TERMS, len(value)):
                reason = (
                    "too large: clearing the denominators passes the limit of "
                    f"{MAX_CLEARED_TERMS:,} terms. Give each denominator a name"
                )
                raise self._error(token, reason)
        return parts[0], parts[1]


def _is_monomial(poly: Poly) -> bool:
    return len(poly) == 1 and poly.leading_coefficient() == 1
