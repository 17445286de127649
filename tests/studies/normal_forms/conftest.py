"""The stored results of the studies by normal forms, parsed once."""

from functools import cache

import pytest

from eigenvariety.formats.families import Candidates, Containments, Families
from eigenvariety.polynomials import read_polynomial
from eigenvariety.studies.methods import NormalForms
from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.studies.normal_forms.space import Space
from eigenvariety.studies.study import read_study
from eigenvariety.syntax import parse_polynomial
from support import RESULTS


class Stored:
    def __init__(self, name):
        self.name, self.folder = name, RESULTS / name
        question = read_study(self.folder / "study.json")
        self.space, self.degree = Space.of_ansatz(question.ansatz), question.ansatz.numerator
        method = NormalForms(question)
        self.records = [
            Families.read(self.folder / file) if file else Families((), ())
            for file in ("components.json", method.solvable_file)
        ]
        self.slices = [Candidates.read(self.folder / file) for file in method.slices()]
        self.one, self.two = (record.components for record in self.records)
        self.proofs = Containments.read(self.folder / "containments.json")
        self.named = {entry.name: entry for entry in self.one + self.two}
        self.equations = cache(self._equations)

    def family(self, form):
        return Family.read(self.space, form)

    def _equations(self, name):
        entry = self.named[name]
        return [read_polynomial(text, entry.variables) for text in entry.generators]

    def holds(self, name, point, through=99):
        return not any(p(*point) for p in self.equations(name) if p.total_degree() <= through)


stored = cache(Stored)


@pytest.fixture(params=["quadratic", "quadratic-origin"])
def study(request):
    return stored(request.param)


@pytest.fixture(
    params=[
        *("quadratic", "quadratic-origin", "cubic", "cubic-origin"),
        *("three-variable", "three-variable-origin", "cubic-conics"),
        *("quadratic-polynomial", "quadratic-over-linear"),
    ]
)
def any_study(request):
    return stored(request.param)


@pytest.fixture
def shipped():
    return stored


@pytest.fixture
def quadratic():
    return stored("quadratic")


@pytest.fixture
def at_origin():
    return stored("quadratic-origin")


@pytest.fixture
def family():
    """Builds a family from the right-hand sides of a normal form."""

    def build(*field, origin=False, degree=2):
        space = Space(len(field), degree, constants=not origin)
        names = tuple(name for name in ("t1", "t2", "t3") if name in "".join(field))
        rates = [parse_polynomial(rate, space.state + names) for rate in field]
        return Family(space, space.system(rates, names))

    return build
