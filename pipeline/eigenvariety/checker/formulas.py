"""The factored formulas that are stored for readers, as quotients of two polynomials."""

import re
from collections.abc import Callable

from eigenvariety.checker.reading import Entry, Fault, Poly, Ring

Quotient = tuple[Poly, Poly]
_TOKEN = re.compile(r"sqrt\(|\^[0-9]{1,2}|\w+|\S")


class Formula:
    """`sqrt(f)` stands for the first variable whose square is f, as ``is_zero`` judges it."""

    def __init__(self, entry: Entry, context: Ring, is_zero: Callable[[Poly], bool]) -> None:
        self._entry, self._ring, self._is_zero = entry, context, is_zero
        self._tokens = ["", *reversed(_TOKEN.findall(entry.text()))]

    def require_equal(self, above: Poly, below: Poly, is_nonzero: Callable[[Poly], bool]) -> None:
        try:
            top, bottom = self._sum()
        except RecursionError:
            raise Fault(f"{self._entry.place}: has too many brackets") from None
        self._entry.require(self._tokens == [""], "must be a formula")
        same = is_nonzero(bottom) and self._is_zero(top * below - bottom * above)
        self._entry.require(same, "is not the quotient of its stored numerator and denominator")

    def _take(self, *tokens: str) -> str:
        return self._tokens.pop() if self._tokens[-1] in tokens else ""

    def _sum(self) -> Quotient:
        top, bottom, sign = self._ring.constant(0), self._ring.constant(1), self._take("-") or "+"
        while sign:
            above, below = self._product()
            top, bottom = top * below + int(f"{sign}1") * above * bottom, bottom * below
            sign = self._take("+", "-")
        return top, bottom

    def _product(self) -> Quotient:
        top, bottom = self._power()
        while sign := self._take("*", "/"):
            above, below = self._power()
            if sign == "/":
                # The inner denominator stays below too, so that a division by zero shows.
                above, below = below * below, above * below
            top, bottom = top * above, bottom * below
        return top, bottom

    def _power(self) -> Quotient:
        if opening := self._take("(", "sqrt("):
            top, bottom = self._sum()
            self._entry.require(self._take(")"), "must be a formula")
        else:
            self._entry.require(self._tokens[-1].replace("_", "").isalnum(), "must be a formula")
            top = Entry(self._tokens.pop(), self._entry.place).poly(self._ring)
            bottom = top**0
        if opening == "sqrt(":
            roots = (v for v in self._ring.gens() if self._is_zero(v * v * bottom - top))
            self._entry.require(root := next(roots, 0), "has a root that is no stored number")
            top, bottom = root, bottom**0
        power = int(self._tokens.pop()[1:]) if re.match(r"\^.", self._tokens[-1]) else 1
        return top**power, bottom**power
