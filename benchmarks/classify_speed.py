"""How fast ``classify`` is on the stored families, beside the method ``cells`` and Singular."""

import json
import shutil
import sys
import tempfile
import time
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from statistics import geometric_mean

from bases import self_timed
from measure import COMMAND, Run, ratio, ratio_text, run, table, time_and_memory

import eigenvariety.backends.engine  # noqa: F401 (else `cells` would time its import)
from eigenvariety.algebra import Ideal
from eigenvariety.backends import load_backend
from eigenvariety.odes import Ansatz, System
from eigenvariety.polynomials import Poly, format_polynomial
from eigenvariety.polynomials.terms import exponents_through
from eigenvariety.studies.darboux.equation import DarbouxEquation
from eigenvariety.studies.darboux.quotients import Bounds, Quotients
from eigenvariety.studies.darboux.search import Search
from eigenvariety.studies.darboux.strata import Strata
from eigenvariety.studies.elimination.cells import cells
from eigenvariety.studies.elimination.decomposition import components_of_union
from eigenvariety.syntax.odes import read_system

STORED = Path(__file__).resolve().parent.parent / "tests" / "data" / "families.json"
FAMILIES = {family["id"]: family for family in json.loads(STORED.read_bytes())}
CAP_SECONDS = 120


def _text(name: str) -> str:
    return "; ".join(FAMILIES[name]["equations"])


def _system(name: str) -> System:
    return read_system(_text(name), FAMILIES[name]["parameters"])


def command(name: str, degree: int, cap: float) -> Run:
    return run([COMMAND, "classify", _text(name), "--degree", degree, "--time-limit", 2 * cap], cap)


def by_search(system: System, ansatz: Bounds) -> list[Sequence[Poly]]:
    """The equations of each component."""
    search = Search(DarbouxEquation.of(system))
    while search.degree < max(ansatz):
        search.raise_degree()
    quotients = Quotients(Strata(search.equation), are_integrals=False)
    return [quotient.conditions for quotient in quotients.search(search.generators, ansatz)]


def by_cells(system: System, degrees: Bounds) -> list[Sequence[Poly]]:
    """The same components, without the workflow, which the search does not pay for either."""
    ansatz, backend = Ansatz(system, *degrees), load_backend("flint")
    equations = ansatz.equations()
    parts = [cell.project(equations, backend) for cell in cells(ansatz).values()]
    return [prime.ideal.groebner() for prime in components_of_union(parts, backend)]


def time_study(method: str, name: str, place: int) -> None:
    """Print the CPU seconds and the number of components. Fail unless they are the stored ones."""
    system, study = _system(name), FAMILIES[name]["studies"][place]
    start = time.process_time()
    found = {"search": by_search, "cells": by_cells}[method](system, tuple(study["ansatz"]))
    seconds = time.process_time() - start
    ours = [list(map(format_polynomial, equations)) for equations in found]
    first, second = (
        sorted(Ideal(part or ["0"], system.parameters).basis_texts() for part in parts)
        for parts in (ours, study["components"])
    )
    if first != second:
        raise SystemExit(f"the components of {name} at {study['ansatz']} are not the stored ones")
    print(seconds, len(found))


def singular_script(name: str, degree: int) -> str:
    """One elimination for each leading monomial. It is given the cofactor's few monomials."""
    equation = DarbouxEquation.of(_system(name))
    system = equation.system
    monomials = [system.monomial(e) for e in exponents_through(system.dimension, degree)]
    cofactor = [system.monomial(e) for e in equation.cofactor_monomials]
    rate = " + ".join(
        f"({f})*diff(P, {x})" for x, f in zip(system.state, system.rates, strict=True)
    )
    lines = []
    for count, lead in enumerate(monomials[1:], 1):
        unknowns = [*(f"u{k}" for k in range(count)), *(f"k{k}" for k in range(len(cofactor)))]
        terms = [f"{u}*{m}" for u, m in zip(unknowns, monomials[:count] + cofactor, strict=True)]
        names = ", ".join((*system.state, *unknowns, *system.parameters))
        lines += [
            f"ring R{count} = 0, ({names}), dp;",
            f"poly P = {' + '.join([str(lead), *terms[:count]])};",
            f"matrix C = coef({rate} - ({' + '.join(terms[count:])})*P, {'*'.join(system.state)});",
            "ideal I = C[2, 1..ncols(C)];",
            f"size(eliminate(I, {'*'.join(unknowns)}));",
        ]
    return "\n".join([*lines, "quit;"])


def by_singular(name: str, degree: int, cap: float) -> list[Run]:
    if not shutil.which("Singular"):
        return []
    with tempfile.TemporaryDirectory() as folder:
        (script := Path(folder) / "darboux.sing").write_text(singular_script(name, degree))
        done = run(["Singular", "-q", script], cap)
    if "error occurred" in done.output:  # Singular exits with 0 after an error.
        raise SystemExit(f"Singular failed:\n{done.output}")
    return [done]


def _compared(work: str, ours: Run, theirs: list[Run]) -> list[str]:
    return [work, time_and_memory([ours]), time_and_memory(theirs), ratio_text(theirs, [ours])]


def _beside_cells(names: Sequence[str], cap: float) -> str:
    """Each side times itself, after its imports and after reading the family."""
    rows, ratios, is_bound = [], [], False
    for name in names:
        for number, study in enumerate(FAMILIES[name]["studies"]):
            if study["ansatz"][1] and study["of"] == "eigenfunctions":
                ours = self_timed([sys.executable, __file__, "search", name, number], CAP_SECONDS)
                theirs = [self_timed([sys.executable, __file__, "cells", name, number], cap)]
                rows.append(_compared(f"{name} at {tuple(study['ansatz'])}", ours, theirs))
                ratios.append(ratio(theirs, [ours]))
                is_bound |= theirs[0].capped
    if ratios:
        rows.append(["Geometric mean", "", "", f"{'over ' * is_bound}{geometric_mean(ratios):.1f}"])
    return table(["Study", "The search", "`cells`", "`cells` / search"], rows)


def section(cap: float = CAP_SECONDS, names: Sequence[str] = tuple(FAMILIES)) -> str:
    """Each runs once. Past the first table, the times are wall times of whole processes."""
    timed = cache(lambda name, degree: command(name, degree, cap))

    def times(work: Sequence[tuple[str, int]]) -> str:
        rows = [[*pair, time_and_memory([timed(*pair)])] for pair in work if pair[0] in names]
        return table(["Family", "Degree", "`classify`"], rows)

    singular = [
        _compared(f"{name} through degree 4", timed(name, 4), by_singular(name, 4, cap))
        for name in ("lorenz", "rabinovich")
        if name in names
    ]
    tables = [
        _beside_cells(names, cap),
        table(["Work", "`classify`", "Singular", "Singular / `classify`"], singular),
        times([("lorenz", degree) for degree in (4, 6, 8, 10)]),
        times([*((name, family["degree"]) for name, family in FAMILIES.items()), ("lienard", 6)]),
    ]
    return "\n\n".join(text for text in tables if text.count("\n") > 1)  # those with a row


if __name__ == "__main__":
    time_study(sys.argv[1], sys.argv[2], int(sys.argv[3]))
