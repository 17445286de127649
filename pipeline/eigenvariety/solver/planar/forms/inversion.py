"""The paper's method: invert φ1 = φ1(z0) exp(λ1 t), φ2 = φ2(z0) exp(λ2 t).

Elimination gives an equation for an affine form of the state. If that is quadratic, the root is
the one whose Taylor series at t = 0 obeys the ODE. Its radicand is squarefree, so the branch can
change only where the solution escapes.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import comb

from eigenvariety.arithmetic.fields import Tower, gcd, without_content
from eigenvariety.odes import Eigenpair, System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import coefficients_in, dot, substitute
from eigenvariety.polynomials.terms import collect, degree_in
from eigenvariety.solver.eigenfunctions import Spectrum, independent_pairs
from eigenvariety.solver.exponentials.factors import cancel, split_square
from eigenvariety.solver.exponentials.sums import ExpSum
from eigenvariety.solver.forms.motion import Motion, Piece, Quotient, Root, from_observables
from eigenvariety.solver.planar.plane import PLANE, X, Y, Z, cross
from eigenvariety.solver.variables import EXPONENTIALS, Start, at_start, start_of

MAX_PAIRS = 8


def value_places(tower: Tower) -> list[int]:
    """The places of e1 and e2, which stand for the values of two eigenfunctions."""
    return [tower.places[name] for name in EXPONENTIALS[:2]]


@dataclass(frozen=True)
class Relation:
    """An irreducible equation between z and the values e1, e2 of two eigenfunctions."""

    equation: Poly
    pairs: tuple[Eigenpair, Eigenpair]

    @property
    def degree(self) -> int:
        return degree_in(self.equation, [Z])


def eliminate(
    tower: Tower, pairs: tuple[Eigenpair, Eigenpair], place: dict[int, Poly], other: int
) -> Relation:
    """The relation for z, where ``place`` gives the state in z and one other unknown."""
    levels, values = [], value_places(tower)
    for pair, value in zip(pairs, values, strict=True):
        level = substitute(pair.numerator - tower.ring.gen(value) * pair.denominator, place)
        levels.append(without_content(tower, tower.reduce(level), values))
    equation = tower.reduce(levels[0].resultant(levels[1], other))
    equation = without_content(tower, without_content(tower, equation, [Z]), values)
    repeated = gcd(tower, equation, equation.derivative(Z))
    return Relation(tower.quotient(equation, repeated), pairs)


def _lowest_relation(spectrum: Spectrum, form: Poly) -> Relation:
    tower, relations = spectrum.tower, []
    solved, other = (Y, X) if form.derivative(Y) else PLANE
    place = {
        solved: tower.ring.gen(solved) + tower.ratio(tower.scratch - form, form.derivative(solved))
    }
    first, second = spectrum.basis
    for pairs in ((first, second), *combinations(spectrum.pairs[:MAX_PAIRS], 2)):
        if len(independent_pairs(spectrum.system, tower, pairs)) == 2:
            relations.append(eliminate(tower, pairs, place, other))
            if relations[-1].degree == 1:
                break
    return min(relations, key=lambda relation: relation.degree)


def in_time(spectrum: Spectrum, relation: Relation, start: Start) -> list[ExpSum]:
    """The coefficients of the equation along the orbit, ascending.

    Common factors are cancelled for a general initial point first, so that the equation survives
    on the invariant curves, where the eigenfunctions are 0 or infinite.
    """
    tower, general = spectrum.tower, start_of(spectrum.system, None)
    tops = [at_start(pair.numerator, general) for pair in relation.pairs]
    bottoms = [at_start(pair.denominator, general) for pair in relation.pairs]
    degrees = [degree_in(relation.equation, [k]) for k in value_places(tower)]
    rates = [pair.eigenvalue for pair in relation.pairs]
    sums = []
    for coefficient in coefficients_in(relation.equation, Z):
        terms = []
        for exponents, term in collect(coefficient, value_places(tower)).items():
            for top, bottom, k, degree in zip(tops, bottoms, exponents, degrees, strict=True):
                term = tower.reduce(term * top**k * bottom ** (degree - k))
            terms.append((dot(rates, exponents), term))
        sums.append(ExpSum(tower, terms))
    sums = [total.starting_at(start) for total in cancel(sums)[1]]
    return cancel(sums)[1] if any(sums) else sums


def _branch(system: System, sums: Sequence[ExpSum], value: Poly, start: Start) -> Quotient | None:
    """The root of c + b z + a z² that the polynomial ``value`` follows."""
    tower = sums[0].tower
    c, b, a = (*sums, sums[0] * 0)[:3]
    if not a:
        return Quotient(c * -1, (b,)) if b else None
    discriminant = b * b - a * c * 4
    if not discriminant:
        return Quotient(b * -1, (a * 2,))
    if (parts := split_square(discriminant)) is None:
        return None
    unit = parts[1].normalising_unit()
    surd, radicand = parts[0] * ExpSum.of(tower, rate=-unit.terms[0][0] / 2), parts[1] * unit
    if not radicand.is_real() or not radicand.at_zero():
        return None
    # 2 a z + b is a constant times surd √radicand; the first Taylor coefficient gives it.
    order, lower = surd.leading_derivative()
    of_a, of_b, of_value = [a], [b], [value]
    for _ in range(order):
        of_a.append(of_a[-1].derivative())
        of_b.append(of_b[-1].derivative())
        of_value.append(system.derivative(of_value[-1]))
    upper = of_b[-1].at_zero() + dot(
        (2 * comb(order, k) * term.at_zero() for k, term in enumerate(of_a)),
        (at_start(term, start) for term in reversed(of_value)),
    )
    plain, surd, denominator = b * -lower, surd * upper, a * (2 * lower)
    if radicand.is_pure():
        return Quotient(plain + surd, (denominator,))
    return Quotient(plain, (denominator,), surd, radicand)


def _follow(system: System, spectrum: Spectrum, form: Poly, start: Start) -> Piece | None:
    tower = spectrum.tower
    relation = _lowest_relation(spectrum, form)
    even = relation.equation == substitute(relation.equation, {Z: -tower.scratch})
    invariant = tower.divide(system.derivative(form), form) is not None
    initial = at_start(form, start)
    if invariant and not initial:
        return Quotient(ExpSum.of(tower, tower.zero))
    if relation.degree <= 2:
        quotient = _branch(system, in_time(spectrum, relation, start), form, start)
        return quotient and quotient.reduced()
    if relation.degree == 4 and even and invariant:  # then the form keeps its sign
        square = _branch(system, in_time(spectrum, relation, start)[::2], form**2, start)
        return square and Root(initial, square.reduced(), tower.reduce(initial**2))
    return None


def _forms(spectrum: Spectrum, autonomous: Sequence[Poly]) -> Iterator[Poly]:
    """Real affine forms whose equations may have a low degree."""
    yield from spectrum.system.coordinates
    yield from filter(spectrum.tower.is_real, autonomous)
    for curve in spectrum.curves:
        if curve.degree == 1 and curve.root.imag.is_zero() and curve.minimal.degree() <= 2:
            yield curve.exact(curve.polynomial, spectrum.tower)


def solve_by_inversion(
    system: System, spectrum: Spectrum, autonomous: Sequence[Poly], start: Start
) -> Motion | None:
    """The solution from two independent eigenfunctions, if square roots suffice to invert them."""
    if spectrum.independent < 2:
        return None
    tower = spectrum.tower
    forms: list[Poly] = []
    values: list[Piece] = []
    for form in _forms(spectrum, autonomous):
        if forms and not tower.reduce(cross(forms[0], form)):
            continue
        if (value := _follow(system, spectrum, form, start)) is not None:
            forms.append(form)
            values.append(value)
        if len(forms) == 2:
            return from_observables(system, tower, "inverting two eigenfunctions", forms, values)
    return None
