"""Reads a folder of results, and fills the page's templates."""

import base64
import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from eigenvariety import __version__
from eigenvariety.errors import InputError
from eigenvariety.formats import templates
from eigenvariety.formats.families import Families
from eigenvariety.formats.files import write_atomic
from eigenvariety.formats.geometry import Geometry
from eigenvariety.formats.provenance import Provenance
from eigenvariety.paper.claims.record import ClaimsRecord
from eigenvariety.paper.published import CheckRecord, read_results
from eigenvariety.paper.records import ExamplesRecord, FormulasRecord
from eigenvariety.polynomials import latex_name
from eigenvariety.report import typeset
from eigenvariety.studies.elimination.records import Components
from eigenvariety.studies.elimination.writing import solve_command
from eigenvariety.studies.methods import PAPER_STUDY, ByPrimes, method_of
from eigenvariety.studies.study import StudyRecord

_IMAGE_TYPES = {".svg": "image/svg+xml", ".png": "image/png"}


@dataclass(frozen=True)
class Extension:
    """A study beside the paper's. One by normal forms may also list the ``solvable`` families."""

    folder: Path
    question: StudyRecord
    answer: Components | Families
    solvable: Families | None = None

    @classmethod
    def read(cls, folder: Path) -> "Extension":
        question = StudyRecord.read(folder / "study.json")
        method = method_of(question.study())
        if isinstance(method, ByPrimes):
            return cls(folder, question, Components.read(folder / "components.json"))
        names = [name for name in method.files() if name.endswith("-eigenfunctions.json")]
        lists = (Families.read(folder / name) for name in ("components.json", *names))
        return cls(folder, question, *lists)

    @property
    def geometry(self) -> Geometry | None:
        return Geometry.read(self.folder)

    @property
    def by_normal_forms(self) -> bool:
        return isinstance(self.answer, Families)

    @property
    def title(self) -> str:
        """The question in words, for a family that holds all the systems of its degree."""
        family = self.question.family.system()
        origin = (0,) * family.dimension
        has_constants = any(origin in family.coefficients_of(rate) for rate in family.rates)
        above, below = _degree(self.question.numerator), self.question.denominator
        lower = f"{above}-over-{_degree(below)}" if below else f"{above} polynomial"
        shape = f"{above}-rational" if below == self.question.numerator else lower
        systems = f"{_degree(family.degree)} systems in {family.dimension} variables"
        without = "" if has_constants else ", without constants"
        return f"{shape} eigenfunctions of {systems}{without}".capitalize()

    @property
    def name(self) -> str:
        return self.folder.name


def _degree(degree: int) -> str:
    return {1: "linear", 2: "quadratic", 3: "cubic", 4: "quartic"}.get(degree, f"degree-{degree}")


def _image(folder: Path, name: str) -> str:
    """A figure as a data URI. In an img element, an SVG can neither run nor load anything."""
    path = folder / Path(name).name
    if path.suffix not in _IMAGE_TYPES:
        raise InputError(f"{path}: a figure must be SVG or PNG")
    return f"data:{_IMAGE_TYPES[path.suffix]};base64,{base64.b64encode(path.read_bytes()).decode()}"


def _page(template: str, results: Path, studies: Sequence[str], **values: object) -> str:
    runs = (results / name / "provenance.json" for name in studies)
    return templates.render(
        __package__,
        template,
        image=_image,
        latex_name=latex_name,
        math=typeset.math,
        polynomial=typeset.polynomial_latex,
        prose=typeset.prose,
        quotient=typeset.quotient_latex,
        system=typeset.system_latex,
        solve_command=solve_command,
        total=math.fsum,  # The built-in sum rounds differently from Python 3.12 on.
        version=__version__,
        runs=[Provenance.read(path) for path in runs if path.is_file()],
        **values,
    )


def render(results: Path, extensions: Sequence[str] = ()) -> str:
    """The page for a folder that holds the paper's study, its audit, and these other studies."""
    study = results / PAPER_STUDY
    return _page(
        "report.html.j2",
        results,
        (PAPER_STUDY, *extensions),
        audit=ClaimsRecord.read(results / "audit" / "claims.json"),
        check=CheckRecord.read(study / "check.json"),
        ideals=read_results(study),
        formulas=FormulasRecord.read(results / "formulas" / "formulas.json").families,
        examples=ExamplesRecord.read(results / "examples" / "examples.json").examples,
        figures=results / "examples",
        extensions=[Extension.read(results / name) for name in extensions],
    )


def write_report(
    *, claims: Path, shown: Sequence[Path], extensions: Sequence[str], page: Path
) -> None:
    """The job. The files in ``shown`` are found from the folder that also holds the claims."""
    write_atomic(page, render(claims.parent.parent, extensions))


def write_studies(*, runs: Sequence[Path], names: Sequence[str], page: Path) -> None:
    """The job for a user's own studies. They lie in the folder that also holds the ``runs``."""
    results = runs[0].parent.parent
    studies = [Extension.read(results / name) for name in names]
    write_atomic(page, _page("studies.html.j2", results, names, extensions=studies))
