"""The proof of a study by the method darboux."""

from eigenvariety.checker.folder import Folder
from eigenvariety.checker.invariants import Table
from eigenvariety.checker.primes import ByPrimes
from eigenvariety.checker.question import Question


class Darboux(ByPrimes):
    def __init__(self, folder: Folder, question: Question) -> None:
        super().__init__(folder, question, "invariants")

    def check(self) -> None:
        folder = self.folder
        folder.study["eigenfunctions"].expect(1)
        components = self._check_components()
        self._check_table()
        self._check_ideals(components)
        self._note_ideals()
        self._note_cover(False, components)
        folder.note(
            False, "The invariants and their conditions are irreducible, and none is redundant."
        )
        self._note_the_rest(components)

    def _check_table(self) -> None:
        folder = self.folder
        certificate = folder.load("certificates/invariants.json", "certificate")
        further = certificate.optional("further")
        table = Table(folder.load("invariants.json", "invariants"), self.question, further)
        rows = list(table.invariants.values())[: len(table.invariants) - len(further)]
        if rows:
            folder.note(
                True, f"The invariants, {len(rows)} in all, have their cofactors on their strata."
            )
        if any(row.has_roots for row in rows):
            folder.note(False, "The roots of each invariant exist wherever its conditions hold.")
        trees = [folder.tree(f"monomial {last}") for last in range(1, len(table.columns))]
        if is_complete := all(trees):
            table.require_general_cofactor(certificate["bounds"])
            for tree, start in zip(filter(None, trees), table.starts(), strict=True):
                table.require_tree(tree, start)
        statement = "At all values of the parameters, each Darboux polynomial through degree "
        statement += f"{table.degree} is a linear combination of products of the invariants"
        if further:
            folder.note(is_complete, f"{statement} and of {len(further)} more in the certificate.")
        folder.note(is_complete and not further, f"{statement}.")
