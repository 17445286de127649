"""Prove that equations generate the whole ideal of a family: prime, of the same dimension."""

from eigenvariety.algebra import Ideal
from eigenvariety.polynomials import convert, ring


def prove_complete(ideal: Ideal, dimension: int) -> str | None:
    """The proof, for an ideal that is stable under changes of coordinates and units of time.

    Where a5 is not 0, such changes make a5 = 1 and a4 = 0, and a2 = 0 if they include translations.
    The ring is then a polynomial ring over the ring of that section, which is far smaller.
    """
    if ideal.dimension() != dimension:
        return None
    if "a5" in ideal:
        prime = ideal.primality()
        return prime.proof if prime else None
    if ideal.saturate("a5") != ideal:
        return None
    section = {"a5": 1, "a4": 0} | ({"a2": 0} if "a0" in ideal.variables else {})
    names = [name for name in ideal.variables if name not in section]
    prime = Ideal(
        [convert(p.subs(section), ring(names)) for p in ideal.generators], names
    ).primality()
    if prime is None:
        return None
    fixed = ", ".join(f"{name} = {value}" for name, value in section.items())
    return f"a5 is not a zero divisor; change coordinates to make {fixed}; {prime.proof}"
