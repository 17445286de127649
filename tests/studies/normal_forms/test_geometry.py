"""The singular points and the exact criterion, against independent results and the Jacobian."""

import re
from dataclasses import replace

import flint
import pytest

from eigenvariety.algebra import Ideal
from eigenvariety.errors import CheckFailed
from eigenvariety.formats.geometry import Geometry
from eigenvariety.studies.normal_forms.geometry import criterion, tasks
from eigenvariety.studies.normal_forms.geometry.loci import Locus, Variety
from eigenvariety.studies.normal_forms.geometry.singular import intersection, singular_locus
from support import ROOT


def variety_of(study):
    return Variety(study.space, study.one, study.two)


def in_short(loci):
    stars = (locus.name or f"{locus.dimension}{'*' * (locus.independent > 1)}" for locus in loci)
    return ", ".join(stars)


def tables(study):
    found = Geometry.read(study.folder).singularities
    own = {f"Sing {name}": loci for name, loci in found.components.items()}
    return own | {" ∩ ".join(pair.of): pair.components for pair in found.intersections}


# From Singular, modulo a prime.
DIMENSIONS = {
    **{"Sing Q": "8", "Sing A": "87666", "Sing C": "75", "Sing L": ""},
    **{"Q ∩ A": "8887", "Q ∩ B": "88877", "A ∩ B": "88887"},
    **{"Q ∩ C": "777", "A ∩ C": "766", "B ∩ C": "77766"},
    **{"Q ∩ L": "7", "A ∩ L": "66", "B ∩ L": "666", "L ∩ C": "6"},
}


def test_the_dimensions_are_those_of_an_independent_computation(quadratic):
    found = {
        key: "".join(str(f.dimension) for f in loci) for key, loci in tables(quadratic).items()
    }
    assert {key: found[key] for key in DIMENSIONS} == DIMENSIONS
    closure_only = Geometry.read(quadratic.folder).criterion.closure_only
    assert {f.inside: f.dimension for f in closure_only} == {
        (name,): dimension for name, dimension in zip("QABCL", (9, 8, 8, 7, 6), strict=True)
    }


def test_the_manuals_tables_are_current(quadratic, at_origin):
    page = (ROOT / "docs" / "quadratic.md").read_text(encoding="utf-8").replace("\\*", "*")
    for key, loci in tables(quadratic).items():
        assert f"| {key} | {in_short(loci) or 'none'} |" in page
    for study in (quadratic, at_origin):
        assert f"has {len(Geometry.read(study.folder).singularities.variety)} components" in page
    for entry in filter(lambda entry: entry.adapted, quadratic.one):
        equations = Ideal(entry.adapted, entry.variables).generators
        sizes = ", ".join(
            f"{g.total_degree()}: {len(g)}" for g in equations if g.total_degree() > 1
        )
        assert re.search(rf"(?m)^\| {entry.name} \|.*\| {sizes or 'none'} \|$", page)


@pytest.mark.sweep
def test_the_stored_generators_of_b_lose_rank_exactly_on_its_singular_locus(quadratic):
    jacobian = [[g.derivative(k) for k in range(12)] for g in quadratic.equations("B")]

    def rank(form):
        point = quadratic.family(form).general_point
        return flint.fmpq_mat([[entry(*point) for entry in row] for row in jacobian]).rank()

    assert all(rank(locus.normal_form) < 3 for locus in tables(quadratic)["Sing B"])
    assert rank(quadratic.named["T8"].normal_form) == 3


@pytest.mark.parametrize("name", ["Q", "C1", "C2"])
def test_the_singular_locus_is_derived(at_origin, name):
    """Every x is a choice for a linear system, and C1 is smooth at most of those."""
    found = singular_locus(variety_of(at_origin), at_origin.named[name])
    assert tuple(locus.record() for locus in found) == tables(at_origin)[f"Sing {name}"]


def test_an_intersection_has_parts_with_one_direction_and_with_two(at_origin):
    found = intersection(variety_of(at_origin), at_origin.named["Q"], at_origin.named["A2"])
    assert [(locus.family.dimension, locus.name) for locus in found] == [
        (6, None),
        (6, None),
        (5, "T12"),
    ]


def test_the_conditions_of_the_argument_are_required(at_origin):
    variety, named = variety_of(at_origin), at_origin.named
    with pytest.raises(CheckFailed, match="singles out no direction"):
        singular_locus(variety, replace(named["Q"], adapted=("a5",)))
    with pytest.raises(CheckFailed, match="needs its complete equations"):
        singular_locus(variety, replace(named["C1"], complete=False))
    inexact = Variety(at_origin.space, [replace(named["Q"], adapted=None, complete=False)], [])
    with pytest.raises(CheckFailed, match="no exact test"):
        inexact.locus(named["X"]).record()
    with pytest.raises(CheckFailed, match="no rational parametrisation"):
        variety.loci([Ideal(["a1^2 + a2^2"], at_origin.space.coordinates)])


@pytest.mark.sweep
def test_the_rows_are_derived(quadratic):
    rows = tuple(row.record(variety_of(quadratic)) for row in criterion.rows(quadratic.space))
    assert rows == Geometry.read(quadratic.folder).criterion.rows
    assert sorted(row.dimension for row in rows) == [8] * 6 + [9, 9, 10]


def test_a_row_inside_another_stays_if_its_eigenvalue_outlives_the_others(quadratic):
    q, *_, t4, t2 = criterion.rows(quadratic.space)
    assert t2.ideal.contains(q.swapped.ideal.eliminate("alpha", "beta", "gamma"))
    assert not any(row.is_covered_by([q, q.swapped]) for row in (t2, t4))


def test_a_candidate_must_have_pencils_that_hold_a_line(quadratic, family, monkeypatch):
    """The quotient of the two eigenfunctions of L is y^2/(x*(x + y + 1))."""
    form = quadratic.family(quadratic.named["L"].normal_form)
    first, second = form.eigenpairs
    pair = type(first)(first[0] + second[0], first[1] * second[1], first[2] * second[2])
    candidate = replace(form, eigenpairs=(pair,))
    assert candidate.is_valid()
    assert not criterion._holds_line(form.system, *pair[1:])
    criterion.require_lines(variety_of(quadratic), [candidate])
    monkeypatch.setattr(criterion, "_holds_line", lambda *_: False)
    with pytest.raises(CheckFailed, match="holds no line"):
        criterion.require_lines(variety_of(quadratic), [candidate])


def test_in_l_all_eigenvalues_must_vanish(at_origin):
    """Where one does, a general member has another, so the search goes one step further."""
    (found,) = criterion.closure_only(Variety(at_origin.space, [at_origin.named["L"]], []))
    assert (found.family.dimension, found.spectrum.independent) == (4, 0)


@pytest.mark.parametrize(
    ("field", "inside"),
    [
        (("x^2", "y^2 + 3*x*y + x + 2*y + 5"), "Q"),
        (("x*y + 1", "2*y^2 + 2*x*y - 4*x^2 + 8*x + 4*y"), "A"),
        (("x*y", "2*y^2 + 3*x*y + x^2 + 5*y"), "B"),
        (("x*(1 + x + y)", "-y*(1 + x + y)"), "C"),
        (("y - x^2", "-x*y"), "L"),
    ],
)
def test_known_systems_without_an_eigenfunction_lie_in_the_families(
    quadratic, family, field, inside
):
    variety, stored = variety_of(quadratic), Geometry.read(quadratic.folder).criterion.closure_only
    (locus,) = (quadratic.family(f.normal_form) for f in stored if f.inside == (inside,))
    assert Locus(variety, locus).holds(Locus(variety, family(*field)))


@pytest.mark.sweep
def test_the_jobs_give_the_stored_files(at_origin, tmp_path):
    folder, classified = at_origin.folder, [tmp_path / "one.json", tmp_path / "two.json"]
    for record, path in zip(at_origin.records, classified, strict=True):
        bare = (replace(entry, adapted=None, singular=None) for entry in record.components)
        replace(record, components=tuple(bare)).write(path)
    study, adapted = folder / "study.json", tmp_path / "adapted.json"
    tasks.adapt(study=study, components=classified[0], additions=adapted)
    given = {"study": study, "classified": classified, "adapted": adapted}
    tasks.find_criterion(**given, families=[], criterion=tmp_path / "criterion.json")
    tasks.find_singularities(
        **given, singularities=tmp_path / "singularities.json", additions=tmp_path / "keys.json"
    )
    assert Geometry.read(tmp_path) == Geometry.read(folder)
