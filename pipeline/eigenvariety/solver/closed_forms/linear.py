"""Functions in a finite Koopman-invariant space, by the inverse Laplace transform.

If p(F) f = 0 for the derivative F along the flow, then f(t) is the sum of the residues of
N(z) exp(z t)/p(z), where N holds the first derivatives of f. Resonances are multiple roots.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate, islice
from math import factorial

from eigenvariety.arithmetic.fields import (
    SCRATCH,
    Field,
    Fraction,
    cheap_roots,
    cleared,
    irreducible_factors,
    quadratic_roots,
)
from eigenvariety.arithmetic.fields.factoring import degree
from eigenvariety.arithmetic.fields.reductions import ResidueSpan, random_reductions
from eigenvariety.arithmetic.linear.determinants import characteristic_polynomial
from eigenvariety.odes import System
from eigenvariety.odes.residues import ResidueSystem
from eigenvariety.polynomials import Poly, convert
from eigenvariety.polynomials.operations import coefficients_in, dot, factors_in, substitute
from eigenvariety.solver.closed_forms.elementary import Modes
from eigenvariety.solver.exponential_sums.sums import ExpSum, require
from eigenvariety.solver.variables import TIME, InitialValueProblem

# The search for an invariant space gives up at this dimension, or at a polynomial this long.
MAX_DIMENSION = 60
MAX_TERMS = 1500


def _factors(field: Field, poly: Poly) -> Iterator[tuple[Poly, int]]:
    """The factors of a polynomial in z, lowest first, with their multiplicities.

    Above degree 2 they are irreducible over the base. They may share roots.
    """
    for factor, multiplicity in sorted(factors_in(poly, SCRATCH), key=lambda f: f[0].degrees()):
        if degree(factor) > 2 and field.base_steps() and field.is_in_base(factor):
            base = field.base()
            finer = irreducible_factors(base, convert(factor, base.ring), with_i=base.is_complex)
            repeats = degree(factor) - sum(map(degree, finer))
            yield from ((convert(f, field.ring), multiplicity + repeats) for f in finer)
        else:
            yield factor, multiplicity


def _roots(field: Field, factor: Poly) -> list[Fraction] | None:
    """The roots of one of the ``_factors``, if they are cheap to adjoin."""
    if degree(factor) == 2 and field.is_number_field:
        return quadratic_roots(field, factor)
    return cheap_roots(field, factor) if degree(factor) <= 2 or field.is_in_base(factor) else None


def _taylor(coefficients: Sequence[Fraction], centre: Fraction) -> Iterator[Fraction]:
    """The coefficients about another centre, by Horner's rule, and then zeros."""
    descending = list(reversed(coefficients))
    while True:
        descending = list(accumulate(descending, lambda total, c: total * centre + c))
        yield descending.pop() if descending else centre * 0


class _Transform:
    """The inverse Laplace transform of quotients with one denominator."""

    def __init__(self, field: Field, annihilator: Poly) -> None:
        self.field, self.annihilator = field, annihilator
        self.coefficients = [Fraction(field, c) for c in coefficients_in(annihilator, SCRATCH)]
        self.apart: list[Poly] = []
        self.poles: list[tuple[Fraction, list[Fraction]]] = []  # with the series of (z - r)^k/p
        self.is_usable = True
        for factor, multiplicity in _factors(field, annihilator):
            if (roots := _roots(field, factor)) is None:
                self.apart.append(factor)
                self.is_usable &= multiplicity == 1 and field.is_in_base(annihilator)
            for root in roots or ():
                if all(root != known for known, _ in self.poles):
                    self.poles.append((root, self._reciprocal(root)))
        # Factors that differ over Q may share a root over the base.
        counted = sum(map(degree, self.apart)) + sum(len(series) for _, series in self.poles)
        distinct = {str(field.monic(factor)) for factor in self.apart}
        self.is_usable &= counted <= degree(annihilator) and len(distinct) == len(self.apart)

    def _reciprocal(self, root: Fraction) -> list[Fraction]:
        series = _taylor(self.coefficients, root)
        order, lead = next((k, c) for k, c in enumerate(series) if c)
        later, found = list(islice(series, order - 1)), [1 / lead]
        for k in range(1, order):
            found.append(-found[0] * dot(later[:k], found[::-1]))
        return found

    def modes(self, jets: Sequence[Fraction]) -> Modes:
        """The solution of p(d/dt) f = 0 whose derivatives at 0, through p's degree, are given."""
        field, p, t = self.field, self.coefficients, self.field.variable(TIME)
        require(not dot(p, jets))
        top = [dot(p[k:], jets[: len(p) - k]) for k in range(1, len(p))]
        terms = []
        for root, reciprocal in self.poles:
            series = list(islice(_taylor(top, root), len(reciprocal)))
            for k in range(len(series)):
                power = len(series) - 1 - k
                weight = dot(series[: k + 1], reciprocal[k::-1])
                terms.append((root, weight * (t**power / factorial(power)) if power else weight))
        total = derivative = ExpSum(field, terms)
        if not self.apart:
            for order, jet in enumerate(jets):
                derivative = derivative.derivative() if order else total
                require(derivative.at_zero() == jet)
            return Modes(total)
        tops, bottom = cleared(field, top)
        numerator = dot(tops, (field.scratch**k for k in range(len(tops))))
        residue = Fraction(field, numerator, bottom * self.annihilator.derivative(SCRATCH))
        return Modes(total, tuple((m, residue) for m in self.apart if numerator % m))


def linear_flow(
    field: Field,
    matrix: Sequence[Sequence[Fraction]],
    vector: Sequence[Fraction],
    takes_residues: bool = True,
) -> list[Modes] | None:
    """exp(t M) times a vector; None for a repeated root that is too costly to adjoin."""
    size, z = len(vector), field.scratch
    entries, scale = cleared(field, [entry for row in matrix for entry in row])
    rows = [entries[k : k + size] for k in range(0, size * size, size)]
    characteristic = characteristic_polynomial(rows, z, field.reduce)
    transform = _Transform(field, field.reduce(substitute(characteristic, {SCRATCH: scale * z})))
    if not transform.is_usable or (transform.apart and not takes_residues):
        return None
    jets = [list(vector)]
    for _ in range(size):
        jets.append([_sparse_dot(field, row, jets[-1]) for row in matrix])
    return [transform.modes(column) for column in zip(*jets, strict=True)]


def _sparse_dot(field: Field, row: Sequence[Fraction], vector: Sequence[Fraction]) -> Fraction:
    return sum((a * b for a, b in zip(row, vector, strict=True) if a and b), Fraction(field, 0))


def _dimension(system: System, poly: Poly) -> int | None:
    """That of the least invariant space that holds a polynomial, modulo a prime."""
    modular = ResidueSystem(system, next(random_reductions(system.coefficients)))
    span, image = ResidueSpan(), modular.image(poly)
    while len(span) < MAX_DIMENSION and len(image) < MAX_TERMS:
        if not (image := span.add(image)):
            return len(span)
        image = modular.derivative(image)
    return None


def koopman_flow(problem: InitialValueProblem, poly: Poly) -> Modes | None:
    """A polynomial in time, if it lies in a finite Koopman-invariant space of polynomials."""
    system, field = problem.system, problem.field
    if (dimension := _dimension(system, poly)) is None:
        return None
    derivatives = [poly]
    for _ in range(dimension):
        derivatives.append(system.derivative(derivatives[-1]))
    for relation in field.dependencies(derivatives)[:1]:
        require(not field.reduce(dot(relation, derivatives)))
        scales = [field.one * system.denominator**k for k in range(dimension + 1)]
        powers = (scale * field.scratch**k for k, scale in enumerate(scales))
        transform = _Transform(field, dot(relation, powers))
        if transform.is_usable:
            pairs = zip(derivatives, scales, strict=True)
            jets = [problem.at_start(d) / scale for d, scale in pairs]
            return transform.modes(jets[: len(transform.coefficients)])
    return None
