"""A family of systems: the closure of a parametrised normal form under changes of coordinates."""

import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from operator import mul

import flint

from eigenvariety.arithmetic.linear.fraction_free import general_rank
from eigenvariety.errors import CheckFailed
from eigenvariety.formats.families import Form, FormEigenpair
from eigenvariety.odes import Eigenpair, System, jacobian_minors
from eigenvariety.polynomials import Poly, convert, format_polynomial, read_polynomial, ring
from eigenvariety.polynomials.operations import primitive_row
from eigenvariety.polynomials.printing import format_quotient
from eigenvariety.studies.normal_forms.search.curves import curve_kind
from eigenvariety.studies.normal_forms.space import Space

# A form with more parameters has whole equations free, and is clearer if they stay so.
MOST_PARAMETERS_TO_REDUCE = 12


@dataclass(frozen=True, eq=False)
class Family:
    """`system` for all values of its parameters, in all coordinates and units of time."""

    space: Space
    system: System
    eigenpairs: tuple[Eigenpair, ...] = ()

    @classmethod
    def normalised(
        cls, space: Space, field: Sequence[Poly], eigenpairs: Sequence[Eigenpair] = ()
    ) -> "Family":
        """The family in the parameters t1, t2, ..., with common factors and fractions cleared."""
        state = range(space.variables)
        rates = primitive_row([*field, *(pair.eigenvalue for pair in eigenpairs)], state)
        polys = rates[: space.variables]
        for eigenvalue, (_, *curves) in zip(rates[space.variables :], eigenpairs, strict=True):
            polys += [eigenvalue, *(primitive_row([curve], state)[0] for curve in curves)]
        return cls._of(space, *space.renamed(polys, "t"))

    @classmethod
    def read(cls, space: Space, form: Form) -> "Family":
        texts, parameters = list(form.field.values()), form.parameters or ()
        for pair in form.eigenpairs:
            texts += [pair.eigenvalue, pair.numerator, pair.denominator]
        names = space.state + parameters
        return cls._of(space, parameters, [read_polynomial(text, names) for text in texts])

    @classmethod
    def _of(cls, space: Space, parameters: Sequence[str], polys: Sequence[Poly]) -> "Family":
        pairs = (Eigenpair(*polys[i : i + 3]) for i in range(space.variables, len(polys), 3))
        return cls(space, space.system(polys[: space.variables], parameters), tuple(pairs))

    def record(self) -> Form:
        pairs = (
            FormEigenpair(str(eigenvalue), str(p), str(r), format_quotient(p, r))
            for eigenvalue, p, r in self.eigenpairs
        )
        return Form.of(self.parameters, list(map(format_polynomial, self.field)), tuple(pairs))

    @property
    def field(self) -> tuple[Poly, ...]:
        return self.system.rates

    @property
    def parameters(self) -> tuple[str, ...]:
        return self.system.parameters

    @property
    def curves(self) -> list[Poly]:
        """The numerator and the denominator of each eigenfunction."""
        return [curve for pair in self.eigenpairs for curve in pair[1:]]

    @property
    def eigenfunction_degree(self) -> int:
        return max(map(self.system.degree_of, self.curves))

    def is_valid(self) -> bool:
        """Whether, for general parameters, the pairs are eigenpairs and are independent."""
        holds = all(all(pair) and not pair.residual(self.system) for pair in self.eigenpairs)
        return holds and (len(self.eigenpairs) < 2 or self.is_independent())

    def is_independent(self) -> bool:
        return any(jacobian_minors([pair.gradient(self.system) for pair in self.eigenpairs]))

    @cached_property
    def dimension(self) -> int:
        """The rank of the sweep's Jacobian over the field of the parameters."""
        return general_rank(self.space.tangents(self.field))

    def specialised(self, values: Mapping[str, int | flint.fmpq]) -> "Family":
        pairs = [Eigenpair(*(poly.subs(values) for poly in pair)) for pair in self.eigenpairs]
        return Family.normalised(self.space, [rate.subs(values) for rate in self.field], pairs)

    @property
    def reduced(self) -> "Family":
        """The same family, without the parameters that a change of coordinates can replace."""
        return self._reduction[1].reduced if self._reduction else self

    @property
    def fixed_values(self) -> tuple[tuple[str, int], ...]:
        """The steps to `reduced`. The parameters are numbered afresh after each."""
        return (self._reduction[0], *self._reduction[1].fixed_values) if self._reduction else ()

    @cached_property
    def _reduction(self) -> "tuple[tuple[str, int], Family] | None":
        names = self.parameters
        if len(names) > MOST_PARAMETERS_TO_REDUCE:
            names = tuple(name for name in names if not self._is_free_coefficient(name))
        options = {(name, v): self.specialised({name: v}) for name in names for v in (0, 1, -1, 2)}
        for step, option in sorted(options.items(), key=lambda item: item[1].size()):
            if option.is_valid() and self.space.rank(option.field) == self.dimension:
                vars(option)["dimension"] = self.dimension
                return step, option
        return None

    def _is_free_coefficient(self, name: str) -> bool:
        """Whether it is in no eigenpair, and multiplies some term that has no other parameter."""
        if any(poly.derivative(name) for pair in self.eigenpairs for poly in pair):
            return False
        slopes = (self.system.coefficients_of(rate.derivative(name)) for rate in self.field)
        return any(c.is_constant() for slope in slopes for c in slope.values())

    def size(self) -> tuple[int, int, str]:
        """Orders normal forms: low degrees first, then short formulas."""
        text = " ".join(map(format_polynomial, sum(self.eigenpairs, self.field)))
        return sum(pair.degree(self.system) for pair in self.eigenpairs), len(text), text

    def point(self) -> list[flint.fmpq]:
        """The coefficients of a family without parameters."""
        return [entry.leading_coefficient() for entry in self.space.vector(self.field)]

    @cached_property
    def general_member(self) -> "Family":
        """A member that lies in no special position, but for a rare accident."""
        generator = random.Random(0)
        return self.specialised({name: generator.randrange(10, 999) for name in self.parameters})

    @cached_property
    def general_point(self) -> list[int]:
        """The coefficients of a general member in general coordinates."""
        return next(self.points())

    def example(self, accept: Callable[["Family"], bool]) -> "Family":
        """An acceptable member with small parameters, at which the eigenfunctions stay distinct."""
        shape = self._shape()
        for values in _small_points(len(self.parameters)):
            member = self.specialised(dict(zip(self.parameters, values, strict=True)))
            general = member.is_valid() and member._shape() == shape and accept(member)
            if general or not self.parameters:
                return member
        raise CheckFailed(f"no small member of {self.system} is a general one")

    def _shape(self) -> list[object]:
        terms = [sorted(self.system.coefficients_of(rate)) for rate in self.field]
        common = [self.system.degree_of(p.gcd(r)) for _, p, r in self.eigenpairs]
        return [terms, common, [curve_kind(self.system, curve) for curve in self.curves]]

    def parametrisation(self) -> list[Poly]:
        """The coefficients of s·adj(M)·G(Mz + u), for the normal form G: a dense set of members."""
        space, places = self.space, range(self.space.variables)
        entries = [f"m{i + 1}{j + 1}" for i in places for j in places]
        shifts = [f"u{i + 1}" for i in places] if space.constants else []
        names = ("s", *entries, *shifts, *self.parameters)
        context = ring(space.state + names)
        named = dict(zip(space.state + names, context.gens(), strict=True))
        matrix = [[named[f"m{i + 1}{j + 1}"] for j in places] for i in places]
        images = [sum(map(mul, row, context.gens())) for row in matrix]
        for place, name in enumerate(shifts):
            images[place] += named[name]
        moved = space.substituted([convert(rate, context) for rate in self.field], images)
        # Cramer's rule.
        replaced = (
            [[*row[:j], rate, *row[j + 1 :]] for row, rate in zip(matrix, moved, strict=True)]
            for j in places
        )
        field = [named["s"] * minor for rows in replaced for minor in jacobian_minors(rows)]
        return [convert(entry, ring(names)) for entry in space.vector(field)]

    def points(self) -> Iterator[list[int]]:
        """Integer members in general position, the same on every run."""
        generator, size = random.Random(0), self.space.variables
        state, context = self.system.coordinates, self.system.ring

        def numbers(count: int) -> list[int]:
            return [generator.randint(-9999, 9999) for _ in range(count)]

        def times(matrix: flint.fmpq_mat, column: Sequence[Poly]) -> list[Poly]:
            return [sum(c * p for c, p in zip(row, column, strict=True)) for row in matrix.tolist()]

        while True:
            matrix, shift = flint.fmpq_mat(size, size, numbers(size**2)), numbers(size)
            scale, *values = numbers(1 + len(self.parameters))
            shift = shift if self.space.constants else [0] * size
            image = [p + e for p, e in zip(times(matrix, state), shift, strict=True)]
            moved = [rate.compose(*image, *map(context.constant, values)) for rate in self.field]
            field = times(matrix.inv() * matrix.det() * scale, moved)
            yield [int(entry.leading_coefficient()) for entry in self.space.vector(field)]


def _small_points(size: int) -> Iterator[tuple[int, ...]]:
    """By rising size: all of them in few coordinates, and some seeded ones in more."""
    generator = random.Random(0)
    for bound in range(1, 10):
        values = [sign * n for n in range(1, bound + 1) for sign in (1, -1)]
        seeded = (tuple(generator.choices(values, k=size)) for _ in range(4))
        points = product(values, repeat=size) if size <= 3 else seeded
        yield from (point for point in points if max(map(abs, point), default=1) == bound)
