"""Which systems have an eigenfunction, and which lie only in the closure of those.

If a system has an eigenfunction, it has one whose pencil holds a member of degree at most 1. There
are finitely many such pencils, up to a change of coordinates. See docs/quadratic-proofs.md.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from eigenvariety.algebra import Ideal
from eigenvariety.errors import CheckFailed
from eigenvariety.formats.geometry import CriterionRow
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly, convert, format_polynomial, read_polynomial, ring
from eigenvariety.polynomials.operations import dot
from eigenvariety.polynomials.terms import homogeneous_part
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.geometry.adapted import SQUARE, Adapted
from eigenvariety.studies.normal_forms.geometry.loci import Locus, Variety, largest
from eigenvariety.studies.normal_forms.pencils import riccati_rows
from eigenvariety.studies.normal_forms.space import Space

# Each pencil of coprime conics that holds a member of degree at most 1 is one of these, in some
# coordinates. That member is first.
PENCILS = (
    *(("1", conic) for conic in ("x", "x^2", "x*y", "x^2 - y")),
    *(("y", conic) for conic in ("x", "x^2", "x^2 + 1")),
    *(("x", conic) for conic in ("x^2 + 1", "x^2 - y", "x*y + 1", "x*y + y")),
    *((line, "x*y") for line in ("x + y", "x + y + 1")),
)
_RICCATI = ("alpha", "beta", "gamma")


@dataclass(frozen=True)
class Row:
    """The systems for which the pencil of p and r is Riccati."""

    space: Space
    p: Poly
    r: Poly

    @cached_property
    def ideal(self) -> Ideal:
        """The linear equations. They give α, β, γ and the later coefficients by the earlier."""
        names = (*self.space.coordinates, *_RICCATI)
        unknowns = [read_polynomial(name, names[::-1]) for name in names]
        rows = riccati_rows(self.space, [(self.p, self.r)])
        context = unknowns[0].context()
        return Ideal([dot([convert(c, context) for c in r], unknowns) for r in rows], names[::-1])

    @property
    def riccati(self) -> list[Poly]:
        return [-self.ideal.reduce(name) for name in _RICCATI]

    @property
    def discriminant(self) -> Poly:
        alpha, beta, gamma = self.riccati
        return beta**2 - 4 * alpha * gamma

    @property
    def swapped(self) -> "Row":
        x, y = self.p.context().gens()
        return Row(self.space, self.p.compose(y, x), self.r.compose(y, x))

    def is_covered_by(self, others: Iterable["Row"]) -> bool:
        """Whether, wherever its eigenvalue is not 0, it lies in another whose eigenvalue is not."""
        holding = (row for row in others if self.ideal.contains(row.ideal.eliminate(*_RICCATI)))
        return (self.ideal + [row.discriminant for row in holding]).radical_contains(
            self.discriminant
        )

    def record(self, variety: Variety) -> CriterionRow:
        space = self.space
        free = tuple(name for name in space.coordinates if str(self.ideal.reduce(name)) == name)
        context = ring(space.state + free)
        values = [convert(self.ideal.reduce(name), context) for name in space.coordinates]
        family = Family(space, space.system(space.field(values), free))
        *riccati, discriminant = (
            format_polynomial(convert(value, context))
            for value in (*self.riccati, self.discriminant)
        )
        return CriterionRow(
            pencil=(format_polynomial(self.p), format_polynomial(self.r)),
            dimension=family.dimension,
            inside=Locus(variety, family).inside,
            normal_form=family.record(),
            riccati=tuple(riccati),
            discriminant=discriminant,
        )


def rows(space: Space) -> list[Row]:
    """One for each of the pencils, but for those that the earlier ones make needless."""
    kept: list[Row] = []
    for texts in PENCILS:
        r, p = (read_polynomial(text, space.state) for text in texts)
        if not (row := Row(space, p, r)).is_covered_by([*kept, *(k.swapped for k in kept)]):
            kept.append(row)
    return kept


def require_lines(variety: Variety, candidates: Iterable[Family]) -> None:
    """Each candidate's eigenvalue is a rational combination of ones whose pencils hold a line.

    That is so if they belong to a largest independent set of a general member's eigenfunctions.
    """
    for family in candidates:
        if not _holds_line(family.system, *family.curves):
            spectrum = Locus(variety, family.reduced).spectrum
            pencils = ((pair.numerator, pair.denominator) for pair in spectrum.basis)
            if not all(_holds_line(spectrum.system, *pencil) for pencil in pencils):
                raise CheckFailed(f"{family.system} needs a pencil of conics that holds no line")


def _holds_line(system: System, p: Poly, r: Poly) -> bool:
    """Whether the terms of degree 2 are proportional. The line may be that at infinity."""
    tops = (homogeneous_part(curve, system.places, 2) for curve in (p, r))
    gradient = system.quotient_gradient(*tops)
    return not any(map(system.coefficients.reduce, gradient) if system.is_algebraic else gradient)


def closure_only(variety: Variety) -> list[Locus]:
    """The irreducible components of the closure of the variety's systems without an eigenfunction.

    Such a system in a family is one at which the family's eigenvalue vanishes. If a general one of
    those still has an eigenfunction, its eigenvalue must vanish too.
    """
    families = (variety.locus(component).family for component in variety.components)
    waiting = [
        locus
        for adapted in map(Adapted.of, families)
        for locus in _vanishing(variety, adapted, adapted.family.eigenpairs[0].eigenvalue ** 2)
    ]
    found: list[Locus] = []
    while waiting:
        locus = waiting.pop(max(range(len(waiting)), key=lambda k: waiting[k].family.dimension))
        if any(other.holds(locus) for other in found):
            continue
        if locus.spectrum.independent:
            waiting += _vanishing(variety, *_with_polynomial_square(locus))
        else:
            found.append(locus)
    return largest(found)


def _vanishing(variety: Variety, adapted: Adapted, square: Poly) -> Sequence[Locus]:
    return variety.loci([(adapted.with_square(square) + SQUARE).eliminate(SQUARE)])


def _with_polynomial_square(locus: Locus) -> tuple[Adapted, Poly]:
    """The family in a unit of time in which the square of an eigenvalue is a polynomial."""
    family, field = locus.family, locus.spectrum.field
    for square in (pair.eigenvalue * pair.eigenvalue for pair in locus.spectrum.pairs):
        if field.is_rational(square.numerator):
            parts = square.numerator, square.denominator
            above, below = (convert(part, family.system.ring) for part in parts)
            system = family.space.system([below * rate for rate in family.field], family.parameters)
            return Adapted(Family(family.space, system)), above * below
    raise CheckFailed(f"no eigenvalue of {family.system} has a rational square")
