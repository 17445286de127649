"""An irreducible variety over Q, kept so that polynomials are quick to reduce on it."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce

from flint import fmpq, fmpq_mat

from eigenvariety.algebra import Ideal
from eigenvariety.polynomials import Poly, Ring, variable_names
from eigenvariety.polynomials.operations import from_univariate, to_univariate
from eigenvariety.polynomials.terms import Exponents, degree_in


def places_in(poly: Poly) -> set[int]:
    """Those of the variables that occur."""
    return {place for place, degree in enumerate(poly.degrees()) if degree > 0}


def solvable_place(poly: Poly) -> int | None:
    """The first variable of degree 1 whose coefficient is a number."""
    linear = (place for place, degree in enumerate(poly.degrees()) if degree == 1)
    return next((place for place in linear if poly.derivative(place).is_constant()), None)


def _is_led_by(equation: Poly, place: int) -> bool:
    """Then its remainders are substitutions for that variable, and quicker than composing."""
    return equation.total_degree() == 1 and equation.monomial(0)[place] == 1


def ideal_of(polys: Iterable[Poly], context: Ring) -> Ideal:
    return Ideal(list(polys), variable_names(context))


def groebner(polys: Iterable[Poly], context: Ring) -> tuple[Poly, ...]:
    nonzero = tuple(filter(None, polys))
    if len(nonzero) < 2:
        return nonzero
    if any(poly.total_degree() > 1 for poly in nonzero):
        return ideal_of(nonzero, context).groebner()
    # Most varieties of a search are linear, and the engine takes far longer to start.
    basis: list[Poly] = []
    for poly in nonzero:
        if rest := reduce(Poly.__mod__, basis, poly):
            rest /= rest.leading_coefficient()
            basis = [*filter(None, (other % rest for other in basis)), rest]
    return tuple(sorted(basis, key=lambda poly: poly.monomial(0)))


def _disjoint_groups(
    supports: Iterable[Iterable[Exponents]],
) -> list[tuple[list[int], set[Exponents]]]:
    """The numbers of the supports that overlap, directly or not, with the union of each group."""
    groups: list[tuple[list[int], set[Exponents]]] = []
    for number, support in enumerate(supports):
        members, union, apart = [number], set(support), []
        for group in groups:
            if union.isdisjoint(group[1]):
                apart.append(group)
            else:
                members, union = group[0] + members, group[1] | union
        groups = [*apart, (sorted(members), union)]
    return groups


def linear_relations(polys: Sequence[Poly]) -> list[dict[int, fmpq]]:
    """For each polynomial that depends on those before it, the linear relation that shows it.

    A scaling symmetry parts them into groups that share no monomial, so each matrix is small.
    """
    terms, found = [poly.to_dict() for poly in polys], []
    for group, monomials in _disjoint_groups(terms):
        entries = [terms[k].get(monomial, 0) for monomial in monomials for k in group]
        echelon, rank = fmpq_mat(len(monomials), len(group), entries).rref()
        pivots: list[int] = []
        for column, number in enumerate(group):
            if len(pivots) < rank and echelon[len(pivots), column]:
                pivots.append(number)
            else:
                earlier = {k: -c for row, k in enumerate(pivots) if (c := echelon[row, column])}
                found.append(earlier | {number: fmpq(1)})
    return sorted(found, key=max)


@dataclass(frozen=True, eq=False)
class Variety:
    """The ``solved`` variables equal their ``images``, and the others obey a prime ideal."""

    ring: Ring
    images: tuple[Poly, ...]
    solved: tuple[int, ...] = ()
    basis: tuple[Poly, ...] = ()  # a Gröbner basis of that ideal
    _inverses: dict[str, Poly] = field(default_factory=dict, init=False, repr=False)

    @staticmethod
    def whole(context: Ring) -> "Variety":
        return Variety(context, tuple(context.gens()))

    @property
    def equations(self) -> list[Poly]:
        return [*self.basis, *(self.ring.gen(k) - self.images[k] for k in self.solved)]

    @cached_property
    def key(self) -> str:
        """Equal for equal varieties that were reached alike."""
        return f"{self.images} {self.basis}"

    @cached_property
    def dimension(self) -> int:
        if len(self.basis) < 2:
            return len(self.images) - len(self.solved) - len(self.basis)
        leads = (self.ring.term(exp_vec=poly.monomial(0)) for poly in self.basis)
        return ideal_of(leads, self.ring).dimension() - len(self.solved)

    def remainder(self, poly: Poly) -> Poly:
        """The normal form of a polynomial that holds no solved variable."""
        if len(self.basis) == 1:
            return poly % self.basis[0]
        while self.basis:
            before = poly
            for element in self.basis:
                poly %= element
            if poly == before:
                break
        return poly

    def reduce(self, poly: Poly) -> Poly:
        """The normal form, which is zero just if the polynomial vanishes on the variety."""
        if self.solved:
            degrees = poly.degrees()
            for place, divisor in self._divisors:
                if degrees[place] > 0:
                    if divisor is None:
                        return self.remainder(poly.compose(*self.images))
                    poly %= divisor
        return self.remainder(poly) if self.basis else poly

    @cached_property
    def _divisors(self) -> list[tuple[int, Poly | None]]:
        """Each solved variable, with its equation if dividing by that substitutes for it."""
        equations = ((k, self.ring.gen(k) - self.images[k]) for k in self.solved)
        return [(k, poly if _is_led_by(poly, k) else None) for k, poly in equations]

    @cached_property
    def _point(self) -> list[fmpq]:
        """One of its points, if there is no basis."""
        free = [fmpq(7 * place**2 + 3 * place + 11) for place in range(len(self.images))]
        return [image(*free) for image in self.images]

    def obeys(self, equations: Iterable[Poly]) -> bool:
        """Most equations that do not hold fail at a point, which is far quicker to see."""
        return not any(
            (not self.basis and poly(*self._point)) or self.reduce(poly) for poly in equations
        )

    def substituted(self, place: int, equation: Poly, basis: Sequence[Poly] = ()) -> "Variety":
        """With one more variable solved for, and with a basis that does not hold it."""
        images, solved = list(self.images), (*self.solved, place)
        if _is_led_by(equation, place):
            for k in solved:
                images[k] %= equation
        else:
            values = list(self.ring.gens())
            values[place] -= equation / equation.derivative(place)
            for k in solved:
                if images[k].degrees()[place] > 0:
                    images[k] = images[k].compose(*values)
        return Variety(self.ring, tuple(images), solved, tuple(basis))

    def within(self, basis: Sequence[Poly], kept: Collection[int] = ()) -> "Variety":
        """The subvariety of a prime, with every variable solved for that can be.

        An equation that holds a ``kept`` variable is not solved.
        """
        for equation in sorted(basis, key=lambda poly: (poly.total_degree(), len(poly))):
            if (place := solvable_place(equation)) is None or places_in(equation) & set(kept):
                continue
            smaller = self.substituted(place, equation)
            others = [poly for poly in basis if poly is not equation]
            if any(poly.degrees()[place] > 0 for poly in others):
                return smaller.within(groebner(map(smaller.reduce, others), self.ring), kept)
            return smaller.within(others, kept)
        return Variety(self.ring, self.images, self.solved, tuple(basis))

    def projected(self, roots: Sequence[int]) -> tuple[tuple[Poly, ...], "Variety"]:
        """The Gröbner basis of its image without the first variables, and the variety over that.

        Each of those variables that is a polynomial in the others is solved for. No other variable
        is written in terms of them.
        """
        names = variable_names(self.ring)
        if all(poly.total_degree() == 1 for poly in self.equations):  # The roots come first.
            basis = tuple(p / p.leading_coefficient() for p in groebner(self.equations, self.ring))
        else:
            basis = ideal_of(self.equations, self.ring).groebner(
                eliminating=[names[k] for k in roots]
            )
        image = tuple(poly for poly in basis if places_in(poly).isdisjoint(roots))
        seen = Variety.whole(self.ring)
        for poly in basis:
            if roots and degree_in(poly, roots) == 1:
                place = min(places_in(poly).intersection(roots))
                if poly.derivative(place).is_constant():
                    seen = seen.substituted(place, poly)
        if len(seen.solved) == len(roots):
            return image, seen.within(image)
        return image, seen.within(groebner(map(seen.reduce, basis), self.ring), roots)

    @cached_property
    def _number_places(self) -> set[int]:
        """Variables that have finitely many values, as far as the basis shows it."""
        leads = [(places_in(self.ring.term(exp_vec=p.monomial(0))), p) for p in self.basis]
        powers = [(min(lead), places_in(poly)) for lead, poly in leads if len(lead) == 1]
        found = {place for place, _ in powers}
        while (fewer := {place for place, held in powers if held <= found}) != found:
            found = fewer
        return found

    def is_number(self, poly: Poly) -> bool:
        """Whether a normal form is seen to be an algebraic number."""
        return poly.is_constant() or (bool(self.basis) and places_in(poly) <= self._number_places)

    def inverse(self, number: Poly) -> Poly:
        """That of a nonzero algebraic number."""
        if number.is_constant():
            return self.ring.constant(1) / number
        if (text := str(number)) not in self._inverses:
            self._inverses[text] = self._inverse(number)
        return self._inverses[text]

    def _inverse(self, number: Poly) -> Poly:
        place, *others = held = places_in(number)
        for relation in () if others else (p for p in self.basis if places_in(p) == held):
            _, inverse, _ = to_univariate(number, place).xgcd(to_univariate(relation, place))
            return from_univariate(inverse, self.ring.gen(place))
        # From its minimal polynomial. The cofactors of a Gröbner basis would grow far larger.
        powers = [number**0, number]
        while not (relations := linear_relations(powers)):
            for _ in range(len(powers)):
                powers.append(self.remainder(powers[-1] * number))
        return -sum(c * powers[k - 1] for k, c in relations[0].items() if k) / relations[0][0]
