"""The table of ``classify`` as text, JSON, LaTeX and HTML."""

import keyword
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any, NamedTuple

from eigenvariety.formats.classification import Table, TableRow
from eigenvariety.odes.formulas import Formula
from eigenvariety.polynomials import Poly, convert, format_polynomial, latex_polynomial, ring
from eigenvariety.polynomials.printing import latex_fraction
from eigenvariety.polynomials.terms import collect, places_of

_WIDEST_COLUMN = 36  # A longer cell pushes the rest of its line to the right.


@dataclass(frozen=True)
class _Notation:
    state: tuple[str, ...]
    is_latex: bool = False

    def flat(self, poly: Poly) -> str:
        return latex_polynomial(poly) if self.is_latex else format_polynomial(poly)

    def product(self, factors: Sequence[str]) -> str:
        return (" " if self.is_latex else "*").join(factors) or "1"

    def _terms(self, poly: Poly) -> Iterator[str]:
        context = poly.context()
        groups = collect(poly, places_of(context, self.state))
        for exponents in sorted(groups, key=lambda e: (sum(e), e), reverse=True):
            padding = (0,) * (context.nvars() - len(exponents))
            monomial, coefficient = context.term(exp_vec=padding + exponents), groups[exponents]
            if len(coefficient) == 1 or not any(exponents):
                yield self.flat(coefficient * monomial)
            else:
                sign = -1 if coefficient.leading_coefficient() < 0 else 1
                factors = [f"({self.flat(sign * coefficient)})", self.flat(monomial)]
                yield "-" * (sign < 0) + self.product(factors)

    def polynomial(self, poly: Poly) -> str:
        """By falling degree in the state, with each coefficient gathered."""
        return " + ".join(self._terms(poly)).replace("+ -", "- ") or "0"

    def _power(self, base: Poly, exponent: int, is_alone: bool) -> str:
        text, is_variable = self.polynomial(base), base in base.context().gens()
        if not (is_variable or (exponent == 1 and (is_alone or len(base) == 1))):
            text = f"({text})"
        if exponent == 1:
            return text
        return f"{text}^{{{exponent}}}" if self.is_latex else f"{text}^{exponent}"

    def quotient(self, powers: Sequence[tuple[Poly, int]]) -> str:
        def side(own: Sequence[tuple[Poly, int]]) -> str:
            is_alone = len(own if self.is_latex else powers) == 1
            return self.product([self._power(*power, is_alone) for power in own])

        top = side([(base, exponent) for base, exponent in powers if exponent > 0])
        if not (below := [(base, -exponent) for base, exponent in powers if exponent < 0]):
            return top
        if self.is_latex:
            return latex_fraction(top, side(below))
        is_bare = len(below) == 1 and (len(below[0][0]) > 1 or "*" not in side(below))
        return f"{top}/{side(below)}" if is_bare else f"{top}/({side(below)})"

    def formula(self, formula: Formula) -> str:
        top, bottom = formula
        return self.quotient([(top, 1)] + [(bottom, -1)] * (bottom != 1))

    def equation(self, poly: Poly) -> str:
        """Solved for a variable where that is plain to do."""
        for place in (place for place, degree in enumerate(poly.degrees()) if degree == 1):
            slope, variable = poly.derivative(place), poly.context().gen(place)
            if slope in (1, -1) or (slope.is_constant() and len(poly) <= 2):
                return f"{self.flat(variable)} = {self.flat(variable - poly / slope)}"
        return f"{self.flat(poly)} = 0"


class _Section(NamedTuple):
    title: str
    headings: list[str]
    lines: list[tuple[list[str], str]]  # the cells of each row, and a remark


def _sections(table: Table, write: _Notation, math: Callable[[str], str] = str) -> list[_Section]:
    def equations(polys: Sequence[Poly]) -> str:
        return ", ".join(math(write.equation(poly)) for poly in polys)

    def line(row: TableRow, has_cofactor: bool) -> tuple[list[str], str]:
        formulas = [write.formula(row.cofactor)] * has_cofactor + [write.quotient(row.powers)]
        relations = ", ".join(math(f"{write.flat(poly)} = 0") for poly in row.relations)
        remarks = [f"where {relations}"] * bool(relations)
        remarks += ["the conditions have no real solution"] * bool(row.no_real_solution)
        remarks += ["the conditions may have no real solution"] * (row.no_real_solution is None)
        remarks += ["it cancels from the rates and their denominator"] * row.cancels
        return [equations(row.conditions) or "always", *map(math, formulas)], "; ".join(remarks)

    kinds = [
        ("Invariants", ["Cofactor", "Invariant"], table.invariants),
        ("Rational eigenfunctions", ["Eigenvalue", "Eigenfunction"], table.eigenfunctions),
        ("Rational first integrals", ["First integral"], table.first_integrals),
    ]
    return [
        _Section(
            f"{title} through degree {table.degree}",
            ["Conditions", *headings],
            [line(row, len(headings) > 1) for row in rows],
        )
        for title, headings, rows in kinds
        if table.degree
    ]


def _scope(table: Table, write: _Notation, math: Callable[[str], str] = str) -> list[str]:
    if not table.degree:
        return ["No degree was finished."]
    unequal = r"\neq" if write.is_latex else "≠"
    excluded = ", ".join(math(f"{write.flat(poly)} {unequal} 0") for poly in table.nonzero)
    where = f" with {excluded}" if excluded else ""
    lines = [
        f"Complete through degree {table.degree}, at every complex value of the parameters{where}:",
        "each invariant is a linear combination of products of those listed.",
    ]
    if not (system := table.system).is_polynomial:
        below = math(
            write.polynomial(convert(system.denominator, ring(system.parameters + system.state)))
        )
        lines += [
            f"The invariants are those of the rates times {below}.",
            "Values at which that is the zero polynomial are left out.",
        ]
    return lines


def _aligned(section: _Section) -> Iterator[str]:
    lines = [(section.headings, ""), *section.lines]
    columns = zip(*(cells for cells, _ in lines), strict=True)
    widths = [max(n for n in map(len, column) if n <= _WIDEST_COLUMN) for column in columns]
    for cells, remark in lines:
        yield ("  " + "   ".join(map(str.ljust, cells, widths))).rstrip()
        if remark:
            yield f"      {remark}"


def as_text(table: Table) -> str:
    write, system = _Notation(table.system.state), table.system
    blocks = [[f"Parameters: {', '.join(system.parameters)}"]]
    for section in _sections(table, write):
        listed = [f"{section.title}:", *_aligned(section)]
        blocks.append(listed if section.lines else [f"{section.title}: none"])
    return "\n\n".join(map("\n".join, [*blocks, _scope(table, write)]))


def as_latex(table: Table) -> str:
    """A part of a document, whose formulas break across the lines of their cells."""
    write, math = _Notation(table.system.state, is_latex=True), "${}$".format
    lines = [r"% Needs \usepackage{amsmath,longtable}."]
    for title, headings, rows in _sections(table, write, math):
        lines.append(rf"\paragraph{{{title}}}" + (r"\leavevmode" if rows else " None."))
        if rows:
            widths = [0.24, 0.18, 0.46] if len(headings) > 2 else [0.24, 0.67]
            columns = "".join(rf"p{{{width}\linewidth}}" for width in widths)
            lines += [rf"\begin{{longtable}}{{{columns}}}", rf"{' & '.join(headings)} \\ \hline"]
            for cells, remark in rows:
                lines.append(" & ".join(cells) + (rf" \newline {remark}" * bool(remark)) + r" \\")
            lines.append(r"\end{longtable}")
    return "\n".join([*lines, "", *_scope(table, write, math)])


def as_html(table: Table) -> str:
    def cells(tag: str, texts: Sequence[str]) -> str:
        inner = (f'<{tag} style="text-align: left">{escape(text)}</{tag}>' for text in texts)
        return f"<tr>{''.join(inner)}</tr>"

    write, parts = _Notation(table.system.state), []
    for title, headings, rows in _sections(table, write):
        parts.append(f"<p><b>{title}</b>{'' if rows else ': none'}</p>")
        if rows:
            body = "".join(cells("td", [*texts, remark]) for texts, remark in rows)
            parts.append(f"<table>{cells('th', [*headings, ''])}{body}</table>")
    notes = [" ".join(_scope(table, write)), *[f"Stopped: {table.stopped}."] * bool(table.stopped)]
    return "\n".join([*parts, *(f"<p>{escape(note)}</p>" for note in notes)])


def _for_sympy(text: str) -> str:
    def quoted(word: re.Match[str]) -> str:
        return f"Symbol('{word[0]}')" if keyword.iskeyword(word[0]) else word[0]

    return re.sub(r"\w+", quoted, text).replace("^", "**")


def as_json(table: Table) -> dict[str, Any]:
    system, write = table.system, _Notation(table.system.state)

    def texts(polys: Sequence[Poly]) -> list[str]:
        return [_for_sympy(write.flat(poly)) for poly in polys]

    def entry(row: TableRow, formula: str, cofactor: str | None = None) -> dict[str, Any]:
        return {
            "conditions": texts(row.conditions),
            formula: _for_sympy(write.quotient(row.powers)),
            **({cofactor: _for_sympy(write.formula(row.cofactor))} if cofactor else {}),
            "roots": list(row.roots),
            "relations": texts(row.relations),
            "no_real_solution": row.no_real_solution,
        }

    return {
        "variables": list(system.state),
        "parameters": list(system.parameters),
        "nonzero": texts(table.nonzero),
        "complete_through_degree": table.degree,
        "stopped": table.stopped,
        "invariants": [
            entry(row, "polynomial", "cofactor") | {"cancels": row.cancels}
            for row in table.invariants
        ],
        "eigenfunctions": [entry(r, "eigenfunction", "eigenvalue") for r in table.eigenfunctions],
        "first_integrals": [entry(row, "first_integral") for row in table.first_integrals],
    }
