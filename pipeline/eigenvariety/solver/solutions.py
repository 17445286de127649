"""Chooses the method that solves a system, and says what is known without one."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

import sympy
from sympy import Expr

from eigenvariety.arithmetic.fields import Field, Fraction
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly, convert, primitive
from eigenvariety.polynomials.operations import to_univariate
from eigenvariety.solver.escape.growth import grows_slowly, on_a_line
from eigenvariety.solver.escape.levels import has_bounded_levels, polynomial_integrals
from eigenvariety.solver.escape.poles import first_singularity, reversed_quotient
from eigenvariety.solver.escape.verdict import Verdict
from eigenvariety.solver.failures import Report, attempt
from eigenvariety.solver.forms.inversion import is_explicit, solve_by_inversion
from eigenvariety.solver.forms.motion import Motion, Quotient, at_rest, from_observables
from eigenvariety.solver.forms.projective import solve_projective
from eigenvariety.solver.forms.reduction import Level, linear_level
from eigenvariety.solver.forms.triangular import solve_triangular
from eigenvariety.solver.output.expressions import Writer
from eigenvariety.solver.output.symbols import Symbols
from eigenvariety.solver.planar.equilibria import RestPoint
from eigenvariety.solver.planar.escape.general import general_escape
from eigenvariety.solver.planar.fibrations import Fibration, fibrations
from eigenvariety.solver.planar.forms.cubic import Cubic, solve_by_cubic
from eigenvariety.solver.planar.forms.hypergeometric import Hypergeometric, solve_hypergeometric
from eigenvariety.solver.planar.forms.orbit import solve_on_orbit
from eigenvariety.solver.planar.forms.writing import write_solution
from eigenvariety.solver.search import Spectrum, search
from eigenvariety.solver.search.budget import Budget
from eigenvariety.solver.variables import (
    Point,
    at_point,
    at_start,
    field_for,
    start_of,
    tower_for,
    unknowns_for,
    velocity,
)

T = TypeVar("T")
LINEAR_FLOW = "the closed form by a linear flow"


@dataclass(frozen=True)
class ClosedForm:
    """A solution of the system, or of the last of the smaller ones to which ``levels`` lead."""

    field: Field
    form: Motion | Cubic | Hypergeometric
    levels: tuple[Level, ...] = ()

    @property
    def method(self) -> str:
        return "linear first integrals, then " * bool(self.levels) + self.form.method

    def _symbols(self, symbols: Symbols) -> list[Symbols]:
        """Those of the system, and then of each smaller one."""
        found = [symbols]
        for level in self.levels:
            outer, write = found[-1], Writer(level.field, found[-1])
            variables, initial = (
                tuple(row[k] for k in level.kept) for row in (outer.variables, outer.initial)
            )
            parameters = (*outer.parameters, *map(write.poly, level.constants))
            inner = replace(outer, variables=variables, initial=initial, parameters=parameters)
            found.append(replace(inner, taken=outer.names()))
        return found

    def expressions(self, symbols: Symbols) -> list[Expr]:
        *outer, inner = self._symbols(symbols)
        write, form = Writer(self.field, inner), self.form
        state = write.motion(form) if isinstance(form, Motion) else write_solution(write, form)
        for level, names in zip(self.levels[::-1], outer[::-1], strict=True):
            values = {1 + k: value for k, value in zip(level.kept, state, strict=True)}
            state = list(map(Writer(level.field, names, values=values).fraction, level.state))
        return state

    def nonzero(self, symbols: Symbols) -> list[Expr]:
        """What must not vanish. After first integrals, that may depend on the initial point."""
        *outer, inner = self._symbols(symbols)
        found: list[Expr] = []
        for level, names in zip(self.levels, outer, strict=True):
            below = _factors(level.field, (value.denominator for value in level.state))
            found += map(Writer(level.field, names).expanded, below)
        if isinstance(self.form, Motion) and self.field.parameters:
            needed = (poly for row in self.form.coordinates for p in row for poly in p.needed())
            found += map(Writer(self.field, inner).expanded, _factors(self.field, needed))
        if isinstance(self.form, Motion):
            factors = (primitive(f) for poly in self.form.divisors() for f, _ in poly.factor()[1])
            found += map(Writer(self.field, inner).expanded, factors)
        return found


def _factors(field: Field, polys: Iterable[Poly]) -> list[Poly]:
    """Irreducible polynomials in the parameters: where none vanishes, none of the given does."""
    found = {}
    for poly in {str(poly): poly for poly in polys if not poly.is_constant()}.values():
        numbers = list(field.coefficients(poly).values())
        shortest = min(numbers, key=lambda number: (len(number), number.total_degree()))
        for part, _ in shortest.factor()[1]:
            for factor, _ in field.rationalise(part)[1].factor()[1]:
                found[str(primitive(factor))] = primitive(factor)
    return sorted(found.values(), key=lambda poly: (len(poly), str(poly)))


def _planes(spectrum: Spectrum) -> list[Poly]:
    """The invariant hyperplanes, the rational ones first."""
    planes = [i.polynomial for i in spectrum.invariants if i.degree == 1]
    explicit = [plane for plane in planes if is_explicit(spectrum, plane)]
    return sorted(explicit, key=lambda plane: not spectrum.field.is_rational(plane))


def _directly(system: System, point: Point | None) -> ClosedForm | None:
    """The methods that need no search."""
    field = field_for(system)
    system = system.over(field.ring)
    start = start_of(system, point)
    if point and not any(at_point(rate, point) for rate in system.field):
        return ClosedForm(field, at_rest(field, start))
    rates = [Fraction(field, rate, system.denominator) for rate in system.field]
    if block := solve_projective(dict(zip(system.places, rates, strict=True)), start):
        parts = block.method, system.coordinates, block.values, block.watched
        return ClosedForm(field, from_observables(system, field, *parts))
    return None


def _in(field: Field, form: Motion | Cubic | Hypergeometric | None) -> ClosedForm | None:
    return ClosedForm(field, form) if form else None


def _on_level(
    spectrum: Spectrum, point: Point | None, deadline: float | None, report: Report | None
) -> ClosedForm | None:
    """Any method, for the smaller system on the level set of the linear first integrals."""
    if not (level := linear_level(spectrum.system, point)):
        return None
    smaller, there = level.system, point and tuple(point[k] for k in level.kept)
    form = attempt(LINEAR_FLOW, lambda: _directly(smaller, there), report)
    if not form:
        unknowns = unknowns_for(smaller)
        found = search(smaller, spectrum.degree, unknowns=unknowns, deadline=deadline)
        form = find_closed_form(found, there, deadline, report)
    return form and replace(form, levels=(level, *form.levels))


def _attempts(
    spectrum: Spectrum, point: Point | None, deadline: float | None, report: Report | None
) -> Iterator[ClosedForm | None]:
    def tried(name: str, method: Callable[..., T], *arguments: object) -> T | None:
        return attempt(f"the closed form {name}", lambda: method(*arguments), report)

    system, field, planes = spectrum.system, spectrum.field, _planes(spectrum)
    start = start_of(system, point)
    cascade = tried("of a triangular system", solve_triangular, system, field, planes, start)
    if cascade and not cascade.is_retimed:
        yield ClosedForm(field, cascade)
    yield _in(field, tried("by inversion", solve_by_inversion, spectrum, planes, start))
    yield tried("by linear first integrals", _on_level, spectrum, point, deadline, report)
    if system.dimension == 2 and not system.parameters:
        tower = tower_for(system)
        planar = system.over(tower.ring)
        if point:
            yield _in(tower, tried("along the orbit", solve_on_orbit, planar, tower, point))
        yield _in(field, tried("by a cubic", solve_by_cubic, spectrum, start))
        for option in fibrations(planar, tower):
            there = start_of(planar, point)
            yield _in(tower, tried("by Gauss's equation", solve_hypergeometric, option, there))
    yield _in(field, cascade)  # a new time comes last, as it hides the poles


def find_closed_form(
    spectrum: Spectrum,
    point: Point | None,
    deadline: float | None = None,
    report: Report | None = None,
) -> ClosedForm | None:
    """Tries the methods in order, the plainest first. ``report`` hears of each one that fails."""
    if form := attempt(LINEAR_FLOW, lambda: _directly(spectrum.system, point), report):
        return form
    for form in _attempts(spectrum, point, deadline, report):
        if form:
            return form
        Budget(deadline).check()
    return None


def conditions(
    form: ClosedForm, point: Point | None, symbols: Symbols
) -> tuple[list[Expr], str | None]:
    """The polynomials in the parameters that must not vanish, and a caveat on the initial point."""
    needed = list(dict.fromkeys(form.nonzero(symbols)))
    on_start = [sympy.expand(condition) for condition in needed if condition.has(*symbols.initial)]
    caveat = None
    if on_start:
        caveat = f"Where {' or '.join(map(str, on_start))} is 0 this may fail: use --at there."
    elif isinstance(form.form, Hypergeometric) and not point:
        caveat = "Where the autonomous coordinate starts at rest this may fail: use --at there."
    return [condition for condition in needed if not condition.has(*symbols.initial)], caveat


def _coordinates(system: System, point: Point | None) -> list[tuple[Fibration, Quotient | None]]:
    start = start_of(system, point)
    return [
        (option, option.base_solution(start).reduced() if option.is_riccati else None)
        for option in fibrations(system, tower_for(system))
        if option.is_rational
    ]


def escape(
    spectrum: Spectrum,
    form: ClosedForm | None,
    point: Point,
    direction: int,
    equilibria: Iterable[RestPoint],
) -> Verdict:
    """The verdict for one direction of time; its time is positive in both."""
    system = spectrum.system.over(tower_for(spectrum.system).ring)
    if not any(velocity(system, point)):
        return Verdict("never", "the initial point is an equilibrium")

    def singularity(*quotients: Quotient) -> Verdict:
        return first_singularity([q if direction > 0 else reversed_quotient(q) for q in quotients])

    if form and isinstance(form.form, Motion) and form.form.watched is not None:
        verdict = singularity(*form.form.watched)
        if verdict.status != "undecided":
            return verdict
    ahead = system if direction > 0 else system.reversed()
    if grows_slowly(ahead):
        return Verdict("never", "the distance from the origin grows at most exponentially")
    if system.dimension == 1:
        return on_a_line(to_univariate(ahead.field[0], system.places[0]), point[0])
    if has_bounded_levels(spectrum.system, polynomial_integrals(spectrum)):
        return Verdict("never", "a first integral with bounded level sets traps the orbit")
    if system.dimension > 2:
        return Verdict("undecided", "neither a closed form nor a bound on the growth decides it")
    sinks = [p.balls for p in equilibria if p.attracts(direction)]
    judged = [
        (option if direction > 0 else option.reversed(), singularity(u) if u else None)
        for option, u in _coordinates(system, point)
    ]
    lines = [convert(p, system.ring) for p in _planes(spectrum) if spectrum.field.is_rational(p)]
    return general_escape(ahead, point, lines, sinks, judged)


def known_relations(
    spectrum: Spectrum, point: Point | None, symbols: Symbols
) -> list[tuple[Expr, Expr]]:
    """What is still known in closed form: an autonomous coordinate, or the eigenfunctions."""
    system, known = spectrum.system, []
    if system.dimension == 2 and not system.parameters:
        for option, u in _coordinates(system.over(tower_for(system).ring), point):
            if u:
                write = Writer(option.tower, symbols)
                known.append((write.poly(option.u), write.quotient(u)))
    if known and spectrum.independent < 2:
        return known
    write, start = Writer(spectrum.field, symbols, spectrum.roots), start_of(system, point)
    for pair in spectrum.basis:
        top, bottom, rate = pair.numerator, pair.denominator, pair.eigenvalue
        if not at_start(bottom, start):
            top, bottom, rate = bottom, top, -rate
        value = write.ratio(at_start(top, start), at_start(bottom, start))
        known.append((write.ratio(top, bottom), value * sympy.exp(write.fraction(rate) * write.t)))
    return known
