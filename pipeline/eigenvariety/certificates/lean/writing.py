"""Names, polynomials and refutations as Lean's text."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count, islice
from math import lcm, prod

from flint import fmpz

from eigenvariety.certificates.lean.refutations import (
    Atom,
    Identity,
    Lemma,
    Outside,
    Refutation,
    Split,
    Varieties,
)
from eigenvariety.errors import LimitReached
from eigenvariety.polynomials import Poly, format_polynomial
from eigenvariety.polynomials.names import GREEK, in_ascii
from eigenvariety.polynomials.operations import coefficients_in
from eigenvariety.polynomials.rings import renamed

MAX_VARIABLES = 80
MAX_IDENTITY_COST = 20_000
PRIMES = tuple(islice((n for n in count(2) if fmpz(n).is_prime()), MAX_VARIABLES))
_FIELD_BITS = 16
_WRAPPER = textwrap.TextWrapper(
    98,
    initial_indent="  ",
    subsequent_indent="    ",
    break_long_words=False,
    break_on_hyphens=False,
)


def lean_names(names: Sequence[str]) -> tuple[str, ...]:
    """Names such as a1 and mu stay. Others could be Lean's words or ours, and get a prefix."""
    chosen: list[str] = []
    for name in names:
        plain = re.fullmatch(r"([A-Za-z]+)(_?[0-9]+)*", name)
        if not (plain and re.fullmatch("|".join(["[a-z]", "lam", *GREEK]), plain[1])):
            name = "v_" + re.sub(r"[^A-Za-z0-9_]", "_", "".join(map(in_ascii, name)))
        while name in chosen:
            name += "'"
        chosen.append(name)
    return tuple(chosen)


def comment(text: str) -> str:
    """Users' text on one line, with nothing that opens or closes a comment."""
    return re.sub(
        r"(?<=/)(?=-)|(?<=-)(?=/)", " ", "".join(c if c.isprintable() else " " for c in text)
    )


def denominator_of(polys: Iterable[Poly]) -> int:
    return lcm(*(int(number.q) for poly in polys for number in poly.coeffs()))


def polynomial(poly: Poly, names: Sequence[str]) -> str:
    """A polynomial with integer coefficients, under Lean's names for its variables."""
    return format_polynomial(renamed(poly, names))


def listed(items: Iterable[str]) -> str:
    """A list that follows ``:=``, with its items on lines of their own unless they are short."""
    texts = list(items)
    if len(line := ", ".join(texts)) <= 60:
        return f"[{line}]"
    return "[\n" + ",\n".join(map(_WRAPPER.fill, texts)) + "]"


def horner(poly: Poly, names: Sequence[str], places: Sequence[int]) -> str:
    """Horner's form in the variables at these places, of which the last is outermost."""
    if not places:
        return f"({polynomial(poly, names)})"
    parts = [horner(c, names, places[:-1]) for c in coefficients_in(poly, places[-1], 1)]
    return "(" + f" + {names[places[-1]]}*(".join(parts) + ")" * len(parts)


def horner_coefficients(polys: Sequence[Poly], places: Sequence[int]) -> list[Poly]:
    """The coefficients in those forms, in their order and with their zeros."""
    for place in reversed(places):
        polys = [c for poly in polys for c in coefficients_in(poly, place, 1)]
    return list(polys)


def packed(poly: Poly) -> str:
    """The number that ``unpack`` reads as this polynomial."""
    terms = sorted(
        (prod(p ** int(e) for p, e in zip(PRIMES, exponents, strict=False) if e), int(number))
        for exponents, number in poly.terms()
    )
    monomial_bits = max((monomial.bit_length() for monomial, _ in terms), default=0)
    bits = max((number.bit_length() for _, number in terms), default=0)
    if max(len(terms), monomial_bits, bits) >> _FIELD_BITS:
        raise LimitReached("a polynomial of the proof is too large for Lean")
    data = 0
    for monomial, number in terms:
        data = ((data << monomial_bits | monomial) << bits | max(number, 0)) << bits | max(
            -number, 0
        )
    for header in (bits, monomial_bits, len(terms)):
        data = data << _FIELD_BITS | header
    return hex(data)


@dataclass(frozen=True)
class Step:
    """One theorem: a case, and its refutation."""

    case: str
    refutation: str


@dataclass(frozen=True)
class Cover:
    """The proof that the zeros of some equations lie in a union of varieties."""

    used: list[int]
    given: list[str]
    steps: list[Step]

    @classmethod
    def of(cls, proof: Refutation, equations: Sequence[Atom], varieties: Varieties) -> "Cover":
        """The last step assumes only the equations that are ``used``, in that order."""
        writer = _Writer(len(varieties))
        used = sorted(map(equations.index, proof.zeros))
        writer.step(proof, [equations[i] for i in used], [])
        return cls(used, [_case(variety, []) for variety in varieties], writer.steps)


def _case(zeros: Sequence[Atom], nonzeros: Sequence[Atom]) -> str:
    first, second = (", ".join(packed(atom.poly) for atom in atoms) for atoms in (zeros, nonzeros))
    return f"⟨[{first}], [{second}]⟩"


def _balanced(terms: Sequence[str]) -> str:
    if len(terms) <= 1:
        return terms[0] if terms else "empty"
    middle = len(terms) // 2
    return f"plus ({_balanced(terms[:middle])}) ({_balanced(terms[middle:])})"


class _Writer:
    """Lean finds an assumption by its place in a list, where the newest comes first."""

    def __init__(self, varieties: int) -> None:
        self.steps: list[Step] = []
        self._refuted: list[Refutation | int] = list(range(varieties))

    def step(self, proof: Refutation, zeros: list[Atom], nonzeros: list[Atom]) -> None:
        for lemma in self._lemmas(proof):
            self.step(lemma.proof, sorted(lemma.zeros), sorted(lemma.nonzeros))
            self._refuted.insert(0, lemma)
        self.steps.append(Step(_case(zeros, nonzeros), self._text(proof, zeros, nonzeros)))

    def _lemmas(self, proof: Refutation) -> list[Lemma]:
        if isinstance(proof, Split):
            return self._lemmas(proof.if_nonzero) + self._lemmas(proof.if_zero)
        return [proof] if isinstance(proof, Lemma) else []

    def _text(self, proof: Refutation, zeros: list[Atom], nonzeros: list[Atom]) -> str:
        match proof:
            case Split(atom=atom):
                if_nonzero = self._text(proof.if_nonzero, zeros, [atom, *nonzeros])
                if_zero = self._text(proof.if_zero, [atom, *zeros], nonzeros)
                return f"split {packed(atom.poly)} ({if_nonzero})\n  ({if_zero})"
            case Identity():
                return _identity(proof, zeros, nonzeros)
        key = proof.number if isinstance(proof, Outside) else proof
        return f"earlier {self._refuted.index(key)}"


def _identity(proof: Identity, zeros: list[Atom], nonzeros: list[Atom]) -> str:
    if proof.cost > MAX_IDENTITY_COST:
        raise LimitReached(
            f"one identity is past the limit of {MAX_IDENTITY_COST:,} products of terms"
        )
    scale = denominator_of(cofactor for cofactor, _ in proof.multiples)
    terms = [f"times {packed(scale * c)} {zeros.index(atom)}" for c, atom in proof.multiples]
    # Lean multiplies from the end of the list, and adds 1 to the scale, so that it is not 0.
    places = [nonzeros.index(factor) for factor in reversed(proof.factors)]
    return f"identity {hex(scale - 1)} {places} ({_balanced(terms)})"
