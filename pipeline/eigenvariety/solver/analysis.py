"""Everything exact about one system and one initial point, before any of it is written down."""

from dataclasses import dataclass

from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.solver.eigenfunctions import Spectrum, find_spectrum
from eigenvariety.solver.escape.poles import first_singularity, reversed_quotient
from eigenvariety.solver.escape.verdict import Verdict
from eigenvariety.solver.forms.motion import Motion, Quotient, at_rest
from eigenvariety.solver.forms.projective import solve_projective
from eigenvariety.solver.planar.equilibria import RestPoint, find_equilibria
from eigenvariety.solver.planar.escape.general import general_escape
from eigenvariety.solver.planar.forms.cubic import solve_by_cubic
from eigenvariety.solver.planar.forms.hypergeometric import solve_hypergeometric
from eigenvariety.solver.planar.forms.inversion import solve_by_inversion
from eigenvariety.solver.planar.forms.orbit import solve_on_orbit
from eigenvariety.solver.planar.forms.separable import solve_separable
from eigenvariety.solver.planar.forms.triangular import (
    Fibration,
    fibrations,
    solve_linear_fibre,
    solve_split,
)
from eigenvariety.solver.planar.forms.writing import ClosedForm
from eigenvariety.solver.variables import Point, Start, start_of, tower_for, velocity

DIRECTIONS = {"forward": 1, "backward": -1}


@dataclass(frozen=True)
class Analysis:
    system: System  # in the ring of the spectrum's tower
    degree: int
    point: Point | None
    start: Start
    spectrum: Spectrum
    closed_form: ClosedForm | None
    coordinates: list[tuple[Fibration, Quotient | None]]  # autonomous over Q; u(t) if elementary
    equilibria: list[RestPoint]
    resting_curves: list[Poly]

    def escape(self, direction: int) -> Verdict:
        """The verdict for one direction of time; its time is positive in both."""
        if self.point is None:
            raise ValueError("an escape time needs an initial point")
        if not any(velocity(self.system, self.point)):
            return Verdict("never", "the initial point is an equilibrium")

        def singularity(*quotients: Quotient) -> Verdict:
            return first_singularity(
                [q if direction > 0 else reversed_quotient(q) for q in quotients]
            )

        if isinstance(self.closed_form, Motion):
            verdict = singularity(*self.closed_form.watched)
            if verdict.status != "undecided":
                return verdict
        sinks = [p.balls for p in self.equilibria if p.attracts(direction)]
        judged = [
            (option if direction > 0 else option.reversed(), singularity(u) if u else None)
            for option, u in self.coordinates
        ]
        system = self.system if direction > 0 else self.system.reversed()
        return general_escape(system, self.point, self.spectrum.curves, sinks, judged)


def analyse(system: System, degree: int, point: Point | None) -> Analysis:
    """Tries the methods in order, the ones with the plainest answers first."""
    tower = tower_for(system)
    system = system.over(tower.ring)
    start = start_of(system, point)
    motion = at_rest(tower, start) if point and not any(velocity(system, point)) else None
    motion = motion or solve_projective(system, tower, start)
    options = [] if motion else fibrations(system, tower)
    motion = motion or solve_split(system, tower, options, start)
    for option in options:
        motion = motion or solve_linear_fibre(system, option, start)
    # By now the tower has the roots that print best, and the eigenfunctions reuse them.
    spectrum = find_spectrum(system, degree, tower)
    motion = motion or solve_by_inversion(system, spectrum, [o.u for o in options], start)
    if point:
        motion = motion or solve_on_orbit(system, tower, point)
    equilibria, resting_curves = find_equilibria(system)
    closed_form: ClosedForm | None = motion or solve_by_cubic(system, spectrum, equilibria, start)
    for option in options:
        closed_form = closed_form or solve_separable(option, start)
        closed_form = closed_form or solve_hypergeometric(option, start)
    coordinates = [
        (option, option.base_solution(start).reduced() if option.is_riccati else None)
        for option in options
        if option.is_rational
    ]
    return Analysis(
        system, degree, point, start, spectrum, closed_form, coordinates, equilibria, resting_curves
    )
