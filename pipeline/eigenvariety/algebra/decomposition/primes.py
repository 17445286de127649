"""Minimal primes over Q.

Strategies are tried in order, and each may decline. One that applies either proves the ideal
prime, or passes to larger ideals or to fewer variables. The last one never declines, so the
list is complete. Each looks at the reduced basis alone, so a proof depends only on the ideal.
"""

import itertools
import math
from collections.abc import Iterable

import numpy as np

from eigenvariety.algebra.base import BaseIdeal
from eigenvariety.algebra.decomposition import fibres
from eigenvariety.algebra.decomposition.factors import irreducible_factors
from eigenvariety.algebra.decomposition.fibres import PrimalityProof
from eigenvariety.algebra.monomial import ideals as monomial_ideals
from eigenvariety.algebra.quotient import Quotient
from eigenvariety.polynomials import Poly, format_polynomial, primitive

# The most terms of a polynomial whose powers are tested for membership on the off chance.
_SHORT = 8
_MOST_BRANCHES = 64


# The minimal primes of an ideal. A proof is None where it is that of some other ideal.
Found = list[tuple[BaseIdeal, PrimalityProof | None]]


def with_proofs(found: Found) -> list[tuple[BaseIdeal, PrimalityProof]]:
    """The primes, each with its own proof, in an order that depends on the primes alone."""
    proved = []
    for prime, known in found:
        proof = known or _decompose(prime)[0][1]
        assert proof is not None, "no strategy splits a prime ideal"
        proved.append((prime, proof))
    return sorted(proved, key=lambda item: _rank(item[0]))


def minimal_among(found: Found) -> Found:
    """The primes that hold no other, each once."""
    minimal: Found = []
    for prime, proof in sorted(found, key=lambda item: -item[0].dimension()):
        if not any(_holds(prime, smaller) for smaller, _ in minimal):
            minimal.append((prime, proof))
    return minimal


def _holds(prime: BaseIdeal, other: BaseIdeal) -> bool:
    """Whether a prime holds another, which is then equal to it or of higher dimension."""
    if other.dimension() > prime.dimension():
        return prime.contains(other)
    return prime.basis.same_as(other.basis)


def _rank(ideal: BaseIdeal) -> tuple[int, int, list[str]]:
    return -ideal.dimension(), -ideal.degree(), [format_polynomial(g) for g in ideal.groebner()]


def decompose(ideal: BaseIdeal) -> Found:
    """The minimal primes, in no particular order.

    The factors of a few generators are used first: the basis of a product is far harder to find.
    """
    if len(ideal.batch) > _MOST_BRANCHES or ideal.batch.are_monomials():
        return _decompose(ideal)
    generators = [generator for generator in ideal.generators if not generator.is_zero()]
    factored = [irreducible_factors(generator) for generator in generators]
    if not all(factored):
        return []
    reducible = sum(len(factors) > 1 for factors in factored)
    # A few reducible generators among many leave branches about as hard as the whole.
    if 2 * reducible <= len(factored) or math.prod(map(len, factored)) > _MOST_BRANCHES:
        roots = list(map(fibres.product, factored))
        same = [g.total_degree() for g in generators] == [root.total_degree() for root in roots]
        return _decompose(ideal if same else ideal.spawn(roots))
    return minimal_among(_decompose_all(map(ideal.spawn, itertools.product(*factored))))


def _decompose(ideal: BaseIdeal) -> Found:
    ideal = ideal.reduced
    if ideal.is_unit():
        return []
    for strategy in (_list_subspaces, _substitute, _factor, _project):
        if (found := strategy(ideal)) is not None:
            return found
    return _examine_fibre(ideal)


def _decompose_all(ideals: Iterable[BaseIdeal]) -> Found:
    return [found for ideal in ideals for found in _decompose(ideal)]


def _linear_occurrences(ideal: BaseIdeal) -> list[tuple[str, Poly, Poly]]:
    """Each variable, element and coefficient with element = coefficient * variable + rest."""
    return [
        (name, element, element.derivative(index))
        for element in ideal.groebner()
        for index, (name, power) in enumerate(zip(ideal.variables, element.degrees(), strict=True))
        if power == 1
    ]


def _lift(ideal: BaseIdeal, image: BaseIdeal, solved: list[Poly], unit: Poly, step: str) -> Found:
    """Decompose the image under a projection that is inverted where the unit is not zero."""
    below = _decompose(image)
    if len(below) == 1 and (proof := below[0][1]) and below[0][0] == image:
        return [(ideal, PrimalityProof((step, *proof.steps), proof.irreducible_over_c))]
    lifted = (ideal.spawn([*prime.generators, *solved]).saturate(unit) for prime, _ in below)
    return [(prime, None) for prime in lifted]


def _list_subspaces(ideal: BaseIdeal) -> Found | None:
    """The zeros of monomials, or of no equation at all, are coordinate subspaces."""
    if not ideal.basis.are_monomials():
        return None
    found: Found = []
    for prime in monomial_ideals.minimal_primes(ideal):
        names = [ideal.variables[index] for index in prime.basis.exponents.nonzero()[1]]
        steps = [_solving_for(names)] if names else []
        steps.append("no equation is left, and the zero ideal is prime")
        found.append((prime, PrimalityProof(tuple(steps), lambda: True)))
    return found


def _solving_for(names: list[str]) -> str:
    return f"solve for {', '.join(sorted(names))}"


def _substitute(ideal: BaseIdeal) -> Found | None:
    """Remove variables that an element gives as a polynomial in the others."""
    one = ideal.ring.constant(1)
    linear = [element for element in ideal.groebner() if element.total_degree() == 1]
    if linear:
        # The lead of a linear element of a reduced basis occurs nowhere else.
        names = [ideal.variables[element.monomial(0).index(1)] for element in linear]
        kept = [index for index, name in enumerate(ideal.variables) if name not in names]
        rest = ideal.basis.take(np.arange(len(linear), len(ideal.basis)))
        image = type(ideal)([], [ideal.variables[index] for index in kept]).spawn_from_basis(
            rest.with_exponents(rest.exponents[:, kept])
        )
        return _lift(ideal, image, linear, one, _solving_for(names))
    explicit = [found for found in _linear_occurrences(ideal) if found[2].is_constant()]
    # With finitely many zeros, linear algebra is cheaper than the growth in degree.
    if not explicit or ideal.dimension() == 0:
        return None
    name, element, _ = min(explicit, key=lambda found: _size(found[1]))
    return _lift(ideal, ideal.eliminate(name), [element], one, f"solve for {name}")


def _size(polynomial: Poly) -> tuple[int, int]:
    return len(polynomial), int(polynomial.total_degree())


def _factor(ideal: BaseIdeal) -> Found | None:
    """Drop repeated factors of basis elements, or split on a factor."""
    basis = ideal.groebner()
    factored = [irreducible_factors(element) for element in basis]
    if len(basis) == 1:
        if factored[0][0].total_degree() < basis[0].total_degree():
            return _decompose_all(ideal.spawn([factor]) for factor in factored[0])
        return None
    roots = []
    for element, factors in zip(basis, factored, strict=True):
        if sum(factor.total_degree() for factor in factors) < element.total_degree():
            roots.append(fibres.product(factors))
    if roots:
        return _decompose(ideal + roots)
    proper = {str(f): f for factors in factored if len(factors) > 1 for f in factors}
    candidates = sorted(proper.values(), key=_size)
    for factors in factored:
        # The factors of a polynomial in one variable share no zero, so nothing is found twice.
        if len(factors) > 1 and sum(map(bool, fibres.product(factors).degrees())) == 1:
            return _decompose_all(ideal + [factor] for factor in factors)
    if candidates and ideal.dimension() == 0 and Quotient.is_small(ideal.basis):
        return None
    if nilpotent := _nilpotent(ideal, candidates):
        return _decompose(ideal + nilpotent)
    return _split(ideal, candidates[0]) if candidates else None


def _nilpotent(ideal: BaseIdeal, candidates: list[Poly]) -> list[Poly]:
    """Short candidates with a small power in the ideal: one cheap matrix spares many splits."""
    short = [candidate for candidate in candidates if len(candidate) <= _SHORT]
    for power in (2, 3):
        inside = ideal.contains_each([candidate**power for candidate in short])
        if any(inside):
            return list(itertools.compress(short, inside))
    return []


def _split(ideal: BaseIdeal, divisor: Poly) -> Found | None:
    """The primes without the divisor, then those with it. Declines if it is no zero divisor."""
    away = ideal.saturate(divisor)
    if away == ideal:
        return None
    inside = ideal + [divisor]
    if away.is_unit():
        return _decompose(inside)
    found = _decompose(away)
    # A prime with the divisor is not minimal if it holds one without.
    return found + [
        (prime, proof)
        for prime, proof in _decompose(inside)
        if not any(_holds(prime, other) for other, _ in found)
    ]


def _project(ideal: BaseIdeal) -> Found | None:
    """Solve for a variable that occurs linearly, after inverting its coefficient."""
    occurrences = _linear_occurrences(ideal)
    if not occurrences or ideal.dimension() == 0:
        return None
    name, element, coefficient = min(occurrences, key=lambda f: (_size(f[2]), _size(f[1])))
    if len(ideal.groebner()) == 1:
        image = type(ideal)([], [v for v in ideal.variables if v != name])
    else:
        for factor in irreducible_factors(coefficient):
            if (found := _split(ideal, factor)) is not None:
                return found
        image = ideal.eliminate(name)
    shown = format_polynomial(primitive(coefficient))
    step = f"solve for {name}, whose coefficient {shown} is not a zero divisor"
    return _lift(ideal, image, [element], coefficient, step)


def _examine_fibre(ideal: BaseIdeal) -> Found:
    """Reduce to dimension zero over the rational functions of some independent variables."""
    fibre = fibres.GenericFibre(ideal)
    if len(ideal.groebner()) == 1:
        step = "one equation is left, and it is irreducible over Q"
        return [(ideal, PrimalityProof((step,), fibre.irreducible_over_c))]
    if ideal.dimension() == 0 and Quotient.is_small(ideal.basis):
        pieces = fibre.examine_points()
        return [(ideal, pieces)] if isinstance(pieces, PrimalityProof) else _decompose_all(pieces)
    for denominator in fibre.denominators:
        if (found := _split(ideal, denominator)) is not None:
            return found
    verdict = fibre.examine()
    if isinstance(verdict, PrimalityProof):
        return [(ideal, verdict)]
    found = _split(ideal, min(verdict, key=_size))
    assert found is not None, "a proper factor of a minimal polynomial is a zero divisor"
    return found
