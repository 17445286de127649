"""What the page of text and the LaTeX decide alike."""

from collections.abc import Callable, Iterable, Iterator

import sympy
from sympy import Expr

from eigenvariety.polynomials.sympy_parts import in_real_symbols
from eigenvariety.solver.answer import Answer, Eigenpair, Equilibrium
from eigenvariety.solver.output.decimals import MIN_CLEARED, UpToFactor, roots_in_decimals
from eigenvariety.solver.output.real_forms import parts_of, roots_in

Show = Callable[[Expr], str]

MAX_PARTS = 80  # that differ, in a principal eigenfunction. What repeats gets a name.
MIN_DECIMAL = 100  # the denominator from which --digits is suggested


def formulas_in(section: Callable[[Show], Iterable[object]]) -> list[Expr]:
    """Those that a section shows. They get their names together, before it is written."""
    found: list[Expr] = []

    def note(formula: Expr) -> str:
        found.append(formula)
        return "?"

    for _ in section(note):
        pass
    return found


def is_too_long(function: Expr) -> bool:
    return len(set(parts_of(function))) > MAX_PARTS


def scalable(pairs: Iterable[Eigenpair]) -> list[Eigenpair]:
    """Unlike a principal eigenfunction, these have no scale of their own."""
    return [Eigenpair(value, UpToFactor(function)) for value, function in pairs]


def implicit_sides(answer: Answer, digits: int | None = None) -> Iterator[tuple[Expr, Expr]]:
    """Each relation of an implicit solution, with the variables on the left."""
    for relation in answer.quadratures:
        if digits and not relation.has(answer.t):
            terms = sympy.Add.make_args(relation.as_independent(*answer.variables, as_Add=True)[1])
            size = max(abs(term.as_coeff_Mul()[0]) for term in terms)
            relation = relation / size if size >= MIN_CLEARED else relation
        rest, left = relation.as_independent(*answer.variables, as_Add=True)
        if rest.has(answer.t) and any(term.has(answer.t) for term in sympy.Add.make_args(left)):
            rest, left = relation.as_independent(answer.t, *answer.variables, as_Add=True)
        signs = [term.as_coeff_Mul()[0] < 0 for term in sympy.Add.make_args(left)]
        is_right_negative = all(term.as_coeff_Mul()[0] > 0 for term in sympy.Add.make_args(rest))
        is_negated = all(signs) or (any(signs) and is_right_negative)
        yield (-left, rest) if is_negated else (left, -rest)


def singular_edges(answer: Answer) -> list[Expr]:
    """Without those that are plainly positive for real values, as x² + 1 is."""
    return [edge for edge in answer.singular if not in_real_symbols(edge).is_positive]


def has_long_decimal(rate: Expr) -> bool:
    """Whether a number in it is a decimal that is hard to read as a fraction."""
    denominators = (number.q for number in rate.atoms(sympy.Rational))
    return any(q >= MIN_DECIMAL and pow(10, q.bit_length(), q) == 0 for q in denominators)


def exact_or_decimal(number: Expr) -> Expr:
    """A root of a polynomial says less than its decimal."""
    return (
        roots_in_decimals(number, 20).evalf(30) if number.is_number and roots_in(number) else number
    )


def place_of(equilibrium: Equilibrium) -> tuple[tuple[Expr, ...], tuple[Expr, ...]]:
    """Its exact coordinates and its decimals, each only if they help."""
    point = equilibrium.point
    if not equilibrium.decimals or all(value.is_Rational for value in point):
        return point, ()
    decimals = tuple(sympy.Float(value, 30) for value in equilibrium.decimals)
    return () if any(map(roots_in, point)) else point, decimals


def stability_of(equilibrium: Equilibrium) -> str:
    """Its kind and its stability in words, or none if both are unknown."""
    kind, stability = equilibrium.kind, equilibrium.stability
    if stability == "undecided":
        return "" if kind == "equilibrium" else f"{kind}, stability undecided"
    return "neutrally stable centre" if stability == "neutral" else f"{stability} {kind}"


def first_with_same_pairs(answer: Answer, equilibrium: Equilibrium) -> Equilibrium | None:
    """An earlier equilibrium that has the same principal eigenfunctions."""
    first = next(e for e in answer.equilibria or () if e.principal == equilibrium.principal)
    return None if first is equilibrium else first
