"""The integer exponents for which a product of invariants has a constant cofactor, or cofactor 0.

Cofactors add under products, so these are integer relations. In the field they are exact linear
algebra. Among named roots LLL finds them from enclosures and rules out any other short one, and
each is then proved.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from math import prod
from typing import TypeAlias

from flint import ctx, fmpq_mat, fmpz_mat

from eigenvariety.arithmetic.fields import SCRATCH, Fraction, cleared
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import substitute, to_univariate
from eigenvariety.polynomials.terms import degree_in
from eigenvariety.solver.eigenfunctions.sample import Sample
from eigenvariety.solver.eigenfunctions.splitting import Splitting

IntegerVector: TypeAlias = tuple[int, ...]

SHORT = 1 << 10  # among named roots, no relation of at most this length is missed
MAX_NORM_DEGREE = 2_000


class Lattice:
    """The integer combinations of some vectors."""

    def __init__(self, vectors: Sequence[IntegerVector] = ()) -> None:
        self.normal_form = _hermite(vectors)

    def add(self, vector: IntegerVector) -> bool:
        """Take in a vector, and say whether the lattice grew."""
        before, self.normal_form = self.normal_form, _hermite([*self.normal_form, vector])
        return before != self.normal_form

    def holds_all_of(self, larger: "Lattice") -> bool:
        return self.normal_form == larger.normal_form


def _rows(matrix: fmpz_mat) -> list[IntegerVector]:
    return [tuple(map(int, row)) for row in matrix.tolist()]


def _hermite(vectors: Sequence[IntegerVector]) -> list[IntegerVector]:
    return list(filter(any, _rows(fmpz_mat(list(vectors)).hnf()))) if vectors else []


def integer_relations(rows: Sequence[Sequence[object]]) -> list[IntegerVector]:
    """A short basis of the integer relations among rows of rationals."""
    if not any(map(any, rows)):
        return [tuple(int(j == k) for j in range(len(rows))) for k in range(len(rows))]
    matrix = fmpq_mat([[*row, 0] for row in rows]).numer_denom()[0]
    if (rank := matrix.rank()) == len(rows):
        return []
    return _rows(fmpz_mat(matrix.hnf(transform=True)[1].tolist()[rank:]).lll())


@dataclass(frozen=True)
class Relations:
    """Short bases of the two lattices. Each vector is proved to lie in its own."""

    constant: list[IntegerVector]
    zero: list[IntegerVector]
    is_complete: bool  # whether no short vector with a constant cofactor is missing


def relations_among(splitting: Splitting) -> Relations:
    cofactors = [invariant.cofactor for invariant in splitting.invariants]
    varying = [k - constant for k, constant in zip(cofactors, splitting.constants, strict=True)]
    constant, is_complete = _relations(splitting, varying)
    return Relations(constant, _relations(splitting, cofactors)[0], is_complete)


def _relations(splitting: Splitting, terms: Sequence[Fraction]) -> tuple[list[IntegerVector], bool]:
    polys = cleared(splitting.field, terms)[0]
    if not (splitting.roots and any(map(splitting.named_in, polys))):
        tables = [dict(poly.terms()) for poly in polys]
        monomials = sorted({monomial for table in tables for monomial in table})
        return integer_relations([[table.get(m, 0) for m in monomials] for table in tables]), True
    candidates = _likely_relations(splitting, polys)
    proved = [vector for vector in candidates if _is_relation(splitting, polys, vector)]
    return proved, proved == candidates


def _likely_relations(splitting: Splitting, polys: Sequence[Poly]) -> list[IntegerVector]:
    """Vectors whose integer combinations include every short relation."""
    size, bits = len(polys), 128 + 32 * len(polys)
    sample = Sample(splitting, bits)
    tables = list(map(splitting.system.coefficients_of, polys))
    monomials = sorted({monomial for table in tables for monomial in table})
    rows = []
    with ctx.workprec(sample.precision):
        for k, table in enumerate(tables):
            balls = [sample.ball(table.get(monomial, 0)) * 2**bits for monomial in monomials]
            parts = (part.mid().floor() for ball in balls for part in (ball.real, ball.imag))
            rows.append([int(j == k) for j in range(size)] + [p.unique_fmpz() for p in parts])
    reduced = fmpz_mat(rows).lll()
    # A vector that needs a row is at least as long as that row's part in Gram and Schmidt's basis.
    gram = (reduced * reduced.transpose()).tolist()
    volumes = [fmpz_mat([row[:k] for row in gram[:k]]).det() for k in range(size + 1)]
    bound = SHORT**2 * (1 + 8 * size * len(monomials))
    kept = max((k + 1 for k in range(size) if volumes[k + 1] <= bound * volumes[k]), default=0)
    return [row[:size] for row in _rows(reduced)[:kept]]


def _is_relation(splitting: Splitting, polys: Sequence[Poly], vector: IntegerVector) -> bool:
    """Whether a combination is proved to be zero. A sum over a whole orbit is a trace."""
    weights, total = list(vector), splitting.field.zero
    for orbit in splitting.orbits:
        ((common, _),) = Counter(weights[k] for k in orbit).most_common(1)
        first = Fraction(splitting.field, polys[min(orbit)])
        total += common * splitting.trace(first, orbit).numerator
        for k in orbit:
            weights[k] -= common
    total += sum(weight * poly for weight, poly in zip(weights, polys, strict=True))
    numbers = splitting.system.coefficients_of(total).values()
    return all(_is_zero(splitting, number) for number in numbers)


def _is_zero(splitting: Splitting, number: Poly) -> bool:
    """Whether a number lies nearer to 0 than any nonzero root of a polynomial that it obeys."""
    field, roots = splitting.field, splitting.named_in(number)
    degree = prod(degree_in(root.minimal, [SCRATCH]) for root in roots)
    if not roots:
        return not field.reduce(number)
    # Only a root with a number of its own tells which relations hold.
    are_numbered = field.is_number_field and all(field.is_rational(r.minimal) for r in roots)
    if not are_numbered or degree * field.size() > MAX_NORM_DEGREE:
        return False
    # Enclosures refute a near miss far sooner than the norm does.
    height = max(c.height_bits() for root in roots for c in root.minimal.coeffs())
    if Sample(splitting, 64 + degree * height // 4).ball(number) != 0:
        return False
    norm = field.scratch - number
    for root in roots:
        relation = substitute(root.minimal, {SCRATCH: field.variable(root.name)})
        norm = norm.resultant(relation, field.places[root.name])
    for place, relation in reversed(field.steps()):
        norm = norm.resultant(relation, place) if degree_in(norm, [place]) else norm
    sizes = [abs(c) for c in to_univariate(norm, SCRATCH).numer().coeffs() if c]
    sample = Sample(splitting, max(sizes).bit_length() + 64)
    return bool(abs(sample.ball(number)) * (sizes[0] + max(sizes)) < sizes[0])  # Cauchy's bound
