"""The general eigenpairs of a component, in its parameters, like those of Section 5 of the paper.

They are a solution of H over the component's function field. One ODE of the component, picked at
random, suggests the lowest cell that has one and the coefficients that can be 0. A Groebner basis
with the other unknowns above the parameters then gives their values.
"""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from operator import add
from typing import NamedTuple

from eigenvariety.algebra import Ideal
from eigenvariety.errors import CheckFailed
from eigenvariety.odes import Ansatz, Eigenpair, System, jacobian_minors
from eigenvariety.odes.locus import Binding
from eigenvariety.polynomials import Poly, convert, format_polynomial, ring
from eigenvariety.polynomials.names import unused_name
from eigenvariety.polynomials.operations import coefficients_in, dot
from eigenvariety.polynomials.terms import Exponents, exponents_through, papers_order, places_of
from eigenvariety.studies.elimination.cells import Cell, cells_above
from eigenvariety.studies.elimination.points import SAMPLE_BOUND, points
from eigenvariety.studies.elimination.rewriting import Rewriting, substituted
from eigenvariety.studies.elimination.triangular import triangular_set
from eigenvariety.studies.elimination.writing import leading_positive

_log = logging.getLogger(__name__)


class GeneralPair(NamedTuple):
    """The true eigenvalue and the eigenfunction, each as a quotient."""

    eigenvalue_numerator: Poly
    eigenvalue_denominator: Poly
    numerator: Poly
    denominator: Poly


class ImplicitPair(NamedTuple):
    """An eigenpair in the parameters and in the unknowns of a triangular set."""

    eigenvalue: tuple[Poly, Poly]  # as a quotient
    numerator: Mapping[Exponents, Poly]
    denominator: Mapping[Exponents, Poly]


@dataclass(frozen=True)
class GeneralSolution:
    """The family and the pairs share a ring: the state, then the variables of the rules."""

    family: System
    rules: Rewriting
    pairs: tuple[GeneralPair, ...]
    is_integral: bool = False  # whether the eigenvalue is to be 0

    def nonzero(self) -> list[Poly]:
        """The normal forms of what must not vanish."""
        parts = [part for pair in self.pairs for part in pair[self.is_integral :]]
        scale = self.family.ring.constant(1) * self.family.denominator
        return [self.rules.reduce(part) for part in (scale, *parts)]

    def minors(self) -> list[Poly]:
        """Those of the eigenfunctions' Jacobian matrix, in normal form."""
        gradients = [self.family.quotient_gradient(p, r) for _, _, p, r in self.pairs]
        return [self.rules.reduce(minor) for minor in jacobian_minors(gradients)]

    def verify(self) -> None:
        """Substitute, modulo the component's ideal and the minimal polynomials."""
        for pair in self.pairs:
            above, below, p, r = pair
            # With its rates times the eigenvalue's denominator, the family has a polynomial one.
            scaled = System(self.family.state, tuple(below * rate for rate in self.family.rates))
            residual = Eigenpair(above * self.family.denominator, p, r).residual(scaled)
            if (
                self.rules.reduce(residual)
                or (self.is_integral and above)
                or not all(self.nonzero())
            ):
                written = f"({format_polynomial(p)})/({format_polynomial(r)})"
                raise CheckFailed(f"{written} is no eigenfunction of {self.family}")
        if not any(self.minors()):
            raise CheckFailed(f"the eigenfunctions of {self.family} are not independent")


def general_eigenpairs(
    ansatz: Ansatz, equations: Sequence[Poly], component: Ideal, projections: Mapping[str, Ideal]
) -> GeneralSolution:
    """As many independent eigenpairs as the ansatz asks for, verified by substitution."""
    for sample in points(component, component.variables, [], bound=SAMPLE_BOUND):
        for cell in cells_above(ansatz, component, projections):
            for branch in cell.branches(equations):
                if not (at_sample := branch + sample).is_unit():
                    break
            else:
                continue
            _log.info("general eigenpairs on the cell %s", cell.name)
            sparse = _with_cofactors(cell, branch) + _zero_coefficients(cell, at_sample)
            if steps := triangular_set(sparse + component, component):
                return written_out(ansatz.family, component, steps, _implicit_pairs(cell))
    raise CheckFailed(f"no general eigenfunction was found on the component {component!r}")


def _zero_coefficients(cell: Cell, solutions: Ideal) -> list[Poly]:
    """Unknowns that are 0 together in one of the solutions."""
    zeros = []
    for name in reversed(cell.unknowns):
        unknown = solutions.ring.gen(solutions.variables.index(name))
        if unknown in solutions.groebner():
            zeros.append(unknown)
        elif any((element - unknown).is_constant() for element in solutions.groebner()):
            continue  # It has one value, which is not 0.
        elif not (fewer := solutions.reduced + [unknown]).is_unit():
            solutions = fewer
            zeros.append(unknown)
    return zeros


def _with_cofactors(cell: Cell, solutions: Ideal) -> Ideal:
    """With one more unknown for each numerator and denominator: its cofactor's constant term.

    If an algebraic number is needed, these tend to have the shortest equations.
    """
    system = cell.ansatz.system
    fixed = dict(zip(places_of(system.ring, cell.fixed), cell.fixed.values(), strict=True))
    parts = [part.subs(fixed) for _, *quotient in cell.ansatz.eigenpairs for part in quotient]
    terms = [_constant_of_cofactor(system, part) for part in parts]
    names = [f"cofactor {k}" for k in range(len(terms))]
    unknowns = solutions.variables[: -len(system.parameters)]
    context = ring((*unknowns, *names, *system.parameters))
    named = zip(context.gens()[len(unknowns) :], terms, strict=False)
    return Ideal([name - convert(term, context) for name, term in named]) + solutions


def _constant_of_cofactor(system: System, poly: Poly) -> Poly:
    """By long division of F·∇P by P, whose last coefficient is 1."""
    lead, rest = max(system.coefficients_of(poly), key=papers_order), system.derivative(poly)
    for shift in reversed(exponents_through(system.dimension, max(system.degree - 1, 0))):
        term = system.coefficients_of(rest).get(tuple(map(add, lead, shift)), 0 * poly)
        rest -= term * system.monomial(shift) * poly
    return term


def _implicit_pairs(cell: Cell) -> list[ImplicitPair]:
    ansatz, context = cell.ansatz, ring(cell.ansatz.variables)
    values = dict(zip(ansatz.variables, context.gens(), strict=True))
    values |= {name: context.constant(value) for name, value in cell.fixed.items()}

    def terms(names: Sequence[str], degree: int) -> dict[Exponents, Poly]:
        monomials = exponents_through(ansatz.family.dimension, degree)
        return {monomial: values[name] for monomial, name in zip(monomials, names, strict=True)}

    return [
        ImplicitPair(
            (values[name], ansatz.scale), terms(p, ansatz.numerator), terms(r, ansatz.denominator)
        )
        for name, p, r in ansatz.unknowns
    ]


def written_out(
    family: System,
    component: Ideal,
    steps: Sequence[Binding],
    pairs: Sequence[ImplicitPair],
    is_integral: bool = False,
) -> GeneralSolution:
    """The eigenpairs that a triangular set gives, verified by substitution."""
    rules = Rewriting(component)
    linear: list[Binding] = []

    def without_unknowns(entries: Sequence[Poly]) -> list[Poly]:
        context = ring((*(step.name for step in steps), *rules.variables))
        # Most unknowns are 0, and these are removed in one pass.
        zeros = {place: 0 for place, step in enumerate(linear) if len(step.equation) == 1}
        entries = [convert(entry, context).subs(zeros) for entry in entries]
        for place, step in reversed(list(enumerate(linear))):
            if place not in zeros:
                entries = substituted(entries, convert(step.equation, context).subs(zeros), place)
        return rules.shortest(entries)

    for step in steps:
        if step.degree > 1:
            number = unused_name(
                "Delta" if step.degree == 2 else "theta", (*family.state, *rules.variables)
            )
            coefficients = without_unknowns(coefficients_in(step.equation, step.place))
            rules, above, below = rules.with_root(coefficients, number)
            context = ring((step.name, *rules.variables))
            root = convert(below, context) * context.gen(0) - convert(above, context)
            step = Binding(step.name, root)
        linear.append(step)

    family = family.over(ring(family.state + rules.variables))

    def solved(entries: Sequence[Poly]) -> list[Poly]:
        return [convert(entry, family.ring) for entry in without_unknowns(entries)]

    def polynomial(terms: Mapping[Exponents, Poly]) -> Poly:
        coefficients, monomials = solved(list(terms.values())), list(map(family.monomial, terms))
        return leading_positive(dot(coefficients, monomials), family.state)

    def explicit(pair: ImplicitPair) -> GeneralPair:
        above, below = solved(pair.eigenvalue)
        sign = 1 if below.leading_coefficient() > 0 else -1
        return GeneralPair(sign * above, sign * below, *map(polynomial, pair[1:]))

    solution = GeneralSolution(family, rules, tuple(map(explicit, pairs)), is_integral)
    solution.verify()
    return solution
