"""All invariant lines and conics of a system, over C.

An invariant curve of degree at most n divides the n-th extactic polynomial, which is the
Wronskian of the monomials of that degree along the flow. If that vanishes, the orbits fill a
pencil of such curves. See J. V. Pereira, Ann. Inst. Fourier 51 (2001).
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, count

from flint import acb, acb_poly, ctx, fmpq, fmpq_poly

from eigenvariety.polynomials import Poly
from eigenvariety.solver.exact.field import Field
from eigenvariety.solver.exact.ring import (
    ONE,
    VARIABLES,
    ZERO,
    Exponents,
    T,
    X,
    Y,
    collect,
    degree_in,
    dot,
    from_univariate,
    plane_degree,
    plane_monomials,
    substitute,
    to_univariate,
)
from eigenvariety.solver.exact.roots import root_balls
from eigenvariety.solver.exact.tower import Tower
from eigenvariety.solver.system import Point, System

PRECISION = 256
_THETA = VARIABLES["g1"]
_RATIONAL = fmpq_poly([0, 1])


@dataclass(frozen=True, eq=False)
class Curve:
    """An absolutely irreducible R with F·∇R = K R. Both are written in one root of ``minimal``."""

    polynomial: Poly
    cofactor: Poly
    minimal: fmpq_poly
    root: acb
    in_pencil: bool = False  # then it stands for every member of the pencil

    @property
    def degree(self) -> int:
        return plane_degree(self.polynomial)

    def enclosed(self, poly: Poly) -> dict[Exponents, acb]:
        """Enclosures of the coefficients of the polynomial or of the cofactor."""
        with ctx.workprec(PRECISION):
            return {
                monomial: acb_poly(to_univariate(coefficient, "g1"))(self.root)
                for monomial, coefficient in collect(poly, ["x", "y"]).items()
            }

    def exact(self, poly: Poly, tower: Tower) -> Poly:
        """The polynomial or the cofactor, over the tower."""
        if degree_in(poly, "g1") <= 0:
            return poly
        return tower.evaluate(poly, "g1", tower.root(self.minimal, self.root))


def _derivatives(system: System, poly: Poly, number: int) -> list[Poly]:
    found = [poly]
    for _ in range(number):
        found.append(system.derivative(found[-1]))
    return found


def extactic(system: System, degree: int) -> Poly:
    """The Wronskian, along the flow, of the monomials through a degree."""
    monomials = plane_monomials(degree)[1:]
    columns = [_derivatives(system, monomial, len(monomials))[1:] for monomial in monomials]
    minors: dict[tuple[int, ...], Poly] = {(): ONE}
    for row in range(len(columns)):
        minors = {
            chosen: dot(
                ((-1) ** k * columns[column][row] for k, column in enumerate(chosen)),
                (minors[chosen[:k] + chosen[k + 1 :]] for k in range(row + 1)),
            )
            for chosen in combinations(range(len(columns)), row + 1)
        }
    return minors[tuple(range(len(columns)))]


def orbit_curve(system: System, point: Point, degree: int) -> Poly | None:
    """The line or conic, through that degree, that holds the orbit of a moving point."""
    place = {"x": point[0], "y": point[1]}
    for monomials in (plane_monomials(n) for n in range(1, degree + 1)):
        jets = [
            dot(
                (d.subs(place) for d in _derivatives(system, monomial, len(monomials) - 1)),
                (T**k for k in range(len(monomials))),
            )
            for monomial in monomials
        ]
        for relation in Field().dependencies(jets):
            curve = dot(relation, monomials)
            if not system.derivative(curve) % curve:
                return curve
    return None


def _generic_orbit(system: System, degree: int, avoid: Poly) -> Curve:
    """A member of the pencil of orbits, through a point where ``avoid`` is not zero."""
    points = ((fmpq(a), fmpq(n - a)) for n in count() for a in range(n + 1))
    point = next(p for p in points if avoid.subs({"x": p[0], "y": p[1]}))
    member = orbit_curve(system, point, degree)
    if member is None:
        raise ArithmeticError("a vanishing extactic polynomial gave no pencil")
    return Curve(member, system.derivative(member) / member, _RATIONAL, acb(0), in_pencil=True)


def _branch(poly: Poly, order: int) -> tuple[Field, Poly, Poly]:
    """A smooth point of the curve over Q(g1), and the curve near it as series in t."""
    swapped = degree_in(poly, "y") == 0
    if swapped:
        poly = substitute(poly, x=Y, y=X)
    for start in count():
        section = to_univariate(poly.subs({"x": start}), "y")
        simple = [factor for factor, power in section.factor()[1] if power == 1]
        if simple:
            break
    field = Field.simple(min(simple, key=fmpq_poly.degree))
    x, y = start + T, field.reduce(_THETA)
    slope = field.inverse(from_univariate(section.derivative(), y))
    moved = substitute(poly, x=x)
    for k in range(2, order + 1):
        error = ZERO
        for (power,), coefficient in collect(moved % T**k, ["y"]).items():
            error += coefficient * _power(field, y, power, T**k)
        y = field.reduce(y - slope * (error % T**k))
    return (field, y, x) if swapped else (field, x, y)


def _power(field: Field, series: Poly, exponent: int, modulus: Poly) -> Poly:
    result = ONE
    for _ in range(exponent):
        result = field.reduce(result * series % modulus)
    return result


def _small_component(poly: Poly, degree: int) -> tuple[Field, Poly] | None:
    """One factor over C of an irreducible polynomial, if it is at most of that degree."""
    for n in range(1, degree + 1):
        monomials = plane_monomials(n)
        order = len(monomials) - 1
        field, x, y = _branch(poly, order)
        jets = [field.reduce(substitute(m, x=x, y=y) % T**order) for m in monomials]
        osculating = field.reduce(dot(field.dependencies(jets)[0], monomials))
        if field.divide(poly, osculating) is not None:
            return field, osculating
    return None


def _conjugates(system: System, poly: Poly, degree: int) -> Iterator[Curve]:
    """The lines or conics over C into which an invariant curve over Q falls."""
    found = (Field(), poly) if plane_degree(poly) == 1 else _small_component(poly, degree)
    if found is None:
        return
    field, component = found
    size = plane_degree(poly) // plane_degree(component)
    if size == 1:
        yield Curve(poly, system.derivative(poly) / poly, _RATIONAL, acb(0))
        return
    # The point's field may be larger than the component's own, so descend to that.
    coefficients = collect(component, ["x", "y"])
    numbers = list(coefficients.values())
    mixtures = (dot(numbers, (ONE * k**j for j in range(len(numbers)))) for k in count(1))
    for generator in (number for group in (numbers, mixtures) for number in group):
        if (minimal := field.minimal_polynomial(generator)).degree() == size:
            break
    component = ZERO
    for (a, b), number in coefficients.items():
        component += (
            X**a * Y**b * from_univariate(field.in_powers_of(generator, size, number), _THETA)
        )
    cofactor = Field.simple(minimal).quotient(system.derivative(component), component)
    with ctx.workprec(PRECISION):
        roots = root_balls(minimal)
    for root in roots:
        yield Curve(component, cofactor, minimal, root)


def _invariant_factors(system: System, poly: Poly) -> Sequence[Poly]:
    """The irreducible factors over Q that are invariant, without factoring the others."""
    candidates = poly.gcd(system.derivative(poly))
    return [h for h, _ in candidates.factor()[1] if not system.derivative(h) % h]


def invariant_curves(system: System, degree: int) -> list[Curve]:
    """Every irreducible invariant curve through degree 1 or 2; one member stands for a pencil.

    The system must not be zero.
    """
    resting = system.f.gcd(system.g)
    moving = System(system.f / resting, system.g / resting)
    factors = [factor for factor, _ in resting.factor()[1]]
    curves = []
    last = moving.f or moving.g
    for n in range(1, degree + 1):
        wronskian = extactic(moving, n)
        if not wronskian:
            curves.append(_generic_orbit(system, n, last * resting))
            break
        factors += [h for h in _invariant_factors(moving, wronskian) if h not in factors]
        last = wronskian
    return [curve for h in factors for curve in _conjugates(system, h, degree)] + curves
