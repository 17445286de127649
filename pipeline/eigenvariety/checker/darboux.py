"""The proof of a study by the method darboux."""

from itertools import islice, takewhile

from eigenvariety.checker.folder import Folder
from eigenvariety.checker.ideals import Ideal
from eigenvariety.checker.invariants import Table
from eigenvariety.checker.primes import ByPrimes
from eigenvariety.checker.question import Question
from eigenvariety.checker.quotients import Quotients


class Darboux(ByPrimes):
    def __init__(self, folder: Folder, question: Question) -> None:
        super().__init__(folder, question, ["invariants", "quotients"])
        folder.study["eigenfunctions"].expect(1)
        self.certificate = folder.load("certificates/invariants.json", "certificate")
        self.further = self.certificate.optional("further")
        self.table = Table(folder.load("invariants.json", "invariants"), question, self.further)

    def check(self) -> None:
        components = self._check_components()
        self._note_invariants()
        is_complete = self._check_completeness()
        self._note_cover(self._check_quotients(components) and is_complete, components)
        self._check_ideals(components)
        self._note_ideals()
        self._note_the_rest(components)

    def _note_invariants(self) -> None:
        note, rows = self.folder.note, list(self.table.invariants.values())
        if count := len(rows) - len(self.further):
            note(True, f"The invariants, {count} in all, have their cofactors on their strata.")
            note(False, "The invariants and their strata are irreducible, and none is redundant.")
        if any(row.has_roots for row in rows[:count]):
            note(False, "The roots of each invariant exist wherever its conditions hold.")

    def _check_completeness(self) -> bool:
        """Through the degree of a numerator, and through that of a denominator."""
        folder, table, degrees = self.folder, self.table, self.question.degrees
        trees = [
            (folder.tree(f"degree {degree}, monomial {start.last}"), start, degree)
            for degree in sorted(set(degrees))
            for start in table.starts(degree)
        ]
        for tree, start, degree in trees:
            if tree:
                table.require_tree(tree, start, degree)
        if is_complete := all(tree for tree, *_ in trees):
            table.require_general_cofactor(self.certificate["bounds"])
        statement = "At all values of the parameters, each Darboux polynomial through degree "
        statement += f"{max(degrees)} is a linear combination of products of the invariants"
        if self.further:
            more = f"and of {len(self.further)} more in the certificate"
            folder.note(is_complete, f"{statement} {more}.")
        folder.note(is_complete and not self.further, f"{statement}.")
        return is_complete

    def _check_quotients(self, components: dict[str, Ideal]) -> bool:
        """The certificate only counts them, which says that this work has an end in sight."""
        certificate = self.folder.load("certificates/quotients.json", "certificate")
        if not (count := certificate.get("quotients")):
            count.require(self.folder.declined, "is missing")
            return False
        verdicts = Quotients(self.table, [ideal.basis for ideal in components.values()]).verdicts()
        shown = sum(takewhile(bool, islice(verdicts, count.number(0, 10**9))))
        count.require(shown == count.value, f"quotient {shown} is not shown to need a component")
        count.require(next(verdicts, None) is None, "there are more")
        return True
