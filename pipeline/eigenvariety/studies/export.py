"""A study's families, with their ideals and parametrisations, as a script for another system."""

from collections.abc import Iterator
from pathlib import Path

from eigenvariety.formats.families import FamilyRecord
from eigenvariety.formats.family_exports import NamedFamily, export_families
from eigenvariety.polynomials import read_polynomial
from eigenvariety.studies.elimination.records import Components
from eigenvariety.studies.methods import NormalForms, method_of
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.space import Space
from eigenvariety.studies.study import read_study

# With more coefficients, a parametrisation has millions of terms.
MOST_COEFFICIENTS = 60
_PARAMETRISATION = (
    "The map paramNAME gives the coefficients of the system z' = s*adj(M)*G(M*z + u), where G is",
    "the normal form with its parameters t. M has the entries m; without constant terms u is 0.",
    "Its image is dense in the family, so its kernel is the family's whole ideal.",
)


def study_script(folder: Path, system: str) -> str:
    study = read_study(folder / "study.json")
    method, path = method_of(study), folder / "components.json"
    degrees = study.ansatz.numerator, study.ansatz.denominator
    notes = [f"The families of the study {study.name}, for the ansatz {degrees} and the systems"]
    notes.append(str(study.family))
    notes += ["Their members have a first integral."] * study.first_integrals
    if isinstance(method, NormalForms):
        space, stored = Space.of(study.family), method.stored_families(folder)
        named = {entry.name: entry for entries in stored for entry in entries}
        is_small = len(space.coordinates) <= MOST_COEFFICIENTS
        families = [_swept(space, entry, is_small) for entry in named.values()]
        notes += _PARAMETRISATION if is_small else ["The parametrisations are too large to write."]
    else:
        families = [
            NamedFamily(c.name, (f"{c.name}: dimension {c.dimension}",), c.ideal().generators)
            for c in Components.read(path).components
        ]
    return export_families(system, study.family.parameters, families, notes)


def _swept(space: Space, entry: FamilyRecord, is_small: bool) -> NamedFamily:
    family = Family.read(space, entry.normal_form)
    notes = (f"{entry.name}: dimension {entry.dimension}, normal form {family.system}",)
    return NamedFamily(
        entry.name,
        (*notes, *_caveats(entry)),
        tuple(read_polynomial(text, space.coordinates) for text in entry.generators),
        tuple(family.parametrisation()) if is_small else (),
        tuple(read_polynomial(text, space.coordinates) for text in entry.adapted or ()),
    )


def _caveats(entry: FamilyRecord) -> Iterator[str]:
    if entry.adapted:
        yield "Its members are the systems that some linear change takes to a zero of adaptedNAME."
    if entry.complete:
        return
    yield "Warning: these equations may cut out more than the family."
    if through := entry.complete_through_degree:
        yield f"They generate its ideal only through degree {through}."
        yield f"`eigenvariety equations STUDY#{entry.name} --generators` computes the rest."
    else:
        yield "Its ideal is not computed: these are only those that tell it from other families."
