"""First integrals and eigenfunctions that are products of powers and exponentials.

Π P^α · exp(Σ β g/h) has the cofactor Σ α K + Σ β L. It is an eigenfunction where that is a
constant, and a first integral where it is 0: linear algebra in α and β. Conjugates with named
roots enter as Π P^(θ^j), whose cofactors are traces and span the same space.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from eigenvariety.arithmetic.fields import Field, Fraction, cleared
from eigenvariety.errors import CheckFailed
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import as_rational, content, dot
from eigenvariety.solver.eigenfunctions.lattices import IntegerVector, Relations
from eigenvariety.solver.eigenfunctions.results import Exponential, InvariantPencil, Product
from eigenvariety.solver.eigenfunctions.sample import Sample
from eigenvariety.solver.eigenfunctions.splitting import Splitting


@dataclass(frozen=True)
class Integrals:
    """The fields of a ``Spectrum`` that have these names."""

    first_integrals: list[Product]
    products: list[Product]
    chart: list[Product]


class _Factor(NamedTuple):
    """A function with a polynomial cofactor: powers of invariants, by their places, times exp."""

    powers: dict[int, Poly]
    argument: Fraction
    cofactor: Fraction


def integrals(
    splitting: Splitting,
    relations: Relations,
    sample: Sample,
    basis: Sequence[Product],
    pencils: Sequence[InvariantPencil],
    exponentials: Sequence[Exponential] = (),
) -> Integrals:
    """The simplest functions that are independent, given a basis of the rational eigenfunctions."""
    pure = [_Factor({}, factor.argument, factor.cofactor) for factor in exponentials]
    rational = [
        splitting.quotient(v, is_integral=True) for v in _simplest(splitting, relations.zero)
    ]
    if not all(_is_over_base(splitting, function) for function in rational):
        # The members of a pencil give the same integrals without the roots of its special ones.
        rational += (
            Product(splitting.zero, ((member, 1), (first, -1)), splitting.zero)
            for first, *others in (pencil.members for pencil in pencils)
            for member in others
        )
        rational.sort(key=lambda function: not _is_over_base(splitting, function))
    # A vector field that is not zero has at most n − 1 independent first integrals.
    size = splitting.system.dimension
    if len(basis) == size == len(first := sample.independent(rational)) + 1:
        return Integrals(first, [], list(basis))
    found = [
        *rational,
        *(
            function
            for function in map(splitting.quotient, _simplest(splitting, relations.constant))
            if not sample.ball(function.eigenvalue).contains(0)
        ),
        *_combinations(splitting, pure),
        *(_crossed(basis[0], other) for other in basis[1:] if splitting.roots),
        *_combinations(splitting, [*_powers(splitting), *pure]),
    ]
    # Rational functions come first, and then pure exponentials.
    found.sort(key=lambda function: 0 if function.is_rational else 1 + bool(function.powers))
    conserved = [function for function in found if not function.eigenvalue]
    growing = [function for function in found if function.eigenvalue]
    chart = sample.independent([*basis, *found])
    return Integrals(sample.independent(conserved), [] if basis else growing[:1], chart)


def _is_over_base(splitting: Splitting, function: Product) -> bool:
    bases = [base for base, _ in function.powers]
    return all(splitting.field.is_in_base(base) and not splitting.named_in(base) for base in bases)


def _simplest(splitting: Splitting, vectors: Sequence[IntegerVector]) -> list[IntegerVector]:
    """Each with the sign that puts the higher degree on top; polynomials and low degrees first."""

    def degrees(vector: IntegerVector) -> tuple[int, ...]:
        terms = [i.degree * power for i, power in zip(splitting.invariants, vector, strict=True)]
        return sum(term for term in terms if term > 0), -sum(term for term in terms if term < 0)

    signed = (max(v, tuple(-e for e in v), key=lambda w: (degrees(w), w)) for v in vectors)
    return sorted(signed, key=lambda v: (degrees(v)[1] > 0, degrees(v), [-e for e in v]))


def _crossed(first: Product, second: Product) -> Product:
    """The first integral φ^μ/ψ^λ of two eigenfunctions, which is shorter than one with traces."""
    field, zero = first.eigenvalue.field, first.argument
    above, below = cleared(field, [second.eigenvalue, -first.eigenvalue])[0]
    exponents: dict[str, tuple[Poly, Poly]] = {}
    for function, scale in ((first, above), (second, below)):
        for base, power in function.powers:
            exponents[str(base)] = base, exponents.get(str(base), (base, 0))[1] + scale * power
    powers = ((base, _exponent(field, e)) for base, e in exponents.values() if e)
    return Product(zero, tuple(powers), zero)


def _powers(splitting: Splitting) -> Iterator[_Factor]:
    for k, invariant in enumerate(splitting.invariants):
        if not splitting.is_named(k):
            yield _Factor({k: splitting.field.one}, splitting.zero, invariant.cofactor)
    for orbit in splitting.orbits:
        cofactor, first = splitting.invariants[min(orbit)].cofactor, orbit[min(orbit)]
        for j in range(len(orbit)):
            powers = {k: root**j for k, root in orbit.items()}
            yield _Factor(powers, splitting.zero, splitting.trace(cofactor * first**j, orbit))


def _combinations(splitting: Splitting, factors: Sequence[_Factor]) -> Iterator[Product]:
    """A basis of the products of powers of these factors that have a constant cofactor."""
    if not factors:
        return
    field = splitting.field
    cofactors = [*(factor.cofactor for factor in factors), Fraction(field, -1)]
    polys = cleared(field, cofactors)[0]
    for relation in field.dependencies(polys, splitting.budget.check):
        if field.reduce(dot(relation, polys)):
            raise CheckFailed("a product of invariants failed its check by substitution")
        leading = next(filter(None, relation)).leading_coefficient()
        # The exponents set the scale, since an exponential factor has none of its own.
        of_powers = [w for w, factor in zip(relation, factors, strict=False) if w and factor.powers]
        scale = content(of_powers or relation[:-1]) * (1 if leading > 0 else -1)
        *weights, eigenvalue = (weight / scale for weight in relation)
        exponents: dict[int, Poly] = {}
        argument = splitting.zero
        for weight, factor in zip(weights, factors, strict=True):
            if weight:
                argument += factor.argument * weight
                for k, power in factor.powers.items():
                    exponents[k] = exponents.get(k, field.zero) + weight * power
        if exponents:
            powers = splitting.powers({k: _exponent(field, e) for k, e in exponents.items()})
            yield Product(Fraction(field, eigenvalue), powers, argument)
        elif eigenvalue:
            yield Product(Fraction(field, 1), (), argument / eigenvalue)
        elif argument and not argument.is_number():
            yield _as_quotient(splitting, argument)


def _as_quotient(splitting: Splitting, argument: Fraction) -> Product:
    """If exp(argument) is a first integral, so is the argument."""
    field, reduced = splitting.field, argument.in_lowest_terms()
    parts = ((reduced.numerator, 1), (reduced.denominator, -1))
    powers = tuple((splitting.primitive(p), power) for p, power in parts if not field.is_number(p))
    return Product(splitting.zero, powers, splitting.zero)


def _exponent(field: Field, power: Poly) -> int | Fraction:
    if power.is_constant() and (value := as_rational(power)).q == 1:
        return int(value.p)
    return Fraction(field, power)
