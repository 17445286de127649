"""The theorems of the paper's study: Appendix B.2, Section 4.1, and the exact form of Corollary 1.

``paper_proofs.lean.j2`` states each inclusion that is proved here, under the same name.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, product

from eigenvariety.certificates.lean.stored import Stored
from eigenvariety.certificates.lean.substitution import by_substitution
from eigenvariety.certificates.lean.writing import Cover
from eigenvariety.errors import CheckFailed
from eigenvariety.polynomials import Poly
from eigenvariety.studies.elimination.records import SingularLoci

Ideals = dict[str, list[Poly]]


def papers_theorems(stored: Stored) -> dict[str, object]:
    """The values of ``paper.lean.j2``."""
    ideals = _ideals(stored)
    residual = stored.pairs[0].residual(stored.system)
    covers = _inclusions(stored, ideals, residual) | _criterion(stored, ideals)
    minors, covers["minors_X"] = _singular_set(stored, ideals)
    return {"ideals": ideals, "residual": residual, "covers": covers, "minors": minors}


def _ideals(stored: Stored) -> Ideals:
    """H, E, L, Q and X. The last three are stored twice, and both copies must agree."""
    loci = SingularLoci.read(stored.folder / "singular.json").loci
    found = stored.components() | {x.name: stored.generators(x, "singular.json") for x in loci}
    if sorted(found) != ["L", "Q", "X"]:
        raise CheckFailed(
            f"{stored.folder}: components.json must hold L and Q, and singular.json X"
        )
    for name, polys in found.items():
        file, other = f"{name}.json", "singular.json" if name == "X" else "components.json"
        if (stored.folder / file).exists() and stored.ideal(file) != polys:
            raise CheckFailed(f"{stored.folder}: {file} and {other} have different generators")
    return {
        name: found[name] if name in found else stored.ideal(f"{name}.json") for name in "HELQX"
    }


def _inclusions(stored: Stored, ideals: Ideals, residual: Poly) -> dict[str, Cover]:
    h, e, linear, q, x = ideals.values()
    _, _, a3, a4, a5, _, _, b3, b4, b5 = stored.ring.gens()[:10]
    printed, derived = [b3, a5, a4 - b5, a3 - b4], stored.coefficients([residual])
    slopes = [poly.derivative(i) for poly in q for i in range(10)]
    equations, papers = "H.json holds the eigenfunction equations", "L is the paper's linear space"
    return {
        "derived_H": stored.cover(equations, derived, [h]),
        "H_derived": stored.cover(equations, h, [derived]),
        "printed_L": stored.cover(papers, printed, [linear]),
        "L_printed": stored.cover(papers, linear, [printed]),
        "L_E": stored.cover("L lies in E", linear, [e]),
        "Q_E": stored.cover("Q lies in E", q, [e]),
        "E_LQ": stored.cover("E lies in L ∪ Q", e, [linear, q]),
        "X_Q": stored.cover("X lies in Q", x, [q]),
        "X_slopes": stored.cover("the Jacobian of Q is zero on X", x, [slopes]),
    }


def _criterion(stored: Stored, ideals: Ideals) -> dict[str, Cover]:
    """The algebra for an eigenfunction whose two lines cross, and for Riccati forms."""
    h, _, linear, q, x = ideals.values()
    a1, a2, a3, a4, a5, b1, b2, b3, b4, b5, *rest = stored.ring.gens()
    lam, c0, c1, c2, d0, d1, d2 = rest[:7]
    crossing, trace, determinant = c1 * d2 - c2 * d1, a1 + b2, a1 * b2 - a2 * b1
    roots = [lam**2 - trace * lam + determinant], [trace**2 - 4 * determinant - lam**2]

    def riccati(p: Poly, q: Poly, a: Poly, b: Poly) -> list[Poly]:
        left = [p * a1 + q * b1, p * a2 + q * b2, p * a3 + q * b3, p * a4 + q * b4, p * a5 + q * b5]
        right = [a * p, a * q, b * p * p, 2 * b * p * q, b * q * q]
        return [one - other for one, other in zip(left, right, strict=True)]

    # The variables after the parameters stand for the coefficients of two Riccati forms.
    u, v = rest[:4], rest[4:8]
    apart, implied = u[0] * v[1] - u[1] * v[0], "H.json implies the exact criterion"
    solved = {
        "crossing_L": (implied, h, [[crossing], linear]),
        "crossing_root": (implied, [c0, *h], [[crossing], *roots]),
        "parallel": (implied, [c0, d0, crossing, *h], [[lam], [c1, c2], [d1, d2]]),
        "riccati_Q": ("a Riccati form implies Q", riccati(*u), [u[:2], q]),
    }
    two = stored.cover("two Riccati forms imply X", riccati(*u) + riccati(*v), [[apart], x])
    return {name: stored.cover(*c, by_substitution) for name, c in solved.items()} | {
        "riccati_X": two
    }


def _singular_set(stored: Stored, ideals: Ideals) -> tuple[Sequence[tuple[int, ...]], Cover]:
    """The rows and columns of those 2×2 minors that the proof needs, and the proof."""
    q = ideals["Q"]
    places = [r + c for r, c in product(combinations(range(len(q)), 2), combinations(range(10), 2))]
    minors = [
        q[r].derivative(i) * q[s].derivative(j) - q[r].derivative(j) * q[s].derivative(i)
        for r, s, i, j in places
    ]
    cover = stored.cover("every singular point of Q lies in X", q + minors, [ideals["X"]])
    used = [k for k in cover.used if k < len(q)]
    needed = [places[k - len(q)] for k in cover.used[len(used) :]]
    return needed, replace(cover, used=used + [len(q) + k for k in range(len(needed))])
