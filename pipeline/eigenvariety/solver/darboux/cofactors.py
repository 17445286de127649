"""Exact cofactors from their residues.

Where F has coefficients that are integral over Z[parameters], so are those of a cofactor. Take a
set of cofactors that is closed under conjugation over the base. The traces of its symmetric
functions are polynomials over Z, which interpolation finds. The set that we take is that of all
cofactors whose polynomials have the same monomials, since those are cheap to find again at other
reductions.

With u a linear form that separates them, the functions are the coefficients of χ(t) = Π (t − u)
and of g(t) = Σ K·χ(t)/(t − u). Then K = g(u)/χ′(u): Rouillier's univariate representation.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import NamedTuple

import numpy as np
from flint import nmod_poly

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.fields import SCRATCH, Field, Fraction, adjoin, irreducible_factors
from eigenvariety.arithmetic.fields.reductions import Reduction, Unlucky
from eigenvariety.arithmetic.linear.modular import Array, characteristic, identity, times, zeros
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import dot, substitute_quotient
from eigenvariety.polynomials.terms import Exponents
from eigenvariety.solver.darboux.interpolation import interpolate
from eigenvariety.solver.darboux.local import cofactor_module
from eigenvariety.solver.darboux.module import CofactorResidues, Module
from eigenvariety.solver.darboux.pencil import MatrixPencil
from eigenvariety.solver.darboux.restriction import Algebra, Restriction


@dataclass(frozen=True, eq=False)
class Cofactor:
    """A cofactor over the field that it generates. It stands for all its conjugates."""

    value: Fraction

    @property
    def field(self) -> Field:
        """The base, or that with one generator."""
        return self.value.field

    @cached_property
    def conjugates(self) -> int:
        return self.field.size_over_base()

    def embeddings(self, reduction: Reduction) -> list[Reduction]:
        """The reduction of the base, with each residue that it has for the generator."""
        if self.conjugates == 1:
            return [reduction]
        place, relation = self.field.steps()[-1]
        return [reduction.with_value(place, root) for root in reduction.roots(relation, place)]


class Shape(NamedTuple):
    """What conjugate cofactors share: the monomials of P and of K, and the number of the P."""

    monomials: tuple[Exponents, ...]
    cofactor_monomials: tuple[Exponents, ...]
    dimension: int


def shape_of(pencil: MatrixPencil, eigenvectors: Module, conjugates: int) -> Shape:
    """That of the eigenvectors at one point and its conjugates modulo the prime."""
    coordinates = eigenvectors.coordinates.reshape(len(pencil.monomials), -1)
    rows = zip(pencil.monomials, coordinates, strict=True)
    actions = zip(pencil.cofactor_monomials, eigenvectors.actions, strict=False)
    return Shape(
        tuple(monomial for monomial, row in rows if row.any()),
        tuple(monomial for monomial, action in actions if action.any()),
        eigenvectors.length // conjugates,
    )


def rational_point(part: Module) -> CofactorResidues:
    """The cofactor of a module that has only one."""
    scale = pow(part.length, -1, part.prime)
    return tuple(trace * scale % part.prime for trace in part.actions.trace(0, 1, 2).tolist())


def cofactors_of_shape(
    system: System,
    shape: Shape,
    known: Sequence[Fraction],
    reductions: Iterator[Reduction],
    budget: Budget,
) -> list[Cofactor]:
    """Those of a shape, but for the known ones, which lie in the base."""
    field = system.coefficients
    found = _SymmetricFunctions(system, shape, known, budget)
    occurring = [*found.pencil.coefficients, *(relation for _, relation in field.base_steps())]
    places = [k for k in field.parameter_places if any(c.degrees()[k] > 0 for c in occurring)]
    traces = [
        field.ring.from_dict({_spread(field, places, powers): c for powers, c in terms.items()})
        for terms in interpolate(found.traces, places, reductions)
    ]
    step, size = found.restriction.degree, found.size
    numbers = [
        found.restriction.from_traces(traces[k : k + step]) for k in range(0, len(traces), step)
    ]
    powers = [field.scratch**k for k in range(size + 1)]
    chi = dot(numbers[: size + 1], powers)
    terms = [
        system.monomial(m) * power for m in shape.cofactor_monomials for power in powers[:size]
    ]
    numerator = field.zero + dot(numbers[size + 1 :], terms)
    if not numbers[size]:
        raise Unlucky
    return [
        _at_root(field.copy(), factor, numerator, chi.derivative(SCRATCH))
        for factor in irreducible_factors(field, chi, with_i=field.is_complex)
    ]


def _spread(field: Field, places: Sequence[int], powers: Exponents) -> Exponents:
    given = dict(zip(places, powers, strict=True))
    return tuple(given.get(place, 0) for place in range(field.ring.nvars()))


def _at_root(field: Field, minimal: Poly, numerator: Poly, denominator: Poly) -> Cofactor:
    """A quotient of polynomials in t, at a root of an irreducible one."""
    root = adjoin(field, minimal)
    parts = substitute_quotient([numerator, denominator], SCRATCH, root.numerator, root.denominator)
    top, bottom = map(field.reduce, parts)
    if not bottom:
        raise Unlucky
    return Cofactor(Fraction(field, top, bottom))


class _SymmetricFunctions:
    """χ and g modulo primes. The first reduction fixes the form u, and the number of cofactors."""

    def __init__(
        self, system: System, shape: Shape, known: Sequence[Fraction], budget: Budget
    ) -> None:
        self.shape, self.budget = shape, budget
        self.restriction = Restriction(system.coefficients)
        self.pencil = MatrixPencil(
            system, shape.monomials, shape.cofactor_monomials, budget, self.restriction
        )
        tables = ((system.coefficients_of(k.numerator), k.denominator) for k in known)
        self._known = [
            ([table[monomial] for monomial in shape.cofactor_monomials], denominator)
            for table, denominator in tables
            if table.keys() == set(shape.cofactor_monomials)
        ]
        self.size = 0
        self._form: list[int] | None = None

    def traces(self, reduction: Reduction) -> list[int]:
        """Those of the coefficients of χ, and then of g at each monomial of K."""
        algebra = self.restriction.at(reduction)
        parts = list(self._parts(reduction, algebra))
        points = sum(part.length for part in parts) // self.shape.dimension
        self.size = self.size or points // self.restriction.degree
        if not parts or points != self.size * self.restriction.degree:
            raise Unlucky
        # The random weights of the base's generators keep its conjugates apart.
        tail = self.pencil.random_form(reduction)[len(self.shape.cofactor_monomials) :]
        forms = self._small_forms(reduction.prime) if self._form is None else [self._form]
        self._form = next((f for f in forms if _distinct_values(parts, f + tail) == points), None)
        if self._form is None:
            raise Unlucky
        sums = self._power_sums(parts, self._form + [0] * len(tail), algebra)
        return list(algebra.traces(_newton(sums, reduction.prime)).ravel().tolist())

    def _parts(self, reduction: Reduction, algebra: Algebra) -> Iterator[Module]:
        """The eigenvectors of the shape, in one part for each point and its conjugates."""
        module, form = cofactor_module(self.pencil, reduction), self.pencil.random_form(reduction)
        known = prod(self._characteristic(*k, form, reduction, algebra) for k in self._known)
        factors = [f for f in module.characteristic(form).factor()[1] if known % f[0] != 0]
        for (factor, multiplicity), part in zip(factors, module.parts(form, factors), strict=True):
            if multiplicity > 1:
                part = part.eigenvectors()
            if shape_of(self.pencil, part, factor.degree()) == self.shape:
                yield part

    def _characteristic(
        self,
        numerators: list[Poly],
        denominator: Poly,
        form: Sequence[int],
        reduction: Reduction,
        algebra: Algebra,
    ) -> nmod_poly:
        """That of the form's value at a known cofactor."""
        field = self.restriction.field
        generators = (denominator * field.ring.gen(place) for place in self.restriction.places)
        (value,) = algebra.matrices([field.zero + dot(form, [*numerators, *generators])])
        scale = reduction.inverse(reduction.number(denominator))
        return characteristic(value * scale % reduction.prime, reduction.prime)

    def _small_forms(self, prime: int) -> list[list[int]]:
        """If it will do, one k_s, the highest being the simplest."""
        unknowns = range(len(self.shape.cofactor_monomials))
        forms = [[int(s == t) for t in unknowns] for s in reversed(unknowns)]
        return forms + [[base**s % prime for s in unknowns] for base in range(1, self.size**2 + 2)]

    def _power_sums(self, parts: Sequence[Module], form: Sequence[int], algebra: Algebra) -> Array:
        """At [0, j] the matrix of Σ uʲ⁺¹ over the cofactors, and at [1 + s, j] that of Σ k_s·uʲ."""
        prime, unknowns = algebra.prime, len(self.shape.cofactor_monomials)
        traces = zeros(1 + unknowns, self.size, self.restriction.degree)
        for part in parts:
            action = part.action(form)
            basis = algebra.basis_in(list(part.actions[unknowns:]), part.length)
            products = np.stack([action, *part.actions[:unknowns]])
            if self.restriction.degree > 1:
                products = times(products[:, None], basis, prime)
            for j in range(self.size):
                traces[:, j] += products.trace(axis1=-2, axis2=-1).reshape(1 + unknowns, -1) % prime
                products = times(products, action, prime)
        traces = traces % prime * pow(self.shape.dimension, -1, prime) % prime
        matrices = algebra.with_traces(traces.reshape(-1, traces.shape[2]), self.budget)
        return matrices.reshape(*traces.shape, -1)


def _distinct_values(parts: Sequence[Module], form: Sequence[int]) -> int:
    whole: nmod_poly = prod(part.characteristic(form) for part in parts)
    return int(whole.degree() - whole.gcd(whole.derivative()).degree())


def _newton(sums: Array, prime: int) -> Array:
    """From the ``_power_sums``, the coefficients of χ and then of each part of g, ascending.

    At infinity, χ′/χ and g/χ have the power sums for their coefficients.
    """
    rows, size, degree, _ = sums.shape
    chi, g = [identity(degree)], zeros(rows - 1, size, degree, degree)
    for k in range(size):
        series = sums[:, : k + 1].transpose(0, 2, 1, 3).reshape(rows, degree, -1)
        products = times(series, np.vstack(chi[::-1]), prime)
        g[:, size - 1 - k] = products[1:]
        chi.append(products[0] * pow(-(k + 1), -1, prime) % prime)
    return np.concatenate([np.stack(chi[::-1]), g.reshape(-1, degree, degree)])
