"""Lists as other systems print them."""

import subprocess

import pytest
import sympy

from eigenvariety.syntax import ParseError, parse_polynomial, parse_polynomials

VARIABLES = ("x", "y", "z")
PLAIN = ["x^2*y - 1/2*z", "-z^3 + 3*x*y"]
x, y, z = sympy.symbols(VARIABLES)
SYMPY = [x**2 * y - z / 2, 3 * x * y - z**3]

PASTES = {
    "macaulay2 toString": "o4 = ideal(x^2*y-(1/2)*z,-z^3+3*x*y)",
    "macaulay2 script": "-- mine\nR = QQ[x..z, MonomialOrder => Lex];\n"
    "I = ideal (x^2*y - z/2, -- first\n  3*x*y - z^3);\n",
    "macaulay2 matrix": "matrix {{x^2*y-(1/2)*z, -z^3+3*x*y}}",
    "macaulay2 gens": "R = QQ[x,y,z]\no5 = | x2y-1/2z -z3+3xy |\n\n"
    "             1       2\no5 : Matrix R  <--- R\n",
    "macaulay2 tex": r"$\texttt{ideal}{}\left(x^{2}y-\frac{1}{2}z,\,-z^{3}+3\,x\,y\right)$",
    "singular short": "_[1]=x2y-1/2z\n_[2]=-z3+3xy\n",
    "singular long": "> I;\nI[1]=x^2*y-1/2*z\nI[2]=-z^3+3*x*y\n> ",
    "singular string": "x2y-1/2z,-z3+3xy",
    "singular script": "ring r = 0,(x,y,z),dp; // mine\nideal i = x2y-1/2z,\n  3xy-z3;",
    "sage": "Ideal (x^2*y - 1/2*z, -z^3 + 3*x*y) of Multivariate Polynomial Ring in x, y, z "
    "over Rational Field",
    "sage script": "sage: R.<x,y,z> = PolynomialRing(QQ)\n"
    "sage: I = R.ideal([x^2*y - z/2, 3*x*y - z^3])",
    "mathematica": "Out[3]//InputForm= {x^2 y - z/2, 3 x\n  y - z^3} (* mine *)",
    "mathematica equations": "x^2 y == z/2 && 3 x y == z^3",
    "latex align": "\\begin{align}\n x^2y &= 0 \\nonumber \\\\\n"
    " &\\quad + \\frac{z}{2}, \\\\[2pt]\n"
    " 3xy &= z^{3}. \\label{eq:1}\n\\end{align}\n",
    "latex ideal": r"\[ I = \left\langle x^2 y - \tfrac12 z,\; 3xy - z^3 \right\rangle. \]",
    "latex sentence": r"$\displaystyle x^2y - z/2,\quad -z^3 + 3xy^1.$",
    "sympy list": str(SYMPY),
    "sympy latex": sympy.latex(SYMPY),
    "sympy polys": str([sympy.Poly(p, x, y, z) for p in SYMPY]),
    "sympy equations": str([sympy.Eq(x**2 * y, z / 2), sympy.Eq(3 * x * y, z**3)]),
    "sympy matrix": str(sympy.Matrix([SYMPY])),
    "sympy basis": f"GroebnerBasis({SYMPY}, x, y, z, domain='QQ', order='lex')",
    "sympy script": f"from sympy import *\nx, y, z = symbols('x y z')\nF = {SYMPY}",
}


def assert_reads(text, variables, plain):
    assert parse_polynomials(text) == (variables, [parse_polynomial(p, variables) for p in plain])


@pytest.mark.parametrize("name", PASTES)
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_paste(name, line_end):
    assert_reads(PASTES[name].replace("\n", line_end), VARIABLES, PLAIN)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("R = ZZ/101[x]\nideal(x)", "must be rational"),
        ("ring r = 32003,(x),dp;\nideal i = x;", "must be rational"),
        ("R = QQ[x]\nS = QQ[y]\nideal(y)", "second ring"),
        ("o1 = ideal(x)\no2 = ideal(y)", "second output"),
        ("| a2b c |", "declare the variables"),
        ("o4 = | a2b+b2c+ac\n     ------------\n     -c3 ab |", "wrapped"),
        ("_[1]=x2+y2-1", "ambiguous"),
        ("{ideal(x + 1), ideal(y)}", "give one ideal"),
        ("             2\no2 = ideal (x  + y/z)", "line 2, column 19"),
    ],
)
def test_unclear_pastes_are_refused(text, reason):
    with pytest.raises(ParseError, match=reason):
        parse_polynomials(text)


@pytest.mark.macaulay2
@pytest.mark.parametrize("stem", ["a_", "a"])
def test_what_macaulay2_really_prints(stem):
    variables = (f"{stem}1", f"{stem}2", "x", "y")
    plain = ["(a_1 + 12345*a_2^10 + x - 1/3*y)^3", "-a_1*a_2^2", "x*y - 3/2", "7"]
    plain = [text.replace("a_", stem) for text in plain]
    commands = ["I", "I_*", "toString I", "toString gens I", "netList I_*", "toExternalString I"]
    script = f"R = QQ[{','.join(variables)}];\nI = ideal({','.join(plain)});\n"
    script += "\n".join(commands) + "\n"
    command = ["M2", "-q", "--silent", "--print-width", "70"]
    output = subprocess.run(
        command, input=script, capture_output=True, text=True, check=True
    ).stdout
    for number in range(3, 3 + len(commands)):
        start, end = output.index(f"\ni{number} :"), output.index(f"\ni{number + 1} :")
        assert_reads(output[start:end], variables, plain)


@pytest.mark.singular
@pytest.mark.parametrize(
    ("names", "variables"), [("x,y,z", VARIABLES), ("x(1..3)", ("x_1", "x_2", "x_3"))]
)
def test_what_singular_really_prints(names, variables):
    template = "({0}^12 - 2/3*{1} + {2})^2, -{1}, 5"
    script = (
        f"ring r = 0,({names}),dp; ideal i = {template.format('var(1)', 'var(2)', 'var(3)')}; i;"
    )
    output = subprocess.run(
        ["Singular", "-q"], input=script + "quit;", capture_output=True, text=True, check=True
    )
    assert_reads(output.stdout, variables, template.format(*variables).split(","))


def test_a_matrix_wrapped_between_its_entries():
    text = "o4 = | a2b+c\n     ------------\n     -c3 ab |"
    assert parse_polynomials(text, ("a", "b", "c")) == parse_polynomials("a^2*b + c, -c^3, a*b")
