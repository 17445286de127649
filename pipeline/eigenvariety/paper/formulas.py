"""The general eigenpairs of a family without constants, and the locus where they are valid.

The origin is an equilibrium. An invariant line through it is a left eigenvector of the linear
part A. A line that misses it has a cofactor that vanishes there, and to give an eigenfunction
that cofactor must be the linear part of another line's. Δ is a square root of A's discriminant.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import prod

from flint import fmpq_mpoly_ctx

from eigenvariety.errors import CheckFailed
from eigenvariety.polynomials import Poly, convert, primitive, read_polynomial

# The chart: the coefficients of x² and y² are solved for, and the others stay free.
SOLVED = ("a3", "a5", "b3", "b5")
NAMES = ("x", "y", "Delta", *SOLVED, "a1", "a2", "a4", "b1", "b2", "b4")
RING = fmpq_mpoly_ctx.get(NAMES, "lex")
_V = dict(zip(NAMES, RING.gens(), strict=True))
_X, _Y, _DELTA = _V["x"], _V["y"], _V["Delta"]
_A = ((_V["a1"], _V["a2"]), (_V["b1"], _V["b2"]))
DISCRIMINANT = (_A[0][0] - _A[1][1]) ** 2 + 4 * _A[0][1] * _A[1][0]


@dataclass(frozen=True)
class Ratio:
    """A reduced quotient, of degree at most 1 in Δ, over a denominator without Δ, x or y."""

    top: Poly
    bottom: Poly

    @staticmethod
    def of(top: Poly, bottom: Poly) -> "Ratio":
        partner = _conjugate(bottom)
        top, bottom = _reduce(top * partner), _reduce(bottom * partner)
        common = top.gcd(bottom)
        common *= (bottom / common).leading_coefficient()
        return Ratio(top / common, bottom / common)


@dataclass(frozen=True)
class GeneralPair:
    eigenvalue: Ratio
    numerator: Ratio
    denominator: Ratio


@dataclass(frozen=True)
class Formulas:
    system: tuple[Ratio, Ratio]
    pairs: list[GeneralPair]  # the first two are independent
    nonzero: list[Poly]  # where none of these vanishes, all is defined and that holds


def _reduce(poly: Poly) -> Poly:
    return poly % (_DELTA**2 - DISCRIMINANT)


def _conjugate(poly: Poly) -> Poly:
    return poly - 2 * _DELTA * poly.derivative("Delta")


def _at_origin(poly: Poly) -> Poly:
    return poly.subs({"x": 0, "y": 0})


def _restrict(poly: Poly, name: str, value: Ratio, degree: int) -> Poly:
    """A polynomial at name = value, times the value's denominator to that degree."""
    total = 0 * poly
    for k in range(degree + 1):
        poly, coefficient = divmod(poly, _V[name])
        total += coefficient * value.top**k * value.bottom ** (degree - k)
    return total


def _parametrise(equations: Sequence[Poly]) -> tuple[Poly, Poly, Poly]:
    """The family's general system as two numerators and their common denominator."""
    monomials = (_X, _Y, _X**2, _X * _Y, _Y**2)
    f, g = (sum((_V[f"{c}{k}"] * m for k, m in enumerate(monomials, 1)), 0 * _X) for c in "ab")
    scale = RING.constant(1)
    for _ in SOLVED:
        usable = [
            (len(equation), name, equation)
            for equation in equations
            for name in SOLVED
            if equation.derivative(name)
            and not any(equation.derivative(name).derivative(other) for other in SOLVED)
        ]
        if not usable:
            raise CheckFailed(f"the family cannot be solved for {', '.join(SOLVED)}")
        _, name, equation = min(usable, key=lambda option: option[:2])
        value = Ratio.of(-equation.subs({name: 0}), equation.derivative(name))
        f, g, scale = (_restrict(poly, name, value, 1) for poly in (f, g, scale))
        place = NAMES.index(name)
        equations = [_restrict(e, name, value, int(e.degrees()[place])) for e in equations]
    if any(equations):
        raise CheckFailed(f"the family has equations beyond those for {', '.join(SOLVED)}")
    common = f.gcd(g).gcd(scale)
    return f / common, g / common, scale / common


def _cofactor(line: Poly, field: tuple[Poly, Poly, Poly]) -> Ratio:
    f, g, scale = field
    lead = line.derivative("x")
    quotient, remainder = divmod(lead**2 * (f * lead + g * line.derivative("y")), line)
    if _reduce(remainder):
        raise CheckFailed("a line of the family is not invariant")
    return Ratio.of(quotient, lead**2 * scale)


def _lines(field: tuple[Poly, Poly, Poly]) -> list[Ratio]:
    """The invariant lines, each scaled to the coefficient 1 at x."""
    (a, b), (c, d) = _A
    through = [Ratio.of(c * _X + (d - a + side * _DELTA) / 2 * _Y, c) for side in (1, -1)]
    missing: list[Ratio] = []
    for line in through:
        cofactor = _cofactor(line.top, field)
        p, q = (cofactor.top.derivative(name) for name in "xy")
        # The terms of degree 1 in F·∇m = (p x + q y) m say that ∇m A = m(0) (p, q).
        other = (a * d - b * c) * cofactor.bottom + (p * d - q * c) * _X + (q * a - p * b) * _Y
        if (scaled := Ratio.of(other, other.derivative("x"))) not in missing:
            missing.append(scaled)
    return missing + through


def _jacobian(first: GeneralPair, second: GeneralPair) -> Poly:
    (a, b), (c, d) = (
        [r.top * p.top.derivative(v) - p.top * r.top.derivative(v) for v in "xy"]
        for p, r in ((pair.numerator, pair.denominator) for pair in (first, second))
    )
    return _reduce(a * d - b * c)


def _factors(polys: Iterable[Poly]) -> list[Poly]:
    """The irreducible factors of the norms: where none vanishes, no polynomial does."""
    norm = prod((_reduce(poly * _conjugate(poly)) for poly in polys), start=RING.constant(1))
    return sorted((primitive(f) for f, _ in norm.factor()[1]), key=lambda f: (len(f), str(f)))


def general_eigenpairs(variables: Sequence[str], generators: Sequence[str]) -> Formulas:
    """The formulas on the family with these equations in a1..a5, b1..b5."""
    field = _parametrise([convert(read_polynomial(text, variables), RING) for text in generators])
    lines = _lines(field)
    cofactors = [_cofactor(line.top, field) for line in lines]
    pairs = []
    for (r, of_r), (p, of_p) in combinations(zip(lines, cofactors, strict=True), 2):
        gap = Ratio.of(of_p.top * of_r.bottom - of_r.top * of_p.bottom, of_p.bottom * of_r.bottom)
        if gap.top and gap.top == _at_origin(gap.top):
            pairs.append(GeneralPair(gap, p, r))
    jacobian = _jacobian(*pairs[:2]) if len(pairs) > 1 else 0 * _X
    if not jacobian:
        raise CheckFailed("the family has no two independent eigenfunctions")
    while jacobian != _at_origin(jacobian):  # one coefficient that is not zero is enough
        jacobian = jacobian.derivative("x") or jacobian.derivative("y")
    needed = [field[2], jacobian, *(line.bottom for line in lines)]
    needed += [part for pair in pairs for part in (pair.eigenvalue.top, pair.eigenvalue.bottom)]
    system = Ratio.of(field[0], field[2]), Ratio.of(field[1], field[2])
    return Formulas(system, pairs, _factors(needed))
