"""The proof of a study by normal forms."""

from eigenvariety.checker.folder import Folder
from eigenvariety.checker.question import Question


class NormalForms:
    def __init__(self, folder: Folder, question: Question) -> None:
        self.folder, self.question = folder, question

    def check(self) -> None:
        self.folder.read_certificates([])
        self.folder.note(False, "The components are right, and their list is complete.")
