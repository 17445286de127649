"""What the linear conservation laws and eigenfunctions of a large polynomial system save.

With the laws L for parameters, the search runs in the other variables x alone. A Darboux
polynomial of the whole is one there too, so it is a combination of products of the generators G
found there, with coefficients rational in L. If the leading forms of the G are free of L and
algebraically independent, then those coefficients are polynomials, and no degree cancels. So the L
and the G generate all, through the same degree. Otherwise the whole system is searched.
"""

from collections.abc import Iterator, Sequence

from eigenvariety.arithmetic.budget import Budget
from eigenvariety.arithmetic.fields import Field, Fraction
from eigenvariety.arithmetic.linear.fraction_free import independent_rows
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.polynomials.terms import degree_in, homogeneous_part
from eigenvariety.solver.closed_forms.level_sets import LevelSet, linear_level_set
from eigenvariety.solver.darboux.cofactors import Cofactor
from eigenvariety.solver.darboux.polytope import shifts_of
from eigenvariety.solver.darboux.search import Darboux, darboux_polynomials
from eigenvariety.solver.darboux.solutions import Generator, Solution
from eigenvariety.solver.eigenfunctions import Spectrum
from eigenvariety.solver.eigenfunctions.linear import LinearPair
from eigenvariety.solver.eigenfunctions.spectrum import spectrum_of
from eigenvariety.solver.variables import InitialValueProblem, initial_name

MIN_VARIABLES = 8  # with fewer, the further parameters cost more than the variables did
MAX_FILL = 3  # the factor by which putting in the laws may raise the number of terms


def by_level_set(system: System, degree: int, budget: Budget) -> Iterator[Darboux]:
    """What ``darboux_polynomials`` gives, from the smaller system for as long as that proves it."""
    done = 0
    if level := _smaller(system):
        for darboux in darboux_polynomials(level.problem.system, degree, budget):
            if not (darboux.is_complete and _generate_all(level, darboux.generators)):
                break
            done = darboux.degree
            yield Darboux(_in_whole(system, level, darboux.generators), done, is_complete=True)
    if done < degree:
        yield from (d for d in darboux_polynomials(system, degree, budget) if d.degree > done)


def _smaller(system: System) -> LevelSet | None:
    """A level set, if the search is likely to be shorter there."""
    if system.dimension < MIN_VARIABLES:
        return None
    level = linear_level_set(InitialValueProblem.of(system))
    most = MAX_FILL * len(shifts_of(system))
    return level if level and len(shifts_of(level.problem.system)) <= most else None


def _generate_all(level: LevelSet, generators: Sequence[Generator]) -> bool:
    system = level.problem.system.in_field()
    field = system.coefficients
    places = [*system.places, *(field.places[name] for name in level.constants)]
    if any(
        g.cofactor.conjugates > 1 or degree_in(g.polynomial, places) > g.degree for g in generators
    ):
        return False
    leading = (homogeneous_part(g.polynomial, system.places, g.degree) for g in generators)
    rank = len(list(independent_rows(map(system.gradient, leading), field.reduce)))
    return rank == len(generators)


def _in_whole(
    system: System, level: LevelSet, generators: Sequence[Generator]
) -> tuple[Generator, ...]:
    """The laws, and the generators with those put in."""
    field, wide = system.in_field().coefficients, level.state[0].field
    state = {initial_name(x): wide.variable(x) for x in system.state}
    laws = {name: value.at(state) for name, value in level.constants.items()}
    found = [_generator(field, law, Fraction(field, 0), 1) for law in laws.values()]
    for generator in generators:
        cofactor = generator.cofactor.value
        pair = (Fraction(cofactor.field, generator.polynomial), cofactor)
        poly, cofactor = (part.over(wide).at(laws) for part in pair)
        found.append(_generator(field, poly, cofactor, generator.degree))
    return tuple(found)


def _generator(field: Field, poly: Fraction, cofactor: Fraction, degree: int) -> Generator:
    solution = Solution(poly.over(field).numerator, {})
    return Generator(Cofactor(cofactor.over(field)), degree, (solution,))


def linear_spectrum(
    system: System, laws: Sequence[Poly], pairs: Sequence[LinearPair], budget: Budget
) -> Spectrum:
    """One that is complete through no degree, for a closed form where the search gave nothing."""
    own, field = system.coefficients, system.in_field().coefficients
    every = (*((Fraction(own, 0), law) for law in laws), *pairs)
    generators = tuple(_generator(field, Fraction(own, form), value, 1) for value, form in every)
    return spectrum_of(system, Darboux(generators, 1, is_complete=False), budget)
