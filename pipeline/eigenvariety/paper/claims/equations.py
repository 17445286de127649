"""The claims of Section 2.3: from the eigenfunction equation to the ten equations H."""

from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.paper.claims.derivation import require_agreement
from eigenvariety.paper.claims.evaluation import Evaluator, state_coefficients
from eigenvariety.paper.claims.model import Claim, Finding, Refuted, Results, formula, require_equal
from eigenvariety.paper.claims.odes import residual
from eigenvariety.paper.claims.record import Erratum, Item
from eigenvariety.paper.printed import Entry
from eigenvariety.paper.published import compare


def _cleared_residual(evaluate: Evaluator, family: Entry, ansatz: Entry) -> Fraction:
    """R²·(F·∇φ − λφ), by differentiating."""
    p, r = evaluate(ansatz["numerator"]), evaluate(ansatz["denominator"])
    return residual([evaluate(side) for side in family["ode"]], evaluate("lam"), p / r) * r * r


def _omega(evaluate: Evaluator, omega: Entry, family: Entry, ansatz: Entry) -> Fraction:
    bound = {"P": evaluate(ansatz["numerator"]), "Q": evaluate(ansatz["denominator"])}
    bound |= {name + v: f.derivative(v) for name, f in bound.items() for v in "xy"}
    bound |= {f"p{k}": evaluate(side) for k, side in enumerate(family["ode"], start=1)}
    return evaluate(omega["definition"], **bound)


def _derivatives(_: Results, printed: Entry, ansatz: Entry) -> Finding:
    evaluate = Evaluator()
    phi = evaluate(ansatz["numerator"]) / evaluate(ansatz["denominator"])
    for name in "xy":
        require_equal(
            evaluate(printed[name]), phi.derivative(name), f"The derivative by {name} differs."
        )
    return Finding("holds", "Differentiating the ansatz gives both formulas.")


def _omega_definition(_: Results, omega: Entry, family: Entry, ansatz: Entry) -> Finding:
    evaluate = Evaluator()
    defined, cleared = (
        _omega(evaluate, omega, family, ansatz),
        _cleared_residual(evaluate, family, ansatz),
    )
    if defined - cleared:
        require_equal(defined, -cleared, "Ω is not the eigenfunction equation times Q².")
    return Finding(
        "holds", "Ω is the eigenfunction equation, multiplied by the denominator squared."
    )


def _omega_expansion(_: Results, omega: Entry, family: Entry, ansatz: Entry) -> Finding:
    evaluate = Evaluator()
    defined, expanded = _omega(evaluate, omega, family, ansatz), evaluate(omega["expanded"])
    if not defined - expanded:
        return Finding("holds", "Expanding the definition gives the printed polynomial.")
    require_equal(expanded, -defined, "The expansion is neither Ω nor −Ω.")
    correction = Item("correction", "Read", "-Ω for Ω, on the left of the expansion")
    constant = formula("check", "The constant term of Ω, by Eq. (7)", defined.at({"x": 0, "y": 0}))
    summary = "The expansion is minus the definition. Both are set to zero, so nothing changes."
    erratum = Erratum(
        r"The expansion has the opposite sign to the definition of $\Omega$.",
        r"Write $-\Omega(x, y)$ on the left of the expansion.",
    )
    return Finding("misprint", summary, [correction, constant], erratum)


def _ten_equations(results: Results, printed: Entry, family: Entry, ansatz: Entry) -> Finding:
    evaluate = Evaluator()
    coefficients = list(state_coefficients(_cleared_residual(evaluate, family, ansatz)).values())
    equations = [evaluate(text) for text in printed["generators"]]
    for ours, others, fault in (
        (equations, coefficients, "A printed equation is not a coefficient of Ω."),
        (coefficients, equations, "A coefficient of Ω is not among the printed equations."),
    ):
        for value in ours:
            if all(value - other and value + other for other in others):
                raise Refuted(fault, formula("counterexample", "Polynomial", value))
    require_agreement(compare("H", results.records["H"], printed))
    return Finding(
        "holds",
        f"The printed equations are the {len(coefficients)} coefficients in x and y that "
        "differentiating gives, and they generate the same ideal as ours.",
    )


_EQUATION = ("family", "ansatz")
CLAIMS = (
    Claim(
        "derivatives",
        "The partial derivatives of the linear-rational ansatz are as printed.",
        _derivatives,
        ("derivatives", "ansatz"),
    ),
    Claim(
        "omega-definition",
        "Ω, as defined, vanishes identically exactly for an eigenpair.",
        _omega_definition,
        ("omega", *_EQUATION),
    ),
    Claim(
        "omega-expansion",
        "The expanded Ω equals its definition.",
        _omega_expansion,
        ("omega", *_EQUATION),
        ("omega-definition",),
    ),
    Claim(
        "ten-equations",
        "The eigenfunction equation comes to the ten equations H.",
        _ten_equations,
        ("H", *_EQUATION),
        ("H",),
    ),
)
