"""The smaller system on a level set of the linear first integrals."""

from dataclasses import dataclass

from eigenvariety.arithmetic.fields import Field, Fraction, cleared
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly, ring
from eigenvariety.polynomials.operations import dot
from eigenvariety.solver.exponentials.sums import require
from eigenvariety.solver.variables import (
    Point,
    at_start,
    composed,
    field_for,
    start_of,
    value_places,
)


@dataclass(frozen=True)
class Level:
    """From a general initial point, the integrals' values are further parameters of ``system``."""

    system: System
    field: Field  # that of the larger system
    kept: tuple[int, ...]  # the coordinates that the smaller one has, counted from 0
    constants: tuple[Poly, ...]  # its further parameters, in the initial point
    state: tuple[Fraction, ...]  # every coordinate, in those kept and the initial point


def linear_level(system: System, point: Point | None) -> Level | None:
    field = field_for(system)
    system = system.over(field.ring)
    relations = field.dependencies(system.field)
    if not 0 < len(relations) < system.dimension:
        return None
    start, spare = start_of(system, point), value_places(field)
    constants: dict[int, Poly] = {}
    solved = {}
    for relation, place in zip(relations, spare, strict=False):
        integral = dot(relation, system.coordinates)
        require(not system.derivative(integral))
        value = at_start(integral, start)
        if not point:
            constants[place], value = value, field.ring.gen(place)
        last = max(k for k, entry in enumerate(relation) if entry)
        shift = Fraction(field, value - integral, relation[last])
        solved[system.places[last]] = shift + system.coordinates[last]
    kept = tuple(k for k, place in enumerate(system.places) if place not in solved)
    rates = [composed(Fraction(field, system.field[k], system.denominator), solved) for k in kept]
    polys, denominator = cleared(field, rates)
    names = tuple(system.state[k] for k in kept)
    parameters = system.parameters + tuple(f"integral {names[0]} {k}" for k in constants)
    target = ring(names + parameters)
    sources = [*(field.places[name] for name in names + system.parameters), *constants]
    mapping = {source: k for k, source in enumerate(sources)}
    *polys, denominator = (p.project_to_context(target, mapping) for p in (*polys, denominator))
    state = (solved.get(k, Fraction(field, field.ring.gen(k))) for k in system.places)
    return Level(
        System.in_lowest_terms(names, polys, parameters, denominator),
        field,
        kept,
        tuple(constants.values()),
        tuple(composed(value, constants) for value in state),
    )
