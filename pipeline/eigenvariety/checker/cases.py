"""A tree of cases, which shows that the solutions of some equations lie in given varieties.

The steps are listed depth first, and each applies to the first case that is still open.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import prod

from eigenvariety.checker.division import by_lead, remainder
from eigenvariety.checker.polynomials import powers, primitive, pseudo_remainder
from eigenvariety.checker.question import Start
from eigenvariety.checker.reading import Entry, Poly

# The generators of each variety, by its name.
Targets = Mapping[str, Sequence[Poly]]


class Factor(str):
    """An irreducible polynomial. FLINT's cannot stand in a set, but their text can."""

    poly: Poly

    @classmethod
    def of(cls, poly: Poly) -> "Factor":
        factor = cls(poly)
        factor.poly = poly
        return factor


Product = frozenset[Factor]


def factors(poly: Poly) -> Product:
    if poly.is_constant():
        return frozenset()
    context, content = poly.context(), poly.term_content()
    parts = [context.gen(k) for k, power in enumerate(content.monomial(0)) if power]
    rest = poly / content
    # With a monomial slope in one variable it is irreducible, which FLINT takes long to see.
    if any(power == 1 and len(rest.derivative(k)) == 1 for k, power in enumerate(rest.degrees())):
        parts.append(primitive(rest))
    elif not rest.is_constant():
        parts += [primitive(part) for part, _ in rest.factor()[1]]
    return frozenset(map(Factor.of, parts))


@dataclass(frozen=True)
class Case:
    """The points where a factor of each of ``equations`` vanishes, and no ``nonzero`` does.

    ``chain`` lists variables, each with the ``powers`` of a polynomial that vanishes at these
    points, and whose leading coefficient does not.
    """

    equations: frozenset[Product] = frozenset()
    nonzero: Product = frozenset()
    chain: tuple[tuple[int, list[Poly]], ...] = ()

    @property
    def is_empty(self) -> bool:
        return frozenset() in self.equations

    @property
    def simple(self) -> list[Poly]:
        """The equations that have one factor."""
        found = (f for product in self.equations if len(product) == 1 for f in product)
        return [f.poly for f in sorted(found)]

    def vanishes(self, poly: Poly) -> bool:
        """Whether it has all the factors of an equation."""
        own = factors(poly)
        return not poly or any(product <= own for product in self.equations)

    def where(self, zero: Iterable[Poly] = (), nonzero: Iterable[Poly] = ()) -> "Case":
        units = self.nonzero.union(*map(factors, nonzero := list(nonzero)))
        products = [*self.equations, *(factors(poly) for poly in zero if poly)]
        products += [frozenset()] * (not all(nonzero))
        return Case(frozenset(product - units for product in products), units, self.chain)

    def solved(self, place: int, equation: Poly) -> "Case":
        """Divide all else by an equation. If it is linear in the variable, that substitutes."""
        divisor, own = powers(equation, place), factors(equation)
        held = {f for f in self.nonzero.union(*self.equations) if f.poly.derivative(place)}
        images = {f: pseudo_remainder(f.poly, place, divisor) for f in held}
        parts = {f: factors(image) for f, image in images.items() if image}
        products = {own} if len(divisor) > 2 else set()
        for product in self.equations:
            if all(f in parts for f in product & held):
                products.add((product - held).union(*(parts[f] for f in product & held)))
        rest = Case(frozenset(products), self.nonzero - held, (*self.chain, (place, divisor)))
        return rest.where(nonzero=[images[f] for f in self.nonzero & held])

    def reduced(self, poly: Poly) -> Poly:
        """A polynomial with the same zeros in this case."""
        for place, divisor in self.chain:
            poly = pseudo_remainder(poly, place, divisor)
        return poly

    def lies_in(self, generators: Iterable[Poly]) -> bool:
        divisors = by_lead(self.simple)
        images = filter(None, map(self.reduced, generators))
        return all(not remainder(g, divisors) or self.vanishes(g) for g in images)

    def is_contradictory(self) -> bool:
        """Whether the polynomials that are not zero have the product zero."""
        return bool(self.nonzero) and self.lies_in([prod(f.poly for f in self.nonzero) ** 2])


def require_cover(steps: Entry, start: Start, targets: Targets) -> None:
    """Every solution of the start lies in one of the targets."""
    context = start.ring
    places = {name: place for place, name in enumerate(context.names())}
    numbered = {str(index): equation for index, equation in enumerate(start.equations)}
    # A tree that starts with an identity forgets the equations, which spares factoring them.
    forgets = any(step.text().startswith("identity") for step in steps.items()[:1])
    pending = [Case().where([] if forgets else start.equations, start.nonzero)]
    for step in steps.items():
        pending = [case for case in pending if not case.is_empty]
        step.require(pending, "no case is left for this step")
        case, (kind, rest) = pending.pop(), step.partition(" ")
        if kind.value == "split":
            poly = rest.poly(context)
            pending += [case.where(zero=[poly]), case.where(nonzero=[poly])]
        elif kind.value == "solve":
            variable, poly = (part.poly(context) for part in rest.partition(": "))
            place = Entry(str(variable), step.place).among(places)
            step.require(poly.derivative(place), "the variable does not occur")
            step.require(factors(poly) in case.equations, "this is no equation of the case")
            step.require(factors(powers(poly, place)[-1]) <= case.nonzero, "may divide by zero")
            pending.append(case.solved(place, poly))
        elif kind.value == "identity":
            terms = (Entry(term, step.place).partition(": ") for term in rest.value.split("; "))
            total = sum(index.among(numbered) * cofactor.poly(context) for index, cofactor in terms)
            pending.append(case.where(zero=[case.reduced(total)]))
        elif kind.value == "inside":
            inside = case.lies_in(g.project_to_context(context) for g in rest.among(targets))
            step.require(inside, f"this case is not shown to lie in {rest.value}")
        else:
            step.expect("contradiction")
            step.require(case.is_contradictory(), "this case is not shown to be empty")
    steps.require(all(case.is_empty for case in pending), "a case is left open")
