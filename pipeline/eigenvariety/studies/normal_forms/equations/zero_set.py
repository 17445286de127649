"""Find all zeros of a planar quadratic family's equations, where they do not generate its ideal.

The terms of degree 2 give the binary cubic x*g - y*f, which has four normal forms. The zeros with
each of them are decomposed over Q. Those with three distinct roots are in the family by their
dimension. Any other is in it if it is a limit of those before. docs/quadratic.md has the argument.
"""

from collections import defaultdict
from collections.abc import Sequence

from flint import fmpq

from eigenvariety.algebra import Ideal
from eigenvariety.formats.families import ZeroSet
from eigenvariety.polynomials import (
    Poly,
    convert,
    format_polynomial,
    primitive,
    read_polynomial,
    ring,
)
from eigenvariety.studies.normal_forms.space import Space

_DISTINCT_ROOTS, _DOUBLE_ROOT, _TRIPLE_ROOT, _ZERO = "x^2*y + x*y^2", "x^2*y", "x^3", "0"
# The new x and y, and a unit of time, that take systems near a cubic to the cubic before it.
# Here u = 1/t and t tends to 0, while s is free.
_CHANGES = {
    _DOUBLE_ROOT: ("x", "u*y", "t"),
    _TRIPLE_ROOT: ("x", "u*y - u*x", "1"),
    _ZERO: ("x - s*y", "y", "u"),
}


def find_zero_set(space: Space, equations: Sequence[Poly], dimension: int) -> ZeroSet | None:
    """The zeros outside the family. None unless they all have a cubic with a double root.

    Changes of coordinates must preserve the span of the equations, and all zeros outside the family
    must be known to have a lower dimension than it.
    """
    general = _components(space, equations, _DISTINCT_ROOTS)
    double = _components(space, equations, _DOUBLE_ROOT)
    if not general or any(prime.dimension() + 4 != dimension for prime in general + double):
        return None
    members = inside = _limits_among(space, double, general, _DOUBLE_ROOT)
    for cubic in (_TRIPLE_ROOT, _ZERO):
        primes = _components(space, equations, cubic)
        inside = _limits_among(space, primes, inside, cubic)
        if len(inside) < len(primes):
            return None
    return ZeroSet(
        members=tuple(map(_cone, members)),
        others=tuple(_cone(prime) for prime in double if prime not in members),
    )


def _components(space: Space, equations: Sequence[Poly], cubic: str) -> list[Ideal]:
    """The minimal primes of the zeros that have this cubic, the simplest first."""
    terms = read_polynomial(cubic, space.state).to_dict()
    c0, c1, c2, c3 = (terms.get((3 - k, k), 0) for k in range(4))
    generic = dict(zip(space.coordinates, ring(space.coordinates).gens(), strict=True))
    zero = 0 * generic["a3"]
    fixed = {"b3": zero + c0, "b4": generic["a3"] + c1, "b5": generic["a4"] + c2, "a5": zero - c3}
    images = (generic | fixed).values()
    linear = [generic[name] - value for name, value in fixed.items()]
    rest = [primitive(image) for p in equations if (image := p.compose(*images))]
    # Splitting on the simplest equation first saves the basis of the whole.
    factors = [factor for factor, _ in min(rest, key=len).factor()[1]] if rest else [zero]
    parts = (Ideal([*linear, factor, *rest], space.coordinates) for factor in factors)
    found = list(dict.fromkeys(prime.ideal for part in parts for prime in part.minimal_primes()))
    minimal = (p for p in found if not any(p is not q and p.contains(q) for q in found))
    return sorted(minimal, key=lambda prime: (prime.degree(), str(prime.groebner())))


def _limits_among(
    space: Space, primes: Sequence[Ideal], before: Sequence[Ideal], cubic: str
) -> list[Ideal]:
    """The primes with this cubic whose zeros are limits of the zeros of those before."""
    missed = list(primes)
    for source in before:
        if missed:
            limit = _limit(space, source, _CHANGES[cubic])
            missed = [prime for prime in missed if not prime.contains(limit)]
    return [prime for prime in primes if prime not in missed]


def _limit(space: Space, prime: Ideal, change: Sequence[str]) -> Ideal:
    """The limits, as t tends to 0, of the systems that the change takes into the prime's zeros."""
    names = (*space.state, *space.coordinates, "s", "t", "u")
    x, y, unit = (read_polynomial(text, names) for text in change)
    f, g = space.substituted([convert(p, ring(names)) for p in space.generic.rates], (x, y))
    # The adjugate is the inverse, up to a unit of time.
    field = [y.derivative(1) * f - x.derivative(1) * g, x.derivative(0) * g - y.derivative(0) * f]
    vector = [convert(unit * entry, ring(names[2:])) for entry in space.vector(field)]
    moved = Ideal([_cleared(p.compose(*vector)) for p in prime.groebner()], names[2:-1])
    return (moved.saturate("t") + "t").eliminate("s", "t")


def _cleared(poly: Poly) -> Poly:
    """A polynomial in t and u = 1/t, the last variables, times the power of t that removes u."""
    lowest = min(t - u for *_, t, u in poly.monoms())
    terms: dict[tuple[int, ...], fmpq] = defaultdict(fmpq)
    for (*others, t, u), value in poly.terms():
        terms[*others, t - u - lowest] += value
    return ring(poly.context().names()[:-1]).from_dict(terms)


def _cone(prime: Ideal) -> tuple[str, ...]:
    """Forms for its zeros, which have the cubic x^2*y, in every unit of time."""
    scale = read_polynomial("b4 - a3", prime.variables)
    forms = (
        sum(prime.ring.term(c, e) * scale ** (p.total_degree() - sum(e)) for e, c in p.terms())
        for p in prime.groebner()
    )
    return tuple(dict.fromkeys(format_polynomial(primitive(form)) for form in forms if form))
