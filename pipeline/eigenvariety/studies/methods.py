"""The methods by which a study is computed. Each lists its own parallel jobs and its results.

A method's name is looked up here and nowhere else. Its rules are in ``pipeline/rules/``. Every run
imports this module before its first job, so it must not load the engine.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from math import ceil, comb
from pathlib import Path
from typing import ClassVar, NamedTuple

from eigenvariety.formats.classification import MAX_PARAMETERS
from eigenvariety.formats.families import SOLVABLE_FILES, Families, FamilyRecord
from eigenvariety.formats.geometry import CRITERION_FILE, SINGULARITIES_FILE
from eigenvariety.odes import is_generic
from eigenvariety.studies.elimination.cells import cells
from eigenvariety.studies.elimination.saturations import saturations
from eigenvariety.studies.normal_forms.search.slices import slices
from eigenvariety.studies.study import Study, StudyRecord

PAPER_STUDY = "linear"
MAX_CELLS = 2000
# Starting a job costs as much as a small cell does. So a study keeps this many jobs for the cores
# to share, and beyond that each job takes several cells.
FEWEST_CELL_JOBS, MOST_CELLS_IN_A_JOB = 6, 8
DIGESTS = "certificates/digests.json"
SOLVABLE_UNASKED = "lists the solvable families beside the components, with `eigenfunctions: 1`"

FilesByStage = dict[str, list[str]]


class Refusal(NamedTuple):
    """Why a method does not apply to a study, and the key of the config to change."""

    key: str
    reason: str


def _needs_darboux(study: Study) -> Refusal | None:
    method = "`method: darboux`" + " with `eigenfunctions: 1`" * (study.ansatz.eigenfunctions > 1)
    if study.first_integrals:
        return Refusal("find", f"first integrals need a typed family, and {method}")
    if not study.family.is_polynomial:
        return Refusal("family", f"a variable in a denominator needs {method}")
    return None


@dataclass(frozen=True)
class Method(ABC):
    study: Study

    name: ClassVar[str]
    # What else to try when a job reaches a limit.
    alternatives: ClassVar[tuple[str, ...]] = ()

    @abstractmethod
    def refusal(self) -> Refusal | None: ...

    @abstractmethod
    def answers(self) -> FilesByStage:
        """The files of the study's folder, apart from its certificates and its provenance."""

    def certificates(self) -> list[str]:
        """The names of the proofs that `verify` needs."""
        return []

    def question(self) -> StudyRecord:
        return self.study.record((*self.certificates(), "digests"))

    def results(self) -> FilesByStage:
        answers = self.answers()
        proofs = [f"certificates/{name}.json" for name in self.certificates()]
        return answers | {"check": [*answers.get("check", []), *proofs, DIGESTS]}

    def files(self) -> list[str]:
        return [name for names in self.results().values() for name in names]

    def intermediates(self) -> FilesByStage:
        """The intermediate files that stand for a stage which has no result of its own."""
        return {}

    def warning(self) -> str | None:
        """What a user should hear before a long wait."""
        return None

    @property
    def is_audited(self) -> bool:
        """Whether this is the paper's own derivation, on which the audit and the report rest."""
        return False


class ByPrimes(Method):
    """Finds the variety E in the parameters, and describes each of its minimal primes."""

    def answers(self) -> FilesByStage:
        return {
            "generate": ["study.json"],
            "saturate": [],
            "eliminate": ["E.json"],
            "decompose": ["components.json", "README.md"],
            "singular": ["singular.json"] if self.study.singular else [],
        }


class Darboux(ByPrimes):
    """Lists the invariants by a tree of cases, and then the quotients of their products."""

    name = "darboux"

    def refusal(self) -> Refusal | None:
        family = self.study.family
        if is_generic(family):
            return Refusal("method", "darboux needs a typed family; use cells or normal-forms")
        if (count := len(family.parameters)) > MAX_PARAMETERS:
            reason = f"darboux takes at most {MAX_PARAMETERS} parameters, not {count}; use cells"
            return Refusal("method", reason)
        if self.study.ansatz.eigenfunctions > 1:
            several = "darboux seeks one; for several, use `method: cells`"
            return _needs_darboux(self.study) or Refusal("eigenfunctions", several)
        return None

    def jobs(self) -> list[str]:
        return ["quotients"]

    def certificates(self) -> list[str]:
        return ["invariants", "quotients", "families"] + ["singular"] * self.study.singular

    def answers(self) -> FilesByStage:
        return super().answers() | {"eliminate": ["invariants.json", "E.json"]}


class Elimination(ByPrimes):
    """Writes the equations H, and eliminates the eigenfunction's unknowns from them."""

    def refusal(self) -> Refusal | None:
        if refusal := _needs_darboux(self.study):
            return refusal
        ansatz = self.study.ansatz
        pairs = len(ansatz.unknowns[0].numerator) * len(ansatz.unknowns[0].denominator)
        if (size := comb(pairs + ansatz.eigenfunctions - 1, ansatz.eigenfunctions)) <= MAX_CELLS:
            return None
        reason = f"its {size} cells are past the limit of {MAX_CELLS}; lower the degrees"
        return Refusal("ansatz", reason)

    def warning(self) -> str | None:
        family, ansatz = self.study.family, self.study.ansatz
        is_small = (family.dimension, family.degree, ansatz.numerator) == (2, 2, 1)
        normal_forms = NormalForms(self.study)
        slow = f"`method: {self.name}` is not known to finish on this family; "
        if normal_forms.finds_solvable_unasked:
            return slow + f"`method: normal-forms` {SOLVABLE_UNASKED}"
        if is_small or normal_forms.refusal():
            return None
        return slow + "`method: normal-forms` answers the same question in minutes"

    def steps(self) -> list[str]:
        """The names of the ideals that are stored between H and E."""
        return []

    def published(self) -> list[str]:
        """The ideals of which the paper gives values, if the study poses its question."""
        return [f"{name}.json" for name in ("H", *self.steps(), "E", "L", "Q", "X")]

    def certificates(self) -> list[str]:
        return ["cells", "families"] + ["singular"] * bool(self.answers()["singular"])

    def answers(self) -> FilesByStage:
        results = super().answers()
        results["generate"] += ["H.json"]
        results["saturate"] = [f"{step}.json" for step in self.steps()]
        if self.study.poses_papers_question:
            results["decompose"] += ["L.json", "Q.json"]
            results["singular"] = ["singular.json", "X.json"]
            results["check"] = ["check.json"]
        return results


class Saturation(Elimination):
    """The paper's route: saturations remove the trivial solutions, and one elimination follows."""

    name = "saturation"
    alternatives = ("`method: cells`",)

    @property
    def is_audited(self) -> bool:
        return self.study.name == PAPER_STUDY and self.study.poses_papers_question

    def steps(self) -> list[str]:
        return list(saturations(self.study.ansatz))

    def jobs(self, step: str) -> list[str]:
        """A job for each polynomial that the step saturates by."""
        return [f"{step}-{label}" for label in saturations(self.study.ansatz)[step]]

    def step_before(self, step: str | None) -> str | None:
        """The step that comes before another, or before the elimination if none is given."""
        steps = self.steps()
        earlier = steps[: steps.index(step)] if step else steps
        return earlier[-1] if earlier else None


class Cells(Elimination):
    """Eliminates on each cell of the ansatz, which needs no saturation."""

    name = "cells"

    def jobs(self) -> dict[str, list[str]]:
        """The cells of each job. They are dealt in turn, so that the large ones lie apart."""
        names = list(cells(self.study.ansatz))
        count = min(len(names), max(FEWEST_CELL_JOBS, ceil(len(names) / MOST_CELLS_IN_A_JOB)))
        jobs = {}
        for first, *others in (names[start::count] for start in range(count)):
            jobs[f"cell-{first}+{len(others)}" if others else f"cell-{first}"] = [first, *others]
        return jobs


class NormalForms(Method):
    """Solves for the system in each affine normal form of the eigenfunction."""

    name = "normal-forms"

    def refusal(self) -> Refusal | None:
        if refusal := _needs_darboux(self.study):
            return refusal
        ansatz, family = self.study.ansatz, self.study.family
        degrees, sizes = (ansatz.numerator, ansatz.denominator), (family.dimension, family.degree)
        covered = {(1, 1): set(sizes) <= {2, 3, 4}, (2, 2): sizes in [(2, 2), (2, 3)]}
        covered |= dict.fromkeys([(2, 0), (2, 1)], sizes == (2, 2))
        if is_generic(family) and covered.get(degrees) and ansatz.eigenfunctions == 1:
            return None
        if self.finds_solvable_unasked:
            return Refusal("eigenfunctions", f"normal-forms {SOLVABLE_UNASKED}")
        return Refusal(
            "method",
            "normal-forms needs a generic family and one eigenfunction, with the ansatz [1, 1] in "
            "2 to 4 variables and degree 2 to 4, [2, 2] in the plane in degree 2 or 3, "
            "or [2, 0] or [2, 1] in the plane in degree 2; use cells or saturation",
        )

    @property
    def finds_solvable_unasked(self) -> bool:
        """Whether the study seeks the solvable systems, which that for one eigenfunction finds."""
        ansatz = self.study.ansatz
        if not 1 < ansatz.eigenfunctions == self.study.family.dimension:
            return False
        single = NormalForms(replace(self.study, ansatz=replace(ansatz, eigenfunctions=1)))
        return not single.refusal() and single.solvable_file is not None

    def slices(self) -> list[str]:
        """The file of each slice, which is a job of its own."""
        ansatz = self.study.ansatz
        names = slices(ansatz.numerator, ansatz.family.state, ansatz.denominator)
        return [f"slices/{name}.json" for name in names]

    @property
    def solvable_file(self) -> str | None:
        """None where they are not sought. For the ansatz (1, 1) they all have degree 2."""
        family = self.study.family
        is_sought = family.degree == 2 or (family.dimension, self.study.ansatz.numerator) == (2, 1)
        return SOLVABLE_FILES.get(family.dimension) if is_sought else None

    @property
    def has_conics(self) -> bool:
        """Whether it asks for the planar quadratic systems with the ansatz (2, 2)."""
        family, ansatz = self.study.family, self.study.ansatz
        return family.dimension == family.degree == ansatz.numerator == ansatz.denominator == 2

    def stored_families(self, folder: Path) -> tuple[tuple[FamilyRecord, ...], ...]:
        """The components in a study's folder, and the solvable families if it has their file."""
        components = Families.read(folder / "components.json").components
        if self.solvable_file and (path := folder / self.solvable_file).exists():
            return components, Families.read(path).components
        return components, ()

    def geometry(self) -> list[str]:
        """The files on the singular points and the exact criterion, for the ansatz (2, 2)."""
        return [SINGULARITIES_FILE, CRITERION_FILE] if self.has_conics else []

    def additions(self) -> list[str]:
        """The jobs that add fields to the classified families. Each writes `additions/JOB.json`."""
        applies = dict.fromkeys(["formulas", "adapted", "singularities"], self.has_conics)
        return [job for job in applies if applies[job]]

    def answers(self) -> FilesByStage:
        families = filter(None, ["components.json", self.solvable_file, "containments.json"])
        return {
            "generate": ["study.json"],
            "eliminate": self.slices(),
            "decompose": [*families, *self.geometry(), "README.md", "containment.svg"],
            "check": ["cross-checks.json"],
        }


METHODS: dict[str, type[Method]] = {
    kind.name: kind for kind in (Saturation, Cells, NormalForms, Darboux)
}


def method_of(study: Study) -> Method:
    return METHODS[study.method](study)
