"""Seeded fuzzing of the parser, and round trips through the printers."""

import random
from fractions import Fraction

import flint
import pytest

from eigenvariety.errors import InputError
from eigenvariety.polynomials import (
    convert,
    format_polynomial,
    latex_polynomial,
    primitive,
    ring,
    variable_names,
)
from eigenvariety.polynomials.printing import format_in_order
from eigenvariety.syntax import ParseError, parse_polynomial, parse_polynomials

NAMES = ("x", "y", "a_1", "λ", "x1", "rate")
FRAGMENTS = [
    *"xy0129 +-*/^()[]{}<>,;=.\n\r\t_'\"|#%&$\\λ²½−₁e٣\0",
    *["**", "x1", "a_1", "1e", "99999", "ideal", "Subscript[", r"\frac", r"\left", "\\\\", "sin"],
    *["_[1]=", "o1 = ", "i1 : ", "R = QQ[", "variables:", "ring r = 0,", "\n  2\n", "-" * 12],
    *["Eq(", "Poly(", "Rational(1,0)", "f1 =", "..", "(*", r"\mathrm{", r"\[Alpha]", "\ud800"],
]


def random_polynomial(rng):
    terms = {
        tuple(rng.choice([0, 0, 1, 2, 11]) for _ in NAMES): flint.fmpq(
            rng.randint(-3, 3), rng.choice([1, 1, 2, 10**20])
        )
        for _ in range(rng.randrange(5))
    }
    return ring(NAMES).from_dict(terms)


def random_expression(rng, point, depth):
    """Text in a random style, and its value at the point, computed apart from the parser."""
    if not depth or rng.random() < 0.2:
        number = rng.choice(["0", "3", "0.25", "1e-2", "12"])
        name = rng.choice(NAMES)
        return rng.choice([(number, Fraction(number)), (name, point[name])])
    (a, u), (b, v) = (random_expression(rng, point, depth - 1) for _ in range(2))
    return rng.choice(
        [
            (f"{a} + {b}", u + v),
            (f"{a} − ({b})", u - v),
            (f"({a})*({b})", u * v),
            (f"[ {a} ]({b})", u * v),
            (f"-({a})**2", -(u**2)),
            (f"({a})³/7", u**3 / 7),
        ]
    )


def test_random_expressions_have_the_right_value():
    rng = random.Random(1)
    for _ in range(400):
        point = {name: Fraction(rng.randint(-9, 9)) for name in NAMES}
        text, value = random_expression(rng, point, 3)
        assert str(parse_polynomial(text, NAMES)(*map(int, point.values()))) == str(value), text


def test_any_text_gives_polynomials_or_a_placed_error():
    rng = random.Random(2)
    read = 0
    for _ in range(8000):
        text = "".join(rng.choices(FRAGMENTS, k=rng.randint(1, 7)))
        for parse, variables in [
            (parse_polynomials, None),
            (parse_polynomials, NAMES),
            (parse_polynomial, NAMES),
        ]:
            try:
                parse(text, variables)
                read += 1
            except ParseError as error:
                assert 1 <= error.line <= len(text) + 1 and 1 <= error.column <= len(text) + 1
                assert str(error).isprintable(), text
    assert read > 500


def test_the_fast_path_agrees_with_the_parser():
    def outcome(text):
        try:
            return parse_polynomial(text, ("x", "x1", "y", "e"))
        except ParseError as error:
            return error.reason

    rng = random.Random(3)
    pieces = ["x", "x1", "y", "e", "1", "20", "0", "*", "*", "^", "/", "+", "-", " - "]
    for _ in range(6000):
        text = "".join(rng.choices(pieces, k=rng.randint(1, 6)))
        # A leading space rules out the fast path.
        assert outcome(text) == outcome(" " + text), text


def test_printed_polynomials_read_back():
    rng = random.Random(4)
    for _ in range(200):
        poly = random_polynomial(rng)
        for text in (
            format_polynomial(poly),
            latex_polynomial(poly),
            format_in_order(poly, "lex", []),
        ):
            assert parse_polynomial(text, NAMES) == poly, text


def test_printing():
    poly = parse_polynomial("-2/3 λ^2 a_1 + 4 x1 rate - 2x", NAMES)
    assert format_polynomial(primitive(poly)) == "a_1*λ^2 - 6*x1*rate + 3*x"
    assert latex_polynomial(poly) == r"-\frac{2}{3} a_{1} \lambda^{2} + 4 x_{1} \mathit{rate} - 2 x"
    assert format_in_order(poly, "lex", []) == "-2*x - 2/3*a_1*λ^2 + 4*x1*rate"
    assert format_in_order(poly, "grevlex", ["rate"]) == "4*x1*rate - 2/3*a_1*λ^2 - 2*x"


def test_conversion_matches_names_and_loses_none():
    poly = parse_polynomial("λ^2 - x", NAMES)
    moved = convert(poly, ring(["λ", "_t", "x"]))
    assert variable_names(moved.context()) == ("λ", "_t", "x")
    assert moved.to_dict() == {(2, 0, 0): 1, (0, 0, 1): -1}
    with pytest.raises(InputError, match="λ is not one of the variables"):
        convert(poly, ring(["x"]))
