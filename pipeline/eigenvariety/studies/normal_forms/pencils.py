"""Riccati pencils, and the linear space of all systems that have given ones.

The pencil spanned by P and R is Riccati for F if R·F(P) − P·F(R) = αP² + βPR + γR² for some
constants. The numerator and the denominator of an eigenfunction span one.

Where the ansatz allows R a lower degree than P, R must be one of the two invariant members, so
α = 0. Without that condition, x' = x would share its systems with x' = x² − x in the ansatz (2, 0).
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from operator import mul

from eigenvariety.arithmetic.linear.fraction_free import echelon, general_kernel, general_rank
from eigenvariety.formats.families import PencilsRecord, Specialisation
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly, convert, read_polynomial, ring
from eigenvariety.polynomials.operations import primitive_row
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.space import Space
from eigenvariety.studies.normal_forms.spans import Row

Pencil = tuple[Poly, Poly]


@dataclass(frozen=True, eq=False)
class Pencils:
    """Some pencils, each given by two members, which may depend on the `moduli` s1, s2, ..."""

    space: Space
    members: tuple[Pencil, ...]
    moduli: tuple[str, ...]

    @classmethod
    def of(cls, space: Space, curves: Sequence[Poly], moduli: tuple[str, ...] = ()) -> "Pencils":
        """The pencils that the curves span, two by two."""
        polys = [convert(curve, ring(space.state + moduli)) for curve in curves]
        return cls(space, tuple(zip(polys[::2], polys[1::2], strict=True)), moduli)

    @classmethod
    def read(cls, space: Space, record: PencilsRecord) -> "Pencils":
        texts = (text for pencil in record.members for text in pencil)
        curves = [read_polynomial(text, space.state + record.moduli) for text in texts]
        return cls.of(space, curves, record.moduli)

    @classmethod
    def normalised(cls, space: Space, curves: Sequence[Poly]) -> "Pencils":
        """The same in echelon form, which drops the parameters that only choose the members."""
        system, bases = space.system(curves), []
        for pencil in zip(curves[::2], curves[1::2], strict=True):
            monomials, rows = coefficient_rows(system, pencil)
            basis = (
                sum(c * monomials[j] for j, c in row.items()) for row in echelon(rows).values()
            )
            bases.append(sorted((space.without_content([p])[0] for p in basis), key=str))
        moduli, polys = space.renamed([p for basis in sorted(bases, key=str) for p in basis], "s")
        return cls.of(space, polys, moduli)

    def record(self) -> PencilsRecord:
        return PencilsRecord(self.moduli, tuple((str(p), str(r)) for p, r in self.members))

    def __str__(self) -> str:
        return ", ".join(f"({p}, {r})" for p, r in self.members)

    @property
    def curves(self) -> list[Poly]:
        return [curve for pencil in self.members for curve in pencil]

    @property
    def degrees(self) -> tuple[int, int]:
        """The least and the greatest degree of a member of the first pencil. No limit has more."""
        system = self.space.system(self.curves)
        monomials, rows = coefficient_rows(system, self.members[0])
        degrees = list(map(system.degree_of, monomials))
        spanning = (k for k in range(len(degrees)) if general_rank(r[: k + 1] for r in rows) == 2)
        return degrees[next(spanning)], degrees[0]

    @cached_property
    def basis(self) -> list[Row]:
        """The coefficients of systems that span those for which each pencil is Riccati."""
        solutions = general_kernel(riccati_rows(self.space, self.members))
        return [primitive_row(row[: len(self.space.coordinates)]) for row in solutions]

    @cached_property
    def family(self) -> Family:
        """All systems for which the pencils are Riccati, in all coordinates, and their limits."""
        names = tuple(f"w{k}" for k in range(len(self.basis)))
        context = ring(self.space.state + self.moduli + names)
        weights = context.gens()[-len(names) :]
        vector = [
            sum(
                (w * convert(c, context) for w, c in zip(weights, column, strict=True) if c),
                context.constant(0),
            )
            for column in zip(*self.basis, strict=True)
        ]
        return Family.normalised(self.space, self.space.field(vector))

    def specialised(self, values: Mapping[str, int]) -> "Pencils | None":
        """None if two members become proportional."""
        curves = [curve.subs(values) for curve in self.curves]
        system, pencils = self.space.system(curves), zip(curves[::2], curves[1::2], strict=True)
        if any(general_rank(coefficient_rows(system, pencil)[1]) < 2 for pencil in pencils):
            return None
        return Pencils.normalised(self.space, curves)


def coefficient_rows(system: System, polys: Sequence[Poly]) -> tuple[list[Poly], list[Row]]:
    """The monomials in the state that occur, the highest first, and a row for each polynomial."""
    terms = list(map(system.coefficients_of, polys))
    exponents = sorted({e for found in terms for e in found}, key=lambda e: (sum(e), e))[::-1]
    zero = 0 * polys[0]
    rows = [[found.get(e, zero) for e in exponents] for found in terms]
    return list(map(system.monomial, exponents)), rows


def riccati_rows(space: Space, pencils: Sequence[Pencil]) -> list[Row]:
    """The linear equations in a system's coefficients, and in α, β and γ of each pencil."""
    system = space.system(pencils[0])
    monomials = list(map(system.monomial, space.exponents))
    rows: list[Row] = []
    for k, (p, r) in enumerate(pencils):
        columns = [slope * m for slope in system.quotient_gradient(p, r) for m in monomials]
        for other in range(len(pencils)):
            columns += [p * p, p * r, r * r] if other == k else [0 * p] * 3
        rows += map(list, zip(*coefficient_rows(system, columns)[1], strict=True))
        # α = 0 for any two members of the pencil: the form vanishes on their excess terms.
        high, low = space.excess(p), space.excess(r)
        start = len(space.coordinates) + 3 * k
        columns = [0 * p] * len(columns)
        columns[start : start + 3] = high * high, high * low, low * low
        rows += map(list, zip(*coefficient_rows(system, columns)[1], strict=True))
    return rows


def is_riccati(space: Space, pencil: Pencil, field: Sequence[Poly]) -> bool:
    """Whether it is so for this system, within the ansatz. Both are in one ring."""
    size, vector = len(space.coordinates), space.vector(field)
    rows = riccati_rows(space, [pencil])
    return general_rank([sum(map(mul, row, vector)), *row[size:]] for row in rows) == 3


def relations_among(system: System, polys: Sequence[Poly]) -> list[Row]:
    """A basis of the linear combinations that vanish for every state."""
    return general_kernel(
        [list(column) for column in zip(*coefficient_rows(system, polys)[1], strict=True)]
    )


@cache
def own_pencils(family: Family) -> Pencils:
    """The pencils of the family's eigenfunctions, in coordinates that leave the fewest moduli."""
    steps = specialisations(family)
    return _shared(family.space, steps[-1].special if steps else _general(family))


def specialisations(family: Family) -> list[Specialisation]:
    """The steps from the pencils of the family's eigenfunctions to `own_pencils`."""
    steps, record = [], _general(family)
    while step := _specialisation(family.space, record):
        steps.append(step)
        record = step.special
    return steps


@cache
def _general(family: Family) -> PencilsRecord:
    return Pencils.normalised(family.space, family.curves).record()


# Many candidates have the same pencils, and share all that is computed about them.
_shared = cache(Pencils.read)


@cache
def _specialisation(space: Space, record: PencilsRecord) -> Specialisation | None:
    pencils = _shared(space, record)
    options = [
        (option, name, value)
        for name in pencils.moduli
        for value in (0, 1, -1, 2)
        if (option := pencils.specialised({name: value}))
    ]
    for option, name, value in sorted(options, key=lambda o: (len(str(o[0])), str(o[0]))):
        # With no more systems than the general pencils, the special ones lie in their family.
        special = _shared(space, option.record())
        is_inside = len(special.basis) == len(pencils.basis)
        if is_inside and space.rank(special.family.field) == pencils.family.dimension:
            return Specialisation(record, name, value, option.record())
    return None
