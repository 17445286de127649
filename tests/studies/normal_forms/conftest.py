"""The stored results of the two studies, parsed once."""

import json
from functools import cache

import pytest

from eigenvariety.studies.normal_forms.family import Family
from eigenvariety.syntax import parse_polynomial
from support import RESULTS


class Stored:
    def __init__(self, name):
        self.name, self.folder, self.origin = name, RESULTS / name, name.endswith("origin")
        self.one = self.read("components")["components"]
        self.two = self.read("two-eigenfunctions")["components"]
        self.proofs = self.read("containments")
        self.named = {entry["name"]: entry for entry in self.one + self.two}
        self.equations = cache(self._equations)

    def read(self, name):
        return json.loads((self.folder / f"{name}.json").read_text(encoding="utf-8"))

    def family(self, form):
        return Family.from_document(form, self.origin)

    def _equations(self, name):
        entry = self.named[name]
        return [parse_polynomial(text, entry["variables"]) for text in entry["generators"]]

    def holds(self, name, point, through=99):
        return not any(p(*point) for p in self.equations(name) if p.total_degree() <= through)


stored = cache(Stored)


@pytest.fixture(params=["quadratic", "quadratic-origin"])
def study(request):
    return stored(request.param)


@pytest.fixture
def quadratic():
    return stored("quadratic")


@pytest.fixture
def at_origin():
    return stored("quadratic-origin")


@pytest.fixture
def family():
    """Builds a family from the right-hand sides of a normal form."""

    def build(x_dot, y_dot, origin=False):
        names = [name for name in ("t1", "t2", "t3") if name in x_dot + y_dot]
        form = {"x_dot": x_dot, "y_dot": y_dot, "eigenpairs": [], "parameters": names}
        return Family.from_document(form, origin)

    return build
