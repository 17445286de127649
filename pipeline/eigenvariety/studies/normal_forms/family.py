"""A family of systems: the closure of a parametrised normal form under changes of coordinates."""

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

import flint

from eigenvariety.errors import CheckFailed
from eigenvariety.polynomials import (
    Poly,
    format_polynomial,
    read_polynomial,
    ring,
    variable_names,
)
from eigenvariety.studies.normal_forms import plane

_PAIR_KEYS = ("eigenvalue", "numerator", "denominator")


@dataclass(frozen=True, eq=False)
class Family:
    """The systems `field`, for all values of the parameters, in all coordinates and units of time.

    `pairs` holds (eigenvalue, numerator, denominator) for each known eigenfunction. With `origin`,
    the origin is an equilibrium and only linear changes of coordinates are made.
    """

    field: plane.Field
    pairs: tuple[tuple[Poly, ...], ...]
    origin: bool

    @classmethod
    def tidy(cls, field: Sequence[Poly], pairs: Sequence[Sequence[Poly]], origin: bool) -> "Family":
        """The family in the parameters t1, t2, ..., with common factors and fractions cleared."""
        f, g, *eigenvalues = plane.without_content([*field, *(pair[0] for pair in pairs)])
        polys = [f, g]
        for eigenvalue, (_, numerator, denominator) in zip(eigenvalues, pairs, strict=True):
            polys += [eigenvalue, *plane.without_content([numerator])]
            polys += plane.without_content([denominator])
        source = f.context()
        used = [i for i in range(2, source.nvars()) if any(p.degrees()[i] > 0 for p in polys)]
        target = ring(("x", "y", *(f"t{k + 1}" for k in range(len(used)))))
        images = dict(zip((0, 1, *used), target.gens(), strict=True))
        arguments = [images.get(i, target.constant(0)) for i in range(source.nvars())]
        return cls._of([p.compose(*arguments, ctx=target) for p in polys], origin)

    @classmethod
    def _of(cls, polys: Sequence[Poly], origin: bool) -> "Family":
        pairs = tuple(tuple(polys[i : i + 3]) for i in range(2, len(polys), 3))
        return cls((polys[0], polys[1]), pairs, origin)

    @classmethod
    def from_document(cls, document: dict[str, Any], origin: bool) -> "Family":
        texts = [document["x_dot"], document["y_dot"]]
        texts += [pair[key] for pair in document["eigenpairs"] for key in _PAIR_KEYS]
        names = ("x", "y", *document.get("parameters", ()))
        return cls._of([read_polynomial(text, names) for text in texts], origin)

    def document(self) -> dict[str, Any]:
        pairs = [
            dict(zip(_PAIR_KEYS, map(format_polynomial, pair), strict=True))
            | {"eigenfunction": plane.quotient_text(*pair[1:])}
            for pair in self.pairs
        ]
        x_dot, y_dot = map(format_polynomial, self.field)
        head = {"parameters": list(self.parameters)} if self.parameters else {}
        return head | {"x_dot": x_dot, "y_dot": y_dot, "eigenpairs": pairs}

    @property
    def parameters(self) -> tuple[str, ...]:
        return variable_names(self.field[0].context())[2:]

    @property
    def variables(self) -> tuple[str, ...]:
        """The coordinates of the space of systems in which the family lies."""
        return plane.ORIGIN_COORDINATES if self.origin else plane.COORDINATES

    def vector(self) -> list[Poly]:
        """The coefficients of the normal form, in the order of `variables`."""
        return self.restricted(plane.field_vector(self.field))

    def restricted(self, vector: Sequence[Any]) -> list[Any]:
        """Of twelve coefficients, those that are `variables`."""
        named = dict(zip(plane.COORDINATES, vector, strict=True))
        return [named[name] for name in self.variables]

    def is_valid(self) -> bool:
        """Whether, for general parameters, the pairs are eigenpairs and are independent."""
        for eigenvalue, numerator, denominator in self.pairs:
            dx, dy = plane.gradient(numerator, denominator)
            growth = eigenvalue * numerator * denominator
            if not growth or self.field[0] * dx + self.field[1] * dy != growth:
                return False
        quotients = [pair[1:] for pair in self.pairs]
        return len(quotients) < 2 or bool(plane.jacobian(*quotients))

    def rank(self) -> int:
        """A lower bound on the dimension, which is sharp but for a rare accident."""
        return plane.sweep_rank(self.field, self.origin)

    @cached_property
    def dimension(self) -> int:
        """The rank of the sweep's Jacobian over the field of the parameters."""
        return plane.symbolic_rank(plane.tangents(self.field, self.origin))

    def specialised(self, values: dict[str, int | flint.fmpq]) -> "Family":
        def put(polys: Sequence[Poly]) -> list[Poly]:
            return [p.subs(values) for p in polys]

        return Family.tidy(put(self.field), [put(pair) for pair in self.pairs], self.origin)

    @cached_property
    def reduced(self) -> "Family":
        """The same family, without the parameters that a change of coordinates can replace."""
        options = (self.specialised({name: v}) for name in self.parameters for v in (0, 1, -1, 2))
        for option in sorted(options, key=Family.size):
            if option.rank() == self.dimension and option.is_valid():
                vars(option)["dimension"] = self.dimension
                return option.reduced
        return self

    def degrees(self) -> list[int]:
        """The degree of each eigenfunction."""
        return [max(map(plane.degree, pair[1:])) for pair in self.pairs]

    def point(self) -> list[flint.fmpq]:
        """The coefficients of a family without parameters."""
        return [entry.leading_coefficient() for entry in self.vector()]

    def size(self) -> tuple[int, int, str]:
        """Orders normal forms: low degrees first, then short formulas."""
        text = " ".join(map(format_polynomial, sum(self.pairs, self.field)))
        return sum(self.degrees()), len(text), text

    def example(self, accept: Callable[["Family"], bool] = lambda example: True) -> "Family":
        """An acceptable member with small parameters, at which the eigenfunctions stay distinct."""
        shape = self._shape()
        for values in _small_points(len(self.parameters)):
            member = self.specialised(dict(zip(self.parameters, values, strict=True)))
            generic = member.is_valid() and member._shape() == shape and accept(member)
            if generic or not self.parameters:
                return member
        raise CheckFailed(f"no small member of {self.document()} is a typical one")

    def _shape(self) -> list[Any]:
        terms = [sorted(plane.coefficients(p)) for p in self.field]
        curves = [plane.curve_kind(p) for pair in self.pairs for p in pair[1:]]
        return [terms, curves, [plane.degree(p.gcd(r)) for _, p, r in self.pairs]]

    def points(self) -> Iterator[list[int]]:
        """Integer members in general position, the same on every run."""
        generator = random.Random(0)
        context = self.field[0].context()
        x, y = context.gens()[:2]
        while True:
            a, b, c, d, e, f, scale, *values = (
                generator.randint(-9999, 9999) for _ in range(7 + len(self.parameters))
            )
            e, f = (0, 0) if self.origin else (e, f)
            image = [a * x + b * y + e, c * x + d * y + f, *map(context.constant, values)]
            u, v = (scale * p.compose(*image) for p in self.field)
            vector = self.restricted(plane.field_vector((d * u - b * v, a * v - c * u)))
            yield [int(entry.leading_coefficient()) for entry in vector]


def _small_points(size: int) -> Iterator[tuple[int, ...]]:
    for bound in range(1, 10):
        values = [sign * n for n in range(1, bound + 1) for sign in (1, -1)]
        yield from (p for p in product(values, repeat=size) if max(map(abs, p), default=1) == bound)
