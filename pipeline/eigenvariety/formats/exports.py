"""An ideal for Macaulay2, Singular, Sage or msolve, as LaTeX, or in OSCAR's MRDI format."""

import keyword
import re
import uuid
from collections.abc import Callable, Sequence

from eigenvariety.algebra import Ideal
from eigenvariety.errors import InputError
from eigenvariety.formats.files import json_text
from eigenvariety.formats.latex_lines import latex_lines
from eigenvariety.polynomials import format_polynomial, latex_name
from eigenvariety.polynomials.names import GREEK, in_ascii

# The systems reserve thousands of words, and add more with each release, but none of this shape.
_UNRESERVED = re.compile(
    rf"(?:[A-Za-z]|lam|{'|'.join(sorted(set(GREEK) - {'chi', 'pi', 'zeta', 'Gamma'}))})"
    r"(?:[0-9]*|_(?:0|[1-9][0-9]{0,8}))"
)
_LONGEST_FLAT_SUM, _TERMS_IN_BRACKETS = 100, 10
_SINGULAR_EXPONENT_BOUND = 32767
# msolve keeps exponents and their sum in 16 bits, and reads a term into a buffer of this size.
_MSOLVE_DEGREE_BOUND, _MSOLVE_TERM_BYTES = 2**16, 50_000
# TeX holds a whole align* in memory.
_LATEX_ROWS_PER_BLOCK = 400
# OSCAR upgrades a file from the release that it names.
_OSCAR = ["https://github.com/oscar-system/Oscar.jl", "1.0.0"]


def unused_name(name: str, taken: Sequence[str]) -> str:
    stems = {other.partition("_")[0] for other in taken}
    candidates = (name, *(f"{name}{number}" for number in range(1, len(taken) + 2)))
    return next(candidate for candidate in candidates if candidate not in stems)


def safe_names(variables: Sequence[str], is_safe: Callable[[str], object]) -> list[str]:
    """Each variable's own name if the system takes it, and else a new one like it."""
    taken = [name for name in variables if is_safe(name)]
    names = []
    for name in variables:
        if not is_safe(name):
            plain = re.sub("[^A-Za-z0-9]", "", "".join(map(in_ascii, name)))
            plain = plain if plain[:1].isalpha() else "v" + plain
            plain = "lam" if plain == "lambda" else plain
            name = unused_name(plain if is_safe(plain) else plain + "Var", [*taken, *variables])
            taken.append(name)
        names.append(name)
    return names


def is_safe_name(system: str, variables: Sequence[str]) -> Callable[[str], object]:
    """Whether a system with scripts takes a name as it is, among these variables."""

    def in_macaulay2(name: str) -> bool:
        # a_1 subscripts the symbol a, so a cannot be a variable too.
        stem, underscore, _ = name.partition("_")
        if underscore and stem in variables:
            return False
        # At the prompt, o1 is the first output.
        return bool(_UNRESERVED.fullmatch(name)) and not re.fullmatch("o[0-9]+", name)

    def in_sage(name: str) -> bool:
        reserved = keyword.iskeyword(name) or name in ("QQ", "PolynomialRing", "Integer")
        return name.isascii() and not reserved

    return {"macaulay2": in_macaulay2, "sage": in_sage}.get(system, _UNRESERVED.fullmatch)


def in_short_sums(text: str) -> str:
    """A polynomial with a long sum in nested brackets.

    Macaulay2 takes quadratic time over a flat sum, and Python's compiler recurses once a term.
    """
    terms = re.split(" (?=[+-] )", text)
    if len(terms) <= _LONGEST_FLAT_SUM:
        return text
    while len(terms) > _TERMS_IN_BRACKETS:
        starts = range(0, len(terms), _TERMS_IN_BRACKETS)
        sums = (" ".join(terms[start : start + _TERMS_IN_BRACKETS]) for start in starts)
        terms = [f"+ ({part.removeprefix('+ ')})" for part in sums]
    return " ".join(terms).removeprefix("+ ")


def _notes(comment: str, variables: Sequence[str], names: Sequence[str]) -> str:
    pairs = zip(variables, names, strict=True)
    return "".join(f"{comment} {new} stands for {old}\n" for old, new in pairs if old != new)


def _require_variables(ideal: Ideal) -> None:
    if not ideal.variables:
        raise InputError("the ideal has no variables; name one with --variables")


class _Script:
    """What the three scripts share: safe names, a note on each change, and the generators."""

    def __init__(self, ideal: Ideal, system: str) -> None:
        _require_variables(ideal)
        self.names = safe_names(ideal.variables, is_safe_name(system, ideal.variables))
        self.ring, self.ideal = unused_name("R", self.names), unused_name("I", self.names)
        renames = dict(zip(ideal.variables, self.names, strict=True))
        self.notes = _notes(COMMENTS[system], ideal.variables, self.names)
        self.generators = [
            re.sub(r"\w+", lambda word: renames.get(word[0], word[0]), format_polynomial(poly))
            for poly in ideal.generators
        ] or ["0"]

    def listing(self) -> str:
        return "\n  " + ",\n  ".join(self.generators)


def macaulay2(ideal: Ideal) -> str:
    script = _Script(ideal, "macaulay2")
    # Bare numbers would make an ideal of ZZ.
    script.generators = [
        re.sub(r"^(-?[0-9]+)(?=/[0-9]+$|$)", rf"\1_{script.ring}", in_short_sums(text))
        for text in script.generators
    ]
    return (
        f"{script.notes}{script.ring} = QQ[{', '.join(script.names)}];\n"
        f"{script.ideal} = ideal({script.listing()});\n"
    )


def singular(ideal: Ideal) -> str:
    script = _Script(ideal, "singular")
    degree = max((poly.total_degree() for poly in ideal.generators), default=0)
    order = f"(dp, L({2 * degree}))" if 2 * degree > _SINGULAR_EXPONENT_BOUND else "dp"
    return (
        f"{script.notes}ring {script.ring} = 0, ({', '.join(script.names)}), {order};\n"
        f"ideal {script.ideal} ={script.listing()};\n"
    )


def sage(ideal: Ideal) -> str:
    script = _Script(ideal, "sage")
    script.generators = list(map(in_short_sums, script.generators))
    # The count makes the ring multivariate even with one variable.
    ring = f'PolynomialRing(QQ, {len(script.names)}, order="degrevlex")'
    return (
        f"{script.notes}{script.ring}.<{', '.join(script.names)}> = {ring}\n"
        f"{script.ideal} = {script.ring}.ideal([{script.listing()}])\n"
    )


def msolve(ideal: Ideal) -> str:
    """The variables, the characteristic and the generators. msolve reserves no name."""
    _require_variables(ideal)
    generators = [format_polynomial(poly).replace(" ", "") for poly in ideal.generators if poly]
    if not generators:
        raise InputError("msolve's format cannot hold the zero ideal")
    degree = max(poly.total_degree() for poly in ideal.generators)
    if degree >= _MSOLVE_DEGREE_BOUND:
        raise InputError(f"msolve reads degrees below {_MSOLVE_DEGREE_BOUND}, and not {degree}")
    terms = (term for text in generators for term in re.findall("[+-]?[^+-]+", text))
    if (size := max(len(term.encode()) for term in terms)) >= _MSOLVE_TERM_BYTES:
        raise InputError(
            f"msolve reads terms of fewer than {_MSOLVE_TERM_BYTES} characters, and one has {size}"
        )
    return f"{','.join(ideal.variables)}\n0\n" + ",\n".join(generators) + "\n"


def latex(ideal: Ideal) -> str:
    """An ``align*`` of amsmath that breaks over lines and pages, and needs no other package."""
    safe = safe_names(ideal.variables, lambda name: latex_name(name).isascii())
    names = list(map(latex_name, safe))
    # a1 and a_1 would look the same, so both are spelled out.
    alike = [place for place, name in enumerate(names) if names.count(name) > 1]
    spelled = safe_names(safe, str.isascii)
    for place in alike:
        safe[place] = spelled[place]
        names[place] = r"\mathrm{" + spelled[place].replace("_", r"\_") + "}"
    polys = ["\n& \\quad ".join(latex_lines(poly, names)) for poly in ideal.generators] or ["0"]
    rows, size = ("& " + ",\n& ".join(polys)).split("\n"), _LATEX_ROWS_PER_BLOCK
    blocks = (" \\\\\n  ".join(rows[start : start + size]) for start in range(0, len(rows), size))
    return (
        _notes("%", ideal.variables, safe)
        + "\\begingroup\\allowdisplaybreaks\n"
        + "".join(f"\\begin{{align*}}\n  {block}\n\\end{{align*}}\n" for block in blocks)
        + "\\endgroup\n"
    )


def mrdi(ideal: Ideal) -> str:
    # Files with the same variables share one identifier, so OSCAR loads them into one ring.
    ring = str(uuid.uuid5(uuid.NAMESPACE_OID, "eigenvariety:QQ:" + ",".join(ideal.variables)))
    generators = [
        [[list(map(str, powers)), str(value).replace("/", "//")] for powers, value in poly.terms()]
        for poly in ideal.generators
    ]
    ring_data = {"base_ring": {"_type": "QQField"}, "symbols": list(ideal.variables)}
    document = {
        "_ns": {"Oscar": _OSCAR},
        "_type": {"name": "MPolyIdeal", "params": ring},
        "data": generators,
        "_refs": {ring: {"_type": "MPolyRing", "data": ring_data}},
    }
    return json_text(document, ascii_only=True, indent=None)


EXPORTS = {writer.__name__: writer for writer in (macaulay2, singular, sage, msolve, latex, mrdi)}
# The formats of msolve and OSCAR have no comments.
COMMENTS = {"macaulay2": "--", "singular": "//", "sage": "#", "latex": "%"}


def export(ideal: Ideal, system: str, caveats: Sequence[str]) -> str:
    """The ideal for this system. Whoever gets only the file must see the caveats too."""
    mark = COMMENTS.get(system)
    comments = [f"{mark} Warning: {caveat}\n" for caveat in caveats if mark]
    return "".join(comments) + EXPORTS[system](ideal)
