"""Every rational eigenfunction of a system through a degree, exactly.

A reduced P/R is one when P and R are Darboux polynomials whose cofactors differ by a nonzero
constant. Cofactors add over factors, so the invariant curves give a finite list of them, and
each has a linear space of polynomials. This module does not import sympy.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, combinations_with_replacement, product

from flint import acb, ctx

from eigenvariety.arithmetic.fields import Tower, gcd, gcd_of
from eigenvariety.errors import CheckFailed
from eigenvariety.odes import Eigenpair, System, independent_rows
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import content, dot
from eigenvariety.polynomials.terms import Exponents
from eigenvariety.solver.curves import PRECISION, Curve
from eigenvariety.solver.planar.darboux import invariant_curves
from eigenvariety.solver.variables import tower_for


@dataclass(frozen=True)
class Eigenspace:
    """Any combination of the numerators over any combination of the denominators."""

    eigenvalue: Poly
    numerators: tuple[Poly, ...]
    denominators: tuple[Poly, ...]


@dataclass(frozen=True)
class Spectrum:
    """The eigenfunctions through a degree, up to constant factors and reciprocals."""

    system: System  # in the tower's ring
    tower: Tower
    curves: tuple[Curve, ...]
    pairs: tuple[Eigenpair, ...]  # simplest first
    pencils: tuple[Eigenspace, ...]  # the infinite families; ``pairs`` has their basis members
    basis: tuple[Eigenpair, ...]  # a largest functionally independent set

    @property
    def independent(self) -> int:
        return len(self.basis)


def independent_pairs(system: System, tower: Tower, pairs: Sequence[Eigenpair]) -> list[Eigenpair]:
    """Each pair whose eigenfunction is functionally independent of those before it."""
    gradients = (pair.gradient(system) for pair in pairs)
    return [pairs[place] for place in independent_rows(gradients, tower.reduce)]


def _candidates(
    system: System, tower: Tower, curves: Sequence[Curve], degree: int
) -> Iterator[tuple[Sequence[Curve], ...]]:
    """The pairs of products of curves that enclosures cannot rule out."""
    products = [
        chosen
        for size in range(degree + 1)
        for chosen in combinations_with_replacement(curves, size)
        if sum(curve.degree for curve in chosen) <= degree
    ]
    balls = {curve: curve.enclosed(curve.cofactor, system, tower) for curve in curves}
    monomials = {monomial for terms in balls.values() for monomial in terms if any(monomial)}

    def total(chosen: Sequence[Curve], monomial: Exponents) -> acb:
        return sum((balls[curve].get(monomial, 0) for curve in chosen), acb(0))

    with ctx.workprec(PRECISION):
        varying = {chosen: [total(chosen, m) for m in monomials] for chosen in products}
    for first, second in combinations(products, 2):
        coprime = all(curve.in_pencil or curve not in second for curve in first)
        if coprime and all(map(acb.overlaps, varying[first], varying[second])):
            yield first, second


def darboux_space(system: System, tower: Tower, cofactor: Poly, degree: int) -> tuple[Poly, ...]:
    """A basis of the polynomials through a degree that have this cofactor."""
    monomials = system.monomials(degree)
    # The last monomial of each relation gets the coefficient 1; let that be x rather than y.
    monomials.sort(key=lambda monomial: (monomial.total_degree(), monomial.monoms()))
    images = [system.derivative(monomial) - cofactor * monomial for monomial in monomials]
    basis = [dot(relation, monomials) for relation in tower.dependencies(images)]
    return tuple(poly / content([poly]) for poly in basis)


def _eigenspaces(
    system: System, tower: Tower, curves: Sequence[Curve], degree: int
) -> list[Eigenspace]:
    exact: dict[Curve, Poly] = {}
    spaces: dict[str, tuple[Poly, ...]] = {}
    found: list[Eigenspace] = []
    for products in _candidates(system, tower, curves, degree):
        for curve in (*products[0], *products[1]):
            if curve not in exact:
                exact[curve] = curve.exact(curve.cofactor, tower)
        upper, lower = (sum((exact[curve] for curve in chosen), tower.zero) for chosen in products)
        if upper == lower or not tower.is_number(upper - lower):
            continue
        for cofactor in (upper, lower):
            if str(cofactor) not in spaces:
                spaces[str(cofactor)] = darboux_space(system, tower, cofactor, degree)
        # Of φ and 1/φ, keep the polynomial, or else the one that grows or turns anticlockwise.
        if not upper or (lower and tower.direction(upper - lower) < 0):
            upper, lower = lower, upper
        space = Eigenspace(upper - lower, spaces[str(upper)], spaces[str(lower)])
        if space not in found and gcd_of(tower, space.numerators + space.denominators) == tower.one:
            found.append(space)
    return found


def find_spectrum(system: System, degree: int = 1, tower: Tower | None = None) -> Spectrum:
    """All P/R of a planar system, with P, R through degree 1 or 2. An empty answer is a proof."""
    tower = tower or tower_for(system)
    system = system.over(tower.ring)
    curves = invariant_curves(system, tower, degree) if system.degree >= 0 else []
    spaces = _eigenspaces(system, tower, curves, degree)
    pairs = [
        Eigenpair(space.eigenvalue, p, r)
        for space in spaces
        for p, r in product(space.numerators, space.denominators)
        if len(space.numerators + space.denominators) == 2 or gcd(tower, p, r) == tower.one
    ]
    pairs.sort(
        key=lambda p: (
            p.degree(system),
            system.degree_of(p.denominator),
            not all(map(tower.is_rational, p)),
        )
    )
    if any(tower.reduce(pair.residual(system)) for pair in pairs):
        raise CheckFailed("an eigenfunction failed its check by substitution")
    pencils = [space for space in spaces if len(space.numerators + space.denominators) > 2]
    basis = independent_pairs(system, tower, pairs)
    return Spectrum(system, tower, tuple(curves), tuple(pairs), tuple(pencils), tuple(basis))
