"""Expressions in LaTeX, and the room that they take on a page."""

import re
from collections.abc import Iterator, Sequence

import sympy
from sympy import Basic, Expr
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter

from eigenvariety.polynomials import latex_name
from eigenvariety.polynomials.names import in_ascii
from eigenvariety.solver.output.abbreviations import PlainPrinter
from eigenvariety.solver.output.printing import Layout, signed_sum
from eigenvariety.solver.output.real_forms import ABS, IM, RE

# Points, for Computer Modern at 10 pt. The standard article has 345 for a line.
MAX_TERM, MIN_NAMED = 250, 50
_SCRIPT, _DIGITS_IN_LINE = 0.8, 40
_MAX_EXPONENT = 70  # A wider one goes into exp(...).
_LABELLED = re.compile(r"(?P<stem>[^_]+)_(?P<label>[A-Za-z]+)(?P<index>[0-9]*)")  # V_max, x_t0
_LETTER = r"[A-Za-z]|\\[A-Za-z]+"
_TOKEN = re.compile(r"\\(?:begin|end)\{\w+\}|\\[A-Za-z]+|\\.|\S")
_WIDTHS: dict[str, float] = {
    **dict.fromkeys("0123456789/", 5),
    **dict.fromkeys(("+", "-", r"\cdot"), 12.3),
    **dict.fromkeys(("=", "<", ">", r"\leq", r"\geq", r"\neq", r"\approx", r"\wedge"), 13.4),
    **dict.fromkeys((r"\left", r"\right", ",", ".", ";", ":", r"\,", "\\ ", "|"), 4),
    **dict.fromkeys("()ijl", 4),
    **dict.fromkeys((r"\sqrt", r"\quad", "&", "m", "M", "W", r"\begin{cases}"), 11),
    **dict.fromkeys((r"\mathit", r"\mathrm", r"\operatorname", r"\text", r"\dot", r"\limits"), 0),
    **dict.fromkeys((r"\sin", r"\cos", r"\tan", r"\cot", r"\log", r"\exp", r"\int"), 16),
    **dict.fromkeys((r"\sinh", r"\cosh", r"\tanh", r"\coth"), 22),
    **dict.fromkeys((r"\arcsin", r"\arccos", r"\arctan"), 30),
}


def typeset_name(name: str) -> str:
    """pdflatex has no д, so it is spelled out, upright to keep it apart from a user's own de."""
    parts = _LABELLED.fullmatch(name)
    if parts and re.fullmatch(_LETTER, stem := latex_name(parts["stem"])):
        label = latex_name(parts["label"]).replace("mathit", "mathrm")
        return f"{stem}_{{{','.join(filter(None, [label, parts['index']]))}}}"
    if (written := latex_name(name)).isascii():
        return written
    spelled = re.sub(r"[^A-Za-z0-9]", "", "".join(map(in_ascii, name)))
    return rf"\mathrm{{{spelled}}}"


def typeset_rate(name: str) -> str:
    """The dot stands over the letter, and not over its subscript."""
    stem, mark, subscript = typeset_name(name).partition("_{")
    return rf"\dot{{{stem}}}{mark}{subscript}"


def typeset_decimal(text: str) -> str:
    return re.sub(r"e\+?(-?\d+)", r" \\cdot 10^{\1}", text)


def width(latex: str) -> float:
    """A generous estimate, in points."""
    tokens = iter(_TOKEN.findall(latex))

    def until(end: str) -> float:
        lines = [0.0]
        for token in tokens:
            if token == end:
                break
            if token == "\\\\":
                lines.append(0)
            else:
                lines[-1] += of(token)
        return max(lines)

    def of(token: str) -> float:
        if token == "{":
            return until("}")
        if token == r"\frac":
            return max(of(next(tokens)), of(next(tokens))) + 3
        if token in ("^", "_"):
            return _SCRIPT * of(next(tokens))
        if token.startswith(r"\begin{"):
            return _WIDTHS.get(token, 0) + until(token.replace("begin", "end"))
        return _WIDTHS.get(token, 9 if token.isupper() else 7 if token[0] == "\\" else 6)

    return until("")


def _is_tall_call(factor: Expr) -> bool:
    """A number goes in front of these, as in ½·log(x² + y²), and not below them."""
    return isinstance(factor, sympy.log | sympy.atan | sympy.atan2 | sympy.Integral)


def _is_root_of_sum(part: Expr) -> bool:
    return bool(part.is_Pow and part.exp == sympy.S.Half and part.base.is_Add)


class Typesetter(LatexPrinter):
    """LaTeX with escaped names, in the order of the text."""

    def __init__(self, plain: PlainPrinter) -> None:
        super().__init__({"inv_trig_style": "full"})
        self._plain = plain

    def _print_Symbol(self, symbol: sympy.Symbol, style: str = "plain") -> str:
        return typeset_name(symbol.name)

    def _print_Float(self, number: Expr) -> str:
        return typeset_decimal(self._plain.doprint(number))

    def _print_AppliedUndef(self, function: Expr, exp: str | None = None) -> str:
        inside = ", ".join(map(self._print, function.args))
        if function.func == ABS:
            whole = rf"\left|{inside}\right|"
        elif function.func in (RE, IM):
            whole = rf"\operatorname{{{function.name.title()}}}\left({inside}\right)"
        else:
            whole = f"{typeset_name(function.name)}({inside})"
        return f"{whole}^{{{exp}}}" if exp else whole

    def _print_log(self, call: Expr, exp: str | None = None) -> str:
        if call.args[0].func == ABS and not exp:
            return rf"\log{self._print(call.args[0])}"
        return str(super()._print_log(call, exp))

    def _print_atan2(self, call: Expr, exp: str | None = None) -> str:
        whole = rf"\operatorname{{atan2}}\left({', '.join(map(self._print, call.args))}\right)"
        return f"{whole}^{{{exp}}}" if exp else whole

    def _print_ExpBase(self, call: Expr, exp: str | None = None) -> str:
        """Fractions are hard to read in a superscript."""
        exponent = self._print(call.exp)
        if not call.exp.is_Add and len((layout := self._plain.layout(call.exp)).below) == 1:
            top, bottom = (" ".join(self._factors(side, is_alone=False)) for side in layout[1:])
            if r"\frac" not in top + bottom and width(top + bottom) <= _MAX_EXPONENT:
                exponent = f"{'-' * layout.is_negative}{top}/{bottom}"
        is_plain = r"\frac" not in exponent and width(exponent) <= _MAX_EXPONENT
        whole = f"e^{{{exponent}}}" if is_plain else rf"\exp\left({exponent}\right)"
        return str(self._do_exponent(whole, exp))

    def _factors(self, factors: Sequence[Expr], is_alone: bool) -> list[str]:
        """A sum that is ``is_alone`` on its side of a fraction needs no brackets."""
        written: list[str] = []
        for factor in factors:
            latex = self._print(factor)
            needs_brackets = isinstance(factor, sympy.Add | sympy.Integral | sympy.Piecewise)
            if (needs_brackets and factors[1:]) or (factor.is_Add and not is_alone):
                latex = rf"\left({latex}\right)"
            is_after_delta = written[-1:] == [r"\Delta"]  # Δt would read as a step.
            gap = r"\cdot " if written and latex[0].isdigit() else r"\, " * is_after_delta
            written.append(gap + latex)
        return written or ["1"]

    def _quotient(self, layout: Layout) -> str:
        top, bottom = (" ".join(self._factors(side, bool(layout.below))) for side in layout[1:])
        if len(layout.below) == 1 and bottom.isdigit() and any(map(_is_tall_call, layout.above)):
            has_number = layout.above[0].is_Integer
            rest = " ".join(self._factors(layout.above[has_number:], is_alone=False))
            return rf"\frac{{{layout.above[0] if has_number else 1}}}{{{bottom}}} {rest}"
        return rf"\frac{{{top}}}{{{bottom}}}" if layout.below else top

    def _print_Add(self, total: Expr, order: str | None = None) -> str:
        terms = self._plain.terms(total)
        return " ".join(signed_sum([(term.is_negative, self._quotient(term)) for term in terms]))

    def _print_Mul(self, product: Expr) -> str:
        return self._print_Add(product)

    def pieces(self, expression: Expr) -> Iterator[str]:
        """Its LaTeX in parts, between which a line may break."""
        if _is_root_of_sum(expression) and self._width(expression) > MAX_TERM:
            first, *middle, last = self.pieces(expression.base)
            yield from (rf"\bigl({first}", *middle, rf"{last}\bigr)^{{1/2}}")
            return
        terms = self._plain.terms(expression)
        for sign, term in zip(signed_sum([(t.is_negative, "") for t in terms]), terms, strict=True):
            if width(whole := self._quotient(term)) <= MAX_TERM:
                yield sign + whole
                continue
            # Only a long number is left, or a product of many short factors.
            parts = self._factors(term.above, is_alone=False)
            if term.below:
                parts += [r"/ \bigl(", *self._factors(term.below, is_alone=False), r"\bigr)"]
            parts[0] = sign + parts[0]
            for part in parts:
                is_number = re.fullmatch(r"[-+ ]*\d+", part)
                yield from re.findall(rf".{{1,{_DIGITS_IN_LINE}}}", part) if is_number else [part]

    def _width(self, part: Basic) -> float:
        return width(self._print(part))

    def _widest_part(self, whole: Basic) -> Expr | None:
        """One that can have a name: a sum, which breaks, or whatever fits in a line."""
        parts = (
            p for p in whole.args if not isinstance(p, AppliedUndef) or p.func in (ABS, RE, IM)
        )
        widest = max(parts, key=self._width, default=None)
        if widest is None or widest.is_Symbol or self._width(widest) < MIN_NAMED:
            return None
        if not isinstance(widest, Expr):
            return self._widest_part(widest)
        if not widest.is_Add and (widest.is_Pow or self._width(widest) > MAX_TERM):
            return self._widest_part(widest) or widest
        return widest

    def oversized(self, expression: Expr) -> Expr | None:
        """A part of a term that is too wide for a line."""
        if _is_root_of_sum(expression):
            return self.oversized(expression.base)
        wide = (term for term in sympy.Add.make_args(expression) if self._width(term) > MAX_TERM)
        return next(filter(None, map(self._widest_part, wide)), None)
