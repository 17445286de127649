"""Seeded random ideals, graded and not, with Macaulay2 as the oracle."""

import random
import subprocess

import pytest

from algebra.samples import random_ideal, random_polynomial
from eigenvariety import Ideal
from eigenvariety.polynomials import format_polynomial

pytestmark = pytest.mark.macaulay2

SEEDS = range(24)
QUESTIONS = {
    "basis": ("{I}", lambda i, f, g: [i]),
    "saturate": ("{saturate(I, f)}", lambda i, f, g: [i.saturate(f)]),
    "saturate by two": ("{saturate(I, ideal(f, x))}", lambda i, f, g: [i.saturate(f, "x")]),
    "eliminate": (
        "{eliminate(x, I)}",
        lambda i, f, g: [Ideal(i.eliminate("x").generators, i.variables)],
    ),
    "intersect": (
        "{intersect(I, ideal(f, g))}",
        lambda i, f, g: [i.intersect(Ideal([f, g], i.variables))],
    ),
    "primes": ("minimalPrimes I", lambda i, f, g: [p.ideal for p in i.minimal_primes()]),
}


def sample(seed):
    ideal, source = random_ideal(seed, factors=1 + seed // 2 % 2), random.Random(-seed)
    f, g = (random_polynomial(source, ideal.ring, d, 2, seed % 2 == 0) for d in (1, 2))
    return ideal, f, g


def ask_macaulay2(tmp_path, expression):
    """One line of answer for each seed."""
    lines = []
    for seed in SEEDS:
        ideal, f, g = sample(seed)
        lines += [
            f"R = QQ[{', '.join(ideal.variables)}];",
            f"I = ideal({', '.join(map(format_polynomial, ideal.generators))});",
            f"f = {format_polynomial(f)}; g = {format_polynomial(g)};",
            f"print({expression});",
        ]
    script = tmp_path / "oracle.m2"
    script.write_text("\n".join(lines))
    done = subprocess.run(["M2", "--script", script], capture_output=True, text=True, check=True)
    return zip(SEEDS, done.stdout.splitlines(), strict=True)


@pytest.mark.parametrize("question", QUESTIONS)
def test_ideals_agree(question, tmp_path):
    theirs, ours = QUESTIONS[question]
    show = 'J -> demark(",", {"0"} | apply(flatten entries gens gb J, toString))'
    for seed, line in ask_macaulay2(tmp_path, f'demark(";", apply({theirs}, {show}))'):
        ideal, f, g = sample(seed)
        expected = [Ideal(part.split(","), ideal.variables) for part in line.split(";") if part]
        monic = [[p / p.leading_coefficient() for p in e.generators[1:]] for e in expected]
        found = [list(result.groebner()) for result in ours(ideal, f, g)]
        assert sorted(found, key=str) == sorted(monic, key=str), f"seed {seed}"


def test_numbers_agree(tmp_path):
    count = "if isHomogeneous I then numgens trim I else 0"
    for seed, line in ask_macaulay2(tmp_path, f"toString(dim I, degree I, {count})"):
        ideal = sample(seed)[0]
        graded = all(len({sum(m) for m in g.monoms()}) == 1 for g in ideal.generators)
        ours = ideal.dimension(), ideal.degree(), len(ideal.minimal_generators()) if graded else 0
        assert line.replace(" ", "") == str(ours).replace(" ", ""), f"seed {seed}"
