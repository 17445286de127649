"""What the parser reads, and what it says about the rest."""

import pytest

from eigenvariety.errors import InputError
from eigenvariety.polynomials import declared_variables, format_polynomial
from eigenvariety.syntax import (
    ParseError,
    UnknownVariable,
    parse_polynomial,
    parse_polynomials,
)

XY = ("x", "y")


def read(text, variables=None):
    names, polys = parse_polynomials(text, variables)
    return " ".join(names), ", ".join(map(format_polynomial, polys))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x**2 - y^2", "x^2 - y^2"),
        ("2xy", "2*x*y"),
        ("xy^2", "x*y^2"),
        ("x^2y", "x^2*y"),
        ("x y", "x*y"),
        ("x/2", "1/2*x"),
        ("1/2x", "1/2*x"),
        ("x/2*y", "1/2*x*y"),
        ("x/(1 + 1)", "1/2*x"),
        ("2(x + 1)(x - 1)", "2*x^2 - 2"),
        ("x(y + 1)", "x*y + x"),
        ("[x + {y}]^2", "x^2 + 2*x*y + y^2"),
        ("-x^2", "-x^2"),
        ("-2^2", "-4"),
        ("x*-y", "-x*y"),
        ("x - -y", "x + y"),
        ("0.1x + .5 + 2.", "1/10*x + 5/2"),
        ("1e-3x + 2.5E2", "1/1000*x + 250"),
        ("10^-2*x", "1/100*x"),
        ("x^(1 + 1) + y^{3} + x^0", "y^3 + x^2 + 1"),
        ("x² − 3·y¹⁰ × ½", "-3/2*y^10 + x^2"),
        ("\ufeff𝑥\u00a0–\u200b y", "x - y"),
        ("x^2 = y + 1", "x^2 - y - 1"),
        ("x ==\r\n y", "x - y"),
        (r"\frac{x}{3} \cdot \left(y + \tfrac12\right)", "1/3*x*y + 1/6*x"),
        ("Rational(1, 3)*x", "1/3*x"),
        ("0*x", "0"),
        ("007*x", "7*x"),
        ("x^1000000", "x^1000000"),
        ("9" * 5000 + " x", "9" * 5000 + "*x"),
    ],
    ids=lambda value: value[:20],
)
def test_one_polynomial(text, expected):
    assert format_polynomial(parse_polynomial(text, XY)) == expected


@pytest.mark.parametrize(
    "spelling",
    ["a1", "a_1", "a_{1}", "a₁", "a(1)", "a[1]", "a_(1)", "Subscript[a, 1]", r"\mathrm{a1}"],
)
@pytest.mark.parametrize("greek", ["lam", "λ", "lambda", r"\lambda", r"\[Lambda]"])
def test_spellings_of_a_declared_variable(spelling, greek):
    assert read(f"{greek} {spelling}^2", ["lam", "a1"]) == ("lam a1", "lam*a1^2")


def test_declared_spellings_stay_apart():
    assert read("a1 - a_1, xy - x y", ["a1", "a_1", "x", "y", "xy"])[1] == "a1 - a_1, -x*y + xy"


@pytest.mark.parametrize(
    ("text", "variables", "expected"),
    [
        ("y - x10, x2", "x2 x10 y", "-x10 + y, x2"),
        ("xy - 1", "x y", "x*y - 1"),
        ("a^2 - 2ab + b^2", "a b", "a^2 - 2*a*b + b^2"),
        ("a1b2 - a2b1", "a1 a2 b1 b2", "-a2*b1 + a1*b2"),
        ("2*xy - 1", "xy", "2*xy - 1"),
        ("prey*predator - rate", "predator prey rate", "predator*prey - rate"),
        ("prey - 2 rate", "prey rate", "prey - 2*rate"),
        ("mu - m - u", "m mu u", "-m + mu - u"),
        ("x2 + y2 - 1", "x2 y2", "x2 + y2 - 1"),
        ("λ*a_1 − 1", "a_1 λ", "a_1*λ - 1"),
        ("y = x^2, z = x^3", "x y z", "-x^2 + y, -x^3 + z"),
        ("x[1]=x[2]^2", "x_1 x_2", "-x_2^2 + x_1"),
        ("x\n\n-y\r\nz\r", "x y z", "x, -y, z"),
        ("x, y\nz; x + 1;", "x y z", "x, y, z, x + 1"),
        ("x +\n y\n + z", "x y z", "x + y + z"),
        ("x\n - y,\nz", "x y z", "x - y, z"),
        ("(x\n - y)^2\nz", "x y z", "x^2 - 2*x*y + y^2, z"),
        ("(x + 1)*(y), (z)", "x y z", "x*y + y, z"),
        ("x^2-1,2*y-3", "x y", "x^2 - 1, 2*y - 3"),
        ("x - 1/2,3*y", "x y", "x - 1/2, 3*y"),
        ("ideal(x - 1,5)", "x", "x - 1, 5"),
        ("ideal(x-1,2*y, x)", "x y", "x - 1, 2*y, x"),
        ("ideal i = x - 1,2*y;", "x y", "x - 1, 2*y"),
        ("x - 2e3, y-1e-1", "x y", "x - 2000, y - 1/10"),
        ("x y\nx - y", "x y", "x*y, x - y"),
        ("# a circle\nVariables: y, x\nx^2 + y^2 # radius 0", "y x", "y^2 + x^2"),
        ("variables: x y\nf1 = x - 1\nf2 = y", "x y", "x - 1, y"),
        ('["x - 1", "y"]', "x y", "x - 1, y"),
        ("['x - 1', 'y']", "x y", "x - 1, y"),
        ("⟨x, y⟩", "x y", "x, y"),
        ("[]", "", ""),
    ],
)
def test_lists_without_given_variables(text, variables, expected):
    assert read(text) == (variables, expected)


@pytest.mark.parametrize(
    ("text", "variables", "place", "reason"),
    [
        ("x +", XY, (1, 4), "after '+'"),
        ("x,\n  y + * 2", XY, (2, 7), "not '*'"),
        ("x\r\ny\r\n(x + y", XY, (3, 1), "never closed"),
        ("(x + y]", XY, (1, 7), "no matching"),
        ("x + z", XY, (1, 5), "unknown variable z"),
        ("X + y", XY, (1, 1), "did you mean x"),
        ("x2 + x*y", XY, (1, 1), "write x^2"),
        ("x 2", XY, (1, 3), "operator is missing"),
        ("1.2.3", XY, (1, 4), "operator is missing"),
        ("x/y", XY, (1, 2), "division by a variable"),
        ("x/(1 - 1)", XY, (1, 2), "division by zero"),
        ("0^-1", XY, (1, 2), "division by zero"),
        ("x^-1", XY, (1, 2), "negative exponent"),
        ("x⁻¹", XY, (1, 2), "negative exponent"),
        ("x^0.5", XY, (1, 3), "whole number"),
        ("x^y", XY, (1, 3), "whole number"),
        ("x^2^3", XY, (1, 4), "ambiguous"),
        ("x/2y", XY, (1, 4), "ambiguous"),
        ("x -- y", XY, (1, 3), "ambiguous"),
        ("2e-3", ("e",), (1, 1), "ambiguous"),
        ("abc", ("a", "c", "ab", "bc"), (1, 1), "ambiguous"),
        ("x = y = 0", XY, (1, 7), "unexpected '='"),
        ("1 + sin(x)", None, (1, 5), "function sin"),
        ("Sqrt[2] x", None, (1, 1), "function Sqrt"),
        ("sin(x)", ("s", "i", "n", "x"), (1, 1), "function sin"),
        (r"\sqrt{2} x", None, (1, 1), "sqrt"),
        ("f(x) + 1", None, (1, 1), "looks like a function"),
        ("x*y + xy", None, (1, 7), "write x*y"),
        ("x2 - y, y2 - x", None, (1, 1), "write x^2"),
        ("ad - bc", None, (1, 1), "write a*d"),
        ("poly f = x + y;", None, (1, 1), "'poly' stands inside"),
        ("x,y\nx^2 - y", None, (1, 1), "list the variables"),
        ("x > 0", None, (1, 3), "inequalities"),
        ("a1*a_1", None, (1, 4), "one spelling"),
        ("f1 = x*y", None, (1, 1), "label"),
        ("My ideal\nx*y", None, (1, 1), "title"),
        ("x, y, z\nx^2 - y", None, (1, 1), "list the variables"),
        ("x y\nx*y - 1", None, (1, 1), "list the variables"),
        ("\nx,y\nx2y-1", XY, (2, 1), "list the variables"),
        ("2e2f-1", ("e", "f"), (1, 1), "as e is a variable"),
        ("f2 - 1e-3", ("e", "f"), (1, 6), "as e is a variable"),
        ("2e2*f - e", None, (1, 1), "as e is a variable"),
        ("2e2f - 1", None, (1, 1), "2e2 is ambiguous"),
        ("f2g-3e+2", None, (1, 5), "3e+2 is ambiguous"),
        ("x - 1,5", None, (1, 6), "decimal comma"),
        ("y=1,5*x", None, (1, 4), "decimal comma"),
        ("x-1,5", None, (1, 4), "decimal comma"),
        ("1,5x - y", None, (1, 2), "decimal comma"),
        ("-1,5x-y", None, (1, 3), "decimal comma"),
        ("x - 1,05*y", None, (1, 6), "decimal comma"),
        ("x-1,05*y", None, (1, 4), "decimal comma"),
        ("x^2 - 1,000", None, (1, 8), "decimal comma"),
        ("[y - x/2,5*y]", None, (1, 9), "decimal comma"),
        ("x - 0,5", None, (1, 6), "decimal comma"),
        ("x - 1,5\ny", None, (1, 6), "decimal comma"),
        ("x^2\n    - y", None, (2, 5), "continue"),
        ("ideal(x, 1\n2*y)", None, (2, 1), "continue"),
        ("x, y (* z", None, (1, 6), "never closed"),
        ("x' + 1", None, (1, 2), "derivative"),
        ("x\x1b", None, (1, 2), r"'\x1b'"),
        ("__import__('os').getcwd()", None, (1, 1), "unexpected character"),
    ],
)
def test_errors_give_the_place_and_the_cause(text, variables, place, reason):
    with pytest.raises(ParseError) as caught:
        parse_polynomials(text, variables, where="f.txt")
    assert str(caught.value).startswith("f.txt, line {}, column {}: ".format(*place))
    assert reason in caught.value.reason


def test_a_part_of_a_larger_text_keeps_its_place():
    with pytest.raises(UnknownVariable) as caught:
        parse_polynomial("x + t", XY, line=3, column=6)
    assert (caught.value.name, caught.value.line, caught.value.column) == ("t", 3, 10)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("(x+y+z)^100000", "50 MB"),
        ("(x+1)^1000000", "50 MB"),
        ("(9^99999)^99999", "50 MB"),
        ("(x+y+z+1)^50*(x+y+z+2)^50", "50 MB"),
        ("*".join(f"(a{i}+b{i})" for i in range(40)), "50 MB"),
        (", ".join(["(x+1)^10000"] * 50), "50 MB"),
        ("x^1000001", "1,000,000"),
        ("(x^1000)^1001", "1,000,000"),
        ("x^1000000*x", "1,000,000"),
        ("2^" + "9" * 5000, "1,000,000"),
        ("1e999999999999", "digits"),
        ("((9^9999)^9999)*x", "digits"),
        ("9^999999*9^999999", "digits"),
        ("x/9^999999/9^999999", "digits"),
        ("(" * 101 + "x" + ")" * 101, "limit of 100"),
        ("x" * 101, "100 characters"),
        ("+".join(f"x{i}" for i in range(1001)), "1000 variables"),
        ("R = QQ[x_1..x_999999999]\nx_1", "limit of 1000"),
        ("x+" * 10_000_001, "20,000,000"),
    ],
    ids=lambda value: value[:20],
)
def test_limits(text, reason):
    with pytest.raises(ParseError, match=reason):
        parse_polynomials(text)


def test_input_within_the_limits_is_read():
    assert len(parse_polynomial("(x + y + 1)^100", XY)) == 5151
    assert read("(" * 100 + "x" + ")" * 100 + "^2") == ("x", "x^2")
    with pytest.raises(ParseError, match="limit of 100"):
        parse_polynomial("(" * 5000, XY)


@pytest.mark.parametrize("layout", ["{}", "ideal({})", "variables: x, y\n[{}]"])
@pytest.mark.parametrize("separator", ["\n", ",\n  "])
def test_long_lists_read_like_short_ones(layout, separator):
    polys = [parse_polynomial(f"(x - {k}/7 y + 1)^12", XY) for k in range(-15, 15)]
    text = separator.join(map(format_polynomial, polys))
    assert len(text) > 50_000
    assert parse_polynomials(layout.format(text)) == (XY, polys)
    with pytest.raises(ParseError, match="xy is ambiguous"):
        parse_polynomials(text + separator + "xy")
    with pytest.raises(ParseError, match="decimal comma"):
        parse_polynomials(text + separator + "x - 1,5*y")


@pytest.mark.parametrize("names", [["x", "x"], ["2x"], [""], ["x y"], ["x;"], [1], ["a_1", "a(1)"]])
def test_bad_variables_are_refused(names):
    with pytest.raises(InputError, match=r"twice|not a variable name"):
        declared_variables(names)
