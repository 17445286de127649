"""For each condition of the engine's proofs, an input that is misjudged without it."""

from itertools import chain, islice
from math import prod

import numpy as np
import pytest
from flint import fmpq_mat

from eigenvariety import Ideal
from eigenvariety.algebra import fglm
from eigenvariety.algebra.decomposition import fibres, primes
from eigenvariety.algebra.decomposition.factors import irreducible_factors
from eigenvariety.algebra.groebner.f4.algorithm import F4, pair_matrix
from eigenvariety.algebra.groebner.f4.matrix import Blocks
from eigenvariety.algebra.groebner.modular.sparse import PRIME_LIMIT, Layout
from eigenvariety.algebra.groebner.rational import proof
from eigenvariety.algebra.groebner.rational.rationals import Rationals
from eigenvariety.algebra.groebner.rational.residues import SPARE_BITS, Moduli
from eigenvariety.algebra.monomial import orders
from eigenvariety.algebra.quotient import Quotient
from eigenvariety.arithmetic import modular

PRIMES = list(islice(modular.primes(PRIME_LIMIT, step=-1), 20))


def reduces_to_zero(targets, divisors, names="x y", first=()):
    """What the proof by residues says, if it starts with these primes."""
    targets, divisors = (Ideal(text, names).batch for text in (targets, divisors))
    matrix = pair_matrix(divisors, np.arange(len(divisors)), np.zeros((0, 2), int), targets)
    blocks = Blocks(matrix, np.zeros(targets.variable_count, np.uint64))
    layout = Layout(matrix, blocks, orders.grevlex(targets.variable_count), matrix.pool.starts)
    stages = [(layout.reducers, matrix.pool)]
    return proof.reduce_to_zero(layout, layout.targets, stages, chain(first, PRIMES))


def test_the_bound_counts_the_reducers():
    """Each multiple is a fifth of the modulus, and their sum is the remainder."""
    modulus, entry = prod(PRIMES[:3]), 2**47 - 1
    multiplier, rest = divmod(modulus, 5 * entry)
    target = f"{multiplier}*(a + b + c + d + e) + {rest}*z"
    assert not reduces_to_zero(target, [f"{v} - {entry}*z" for v in "abcde"], "a b c d e z")


def test_the_bound_counts_the_target_times_the_denominator():
    denominator = 3**25
    large, small = divmod(prod(PRIMES[:5]), denominator)
    assert not reduces_to_zero(f"{small}*x + {large}*y", f"{denominator}*x - y")


def test_the_bound_counts_multipliers_that_vanish_modulo_the_first_prime():
    first = [61681, 1321, 331, 241, 151, 61, 41]  # factors of 2^120 - 1
    assert not reduces_to_zero("61681*(x^120 - y^120) + x - 2*y", "x - 2*y", first=first)


def test_the_proof_covers_more_targets_than_fit_side_by_side():
    targets = [f"y^{k}*(x - 2*y)" for k in range(300)]
    assert reduces_to_zero(targets, "x - 2*y")
    assert not reduces_to_zero([*targets, "y^300*(x - 3*y)"], "x - 2*y")


def test_a_denominator_is_below_the_modulus_and_serves_every_column():
    moduli, slacks = Moduli(PRIMES[:3]), np.full(1024, SPARE_BITS)
    images = np.zeros((3, 1024), np.uint32)
    images[:, 1] = [3**100 % prime for prime in moduli.primes]  # outside the first sample
    assert moduli.denominator(images, slacks) is None
    assert moduli.denominator(images, slacks, guess=moduli.product) is None


def test_a_change_of_order_passes_over_a_prime_that_moves_a_lead():
    """Three points, of which two have the same y modulo the prime."""
    points = [Ideal(text) for text in ("x, y", f"x - 1, y - {fglm.FIRST_PRIME}", "x - 3, y - 1")]
    quotient = Quotient(points[0].intersect(points[1]).intersect(points[2]).basis)
    one = fmpq_mat([[int(not any(monomial))] for monomial in quotient.monomials])
    assert fglm.annihilator(quotient, one, orders.lex(2)).leads.tolist() == [[0, 3], [1, 0]]


def test_a_relation_modulo_the_prime_alone_is_not_kept():
    """Modulo it, x - 1 sends the unit x + 1 + p to zero."""
    basis, unit = Ideal("x^2 - 1").basis, fmpq_mat([[fglm.FIRST_PRIME + 1], [1]])
    assert fglm.annihilator(Quotient(basis), unit, orders.grevlex(1)).same_as(basis)


def test_the_series_of_a_regular_sequence_is_trusted_only_for_the_leads_of_top_forms():
    def run(text, order, **options):
        return F4(Ideal(text).batch, order, Rationals(), **options)

    grevlex, text = orders.grevlex(2), "x^2 - y, y^2 - 1"
    assert run(text, grevlex)._expected_series() is not None
    assert run(text, orders.lex(2))._expected_series() is None
    assert run(text, grevlex, positions=[1])._expected_series() is None
    fallen = run("x*y - 1, x*y - x", grevlex)
    fallen.run()
    assert fallen._expected_series() is None


def test_a_point_beside_a_curve_is_found_in_the_denominators_of_its_fibre():
    curve, point = Ideal("x^2 - z, y^2 - z - 1"), Ideal("x - 1, y - 1, z - 5")
    found = primes._examine_fibre(curve.intersect(point).reduced)
    assert {prime for prime, _ in found} == {curve, point}


def test_a_lifted_prime_leaves_out_the_fibre_where_the_coefficient_vanishes():
    """Above the origin, w x = y holds on a whole line that is no component."""
    first, second = Ideal("w - 1, x - y"), Ideal("w + 1, x + y")
    w, x, y = first.ring.gens()
    found = primes._lift(first.intersect(second), Ideal("x^2 - y^2"), [w * x - y], x, "")
    assert {prime for prime, _ in found} == {first, second}


def test_a_special_fibre_has_the_rank_of_the_general_one():
    fibre = fibres.GenericFibre(Ideal("(z^3 - z)*x^2 + x - 1", "x z"))
    assert {special.degree() for special in islice(fibre._special_fibres(), 9)} == {fibre.rank}


@pytest.mark.parametrize("largest", [0, 100])
@pytest.mark.parametrize("text", ["x^2 - 2*(y^2 + y)^2", "x^2 - 2, y^2 - z^4 - 1"])
def test_conjugate_curves_are_not_called_irreducible(text, largest, monkeypatch):
    """The first two cross at rational points."""
    monkeypatch.setattr(fibres, "_LARGEST_FIBRE", largest)
    assert not Ideal(text).primality().irreducible_over_c


@pytest.mark.parametrize(
    ("text", "degrees"), [("(y + 1)*(x^40 + y)", [1, 40]), ("(x^20 + y)^2", [20])]
)
def test_an_irreducible_fibre_must_have_the_whole_degree(text, degrees):
    (polynomial,) = Ideal(text).generators
    assert sorted(factor.total_degree() for factor in irreducible_factors(polynomial)) == degrees
