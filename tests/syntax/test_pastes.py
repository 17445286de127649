"""Lists as other systems print them."""

import subprocess

import pytest
import sympy

from eigenvariety.syntax import ParseError, parse_polynomial, parse_polynomials

VARIABLES = ("x", "y", "z")
PLAIN = ["x^2*y - 1/2*z", "-z^3 + 3*x*y"]
x, y, z = sympy.symbols(VARIABLES)
SYMPY = [x**2 * y - z / 2, 3 * x * y - z**3]
SAGE_RING = "of Multivariate Polynomial Ring in x, y over Rational Field"
MSOLVE_BASIS = (
    "#Reduced Groebner basis data\n#---\n#field characteristic: {}\n"
    "#variable order:       x, y, z\n#monomial order:       graded reverse lexicographical\n#---\n"
)

PASTES = {
    "macaulay2 toString": "o4 = ideal(x^2*y-(1/2)*z,-z^3+3*x*y)",
    "macaulay2 script": "-- mine\nR = QQ[x..z, MonomialOrder => Lex];\n"
    "I = ideal (x^2*y - z/2, -- first\n  3*x*y - z^3);\n",
    "macaulay2 matrix": "matrix {{x^2*y-(1/2)*z, -z^3+3*x*y}}",
    "macaulay2 gens": "R = QQ[x,y,z]\no5 = | x2y-1/2z -z3+3xy |\n\n"
    "             1       2\no5 : Matrix R  <--- R\n",
    "macaulay2 tex": r"$\texttt{ideal}{}\left(x^{2}y-\frac{1}{2}z,\,-z^{3}+3\,x\,y\right)$",
    "macaulay2 external": "ideal map(R^1,R^{2:{-3}},{{x^2*y-(1/2)*z, -z^3+3*x*y}})",
    "macaulay2 unnamed ring": "o2 = ideal map((QQ[x..z])^1,(QQ[x..z])^{2:{-3}},"
    "{{x^2*y-(1/2)*z, -z^3+3*x*y}})",
    "msolve": "x, y, z\n0\nx^2*y\n-1/2*z,\n-z^3+3*x*y\n",
    "msolve basis": MSOLVE_BASIS.format(0) + "[x^2*y-1/2*z, \n-z^3+3*x*y]:\n",
    "singular list of one": "[1]:\n   _[1]=x2y-1/2z\n   _[2]=-z3+3xy\n",
    "latex continued": r"& x^2y \\ &\quad - z/2 \\ & 3xy \\ & \qquad - z^3",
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
        ("x2+y2-1", "x2 is ambiguous"),
        ("2x2-3,5y", "x2 is ambiguous"),
        ("k[1]=(a2+1)*x2-y", "a2 is ambiguous"),
        ("j[1]=(1.500e+00)*x2-(1.000e-05)*y", "x2 is ambiguous"),
        (MSOLVE_BASIS.format(65521) + "[1*x^1+65519*y^1]:", "line 3, .* characteristic 65521"),
        ("[1]:\n   _[1]=x\n[2]:\n   _[1]=y", "line 3, column 1: .* give one ideal"),
        (f"[Ideal (x) {SAGE_RING}, Ideal (y) {SAGE_RING}]", "give one ideal"),
        (f"[Ideal (x) {SAGE_RING},\n Ideal (y) {SAGE_RING}]", "give one ideal"),
        ("x,y\n65521\nx-y", "line 2, column 1: .* characteristic 65521"),
        ("x,y\n0\nx-1\ny-2", "End each polynomial with a comma"),
        ("x y\n0\nx^2-y", "list the variables"),
        ("_[1]=rate-x", "rate is ambiguous"),
        ("x,y\n0\nx-z", "unknown variable z"),
        ("R = QQ[a][x]\nideal(a*x)", "tower"),
        ("o7 = ideal(x)\n\n               ZZ\no7 : Ideal of ---[x]\n              101", "rational"),
        ("ring r = 0,(x,y),dp; ideal i = 2x^2;", "Singular raises all"),
        ("ring r = 0,(x,y),dp; ideal i = xy^2;", "Singular raises all"),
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


@pytest.mark.parametrize(
    ("text", "variables", "plain"),
    [
        ("ring r = 0,(e,f),dp; ideal i = 2e2f-1;", "e f", "2*e^2*f - 1"),
        ("ring r = 0,(e,f),dp;\n2e-3", "e f", "2*e - 3"),
        ("_[1]=3e+2f", "e f", "3*e + 2*f"),
        ("variables: e, f\n1/2e2f-f3", "e f", "e^2*f/2 - f^3"),
        ("x\n0\nx^3-1", "x", "x^3 - 1"),
        ("x\n 0\nx^3-1", "x", "x^3 - 1"),
        ("QQ[y,x]\nideal(x)", "y x", "x"),
        ("ring r = 0,(l,m,n,u),dp; ideal i = ln+mu-u2;", "l m n u", "l*n + m*u - u^2"),
        ("y,x\n0\nx^2\n-y", "y x", "x^2 - y"),
        ("R = QQ[a_1..b_5]\nideal b_2", "a_1 a_2 a_3 a_4 a_5 b_1 b_2 b_3 b_4 b_5", "b_2"),
        ("R = QQ[x_(1,1)..x_(2,2)]\nideal x_(2,1)", "x_1_1 x_1_2 x_2_1 x_2_2", "x_2_1"),
        ("R = QQ[a ..b ]\n        1   2\nideal a_1", "a_1 a_2 b_1 b_2", "a_1"),
        ("R = QQ[x]\nideal map(R^1,R^1,0)", "x", "0"),
        ("ring r = 0,(x(2..1)(1..2)),dp; ideal i = x(1)(2);", "x_2_1 x_2_2 x_1_1 x_1_2", "x_1_2"),
        ("Principal ideal (x) of Univariate Polynomial Ring in x over Rational Field", "x", "x"),
    ],
)
def test_a_paste_with_its_variables(text, variables, plain):
    assert_reads(text, tuple(variables.split()), [plain])


def test_a_matrix_wrapped_between_its_entries():
    text = "o4 = | a2b+c\n     ------------\n     -c3 ab |"
    assert parse_polynomials(text, ("a", "b", "c")) == parse_polynomials("a^2*b + c, -c^3, a*b")
