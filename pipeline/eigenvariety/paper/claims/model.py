"""What a claim is, and the pieces that its evidence is made of."""

import random
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from eigenvariety.algebra import Ideal
from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.formats.ideal_file import IdealRecord
from eigenvariety.paper.claims.evaluation import VARIABLES, as_latex, as_text, names_in
from eigenvariety.paper.claims.record import Erratum, Item, Kind, Verdict
from eigenvariety.polynomials import Poly, format_polynomial, latex_polynomial

_LONGEST_RESIDUAL = 300


@dataclass(frozen=True)
class Finding:
    verdict: Verdict
    summary: str
    items: Sequence[Item] = ()
    erratum: Erratum | None = None


class Refuted(Exception):
    """A formula as printed is wrong. Ends the claim's computation with the verdict `false`."""

    def __init__(self, summary: str, *items: Item):
        super().__init__(summary)
        self.finding = Finding("false", summary, items)


class Results:
    """The stored ideals of the linear study, each parsed when it is first needed."""

    def __init__(self, records: Mapping[str, IdealRecord]):
        self.records = records
        self._ideals: dict[str, Ideal] = {}

    def ideal(self, name: str) -> Ideal:
        if name not in self._ideals:
            self._ideals[name] = self.records[name].ideal(f"{name}.json")
        return self._ideals[name]


@dataclass(frozen=True)
class Claim:
    """`judge` is called with the results, then with each of the paper's entries in `reads`.

    The first entry gives the claim its place. `rests_on` names results and other claims.
    """

    id: str
    statement: str
    judge: Callable[..., Finding]
    reads: tuple[str, ...]
    rests_on: tuple[str, ...] = ()


def formula(kind: Kind, label: str, value: Fraction) -> Item:
    return Item(kind, label, as_text(value), as_latex(value))


def polynomials(kind: Kind, label: str, polys: Iterable[Poly]) -> Item:
    polys = list(polys)
    text = ", ".join(map(format_polynomial, polys))
    return Item(kind, label, text, r",\quad ".join(map(latex_polynomial, polys)))


def ode_item(kind: Kind, label: str, ode: Sequence[Fraction], names: str = "xy") -> Item:
    sides = list(zip(names, ode, strict=True))
    text = "; ".join(f"{name}' = {as_text(side)}" for name, side in sides)
    latex = r",\quad ".join(rf"\dot {name} = {as_latex(side)}" for name, side in sides)
    return Item(kind, label, text, latex)


def listed(words: Sequence[str]) -> str:
    """As in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def inline(item: Item) -> str:
    """An item's formulas, to stand in the sentence of an erratum."""
    return ", ".join(f"${part}$" for part in str(item.latex).split(r",\quad "))


def witness(difference: Fraction) -> list[Item]:
    """A nonzero difference if it is short, and whole numbers at which it is not zero."""
    items = []
    if len(as_text(difference)) <= _LONGEST_RESIDUAL:
        items.append(Item("counterexample", "The two sides differ by", as_text(difference)))
    names = [name for name in names_in(difference) if name in VARIABLES]
    generator, size = random.Random(0), 1
    while names:
        size += 1
        point = {name: generator.randint(1, size) for name in names}
        if difference.numerator.subs(point) and difference.denominator.subs(point):
            place = ", ".join(f"{name} = {number}" for name, number in point.items())
            return [*items, Item("counterexample", "They differ at", place)]
    return items or [Item("counterexample", "The two sides differ by", as_text(difference))]


def require_equal(left: Fraction, right: Fraction, fault: str) -> None:
    if difference := left - right:
        raise Refuted(fault, *witness(difference))
