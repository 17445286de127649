"""The polynomials in the parameters that the answer needs to be nonzero.

Where none of them vanishes, every formula is defined, each invariant keeps its degree, the
generators keep nonzero eigenvalues, and the chart stays independent. Of a number in named roots
we ask only that those roots stay distinct and nonzero. Special values may have more invariants.
"""

from collections.abc import Iterable, Iterator, Sequence
from math import prod

from eigenvariety.arithmetic.fields import SCRATCH, Field, Fraction
from eigenvariety.arithmetic.linear.determinants import determinant
from eigenvariety.polynomials import Poly, primitive
from eigenvariety.solver.eigenfunctions.results import Product
from eigenvariety.solver.eigenfunctions.sample import Sample
from eigenvariety.solver.eigenfunctions.splitting import Splitting


def polynomial_gradient(splitting: Splitting, function: Product) -> list[Poly]:
    """The gradient of its logarithm, times the denominators."""
    system, one = splitting.system, splitting.field.one
    g, h = function.argument.numerator, function.argument.denominator
    bases = [base for base, _ in function.powers]
    row = [prod(bases, start=slope) for slope in system.quotient_gradient(g, h)]
    for k, (base, power) in enumerate(function.powers):
        weight = power.numerator if isinstance(power, Fraction) else power * one
        weight *= prod(bases[:k] + bases[k + 1 :], start=h * h)
        row = [
            entry + weight * slope for entry, slope in zip(row, system.gradient(base), strict=True)
        ]
    return list(map(splitting.reduce, row))


def nonzero_conditions(
    splitting: Splitting, sample: Sample, functions: Iterable[Product], chart: Sequence[Product]
) -> list[Poly]:
    """Irreducible ones, shortest first."""
    field = splitting.field
    found: list[Poly] = []
    if not field.parameters:
        return []
    for number in _numbers(splitting, sample, functions, chart):
        splitting.budget.check()
        if not splitting.named_in(number):
            found += nonzero_factors(field, number)
    return sorted({str(f): f for f in found}.values(), key=lambda poly: (*_size(poly), str(poly)))


def nonzero_factors(field: Field, number: Poly) -> list[Poly]:
    """Irreducible polynomials in the free parameters: where none vanishes, nor does the number."""
    norms = (field.rationalise(part)[1] for part, _ in number.factor()[1])
    return [primitive(factor) for norm in norms for factor, _ in norm.factor()[1]]


def _size(poly: Poly) -> tuple[int, int]:
    return len(poly), int(poly.total_degree())


def _numbers(
    splitting: Splitting, sample: Sample, functions: Iterable[Product], chart: Sequence[Product]
) -> Iterator[Poly]:
    field, system = splitting.field, splitting.system

    def simplest_coefficient(poly: Poly, degree: int = 0) -> Poly:
        terms = system.coefficients_of(poly).items()
        return min((number for monomial, number in terms if sum(monomial) >= degree), key=_size)

    yield field.one * system.denominator
    yield from map(field.generator, range(field.base_height, len(field.relations)))
    for root in splitting.roots:
        if root.index == 0:
            yield from (root.minimal.discriminant(SCRATCH), root.minimal.subs({SCRATCH: 0}))
    for invariant in splitting.invariants:
        yield invariant.cofactor.denominator
        yield simplest_coefficient(invariant.polynomial, invariant.degree)
    for function in functions:
        yield from filter(None, (function.eigenvalue.numerator, function.eigenvalue.denominator))
        yield simplest_coefficient(function.argument.denominator)
    if chart and not splitting.roots:
        columns = sample.pivots(map(sample.gradient, chart)).values()
        rows = (polynomial_gradient(splitting, function) for function in chart)
        minor = determinant([[row[k] for k in columns] for row in rows], field.one)
        yield simplest_coefficient(field.reduce(minor))
