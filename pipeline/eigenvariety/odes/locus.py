"""From formulas and equations in the parameters to a field of coefficients.

The equations cut out a set with some irreducible components. On each, the parameters generate the
fraction field of Q[parameters]/p for a prime p. A triangular set writes that field as ``Field``
needs it: each of its equations gives one parameter, as a quotient or as a root.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter
from typing import TYPE_CHECKING, NamedTuple

from eigenvariety.arithmetic.fields import (
    SCRATCH,
    Field,
    Fraction,
    adjoin,
    cleared,
    embedded,
    irreducible_factors,
    square_root,
)
from eigenvariety.arithmetic.fields.extension import (
    integral_real_roots,
    root_in,
)
from eigenvariety.arithmetic.fields.factoring import degree
from eigenvariety.arithmetic.fields.field import Bound, is_pi
from eigenvariety.errors import InputError
from eigenvariety.odes.formulas import Formula, NamedRadical, names_in, value_of
from eigenvariety.polynomials import Poly, convert, ring
from eigenvariety.polynomials.operations import coefficients_in, coprime, dot, substitute
from eigenvariety.polynomials.terms import places_of

if TYPE_CHECKING:
    from eigenvariety.algebra import Ideal

MAX_DEGREE = 64  # of the coefficients over Q(free parameters)


class Binding(NamedTuple):
    """An equation that is irreducible in one variable, over the field of those bound before."""

    name: str
    equation: Poly

    @property
    def place(self) -> int:
        return places_of(self.equation.context(), [self.name])[0]

    @property
    def degree(self) -> int:
        return int(self.equation.degrees()[self.place])

    @property
    def coefficients(self) -> list[Poly]:
        return coefficients_in(self.equation, self.place)

    @property
    def lead(self) -> Poly:
        return self.coefficients[-1]

    def over(self, field: Field, values: Mapping[str, Fraction]) -> Poly:
        """The equation in z, with integer coefficients and a leading one that has no root."""
        numbers, _ = cleared(field, [value_of(c, field, values) for c in self.coefficients])
        poly = dot(numbers, (field.scratch**k for k in range(len(numbers))))
        return coprime([field.monic(poly)])[0]


@dataclass(frozen=True)
class Locus:
    """The general point of an irreducible set of values for the parameters.

    Its ``equations`` and ``bindings`` are written in the field that holds before they bind.
    """

    field: Field
    values: Mapping[str, Fraction]  # of each name that is no variable of the field
    equations: tuple[Poly, ...] = ()
    bindings: tuple[Binding, ...] = ()

    def value(self, formula: Formula) -> Fraction:
        return formula.at(self.field, self.values)


def substitution(
    parameters: Sequence[str],
    unknowns: Sequence[str],
    roots: Sequence[NamedRadical],
    given: Mapping[str, Formula],
) -> tuple[Locus, list[NamedRadical]]:
    """The locus on which some parameters equal formulas, and the roots that are no numbers.

    Those stay parameters, which are still to be bound. ``ZeroDivisionError`` may be raised.
    """
    by_name = {root.name: root for root in roots}
    formulas = {**{root.name: root.radicand for root in roots}, **given}
    order = _in_order(formulas)
    numbers, values = Field(), dict[str, Fraction]()
    for name in order:
        if formulas[name].names() <= values.keys():
            value = formulas[name].at(numbers, values)
            values[name] = _radical(value, by_name[name].degree) if name in by_name else value
            _check_degree(numbers)
    is_complex = not all(numbers.is_real(value.numerator) for value in values.values())
    left = [by_name[name] for name in order if name in by_name and name not in values]
    free = [name for name in parameters if name not in given]
    if left and len(free) == 1 and is_pi(free[0]) and not is_complex:
        numbers = numbers.as_base().base((), free)
        values = {name: value.over(numbers) for name, value in values.items()}
        left = [root for root in left if not _is_placed(root, numbers, values)]
    free += (root.name for root in left)
    field = numbers.as_base(is_complex=is_complex).base(unknowns, free)
    values = {name: value.over(field) for name, value in values.items()}
    for name in order:
        if name in given and name not in values:
            values[name] = given[name].at(field, values)
    return Locus(field, values), left


def _is_placed(root: NamedRadical, field: Field, values: dict[str, Fraction]) -> bool:
    """Gives the square root of a positive number in π its value, where it is one."""
    if root.degree != 2 or not root.radicand.names() <= {*values, *field.parameters}:
        return False
    if (radicand := root.radicand.at(field, values)).sign() <= 0:
        return False
    value = square_root(radicand)
    values[root.name] = value * value.sign()
    return True


def _in_order(formulas: Mapping[str, Formula]) -> list[str]:
    """Each name after those that its formula needs, and else in the given order."""
    needs = {name: sorted(formula.names() & formulas.keys()) for name, formula in formulas.items()}
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        name = min(error.args[1], key=lambda name: " " in name)  # a parameter, and not a root
        raise InputError(
            f"the value of {name} depends on {name} itself: for an equation, use --where"
        ) from None


def _radical(number: Fraction, index: int) -> Fraction:
    field, radicand = number.field, number.numerator
    if index == 2 or not radicand:
        return Fraction(field, embedded.sqrt(field, radicand))
    if not field.is_real(radicand) or field.sign(radicand) < 0:
        raise InputError(
            f"a root of degree {index} of a number that is not positive has several readings: "
            "take the sign out, as in -2^(1/3)"
        )
    return Fraction(field, embedded.radical(field, radicand, index))


def _check_degree(field: Field, growth: int = 1) -> None:
    if field.size() * growth > MAX_DEGREE:
        raise InputError(f"the algebraic numbers are past the limit of degree {MAX_DEGREE}")


def components(
    whole: Locus,
    equations: Sequence[Poly],
    nonzero: Sequence[Poly],
    radicals: Collection[str] = (),
    most_real_points: float = 0,
) -> list[Locus]:
    """The components of a locus on which polynomials of its field vanish, the largest first.

    One on which a ``nonzero`` polynomial vanishes is left out, and so is one that makes one of
    the ``radicals`` negative. A component of finitely many points gives way to its real ones, if it
    has some and not too many.
    """
    if not any(equations):
        return [whole]
    from eigenvariety.algebra import Ideal  # Most systems are solved without the engine.

    field, names = whole.field, list(whole.field.places)
    relations = [relation for _, relation in field.base_steps()]
    variables = (*field.parameters, *(names[place] for place, _ in reversed(field.base_steps())))
    if not variables:
        return []
    context, found = ring(variables), []
    ideal = Ideal([convert(poly, context) for poly in (*equations, *relations)], variables)
    primes = (prime.ideal for prime in ideal.minimal_primes())
    for prime in sorted(primes, key=lambda prime: -prime.dimension()):
        is_negative = any(_cannot_vanish(g, radicals) for g in prime.groebner())
        if not (is_negative or any(convert(poly, context) in prime for poly in nonzero)):
            own = (field.reduce(convert(g, field.ring)) for g in prime.minimal_generators())
            part = replace(whole, equations=tuple(filter(None, own)))
            bindings = triangular_set(prime, field.parameters)
            is_finite = most_real_points and not prime.dimension() and not field.is_complex
            points = _real_points(part, bindings) if is_finite else ()
            kept = [p for p in points if all(p.values[name].sign() >= 0 for name in radicals)]
            found += kept if 0 < len(kept) <= most_real_points else [_general_point(part, bindings)]
    return found


def _cannot_vanish(poly: Poly, radicals: Collection[str]) -> bool:
    """Whether it is a sum of positive terms that is linear in some radical, like √(ab) + √a √b.

    A radical of a negative number is imaginary, and r² + 2 may vanish.
    """
    is_linear = any(degree == 1 for degree in poly.degrees())
    is_sum = len(poly) > 1 and all(c > 0 for c in poly.coeffs())
    return is_linear and is_sum and names_in(poly) <= set(radicals)


def triangular_set(prime: "Ideal", names: Collection[str]) -> list[Binding]:
    """Equations for those of some variables that a prime ideal binds, the lowest first.

    Linear ones are preferred, since they add nothing to the degree of the field.
    """

    def cost(binding: Binding) -> tuple[object, ...]:
        lead = binding.lead
        is_kept = is_pi(binding.name) or " " in binding.name  # π, or a root
        size = len(lead) + lead.total_degree(), len(binding.equation)
        return binding.degree, is_kept, size, abs(lead.leading_coefficient())

    def options(basis: Sequence[Poly], among: Collection[str]) -> Iterator[Binding]:
        for poly in (coprime([element])[0] for element in basis):
            yield from (Binding(name, poly) for name in among if name in names_in(poly))

    found: list[Binding] = []
    # No coefficient of an element of a reduced basis lies in the ideal, so each is a true equation.
    while best := min(options(prime.groebner(), names), key=cost, default=None):
        if best.degree > 1:
            basis = prime.groebner(eliminating=[best.name])
            best = min(options(basis, [best.name]), key=cost)
        found.insert(0, best)
        if len(prime.variables) == 1:
            break
        prime = prime.eliminate(best.name)
    return found


def _general_point(whole: Locus, bindings: Sequence[Binding]) -> Locus:
    bound = {binding.name for binding in bindings}
    field = whole.field.base(parameters=[p for p in whole.field.parameters if p not in bound])
    values: dict[str, Fraction] = {}
    for name, equation in ((b.name, b.over(field, values)) for b in bindings):
        (factor,) = coprime(irreducible_factors(field, equation)[:1])
        if not (field.is_real(factor) or field.is_complex):
            _bind_imaginary_unit(field, factor, name)
        values[name] = _bound_root(field, factor, name)
    return replace(_with_values(whole, field.as_base(), values), bindings=tuple(bindings))


def _bind_imaginary_unit(field: Field, factor: Poly, name: str) -> None:
    """A root of A + iB has i = -A/B. So written, an answer holds for the conjugate factor too."""
    height = len(field.relations)
    parameter = field.imaginary if degree(factor) == 1 else field.generator(height)
    parts = (substitute(part, {SCRATCH: parameter}) for part in field.real_and_imaginary(factor))
    field.is_complex, field.bound_unit = True, (height, Bound(name, -next(parts), next(parts)))


def _bound_root(field: Field, irreducible: Poly, name: str) -> Fraction:
    """A root that is written as the parameter itself, and so stands for each of its values."""
    if degree(irreducible) == 1:
        return adjoin(field, irreducible)
    _check_degree(field, degree(irreducible))
    root, new = root_in(field, irreducible), field.generator(len(field.relations))
    field.extend(root.relation, Bound(name, root.lead * new - root.shift, root.scale))
    return Fraction(field, root.numerator(new), root.lead)


def _real_points(whole: Locus, bindings: Sequence[Binding]) -> Iterator[Locus]:
    def solved(field: Field, values: dict[str, Fraction]) -> Iterator[Locus]:
        if len(values) == len(bindings):
            yield replace(_with_values(whole, field.as_base(), values), bindings=tuple(bindings))
            return
        binding = bindings[len(values)]
        for root in integral_real_roots(field, binding.over(field, values)):
            _check_degree(root.field)
            moved = {name: value.over(root.field) for name, value in values.items()}
            yield from solved(root.field, moved | {binding.name: root})

    return solved(whole.field.base(parameters=()), {})


def _with_values(whole: Locus, base: Field, bound: Mapping[str, Fraction]) -> Locus:
    """The locus over a new base, in which some of its parameters have values."""
    field = base.base()
    values = {name: value.over(field) for name, value in bound.items()}
    for name, value in whole.values.items():
        values[name] = Formula(value.numerator, value.denominator).at(field, values)
    return replace(whole, field=field, values=values)
