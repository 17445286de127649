"""What ``solve`` returns."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from sympy import S

from eigenvariety.solver.answer import Answer, Eigenpair, Frame
from eigenvariety.solver.output.document import solution_record
from eigenvariety.solver.output.formats import checked_digits
from eigenvariety.solver.output.latex import latex_display, latex_displays
from eigenvariety.solver.output.text import describe

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy import ndarray


class Result(Answer):
    """The eigenfunctions and the solution of a system; docs/solve-reference.md has the fields.

    numpy and matplotlib are imported when they are needed, so that solving does not wait for them.
    """

    def __init__(self, **fields: Any) -> None:
        super().__init__(**fields)
        pairs = [*self.eigenpairs, *self.generators, *self.products]
        pairs += (pair for point in self.equilibria or () for pair in point.principal)
        pairs += (pair for cycle in self.limit_cycles for pair in cycle[1:] if pair)
        self._frame.bind(pairs)

    @property
    def _frame(self) -> Frame:
        return Frame(self.variables, self.t, self.roots)

    @property
    def integrals(self) -> tuple[Eigenpair, ...]:
        """The first integrals as eigenpairs for the eigenvalue 0, so that they can be called."""
        return self._frame.bind(Eigenpair(S.Zero, integral) for integral in self.first_integrals)

    def to_json(self) -> dict[str, Any]:
        """The document that ``eigenvariety solve --json`` prints."""
        return solution_record(self).to_json()

    def text(self, digits: int | None = None) -> str:
        """The page that the result prints as. With ``digits``, it shows its numbers as decimals."""
        return describe(self, digits=checked_digits(digits))

    def latex(self, digits: int | None = None) -> str:
        """The main facts for amsmath: one display, or one for each page of a long answer."""
        return latex_displays(self, checked_digits(digits))

    def evaluate(self, times: Any, *, at: Any = None, values: Any = None) -> "ndarray":
        """The closed form at these times, with one row for each variable.

        A general solution needs the initial point ``at``, and ``values`` for its parameters.
        If ``at`` has a row for each of many points, the first axis of the result runs over those.
        """
        from eigenvariety.solver.output.arrays import solution_values

        return solution_values(self, times, at, values)

    def figure(self) -> "Figure":
        """The orbit, the level sets of eigenfunctions and the solution, as a matplotlib figure."""
        from eigenvariety.solver.output.figure import draw

        return draw(self)

    def plot(self, path: str | Path) -> None:
        """Write the ``figure`` to a file."""
        from eigenvariety.solver.output.figure import save_figure

        save_figure(self, Path(path))

    def __repr__(self) -> str:
        return describe(self)

    def _repr_latex_(self) -> str:
        return f"$${latex_display(self)}$$"
