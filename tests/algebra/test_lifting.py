"""The route by primes gives what the direct route gives, whichever primes are unlucky."""

import json
import math
import random
import re
import subprocess
import sys
from itertools import chain, islice
from pathlib import Path

import numpy as np
import pytest

import eigenvariety
from algebra.samples import random_ideal
from eigenvariety import Ideal
from eigenvariety.algebra.batch import Batch
from eigenvariety.algebra.groebner import basis
from eigenvariety.algebra.groebner.f4.algorithm import pair_matrix
from eigenvariety.algebra.groebner.f4.matrix import Blocks
from eigenvariety.algebra.groebner.modular.sparse import PRIME_LIMIT, Layout
from eigenvariety.algebra.groebner.rational import proof, route, trace
from eigenvariety.algebra.groebner.rational.residues import Moduli
from eigenvariety.algebra.monomial import orders
from eigenvariety.arithmetic.modular import primes
from eigenvariety.cli.main import main

pytestmark = pytest.mark.usefixtures("without_buchberger")

PRIMES = list(islice(primes(PRIME_LIMIT, step=-1), 12))
# Modulo a prime that divides n, each of these goes wrong in its own way.
TRAPS = {
    "a leading coefficient vanishes": "{n}*x^2 + y - 1, x*y^2 - 3, z^2 - x*y",
    "a later lead vanishes": "x^2 + x*y + z, x^2 + (1 + {n})*x*y + y^2 - 1, z^3 - x",
    "a term vanishes": "x^2 - {n}*y + 1, y^2 + x*z - 2, x*y*z - 5",
    "an input is dependent": "x*y - z^2, x*y - z^2 + {n}*(y*z - 1), x^3 - y",
    "a solution appears": "x*y - 1, y^2 - x, x^2 - y + {n}",
    "a solution escapes": "x*y - z, x*y - z + {n}*z - 1, x^2 - y",
    "a pair reduces to zero": "x*y + z^2, x*z + y^2, y^3 - z^3 + {n}*z^3",
    "a late pair reduces to zero": "x*y - z, x*z - y, y^2 - z^2 + {n}*x, x^3*y - x^2*z + z - y",
}
# numba finds no folder for its cache.
READ_ONLY = "from numba.core import caching; caching.CacheImpl._locator_classes = []"


@pytest.fixture
def by_primes(monkeypatch):
    """Returns a function after whose call every matrix goes the way of the large ones."""

    return lambda: monkeypatch.setattr(route, "goes_by_primes", lambda *_, **__: True)


def results(seed):
    ideal = random_ideal(seed, size=10**15 if seed % 3 == 0 else 4)
    others = [ideal.intersect(random_ideal(seed + 2)), ideal.saturate("x + y")] * (seed % 3 > 0)
    return [ideal.groebner(), ideal.minimal_generators(), *(other.groebner() for other in others)]


@pytest.mark.parametrize("seed", range(1, 5))
def test_both_routes_agree(seed, by_primes, kernel):
    expected = results(seed)
    by_primes()
    assert results(seed) == expected
    assert (
        random_ideal(seed, size=10**15 if seed % 3 == 0 else 4).groebner(probable=True)
        == expected[0]
    )


@pytest.mark.parametrize("unlucky", [[0], [1], [2], [0, 1], [1, 3, 4], range(5)], ids=str)
@pytest.mark.parametrize("trap", TRAPS)
def test_unlucky_primes_change_no_proved_basis(trap, unlucky, by_primes):
    text = TRAPS[trap].format(n=math.prod(PRIMES[place] for place in unlucky))
    expected = Ideal(text, "x y z").groebner()
    by_primes()
    assert Ideal(text, "x y z").groebner() == expected


@pytest.mark.parametrize("unlucky", [[0], [1], [1, 3, 4]], ids=str)
@pytest.mark.parametrize("trap", list(TRAPS)[:3])
def test_a_trace_survives_primes_that_change_its_shape(trap, unlucky, by_primes, monkeypatch):
    text = TRAPS[trap].format(n=math.prod(PRIMES[place] for place in unlucky))
    expected = Ideal(text, "x y z").groebner()
    by_primes()
    monkeypatch.setattr(basis, "primes_for", lambda _: primes(PRIME_LIMIT, step=-1))
    assert Ideal(text, "x y z").groebner(probable=True) == expected


def test_a_wrong_probable_basis_is_labelled_and_not_kept(by_primes, monkeypatch):
    by_primes()
    text = f"x*y - 1, x*y - 1 + {PRIMES[0]}*x"
    assert Ideal(text).groebner(probable=True) == (1,)
    monkeypatch.setattr(basis, "primes_for", lambda _: primes(PRIME_LIMIT, step=-1))
    ideal = Ideal(text)
    guess = ideal.groebner(probable=True)
    assert guess != (1,)
    assert not guess.proved
    assert not ideal.probable().saturate("x").proved
    assert not (ideal + ideal.probable()).proved
    assert not ideal.intersect(ideal.probable()).proved
    assert not ideal.saturate(ideal.probable()).proved
    assert ideal.proved
    assert ideal.groebner() == (1,)


def test_the_label_passes_from_a_probable_basis_to_what_is_made_from_it():
    ideal = Ideal("x^2 - y, x*y - 1")
    for guess in (ideal.groebner(probable=True), ideal.probable().groebner()):
        assert not guess.proved
        assert not Ideal(guess).proved
        assert not Ideal.from_groebner(guess, ideal.variables).proved
        assert not (ideal + guess).proved
        assert not ideal.saturate(guess).proved
    assert Ideal(ideal.groebner()).proved
    assert "not proved" in ideal.probable()._repr_latex_()


def test_the_proof_rejects_a_wrong_lift(by_primes, monkeypatch):
    expected, lift, spoiled = random_ideal(1).groebner(), trace.lift, []

    def wrong_at_first(*arguments):
        found = lift(*arguments)
        if len(found) and len(spoiled) < 3:
            spoiled.append(values := found.coefficients.astype(object))
            values[-1] += math.prod(PRIMES)
            return Batch(found.exponents, values, found.starts)
        return found

    by_primes()
    monkeypatch.setattr(trace, "lift", wrong_at_first)
    assert random_ideal(1).groebner() == expected
    assert len(spoiled) == 3


@pytest.mark.parametrize("error", [0, 1, math.prod(PRIMES)])
def test_the_proof_fails_where_a_row_does_not_reduce_to_zero(error, kernel):
    # The multipliers are longer than any entry, and the remainder is error / 3^60.
    divisor = Ideal(f"{3**20}*x - 2*y", "x y").batch
    target = Ideal(f"{3**60}*x^3 - {8 + error}*y^3 + {3**20}*x - 2*y", "x y").batch
    matrix = pair_matrix(divisor, np.arange(1), np.zeros((0, 2), int), target)
    blocks = Blocks(matrix, np.zeros(2, np.uint64))
    layout = Layout(matrix, blocks, orders.grevlex(2), matrix.pool.starts)
    stages, source = [(layout.reducers, matrix.pool)], primes(PRIME_LIMIT, step=-1)
    holds = proof.reduce_to_zero(layout, layout.targets, stages, source)
    assert holds == (error == 0)


def test_the_proof_waits_for_small_multipliers():
    """All entries are short, but the remainder (2^70 - c) * y^70 is 0 modulo the first primes."""
    small = list(islice(primes(2**11), 4))
    rest = 2**70 % math.prod(small)
    divisor, target = Ideal("x - 2*y").batch, Ideal(f"x^70 - {rest}*y^70").batch
    matrix = pair_matrix(divisor, np.arange(1), np.zeros((0, 2), int), target)
    blocks = Blocks(matrix, np.zeros(2, np.uint64))
    layout = Layout(matrix, blocks, orders.grevlex(2), matrix.pool.starts)
    stages, source = [(layout.reducers, matrix.pool)], chain(small, PRIMES)
    assert not proof.reduce_to_zero(layout, layout.targets, stages, source)


@pytest.mark.parametrize("count", [3, 12, 70])
def test_residues_tell_small_from_large(count):
    moduli, source = Moduli(list(islice(primes(PRIME_LIMIT, step=-1), count))), random.Random(0)
    slacks = [source.randrange(31, 31 * count - 20) for _ in range(40)]
    large = [source.choice([-1, 1]) * ((moduli.product >> slack) + 1) for slack in slacks]
    small = [value >> 18 for value in large]
    images = np.array([[v % prime for v in large + small] for prime in moduli.primes], np.uint32)
    assert moduli.large(images, 1, np.array(slacks * 2)).tolist() == [True] * 40 + [False] * 40
    assert moduli.integers(images[:, 40:], 1) == small


@pytest.mark.parametrize("command", [["groebner"], ["groebner", "--order", "lex"], ["info"]])
def test_the_commands_say_that_a_result_is_probable(command, by_primes, tmp_path, capsys):
    (path := tmp_path / "ideal.txt").write_text(TRAPS["a term vanishes"].format(n=3))

    def output(*options):
        assert main(["ideal", command[0], str(path), *command[1:], *options]) == 0
        return capsys.readouterr().out

    text, document = output(), json.loads(output("--json"))
    by_primes()
    assert json.loads(output("--probable", "--json")) == document | {"proved": False}
    note, rest = output("--probable").split("\n", 1)
    assert "not proved" in note
    assert rest == text


@pytest.mark.parametrize("form", [[], ["--json"]], ids=["text", "json"])
def test_a_probable_answer_is_read_with_a_warning(form, tmp_path, capsys, caplog):
    (path := tmp_path / "ideal.txt").write_text("x^2 - y")
    assert main(["ideal", "groebner", str(path), "--probable", *form]) == 0
    path.write_text(capsys.readouterr().out)
    assert main(["ideal", "info", str(path)]) == 0
    assert "not proved" in caplog.text


def test_only_the_ideal_command_asks_for_a_probable_basis():
    package = Path(eigenvariety.__file__).parent
    asking = re.compile(r"probable_basis|\.probable\(|probable=True")
    files = (path for path in package.rglob("*.py") if asking.search(path.read_text("utf-8")))
    users = {path.relative_to(package).as_posix() for path in files}
    assert {name for name in users if not name.startswith("algebra/")} == {"cli/ideal.py"}


@pytest.mark.parametrize("obstacle", ["sys.modules['numba'] = None", READ_ONLY], ids=["none", "ro"])
def test_numba_is_loaded_late_and_need_not_work(obstacle):
    pytest.importorskip("numba")
    script = f"""
import sys
from eigenvariety import Ideal
from eigenvariety.algebra.groebner.modular import kernels
import eigenvariety.cli.ideal
assert Ideal("x^2 - y, x*y - 1").degree() == 3 and "numba" not in sys.modules
{obstacle}
import numpy
print(kernels.fastest(gain=1).inverses(numpy.array([2]), 7), kernels.fastest(gain=1).FIXED_WIDTH)
"""
    output = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert output == f"[4] {obstacle == READ_ONLY}\n"
