"""An ideal over the rational functions of independent variables, where its zeros are finite."""

import math
import operator
import random
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import reduce
from itertools import count, islice

import numpy as np

from eigenvariety.algebra import operations
from eigenvariety.algebra.arrays import offsets
from eigenvariety.algebra.base import BaseIdeal
from eigenvariety.algebra.batch import Batch
from eigenvariety.algebra.decomposition.factors import irreducible_factors
from eigenvariety.algebra.fglm import annihilator
from eigenvariety.algebra.monomial import hilbert, orders
from eigenvariety.algebra.monomial.divisibility import minimal_mask
from eigenvariety.algebra.quotient import Quotient
from eigenvariety.polynomials import Poly, convert, format_polynomial, ring

# How many special fibres to try before the slower elimination, or before leaving C undecided.
_FIBRES_FOR_PRIMALITY = 3
_FIBRES_FOR_IRREDUCIBILITY = 12
# The largest fibre to factor for the question over C, which may be left undecided.
_LARGEST_FIBRE = 100


@dataclass(frozen=True)
class PrimalityProof:
    """The steps that show an ideal prime over Q, and what is known over C, found on demand."""

    steps: tuple[str, ...]
    irreducible_over_c: Callable[[], bool | None]


def product(factors: Iterable[Poly]) -> Poly:
    """The product of at least one polynomial."""
    return reduce(operator.mul, factors)


class GenericFibre:
    """The ideal over Q(U), for a largest set U of independent variables.

    Where the ``denominators`` are inverted, the quotient is a free Q[U]-module of rank ``rank``.
    """

    def __init__(self, ideal: BaseIdeal) -> None:
        self._ideal = ideal
        names = ideal.variables
        self._bound = hilbert.bound_variables(ideal.basis.leads)
        self._bound_names = [names[index] for index in self._bound]
        self._free_names = [name for name in names if name not in self._bound_names]
        basis = ideal.basis
        if self._free_names:
            basis = operations.change_order(basis, orders.blocks(len(names), self._bound))
        basis = basis.take(minimal_mask(basis.leads[:, self._bound]))
        self._elements = basis.to_polys(ideal.ring)
        self.rank = hilbert.degree(basis.leads[:, self._bound])
        factors = [
            f for lead in self._leading_coefficients(basis) for f in irreducible_factors(lead)
        ]
        self.denominators = list({str(factor): factor for factor in factors}.values())

    def _leading_coefficients(self, basis: Batch) -> list[Poly]:
        exponents = basis.exponents - basis.leads[basis.owners]
        leading = ~exponents[:, self._bound].any(axis=1)
        exponents = basis.exponents[leading]
        exponents[:, self._bound] = 0
        starts = offsets(np.bincount(basis.owners[leading]))
        return Batch(exponents, basis.coefficients[leading], starts).to_polys(self._ideal.ring)

    def _special_fibres(self) -> Iterator[BaseIdeal]:
        """Fibres over integer points where no denominator vanishes; the same ones on every run."""
        source = random.Random(0)
        for attempt in count(1):
            point = {name: source.randint(-attempt, attempt) for name in self._free_names}
            values = {self._ideal.variables.index(name): value for name, value in point.items()}
            if all(denominator.subs(values) != 0 for denominator in self.denominators):
                elements = [element.subs(values) for element in self._elements]
                yield type(self._ideal).from_groebner(elements, self._bound_names)

    def _forms(self) -> Iterator[list[int]]:
        """Linear forms in the bound variables. Some power sequence separates any finite set."""
        size = len(self._bound)
        yield from np.eye(size, dtype=int)[::-1].tolist()
        for base in count(1):
            yield [base**power for power in range(size)]

    def _form(self, coefficients: list[int]) -> Poly:
        gens = self._ideal.ring.gens()
        return sum(c * gens[index] for c, index in zip(coefficients, self._bound, strict=True))

    def irreducible_over_c(self) -> bool | None:
        """For a prime ideal: whether its zeros are irreducible over C, if that is easy to see.

        The number of components over C divides the degree of every smooth point, and a simple
        factor of a fibre's characteristic polynomial is such a point.
        """
        leads = self._ideal.basis.leads
        occurring = int(self._ideal.basis.exponents.any(axis=0).sum())
        moving = occurring - len(self._bound)
        if moving == 0 or (moving == 1 and self._ideal.is_homogeneous()):
            # Finitely many points, or lines through the origin, times a linear space.
            return hilbert.degree(leads) == 1
        bound = math.gcd(self.rank, hilbert.degree(leads))
        fibres = islice(self._special_fibres(), _FIBRES_FOR_IRREDUCIBILITY)
        for attempt, fibre in enumerate(fibres, 2):
            if bound == 1:
                break
            bound = math.gcd(bound, *self._smooth_degrees(fibre, attempt))
        return True if bound == 1 else None

    def _smooth_degrees(self, fibre: BaseIdeal, base: int) -> list[int]:
        """The degrees of some reduced points of a fibre; none if they are costly to find."""
        if self.rank > _LARGEST_FIBRE:
            equation, *others = fibre.groebner()
            roots = [] if others else [k for k in range(-2, 3) if not equation(k)]
            return [1 for root in roots if equation.derivative(0)(root)]
        action = Quotient(fibre.basis).action([base**power for power in range(len(self._bound))])
        return [factor.degree() for factor, times in action.charpoly().factor()[1] if times == 1]

    def examine_points(self) -> PrimalityProof | list[BaseIdeal]:
        """For finitely many zeros: a proof of primality, or larger ideals that share them out."""
        ideal, quotient = self._ideal, Quotient(self._ideal.basis)
        for coefficients in self._forms():
            action = quotient.action(coefficients)
            minimal = action.minpoly()
            factors = minimal.factor()[1]
            if len(factors) > 1:
                rests = quotient.evaluate([minimal // f**times for f, times in factors], action)
                order = orders.grevlex(len(ideal.variables))
                return [
                    ideal.spawn_from_basis(annihilator(quotient, rest, order)) for rest in rests
                ]
            factor, times = factors[0]
            if times > 1:
                nilpotent = quotient.terms(quotient.evaluate([factor], action)[0])
                return [ideal + [ideal.ring.from_dict(nilpotent)]]
            if factor.degree() == self.rank:
                return self._proof(self._form(coefficients))
        raise AssertionError("the forms never run out")

    def examine(self) -> PrimalityProof | list[Poly]:
        """A proof of primality, or zero divisors. No denominator may be a zero divisor."""
        fibres = islice(self._special_fibres(), _FIBRES_FOR_PRIMALITY)
        for quotient in (Quotient(f.basis) for f in fibres if Quotient.is_small(f.basis)):
            for coefficients in islice(self._forms(), len(self._bound) + _FIBRES_FOR_PRIMALITY):
                # A factorisation over Q(U) would show in every fibre.
                factor, _ = quotient.action(coefficients).charpoly().factor()[1][0]
                if factor.degree() == self.rank:
                    return self._proof(self._form(coefficients))
        for form in map(self._form, self._forms()):
            degree, factors = self._minimal_polynomial(form)
            if factors[0][1] < degree:
                # A remainder is the same zero divisor, and far cheaper to saturate by.
                return [self._ideal.reduce(factor) for factor, _ in factors]
            if degree == self.rank:
                return self._proof(form)
        raise AssertionError("the forms never run out")

    def _minimal_polynomial(self, form: Poly) -> tuple[int, list[tuple[Poly, int]]]:
        """Its degree, and its factors at the form with the degree of each."""
        ideal = self._ideal
        wider = ring([*ideal.variables, " value"])
        graph = [*ideal.groebner(), wider.gens()[-1] - convert(form, wider)]
        image = type(ideal)(graph, [*ideal.variables, " value"]).eliminate(*self._bound_names)
        minimal = reduce(lambda first, second: first.gcd(second), image.groebner())
        factors = [(f, int(f.degrees()[-1])) for f in irreducible_factors(minimal)]
        gens = ideal.ring.gens()
        return int(minimal.degrees()[-1]), [
            (convert(factor, wider).compose(*gens, form, ctx=ideal.ring), degree)
            for factor, degree in factors
            if degree
        ]

    def _proof(self, form: Poly) -> PrimalityProof:
        field = f"Q({', '.join(self._free_names)})" if self._free_names else "Q"
        steps = [
            f"over {field} the quotient has dimension {self.rank}, and {format_polynomial(form)} "
            "has an irreducible minimal polynomial of that degree"
        ]
        if self.denominators:
            steps.append(f"no denominator of the basis over {field} is a zero divisor")
        return PrimalityProof(tuple(steps), self.irreducible_over_c)
