"""The normal forms of an eigenfunction P/R, and the trees of cases that solve for its systems.

The equations are F(R) = K·R and F(P) = (K + λ)·P, and the first λ is 1. That the list of normal
forms is complete is the argument of docs/theorems.md.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial, reduce
from itertools import combinations_with_replacement
from math import comb, prod
from typing import NamedTuple

from eigenvariety.checker.cases import Case, factors
from eigenvariety.checker.polynomials import (
    along,
    coefficients,
    degree_in_first,
    monomials,
    places,
    powers,
    pseudo_remainder,
)
from eigenvariety.checker.question import dependence
from eigenvariety.checker.reading import Entry, Poly, Ring, ring
from eigenvariety.checker.sweeps import Space

# The letters of the unknowns of each further eigenfunction: its eigenvalue, P, R and K.
_FURTHER = (("mu", "q", "r", "m"), ("nu", "c", "d", "n"))
# Each R, with the cases for P.
_Shapes = list[tuple[Poly, list[Poly]]]


def _unknown(context: Ring, name: str) -> Poly:
    return context.gen(context.variable_to_index(name))


def _general(letter: str, terms: Sequence[Poly]) -> Poly:
    return sum(_unknown(term.context(), f"{letter}{k}") * term for k, term in enumerate(terms))


def _monic(letter: str, terms: Sequence[Poly]) -> list[Poly]:
    return [lead + _general(letter, terms[:k]) for k, lead in enumerate(terms)]


def _slices(context: Ring, size: int, degree: int, lower: int) -> dict[str, list[_Shapes]]:
    """The shapes of the first eigenfunction, and of each further one that a solvable ODE has.

    One of P and R has at most the `lower` degree.
    """
    x, y, *_ = state = context.gens()[:size]

    def further(variables: Sequence[Sequence[Poly]]) -> list[_Shapes]:
        found = []
        for (_, above, below, _), own in zip(_FURTHER, variables, strict=False):
            tops, bottoms = (_monic(letter, monomials(own, degree)) for letter in (above, below))
            found.append([(bottoms[k], tops[k::-1]) for k in range(len(tops) - 1, 0, -1)])
        return found

    general, apart = further([state] * (size - 1)), further([[z] for z in state[1:]])
    found, lines = {}, {"line": (x, y)}
    if degree == 2:
        lines = {"parallel": (x**2 - 1, y**2 - 1), "double": (x**2, y**2)} | lines
        p0, p1, p2, p3 = (_unknown(context, f"p{k}") for k in range(4))
        depressed = (y**2 + p3 * x**2 + p1 * x + p0, x * y + p1 * x + p0, x**2 + p0, x, 1)
        conics = _monic("p", monomials(state, 2))
        planes = {"lines": (x * y, conics), "hyperbola": (x * y - 1, conics)}
        over = [rest + p2 * (y - x**2) for rest in depressed]
        planes["parabola"] = y - x**2, over if lower == 2 else [y + p0, x, x**0]
        found = {name: [[first], *general] for name, first in planes.items()}
    for name, (r, _) in lines.items():
        found[name] = [[(r, _monic("p", monomials([x], degree)))], *apart]
    if size > 2:
        # Some further eigenfunction holds the last variable, which can be made its R.
        general[0] = [(state[-1], general[0][0][1])]
    for a, b in combinations_with_replacement(lines, 2):
        found[f"{a}-{b}"] = [[(lines[a][0], [lines[b][1]])], *general]

    def within(shapes: _Shapes) -> _Shapes:
        return [
            (r, [p for p in tops if min(degree_in_first(f, size) for f in (p, r)) <= lower])
            for r, tops in shapes
        ]

    found = {name: list(map(within, shapes)) for name, shapes in found.items()}
    return {name: shapes for name, shapes in found.items() if shapes[0][0][1]}


class _State(NamedTuple):
    """A case, its substitutions, and the quotients so far. An R may await one of ``tops``."""

    case: Case
    steps: tuple[Callable[[Poly], Poly], ...] = ()
    curves: tuple[Poly, ...] = ()
    tops: Sequence[Poly] = ()

    def pulled(self, poly: Poly) -> Poly:
        """The polynomial in this case, up to a factor that is not zero."""
        return reduce(lambda image, step: step(image), self.steps, poly)

    def where(self, zero: Iterable[Poly] = (), nonzero: Iterable[Poly] = ()) -> "_State":
        return self._replace(case=self.case.where(zero, nonzero))

    def solved(self, step: Entry, context: Ring) -> "_State":
        if self.case.is_empty:
            return self
        place, top, bottom = _substitution(step, context)
        equation = bottom * context.gen(place) - top
        step.require(place not in places(top) | places(bottom), "is circular")
        step.require(bottom and factors(bottom) <= self.case.nonzero, "may divide by zero")
        step.require(self.case.vanishes(equation), "this is no equation of the case")
        substitute = partial(pseudo_remainder, place=place, divisor=[-top, bottom])
        return self._replace(
            case=self.case.solved(place, equation), steps=(*self.steps, substitute)
        )

    def on_curve(self, steps: Entry, context: Ring) -> "_State":
        """A nonconstant polynomial map of a line into an irreducible plane curve is onto."""
        (t, first, one), (u, second, same) = (_substitution(s, context) for s in steps.items(2))
        images = list(context.gens())
        images[t], images[u] = first, second
        is_line = t != u and one == same == 1 and places(first) == places(second) == {t}
        curves = (f for f in self.case.simple if places(f) == {t, u} and not f.compose(*images))
        steps.require(is_line and any(curves), "this parametrises no equation of the case")
        zero = [prod(f.poly.compose(*images) for f in product) for product in self.case.equations]
        case = Case().where(zero, [f.poly.compose(*images) for f in self.case.nonzero])
        return self._replace(case=case, steps=(*self.steps, lambda f: f.compose(*images)))


def _place(name: Entry, context: Ring) -> int:
    return name.among({name: place for place, name in enumerate(context.names())})


def _substitution(step: Entry, context: Ring) -> tuple[int, Poly, Poly]:
    variable, top, bottom = step.items(3)
    return _place(variable, context), top.poly(context), bottom.poly(context)


def _branches(node: Entry, state: _State, context: Ring) -> list[_State]:
    """Cases that leave out no point of this one."""
    case = state.case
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
    if len(steps := entry.items()) != 1:
        return [state.on_curve(entry, context)]
    place, top, bottom = _substitution(steps[0], context)
    entry.require(case.vanishes(bottom * context.gen(place) - top), "is no equation of the case")
    return [state.where(nonzero=[bottom]).solved(steps[0], context), state.where([bottom, top])]


class Slices:
    """Without constants, the origin is moved to an unknown equilibrium."""

    def __init__(self, space: Space, family: Entry) -> None:
        question, size = space.question, space.size
        self._size, self._constants = size, space.constants
        letters = list(dict.fromkeys(name.rstrip("0123456789") for name in question.parameters))
        rate, cofactor = (comb(size + question.degree - lower, size) for lower in (0, 1))
        counts = dict.fromkeys("prqdc", 5) | dict.fromkeys("kmn", cofactor)
        is_plain = len(letters) == size and not {*counts, *question.state} & {*letters}
        family["parameters"].require(is_plain, "must have a letter for each equation")
        counts |= dict.fromkeys(letters, rate)
        unknowns = [f"{letter}{k}" for letter in counts for k in range(counts[letter])]
        origin = (
            [f"_{k}" for k in range(size)] if self._constants else [f"{x}0" for x in question.state]
        )
        self.ring = ring((*question.state, *origin, "mu", "nu", *unknowns, "_"))
        self.shapes = _slices(self.ring, size, *question.degrees)
        gens = self.ring.gens()
        terms = monomials(gens[:size], question.degree)
        self._field = [_general(letter, terms) for letter in letters]
        # For each eigenfunction, its eigenvalue and the cofactor of its R.
        self._factors = [(gens[0] ** 0, _general("k", terms[:cofactor]))]
        self._factors += [
            (_unknown(self.ring, e), _general(k, terms[:cofactor])) for e, *_, k in _FURTHER
        ]
        images = [gens[k] + gens[size + k] * (not self._constants) for k in range(size)]
        moved = (rate.compose(*images, *gens[size:]) for rate in self._field)
        # As the coefficients of one polynomial, the rates keep a common factor.
        self._rates = sum(rate * gens[-1] ** k for k, rate in enumerate(moved))

    def _moved_field(self, state: _State) -> list[Poly]:
        field = powers(state.pulled(self._rates), self.ring.nvars() - 1)
        return field + [self.ring.constant(0)] * (self._size - len(field))

    def _with(self, state: _State, curve: Poly, tops: Sequence[Poly] = ()) -> _State:
        """The part of a case that has one more R, or its P."""
        eigenvalue, cofactor = self._factors[len(state.curves) // 2]
        rest = along(self._field, curve) - (cofactor + eigenvalue * (not tops)) * curve
        equations = map(state.pulled, coefficients(rest, self._size).values())
        state = state.where(equations, [] if tops else [state.pulled(eigenvalue)])
        return state._replace(curves=(*state.curves, curve), tops=tops)

    def _next(self, state: _State, shapes: Sequence[_Shapes]) -> list[_State]:
        """The cases for the next curve. After the last, the origin is made an equilibrium."""
        if state.tops:
            return [self._with(state, p) for p in state.tops]
        if left := shapes[len(state.curves) // 2 :]:
            return [self._with(state, r, tops) for r, tops in left[0]]
        origin = dict.fromkeys(range(self._size), 0)
        return [
            state.where(
                [] if self._constants else [f.subs(origin) for f in self._moved_field(state)]
            )
        ]

    def _is_void(self, state: _State) -> bool:
        """Whether a quotient is not in lowest terms, or the quotients are dependent."""
        curves = list(map(state.pulled, state.curves))
        quotients = list(zip(curves[1::2], curves[::2], strict=False))
        cancels = any(degree_in_first(p.gcd(r), self._size) > 0 for p, r in quotients)
        return cancels or not dependence(quotients, self._size)

    def ends(self, name: str, tree: Entry, count: int) -> Iterator[tuple[Entry, list[Poly]]]:
        """Ends of the tree, whose systems cover those of the slice with so many eigenfunctions."""
        shapes, nodes = self.shapes[name][:count], tree.items()

        def children(index: int, states: list[_State]) -> Iterator[tuple[int, _State]]:
            for child, state in zip(nodes[index]["cases"].items(len(states)), states, strict=True):
                yield child.number(index + 1, len(nodes) - 1), state

        tree.require(nodes, "is empty")
        (start,) = self._next(_State(Case()), shapes)
        pending = list(children(0, self._next(start, shapes)))
        while pending:
            index, state = pending.pop()
            node = nodes[index]
            for step in node.optional("forced"):
                state = state.solved(step, self.ring)
            if state.case.is_empty:
                continue
            if node.get("cases") and node.get("chart"):
                pending += children(index, self._next(state, shapes))
            elif node.get("cases"):
                pending += children(index, _branches(node, state, self.ring))
            elif node.get("candidate") or not self._is_void(state):
                yield node, self._moved_field(state)
