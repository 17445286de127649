"""The case distinction loses no solution and invents none."""

import random
from itertools import product

import pytest

from eigenvariety.polynomials import ring
from eigenvariety.studies.normal_forms.search.charts import solve
from eigenvariety.syntax import parse_polynomial

NAMES = ("a", "b", "c", "d")


def polys(*texts):
    return [parse_polynomial(text, NAMES) for text in texts]


def on_chart(chart, point):
    gens = ring(NAMES).gens()
    solved = (s.denominator * gens[s.variable] - s.numerator for s in chart.substitutions)
    equations = [*solved, *chart.relations]
    return not any(p(*point) for p in equations) and all(p(*point) for p in chart.nonzero)


@pytest.mark.parametrize("seed", range(40))
def test_charts_hold_exactly_the_solutions_on_a_grid(seed):
    generator = random.Random(seed)
    factors = [*ring(NAMES).gens(), ring(NAMES).constant(1)]

    def term():
        return generator.choice((1, -1, 2)) * generator.choice(factors) * generator.choice(factors)

    equations = [term() + term() + term() for _ in range(generator.choice((2, 3)))]
    nonzero = [generator.choice(factors) + generator.choice(factors)]
    charts = list(solve(equations, None, nonzero))
    for point in product(range(-2, 3), repeat=4):
        is_solution = not any(p(*point) for p in equations) and nonzero[0](*point) != 0
        assert any(on_chart(chart, point) for chart in charts) == is_solution


def test_a_vanishing_coefficient_is_a_case_of_its_own():
    equations = polys("a*b - c*d")
    charts = list(solve(equations))
    assert any(on_chart(chart, (0, 0, 0, 0)) for chart in charts)
    assert not any(chart.pull(equations)[0] for chart in charts)


@pytest.mark.parametrize("text", ["2*a^3 - b^2", "3*a^2 + 5*b^5", "a^4 - 7*b^3"])
def test_a_cusp_is_parametrised(text):
    (chart,) = solve(polys(text))
    assert not chart.relations
    assert not chart.pull(polys(text))[0]
    assert not chart.pull(polys("a"))[0].is_constant()


def test_an_irrational_solution_is_kept_as_a_relation():
    (chart,) = solve(polys("a^2 - 2", "a^3 - 2*a + b^2 - 3"))
    assert len(chart.relations) == 2
    assert not list(solve(polys("a^2 - 2", "a^3 - 3")))


def test_unwanted_charts_are_dropped():
    (b,) = polys("b")
    charts = list(solve(polys("a*b"), wanted=lambda chart: bool(chart.pull([b])[0])))
    assert [chart.pull(polys("a", "b")) for chart in charts] == [polys("0", "b")]
