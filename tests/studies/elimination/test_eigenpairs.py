"""The general eigenpairs: against sympy and the literature, and as they are written."""

import json
import re
import shlex
from dataclasses import replace

import pytest
import sympy

from eigenvariety.algebra import Ideal
from eigenvariety.cli.main import main
from eigenvariety.errors import CheckFailed
from eigenvariety.odes import Ansatz
from eigenvariety.studies.elimination.eigenpairs import general_eigenpairs
from eigenvariety.studies.elimination.records import AlgebraicNumber, Components
from eigenvariety.studies.elimination.triangular import triangular_set
from eigenvariety.studies.elimination.writing import equation_text, factored_text
from eigenvariety.studies.study import read_study
from eigenvariety.syntax import parse_polynomial
from eigenvariety.syntax.odes import read_system
from support import RESULTS, load_data

SHIPPED = ("linear", "affine", "lotka-volterra", "lotka-volterra-3", "slow-manifold", "lorenz")


def components_of(name):
    return Components.read(RESULTS / name / "components.json").components


@pytest.mark.parametrize("name", SHIPPED)
def test_each_written_eigenpair_holds_at_the_example(name):
    state = read_study(RESULTS / name / "study.json").family.state
    point = {x: sympy.Rational(k + 3, 7 * k + 11) for k, x in enumerate(state)}
    for component in components_of(name):
        example = component.example
        assert example.has_rational_coefficients
        assert len(component.eigenpairs) == len(example.eigenpairs)
        values = {key: sympy.Rational(value) for key, value in example.parameters.items()}
        for number in component.algebraic_numbers:
            minimal = sympy.sympify(number.minimal_polynomial, values)
            values[number.name] = sympy.nroots(minimal, n=50)[0]
        for pair in component.eigenpairs:
            value, function = (
                sympy.sympify(f, values) for f in (pair.eigenvalue, pair.eigenfunction)
            )
            rate = sum(function.diff(x) * sympy.sympify(f) for x, f in example.field.items())
            assert abs((rate / function / value).subs(point).n(50) - 1) < 1e-30


def test_lorenz_has_the_six_classical_cases():
    table = next(entry for entry in load_data("tables.json") if entry["id"] == "lorenz")
    found = {c.ideal(): c for c in components_of("lorenz") if "s" not in c.ideal()}
    assert len(found) == len(table["cases"]) == 6
    for case in table["cases"]:
        (pair,) = found[Ideal(case["conditions"], ["b", "r", "s"])].eigenpairs
        on_it = sympy.solve(case["conditions"], dict=True)[0]
        ratio = sympy.sympify(f"({pair.eigenfunction})/({case['darboux']})").subs(on_it)
        assert sympy.cancel(ratio).is_Rational
        assert sympy.sympify(f"{pair.eigenvalue} - ({case['cofactor']})").subs(on_it) == 0
    (pair,) = components_of("lorenz")[0].eigenpairs
    assert (pair.eigenvalue, pair.eigenfunction) == ("-2*s", "x^2 - 2*s*z")


def on_the_whole_family(text, *degrees_and_count):
    ansatz = Ansatz(read_system(text), *degrees_and_count)
    return general_eigenpairs(ansatz, ansatz.equations(), Ideal([], ansatz.family.parameters), {})


def test_a_square_root_leaves_a_coefficient_where_that_is_shorter():
    (pair,) = on_the_whole_family("N' = r*N*(1 - N/K) - h", 1, 1, 1).pairs
    written = factored_text(pair.numerator, pair.denominator, ["N"])
    assert written == "(2*r*N - K*r - Delta)/(2*r*N - K*r + Delta)"


def test_the_roots_of_a_cubic_are_adjoined_one_at_a_time():
    solution = on_the_whole_family("x' = y; y' = z; z' = -a*z - b*y - x", 1, 0, 3)
    values = {factored_text(*pair[:2]) for pair in solution.pairs}
    assert values == {"theta", "(Delta - theta - a)/2", "(-Delta - theta - a)/2"}


def test_a_minimal_polynomial_is_written_in_powers_of_its_number():
    number = AlgebraicNumber("theta", "a*b*theta + theta^3 + a*theta^2 + b*theta^2 - 1")
    assert equation_text(number) == "theta^3 + (a + b)*theta^2 + a*b*theta - 1"


@pytest.mark.parametrize("name", SHIPPED)
def test_a_readme_says_when_the_exceptions_were_not_computed(name):
    text = (RESULTS / name / "README.md").read_text(encoding="utf-8")
    unknown = sum(component.excluded_locus is None for component in components_of(name))
    assert text.count("exceptions were not computed") == unknown


def test_a_wrong_general_eigenpair_is_refused():
    solution = on_the_whole_family("x' = a*x/k; y' = y", 1, 0, 2)
    first, second = solution.pairs
    assert list(map(str, second)) == ["a", "k", "x", "1"]
    for change in ({"eigenvalue_denominator": second.numerator**0}, {"numerator": 0 * second[0]}):
        with pytest.raises(CheckFailed, match="no eigenfunction"):
            replace(solution, pairs=(first, second._replace(**change))).verify()
    with pytest.raises(CheckFailed, match="not independent"):
        replace(solution, pairs=(first, first)).verify()


@pytest.mark.parametrize(
    ("system", "prime", "degrees"),
    [
        ("u^2 - a, v - u", "0", [2, 1]),
        # The polynomial splits only on the component.
        ("u^2 - a, v - u, a - b^2", "a - b^2", [1, 1]),
        ("u*v - a", "0", [1, 1]),
        ("u - a, v, u - b", "0", None),
    ],
)
def test_triangular_sets(system, prime, degrees):
    steps = triangular_set(Ideal(system, "u v a b"), Ideal(prime, "a b"))
    assert (steps and [step.degree for step in steps]) == degrees


@pytest.mark.parametrize(
    ("numerator", "denominator"),
    [
        ("-1", "1"),
        ("-x", "2*a"),
        ("-a + 1", "1"),
        ("x^2*(y - 2*a)", "(a*x + 1)^2"),
        ("x^2 - (a - 1)^2*y - a + 1", "1"),
    ],
)
def test_formulas_are_factored_and_in_powers_of_the_state(numerator, denominator):
    parts = (parse_polynomial(text, ["x", "y", "a"]) for text in (numerator, denominator))
    below = {"1": "", "2*a": "/(2*a)"}.get(denominator, f"/{denominator}")
    assert factored_text(*parts, ("x", "y")) == numerator + below


@pytest.mark.parametrize("name", ["linear", "slow-manifold", "lorenz"])
def test_the_readmes_solve_commands_find_eigenfunctions(name, capsys):
    text = (RESULTS / name / "README.md").read_text(encoding="utf-8")
    commands = re.findall(r"^eigenvariety (solve .*)", text, re.MULTILINE)
    for command, component in zip(commands, components_of(name), strict=True):
        assert main([*shlex.split(command), "--json"]) == 0
        answer = json.loads(capsys.readouterr().out)
        assert answer["independent"] >= len(component.eigenpairs)
