"""Runs the checks on the paper's study, and says what they prove and what they leave open."""

from pathlib import Path
from typing import NamedTuple

from flint import fmpq

from eigenvariety.checker import ansatz, division, stored, theorem
from eigenvariety.checker.ansatz import COEFFICIENTS, VARIABLES
from eigenvariety.polynomials import Poly

SATURATIONS = ("sat_lambda", "sat_c", "sat_d")
EIGENPAIR_COUNTS = {"L": 2, "Q": 1, "X": 2}
_IDEAL_KEYS = ("format", "version", "variables", "generators", "groebner", "dimension", "degree")
_UNCERTIFIED = "This rests only on the two backends agreeing."


class Findings(NamedTuple):
    proved: list[str]
    not_proved: list[str]


def _certificate(folder: Path, kind: str, key: str) -> stored.Entry:
    document = stored.load(folder, f"certificates/{kind}", f"certificate.{kind}")
    return document.fields("format", "version", key)[2]


def verify(folder: Path) -> Findings:
    """What the folder's files prove. Raises CheckFailed, naming the place, at the first fault."""
    files = {name: stored.load(folder, name, "ideal") for name in (*"HELQX", *SATURATIONS)}
    ideals = {name: stored.checked_ideal(files[name], COEFFICIENTS) for name in "ELQX"}
    e, linear, q, x = ideals.values()
    _match_copies(stored.load(folder, "components", "components")["components"], [linear, q])
    _match_copies(stored.load(folder, "singular", "singular")["loci"], [x])
    theorem.check_union(e, linear, q)
    theorem.check_singular(_certificate(folder, "singular", "powers"), q, x)
    families = _certificate(folder, "families", "families").fields(*EIGENPAIR_COUNTS)
    solutions = []
    for family, (name, count) in zip(families, EIGENPAIR_COUNTS.items(), strict=True):
        solutions += theorem.check_family(family, ideals[name], count)
    theorem.check_cells(_certificate(folder, "cells", "cells"), e)
    _check_equations(files["H"])
    counts = [_spot_check(files[name], solutions) for name in SATURATIONS]
    sizes = [
        f"{name} has {len(i.generators)} minimal generators, dimension {i.dimension} and degree "
        f"{i.degree}."
        for name, i in ideals.items()
    ]
    proved = [
        "H.json generates the ideal of the ten equations, rebuilt here from the ansatz.",
        "Every ODE with an eigenfunction satisfies E: cofactors on the nine cells.",
        "V(E) = L ∪ Q, and neither contains the other. components.json lists these two.",
        "L, Q and X are irreducible over C, and their generators give their whole ideals.",
        "A dense set of ODEs in L and in Q has an eigenfunction, so V(E) is the closure of all.",
        "A dense set of ODEs in L and in X has two independent eigenfunctions.",
        "X is the singular set of Q. The 2×2 and the 1×1 minors both cut it out.",
    ]
    not_proved = [
        "That the sat files are the saturations, with {}, {} and {} minimal generators; they "
        "were only seen to vanish at exact eigenpairs".format(*counts),
        "That E is the whole elimination ideal, and not only one with the same zeros",
        "That the basis in H.json is complete, and so its dimension and degree",
        "The examples and the notes on primality in components.json",
    ]
    return Findings(proved + sizes, [f"{s}. {_UNCERTIFIED}" for s in not_proved])


def _match_copies(components: stored.Entry, ideals: list[stored.CheckedIdeal]) -> None:
    entries = sorted(components.items(len(ideals)), key=lambda c: len(c["generators"].items()))
    for entry, ideal in zip(entries, ideals, strict=True):
        for key in _IDEAL_KEYS:
            source = ideal.document[key]
            entry[key].require(entry[key].value == source.value, f"differs from {source.place}")


def _check_equations(document: stored.Entry) -> None:
    stored_h = stored.checked_ideal(document, VARIABLES, ansatz.WEIGHTS)
    # Ten independent cubics lie in an ideal with ten generators, all cubic: the two are equal.
    rebuilt: dict[int, Poly] = {}
    for h in ansatz.equations():
        stored_h.require_member(h, document, "lacks an equation of the ansatz")
        if h := division.remainder(h, rebuilt):
            rebuilt[division.lead(h)] = h
    degrees = [g.total_degree() for g in stored_h.generators]
    document.require(degrees == [3] * len(rebuilt), "has equations that the ansatz does not give")


def _spot_check(document: stored.Entry, solutions: list[list[Poly]]) -> int:
    """A saturation vanishes at each eigenpair (λ, P/R), and at (−λ, R/P). Returns its count."""
    document["variables"].expect(VARIABLES)
    points = []
    for solution in solutions:
        values = [fmpq(3**k + k) for k in range(1, solution[0].context().nvars() + 1)]
        lam, *rest = (f(*values) for f in solution)
        points += [(lam, *rest), (-lam, *rest[3:6], *rest[:3], *rest[6:])]
    for item in document["generators"].items() + document["groebner"].items():
        f = item.poly(VARIABLES)
        item.require(not any(f(*point) for point in points), "does not vanish at an eigenpair")
    return len(document["generators"].value)
