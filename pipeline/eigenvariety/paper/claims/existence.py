"""The claims on which ODEs have one eigenfunction, and which have two."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import permutations

from flint import fmpq, fmpq_mat

from eigenvariety.errors import CheckFailed
from eigenvariety.paper.claims import criterion
from eigenvariety.paper.claims.counterexamples import (
    Point,
    contains,
    counterexample,
    independent_eigenfunctions,
    simplest_ode,
)
from eigenvariety.paper.claims.evaluation import Evaluator, as_latex, as_text, names_in
from eigenvariety.paper.claims.model import Claim, Finding, Refuted, Results, inline, listed
from eigenvariety.paper.claims.odes import derivative_along
from eigenvariety.paper.claims.record import Erratum, Item
from eigenvariety.paper.printed import Entry
from eigenvariety.polynomials import format_polynomial
from eigenvariety.studies.study import PAPERS_ANSATZ

_HAS = (
    "no linear-rational eigenfunction",
    "only one independent linear-rational eigenfunction",
    "two independent linear-rational eigenfunctions",
)
_NONE_FOUND = Finding("not_checked", "A search of small ODEs found no counterexample.")


@contextmanager
def _our_proof() -> Iterator[None]:
    """A step of our own proof that fails is no verdict on the paper."""
    try:
        yield
    except Refuted as failure:
        raise CheckFailed(f"a step in the proof of the exact statement fails: {failure}") from None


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
        "The quartics of E come from the ten equations by saturation and elimination, so they "
        "vanish wherever there is an eigenfunction. Their zeros are L ∪ Q.",
    )


def _two_only_there(results: Results, printed: Entry) -> Finding:
    with _our_proof():
        steps = criterion.only_on_l_or_x(results)
    _require_covered(results, ("L", "X"), printed["families"], 2)
    return Finding("holds", "It follows in three steps, whose identities were checked.", steps)


def _exceptions(results: Results, names: Sequence[str], count: int) -> dict[str, Point]:
    """In each family, the simplest ODE that has exactly `count` independent eigenfunctions."""

    def simplest_in(name: str) -> Point | None:
        family = results.ideal(name)
        return simplest_ode(
            lambda p: contains(family, p) and independent_eigenfunctions(p) == count
        )

    return {name: point for name in names if (point := simplest_in(name))}


def _shown(points: dict[str, Point], count: int) -> list[Item]:
    return [counterexample(f"In {name}, with {_HAS[count]}", p) for name, p in points.items()]


def _in_words(points: dict[str, Point]) -> str:
    return listed([f"{inline(counterexample('', p))} in ${name}$" for name, p in points.items()])


def _exponential_eigenfunction(point: Point) -> Item | None:
    """exp(w) has the eigenvalue 1 if w' = 1. Tries multiples of the quotients of 1, x and y."""
    evaluate, family = Evaluator(), PAPERS_ANSATZ.family
    values = dict(zip(family.parameters, map(evaluate, map(str, point)), strict=True))
    ode = [evaluate(format_polynomial(rate), **values) for rate in family.rates]
    for above, below in permutations("xy1", 2):
        quotient = evaluate(f"{above}/{below}")
        if (rate := derivative_along(ode, quotient)) and not names_in(rate):
            w = quotient / rate
            label = "It does have this eigenfunction of another form, with the eigenvalue 1"
            return Item("check", label, f"exp({as_text(w)})", rf"\exp\left({as_latex(w)}\right)")
    return None


def _true_of_closures(names: Sequence[str]) -> str:
    return (
        f"It is true of almost every point of {' and of '.join(names)}, and the exceptions lie in "
        "a proper closed subset. Each count below comes from all the invariant lines over ℂ. The "
        "steps after them prove the exact statement, and their identities were checked."
    )


def _one_everywhere(results: Results, printed: Entry) -> Finding:
    if not (points := _exceptions(results, printed["families"], 0)):
        return _NONE_FOUND
    with _our_proof():
        statement, steps = criterion.for_one(results)
    items: list[Item] = []
    for item, point in zip(_shown(points, 0), points.values(), strict=True):
        items += filter(None, [item, _exponential_eigenfunction(point)])
    problem = (
        f"The condition is necessary, but not quite sufficient: the systems {_in_words(points)} "
        f"have {_HAS[0]}. They may have eigenfunctions of other forms."
    )
    summary = _true_of_closures(printed["families"])
    return Finding("false", summary, items + steps, Erratum(problem, statement))


def _two_everywhere(results: Results, printed: Entry) -> Finding:
    none, one = (_exceptions(results, printed["families"], count) for count in (0, 1))
    if not one:
        return _NONE_FOUND
    with _our_proof():
        statement, steps = criterion.for_two(results)
    problem = (
        "Solvability is said to hold for exactly the systems of $L$ and $X$. It holds for almost "
        f"all of them, but the systems {_in_words(one)} have {_HAS[1]}."
    )
    items = [*_shown(none, 0), *_shown(one, 1), *steps]
    summary = _true_of_closures(printed["families"])
    return Finding("false", summary, items, Erratum(problem, statement))


def _two_only_where_singular(results: Results, _: Entry) -> Finding:
    e, linear, q, x = map(results.ideal, "ELQX")
    point = simplest_ode(
        lambda p: contains(q, p) and not contains(x, p) and independent_eigenfunctions(p) == 2
    )
    if point is None:
        return _NONE_FOUND
    values, codimension = list(map(fmpq, point)), len(point) - e.dimension()
    gradients = [
        [g.derivative(k)(*values) for k in range(len(point))] for g in e.minimal_generators()
    ]
    rank = fmpq_mat(gradients).rank()
    if not contains(linear, point) or rank >= codimension:
        raise CheckFailed(f"the ODE {point} has two eigenfunctions, but is not where L meets Q")
    example = counterexample(f"In Q but not X, with {_HAS[2]}", point)
    singular = f"{rank}, below the codimension {codimension}, so it is a singular point of E"
    return Finding(
        "false",
        "It is false only as worded. The paragraph has set L aside, and a smooth point of Q has "
        "two only where Q meets L. Such a point is singular on E.",
        [example, Item("check", "The rank of the Jacobian of E there", singular)],
        Erratum(
            f"This is a matter of wording. The system {inline(example)} has two independent "
            "eigenfunctions and is a smooth point of $Q$. But it also lies in $L$, which the "
            "paragraph has set aside, and it is a singular point of $E$.",
            "Outside $L$, a system with two independent linear-rational eigenfunctions is a "
            "singular point of $Q$.",
        ),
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
        _one_everywhere,
        ("one_eigenfunction",),
        ("H", "L", "Q", "certificates"),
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
        _two_everywhere,
        ("two_eigenfunctions",),
        ("H", "L", "X", "certificates"),
    ),
    Claim(
        "two-only-at-singular-points",
        "The points of Q with two independent eigenfunctions are singular points of Q.",
        _two_only_where_singular,
        ("singular_points",),
        ("E", "L", "Q", "X", "singular-locus-2x2", "guarantee-only-if"),
    ),
)
