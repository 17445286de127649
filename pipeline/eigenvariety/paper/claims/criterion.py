"""The exact conditions for one eigenfunction and for two, with the identities that prove them.

Each step checks its identities and returns the argument, which is written and not machine-checked.
"""

from eigenvariety.algebra import Ideal
from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.paper.claims.evaluation import Evaluator, as_latex, state_coefficients
from eigenvariety.paper.claims.model import Refuted, Results, require_equal
from eigenvariety.paper.claims.odes import coefficients_of, derivative_along, require_inside
from eigenvariety.paper.claims.record import Item
from eigenvariety.polynomials import convert, format_polynomial, read_polynomial
from eigenvariety.studies.study import PAPERS_ANSATZ


def only_on_l_or_x(results: Results) -> list[Item]:
    return _steps(_crossing_lines(results), _parallel_lines(), _split_systems(results))


def for_one(results: Results) -> tuple[str, list[Item]]:
    """The statement and its proof."""
    matrix = _matrix_on_l(results)
    steps = _steps(
        _crossing_lines(results),
        _parallel_lines(),
        _riccati_form(),
        _ON_L,
        "The last column of M is zero, so its eigenvalues are 0 and those of the linear part. Two "
        "of them differ exactly when the linear part is not nilpotent.",
    )
    for row in matrix:
        require_equal(row[-1], 0 * row[-1], "the last column of M is not zero")
    statement = (
        "A system has a linear-rational eigenfunction exactly when it lies in $L$ and its linear "
        r"part is not nilpotent, or some nonzero linear form $u$ obeys $\dot u = a u + b u^2$ with "
        r"$a \neq 0$."
    )
    return statement, steps


def for_two(results: Results) -> tuple[str, list[Item]]:
    """The statement and its proof."""
    rows = r" \\ ".join(" & ".join(map(as_latex, row)) for row in _matrix_on_l(results))
    steps = _steps(
        _crossing_lines(results),
        _parallel_lines(),
        _riccati_form(),
        _ON_L,
        "Two independent quotients need three independent eigenvectors, with eigenvalues that are "
        "not all equal. M has the eigenvalue 0, so that means M is diagonalisable and not zero.",
    )
    statement = (
        "A system has two independent linear-rational eigenfunctions exactly when it lies in $L$ "
        "and the matrix $M$ is nonzero and diagonalisable, or a linear change of variables splits "
        r"it into $\dot u = a u + b u^2$ and $\dot v = c v + d v^2$ with $a c \neq 0$. Here "
        rf"$M = \begin{{pmatrix}} {rows} \end{{pmatrix}}$."
    )
    return statement, steps


def _steps(*arguments: str) -> list[Item]:
    return [Item("check", f"Step {k}", text) for k, text in enumerate(arguments, start=1)]


def _crossing_lines(results: Results) -> str:
    h = results.records["H"]
    equations = Ideal([read_polynomial(text, h.variables) for text in h.generators], h.variables)
    minor = read_polynomial("c1*d2 - c2*d1", h.variables)
    for text in map(format_polynomial, results.ideal("L").minimal_generators()):
        if not equations.cofactors(minor * read_polynomial(text, h.variables)):
            raise Refuted(f"(c1*d2 - c2*d1)*({text}) is not in H")
    return (
        "The ten equations imply that c₁d₂ − c₂d₁ times each equation of L is zero. So outside L, "
        "the numerator and the denominator are both functions of one linear form u."
    )


def _parallel_lines() -> str:
    """For φ = P(u)/R(u) and any field (e1, e2), R²·F·∇φ is a constant times u'."""
    evaluate = Evaluator()
    ode, u = [evaluate("e1"), evaluate("e2")], evaluate("k1*x + k2*y")
    p, r = evaluate("c0 + c1*u", u=u), evaluate("d0 + d1*u", u=u)
    expected = evaluate("c1*d0 - c0*d1") * derivative_along(ode, u)
    require_equal(derivative_along(ode, p / r) * r * r, expected, "the chain rule fails")
    return (
        "Then u′ is a nonzero multiple of the numerator times the denominator. These are not "
        "proportional, and u′ vanishes at the origin, so u′ = au + bu² with a ≠ 0."
    )


def _riccati_form() -> str:
    evaluate = Evaluator()
    phi, rate = evaluate("u/(c1 + c2*u)"), evaluate("c1*u + c2*u^2")
    require_equal(phi.derivative("u") * rate, evaluate("c1") * phi, "u/(a + b*u) fails")
    return "Conversely, for such a form, u/(a + bu) is an eigenfunction with the eigenvalue a."


def _split_systems(results: Results) -> str:
    evaluate = Evaluator()
    forms = {"u": evaluate("k1*x + k2*y"), "v": evaluate("m1*x + m2*y")}
    rates = {"p": evaluate("c1*u + c2*u^2", **forms), "q": evaluate("d1*v + d2*v^2", **forms)}
    sides = ("(m2*p - k2*q)/(k1*m2 - k2*m1)", "(k1*q - m1*p)/(k1*m2 - k2*m1)")
    ode = [evaluate(side, **rates) for side in sides]
    for form, rate in zip(forms.values(), rates.values(), strict=True):
        require_equal(derivative_along(ode, form), rate, "the system does not split")
    require_inside(results.ideal("X"), "X", coefficients_of(ode))
    return (
        "Two independent eigenfunctions give two independent such forms, and every system that "
        "splits in this way satisfies the equations of X."
    )


_ON_L = (
    "On L, the derivative of (x, y, 1) is (M + k)(x, y, 1), for a constant matrix M and one linear "
    "form k. So P/R is an eigenfunction exactly when P and R are left eigenvectors of M with "
    "different eigenvalues."
)


def _matrix_on_l(results: Results) -> list[list[Fraction]]:
    """M, such that the derivative of (x, y, 1) is (M + k)(x, y, 1)."""
    evaluate, family = Evaluator(), results.ideal("L")
    ode = [evaluate(format_polynomial(rate)) for rate in PAPERS_ANSATZ.family.rates]
    matrix = []
    for p in map(evaluate, ("x", "y", "1")):
        terms = state_coefficients(derivative_along(ode, p) - evaluate("b4*x + a4*y") * p)
        matrix.append([terms.pop(power, 0 * p) for power in ((1, 0), (0, 1), (0, 0))])
        if any(convert(c.numerator, family.ring) not in family for c in terms.values()):
            raise Refuted("the ODE of L is not projectively linear")
    return matrix
