"""All invariant lines and conics of a system, over C.

An invariant curve of degree at most n divides the n-th extactic polynomial, which is the
Wronskian of the monomials of that degree along the flow. If that vanishes, the orbits fill a
pencil of such curves. See J. V. Pereira, Ann. Inst. Fourier 51 (2001).
"""

from collections.abc import Iterator, Sequence
from itertools import count

from flint import ctx, fmpq, fmpq_poly

from eigenvariety.arithmetic.fields import Field, Tower
from eigenvariety.arithmetic.fields.roots import root_balls
from eigenvariety.odes import System, jacobian_minors
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.operations import dot, from_univariate, substitute, to_univariate
from eigenvariety.polynomials.terms import collect, degree_in
from eigenvariety.solver.curves import PRECISION, Curve
from eigenvariety.solver.planar.plane import PLANE, X, Y, with_rates
from eigenvariety.solver.variables import TIME, Point, at_point, at_start


def _derivatives(system: System, poly: Poly, number: int) -> list[Poly]:
    found = [poly]
    for _ in range(number):
        found.append(system.derivative(found[-1]))
    return found


def extactic(system: System, degree: int) -> Poly:
    """The Wronskian, along the flow, of the monomials through a degree."""
    monomials = system.monomials(degree)[1:]
    columns = [_derivatives(system, monomial, len(monomials))[1:] for monomial in monomials]
    # The expansion starts from the last row, where the first derivatives should stand.
    return jacobian_minors(list(zip(*columns, strict=True))[::-1])[0]


def orbit_curve(system: System, tower: Tower, point: Point, degree: int) -> Poly | None:
    """The line or conic, through that degree, that holds the orbit of a moving point."""
    t = tower.variable(TIME)
    for monomials in (system.monomials(n) for n in range(1, degree + 1)):
        jets = [
            dot(
                (at_point(d, point) for d in _derivatives(system, monomial, len(monomials) - 1)),
                (t**k for k in range(len(monomials))),
            )
            for monomial in monomials
        ]
        for relation in tower.dependencies(jets):
            curve = dot(relation, monomials)
            if not system.derivative(curve) % curve:
                return curve
    return None


def _generic_orbit(system: System, tower: Tower, degree: int, avoid: Poly) -> Curve:
    """A member of the pencil of orbits, through a point where ``avoid`` is not zero."""
    points = ((fmpq(a), fmpq(n - a)) for n in count() for a in range(n + 1))
    point = next(p for p in points if at_point(avoid, p))
    member = orbit_curve(system, tower, point, degree)
    if member is None:
        raise ArithmeticError("a vanishing extactic polynomial gave no pencil")
    return Curve.rational(system, member, in_pencil=True)


def _branch(tower: Tower, poly: Poly, order: int) -> tuple[Field, Poly, Poly]:
    """A smooth point of the curve over Q(g1), and the curve near it as series in t."""
    swapped = degree_in(poly, [Y]) == 0
    if swapped:
        poly = substitute(poly, {X: tower.ring.gen(Y), Y: tower.ring.gen(X)})
    for start in count():
        section = to_univariate(poly.subs({X: start}), Y)
        simple = [factor for factor, power in section.factor()[1] if power == 1]
        if simple:
            break
    field = tower.simple(min(simple, key=fmpq_poly.degree))
    t = tower.variable(TIME)
    x, y = start + t, field.reduce(field.generator(0))
    slope = field.inverse(from_univariate(section.derivative(), y))
    moved = substitute(poly, {X: x})
    for k in range(2, order + 1):
        error = tower.zero
        for (power,), coefficient in collect(moved % t**k, [Y]).items():
            error += coefficient * _power(field, y, power, t**k)
        y = field.reduce(y - slope * (error % t**k))
    return (field, y, x) if swapped else (field, x, y)


def _power(field: Field, series: Poly, exponent: int, modulus: Poly) -> Poly:
    result = field.one
    for _ in range(exponent):
        result = field.reduce(result * series % modulus)
    return result


def _small_component(
    system: System, tower: Tower, poly: Poly, degree: int
) -> tuple[Field, Poly] | None:
    """One factor over C of an irreducible polynomial, if it is at most of that degree."""
    for n in range(1, degree + 1):
        monomials = system.monomials(n)
        order = len(monomials) - 1
        field, x, y = _branch(tower, poly, order)
        jets = [
            field.reduce(at_start(m, (x, y)) % tower.variable(TIME) ** order) for m in monomials
        ]
        osculating = field.reduce(dot(field.dependencies(jets)[0], monomials))
        if field.divide(poly, osculating) is not None:
            return field, osculating
    return None


def _conjugates(system: System, tower: Tower, poly: Poly, degree: int) -> Iterator[Curve]:
    """The lines or conics over C into which an invariant curve over Q falls."""
    whole = system.degree_of(poly)
    found = (tower, poly) if whole == 1 else _small_component(system, tower, poly, degree)
    if found is None:
        return
    field, component = found
    size = whole // system.degree_of(component)
    if size == 1:
        yield Curve.rational(system, poly)
        return
    # The point's field may be larger than the component's own, so descend to that.
    coefficients = collect(component, PLANE)
    numbers = list(coefficients.values())
    mixtures = (dot(numbers, (k**j for j in range(len(numbers)))) for k in count(1))
    for generator in (number for group in (numbers, mixtures) for number in group):
        if (minimal := field.minimal_polynomial(generator)).degree() == size:
            break
    component = sum(
        system.monomial(exponents)
        * from_univariate(field.in_powers_of(generator, size, number), tower.generator(0))
        for exponents, number in coefficients.items()
    )
    cofactor = tower.simple(minimal).quotient(system.derivative(component), component)
    with ctx.workprec(PRECISION):
        roots = root_balls(minimal)
    for root in roots:
        yield Curve(component, cofactor, whole // size, minimal, root)


def _invariant_factors(system: System, poly: Poly) -> Sequence[Poly]:
    """The irreducible factors over Q that are invariant, without factoring the others."""
    candidates = poly.gcd(system.derivative(poly))
    return [h for h, _ in candidates.factor()[1] if not system.derivative(h) % h]


def invariant_curves(system: System, tower: Tower, degree: int) -> list[Curve]:
    """Every irreducible invariant curve through degree 1 or 2; one member stands for a pencil.

    The system must not be zero.
    """
    f, g = system.field
    resting = f.gcd(g)
    moving = with_rates(system, f / resting, g / resting)
    factors = [factor for factor, _ in resting.factor()[1]]
    curves = []
    last = (f or g) / resting
    for n in range(1, degree + 1):
        wronskian = extactic(moving, n)
        if not wronskian:
            curves.append(_generic_orbit(system, tower, n, last * resting))
            break
        factors += [h for h in _invariant_factors(moving, wronskian) if h not in factors]
        last = wronskian
    return [curve for h in factors for curve in _conjugates(system, tower, h, degree)] + curves
