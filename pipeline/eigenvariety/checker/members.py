"""The members that a component shows: its example, and its general eigenpairs."""

from collections.abc import Iterable, Sequence

from eigenvariety.checker import division
from eigenvariety.checker.ideals import Ideal
from eigenvariety.checker.polynomials import coefficients, degree_in_first, powers, pseudo_remainder
from eigenvariety.checker.question import Question
from eigenvariety.checker.reading import Entry, Poly, Ring, ring


class Roots:
    """Polynomials modulo relations that define algebraic numbers, and an ideal of parameters.

    A number stands for every root of its relation, so that need not be irreducible.
    """

    def __init__(
        self, entry: Entry, relations: Sequence[tuple[int, Poly]], basis: Iterable[Poly] = ()
    ) -> None:
        """Each relation defines the variable at a place, by those that were defined before."""
        self._divisors = division.by_lead(basis)
        self._relations: list[tuple[int, Poly]] = []
        for place, relation in relations:
            is_new = not any(earlier.derivative(place) for _, earlier in self._relations)
            has_root = relation.derivative(place) and self.is_nonzero(powers(relation, place)[-1])
            entry.require(is_new and has_root, "does not define a number")
            self._relations.insert(0, (place, relation))

    def _reduced(self, poly: Poly) -> Poly:
        for place, relation in self._relations:
            poly = pseudo_remainder(poly, place, powers(relation, place))
        return poly

    def is_zero(self, poly: Poly) -> bool:
        return not division.remainder(self._reduced(poly), self._divisors)

    def is_nonzero(self, poly: Poly) -> bool:
        """Whether the product of its values at all the roots lies outside the ideal."""
        for place, relation in self._relations:
            poly = relation.resultant(self._reduced(poly), place)
        return bool(division.remainder(poly, self._divisors))


def _numbers(
    state: tuple[str, ...], numbers: list[Entry], rest: tuple[str, ...]
) -> tuple[Ring, list[tuple[int, Poly]]]:
    """The ring of the state, some algebraic numbers and parameters, and the numbers' relations."""
    names = state
    for number in numbers:
        names += (number["name"].name(names + rest),)
    context, relations = ring(names + rest), []
    for place, number in enumerate(numbers, start=len(state)):
        own = number["minimal_polynomial"].poly(ring(names[len(state) : place + 1] + rest))
        relations.append((place, relation := own.project_to_context(context)))
        number.require(relation and powers(relation, place)[-1].is_constant(), "must be monic")
    return context, relations


def check_example(example: Entry, question: Question, own: Ideal, others: Sequence[Ideal]) -> None:
    """It has the eigenpairs shown, and lies on its own component and on no other."""
    number = example["algebraic_number"]
    context, relations = _numbers(question.state, [number] if number else [], ())
    roots = Roots(number, relations)
    point = [example["parameters"][name].poly(context) for name in question.parameters]
    constant = all(degree_in_first(value, question.size) <= 0 for value in point)
    example["parameters"].require(constant, "must be numbers")
    images = [*context.gens()[: question.size], *point]
    field = [rate.compose(*images) for rate in question.field]
    scale = question.denominator.compose(*images)
    below = example.get("denominator") or Entry("1", "")
    parts = coefficients(below.poly(context), question.size).values()
    below.require(any(map(roots.is_nonzero, parts)), "must not be zero")
    for name, rate in zip(question.state, field, strict=True):
        shown = example["field"][name]
        same = roots.is_zero(shown.poly(context) * scale - rate * below.poly(context))
        shown.require(same, "is not the family at these parameters")
    rates = {x: example["field"][x].value for x in question.state}
    if example.get("denominator"):
        rates = {x: f"({rate})/({below.value})" for x, rate in rates.items()}
    example["ode"].expect("; ".join(f"{x}' = {rate}" for x, rate in rates.items()))
    for k, g in enumerate(own.generators):
        example.require(roots.is_zero(g.compose(*point)), f"does not satisfy generators[{k}]")
    for other in others:
        apart = any(roots.is_nonzero(g.compose(*point)) for g in other.generators)
        example.require(apart, f"lies on {other.document.place} too")
    example["eigenpairs"].items(question.count)
    question.require_eigenpairs(
        example["eigenpairs"], field, scale, roots.is_zero, roots.is_nonzero
    )


def general_eigenfunctions(component: Entry, question: Question, ideal: Ideal) -> int:
    """The number of eigenpairs that it gives on a dense set, if its ideal is prime."""
    if not (pairs := component.get("eigenpairs")):
        return 0
    numbers = component["algebraic_numbers"]
    context, relations = _numbers(question.state, numbers.items(), question.parameters)
    roots = Roots(numbers, relations, (g.project_to_context(context) for g in ideal.basis))
    *field, scale = (f.project_to_context(context) for f in (*question.field, question.denominator))
    pairs.items(question.count)
    return question.require_eigenpairs(pairs, field, scale, roots.is_zero, roots.is_nonzero)
