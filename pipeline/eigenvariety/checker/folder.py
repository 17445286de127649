"""A study's folder: its documents, held to their digests, its certificates, and the findings."""

from pathlib import Path
from typing import NamedTuple

from eigenvariety.checker.reading import Entry, Fault, digests, load

DIGESTS = "certificates/digests.json"
STUDY_VERSION = 2


class Findings(NamedTuple):
    proved: list[str]
    not_proved: list[str]


def listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


class Folder:
    def __init__(self, path: Path) -> None:
        self.path, self.findings = path, Findings([], [])
        self.study = load(path, "study.json", "study", STUDY_VERSION)
        self.is_certified = self.study["version"].value > 1
        listing = self.study.get("certificates")
        listing.require(self.is_certified or not listing, "does not belong in version 1")
        self.declined: list[str] = []
        self._digests = Entry({}, "")
        self._proofs: dict[tuple[str, str], Entry] = {}
        if (path / DIGESTS).exists() or self.is_certified:
            self._check_digests()

    def _check_digests(self) -> None:
        """This comes first, since it is quick, and names the field that was changed."""
        self._digests = load(self.path, DIGESTS, "certificate.digests")["files"]
        self.study.require(self.is_certified, f"names no certificates, but there is {DIGESTS}")
        self._digests.require(self._digests.get("study.json"), "study.json is missing")
        for name, stored in self._digests.members().items():
            stored.require(not {"..", Path(name).anchor} & {*Path(name).parts}, "is outside")
            found = dict(digests(load(self.path, name)))
            for field in [*found, *stored.members()]:
                if found.get(field) != stored.value.get(field):
                    raise Fault(f"{name}, {field}: this is not as {DIGESTS} records it")

    def load(self, name: str, kind: str, newest: int = 1) -> Entry:
        document = load(self.path, name, kind, newest)
        has_digest = not self.is_certified or name in self._digests.value
        self._digests.require(has_digest, f"{name} is missing")
        return document

    def has(self, name: str) -> bool:
        return name in self._digests.value if self.is_certified else (self.path / name).exists()

    def read_certificates(self, names: list[str]) -> None:
        """Those that the study must have, if it is certified."""
        if not self.is_certified:
            return
        self.study["certificates"].expect([*names, "digests"])
        for name in names:
            document = self.load(f"certificates/{name}.json", "certificate")
            self.declined += [reason.text() for reason in document["declined"].items()]
            for kind in ("trees", "parametrisations"):
                self._proofs |= {(kind, key): e for key, e in document[kind].members().items()}

    def tree(self, name: str) -> Entry | None:
        """A tree may be absent only from a folder that says why."""
        tree = self._proofs.get(("trees", name))
        if self.is_certified and not self.declined and not tree:
            raise Fault(f'certificates/: the tree "{name}" is missing')
        return tree

    def parametrisations(self, name: str) -> list[Entry]:
        return self._proofs.get(("parametrisations", name), Entry([], "")).items()

    def note(self, is_proved: object, statement: str) -> None:
        self.findings[0 if is_proved else 1].append(statement)

    def note_each(self, proved: dict[str, bool], statement: str) -> None:
        """A statement about several things, which may be proved for some of them only."""
        for verdict in (True, False):
            if names := [name for name in proved if bool(proved[name]) == verdict]:
                self.note(verdict, statement.format(listed(names)))
