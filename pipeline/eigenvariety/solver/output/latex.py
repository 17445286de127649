"""A result as LaTeX, in lines that fit the page."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import sympy
from sympy import Expr

from eigenvariety.solver.answer import Answer, Eigenpair, Equilibrium, NamedRoots
from eigenvariety.solver.output.abbreviations import Block, Formulary, Root
from eigenvariety.solver.output.decimals import UpToFactorAndConstant, rounded
from eigenvariety.solver.output.page import (
    Show,
    exact_or_decimal,
    first_with_same_pairs,
    formulas_in,
    implicit_sides,
    is_too_long,
    place_of,
    scalable,
    stability_of,
)
from eigenvariety.solver.output.typesetting import (
    Typesetter,
    typeset_decimal,
    typeset_name,
    typeset_rate,
    width,
)

MAX_LEFT, MAX_RIGHT, MAX_HEIGHT = 45, 295, 480  # points; an article's page is 345 by 550
_BREAK = "\t"  # marks where a line may break


class Row(NamedTuple):
    """The two sides of the alignment's mark."""

    left: str
    right: str


def _words(text: str) -> str:
    return _BREAK.join(rf"\text{{{word} }}" for word in text.split())


def _note(text: str, formula: str = "") -> Row:
    formula = re.sub("^-", "{-}", formula)  # After a word it would be spaced as a difference.
    return Row("", _words(text) + (_BREAK + formula if formula else ""))


def _listed(formulas: Iterable[str]) -> str:
    return rf",\ {_BREAK}".join(formulas)


def _system(answer: Answer, show: Show) -> Iterator[Row]:
    yield from (Row("0", f"= {show(equation)}") for equation in answer.where)
    for name, side in zip(answer.problem.system.state, answer.system, strict=True):
        yield Row(typeset_rate(name), f"= {show(side)}")


def _solution(
    answer: Answer, coordinates: Sequence[Expr], digits: int | None, show: Show
) -> Iterator[Row]:
    if not answer.problem.given.is_general:
        moment = (
            rf"\ {_words('at')} {show(answer.t)} = {show(answer.initial_time)}"
            if answer.initial_time
            else ""
        )
        yield _note("from", f"({_listed(map(show, answer.initial_point))}){moment}")
    for left, right in implicit_sides(answer, digits):
        yield Row(show(left), f"= {show(right)}")
    if answer.solution:
        for name, coordinate in zip(answer.problem.system.state, coordinates, strict=True):
            yield Row(f"{typeset_name(name)}({show(answer.t)})", f"= {show(coordinate)}")
    elif not answer.quadratures:
        yield _note("no closed form found")
    yield from (Row(show(function), f"= {show(value)}") for function, value in answer.relations)


def _orbit(answer: Answer, digits: int | None, show: Show) -> Iterator[Row]:
    def decimal(text: str) -> str:
        return typeset_decimal(rounded(text, digits) if digits else text)

    if answer.quadratures:
        yield _note("until a denominator or a radicand in these vanishes")
    elif answer.solution and answer.is_local:
        yield _note("on the branch through the initial point")
    elif answer.solution and answer.caveat:
        yield _note("for a general initial point; special ones may differ")
    for direction, escape in (answer.escape or {}).items():
        outcome = rf"t \approx {decimal(escape.time)}" if escape.time else _words(escape.status)
        yield _note(f"{direction} escape:", outcome)
    if state := answer.state:
        moment = show(state.time)
        if state.values is None:
            yield _note("no state at", f"t = {moment}")
        for name, value in zip(answer.problem.system.state, state.values or (), strict=False):
            yield Row(f"{typeset_name(name)}({moment})", rf"\approx {decimal(value)}")


def _pair(pair: Eigenpair, index: str, show: Show) -> Row:
    value = rf",\quad {_BREAK}\lambda{index} = {show(pair.eigenvalue)}"
    return Row(rf"\varphi{index}", f"= {show(pair.eigenfunction)}{value}")


def _functions(answer: Answer, show: Show) -> Iterator[Row]:
    for k, pair in enumerate((*scalable(answer.generators), *answer.products), 1):
        yield _pair(pair, f"_{{{k}}}", show)
    if not answer.eigenpairs and (degree := answer.complete_through_degree):
        yield _note(f"no rational eigenfunction through degree {degree}")
    for integral in answer.first_integrals:
        yield Row(r"\text{constant}", f"= {show(UpToFactorAndConstant(integral))}")
    if answer.integrating_factor is not None:
        yield _note("integrating factor:", show(answer.integrating_factor))


def _principal(pair: Eigenpair, index: str, show: Show) -> Row:
    if is_too_long(pair.eigenfunction):
        value = show(exact_or_decimal(pair.eigenvalue))
        return _note("too long to show, but in the JSON: that for", rf"\lambda = {value}")
    return _pair(pair, index, show)


def _place(answer: Answer, equilibrium: Equilibrium, show: Show) -> str:
    exact, decimals = place_of(equilibrium)
    if len(answer.variables) == 1:
        sign = "=" if exact else r"\approx"
        return f"{typeset_name(*answer.problem.system.state)} {sign} {show(*(exact or decimals))}"
    return r"\approx " * (not exact) + f"({_listed(map(show, exact or decimals))})"


def _equilibria(answer: Answer, show: Show) -> Iterator[Row]:
    for point in answer.equilibria or ():
        kind = stability_of(point) or "equilibrium"
        yield _note(f"{kind} at", _place(answer, point, show))
        if values := list(map(exact_or_decimal, point.eigenvalues or ())):
            shown = (r"{\approx}\," * value.has(sympy.Float) + show(value) for value in values)
            label = "eigenvalue" + "s" * (len(values) > 1)
            yield Row("", rf"\quad {_note(label, _listed(shown)).right}")
        if point.principal and (first := first_with_same_pairs(answer, point)):
            same = _note("principal eigenfunctions as at", _place(answer, first, show))
            yield Row("", rf"\quad {same.right}")
        elif point.principal:
            label = f"principal eigenfunction{'s' * (len(point.principal) > 1)}:"
            yield Row("", rf"\quad {_words(label)}")
            yield from (_principal(pair, "", show) for pair in point.principal)
    for curve, amplitude, phase in answer.limit_cycles:
        where = ", where it is closed" * bool(answer.parameters)
        where += ", numerically" * (not amplitude)
        yield _note(f"limit cycle{where}: an oval of", f"{show(curve)} = 0")
        yield from [_principal(amplitude, r"_{\text{amplitude}}", show)] if amplitude else []
        yield from [_principal(phase, r"_{\text{phase}}", show)] if phase else []


def _notes(answer: Answer, show: Show) -> Iterator[Row]:
    if answer.nonzero:
        shown = sorted(dict.fromkeys(map(show, answer.nonzero)), key=len)
        yield _note("provided that", _listed(rf"{formula} \neq 0" for formula in shown))
    if answer.failures:
        yield _note("a step failed, and its result is left out")
    if answer.stopped:
        yield _note(f"stopped at a limit; complete through degree {answer.complete_through_degree}")


def _legend(block: Block, show: Show) -> Iterator[Row]:
    for entry in block.legend:
        if isinstance(entry, Root):
            equation = rf",\quad {_BREAK}{show(entry.polynomial)} = 0"
            yield Row(show(entry.name), rf"\approx {show(entry.decimal)}{equation}")
        elif isinstance(entry, NamedRoots):
            roots = _note("are the roots of", show(entry.polynomial)).right
            yield Row("", rf"{_listed(map(show, entry.names))}\ {_BREAK}{roots}")
        else:
            yield Row(show(entry.name), f"= {show(entry.value)}")


def _filled(text: str) -> list[str]:
    first, *pieces = text.split(_BREAK)
    lines, used = [first], width(first)
    for piece in pieces:
        if used + (size := width(piece)) > MAX_RIGHT:
            lines.append(r"\quad {}")
            used = width(lines[-1])
        lines[-1] += f" {piece}"
        used += size
    return [line.replace(r" } \text{", " ") for line in lines]


def _lines(row: Row) -> list[str]:
    """A left side that is too wide moves behind the mark."""
    left, right = row.left.replace(_BREAK, " "), row.right
    if width(left) > MAX_LEFT and not left.startswith(r"\text"):
        left, right = "", f"{row.left}{_BREAK}{right}"
    first, *others = _filled(right)
    return [f"{left} &{first}".lstrip(), *(f"&{line}" for line in others)]


def _all_lines(answer: Answer, digits: int | None) -> Iterator[str]:
    formulary = Formulary(answer, digits, lambda formula: typesetter.oversized(formula))
    typesetter = Typesetter(formulary.printer)

    def latex(formula: Expr) -> str:
        return _BREAK.join(typesetter.pieces(formula))

    def written(
        section: Callable[[Show], Iterable[Row]],
        prepare: Callable[[list[Expr]], Block] = formulary.block,
    ) -> list[Row]:
        block = prepare(formulas_in(section))
        legend = [_note("where"), *_legend(block, latex)] if block.legend else []
        return [*section(lambda formula: latex(block.formulas[formula])), *legend]

    rows = [
        *written(partial(_system, answer), formulary.question),
        *written(partial(_solution, answer, formulary.coordinates(), digits), formulary.solution),
        *written(partial(_orbit, answer, digits)),
        *written(partial(_functions, answer)),
        *written(partial(_equilibria, answer)),
        *written(partial(_notes, answer), formulary.conditions),
    ]
    return (line for row in rows for line in _lines(row))


def _aligned(lines: Iterable[str]) -> str:
    return "\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}"


def _height(line: str) -> int:
    """A generous estimate, in points."""
    is_tall = any(command in line for command in (r"\frac", r"\int", "matrix"))
    return (38 if is_tall else 19) * (1 + line.count("\\\\"))


def _parted(lines: list[str]) -> tuple[list[str], list[str]]:
    """Near their end, but not inside a formula or just under a label."""

    def is_start(place: int) -> bool:
        is_labelled = lines[place - 1].endswith((": }", r"\text{where }"))
        return not (is_labelled or lines[place].startswith(r"&\quad"))

    last = len(lines) - 1
    place = next(filter(is_start, range(last, last // 2, -1)), last)
    return lines[:place], lines[place:]


def latex_display(answer: Answer) -> str:
    """The main facts as one alignment, for math mode."""
    return _aligned(_all_lines(answer, None))


def latex_displays(answer: Answer, digits: int | None) -> str:
    """The same as displays, of which none is taller than a page."""
    pages: list[list[str]] = [[]]
    for line in _all_lines(answer, digits):
        pages[-1].append(line)
        if pages[-1][1:] and sum(map(_height, pages[-1])) > MAX_HEIGHT:
            pages[-1:] = _parted(pages[-1])
    return "\n".join(f"\\[{_aligned(page)}\\]" for page in pages)


def whole_formulas(answer: Answer, formulas: Iterable[Expr]) -> tuple[dict[Expr, str], list[str]]:
    """Each in one piece, and a row of an alignment for each root that they name."""
    formulary = Formulary(answer)
    block = formulary.block(formulas, is_verbatim=True)
    latex = Typesetter(formulary.printer).doprint
    rows = (f"{left} &{right}".replace(_BREAK, "") for left, right in _legend(block, latex))
    return {formula: latex(shown) for formula, shown in block.formulas.items()}, list(rows)
