"""All families of a study in one script for Macaulay2, Singular or Sage.

The ideals share one ring. A parametrisation is a map from that ring to the ring of the parameters,
so it takes a family's equations to 0.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from eigenvariety.formats.exports import (
    COMMENTS,
    in_short_sums,
    is_safe_name,
    safe_names,
    unused_name,
)
from eigenvariety.polynomials import Poly, format_polynomial, variable_names

# No system reserves a capital with an index, or the name of a product such as L2xL1.
_FAMILY_NAME = re.compile("[A-Z][0-9]*(?:xL[0-9]+)*")


@dataclass(frozen=True)
class NamedFamily:
    """The `notes` become comments. The `parametrisation` has a value for each variable.

    The `adapted` equations, if any, are a second ideal.
    """

    name: str
    notes: tuple[str, ...]
    generators: tuple[Poly, ...]
    parametrisation: tuple[Poly, ...] = ()
    adapted: tuple[Poly, ...] = ()


@dataclass(frozen=True)
class _Syntax:
    """The statements of one system. `resume` makes the first ring the current one again."""

    ring: str
    ideal: str
    ring_map: str
    resume: str = ""
    constant: str = "{value}"


_SYNTAX = {
    "macaulay2": _Syntax(
        ring="{name} = QQ[{variables}];",
        ideal="{name} = ideal({polys});",
        ring_map="{name} = map({target}, {source}, {{{polys}}});",
        # Bare numbers would make an ideal of ZZ.
        constant="promote({value}, {ring})",
    ),
    "singular": _Syntax(
        ring="ring {name} = 0, ({variables}), dp;",
        ideal="ideal {name} ={polys};",
        ring_map="map {name} = {source},{polys};",
        resume="setring {name};",
    ),
    "sage": _Syntax(
        ring='{name}.<{variables}> = PolynomialRing(QQ, {count}, order="degrevlex")',
        ideal="{name} = {ring}.ideal([{polys}])",
        ring_map="{name} = {source}.hom([{polys}], {target})",
    ),
}
SYSTEMS = tuple(_SYNTAX)


def export_families(
    system: str, variables: Sequence[str], families: Sequence[NamedFamily], notes: Sequence[str]
) -> str:
    return "".join(f"{line}\n" for line in _lines(system, variables, families, notes))


def _lines(
    system: str, variables: Sequence[str], families: Sequence[NamedFamily], notes: Sequence[str]
) -> Iterator[str]:
    syntax = _SYNTAX[system]
    rings = (variable_names(p.context()) for f in families for p in f.parametrisation[:1])
    parameters = list(dict.fromkeys(name for names in rings for name in names))
    symbols = [*variables, *parameters]
    safe = dict(zip(symbols, safe_names(symbols, is_safe_name(system, symbols)), strict=True))
    taken = list(safe.values())

    def claim(name: str) -> str:
        taken.append(unused_name(name, taken))
        return taken[-1]

    def comments(texts: Sequence[str]) -> Iterator[str]:
        return (f"{COMMENTS[system]} {' '.join(text.split())}" for text in texts)

    def declared(ring: str, names: Sequence[str]) -> str:
        listed = ", ".join(safe[name] for name in names)
        return syntax.ring.format(name=ring, variables=listed, count=len(names))

    def listing(polys: Sequence[Poly], ring: str) -> str:
        texts = [_text(poly, safe, syntax.constant, ring) for poly in polys]
        return "\n  " + ",\n  ".join(texts or [syntax.constant.format(value=0, ring=ring)])

    names = [claim(f.name if _FAMILY_NAME.fullmatch(f.name) else "I") for f in families]
    source, target = claim("R"), claim("S")
    yield from comments([*notes, *(f"{n} stands for {old}" for old, n in safe.items() if n != old)])
    yield declared(source, variables)
    for name, family in zip(names, families, strict=True):
        yield ""
        yield from comments([f"{name} stands for {family.name}"] * (name != family.name))
        yield from comments(family.notes)
        yield syntax.ideal.format(name=name, ring=source, polys=listing(family.generators, source))
        if family.adapted:
            label, polys = claim(f"adapted{name}"), listing(family.adapted, source)
            yield syntax.ideal.format(name=label, ring=source, polys=polys)
    if parameters:
        yield ""
        yield declared(target, parameters)
        for name, family in zip(names, families, strict=True):
            if family.parametrisation:
                polys = listing(family.parametrisation, target)
                label = claim(f"param{name}")
                yield syntax.ring_map.format(name=label, source=source, target=target, polys=polys)
        yield from filter(None, [syntax.resume.format(name=source)])


def _text(poly: Poly, safe: dict[str, str], constant: str, ring: str) -> str:
    text = format_polynomial(poly)
    if poly.is_constant():
        return constant.format(value=text, ring=ring)
    return in_short_sums(re.sub(r"\w+", lambda word: safe.get(word[0], word[0]), text))
