"""Exact cofactors from their residues.

Where F has coefficients in Z[parameters], those of a cofactor are integral over that ring. So
symmetric functions of a set of cofactors that is closed under conjugation are polynomials over
Z, which interpolation finds. The set that we take is that of all cofactors whose polynomials
have the same monomials, since those are cheap to find again at other places.

With u a linear form that separates them, the functions are the coefficients of χ(t) = Π (t − u)
and of g(t) = Σ K·χ(t)/(t − u). Then K = g(u)/χ′(u): Rouillier's univariate representation.
"""

from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import NamedTuple

from flint import nmod_poly

from eigenvariety.arithmetic.fields import SCRATCH, Field, Fraction
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import dot, substitute
from eigenvariety.polynomials.terms import Exponents, degree_in
from eigenvariety.solver.search.budget import Budget
from eigenvariety.solver.search.interpolation import interpolate
from eigenvariety.solver.search.local import cofactor_module
from eigenvariety.solver.search.matrices import times
from eigenvariety.solver.search.module import Module
from eigenvariety.solver.search.pencil import Pencil
from eigenvariety.solver.search.places import Place, Point, Unlucky


@dataclass(frozen=True, eq=False)
class Cofactor:
    """A cofactor over the field that it generates. It stands for all its conjugates."""

    value: Fraction

    @property
    def field(self) -> Field:
        """Q(parameters), or that with one generator."""
        return self.value.field

    @cached_property
    def conjugates(self) -> int:
        return self.field.size()

    def embeddings(self, place: Place) -> list[Place]:
        """The place with each residue that it has for the generator."""
        if not self.field.relations:
            return [place]
        generator, relation = self.field.steps()[-1]
        return [place.with_value(generator, root) for root in place.roots(relation, generator)]


class Shape(NamedTuple):
    """What conjugate cofactors share: the monomials of P and of K, and the number of the P."""

    monomials: tuple[Exponents, ...]
    cofactor_monomials: tuple[Exponents, ...]
    dimension: int


def shape_of(pencil: Pencil, eigenvectors: Module, conjugates: int) -> Shape:
    """That of the eigenvectors at one point and its conjugates modulo the prime."""
    rows = zip(pencil.monomials, eigenvectors.coordinates, strict=True)
    actions = zip(pencil.cofactor_monomials, eigenvectors.actions, strict=True)
    return Shape(
        tuple(monomial for monomial, row in rows if row.any()),
        tuple(monomial for monomial, action in actions if action.any()),
        eigenvectors.length // conjugates,
    )


def rational_point(part: Module) -> Point:
    """The cofactor of a module that has only one."""
    scale = pow(part.length, -1, part.prime)
    return tuple(int(action.trace()) * scale % part.prime for action in part.actions)


def cofactors_of_shape(
    field: Field,
    system: System,
    shape: Shape,
    known: Callable[[Place], Container[Point]],
    places: Iterator[Place],
    budget: Budget,
) -> list[Cofactor]:
    """Those of a shape, but for the known ones."""
    pencil = Pencil(system, shape.monomials, shape.cofactor_monomials, budget)
    forms: list[list[int]] = []
    sizes: set[int] = set()

    def values(place: Place) -> list[int]:
        module = cofactor_module(pencil, place)
        parts = list(_parts(shape, pencil, module, place, known(place)))
        sizes.add(sum(part.length for part in parts))
        if not parts or len(sizes) > 1:
            raise Unlucky
        if not forms:
            forms.append(_separating_form(parts, shape))
        return _representation(parts, shape, forms[0])

    parameters = [field.places[name] for name in field.parameters]
    parameters = [k for k in parameters if any(c.degrees()[k] > 0 for c in pencil.coefficients)]
    variables = [field.ring.gen(k) for k in parameters]
    numbers = [
        sum(c * prod(map(pow, variables, powers), start=field.one) for powers, c in terms.items())
        for terms in interpolate(values, parameters, places)
    ]
    size = sizes.pop() // shape.dimension
    powers = [field.scratch**k for k in range(size + 1)]
    characteristic = dot(numbers[: size + 1], powers)
    monomials = map(system.monomial, shape.cofactor_monomials)
    terms = [monomial * power for monomial in monomials for power in powers[:size]]
    numerator = field.zero + dot(numbers[size + 1 :], terms)
    return [
        _at_root(field, factor, numerator, characteristic.derivative(SCRATCH))
        for factor, _ in characteristic.factor()[1]
    ]


def _parts(
    shape: Shape, pencil: Pencil, module: Module, place: Place, known: Container[Point]
) -> Iterator[Module]:
    """The eigenvectors of the shape, in one part for each point and its conjugates."""
    form = pencil.random_form(place)
    factors = module.characteristic(form).factor()[1]
    for (factor, multiplicity), part in zip(factors, module.parts(form, factors), strict=True):
        if multiplicity > 1:
            part = part.eigenvectors()
        is_known = factor.degree() == 1 and rational_point(part) in known
        if not is_known and shape_of(pencil, part, factor.degree()) == shape:
            yield part


def _radical(parts: Sequence[Module], form: Sequence[int]) -> nmod_poly:
    """χ, the monic polynomial whose simple roots are the values of the form."""
    whole: nmod_poly = prod(part.characteristic(form) for part in parts)
    return whole // whole.gcd(whole.derivative())


def _separating_form(parts: Sequence[Module], shape: Shape) -> list[int]:
    """A form with small coefficients: if it will do, one k_s, the highest being the simplest."""
    size = sum(part.length for part in parts) // shape.dimension
    unknowns = range(len(shape.cofactor_monomials))
    forms = [[int(s == t) for t in unknowns] for s in reversed(unknowns)]
    forms += ([base**s % parts[0].prime for s in unknowns] for base in range(1, size**2 + 2))
    for form in forms:
        if _radical(parts, form).degree() == size:
            return form
    raise Unlucky


def _representation(parts: Sequence[Module], shape: Shape, form: Sequence[int]) -> list[int]:
    """The coefficients of χ, and those of g at each monomial of K."""
    prime, characteristic = parts[0].prime, _radical(parts, form)
    size = characteristic.degree()
    if size * shape.dimension != sum(part.length for part in parts):
        raise Unlucky
    # g/χ = Σ K/(t − u) has the traces of K·u^j for its coefficients at infinity.
    traces = [[0] * size for _ in form]
    for part in parts:
        action, products = part.action(form), part.actions
        for j in range(size):
            for row, trace in zip(traces, products.trace(axis1=1, axis2=2).tolist(), strict=True):
                row[size - 1 - j] += trace * pow(shape.dimension, -1, prime)
            products = times(products, action, prime)
    numerators = [characteristic * nmod_poly(row, prime) for row in traces]
    lower = [int(numerator[size + k]) for numerator in numerators for k in range(size)]
    return [*map(int, characteristic.coeffs()), *lower]


def _at_root(field: Field, minimal: Poly, numerator: Poly, denominator: Poly) -> Cofactor:
    """A quotient of polynomials in t, at a root of an irreducible one."""
    minimal /= minimal.leading_coefficient()
    own = field.with_relations([])
    is_linear = degree_in(minimal, [SCRATCH]) == 1
    root = field.scratch - minimal if is_linear else own.extend(minimal)
    top, bottom = (own.reduce(substitute(p, {SCRATCH: root})) for p in (numerator, denominator))
    if not bottom:
        raise Unlucky
    return Cofactor(Fraction(own, top, bottom))
