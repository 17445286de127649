"""The smaller system on a level set of the linear first integrals."""

from dataclasses import dataclass

from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.odes import System
from eigenvariety.polynomials.operations import dot
from eigenvariety.solver.exponential_sums.sums import require
from eigenvariety.solver.variables import InitialValueProblem, composed, unknowns_for


@dataclass(frozen=True)
class LevelSet:
    """From a general initial point, the integrals' values are parameters of the ``problem``."""

    problem: InitialValueProblem
    constants: dict[str, Fraction]  # those parameters, in the initial point
    state: tuple[Fraction, ...]  # every coordinate, in those of the problem and the initial point


def linear_level_set(larger: InitialValueProblem) -> LevelSet | None:
    size = larger.system.dimension
    if not 0 < (count := len(larger.field.dependencies(larger.system.rates))) < size:
        return None
    names = [f"integral {k} of {size}" for k in range(count) if larger.is_general]
    larger = larger.with_parameters(names)
    system, field = larger.system, larger.field
    constants, solved = {}, {}
    for k, relation in enumerate(field.dependencies(system.rates)):
        integral = dot(relation, system.coordinates)
        require(not system.derivative(integral))
        value = larger.at_start(integral)
        if names:
            constants[names[k]], value = value, Fraction(field, field.variable(names[k]))
        last = max(j for j, entry in enumerate(relation) if entry)
        solved[system.places[last]] = (value - integral) / relation[last] + system.coordinates[last]
    kept = [k for k, place in enumerate(system.places) if place not in solved]
    state = tuple(system.state[k] for k in kept)
    smaller = field.base((*state, *unknowns_for(state)))
    rates = [composed(system.rate_of(system.coordinates[k]), solved).over(smaller) for k in kept]
    start = tuple(larger.start[k].over(smaller) for k in kept)
    coordinates = (solved.get(k, Fraction(field, field.ring.gen(k))) for k in system.places)
    return LevelSet(
        InitialValueProblem(System.of(state, rates), start),
        constants,
        tuple(value.at(constants) for value in coordinates),
    )
