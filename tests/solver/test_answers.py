"""Results as values, their pictures, and answers that take a proof beyond the usual one."""

import copy
import pickle

import pytest
import sympy

from eigenvariety import Ideal, solve
from solver.oracle import t

u, v = sympy.Function("u")(t), sympy.Function("v")(t)
copiers = pytest.mark.parametrize(
    "copier", [copy.deepcopy, lambda o: pickle.loads(pickle.dumps(o))]
)


@copiers
@pytest.mark.parametrize(
    ("system", "options"),
    [
        ("θ' = θ; ω' = -ω", {}),
        ("x' = y + 1; y' = 2x + y", {"at": (1, 2), "time": 1}),
        ("x' = y - x^2; y' = 16 - x*y", {"degree": 2}),  # roots of a cubic
        ("x' = x^2 - x; y' = y^2 + x/3 - 1", {"at": ("1/2", 0)}),  # hypergeometric
        ([sympy.Eq(u.diff(t), u * v), sympy.Eq(v.diff(t), -v)], {}),
    ],
)
def test_a_result_survives_copying(copier, system, options):
    result = solve(system, **options)
    twin = copier(result)
    assert twin == result
    assert (twin.to_json(), str(twin)) == (result.to_json(), str(result))


@copiers
def test_a_copy_plots_the_same_figure(copier, tmp_path):
    result = solve("x' = x; y' = -y")
    result.plot(tmp_path / "a.svg")
    copier(result).plot(tmp_path / "b.svg")
    assert (tmp_path / "a.svg").read_bytes() == (tmp_path / "b.svg").read_bytes()


@copiers
def test_ideals_and_primes_survive_copying(copier):
    ideal = Ideal(["x^2 - 2", "y^2 - 2"])
    assert copier((ideal, ideal.minimal_primes())) == (ideal, ideal.minimal_primes())
