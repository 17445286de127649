"""What ``solve`` returns."""

from pathlib import Path
from typing import Any

from eigenvariety.solver.answer import Answer
from eigenvariety.solver.output.document import latex_display, solution_record
from eigenvariety.solver.output.text import describe


class Result(Answer):
    """The eigenfunctions and the solution of a system; docs/solve.md lists the fields."""

    def to_json(self) -> dict[str, Any]:
        """The document that ``eigenvariety solve --json`` prints."""
        return solution_record(self).to_json()

    def plot(self, path: str | Path) -> None:
        """Write the phase portrait, the eigenfunctions in time and the solution to a file."""
        # Imported here, so that solving does not wait for matplotlib.
        from eigenvariety.solver.output.figure import save_figure

        save_figure(self, Path(path))

    def __repr__(self) -> str:
        return describe(self)

    def _repr_latex_(self) -> str:
        return latex_display(self)
