"""The proof of a study by saturation or by cells."""

from eigenvariety.checker import division
from eigenvariety.checker.cases import require_cover
from eigenvariety.checker.folder import Folder, listed
from eigenvariety.checker.ideals import Ideal, is_homogeneous, read_basis, read_generators
from eigenvariety.checker.polynomials import primitive
from eigenvariety.checker.primes import ByPrimes
from eigenvariety.checker.question import Question, Start, dependence
from eigenvariety.checker.reading import Entry, Poly

# Past this, showing that each element of H's basis lies in the ideal takes too long.
_LONGEST_BASIS = 2000


def dependent(start: Start, size: int) -> dict[str, list[Poly]]:
    """The target for the cases of a cell in which its quotients are not independent."""
    return {"dependent": dependence(start.quotients, size)} if start.quotients[1:] else {}


class Elimination(ByPrimes):
    def __init__(self, folder: Folder, question: Question) -> None:
        super().__init__(folder, question, ["cells"])

    def check(self) -> None:
        """The cheap steps come first."""
        equations = self.question.equations(self.folder.study["ansatz"])
        components = self._check_components()
        self._check_cover(components)
        self._check_ideals(components)
        self._check_equations(self.folder.load("H.json", "ideal"), equations)
        self._note_ideals()
        self._note_elimination()
        self._note_the_rest(components)

    def _check_cover(self, components: dict[str, Ideal]) -> None:
        question, trees = self.question, []
        targets = {name: ideal.generators for name, ideal in components.items()}
        for index, start in enumerate(question.cells(question.count)):
            trees.append(self.folder.tree(f"cell {index}"))
            if not trees[-1]:
                break
            require_cover(trees[-1], start, targets | dependent(start, question.size))
        self._note_cover(all(trees), components)

    def _check_equations(self, document: Entry, equations: list[Poly]) -> None:
        generators = read_generators(document, self.folder.study["ansatz"]["variables"].value)
        if not (stored := document.get("groebner")):
            own, ours = ({str(primitive(g)) for g in side if g} for side in (generators, equations))
            document["generators"].require(own == ours, "are not the equations of the ansatz")
        verdicts = [
            division.generates(generators, equations),
            division.generates(equations, generators),
        ]
        document["generators"].require(False not in verdicts, "do not give the ideal of the ansatz")
        statement = f"H is the ideal of the {len(equations)} eigenfunction equations."
        self.folder.note(all(verdicts), statement)
        if not stored or not generators:
            return
        basis = read_basis(stored, generators[0].context())
        if size := document.get("dimension"):
            found = division.dimension_and_degree(basis, len(document["variables"].value))
            size.expect(found[0])
            document["degree"].expect(found[1])
        if inside := len(basis) <= _LONGEST_BASIS and all(map(is_homogeneous, generators + basis)):
            fault = division.graded_fault(generators, basis, division.gradings(generators))
            document.require(not fault, str(fault))
        self.folder.note(inside, "Each element of the stored Gröbner basis of H lies in H.")
        self.folder.note(
            False, "The Gröbner basis of H is complete, with its dimension and degree."
        )

    def _note_elimination(self) -> None:
        folder, study = self.folder, self.folder.study
        if study["method"].value == "saturation":
            steps = ["lambda", *(["c", "d"] if self.question.count == 1 else ["independent"])]
            files = [folder.load(f"sat_{step}.json", "ideal") for step in steps]
            counts = listed([str(len(file["generators"].items())) for file in files])
            folder.note(False, f"The stored saturations, with {counts} generators, are right.")
        folder.note(False, "E is the whole elimination ideal, and not only one with its zeros.")
