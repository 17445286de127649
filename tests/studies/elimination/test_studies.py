"""Small studies whose answers can be worked out on paper."""

from dataclasses import replace
from functools import partial

import pytest
import sympy

from eigenvariety.algebra import Ideal
from eigenvariety.backends import load_backend
from eigenvariety.errors import CheckFailed
from eigenvariety.odes import Ansatz
from eigenvariety.studies.elimination.cells import cells
from eigenvariety.studies.elimination.decomposition import components_of_union, name_components
from eigenvariety.studies.elimination.eigenpairs import general_eigenpairs
from eigenvariety.studies.elimination.examples import find_example, verify_example
from eigenvariety.studies.elimination.excluded_locus import doubtful_on_cells, excluded_locus
from eigenvariety.studies.elimination.records import Components
from eigenvariety.studies.elimination.saturations import saturations
from eigenvariety.syntax.odes import read_system
from support import RESULTS

ENGINE = load_backend("flint")
SHIPPED = ("linear", "affine", "lotka-volterra", "lotka-volterra-3", "slow-manifold")
# The family, the degrees and the number of eigenfunctions; each component, with its excluded locus.
STUDIES = [
    ("x' = mu*x; y' = nu*(y - x^2)", 2, 0, 2, {"0": ["mu", "2*mu - nu"]}),
    # A Jordan block has one linear eigenfunction, unless it is diagonal.
    ("x' = a*x + b*y; y' = a*y", 1, 0, 2, {"b": ["a, b"]}),
    # x + iy has no rational multiple.
    ("x' = -a*y; y' = a*x", 1, 0, 1, {"0": ["a"]}),
    # Constants and common factors must not count as eigenfunctions.
    ("x' = a; y' = b", 2, 2, 1, {}),
    ("x' = x^2 + a; y' = y^2 + a", 1, 1, 1, {"0": ["a"]}),
    # The component has no rational point.
    ("x' = x + (a^2 - 2)*y^2; y' = x^2", 1, 0, 1, {"a^2 - 2": []}),
    ("x' = x*(1 + a*z); y' = y*(2 + b*z); z' = x*y", 1, 0, 1, {"a": [], "b": []}),
    ("x' = a*x + b*x^2; y' = x*y^2 + 1", 0, 1, 1, {"b": ["a, b"]}),
    # One variable, and a denominator, whose zeros are no exceptions.
    ("x' = r*x*(1 - x/k)", 1, 1, 1, {"0": ["r"]}),
    ("x' = a*x; y' = b*y; z' = z + x*y", 1, 0, 3, {}),
]


def by_saturation(ansatz, equations):
    ideal = Ideal(equations, ansatz.variables)
    for polynomials in saturations(ansatz).values():
        ideal = ideal.saturate(*polynomials.values())
    return ideal.eliminate(*ansatz.unknown_names)


def assert_holds_in_sympy(example):
    def read(text):
        return sympy.sympify(text.replace("^", "**"))

    number = example.algebraic_number
    root = {number.name: sympy.solve(read(number.minimal_polynomial))[0]} if number else {}
    for pair in example.eigenpairs:
        function, value = read(pair.eigenfunction), read(pair.eigenvalue).subs(root)
        rate = sum(function.diff(name) * read(f) for name, f in example.field.items())
        assert value != 0
        assert sympy.simplify((rate - value * function).subs(root)) == 0


@pytest.mark.parametrize(("text", "top", "bottom", "count", "expected"), STUDIES)
def test_components_examples_and_excluded_loci(text, top, bottom, count, expected):
    ansatz = Ansatz(read_system(text), top, bottom, count)
    equations, names = ENGINE.equations(ansatz), ansatz.family.parameters
    parts = [cell.project(equations, ENGINE) for cell in cells(ansatz).values()]
    assert ENGINE.intersect(parts).radical() == by_saturation(ansatz, equations).radical()
    components = {prime.ideal for prime in components_of_union(parts, ENGINE)}
    assert components == {Ideal(generators, names) for generators in expected}
    projections = dict(zip(cells(ansatz), parts, strict=True))
    for generators, excluded in expected.items():
        component = Ideal(generators, names)
        doubtful = partial(doubtful_on_cells, ansatz, equations)
        found = excluded_locus(component, partial(doubtful, projections={}))
        assert found == excluded_locus(component, partial(doubtful, projections=projections))
        assert set(found) == {Ideal(part, names) for part in excluded}
        others = list(components - {component})
        solution = general_eigenpairs(ansatz, equations, component, {})
        assert solution.pairs == general_eigenpairs(ansatz, equations, component, projections).pairs
        example = find_example(solution, others)
        assert len(example.eigenpairs) == count
        assert_holds_in_sympy(example)


def shipped_components(name):
    return Components.read(RESULTS / name / "components.json").components


@pytest.mark.parametrize("name", SHIPPED)
def test_each_shipped_example_lies_in_its_component_alone(name):
    components = shipped_components(name)
    for component in components:
        example = component.example
        assert_holds_in_sympy(example)
        point = [f"{key} - ({value})" for key, value in example.parameters.items()]
        point = Ideal(point, component.variables)
        holders = [c for c in components if all(map(point.contains, c.generators))]
        assert holders == [component]


def test_a_wrong_example_is_refused():
    example = shipped_components("slow-manifold")[0].example
    verify_example(example)
    for key, value in [("eigenvalue", "1/7"), ("numerator", "0")]:
        wrong = replace(example, eigenpairs=(replace(example.eigenpairs[0], **{key: value}),))
        with pytest.raises(CheckFailed, match="no eigenfunction"):
            verify_example(wrong)
    with pytest.raises(CheckFailed, match="not independent"):
        verify_example(replace(example, eigenpairs=example.eigenpairs[:1] * 2))


def test_components_are_named_by_their_properties():
    primes = Ideal(["x*y*(z - x^2 - 1)"]).minimal_primes()
    named = name_components(reversed(primes))
    assert {name: str(prime.ideal.groebner()[0]) for name, prime in named.items()} == {
        "L1": "x",
        "L2": "y",
        "Q": "x^2 - z + 1",
    }
