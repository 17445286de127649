"""The normal forms of an eigenfunction P/R, and the trees of cases that solve for its systems.

With the eigenvalue 1, F(R) = K·R and F(P) = (K + 1)·P. That the list of normal forms is complete
is the argument of docs/theorems.md.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement
from math import comb, prod
from typing import NamedTuple

from eigenvariety.checker.cases import Case, factors
from eigenvariety.checker.polynomials import (
    along,
    coefficients,
    dot,
    monomials,
    places,
    powers,
    pseudo_remainder,
)
from eigenvariety.checker.reading import Entry, Poly, Ring, ring
from eigenvariety.checker.sweeps import Space


def _slices(context: Ring, size: int, degree: int) -> dict[str, tuple[Poly, list[Poly]]]:
    """R, and the cases for P."""
    x, y = context.gens()[:2]
    p = context.gens()[2 * size :][:5]

    def monic(*state: Poly) -> list[Poly]:
        terms = monomials(state, degree)
        return [lead + dot(p[:k], terms[:k]) for k, lead in enumerate(terms)]

    found, lines = {}, {"line": (x, y)}
    if degree == 2:
        lines = {"parallel": (x**2 - 1, y**2 - 1), "double": (x**2, y**2)} | lines
        depressed = (
            y**2 + p[3] * x**2 + p[1] * x + p[0],
            x * y + p[1] * x + p[0],
            x**2 + p[0],
            x,
            1,
        )
        found["lines"], found["hyperbola"] = (x * y, monic(x, y)), (x * y - 1, monic(x, y))
        found["parabola"] = y - x**2, [rest + p[2] * (y - x**2) for rest in depressed]
    found |= {name: (lines[name][0], monic(x)) for name in lines}
    pairs = combinations_with_replacement(lines, 2)
    return found | {f"{a}-{b}": (lines[a][0], [lines[b][1]]) for a, b in pairs}


class _State(NamedTuple):
    """A case, with what its substitutions make of P and of the system, each up to a factor.

    The rates are the coefficients of one polynomial in the ring's last variable.
    """

    case: Case
    numerator: Poly
    rates: Poly

    def where(self, zero: Sequence[Poly] = (), nonzero: Sequence[Poly] = ()) -> "_State":
        return self._replace(case=self.case.where(zero, nonzero))

    def solved(self, step: Entry) -> "_State":
        if self.case.is_empty:
            return self
        place, top, bottom = _substitution(step, self.rates.context())
        equation = bottom * self.rates.context().gen(place) - top
        step.require(not top.derivative(place) and not bottom.derivative(place), "is circular")
        step.require(bottom and factors(bottom) <= self.case.nonzero, "may divide by zero")
        step.require(self.case.vanishes(equation), "this is no equation of the case")
        images = (pseudo_remainder(f, place, [-top, bottom]) for f in (self.numerator, self.rates))
        return _State(self.case.solved(place, equation), *images)

    def on_curve(self, steps: Entry) -> "_State":
        """A nonconstant polynomial map of a line into an irreducible plane curve is onto."""
        context = self.rates.context()
        (t, first, one), (u, second, same) = (_substitution(s, context) for s in steps.items(2))
        images = list(context.gens())
        images[t], images[u] = first, second
        is_line = t != u and one == same == 1 and places(first) == places(second) == {t}
        curves = (f for f in self.case.simple if places(f) == {t, u} and not f.compose(*images))
        steps.require(is_line and any(curves), "this parametrises no equation of the case")
        zero = [prod(f.poly.compose(*images) for f in product) for product in self.case.equations]
        case = Case().where(zero, [f.poly.compose(*images) for f in self.case.nonzero])
        return _State(case, self.numerator.compose(*images), self.rates.compose(*images))


def _place(name: Entry, context: Ring) -> int:
    return name.among({name: place for place, name in enumerate(context.names())})


def _substitution(step: Entry, context: Ring) -> tuple[int, Poly, Poly]:
    variable, top, bottom = step.items(3)
    return _place(variable, context), top.poly(context), bottom.poly(context)


def _branches(node: Entry, state: _State) -> list[_State]:
    """Cases that leave out no point of this one."""
    context, case = state.rates.context(), state.case
    if entry := node.get("factors"):
        parts = entry.polys(context)
        entry.require(parts and case.vanishes(prod(parts)), "this is no equation of the case")
        return [state.where([part], parts[:k]) for k, part in enumerate(parts)]
    if entry := node.get("divisor"):
        divisor, place = entry.poly(context), _place(node["variable"], context)
        entry.require(divisor and case.vanishes(divisor), "this is no equation of the case")
        *_, lead = terms = powers(divisor, place)
        rests = [pseudo_remainder(f, place, terms) for f in case.simple]
        divided = state._replace(case=Case(nonzero=case.nonzero).where([divisor, *rests], [lead]))
        return [
            divided,
            state.where([lead, divisor - lead * context.gen(place) ** (len(terms) - 1)]),
        ]
    if not (entry := node.get("substitutions")):
        return [state]
    if len(entry.items()) != 1:
        return [state.on_curve(entry)]
    place, top, bottom = _substitution(entry.items()[0], context)
    entry.require(
        case.vanishes(bottom * context.gen(place) - top), "this is no equation of the case"
    )
    return [state.where(nonzero=[bottom]).solved(entry.items()[0]), state.where([bottom, top])]


class Slices:
    """Without constants, the origin is moved to an unknown equilibrium."""

    def __init__(self, space: Space, family: Entry) -> None:
        question, size = space.question, space.size
        self._size, self._constants = size, space.constants
        letters = list(dict.fromkeys(name.rstrip("0123456789") for name in question.parameters))
        is_plain = len(letters) == size and not {"p", "k", *question.state} & {*letters}
        family["parameters"].require(is_plain, "must have a letter for each equation")
        rate, cofactor = (comb(size + question.degree - lower, size) for lower in (0, 1))
        counts = dict.fromkeys(question.state, 1) | {"p": 5, "k": cofactor}
        counts |= dict.fromkeys(letters, rate)
        unknowns = [f"{letter}{k}" for letter in counts for k in range(counts[letter])]
        self.ring = ring((*question.state, *unknowns, "_"))
        self.forms = _slices(self.ring, size, question.degrees[0])
        gens = self.ring.gens()
        terms, free = monomials(gens[:size], question.degree), iter(gens[2 * size + 5 :])
        self._cofactor = sum(next(free) * term for term in terms[:cofactor])
        self._field = [dot([next(free) for _ in terms], terms) for _ in letters]
        images = [gens[k] + gens[size + k] * (not self._constants) for k in range(size)]
        moved = (rate.compose(*images, *gens[size:]) for rate in self._field)
        self._rates = sum(rate * gens[-1] ** k for k, rate in enumerate(moved))

    def ends(self, name: str, tree: Entry) -> Iterator[tuple[Entry, list[Poly]]]:
        """Parametrised systems that cover the slice, each with the candidate that it should be."""
        (denominator, numerators), nodes = self.forms[name], tree.items()
        starts = []
        for numerator in numerators:
            pairs = ((denominator, self._cofactor), (numerator, self._cofactor + 1))
            rests = (along(self._field, curve) - factor * curve for curve, factor in pairs)
            equations = [c for rest in rests for c in coefficients(rest, self._size).values()]
            starts.append(_State(Case().where(equations), numerator, self._rates))

        def children(index: int, states: list[_State]) -> Iterator[tuple[int, _State]]:
            for child, state in zip(nodes[index]["cases"].items(len(states)), states, strict=True):
                yield child.number(index + 1, len(nodes) - 1), state

        tree.require(nodes, "is empty")
        pending = list(children(0, starts))
        while pending:
            index, state = pending.pop()
            node = nodes[index]
            for step in node.optional("forced"):
                state = state.solved(step)
            if state.case.is_empty:
                continue
            if candidate := node.get("candidate"):
                field = powers(state.rates, self.ring.nvars() - 1)
                yield candidate, field + [0 * denominator] * (self._size - len(field))
            elif node.get("cases"):
                if node.get("chart") and not self._constants:
                    at_rest = state.rates.subs(dict.fromkeys(range(self._size), 0))
                    state = state.where(powers(at_rest, self.ring.nvars() - 1))
                pending += children(index, _branches(node, state))
            else:
                cancels = not denominator.gcd(state.numerator).is_constant()
                node.require(cancels, "this case is left open")
