"""The general formulas and the worked examples that the pipeline stores."""

import random
from dataclasses import astuple, replace

import pytest
import sympy

from eigenvariety import CheckFailed
from eigenvariety.formats.ideal_file import IdealRecord
from eigenvariety.paper.formula_sheet import family_formulas
from eigenvariety.paper.records import ExamplesRecord, FormulasRecord
from eigenvariety.paper.worked_examples import EXAMPLES, example_record, solve_example
from solver.oracle import close, evaluate, read, x, y
from support import RESULTS

FORMULAS = FormulasRecord.read(RESULTS / "formulas" / "formulas.json").families
STORED = ExamplesRecord.read(RESULTS / "examples" / "examples.json").examples
DETERMINANT, DISCRIMINANT = "a1*b2 - a2*b1", "(a1 - b2)**2 + 4*a2*b1"
LOCI = {
    "L": ["a2", "a4*b1 - b2*b4", DETERMINANT, DISCRIMINANT],
    "X": ["a2", "b1", "a2*b4**2 + (a1 - b2)*a4*b4 - b1*a4**2", DETERMINANT, DISCRIMINANT],
}
families = pytest.mark.parametrize("family", FORMULAS, ids=lambda family: family.name)


def ideal(name):
    return IdealRecord.read(RESULTS / "linear" / f"{name}.json")


@families
def test_the_stored_formulas_are_current(family):
    assert family_formulas(family.name, ideal(family.name)) == family


@families
def test_the_excluded_locus(family):
    found = sympy.prod(map(read, family.valid_where))
    assert sympy.cancel(found / sympy.prod(map(read, LOCI[family.name]))) in (1, -1)


@families
def test_the_formulas_hold_off_that_locus(family):
    rng, tried = random.Random(1), 0
    while tried < 4:
        values = {s: sympy.S(rng.randint(-3, 3)) for s in sympy.symbols("a1 a2 a4 b1 b2 b4")}
        if not all(read(factor).xreplace(values) for factor in family.valid_where):
            continue
        tried += 1
        values[sympy.Symbol("Delta")] = sympy.sqrt(read(family.discriminant).xreplace(values))
        field = sympy.Matrix([read(side).xreplace(values) for side in family.system])
        pairs = [[read(e).xreplace(values) for e in astuple(p)] for p in family.eigenpairs]
        place = {x: sympy.Rational(2, 7), y: sympy.Rational(3, 11)}
        jacobian = sympy.Matrix([function for _, function in pairs]).jacobian([x, y])
        for (value, function), rate in zip(pairs, jacobian * field, strict=True):
            assert close(evaluate(rate - value * function, place), 0)
        minor = jacobian[0, 0] * jacobian[1, 1] - jacobian[0, 1] * jacobian[1, 0]
        assert not close(evaluate(minor, place), 0)


def test_a_family_without_two_eigenfunctions_is_refused():
    other = replace(ideal("L"), generators=("b3", "a5", "a4 - b5", "a3 - 2*b4"))
    with pytest.raises(CheckFailed):
        family_formulas("other", other)


@pytest.mark.parametrize(("example", "stored"), list(zip(EXAMPLES, STORED, strict=True)))
def test_the_stored_examples_are_current(example, stored):
    assert example_record(example, solve_example(example, RESULTS / "linear")) == stored
    assert "Phase portrait" in (RESULTS / "examples" / stored.figure).read_text("utf-8")


def test_the_examples_escapes():
    escapes = {example.name: example.answer.escape_exact for example in STORED}
    assert close(read(escapes["X1"]["backward"]), sympy.log(sympy.Rational(7, 8)))
    statuses = [list(example.answer.escape_status.values()) for example in STORED[1:]]
    assert statuses == [["finite", "never"], ["never", "finite"], *[["never", "never"]] * 2]
