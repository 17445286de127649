"""Reads a folder of results, and fills the page's templates."""

import base64
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from eigenvariety import __version__
from eigenvariety.errors import InputError
from eigenvariety.formats import templates
from eigenvariety.formats.files import read_json, write_atomic
from eigenvariety.paper.claims.record import ClaimsRecord
from eigenvariety.paper.published import CheckRecord, read_results
from eigenvariety.paper.records import ExamplesRecord, FormulasRecord
from eigenvariety.polynomials import latex_name
from eigenvariety.report import typeset
from eigenvariety.studies.methods import PAPER_STUDY

_IMAGE_TYPES = {".svg": "image/svg+xml", ".png": "image/png"}


def _optional(path: Path, kind: str) -> dict[str, Any] | None:
    return read_json(path, kind) if path.is_file() else None


def _image(folder: Path, name: str) -> str:
    """A figure as a data URI. In an img element, an SVG can neither run nor load anything."""
    path = folder / Path(name).name
    if path.suffix not in _IMAGE_TYPES:
        raise InputError(f"{path}: a figure must be SVG or PNG")
    return f"data:{_IMAGE_TYPES[path.suffix]};base64,{base64.b64encode(path.read_bytes()).decode()}"


def _extension(folder: Path) -> dict[str, Any]:
    return {
        "name": folder.name,
        "folder": folder,
        "question": read_json(folder / "study.json", "study"),
        "answer": read_json(folder / "components.json", "components"),
        "with_two": _optional(folder / "two-eigenfunctions.json", "components"),
    }


def render(results: Path, extensions: Sequence[str] = ()) -> str:
    """The page for a folder that holds the paper's study, its audit, and these other studies."""
    study = results / PAPER_STUDY
    runs = (
        _optional(results / n / "provenance.json", "provenance") for n in (study.name, *extensions)
    )
    return templates.render(
        __package__,
        "report.html.j2",
        image=_image,
        latex_name=latex_name,
        math=typeset.math,
        polynomial=typeset.polynomial_latex,
        quotient=typeset.quotient_latex,
        system=typeset.system_latex,
        version=__version__,
        audit=ClaimsRecord.read(results / "audit" / "claims.json"),
        check=CheckRecord.read(study / "check.json"),
        ideals=read_results(study),
        formulas=FormulasRecord.read(results / "formulas" / "formulas.json").families,
        examples=ExamplesRecord.read(results / "examples" / "examples.json").examples,
        figures=results / "examples",
        extensions=[_extension(results / name) for name in extensions],
        runs=[run for run in runs if run],
    )


def write_report(
    *, claims: Path, shown: Sequence[Path], extensions: Sequence[str], page: Path
) -> None:
    """The job. The files in ``shown`` are found from the folder that also holds the claims."""
    write_atomic(page, render(claims.parent.parent, extensions))
