"""The check stage: a study's stored results against the values that the paper publishes."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from eigenvariety.algebra import Ideal
from eigenvariety.errors import CheckFailed, InputError
from eigenvariety.formats.ideal_file import GeneratorsRecord, IdealRecord
from eigenvariety.formats.records import Record
from eigenvariety.formats.templates import plural
from eigenvariety.paper.printed import RECOMPUTED_FILE, Entry, Paper, Recomputation, load_paper
from eigenvariety.polynomials import read_polynomial

SATURATIONS = ("sat_lambda", "sat_c", "sat_d")
VARIETIES = ("E", "L", "Q", "X")
RESULT_NAMES = ("H", *SATURATIONS, *VARIETIES)
PAPER, RECOMPUTATION = "paper", "recomputation"
_HEADINGS = {
    PAPER: ("Against the paper", "published"),
    RECOMPUTATION: ("Against our own recomputation (not printed in the paper)", "recomputed"),
}


@dataclass(frozen=True)
class Row:
    """One value, expected against computed. `difference` is empty when they agree."""

    result: str
    quantity: str
    source: str
    where: str
    expected: str
    computed: str
    difference: str
    agrees: bool


@dataclass(frozen=True)
class CheckRecord(Record):
    """The outcome of the check stage: check.json."""

    KIND = "check"
    VERSION = 1

    passed: bool
    rows: tuple[Row, ...]

    @classmethod
    def of(cls, rows: Sequence[Row]) -> "CheckRecord":
        return cls(all(row.agrees for row in rows), tuple(rows))

    def table(self) -> str:
        """Published against computed, as aligned text."""
        blocks = []
        for source, (title, column) in _HEADINGS.items():
            lines = [("", "", column, "computed", "")] + [
                (r.result, r.quantity, r.expected, r.computed, "ok" if r.agrees else "DIFFERS")
                for r in self.rows
                if r.source == source
            ]
            widths = [max(map(len, cells)) for cells in zip(*lines, strict=True)]
            text = ["  " + "  ".join(map(str.ljust, line, widths)).rstrip() for line in lines]
            blocks.append("\n".join([title, *text]))
        return "\n".join(blocks)

    def require_agreement(self) -> None:
        """Raise CheckFailed, showing each polynomial or number that differs."""
        lines = [
            f"{row.result}, {row.quantity} ({row.where}): {row.difference}"
            for row in self.rows
            if not row.agrees
        ]
        if lines:
            raise CheckFailed("\n  ".join(["the results differ from the expected values:", *lines]))


def check(*, ideals: Sequence[Path], table: Path) -> str:
    """The job, for a study that poses the paper's question."""
    folder = ideals[0].parent
    by_saturation = any(path.stem in SATURATIONS for path in ideals)
    record = check_study(folder) if by_saturation else _check_study_by_cells(folder)
    try:
        record.require_agreement()
    except CheckFailed as error:
        raise CheckFailed(f"a value differs\n{record.table()}\n{error}") from None
    record.write(table)
    return f"every value agrees\n{record.table()}"


def check_study(folder: Path, paper: Paper | None = None) -> CheckRecord:
    """Compare the eight ideal files in a study's folder with the paper and our recomputation."""
    paper = load_paper() if paper is None else paper
    results = read_results(folder)
    rows = [row for name in RESULT_NAMES for row in compare(name, results[name], paper[name])]
    for name, recomputed in asdict(Recomputation.read(RECOMPUTED_FILE)).items():
        entry = {**recomputed, "where": "our own recomputation"}
        rows += compare(name, results[name], entry, RECOMPUTATION)
    return CheckRecord.of(rows)


def _check_study_by_cells(folder: Path) -> CheckRecord:
    """The cell route has no saturations to count, and stores H without a basis."""
    paper = load_paper()
    rows = compare("H", GeneratorsRecord.read(folder / "H.json"), paper["H"])
    for name in VARIETIES:
        rows += compare(name, IdealRecord.read(folder / f"{name}.json"), paper[name])
    return CheckRecord.of(rows)


def read_results(folder: Path) -> dict[str, IdealRecord]:
    """The linear study's ideals, with their polynomials still as text."""
    return {name: IdealRecord.read(Path(folder) / f"{name}.json") for name in RESULT_NAMES}


def compare(
    name: str, stored: GeneratorsRecord | IdealRecord, entry: Entry, source: str = PAPER
) -> list[Row]:
    """One row for each value that the entry gives for this ideal."""
    adjective = _HEADINGS[source][1]
    rows = []

    def add(
        quantity: str, expected: object, computed: object, difference: str | None = None
    ) -> None:
        if difference is None:
            difference = (
                "" if expected == computed else f"{adjective} {expected}, computed {computed}"
            )
        shown = (str(expected), str(computed), difference)
        rows.append(Row(name, quantity, source, entry["where"], *shown, agrees=not difference))

    generators = stored.generators
    if "generators" in entry:
        difference = _ideal_difference(entry["generators"], stored, adjective)
        verdict = "another ideal" if difference else "the same ideal"
        add("ideal", f"{len(entry['generators'])} generators", verdict, difference)
    if "count" in entry:
        add("minimal generators", entry["count"], len(generators))
    if "degree_range" in entry:
        degrees = [_leading_degree(text, stored.variables) for text in generators] or [0]
        low, high = entry["degree_range"]
        add("their degrees", f"{low} to {high}", f"{min(degrees)} to {max(degrees)}")
    if "degree_counts" in entry:
        counts = Counter(_leading_degree(text, stored.variables) for text in generators)
        add("minimal generators", describe_counts(entry["degree_counts"]), describe_counts(counts))
    for quantity in ("dimension", "degree"):
        if quantity in entry:
            add(quantity, entry[quantity], getattr(stored, quantity))
    return rows


def describe_counts(counts: Mapping[int, int]) -> str:
    """As in "1 cubic, 6 quartics", from the number of generators in each degree."""
    nouns = {1: "linear form", 2: "quadric", 3: "cubic", 4: "quartic"}
    words = [
        plural(count, nouns[degree]) if degree in nouns else f"{count} of degree {degree}"
        for degree, count in sorted(counts.items())
    ]
    return ", ".join(words) or "none"


def _leading_degree(text: str, variables: Sequence[str]) -> int:
    # Stored terms descend in degree, so the first is enough, and the saturations are long.
    first_term = text.split(" ", 1)[0]
    return int(read_polynomial(first_term, variables).total_degree())


def _ideal_difference(
    texts: Sequence[str], stored: GeneratorsRecord | IdealRecord, adjective: str
) -> str:
    """A generator of one ideal that is not in the other, in words; empty if they are equal."""
    variables = stored.variables
    try:
        expected = {text: read_polynomial(text, variables) for text in texts}
    except InputError:
        return f"the {adjective} generators are not polynomials in {', '.join(variables)}"
    computed = {text: read_polynomial(text, variables) for text in stored.generators}
    sides = {adjective: expected, "computed": computed}
    for own, other in ((adjective, "computed"), ("computed", adjective)):
        ideal = Ideal(list(sides[other].values()), variables)
        for text, poly in sides[own].items():
            if ideal.cofactors(poly) is None:
                return f"the {own} generator {text} is not in the {other} ideal"
    return ""
