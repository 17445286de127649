"""Seeded ideals, printed by the real programs, must be read back as they were."""

import random
import re
import subprocess

import pytest
from flint import fmpq

from eigenvariety.polynomials import format_polynomial, ring
from eigenvariety.syntax import ParseError, parse_polynomials

LETTERS = [("e",), ("e", "f"), ("x", "e", "E"), ("d", "e", "f", "g")]
WORDS = [("e", "e2", "e12"), ("e", "rate", "x1"), ("a_1", "a_2", "e")]


def seeded_ideals(rings, count):
    rng = random.Random(9)

    def polynomial(names):
        terms = {
            tuple(rng.choice([0, 0, 0, 1, 1, 2, 12]) for _ in names): fmpq(
                rng.choice([-3, -1, 1, 2, 10, 12345]), rng.choice([1, 1, 1, 2, 7])
            )
            for _ in range(rng.randint(1, 6))
        }
        return ring(names).from_dict(terms)

    for names in rings * count:
        yield names, [polynomial(names) for _ in range(rng.randint(1, 4))]


def run(command, script):
    options = {"capture_output": True, "text": True, "check": True, "timeout": 300}
    return subprocess.run(command, input=script, **options).stdout


def assert_never_misread(text, polys):
    """Without its variables a text may be refused, but it must not mean something else."""
    try:
        names, read = parse_polynomials(text)
    except ParseError:
        return
    assert parse_polynomials(", ".join(map(format_polynomial, polys)), names)[1] == read, text


@pytest.mark.singular
@pytest.mark.parametrize("short", [1, 0])
def test_singular(short):
    ideals = list(seeded_ideals(LETTERS if short else LETTERS + WORDS, 40))
    rings = [f"ring r = 0,({','.join(names)}),dp;\n" for names, _ in ideals]
    script = "option(noredefine);\n" + "".join(
        f"{declaration} short = {short}; ideal i = {','.join(map(format_polynomial, polys))};\n"
        '"@"; r; "@"; i; "@"; print(i); "@"; string(i);\n'
        for declaration, (_, polys) in zip(rings, ideals, strict=True)
    )
    outputs = iter(run(["Singular", "-q"], script + "quit;").split("@\n")[1:])
    for declaration, (names, polys) in zip(rings, ideals, strict=True):
        shown, labelled, printed, string = (next(outputs) for _ in range(4))
        assert parse_polynomials(labelled, names)[1] == polys, labelled
        for text in labelled, printed, string:
            assert parse_polynomials(declaration + text) == (names, polys), text
            assert parse_polynomials(shown + text) == (names, polys), text
            # Alone, e2 is a fine name for a variable.
            if text is labelled or not short:
                assert_never_misread(text, polys)


@pytest.mark.singular
@pytest.mark.parametrize(
    "declaration",
    [
        "ring r = 32003,(x,y),dp;",
        "ring r = (0,a),(x,y),dp;",
        "ring r = real,(x,y),dp;",
        "ring s = 0,(x,y),dp; qring r = std(y3);",
    ],
)
def test_a_ring_that_singular_shows_must_be_over_the_rationals(declaration):
    text = run(["Singular", "-q"], f"{declaration} r; ideal i = x2-1/2*y; i; quit;")
    with pytest.raises(ParseError, match=r"must be rational|quotient ring"):
        parse_polynomials(text)


@pytest.mark.macaulay2
def test_macaulay2():
    ideals = list(seeded_ideals(LETTERS + WORDS, 8))
    commands = ["I", "I_*", "toString I", "toString gens I", "toExternalString I", "netList I_*"]
    script = ""
    for names, polys in ideals:
        generators = ",".join(f"({format_polynomial(poly)})*1_R" for poly in polys)
        symbols = ",".join(name if "_" in name else f"symbol {name}" for name in names)
        script += f"R = QQ[{symbols}]; I = ideal({generators});\n" + "\n".join(commands) + "\n"
    transcript = run(["M2", "-q", "--silent", "--print-width", "200"], script)
    steps = re.split(r"(?m)^(?=i[0-9]+ : )", transcript)
    outputs = (step for step in steps if step.partition(" : ")[2].split("\n")[0] in commands)
    for names, polys in ideals:
        for _ in commands:
            text = next(outputs)
            assert parse_polynomials(text, names)[1] == polys, text
            assert_never_misread(text, polys)
