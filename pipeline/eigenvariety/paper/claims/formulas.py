"""The claims of Sections 3 and 5: inversion, the forms of L and X, and their eigenpairs."""

from collections.abc import Callable, Sequence
from functools import partial

from flint import fmpq

from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.paper.claims.counterexamples import (
    contains,
    counterexample,
    independent_eigenfunctions,
    simplest_ode,
)
from eigenvariety.paper.claims.evaluation import Evaluator, names_in, readable, state_coefficients
from eigenvariety.paper.claims.model import (
    Claim,
    Finding,
    Refuted,
    Results,
    formula,
    inline,
    listed,
    require_equal,
    witness,
)
from eigenvariety.paper.claims.odes import coefficients_of, jacobian, require_dense, residual
from eigenvariety.paper.claims.record import Erratum, Item
from eigenvariety.paper.printed import Entry
from eigenvariety.polynomials import Poly, convert, format_polynomial, latex_polynomial, primitive

Pair = tuple[Fraction, Fraction]


def _inversion(_: Results, printed: Entry) -> Finding:
    evaluate = Evaluator()
    phi1, phi2 = map(evaluate, printed["eigenfunctions"])
    for name, text in zip("xy", printed["state"], strict=True):
        recovered = evaluate(text, phi1=phi1, phi2=phi2)
        require_equal(recovered, evaluate(name), f"The formula does not give {name} back.")
    return Finding("holds", "Putting the two eigenfunctions into the formulas gives x and y back.")


def _inversion_in_time(_: Results, printed: Entry, inversion: Entry) -> Finding:
    evaluate = Evaluator()
    flow = {"phi1": evaluate("v1*e1"), "phi2": evaluate("v2*e2")}
    for name, text, general in zip("xy", printed["state"], inversion["state"], strict=True):
        require_equal(
            evaluate(text), evaluate(general, **flow), f"{name}(t) is not the inversion formula."
        )
    return Finding("holds", "They are the inversion formulas, with φ(0)·exp(λt) for each φ.")


def _factors(poly: Poly) -> list[Poly]:
    return [primitive(readable(factor)) for factor, _ in poly.factor()[1]]


def _locus_item(factors: Sequence[Poly]) -> Item:
    def product(show: Callable[[Poly], str], separator: str) -> str:
        return separator.join(show(f) if len(f) == 1 else f"({show(f)})" for f in factors) + " = 0"

    text, latex = product(format_polynomial, "*"), product(latex_polynomial, r"\,")
    return Item("excluded_locus", "Excluded locus", text, latex)


def _nonzero(factors: Sequence[Poly]) -> str:
    return f"{listed([f'${latex_polynomial(f)}$' for f in factors])} are nonzero"


def _form(name: str, results: Results, printed: Entry) -> Finding:
    evaluate, family = Evaluator(), results.ideal(name)
    coefficients = coefficients_of([evaluate(side) for side in printed["ode"]])
    require_dense(family, name, coefficients)
    free = sorted(names_in(*coefficients.values()))
    for parameter in free:
        fault = f"The parameter {parameter} is not the coefficient of that name."
        require_equal(coefficients.get(parameter, evaluate("0")), evaluate(parameter), fault)
    # A graph over the free coefficients is closed wherever its denominators are not zero.
    poles = {str(f): f for value in coefficients.values() for f in _factors(value.denominator)}
    if not poles:
        return Finding(
            "holds", f"The form satisfies the equations of {name}, and covers all of it."
        )
    factors = [convert(poles[key], family.ring) for key in sorted(poles)]
    missed = simplest_ode(
        lambda p: (
            contains(family, p)
            and not all(f(*map(fmpq, p)) for f in factors)
            and independent_eigenfunctions(p) == 2
        )
    )
    items = [_locus_item(factors)]
    problem = f"The form does not reach all of ${name}$."
    if missed:
        items.append(counterexample(f"In {name}, solvable, and missed", missed))
        problem += f" It misses the solvable system {inline(items[-1])}."
    replacement = f"The systems of ${name}$ for which {_nonzero(factors)} have this form."
    summary = f"The form satisfies the equations of {name}, and covers it off the excluded locus."
    return Finding("generic", summary, items, Erratum(problem, replacement))


def printed_pairs(
    evaluate: Evaluator, printed: Entry, **bound: Fraction
) -> tuple[list[Pair], list[Fraction]]:
    """An entry's eigenpairs, and the values of the parameters in them."""
    parameters = {n: evaluate(text, **bound) for n, text in printed.get("parameters", {}).items()}
    pairs = [
        (
            evaluate(pair["eigenvalue"], **bound),
            evaluate(pair["eigenfunction"], **bound, **parameters),
        )
        for pair in printed["eigenpairs"]
    ]
    return pairs, list(parameters.values())


def require_eigenpairs(ode: Sequence[Fraction], pairs: Sequence[Pair]) -> None:
    """The two pairs satisfy the eigenfunction equation, are not trivial, and are independent."""
    for k, (eigenvalue, phi) in enumerate(pairs, start=1):
        if difference := residual(ode, eigenvalue, phi):
            raise Refuted(f"Pair {k} is not an eigenpair.", *witness(difference))
        if not eigenvalue:
            raise Refuted(f"Eigenvalue {k} is zero.", formula("counterexample", "φ", phi))
    if not jacobian([phi for _, phi in pairs]):
        raise Refuted("The two are not independent.", Item("counterexample", "Jacobian", "0"))


def _eigenpairs(_: Results, printed: Entry, form: Entry) -> Finding:
    evaluate = Evaluator()
    delta = evaluate.root_of(evaluate(printed["Delta_squared"]).numerator)
    ode = [evaluate(side) for side in form["ode"]]
    pairs, parameters = printed_pairs(evaluate, printed, Delta=delta)
    require_eigenpairs(ode, pairs)

    reasons: dict[str, tuple[Poly, str]] = {}

    def norm_factors(poly: Poly) -> list[Poly]:
        return _factors(evaluate.rationalise(poly)[1])

    def exclude(poly: Poly, reason: str) -> None:
        for factor in norm_factors(poly):
            reasons.setdefault(format_polynomial(factor), (factor, reason))

    def new_factors(poly: Poly) -> int:
        return sum(format_polynomial(f) not in reasons for f in norm_factors(poly))

    for value in (*ode, *parameters):
        exclude(value.denominator, "A formula divides by zero")
    for eigenvalue, _phi in pairs:
        exclude(eigenvalue.numerator, "An eigenvalue is zero, for a choice of the root Δ")
    # One nonzero coefficient of the Jacobian is enough for independence.
    determinant = Fraction(evaluate, jacobian([phi for _, phi in pairs]).numerator)
    coefficients = (value.numerator for value in state_coefficients(determinant).values())
    exclude(min(coefficients, key=new_factors), "The two are dependent")
    if not reasons:
        return Finding(
            "holds", "Both pairs satisfy the eigenfunction equation, and are independent."
        )
    factors = [factor for factor, _ in reasons.values()]
    items = [_locus_item(factors)]
    items += [
        Item("excluded_locus", reason, f"{text} = 0", f"{latex_polynomial(factor)} = 0")
        for text, (factor, reason) in reasons.items()
    ]
    summary = (
        "Both pairs satisfy the eigenfunction equation identically. Off the excluded locus they "
        "are defined, have nonzero eigenvalues and are independent."
    )
    erratum = Erratum(
        "For some systems the formulas divide by zero, give a zero eigenvalue, or give two "
        "dependent functions.",
        f"These are two independent eigenpairs wherever {_nonzero(factors)}.",
    )
    return Finding("generic", summary, items, erratum)


CLAIMS = (
    Claim(
        "inversion",
        "The inversion formulas give x and y from two independent eigenfunctions.",
        _inversion,
        ("inversion",),
    ),
    Claim(
        "inversion-in-time",
        "The formulas for x(t) and y(t) follow from them.",
        _inversion_in_time,
        ("inversion_in_time", "inversion"),
        ("inversion",),
    ),
    *(
        claim
        for name in "LX"
        for claim in (
            Claim(
                f"parametrisation-of-{name}",
                f"The ODEs of {name} are those of the printed form in six parameters.",
                partial(_form, name),
                (f"form_{name}",),
                (name, "certificates"),
            ),
            Claim(
                f"eigenpairs-on-{name}",
                f"The eigenpair formulas on {name} give two independent eigenfunctions.",
                _eigenpairs,
                (f"eigenpairs_{name}", f"form_{name}"),
                (f"parametrisation-of-{name}",),
            ),
        )
    ),
)
