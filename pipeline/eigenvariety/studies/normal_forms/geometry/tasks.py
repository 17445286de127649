"""The jobs on the geometry of a variety of planar quadratic systems, as functions of paths."""

from collections.abc import Sequence
from itertools import chain, combinations
from pathlib import Path

from eigenvariety.errors import CheckFailed
from eigenvariety.formats.families import Additions, Candidates, Families
from eigenvariety.formats.geometry import Criterion, Intersection, LocusRecord, Singularities
from eigenvariety.polynomials import format_polynomial
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.geometry.adapted import Adapted
from eigenvariety.studies.normal_forms.geometry.criterion import closure_only, require_lines, rows
from eigenvariety.studies.normal_forms.geometry.loci import Locus, Variety, largest
from eigenvariety.studies.normal_forms.geometry.singular import intersection, singular_locus
from eigenvariety.studies.normal_forms.geometry.witnesses import witness
from eigenvariety.studies.normal_forms.space import Space
from eigenvariety.studies.study import read_study


def adapt(*, study: Path, components: Path, additions: Path) -> None:
    """The adapted equations of each component that is no linear space."""
    space, found = Space.of(read_study(study).family), {}
    for entry in Families.read(components).components:
        if not (entry.complete and entry.degree == 1):
            ideal = Adapted.of(Family.read(space, entry.normal_form)).ideal
            found[entry.name] = {"adapted": list(map(format_polynomial, ideal.generators))}
    Additions(found).write(additions)


def _variety(study: Path, classified: Sequence[Path], adapted: Path) -> Variety:
    one, solvable = (Additions.read(adapted).added_to(Families.read(path)) for path in classified)
    if one.undecided or solvable.undecided:
        raise CheckFailed("the geometry needs lists of families with no candidate undecided")
    return Variety(Space.of(read_study(study).family), one.components, solvable.components)


def _records(loci: Sequence[Locus]) -> tuple[LocusRecord, ...]:
    return tuple(locus.record() for locus in loci)


def find_singularities(
    *, study: Path, classified: Sequence[Path], adapted: Path, singularities: Path, additions: Path
) -> str:
    """The singular locus, and whether each solvable family lies in it."""
    variety = _variety(study, classified, adapted)
    own = {entry.name: singular_locus(variety, entry) for entry in variety.components}
    common = {
        (first.name, second.name): intersection(variety, first, second)
        for first, second in combinations(variety.components, 2)
    }
    whole = largest(chain(*own.values(), *common.values()))

    def is_smooth(locus: Locus) -> bool:
        return not any(part.holds(locus) for part in whole)

    solvable = {entry.name: variety.locus(entry) for entry in variety.solvable}
    smooth = [name for name in solvable if is_smooth(solvable[name])]
    # The paper too has a smooth solvable component. Its principle is about the others.
    inner = (witness(solvable[name], is_smooth) for name in smooth if name not in own)
    unsolvable = (witness(part) for part in whole if part.spectrum.independent == 1)
    Singularities(
        smooth_and_solvable=tuple(filter(None, inner)),
        singular_and_unsolvable=tuple(filter(None, unsolvable)),
        variety=_records(whole),
        components={name: _records(loci) for name, loci in own.items()},
        intersections=tuple(Intersection(pair, _records(loci)) for pair, loci in common.items()),
    ).write(singularities)
    Additions({name: {"singular": name not in smooth} for name in solvable}).write(additions)
    return (
        f"the singular locus has {len(whole)} components; solvable yet smooth: {', '.join(smooth)}"
    )


def find_criterion(
    *,
    study: Path,
    classified: Sequence[Path],
    adapted: Path,
    families: Sequence[Path],
    criterion: Path,
) -> str:
    variety = _variety(study, classified, adapted)
    space, table = variety.space, None
    if space.constants:
        forms = (form for path in families for form in Candidates.read(path).one)
        require_lines(variety, (Family.read(space, form) for form in forms))
        table = tuple(row.record(variety) for row in rows(space))
    loci = closure_only(variety)
    examples = tuple(filter(None, map(witness, loci)))
    if len(examples) < len(loci):
        raise CheckFailed("a family without eigenfunctions has no small general member")
    Criterion(rows=table, closure_only=_records(loci), examples=examples).write(criterion)
    return f"{len(loci)} families lie only in the closure"
