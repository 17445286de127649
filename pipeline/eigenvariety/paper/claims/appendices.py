"""The claims of Appendix A (removing constants) and Appendix C (the alternative derivation)."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import combinations, product

from eigenvariety.algebra import Ideal
from eigenvariety.arithmetic.fields import Fraction
from eigenvariety.paper.claims.evaluation import (
    STATE,
    Evaluator,
    as_latex,
    as_text,
    is_polynomial_in_state,
    names_in,
    state_coefficients,
)
from eigenvariety.paper.claims.model import (
    Claim,
    Finding,
    Refuted,
    Results,
    formula,
    inline,
    listed,
    ode_item,
    polynomials,
    require_equal,
    witness,
)
from eigenvariety.paper.claims.odes import (
    coefficients_of,
    derivative_along,
    failing_generator,
    jacobian,
    require_dense,
)
from eigenvariety.paper.claims.record import Erratum, Item
from eigenvariety.paper.printed import Entry
from eigenvariety.polynomials import convert, ring
from eigenvariety.polynomials.terms import Exponents, collect, places_of


def _parameters(ode: Sequence[Fraction], state: str) -> list[str]:
    return sorted(set(names_in(*ode)) - set(state))


def _small_values(names: Sequence[str], nonzero: Sequence[str]) -> Iterator[dict[str, int]]:
    """Values 0, 1 and 2 for the names, with the fewest nonzero first."""
    others = [name for name in names if name not in nonzero]
    for size in range(3):
        for extra in combinations(others, size):
            for values in product((1, 2), repeat=len(nonzero) + size):
                yield dict.fromkeys(names, 0) | dict(zip((*nonzero, *extra), values, strict=True))


def _systems_with_constants(
    evaluate: Evaluator, printed: Entry, *nonzero: str
) -> Iterator[tuple[dict[str, int], list[Fraction]]]:
    """Small systems with constants and a quadratic term."""
    ode = [evaluate(side) for side in printed["ode"]]
    names = _parameters(ode, "uv")
    for values in _small_values(names, ("a0", "b0", "a3", *nonzero)):
        yield values, [side.at(values) for side in ode]


def _has_equilibrium(ode: Sequence[Fraction]) -> bool:
    plane = ring(("u", "v"))
    return not Ideal([convert(side.numerator, plane) for side in ode], ("u", "v")).is_unit()


def _shift(_: Results, printed: Entry) -> Finding:
    evaluate = Evaluator()
    shift = {name: evaluate(printed[name]) for name in "uv"}
    shifted = [evaluate(side, **shift) for side in printed["ode"]]
    constants = [side.at({"x": 0, "y": 0}) for side in shifted]
    if not any(constants):
        return Finding("holds", "After the substitution no constant term is left.")
    items = [
        formula("check", f"The constant left in {n}'", c)
        for n, c in zip("uv", constants, strict=True)
    ]
    problem = "For almost every system, the printed substitution leaves constant terms."
    for values, ode in _systems_with_constants(evaluate, printed, "a1", "b1"):
        kept = all(constant.at(values) for constant in constants if constant)
        if kept and _has_equilibrium(ode):
            before = ode_item("counterexample", "Before the shift", ode, "uv")
            after = ode_item("counterexample", "After it", [side.at(values) for side in shifted])
            items += [before, after]
            problem += f" It turns {inline(before)} into {inline(after)}."
            break
    advice = "u = x + u₀ and v = y + v₀, where (u₀, v₀) is an equilibrium of the ODE"
    items.append(Item("correction", "Use instead", advice))
    summary = (
        "It fails for almost every system. The new constants are the field at the new origin, and "
        "they vanish only on a proper closed set."
    )
    return Finding("false", summary, items, Erratum(problem, _right_shift(evaluate, printed)))


def _right_shift(evaluate: Evaluator, printed: Entry) -> str:
    """Moving (x0, y0) to the origin leaves the field there as constants, and its Jacobian."""
    point = {"x": evaluate("x0"), "y": evaluate("y0")}
    for side in printed["ode"]:
        moved = evaluate(side, u=evaluate("x + x0"), v=evaluate("y + y0"))
        rate = evaluate(side, u=evaluate("x"), v=evaluate("y"))
        expected = {power: c for power, c in state_coefficients(rate).items() if sum(power) == 2}
        expected[0, 0] = rate.at(point)
        expected[1, 0], expected[0, 1] = (rate.derivative(name).at(point) for name in STATE)
        for power, coefficient in state_coefficients(moved).items():
            require_equal(coefficient, expected.get(power, 0 * rate), "The ODE is not quadratic.")
    return (
        "Put $u = x + u_0$ and $v = y + v_0$, where $(u_0, v_0)$ is an equilibrium. The constants "
        "vanish, the linear part becomes the Jacobian there, and the quadratic part is unchanged."
    )


def _normal_form(_results: Results, printed: Entry) -> Finding:
    for _, ode in _systems_with_constants(Evaluator(), printed):
        if not _has_equilibrium(ode):
            example = ode_item("counterexample", "With no equilibrium, even over ℂ", ode, "uv")
            return Finding(
                "false",
                "The normal form has an equilibrium at the origin, and a change of variables keeps "
                "equilibria. So only an ODE that has one can reach it, as almost all do over ℂ.",
                [example],
                Erratum(
                    f"Not every system can reach the normal form: {inline(example)} has no "
                    "equilibrium, real or complex.",
                    "A quadratic system can be brought to the normal form exactly when it has an "
                    "equilibrium. If that is not real, the new coefficients may be complex.",
                ),
            )
    return Finding("not_checked", "A search of small ODEs found no counterexample.")


def _ode_from(evaluate: Evaluator, general: Entry, phis: Sequence[Fraction]) -> list[Fraction]:
    bound = {f"phi{k}": phi for k, phi in enumerate(phis, start=1)}
    bound |= {name + v: phi.derivative(v) for name, phi in bound.items() for v in "xy"}
    return [evaluate(side, **bound) for side in general["ode"]]


def _general_field(_: Results, printed: Entry) -> Finding:
    evaluate = Evaluator()
    # Any six distinct variables can stand for the two functions and their derivatives.
    names = {"phi1": "c0", "phi1x": "c1", "phi1y": "c2", "phi2": "k0", "phi2x": "k1", "phi2y": "k2"}
    bound = {name: evaluate(variable) for name, variable in names.items()}
    f, g = (evaluate(side, **bound) for side in printed["ode"])
    for k in "12":
        left = bound[f"phi{k}x"] * f + bound[f"phi{k}y"] * g
        right = evaluate(f"lam{k}") * bound[f"phi{k}"]
        require_equal(left, right, f"φ{k} is not an eigenfunction.")
    return Finding("holds", "The field satisfies both eigenfunction equations identically.")


def _true_fraction(
    evaluate: Evaluator, k: int, printed: Entry, general: Entry
) -> tuple[Fraction, Fraction]:
    """Side k of the field in lowest terms, scaled like the printed denominator."""
    phis = [evaluate(text) for text in printed["eigenfunctions"]]
    side = _ode_from(evaluate, general, phis)[k - 1]
    scale = evaluate(printed[f"D{k}"]).numerator.leading_coefficient() or 1
    return Fraction(evaluate, side.numerator * scale), Fraction(evaluate, side.denominator * scale)


def _monomial(power: Exponents) -> str:
    return as_text(Evaluator()("x^{}*y^{}".format(*power)))


def _typeset(power: Exponents) -> str:
    return f"${as_latex(Evaluator()(_monomial(power)))}$"


def _polynomial(name: str, _: Results, printed: Entry, general: Entry) -> Finding:
    evaluate = Evaluator()
    true = _true_fraction(evaluate, int(name[1]), printed, general)["ND".index(name[0])]
    given = evaluate(printed[name])
    if not given - true:
        return Finding("holds", f"Substituting the eigenfunctions gives the printed {name}.")
    right, wrong = state_coefficients(true), state_coefficients(given)
    moved = {}
    for power, coefficient in wrong.items():
        homes = [other for other in right if not right[other] - coefficient]
        if not homes:
            fault = f"The coefficient of {_monomial(power)} is no coefficient of the true {name}."
            raise Refuted(fault, *witness(given - true))
        if power not in homes:
            moved[power] = homes[0]
    # A slip of typesetting moves or drops whole terms. It does not put one where none belongs.
    if strays := [power for power in moved if power not in right or moved[power] in wrong]:
        raise Refuted(f"The term in {_monomial(strays[0])} is wrong.", *witness(given - true))
    changed = [power for power in right if power not in wrong or power in moved]
    missing = [_typeset(power) for power in changed if power not in moved.values()]
    notes = [f"the term in {_typeset(p)} belongs to {_typeset(q)}" for p, q in moved.items()]
    notes += [f"the true terms in {listed(missing)} are missing"] if missing else []
    items = [formula("correction", f"Coefficient of {_monomial(p)}", right[p]) for p in changed]
    true_terms = [f"${as_latex(right[p])}$ for {_typeset(p)}" for p in changed]
    erratum = Erratum(
        f"In ${name[0]}_{name[1]}$, {', and '.join(notes)}.",
        f"The coefficients are {listed(true_terms)}.",
    )
    summary = "Whole terms are misplaced or missing. Every printed coefficient is a true one."
    return Finding("misprint", summary, items, erratum)


def _constrained_family(
    evaluate: Evaluator, printed: Entry, general: Entry
) -> tuple[Ideal, list[Fraction]]:
    """The solutions of the appendix's constraints, and the eigenfunctions on them."""
    ode = _ode_from(evaluate, general, [evaluate(text) for text in printed["eigenfunctions"]])
    names = _parameters(ode, "xy")
    places = places_of(evaluate.ring, STATE)
    constraints, nonzero = [], evaluate("lam1*lam2").numerator
    for side in ode:
        above, below = (collect(part, places) for part in (side.numerator, side.denominator))
        nonzero *= below.pop((0, 0), 0)
        constraints += [*below.values(), *(c for power, c in above.items() if sum(power) > 2)]
    context = ring(names)
    ideal = Ideal([convert(c, context) for c in constraints], names)
    solved = ideal.saturate(convert(nonzero, context)) if nonzero else Ideal(["1"], names)
    if solved.is_unit() or any(g.total_degree() > 1 for g in solved.groebner()):
        item = polynomials("counterexample", "Their ideal", solved.groebner())
        raise Refuted("The constraints do not come to a linear space of eigenfunctions.", item)
    values = {
        name: Fraction(evaluate, convert(solved.reduce(variable), evaluate.ring))
        for name, variable in zip(names, context.gens(), strict=True)
    }
    return solved, [evaluate(text, **values) for text in printed["eigenfunctions"]]


def _alternative_family(results: Results, _: Entry, printed: Entry, general: Entry) -> Finding:
    evaluate = Evaluator()
    solved, phis = _constrained_family(evaluate, printed, general)
    ode = _ode_from(evaluate, general, phis)
    require_dense(results.ideal("X"), "X", coefficients_of(ode))
    items = [
        polynomials("check", "The constraints come to the zeros of", solved.minimal_generators())
    ]
    items += [formula("check", f"φ{k}", phi) for k, phi in enumerate(phis, start=1)]
    items += [formula("check", name, value) for name, value in coefficients_of(ode).items()]
    return Finding(
        "holds",
        "With the corrected N1, and nonzero eigenvalues and constant denominators, the constraints "
        "give one family. It satisfies the equations of X and has its dimension, "
        f"{results.ideal('X').dimension()}. So its closure is X.",
        items,
    )


def _alternative_completeness(
    results: Results, _: Entry, printed: Entry, general: Entry
) -> Finding:
    """Try eigenfunctions with one numerator, for which the denominators D cancel."""
    evaluate = Evaluator()
    shared = {"k0": evaluate("c0"), "k2": evaluate("c2")}
    phis = [evaluate(text, **shared) for text in printed["eigenfunctions"]]
    ode = _ode_from(evaluate, general, phis)
    names = _parameters(ode, "xy")
    if all(is_polynomial_in_state(side) for side in ode):
        require_dense(results.ideal("L"), "L", coefficients_of(ode))
        for values in _small_values(names, ("c0", "lam1", "lam2", "m2")):
            if not all(side.denominator.subs(values) for side in ode):
                continue
            example, functions = [f.at(values) for f in ode], [f.at(values) for f in phis]
            outside = failing_generator(results.ideal("X"), coefficients_of(example))
            if outside and jacobian(functions):
                items = [ode_item("counterexample", "In L but not X", example)]
                for phi in functions:
                    eigenvalue = as_text(derivative_along(example, phi) / phi)
                    items.append(formula("counterexample", f"With eigenvalue {eigenvalue}", phi))
                summary = (
                    "The denominators need not be constant, because they can divide the "
                    "numerators. That happens when the two eigenfunctions share their numerator, "
                    "which gives a dense part of L. The constraints miss it; Section 5 has it."
                )
                erratum = Erratum(
                    "The denominators need not be constant, since they can divide the numerators. "
                    f"So the constraints miss solvable systems, such as {inline(items[0])}.",
                    "These constraints give a dense part of $X$. A dense part of $L$ arises "
                    "when $k_0 = c_0$ and $k_2 = c_2$, where the denominators cancel.",
                )
                return Finding("false", summary, items, erratum)
    return Finding("not_checked", "Eigenfunctions with one numerator gave no counterexample.")


_C = ("alternative", "field_from_eigenpairs")
CLAIMS = (
    Claim(
        "appendix-A-shift",
        "The printed shift of variables removes the constant terms.",
        _shift,
        ("shift",),
    ),
    Claim(
        "appendix-A-normal-form",
        "Every quadratic ODE with constants can be brought to the form without them.",
        _normal_form,
        ("shift",),
    ),
    Claim(
        "appendix-C-field",
        "Two independent eigenpairs determine the ODE by the printed formula.",
        _general_field,
        ("field_from_eigenpairs",),
    ),
    *(
        Claim(
            f"appendix-C-{name}",
            f"For the restricted eigenfunctions, the {part} {name} is as printed.",
            partial(_polynomial, name),
            _C,
            ("appendix-C-field",),
        )
        for name, part in (
            ("N1", "numerator"),
            ("N2", "numerator"),
            ("D1", "denominator"),
            ("D2", "denominator"),
        )
    ),
    Claim(
        "appendix-C-family",
        "The constraints on N and D give a family of quadratic ODEs with two eigenfunctions.",
        _alternative_family,
        ("alternative_constraints", *_C),
        ("X", "certificates", "appendix-C-field"),
    ),
    Claim(
        "appendix-C-completeness",
        "The constraints give every quadratic ODE with two eigenfunctions of the restricted form.",
        _alternative_completeness,
        ("alternative_constraints", *_C),
        ("L", "X", "appendix-C-family"),
    ),
)
