"""Seeded systems and ideals, dressed as papers do, give the same result or a message."""

import random
from contextlib import suppress

import pytest

from eigenvariety import InputError
from eigenvariety.syntax import parse_polynomials
from eigenvariety.syntax.odes import read_system

STATES = [("x", "y"), ("u", "v"), ("x1", "x2"), ("S", "I"), ("x", "y", "z"), ("x_1", "x_2")]
PARAMETERS = ["a", "b", "k1", "k2", "μ", "ω", "ε"]
LABELS = ["({n})", "(2.{n})", "(1{a})", "({a})", "({i})", "[{n}]", "(A.{n})", "(S{n})", "(4-{n})"]
NUMBERINGS = [*LABELS, "{n}.", "{n})", "{n}", "{a})", "{n}:", "2.{n}."]
SPACES = [" ", " ", "  ", "    ", "\t", "\u00a0", r" \quad "]
JOINTS = ["*", " * ", " ", "", "", "  ", "·", r"\,"]
SEPARATORS = ["\n", "\n", ",\n", ", ", "; ", " and ", ", and ", "\t", "   ", "\n\n", " \\\\\n"]


def random_terms(rng, variables, parameters):
    """Each term is a sign and its factors."""
    terms = []
    for _ in range(rng.randint(2, 3)):
        factors = rng.sample(["2", "3", "15"], rng.randint(0, 1))
        factors += rng.sample(parameters, min(len(parameters), rng.choice([0, 0, 1, 1, 2])))
        powers = sorted(rng.sample(variables, rng.randint(0, 2)))
        factors += [name + rng.choice(["", "", "^2"]) for name in powers]
        if powers and rng.random() < 0.2:
            factors.append(f"(1 - {rng.choice(variables)})")
        terms.append((rng.choice("+-"), factors or ["7"]))
    return terms


def written(terms, joint, space):
    text = "".join(f"{space}{sign}{space}{joint.join(factors)}" for sign, factors in terms)
    return text.strip().removeprefix("+").strip().replace("- ", "-", terms[0][0] == "-")


def dressed(rng, lines):
    style = rng.choice(["plain", "plain", "labelled", "numbered"])
    mark = rng.choice(LABELS if style == "labelled" else NUMBERINGS)
    space, stop = rng.choice(SPACES), rng.choice(["", "", ","])
    rows = []
    for n, line in enumerate(lines, start=1):
        label = mark.format(n=n, a="abc"[n - 1], i="i" * n)
        forms = {"labelled": f"{line}{stop}{space}{label}", "numbered": f"{label}{space}{line}"}
        rows.append(forms.get(style, line))
    return rng.choice(SEPARATORS).join(rows)


def dressed_system(rng):
    state = rng.choice(STATES)
    joint, space = rng.choice(JOINTS), rng.choice(["", " ", " ", "  "])
    plain, lines = [], []
    for name in state:
        left = [*rng.sample(PARAMETERS, rng.random() < 0.2), name + "'" * rng.choice([1, 1, 2])]
        # Without the last two terms, ax' and ab would be fine names.
        right = [*random_terms(rng, state, PARAMETERS), ("+", [name + "^3"]), ("-", state[:2])]
        plain.append(f"{'*'.join(left)} = {written(right, '*', ' ')}")
        lines.append(f"{joint.join(left)}{space}={space}{written(right, joint, space)}")
    expected = read_system("; ".join(plain))
    parameters = rng.choice([None, None, expected.parameters])
    return dressed(rng, lines), lambda text: read_system(text, parameters), expected


def dressed_ideal(rng):
    variables = rng.choice(STATES)
    joint, space = rng.choice(JOINTS), rng.choice(["", " ", " "])
    polys = [[*random_terms(rng, variables, []), ("+", [f"{name}^3"])] for name in variables]
    expected = parse_polynomials(", ".join(written(terms, "*", " ") for terms in polys))
    declared = rng.choice([None, expected[0]])
    text = dressed(rng, [written(terms, joint, space) for terms in polys])
    text = rng.choice(["{}", "{}", "[{}]", "ideal({})"]).format(text)
    return text, lambda text: parse_polynomials(text, declared), expected


@pytest.mark.parametrize("count", [500, pytest.param(5000, marks=pytest.mark.sweep)])
@pytest.mark.parametrize("make", [dressed_system, dressed_ideal])
def test_the_same_result_or_a_message(make, count):
    rng, same = random.Random(17), 0
    for _ in range(count):
        text, read, expected = make(rng)
        with suppress(InputError):
            assert read(text) == expected, text
            same += 1
    # A reader that refused everything would pass too.
    assert same > count / 5
