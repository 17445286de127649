"""One solution of a system of equations over the function field of a prime ideal.

It is a triangular set: each equation gives one unknown, as a root of a polynomial that is
irreducible over the field with the earlier unknowns. Most of the equations are linear.
"""

from collections.abc import Sequence
from itertools import count
from math import prod

from eigenvariety.algebra import Ideal
from eigenvariety.arithmetic.linear.fraction_free import independent_rows
from eigenvariety.odes.locus import Binding
from eigenvariety.polynomials import Poly, convert, format_polynomial
from eigenvariety.polynomials.operations import pseudo_remainder
from eigenvariety.polynomials.terms import Exponents, collect, places_of
from eigenvariety.studies.elimination.cells import INVERSE
from eigenvariety.studies.elimination.points import SAMPLE_BOUND, points
from eigenvariety.studies.elimination.rewriting import Rewriting


def _size(binding: Binding) -> tuple[int, int, str]:
    return binding.degree, len(binding.equation), format_polynomial(binding.equation)


def triangular_set(
    system: Ideal, prime: Ideal, steps: Sequence[Binding] = ()
) -> list[Binding] | None:
    """Solves for the variables that the prime ideal lacks; None if there is no solution.

    Over the field, the system must imply the prime ideal and the steps that are already taken.
    """
    known = {*prime.variables, *(step.name for step in steps)}
    unknowns = [name for name in system.variables if name not in known]
    basis = _basis_over(prime, steps, system, unknowns) if unknowns else {}
    if basis is None:
        return None
    linear = {unknowns[lead.index(1)]: basis[lead] for lead in basis if sum(lead) == 1}
    if len(linear) == len(unknowns):
        return [*steps, *(Binding(name, linear[name]) for name in reversed(unknowns))]
    choices = [_lowest_equation(prime, steps, system, n) for n in unknowns if n not in linear]
    if free := next((choice.name for choice in choices if not choice.equation), None):
        # All but finitely many values will do.
        unknown = system.ring.gen(system.variables.index(free))
        attempts = (triangular_set(system + [unknown - k], prime, steps) for k in count(1))
        return next(filter(None, attempts))
    # An inverse is no part of the answer, and a root adjoined for it would lengthen every formula.
    step = min(choices, key=lambda choice: (choice.name.startswith(INVERSE), _size(choice)))
    if not _stays_irreducible(prime, [*steps, step]):
        step = _lowest_factor(prime, steps, step)
        system += [step.equation]
    return triangular_set(system, prime, [*steps, step])


def leading_term(element: Poly, unknowns: Sequence[str]) -> tuple[Exponents, Poly]:
    """The largest monomial in the unknowns under grevlex, and its coefficient."""
    terms = collect(element, places_of(element.context(), unknowns))
    lead = max(terms, key=lambda powers: (sum(powers), [-k for k in reversed(powers)]))
    return lead, terms[lead]


def _vanishes(prime: Ideal, steps: Sequence[Binding], poly: Poly) -> bool:
    """Whether a polynomial is 0 in the field with the steps' roots, by pseudo-division."""
    context = poly.context()
    for unknown, equation in reversed(steps):
        step = Binding(unknown, convert(equation, context))
        poly = pseudo_remainder(poly, step.equation, step.place)
    return not Rewriting(prime).reduce(poly)


def _basis_over(
    prime: Ideal, steps: Sequence[Binding], system: Ideal, unknowns: Sequence[str]
) -> dict[Exponents, Poly] | None:
    """The shortest element with each lead, of a Groebner basis over the field; None if it has 1."""
    basis: dict[Exponents, Poly] = {}
    for element in sorted(system.groebner(eliminating=unknowns), key=len):
        lead, coefficient = leading_term(element, unknowns)
        if lead not in basis and not _vanishes(prime, steps, coefficient):
            basis[lead] = element
    return basis if all(map(any, basis)) else None


def _lowest_equation(prime: Ideal, steps: Sequence[Binding], system: Ideal, name: str) -> Binding:
    """The equation of lowest degree for one unknown alone, which is 0 if the unknown is free."""
    kept = {name, *prime.variables, *(step.name for step in steps)}
    values = system.eliminate(*(other for other in system.variables if other not in kept))
    basis = _basis_over(prime, steps, values, [name])
    return Binding(name, basis[min(basis)] if basis else values.ring.constant(0))


def _stays_irreducible(prime: Ideal, steps: Sequence[Binding]) -> bool:
    """A quick proof: factors over the field would show at any smooth point of full degree."""
    names = prime.variables
    point = next(points(prime, names, [], bound=SAMPLE_BOUND))
    gradients = ([g.derivative(k) for k in range(len(names))] for g in prime.groebner())
    if len(list(independent_rows(gradients, point.reduce))) + prime.dimension() < len(names):
        return False
    above = Ideal([step.equation for step in steps]) + point
    full = above.degree() == point.degree() * prod(step.degree for step in steps)
    return full and above.dimension() == 0 and above.primality() is not None


def _lowest_factor(prime: Ideal, steps: Sequence[Binding], last: Binding) -> Binding:
    """The simplest irreducible factor of one more equation, over the field."""
    roots = Ideal([step.equation for step in (*steps, last)]) + prime
    parts = (part.ideal for part in roots.minimal_primes())
    generic = (part for part in parts if not any(s.lead in part for s in (*steps, last)))
    return min((_lowest_equation(prime, steps, p, last.name) for p in generic), key=_size)
