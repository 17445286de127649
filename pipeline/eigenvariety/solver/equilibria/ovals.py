"""The ovals of a real plane curve: its bounded components without a singular point.

A vertical line sweeps the plane. The arcs of the curve change only at a root of the discriminant.
A narrow strip about each such root is cut into cells, by horizontal segments that the curve
misses, and the arcs that enter one cell are joined. Joining too many can only hide an oval.
"""

from collections.abc import Iterator, Sequence
from itertools import count, pairwise, product

from flint import arb, ctx, fmpq

from eigenvariety.arithmetic.fields import Field
from eigenvariety.arithmetic.fields.roots import real_roots
from eigenvariety.arithmetic.fields.sturm import count_roots
from eigenvariety.errors import LimitReached
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import substitute, to_univariate
from eigenvariety.polynomials.terms import degree_in
from eigenvariety.solver.equilibria.points import PRECISION
from eigenvariety.solver.numerics.taylor import VectorField
from eigenvariety.solver.plane import PLANE, X, Y

MARGIN = fmpq(1, 2**120)  # from a root to each side of its strip
Place = Sequence[arb]
Arc = tuple[int, int]  # the strips to its left, and the arcs below it


def ovals(field: Field, curve: Poly, avoided: Sequence[Place] = ()) -> list[Place]:
    """A point of each oval that holds none of these points, for a curve over a number field."""
    x, y = map(field.ring.gen, PLANE)
    if (degree := degree_in(curve, PLANE)) < 2:
        return []
    with ctx.workprec(PRECISION):
        # After this shear, no arc runs off along a vertical line.
        sheared = ((k, field.reduce(substitute(curve, {X: x + k * y}))) for k in count())
        k, curve = next(pair for pair in sheared if degree_in(pair[1], [Y]) == degree)
        turns = _roots(field, curve.resultant(curve.derivative(Y), Y), X)
        if not turns:
            return []
        singular = common_zeros(field, curve, *map(curve.derivative, (Y, X)))
        if singular is None:
            return []
        sweep = _Sweep(field, curve, turns, [*singular, *((a - k * b, b) for a, b in avoided)])
        return [(a + k * b, b) for a, b in sweep.ovals()]


def common_zeros(field: Field, first: Poly, second: Poly, *others: Poly) -> list[Place] | None:
    """Balls that hold all the real ones; None if the first two have a common factor."""
    with ctx.workprec(PRECISION):
        xs, ys = (_roots(field, first.resultant(second, a), b) for a, b in (PLANE[::-1], PLANE))
        if xs is None or ys is None:
            return None
        values = VectorField(field, [first, second, *others], PLANE)
        return [p for p in product(xs, ys) if all(value.contains(0) for value in values(p))]


def _roots(field: Field, poly: Poly, place: int) -> list[arb] | None:
    """The real ones of its norm, ascending; None for zero."""
    if not (norm := field.rationalise(poly)[1]):
        return None
    return sorted((root.ball() for root, _ in real_roots(to_univariate(norm, place))), key=arb.mid)


def _exact(ball: arb) -> fmpq:
    mantissa, exponent = ball.mid().man_exp()
    return fmpq(mantissa) * fmpq(2) ** int(exponent)


class _Sweep:
    def __init__(self, field: Field, curve: Poly, turns: list[arb], avoided: list[Place]) -> None:
        self.field, self.curve, self.values = field, curve, VectorField(field, [curve], PLANE)
        self.avoided = list(filter(self._may_hold, avoided))
        self.strips: list[tuple[fmpq, fmpq]] = []
        for ball in sorted([*turns, *(x for x, _ in self.avoided)], key=arb.lower):
            left = (_exact(ball.lower()) / MARGIN - 1).floor() * MARGIN
            right = (_exact(ball.upper()) / MARGIN + 1).ceil() * MARGIN
            if self.strips and left <= self.strips[-1][1]:
                left, right = self.strips[-1][0], max(right, self.strips.pop()[1])
            self.strips.append((left, right))

    def _may_hold(self, place: Place) -> bool:
        return bool(self.values(place)[0].contains(0))

    def _heights(self, x: fmpq) -> list[arb]:
        """Those of the arcs. Sturm's count tells them from the arcs of a conjugate curve."""
        field = self.field
        fibre = substitute(self.curve, {X: field.one * x, Y: field.scratch})
        heights = _roots(field, fibre, 0) or []
        if not field.is_rational(fibre):
            heights = [y for y in heights if self._may_hold((arb(x), y))]
            if len(heights) != count_roots(field, fibre).real:
                raise LimitReached("the arcs of two conjugate curves could not be told apart")
        return heights

    def _cells(self, number: int) -> Iterator[tuple[set[Arc], bool]]:
        """Those of a strip: the arcs that enter each, and whether it holds an avoided point."""
        ends = self.strips[number]
        across = arb(ends[0]).union(arb(ends[1]))
        arcs = {
            (number + side, k): y
            for side, x in enumerate(ends)
            for k, y in enumerate(self._heights(x))
        }
        marks = [y for x, y in self.avoided if x.overlaps(across)]
        levels = sorted(y.mid() for y in (*arcs.values(), *marks))
        middles = (((low + high) / 2).mid() for low, high in pairwise(levels))
        cuts = [y for y in middles if not self._may_hold((across, y))]
        for low, high in pairwise([arb("-inf"), *cuts, arb("inf")]):
            inside = {arc for arc, y in arcs.items() if not (y < low or y > high)}
            yield inside, any(not (y < low or y > high) for y in marks)

    def ovals(self) -> Iterator[Place]:
        parts: list[set[Arc]] = []
        spoilt: set[Arc] = set()
        for number in range(len(self.strips)):
            for arcs, is_marked in self._cells(number):
                spoilt |= {arc for arc in arcs if is_marked or arc[0] in (0, len(self.strips))}
                joined = arcs.union(*(part for part in parts if part & arcs))
                parts = [*(part for part in parts if not part & arcs), joined]
        for part in parts:
            if part and not part & spoilt:
                number, k = min(part)
                x = (self.strips[number - 1][1] + self.strips[number][0]) / 2
                yield arb(x), self._heights(x)[k]
