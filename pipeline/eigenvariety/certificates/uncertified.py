"""What `verify` can say about a study that has no certificates. Imports nothing of the engine."""

from pathlib import Path

from eigenvariety.certificates.consistency import check_examples
from eigenvariety.checker import division, stored
from eigenvariety.checker.ansatz import VARIABLES
from eigenvariety.checker.study import Findings
from eigenvariety.errors import CheckFailed


def needs_certificates(folder: Path) -> bool:
    """Whether this is the paper's study, even if it was moved or has lost its certificates."""
    if (folder / "certificates").exists():
        return True
    try:
        study = stored.load(folder, "study", "study")
        if (study["name"].value, study["method"].value) != ("linear", "saturation"):
            return False
        return stored.load(folder, "H", "ideal")["variables"].value == list(VARIABLES)
    except CheckFailed:
        return (folder / "X.json").exists()


def check_components(folder: Path) -> Findings:
    """Without certificates, only each stored basis and each example can be checked."""
    entries = stored.load(folder, "components", "components")["components"].items()
    complete = [entry for entry in entries if entry["variables"] and "groebner" in entry.value]
    for entry in complete:
        variables = entry["variables"].names()
        basis = stored.read_basis(entry["groebner"], variables)
        stored.require_groebner(entry["groebner"], basis)
        stored.require_size(entry, basis)
        for item in entry["generators"].items():
            rest = division.remainder(item.poly(variables), division.by_lead(basis))
            item.require_zero(rest, "is not in the ideal of the stored basis")
    proved = (
        f"For {len(complete)} of the {len(entries)} components (those that store one), `groebner` "
        "is a Gröbner basis with the stated dimension and degree, and the generators reduce to 0."
    )
    not_proved = (
        "That the components are prime, that none is missing, or that they answer the study's "
        "question. This study has no certificates: only the paper's study, linear, has them."
    )
    examples = check_examples(folder)
    shown = f"The examples, {examples} in all, lie on their components and have their eigenpairs."
    return Findings([proved] * bool(complete) + [shown] * bool(examples), [not_proved])
