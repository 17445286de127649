"""Mathematics as MathML, in pieces that a browser can wrap over lines."""

import html
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markupsafe import Markup

from eigenvariety.polynomials import Poly, latex_name, latex_polynomial, names_used, read_polynomial
from eigenvariety.polynomials.printing import latex_fraction
from eigenvariety.polynomials.terms import places_of

_ATTRIBUTES = re.compile("accent|fence|form|linethickness|[lr]space|mathvariant|stretchy|width")
_STRUCTURE = re.compile(
    r"(?P<open>\\left(?![a-z])|\\begin|(?<!\\)\{)|(?P<close>\\right(?![a-z])|\\end|(?<!\\)\})"
    r"|(?P<gap>\\q?quad *)|(?<=[^=] )(?P<sign>[-+=])(?= )"
)


def _serialise(element: Element) -> str:
    # latex2mathml's own output leaves < and & in \text unescaped, and passes links through.
    attributes = "".join(
        f' {name}="{html.escape(value)}"'
        for name, value in element.items()
        if _ATTRIBUTES.fullmatch(name)
    )
    text = html.escape(html.unescape(element.text or ""))
    if element.find(".//mfrac") is None and element.find(".//mtable") is None:
        # Browsers stretch brackets far too much around a mere exponent.
        for bracket in element.findall("mo[@stretchy]"):
            bracket.set("stretchy", "false")
    for before, after in pairwise(element):
        if [html.unescape(side.text or "") for side in (before, after)] in (["(", "−"], ["=", "−"]):
            after.set("form", "prefix")
    children = "".join(map(_serialise, element))
    if element.tag == "mrow" and len(element) == 1:
        return children
    return f"<{element.tag}{attributes}>{text}{children}</{element.tag}>"


def _cut(latex: str, at: str) -> Iterator[str]:
    """Cuts after each wide space, or before each sign, that no bracket encloses."""
    depth = start = 0
    for match in _STRUCTURE.finditer(latex):
        depth += (match.lastgroup == "open") - (match.lastgroup == "close")
        if depth == 0 and match.lastgroup == at:
            end = match.end() if at == "gap" else match.start()
            yield latex[start:end]
            start = end
    yield latex[start:]


def _formula(latex: str) -> str:
    elements: list[str] = []
    for term in filter(str.strip, _cut(latex, at="sign")):
        (row,) = convert_to_element(term)
        # An empty operand gives a leading sign the spacing of a binary operator.
        if elements:
            row.insert(0, Element("mi"))
        elements.append(f'<math displaystyle="true">{_serialise(row)}</math>')
    return f'<span class="math">{"".join(elements)}</span>'


def math(latex: str) -> Markup:
    """LaTeX in math mode. Browsers do not break MathML, so each term is an element of its own."""
    # One notation for derivatives. The prime's glyph is raised already, so it is no superscript.
    latex = re.sub(r"\\dot (\w)", r"\1'", latex).replace("'", r"\prime ")
    return Markup(" ".join(map(_formula, _cut(latex, at="gap"))))


def prose(text: str) -> Markup:
    """Sentences with LaTeX between dollars. A comma or a full stop stays with its formula."""
    first, *rest = re.split(r"\$([^$]+)\$([,.]?)", text)
    inline = Markup('<span class="inline">{}{}</span>{}')
    triples = zip(rest[::3], rest[1::3], rest[2::3], strict=True)
    return first + Markup().join(inline.format(math(f), stop, words) for f, stop, words in triples)


def polynomial_latex(text: str, variables: Sequence[str] | None = None) -> str:
    """A stored polynomial. Without variables, they are taken in order of appearance."""
    return latex_polynomial(read_polynomial(text, variables or names_used(text)))


def system_latex(
    field: Mapping[str, str], variables: Sequence[str] = (), denominator: str = "1"
) -> str:
    """An ODE, from the rate of each variable."""
    names = [*dict.fromkeys([*variables, *field, *names_used(" ".join(field.values()))])]
    rates = (f"{latex_name(x)}' = {quotient_latex(field[x], denominator, names)}" for x in field)
    return r",\quad ".join(rates)


def quotient_latex(
    numerator: str, denominator: str, variables: Sequence[str] = (), state: Sequence[str] = ()
) -> str:
    """In lowest terms. With a ``state``, the terms are in the order of its powers."""
    names = [*dict.fromkeys([*variables, *names_used(f"{numerator} {denominator}")])]
    above, below = (read_polynomial(text, names) for text in (numerator, denominator))
    common = above.gcd(below)
    return latex_fraction(*(_in_powers_of(state, part / common) for part in (above, below)))


def _in_powers_of(state: Sequence[str], poly: Poly) -> str:
    places = places_of(poly.context(), state)
    terms = sorted(poly.terms(), key=lambda term: -sum(term[0][place] for place in places))
    written = (latex_polynomial(poly.context().term(c, powers)) for powers, c in terms)
    return " + ".join(written).replace("+ -", "- ") or "0"
