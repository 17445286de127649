"""Chooses the method that solves a system, and says what is known without one."""

from collections.abc import Sequence
from dataclasses import dataclass

import sympy
from sympy import Expr

from eigenvariety.arithmetic.fields import Tower
from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.solver import eigenfunctions
from eigenvariety.solver.escape.poles import first_singularity, reversed_quotient
from eigenvariety.solver.escape.verdict import Verdict
from eigenvariety.solver.forms.motion import Motion, Quotient, at_rest
from eigenvariety.solver.forms.projective import solve_projective
from eigenvariety.solver.output.expressions import Writer
from eigenvariety.solver.output.symbols import Symbols
from eigenvariety.solver.planar.equilibria import RestPoint, find_equilibria
from eigenvariety.solver.planar.escape.general import general_escape
from eigenvariety.solver.planar.forms.cubic import solve_by_cubic
from eigenvariety.solver.planar.forms.hypergeometric import Hypergeometric, solve_hypergeometric
from eigenvariety.solver.planar.forms.inversion import solve_by_inversion
from eigenvariety.solver.planar.forms.orbit import solve_on_orbit
from eigenvariety.solver.planar.forms.separable import solve_separable
from eigenvariety.solver.planar.forms.triangular import (
    Fibration,
    fibrations,
    solve_linear_fibre,
    solve_split,
)
from eigenvariety.solver.planar.forms.writing import ClosedForm as PlanarForm
from eigenvariety.solver.planar.forms.writing import write_solution
from eigenvariety.solver.search import Spectrum
from eigenvariety.solver.variables import Point, at_start, start_of, tower_for, velocity


@dataclass(frozen=True)
class ClosedForm:
    tower: Tower
    form: PlanarForm
    method: str
    nonzero: tuple[Poly, ...] = ()
    caveat: str | None = None

    def expressions(self, symbols: Symbols) -> list[Expr]:
        return write_solution(Writer(self.tower, symbols), self.form)


def find_closed_form(
    spectrum: Spectrum, point: Point | None, deadline: float | None = None
) -> ClosedForm | None:
    """Tries the methods in order, the ones with the plainest answers first."""
    if spectrum.system.parameters:
        return None
    tower = tower_for(spectrum.system)
    system = spectrum.system.over(tower.ring)
    start = start_of(system, point)
    motion = at_rest(tower, start) if point and not any(velocity(system, point)) else None
    motion = motion or solve_projective(system, tower, start)
    if motion or system.dimension != 2:
        return motion and ClosedForm(tower, motion, motion.method)
    options = fibrations(system, tower)
    motion = solve_split(system, tower, options, start)
    for option in options:
        motion = motion or solve_linear_fibre(system, option, start)
    planar = eigenfunctions.find_spectrum(system, min(spectrum.degree, 2), tower)
    motion = motion or solve_by_inversion(system, planar, [o.u for o in options], start)
    if point:
        motion = motion or solve_on_orbit(system, tower, point)
    form: PlanarForm | None = motion or solve_by_cubic(
        system, planar, find_equilibria(system)[0], start
    )
    for option in options:
        form = form or solve_separable(option, start)
        form = form or solve_hypergeometric(option, start)
    caveat = "Where the autonomous coordinate starts at rest this may fail: use --at there."
    is_special = form and form.method == Hypergeometric.method and not point
    return form and ClosedForm(tower, form, form.method, (), caveat if is_special else None)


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
    equilibria: Sequence[RestPoint],
) -> Verdict:
    """The verdict for one direction of time; its time is positive in both."""
    system = spectrum.system.over(tower_for(spectrum.system).ring)
    if not any(velocity(system, point)):
        return Verdict("never", "the initial point is an equilibrium")

    def singularity(*quotients: Quotient) -> Verdict:
        return first_singularity([q if direction > 0 else reversed_quotient(q) for q in quotients])

    if form and isinstance(form.form, Motion):
        verdict = singularity(*form.form.watched)
        if verdict.status != "undecided":
            return verdict
    if system.dimension != 2:
        return Verdict("undecided", "no proof applies without a closed form")
    sinks = [p.balls for p in equilibria if p.attracts(direction)]
    judged = [
        (option if direction > 0 else option.reversed(), singularity(u) if u else None)
        for option, u in _coordinates(system, point)
    ]
    curves = eigenfunctions.find_spectrum(system).curves
    system = system if direction > 0 else system.reversed()
    return general_escape(system, point, curves, sinks, judged)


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
