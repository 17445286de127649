"""Everything exact about one system and one initial point, before any of it is written down."""

from dataclasses import dataclass

from eigenvariety.odes import System
from eigenvariety.polynomials import Poly
from eigenvariety.solver.escape.verdict import Verdict
from eigenvariety.solver.planar.equilibria import RestPoint, find_equilibria
from eigenvariety.solver.search import Spectrum, search
from eigenvariety.solver.solutions import ClosedForm, escape, find_closed_form
from eigenvariety.solver.variables import Point, Start, start_of, tower_for, unknowns_for

DIRECTIONS = {"forward": 1, "backward": -1}


@dataclass(frozen=True)
class Analysis:
    system: System  # in the ring of ``tower_for``
    degree: int
    point: Point | None
    start: Start
    spectrum: Spectrum
    closed_form: ClosedForm | None
    equilibria: list[RestPoint]
    resting_curves: list[Poly]

    def escape(self, direction: int) -> Verdict:
        """The verdict for one direction of time; its time is positive in both."""
        if self.point is None:
            raise ValueError("an escape time needs an initial point")
        return escape(self.spectrum, self.closed_form, self.point, direction, self.equilibria)


def analyse(system: System, degree: int, point: Point | None) -> Analysis:
    spectrum = search(system, degree, unknowns=unknowns_for(system))
    form = find_closed_form(spectrum, point)
    system = system.over(tower_for(system).ring)
    start = start_of(system, point)
    return Analysis(system, degree, point, start, spectrum, form, *find_equilibria(system))
