"""Shears and translations that make coefficients of a general member vanish, without any root.

Each move solves an equation that is linear in its amount, and keeps what earlier moves achieved.
Only the units of x, y and time are then left to choose.
"""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import NamedTuple

from eigenvariety.formats.families import FormulaStep, RationalChange
from eigenvariety.polynomials import Poly, format_polynomial, primitive
from eigenvariety.polynomials.operations import coefficients_in
from eigenvariety.studies.normal_forms.formulas.samples import Column, evaluated, moved, root
from eigenvariety.studies.normal_forms.space import Space

Columns = Mapping[str, Column]
# By the name of its amount: the coordinate that moves, whether it is sheared, and the old x and y.
MOVES = {
    "m": (0, True, "x - m*y", "y"),
    "n": (1, True, "x", "y - n*x"),
    "e": (0, False, "x - e", "y"),
    "f": (1, False, "x", "y - f"),
}


class Move(NamedTuple):
    name: str
    equation: Poly

    def applied(self, space: Space, columns: Columns) -> Columns:
        known = {**columns, self.name: root(self.equation, self.name, columns)}
        new = (evaluated(poly, known) for poly in _moved(space, self.name))
        return dict(zip(space.coordinates, new, strict=True))

    def record(self) -> RationalChange:
        step = FormulaStep(self.name, format_polynomial(primitive(self.equation)))
        return RationalChange((step,), *MOVES[self.name][2:])


Frame = tuple[Move, ...]


def frames(space: Space, columns: Columns, slope: Poly | None) -> list[Frame]:
    """The sparsest first. `slope` is a linear equation for m, which may serve as the first move."""
    sample = {name: column[:1] for name, column in columns.items()}
    starts = [*([Move("m", slope)] if slope else []), *_moves(space, "m", sample)]
    layer: list[tuple[Frame, Columns]] = [((move,), move.applied(space, sample)) for move in starts]
    names = "nef" if space.constants else "n"
    for _ in names:
        found: dict[object, tuple[Frame, Columns]] = {}
        for frame, old in layer:
            achieved, used = _vanishing(space, old), {move.name for move in frame}
            for move in (m for name in names if name not in used for m in _moves(space, name, old)):
                new = move.applied(space, old)
                if (vanishing := _vanishing(space, new)) > achieved:
                    key = vanishing, frozenset({*used, move.name})
                    found.setdefault(key, ((*frame, move), new))
        layer = list(found.values())
    layer.sort(key=lambda pair: sum(column.any() for column in pair[1].values()))
    return [frame for frame, _ in layer]


@cache
def _moved(space: Space, name: str) -> list[Poly]:
    return moved(space, name, *MOVES[name][:2])


@cache
def _conditions(space: Space, name: str) -> list[list[Poly]]:
    """The coefficients of the moved system and of its divergence, by powers of the amount."""
    new = dict(zip(space.coordinates, _moved(space, name), strict=True))
    divergence = [new["a1"] + new["b2"], 2 * new["a3"] + new["b4"], new["a4"] + 2 * new["b5"]]
    return [coefficients_in(poly, len(new), 2) for poly in [*new.values(), *divergence]]


def _vanishing(space: Space, columns: Columns) -> frozenset[int]:
    conditions = enumerate(_conditions(space, "m"))
    return frozenset(k for k, parts in conditions if not evaluated(parts[0], columns).any())


def _moves(space: Space, name: str, columns: Columns) -> Iterator[Move]:
    """One for each condition that is linear in the amount, on these members."""
    zeros = {key: 0 for key, column in columns.items() if not column.any()}
    for constant, slope, *higher in _conditions(space, name):
        is_linear = not any(evaluated(part, columns).any() for part in higher)
        if is_linear and all(evaluated(part, columns).any() for part in (slope, constant)):
            yield Move(name, (constant + slope * slope.context().gens()[-1]).subs(zeros))
