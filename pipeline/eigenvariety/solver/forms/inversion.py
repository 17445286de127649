"""The paper's method: invert φ1 = φ1(z0) exp(λ1 t), φ2 = φ2(z0) exp(λ2 t).

Elimination gives an equation for an affine form of the state. If that is quadratic, the root is
the one whose Taylor series at t = 0 obeys the ODE. Its radicand is squarefree, so the branch can
change only where the solution escapes.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import comb

from eigenvariety.polynomials import Poly
from eigenvariety.solver.eigenfunctions import Eigenpair, Spectrum, are_independent
from eigenvariety.solver.exact.factors import cancel, split_square
from eigenvariety.solver.exact.gcd import gcd, without_content
from eigenvariety.solver.exact.ring import (
    VARIABLES,
    X0,
    Y0,
    ZERO,
    X,
    Y,
    Z,
    coefficients_in,
    collect,
    degree_in,
    dot,
    substitute,
)
from eigenvariety.solver.exact.sums import ExpSum
from eigenvariety.solver.exact.tower import Tower
from eigenvariety.solver.forms.motion import (
    Motion,
    Piece,
    Quotient,
    Root,
    Start,
    at_start,
    from_observables,
)
from eigenvariety.solver.system import System

MAX_PAIRS = 8
_VALUES = ("e1", "e2")


@dataclass(frozen=True)
class Relation:
    """An irreducible equation between z and the values e1, e2 of two eigenfunctions."""

    equation: Poly
    pairs: tuple[Eigenpair, Eigenpair]

    @property
    def degree(self) -> int:
        return degree_in(self.equation, "z")


def eliminate(
    tower: Tower, pairs: tuple[Eigenpair, Eigenpair], place: dict[str, Poly], other: str
) -> Relation:
    """The relation for z, where ``place`` gives the state in z and one other unknown."""
    levels = []
    for pair, name in zip(pairs, _VALUES, strict=True):
        level = substitute(pair.numerator - VARIABLES[name] * pair.denominator, **place)
        levels.append(without_content(tower, tower.reduce(level), _VALUES))
    equation = tower.reduce(levels[0].resultant(levels[1], other))
    equation = without_content(tower, without_content(tower, equation, ["z"]), _VALUES)
    repeated = gcd(tower, equation, equation.derivative("z"))
    return Relation(tower.quotient(equation, repeated), pairs)


def _lowest_relation(spectrum: Spectrum, form: Poly) -> Relation:
    tower, relations = spectrum.tower, []
    solved, other = ("y", "x") if form.derivative("y") else ("x", "y")
    place = {solved: VARIABLES[solved] + tower.ratio(Z - form, form.derivative(solved))}
    first, second = spectrum.basis
    for pairs in ((first, second), *combinations(spectrum.pairs[:MAX_PAIRS], 2)):
        if are_independent(tower, *pairs):
            relations.append(eliminate(tower, pairs, place, other))
            if relations[-1].degree == 1:
                break
    return min(relations, key=lambda relation: relation.degree)


def in_time(tower: Tower, relation: Relation, start: Start) -> list[ExpSum]:
    """The coefficients of the equation along the orbit, ascending.

    Common factors are cancelled for a general initial point first, so that the equation survives
    on the invariant curves, where the eigenfunctions are 0 or infinite.
    """
    tops = [at_start(pair.numerator, (X0, Y0)) for pair in relation.pairs]
    bottoms = [at_start(pair.denominator, (X0, Y0)) for pair in relation.pairs]
    degrees = [degree_in(relation.equation, name) for name in _VALUES]
    rates = [pair.eigenvalue for pair in relation.pairs]
    sums = []
    for coefficient in coefficients_in(relation.equation, "z"):
        terms = []
        for exponents, term in collect(coefficient, _VALUES).items():
            for top, bottom, k, degree in zip(tops, bottoms, exponents, degrees, strict=True):
                term = tower.reduce(term * top**k * bottom ** (degree - k))
            terms.append((dot(rates, exponents), term))
        sums.append(ExpSum(tower, terms))
    sums = [total.starting_at(*start) for total in cancel(sums)[1]]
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
    even = relation.equation == substitute(relation.equation, z=-Z)
    invariant = tower.divide(system.derivative(form), form) is not None
    initial = at_start(form, start)
    if invariant and not initial:
        return Quotient(ExpSum.of(tower, ZERO))
    if relation.degree <= 2:
        quotient = _branch(system, in_time(tower, relation, start), form, start)
        return quotient and quotient.reduced()
    if relation.degree == 4 and even and invariant:  # then the form keeps its sign
        square = _branch(system, in_time(tower, relation, start)[::2], form**2, start)
        return square and Root(initial, square.reduced(), tower.reduce(initial**2))
    return None


def _forms(spectrum: Spectrum, autonomous: Sequence[Poly]) -> Iterator[Poly]:
    """Real affine forms whose equations may have a low degree."""
    yield from (X, Y)
    yield from (form for form in autonomous if not form.derivative("i"))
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
        if forms:
            (a, b), (c, d) = ((f.derivative("x"), f.derivative("y")) for f in (forms[0], form))
            if not tower.reduce(a * d - b * c):
                continue
        if (value := _follow(system, spectrum, form, start)) is not None:
            forms.append(form)
            values.append(value)
        if len(forms) == 2:
            return from_observables(tower, "inverting two eigenfunctions", forms, values)
    return None
