"""The claims on which ODEs have one eigenfunction, and which have two."""

from collections.abc import Sequence
from functools import partial

from eigenvariety.certificates.graded import GradedLifter
from eigenvariety.errors import CheckFailed
from eigenvariety.paper.claims.counterexamples import (
    Point,
    contains,
    counterexample,
    independent_eigenfunctions,
    simplest_ode,
)
from eigenvariety.paper.claims.evaluation import Evaluator
from eigenvariety.paper.claims.model import Claim, Finding, Refuted, Results, require_equal
from eigenvariety.paper.claims.odes import coefficients_of, derivative_along, require_inside
from eigenvariety.paper.claims.record import Item
from eigenvariety.paper.printed import Entry
from eigenvariety.polynomials import format_polynomial, read_polynomial

_HAS = ("no eigenfunction", "only one independent eigenfunction", "two independent eigenfunctions")


def _require_covered(
    results: Results, parts: Sequence[str], names: Sequence[str], count: int
) -> None:
    """Each part is in a family. ODEs with `count` eigenfunctions are dense in the parts."""
    families = [results.ideal(name) for name in names]
    for part in parts:
        if not any(results.ideal(part).contains(family) for family in families):
            point = simplest_ode(
                lambda p: (
                    not any(contains(family, p) for family in families)
                    and independent_eigenfunctions(p) >= count
                )
            )
            items = [counterexample("Outside them", point)] if point else []
            raise Refuted(f"Almost all of {part} lies outside {' ∪ '.join(names)}.", *items)


def _one_only_there(results: Results, printed: Entry) -> Finding:
    _require_covered(results, ("L", "Q"), printed["families"], 1)
    return Finding(
        "holds",
        "On each of the nine cells of P² × P², each quartic of E is an explicit combination of "
        "the equations H, and V(E) = L ∪ Q. The checker confirmed both from the certificates.",
    )


def _two_only_there(results: Results, printed: Entry) -> Finding:
    """Off L each eigenfunction is a function of one linear form, and two such forms give X."""
    try:
        _check_crossing_lines(results)
        _check_parallel_lines()
        _check_split_systems(results)
    except Refuted as failure:
        raise CheckFailed(f"the stored H, L or X breaks the proof for L ∪ X: {failure}") from None
    _require_covered(results, ("L", "X"), printed["families"], 2)
    steps = (
        "H holds (c1*d2 - c2*d1) times each equation of L. So off L, the numerator and the "
        "denominator are both functions of one linear form u.",
        "The eigenfunction equation then says that u' is a polynomial in u: u' = a*u + b*u^2.",
        "Two independent eigenfunctions give two independent such forms, and every system that "
        "splits in this way satisfies the equations of X.",
    )
    items = [Item("check", f"Step {k}", step) for k, step in enumerate(steps, start=1)]
    return Finding("holds", "It follows in three steps, each checked as an identity.", items)


def _check_crossing_lines(results: Results) -> None:
    h = results.records["H"]
    lifter = GradedLifter([read_polynomial(text, h.variables) for text in h.generators])
    minor = read_polynomial("c1*d2 - c2*d1", h.variables)
    for text in map(format_polynomial, results.ideal("L").minimal_generators()):
        if not lifter.lift(minor * read_polynomial(text, h.variables)):
            raise Refuted(f"(c1*d2 - c2*d1)*({text}) is not in H")


def _check_parallel_lines() -> None:
    """For φ = P(u)/R(u) and any field (e1, e2), R²·F·∇φ is a constant times u'."""
    evaluate = Evaluator()
    ode, u = [evaluate("e1"), evaluate("e2")], evaluate("k1*x + k2*y")
    p, r = evaluate("c0 + c1*u", u=u), evaluate("d0 + d1*u", u=u)
    expected = evaluate("c1*d0 - c0*d1") * derivative_along(ode, u)
    require_equal(derivative_along(ode, p / r) * r * r, expected, "the chain rule fails")


def _check_split_systems(results: Results) -> None:
    evaluate = Evaluator()
    forms = {"u": evaluate("k1*x + k2*y"), "v": evaluate("m1*x + m2*y")}
    rates = {"p": evaluate("c1*u + c2*u^2", **forms), "q": evaluate("d1*v + d2*v^2", **forms)}
    sides = ("(m2*p - k2*q)/(k1*m2 - k2*m1)", "(k1*q - m1*p)/(k1*m2 - k2*m1)")
    ode = [evaluate(side, **rates) for side in sides]
    for form, rate in zip(forms.values(), rates.values(), strict=True):
        require_equal(derivative_along(ode, form), rate, "the system does not split")
    require_inside(results.ideal("X"), "X", coefficients_of(ode))


def _everywhere(count: int, results: Results, printed: Entry) -> Finding:
    items = []
    for name in printed["families"]:
        for found in range(count):

            def lacks(point: Point, name: str = name, found: int = found) -> bool:
                inside = contains(results.ideal(name), point)
                return inside and independent_eigenfunctions(point) == found

            if point := simplest_ode(lacks):
                items.append(counterexample(f"In {name}, with {_HAS[found]}", point))
    if not items:
        return Finding("not_checked", "A search of small ODEs found no counterexample.")
    return Finding(
        "false",
        "There are exceptions, because elimination gives the closure of a set. The statement is "
        f"true of almost every point of {' and of '.join(printed['families'])}, as the "
        "certificates show. Each count below comes from all the invariant lines over C.",
        items,
    )


def _two_only_where_singular(results: Results, _: Entry) -> Finding:
    variety, points = results.ideal("Q"), results.ideal("X")
    point = simplest_ode(
        lambda p: (
            contains(variety, p) and not contains(points, p) and independent_eigenfunctions(p) == 2
        )
    )
    if point is None:
        return Finding("not_checked", "A search of small ODEs found no counterexample.")
    return Finding(
        "false",
        "A smooth point of Q can have two, where Q meets L. The conclusion that two "
        "occur only on L ∪ X is not affected.",
        [counterexample(f"In Q but not X, with {_HAS[2]}", point)],
    )


CLAIMS = (
    Claim(
        "corollary-only-if",
        "An ODE has a linear-rational eigenfunction only if it lies in L ∪ Q.",
        _one_only_there,
        ("one_eigenfunction",),
        ("certificates", "ten-equations", "decomposition"),
    ),
    Claim(
        "corollary-if",
        "Every ODE in L ∪ Q has a linear-rational eigenfunction.",
        partial(_everywhere, 1),
        ("one_eigenfunction",),
        ("L", "Q", "certificates"),
    ),
    Claim(
        "guarantee-only-if",
        "An ODE has two independent eigenfunctions only if it lies in L ∪ X.",
        _two_only_there,
        ("two_eigenfunctions",),
        ("H", "L", "X", "certificates", "ten-equations"),
    ),
    Claim(
        "guarantee-if",
        "Every ODE in L ∪ X has two independent eigenfunctions.",
        partial(_everywhere, 2),
        ("two_eigenfunctions",),
        ("L", "X", "certificates"),
    ),
    Claim(
        "two-only-at-singular-points",
        "The points of Q with two independent eigenfunctions are singular points of Q.",
        _two_only_where_singular,
        ("singular_points",),
        ("Q", "X", "singular-locus-2x2"),
    ),
)
