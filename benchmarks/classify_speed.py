"""How fast ``classify`` is on the stored families, beside the method ``cells`` and Singular."""

import json
import shutil
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from statistics import geometric_mean

from measure import COMMAND, Run, ratio, ratio_text, run, table, time_and_memory

from eigenvariety.algebra import Ideal
from eigenvariety.polynomials import format_polynomial
from eigenvariety.polynomials.terms import exponents_through
from eigenvariety.studies.darboux.equation import DarbouxEquation, automatic_weights
from eigenvariety.studies.darboux.quotients import Quotients
from eigenvariety.studies.darboux.search import Search
from eigenvariety.studies.darboux.strata import Strata
from eigenvariety.syntax.odes import read_system

STORED = Path(__file__).resolve().parent.parent / "tests" / "data" / "families.json"
FAMILIES = {family["id"]: family for family in json.loads(STORED.read_bytes())}
CAP_SECONDS = 120


def _text(name: str) -> str:
    return "; ".join(FAMILIES[name]["equations"])


def _equation(name: str) -> DarbouxEquation:
    system = read_system(_text(name), FAMILIES[name]["parameters"])
    return DarbouxEquation(system, automatic_weights(system))


def command(name: str, degree: int) -> Run:
    options = ["--degree", degree, "--time-limit", 2 * CAP_SECONDS]
    return run([COMMAND, "classify", _text(name), *options], CAP_SECONDS)


def search_study(name: str, number: int) -> None:
    """Find the components of a stored study, and fail unless they are the stored ones."""
    study, search = FAMILIES[name]["studies"][number], Search(_equation(name))
    while search.degree < max(study["ansatz"]):
        search.raise_degree()
    quotients = Quotients(Strata(search.equation), study["of"] != "eigenfunctions")
    found = quotients.search(search.generators, tuple(study["ansatz"]))
    ours = [list(map(format_polynomial, quotient.conditions)) for quotient in found]
    first, second = (
        sorted(Ideal(part or ["0"], FAMILIES[name]["parameters"]).basis_texts() for part in parts)
        for parts in (ours, study["components"])
    )
    if first != second:
        raise SystemExit(f"the components of {name} at {study['ansatz']} are not the stored ones")


def by_cells(name: str, ansatz: Sequence[int]) -> Run:
    """Only as far as the variety, on one core."""
    study = {"family": _text(name), "ansatz": ansatz, "method": "cells"}
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "family.yaml").write_text(json.dumps({"studies": {"family": study}}))
        options = ["--config=family.yaml", "--backend=flint", "--until=eliminate", "--cores=1"]
        return run([COMMAND, "run", *options], CAP_SECONDS, Path(folder))


def singular_script(name: str, degree: int) -> str:
    """One elimination for each leading monomial. It is given the cofactor's few monomials."""
    equation = _equation(name)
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


def by_singular(name: str, degree: int) -> list[Run]:
    if not shutil.which("Singular"):
        return []
    with tempfile.TemporaryDirectory() as folder:
        (script := Path(folder) / "darboux.sing").write_text(singular_script(name, degree))
        done = run(["Singular", "-q", script], CAP_SECONDS)
    if "error occurred" in done.output:  # Singular exits with 0 after an error.
        raise SystemExit(f"Singular failed:\n{done.output}")
    return [done]


def _compared(work: str, ours: Run, theirs: list[Run]) -> list[str]:
    return [work, time_and_memory([ours]), time_and_memory(theirs), ratio_text(theirs, [ours])]


def _beside_cells() -> str:
    rows, ratios = [], []
    for name, family in FAMILIES.items():
        for number, study in enumerate(family["studies"]):
            if study["ansatz"][1] and study["of"] == "eigenfunctions":
                ours = run([sys.executable, __file__, name, number])
                theirs = [by_cells(name, study["ansatz"])]
                rows.append(_compared(f"{name} at {tuple(study['ansatz'])}", ours, theirs))
                ratios.append(ratio(theirs, [ours]))
    rows.append(["Geometric mean", "", "", f"at least {geometric_mean(ratios):.1f}"])
    return table(["Study", "The search", "`cells`", "`cells` / search"], rows)


def section() -> str:
    """Wall times of whole processes, with their start."""
    work = [(name, family["degree"]) for name, family in FAMILIES.items()]
    work += [("lienard", 6), *(("lorenz", degree) for degree in (4, 8, 10))]
    rows = [
        [name, degree, time_and_memory([command(name, degree)])] for name, degree in sorted(work)
    ]
    singular = [
        _compared(f"{name} through degree 4", command(name, 4), by_singular(name, 4))
        for name in ("lorenz", "rabinovich")
    ]
    tables = [
        table(["Family", "Degree", "`classify`"], rows),
        _beside_cells(),
        table(["Work", "`classify`", "Singular", "Singular / `classify`"], singular),
    ]
    return "\n\n".join(tables)


if __name__ == "__main__":
    search_study(sys.argv[1], int(sys.argv[2]))
