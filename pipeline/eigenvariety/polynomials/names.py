"""Variable names: which are valid, and which spellings mean the same one."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import count

from eigenvariety.errors import InputError, shorten
from eigenvariety.polynomials.limits import MAX_NAME_LENGTH, MAX_VARIABLES

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", strict=True))
_SPELLED = {letter: name for name, letter in GREEK.items()} | {
    "lam": "lambda",
    "lamda": "lambda",
    "varepsilon": "epsilon",
    "vartheta": "theta",
    "varphi": "phi",
}

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉"
FRACTIONS = "¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"
LETTER = rf"[^\W\d_{SUPERSCRIPTS}{SUBSCRIPTS}{FRACTIONS}ⁿⁱ]"
_INDEX = r"[0-9]+(?: *, *[0-9]+)*"
_STEM = (
    rf"\\\[[A-Za-z]+\]|\\(?:mathit|mathrm|text|operatorname)\{{(?:{LETTER}|[0-9_]|\\_)+\}}"
    rf"|\\[A-Za-z]+|{LETTER}(?:{LETTER}|[0-9]|_(?![{{(]))*"
)
_SUFFIX = (
    rf"_\{{ *\w+(?: *, *\w+)* *\}}|_\({_INDEX}\)|_[0-9]+|_{LETTER}|[{SUBSCRIPTS}]+"
    rf"|(?:\({_INDEX}\))+|(?:\[{_INDEX}\])+"
)
# One name as Macaulay2, Singular, Mathematica or LaTeX spells it.
NAME = rf"Subscript\[\s*(?:{_STEM})(?:\s*,\s*\w+)+\s*\]|(?:{_STEM})(?:{_SUFFIX})?"
_PLAIN = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_INDEXED = re.compile(r"(.*?[^0-9_])_?([0-9][0-9_]*)")


def greek_name(stem: str) -> str:
    """``lambda`` for ``λ`` or ``lam``; any other text is returned as it is."""
    return _SPELLED.get(stem, stem)


def in_ascii(letter: str) -> str:
    """``lambda`` for λ, ``e`` for é and ``de`` for д, from the letter's name in Unicode."""
    if letter.isascii() or greek_name(letter) in GREEK:
        return greek_name(letter)
    spelled = unicodedata.name(letter, "v").partition(" WITH ")[0].split()[-1]
    return spelled.capitalize() if letter.isupper() else spelled.lower()


@lru_cache(maxsize=4096)
def plain_name(spelling: str) -> str:
    """``a_1`` for ``a_{1}``, ``a(1)``, ``a[1]``, ``a₁`` and ``Subscript[a, 1]``."""
    if _PLAIN.fullmatch(spelling):
        return spelling
    text = re.sub(r"^Subscript\[|\\(?:mathit|mathrm|text|operatorname)", "", spelling)
    text = re.sub(r"\\\[(Capital)?([A-Za-z]+)\]", lambda m: m[2] if m[1] else m[2].lower(), text)
    text = unicodedata.normalize("NFKC", re.sub(f"[{SUBSCRIPTS}]+", r"_\g<0>", text))
    return "_".join(re.findall(r"[^\W_]+", text))


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """Equal for spellings of one variable: ``a1`` and ``a_1``; ``λ``, ``lam`` and ``lambda``."""
    indexed = _INDEXED.fullmatch(name)
    return greek_name(indexed[1]) + indexed[2] if indexed else greek_name(name)


def natural_order(names: Iterable[str]) -> tuple[str, ...]:
    """Sorted alphabetically, with ``a2`` before ``a10``."""

    def key(name: str) -> tuple[list[str | int], str]:
        parts = re.split(r"_?([0-9]+)", name)
        return [int(part) if index % 2 else part for index, part in enumerate(parts)], name

    return tuple(sorted(names, key=key))


def declared_variables(names: Sequence[object] | str) -> tuple[str, ...]:
    """Users' variables, checked and in plain spelling. A string is split at commas and spaces."""
    if isinstance(names, str):
        names = re.findall(r"(?:[^\s,;(\[{]|[(\[{][^)\]}]*.?)+", names)
    if len(names) > MAX_VARIABLES:
        raise InputError(f"{len(names)} variables are more than the limit of {MAX_VARIABLES}")
    variables: list[str] = []
    for name in names:
        text = name.strip() if isinstance(name, str) else ""
        if len(text) > MAX_NAME_LENGTH or not (_PLAIN.fullmatch(text) or re.fullmatch(NAME, text)):
            raise InputError(
                f"{shorten(repr(name))} is not a variable name: use a letter, then letters, "
                f"digits or _, at most {MAX_NAME_LENGTH} in all"
            )
        if plain_name(text) in variables:
            raise InputError(f"the variable {text} is listed twice")
        variables.append(plain_name(text))
    return tuple(variables)


class Vocabulary:
    """Finds declared variables under any of their spellings, alone or run together."""

    def __init__(self, variables: Iterable[str]) -> None:
        self.variables = frozenset(variables)
        self._by_key: dict[str, list[str]] = {}
        for name in self.variables:
            self._by_key.setdefault(name_key(name), []).append(name)

    def find(self, word: str) -> str | None:
        if word in self.variables:
            return word
        matches = self._by_key.get(name_key(word), [])
        return matches[0] if len(matches) == 1 else None

    def splits(self, word: str) -> list[tuple[str, ...]]:
        """Up to two ways of writing the word as a product of several variables."""
        ways: dict[int, list[tuple[str, ...]]] = {0: [()]}
        for end in range(1, len(word) + 1):
            found = [
                (*before, name)
                for start in ways
                if end - start < len(word) and (name := self.find(word[start:end]))
                for before in ways[start]
            ]
            if found:
                ways[end] = found[:2]
        return ways.get(len(word), [])


def unused_name(stem: str, taken: Iterable[str]) -> str:
    """The first of ``stem``, ``stem2``, ``stem3``, ... that is no spelling of a taken name."""
    keys = set(map(name_key, taken))
    names = (f"{stem}{k if k > 1 else ''}" for k in count(1))
    return next(name for name in names if name_key(name) not in keys)
